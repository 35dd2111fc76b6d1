//! Reads a .cabal file.

use std::path::Path;

use super::super::extensions::When;
use super::component::Package;
use super::component::{self, Component};
use super::fields::{self, CabalEntry};
use super::{text_of, unread};
use crate::doubt::Known;
use crate::files::Importer;

const COMPONENTS: [&str; 5] = ["library", "foreign-library", "executable", "test-suite", "benchmark"];
const OTHER_SECTIONS: [&str; 4] = ["common", "flag", "source-repository", "custom-setup"];
const MAX_IMPORTS: usize = 200;

pub fn read(importer: &Importer, file: &Path) -> Known<Package> {
    let source = text_of(importer, file)?;
    let entries = fields::parse(source.text()).map_err(|cause| unread(file, cause))?;
    let name = fields::values(&entries, "name").next().unwrap_or_default().to_owned();
    let mut components = Vec::new();
    for entry in &entries {
        match entry {
            CabalEntry::Section { keyword, argument, entries: body } if COMPONENTS.contains(&&**keyword) => {
                let mut component = Component::new(file);
                add(importer, &mut component, body, &entries, When::Always)?;
                let library = if argument.is_empty() { &name } else { *argument };
                if keyword == "library" {
                    component.library = Some(library.to_owned());
                }
                components.push(component.finished());
            }
            CabalEntry::Section { keyword, .. } if !OTHER_SECTIONS.contains(&&**keyword) => {
                return Err(unread(file, format!("{keyword} is no known section")));
            }
            CabalEntry::Field { name, .. } if component::reads(name) => {
                return Err(unread(file, format!("{name} stands outside every component")));
            }
            _ => {}
        }
    }
    Ok(Package::new(file, name, components))
}

/// Adds the entries of a section. `file` holds the common stanzas that they may import.
pub fn add(
    importer: &Importer,
    component: &mut Component,
    section: &[CabalEntry],
    file: &[CabalEntry],
    when: When,
) -> Known<()> {
    SectionReader { importer, file, imported: Vec::new(), component }.read(section, when)
}

struct SectionReader<'r> {
    importer: &'r Importer<'r>,
    file: &'r [CabalEntry<'r>],
    /// Each common stanza is read once under a condition and once without, so that a cycle ends.
    imported: Vec<(&'r str, When)>,
    component: &'r mut Component,
}

impl<'r> SectionReader<'r> {
    fn read(&mut self, entries: &'r [CabalEntry], when: When) -> Known<()> {
        entries.iter().try_for_each(|entry| match entry {
            CabalEntry::Field { name, value } if name == "import" => {
                fields::words(value).try_for_each(|stanza| self.import(stanza, when))
            }
            CabalEntry::Field { name, value } => {
                self.component.add(self.importer, name, value, when);
                Ok(())
            }
            CabalEntry::Section { keyword, entries, .. } if matches!(&**keyword, "if" | "elif" | "else") => {
                self.read(entries, When::Sometimes)
            }
            CabalEntry::Section { keyword, .. } => {
                Err(unread(&self.component.file, format!("{keyword} is neither a field nor a condition")))
            }
        })
    }

    fn import(&mut self, stanza: &'r str, when: When) -> Known<()> {
        if self.imported.contains(&(stanza, when)) {
            return Ok(());
        }
        self.imported.push((stanza, when));
        let body = self.file.iter().find_map(|entry| match entry {
            CabalEntry::Section { keyword, argument, entries } if keyword == "common" && *argument == stanza => {
                Some(entries)
            }
            _ => None,
        });
        match body {
            Some(_) if self.imported.len() > MAX_IMPORTS => Err(unread(&self.component.file, "it imports too much")),
            Some(body) => self.read(body, when),
            None => Err(unread(&self.component.file, format!("it has no common stanza {stanza}"))),
        }
    }
}

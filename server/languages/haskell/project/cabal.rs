//! Reads a .cabal file.

use std::path::Path;

use super::fields::{self, Entry};
use super::package::{Component, Package};

pub fn read(folder: &Path, text: &str) -> Package {
    let entries = fields::parse(text);
    let name = fields::values(&entries, "name").next().unwrap_or_default().to_owned();
    let mut components = Vec::new();
    for entry in &entries {
        let Entry::Section { keyword, argument, entries: body } = entry else { continue };
        if ["library", "foreign-library", "executable", "test-suite", "benchmark"].contains(&keyword.as_str()) {
            let mut reader = Reader { folder, file: &entries, imported: Vec::new(), component: Component::default() };
            reader.read(body, false);
            let library = if argument.is_empty() { &name } else { *argument };
            reader.component.library = (keyword == "library").then(|| library.to_owned());
            components.push(reader.component.finished(folder));
        }
    }
    Package { folder: folder.to_owned(), name, components }
}

struct Reader<'r> {
    folder: &'r Path,
    file: &'r [Entry<'r>],
    /// Each common stanza is read once under a condition and once without, so that a cycle ends.
    imported: Vec<(&'r str, bool)>,
    component: Component,
}

impl<'r> Reader<'r> {
    fn read(&mut self, entries: &'r [Entry], is_conditional: bool) {
        for entry in entries {
            match entry {
                Entry::Field { name, value } if name == "import" => {
                    fields::words(value).for_each(|stanza| self.import(stanza, is_conditional));
                }
                Entry::Field { name, value } => self.component.add(self.folder, name, value, is_conditional),
                Entry::Section { entries, .. } => self.read(entries, true),
            }
        }
    }

    fn import(&mut self, stanza: &'r str, is_conditional: bool) {
        const MAX_IMPORTS: usize = 200;
        if self.imported.contains(&(stanza, is_conditional)) || self.imported.len() >= MAX_IMPORTS {
            return;
        }
        self.imported.push((stanza, is_conditional));
        for entry in self.file {
            if let Entry::Section { keyword, argument, entries } = entry
                && keyword == "common"
                && *argument == stanza
            {
                self.read(entries, is_conditional);
            }
        }
    }
}

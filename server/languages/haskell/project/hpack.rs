//! Reads package.yaml, by turning each component into the fields that hpack would write for it.

use std::path::{Path, PathBuf};

use super::super::extensions::When;
use super::component::Package;
use super::component::{self, Component};
use super::fields::{self, CabalEntry};
use super::yaml::{self, Yaml};
use super::{cabal, unread};
use crate::doubt::{Doubt, Known};
use crate::files::Importer;

/// The keys that a .cabal file spells otherwise.
const RENAMED: [(&str, &str); 5] = [
    ("source-dirs", "hs-source-dirs"),
    ("main", "main-is"),
    ("language", "default-language"),
    ("generated-exposed-modules", "exposed-modules"),
    ("generated-other-modules", "other-modules"),
];

const NAMED_SECTIONS: [&str; 4] = ["internal-libraries", "executables", "tests", "benchmarks"];

/// The keys that describe the package or its structure, and are no field of a component.
const OTHER_KEYS: &str = "author bug-reports build-type category condition copyright custom-setup data-dir data-files \
    defaults description else executable extra-doc-files extra-files extra-source-files flags git github homepage \
    library license license-file maintainer name spec-version stability synopsis system-build-tools tested-with then \
    verbatim version when";

/// The most maps that one component may be put together from, so that a cycle ends.
const MAX_PARTS: usize = 1_000;

/// Why package.yaml could not be read.
pub enum Failure {
    /// The file names defaults that hpack would fetch.
    RemoteDefaults {
        file: PathBuf,
    },
    Other(Doubt),
}

impl From<Doubt> for Failure {
    fn from(doubt: Doubt) -> Failure {
        Failure::Other(doubt)
    }
}

impl Failure {
    pub fn into_doubt(self) -> Doubt {
        match self {
            Failure::RemoteDefaults { file } => unread(&file, "its defaults are in another repository"),
            Failure::Other(doubt) => doubt,
        }
    }
}

pub fn read(importer: &Importer, file: &Path) -> Result<Package, Failure> {
    let top = yaml::read(importer, file)?;
    let mut layers = Vec::new();
    ComponentBuilder::new(importer, file).with_defaults(&top, file, &mut layers)?;
    let folder_name = || file.parent()?.file_name()?.to_str();
    let name = layers.iter().rev().find_map(|layer| layer.get("name")?.text()).or_else(folder_name).unwrap_or_default();

    // Defaults and the file itself may each give a part of one section.
    let mut sections: Vec<((&str, &str), Vec<&Yaml>)> = Vec::new();
    for (key, value) in layers.iter().flat_map(Yaml::entries) {
        let bodies = match &**key {
            "library" | "executable" => vec![(name, value)],
            key if !NAMED_SECTIONS.contains(&key) => continue,
            _ if matches!(value, Yaml::Text(_) | Yaml::List(_)) => return Err(malformed(file, key).into()),
            _ => value.entries().iter().map(|(name, body)| (&**name, body)).collect(),
        };
        for (name, body) in bodies {
            match sections.iter_mut().find(|section| section.0 == (&**key, name)) {
                Some(section) => section.1.push(body),
                None => sections.push(((key, name), vec![body])),
            }
        }
    }
    let mut components = Vec::new();
    for ((key, name), bodies) in sections {
        let mut component = ComponentBuilder::new(importer, file).component(&layers, &bodies)?;
        if matches!(key, "library" | "internal-libraries") {
            component.library = Some(name.to_owned());
        }
        components.push(component);
    }
    for verbatim in layers.iter().flat_map(|layer| layer.list_at("verbatim")) {
        check_header(file, verbatim)?;
    }
    Ok(Package::new(file, name.to_owned(), components))
}

/// What `verbatim` puts at the top of the .cabal file must leave the components alone.
fn check_header(file: &Path, verbatim: &Yaml) -> Known<()> {
    let entries = fields::parse(verbatim.text().unwrap_or_default()).map_err(|_| malformed(file, "verbatim"))?;
    let is_harmless = |entry: &CabalEntry| matches!(entry, CabalEntry::Field { name, .. } if !component::reads(name));
    let has_key_of_component = verbatim.entries().iter().any(|(key, _)| component::reads(key));
    if has_key_of_component || !entries.iter().all(is_harmless) {
        return Err(unread(file, "its verbatim text describes a component"));
    }
    Ok(())
}

fn malformed(file: &Path, key: &str) -> Doubt {
    unread(file, format!("the value of {key} is malformed"))
}

struct Field {
    name: String,
    value: String,
    when: When,
}

struct ComponentBuilder<'r> {
    importer: &'r Importer<'r>,
    file: &'r Path,
    fields: Vec<Field>,
    verbatim: Vec<(Yaml, When)>,
    parts: usize,
}

impl<'r> ComponentBuilder<'r> {
    fn new(importer: &'r Importer, file: &'r Path) -> Self {
        ComponentBuilder { importer, file, fields: Vec::new(), verbatim: Vec::new(), parts: 0 }
    }

    /// Adds to `layers` the defaults of a map that stands in `file`, and then the map.
    fn with_defaults(&mut self, body: &Yaml, file: &Path, layers: &mut Vec<Yaml>) -> Result<(), Failure> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(unread(self.file, "its defaults or conditions do not end").into());
        } else if matches!(body, Yaml::Text(_) | Yaml::List(_)) {
            return Err(unread(file, "text or a list stands where keys should").into());
        }
        for defaults in body.list_at("defaults") {
            let Some(local) = defaults.get("local").and_then(Yaml::text) else {
                return Err(Failure::RemoteDefaults { file: file.to_owned() });
            };
            let local = self.importer.absolute(&file.with_file_name(local));
            self.with_defaults(&yaml::read(self.importer, &local)?, &local, layers)?;
        }
        layers.push(body.clone());
        Ok(())
    }

    fn component(mut self, shared: &[Yaml], bodies: &[&Yaml]) -> Result<Component, Failure> {
        for layer in shared {
            self.add_layer(layer, When::Always)?;
        }
        // The verbatim text of the whole file is no part of a component.
        self.verbatim.retain(|(_, when)| *when == When::Sometimes);
        for body in bodies {
            self.add(body, When::Always)?;
        }
        let mut component = Component::new(self.file);
        let verbatim = std::mem::take(&mut self.verbatim);
        for (map, when) in &verbatim {
            for (name, value) in map.entries() {
                self.fields
                    .retain(|field| *field.name != **name || (field.when, *when) != (When::Always, When::Always));
                self.push(name, value.text().unwrap_or_default().to_owned(), *when);
            }
        }
        for field in &self.fields {
            component.add(self.importer, &field.name, &field.value, field.when);
        }
        for (text, when) in verbatim.iter().filter_map(|(verbatim, when)| Some((verbatim.text()?, *when))) {
            let entries = fields::parse(text).map_err(|_| malformed(self.file, "verbatim"))?;
            cabal::add(self.importer, &mut component, &entries, &[], when)?;
        }
        component.holds_all_sources = !component.source_folders.is_empty();
        Ok(component.finished())
    }

    fn add(&mut self, body: &Yaml, when: When) -> Result<(), Failure> {
        let mut layers = Vec::new();
        self.with_defaults(body, self.file, &mut layers)?;
        layers.iter().try_for_each(|layer| self.add_layer(layer, when))
    }

    fn add_layer(&mut self, body: &Yaml, when: When) -> Result<(), Failure> {
        for (key, value) in body.entries() {
            let name = RENAMED.iter().find(|(own, _)| *own == &**key).map_or(&**key, |(_, name)| name);
            if name == "dependencies" {
                self.add_dependencies(value, when)?;
            } else if component::reads(name) {
                if name == "default-language" {
                    self.fields.retain(|field| field.name != name || when == When::Sometimes);
                }
                for each in value.list() {
                    let text = each.text().ok_or_else(|| malformed(self.file, key))?;
                    self.push(name, if name.ends_with("-dirs") { format!("\"{text}\"") } else { text.into() }, when);
                }
            } else if !name.starts_with('_')
                && !NAMED_SECTIONS.contains(&name)
                && !OTHER_KEYS.split(' ').any(|other| other == name)
            {
                // The component knows which fields are harmless.
                self.push(name, String::new(), when);
            }
        }
        self.verbatim.extend(body.list_at("verbatim").iter().map(|verbatim| (verbatim.clone(), when)));
        let mut branches = ["when", "then", "else"].into_iter().flat_map(|key| body.list_at(key));
        branches.try_for_each(|branch| self.add(branch, When::Sometimes))
    }

    fn add_dependencies(&mut self, dependencies: &Yaml, when: When) -> Known<()> {
        let named: Vec<_> = match dependencies {
            Yaml::Map(by_name) => by_name.iter().map(|(name, details)| (Some(&**name), details)).collect(),
            listed => {
                let name_and_details = |each| match Yaml::get(each, "name") {
                    Some(name) => (name.text(), each),
                    None => (each.text(), &Yaml::Null),
                };
                listed.list().iter().map(name_and_details).collect()
            }
        };
        for (name, details) in named {
            let name = name.ok_or_else(|| malformed(self.file, "dependencies"))?;
            let bounds = details.get("version").unwrap_or(details).text().unwrap_or_default();
            let sign = if bounds.starts_with(|c: char| c.is_ascii_digit()) { "==" } else { "" };
            // A section's own bounds replace those of the whole file.
            let (package, _) = fields::split_name(name);
            for earlier in self.fields.iter_mut().filter(|field| field.name == "build-depends") {
                if when == When::Always && fields::split_name(&earlier.value).0 == package {
                    earlier.when = When::Sometimes;
                }
            }
            self.push("build-depends", format!("{name} {sign}{bounds}"), when);
            for mixin in details.list_at("mixin") {
                let mixin = mixin.text().ok_or_else(|| malformed(self.file, "mixin"))?;
                self.push("mixins", format!("{name} {mixin}"), when);
            }
        }
        Ok(())
    }

    fn push(&mut self, name: &str, value: String, when: When) {
        self.fields.push(Field { name: name.to_owned(), value, when });
    }
}

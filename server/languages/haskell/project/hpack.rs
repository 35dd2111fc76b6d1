//! Reads package.yaml.

use std::path::Path;

use yaml_rust2::{Yaml, YamlLoader};

use super::package::{Component, Package};
use crate::files::Importer;

/// Each key, and the field of a .cabal file that it stands for.
const FIELDS: [(&str, &str); 7] = [
    ("source-dirs", "hs-source-dirs"),
    ("include-dirs", "include-dirs"),
    ("exposed-modules", "exposed-modules"),
    ("other-modules", "other-modules"),
    ("main", "main-is"),
    ("default-extensions", "default-extensions"),
    ("ghc-options", "ghc-options"),
];

/// `None` if it is malformed, or takes in other files, which the generated .cabal file has done.
pub fn read(importer: &Importer, path: &Path) -> Option<std::sync::Arc<Package>> {
    let (source, folder) = (importer.source(path)?, path.parent()?);
    let top = parse(source.text())?;
    let has_cabal_file = || importer.list(folder).iter().any(|path| path.extension().is_some_and(|end| end == "cabal"));
    if (source.text().contains("!include") || source.text().contains("defaults:")) && has_cabal_file() {
        return None;
    }
    let name = top["name"].as_str().or_else(|| folder.file_name()?.to_str())?;
    let mut sections = vec![(Some(name), &top["library"]), (None, &top["executable"])];
    for key in ["internal-libraries", "executables", "tests", "benchmarks"] {
        let named = top[key].as_hash().into_iter().flatten();
        sections.extend(named.map(|(name, body)| (name.as_str().filter(|_| key == "internal-libraries"), body)));
    }
    let components = sections.into_iter().filter(|(_, body)| !body.is_badvalue()).map(|(library, body)| {
        let mut component = Component::default();
        component.library = library.map(str::to_owned);
        add(&mut component, folder, &top, false);
        add(&mut component, folder, body, false);
        component.holds_all_sources = !component.source_folders.is_empty();
        component.finished(folder)
    });
    Some(Package { folder: folder.to_owned(), name: name.to_owned(), components: components.collect() }.into())
}

pub fn parse(text: &str) -> Option<Yaml> {
    YamlLoader::load_from_str(text.trim_start_matches('\u{feff}')).ok()?.into_iter().next()
}

/// A list, where one value may stand for a list of one.
pub fn list(value: &Yaml) -> &[Yaml] {
    match value {
        Yaml::Array(values) => values,
        Yaml::BadValue | Yaml::Null => &[],
        _ => std::slice::from_ref(value),
    }
}

fn add(component: &mut Component, folder: &Path, body: &Yaml, is_conditional: bool) {
    for merged in list(&body["<<"]) {
        add(component, folder, merged, is_conditional);
    }
    for (key, field) in FIELDS {
        for value in list(&body[key]).iter().filter_map(Yaml::as_str) {
            let value = if key.ends_with("-dirs") { &format!("\"{value}\"") } else { value };
            component.add(folder, field, value, is_conditional);
        }
    }
    let dependencies: Vec<_> = match &body["dependencies"] {
        Yaml::Hash(by_name) => by_name.iter().collect(),
        listed => list(listed).iter().map(|each| (if each.is_hash() { &each["name"] } else { each }, each)).collect(),
    };
    for (name, details) in dependencies {
        let Some(name) = name.as_str() else { continue };
        component.add(folder, "build-depends", name, is_conditional);
        for mixin in list(&details["mixin"]).iter().filter_map(Yaml::as_str) {
            component.add(folder, "mixins", &format!("{name} {mixin}"), is_conditional);
        }
    }
    for branch in list(&body["when"]).iter().flat_map(|when| [when, &when["then"], &when["else"]]) {
        add(component, folder, branch, true);
    }
}

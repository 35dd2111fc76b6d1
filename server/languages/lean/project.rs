//! Finds the file of a module: through lakefiles, the manifest, elan and `LEAN_SRC_PATH`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::grammar::part::Name;
use super::grammar::table::TABLE;
use super::words::{Word, words};
use crate::files::{Importer, Query};

const LAKEFILES: [&str; 2] = ["lakefile.toml", "lakefile.lean"];

/// The folder in which Lake keeps what it has fetched and built.
pub const LAKE_FOLDER: &str = ".lake";

#[derive(Default)]
pub struct Project {
    /// Each library's folder, under the first part of the names of its modules.
    libraries: Vec<(String, PathBuf)>,
    /// Where any other module may be.
    folders: Vec<PathBuf>,
    /// The sources of its toolchain, if that is not the one of the built-in table and they were found.
    own_toolchain: Vec<PathBuf>,
    pub has_other_version: bool,
}

impl Project {
    pub fn around(importer: &Importer, file: &Path) -> Arc<Project> {
        // A fetched package finds the others where the project that fetched it keeps them.
        let outside_lake = file.ancestors().filter(|folder| folder.ends_with(LAKE_FOLDER)).last().unwrap_or(file);
        let has_lakefile = |folder: &&Path| LAKEFILES.iter().any(|name| importer.is_file(&folder.join(name)));
        let root = outside_lake.ancestors().skip(1).find(has_lakefile).or(file.parent()).unwrap_or(file);
        importer.ask(ProjectAt(root.to_owned())).unwrap_or_default()
    }

    /// Whether a module that comes with Lean is to be taken from the built-in table.
    pub fn uses_table(&self) -> bool {
        self.own_toolchain.is_empty()
    }

    pub fn file_of(&self, importer: &Importer, module: &Name) -> Option<PathBuf> {
        let relative = format!("{}.lean", module.replace('.', "/"));
        let first_part = module.split('.').next().unwrap_or_default();
        let owners = self.libraries.iter().filter(|(owned, _)| owned == first_part).map(|(_, folder)| folder);
        let mut folders = owners.chain(&self.own_toolchain).chain(&self.folders);
        folders.find_map(|folder| Some(folder.join(&relative)).filter(|path| importer.is_file(path)))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct ProjectAt(PathBuf);

impl Query for ProjectAt {
    type Answer = Project;

    fn work_out(&self, importer: &Importer) -> Option<Project> {
        let root = &self.0;
        let mut project = Project::default();
        let mut packages = vec![root.clone()];
        packages.extend(packages_of_manifest(importer, root));
        let mut done = 0;
        while let Some(folder) = packages.get(done).cloned() {
            done += 1;
            let Some(lakefile) = Lakefile::in_folder(importer, &folder) else { continue };
            let sources = folder.join(&lakefile.source_folder);
            project.libraries.extend(lakefile.libraries.into_iter().map(|(name, own)| (name, sources.join(own))));
            project.folders.push(sources);
            for required in lakefile.required {
                let required = importer.real_folder(&folder.join(required));
                if !packages.contains(&required) {
                    packages.push(required);
                }
            }
        }
        project.folders.extend(importer.folders_variable("LEAN_SRC_PATH"));
        let toolchain = importer.source(&root.join("lean-toolchain"));
        let toolchain = toolchain.as_ref().map_or("", |source| source.text()[source.content_start()..].trim());
        let release = TABLE.version.rsplit_once('.').map_or(TABLE.version, |(release, _)| release);
        project.has_other_version = !toolchain.is_empty() && !toolchain.contains(&format!("{release}."));
        if project.has_other_version {
            project.own_toolchain = sources_of_toolchain(importer, toolchain).unwrap_or_default();
        }
        Some(project)
    }
}

fn sources_of_toolchain(importer: &Importer, name: &str) -> Option<Vec<PathBuf>> {
    let elan = importer.path_variable("ELAN_HOME").or_else(|| Some(importer.home_folder()?.join(".elan")))?;
    let (origin, version) = name.split_once(':').unwrap_or(("leanprover/lean4", name));
    let origin = if version.starts_with("nightly") && !origin.ends_with("-nightly") {
        format!("{origin}-nightly")
    } else {
        origin.to_owned()
    };
    let sources = elan.join("toolchains").join(format!("{}---{version}", origin.replace('/', "--"))).join("src/lean");
    importer.is_file(&sources.join("Init.lean")).then(|| vec![sources.join("lake"), sources])
}

fn packages_of_manifest(importer: &Importer, root: &Path) -> Vec<PathBuf> {
    let read = |name: &str| {
        let source = importer.source(&root.join(name))?;
        serde_json::from_str::<Value>(&source.text()[source.content_start()..]).ok()
    };
    let manifest = read("lake-manifest.json").unwrap_or_default();
    let overrides = read(".lake/package-overrides.json").unwrap_or_default();
    let fetched = root.join(manifest["packagesDir"].as_str().unwrap_or(".lake/packages"));
    let folder_of = |package: &Value| match package["dir"].as_str() {
        Some(folder) => Some(importer.real_folder(&root.join(folder))),
        None => {
            let folder = fetched.join(package["name"].as_str()?.trim_matches(['«', '»']));
            Some(package["subDir"].as_str().map_or(folder.clone(), |inner| folder.join(inner)))
        }
    };
    let all = [&overrides, &manifest].into_iter().filter_map(|file| file["packages"].as_array()).flatten();
    all.filter_map(folder_of).collect()
}

/// Its paths start at the package's folder.
#[derive(Default)]
struct Lakefile {
    source_folder: String,
    /// The first part of the names of a library's modules, and its folder within the source folder.
    libraries: Vec<(String, String)>,
    required: Vec<String>,
}

impl Lakefile {
    fn in_folder(importer: &Importer, folder: &Path) -> Option<Lakefile> {
        let [in_toml, in_lean] = LAKEFILES.map(|name| importer.source(&folder.join(name)));
        match (in_lean, in_toml) {
            (Some(source), _) => Some(Lakefile::of_program(&source.text()[source.content_start()..])),
            (_, source) => source
                .and_then(|source| source.text().replace('\r', "\n").parse().ok())
                .map(|table| Lakefile::of_table(&table)),
        }
    }

    fn add_library(&mut self, module: &str, folder: &str) {
        let first_part = module.trim_start_matches('`').split('.').next().unwrap_or_default();
        self.libraries.push((first_part.trim_matches(['«', '»']).to_owned(), folder.to_owned()));
    }

    fn of_table(table: &toml::Table) -> Lakefile {
        let list = |value: Option<&toml::Value>| value.and_then(toml::Value::as_array).cloned().unwrap_or_default();
        let text = |value: Option<&toml::Value>| value.and_then(toml::Value::as_str).unwrap_or_default().to_owned();
        let mut lakefile = Lakefile { source_folder: text(table.get("srcDir")), ..Lakefile::default() };
        for target in list(table.get("lean_lib")).into_iter().chain(list(table.get("lean_exe"))) {
            let mut modules = [list(target.get("roots")), list(target.get("globs"))].concat();
            modules.extend(["root", "globs", "name"].into_iter().filter_map(|key| target.get(key).cloned()));
            for module in modules.iter().filter_map(toml::Value::as_str) {
                lakefile.add_library(module, &text(target.get("srcDir")));
            }
        }
        let required = list(table.get("require"));
        lakefile.required =
            required.iter().map(|each| text(each.get("path"))).filter(|path| !path.is_empty()).collect();
        lakefile
    }

    /// A `lakefile.lean` is a program, so only what it writes as a literal is read.
    fn of_program(text: &str) -> Lakefile {
        let all: Vec<_> = words(text).collect();
        let starts_a_command =
            |word: &Word| matches!(word.text, "package" | "lean_lib" | "lean_exe" | "require" | "script" | "target");
        let mut lakefile = Lakefile::default();
        for command in all.chunk_by(|_, next| !starts_a_command(next)) {
            let string_after = |key: &str| {
                let mut after = command
                    .iter()
                    .skip_while(|word| word.text != key)
                    .skip(1)
                    .skip_while(|word| matches!(word.text, ":" | "="));
                let first = after.next().filter(|word| word.is_string())?;
                let later =
                    after.take_while(|word| word.text == "/" || word.is_string()).filter(|word| word.is_string());
                Some(std::iter::once(first).chain(later).map(Word::content).collect::<Vec<_>>().join("/"))
            };
            match command {
                [keyword, ..] if keyword.text == "package" => {
                    lakefile.source_folder = string_after("srcDir").unwrap_or_default()
                }
                [keyword, ..] if keyword.text == "require" => lakefile.required.extend(string_after("from")),
                [keyword, name, rest @ ..] if keyword.text.starts_with("lean_") => {
                    let folder = string_after("srcDir").unwrap_or_default();
                    for module in rest.iter().filter(|word| word.text.starts_with('`')).chain([name]) {
                        lakefile.add_library(module.text.trim_matches('"'), &folder);
                    }
                }
                _ => {}
            }
        }
        lakefile
    }
}

//! A folder that `-Q` or `-R` gives a name, and the files in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::made_files::TEMPLATE_SUFFIXES;
use crate::files::{Importer, Query};
use crate::languages::rocq::lexer::is_name;
use crate::languages::rocq::names::modules::FullName;
use crate::limits;

/// A folder, and the name under which its files are required.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Root {
    pub folder: PathBuf,
    pub name: Vec<Box<str>>,
    /// With `-R`, any ending of a file's name will do.
    pub takes_endings: bool,
    /// The folder in which the compiler runs is searched without those below it.
    pub takes_subfolders: bool,
    /// The names of the subfolders that `-exclude-dir` leaves out.
    pub excluded: Vec<String>,
    /// Only some builds have it, as when `configure` picks one of several folders.
    pub is_optional: bool,
}

impl Root {
    pub fn new(folder: &Path, name: &str, takes_endings: bool) -> Root {
        let name = name.split('.').filter(|part| !part.is_empty() && *part != "<>").map(Box::from).collect();
        let folder = folder.to_owned();
        Root { folder, name, takes_endings, takes_subfolders: true, excluded: Vec::new(), is_optional: false }
    }

    pub fn of_working_folder(folder: &Path) -> Root {
        Root { takes_subfolders: false, ..Root::new(folder, "", false) }
    }

    pub fn name_of(&self, file: &Path) -> Option<FullName> {
        let below = file.strip_prefix(&self.folder).ok()?.iter();
        let parts = below.map(|part| Some(Box::from(part.to_str()?.split('.').next()?)));
        self.name.iter().cloned().map(Some).chain(parts).collect()
    }

    /// Whether `From from Require name` can mean this file of the root.
    pub fn gives_name(&self, file: &Path, from: &[&str], name: &[&str]) -> bool {
        let full = self.name_of(file).unwrap_or_default();
        let full: Vec<_> = full.iter().map(|part| &**part).collect();
        let Some(rest) = full.strip_prefix(from) else { return false };
        if self.takes_endings || !from.is_empty() { rest.ends_with(name) } else { rest == name }
    }

    /// Where the file with a full name would be.
    pub fn path_of(&self, whole: &[&str]) -> Option<PathBuf> {
        let (own, below) = whole.split_at_checked(self.name.len())?;
        let is_too_deep = below.len() > 1 && !self.takes_subfolders;
        if below.is_empty() || is_too_deep || !self.name.iter().map(|part| &**part).eq(own.iter().copied()) {
            return None;
        }
        let file = below.iter().fold(self.folder.clone(), |folder, part| folder.join(part)).with_extension("v");
        (!self.excludes(&file)).then_some(file)
    }

    pub fn exactly(&self, importer: &Importer, asker: &Path, whole: &[&str]) -> Option<PathBuf> {
        self.path_of(whole).filter(|file| file != asker && importer.is_file(file))
    }

    /// Rocq refuses an ending that two files of one root have.
    pub fn by_ending(&self, importer: &Importer, asker: &Path, from: &[&str], name: &[&str]) -> Option<PathBuf> {
        let agrees = self.name.iter().zip(from).all(|(own, written)| **own == **written);
        if !agrees || !self.takes_endings && (from.is_empty() || self.name.is_empty()) {
            return None;
        }
        let sources = sources_under(importer, &self.folder);
        let is_bare = from.is_empty() && name.len() == 1;
        let namesakes = sources.get(*name.last()?)?.iter().filter(|file| *file != asker && !self.excludes(file));
        let mut fitting = namesakes.filter(|file| is_bare || self.gives_name(file, from, name));
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => Some(only.clone()),
            _ => None,
        }
    }

    pub fn find(&self, importer: &Importer, asker: &Path, from: &[&str], name: &[&str]) -> Option<PathBuf> {
        self.exactly(importer, asker, &[from, name].concat()).or_else(|| self.by_ending(importer, asker, from, name))
    }

    fn excludes(&self, file: &Path) -> bool {
        let is_below =
            |name: &String| file.strip_prefix(&self.folder).is_ok_and(|it| it.iter().any(|part| part == &**name));
        self.excluded.iter().any(is_below)
    }
}

/// The sources under a folder, by their names without the suffix. A template stands in for the file that it makes.
pub fn sources_under(importer: &Importer, folder: &Path) -> Arc<FxHashMap<Box<str>, Vec<PathBuf>>> {
    importer.ask(SourcesUnder(folder.to_owned())).unwrap_or_default()
}

#[derive(PartialEq, Eq, Hash)]
struct SourcesUnder(PathBuf);

impl Query for SourcesUnder {
    type Answer = FxHashMap<Box<str>, Vec<PathBuf>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let mut sources = Self::Answer::default();
        let mut pending = vec![self.0.clone()];
        let mut room = limits::WORKSPACE_ENTRIES;
        let mut searched = vec![importer.real_folder(&self.0)];
        while let Some(folder) = pending.pop() {
            let entries = importer.list(&folder);
            for entry in entries.iter().take(room) {
                room -= 1;
                let name =
                    entry.to_str().and_then(|path| path.rsplit(std::path::is_separator).next()).unwrap_or_default();
                let to_make = TEMPLATE_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix));
                let to_make = to_make.filter(|stem| !entries.contains(&folder.join(format!("{stem}.v"))));
                if let Some(stem) = name.strip_suffix(".v").or(to_make) {
                    sources.entry(stem.into()).or_default().push(entry.clone());
                    continue;
                }
                if !is_name(name) || matches!(name, "_build" | "_opam") {
                    continue;
                }
                // A link is not followed to what is searched anyway, and so not in a circle.
                if let Some(real) = importer.link_target(entry) {
                    if searched.iter().any(|other| real.starts_with(other) || other.starts_with(&real)) {
                        continue;
                    }
                    searched.push(real);
                }
                pending.push(entry.clone());
            }
        }
        Some(sources)
    }
}

//! The compiler's options for a project, as `_CoqProject` or dune gives them.

use std::path::{Path, PathBuf};

use crate::doubt::{Doubt, Known};
use crate::files::Importer;
use crate::languages::rocq::warnings::turns_tolerance_on;
use crate::text::Source;

/// A folder, and the name under which its files are required.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Root {
    pub folder: PathBuf,
    pub name: Vec<Box<str>>,
    /// With `-R`, any ending of a file's name will do.
    pub takes_endings: bool,
    /// The folder in which the compiler runs is searched without those below it.
    pub takes_subfolders: bool,
}

impl Root {
    pub fn new(folder: &Path, name: &str, takes_endings: bool) -> Root {
        let name = name.split('.').filter(|part| !part.is_empty() && *part != "<>").map(Box::from).collect();
        Root { folder: folder.to_owned(), name, takes_endings, takes_subfolders: true }
    }

    pub fn of_working_folder(folder: &Path) -> Root {
        Root { takes_subfolders: false, ..Root::new(folder, "", false) }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// The last is searched first.
    pub roots: Vec<Root>,
    pub has_no_prelude: bool,
    /// What is imported before the first sentence, each with its `From`.
    pub preloaded: Vec<(Option<String>, String)>,
    /// The warning `level-tolerance` is turned off.
    pub mutes_tolerance: bool,
    /// The files that are compiled with other options than the rest. They have the same roots.
    pub exceptions: Vec<(PathBuf, Options)>,
}

/// The options that bear on neither syntax nor the search, and that take so many values.
fn values_of_harmless(option: &str) -> Option<usize> {
    match option {
        "-I"
        | "-nI"
        | "-include"
        | "-set"
        | "-unset"
        | "-top"
        | "-topfile"
        | "-native-compiler"
        | "-native-output-dir"
        | "-bytecode-compiler"
        | "-color"
        | "-diffs"
        | "-mangle-names"
        | "-d"
        | "-async-proofs"
        | "-async-proofs-j"
        | "-async-proofs-tac-j"
        | "-docroot"
        | "-o"
        | "-install"
        | "-generate-meta-for-package"
        | "-profile-ltac-cutoff"
        | "-dump-glob" => Some(1),
        "-q"
        | "-quiet"
        | "-boot"
        | "-bt"
        | "-time"
        | "-noglob"
        | "-no-glob"
        | "-indices-matter"
        | "-type-in-type"
        | "-impredicative-set"
        | "-allow-sprop"
        | "-disallow-sprop"
        | "-allow-rewrite-rules"
        | "-profile-ltac"
        | "-opt"
        | "-byte"
        | "-no-install"
        | "-vos"
        | "-vok"
        | "-verbose"
        | "-test-mode" => Some(0),
        _ => None,
    }
}

impl Options {
    pub fn of_file(&self, file: &Path) -> &Options {
        self.exceptions.iter().find(|(own, _)| own == file).map_or(self, |(_, options)| options)
    }

    pub fn of_project_file(importer: &Importer, source: &Source) -> Known<Options> {
        let mut options = Options::default();
        let read = words(&source.text()[source.content_start()..])
            .and_then(|words| options.take(importer, source.folder(), words));
        read.map(|()| options)
            .map_err(|cause| Doubt::UnreadProject { file: source.path().to_owned(), cause: cause.into() })
    }

    /// Paths count from `folder`. The error names what is not understood.
    pub fn take(&mut self, importer: &Importer, folder: &Path, words: Vec<String>) -> Result<(), String> {
        let mut words = words.into_iter();
        let mut options = Vec::new();
        let mut passed_on = Vec::new();
        while let Some(word) = words.next() {
            match word.as_str() {
                "-arg" => passed_on.extend(
                    words.next().ok_or("`-arg` lacks its value")?.split_whitespace().map(|it| it.replace('\'', "")),
                ),
                // `NAME = value` is for make.
                "=" => drop(words.next()),
                _ => options.push(word),
            }
        }
        let mut words = options.into_iter().chain(passed_on);
        while let Some(option) = words.next() {
            let mut value = || words.next().ok_or_else(|| format!("`{option}` lacks a value"));
            match option.as_str() {
                "-Q" | "-R" => {
                    self.roots.push(Root::new(&sources_of(importer, &folder.join(value()?)), &value()?, option == "-R"))
                }
                "-w" => {
                    if let Some(is_on) = turns_tolerance_on(&value()?) {
                        self.mutes_tolerance = !is_on;
                    }
                }
                "-noinit" | "-nois" => self.has_no_prelude = true,
                "-ri" | "-require-import" | "-re" | "-require-export" => self.preloaded.push((None, value()?)),
                "-rifrom" | "-require-import-from" | "-refrom" | "-require-export-from" => {
                    self.preloaded.push((Some(value()?), value()?))
                }
                file if !file.starts_with('-') => {}
                _ => {
                    let values = values_of_harmless(&option)
                        .ok_or_else(|| format!("the option `{option}` is not understood"))?;
                    (0..values).try_for_each(|_| value().map(drop))?;
                }
            }
        }
        Ok(())
    }
}

/// For the editors' sake, a dune project names the copy under `_build`. The sources are newer.
fn sources_of(importer: &Importer, folder: &Path) -> PathBuf {
    let build = folder.ancestors().find(|above| above.ends_with("_build/default"));
    let sources = build.and_then(|build| Some(build.parent()?.parent()?.join(folder.strip_prefix(build).ok()?)));
    importer.real_folder(sources.as_deref().unwrap_or(folder))
}

fn words(mut text: &str) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start();
        let (word, rest) = match text.chars().next() {
            None => return Ok(words),
            Some('#') => {
                text = text.split_once(['\n', '\r']).map_or("", |(_, rest)| rest);
                continue;
            }
            Some('"') => text[1..].split_once('"').ok_or("a string is never closed")?,
            Some(_) => text.split_at(text.find(|c: char| c.is_whitespace() || c == '#').unwrap_or(text.len())),
        };
        words.push(word.to_owned());
        text = rest;
    }
}

//! The compiler's options for a project, as `_CoqProject` or dune gives them.

use std::path::{Path, PathBuf};

use super::made_files::place_among_sources;
use super::outline::RequiredName;
use super::root::Root;
use crate::files::Importer;
use crate::languages::rocq::warnings::turns_tolerance_on;

/// Files that name one another with `-f` would otherwise be read for ever.
const MOST_INCLUDED_FILES: usize = 20;

/// What an option brings in before the first sentence.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Preloaded {
    Library {
        required: RequiredName,
        is_imported: bool,
    },
    /// A file that is read as by `Load`.
    Text(String),
}

impl Preloaded {
    pub fn required_name(&self) -> Option<RequiredName> {
        if let Preloaded::Library { required, .. } = self { Some(required.clone()) } else { None }
    }

    pub fn loaded_name(&self) -> Option<String> {
        if let Preloaded::Text(name) = self { Some(name.clone()) } else { None }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// The last is searched first.
    pub roots: Vec<Root>,
    pub has_no_prelude: bool,
    pub preloaded: Vec<Preloaded>,
    /// The folder in which the compiler runs, if that is known.
    pub working_folder: Option<PathBuf>,
    /// The installation that `-coqlib` names.
    pub library: Option<PathBuf>,
    /// The installed packages that `-package` names.
    pub packages: Vec<String>,
    /// The warning `level-tolerance` is turned off.
    pub mutes_tolerance: bool,
    /// The files that are compiled with other options than the rest. They have the same roots.
    pub exceptions: Vec<(PathBuf, Options)>,
}

/// These bear on neither syntax nor the search. The files that `-compat` imports declare no notation.
const HARMLESS_WITH_VALUE: &str = "-D -I -async-proofs -async-proofs-cache -async-proofs-command-error-resilience \
    -async-proofs-delegation-threshold -async-proofs-j -async-proofs-private-flags -async-proofs-tac-j \
    -async-proofs-tactic-error-resilience -async-proofs-worker-priority -bytecode-compiler -color -compat -d -diffs \
    -docroot -dump-glob -generate-meta-for-package -include -init-file -install -mangle-names -nI -native-compiler \
    -native-output-dir -o -output-dir -output-directory -profile -profile-ltac-cutoff -set -time-file -top -topfile \
    -unset -worker-id --description --package-version --rocq-package";
const HARMLESS_ALONE: &str = "-allow-rewrite-rules -allow-sprop -beautify -boot -bt -byte -debug -disallow-sprop -emacs \
    -generate-goal-names -impredicative-set -indices-matter -m -no-glob -no-install -noglob -opt -profile-ltac -q -quick \
    -quiet -silent -stm-debug -test-mode -time -type-in-type -verbose -vio -vok -vos --legacy-support --memory \
    --no-rocq-package-warning";

impl Options {
    pub fn of_file(&self, file: &Path) -> &Options {
        self.exceptions.iter().find(|(own, _)| own == file).map_or(self, |(_, options)| options)
    }

    pub fn takes_in(&self, path: &Path) -> bool {
        self.roots.iter().any(|root| path.starts_with(&root.folder))
    }

    /// Takes the text of a project file.
    pub fn take_text(&mut self, importer: &Importer, folder: &Path, text: &str) -> Result<(), String> {
        let mut all = words(text)?;
        for _ in 0..MOST_INCLUDED_FILES {
            let Some(at) = all.windows(2).position(|pair| pair[0] == "-f") else {
                return self.take(importer, folder, all);
            };
            let name = &all[at + 1];
            let source = importer.source(&importer.absolute(&folder.join(name))).filter(|it| it.folder() == folder);
            let source = source.ok_or_else(|| format!("`-f {name}` names no file beside it"))?;
            all.splice(at..at + 2, words(&source.text()[source.content_start()..])?);
        }
        Err("it includes too many files".to_owned())
    }

    fn preload(&mut self, from: Option<String>, name: &str, is_imported: bool) {
        self.preloaded.push(Preloaded::Library { required: RequiredName::new(from.as_deref(), name), is_imported });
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
        let mut excluded = Vec::new();
        while let Some(option) = words.next() {
            let mut value = || words.next().ok_or_else(|| format!("`{option}` lacks a value"));
            match option.as_str() {
                "-Q" | "-R" => {
                    self.roots.push(Root::new(&sources_of(importer, &folder.join(value()?)), &value()?, option == "-R"))
                }
                "-w" | "-W" => {
                    if let Some(is_on) = turns_tolerance_on(&value()?) {
                        self.mutes_tolerance = !is_on;
                    }
                }
                "-noinit" | "-nois" => self.has_no_prelude = true,
                "-ri" | "-require-import" | "-re" | "-require-export" => self.preload(None, &value()?, true),
                "-rifrom" | "-require-import-from" | "-refrom" | "-require-export-from" | "-compat-from" => {
                    self.preload(Some(value()?), &value()?, true)
                }
                "-require" | "-load-vernac-object" => self.preload(None, &value()?, false),
                "-rfrom" | "-require-from" => self.preload(Some(value()?), &value()?, false),
                "-unicode" => self.preload(None, "Utf8_core", true),
                "-l" | "-lv" | "-load-vernac-source" | "-load-vernac-source-verbose" => {
                    self.preloaded.push(Preloaded::Text(value()?))
                }
                "-coqlib" => self.library = Some(importer.real_folder(&folder.join(value()?))),
                "-package" => self.packages.push(value()?),
                "-exclude-dir" => excluded.push(value()?),
                file if !file.starts_with('-') => {}
                _ if HARMLESS_WITH_VALUE.split(' ').any(|known| known == option) => drop(value()?),
                _ if HARMLESS_ALONE.split(' ').any(|known| known == option) => {}
                _ => return Err(format!("the option `{option}` is not understood")),
            }
        }
        self.roots.iter_mut().for_each(|root| root.excluded.extend_from_slice(&excluded));
        Ok(())
    }
}

/// For the editors' sake, a dune project names the copy under `_build`. The sources are newer.
fn sources_of(importer: &Importer, folder: &Path) -> PathBuf {
    importer.real_folder(&place_among_sources(folder))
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

//! ML Basis files, which pass fixities on in order, as far as `local` lets them.

use std::iter::Peekable;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Starts;
use super::cm::words;
use super::settings::SmlSettings;
use super::summary::Summary;
use crate::files::Importer;
use crate::languages::sml::SUFFIXES;
use crate::languages::sml::names::fixity::{Fixities, Status, is_unusual};
use crate::limits;

const INSTALLED_LIBRARIES: [&str; 3] =
    ["/usr/local/lib/mlton/sml", "/usr/lib/mlton/sml", "/opt/homebrew/lib/mlton/sml"];

/// The variables that MLton sets by the target and its options. Each picks one of several files that lie side by side.
const TARGET_VARIABLES: &str = "DEFAULT_CHAR DEFAULT_INT DEFAULT_REAL DEFAULT_WIDECHAR DEFAULT_WORD NORMAL_METADATA_SIZE \
                                OBJPTR_REP SEQINDEX_INT SEQUENCE_METADATA_SIZE TARGET_ARCH TARGET_OS";

/// The starts of the paths of what comes with MLton, and binds only modules.
const WITHOUT_FIXITIES: [&str; 4] = [
    "$(LIB_MLTON_DIR)/targets/$(TARGET)/sml/c-types.sml",
    "$(SML_LIB)/mllpt-lib/mllpt-lib.mlb",
    "$(SML_LIB)/mlyacc-lib/mlyacc-lib.mlb",
    "$(SML_LIB)/smlnj-lib/",
];

/// What a stretch of declarations binds, or what is in scope at a place.
#[derive(Clone, Default)]
struct Basis {
    fixities: Fixities,
    named: Arc<FxHashMap<Box<str>, Basis>>,
}

impl Basis {
    fn unread(name: &str) -> Basis {
        let mut basis = Basis::default();
        basis.fixities.unread = Some(name.into());
        basis
    }

    fn extend(&mut self, later: &Basis) {
        self.fixities.extend(&later.fixities);
        if !later.named.is_empty() {
            Arc::make_mut(&mut self.named)
                .extend(later.named.iter().map(|(name, basis)| (name.clone(), basis.clone())));
        }
    }
}

/// `files` are all those of the workspace.
pub fn elaborate(importer: &Importer, files: &[PathBuf], starts: &mut Starts) {
    let mut elaboration = Elaboration { importer, files, starts, done: FxHashMap::default(), depth: 0 };
    files.iter().filter(|path| is_mlb(path)).for_each(|path| drop(elaboration.file(path)));
}

fn is_mlb(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix == "mlb")
}

struct Elaboration<'e> {
    importer: &'e Importer<'e>,
    files: &'e [PathBuf],
    starts: &'e mut Starts,
    /// Each file starts from nothing, so it is read once. `None` is unreadable, or under way.
    done: FxHashMap<PathBuf, Option<Basis>>,
    depth: usize,
}

type Words<'w> = Peekable<Box<dyn Iterator<Item = &'w str> + 'w>>;

/// Steps over `A = B and C`.
fn skip_module_names(words: &mut Words) {
    words.next();
    while words.next_if(|word| matches!(*word, "=" | "and")).is_some() {
        words.next();
    }
}

impl Elaboration<'_> {
    fn file(&mut self, path: &Path) -> Option<Basis> {
        if let Some(done) = self.done.get(path) {
            return done.clone();
        }
        self.done.insert(path.to_owned(), None);
        let source = self.importer.source(path)?;
        let all: Box<dyn Iterator<Item = &str>> = Box::new(words(&source.text()[source.content_start()..]));
        let start = Basis { fixities: Fixities::without_basis(), ..Basis::default() };
        let basis = self.declarations(&mut all.peekable(), source.folder(), start);
        self.done.insert(path.to_owned(), Some(basis.clone()));
        Some(basis)
    }

    /// What the declarations up to the next `in` or `end` bind. That word is taken too.
    fn declarations(&mut self, words: &mut Words, folder: &Path, mut scope: Basis) -> Basis {
        if self.depth >= limits::IMPORT_DEPTH {
            return Basis::unread(words.peek().unwrap_or(&"end"));
        }
        self.depth += 1;
        let mut bound = Basis::default();
        while let Some(word) = words.next().filter(|word| !matches!(*word, "in" | "end")) {
            let new = match word {
                "local" => {
                    let mut inner = scope.clone();
                    inner.extend(&self.declarations(words, folder, scope.clone()));
                    self.declarations(words, folder, inner)
                }
                "ann" => {
                    words.find(|word| *word == "in");
                    self.declarations(words, folder, scope.clone())
                }
                "basis" => self.bases(words, folder, &scope),
                "open" => {
                    let mut opened = Basis::default();
                    while let Some(basis) = words.peek().and_then(|name| scope.named.get(*name)) {
                        opened.extend(basis);
                        words.next();
                    }
                    opened
                }
                "structure" | "signature" | "functor" => {
                    skip_module_names(words);
                    continue;
                }
                ";" | "_prim" => continue,
                _ if word.contains(['.', '/', '$']) => self.path(word.trim_matches('"'), folder, &scope),
                _ => Basis::unread(word),
            };
            scope.extend(&new);
            bound.extend(&new);
        }
        self.depth -= 1;
        bound
    }

    fn bases(&mut self, words: &mut Words, folder: &Path, scope: &Basis) -> Basis {
        let mut named = FxHashMap::default();
        while let (Some(name), Some("=")) = (words.next(), words.next()) {
            let mut inner = scope.clone();
            let mut lets = 0;
            while words.next_if_eq(&"let").is_some() {
                let local = self.declarations(words, folder, inner.clone());
                inner.extend(&local);
                lets += 1;
            }
            let basis = match words.next().unwrap_or_default() {
                "bas" => self.declarations(words, folder, inner),
                other => inner.named.get(other).cloned().unwrap_or_else(|| Basis::unread(other)),
            };
            words.by_ref().take(lets).for_each(drop);
            named.insert(name.into(), basis);
            if words.next_if_eq(&"and").is_none() {
                break;
            }
        }
        Basis { named: Arc::new(named), ..Basis::default() }
    }

    fn path(&mut self, written: &str, folder: &Path, scope: &Basis) -> Basis {
        match written.strip_prefix("$(SML_LIB)/basis/").and_then(|name| name.strip_suffix(".mlb")) {
            Some("basis" | "basis-2002" | "basis-1997" | "default" | "pervasive" | "infixes") => {
                return Basis { fixities: Fixities::of_basis(), ..Basis::default() };
            }
            Some(_) => return Basis::default(),
            None => {}
        }
        let mut paths = Vec::from_iter(self.resolve(written, folder));
        if paths.is_empty() {
            paths = self.files_for_targets(written, folder);
        }
        let each: Option<Vec<_>> = paths.iter().map(|path| self.member(path, scope)).collect();
        let read = each.into_iter().flatten().reduce(|mut one, other| {
            one.fixities.meet(&other.fixities);
            one.named = Arc::default();
            one
        });
        // What ml-lex and ml-yacc write is often not there yet, and declares no fixity.
        let is_generated = [".lex.sml", ".grm.sml", ".grm.sig"].iter().any(|end| written.ends_with(end));
        let is_harmless = is_generated || WITHOUT_FIXITIES.iter().any(|start| written.starts_with(start));
        read.unwrap_or_else(|| if is_harmless { Basis::default() } else { self.guessed(written, folder) })
    }

    fn member(&mut self, path: &Path, scope: &Basis) -> Option<Basis> {
        if is_mlb(path) {
            return self.file(path);
        }
        let fixities = Summary::of(self.importer, path)?.own_fixities();
        self.starts.record(path, &scope.fixities);
        Some(Basis { fixities, ..Basis::default() })
    }

    /// The files that a path like `int-$(DEFAULT_INT).sml` means on one target or another.
    fn files_for_targets(&self, written: &str, folder: &Path) -> Vec<PathBuf> {
        let (folders, name) = written.rsplit_once('/').unwrap_or((".", written));
        let parts = name.split_once("$(").and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
        let Some((before, (variable, after))) = parts else { return Vec::new() };
        let fits = |path: &&PathBuf| {
            let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
            name.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).is_some_and(|value| !value.is_empty())
        };
        if !TARGET_VARIABLES.split(' ').any(|each| each == variable) {
            return Vec::new();
        }
        let beside = self.importer.list(&self.importer.absolute(&folder.join(folders)));
        beside.iter().filter(fits).cloned().collect()
    }

    /// Whatever a variable stands for, the path may be that of any file of the workspace that fits the rest.
    fn guessed(&mut self, written: &str, folder: &Path) -> Basis {
        let mut basis = Basis::unread(written);
        let Some((before, _)) = written.split_once("$(") else { return basis };
        let Some((_, after)) = written.rsplit_once(')') else { return basis };
        let within = before.rsplit_once('/').map(|(folders, _)| self.importer.absolute(&folder.join(folders)));
        let fits = |path: &&PathBuf| {
            path.to_string_lossy().replace(MAIN_SEPARATOR, "/").ends_with(after)
                && within.as_ref().is_none_or(|within| path.starts_with(within))
        };
        for path in self.files.iter().filter(fits) {
            let declared = match path {
                _ if is_mlb(path) => self.file(path).map(|basis| basis.fixities),
                _ if SUFFIXES.iter().any(|end| after.ends_with(end)) => {
                    Summary::of(self.importer, path).map(|summary| summary.own_fixities())
                }
                _ => None,
            };
            let unknown = Status::Unknown("the values that a variable of the .mlb file may have");
            for (name, _) in
                declared.iter().flat_map(Fixities::declared).filter(|(name, status)| is_unusual(name, status))
            {
                basis.fixities.set(name, unknown.clone());
            }
        }
        basis
    }

    /// The first file that there is, over the values of each `$(VARIABLE)`.
    fn resolve(&self, written: &str, folder: &Path) -> Option<PathBuf> {
        let Some((before, (variable, after))) =
            written.split_once("$(").and_then(|(before, rest)| Some((before, rest.split_once(')')?)))
        else {
            return self.importer.first_file([folder.join(written)]);
        };
        let settings = self.importer.settings_for(folder);
        let installed = if variable == "SML_LIB" { &INSTALLED_LIBRARIES[..] } else { &[] };
        let configured = settings.section::<SmlSettings>().and_then(|own| own.path_variables.get(variable));
        let mut values = configured
            .into_iter()
            .flatten()
            .map(String::as_str)
            .chain(installed.iter().copied())
            .filter(|value| !value.contains("$("));
        values.find_map(|value| {
            let is_root = before.is_empty() && after.starts_with('/');
            let value = if is_root { settings.resolve(value).to_string_lossy().into_owned() } else { value.to_owned() };
            self.resolve(&format!("{before}{value}{after}"), folder)
        })
    }
}

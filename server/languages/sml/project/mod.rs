//! The fixities that each file of a workspace starts with, by the files that load it.

mod cm;
mod mlb;
mod settings;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use cm::mentions;
pub use settings::SETTINGS;
pub use summary::{Summary, find_used, with_present_sites};

use super::SUFFIXES;
use super::dialect::{backquoted_names, dialect_of};
use super::lexer::Dialect;
use super::names::fixity::{Fixities, Status, is_unusual};
use super::names::outline::{Load, Step};
use crate::files::{Importer, Query, has_suffix};
use crate::limits;
use crate::syntax::Item;
use crate::text::Source;
use summary::loaded;

/// What each file starts with. One that is loaded twice keeps what both ways agree on.
#[derive(Default)]
struct Starts(FxHashMap<PathBuf, Fixities>);

impl Starts {
    /// Says whether it told anything new.
    fn record(&mut self, path: &Path, fixities: &Fixities) -> bool {
        match self.0.get_mut(path) {
            Some(known) => known.meet(fixities),
            None => self.0.insert(path.to_owned(), fixities.clone()).is_none(),
        }
    }

    /// Records the start of each file that `path` uses, and of those that they use.
    fn follow(&mut self, importer: &Importer, path: &Path, mut fixities: Fixities, unordered: &Fixities, depth: usize) {
        if depth >= limits::IMPORT_DEPTH {
            return;
        }
        let Some(summary) = Summary::of(importer, path) else { return };
        for step in &summary.steps {
            match step {
                Step::Declare(name, status) => fixities.set(name, status.clone()),
                Step::Use(load) => {
                    if let Some(used) = load.used().filter(|used| self.record(used, &fixities)) {
                        self.follow(importer, used, self.0[used].clone(), unordered, depth + 1);
                    }
                    fixities.extend(&loaded_among(importer, load, unordered));
                }
            }
        }
    }
}

/// What `use` leaves behind. A file that was not found may be any of the workspace.
fn loaded_among(importer: &Importer, load: &Load, unordered: &Fixities) -> Fixities {
    let known = loaded(importer, load);
    if known.unread.is_none() {
        return known;
    }
    let mut fixities = unordered.clone();
    fixities.extend(&known);
    fixities
}

const UNORDERED: Status = Status::Unknown("the orders in which the files may be loaded");

#[derive(Default)]
pub struct Project {
    starts: Starts,
    /// For each file, the .cm files that list it.
    groups: FxHashMap<PathBuf, Vec<Arc<cm::Group>>>,
    /// For each file, the programs that it is in. A program is all that is loaded by a file that no other uses.
    programs: FxHashMap<PathBuf, Vec<Arc<FxHashSet<PathBuf>>>>,
    /// By the name of a module, the files that seem to declare one, in the order of their paths' bytes.
    modules: FxHashMap<Box<str>, Vec<Arc<Path>>>,
    /// The names with a backquote that some file declares.
    backquoted: FxHashSet<Box<str>>,
    /// Each name to which a file gives another fixity than the Basis at top level, with the files.
    unordered: FxHashMap<Box<str>, Vec<PathBuf>>,
    all_unordered: Fixities,
}

/// The project whose workspace is a folder.
#[derive(PartialEq, Eq, Hash)]
struct ProjectAt(PathBuf);

impl Query for ProjectAt {
    type Answer = Project;

    fn work_out(&self, importer: &Importer) -> Option<Project> {
        Some(Project::read(importer, &self.0))
    }
}

impl Project {
    pub fn of(importer: &Importer, file: &Path) -> Arc<Project> {
        let root = importer.workspace_of(file);
        importer.ask(ProjectAt(root.clone())).unwrap_or_else(|| Arc::new(Project::read(importer, &root)))
    }

    fn read(importer: &Importer, root: &Path) -> Project {
        let files = importer.files_under(root);
        let sources = files.iter().filter(|path| SUFFIXES.iter().any(|end| has_suffix(path, end)));
        let summaries: Vec<_> = sources.filter_map(|path| Some((path, Summary::of(importer, path)?))).collect();
        let mut project = Project::default();
        for (path, summary) in &summaries {
            project.add_source(importer, path, summary);
        }
        for declaring in project.modules.values_mut() {
            declaring.sort_by(|one, other| bytes_of(one).cmp(bytes_of(other)));
        }
        for path in files.iter().filter(|path| has_suffix(path, ".cm")) {
            project.add_group(importer, path);
        }
        mlb::elaborate(importer, &files, &mut project.starts);
        let used: FxHashSet<_> = summaries.iter().flat_map(|(_, summary)| summary.used()).collect();
        for (path, summary) in &summaries {
            if !used.contains(path) && summary.used().next().is_some() {
                project.add_program(importer, path);
            }
        }
        project
    }

    fn add_source(&mut self, importer: &Importer, path: &Path, summary: &Summary) {
        let shared: Arc<Path> = path.into();
        for name in &summary.modules {
            self.modules.entry(name.clone()).or_default().push(shared.clone());
        }
        self.backquoted.extend(summary.backquoted.iter().cloned());
        for (name, status) in summary.own() {
            if is_unusual(name, status) && !settings::is_standalone(importer, path) {
                self.unordered.entry(name.into()).or_default().push(path.to_owned());
                self.all_unordered.set(name, UNORDERED);
            }
        }
    }

    fn add_group(&mut self, importer: &Importer, description: &Path) {
        let Some(group) = cm::Group::read(importer, description).map(Arc::new) else { return };
        for member in &group.members {
            self.groups.entry(member.clone()).or_default().push(group.clone());
        }
    }

    fn add_program(&mut self, importer: &Importer, main: &Path) {
        let fixities = self.starts.0.get(main).cloned().unwrap_or_else(|| self.unlisted(importer, main));
        self.starts.follow(importer, main, fixities, &self.all_unordered, 0);
        let program = Arc::new(with_all_used(importer, main));
        for file in program.iter() {
            self.programs.entry(file.clone()).or_default().push(program.clone());
        }
    }

    pub fn dialect_of(&self, importer: &Importer, source: &Source) -> Dialect {
        let own = dialect_of(importer, source);
        if own != Dialect::Quoting || self.backquoted.is_empty() {
            return own;
        }
        let mut names = backquoted_names(source.text()).peekable();
        let are_declared = names.peek().is_some() && names.all(|(name, _)| self.backquoted.contains(name));
        // `` ` `` alone is also how a quotation starts, so one file that declares it proves little.
        let is_plain_quote = |(name, _): (&str, bool)| name.trim_matches('`').is_empty();
        if are_declared && !backquoted_names(source.text()).any(is_plain_quote) { Dialect::Standard } else { own }
    }

    pub fn loaded(&self, importer: &Importer, load: &Load) -> Fixities {
        loaded_among(importer, load, &self.all_unordered)
    }

    /// Whether the modules that a file names decide what it sees.
    pub fn is_open_to_leaks(&self, path: &Path) -> bool {
        self.groups_of(path).any(|group| group.has_fixities())
    }

    fn groups_of(&self, path: &Path) -> impl Iterator<Item = &Arc<cm::Group>> {
        self.groups.get(path).into_iter().flatten()
    }

    pub fn start_of(&self, importer: &Importer, source: &Source, items: &[Item]) -> Fixities {
        let path = source.path();
        let leaked = self.groups_of(path).map(|group| group.leaks_into(source, items));
        let agreed = leaked.chain(self.starts.0.get(path).cloned()).reduce(|mut one, other| {
            one.meet(&other);
            one
        });
        agreed.unwrap_or_else(|| self.unlisted(importer, path))
    }

    /// The other files that `use` loads into one program with this one.
    pub fn loaded_with(&self, path: &Path) -> impl Iterator<Item = &PathBuf> {
        let programs = self.programs.get(path).into_iter().flatten();
        programs.flat_map(|files| files.iter()).filter(|other| *other != path).collect::<FxHashSet<_>>().into_iter()
    }

    /// Of the other files that declare such a module, those that share the most folders with `from`.
    pub fn nearest_with_module<'p>(&'p self, name: &str, from: &'p Path) -> impl Iterator<Item = &'p Path> {
        let files = self.modules.get(name).map_or(&[][..], Vec::as_slice);
        let is_another = move |file: &&Arc<Path>| bytes_of(file) != bytes_of(from);
        let mut by_folder = from.ancestors().skip(1).map(|folder| those_under(files, folder));
        let nearest = by_folder.find(|near| near.iter().any(|file| is_another(&file)));
        nearest.into_iter().flatten().filter(is_another).map(|file| &**file)
    }

    /// Nothing says what the file sees. Any other may have been loaded first, but for those it loads itself.
    fn unlisted(&self, importer: &Importer, path: &Path) -> Fixities {
        if Summary::of(importer, path).is_none_or(|summary| summary.steps.is_empty()) {
            return self.all_unordered.clone();
        }
        let later = with_all_used(importer, path);
        let mut fixities = Fixities::default();
        let unordered = self.unordered.iter().filter(|(_, files)| files.iter().any(|file| !later.contains(file)));
        unordered.for_each(|(name, _)| fixities.set(name, UNORDERED));
        fixities
    }
}

/// Comparing bytes is several times quicker than comparing components.
fn bytes_of(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

/// The files must be in the order of their paths' bytes.
fn those_under<'f>(files: &'f [Arc<Path>], folder: &Path) -> &'f [Arc<Path>] {
    let with_separator = folder.join("");
    let prefix = bytes_of(&with_separator);
    let later = &files[files.partition_point(|file| bytes_of(file) < prefix)..];
    &later[..later.partition_point(|file| bytes_of(file).starts_with(prefix))]
}

/// A file and all that it uses, directly or not.
fn with_all_used(importer: &Importer, path: &Path) -> FxHashSet<PathBuf> {
    let mut all = FxHashSet::from_iter([path.to_owned()]);
    let mut pending = vec![path.to_owned()];
    while let Some(next) = pending.pop() {
        let summary = Summary::of(importer, &next);
        let used = summary.iter().flat_map(|summary| summary.used());
        pending.extend(used.filter(|used| all.insert(PathBuf::clone(used))).cloned());
    }
    all
}

//! The fixities that each file of a workspace starts with, by the files that load it.

mod cm;
mod mlb;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use cm::mentions;
pub use mlb::KEYS;
pub use summary::{find_used, loaded};

use super::SUFFIXES;
use super::fixity::{Fixities, Status};
use super::timeline::Step;
use crate::files::Importer;
use crate::limits;
use crate::text::Source;
use summary::Summary;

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
    fn follow(&mut self, importer: &Importer, path: &Path, mut fixities: Fixities, depth: usize) {
        let Some(summary) = Summary::of(importer, path).filter(|_| depth < limits::IMPORT_DEPTH) else { return };
        for step in &summary.steps {
            match step {
                Step::Declare(name, status) => fixities.set(name, status.clone()),
                Step::Use(load) => {
                    if let Some(used) = load.path.as_ref().filter(|used| self.record(used, &fixities)) {
                        self.follow(importer, used, self.0[used].clone(), depth + 1);
                    }
                    fixities.extend(&loaded(importer, load));
                }
            }
        }
    }
}

pub struct Project {
    starts: Starts,
    members: cm::Members,
    /// Each name that a file declares infix at top level, in another way than the Basis, with the files.
    strays: FxHashMap<Box<str>, Vec<PathBuf>>,
    all_strays: Fixities,
}

impl Project {
    pub fn of(importer: &Importer, file: &Path) -> Arc<Project> {
        let root = importer.workspace_of(file);
        importer
            .memo(&root, 0, |importer| Some(Project::read(importer, &root)))
            .unwrap_or_else(|| Arc::new(Project::read(importer, &root)))
    }

    fn read(importer: &Importer, root: &Path) -> Project {
        let files = importer.files_under(root);
        let with = |suffixes: &'static [&str]| {
            let has_suffix = move |path: &&PathBuf| suffixes.iter().any(|end| crate::files::has_suffix(path, end));
            files.iter().filter(has_suffix)
        };
        // Every job needs this at once. Starting at different files, they share the work.
        let (job, jobs) = rayon::current_thread_index().map_or((0, 1), |job| (job, rayon::current_num_threads()));
        with(SUFFIXES).skip(with(SUFFIXES).count() * job / jobs).for_each(|path| drop(Summary::of(importer, path)));
        let summaries: Vec<_> = with(SUFFIXES).filter_map(|path| Some((path, Summary::of(importer, path)?))).collect();
        let (mut strays, mut all_strays) = (FxHashMap::<_, Vec<_>>::default(), Fixities::default());
        let basis = Fixities::default();
        for (path, summary) in &summaries {
            let is_new = |(name, status): &(&str, &Status)| {
                matches!(status, Status::Infix(_)) && !basis.get(name).is_some_and(|usual| usual.agrees_with(status))
            };
            for (name, _) in summary.own().filter(is_new) {
                strays.entry(Box::from(name)).or_default().push(PathBuf::clone(path));
                all_strays.set(name, Status::Unknown);
            }
        }
        let members = cm::Members::read(importer, with(&[".cm"]));
        let mut project = Project { starts: Starts::default(), members, strays, all_strays };
        mlb::elaborate(importer, with(&[".mlb"]), &mut project.starts);
        let used: FxHashSet<_> = summaries.iter().flat_map(|(_, summary)| summary.used()).collect();
        for (path, _) in
            summaries.iter().filter(|(path, summary)| !used.contains(path) && summary.used().next().is_some())
        {
            let fixities = project.starts.0.get(*path).cloned().unwrap_or_else(|| project.unlisted(importer, path));
            project.starts.follow(importer, path, fixities, 0);
        }
        project
    }

    /// Whether the modules that a file names decide what it sees.
    pub fn is_open_to_leaks(&self, path: &Path) -> bool {
        self.members.has(path) && self.members.have_fixities()
    }

    pub fn start_of(&self, importer: &Importer, source: &Source) -> Fixities {
        let (path, listed) = (source.path(), self.starts.0.get(source.path()));
        if !self.members.has(path) {
            return listed.cloned().unwrap_or_else(|| self.unlisted(importer, path));
        }
        let mut fixities = self.members.leaks_into(source);
        listed.map(|listed| fixities.meet(listed));
        fixities
    }

    /// Nothing says what the file sees. Any other may have been loaded first, but for those it loads itself.
    fn unlisted(&self, importer: &Importer, path: &Path) -> Fixities {
        if Summary::of(importer, path).is_none_or(|summary| summary.steps.is_empty()) {
            return self.all_strays.clone();
        }
        let (mut later, mut pending) = (FxHashSet::from_iter([path.to_owned()]), vec![path.to_owned()]);
        while let Some(next) = pending.pop() {
            let summary = Summary::of(importer, &next);
            pending.extend(
                summary
                    .iter()
                    .flat_map(|summary| summary.used())
                    .filter(|used| later.insert(PathBuf::clone(used)))
                    .cloned(),
            );
        }
        let mut fixities = Fixities::default();
        let strays = self.strays.iter().filter(|(_, files)| files.iter().any(|file| !later.contains(file)));
        strays.for_each(|(name, _)| fixities.set(name, Status::Unknown));
        fixities
    }
}

//! How a language reaches other files. Every use is recorded, also of a file that is not there.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;

use super::observations::{Answer, Cause, Moment, Question};
use super::queries::Use;
use super::{Files, NamePatterns, Query, Watching, lock};
use crate::host::{FileKind, FolderEntry, Host};
use crate::text::Source;

pub(super) const ANY_NAME: NamePatterns = &["*"];

#[derive(Clone, Copy)]
pub struct Importer<'f> {
    pub(super) files: &'f Files,
    /// What the work at hand has used so far.
    uses: Option<&'f Mutex<Vec<Use>>>,
    /// The answers that it is given take in every change up to this moment.
    pub(super) as_of: Moment,
    /// How many queries are waiting for the work at hand.
    pub(super) depth: usize,
    is_watching: bool,
}

impl Files {
    pub fn importer(&self) -> Importer<'_> {
        let is_watching = self.watching != Watching::Nothing;
        Importer { files: self, uses: None, as_of: self.observations.now(), depth: 0, is_watching }
    }

    /// For a search whose result is not kept, so that what it passes by need not be watched.
    pub fn passer_by(&self) -> Importer<'_> {
        Importer { is_watching: false, ..self.importer() }
    }
}

/// Recording.
impl<'f> Importer<'f> {
    pub(super) fn for_inner_work<'w>(&self, uses: &'w Mutex<Vec<Use>>) -> Importer<'w>
    where
        'f: 'w,
    {
        Importer { uses: Some(uses), depth: self.depth + 1, ..self.files.importer() }
    }

    /// What the work at hand has used, each once and in order.
    pub(super) fn uses(&self) -> Arc<[Use]> {
        let all = self.uses.map(|uses| std::mem::take(&mut *lock(uses))).unwrap_or_default();
        let mut seen = FxHashSet::default();
        all.into_iter().filter(|used| seen.insert(used.address())).collect()
    }

    pub(super) fn record(&self, used: impl FnOnce() -> Use) {
        if self.is_watching
            && let Some(uses) = self.uses
        {
            lock(uses).push(used());
        }
    }

    pub(super) fn observe(&self, asked_and_answered: impl FnOnce() -> (Question, Answer)) {
        if self.is_watching {
            let (question, answer) = asked_and_answered();
            let observation = self.files.observations.record(question, answer, Cause::Disk);
            self.record(|| Use::Observation(observation));
        }
    }

    pub(super) fn host(&self) -> &'f dyn Host {
        &*self.files.host
    }
}

/// Texts. Their paths must come from `absolute`.
impl Importer<'_> {
    /// The text of a file, from the editor if it is open there. If it is there but cannot be used, the user is told.
    pub fn source(&self, path: &Path) -> Option<Arc<Source>> {
        let read = self.try_source(path).and_then(|source| self.checked(source));
        match &read {
            Ok(_) => self.files.refusals.forget(path),
            Err(cause) => self.tell_of_refusal(path, cause),
        }
        read.ok()
    }

    /// The same for a file that nothing imports, so that the user is not told if it cannot be read.
    pub fn source_unasked(&self, path: &Path) -> Option<Arc<Source>> {
        let source = self.try_source(path).ok()?;
        self.checked(source).inspect_err(|cause| self.tell_of_refusal(path, cause)).ok()
    }

    /// The text of a file, whatever it declares. The error is the cause alone, to follow the file's name.
    pub fn try_source(&self, path: &Path) -> Result<Arc<Source>, String> {
        if !self.is_watching && self.files.overlays.is_empty() {
            return self.files.shelf.read(self.host(), path);
        }
        let target = self.host().link_target(path);
        let (read, answer) = match self.files.overlay(path, target.as_deref()) {
            Some(overlay) => (Ok(renamed(overlay.source, path)), Answer { digest: overlay.digest, holds_while: None }),
            None => {
                let (bytes, answer) = self.files.read_saved(path);
                (bytes.and_then(|bytes| Source::decode(path, bytes)).map(Arc::new), answer)
            }
        };
        self.observe(|| (Question::Text(path.to_owned()), answer));
        // The editor may open the file under its other name.
        if let Some(target) = target {
            self.observe(|| (Question::Text(target), answer));
        }
        read
    }

    /// What a file holds on disk, whatever the editor has.
    pub fn saved_bytes(&self, path: &Path) -> Result<Vec<u8>, String> {
        if !self.is_watching {
            return self.host().read_whole(path);
        }
        let (bytes, answer) = self.files.read_saved(path);
        self.observe(|| (Question::SavedText(path.to_owned()), answer));
        bytes
    }

    /// For the files of an installed package, which are read long after the package was found. Their use is not
    /// recorded, so something else must be used that changes with them, such as the list of packages.
    pub fn unwatched_host(&self) -> Arc<dyn Host> {
        self.files.host.clone()
    }

    /// Whether the file's text comes from the editor.
    pub fn is_open(&self, path: &Path) -> bool {
        let is_open = self.has_overlay(path);
        self.observe(|| (Question::IsOpen(path.to_owned()), Answer::of(is_open)));
        is_open
    }

    /// Whether files can be edited while they are in use.
    pub fn follows_changes(&self) -> bool {
        self.files.watching == Watching::DiskAndEditor
    }

    fn has_overlay(&self, path: &Path) -> bool {
        !self.files.overlays.is_empty() && self.files.overlay(path, self.host().link_target(path).as_deref()).is_some()
    }

    pub(super) fn checked(&self, source: Arc<Source>) -> Result<Arc<Source>, String> {
        (self.files.rules.check_import)(self, &source)?;
        Ok(source)
    }

    /// A file that is open has diagnostics of its own.
    fn tell_of_refusal(&self, path: &Path, cause: &str) {
        let is_there = self.host().kind(path).is_some_and(|kind| kind != FileKind::Folder);
        if is_there && !self.has_overlay(path) {
            self.files.refusals.add(path, cause);
        }
    }
}

fn renamed(source: Arc<Source>, path: &Path) -> Arc<Source> {
    if source.path() == path { source } else { Arc::new(Source::new(path, source.text())) }
}

/// Folders and links.
impl Importer<'_> {
    /// `None` if nothing is there. Links are followed.
    pub fn kind(&self, path: &Path) -> Option<FileKind> {
        let kind = self.files.kind(path);
        self.observe(|| (Question::Kind(path.to_owned()), Answer::of(kind)));
        kind
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.kind(path) == Some(FileKind::File)
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(FileKind::Folder)
    }

    /// The size of a file when it is asked for. A change of size alone is not noticed.
    pub fn size(&self, path: &Path) -> Option<u64> {
        self.kind(path)?;
        self.host().metadata(path).ok().map(|metadata| metadata.size)
    }

    /// The first of the paths that is a file, as `absolute` spells it.
    pub fn first_file(&self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        paths.into_iter().map(|path| self.absolute(&path)).find(|file| self.is_file(file))
    }

    /// The paths of a folder's entries, in order.
    pub fn list(&self, folder: &Path) -> Arc<Vec<PathBuf>> {
        self.list_named(folder, ANY_NAME)
    }

    /// Like `list`, for the entries with one of the names. No other entry then counts as used.
    pub fn list_named(&self, folder: &Path, names: NamePatterns) -> Arc<Vec<PathBuf>> {
        self.ask(Listing { folder: folder.to_owned(), names }).unwrap_or_default()
    }

    /// The folders in a folder, and the links there, which may lead to one. They are in order.
    pub fn folders_in(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = self.entries(folder, ANY_NAME).unwrap_or_default().into_iter();
        let folders = entries.filter(|entry| matches!(entry.kind, FileKind::Folder | FileKind::Link));
        folders.map(|entry| folder.join(entry.name)).collect()
    }

    /// In the order of their names.
    pub(super) fn entries(&self, folder: &Path, names: NamePatterns) -> io::Result<Vec<FolderEntry>> {
        if !self.is_watching {
            return self.files.sorted_entries(folder, names);
        }
        let (entries, answer) = self.files.read_entries(folder, names);
        self.observe(|| (Question::Entries(folder.to_owned(), names), answer));
        entries
    }

    /// The path with no link and no `..` in it. `None` if there is no such file or folder.
    pub fn real_path(&self, path: &Path) -> Option<PathBuf> {
        Option::clone(&*self.ask(RealPath(path.to_owned()))?)
    }

    /// The one spelling of a path under which a file is known: with the links in its folder followed.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        self.host().absolute_by(path, &|folder| self.real_path(folder))
    }

    /// The spelling of a folder that the paths of its files start with.
    pub fn real_folder(&self, folder: &Path) -> PathBuf {
        self.real_path(folder).unwrap_or_else(|| self.absolute(folder))
    }

    /// The file or folder that a symbolic link leads to in the end. `None` if `path` is no link.
    pub fn link_target(&self, path: &Path) -> Option<PathBuf> {
        let target = self.host().link_target(path);
        self.observe(|| (Question::LinkTarget(path.to_owned()), Answer::of(&target)));
        target
    }
}

/// The environment, which stays the same while the program runs.
impl Importer<'_> {
    pub fn variable(&self, name: &str) -> Option<OsString> {
        self.host().variable(name)
    }

    /// A variable that names a file or folder. `None` if it is empty.
    pub fn path_variable(&self, name: &str) -> Option<PathBuf> {
        self.variable(name).filter(|value| !value.is_empty()).map(PathBuf::from)
    }

    /// A variable that lists folders, as `PATH` does.
    pub fn folders_variable(&self, name: &str) -> Vec<PathBuf> {
        self.host().folders_in_variable(name)
    }

    pub fn home_folder(&self) -> Option<PathBuf> {
        self.host().home_folder()
    }

    /// Where programs keep a user's data, by the XDG convention.
    pub fn data_folder(&self) -> Option<PathBuf> {
        self.path_variable("XDG_DATA_HOME").or_else(|| Some(self.home_folder()?.join(".local/share")))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Listing {
    folder: PathBuf,
    names: NamePatterns,
}

impl Query for Listing {
    type Answer = Vec<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<PathBuf>> {
        let entries = importer.entries(&self.folder, self.names).unwrap_or_default();
        Some(entries.into_iter().map(|entry| self.folder.join(entry.name)).collect())
    }
}

#[derive(PartialEq, Eq, Hash)]
struct RealPath(PathBuf);

impl Query for RealPath {
    type Answer = Option<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Option<PathBuf>> {
        let real = importer.host().real_path(&self.0);
        importer.observe(|| (Question::RealPath(self.0.clone()), Answer::of(&real)));
        Some(real)
    }
}

//! The documents that the editor has open, and the paths by which the workspace knows them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;

use crate::features::DiagnosticCache;
use crate::files::lock;
use crate::host::Host;
use crate::machine::Machine;
use crate::workspace::OtherScopes;

pub struct OpenFile {
    /// As the editor spells it.
    pub uri: Url,
    pub path: PathBuf,
    /// `None` once it is closed. Its watcher is woken whenever the diagnostics may have changed.
    pub version: watch::Sender<Option<i32>>,
    pub diagnostic_cache: Mutex<DiagnosticCache>,
    /// What the user has been told about its mixfix.toml.
    pub settings_problem: Mutex<Option<String>>,
    pub regrouped: Mutex<super::regrouped::Memory>,
    pub other_scopes: Mutex<OtherScopes>,
    disowned: AtomicBool,
    edited_fixities: AtomicBool,
}

impl OpenFile {
    /// Asks for fresh diagnostics.
    pub fn touch(&self) {
        self.version.send_modify(|_| {});
    }

    /// Whether its language, when last asked, took it for another's.
    pub fn is_disowned(&self) -> bool {
        self.disowned.load(Ordering::Relaxed)
    }

    /// Whether its fixities, when last compared, differed from the saved ones.
    pub fn has_edited_fixities(&self) -> bool {
        self.edited_fixities.load(Ordering::Relaxed)
    }

    pub fn set_has_edited_fixities(&self, has: bool) {
        self.edited_fixities.store(has, Ordering::Relaxed);
    }

    pub fn set_disowned(&self, disowned: bool) {
        self.disowned.store(disowned, Ordering::Relaxed);
    }
}

#[derive(Default)]
pub struct Documents {
    open: Mutex<Index>,
    spellings: Mutex<Vec<Spelling>>,
}

/// A folder by its path without links, and by the path that the editor has for it.
struct Spelling {
    real: PathBuf,
    editors: PathBuf,
}

#[derive(Default)]
struct Index {
    by_name: FxHashMap<Name, Arc<OpenFile>>,
    by_path: FxHashMap<PathBuf, Arc<OpenFile>>,
}

/// Editors differ in how they escape a URI, so files are compared by their decoded paths.
#[derive(PartialEq, Eq, Hash)]
enum Name {
    File(PathBuf),
    Other(Url),
}

impl Name {
    fn of(uri: &Url) -> Name {
        file_path(uri).map_or_else(|| Name::Other(uri.clone()), Name::File)
    }
}

/// `Url::to_file_path` alone would take `git:/a/b` for a file too.
pub fn file_path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "file" { uri.to_file_path().ok() } else { None }
}

/// A name that no source file has.
fn stand_in_name(uri: &Url) -> String {
    let is_plain_draft = uri.scheme() == "untitled" && !uri.path().is_empty() && !uri.path().contains('.');
    if is_plain_draft { uri.path() } else { uri.as_str() }.replace(['/', '\\', ':'], "-")
}

impl Documents {
    /// A document that is no file finds its imports and settings in `root`. It is read as if its name ended in `suffix`.
    pub fn add(&self, uri: Url, version: i32, root: &Path, suffix: Option<&str>) -> Arc<OpenFile> {
        let mut path = Machine.absolute(&file_path(&uri).unwrap_or_else(|| root.join(stand_in_name(&uri))));
        if let Some(suffix) = suffix {
            // The tilde keeps it from hiding a real file.
            path.as_mut_os_string().push(format!("~{suffix}"));
        }
        let mut open = lock(&self.open);
        // Through a linked folder one file can be open twice, and each buffer has its own text.
        while open.by_path.contains_key(&path) {
            path.as_mut_os_string().push("~");
        }
        let file = Arc::new(OpenFile {
            uri,
            path,
            version: watch::Sender::new(Some(version)),
            diagnostic_cache: Mutex::default(),
            settings_problem: Mutex::default(),
            regrouped: Mutex::default(),
            other_scopes: Mutex::default(),
            disowned: AtomicBool::new(false),
            edited_fixities: AtomicBool::new(false),
        });
        open.by_name.insert(Name::of(&file.uri), file.clone());
        open.by_path.insert(file.path.clone(), file.clone());
        file
    }

    pub fn remove(&self, uri: &Url) -> Option<Arc<OpenFile>> {
        let mut open = lock(&self.open);
        let file = open.by_name.remove(&Name::of(uri))?;
        open.by_path.remove(&file.path)
    }

    pub fn get(&self, uri: &Url) -> Option<Arc<OpenFile>> {
        lock(&self.open).by_name.get(&Name::of(uri)).cloned()
    }

    pub fn at(&self, path: &Path) -> Option<Arc<OpenFile>> {
        lock(&self.open).by_path.get(path).cloned()
    }

    pub fn all(&self) -> Vec<Arc<OpenFile>> {
        lock(&self.open).by_path.values().cloned().collect()
    }

    /// Takes note of the links in the way to a workspace folder.
    pub fn learn_spelling(&self, folder: &Url) {
        let Some(folder) = file_path(folder) else { return };
        let spelling =
            |folder: &Path| Spelling { real: Machine.real_folder(folder), editors: folder.components().collect() };
        lock(&self.spellings).extend(folder.ancestors().map(spelling));
    }

    /// The editor's own URI if the file is open, and else one that goes through the same links as its folders do.
    pub fn uri_of(&self, path: &Path) -> Option<Url> {
        if let Some(file) = self.at(path) {
            return Some(file.uri.clone());
        }
        let spellings = lock(&self.spellings);
        let below = spellings.iter().filter_map(|each| Some((&each.editors, path.strip_prefix(&each.real).ok()?)));
        match below.min_by_key(|(_, rest)| rest.as_os_str().len()) {
            Some((folder, rest)) => Url::from_file_path(folder.iter().chain(rest).collect::<PathBuf>()).ok(),
            None => Url::from_file_path(path).ok(),
        }
    }
}

//! Holds the files of a run from when they are first imported until they have been checked, so that each is read once.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::{Files, Importer, Watching};
use crate::host::Host;
use crate::text::Source;

/// With this much text waiting, further files are read again when their turn comes.
const MOST_BYTES: usize = 12 << 20;

#[derive(Default)]
pub(super) struct Shelf {
    /// Only the files that are still to be checked have a place.
    places: DashMap<PathBuf, Option<Arc<Shelved>>, FxBuildHasher>,
    bytes: AtomicUsize,
}

struct Shelved {
    source: Arc<Source>,
    /// What a language has made of it.
    reading: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl Shelf {
    /// The error is the cause alone, to follow the file's name.
    pub fn read(&self, host: &dyn Host, path: &Path) -> Result<Arc<Source>, String> {
        if let Some(shelved) = self.get(path) {
            return Ok(shelved.source.clone());
        }
        let source = Arc::new(host.read_source(path)?);
        let has_room = self.bytes.load(Ordering::Relaxed) < MOST_BYTES;
        if has_room && let Some(mut place) = self.places.get_mut(path) {
            let shelved = place.get_or_insert_with(|| {
                self.bytes.fetch_add(source.text().len(), Ordering::Relaxed);
                Arc::new(Shelved { source: source.clone(), reading: OnceLock::new() })
            });
            return Ok(shelved.source.clone());
        }
        Ok(source)
    }

    fn get(&self, path: &Path) -> Option<Arc<Shelved>> {
        self.places.get(path)?.clone()
    }

    fn holding(&self, source: &Arc<Source>) -> Option<Arc<Shelved>> {
        self.get(source.path()).filter(|shelved| Arc::ptr_eq(&shelved.source, source))
    }
}

impl Files {
    /// Says which files a run will check. A run that writes must see the disk each time, and keeps none.
    pub fn expect_to_check<'p>(&self, paths: impl Iterator<Item = &'p Path>) {
        if self.watching == Watching::Nothing {
            for path in paths {
                self.shelf.places.insert(path.to_owned(), None);
            }
        }
    }

    /// Lets go of a file's text and tokens. What it declares stays, as the answer to some query.
    pub fn finish_checking(&self, path: &Path) {
        if let Some((_, Some(shelved))) = self.shelf.places.remove(path) {
            self.shelf.bytes.fetch_sub(shelved.source.text().len(), Ordering::Relaxed);
        }
    }
}

impl Importer<'_> {
    /// What `read` makes of a source, made only once while its file waits to be checked. `read` must ask no query.
    pub fn kept_with<T: Any + Send + Sync>(&self, source: &Arc<Source>, read: impl Fn() -> T) -> Arc<T> {
        let shelved = self.files.shelf.holding(source);
        let kept = shelved.and_then(|shelved| shelved.reading.get_or_init(|| Arc::new(read())).clone().downcast().ok());
        kept.unwrap_or_else(|| Arc::new(read()))
    }

    /// Whether the file's importers get this very source. Its own scope can then ask the same queries as they do.
    pub fn is_what_importers_see(&self, source: &Arc<Source>) -> bool {
        let is_this_source = match self.files.overlays.get(source.path()) {
            Some(overlay) => Arc::ptr_eq(&overlay.source, source),
            None => self.files.shelf.holding(source).is_some(),
        };
        // Importers are refused a file with a merge conflict, and asking for it would warn of that.
        is_this_source && self.checked(source.clone()).is_ok()
    }
}

//! The module behind an import: a source, a library, what the settings declare, or nothing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::exports::{Exports, Space};
use super::super::project::{self, Found, Search};
use super::answer::{Answer, Binding, Fields};
use super::imports::Import;
use super::interface::Interface;
use crate::doubt::Doubt;
use crate::files::{Importer, Settings};

pub struct Provider {
    module: Arc<str>,
    pub declared: Option<Arc<dyn Exports>>,
    pub contents: Contents,
}

pub enum Contents {
    Missing,
    UnreadInterface,
    /// A source that cannot be read, or whose re-exports go around in a circle.
    Unsettled,
    Source(Arc<Interface>),
    Library(Arc<dyn Exports>),
}

impl Provider {
    pub fn find(
        importer: &Importer,
        search: &Arc<Search>,
        settings: &Settings,
        own_module: &str,
        import: &Import,
    ) -> Provider {
        let contents = match search.find(importer, own_module, import.package.as_deref(), &import.module) {
            Some(Found::Library(exports)) => Contents::Library(exports),
            Some(Found::Source(path)) => {
                // GHC takes names and fixities from the boot file alone.
                let path = if import.is_boot { boot_file(&path) } else { path };
                Interface::of(importer, path).map_or(Contents::Unsettled, Contents::Source)
            }
            Some(Found::UnreadInterface) => Contents::UnreadInterface,
            None => Contents::Missing,
        };
        Provider { module: Arc::from(&*import.module), declared: project::declared(settings, &import.module), contents }
    }

    pub fn answer(&self, name: &str, space: Space) -> Answer {
        let found = match &self.contents {
            Contents::Missing | Contents::UnreadInterface | Contents::Unsettled => {
                Answer::Unknown(Doubt::UnreadImport { word: name.into(), imports: vec![self.module.clone()] })
            }
            Contents::Source(interface) => interface.answer(name, space),
            Contents::Library(exports) => answer_of(exports, name, space),
        };
        let declared = self.declared.as_ref().and_then(|declared| answer_of(declared, name, space).binding());
        let Some(Binding { fixity, parent, .. }) = declared else { return found };
        let (parent, fields) = found.binding().map_or((parent, Fields::Unknown), |found| (found.parent, found.fields));
        Answer::Known { binding: Binding { fixity, parent, fields }, is_sure: true }
    }
}

fn answer_of(exports: &Arc<dyn Exports>, name: &str, space: Space) -> Answer {
    let Some(export) = exports.find(name, space) else { return Answer::Absent };
    let fixity = match export.fixity {
        Ok(fixity) => fixity,
        Err(doubt) => return Answer::Unknown(doubt),
    };
    let parent = export.parent.map(Arc::from);
    let fields = Fields::AmongChildren(exports.clone());
    Answer::Known { binding: Binding { fixity, parent, fields }, is_sure: export.is_sure }
}

fn boot_file(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push("-boot");
    name.into()
}

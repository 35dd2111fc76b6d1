//! A file that symbolic links give several names. Under each it has the imports beside that name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Workspace};
use crate::syntax::{Language, Scope};
use crate::text::Source;

impl Workspace {
    /// The file that a link leads to, and the project's other links to that file.
    pub fn other_names(&self, path: &Path) -> Vec<PathBuf> {
        let importer = self.files.importer();
        let real = importer.link_target(path).unwrap_or_else(|| path.to_owned());
        let mut folders: Vec<_> = [path, &real].into_iter().filter_map(Path::parent).collect();
        folders.dedup();
        let mut names: Vec<_> = folders.into_iter().flat_map(|folder| importer.links_to(&real, folder)).collect();
        names.push(real);
        names.retain(|name| name != path);
        names.sort();
        names.dedup();
        names
    }

    /// What the text of a document would see under each of its other `names`. `None` if it is not
    /// even lexed alike under all.
    pub fn scopes_under(&self, document: &Document, names: &[PathBuf]) -> Option<Vec<Arc<dyn Scope>>> {
        let in_a_language = names.iter().filter_map(|name| Some((name, self.language_of(name)?)));
        let scope_of = |(name, language): (&PathBuf, Arc<dyn Language>)| {
            let source = Arc::new(Source::new(name, document.source().text()));
            let is_alike =
                language.profile().name == document.language.profile().name && language.disowns(&source).is_none();
            is_alike.then(|| document.scope_as(&*language, &source, &self.files.importer()))?
        };
        in_a_language.map(scope_of).collect()
    }
}

//! A file that symbolic links give several names. Under each it has the imports beside that name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Document, Workspace};
use crate::files::real_file;
use crate::text::Edit;

impl Workspace {
    /// The file that a link leads to, and the project's other links to that file.
    pub fn other_names(&self, path: &Path) -> Vec<PathBuf> {
        let real = real_file(path);
        let mut folders: Vec<_> = [path, &real].into_iter().filter_map(Path::parent).collect();
        folders.dedup();
        let mut names: Vec<_> = folders.into_iter().flat_map(|folder| self.files.links_to(&real, folder)).collect();
        names.push(real);
        names.retain(|name| name != path);
        names.sort();
        names.dedup();
        names
    }

    /// Those of a document's `edits` that hold under its other `names` too. `edits_of` makes the
    /// edits for one name. An item is edited only if all of them make the same of it.
    pub fn agreed_edits(
        &self,
        document: &Document,
        mut edits: Vec<Edit>,
        names: &[PathBuf],
        edits_of: impl Fn(&Analysis) -> Vec<Edit>,
    ) -> Vec<Edit> {
        for name in names {
            let Some(language) = self.language_of(name) else { continue };
            let source = Arc::new(crate::text::Source::new(name, document.text()));
            let other = self.document(language, source);
            let has_same_items = item_starts(&other).eq(item_starts(document));
            if !has_same_items || other.language.disowns(other.source()).is_some() {
                return Vec::new();
            }
            let theirs = by_item(document, edits_of(&self.analyse(&other)));
            let agreed = by_item(document, edits).into_iter().filter(|(item, own)| theirs.get(item) == Some(own));
            edits = agreed.flat_map(|(_, own)| own).collect();
        }
        edits
    }
}

fn item_starts(document: &Document) -> impl Iterator<Item = u32> {
    (0..).map_while(|index| document.item_id_and_span(index)).map(|(_, span)| span.start)
}

/// Items that share an edit's end count as one, since the edit may belong to either.
fn by_item(document: &Document, edits: Vec<Edit>) -> BTreeMap<usize, Vec<Edit>> {
    let (mut groups, mut last) = (BTreeMap::<_, Vec<_>>::new(), 0..0);
    for edit in edits {
        let items = document.items_in(edit.span);
        last = if items.start < last.end { last.start..items.end } else { items };
        groups.entry(last.start).or_default().push(edit);
    }
    groups
}

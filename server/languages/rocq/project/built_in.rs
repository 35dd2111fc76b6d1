//! The declarations of the standard library and of the plugins' libraries, which stand in for those that are not installed.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::STANDARD_ROOTS;
use super::outline::RequiredName;
use crate::languages::rocq::version::{RENAMED, Release, Version};
use crate::tables::{self, TableName};

/// Each table is made from the oldest of these releases, and is the nearest one for the others.
pub const TABLES: [Version; 3] = [
    Version { oldest: Release::new(8, 16), newest: Release::new(8, 19) },
    Version { oldest: Release::new(8, 20), newest: Release::new(9, 1) },
    Version { oldest: Release::new(9, 2), newest: Release::new(9, 3) },
];

#[derive(Clone, Copy)]
pub struct BuiltInFile {
    /// Its full name, such as `Coq.Init.Logic`.
    pub name: &'static str,
    pub text: &'static str,
    pub release: Release,
}

/// By the last part of their names.
static FILES: LazyLock<FxHashMap<&str, Vec<BuiltInFile>>> = LazyLock::new(|| {
    let mut files = FxHashMap::<_, Vec<_>>::default();
    for part in tables::text(TableName::Rocq).split("\n\n") {
        let Some((heading, text)) = part.strip_prefix("(* ").and_then(|rest| rest.split_once(" *)")) else { continue };
        let Some((name, releases)) = heading.split_once(' ') else { continue };
        let of_each = releases.split(' ').filter_map(Release::read).map(|release| BuiltInFile { name, text, release });
        files.entry(name.rsplit('.').next().unwrap_or(name)).or_default().extend(of_each);
    }
    files
});

impl BuiltInFile {
    pub fn root(&self) -> &'static str {
        self.name.split('.').next().unwrap_or_default()
    }

    /// The table has two small libraries that many users of MathComp need, and not MathComp itself.
    pub fn is_add_on(&self) -> bool {
        self.root() == "mathcomp"
    }

    /// The file that a `Require` means in a project, or in another file of the table.
    pub fn find(release: Release, required: &RequiredName, asker: Option<&BuiltInFile>) -> Option<BuiltInFile> {
        let from: Vec<_> = required.from.iter().flat_map(|root| root.split('.')).collect();
        let name: Vec<_> = required.name.split('.').collect();
        let whole = [&from[..], &name[..]].concat();
        let namesakes = FILES.get(name.last()?)?.iter();
        let namesakes = namesakes.filter(|file| file.release == release && asker.is_none_or(|it| it.name != file.name));
        let under = |root: &str, from: &[&str], name: &[&str]| {
            let mut fitting = namesakes.clone().filter(|file| file.root() == root && file.is_called(from, name));
            let exact = fitting.clone().find(|file| file.name.split('.').count() == from.len() + name.len() + 1);
            exact.or_else(|| if fitting.clone().count() == 1 { fitting.next() } else { None }).copied()
        };
        let below_root = |root: &str| match from.split_first() {
            Some((_, from)) => under(root, from, &name),
            None => under(root, &name[1..], &[]),
        };
        if STANDARD_ROOTS.contains(&whole[0]) {
            let has_new_names = TABLES.iter().any(|table| table.oldest == release && table.newest >= RENAMED);
            let others = if has_new_names { &STANDARD_ROOTS[..] } else { &[] };
            return [whole[0]].iter().chain(others).find_map(|root| below_root(root));
        }
        let own_root = asker.map(BuiltInFile::root);
        let by_ending =
            || own_root.into_iter().chain(["Coq", "Corelib", "Stdlib"]).find_map(|root| under(root, &[], &name));
        below_root(whole[0]).or_else(|| if from.is_empty() { by_ending() } else { None })
    }

    /// Whether its name, without the root, starts and ends so. With no ending, the start must be all of it.
    fn is_called(&self, start: &[&str], ending: &[&str]) -> bool {
        let below: Vec<_> = self.name.split('.').skip(1).collect();
        below
            .strip_prefix(start)
            .is_some_and(|rest| if ending.is_empty() { rest.is_empty() } else { rest.ends_with(ending) })
    }
}

impl PartialEq for BuiltInFile {
    fn eq(&self, other: &BuiltInFile) -> bool {
        self.name == other.name && self.release == other.release
    }
}

impl Eq for BuiltInFile {}

impl std::hash::Hash for BuiltInFile {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

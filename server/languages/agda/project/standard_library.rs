//! The declarations of Agda's standard library, which stand in for one that is not installed.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::tables::{self, TableName};

pub const NAME: &str = "standard-library";

/// The first two numbers of a version.
pub type Version = [u64; 2];

/// Those that agda_standard_library.py has read, the newest first.
const VERSIONS: [Version; 3] = [[2, 3], [2, 1], [1, 7]];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StandardModule {
    pub name: &'static str,
    pub version: Version,
}

static TEXT: LazyLock<String> = LazyLock::new(|| {
    let bytes = miniz_oxide::inflate::decompress_to_vec_zlib(tables::bytes(TableName::Agda)).unwrap_or_default();
    String::from_utf8(bytes).expect("a script has written the table as UTF-8")
});

static MODULES: LazyLock<FxHashMap<&str, Vec<(Version, &str)>>> = LazyLock::new(|| {
    let mut modules = FxHashMap::<_, Vec<_>>::default();
    for (heading, text) in TEXT.split("\n\n").filter_map(|part| part.split_once('\n')) {
        let mut words = heading.split(' ').skip(1);
        let own = modules.entry(words.next().unwrap_or_default()).or_default();
        let version_of = |word: &str| VERSIONS.into_iter().find(|[major, minor]| word == format!("{major}.{minor}"));
        own.extend(words.filter_map(version_of).map(|version| (version, text)));
    }
    modules
});

impl StandardModule {
    pub fn find(name: &str, version: Version) -> Option<StandardModule> {
        let (name, texts) = MODULES.get_key_value(name)?;
        texts.iter().any(|(own, _)| *own == version).then_some(StandardModule { name, version })
    }

    pub fn text(self) -> &'static str {
        MODULES[self.name].iter().find(|(own, _)| *own == self.version).map_or("", |(_, text)| text)
    }
}

/// The versions of the table that stand for the one that a project names: itself, or the two beside it.
pub fn versions_for(named: Option<&[u64]>) -> Vec<Version> {
    let Some(named) = named else { return VERSIONS.to_vec() };
    let named = [0, 1].map(|place| named.get(place).copied().unwrap_or(0));
    let older = VERSIONS.into_iter().find(|version| *version <= named);
    let newer = VERSIONS.into_iter().rfind(|version| *version >= named);
    match (newer, older) {
        (Some(newer), Some(older)) if newer == older => vec![newer],
        (Some(newer), Some(older)) => vec![newer, older],
        _ => Vec::new(),
    }
}

/// A version that lacks a module which the file imports cannot be the one in use.
pub fn keep_those_with<'n>(versions: &mut Vec<Version>, imports: impl Iterator<Item = &'n str>) {
    for name in imports {
        let has_it = |version: &Version| StandardModule::find(name, *version).is_some();
        if versions.len() > 1 && versions.iter().any(has_it) {
            versions.retain(has_it);
        }
    }
}

//! The built-in index of well-known modules. scripts/haskell_index.py writes it and describes its lines.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::super::exports::{Export, Exports, Fixity, Space};
use super::versions::Bounds;
use super::{changes, is_operator, library_origin};
use crate::doubt::{Doubt, Known};
use crate::engine::{Assoc, Origin};

static INDEX: LazyLock<Index> = LazyLock::new(|| Index::new(include_str!("index.txt")));

/// The GHC that the index is from, and the names that its interface files store as numbers.
static KEYS: LazyLock<(&str, FxHashMap<u32, &str>)> = LazyLock::new(|| {
    let mut columns = INDEX.keys.split('\t');
    let version = columns.next().unwrap_or_default();
    let keys = columns.filter_map(|column| column.split_once('='));
    (version, keys.filter_map(|(key, pick)| Some((u32::from_str_radix(key, 16).ok()?, pick))).collect())
});

/// `bounds` are those of the build, which decide for the names whose fixity has changed.
pub fn find(package: &str, module: &str, bounds: &Arc<Bounds>) -> Option<Arc<dyn Exports>> {
    INDEX.listings.get(module)?.iter().find(|listing| listing.package == package).map(|it| it.exports(bounds))
}

/// The modules of that name, in whichever package.
pub fn find_anywhere(module: &str, bounds: &Arc<Bounds>) -> impl Iterator<Item = Arc<dyn Exports>> {
    INDEX.listings.get(module).into_iter().flatten().map(|listing| listing.exports(bounds))
}

/// A fixity written as in `r5`. Nothing stands for the default.
pub fn coded_fixity(code: &str, origin: Origin) -> Option<Fixity> {
    let (assoc, level) = match *code.as_bytes() {
        [] => return Some(Fixity::by_default(origin)),
        [b'l', level] => (Assoc::Left, level),
        [b'r', level] => (Assoc::Right, level),
        [b'n', level] => (Assoc::None, level),
        _ => return None,
    };
    Some(Fixity { level: level - b'0', assoc, is_default: false, origin })
}

/// The fixities, as written, of a name in the modules of a package that start alike.
#[cfg(test)]
pub fn codes_of(package: &str, modules: &str, name: &str) -> Vec<&'static str> {
    let listings =
        INDEX.listings.values().flatten().filter(|it| it.package == package && it.module.starts_with(modules));
    let handed_on = listings.flat_map(|listing| listing.picks.split('\t').filter_map(picked).flatten().flatten());
    let homes = INDEX.homes.iter().filter(|home| home.package == package && home.module.starts_with(modules));
    homes
        .flat_map(Home::entries)
        .chain(handed_on)
        .filter(|entry| entry.name == name)
        .map(|entry| entry.fixity)
        .collect()
}

/// The name that a version of GHC, written as in `9002`, stores as this number.
pub fn known_name(version: &str, key: u32) -> Option<&'static Entry> {
    picked(KEYS.1.get(&key).filter(|_| KEYS.0 == version)?)?.first()?.first()
}

#[derive(Default)]
struct Index {
    homes: Vec<Home>,
    listings: FxHashMap<&'static str, SmallVec<[Listing; 1]>>,
    keys: &'static str,
}

/// A module that defines names.
struct Home {
    package: &'static str,
    module: &'static str,
    groups: &'static str,
    entries: OnceLock<Vec<Entry>>,
}

/// A module that can be imported.
struct Listing {
    package: &'static str,
    module: &'static str,
    picks: &'static str,
    names: OnceLock<Names>,
}

pub struct Entry {
    home: &'static Home,
    pub name: &'static str,
    pub space: Space,
    parent: Option<&'static str>,
    /// As in `r5`. Empty for the default.
    fixity: &'static str,
}

type Names = FxHashMap<(&'static str, Space), &'static Entry>;

struct Module {
    listing: &'static Listing,
    names: &'static Names,
    bounds: Arc<Bounds>,
}

impl Index {
    fn new(text: &'static str) -> Index {
        let mut index = Index::default();
        for line in text.lines() {
            let mut columns = line.splitn(4, '\t');
            let [kind, package, module, rest] = std::array::from_fn(|_| columns.next().unwrap_or_default());
            match kind {
                "defines" => index.homes.push(Home { package, module, groups: rest, entries: OnceLock::new() }),
                "exports" => {
                    let listing = Listing { package, module, picks: rest, names: OnceLock::new() };
                    index.listings.entry(module).or_default().push(listing);
                }
                _ => index.keys = line.strip_prefix("keys\t").unwrap_or(index.keys),
            }
        }
        index
    }
}

impl Listing {
    fn exports(&'static self, bounds: &Arc<Bounds>) -> Arc<dyn Exports> {
        let names = self.names.get_or_init(|| {
            let entries = self.picks.split('\t').filter_map(picked).flatten().flatten();
            entries.map(|entry| ((entry.name, entry.space), entry)).collect()
        });
        Arc::new(Module { listing: self, names, bounds: bounds.clone() })
    }
}

impl Home {
    fn entries(&'static self) -> &'static [Entry] {
        self.entries.get_or_init(|| {
            let mut entries = Vec::new();
            for group in self.groups.split('\t') {
                let family = group.strip_prefix('(').and_then(|group| group.split_once(' '));
                let (parent, names) = family.map_or((None, group), |(parent, names)| (Some(parent), names));
                entries.extend(names.split(' ').map(|word| {
                    let (space, word) = word.strip_prefix(';').map_or((Space::Value, word), |word| (Space::Type, word));
                    let (name, fixity) = word.split_once(',').unwrap_or((word, ""));
                    Entry { home: self, name, space, parent, fixity }
                }));
            }
            entries
        })
    }
}

impl Entry {
    pub fn fixity(&self) -> Known<Fixity> {
        let fixity = coded_fixity(self.fixity, library_origin(self.home.package, self.home.module));
        fixity.ok_or_else(|| Doubt::UnreadImport { word: self.name.into(), imports: vec![self.home.module.into()] })
    }
}

impl Module {
    fn export(&self, entry: &Entry) -> Export {
        let places = [(self.listing.package, self.listing.module), (entry.home.package, entry.home.module)];
        let changed = changes::fixity(places, entry.name, &self.bounds);
        let fixity = changed.unwrap_or_else(|| entry.fixity());
        Export { name: entry.name.into(), space: entry.space, parent: entry.parent.map(Box::from), fixity }
    }

    fn filtered(&self, test: impl Fn(&Entry) -> bool) -> Vec<Export> {
        self.names.values().filter(|entry| test(entry)).map(|entry| self.export(entry)).collect()
    }
}

fn picked(pick: &str) -> Option<Vec<&'static [Entry]>> {
    let (line, ranges) = pick.split_once(':').unwrap_or((pick, ""));
    let entries = INDEX.homes.get(line.parse::<usize>().ok()?)?.entries();
    if ranges.is_empty() {
        return Some(vec![entries]);
    }
    let ends = ranges.split(',').map(|range| range.split_once('-').unwrap_or((range, range)));
    ends.map(|(first, last)| entries.get(first.parse::<usize>().ok()?..=last.parse().ok()?)).collect()
}

impl Exports for Module {
    fn find(&self, name: &str, space: Space) -> Option<Export> {
        self.names.get(&(name, space)).map(|entry| self.export(entry))
    }

    fn children(&self, parent: &str) -> Vec<Export> {
        self.filtered(|entry| entry.parent == Some(parent))
    }

    fn operators(&self) -> Vec<Export> {
        self.filtered(|entry| is_operator(entry.name) || entry.fixity.len() == 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixity(module: &str, name: &str, space: Space) -> Option<(Assoc, u8, bool)> {
        let fixity = find_anywhere(module, &Arc::default()).next()?.find(name, space)?.fixity.ok()?;
        Some((fixity.assoc, fixity.level, fixity.is_default))
    }

    #[test]
    fn fixities_follow_re_exports() {
        assert_eq!(fixity("Prelude", "++", Space::Value), Some((Assoc::Right, 5, false)));
        assert_eq!(fixity("Prelude", "seq", Space::Value), Some((Assoc::Right, 0, false)));
        assert_eq!(fixity("Prelude", "max", Space::Value), Some((Assoc::Left, 9, true)));
        assert_eq!(fixity("Control.Lens", "^.", Space::Value), Some((Assoc::Left, 8, false)));
        assert_eq!(fixity("Prelude", "&", Space::Value), None);
    }

    #[test]
    fn types_and_values_are_apart() {
        assert_eq!(fixity("GHC.TypeLits", "+", Space::Type), Some((Assoc::Left, 6, false)));
        assert_eq!(fixity("GHC.TypeLits", "+", Space::Value), None);
    }

    #[test]
    fn children_hold_constructors_and_fields() {
        let children = find("base", "Data.Monoid", &Arc::default()).unwrap().children("Sum");
        let mut names: Vec<_> = children.iter().map(|child| &*child.name).collect();
        names.sort_unstable();
        assert_eq!(names, ["Sum", "getSum"]);
    }

    #[test]
    fn every_pick_names_entries() {
        let picks = INDEX.listings.values().flatten().flat_map(|listing| listing.picks.split_terminator('\t'));
        assert_eq!(picks.filter(|pick| picked(pick).is_none()).collect::<Vec<_>>(), [""; 0]);
    }
}

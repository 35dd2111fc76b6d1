//! The built-in index of well-known modules. haskell_index.py writes it and describes its lines.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::super::exports::{Export, Exports, Fixity, Space};
use super::archive::ARCHIVE;
use super::versions::{Bounds, Range, version};
use super::{changes, is_operator, library_origin};
use crate::doubt::{Doubt, Known};

/// Each package has the number of its part of the archive.
static PACKAGES: LazyLock<Vec<OnceLock<Package>>> =
    LazyLock::new(|| ARCHIVE.parts.iter().map(|_| OnceLock::new()).collect());

/// The packages that every GHC exposes, so that a file in no package gets their modules.
const WITH_GHC: &str = "base array binary bytestring containers deepseq directory exceptions filepath ghc-bignum \
                        ghc-prim haskeline mtl parsec pretty process stm template-haskell text time transformers unix";

/// `bounds` are those of the build, which decide for the names whose fixity has changed.
pub fn find(package: &str, module: &str, bounds: &Arc<Bounds>) -> Option<Arc<dyn Exports>> {
    let listing = Package::numbered(ARCHIVE.number_of(package)?)?.listings.get(module)?;
    Some(Arc::new(Module { listing, bounds: bounds.clone(), is_outdated: is_outdated(package, bounds) }))
}

/// Whether the bounds allow only later major versions than the index has, which are free to change a fixity.
///
/// `base` is left out. Its major version rises with every GHC, and no fixity of it differs between the index's sets.
fn is_outdated(package: &str, bounds: &Bounds) -> bool {
    static NEWEST: LazyLock<FxHashMap<&str, &str>> =
        LazyLock::new(|| include_str!("index_versions.txt").lines().filter_map(|line| line.split_once(' ')).collect());
    if package == "base" {
        return false;
    }
    let Some(mut next_major) = NEWEST.get(package).and_then(|newest| version(newest)) else { return false };
    next_major.resize(2, 0);
    next_major[1] += 1;
    !bounds.allow_some_of(package, &Range::below(next_major))
}

/// The module of that name that comes with GHC, or else those of whichever package.
pub fn find_anywhere(module: &str, bounds: &Arc<Bounds>) -> Vec<Arc<dyn Exports>> {
    static OWNERS: LazyLock<Vec<&str>> = LazyLock::new(|| ARCHIVE.text_of("/modules").lines().collect());
    // Most files of no package import only from base, and need not wait for the list of all modules.
    if let Some(found) = find("base", module, bounds) {
        return vec![found];
    }
    let row = OWNERS.binary_search_by_key(&Some(module), |row| row.split('\t').next()).map_or("", |at| OWNERS[at]);
    let owners = row.split('\t').skip(1);
    let with_ghc = owners.clone().find(|owner| WITH_GHC.split(' ').any(|each| each == *owner));
    let counted = owners.filter(|owner| with_ghc.is_none_or(|only| only == *owner));
    counted.filter_map(|owner| find(owner, module, bounds)).collect()
}

/// The names that interface files store as numbers, whose meaning changes with each GHC.
pub fn names_of_the_compiler() -> Option<Arc<dyn Exports>> {
    find("/compiler", "", &Arc::default())
}

#[derive(Default)]
struct Package {
    homes: Vec<Home>,
    listings: FxHashMap<&'static str, Listing>,
}

/// A module that defines names.
struct Home {
    package: &'static str,
    module: &'static str,
    groups: &'static str,
    entries: OnceLock<Vec<IndexedName>>,
}

/// A module that can be imported.
struct Listing {
    package: &'static str,
    module: &'static str,
    picks: &'static str,
    names: OnceLock<FxHashMap<(&'static str, Space), Listed>>,
}

struct IndexedName {
    home: &'static Home,
    name: &'static str,
    space: Space,
    parent: Option<&'static str>,
    /// It is written as in `r5`, and is empty for the default.
    fixity: &'static str,
}

#[derive(Clone, Copy)]
struct Listed {
    entry: &'static IndexedName,
    is_in_every_version: bool,
}

struct Module {
    listing: &'static Listing,
    bounds: Arc<Bounds>,
    /// The build needs a later version than the index has.
    is_outdated: bool,
}

impl Package {
    fn numbered(number: usize) -> Option<&'static Package> {
        let part = ARCHIVE.parts.get(number)?;
        Some(PACKAGES[number].get_or_init(|| Package::read(part.name, part.text())))
    }

    fn read(package: &'static str, text: &'static str) -> Package {
        let mut read = Package::default();
        for line in text.lines() {
            let mut columns = line.splitn(3, '\t');
            let [kind, module, rest] = std::array::from_fn(|_| columns.next().unwrap_or_default());
            match kind {
                "defines" => read.homes.push(Home { package, module, groups: rest, entries: OnceLock::new() }),
                "exports" => {
                    read.listings.insert(module, Listing { package, module, picks: rest, names: OnceLock::new() });
                }
                _ => {}
            }
        }
        read
    }
}

impl Listing {
    fn names(&self) -> &FxHashMap<(&'static str, Space), Listed> {
        self.names.get_or_init(|| {
            let listed = self.picks.split('\t').flat_map(|pick| {
                let is_in_every_version = !pick.starts_with('?');
                picked(pick).into_iter().flatten().flatten().map(move |entry| Listed { entry, is_in_every_version })
            });
            listed.map(|listed| ((listed.entry.name, listed.entry.space), listed)).collect()
        })
    }
}

impl Home {
    fn entries(&'static self) -> &'static [IndexedName] {
        self.entries.get_or_init(|| {
            let mut entries = Vec::new();
            for group in self.groups.split('\t') {
                let family = group.strip_prefix('(').and_then(|group| group.split_once(' '));
                let (parent, names) = family.map_or((None, group), |(parent, names)| (Some(parent), names));
                entries.extend(names.split(' ').map(|word| {
                    let (space, word) = word.strip_prefix(';').map_or((Space::Value, word), |word| (Space::Type, word));
                    let (name, fixity) = word.split_once(',').unwrap_or((word, ""));
                    IndexedName { home: self, name, space, parent, fixity }
                }));
            }
            entries
        })
    }
}

impl IndexedName {
    fn fixity(&self) -> Known<Fixity> {
        let fixity = Fixity::of_code(self.fixity, library_origin(self.home.package, self.home.module));
        fixity.ok_or_else(|| Doubt::UnreadImport { word: self.name.into(), imports: vec![self.home.module.into()] })
    }
}

impl Module {
    fn export(&self, Listed { entry, is_in_every_version }: Listed) -> Export {
        let places = [(self.listing.package, self.listing.module), (entry.home.package, entry.home.module)];
        let fixity = if self.is_outdated {
            let cause = format!("the build needs a later version of {} than the index has", self.listing.package);
            Err(Doubt::UnreadFixity { word: entry.name.into(), cause: cause.into() })
        } else {
            changes::fixity(places, entry.name, &self.bounds).unwrap_or_else(|| entry.fixity())
        };
        Export {
            name: entry.name.into(),
            space: entry.space,
            parent: entry.parent.map(Box::from),
            fixity,
            is_sure: is_in_every_version,
        }
    }

    fn filtered(&self, test: impl Fn(&IndexedName) -> bool) -> Vec<Export> {
        self.listing.names().values().filter(|listed| test(listed.entry)).map(|&listed| self.export(listed)).collect()
    }
}

fn picked(pick: &str) -> Option<Vec<&'static [IndexedName]>> {
    let (home, ranges) = pick.split_once(':').unwrap_or((pick, ""));
    let (part, line) = home.trim_start_matches('?').split_once('.')?;
    let entries = Package::numbered(part.parse().ok()?)?.homes.get(line.parse::<usize>().ok()?)?.entries();
    if ranges.is_empty() {
        return Some(vec![entries]);
    }
    let ends = ranges.split(',').map(|range| range.split_once('-').unwrap_or((range, range)));
    ends.map(|(first, last)| entries.get(first.parse::<usize>().ok()?..=last.parse().ok()?)).collect()
}

impl Exports for Module {
    fn find(&self, name: &str, space: Space) -> Option<Export> {
        self.listing.names().get(&(name, space)).map(|&listed| self.export(listed))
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
    use crate::engine::Assoc;

    fn fixity(module: &str, name: &str, space: Space) -> Option<(Assoc, u8, bool)> {
        let fixity = find_anywhere(module, &Arc::default()).pop()?.find(name, space)?.fixity.ok()?;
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
    fn a_name_that_only_some_versions_have_is_not_sure() {
        let is_sure = |name| find("base", "Data.List", &Arc::default())?.find(name, Space::Value).map(|it| it.is_sure);
        assert_eq!([is_sure("!!"), is_sure("!?")], [Some(true), Some(false)]);
    }

    #[test]
    fn every_pick_names_entries() {
        let listings = (0..ARCHIVE.parts.len()).filter_map(Package::numbered).flat_map(|it| it.listings.values());
        let picks: Vec<_> = listings.flat_map(|listing| listing.picks.split_terminator('\t')).collect();
        assert!(picks.len() > 10_000);
        assert_eq!(picks.into_iter().filter(|pick| picked(pick).is_none()).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn every_change_is_about_a_name_of_the_index_and_agrees_with_it() {
        for change in changes::CHANGES.iter() {
            let package = Package::numbered(ARCHIVE.number_of(change.package).unwrap()).unwrap();
            let listings = package.listings.values().filter(|it| it.module.starts_with(change.modules));
            let listed = listings.flat_map(|listing| listing.names().values().map(|listed| listed.entry));
            let homes = package.homes.iter().filter(|it| it.module.starts_with(change.modules));
            let entries = listed.chain(homes.flat_map(Home::entries)).filter(|entry| entry.name == change.name);
            let codes: Vec<_> = entries.map(|entry| entry.fixity).collect();
            let is_listed = |code: &&str| [change.before, change.after].iter().any(|it| it.trim_matches('-') == *code);
            assert!(codes.iter().any(is_listed), "{} in {}: {codes:?}", change.name, change.package);
        }
    }
}

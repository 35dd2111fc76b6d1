//! The names whose fixity differs between the versions of their package. The index lists those
//! between its two sets of packages, and changes.txt some more, with closer versions.

use std::sync::LazyLock;

use super::super::exports::Fixity;
use super::archive::ARCHIVE;
use super::library_origin;
use super::versions::{Bounds, Range, Version, version};
use crate::doubt::{Doubt, Known};

pub struct Change {
    /// The old versions are too old for GHC 9.0, so they count only where the bounds allow no other.
    is_past: bool,
    pub package: &'static str,
    /// The start of the names of the modules that define it, or that hand it on from another package.
    pub modules: &'static str,
    pub name: &'static str,
    pub before: &'static str,
    /// The last version that is known to have the old fixity lies below this one.
    old_below: Version,
    new_from: Version,
    pub after: &'static str,
}

pub static CHANGES: LazyLock<Vec<Change>> = LazyLock::new(|| rows().filter_map(Change::parse).flatten().collect());

fn rows() -> impl Iterator<Item = &'static str> {
    include_str!("changes.txt").lines().filter(|line| !line.starts_with('#')).chain(ARCHIVE.text_of("/changes").lines())
}

impl Change {
    fn parse(row: &'static str) -> Option<Vec<Change>> {
        let columns: Vec<_> = row.split_whitespace().collect();
        let (&[age, package, modules, before, versions, after], names) = columns.split_first_chunk()?;
        let (old_below, new_from) = versions.split_once('-').unwrap_or((versions, versions));
        let change = |&name| {
            let old_below = version(old_below)?;
            let new_from = version(new_from)?;
            Some(Change { is_past: age == "past", package, modules, name, before, old_below, new_from, after })
        };
        names.iter().map(change).collect()
    }
}

/// A package and one of its modules.
pub type Place<'p> = (&'p str, &'p str);

/// The fixity of a name within some bounds, if it is one that has changed.
/// `places` are where it is imported from and where it is defined.
pub fn fixity(places: [Place; 2], name: &str, bounds: &Bounds) -> Option<Known<Fixity>> {
    let is_in = |it: &Change, (package, module): Place| it.package == package && module.starts_with(it.modules);
    let mut about_it = CHANGES.iter().filter(|change| change.name == name);
    let (change, (package, module)) =
        about_it.find_map(|it| Some((it, places.into_iter().find(|&at| is_in(it, at))?)))?;
    let may_be_old = bounds.allow_some_of(package, &Range::below(change.new_from.clone()));
    let may_be_new = bounds.allow_some_of(package, &Range::from(change.old_below.clone()));
    let may_be_old = may_be_old && !(change.is_past && may_be_new);
    let code = match (may_be_old, may_be_new) {
        (true, false) => Some(change.before),
        (false, true) => Some(change.after),
        _ => None,
    };
    let fixity = code.and_then(|code| Fixity::of_code(code.trim_start_matches('-'), library_origin(package, module)));
    Some(fixity.ok_or_else(|| Doubt::Disputed { word: name.into(), sources: format!("versions of {package}").into() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_understood() {
        assert_eq!(rows().filter(|row| Change::parse(row).is_none()).collect::<Vec<_>>(), [""; 0]);
    }
}

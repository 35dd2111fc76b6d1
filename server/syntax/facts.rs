//! What an item declares, as far as it takes to tell what an edit of the item can change.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// Stands for a value that is wanted only to see whether it has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(u64);

pub fn fingerprint(value: impl Hash) -> Fingerprint {
    Fingerprint(FxBuildHasher.hash_one(value))
}

impl From<Fingerprint> for u64 {
    fn from(fingerprint: Fingerprint) -> u64 {
        fingerprint.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// Changes whenever what the item declares, or where in the item, does.
    pub fingerprint: Fingerprint,
    pub reach: Reach,
}

/// The items that would be read otherwise if one item were not there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// None. The scope only needs to know where the item stands.
    Nobody,
    /// Those that spell a name, which is no operator by itself.
    Word(WordKey),
    Everybody,
}

impl Facts {
    /// Those of a fixity, an import or the like.
    pub fn for_everybody(declared: impl Hash) -> Facts {
        Facts { fingerprint: fingerprint(declared), reach: Reach::Everybody }
    }

    /// Those of an item that only binds these names, of which none is an operator by itself.
    pub fn binding<'n>(names: impl IntoIterator<Item = &'n str>, declared: impl Hash) -> Facts {
        let wider = |reach, name| match (reach, WordKey::all_in(name).next()) {
            (Reach::Nobody, Some(word)) => Reach::Word(word),
            (Reach::Word(one), Some(other)) if one == other => reach,
            _ => Reach::Everybody,
        };
        Facts { fingerprint: fingerprint(declared), reach: names.into_iter().fold(Reach::Nobody, wider) }
    }
}

/// Stands for a run of letters and digits, so that a name is found under any qualifier or quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordKey(u32);

impl WordKey {
    pub fn all_in(token: &str) -> impl Iterator<Item = WordKey> {
        let runs = token.split(|c: char| !c.is_alphanumeric()).filter(|run| !run.is_empty());
        runs.map(|run| WordKey(FxBuildHasher.hash_one(run) as u32))
    }
}

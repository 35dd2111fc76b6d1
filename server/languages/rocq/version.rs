//! The releases of Rocq at which its reading of a text changed.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release {
    pub major: u8,
    pub minor: u8,
}

/// A keyword no longer ends between two letters.
pub const WHOLE_WORDS: Release = Release { major: 8, minor: 17 };
/// `fun`, `forall` and the notations of level 200 may start wherever an application may.
pub const TIGHT_BINDERS: Release = Release { major: 8, minor: 19 };
/// A notation takes the levels that it leaves out from one with the same start.
pub const INHERITED_LEVELS: Release = Release { major: 8, minor: 20 };
pub const RENAMED: Release = Release { major: 9, minor: 0 };

/// `None` if no installed Rocq was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Version(pub Option<Release>);

impl Version {
    /// `None` if that is not known.
    pub fn has(self, change: Release) -> Option<bool> {
        self.0.map(|release| release >= change)
    }
}

/// The one that `scripts/rocq_builtin.py` has read.
pub const OF_BUILT_IN_TABLE: Version = Version(Some(Release { major: 8, minor: 16 }));

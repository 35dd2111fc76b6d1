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
/// A level that exists before its first notation goes on grouping to the right in the parser.
pub const FIXED_EMPTY_LEVELS: Release = Release { major: 9, minor: 1 };
/// Words in a row count as one when two notations are searched for a shared start.
pub const WHOLE_STARTS: Release = Release { major: 9, minor: 2 };
/// The name of a custom entry belongs to its module.
pub const QUALIFIED_ENTRIES: Release = Release { major: 9, minor: 2 };
/// The warning `level-tolerance` exists.
pub const TOLERANCE_WARNING: Release = Release { major: 9, minor: 2 };
/// Terms have `if … is`, `of`, `& T` and `{| r with … |}`.
pub const IF_IS: Release = Release { major: 9, minor: 3 };
/// Level 200 takes infix notations, and a prefix one there is read like one at level 10.
pub const PLAIN_LEVEL_200: Release = Release { major: 9, minor: 3 };

/// `None` if no installed Rocq was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Version(pub Option<Release>);

impl Version {
    /// `None` if that is not known.
    pub fn has(self, change: Release) -> Option<bool> {
        self.0.map(|release| release >= change)
    }

    /// It has the change, or nobody knows.
    pub fn may_have(self, change: Release) -> bool {
        self.has(change) != Some(false)
    }

    /// The releases under which a declaration of a notation is read. If the version is not known,
    /// there is one for each way of reading it, the newest first.
    pub fn candidates(self) -> Vec<Release> {
        match self.0 {
            Some(release) => vec![release],
            None => vec![PLAIN_LEVEL_200, WHOLE_STARTS, INHERITED_LEVELS, TIGHT_BINDERS],
        }
    }
}

/// The one that `project/rocq_builtin.py` has read.
pub const OF_BUILT_IN_TABLE: Version = Version(Some(Release { major: 8, minor: 16 }));

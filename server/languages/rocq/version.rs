//! The releases of Rocq at which its reading of a text changed.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release {
    pub major: u8,
    pub minor: u8,
}

impl Release {
    pub const fn new(major: u8, minor: u8) -> Release {
        Release { major, minor }
    }

    /// Reads `9.2`, `8.20.1` or `9.0~`.
    pub fn read(text: &str) -> Option<Release> {
        let (major, rest) = text.split_once('.')?;
        let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        Some(Release::new(major.parse().ok()?, minor.parse().ok()?))
    }

    pub fn previous(self) -> Release {
        if self == RENAMED { Release::new(8, 20) } else { Release::new(self.major, self.minor.saturating_sub(1)) }
    }
}

/// A keyword no longer ends between two letters.
pub const WHOLE_WORDS: Release = Release::new(8, 17);
/// `fun`, `forall` and the notations of level 200 may start wherever an application may.
pub const TIGHT_BINDERS: Release = Release::new(8, 19);
/// A notation takes the levels that it leaves out from one with the same start.
pub const INHERITED_LEVELS: Release = Release::new(8, 20);
pub const RENAMED: Release = Release::new(9, 0);
/// A level that exists before its first notation goes on grouping to the right in the parser.
pub const FIXED_EMPTY_LEVELS: Release = Release::new(9, 1);
/// Words in a row count as one when two notations are searched for a shared start.
pub const WHOLE_STARTS: Release = Release::new(9, 2);
/// The name of a custom entry belongs to its module.
pub const QUALIFIED_ENTRIES: Release = Release::new(9, 2);
/// The warning `level-tolerance` exists.
pub const TOLERANCE_WARNING: Release = Release::new(9, 2);
/// Terms have `if … is`, `of`, `& T` and `{| r with … |}`.
pub const IF_IS: Release = Release::new(9, 3);
/// Level 200 takes infix notations, and a prefix one there is read like one at level 10.
pub const PLAIN_LEVEL_200: Release = Release::new(9, 3);

/// The releases that may be in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Version {
    pub oldest: Release,
    pub newest: Release,
}

impl Version {
    pub const ANY: Version = Version { oldest: Release::new(8, 16), newest: Release::new(9, 3) };

    pub fn exactly(release: Release) -> Version {
        Version { oldest: release, newest: release }
    }

    /// Either of the two may be in use.
    pub fn or(self, other: Version) -> Version {
        Version { oldest: self.oldest.min(other.oldest), newest: self.newest.max(other.newest) }
    }

    /// `None` if that is not known.
    pub fn has(self, change: Release) -> Option<bool> {
        let of_oldest = self.oldest >= change;
        (of_oldest == (self.newest >= change)).then_some(of_oldest)
    }

    /// It has the change, or nobody knows.
    pub fn may_have(self, change: Release) -> bool {
        self.newest >= change
    }

    /// One release for each way in which a declaration of a notation may be read, the newest first.
    pub fn candidates(self) -> Vec<Release> {
        let changes = [PLAIN_LEVEL_200, WHOLE_STARTS, INHERITED_LEVELS].into_iter();
        changes.filter(|&change| self.has(change).is_none()).chain([self.oldest]).collect()
    }
}

impl Default for Version {
    fn default() -> Version {
        Version::ANY
    }
}

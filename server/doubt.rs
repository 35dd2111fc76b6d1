//! What stands in place of an answer where something was not read or not understood.
//!
//! A doubt ends in no edit and no error. It carries its reason, so that the user can be told.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// What a reader returns: all that there is to know, or why it is unsure. "Nothing there" is `Ok`.
pub type Known<T> = Result<T, Doubt>;

/// Words, names and phrases are plain text; only `Display` puts code in backticks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    /// The word may get a fixity from one of these imports, each named as the source names it.
    UnreadImport { word: Box<str>, imports: Vec<Arc<str>> },
    /// The word could be an operator, and nothing in sight binds it.
    Unresolved { word: Box<str> },
    /// `sources` completes "differs between", as in "versions of deepseq".
    Disputed { word: Box<str>, sources: Cow<'static, str> },
    /// The word's own definition was found, but not its fixity. `cause` says why, as a clause.
    UnreadFixity { word: Box<str>, cause: Box<str> },
    /// A file that decides the syntax was not read in full.
    UnreadProject { file: PathBuf, cause: Cow<'static, str> },
    /// A plugin of the compiler, which may have changed the syntax, though few do.
    UnknownPlugin(Box<str>),
    /// The file has conflict markers, so it stands for either side of a merge.
    MergeConflict,
    /// Why a stretch of a described language was not read as an expression, as a clause.
    NoRun(Box<str>),
    /// Completes "mixfix does not understand", as in "arrow notation".
    NotUnderstood(Cow<'static, str>),
}

impl Doubt {
    pub const fn not_understood(what: &'static str) -> Doubt {
        Doubt::NotUnderstood(Cow::Borrowed(what))
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Doubt::UnreadImport { word, imports } => {
                write!(out, "the fixity of `{word}` is unknown: it may come from ")?;
                match imports.as_slice() {
                    [] => write!(out, "an import that was not read"),
                    [only] => write!(out, "`{only}`, which was not read"),
                    [one, other] => write!(out, "`{one}` or `{other}`, which were not read"),
                    [one, other, rest @ ..] => {
                        write!(out, "`{one}`, `{other}` or {} more, which were not read", rest.len())
                    }
                }
            }
            Doubt::Unresolved { word } => write!(out, "the fixity of `{word}` is unknown: nothing in sight defines it"),
            Doubt::Disputed { word, sources } => {
                write!(out, "the fixity of `{word}` is unknown: it differs between {sources}")
            }
            Doubt::UnreadFixity { word, cause } => write!(out, "the fixity of `{word}` is unknown: {cause}"),
            Doubt::UnreadProject { file, cause } => write!(out, "{} was not read in full: {cause}", file.display()),
            Doubt::UnknownPlugin(name) => write!(out, "mixfix does not know the plugin `{name}`"),
            Doubt::MergeConflict => write!(out, "the file is in the middle of a merge: it has conflict markers"),
            Doubt::NoRun(cause) => write!(out, "{cause}"),
            Doubt::NotUnderstood(what) => write!(out, "mixfix does not understand {what}"),
        }
    }
}

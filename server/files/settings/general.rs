//! The keys of mixfix.toml that belong to no language. Their comments are the texts of the schema.

use std::num::NonZeroU32;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::exclude::Exclude;
use super::section::Lists;
use crate::codes::Code;
use crate::files::checked_text;

/// Settings for the files in and below this folder. Paths are relative to it, and may start with ~/.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "mixfix.toml")]
pub struct General {
    /// Which parentheses the formatter keeps.
    pub style: Style,
    /// Where implied parentheses are drawn. The default depends on the language.
    #[schemars(with = "Hints")]
    pub hints: Option<Hints>,
    /// Where lines of the native language are broken.
    #[schemars(extend("errorMessage" = "a positive whole number"))]
    pub line_width: LineWidth,
    /// Keeps the pairs between any two different operators ("all"), or between two different operators of one inner list.
    #[schemars(extend("errorMessage" = "\"all\" or a list of lists of operators"))]
    pub keep_between: KeepBetween,
    /// Files and folders to leave alone, as patterns like those of .gitignore.
    #[schemars(extend("errorMessage" = "a list of globs below this folder, as in .gitignore"))]
    pub exclude: Vec<ExcludePattern>,
    /// The codes of the diagnostics that are not to be reported, such as "level-tolerance".
    #[schemars(extend("errorMessage" = "a list of codes, such as \"level-tolerance\""))]
    pub silence: Vec<CodeName>,
    pub meetings: Meetings,
}

checked_text!(CodeName, Code::is_name, "^[a-z-]+$");
checked_text!(ExcludePattern, Exclude::is_pattern, r"\S");

#[derive(Deserialize, Serialize, JsonSchema)]
pub struct LineWidth(pub NonZeroU32);

impl Default for LineWidth {
    fn default() -> Self {
        LineWidth(const { NonZeroU32::new(100).unwrap() })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum KeepBetween {
    Any(All),
    Groups(Vec<Vec<String>>),
}

impl Default for KeepBetween {
    fn default() -> Self {
        KeepBetween::Groups(Vec::new())
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum All {
    All,
}

/// How this project writes one operator's application as an operand of another. Each table lists, under an outer operator, the inner ones.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Meetings {
    /// The default style deletes a spare pair here, and no hint is drawn.
    pub bare: Lists,
    /// The default style keeps a pair here, and a hint is drawn where there is none.
    pub keep: Lists,
    /// Every style keeps a pair here, and adds one where there is none.
    pub always: Lists,
}

/// How a project writes a meeting of two operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    Bare,
    /// A pair that is there stays.
    Keep,
    /// A pair is added if there is none.
    Always,
}

impl Habit {
    /// The table that lists, for each outer operator, the inner ones that are written so.
    pub const fn key(self) -> &'static str {
        match self {
            Habit::Bare => "meetings.bare",
            Habit::Keep => "meetings.keep",
            Habit::Always => "meetings.always",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    #[default]
    Idiomatic,
    Minimal,
    Explicit,
}

impl Style {
    pub const NAMES: [&str; 3] = ["idiomatic", "minimal", "explicit"];

    pub fn from_name(name: &str) -> Option<Style> {
        let index = Style::NAMES.iter().position(|each| *each == name)?;
        Some([Style::Idiomatic, Style::Minimal, Style::Explicit][index])
    }

    pub fn name(self) -> &'static str {
        Style::NAMES[self as usize]
    }
}

/// Which implied pairs an editor draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Hints {
    /// Where readers could get the grouping wrong.
    Unfamiliar,
    /// Where two different operators meet.
    Mixed,
    /// Round every operand that has an operator.
    All,
    /// Nowhere.
    None,
}

impl Hints {
    pub const NAMES: [&str; 4] = ["unfamiliar", "mixed", "all", "none"];

    pub fn from_name(name: &str) -> Option<Hints> {
        let index = Hints::NAMES.iter().position(|each| *each == name)?;
        Some([Hints::Unfamiliar, Hints::Mixed, Hints::All, Hints::None][index])
    }

    pub fn name(self) -> &'static str {
        Hints::NAMES[self as usize]
    }
}

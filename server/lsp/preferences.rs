//! The keys of the editor's settings, and what they mean.

use serde_json::Value;

use crate::files::{Hints, Style};

pub const SECTION: &str = "mixfix";

/// What the editor's settings say for one document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Preferences {
    pub is_enabled: bool,
    /// `None` leaves the choice to mixfix.toml.
    pub style: Option<Style>,
    pub hints: Option<Hints>,
    pub hover: HoverPlaces,
    /// Whether definitions, references and highlights are given where the language has a server of its own.
    pub navigates_in_hosts: bool,
    pub diagnostics: DiagnosticKinds,
    /// Whether formatting a whole document leaves the lines alone that the user has not changed.
    pub formats_only_changes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HoverPlaces {
    Everywhere,
    /// Only on operators and parentheses, but in `.mixfix` files, which have no other server.
    Operators,
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DiagnosticKinds {
    All,
    /// All but the fading of spare pairs.
    Problems,
    None,
}

const HOVER: [(&str, HoverPlaces); 3] =
    [("everywhere", HoverPlaces::Everywhere), ("operators", HoverPlaces::Operators), ("none", HoverPlaces::None)];
const DEFINITION: [(&str, bool); 2] = [("everywhere", true), ("own-languages", false)];
const FORMAT_LINES: [(&str, bool); 2] = [("all", false), ("changed", true)];
const DIAGNOSTICS: [(&str, DiagnosticKinds); 3] =
    [("all", DiagnosticKinds::All), ("problems", DiagnosticKinds::Problems), ("none", DiagnosticKinds::None)];

impl Preferences {
    /// A wrong value counts as none, and adds a message to the list.
    pub fn read<'v>(value_of: impl Fn(&str) -> Option<&'v Value>) -> (Preferences, Vec<String>) {
        let mut reader = Reader { value_of: &value_of, problems: Vec::new() };
        let preferences = Preferences {
            is_enabled: reader.value("enable", Value::as_bool, || "true or false".to_owned()).unwrap_or(true),
            style: reader.named("style", &Style::NAMES, Style::from_name),
            hints: reader.named("inlayHints", &Hints::NAMES, Hints::from_name),
            hover: reader.choice("hover", HOVER).unwrap_or(HoverPlaces::Everywhere),
            navigates_in_hosts: reader.choice("definition", DEFINITION).unwrap_or(true),
            diagnostics: reader.choice("diagnostics", DIAGNOSTICS).unwrap_or(DiagnosticKinds::All),
            formats_only_changes: reader.choice("formatLines", FORMAT_LINES).unwrap_or(false),
        };
        (preferences, reader.problems)
    }
}

struct Reader<'r, 'v> {
    value_of: &'r dyn Fn(&str) -> Option<&'v Value>,
    problems: Vec<String>,
}

impl Reader<'_, '_> {
    fn value<T>(&mut self, key: &str, read: impl Fn(&Value) -> Option<T>, expected: impl Fn() -> String) -> Option<T> {
        let written = (self.value_of)(key).filter(|value| !value.is_null())?;
        let value = read(written);
        if value.is_none() {
            self.problems.push(format!("the setting `{SECTION}.{key}` must be {}, not {written}", expected()));
        }
        value
    }

    fn named<T>(&mut self, key: &str, names: &[&str], from_name: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.value(key, |value| from_name(value.as_str()?), || format!("null or one of \"{}\"", names.join("\", \"")))
    }

    fn choice<T: Copy, const N: usize>(&mut self, key: &str, choices: [(&str, T); N]) -> Option<T> {
        let from_name = |written: &str| choices.iter().find(|(name, _)| *name == written).map(|(_, value)| *value);
        self.named(key, &choices.map(|(name, _)| name), from_name)
    }
}

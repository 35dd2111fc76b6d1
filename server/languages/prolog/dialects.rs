//! The operators that each Prolog system has built in, and where systems differ.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::operators::{NameOperators, Position, Type, operator, priority};
use crate::engine::{Operator, Origin};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    #[default]
    Swi,
    Iso,
    Gnu,
    Scryer,
    Trealla,
    Sicstus,
}

/// A priority, a type and some names.
type Row = (u16, &'static str, &'static str);

/// Those of the standard, which every system has.
const ISO: &[Row] = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1100, "xfy", ";"),
    (1050, "xfy", "->"),
    (1000, "xfy", ","),
    (900, "fy", r"\+"),
    (700, "xfx", r"= \= == \== =.. =:= =\= < > =< >= @< @> @=< @>= is"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // << >> div mod rem"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", r"- + \"),
];

const SWI: &[Row] = &[
    (1200, "xfx", "=>"),
    (1150, "fx", DECLARATION_WORDS),
    (1105, "xfy", "|"),
    (1050, "xfy", "*->"),
    (800, "xfx", ":="),
    (700, "xfx", r"=@= \=@= :< >:< as"),
    (400, "yfx", "rdiv xor"),
    (100, "yfx", "."),
    (1, "fx", "$"),
];

const GNU: &[Row] = &[
    (1105, "xfy", "|"),
    (1050, "xfy", "*->"),
    (750, "xfy", r"#<=> #\<=>"),
    (740, "xfy", r"#==> #\==>"),
    (730, "xfy", "##"),
    (730, "yfx", r"#\/ #\\/"),
    (720, "yfx", r"#/\ #\/\"),
    (710, "fy", r"#\"),
    (700, "xfx", r"#= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=#"),
];

const SCRYER: &[Row] = &[(700, "fx", "non_counted_backtracking"), (400, "yfx", "rdiv")];

const TREALLA: &[Row] = &[
    (1200, "xfx", "?-"),
    (1150, "fx", "discontiguous dynamic ensure_loaded meta_predicate multifile public"),
    (1105, "xfy", "|"),
    (1050, "xfy", "*->"),
    (700, "xfx", "as"),
    (500, "fx", "?"),
    (400, "yfx", "rdiv"),
    (100, "fy", "++ -- @ :"),
];

const SICSTUS: &[Row] = &[
    (1150, "fx", "block discontiguous dynamic initialization meta_predicate mode multifile public volatile"),
    (1100, "xfy", "do"),
    (900, "fy", "nospy spy"),
    (550, "xfy", ":"),
    (500, "yfx", r"\"),
];

/// A dialect, with the operators that every file starts with.
pub struct System {
    pub dialect: Dialect,
    /// The settings name the dialect, so no file is taken to be for another.
    pub is_configured: bool,
    pub entries: FxHashMap<Box<str>, NameOperators>,
}

pub static SWI_PROLOG: LazyLock<System> = LazyLock::new(System::default);

impl Default for System {
    fn default() -> System {
        System::of(Dialect::Swi)
    }
}

impl System {
    pub fn of(dialect: Dialect) -> System {
        let own = match dialect {
            Dialect::Swi => SWI,
            Dialect::Iso => &[],
            Dialect::Gnu => GNU,
            Dialect::Scryer => SCRYER,
            Dialect::Trealla => TREALLA,
            Dialect::Sicstus => SICSTUS,
        };
        let mut system = System { dialect, is_configured: false, entries: FxHashMap::default() };
        let rows =
            ISO.iter().chain(own).filter_map(|&(priority, kind, names)| Some((priority, Type::named(kind)?, names)));
        for (priority, kind, names) in rows {
            for name in names.split(' ') {
                let operator = operator(priority, kind, name, Origin::BuiltIn("built in".into()));
                system.set(name, kind.position(), Some(Arc::new(operator)));
            }
        }
        system
    }

    pub fn set(&mut self, name: &str, position: Position, operator: Option<Arc<Operator>>) {
        self.entries.entry(name.into()).or_default().operators[position as usize] = operator;
    }

    pub fn entry(&self, name: &str) -> Option<&NameOperators> {
        self.entries.get(name)
    }
}

/// For each system, the operators that it has built in and SWI-Prolog has not, or has only as infix ones.
const BUILT_IN: [(&str, &str); 7] = [
    ("GNU Prolog", "?"),
    ("Scryer Prolog", "non_counted_backtracking"),
    ("Trealla Prolog", "++ -- @ : ?- ensure_loaded"),
    ("SICStus Prolog", "block do mode nospy spy"),
    ("XSB", "export import tnot"),
    ("XPCE", ":-> :<- ::"),
    ("s(CASP)", "not # #<> .. .=. .<>. .<. .>. .=<. .>=. abducible compute pred show"),
];

/// Prefix operators in SWI-Prolog, and plain atoms in ISO Prolog.
const DECLARATION_WORDS: &str = "dynamic discontiguous initialization meta_predicate module_transparent multifile \
                                 public table thread_initialization thread_local volatile";

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// A system in which the name is an operator without being declared.
pub fn system_with(name: &str, uses_modules: bool) -> Option<&'static str> {
    static SYSTEMS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        BUILT_IN.iter().flat_map(|&(system, words)| words.split(' ').map(move |word| (word, system))).collect()
    });
    // GNU Prolog has no modules, so a file that has them must import its constraints.
    let is_constraint = || !uses_modules && name.starts_with('#') && GNU.iter().any(|row| lists(row.2, name));
    SYSTEMS.get(name).copied().or_else(|| is_constraint().then_some("GNU Prolog"))
}

pub fn is_operator_somewhere(name: &str) -> bool {
    system_with(name, false).is_some()
}

pub fn is_declaration_word(name: &str) -> bool {
    lists(DECLARATION_WORDS, name)
}

/// `xor` has the priority of `*` in some systems, and that of `+` in others.
pub fn may_group_otherwise(outer: &Operator, inner: &Operator) -> bool {
    let is_xor = |operator: &Operator| &*operator.name == "_xor_" && priority(operator) == 400;
    let is_near = |operator: &Operator| (400..=500).contains(&priority(operator));
    is_xor(outer) != is_xor(inner) && is_near(outer) && is_near(inner)
}

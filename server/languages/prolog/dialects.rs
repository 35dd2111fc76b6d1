//! Where other Prolog systems, and languages that borrow Prolog's files, have other operators.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::operators::priority;
use crate::engine::Operator;

/// Built into GNU Prolog, which has no modules. A file that has modules must import them.
const GNU_CONSTRAINTS: &str =
    r"#= #\= #< #=< #> #>= #=# #\=# #<# #=<# #># #>=# #<=> #\<=> #==> #\==> ## #\/ #\\/ #/\ #\/\ #\";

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
    let is_constraint = || !uses_modules && name.starts_with('#') && lists(GNU_CONSTRAINTS, name);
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

//! The built-in goals that bear on what a file declares or loads.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::languages::prolog::characters::is_word;

/// The predicates that the compiler calls for each clause or goal that it reads.
pub const HOOKS: [&str; 2] = ["term_expansion", "goal_expansion"];

/// The goals that can change how text is cut into tokens.
pub const READER_SETTINGS: [&str; 2] = ["set_prolog_flag", "char_conversion"];

/// The goals that change the operators, and that can be called from anywhere.
pub const GOALS: [&str; 11] = [
    "op",
    "push_op",
    "use_module",
    "reexport",
    "ensure_loaded",
    "consult",
    "reconsult",
    "load_files",
    "qcompile",
    "expects_dialect",
    "$set_source_module",
];

/// The goals that say something about the predicates in their arguments, and call none of them.
pub const PREDICATE_DECLARATIONS: [&str; 10] = [
    "autoload",
    "discontiguous",
    "dynamic",
    "meta_predicate",
    "module_transparent",
    "multifile",
    "predicate_options",
    "public",
    "thread_local",
    "volatile",
];

/// The places, counted from 0, of the arguments that a control construct or a built-in predicate runs.
pub fn goal_arguments(name: &str) -> &'static [usize] {
    match name {
        ":-" | "," | ";" | "|" | "->" | "*->" | "=>" | "forall" | "call_cleanup" => &[0, 1],
        r"\+" | "not" | "call" | "once" | "ignore" | "time" | "notrace" | "initialization" => &[0],
        "catch" | "catch_with_backtrace" => &[0, 2],
        "setup_call_cleanup" => &[0, 1, 2],
        "findall" | "bagof" | "setof" | "aggregate_all" | "with_mutex" | "with_output_to" | ":" => &[1],
        _ => &[],
    }
}

/// Whether one of `GOALS` stands in the text with arguments, or as an argument. The text need not be Prolog.
pub fn names_a_goal(text: &str) -> bool {
    static FINDERS: LazyLock<[Finder; GOALS.len()]> = LazyLock::new(|| GOALS.map(Finder::new));
    let is_whole_name = |start: usize, end: usize| {
        let after = text[end..].strip_prefix('\'').unwrap_or(&text[end..]);
        !text[..start].ends_with(is_word) && after.trim_start().starts_with(['(', ',', ')', ']'])
    };
    FINDERS.iter().any(|finder| {
        finder.find_iter(text.as_bytes()).any(|start| is_whole_name(start, start + finder.needle().len()))
    })
}

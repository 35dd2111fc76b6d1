//! Reads a list of warnings, as the option `-w` and `Set Warnings` give it.

/// The warning's own name, and those of the groups that hold it.
const NAMES_OF_TOLERANCE: [&str; 5] = ["level-tolerance", "parsing", "deprecated", "deprecated-since-9.2", "all"];

/// Whether a list such as `-all,+level-tolerance` turns `level-tolerance` on. `None` if it says nothing of it.
pub fn turns_tolerance_on(list: &str) -> Option<bool> {
    list.split([' ', ',']).rev().find_map(|flag| match flag {
        "none" => Some(false),
        "default" => Some(true),
        _ if NAMES_OF_TOLERANCE.contains(&flag.trim_start_matches(['+', '-'])) => Some(!flag.starts_with('-')),
        _ => None,
    })
}

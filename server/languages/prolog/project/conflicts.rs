//! A file in the middle of a merge, as the other files of its workspace see it.

use crate::syntax::conflict_marker;
use crate::text::Source;

/// The file with the sides of each conflict as the branches of an if/1 directive. `None` if it has no conflict.
///
/// What it loads, and what it declares before that, still bears on other files. Where the sides differ, that is unknown.
pub fn as_branches(source: &Source) -> Option<Source> {
    conflict_marker(source.text())?;
    let directive_for = |line: &str| match line.trim_start_matches('\u{feff}').get(..7)? {
        "<<<<<<<" => Some(":- if(merge).\n"),
        "|||||||" => Some(":- elif(merge).\n"),
        "=======" => Some(":- else.\n"),
        ">>>>>>>" => Some(":- endif.\n"),
        _ => None,
    };
    let lines = source.text().split_inclusive('\n').map(|line| directive_for(line).unwrap_or(line));
    Some(Source::new(source.path(), lines.collect::<String>()))
}

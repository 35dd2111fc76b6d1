//! Finds the lines that a merge leaves in a file when two sides disagree.
//!
//! Such a file stands for either side, or for a mix that is not written yet. So nothing in it is certain.

use crate::text::{BYTE_ORDER_MARK, Span, line_end};

/// How many signs a marker has, unless the repository asks for more.
const USUAL_SIZE: usize = 7;

/// The first marker's line.
///
/// One marker of the usual size is enough, since the conflict may be half resolved. A longer row of signs is more
/// likely a decoration in a comment, so it counts only with both of its partners.
pub fn conflict_marker(text: &str) -> Option<Span> {
    let openings = markers(text, "<<<<<<<");
    let closings = markers(text, ">>>>>>>");
    let has_partners = |opening: &Marker| {
        let follows = |other: &Marker| other.size == opening.size && other.line.start > opening.line.start;
        closings.iter().any(follows) && markers(text, "=======").iter().any(follows)
    };
    let opening = openings.iter().find(|marker| marker.size == USUAL_SIZE || has_partners(marker));
    opening.or_else(|| closings.iter().find(|marker| marker.size == USUAL_SIZE)).map(|marker| marker.line)
}

/// The last lines of conflicts, if those are all that is left of them. Only one side is then there.
pub fn lone_closing_markers(text: &str) -> Option<Vec<Span>> {
    let has_divider = markers(text, "=======").iter().any(|marker| marker.size == USUAL_SIZE);
    if has_divider || !markers(text, "<<<<<<<").is_empty() {
        return None;
    }
    Some(markers(text, ">>>>>>>").iter().map(|marker| marker.line).collect())
}

/// Whether a marker may come or go when these lines do.
pub fn may_hold_marker(lines: &str) -> bool {
    ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|signs| lines.contains(signs))
}

struct Marker {
    line: Span,
    size: usize,
}

fn markers(text: &str, signs: &str) -> Vec<Marker> {
    let marker_at = |start: usize| {
        let before = &text[..start];
        if !(before.is_empty() || before.ends_with(['\n', '\r']) || before == BYTE_ORDER_MARK) {
            return None;
        }
        let line = Span::new(start, line_end(text, start));
        let label = text[line].trim_start_matches(&signs[..1]);
        let is_marker = label.is_empty() || label.starts_with([' ', '\t']);
        is_marker.then_some(Marker { line, size: line.len() - label.len() })
    };
    memchr::memmem::find_iter(text.as_bytes(), signs).filter_map(marker_at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marker_in(text: &str) -> Option<&str> {
        conflict_marker(text).map(|line| &text[line])
    }

    #[test]
    fn a_whole_or_a_half_resolved_conflict_is_found() {
        assert_eq!(marker_in("a\r\n<<<<<<< HEAD\r\nb\r\n=======\r\nc\r\n>>>>>>> other\r\n"), Some("<<<<<<< HEAD"));
        assert_eq!(marker_in("\u{feff}<<<<<<<\nb"), Some("<<<<<<<"));
        assert_eq!(marker_in("b\n>>>>>>> other"), Some(">>>>>>> other"));
        assert_eq!(marker_in("<<<<<<<<< ours\n=========\n>>>>>>>>> theirs\n"), Some("<<<<<<<<< ours"));
    }

    #[test]
    fn a_decoration_or_an_operator_is_no_marker() {
        for text in ["Title\n=======\n", "/*\n<<<<<<<<<<<<\n>>>>>>>>>>>>\n*/", "a <<<<<<< b", "<<<<<<<a", ">>>>>> a"] {
            assert_eq!(marker_in(text), None, "{text}");
        }
    }
}

//! Writes and deletes parentheses in a text, with a blank wherever tokens would join.

use crate::syntax::Item;
use crate::text::{Edit, Span};
use crate::workspace::Analysis;

/// The insertions that put each span in parentheses.
pub fn wrapping(analysis: &Analysis, item: Item, spans: &[Span]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    splice(analysis, item, spans.iter().copied().flat_map(brackets).collect(), |edit| edits.push(edit));
    edits
}

pub fn brackets(span: Span) -> [(Span, &'static str); 2] {
    [(Span::empty_at(span.start), "("), (Span::empty_at(span.end), ")")]
}

/// Each parenthesis of a pair with the blanks just inside it. Next to a comment, line breaks stay.
pub fn halves(text: &str, pair: Span, content: Span) -> [Span; 2] {
    let after_open = pair.start as usize + 1;
    let before_close = pair.end as usize - 1;
    let leading = &text[after_open..content.start as usize];
    let trailing = &text[content.end as usize..before_close];
    let kept_leading = if leading.trim().is_empty() { "" } else { leading.trim_start_matches([' ', '\t']) };
    let kept_trailing = match trailing.trim_end_matches([' ', '\t']) {
        _ if trailing.trim().is_empty() => "",
        rest if rest.ends_with(['\n', '\r']) => trailing,
        rest => rest,
    };
    [
        Span::new(pair.start as usize, content.start as usize - kept_leading.len()),
        Span::new(content.end as usize + kept_trailing.len(), pair.end as usize),
    ]
}

/// Makes the cuts, with a space wherever tokens would join. `record` sees each edit.
pub fn splice(analysis: &Analysis, item: Item, mut cuts: Vec<(Span, &str)>, mut record: impl FnMut(Edit)) -> String {
    // At one offset, a pair closes before the next opens.
    cuts.sort_by_key(|&(span, new)| (span, new == "("));
    let text = item.text;
    let mut done = 0;
    let mut result = String::with_capacity(text.len() + cuts.len());
    for group in cuts.chunk_by(|a, b| a.0.end == b.0.start) {
        let span = group[0].0.to(group[group.len() - 1].0);
        let new: String = group.iter().map(|(_, new)| *new).collect();
        result.push_str(&text[done..span.start as usize]);
        let start = result.len();
        done = span.end as usize;
        // Looking a few bytes ahead is enough to know the next token's kind.
        let next = &text[done..text.ceil_char_boundary(done + 64)];
        if !new.is_empty() && would_join(analysis, item, &result, &format!("{new}{next}")) {
            result.push(' ');
        }
        result.push_str(&new);
        let was_opening = new.is_empty() && text[span].trim_end().ends_with('(');
        let needs_blank = would_join(analysis, item, &result, next)
            || was_opening && analysis.scope.needs_room(&result, next, item.state);
        if needs_blank {
            result.push(' ');
        }
        record(Edit { span, text: result[start..].to_owned() });
    }
    result + &text[done..]
}

/// Whether two texts that touch would be read as other tokens than they are apart.
fn would_join(analysis: &Analysis, item: Item, before: &str, after: &str) -> bool {
    let is_visible = |c: char| !c.is_whitespace();
    before.ends_with(is_visible) && after.starts_with(is_visible) && analysis.scope.joins(before, after, item.state)
}

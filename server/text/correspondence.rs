//! Which stretches of a new text are unchanged from an old one.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::blocks::paired_blocks;
use super::diff::{cut, diff, extent, word_end};
use super::{Deadline, Edit, Span, next_line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub old: Span,
    pub new: Span,
}

impl Stretch {
    /// Where a span inside `old` is in the new text.
    pub fn carry(self, span: Span) -> Span {
        span.relative_to(self.old.start).shifted(self.new.start)
    }
}

/// In the order of the new text.
#[derive(Debug, Default)]
pub struct Correspondence(Vec<Stretch>);

impl Correspondence {
    pub fn of_edits(old_length: usize, edits: &[Edit]) -> Correspondence {
        let mut found = Correspondence::default();
        let mut old = 0;
        let mut new = 0;
        let end = Edit { span: Span::empty_at(old_length as u32), text: String::new() };
        for edit in edits.iter().chain([&end]) {
            let length = edit.span.start - old;
            found.push(Span { start: old, end: edit.span.start }, new);
            (old, new) = (edit.span.end, new + length + edit.text.len() as u32);
        }
        found
    }

    /// By blocks and by lines, which may also have moved, and then by words.
    pub fn between(old: &str, new: &str, deadline: Deadline) -> Correspondence {
        if old == new {
            return Correspondence::of_edits(old.len(), &[]);
        }
        let mut hunks = Vec::new();
        let mut gone = FxHashMap::<&str, VecDeque<Span>>::default();
        for (before, after) in paired_blocks(old, new, deadline) {
            let old_lines = cut(old, before, next_line);
            let new_lines = cut(new, after, next_line);
            for (is_equal, old_range, new_range) in diff((old, &old_lines), (new, &new_lines), deadline) {
                let lines = &old_lines[old_range];
                if !is_equal {
                    for &line in lines {
                        gone.entry(&old[line]).or_default().push_back(line);
                    }
                }
                hunks.push((is_equal, extent(lines), new_lines[new_range].to_vec()));
            }
        }
        let mut found = Correspondence::default();
        for (is_equal, before, after) in hunks {
            if is_equal {
                found.push(before, extent(&after).start);
                continue;
            }
            let sources: Vec<_> =
                after.iter().map(|&line| (line, gone.get_mut(&new[line]).and_then(VecDeque::pop_front))).collect();
            for lines in sources.chunk_by(|a, b| a.1.is_none() && b.1.is_none()) {
                let span = lines[0].0.to(lines[lines.len() - 1].0);
                match lines[0].1 {
                    Some(moved) => found.push(moved, span.start),
                    None if !deadline.has_passed() => found.push_words((old, before), (new, span), deadline),
                    None => {}
                }
            }
        }
        found
    }

    /// The parts of the stretches that lie in a span of the new text.
    pub fn within(&self, span: Span) -> impl Iterator<Item = Stretch> {
        let first = self.0.partition_point(|stretch| stretch.new.end <= span.start);
        self.0[first..].iter().take_while(move |stretch| stretch.new.start < span.end).map(move |stretch| {
            let new = Span { start: stretch.new.start.max(span.start), end: stretch.new.end.min(span.end) };
            Stretch { old: new.relative_to(stretch.new.start).shifted(stretch.old.start), new }
        })
    }

    /// Blanks take no part in the diff, or a long indent would outweigh the words beside it.
    fn push_words(&mut self, (old, before): (&str, Span), (new, after): (&str, Span), deadline: Deadline) {
        let [old_words, new_words] = [(old, before), (new, after)].map(|(text, span)| {
            cut(text, span, word_end).into_iter().filter(|&word| !text[word].trim().is_empty()).collect::<Vec<_>>()
        });
        let hunks = diff((old, &old_words), (new, &new_words), deadline).into_iter().filter(|hunk| hunk.0);
        let same = hunks.flat_map(|(_, olds, news)| olds.zip(news)).map(|(i, j)| (old_words[i], new_words[j]));
        let mut old_done = before.start;
        let mut new_done = after.start;
        for (old_word, new_word) in same.chain([(Span::empty_at(before.end), Span::empty_at(after.end))]) {
            let old_gap = old[Span { start: old_done, end: old_word.start }].as_bytes();
            let new_gap = new[Span { start: new_done, end: new_word.start }].as_bytes();
            let is_same_blank = |(a, b): &(&u8, &u8)| a == b && a.is_ascii_whitespace();
            let head = old_gap.iter().zip(new_gap).take_while(is_same_blank).count();
            let ends = old_gap[head..].iter().rev().zip(new_gap[head..].iter().rev());
            let tail = ends.take_while(is_same_blank).count() as u32;
            self.push(Span::new(0, head).shifted(old_done), new_done);
            self.push(Span { start: old_word.start - tail, end: old_word.end }, new_word.start - tail);
            (old_done, new_done) = (old_word.end, new_word.end);
        }
    }

    fn push(&mut self, old: Span, new_start: u32) {
        let new = old.relative_to(old.start).shifted(new_start);
        match self.0.last_mut() {
            _ if old.is_empty() => {}
            Some(last) if last.old.end == old.start && last.new.end == new.start => {
                (last.old.end, last.new.end) = (old.end, new.end)
            }
            _ => self.0.push(Stretch { old, new }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unchanged<'t>(old: &str, new: &'t str) -> Vec<&'t str> {
        let found = Correspondence::between(old, new, Deadline::NEVER);
        found
            .within(Span::EVERYTHING)
            .inspect(|each| assert_eq!(&old[each.old], &new[each.new]))
            .map(|each| &new[each.new])
            .collect()
    }

    #[test]
    fn a_changed_word_splits_its_line() {
        assert_eq!(unchanged("a\nf = g (x + y)\nb\n", "a\nf = h (x + y)\nb\n"), ["a\nf = ", " (x + y)\nb\n"]);
    }

    #[test]
    fn a_line_may_be_both_moved_and_changed() {
        assert_eq!(unchanged("f = x + y\na\nb\n", "a\nb\ng = x + y\n"), ["a\nb\n", " = x + y\n"]);
    }

    #[test]
    fn moved_lines_are_unchanged() {
        assert_eq!(unchanged("a\nb\nc\nd\ne\n", "c\nd\ne\na\nb\n"), ["c\nd\ne\n", "a\nb\n"]);
    }
}

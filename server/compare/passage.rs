//! Code that has the same tokens in two versions, whatever the blanks and comments between them.

use std::rc::Rc;

use crate::text::{Span, Stretch};

/// A passage is one stretch or more, in the order of the text.
#[derive(Clone, Debug)]
pub struct Passage(Rc<[Stretch]>);

impl Passage {
    /// Joins the stretches, which are in the order of the old text, where no token of either text lies between them.
    pub fn all(stretches: &[Stretch], old_tokens: &[Span], new_tokens: &[Span]) -> Vec<Passage> {
        let is_blank = |tokens: &[Span], from: u32, to: u32| {
            from <= to
                && tokens.get(tokens.partition_point(|token| token.end <= from)).is_none_or(|next| next.start >= to)
        };
        let are_joined = |a: &Stretch, b: &Stretch| {
            is_blank(old_tokens, a.old.end, b.old.start) && is_blank(new_tokens, a.new.end, b.new.start)
        };
        stretches.chunk_by(are_joined).map(|joined| Passage(joined.into())).collect()
    }

    /// Where it is in the old text.
    pub fn old(&self) -> Span {
        self.0[0].old.to(self.0[self.0.len() - 1].old)
    }

    /// Whether a span of it has the same blanks too.
    pub fn is_verbatim(&self, span: Span) -> bool {
        self.at(span.start).old.covers(span)
    }

    /// Where a span of it is in the new text.
    pub fn carry(&self, span: Span) -> Span {
        let last = self.at(span.end.saturating_sub(1).max(span.start));
        let start = self.at(span.start).carry(span).start;
        Span { start, end: last.carry(span).end.max(start) }
    }

    fn at(&self, offset: u32) -> Stretch {
        self.0[self.0.partition_point(|stretch| stretch.old.start <= offset).saturating_sub(1)]
    }
}

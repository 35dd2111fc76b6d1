//! Spacing that contradicts the tree, as in `a+b * c`.

use super::fixes::proved_fix;
use super::off_regions::OffRegions;
use super::proof::{Meant, Proof};
use super::splice::wrapping;
use crate::codes::Code;
use crate::describe::{Declaration, Diagnostic, Fix};
use crate::engine::{Assoc, Binary, NodeId, Operator, Reason, Role, Side, Tree};
use crate::syntax::Profile;
use crate::text::{Edit, Span};
use crate::workspace::{Analysis, Piece};

/// This makes one pass over the nodes, and allocates only for what it finds.
pub fn misleading_spacing(proof: &Proof, off_regions: &OffRegions) -> Vec<Diagnostic> {
    let &Proof { analysis, piece, tree, .. } = proof;
    if !tree.is_sound() {
        return Vec::new();
    }
    let mut diagnostics = Vec::new();
    let is_free = |infix: &Infix| !off_regions.touch(tree.span(infix.id).shifted(piece.start));
    for tight in tree.bottom_up().filter_map(|id| Infix::at(tree, id)).filter(|infix| infix.is_tight(tree)) {
        let mut candidates = Contradiction::at(tree, &piece.text, tight, analysis.document.language.profile());
        let Some(found) = candidates.find(|found| found.may_be_a_slip(&piece.text) && is_free(&tight)) else {
            continue;
        };
        let mut diagnostic = found.explain(analysis, piece);
        // Alone, the fix that changes the meaning would stand where the safe one is expected.
        if let Some(respaced) = found.respaced(proof, is_free) {
            diagnostic.fixes.push(respaced);
            diagnostic.fixes.extend(found.regrouped(proof));
        }
        diagnostics.push(diagnostic);
    }
    diagnostics
}

/// Whether deleting a pair would leave spacing that contradicts the tree, as in `a+(b * c)`, warned of or not.
pub fn prevents_misreading(tree: &Tree, text: &str, pair: NodeId, language: &Profile) -> bool {
    let Some(mut tight) = tree.parent(pair).and_then(|id| Infix::at(tree, id)).filter(|infix| infix.is_tight(tree))
    else {
        return false;
    };
    tight.operands = tight.operands.map(|operand| if operand == pair { tree.core(pair) } else { operand });
    Contradiction::at(tree, text, tight, language)
        .next()
        .is_some_and(|found| tight.operand(found.side) == tree.core(pair))
}

/// On one level the grouping seldom matters, as in `a + b-c` and `x:xs ++ ys`. After these it does: `a - b-c`.
const ORDER_SENSITIVE: [&str; 5] = ["-", "−", "/", "//", "÷"];

/// These compare, assign, separate or put an element on a list. Whatever the blanks, nobody takes `i=n - 1` for
/// `(i=n) - 1`, or `a ^ b::rest` for `a ^ (b::rest)`.
const DIVIDERS: [&str; 14] = ["=", "==", "!=", "<>", "<", ">", "<=", ">=", ":=", ";", "|", "->", "::", ":"];

/// An application of a declared operator of one word between two operands, whose grouping is certain.
#[derive(Clone, Copy)]
struct Infix<'a> {
    id: NodeId,
    operator: &'a Operator,
    word: Span,
    operands: [NodeId; 2],
}

impl<'a> Infix<'a> {
    fn at(tree: &Tree<'a>, id: NodeId) -> Option<Self> {
        let operator = tree.operator(id).filter(|operator| operator.role == Role::Declared)?;
        let Binary { left, word, right, .. } = tree.binary(id)?;
        (!tree.is_in_doubt(id)).then_some(Infix { id, operator, word, operands: [left, right] })
    }

    fn operand(&self, side: Side) -> NodeId {
        self.operands[side as usize]
    }

    fn gaps(&self, tree: &Tree) -> [Span; 2] {
        let [left, right] = self.operands.map(|id| tree.span(id));
        [Span { start: left.end, end: self.word.start }, Span { start: self.word.end, end: right.start }]
    }

    fn is_tight(&self, tree: &Tree) -> bool {
        self.gaps(tree).iter().all(|gap| gap.is_empty())
    }

    /// A line break or a comment is there for reasons of its own, so only blanks count.
    fn is_spaced(&self, tree: &Tree, text: &str) -> bool {
        let is_blank = |gap: &str| !gap.is_empty() && gap.bytes().all(|byte| matches!(byte, b' ' | b'\t'));
        self.gaps(tree).iter().all(|gap| text.get(gap.range()).is_some_and(is_blank))
    }

    /// The nearest operator with blanks on the facing edge of an operand. A node is on at most one
    /// such edge for each side, so walking them all is linear.
    fn nearest_spaced(&self, tree: &Tree<'a>, text: &str, side: Side) -> Option<Infix<'a>> {
        let root = Infix::at(tree, self.operand(side));
        let edge = std::iter::successors(root, |inner| Infix::at(tree, inner.operand(side.opposite())));
        edge.filter(|inner| inner.is_spaced(tree, text)).last()
    }
}

/// An operator without blanks that loses an operand to one with blanks.
struct Contradiction<'a> {
    tight: Infix<'a>,
    spaced: Infix<'a>,
    /// The side of `tight` that `spaced` is on.
    side: Side,
}

impl<'a> Contradiction<'a> {
    fn at(tree: &Tree<'a>, text: &str, tight: Infix<'a>, language: &Profile) -> impl Iterator<Item = Self> {
        [Side::Left, Side::Right].into_iter().filter_map(move |side| {
            let spaced = tight.nearest_spaced(tree, text, side)?;
            Some(Contradiction { tight, spaced, side }).filter(|found| found.could_mislead(tree, language))
        })
    }

    fn in_text_order(&self) -> [Infix<'a>; 2] {
        if self.side == Side::Left { [self.spaced, self.tight] } else { [self.tight, self.spaced] }
    }

    fn could_mislead(&self, tree: &Tree, language: &Profile) -> bool {
        let [first, second] = self.in_text_order();
        let verdict = tree.table.meet(first.operator, second.operator);
        let is_sensitive =
            |word: &str| ORDER_SENSITIVE.contains(&word) || language.order_sensitive_words.contains(&word);
        let order_matters = || first.operator.words().any(|word| is_sensitive(word.trim_matches('`')));
        verdict.settles_for(self.side) && (verdict.reason != Reason::Associativity || order_matters())
    }

    /// Whether the author may have meant what the spacing suggests.
    fn may_be_a_slip(&self, text: &str) -> bool {
        let [tight, spaced] = [self.tight, self.spaced].map(|infix| &text[infix.word]);
        let edges = [self.tight.operator.left, self.tight.operator.right];
        let is_relation = edges.iter().all(|edge| edge.strength().is_some_and(|own| own.assoc == Assoc::None));
        // A word needs its blanks, so `n mod 10+1` suggests nothing. A sum before one is a common slip: `lo+hi div 2`.
        let is_sum_first = self.side == Side::Right && matches!(tight, "+" | "-");
        let is_telling = is_sum_first || !spaced.starts_with(char::is_alphabetic);
        is_telling && !is_relation && !DIVIDERS.contains(&tight)
    }

    fn explain(&self, analysis: &Analysis, piece: &Piece) -> Diagnostic {
        let [tight, spaced] = [self.tight, self.spaced].map(|infix| piece.text[infix.word].trim_matches('`'));
        let message = if tight == spaced {
            format!("one `{tight}` is written tighter than the other, but the other groups first")
        } else {
            format!("`{tight}` is written tighter than `{spaced}`, but `{spaced}` groups first")
        };
        let [first, second] = self.in_text_order();
        let declared =
            |infix: Infix| (infix.word.shifted(piece.start), Declaration::of(analysis, piece.start, infix.operator));
        Diagnostic {
            operators: vec![declared(first), declared(second)],
            ..Diagnostic::plain(Code::MisleadingSpacing, first.word.to(second.word).shifted(piece.start), message)
        }
    }

    /// This fix adds blanks and keeps the meaning. A pair would too, but it is spare, and formatting would bring the warning back.
    fn respaced(&self, proof: &Proof<'a>, is_free: impl Fn(&Infix) -> bool) -> Option<Fix> {
        let tree = proof.tree;
        // In `a==b+c * d`, blanks around `+` alone would move the warning to `==`.
        let tight_parent = |inner: &Infix| {
            Infix::at(tree, tree.parent(inner.id)?).filter(|outer| outer.is_tight(tree) && is_free(outer))
        };
        let widened: Vec<_> = std::iter::successors(Some(self.tight), tight_parent).collect();
        let gaps = widened.iter().flat_map(|infix| infix.gaps(tree));
        let mut edits: Vec<_> = gaps.map(|span| Edit { span, text: " ".into() }).collect();
        edits.sort_by_key(|edit| edit.span);
        proved_fix(proof, tree.span(widened.last()?.id), edits, Meant::Same)
    }

    /// Makes one operand of what the eye takes for one: all up to the nearest operator with blanks on each side.
    fn regrouped(&self, proof: &Proof<'a>) -> Option<Fix> {
        let &Proof { analysis, piece, tree, .. } = proof;
        let end = |side: Side| {
            let nearest = self.tight.nearest_spaced(tree, &piece.text, side);
            tree.span(nearest.map_or(self.tight.operand(side), |inner| inner.operand(side.opposite())))
        };
        let edits = wrapping(analysis, piece.item(), &[end(Side::Left).to(end(Side::Right))]);
        proved_fix(proof, tree.span(self.tight.id), edits, Meant::Regrouped)
    }
}

//! Edits that give an expression another meaning on request. Each writes only the parentheses that the new tree needs.
//!
//! The new expression is first written with a pair around every part. Then the formatter's proof deletes the spare ones.

use rustc_hash::FxHashSet;

use super::off_regions::OffRegions;
use super::proof::{Patience, Proof};
use super::rewrite::Rewriter;
use crate::describe::focus_at;
use crate::engine::{Binary, Kind, NodeId, Role, Side, Tree, cores};
use crate::files::Style;
use crate::text::{Edit, Span, abbreviate, spans_lines};
use crate::workspace::{Analysis, Piece};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reshaping {
    Group(Side),
    Swap,
    /// `abs -1` becomes `abs (-1)`.
    NegativeArgument,
}

pub struct Reshaped {
    pub how: Reshaping,
    /// The new expression, on one line.
    pub result: String,
    pub edit: Edit,
}

/// What can be done with the infix operator under the cursor.
pub fn reshapings(analysis: &Analysis, offset: u32) -> Vec<Reshaped> {
    let Some(piece) = analysis.document.piece_at(offset) else { return Vec::new() };
    if analysis.misread().is_some() {
        return Vec::new();
    }
    analysis.with_tree(piece.item(), |tree| {
        let local = offset.saturating_sub(piece.start);
        let is_under_cursor = |&id: &NodeId| tree.words(id).iter().any(|word| word.touches(Span::empty_at(local)));
        let focus = focus_at(tree, &piece.text, local).filter(is_under_cursor);
        if !tree.is_sound() {
            return Vec::new();
        }
        let Some(focus) = focus.and_then(|id| infix_at(tree, id)) else { return Vec::new() };
        let shaper = Shaper { analysis, piece: &piece, tree };
        let drafts = [
            shaper.negative_argument(focus),
            shaper.regrouped(focus, Side::Left),
            shaper.regrouped(focus, Side::Right),
            shaper.swapped(focus),
        ];
        drafts.into_iter().flatten().filter_map(|draft| shaper.finish(&draft)).collect()
    })
}

/// For the `-` of `abs -1`: the call before it, and what the author may have meant to negate.
pub fn would_be_negative_argument(tree: &Tree, text: &str, id: NodeId) -> Option<[Span; 2]> {
    let Binary { word, left, right, .. } = infix_at(tree, id)?;
    let end = |from: NodeId, side| {
        let inwards =
            |&id: &NodeId| if tree.has_role(id, Role::Application) { None } else { tree.outer_operand(id, side) };
        std::iter::successors(Some(from), inwards).last().unwrap_or(from)
    };
    let call = tree.span(end(left, Side::Right));
    let number = tree.span(end(right, Side::Left));
    let is_spaced_so = &text[word] == "-" && call.end < word.start && word.end == number.start;
    let may_be_a_function = !text[call].starts_with(|first: char| first.is_ascii_digit());
    (is_spaced_so && may_be_a_function).then_some([call, number])
}

/// A use of a declared infix operator, if it and its operands are certain.
fn infix_at(tree: &Tree, id: NodeId) -> Option<Binary> {
    let infix = tree.binary(id)?;
    let is_plain = tree.operator(id).is_some_and(|operator| operator.is_infix() && operator.is_declared());
    let is_certain =
        [id, tree.core(infix.left), tree.core(infix.right)].into_iter().all(|each| !tree.is_in_doubt(each));
    (is_plain && is_certain).then_some(infix)
}

/// A new text for one node and the pairs around it.
struct Draft {
    how: Reshaping,
    replaced: NodeId,
    text: String,
}

struct Shaper<'s> {
    analysis: &'s Analysis<'s>,
    piece: &'s Piece<'s>,
    tree: &'s Tree<'s>,
}

impl Shaper<'_> {
    /// An operand that stays whole wherever it is put.
    fn operand(&self, id: NodeId) -> String {
        let text = &self.piece.text[self.tree.span(id)];
        if self.tree.operator(id).is_some() { format!("({text})") } else { text.to_owned() }
    }

    /// The operator with its blanks. `None` if a comment stands beside it.
    fn joint(&self, infix: Binary) -> Option<&str> {
        let text =
            &self.piece.text[Span { start: self.tree.span(infix.left).end, end: self.tree.span(infix.right).start }];
        (text.trim() == &self.piece.text[infix.word]).then_some(text)
    }

    fn swapped(&self, focus: Binary) -> Option<Draft> {
        let text = [&self.operand(focus.right), self.joint(focus)?, &self.operand(focus.left)].concat();
        self.tree.has_role(focus.id, Role::Declared).then_some(Draft { how: Reshaping::Swap, replaced: focus.id, text })
    }

    /// Of two operators in a row, the one on `side` gets the operand between them.
    fn regrouped(&self, focus: Binary, side: Side) -> Option<Draft> {
        let tree = self.tree;
        let inner_of = |outer: Binary| infix_at(tree, tree.core(tree.outer_operand(outer.id, side.opposite())?));
        let (outer, inner) = match inner_of(focus) {
            Some(inner) => (focus, inner),
            None => {
                let (holder, own_side) = tree.operand_of(focus.id)?;
                if own_side == side {
                    return None;
                }
                (infix_at(tree, holder)?, focus)
            }
        };
        let operand = tree.outer_operand(outer.id, side.opposite())?;
        let around_inner = self.piece.text[tree.span(operand)].replacen(&self.piece.text[tree.span(inner.id)], "", 1);
        let has_comment = around_inner.contains(|c| !matches!(c, '(' | ')' | ' '));
        let is_mixed = tree.has_role(outer.id, Role::Punctuation) != tree.has_role(inner.id, Role::Punctuation);
        if has_comment || is_mixed {
            return None;
        }
        let (first, second) = if side == Side::Left { (outer, inner) } else { (inner, outer) };
        let middle = if side == Side::Left { inner.left } else { inner.right };
        let [a, b, c] = [first.left, middle, second.right].map(|id| self.operand(id));
        let [x, y] = [self.joint(first)?, self.joint(second)?];
        let text = if side == Side::Left { format!("({a}{x}{b}){y}{c}") } else { format!("{a}{x}({b}{y}{c})") };
        Some(Draft { how: Reshaping::Group(side), replaced: outer.id, text })
    }

    fn negative_argument(&self, focus: Binary) -> Option<Draft> {
        let sign = self.analysis.document.language.profile().negative_sign?;
        let text = &*self.piece.text;
        let [_, number] = would_be_negative_argument(self.tree, text, focus.id)?;
        let whole = self.tree.span(focus.id);
        let before = &text[Span { end: focus.word.start, ..whole }];
        let after = &text[Span { start: number.end, ..whole }];
        let text = format!("{before}({sign}{}){after}", &text[number]);
        Some(Draft { how: Reshaping::NegativeArgument, replaced: focus.id, text })
    }

    /// `None` if the item would not read as it is meant to. An expression of several lines may rest on its layout.
    fn finish(&self, draft: &Draft) -> Option<Reshaped> {
        let Shaper { analysis, piece, tree } = *self;
        let span = tree.span(draft.replaced);

        if spans_lines(&piece.text[span]) {
            return None;
        }
        let before = &piece.text[..span.start as usize];
        let after = &piece.text[span.end as usize..];
        let gap =
            if analysis.scope.joins(before, "(", piece.item().state) && !before.ends_with(' ') { " " } else { "" };
        let full = format!("{before}{gap}({}){after}", draft.text);
        let new_span = Span::new(before.len() + gap.len(), full.len() - after.len());
        let drafted = piece.with_text(&full);
        let text = analysis.with_tree(drafted.item(), |new| {
            let pair = new.bottom_up().find(|&id| new.is_pair(id) && new.span(id) == new_span)?;
            let keeps_the_rest = rest_of(new, &full, new.core(pair)) == rest_of(tree, &piece.text, draft.replaced);
            if !new.is_sound() || !keeps_the_rest || new.is_in_doubt(new.core(pair)) {
                return None;
            }
            let proof = Proof::about(analysis, &drafted, new, Patience::WhileTyping);
            let off_regions = OffRegions::default();
            let rewriter = Rewriter::new(&proof, &off_regions, Span::EVERYTHING).touching_only(outer_pairs(new, pair));
            Some(rewriter.restyled(Style::Minimal).unwrap_or_else(|| full.clone()))
        })?;
        let document = analysis.document;
        let declares_the_same =
            document.language.declared(piece.item().with_text(&text)) == document.language.declared(piece.item());
        let new = text.strip_prefix(before)?.strip_suffix(after)?;
        (declares_the_same && document.keeps_items(piece, &text) && new != &piece.text[span]).then(|| Reshaped {
            how: draft.how,
            result: abbreviate(new, 70),
            edit: Edit { span: span.shifted(piece.start), text: new.to_owned() },
        })
    }
}

/// A pair, and those around the operands of the two operators at its top. Deeper ones are the author's business.
fn outer_pairs(tree: &Tree, pair: NodeId) -> FxHashSet<NodeId> {
    let operands = |id: NodeId| tree.children(tree.core(id)).to_vec();
    let near = operands(pair).into_iter().flat_map(|operand| operands(operand).into_iter().chain([operand]));
    near.chain([pair]).filter(|&id| tree.is_pair(id)).collect()
}

/// The nodes outside one, each as its number of children and, if it has none, its text.
fn rest_of<'t>(tree: &Tree, text: &'t str, left_out: NodeId) -> Vec<(usize, &'t str)> {
    let inside: FxHashSet<_> = cores(tree, left_out).collect();
    let outside = tree.root.into_iter().flat_map(|root| cores(tree, root)).filter(|id| !inside.contains(id));
    let outline = |id| {
        let own_text = if matches!(tree.kind(id), Kind::Leaf) { &text[tree.span(id)] } else { "" };
        (tree.children(id).len(), own_text)
    };
    outside.map(outline).collect()
}

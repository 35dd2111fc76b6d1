//! The one proof behind every edit. After it, an item has the same tokens and comments but for
//! parentheses, the same ends, the same declarations, and the tree that was meant.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::engine::{Flag, Kind, NodeId, Shape, Tree, cores};
use crate::limits;
use crate::syntax::{Fingerprint, Item};
use crate::text::{Span, StableOffsets, is_line_break};
use crate::workspace::{Analysis, Piece};

/// The tree that an edit is meant to give.
#[derive(Clone, Copy)]
pub enum Meant<'m> {
    /// The one that the item has, under each of the analysis's scopes.
    Same,
    /// Operators may group otherwise, as when the user picks a reading. The constructs around them
    /// stay, and no error is added.
    Regrouped,
    /// These nodes, at offsets of the text before the edit.
    Shapes(&'m [Shape]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The edited text reads otherwise. The span is the first place where it does, if one can be named.
    Differs(Option<Span>),
    /// So many edits of the item have been tried that this one was not.
    TooCostly,
}

/// How long the user will wait for an item's proofs.
#[derive(Clone, Copy)]
pub enum Patience {
    WhileTyping,
    OnRequest,
}

pub struct Proof<'p> {
    pub analysis: &'p Analysis<'p>,
    pub piece: &'p Piece<'p>,
    pub tree: &'p Tree<'p>,
    /// The bytes that may still be parsed.
    budget: Cell<usize>,
    before: OnceCell<Before>,
}

/// What every proof needs of the text before the edit.
struct Before {
    tokens: Vec<Span>,
    declared: Fingerprint,
}

impl<'p> Proof<'p> {
    pub fn about(analysis: &'p Analysis, piece: &'p Piece, tree: &'p Tree, patience: Patience) -> Self {
        let budget = match patience {
            Patience::WhileTyping => limits::proof_bytes_while_typing(piece.text.len()),
            Patience::OnRequest => limits::proof_bytes_on_request(piece.text.len()),
        };
        Proof { analysis, piece, tree, budget: Cell::new(budget), before: OnceCell::new() }
    }

    /// Whether a proof was refused for its cost.
    pub fn has_given_up(&self) -> bool {
        self.budget.get() == 0
    }

    pub fn holds(&self, edited: &str, meant: Meant) -> bool {
        self.check(edited, meant).is_ok()
    }

    /// Whether `edited` may take the place of the item's text.
    pub fn check(&self, edited: &str, meant: Meant) -> Result<(), Refusal> {
        require(self.analysis.misread().is_none())?;
        self.budget.set(self.budget.get().saturating_sub(self.piece.text.len()));
        if self.has_given_up() {
            return Err(Refusal::TooCostly);
        }
        let document = self.analysis.document;
        let item = self.piece.item().with_text(edited);
        let before = self.before.get_or_init(|| Before {
            tokens: self.analysis.tokens(self.piece.item()),
            declared: document.language.declared(self.piece.item()),
        });
        same_lexemes(&self.piece.text, &before.tokens, edited, &self.analysis.tokens(item))?;
        self.analysis.with_tree(item, |new| {
            // Fewer of the new pairs would only take the item to the limit, by way of very many proofs.
            if new.is_too_deep() && !self.tree.is_too_deep() {
                self.budget.set(0);
                return Err(Refusal::TooCostly);
            }
            let trees = Trees { old: self.tree, old_text: &self.piece.text, new, new_text: edited };
            trees.adds_no_forbidden_pair()?;
            match meant {
                Meant::Same => trees.are_the_same(),
                Meant::Regrouped => require(trees.differ_only_in_grouping()),
                Meant::Shapes(shapes) => require(trees.new_has(shapes)),
            }
        })?;
        require(document.keeps_items(self.piece, edited) && document.language.declared(item) == before.declared)?;
        match meant {
            Meant::Same => self.same_under_other_scopes(item),
            _ => Ok(()),
        }
    }

    fn same_under_other_scopes(&self, edited: Item) -> Result<(), Refusal> {
        self.analysis.other_scopes.iter().try_for_each(|scope| {
            let other = Analysis { scope: &**scope, ..*self.analysis };
            other.with_tree(self.piece.item(), |old| {
                let old_text = &self.piece.text;
                other.with_tree(edited, |new| Trees { old, old_text, new, new_text: edited.text }.are_the_same())
            })
        })
    }
}

fn require(holds: bool) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Differs(None)) }
}

/// Whether a pair may never go: it is more than grouping, or what it groups is not known.
pub fn is_untouchable(tree: &Tree, pair: NodeId) -> bool {
    tree.has(pair, Flag::Pinned) || doubted_neighbour(tree, pair).is_some()
}

/// The node itself, its parent or, in a pair, its content, if one of them is in doubt.
pub fn doubted_neighbour(tree: &Tree, id: NodeId) -> Option<NodeId> {
    let content = if tree.is_pair(id) { tree.children(id).first().copied() } else { None };
    [Some(id), tree.parent(id), content].into_iter().flatten().find(|&id| tree.is_in_doubt(id))
}

/// An item's tree before and after an edit.
struct Trees<'t> {
    old: &'t Tree<'t>,
    old_text: &'t str,
    new: &'t Tree<'t>,
    new_text: &'t str,
}

impl Trees<'_> {
    fn are_the_same(&self) -> Result<(), Refusal> {
        let mut new_nodes = all_cores(self.new);
        let has_same_nodes = all_cores(self.old).all(|old| new_nodes.next().is_some_and(|new| self.is_same(old, new)))
            && new_nodes.next().is_none();
        if !has_same_nodes {
            return Err(Refusal::Differs(self.first_lost_node()));
        }
        // A pair that is in doubt may no more be added than deleted.
        let keeps_pairs = count_pinned_pairs(self.new) >= count_pinned_pairs(self.old)
            && count_pairs_in_doubt(self.new) == count_pairs_in_doubt(self.old);
        let adds_no_warning = self.new.faults.len() <= self.old.faults.len();
        require(self.old.is_sound() && self.new.is_sound() && keeps_pairs && adds_no_warning)
    }

    fn adds_no_forbidden_pair(&self) -> Result<(), Refusal> {
        let mut forbidden = self.new.bottom_up().filter(|&id| self.new.has(id, Flag::NeverAdded)).peekable();
        if forbidden.peek().is_none() {
            return Ok(());
        }
        let old_offsets = StableOffsets::of(self.old_text);
        let new_offsets = StableOffsets::of(self.new_text);
        let old_pairs = self.old.bottom_up().filter(|&id| self.old.is_pair(id));
        let were_there: FxHashSet<_> = old_pairs.map(|pair| old_offsets.span(self.old.span(pair))).collect();
        require(forbidden.all(|pair| were_there.contains(&new_offsets.span(self.new.span(pair)))))
    }

    fn is_same(&self, old: NodeId, new: NodeId) -> bool {
        let has_same_kind = match (self.old.kind(old), self.new.kind(new)) {
            (Kind::Leaf, Kind::Leaf) => self.old_text[self.old.span(old)] == self.new_text[self.new.span(new)],
            (Kind::Missing, Kind::Missing) => true,
            (Kind::Form(x), Kind::Form(y)) => x == y,
            (Kind::Apply(x), Kind::Apply(y)) => x.name == y.name && x.role == y.role,
            _ => false,
        };
        has_same_kind
            && self.old.children(old).len() == self.new.children(new).len()
            && (self.old.is_in_doubt(old) || !self.new.is_in_doubt(new))
            && has_pinned_pair(self.old, old) == has_pinned_pair(self.new, new)
    }

    /// Of the old nodes that the new tree lacks, the one that ends first.
    fn first_lost_node(&self) -> Option<Span> {
        let old_offsets = StableOffsets::of(self.old_text);
        let new_offsets = StableOffsets::of(self.new_text);
        let kept: FxHashSet<_> = all_cores(self.new).map(|id| stable(Shape::of(self.new, id), &new_offsets)).collect();
        let lost = all_cores(self.old).filter(|&id| !kept.contains(&stable(Shape::of(self.old, id), &old_offsets)));
        lost.map(|id| self.old.span(id)).min_by_key(|span| (span.end, span.len()))
    }

    fn differ_only_in_grouping(&self) -> bool {
        let constructs = |tree: &Tree, text: &str| {
            let offsets = StableOffsets::of(text);
            let forms = all_cores(tree).filter(|&id| matches!(tree.kind(id), Kind::Form(_)));
            forms.map(|id| stable(Shape::of(tree, id), &offsets)).collect::<FxHashSet<_>>()
        };
        // An item that has errors must lose one, and any other must still have none.
        let has_fewer_errors = self.new.errors().count() < self.old.errors().count().max(1);
        has_fewer_errors
            && self.new.is_frozen() == self.old.is_frozen()
            && constructs(self.old, self.old_text).is_subset(&constructs(self.new, self.new_text))
    }

    fn new_has(&self, shapes: &[Shape]) -> bool {
        let old_offsets = StableOffsets::of(self.old_text);
        let new_offsets = StableOffsets::of(self.new_text);
        let found = all_cores(self.new).map(|id| stable(Shape::of(self.new, id), &new_offsets));
        self.new.is_sound() && found.eq(shapes.iter().map(|&shape| stable(shape, &old_offsets)))
    }
}

fn count_pinned_pairs(tree: &Tree) -> usize {
    tree.preorder().filter(|&id| tree.is_pair(id) && tree.has(id, Flag::Pinned)).count()
}

fn count_pairs_in_doubt(tree: &Tree) -> usize {
    tree.preorder().filter(|&id| tree.is_pair(id) && doubted_neighbour(tree, id).is_some()).count()
}

/// A pinned pair is more than grouping, or says what compilers disagree on, so none may be added either.
fn has_pinned_pair(tree: &Tree, id: NodeId) -> bool {
    tree.pairs_round(id).any(|pair| tree.has(pair, Flag::Pinned))
}

fn all_cores<'t>(tree: &'t Tree) -> impl Iterator<Item = NodeId> + 't {
    tree.root.into_iter().flat_map(|root| cores(tree, root))
}

fn stable(shape: Shape, offsets: &StableOffsets) -> Shape {
    shape.moved(|span| offsets.span(span))
}

#[derive(Clone, Copy)]
enum Lexeme<'t> {
    Token(&'t str),
    /// All between two tokens that is not blank, with the blanks in it.
    Comments(&'t str),
}

/// The tokens and comments of a text, each with its offset. Parentheses are left out.
fn lexemes<'t>(text: &'t str, tokens: &'t [Span]) -> impl Iterator<Item = (usize, Lexeme<'t>)> {
    let mut done = 0;
    let with_end = tokens.iter().copied().filter(|token| !token.is_empty()).chain([Span::new(text.len(), text.len())]);
    with_end.flat_map(move |token| {
        let gap_start = done.min(token.start as usize);
        let comments = comments_in(&text[gap_start..token.start as usize]);
        done = token.end as usize;
        let word = &text[token];
        let comments = (!comments.is_empty()).then_some((gap_start, Lexeme::Comments(comments)));
        let word = (!matches!(word, "" | "(" | ")")).then_some((token.start as usize, Lexeme::Token(word)));
        comments.into_iter().chain(word)
    })
}

/// The blanks that end a comment's line belong to it.
fn comments_in(gap: &str) -> &str {
    let gap = gap.trim_start();
    let end = gap.trim_end().len();
    &gap[..end + gap[end..].bytes().position(is_line_break).unwrap_or(0)]
}

fn same_lexemes(old_text: &str, old_tokens: &[Span], new_text: &str, new_tokens: &[Span]) -> Result<(), Refusal> {
    let mut old = lexemes(old_text, old_tokens);
    let mut new = lexemes(new_text, new_tokens).map(|(_, lexeme)| lexeme);
    // A parenthesis between two comments makes two lexemes of what is one without it.
    let mut old_rest = None;
    let mut new_rest = None;
    loop {
        let mine = old_rest.take().or_else(|| old.next());
        let theirs = new_rest.take().or_else(|| new.next());
        let Some((at, mine)) = mine else { return require(theirs.is_none()) };
        let rest = |text| Some(comments_in(text)).filter(|rest| !rest.is_empty()).map(Lexeme::Comments);
        match (mine, theirs) {
            (Lexeme::Token(a), Some(Lexeme::Token(b))) if a == b => {}
            (Lexeme::Comments(a), Some(Lexeme::Comments(b))) if b.starts_with(a) => new_rest = rest(&b[a.len()..]),
            (Lexeme::Comments(a), Some(Lexeme::Comments(b))) if a.starts_with(b) && rest(&a[b.len()..]).is_some() => {
                old_rest = rest(&a[b.len()..]).map(|rest| (at, rest));
            }
            _ => return Err(Refusal::Differs(Some(Span::new(at, at)))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::support::analyse;

    /// Whether the first item of `old` may become `new`.
    fn allows(name: &str, old: &str, new: &str, meant: Meant) -> bool {
        analyse(name, old, |analysis| {
            let piece = analysis.document.piece(0).unwrap();
            assert_eq!(piece.text, old);
            let prove = |tree: &Tree| Proof::about(analysis, &piece, tree, Patience::OnRequest).holds(new, meant);
            analysis.with_tree(piece.item(), prove)
        })
    }

    #[test]
    fn a_spare_pair_may_go_and_a_needed_one_may_not() {
        assert!(allows("a.pl", "f((a * b) + c).", "f(a * b + c).", Meant::Same));
        assert!(!allows("a.pl", "f((a + b) * c).", "f(a + b * c).", Meant::Same));
    }

    #[test]
    fn no_byte_of_a_comment_may_change() {
        let old = "f = (a {- (x)  y -} + b) -- z \n";
        assert!(allows("A.hs", old, "f = a {- (x)  y -} + b -- z \n", Meant::Same));
        for new in ["f = a {- x  y -} + b -- z \n", "f = a {- (x) y -} + b -- z \n", "f = a {- (x)  y -} + b -- z\n"] {
            assert!(!allows("A.hs", old, new, Meant::Same), "{new}");
        }
    }

    #[test]
    fn a_parenthesis_between_two_comments_may_come_and_go() {
        let with = "f = {- a -} ({- b -} x)\n";
        let without = "f = {- a -} {- b -} x\n";
        assert!(allows("A.hs", with, without, Meant::Same));
        assert!(allows("A.hs", without, with, Meant::Same));
    }

    #[test]
    fn a_token_that_no_tree_shows_may_not_change() {
        assert!(!allows("a.sml", "val x : int  list = (1)\n", "val x : intlist = 1\n", Meant::Same));
    }

    #[test]
    fn a_pair_that_may_be_a_splice_keeps_its_content() {
        assert!(!allows("A.hs", "r = f $(m) + x\n", "r = f $((m) + x)\n", Meant::Same));
    }

    #[test]
    fn a_reading_must_mend_the_error_and_keep_the_layout() {
        let old = "f = a == b == do c\n                 d\n";
        assert!(allows("A.hs", old, "f = a == (b == do c\n                  d)\n", Meant::Regrouped));
        assert!(!allows("A.hs", old, "f = a == (b == do c\n                 d)\n", Meant::Regrouped));
        assert!(!allows("A.hs", "f = a == b == c\n", "f = (a) == b == c\n", Meant::Regrouped));
    }
}

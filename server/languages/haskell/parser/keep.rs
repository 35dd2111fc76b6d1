//! The pairs that stay although the table does not need them. docs/languages/haskell.md lists them.

use super::Parser;
use super::syntax::{Form, SYNTAX};
use crate::engine::{Flag, Kind as Node, Mark, NodeId, Role, Side};
use crate::languages::haskell::extensions::{Extension, Extensions};
use crate::languages::haskell::lexer::token::{Kind, is_name_part, is_name_start, is_symbol, is_upper};
use crate::languages::haskell::lexer::{ends_operand, starts_operand};
use crate::languages::haskell::spacing::joins;
use crate::languages::haskell::unseen::STEALING;
use crate::syntax::Cursor;

impl Parser<'_, '_> {
    /// The grouping pair that opened at `start` and has just closed.
    pub(super) fn pair(&mut self, start: usize, content: NodeId) -> NodeId {
        let id = self.tree.pair(self.span_from(start), content);
        let is_conventional = match self.tree.kind(content) {
            Node::Apply(operator) => {
                let marked = [&SYNTAX.negation, &SYNTAX.negative_pattern, &SYNTAX.annotation, &SYNTAX.view];
                marked.iter().any(|each| std::ptr::eq(*each, operator)) || self.in_pattern && operator.is_declared()
            }
            Node::Leaf | Node::Form(_) => self.text[self.tree.span(content)].starts_with('-'),
            _ => false,
        };
        if is_conventional {
            self.tree.set(id, Flag::Conventional);
        }
        if self.matters_under_unseen_options(start, id) || self.holds_a_command(start) {
            self.tree.set(id, Flag::Pinned);
        }
        // A section is no pattern, and without the pair it would look like a definition of its operator.
        if self.in_pattern && matches!(self.tree.kind(content), Node::Form(form) if form == Form::Section as u8) {
            self.tree.set(id, Flag::Pinned);
        }
        id
    }

    /// The commands of arrow notation have a grammar of their own, which the tree does not show.
    fn holds_a_command(&self, start: usize) -> bool {
        self.extensions.has(Extension::Arrows)
            && self.tokens[start..self.at].iter().any(|it| it.kind == Kind::ArrowTail)
    }

    /// Only the innermost of `((a))` has to stay.
    fn matters_under_unseen_options(&self, start: usize, pair: NodeId) -> bool {
        let content = self.tree.children(pair)[0];
        if self.tree.is_pair(content) {
            return false;
        }
        let is_doubled = |&(open, close): &(usize, usize)| {
            open > 0 && self.tokens[open - 1].kind == Kind::Open && self.partners[open - 1] as usize == close + 1
        };
        let outwards = |ends: &(usize, usize)| is_doubled(ends).then(|| (ends.0 - 1, ends.1 + 1));
        let (open, close) =
            std::iter::successors(Some((start, self.at - 1)), outwards).last().unwrap_or((start, self.at - 1));
        let setting = Pair {
            before: &self.text[..self.tokens[open].span.start as usize],
            content: &self.text[self.tree.span(content)],
            after: &self.text[self.tokens[close].span.end as usize..],
            holds: match self.tree.operator(content) {
                None => Holds::Atom,
                Some(operator) if operator.role == Role::Application => Holds::Call,
                Some(_) => Holds::Operator,
            },
        };
        setting.matters(self.extensions) || self.hazards.has_capitals(start..self.at)
    }

    /// What follows `case` or `if`, where another keyword would be hard to read.
    pub(super) fn subject(&mut self) -> NodeId {
        let id = self.expression();
        if self.tree.operator(self.tree.core(id)).is_some_and(|operator| operator.role == Role::Syntax) {
            self.tree.flag_pair(id, Flag::Conventional);
        }
        id
    }

    /// Those that depend on the neighbour, among the nodes of the run that began at `mark`.
    pub(super) fn flag_conventions(&mut self, mark: Mark) {
        for id in self.tree.built_since(mark) {
            let Some(operator) = self.tree.operator(id) else { continue };
            for side in [Side::Left, Side::Right] {
                let Some(operand) = self.tree.outer_operand(id, side).filter(|&operand| self.tree.is_pair(operand))
                else {
                    continue;
                };
                let is_conventional = match (self.tree.kind(self.tree.core(operand)), side) {
                    (_, Side::Left) if std::ptr::eq(operator, &SYNTAX.context) => true,
                    // Under LexicalNegation, `-a ^ b` negates only `a`.
                    (Node::Apply(_), _) if std::ptr::eq(operator, &SYNTAX.negation) => true,
                    (Node::Apply(_), _) if self.in_pattern && operator.role == Role::Syntax => true,
                    (Node::Form(form), Side::Right) => form == Form::Record as u8 && operator.role == Role::Application,
                    // A form with a keyword, or a function type as the result of another.
                    (Node::Apply(inner), _) => inner.role == Role::Syntax && &*operator.name != "_$_",
                    _ => false,
                };
                if is_conventional {
                    self.tree.flag_pair(operand, Flag::Conventional);
                }
            }
        }
    }

    pub(super) fn keep_before_record_update(&mut self, id: NodeId) {
        let core = self.tree.span(self.tree.core(id));
        // `(C) {a = 1}` updates what `C {a = 1}` would construct.
        if self.tree.is_pair(id)
            && self.text[core].trim_start_matches('(').starts_with(|c| is_upper(c) || c == ':')
            && !self.text[core].contains([' ', '{'])
        {
            self.tree.flag_pair(id, Flag::Pinned);
        }
    }

    /// As a whole type, `(forall a. t)` is not `forall a. t`: the pair keeps `a` out of scope.
    pub(super) fn keep_round_forall(&mut self, id: NodeId) {
        if self.tree.is_of(id, &SYNTAX.forall) {
            self.tree.flag_pair(id, Flag::Pinned);
        }
    }

    /// In the type of a constructor or a pattern synonym, each arrow on the spine has a role.
    pub(super) fn keep_on_spine(&mut self, whole: NodeId) {
        let mut spine = Some(whole);
        while let Some(id) = spine
            .filter(|&id| [&SYNTAX.arrow, &SYNTAX.context, &SYNTAX.forall].iter().any(|each| self.tree.is_of(id, each)))
        {
            self.tree.flag_pair(id, Flag::Pinned);
            spine = self.tree.outer_operand(self.tree.core(id), Side::Right);
        }
    }

    pub(super) fn keep_in_synonym_head(&mut self, left: NodeId) {
        // GHC finds the synonym's name before it looks at fixities, so `a :> b : c` would define `:`.
        for operand in self.tree.children(self.tree.core(left)).to_vec() {
            if self.tree.operator(self.tree.core(operand)).is_some_and(|inner| inner.is_declared()) {
                self.tree.flag_pair(operand, Flag::Pinned);
            }
        }
    }

    pub(super) fn keep_round_left_side(&mut self, left: NodeId, is_function: bool) {
        let core = self.tree.core(left);
        // `(x) = e`, `(!x) = e` and `(f x) = e` are other kinds of binding than they would be without the pair.
        let is_plain = self.tree.operator(core).is_none_or(|operator| operator.role == Role::Syntax);
        if is_function || is_plain && !self.is_bracket(core) {
            self.tree.flag_pair(left, Flag::Pinned);
        }
    }

    fn is_bracket(&self, id: NodeId) -> bool {
        matches!(self.tree.kind(id), Node::Form(form) if form == Form::Tuple as u8 || form == Form::List as u8)
    }

    /// In a section GHC takes an operand that it would refuse elsewhere, which readers do not expect.
    pub(super) fn keep_in_section(&mut self, operand: NodeId, has_no_verdict: bool) {
        if has_no_verdict {
            self.tree.flag_pair(operand, Flag::Conventional);
        }
    }

    /// A context, what follows `deriving` or `via`, and a splice are written with a pair even round one name.
    pub(super) fn keep_round_clause_part(&mut self, id: NodeId) {
        self.tree.flag_pair(id, Flag::Conventional);
    }

    /// Where the name of a constructor or family should be, a pair decides what is declared.
    pub(super) fn keep_round_declared_name(&mut self, id: NodeId) {
        self.tree.flag_pair(id, Flag::Pinned);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Atom,
    Call,
    Operator,
}

/// A pair, with the text on each side of it.
struct Pair<'t> {
    before: &'t str,
    content: &'t str,
    after: &'t str,
    holds: Holds,
}

impl Pair<'_> {
    /// Whether it would be needed under an extension that is believed to be off.
    fn matters(&self, extensions: Extensions) -> bool {
        let lacks = |extension| !extensions.always_has(extension);
        let Pair { before, content, after, holds } = *self;
        let starts_with_word =
            |word| content.strip_prefix(word).is_some_and(|rest: &str| !rest.starts_with(is_name_part));
        // `\(cases) -> a` has a parameter, and `\cases -> a` has none.
        starts_with_word("cases") && before.trim_end().ends_with('\\')
            // `(static f) x`
            || holds != Holds::Atom && starts_with_word("static")
            // `(f x).name`, but not `(f x) . name`.
            || holds != Holds::Atom
                && lacks(Extension::OverloadedRecordDot)
                && after.strip_prefix('.').is_some_and(|name| name.starts_with(|c| is_name_start(c) && !is_upper(c)))
            // In `I# (f x)` the `#` is no operator.
            || holds != Holds::Atom && lacks(Extension::MagicHash) && ends_in_hashed_name(before.trim_end())
            // Under NoStarIsType, the `*` of the type `(a * b) ^ c` is an operator.
            || holds == Holds::Call && content.split(['(', '[', '{', '"']).next().is_some_and(|it| it.contains(" * "))
            // `(- 1)` is a section.
            || lacks(Extension::LexicalNegation) && content.starts_with("- ")
            || self.follows_prefix(extensions)
            || self.precedes_prefix(extensions)
            || self.would_join(extensions)
    }

    /// `f $(g x)`, `a %(M b) -> c` and `-(2 ^ a)`, but not `f $ (g x)` or `f$(g x)`.
    fn follows_prefix(&self, extensions: Extensions) -> bool {
        let earlier = self.before.trim_end_matches(is_symbol);
        let extension = match &self.before[earlier.len()..] {
            "$" | "$$" => Extension::TemplateHaskellQuotes,
            "%" => Extension::LinearTypes,
            "-" if self.content.starts_with(|c: char| c.is_ascii_digit())
                && !extensions.has(Extension::LexicalNegation) =>
            {
                Extension::NegativeLiterals
            }
            _ => return false,
        };
        !extensions.always_has(extension) && !ends_operand(earlier)
    }

    /// In `(f . g) $x` the `$x` may be an argument, and so may `?x`, `-x` and `#x`, but not `#endif`.
    fn precedes_prefix(&self, extensions: Extensions) -> bool {
        let next = self.after.trim_start();
        let operand = next.trim_start_matches(is_symbol);
        let extension = match &next[..next.len() - operand.len()] {
            "$" | "$$" => Extension::TemplateHaskellQuotes,
            "#" if !self.after[..self.after.len() - next.len()].ends_with('\n') => Extension::OverloadedLabels,
            "?" => Extension::ImplicitParams,
            "-" => Extension::LexicalNegation,
            _ => return false,
        };
        self.holds == Holds::Operator
            && next.len() < self.after.len()
            && starts_operand(operand)
            && !extensions.always_has(extension)
    }

    /// `(a)#b` and `[(x)|x <- xs]`, where deleting it would leave no space that an extension needs.
    fn would_join(&self, extensions: Extensions) -> bool {
        let is_tight = |c: Option<char>| c.is_some_and(|c| matches!(c, '#' | '?' | '|' | '"'));
        if !is_tight(self.before.chars().next_back()) && !is_tight(self.after.chars().next()) {
            return false;
        }
        // The pairs at the ends of the content may go too.
        let content = self.content.trim_start_matches(['(', ' ']).trim_end_matches([')', ' ']);
        let only_with_more =
            |before, after| joins(before, after, extensions.with(&STEALING)) && !joins(before, after, extensions);
        let bracketed = if self.before.ends_with('[') { &format!("[{content}") } else { content };
        only_with_more(self.before, content) || only_with_more(bracketed, self.after)
    }
}

fn ends_in_hashed_name(text: &str) -> bool {
    text.ends_with('#') && text.trim_end_matches('#').ends_with(is_name_part)
}

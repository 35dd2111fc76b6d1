//! Reads one clause. Each token gets the one role that SWI-Prolog's reader gives it, and the engine
//! groups the tokens between two separators.

mod doubts;
mod keep;

use smallvec::SmallVec;

use super::clause::{Clause, Cursor};
use super::lexer::{TokenKind, needs_quotes, unquoted};
use super::names::{TABLE, View};
use super::operators::{ARGUMENT_FENCE, COMMA, MAX_PRIORITY, NameOperators, Position, left_limit, priority};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Atom, NodeId, Operator, Run, Token, Tree};
use crate::text::Span;

/// What an open bracket started. Those that become a `Kind::Form` lend it their number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Clause,
    Pair,
    /// The first child is the functor.
    Compound,
    List,
    ListWithTail,
    Braces,
    /// The tag, then keys and values in turn.
    Dict,
    /// The number in `- 1`, which ISO reads as negative. Being a form of its own, it makes the
    /// formatter's proof refuse any edit that brings the two together or parts them.
    NumberAfterMinus,
}

impl Construct {
    fn closer(self) -> Option<u8> {
        match self {
            Construct::Pair | Construct::Compound => Some(b')'),
            Construct::List | Construct::ListWithTail => Some(b']'),
            Construct::Braces | Construct::Dict => Some(b'}'),
            Construct::Clause | Construct::NumberAfterMinus => None,
        }
    }

    fn has_arguments(self) -> bool {
        matches!(self, Construct::Compound | Construct::List | Construct::ListWithTail | Construct::Dict)
    }
}

/// How many open brackets a closing one of another kind may pass over.
const RECOVERY_REACH: usize = 8;

/// An open bracket.
#[derive(Clone, Copy)]
struct Frame<'a> {
    construct: Construct,
    /// From the functor or tag, if there is one, to the bracket.
    opening: Span,
    first_child: usize,
    first_token: usize,
    last: Last<'a>,
    has_pair: bool,
    /// A word of the run whose operators are in doubt, in a place where that matters.
    doubted_word: Option<Span>,
}

/// The last token of the run that is being read.
#[derive(Clone, Copy)]
enum Last<'a> {
    /// There is none, or it is a block operator that waits for its operand.
    Opening,
    Operand,
    /// A bare atom that is no operator, as far as we know.
    Atom,
    /// It may still turn out to be an atom.
    Prefix(&'a Operator),
    /// It may still turn out to be the postfix operator of its entry.
    Infix(&'a Operator, &'a NameOperators),
}

struct Parser<'t, 'a> {
    text: &'t str,
    cursor: Cursor<'t>,
    view: View<'a>,
    tree: Tree<'a>,
    frame: Frame<'a>,
    outer: SmallVec<[Frame<'a>; 8]>,
    tokens: SmallVec<[Token<'a>; 48]>,
    children: SmallVec<[NodeId; 32]>,
    /// The end of the last token read.
    end: u32,
    /// The first error in brackets, quotes or separators. Other faults only follow from it.
    damage: Option<(Span, String)>,
}

pub fn parse<'a>(text: &str, view: View<'a>) -> Tree<'a> {
    parse_clause(&Clause::lex(text), view)
}

pub fn parse_clause<'a>(clause: &Clause, view: View<'a>) -> Tree<'a> {
    let text = clause.text;
    let mut cursor = clause.cursor();
    let (first, span) = cursor.token();
    if first == TokenKind::EndOfText {
        return Tree::new(TABLE, 0);
    }
    let mut parser = Parser {
        text,
        cursor,
        view,
        tree: Tree::new(TABLE, text.len() - span.start as usize),
        frame: Frame::new(Construct::Clause, span, 0, 0),
        outer: SmallVec::new(),
        tokens: SmallVec::new(),
        children: SmallVec::new(),
        end: span.start,
        damage: None,
    };
    let start = parser.tree.mark();
    parser.read_clause(first, span);
    let mut tree = parser.tree;
    if let Some(reason) = view.doubt_about_operators() {
        tree.doubt_since(start, reason);
    }
    if let Some((span, message)) = parser.damage {
        tree.faults.clear();
        tree.report(Code::Syntax, span, message);
    }
    if let Some(reason) = view.doubt_about_tokens(text) {
        tree.doubt_since(start, reason);
    }
    let fault = tree.faults.iter().find(|fault| fault.code == Code::Syntax).map(|fault| fault.span);
    if let Some(span) = fault
        && let Some(reason) = doubts::of_clause(text, span, view).or_else(|| doubt_about_dialect(clause, view))
    {
        tree.doubt_since(start, reason.clone());
        tree.freeze(span, reason);
    }
    tree
}

fn doubt_about_dialect(clause: &Clause, view: View) -> Option<Doubt> {
    let is_for_swi = view.may_be_swi_after_all() && parse_clause(clause, View::STANDARD).faults.is_empty();
    is_for_swi.then_some(Doubt::not_understood("SWI-Prolog's syntax in a project for another system"))
}

impl Frame<'_> {
    fn new(construct: Construct, opening: Span, first_child: usize, first_token: usize) -> Self {
        Frame { construct, opening, first_child, first_token, last: Last::Opening, has_pair: false, doubted_word: None }
    }

    fn has_operand(&self) -> bool {
        matches!(self.last, Last::Operand | Last::Atom)
    }
}

/// Tokens.
impl<'a> Parser<'_, 'a> {
    fn read_clause(&mut self, mut kind: TokenKind, mut span: Span) {
        let mut last = span;
        while !matches!(kind, TokenKind::FullStop | TokenKind::EndOfText) {
            self.take(kind, span);
            last = span;
            self.end = self.end.max(span.end);
            (kind, span) = self.cursor.token();
        }
        while !self.outer.is_empty() {
            self.abandon();
        }
        if kind == TokenKind::EndOfText {
            self.damaged(last, || "this clause lacks its full stop".to_owned());
        }
        self.tree.root = Some(self.finish_run());
        let (next, span) = self.cursor.token();
        if next != TokenKind::EndOfText {
            self.tree.freeze(span, Doubt::not_understood("text after a full stop"));
        }
    }

    fn take(&mut self, kind: TokenKind, span: Span) {
        let construct = self.frame.construct;
        let has_operand = self.frame.has_operand();
        match kind {
            TokenKind::Name | TokenKind::QuotedName => self.take_name(kind, span),
            TokenKind::Variable if !has_operand && self.cursor.touching() == b'{' && self.view.is_swi() => {
                self.open_after(Construct::Dict, span)
            }
            TokenKind::Number if matches!(self.frame.last, Last::Prefix(operator) if &*operator.name == "-_") => {
                let number = self.tree.form(Construct::NumberAfterMinus as u8, span, &[]);
                self.push_node(number);
            }
            TokenKind::Open(b'(') => self.open(Construct::Pair, span),
            TokenKind::Open(b'[') => self.open(Construct::List, span),
            TokenKind::Open(_) => self.open(Construct::Braces, span),
            TokenKind::Close(closer) => self.take_closer(closer, span),
            TokenKind::Comma | TokenKind::Bar if construct == Construct::ListWithTail => {
                self.damaged(span, || "only `]` can follow the tail of a list".to_owned());
                self.finish_argument();
            }
            TokenKind::Comma if construct.has_arguments() => {
                self.finish_argument();
                if construct == Construct::Dict {
                    self.read_key();
                }
            }
            TokenKind::Bar if construct == Construct::List => {
                self.finish_argument();
                self.frame.construct = Construct::ListWithTail;
            }
            TokenKind::Comma => self.take_punctuation(Some(&COMMA), span),
            TokenKind::Bar => self.take_punctuation(self.view.entry("|"), span),
            TokenKind::Unterminated => {
                let (width, message) = match self.text.as_bytes()[span.start as usize] {
                    b'/' => (2, "this comment is never closed; each `/*` inside it needs its own `*/`"),
                    b'{' => (2, "this quasi quotation is never closed"),
                    _ => (1, "this quote is never closed"),
                };
                self.damaged(Span { end: span.start + width, ..span }, || message.to_owned());
                self.push_leaf(span);
            }
            _ => self.push_leaf(span),
        }
    }

    fn take_name(&mut self, kind: TokenKind, span: Span) {
        let written = &self.text[span];
        let touching = self.cursor.touching();
        if !self.frame.has_operand() {
            match touching {
                b'(' => return self.open_after(Construct::Compound, span),
                b'{' if self.view.is_swi() && !matches!(written, "!" | ";") && !self.touches_quasi_quotation() => {
                    return self.open_after(Construct::Dict, span);
                }
                b'0'..=b'9' if written == "-" => {
                    let number = span.to(self.next_token().1);
                    return self.push_leaf(number);
                }
                _ => {}
            }
        }
        let entry = if kind == TokenKind::QuotedName {
            let name = unquoted(written);
            let may_be_operator = !self.view.is_swi() || needs_quotes(&name);
            if may_be_operator { self.view.entry(&name) } else { None }
        } else {
            self.view.entry(written)
        };
        match entry.and_then(|entry| self.take_operator(entry, span)) {
            Some(operator) => self.push_word(span, operator),
            None if touching == b'(' => self.open_after(Construct::Compound, span),
            None => {
                self.push_leaf(span);
                if kind == TokenKind::Name && written != "!" {
                    self.frame.last = Last::Atom;
                }
            }
        }
    }

    fn touches_quasi_quotation(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.token().0 != TokenKind::Open(b'{')
    }

    /// A comma or a bar is never an atom.
    fn take_punctuation(&mut self, entry: Option<&'a NameOperators>, span: Span) {
        let Some((operator, entry)) = entry.and_then(|entry| Some((entry.get(Position::Infix)?, entry))) else {
            return self.tokens.push(Token::word(span, None));
        };
        self.note_doubt(entry, span);
        self.settle_last(left_limit(operator));
        self.frame.last = Last::Infix(operator, entry);
        self.push_word(span, operator);
    }

    fn note_doubt(&mut self, entry: &NameOperators, word: Span) {
        if entry.doubt.is_some() {
            self.frame.doubted_word.get_or_insert(word);
        }
    }

    /// True after the `p` of `p // 2`, but not after that of `dynamic // 2`, or an atom that may be like it.
    fn follows_certain_operand(&self) -> bool {
        match (self.frame.last, self.tokens.last()) {
            (Last::Atom, Some(atom)) => doubts::of_word(&self.text[atom.span], self.view).is_none(),
            (last, _) => matches!(last, Last::Operand),
        }
    }

    /// The operator that a name is at this place, or `None` if it is an atom here.
    fn take_operator(&mut self, entry: &'a NameOperators, span: Span) -> Option<&'a Operator> {
        if !(entry.doubts_only_prefix && entry.get(Position::Infix).is_some() && self.follows_certain_operand()) {
            self.note_doubt(entry, span);
        }
        let prefix = entry.get(Position::Prefix);
        if let Some(prefix) = prefix
            && !self.frame.has_operand()
        {
            self.frame.last = Last::Prefix(prefix);
            return Some(prefix);
        }
        // `foo - x` would be `foo(-x)` if `foo` were a prefix operator. `foo :- x` would not.
        if let (Some(_), Last::Atom, Some(atom)) =
            (prefix.filter(|it| priority(it) < MAX_PRIORITY), self.frame.last, self.tokens.last())
            && self.frame.doubted_word.is_none()
            && doubts::of_word(&self.text[atom.span], self.view).is_some()
        {
            self.frame.doubted_word = Some(atom.span);
        }
        for position in [Position::Infix, Position::Postfix] {
            let Some(operator) = entry.get(position) else { continue };
            self.settle_last(left_limit(operator));
            if self.frame.has_operand() {
                self.frame.last =
                    if position == Position::Infix { Last::Infix(operator, entry) } else { Last::Operand };
                return Some(operator);
            }
        }
        None
    }

    /// What comes next wants an operand on its left. An operator below `limit` that has none yet
    /// gives up waiting: a prefix one becomes an atom, and an infix one its postfix namesake.
    fn settle_last(&mut self, limit: u16) {
        let postfix = match self.frame.last {
            Last::Prefix(operator) if priority(operator) < limit => None,
            Last::Infix(operator, entry) if priority(operator) < limit => match entry.get(Position::Postfix) {
                None => return,
                postfix => postfix,
            },
            _ => return,
        };
        if let Some(token) = self.tokens.last_mut() {
            *token = if postfix.is_some() { Token::word(token.span, postfix) } else { Token::leaf(token.span) };
            self.frame.last = Last::Operand;
        }
    }

    fn read_key(&mut self) {
        let mut ahead = self.cursor;
        let (kind, mut key) = ahead.token();
        if &self.text[key] == "-" && ahead.touching().is_ascii_digit() {
            key = key.to(ahead.token().1);
        }
        let is_key = matches!(kind, TokenKind::Name | TokenKind::QuotedName | TokenKind::Number);
        if is_key && &self.text[ahead.clone().token().1] == ":" {
            self.children.push(self.tree.leaf(key));
            self.cursor = ahead;
            self.next_token();
        } else if kind != TokenKind::Close(b'}') {
            let message = "a name that touches `{` starts a dict, which needs `key: value` here";
            self.damaged(key, || message.to_owned());
        }
    }

    fn next_token(&mut self) -> (TokenKind, Span) {
        let token = self.cursor.token();
        self.end = token.1.end;
        token
    }

    fn push_leaf(&mut self, span: Span) {
        self.tokens.push(Token::leaf(span));
        self.frame.last = Last::Operand;
    }

    fn push_node(&mut self, id: NodeId) {
        self.tokens.push(Token::node(&self.tree, id));
        self.frame.last = Last::Operand;
    }

    fn push_word(&mut self, span: Span, operator: &'a Operator) {
        self.tokens.push(Token::word(span, [operator]));
    }

    fn damaged(&mut self, span: Span, message: impl FnOnce() -> String) {
        self.damage.get_or_insert_with(|| (span, message()));
    }
}

/// Brackets.
impl Parser<'_, '_> {
    fn open(&mut self, construct: Construct, opening: Span) {
        let inner = Frame::new(construct, opening, self.children.len(), self.tokens.len());
        self.outer.push(std::mem::replace(&mut self.frame, inner));
    }

    /// Opens the bracket that touches a functor or a tag.
    fn open_after(&mut self, construct: Construct, name: Span) {
        let bracket = self.next_token().1;
        self.open(construct, name.to(bracket));
        self.children.push(self.tree.leaf(name));
        if construct == Construct::Dict {
            self.read_key();
        }
    }

    fn take_closer(&mut self, closer: u8, span: Span) {
        let open = std::iter::once(&self.frame).chain(self.outer.iter().rev());
        match open.take(RECOVERY_REACH).position(|frame| frame.construct.closer() == Some(closer)) {
            Some(depth) => {
                (0..depth).for_each(|_| self.abandon());
                self.close(span);
            }
            None => self.damaged(span, || format!("this `{}` closes nothing", char::from(closer))),
        }
    }

    /// Ends the innermost construct, although its closing bracket is absent.
    fn abandon(&mut self) {
        let text = self.text;
        let Frame { construct, opening, first_child, .. } = self.frame;
        let bracket = Span { start: opening.end - 1, ..opening };
        self.damaged(bracket, || format!("this `{}` is never closed", &text[bracket]));
        self.finish_argument();
        self.leave();
        self.push_form(construct, Span { end: self.end.max(opening.end), ..opening }, first_child);
    }

    fn close(&mut self, closing: Span) {
        let Frame { construct, opening, first_child, first_token, .. } = self.frame;
        let span = opening.to(closing);
        if construct == Construct::Pair {
            let content = self.finish_run();
            let pair = self.tree.pair(span, content);
            self.leave();
            self.frame.has_pair = true;
            return self.push_node(pair);
        }
        let is_named = matches!(construct, Construct::Compound | Construct::Dict);
        let is_empty = self.tokens.len() == first_token && self.children.len() == first_child + usize::from(is_named);
        if !is_empty {
            self.finish_argument();
        }
        self.leave();
        if is_named {
            return self.push_form(construct, span, first_child);
        }
        if is_empty && !self.frame.has_operand() && self.cursor.touching() == b'(' {
            return self.open_after(Construct::Compound, span);
        }
        let mut block = self.view.entry(if construct == Construct::Braces { "{}" } else { "[]" });
        // Where `[]` is a prefix operator, SWI-Prolog reads `([a])` as a list and refuses `- [a]`.
        if block.is_some_and(|entry| entry.get(Position::Prefix).is_some())
            && !self.frame.has_operand()
            && !self.operand_may_follow()
        {
            self.frame.doubted_word.get_or_insert(opening);
            block = None;
        }
        match block.and_then(|entry| self.take_operator(entry, opening)) {
            Some(operator) => {
                let last = if self.frame.has_operand() { Last::Operand } else { Last::Opening };
                self.push_word(opening, operator);
                self.push_form(construct, Span { start: opening.end, end: closing.start }, first_child);
                self.tokens.push(Token::word(closing, None));
                self.frame.last = last;
            }
            None if is_empty => self.push_leaf(span),
            None => self.push_form(construct, span, first_child),
        }
    }

    fn operand_may_follow(&self) -> bool {
        let (kind, span) = self.cursor.clone().token();
        match kind {
            TokenKind::Close(_) | TokenKind::Comma | TokenKind::Bar | TokenKind::FullStop | TokenKind::EndOfText => {
                false
            }
            _ => !self.view.is_operator(&self.text[span]),
        }
    }

    fn leave(&mut self) {
        if let Some(outer) = self.outer.pop() {
            self.frame = outer;
        }
    }

    fn push_form(&mut self, construct: Construct, span: Span, first_child: usize) {
        let form = self.tree.form(construct as u8, span, &self.children[first_child..]);
        self.children.truncate(first_child);
        self.push_node(form);
    }
}

/// Runs.
impl Parser<'_, '_> {
    fn finish_argument(&mut self) {
        let term = self.finish_run();
        let is_fenced = self.frame.construct.has_arguments();
        self.children.push(if is_fenced { self.tree.fence(&ARGUMENT_FENCE, term) } else { term });
    }

    fn finish_run(&mut self) -> NodeId {
        // Most arguments are one variable or one compound, with nothing to group or to doubt.
        if let [only] = &self.tokens[self.frame.first_token..]
            && self.frame.has_operand()
            && !self.frame.has_pair
            && self.frame.construct.has_arguments()
            && only.starts.is_empty()
            && matches!(only.atom, Atom::Node(_) | Atom::Leaf)
        {
            let term = if let Atom::Node(id) = only.atom { id } else { self.tree.leaf(only.span) };
            self.clear_run();
            return term;
        }
        self.settle_last(MAX_PRIORITY + 1);
        let mark = self.tree.mark();
        let faults = self.tree.faults.len();
        let tokens = &self.tokens[self.frame.first_token..];
        let term = Run { text: self.text, tokens, juxtaposition: None, at: self.end }.group(&mut self.tree);
        // A word that is a whole argument is an atom, whatever operators it has.
        let is_lone_argument = tokens.len() <= 1 && self.frame.construct != Construct::Pair;
        let doubted_word = if is_lone_argument { None } else { self.frame.doubted_word };
        let reason = doubted_word.and_then(|word| doubts::of_word(&self.text[word], self.view));
        let reason = reason.or_else(|| doubts::of_meeting(self.text, tokens, self.view));
        if let Some(reason) =
            reason.or_else(|| doubts::of_faults(self.text, tokens, &self.tree.faults[faults..], self.view))
        {
            self.tree.doubt_since(mark, reason.clone());
            if !self.tree.is_in_doubt(term) {
                self.tree.doubt(term, reason);
            }
        }
        for fault in self.tree.faults[faults..].iter_mut().filter(|fault| fault.code == Code::Syntax) {
            fault.readings = as_atoms(self.text, tokens, fault.span, self.view);
        }
        // Pairs that sit directly in one another are flagged once, from the outermost.
        if self.frame.has_pair && (tokens.len() > 1 || self.frame.construct != Construct::Pair) {
            for token in tokens {
                if let Atom::Node(id) = token.atom
                    && self.tree.is_pair(id)
                {
                    keep::flag(&mut self.tree, self.text, self.view, id);
                    if let Some(reason) = doubts::of_pair(&self.tree, id, self.view) {
                        self.tree.doubt(id, reason);
                    }
                }
            }
        }
        self.clear_run();
        term
    }

    fn clear_run(&mut self) {
        self.tokens.truncate(self.frame.first_token);
        self.frame.last = Last::Opening;
        self.frame.has_pair = false;
        self.frame.doubted_word = None;
    }
}

/// The prefix operators just before a syntax error, each a reading: `dynamic/1` fails at the `1`, and means `(dynamic)/1`.
fn as_atoms(text: &str, tokens: &[Token], fault: Span, view: View) -> Vec<Vec<Span>> {
    let is_prefix = |word: &Span| view.entry(&text[*word]).is_some_and(|entry| entry.get(Position::Prefix).is_some());
    let up_to_fault = &tokens[..tokens.partition_point(|token| token.span.start <= fault.start)];
    up_to_fault.iter().rev().take(3).map(|token| token.span).filter(is_prefix).map(|word| vec![word]).collect()
}

//! Turns indentation into blocks, and pairs the brackets.

use smallvec::SmallVec;

use super::{AgdaKind, Raw};
use crate::syntax::TokenKind;
use crate::syntax::pieces::{Lexeme, Nesting};
use crate::text::Span;

pub type Tokens = [Lexeme<AgdaKind>];

#[derive(Clone)]
pub struct Laid {
    pub tokens: Vec<Lexeme<AgdaKind>>,
    /// The first bracket without a partner, or comment, pragma or string without an end.
    pub problem: Option<(Span, &'static str)>,
}

/// What is in a block, as far as that decides which token ends it.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    LetBindings,
    Statements,
    /// The clauses after `λ where`, or after the `where` of a statement.
    Cases,
    Other,
}

#[derive(Clone, Copy)]
struct LayoutBlock {
    column: usize,
    /// The line of its keyword, if it starts on that line.
    keyword_line: Option<usize>,
}

struct Context {
    opening: usize,
    /// `None` for a bracket.
    block: Option<LayoutBlock>,
    holds: Holds,
    /// How many `let`s directly in it wait for their `in`.
    open_lets: u32,
}

struct Layout<'t> {
    text: &'t str,
    out: Nesting<AgdaKind>,
    contexts: SmallVec<[Context; 8]>,
    /// The places in `contexts` of the layout blocks.
    blocks: SmallVec<[usize; 8]>,
    problem: Option<(Span, &'static str)>,
    /// The start of the current line, and an offset in it with its column.
    line: usize,
    counted: (usize, usize),
}

/// The declarations of an item, with a semicolon between each two.
pub fn lay_out(text: &str, written: &[Raw]) -> Laid {
    // Layout adds a few tokens of its own.
    let out = Nesting::with_capacity(written.len() + written.len() / 8 + 2);
    let mut layout = Layout {
        text,
        out,
        contexts: SmallVec::new(),
        blocks: SmallVec::new(),
        problem: None,
        line: 0,
        counted: (0, 0),
    };
    let mut awaits_block = None;
    let mut base_column = None;
    let pragmas = written.iter().take_while(|token| token.kind == AgdaKind::Pragma).count();
    for &(mut token) in &written[pragmas..] {
        let keyword_line = layout.line;
        if let Some(line) = token.opens_line {
            layout.line = line;
            layout.counted = (line, 0);
        }
        let opened =
            awaits_block.take().is_some_and(|holds| layout.open_block(token, holds, keyword_line, base_column));
        if token.opens_line.is_some() && !opened {
            let column = layout.column(token.span);
            layout.offside(token.kind, column, *base_column.get_or_insert(column));
        }
        let starts_declaration =
            layout.out.tokens.last().is_none_or(|last| matches!(last.kind, AgdaKind::Semicolon | AgdaKind::Block));
        // `opaque` became a keyword late, so it is one only where it cannot be a name.
        if starts_declaration
            && text.as_bytes()[token.span.range()] == *b"opaque"
            && !text[token.span.end as usize..].trim_start().starts_with([':', '='])
        {
            token.kind = AgdaKind::Grouping;
        }
        awaits_block = match token.kind {
            AgdaKind::Let => Some(Holds::LetBindings),
            AgdaKind::Do => Some(Holds::Statements),
            AgdaKind::Where => Some(layout.before_where()),
            AgdaKind::Field | AgdaKind::Private | AgdaKind::Grouping => Some(Holds::Other),
            _ => None,
        };
        layout.take(token);
    }
    if awaits_block.is_some() {
        layout.empty_block();
    }
    layout.close_down_to(0);
    Laid { tokens: layout.out.tokens, problem: layout.problem }
}

impl Layout<'_> {
    fn column(&mut self, span: Span) -> usize {
        let (from, mut column) = self.counted;
        let passed = &self.text.as_bytes()[from..span.start as usize];
        for &byte in passed {
            match byte {
                // A comment or hole of several lines may lie between.
                b'\n' | b'\r' => column = 0,
                // These bytes go on with a character.
                0x80..=0xbf => {}
                _ => column += 1,
            }
        }
        self.counted = (span.start as usize, column);
        column
    }

    /// Returns whether the token is the first of a new block.
    fn open_block(&mut self, token: Raw, holds: Holds, keyword_line: usize, base_column: Option<usize>) -> bool {
        let column = self.column(token.span);
        // After `private module M where`, the next line need only be indented more than `private`.
        let blocks = self.blocks.iter().rev().filter_map(|&index| self.contexts[index].block);
        let mut settled =
            blocks.skip_while(|block| block.keyword_line == Some(keyword_line) && token.opens_line.is_some());
        if settled.next().map(|block| block.column).or(base_column).is_some_and(|outer| column <= outer) {
            self.empty_block();
            return false;
        }
        let opening = self.out.push(AgdaKind::Block, Span::empty_at(token.span.start));
        self.blocks.push(self.contexts.len());
        let keyword_line = if token.opens_line.is_some() { None } else { Some(self.line) };
        self.contexts.push(Context { opening, block: Some(LayoutBlock { column, keyword_line }), holds, open_lets: 0 });
        true
    }

    /// Ends the cases that a `where` cannot be part of, and says what its own block holds.
    fn before_where(&mut self) -> Holds {
        let kinds: SmallVec<[_; 3]> = self.out.tokens.iter().rev().take(3).map(|token| token.kind).collect();
        match kinds[..] {
            [AgdaKind::Lambda, ..] | [_, AgdaKind::At, AgdaKind::Lambda] => return Holds::Cases,
            [AgdaKind::Record, ..] => return Holds::Other,
            _ => {}
        }
        let innermost = |layout: &Self| layout.contexts.last().map(|context| context.holds);
        while innermost(self) == Some(Holds::Cases) {
            self.close_down_to(self.contexts.len() - 1);
        }
        if innermost(self) == Some(Holds::Statements) { Holds::Cases } else { Holds::Other }
    }

    fn empty_block(&mut self) {
        let opening = self.out.push(AgdaKind::Block, self.out.here());
        self.out.close(opening, AgdaKind::End, self.out.here());
    }

    fn offside(&mut self, next: AgdaKind, column: usize, base_column: usize) {
        while let Some(&index) = self.blocks.last() {
            match self.contexts[index].block.map(|block| column.cmp(&block.column)) {
                Some(std::cmp::Ordering::Less) => self.close_down_to(index),
                // No statement or declaration starts with `where`, so it belongs to what holds the block.
                Some(std::cmp::Ordering::Equal) if next == AgdaKind::Where => self.close_down_to(index),
                Some(std::cmp::Ordering::Equal) => return self.separate(index + 1),
                _ => return,
            }
        }
        if column <= base_column {
            self.separate(0);
        }
    }

    fn separate(&mut self, depth: usize) {
        self.close_down_to(depth);
        if let Some(context) = self.contexts.last_mut() {
            context.open_lets = 0;
        }
        if !self.out.tokens.is_empty() {
            self.out.push(AgdaKind::Semicolon, self.out.here());
        }
    }

    fn close_down_to(&mut self, depth: usize) {
        while self.contexts.len() > depth
            && let Some(context) = self.contexts.pop()
        {
            if context.block.is_some() {
                self.blocks.pop();
            } else {
                self.problem.get_or_insert((self.out.tokens[context.opening].span, "this bracket is never closed"));
            }
            self.out.close(context.opening, AgdaKind::End, self.out.here());
        }
    }

    fn take(&mut self, token: Raw) {
        let opener = match token.kind {
            AgdaKind::CloseParen => AgdaKind::Paren,
            AgdaKind::CloseBrace => AgdaKind::Brace,
            AgdaKind::CloseInstance => AgdaKind::Instance,
            AgdaKind::CloseIdiom => AgdaKind::Idiom,
            // Most tokens are names, which bear on no context.
            AgdaKind::Name => return self.out.tokens.push(Lexeme { kind: token.kind, span: token.span, width: 1 }),
            _ => return self.take_inner(token),
        };
        let bracket = self.contexts.iter().rposition(|context| context.block.is_none());
        match bracket.filter(|&index| self.out.tokens[self.contexts[index].opening].kind == opener) {
            Some(index) => {
                self.close_down_to(index + 1);
                self.out.close(self.contexts[index].opening, AgdaKind::End, token.span);
                self.contexts.pop();
            }
            None => drop(self.problem.get_or_insert((token.span, "this bracket closes nothing"))),
        }
    }

    fn take_inner(&mut self, token: Raw) {
        if token.kind == AgdaKind::In {
            let stops = |context: &Context| {
                context.open_lets > 0 || context.holds == Holds::LetBindings || context.block.is_none()
            };
            if let Some(index) = self.contexts.iter().rposition(stops) {
                let context = &self.contexts[index];
                if context.open_lets > 0 {
                    self.close_down_to(index + 1);
                } else if context.holds == Holds::LetBindings {
                    self.close_down_to(index);
                }
            }
        }
        let opening = self.out.push(token.kind, token.span);
        match (token.kind, self.contexts.last_mut()) {
            (kind, _) if kind.opens_bracket() => {
                self.contexts.push(Context { opening, block: None, holds: Holds::Other, open_lets: 0 });
            }
            (AgdaKind::Let, Some(context)) => context.open_lets += 1,
            (AgdaKind::In, Some(context)) => context.open_lets = context.open_lets.saturating_sub(1),
            (AgdaKind::Broken, _) => {
                self.problem = Some((Span { end: token.span.start + 1, ..token.span }, "this is never closed"))
            }
            _ => {}
        }
    }
}

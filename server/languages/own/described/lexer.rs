//! Lexes one item: pairs its brackets, follows its strings and its layout, and finds where its statements start.

use std::borrow::Cow;

use super::lexicon::{Lexicon, LongString, PARENTHESES, StatementEnd, StringSyntax};
use super::place::{DEEPEST_CUT, Place};
use super::tokens::{Bracket, Class, Lexed, Token};
use super::words::{Finder, Found, Sort};
use crate::limits;
use crate::text::{Span, abbreviate, line_end, line_start, spans_lines, string_end};

pub struct Lexer<'l> {
    finder: Finder<'l>,
    lexicon: &'l Lexicon,
    text: &'l str,
    at: usize,
    lexed: Lexed,
    open: Vec<OpenBracket<'l>>,
    /// The fewest brackets that have been open.
    shallowest: usize,
    /// The tokens that are no parenthesis. No edit changes their number.
    words: usize,
    follows_layout_word: bool,
}

struct OpenBracket<'l> {
    token: usize,
    inside: Inside<'l>,
}

enum Inside<'l> {
    Marks(u8),
    String { syntax: &'l LongString, close: String },
    Hole { close: &'l str },
    Block { column: usize },
}

impl<'l> Lexer<'l> {
    /// It starts at the offset `from`.
    pub fn new(finder: Finder<'l>, text: &'l str, from: usize, place: &Place) -> Lexer<'l> {
        let mut lexer = Lexer {
            finder,
            lexicon: finder.lexicon,
            text,
            at: from,
            lexed: Lexed::default(),
            open: Vec::new(),
            shallowest: 0,
            words: 0,
            follows_layout_word: false,
        };
        for brackets in place.open.into_iter().flatten() {
            lexer.open(Span::new(from, from), Inside::Marks(brackets)).is_cut = true;
        }
        lexer.shallowest = lexer.open.len();
        lexer
    }

    pub fn all(mut self) -> Lexed {
        while let Some(found) = self.finder.next(self.text, self.at) {
            self.take(found);
        }
        self.finish()
    }

    /// Lexes the first item alone. Returns its length too, and updates the place to that of the next item.
    pub fn first_item(mut self, place: &mut Place) -> (usize, Lexed) {
        let mut length = self.text.len();
        while let Some(found) = self.finder.next(self.text, self.at) {
            if self.words > 0 && self.starts_statement(&found) && self.may_end_item() {
                length = found.fresh_line.unwrap_or(found.span.start as usize);
                break;
            }
            self.take(found);
        }
        place.open = [None; DEEPEST_CUT];
        for (kept, brackets) in place.open.iter_mut().zip(self.open_marks()) {
            *kept = Some(brackets);
        }
        (length, self.finish())
    }

    fn open_marks(&self) -> impl Iterator<Item = u8> {
        self.open
            .iter()
            .filter_map(|open| if let Inside::Marks(brackets) = open.inside { Some(brackets) } else { None })
    }

    /// A bracket stays in one item unless it is long, since it may be an operand.
    fn may_end_item(&self) -> bool {
        if self.lexicon.statement_end == StatementEnd::Indent {
            return true;
        }
        let holds_statements = |open: &OpenBracket| match open.inside {
            Inside::Marks(brackets) => !self.lexicon.brackets[usize::from(brackets)].is_opaque,
            _ => false,
        };
        let is_due = self.open.len() <= self.shallowest || self.words > limits::WHOLE_BRACKET_TOKENS;
        is_due && self.open.len() <= DEEPEST_CUT && self.open.iter().all(holds_statements)
    }

    fn starts_statement(&self, found: &Found) -> bool {
        let Some(last) = self.lexed.tokens.last().filter(|last| !last.span.is_empty()) else { return true };
        match &self.lexicon.statement_end {
            StatementEnd::Token(_) => last.class == Class::End,
            StatementEnd::Indent => {
                let is_in_blocks_alone = || self.open.iter().all(|open| matches!(open.inside, Inside::Block { .. }));
                found.fresh_line == Some(found.span.start as usize) && is_in_blocks_alone()
            }
            StatementEnd::Newline => self.follows_break(found) && self.may_end_line(last) && self.may_start_line(found),
            StatementEnd::None => false,
        }
    }

    fn follows_break(&self, found: &Found) -> bool {
        let innermost = self.open.last().map(|open| &open.inside);
        let is_in_parentheses = matches!(innermost, Some(Inside::Marks(PARENTHESES) | Inside::Hole { .. }));
        found.starts_line && self.lexicon.statement_end == StatementEnd::Newline && !is_in_parentheses
    }

    /// After an operator or a keyword, the statement may go on in the next line.
    fn may_end_line(&self, last: &Token) -> bool {
        match last.class {
            Class::Symbol => &self.text[last.span] == ";",
            Class::Name => !self.finder.is_known(&self.word(last.span)),
            _ => true,
        }
    }

    fn may_start_line(&self, found: &Found) -> bool {
        let word = self.word(found.span);
        match found.sort {
            Sort::Word(Class::Name) => {
                word.starts_with(|c: char| c.is_alphanumeric() || c == '_') && !self.finder.table_words.has(&word)
            }
            Sort::Word(Class::Number) | Sort::Quote(_) => true,
            _ => false,
        }
    }

    fn word(&self, span: Span) -> Cow<'l, str> {
        self.lexicon.folded(&self.text[span])
    }

    fn take(&mut self, found: Found) {
        let starts_statement = self.starts_statement(&found);
        let starts_line_of_block = self.follow_layout(&found);
        let follows_break = self.follows_break(&found);
        let first = self.lexed.tokens.len();
        self.at = found.span.end as usize;
        self.words += usize::from(!matches!(&self.text[found.span], "(" | ")"));
        match found.sort {
            Sort::Word(class) => self.take_word(found.span, class),
            Sort::Quote(string) => self.take_string(found.span, &self.lexicon.strings[string]),
            Sort::Flaw(cause) => self.take_flaw(found.span, cause),
        }
        let token = &mut self.lexed.tokens[first];
        token.follows_break = follows_break;
        token.starts_statement = starts_statement || starts_line_of_block;
    }

    /// Opens and closes the blocks before a token. Returns whether the token starts a statement of one.
    fn follow_layout(&mut self, found: &Found) -> bool {
        let follows_layout_word = std::mem::take(&mut self.follows_layout_word);
        if self.lexicon.layout_words.is_empty() || !follows_layout_word && !found.starts_line {
            return false;
        }
        let start = found.span.start as usize;
        let column = self.text[line_start(self.text, start)..start].chars().count();
        if follows_layout_word && column > self.block_column().unwrap_or(0) {
            self.open(Span::new(start, start), Inside::Block { column });
            return true;
        }
        while found.starts_line && self.block_column().is_some_and(|own| column < own) {
            self.close(Span::new(self.at, self.at));
        }
        found.starts_line && self.block_column() == Some(column)
    }

    fn block_column(&self) -> Option<usize> {
        if let Inside::Block { column } = self.open.last()?.inside { Some(column) } else { None }
    }

    fn take_word(&mut self, span: Span, class: Class) {
        let word = self.word(span);
        let brackets = &self.lexicon.brackets;
        if let Some(length) = self.closing_mark(span) {
            self.close_blocks();
            self.take_closing_mark(Span::new(span.start as usize, span.start as usize + length));
        } else if let Some(place) = brackets.iter().position(|each| each.open == word) {
            self.open(span, Inside::Marks(place as u8));
        } else if brackets.iter().any(|each| each.close == word) {
            self.take_flaw(span, "this bracket has no partner");
        } else if self.lexicon.terminator() == Some(&word) {
            self.push(Class::End, span);
        } else {
            self.follows_layout_word = self.lexicon.layout_words.iter().any(|each| *each == word);
            self.push(class, span);
        }
    }

    /// The length of the mark that closes the innermost bracket, if the word is or starts with it.
    fn closing_mark(&self, word: Span) -> Option<usize> {
        let innermost =
            self.open.iter().rev().take(limits::NESTING).find(|open| !matches!(open.inside, Inside::Block { .. }));
        let close = match innermost?.inside {
            Inside::Marks(brackets) => &self.lexicon.brackets[usize::from(brackets)].close,
            Inside::Hole { close } => close,
            Inside::String { .. } | Inside::Block { .. } => return None,
        };
        // Inside `{ {`, the word `}}` is two marks, even if some other bracket ends so.
        let is_symbol = !close.ends_with(char::is_alphanumeric);
        let is_there = self.word(word) == close || is_symbol && self.text[word.start as usize..].starts_with(close);
        is_there.then_some(close.len())
    }

    fn take_closing_mark(&mut self, mark: Span) {
        self.at = mark.end as usize;
        self.close(mark);
        if let Some(OpenBracket { inside: Inside::String { syntax, close }, .. }) = self.open.last() {
            self.read_text(self.at, syntax, &close.clone(), true);
        }
    }

    fn take_string(&mut self, quote: Span, syntax: &'l StringSyntax) {
        let start = quote.start as usize;
        let StringSyntax::Long(syntax) = syntax else {
            let end = string_end(self.text, start);
            self.at = end.unwrap_or_else(|| line_end(self.text, start));
            if end.is_none() {
                return self.take_flaw(Span::new(start, self.at), "this string is not closed on its line");
            }
            self.push(Class::String, Span::new(start, self.at));
            return;
        };
        let close = syntax.open.fill_in(self.text, start, &syntax.close);
        self.read_text(start, syntax, &close, false);
    }

    /// Reads a string up to its end or its next hole. Its token starts at `start`.
    fn read_text(&mut self, start: usize, syntax: &'l LongString, close: &str, has_had_a_hole: bool) {
        while self.at < self.text.len() {
            let rest = &self.text[self.at..];
            if let Some([open, close_of_hole]) = syntax.hole.as_ref().filter(|[open, _]| rest.starts_with(open)) {
                let text = Span::new(start, self.at);
                if has_had_a_hole {
                    self.push(Class::String, text);
                } else {
                    self.open(text, Inside::String { syntax, close: close.to_owned() });
                }
                self.at += open.len();
                self.open(Span::new(text.end as usize, self.at), Inside::Hole { close: close_of_hole });
                return;
            }
            if let Some(end) = syntax.escape.as_ref().and_then(|escape| escape.end_at(self.text, self.at)) {
                self.at = end;
            } else if rest.starts_with(close) {
                self.at += close.len();
                let text = Span::new(start, self.at);
                if has_had_a_hole {
                    self.close(text);
                } else {
                    self.push(Class::String, text);
                }
                return;
            } else {
                self.at = self.text.ceil_char_boundary(self.at + 1);
            }
        }
        self.take_flaw(Span::new(start, self.at), "this string is never closed");
    }

    fn take_flaw(&mut self, span: Span, cause: &str) {
        self.lexed.flaw.get_or_insert_with(|| (span, format!("{cause}: `{}`", abbreviate(&self.text[span], 30))));
        self.lexed.hides_text |= spans_lines(&self.text[span]);
        self.push(Class::Symbol, span);
    }

    fn push(&mut self, class: Class, span: Span) -> &mut Token {
        let place = self.lexed.tokens.len();
        self.lexed.tokens.push(Token {
            class,
            span,
            depth: self.open.len() as u32,
            after: place as u32 + 1,
            is_cut: false,
            follows_break: false,
            starts_statement: false,
        });
        &mut self.lexed.tokens[place]
    }

    fn open(&mut self, mark: Span, inside: Inside<'l>) -> &mut Token {
        let bracket = match inside {
            Inside::Marks(brackets) => Bracket::Marks(brackets),
            Inside::String { .. } => Bracket::String,
            Inside::Hole { .. } => Bracket::Hole,
            Inside::Block { .. } => Bracket::Block,
        };
        let token = self.lexed.tokens.len();
        self.push(Class::Open(bracket), mark);
        self.open.push(OpenBracket { token, inside });
        &mut self.lexed.tokens[token]
    }

    fn close(&mut self, mark: Span) {
        let Some(open) = self.open.pop() else { return };
        self.push(Class::Close, mark);
        self.lexed.tokens[open.token].after = self.lexed.tokens.len() as u32;
        self.shallowest = self.shallowest.min(self.open.len());
    }

    fn close_blocks(&mut self) {
        while self.block_column().is_some() {
            self.close(self.end_of_last_token());
        }
    }

    fn end_of_last_token(&self) -> Span {
        Span::empty_at(self.lexed.tokens.last().map_or(0, |last| last.span.end))
    }

    fn finish(mut self) -> Lexed {
        self.close_blocks();
        while let Some(open) = self.open.last() {
            self.lexed.tokens[open.token].is_cut = true;
            self.close(self.end_of_last_token());
        }
        self.lexed
    }
}

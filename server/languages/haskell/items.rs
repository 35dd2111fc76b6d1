//! Where one item ends and the next begins, and what an item declares.
//!
//! An item is a declaration of the module, of an instance, or of the `where` of another item, if that
//! block starts on a line of its own. A header is followed by what shares its last line, and an `#if`
//! group or a pair of braces is never cut.

use smallvec::SmallVec;

use super::extensions::Extension;
use super::lexer::Lexer;
use super::lexer::blanks::Blanks;
use super::lexer::lexed::Lexed;
use super::lexer::token::{Token, TokenType};
use super::mode::{Layer, Mode, Opening, Start};
use super::names;
use super::typeset::has_lhs2tex_directive;
use crate::syntax::{Block, Blocks, Cut, Facts, Item, Joined, OpenBrackets, Reach, State, fingerprint};
use crate::text::Source;

/// The column of an item whose header has just ended. Any token that starts a line then starts the next item.
const AFTER_HEADER: u32 = u32::MAX;

impl Start {
    pub fn of_file(source: &Source, mode: Mode) -> Start {
        let is_flat = mode.extensions.has(Extension::Cpp) || may_have_directive(&Joined::of_declarations(source).text);
        Start { mode, is_flat, blocks: Blocks::default() }
    }
}

fn may_have_directive(text: &str) -> bool {
    let starts_line = |at: usize| at == 0 || text[..at].ends_with(['\n', '\r']);
    memchr::memchr_iter(b'#', text.as_bytes()).any(|at| starts_line(at) && !text[at..].starts_with("#!"))
}

pub fn first_item(text: &str, state: State) -> Cut {
    let start: Start = state.get();
    let mut lexer = Lexer::new(text, start.mode);
    let mut item = OpenItem::default();
    let mut head = Head::default();
    let mut tokens = SmallVec::<[Token; 128]>::new();
    let mut raw_text = lexer.raw_text;
    while let Some(token) = lexer.next() {
        let blocks = match (item.column, head.opens) {
            _ if !item.may_end_before(&token, &lexer.blanks, text) => None,
            (Some(own), _) if token.column <= own => start.blocks.at_column(token.column),
            (Some(head_column), Some(kind)) if !start.is_flat => {
                start.blocks.entering(Block { kind, head_column, column: token.column })
            }
            _ => None,
        };
        if let Some(blocks) = blocks {
            let next_state = state.with(Start { mode: lexer.blanks.mode(), blocks, ..start });
            // What the last token has added to these signs belongs to the next item.
            lexer.raw_text = raw_text;
            return Cut::new(lexer.blanks.fresh_line, next_state).with_tokens(Lexed::new(into_vec(tokens), lexer));
        }
        item.take(&token);
        head.take(&token, text);
        tokens.push(token);
        raw_text = lexer.raw_text;
    }
    Cut::new(text.len(), state).with_tokens(Lexed::new(into_vec(tokens), lexer))
}

/// Most items are short, and take just the room that they need.
fn into_vec(tokens: SmallVec<[Token; 128]>) -> Vec<Token> {
    if tokens.spilled() { tokens.into_vec() } else { tokens.to_vec() }
}

#[derive(Default)]
struct OpenItem {
    column: Option<u32>,
    braces: usize,
    is_in_header: bool,
}

impl OpenItem {
    #[inline]
    fn may_end_before(&self, token: &Token, blanks: &Blanks, text: &str) -> bool {
        token.starts_line
            && self.braces == 0
            && !self.is_in_header
            && token.kind.can_start_entry()
            && token.kind != TokenType::Minus
            // The preprocessor's lines stay with the declaration above, whose end they may hold.
            && token.branch == 0
            && !crate::text::spans_lines(&text[blanks.fresh_line..token.span.start as usize])
    }

    #[inline]
    fn take(&mut self, token: &Token) {
        if self.column.is_none_or(|own| own == AFTER_HEADER) {
            self.column = Some(token.column);
        }
        match token.kind {
            TokenType::Module if self.braces == 0 => self.is_in_header = true,
            TokenType::Where if self.is_in_header => {
                self.is_in_header = false;
                self.column = Some(AFTER_HEADER);
            }
            TokenType::Import => self.is_in_header = false,
            // Each branch of an `#if` opens and closes the same braces.
            _ if token.nesting.is_alternative => {}
            TokenType::OpenBrace => self.braces += 1,
            TokenType::CloseBrace => self.braces = self.braces.saturating_sub(1),
            _ => {}
        }
    }
}

/// Follows the tokens of an item, to tell whether a `where` is that of the whole declaration.
#[derive(Default)]
struct Head {
    /// What a `where` of its own would open. `None` in a declaration whose block is never cut.
    kind: Option<Opening>,
    last: Option<TokenType>,
    awaits_block: bool,
    brackets: OpenBrackets,
    /// The columns of the blocks outside brackets that may be open, and whose entries can have a `where`.
    inner_blocks: SmallVec<[u32; 4]>,
    /// Set by that `where`, until the next token.
    opens: Option<Opening>,
}

impl Head {
    fn take(&mut self, token: &Token, text: &str) {
        use TokenType::*;
        self.opens = None;
        let opens_cases = self.last == Some(Lambda) && matches!(&text[token.span], "case" | "cases");
        let awaits_block =
            std::mem::replace(&mut self.awaits_block, opens_cases || matches!(token.kind, Let | Of | Where));
        match (self.last.replace(token.kind), token.kind) {
            (None, Instance) => self.kind = Some(Opening::Instance),
            (None, VarId | ConId | Open | OpenBracket | Bang) if &text[token.span] != "pattern" => {
                self.kind = Some(Opening::Locals);
            }
            _ if awaits_block && self.brackets.are_closed() => self.inner_blocks.push(token.column),
            _ if token.starts_line => {
                // No entry starts with `where`, so one in a block's own column ends that block too.
                self.inner_blocks.retain(|&mut own| own < token.column || own == token.column && token.kind != Where);
            }
            _ => {}
        }
        match token.kind {
            kind if !self.brackets.are_closed_after(kind) => {}
            Semicolon => self.kind = None,
            Where if self.inner_blocks.is_empty() => self.opens = self.kind.take(),
            _ => {}
        }
    }
}

pub fn facts(item: Item) -> Option<Facts> {
    let start: Start = item.state.get();
    let lexed = Lexed::of(item);
    let mut facts = match start.blocks.kinds().last() {
        Some(opening) => Some(facts_in_block(item, &lexed, opening)),
        None => names::facts(item, &lexed),
    };
    if opens_block(item.text, &lexed.tokens) {
        // What the items of the block see of their head is its class, or its parameters.
        let left = left_side(item.text, lexed.tokens.iter().copied());
        facts = Some(Facts::for_everybody((facts.map(|facts| facts.fingerprint), left)));
    }
    if may_have_directive(item.text) {
        facts = Some(Facts::for_everybody(facts.map(|facts| facts.fingerprint)));
    }
    if start.mode.layer != Layer::Plain && has_lhs2tex_directive(item.text) {
        facts = Some(Facts::for_everybody(("lhs2TeX", facts.map(|facts| facts.fingerprint))));
    }
    // An item of a literate file may hold the line that makes the next one code.
    facts.map(|facts| if start.mode.layer == Layer::Plain { facts } else { Facts { reach: Reach::Everybody, ..facts } })
}

fn opens_block(text: &str, tokens: &[Token]) -> bool {
    if tokens.last().is_none_or(|last| last.kind != TokenType::Where) {
        return false;
    }
    let mut head = Head::default();
    for token in tokens {
        head.take(token, text);
    }
    head.opens.is_some()
}

fn facts_in_block(item: Item, lexed: &Lexed, opening: Opening) -> Facts {
    if lexed.reaches_out_of_its_block() {
        return Facts::for_everybody(item.text);
    }
    let tokens = &lexed.tokens;
    let left = left_side(item.text, tokens.iter().copied());
    let is_plain = |token: &Token| {
        matches!(
            token.kind,
            TokenType::VarId | TokenType::Wildcard | TokenType::Equals | TokenType::Bar | TokenType::DoubleColon
        )
    };
    // Seen from the module, it may look like the start of text that is no Haskell.
    let raw_text = lexed.raw_text.with_ends_in(item.text);
    match (opening, tokens.first()) {
        _ if raw_text != Default::default() => Facts::for_everybody((raw_text, left)),
        (Opening::Instance, _) => Facts { fingerprint: fingerprint(()), reach: Reach::Nobody },
        (Opening::Locals, Some(first))
            if tokens.iter().take_while(|token| (token.span.start as usize) < left.len()).all(is_plain) =>
        {
            Facts::binding([&item.text[first.span]], left)
        }
        (Opening::Locals, _) => Facts::for_everybody(left),
    }
}

/// As much of an item as can bind a name: up to and with the `=` or first `|` of a binding, or the
/// `::` of a signature.
pub fn left_side(text: &str, mut tokens: impl Iterator<Item = Token>) -> &str {
    let mut brackets = OpenBrackets::default();
    let ends_it = |token: &Token| {
        brackets.are_closed_after(token.kind)
            && matches!(token.kind, TokenType::Equals | TokenType::Bar | TokenType::DoubleColon)
    };
    let last = tokens.find(ends_it);
    let (left, rest) = text.split_at(last.map_or(text.len(), |last| last.span.end as usize));
    // `(a, b) :: T = e` binds a pattern, and after a `;` may come another declaration.
    let is_typed_pattern = last.is_some_and(|last| last.kind == TokenType::DoubleColon) && rest.contains(['=', '|']);
    let goes_on = is_typed_pattern || rest.contains(';');
    if goes_on { text } else { left }
}

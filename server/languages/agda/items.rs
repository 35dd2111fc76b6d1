//! Where one item ends and the next begins, and what an item declares.
//!
//! An item is a declaration of the file, or of a block that starts on a line of its own after
//! `module … where`, `record … where`, `private` or the like.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::lexer::layout::{Laid, Tokens, lay_out};
use super::lexer::literate::Flavour;
use super::lexer::{AgdaKind, Lexer, Raw};
use super::parser::{clauses, declarations};
use crate::syntax::pieces::{Lexeme, Pieces};
use crate::syntax::{Block, Blocks, Cut, Facts, Fingerprint, Item, OpenBrackets, State, fingerprint};
use crate::text::{Span, line_start};

/// The state of an item.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Start {
    pub flavour: Flavour,
    /// It is true of the first item of a literate file.
    pub is_in_prose: bool,
    pub blocks: Blocks<Opening>,
    pub stage: Stage,
}

/// Where an item stands with regard to the file's first module. That module is the file's header
/// unless a declaration comes before it, or it has an indented body and a declaration after that.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Only imports and the like have come so far.
    #[default]
    Preamble,
    FirstInBody,
    InBody,
    FirstAfterBody,
    Settled,
}

impl Stage {
    /// Whether the file may have another header once an item here is gone.
    fn bears_on_header(self) -> bool {
        matches!(self, Stage::Preamble | Stage::FirstInBody | Stage::FirstAfterBody)
    }
}

impl Start {
    /// The stage of the item after one that starts with `first`.
    fn next_stage(self, first: Option<AgdaKind>, next_blocks: Blocks<Opening>) -> Stage {
        let is_next_in_block = next_blocks.depth() > 0;
        match (self.stage, first) {
            (Stage::Preamble, _) if self.blocks.depth() > 0 => Stage::Preamble,
            (Stage::Preamble, Some(AgdaKind::Module)) if is_next_in_block => Stage::FirstInBody,
            (
                Stage::Preamble,
                Some(AgdaKind::Module | AgdaKind::Open | AgdaKind::Import | AgdaKind::Private | AgdaKind::Builtin),
            ) => Stage::Preamble,
            (Stage::FirstInBody | Stage::InBody, _) if is_next_in_block => Stage::InBody,
            (Stage::FirstInBody | Stage::InBody, _) => Stage::FirstAfterBody,
            _ => Stage::Settled,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opening {
    /// A module or a record, which has names and fixities of its own.
    Module,
    /// `private` or the like.
    Group,
}

pub fn lexer_of(text: &str, state: State) -> Lexer<'_> {
    let start: Start = state.get();
    Lexer::new(text, start.flavour, start.is_in_prose)
}

pub fn tokens_of(item: Item<'_>) -> Cow<'_, Laid> {
    item.lexed(|| lay_out(item.text, &lexer_of(item.text, item.state).collect::<RawTokens>()))
}

/// The tokens of an item as they are written, before layout adds any.
type RawTokens = SmallVec<[Raw; 64]>;

pub fn first_item(text: &str, state: State) -> Cut {
    let mut written = RawTokens::new();
    let (length, next_state) = lex_item(text, state, &mut written);
    Cut::new(length, next_state).with_tokens(lay_out(&text[..length], &written))
}

/// Gives the length of the first item, and the state of the next.
fn lex_item(text: &str, state: State, written: &mut RawTokens) -> (usize, State) {
    let start = Start { is_in_prose: false, ..state.get() };
    let mut head = Head::UnreadModule;
    let mut own_column = None;
    let mut has_with = false;
    let mut first_kind = None;
    let mut lexer = lexer_of(text, state);
    while let Some(token) = lexer.next() {
        written.push(token);
        has_with |= token.kind == AgdaKind::With;
        let Some(fresh_line) = token.opens_line else {
            if !matches!(head, Head::OpensNothing) {
                head = head.after(token, text);
            }
            continue;
        };
        let (line, column) = line_and_column(text, fresh_line, token.span.start as usize);
        let blocks = match (own_column, head, token.kind) {
            // A pragma stays with the item above, since it may stand between a clause and its `...`.
            (Some(own), _, AgdaKind::Pragma) if column <= own => {
                head = Head::OpensNothing;
                continue;
            }
            (_, _, AgdaKind::Pragma) => continue,
            // A `...` clause sees the variables of the clause above it.
            (None, ..) | (_, _, AgdaKind::Ellipsis) => None,
            // So does `f x | p` see those of the `with` above it.
            (Some(own), ..) if column == own && has_with && is_with_clause(&text[line..], lexer.flavour()) => None,
            (Some(own), ..) if column <= own => start.blocks.at_column(column),
            (_, _, AgdaKind::Colon | AgdaKind::Equals) => None,
            (Some(head_column), Head::Opens(kind), _) => start.blocks.entering(Block { kind, head_column, column }),
            _ => None,
        };
        // After a comment of several lines, the token's line starts inside that comment.
        if let Some(blocks) = blocks
            && fresh_line == line
        {
            written.pop();
            let stage = start.next_stage(first_kind, blocks);
            return (line, state.with(Start { flavour: lexer.flavour(), blocks, stage, ..start }));
        }
        first_kind.get_or_insert(token.kind);
        own_column.get_or_insert(column);
        head = head.after(token, text);
    }
    (text.len(), state.with(start))
}

/// The start of a token's line, and its column there. No other token stands between `fresh_line` and it.
fn line_and_column(text: &str, fresh_line: usize, token: usize) -> (usize, u32) {
    if text.as_bytes()[fresh_line..token].iter().all(|&byte| byte == b' ') {
        return (fresh_line, (token - fresh_line) as u32);
    }
    let line = line_start(text, token);
    (line, text[line..token].chars().count() as u32)
}

/// Whether the declaration that the text starts with has a `|` among its patterns.
fn is_with_clause(text: &str, flavour: Flavour) -> bool {
    let mut own_indentation = None;
    let mut open = OpenBrackets::default();
    for token in Lexer::new(text, flavour, false) {
        if let Some(line) = token.opens_line {
            let indentation = token.span.start as usize - line;
            if own_indentation.is_some_and(|own| indentation <= own) {
                return false;
            }
            own_indentation.get_or_insert(indentation);
        }
        match (open.are_closed_after(token.kind), token.kind) {
            (true, AgdaKind::Bar) => return true,
            (true, AgdaKind::Equals | AgdaKind::Colon | AgdaKind::With | AgdaKind::Rewrite | AgdaKind::Where) => {
                return false;
            }
            _ => {}
        }
    }
    false
}

/// What the tokens of an item so far say about a block that starts on the next line.
#[derive(Clone, Copy)]
enum Head {
    UnreadModule,
    AwaitsWhere(OpenBrackets),
    Opens(Opening),
    OpensNothing,
}

impl Head {
    fn after(self, token: Raw, text: &str) -> Head {
        use AgdaKind::*;
        match (self, token.kind) {
            (Head::UnreadModule, Module | Record) => Head::AwaitsWhere(OpenBrackets::default()),
            (Head::UnreadModule, _) => match &text[token.span] {
                "private" | "abstract" | "instance" | "macro" | "mutual" | "opaque" => Head::Opens(Opening::Group),
                _ => Head::OpensNothing,
            },
            (Head::AwaitsWhere(mut open), kind) => match (open.are_closed_after(kind), kind) {
                (true, Where) => Head::Opens(Opening::Module),
                (true, Equals | Semicolon | Lambda | Let | Do | Record) => Head::OpensNothing,
                _ => Head::AwaitsWhere(open),
            },
            _ => Head::OpensNothing,
        }
    }
}

/// A declaration of the file with all that is in its blocks, at offsets of the file.
pub struct Outermost {
    pub anchor: u32,
    pub tokens: Vec<Lexeme<AgdaKind>>,
}

/// Puts the items of each block back between the tokens that open and end it.
pub fn outermost(items: &[Item]) -> Vec<Outermost> {
    items.chunk_by(|_, next| depth_of(next) > 0).map(join_family).collect()
}

fn depth_of(item: &Item) -> usize {
    item.state.get::<Start>().blocks.depth()
}

/// A block whose items are being put back.
struct OpenBlock {
    head_depth: usize,
    first_token: usize,
}

/// `family` is an item of the file's own block, and all the items inside it.
fn join_family(family: &[Item]) -> Outermost {
    let mut tokens = Vec::<Lexeme<AgdaKind>>::new();
    let mut open = Vec::<OpenBlock>::new();
    for (index, item) in family.iter().enumerate() {
        let own = &tokens_of(*item).tokens;
        tokens.extend(own.iter().map(|token| Lexeme { span: token.span.shifted(item.anchor), ..*token }));
        let next_depth = family.get(index + 1).map_or(0, depth_of);
        if next_depth > depth_of(item)
            && let Some(block) = own.pieces().last()
            && block[0].kind == AgdaKind::Block
        {
            open.push(OpenBlock { head_depth: depth_of(item), first_token: tokens.len() - block.len() });
            tokens.pop();
        }
        let unwritten = |kind| Lexeme { kind, span: Span::empty_at(item.span().end), width: 1 };
        while let Some(block) = open.pop_if(|block| block.head_depth >= next_depth) {
            tokens.push(unwritten(AgdaKind::End));
            tokens[block.first_token].width = (tokens.len() - block.first_token) as u32;
        }
        if next_depth > 0 {
            tokens.push(unwritten(AgdaKind::Semicolon));
        }
    }
    Outermost { anchor: family[0].anchor, tokens }
}

pub fn facts(item: Item) -> Option<Facts> {
    let tokens = &tokens_of(item).tokens;
    let first = tokens.first()?;
    let is_plain = matches!(first.kind, AgdaKind::Name | AgdaKind::Paren | AgdaKind::Ellipsis)
        && &item.text[first.span] != "interleaved"
        && tokens.cut(AgdaKind::Module).is_none()
        && tokens.cut(AgdaKind::Fixity).is_none()
        && tokens.separated(AgdaKind::Semicolon).skip(1).all(continues_clause);
    if !is_plain {
        return Some(Facts::for_everybody(item.text));
    }
    // Typing in a clause or a type changes no scope, unless it is an import.
    let (named, imports) = names_and_imports(item.text, tokens);
    let names = || named.iter().flat_map(|named| named.names.iter().copied());
    let bears_on_header = item.state.get::<Start>().stage.bears_on_header();
    if bears_on_header || !imports.is_empty() || names().any(|name| name.contains('_')) {
        return Some(Facts::for_everybody((&named, imports)));
    }
    Some(Facts::binding(names(), &named))
}

fn continues_clause(declaration: &Tokens) -> bool {
    match declaration[0].kind {
        AgdaKind::Ellipsis | AgdaKind::Pragma => true,
        AgdaKind::Name | AgdaKind::Paren => declaration.until(&[AgdaKind::Equals]).0.cut(AgdaKind::Bar).is_some(),
        _ => false,
    }
}

pub fn declared(item: Item) -> Fingerprint {
    fingerprint(names_and_imports(item.text, &tokens_of(item).tokens))
}

/// What one signature or clause declares.
#[derive(Hash)]
struct Named<'t> {
    is_signature: bool,
    names: Vec<&'t str>,
}

/// The names that an item's outermost signatures and clauses declare, and the modules that it imports.
fn names_and_imports<'t>(text: &'t str, tokens: &'t Tokens) -> (Vec<Named<'t>>, Vec<&'t str>) {
    let of_declaration = |declaration: &Tokens| {
        let left = declaration.until(&[AgdaKind::Equals]).0;
        let signature = declarations::signature_of(declaration);
        let names = signature.map(|(names, _)| names).or_else(|| clauses::lone_name(left)).unwrap_or_default();
        let names = names.iter().filter(|token| token.kind == AgdaKind::Name).map(|token| &text[token.span]);
        Named { is_signature: signature.is_some(), names: names.collect() }
    };
    let named = tokens.separated(AgdaKind::Semicolon).map(of_declaration).filter(|named| !named.names.is_empty());
    (named.collect(), imports_in(text, tokens).map(|import| import.name).collect())
}

pub struct Import<'t> {
    pub name: &'t str,
    pub is_public: bool,
}

/// The imports anywhere in the tokens.
pub fn imports_in<'t>(text: &'t str, tokens: &'t Tokens) -> impl Iterator<Item = Import<'t>> {
    let keywords = tokens.iter().enumerate().filter(|(_, token)| token.kind == AgdaKind::Import);
    keywords.filter_map(|(at, _)| {
        let (rest, _) = tokens[at + 1..].until(&[AgdaKind::Semicolon, AgdaKind::End, AgdaKind::Import]);
        let is_public = rest.pieces().any(|piece| &text[piece[0].span] == "public");
        Some(Import { name: &text[tokens.get(at + 1)?.span], is_public })
    })
}

//! Where one item ends and the next begins, and what an item declares.
//!
//! An item is a declaration of the file, or of a block that starts on a line of its own after
//! `module … where`, `record … where`, `private` or the like.

use super::lexer::layout::{Laid, Tokens, lay_out};
use super::lexer::literate::Flavour;
use super::lexer::{Kind, Lexer, Raw};
use super::parser::{clauses, declarations};
use crate::syntax::pieces::{Lexeme, Pieces};
use crate::syntax::{Block, Blocks, Facts, Fingerprint, Item, OpenBrackets, State, fingerprint};
use crate::text::{Span, line_start};

/// The state of an item.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Start {
    pub flavour: Flavour,
    /// True of the first item of a literate file.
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
    fn next_stage(self, first: Option<Kind>, next_blocks: Blocks<Opening>) -> Stage {
        let is_next_in_block = next_blocks.depth() > 0;
        match (self.stage, first) {
            (Stage::Preamble, _) if self.blocks.depth() > 0 => Stage::Preamble,
            (Stage::Preamble, Some(Kind::Module)) if is_next_in_block => Stage::FirstInBody,
            (Stage::Preamble, Some(Kind::Module | Kind::Open | Kind::Import | Kind::Private | Kind::Builtin)) => {
                Stage::Preamble
            }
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

pub fn tokens_of(item: Item) -> Laid {
    lay_out(item.text, lexer_of(item.text, item.state))
}

pub fn item_length(text: &str, state: State) -> (usize, State) {
    let start = Start { is_in_prose: false, ..state.get() };
    let mut head = Head::Unread;
    let mut own_column = None;
    let mut has_with = false;
    let mut first_kind = None;
    let mut lexer = lexer_of(text, state);
    while let Some(token) = lexer.next() {
        has_with |= token.kind == Kind::With;
        let Some(fresh_line) = token.opens_line else {
            head = head.after(token, text);
            continue;
        };
        let line = line_start(text, token.span.start as usize);
        let column = text[line..token.span.start as usize].chars().count() as u32;
        let blocks = match (own_column, head, token.kind) {
            // A pragma stays with the item above, since it may stand between a clause and its `...`.
            (Some(own), _, Kind::Pragma) if column <= own => {
                head = Head::OpensNothing;
                continue;
            }
            (_, _, Kind::Pragma) => continue,
            // A `...` clause sees the variables of the clause above it.
            (None, ..) | (_, _, Kind::Ellipsis) => None,
            // So does `f x | p` see those of the `with` above it.
            (Some(own), ..) if column == own && has_with && is_with_clause(&text[line..], lexer.flavour()) => None,
            (Some(own), ..) if column <= own => start.blocks.at_column(column),
            (_, _, Kind::Colon | Kind::Equals) => None,
            (Some(head_column), Head::Opens(kind), _) => start.blocks.entering(Block { kind, head_column, column }),
            _ => None,
        };
        if let Some(blocks) = blocks.filter(|_| fresh_line == line) {
            let stage = start.next_stage(first_kind, blocks);
            return (line, state.with(Start { flavour: lexer.flavour(), blocks, stage, ..start }));
        }
        first_kind.get_or_insert(token.kind);
        own_column.get_or_insert(column);
        head = head.after(token, text);
    }
    (text.len(), state.with(start))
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
            (true, Kind::Bar) => return true,
            (true, Kind::Equals | Kind::Colon | Kind::With | Kind::Rewrite | Kind::Where) => return false,
            _ => {}
        }
    }
    false
}

/// What the tokens of an item so far say about a block that starts on the next line.
#[derive(Clone, Copy)]
enum Head {
    Unread,
    AwaitsWhere(OpenBrackets),
    Opens(Opening),
    OpensNothing,
}

impl Head {
    fn after(self, token: Raw, text: &str) -> Head {
        use Kind::*;
        match (self, token.kind) {
            (Head::Unread, Module | Record) => Head::AwaitsWhere(OpenBrackets::default()),
            (Head::Unread, _) => match &text[token.span] {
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
    pub tokens: Box<Tokens>,
}

/// Puts the items of each block back between the tokens that open and end it.
pub fn outermost(items: &[Item]) -> Vec<Outermost> {
    let depth = |item: &Item| item.state.get::<Start>().blocks.depth();
    let whole = |family: &[Item]| {
        let mut tokens = Vec::<Lexeme<Kind>>::new();
        // For each block that is open: the depth of its head, and the place of its first token.
        let mut open = Vec::<(usize, usize)>::new();
        for (index, item) in family.iter().enumerate() {
            let own = tokens_of(*item).tokens;
            tokens.extend(own.iter().map(|token| Lexeme { span: token.span.shifted(item.anchor), ..*token }));
            let next_depth = family.get(index + 1).map_or(0, depth);
            let is_head = next_depth > depth(item);
            if let Some(block) =
                is_head.then(|| own.pieces().last()).flatten().filter(|last| last[0].kind == Kind::Block)
            {
                open.push((depth(item), tokens.len() - block.len()));
                tokens.pop();
            }
            let unwritten = |kind| Lexeme { kind, span: Span::empty_at(item.span().end), width: 1 };
            while let Some((_, first)) = open.pop_if(|(head_depth, _)| *head_depth >= next_depth) {
                tokens.push(unwritten(Kind::End));
                tokens[first].width = (tokens.len() - first) as u32;
            }
            tokens.extend((next_depth > 0).then(|| unwritten(Kind::Semicolon)));
        }
        Outermost { anchor: family[0].anchor, tokens: tokens.into() }
    };
    items.chunk_by(|_, next| depth(next) > 0).map(whole).collect()
}

/// The same for a file that is only imported, in one pass. `None` unless its brackets pair up and
/// it starts in the first column, since otherwise it matters where the items end.
pub fn outermost_of_whole(item: Item) -> Option<Vec<Outermost>> {
    let Laid { tokens, problem } = tokens_of(item);
    let starts_line =
        |token: &Lexeme<Kind>| line_start(item.text, token.span.start as usize) == token.span.start as usize;
    tokens.first().filter(|first| problem.is_none() && starts_line(first))?;
    let mut starts = Vec::new();
    let mut at = 0;
    for declaration in tokens.separated(Kind::Semicolon) {
        let first = tokens[at..].iter().position(|token| token.span == declaration[0].span)? + at;
        let is_new = starts_line(&declaration[0]) && !matches!(declaration[0].kind, Kind::Ellipsis | Kind::Pragma);
        starts.extend(is_new.then_some(first));
        at = first + declaration.len();
    }
    // A semicolon stands before each but the first.
    let ends = starts.iter().skip(1).map(|next| next - 1).chain([tokens.len()]);
    let shifted = |token: &Lexeme<Kind>| Lexeme { span: token.span.shifted(item.anchor), ..*token };
    let whole = |(&start, end): (&usize, usize)| Outermost {
        anchor: tokens[start].span.start + item.anchor,
        tokens: tokens[start..end].iter().map(shifted).collect(),
    };
    Some(starts.iter().zip(ends).map(whole).collect())
}

pub fn facts(item: Item) -> Option<Facts> {
    let tokens = tokens_of(item).tokens;
    let first = tokens.first()?;
    let is_plain = matches!(first.kind, Kind::Name | Kind::Paren | Kind::Ellipsis)
        && &item.text[first.span] != "interleaved"
        && tokens.cut(Kind::Module).is_none()
        && tokens.cut(Kind::Fixity).is_none()
        && tokens.separated(Kind::Semicolon).skip(1).all(continues_clause);
    if !is_plain {
        return Some(Facts::for_everybody(item.text));
    }
    // Typing in a clause or a type changes no scope, unless it is an import.
    let (named, imports) = names_and_imports(item.text, &tokens);
    let names = || named.iter().flat_map(|named| named.names.iter().copied());
    let bears_on_header = item.state.get::<Start>().stage.bears_on_header();
    if bears_on_header || !imports.is_empty() || names().any(|name| name.contains('_')) {
        return Some(Facts::for_everybody((&named, imports)));
    }
    Some(Facts::binding(names(), &named))
}

fn continues_clause(declaration: &Tokens) -> bool {
    match declaration[0].kind {
        Kind::Ellipsis | Kind::Pragma => true,
        Kind::Name | Kind::Paren => declaration.until(&[Kind::Equals]).0.cut(Kind::Bar).is_some(),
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
        let left = declaration.until(&[Kind::Equals]).0;
        let signature = declarations::signature_of(declaration);
        let names = signature.map(|(names, _)| names).or_else(|| clauses::lone_name(left)).unwrap_or_default();
        let names = names.iter().filter(|token| token.kind == Kind::Name).map(|token| &text[token.span]);
        Named { is_signature: signature.is_some(), names: names.collect() }
    };
    let named = tokens.separated(Kind::Semicolon).map(of_declaration).filter(|named| !named.names.is_empty());
    (named.collect(), imported(text, tokens).collect())
}

/// The module names that follow `import` anywhere in the tokens.
pub fn imported<'t>(text: &'t str, tokens: &'t Tokens) -> impl Iterator<Item = &'t str> {
    tokens.windows(2).filter(|pair| pair[0].kind == Kind::Import).map(|pair| &text[pair[1].span])
}

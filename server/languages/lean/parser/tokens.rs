//! The tokens, which are read on demand: what one is depends on the words in force, and on the rule that asks.

use super::nodes::Shape;
use super::{Parser, Stop};
use crate::languages::lean::characters::{Literal, comment_end, literal_at, name_end, skip_blanks, unescaped};
use crate::languages::lean::grammar::part::Part;
use crate::text::{Span, skip_while};

/// The letters that Mathlib reads as raised or lowered text.
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ𐞥ʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾꟴᴿᵀᵁⱽᵂᵝᵞᵟᵋᶿᶥᶹᵠᵡ⁺⁻⁼⁽⁾";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡʏᴢᵦᵧᵨᵩᵪ₊₋₌₍₎";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Name,
    Literal(Literal),
    /// The end of the text, or a character that starts no token.
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl<'g> Parser<'g, '_> {
    pub(super) fn peek(&mut self) -> Token {
        let slot = self.at % self.recent_tokens.len();
        let token = match self.recent_tokens[slot] {
            Some(known) if known.span.start as usize == self.at => known,
            _ => *self.recent_tokens[slot].insert(self.token_here()),
        };
        if self.context.forbidden.is_some_and(|word| token.kind == TokenKind::Word && *word == self.text[token.span]) {
            return Token { kind: TokenKind::Nothing, ..token };
        }
        token
    }

    /// The longest word wins, unless a name is longer.
    fn token_here(&self) -> Token {
        let start = self.at;
        let token = |kind, end| Token { kind, span: Span::new(start, end) };
        if let Some((literal, end)) = literal_at(self.text, start) {
            return token(TokenKind::Literal(literal), end);
        }
        let mut words = self.grammar.words_at(&self.text[start..]);
        let word = words.find(|(_, sight)| sight.holds_at(self.anchor, &self.namespaces));
        match (word.map(|(word, _)| start + word.len()), name_end(self.text, start)) {
            (Some(word), name) if name.is_none_or(|name| word >= name) => token(TokenKind::Word, word),
            (_, Some(name)) => token(TokenKind::Name, name),
            _ => token(TokenKind::Nothing, start),
        }
    }

    pub(super) fn take_to(&mut self, end: usize, shape: Shape<'g>) -> bool {
        let node = self.nodes.add(shape, Span::new(self.at, end), &[]);
        self.stack.push(node);
        self.last_end = end;
        self.at = skip_blanks(self.text, end);
        self.furthest = self.furthest.max(self.at);
        true
    }

    fn take_run(&mut self, belongs: impl Fn(char) -> bool) -> bool {
        let end = skip_while(self.text, self.at, belongs);
        end > self.at && self.take_to(end, Shape::Literal)
    }

    /// Reads a part that is one token.
    pub(super) fn read_token(&mut self, part: &'g Part) -> bool {
        let rest = &self.text[self.at..];
        match part {
            Part::AnyName => name_end(self.text, self.at).is_some_and(|end| self.take_to(end, Shape::Name)),
            Part::FieldNumber => !rest.starts_with('0') && self.take_run(|c| c.is_ascii_digit()),
            Part::HexDigits => self.take_run(|c| c.is_ascii_hexdigit() || c == '_'),
            Part::Tag => self.take_run(|c| c.is_ascii_alphanumeric()),
            Part::Script { is_raised } => self.take_run(|c| if *is_raised { RAISED } else { LOWERED }.contains(c)),
            Part::Backtick => rest.starts_with('`') && self.take_to(self.at + 1, Shape::Word),
            Part::CommentBody => {
                self.at = self.last_end;
                self.take_to(comment_end(self.text, self.at), Shape::Literal)
            }
            Part::Word(word) | Part::SoftWord(word) if !rest.starts_with(&**word) => false,
            _ => {
                let token = self.peek();
                let shape = match (part, token.kind) {
                    (Part::Word(word), TokenKind::Word) | (Part::SoftWord(word), TokenKind::Word | TokenKind::Name) => {
                        (word.len() == token.span.len()).then_some(Shape::Word)
                    }
                    (Part::Name, TokenKind::Name) => Some(Shape::Name),
                    (Part::Literal(wanted), TokenKind::Literal(found)) => (*wanted == found).then_some(Shape::Literal),
                    _ => None,
                };
                shape.is_some_and(|shape| self.take_to(token.span.end as usize, shape))
            }
        }
    }

    /// A string such as `"a {b} c"`, with `inside` in its braces.
    pub(super) fn read_interpolated(&mut self, inside: &'g Part) -> bool {
        let mut opening = '"';
        while self.text[self.at..].starts_with(opening) {
            let end = unescaped(self.text, self.at + 1, b"\"{");
            let Some(&closing) = self.text.as_bytes().get(end) else { return false };
            self.take_to(end + 1, Shape::Literal);
            if closing == b'"' {
                return true;
            }
            let outer = self.context;
            self.context.block = None;
            let is_read = self.read(inside);
            self.context = outer;
            if !is_read {
                return false;
            }
            opening = '}';
        }
        false
    }

    /// `$x` or `$(…)`, which may stand for anything. Libraries such as Qq give it a meaning outside quotations.
    pub(super) fn read_antiquotation(&mut self, hole: &'g Part) -> Option<bool> {
        let inside = self.at + self.text[self.at..].len() - self.text[self.at..].trim_start_matches('$').len();
        if inside == self.at {
            return None;
        }
        let height = self.stack.len();
        if self.text[inside..].starts_with('(') {
            self.take_to(inside + 1, Shape::Word);
            if !self.read(hole) || !self.text[self.at..].starts_with(')') {
                return Some(false);
            }
            self.take_to(self.at + 1, Shape::Word);
        } else {
            self.take_to(name_end(self.text, inside)?, Shape::Name);
        }
        self.gather(height, Shape::Piece("antiquotation"));
        Some(true)
    }

    pub(super) fn give_up(&mut self, stop: Stop<'g>) -> bool {
        self.stop.get_or_insert(stop);
        false
    }
}

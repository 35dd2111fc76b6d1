//! The tokens and comments of a text, which formatting must keep.
//!
//! This shares no code with the proof or with `edits_between`, so that it can catch a fault in either.

use crate::text::Span;
use crate::workspace::Analysis;

#[derive(Default)]
pub struct Wording {
    /// All tokens but parentheses.
    tokens: Vec<String>,
    comments: Vec<CommentCharacter>,
}

/// A character that is in no token, and is not blank.
struct CommentCharacter {
    character: char,
    tokens_before: usize,
    /// The blanks since the last character of a comment. `None` just after a token, where they may change.
    blanks_before: Option<String>,
    /// The blanks from here to the end of the line. `None` if more text follows on the line.
    blanks_that_end_the_line: Option<String>,
}

impl Wording {
    pub fn of(analysis: &Analysis) -> Wording {
        let mut wording = Wording::default();
        for piece in analysis.document.pieces_in(Span::EVERYTHING) {
            let mut done = 0;
            for token in analysis.tokens(piece.item()).into_iter().filter(|token| !token.is_empty()) {
                wording.add_gap(piece.text.get(done..token.start as usize).unwrap_or_default());
                if !matches!(&piece.text[token], "(" | ")") {
                    wording.tokens.push(piece.text[token].to_owned());
                }
                done = token.end as usize;
            }
            wording.add_gap(&piece.text[done..]);
        }
        wording
    }

    pub fn has_tokens_of(&self, other: &Wording) -> bool {
        self.tokens == other.tokens
    }

    pub fn has_comments_of(&self, other: &Wording) -> bool {
        self.comments.len() == other.comments.len()
            && self.comments.iter().zip(&other.comments).all(|(own, other)| own.is_like(other))
    }

    /// Takes in the text between two tokens.
    fn add_gap(&mut self, gap: &str) {
        let mut previous_end = None;
        for (start, character) in gap.char_indices().filter(|(_, character)| !character.is_whitespace()) {
            let end = start + character.len_utf8();
            let blanks_after = &gap[end..gap.len() - gap[end..].trim_start().len()];
            self.comments.push(CommentCharacter {
                character,
                tokens_before: self.tokens.len(),
                blanks_before: previous_end.map(|previous_end| gap[previous_end..start].to_owned()),
                blanks_that_end_the_line: blanks_after.split_once(['\n', '\r']).map(|(blanks, _)| blanks.to_owned()),
            });
            previous_end = Some(end);
        }
    }
}

impl CommentCharacter {
    fn is_like(&self, other: &CommentCharacter) -> bool {
        self.character == other.character
            && self.tokens_before == other.tokens_before
            && agree(&self.blanks_before, &other.blanks_before)
            && agree(&self.blanks_that_end_the_line, &other.blanks_that_end_the_line)
    }
}

/// Blanks count only where both texts have them inside a comment, since a parenthesis may have stood there.
fn agree(one: &Option<String>, other: &Option<String>) -> bool {
    one.is_none() || other.is_none() || one == other
}

fn of_haskell(text: &str) -> Wording {
    crate::tests::support::analyse("A.hs", text, Wording::of)
}

/// Each wrong text here differs only in parentheses and blanks, so `edits_between` would let it pass.
#[test]
fn a_changed_token_is_noticed() {
    let old = of_haskell("f = g (a) \"(x  y)\"\n");
    assert!(old.has_tokens_of(&of_haskell("f = g a \"(x  y)\"\n")));
    for wrong in ["f = ga \"(x  y)\"\n", "f = g a \"x  y\"\n", "f = g a \"(x y)\"\n"] {
        assert!(!old.has_tokens_of(&of_haskell(wrong)), "{wrong}");
    }
}

#[test]
fn a_changed_comment_is_noticed() {
    let old = of_haskell("f = {- a -} ({- (x)  y -} b) -- z \n");
    assert!(old.has_comments_of(&of_haskell("f = {- a -} {- (x)  y -} b -- z \n")));
    for wrong in
        ["f = {- a -} {- x  y -} b -- z \n", "f = {- a -} {- (x) y -} b -- z \n", "f = {- a -} {- (x)  y -} b -- z\n"]
    {
        assert!(!old.has_comments_of(&of_haskell(wrong)), "{wrong}");
    }
}

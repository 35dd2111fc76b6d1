//! What an editor needs where no other server knows the language: colours, symbols and completion.

use crate::describe::Declaration;
use crate::engine::{Kind, Operator, Part};
use crate::text::{Span, line_start};
use crate::workspace::{Analysis, Piece};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Colour {
    Keyword,
    Operator,
    Number,
    String,
    Variable,
    Comment,
}

pub struct Completion {
    pub label: String,
    pub declaration: Declaration,
    pub first_word: String,
    /// From the first word on: each word, and `None` for each hole.
    pub pieces: Vec<Option<String>>,
}

/// The colour of each token, in the order of the text.
pub fn coloured(analysis: &Analysis) -> Vec<(Span, Colour)> {
    // An editor has no grammar for such a language.
    let is_own_language = analysis.document.is_in_own_language();
    let mut tokens = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        let is_declaration = analysis.document.language.facts(piece.item()).is_some();
        analysis.with_tree(piece.item(), |tree| {
            let leaves = tree.preorder().filter(|&id| matches!(tree.kind(id), Kind::Leaf)).map(|id| tree.span(id));
            for (index, span) in leaves.enumerate() {
                let text = &piece.text[span.range()];
                let colour = match text.trim_start_matches('-').chars().next() {
                    Some('"') => Colour::String,
                    Some('0'..='9') => Colour::Number,
                    _ if !is_declaration => Colour::Variable,
                    _ if index == 0 || matches!(text, "in" | "left" | "right") => Colour::Keyword,
                    _ => Colour::Operator,
                };
                tokens.push((span.shifted(piece.start), colour));
            }
            for &word in tree.preorder().flat_map(|id| tree.words(id)) {
                // Most themes give operators no colour, and such a word would look like a variable.
                let is_keyword = is_own_language && piece.text[word].starts_with(char::is_alphabetic);
                tokens.push((word.shifted(piece.start), if is_keyword { Colour::Keyword } else { Colour::Operator }));
            }
        });
        if is_own_language {
            tokens.extend(comments(analysis, &piece).map(|span| (span.shifted(piece.start), Colour::Comment)));
        }
    }
    tokens.sort_by_key(|(span, _)| *span);
    tokens
}

/// For a page that has no grammar of any language. Only words that are sure get a colour.
#[cfg(target_family = "wasm")]
pub fn coloured_in_full(analysis: &Analysis) -> Vec<(Span, Colour)> {
    let mut tokens = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        let mut own: Vec<_> = comments(analysis, &piece).map(|span| (span, Colour::Comment)).collect();
        for span in analysis.tokens(piece.item()) {
            match piece.text[span].chars().next() {
                Some('"') => own.push((span, Colour::String)),
                Some('0'..='9') => own.push((span, Colour::Number)),
                _ => {}
            }
        }
        analysis.with_tree(piece.item(), |tree| {
            for id in tree.preorder() {
                let colour = if tree.applies_declared(id) { Colour::Operator } else { Colour::Keyword };
                own.extend(tree.words(id).iter().map(|&word| (word, colour)));
            }
        });
        tokens.extend(own.into_iter().map(|(span, colour)| (span.shifted(piece.start), colour)));
    }
    tokens
}

/// What stands between the tokens, without the blanks around it.
fn comments<'p>(analysis: &Analysis, piece: &'p Piece) -> impl Iterator<Item = Span> + use<'p> {
    let mut end_of_last = 0;
    let ends = analysis.tokens(piece.item()).into_iter().chain([Span::empty_at(piece.text.len() as u32)]);
    ends.filter_map(move |token| {
        let gap_start = end_of_last;
        end_of_last = token.end as usize;
        let gap = piece.text.get(gap_start..token.start as usize)?;
        let start = token.start as usize - gap.trim_start().len();
        Some(Span::new(start, start + gap.trim().len())).filter(|comment| !comment.is_empty())
    })
}

/// The declarations of this document that hold at its end, in order.
pub fn symbols(analysis: &Analysis) -> Vec<(Span, Declaration)> {
    let own = |operator: &Operator| {
        let declaration = Declaration::of(analysis, 0, operator);
        let place = declaration.place.as_ref().filter(|place| place.path == analysis.document.path())?;
        Some((place.span, declaration))
    };
    let mut symbols: Vec<_> = analysis.with_operators(None, |_, all| all.into_iter().filter_map(own).collect());
    symbols.sort_by_key(|(span, _)| *span);
    symbols
}

/// The part of a word that is typed before an offset, the words that begun operators wait for, and every
/// operator that holds there.
pub fn completions(analysis: &Analysis, offset: u32) -> (Span, Vec<Completion>) {
    let start = analysis.document.piece_at(offset).map_or(offset, |piece| piece.start.min(offset));
    let before = analysis.document.slice(Span { start, end: offset });
    let typed = length_of_last_word(&before[line_start(&before, before.len())..]);
    let written = words_before(analysis, offset - typed as u32);
    // After a declaration's last line, that declaration holds too.
    let is_in_an_item = analysis.document.piece_at(offset).is_some_and(|piece| piece.span().end > offset || typed > 0);
    let at = if is_in_an_item { Some(offset) } else { None };
    let all = analysis.with_operators(at, |_, all| {
        let mut found = Vec::new();
        for operator in &all {
            if let Some(word) = awaited_word(operator, &written) {
                found.push(Completion::of_word(word, Declaration::of(analysis, start, operator)));
            }
        }
        found.dedup_by(|one, other| one.label == other.label);
        for operator in &all {
            found.extend(Completion::of_operator(operator, Declaration::of(analysis, start, operator)));
        }
        found
    });
    (Span { start: offset - typed as u32, end: offset }, all)
}

impl Completion {
    /// Juxtaposition has no word to type, and so no completion.
    fn of_operator(operator: &Operator, declaration: Declaration) -> Option<Completion> {
        let first_word = operator.words().next()?.to_owned();
        let piece = |part: &Part| if let Part::Word(word) = part { Some(word.to_string()) } else { None };
        let mut pieces: Vec<_> = operator.parts.iter().map(piece).collect();
        if operator.right.is_open() {
            pieces.push(None);
        }
        Some(Completion { label: declaration.operator.clone(), declaration, first_word, pieces })
    }

    fn of_word(word: &str, declaration: Declaration) -> Completion {
        let word = word.to_owned();
        Completion { label: word.clone(), declaration, first_word: word.clone(), pieces: vec![Some(word)] }
    }
}

/// The bytes of the letters, or else of the symbols, that a line ends in.
fn length_of_last_word(line: &str) -> usize {
    let is_letter = line.ends_with(char::is_alphanumeric);
    let is_in_word = |c: char| c.is_alphanumeric() == is_letter && !c.is_whitespace() && !"()\"".contains(c);
    line.len() - line.trim_end_matches(is_in_word).len()
}

/// The tokens of an item up to an offset.
fn words_before(analysis: &Analysis, offset: u32) -> Vec<String> {
    let piece =
        analysis.document.piece_at(offset).filter(|piece| analysis.document.language.facts(piece.item()).is_none());
    let Some(piece) = piece else { return Vec::new() };
    let before = analysis.tokens(piece.item()).into_iter().filter(|token| piece.start + token.end <= offset);
    before.map(|token| piece.text[token].to_owned()).collect()
}

/// The word that a begun operator needs next, as `then` after `if`.
fn awaited_word<'o>(operator: &'o Operator, written: &[String]) -> Option<&'o str> {
    let count = |word: &str| written.iter().filter(|each| *each == word).count();
    let mut pairs = operator.words().zip(operator.words().skip(1));
    pairs.find(|(earlier, later)| count(earlier) > count(later)).map(|(_, later)| later)
}

//! The string of a notation, such as `"[ x ; .. ; y ]"`.

use crate::languages::rocq::lexer::{is_name, is_number};
use crate::syntax::{Fingerprint, fingerprint};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'p> {
    Word(&'p str),
    Hole(&'p str),
    /// `x ; .. ; y`, with both names.
    List {
        names: [&'p str; 2],
        separator: Vec<&'p str>,
    },
}

impl Piece<'_> {
    pub fn is_word(&self) -> bool {
        matches!(self, Piece::Word(_))
    }
}

/// `None` if Rocq refuses it.
pub fn pieces(pattern: &str, is_infix: bool) -> Option<Vec<Piece<'_>>> {
    let mut words = pattern.split(' ').filter(|word| !word.is_empty());
    let piece = |word| match word {
        _ if is_name(word) && !(is_infix && word == pattern) => Piece::Hole(word),
        _ => Piece::Word(without_quotes(word)),
    };
    let mut pieces = Vec::from_iter(is_infix.then_some(Piece::Hole("x")));
    while let Some(word) = words.next() {
        if word != ".." {
            pieces.push(piece(word));
            continue;
        }
        let mut separator = Vec::new();
        let last = loop {
            match piece(words.next()?) {
                Piece::Word(word) => separator.push(word),
                Piece::Hole(name) => break name,
                Piece::List { .. } => return None,
            }
        };
        let before = pieces.split_off(pieces.len().checked_sub(separator.len())?);
        let Some(Piece::Hole(first)) = pieces.pop() else { return None };
        if !before.into_iter().eq(separator.iter().map(|word| Piece::Word(word))) {
            return None;
        }
        pieces.push(Piece::List { names: [first, last], separator });
    }
    pieces.extend(is_infix.then_some(Piece::Hole("y")));
    let names = hole_names(&pieces);
    let repeats_name = names.iter().enumerate().any(|(at, name)| names[..at].contains(name));
    (!repeats_name && !names.contains(&"_")).then_some(pieces)
}

pub fn hole_names<'p>(pieces: &[Piece<'p>]) -> Vec<&'p str> {
    let mut all = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Word(_) => {}
            Piece::Hole(name) => all.push(*name),
            Piece::List { names, .. } => all.extend(names),
        }
    }
    all
}

/// `'mod'` is the word `mod`.
pub fn without_quotes(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).filter(|it| !it.is_empty()).unwrap_or(word)
}

/// Such a notation gives a meaning to a number, and adds no rule.
pub fn is_numeral(pieces: &[Piece]) -> bool {
    matches!(pieces, [Piece::Word(digits)] | [Piece::Word("-"), Piece::Word(digits)] if is_number(digits))
}

/// The parser reads `{ x } + { y }` by the rule of `x + y`.
pub fn without_braces<'p>(mut pieces: &[Piece<'p>]) -> Vec<Piece<'p>> {
    let (mut plain, is_only_braces) = (Vec::new(), pieces.len() == 3);
    while let [first, rest @ ..] = pieces {
        let (piece, rest) = match pieces {
            [Piece::Word("{"), hole @ Piece::Hole(_), Piece::Word("}"), rest @ ..] if !is_only_braces => (hole, rest),
            _ => (first, rest),
        };
        plain.push(piece.clone());
        pieces = rest;
    }
    plain
}

/// What makes two notations one: the entry, and the pattern without the names of its holes.
pub fn key(custom_entry: Option<&str>, pieces: &[Piece]) -> Fingerprint {
    keys_of_starts(custom_entry, pieces).last().unwrap_or_default()
}

/// The key of the first piece, of the first two, and so on.
fn keys_of_starts(custom_entry: Option<&str>, pieces: &[Piece]) -> impl Iterator<Item = Fingerprint> {
    pieces.iter().scan(fingerprint(custom_entry), |key, piece| {
        *key = match piece {
            Piece::Word(word) => fingerprint((*key, "word", word)),
            Piece::Hole(_) => fingerprint((*key, "hole")),
            Piece::List { separator, .. } => fingerprint((*key, "list", separator)),
        };
        Some(*key)
    })
}

/// A start that a later notation may share, and take its levels from.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub key: Fingerprint,
    pub holes: usize,
    /// It ends between two words, as `x looks` does in `x looks big`. Since 9.2 that is no start.
    pub splits_words: bool,
}

/// Shortest first. A left operand alone is no start.
pub fn starts(custom_entry: Option<&str>, pieces: &[Piece]) -> Vec<Start> {
    let (mut spelled, mut holes, mut starts) = (Vec::new(), 0, Vec::new());
    for piece in pieces {
        let Piece::List { separator, .. } = piece else {
            spelled.push(piece.clone());
            continue;
        };
        spelled.push(Piece::Hole(""));
        spelled.extend(separator.iter().chain(&[".."]).chain(separator).map(|word| Piece::Word(word)));
        spelled.push(Piece::Hole(".."));
    }
    if matches!(spelled[..], [Piece::Word("{"), Piece::Hole(_), ..]) {
        return starts;
    }
    for (index, key) in keys_of_starts(custom_entry, &spelled).enumerate() {
        holes += usize::from(matches!(spelled[index], Piece::Hole(name) if name != ".."));
        let is_word = spelled[index].is_word();
        if is_word || index > 0 {
            let splits_words = is_word && spelled.get(index + 1).is_some_and(Piece::is_word);
            starts.push(Start { key, holes, splits_words });
        }
    }
    starts
}

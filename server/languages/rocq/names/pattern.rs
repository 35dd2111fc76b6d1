//! The string of a notation, such as `"[ x ; .. ; y ]"`.

use crate::languages::rocq::lexer::{is_name, is_number};
use crate::syntax::{Fingerprint, fingerprint};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternPart<'p> {
    Word(&'p str),
    Hole(&'p str),
    /// `x ; .. ; y`, with both names.
    List {
        names: [&'p str; 2],
        separator: Vec<&'p str>,
    },
}

impl PatternPart<'_> {
    pub fn is_word(&self) -> bool {
        matches!(self, PatternPart::Word(_))
    }
}

/// `None` if Rocq refuses it.
pub fn pieces(pattern: &str, is_infix: bool) -> Option<Vec<PatternPart<'_>>> {
    let mut words = pattern.split(' ').filter(|word| !word.is_empty());
    let piece = |word| match word {
        _ if is_name(word) && !(is_infix && word == pattern) => PatternPart::Hole(word),
        _ => PatternPart::Word(without_quotes(word)),
    };
    let mut pieces = Vec::from_iter(is_infix.then_some(PatternPart::Hole("x")));
    while let Some(word) = words.next() {
        if word != ".." {
            pieces.push(piece(word));
            continue;
        }
        let mut separator = Vec::new();
        let last = loop {
            match piece(words.next()?) {
                PatternPart::Word(word) => separator.push(word),
                PatternPart::Hole(name) => break name,
                PatternPart::List { .. } => return None,
            }
        };
        let before = pieces.split_off(pieces.len().checked_sub(separator.len())?);
        let Some(PatternPart::Hole(first)) = pieces.pop() else { return None };
        if !before.into_iter().eq(separator.iter().map(|word| PatternPart::Word(word))) {
            return None;
        }
        pieces.push(PatternPart::List { names: [first, last], separator });
    }
    if is_infix {
        pieces.push(PatternPart::Hole("y"));
    }
    let names = hole_names(&pieces);
    let repeats_name = names.iter().enumerate().any(|(at, name)| names[..at].contains(name));
    (!repeats_name && !names.contains(&"_")).then_some(pieces)
}

pub fn hole_names<'p>(pieces: &[PatternPart<'p>]) -> Vec<&'p str> {
    let mut all = Vec::new();
    for piece in pieces {
        match piece {
            PatternPart::Word(_) => {}
            PatternPart::Hole(name) => all.push(*name),
            PatternPart::List { names, .. } => all.extend(names),
        }
    }
    all
}

/// `'mod'` is the word `mod`.
pub fn without_quotes(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).filter(|it| !it.is_empty()).unwrap_or(word)
}

/// Such a notation gives a meaning to a number, and adds no rule.
pub fn is_numeral(pieces: &[PatternPart]) -> bool {
    matches!(pieces, [PatternPart::Word(digits)] | [PatternPart::Word("-"), PatternPart::Word(digits)] if is_number(digits))
}

/// The parser reads `{ x } + { y }` by the rule of `x + y`.
pub fn without_braces<'p>(mut pieces: &[PatternPart<'p>]) -> Vec<PatternPart<'p>> {
    let mut plain = Vec::new();
    let is_only_braces = pieces.len() == 3;
    while let [first, rest @ ..] = pieces {
        let (piece, rest) = match pieces {
            [PatternPart::Word("{"), hole @ PatternPart::Hole(_), PatternPart::Word("}"), rest @ ..]
                if !is_only_braces =>
            {
                (hole, rest)
            }
            _ => (first, rest),
        };
        plain.push(piece.clone());
        pieces = rest;
    }
    plain
}

/// What makes two notations one: the entry, and the pattern without the names of its holes.
pub fn key(custom_entry: Option<&str>, pieces: &[PatternPart]) -> Fingerprint {
    keys_of_starts(custom_entry, pieces).last().unwrap_or_default()
}

/// The key of the first piece, of the first two, and so on.
fn keys_of_starts(custom_entry: Option<&str>, pieces: &[PatternPart]) -> impl Iterator<Item = Fingerprint> {
    pieces.iter().scan(fingerprint(custom_entry), |key, piece| {
        *key = match piece {
            PatternPart::Word(word) => fingerprint((*key, "word", word)),
            PatternPart::Hole(_) => fingerprint((*key, "hole")),
            PatternPart::List { separator, .. } => fingerprint((*key, "list", separator)),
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

/// The shortest comes first. A left operand alone is no start.
pub fn starts(custom_entry: Option<&str>, pieces: &[PatternPart]) -> Vec<Start> {
    let mut spelled = Vec::new();
    let mut holes = 0;
    let mut starts = Vec::new();
    for piece in pieces {
        let PatternPart::List { separator, .. } = piece else {
            spelled.push(piece.clone());
            continue;
        };
        spelled.push(PatternPart::Hole(""));
        spelled.extend(separator.iter().chain(&[".."]).chain(separator).map(|word| PatternPart::Word(word)));
        spelled.push(PatternPart::Hole(".."));
    }
    if matches!(spelled[..], [PatternPart::Word("{"), PatternPart::Hole(_), ..]) {
        return starts;
    }
    for (index, key) in keys_of_starts(custom_entry, &spelled).enumerate() {
        if matches!(spelled[index], PatternPart::Hole(name) if name != "..") {
            holes += 1;
        }
        let is_word = spelled[index].is_word();
        if is_word || index > 0 {
            let splits_words = is_word && spelled.get(index + 1).is_some_and(PatternPart::is_word);
            starts.push(Start { key, holes, splits_words });
        }
    }
    starts
}

//! Sentences in which code and links stay apart from words, so that each front can mark them up.

use super::operator::Declaration;
use crate::text::abbreviate;
use crate::workspace::Place;

/// Marks the ends of code in a sentence. No source holds it: `abbreviate` takes it out.
const CODE: char = '\u{1}';

/// Stands in a sentence for the place where the operator under the cursor is declared.
pub const ORIGIN: char = '\u{2}';

/// A sentence that would take a paragraph past so many characters is left out.
const LONGEST: usize = 270;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phrase {
    Words(String),
    Code(String),
    Link(String, Place),
}

impl Phrase {
    pub fn text(&self) -> &str {
        match self {
            Phrase::Words(text) | Phrase::Code(text) | Phrase::Link(text, _) => text,
        }
    }
}

pub fn paragraph(sentences: &[String], subject: &Declaration) -> Vec<Phrase> {
    let mut text = String::new();
    for sentence in sentences {
        if text.is_empty() {
            text = capitalised(sentence);
        } else if text.chars().chain(sentence.chars()).count() < LONGEST {
            text = format!("{text} {}", capitalised(sentence));
        }
    }
    let label = abbreviate(&subject.origin, 60);
    let origin = subject.place.clone().map_or(Phrase::Words(label.clone()), |place| Phrase::Link(label, place));
    let mut phrases = Vec::new();
    for (index, part) in text.split(CODE).enumerate() {
        let is_code = index % 2 == 1;
        if is_code {
            phrases.push(Phrase::Code(part.to_owned()));
        } else if let Some((before, after)) = part.split_once(ORIGIN) {
            phrases.extend([Phrase::Words(before.to_owned()), origin.clone(), Phrase::Words(after.to_owned())]);
        } else if !part.is_empty() {
            phrases.push(Phrase::Words(part.to_owned()));
        }
    }
    phrases
}

/// Marks code in a sentence.
pub fn quote(code: &str) -> String {
    format!("{CODE}{}{CODE}", abbreviate(code, 40))
}

/// Takes a message that has its code in backticks. That code may have backticks of its own.
pub fn with_code(message: &str) -> String {
    let message = abbreviate(message, 220);
    let mut is_in_code = false;
    let mark = |(at, c): (usize, char)| {
        let ends_word = || message[at + 1..].chars().next().is_none_or(|next| " ,.:;)".contains(next));
        let is_mark = c == '`' && (!is_in_code || ends_word());
        is_in_code ^= is_mark;
        if is_mark { CODE } else { c }
    };
    message.char_indices().map(mark).collect()
}

fn capitalised(sentence: &str) -> String {
    let first_word = sentence.split(' ').next().unwrap_or_default();
    // The name of a file, or of the program, keeps its case.
    if first_word == "mixfix" || !first_word.chars().all(|c| c.is_ascii_lowercase()) || first_word.is_empty() {
        return sentence.to_owned();
    }
    sentence[..1].to_ascii_uppercase() + &sentence[1..]
}

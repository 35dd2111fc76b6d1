//! The words that declarations add to a lexer.

use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Vocabulary {
    /// For each word, the offset from which it is one.
    words: FxHashMap<Box<str>, u32>,
    /// For each first byte, the lengths of the words that start with it, longest first.
    lengths: FxHashMap<u8, Vec<usize>>,
}

impl Vocabulary {
    /// `from` never decreases between calls.
    pub fn add(&mut self, word: &str, from: u32) {
        let Some(&first) = word.as_bytes().first().filter(|_| !self.words.contains_key(word)) else { return };
        self.words.insert(word.into(), from);
        let lengths = self.lengths.entry(first).or_default();
        if let Err(place) = lengths.binary_search_by(|length| word.len().cmp(length)) {
            lengths.insert(place, word.len());
        }
    }

    pub fn at(&self, offset: u32) -> Words<'_> {
        Words(Some((self, offset)))
    }
}

/// A vocabulary at one place. The default has no word.
#[derive(Clone, Copy, Default)]
pub struct Words<'v>(Option<(&'v Vocabulary, u32)>);

impl Words<'_> {
    pub fn has(self, word: &str) -> bool {
        self.0.is_some_and(|(all, at)| all.words.get(word).is_some_and(|from| *from <= at))
    }

    /// The length of the longest word that `text` starts with, among those whose length `fits`.
    pub fn longest(self, text: &str, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let lengths = self.0?.0.lengths.get(text.as_bytes().first()?)?;
        lengths.iter().copied().find(|&length| text.get(..length).is_some_and(|word| self.has(word)) && fits(length))
    }
}

//! The words that declarations add to a lexer.

use rustc_hash::FxHashMap;

use crate::text::{Extent, Timeline};

#[derive(Clone, Default)]
pub struct Vocabulary {
    /// For each word, where it is one.
    words: FxHashMap<Box<str>, Timeline<()>>,
    /// For each first byte, the lengths of the words that start with it, longest first.
    lengths: FxHashMap<u8, Vec<usize>>,
}

impl Vocabulary {
    pub fn add(&mut self, word: &str, from: u32) {
        self.add_within(word, Extent::from(from));
    }

    pub fn add_within(&mut self, word: &str, extent: Extent) {
        if let Some(known) = self.words.get_mut(word) {
            if !known.entries().iter().any(|(other, ())| other.covers(extent)) {
                known.add(extent, ());
            }
            return;
        }
        let Some(&first) = word.as_bytes().first() else { return };
        self.words.entry(word.into()).or_default().add(extent, ());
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
        let Some((all, at)) = self.0 else { return false };
        all.words.get(word).is_some_and(|timeline| timeline.at(at).is_some())
    }

    /// The length of the longest word that `text` starts with, among those whose length `fits`.
    pub fn longest(self, text: &str, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let lengths = self.0?.0.lengths.get(text.as_bytes().first()?)?;
        lengths.iter().copied().find(|&length| text.get(..length).is_some_and(|word| fits(length) && self.has(word)))
    }
}

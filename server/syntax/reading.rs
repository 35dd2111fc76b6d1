//! The one reading of a file, which its scope, its parser, the proofs and its importers share.

use std::sync::Arc;

use super::{Item, Language, State, Tokens};
use crate::files::Importer;
use crate::text::Source;

/// In a longer file, the tokens would take so much memory that each item is rather lexed again.
const LONGEST_WITH_TOKENS: usize = 1 << 20;

/// A text, cut into items, with the tokens that the cutting has found.
pub struct Reading {
    source: Arc<Source>,
    first_state: State,
    items: Vec<ReadItem>,
}

struct ReadItem {
    start: u32,
    state: State,
    tokens: Option<Tokens>,
}

impl Reading {
    /// A run of the command line reads a file once, whether it first checks it or first imports it.
    pub fn shared(importer: &Importer, language: &dyn Language, source: &Arc<Source>, first: State) -> Arc<Reading> {
        let read = || Reading::new(language, source.clone(), first);
        let kept = importer.kept_with(source, read);
        if kept.first_state == first { kept } else { Arc::new(read()) }
    }

    pub fn new(language: &dyn Language, source: Arc<Source>, first_state: State) -> Reading {
        let text = source.text();
        let keeps_tokens = text.len() <= LONGEST_WITH_TOKENS;
        let mut items = Vec::new();
        let mut start = source.content_start();
        let mut state = first_state;
        while start < text.len() {
            let cut = language.first_item(&text[start..], state);
            items.push(ReadItem { start: start as u32, state, tokens: if keeps_tokens { cut.tokens } else { None } });
            start = text.ceil_char_boundary(start + cut.length.max(1));
            state = cut.next_state;
        }
        Reading { source, first_state, items }
    }

    pub fn item(&self, index: usize) -> Option<Item<'_>> {
        let ReadItem { start, state, tokens } = self.items.get(index)?;
        let text = self.source.text();
        let end = self.items.get(index + 1).map_or(text.len(), |next| next.start as usize);
        Some(Item::new(&text[*start as usize..end], *state, *start).with_tokens(tokens.as_ref()))
    }

    /// In order.
    pub fn items(&self) -> Vec<Item<'_>> {
        (0..self.items.len()).filter_map(|index| self.item(index)).collect()
    }
}

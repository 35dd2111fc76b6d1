//! What a language gives to the rest of the program.

use std::sync::Arc;

use super::{Cut, Facts, Fingerprint, Habits, Item, Profile, Redeclare, Scope, State};
use crate::files::Importer;
use crate::text::{Source, Span};

pub trait Language: Send + Sync {
    fn profile(&self) -> &Profile;

    /// Why a file with one of the suffixes is not in this language after all.
    fn disowns(&self, _source: &Source) -> Option<&'static str> {
        None
    }

    /// The state of the first item.
    fn first_state(&self, _importer: &Importer, _source: &Source) -> State {
        State::default()
    }

    /// As much of the first state as `tokens` needs. It must read no source file.
    fn lexing_state(&self, importer: &Importer, source: &Source) -> State {
        self.first_state(importer, source)
    }

    /// The item that `text` starts with.
    ///
    /// It may look as far as the first token of the next item, and no further: an edit splits the
    /// text again from the item before the one that it touches.
    fn first_item(&self, text: &str, state: State) -> Cut;

    /// Where the item's tokens are, in order. Comments are in none.
    fn tokens(&self, item: Item) -> Vec<Span>;

    /// Whether the compiler, like an editor, ends a line at a CR with no LF after it.
    fn ends_lines_at_cr(&self) -> bool {
        true
    }

    /// `None` if the item declares nothing. The scope is made again only when an edit changes these.
    fn facts(&self, item: Item) -> Option<Facts>;

    /// What the item declares, with no offsets in it: deleting a spare pair leaves it as it is. An
    /// edit that changes it is refused.
    fn declared(&self, item: Item) -> Fingerprint;

    /// `items` are those of `source`, in order. Where the scope is wanted for one item, those whose
    /// facts do not reach it may be left out.
    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope>;

    /// `None` if no meeting is more familiar than another.
    fn habits(&self) -> Option<&dyn Habits> {
        None
    }

    /// `None` if `refix` cannot rewrite its declarations.
    fn redeclare(&self) -> Option<&dyn Redeclare> {
        None
    }
}

/// The items of a whole source.
pub fn split<'t>(language: &dyn Language, source: &'t Source, mut state: State) -> Vec<Item<'t>> {
    let text = source.text();
    let mut start = source.content_start();
    let mut items = Vec::new();
    while start < text.len() {
        let Cut { length, next_state, .. } = language.first_item(&text[start..], state);
        let end = text.ceil_char_boundary(start + length.max(1));
        items.push(Item::new(&text[start..end], state, start as u32));
        (start, state) = (end, next_state);
    }
    items
}

/// The tokens of a whole source.
pub fn tokens(language: &dyn Language, source: &Source, state: State) -> Vec<Span> {
    let of_item = |item: Item| {
        let start = item.anchor;
        language.tokens(item).into_iter().map(move |token| token.shifted(start))
    };
    split(language, source, state).into_iter().flat_map(of_item).collect()
}

/// The earliest token that only one of two readings has.
pub fn first_difference(one: &[Span], other: &[Span]) -> Option<Span> {
    let same = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    one.get(same).into_iter().chain(other.get(same)).min().copied()
}

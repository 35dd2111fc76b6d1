//! What the lexer must know at the start of an item.

use std::hash::{Hash, Hasher};

use super::regions::YamlPlace;
use crate::syntax::{State, Vocabulary, Words};

/// An item ends in no bracket that is nested deeper than this.
pub const DEEPEST_CUT: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// It holds the `TableWords`. A change of them may cut a file otherwise, so they belong to the state.
    pub table_words: State,
    /// The brackets that earlier items have left open, by their places in the lexicon.
    pub open: [Option<u8>; DEEPEST_CUT],
    pub yaml: YamlPlace,
}

impl Place {
    pub fn table_words(&self) -> Words<'static> {
        self.table_words.get_ref::<TableWords>().map_or_else(Words::default, |words| words.vocabulary.at(0))
    }
}

/// The words of a language's table of operators.
#[derive(Default)]
pub struct TableWords {
    in_order: Vec<String>,
    vocabulary: Vocabulary,
}

impl TableWords {
    pub fn as_state<'w>(words: impl Iterator<Item = &'w str>) -> State {
        let mut in_order: Vec<_> = words.map(str::to_owned).collect();
        in_order.sort();
        in_order.dedup();
        let mut vocabulary = Vocabulary::default();
        in_order.iter().for_each(|word| vocabulary.add(word, 0));
        State::of(TableWords { in_order, vocabulary })
    }
}

impl PartialEq for TableWords {
    fn eq(&self, other: &TableWords) -> bool {
        self.in_order == other.in_order
    }
}

impl Eq for TableWords {}

impl Hash for TableWords {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.in_order.hash(hasher);
    }
}

//! The rules of one file, each with the stretch in which it holds.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Entry, Rule, RuleLevel, Symbol};

#[derive(Debug)]
pub struct Held {
    pub rule: Arc<Rule>,
    /// Its left operand may be of its own level, as that level groups to the left.
    pub leans_left: bool,
    pub offsets: Range<u32>,
}

/// Oldest first.
pub(super) type Candidates<'a> = SmallVec<[&'a Held; 8]>;

#[derive(Default)]
pub struct Rules {
    entries: FxHashMap<Entry, OfEntry>,
}

pub(super) struct OfEntry {
    pub starting: ByFirstWord,
    pub going_on: ByFirstWord,
    pub tightest: RuleLevel,
    pub loosest: RuleLevel,
}

#[derive(Default)]
pub(super) struct ByFirstWord {
    with_word: FxHashMap<Arc<str>, Vec<Held>>,
    others: Vec<Held>,
}

impl Rules {
    /// Of two rules that read the same, the later one wins.
    pub fn add(&mut self, held: Held) {
        let Rule { entry, level, has_left_operand, .. } = *held.rule;
        let new = || OfEntry {
            starting: ByFirstWord::default(),
            going_on: ByFirstWord::default(),
            tightest: level,
            loosest: level,
        };
        let own = self.entries.entry(entry).or_insert_with(new);
        own.tightest = own.tightest.min(level);
        own.loosest = own.loosest.max(level);
        let index = if has_left_operand { &mut own.going_on } else { &mut own.starting };
        match held.rule.symbols.first() {
            Some(Symbol::Word(word)) => index.with_word.entry(word.clone()).or_default().push(held),
            _ => index.others.push(held),
        }
    }

    pub(super) fn of(&self, entry: Entry) -> Option<&OfEntry> {
        self.entries.get(&entry)
    }
}

impl ByFirstWord {
    /// Those that hold at an offset, and that the next token does not rule out by its text.
    pub fn candidates(&self, next: &str, offset: u32) -> impl Iterator<Item = &Held> + Clone {
        let with_word = self.with_word.get(next).into_iter().flatten();
        with_word.chain(&self.others).filter(move |held| held.offsets.contains(&offset))
    }
}

//! The rules of one file, each with the stretch in which it holds.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{GrammarEntry, Rule, RuleLevel, Symbol};
use crate::text::{Extent, Timeline};

pub(super) struct Candidate {
    pub rule: Arc<Rule>,
    /// Its left operand may be of its own level, as that level groups to the left.
    pub leans_left: bool,
}

/// The oldest comes first.
pub(super) type Candidates<'a> = SmallVec<[&'a Candidate; 8]>;

#[derive(Default)]
pub struct Rules {
    entries: FxHashMap<GrammarEntry, OfEntry>,
}

pub(super) struct OfEntry {
    pub starting: ByFirstWord,
    pub going_on: ByFirstWord,
    pub tightest: RuleLevel,
    pub loosest: RuleLevel,
}

#[derive(Default)]
pub(super) struct ByFirstWord {
    with_word: FxHashMap<Arc<str>, Timeline<Candidate>>,
    others: Timeline<Candidate>,
}

impl Rules {
    /// Of two rules that read the same, the one that starts later wins, or else the one that is added later.
    pub fn add(&mut self, extent: Extent, rule: Arc<Rule>, leans_left: bool) {
        let Rule { entry, level, has_left_operand, .. } = *rule;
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
        let timeline = match rule.symbols.first() {
            Some(Symbol::Word(word)) => index.with_word.entry(word.clone()).or_default(),
            _ => &mut index.others,
        };
        timeline.add(extent, Candidate { rule, leans_left });
    }

    /// The rules with no left operand, of every entry, wherever they hold.
    pub fn starting(&self) -> impl Iterator<Item = &Rule> {
        let timelines =
            self.entries.values().flat_map(|own| own.starting.with_word.values().chain([&own.starting.others]));
        timelines.flat_map(Timeline::entries).map(|(_, candidate)| &*candidate.rule)
    }

    pub(super) fn of(&self, entry: GrammarEntry) -> Option<&OfEntry> {
        self.entries.get(&entry)
    }
}

impl ByFirstWord {
    /// Those that hold at an offset, and that the next token does not rule out by its text.
    pub fn candidates(&self, next: &str, offset: u32) -> impl Iterator<Item = &Candidate> + Clone {
        let with_word = self.with_word.get(next).into_iter().flat_map(move |rules| rules.all_at(offset));
        with_word.chain(self.others.all_at(offset))
    }
}

//! What holds at a place of a file, and for how long each thing has held.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::module_commands::Filter;
use super::modules::{Effect, Gap, Library, Module, Named};
use super::notation::{Inherited, Notation};
use super::pattern::Start;
use crate::engine::descent::{Entry, RuleLevel};
use crate::engine::{Assoc, Part};
use crate::languages::rocq::operators::{APPLICATION, TERM};
use crate::syntax::{Fingerprint, OPEN_END, fingerprint};

pub struct Record {
    pub effect: Effect,
    pub offsets: Range<u32>,
    /// For a notation: whether its level groups to the left.
    pub leans_left: bool,
    /// For a notation: whether another has brought its rules already.
    pub is_shadowed: bool,
}

/// A new notation, and the one in force that Rocq refuses to have beside it.
pub struct Clash {
    pub earlier: Arc<Notation>,
    pub later: Arc<Notation>,
}

/// The maps hold indices of `records`. An entry whose record has ended counts as absent.
#[derive(Default)]
pub struct InForce {
    pub records: Vec<Record>,
    /// From here on, what is added holds.
    pub offset: u32,
    pub clashes: Vec<Clash>,
    /// Those that the end of a section or a module ends.
    open: Vec<usize>,
    notations: FxHashMap<Fingerprint, usize>,
    rules: FxHashMap<Fingerprint, usize>,
    /// The first notation with each start. Only some versions need it.
    starts: Option<FxHashMap<Fingerprint, usize>>,
    /// The first notation on each level.
    levels: FxHashMap<(Entry, RuleLevel), usize>,
    imported: FxHashMap<(usize, Filter), usize>,
    /// By the last part of each name.
    modules: FxHashMap<Fingerprint, SmallVec<[usize; 2]>>,
    /// The files that were required, each with the number of records that are older.
    files: Vec<(usize, Arc<Library>)>,
    /// If there are any, a notation that starts with another word is passed over.
    wanted_words: Option<FxHashSet<Box<str>>>,
    gaps: Vec<usize>,
}

/// Changing.
impl InForce {
    pub fn new(may_inherit_levels: bool) -> InForce {
        InForce { starts: may_inherit_levels.then(FxHashMap::default), ..InForce::default() }
    }

    /// For a file that is only read for what it passes on. Of the notations that it imports, it needs
    /// those from which its own may take a level, and they start with a word of its own.
    pub fn want_only(&mut self, words: FxHashSet<Box<str>>) {
        self.wanted_words = Some(words);
    }

    fn is_wanted(&self, notation: &Notation) -> bool {
        match (&self.wanted_words, notation.operator.parts.first()) {
            (Some(words), Some(Part::Word(first))) => words.contains(first),
            (words, _) => words.as_ref().is_none_or(|words| !words.is_empty()),
        }
    }

    /// It can be named from now on.
    pub fn add_file(&mut self, library: &Arc<Library>) {
        self.files.push((self.records.len(), library.clone()));
    }

    pub fn mark(&self) -> usize {
        self.open.len()
    }

    pub fn end_since(&mut self, mark: usize) {
        for index in self.open.drain(mark..) {
            self.records[index].offsets.end = self.offset;
        }
    }

    pub fn add(&mut self, effect: &Effect) {
        self.add_through(effect, Filter::EVERYTHING);
    }

    /// It outlasts sections and modules, as what `Require` does.
    pub fn add_for_good(&mut self, effect: &Effect) {
        let mark = self.mark();
        self.add(effect);
        self.open.truncate(mark);
    }

    fn add_through(&mut self, effect: &Effect, filter: Filter) {
        match effect {
            Effect::Notation(notation) if filter.notations && self.is_wanted(notation) => self.add_notation(notation),
            Effect::Keywords(_) if filter.tactic_notations && self.wanted_words.is_none() => {
                self.record(effect.clone());
            }
            Effect::Notation(_) | Effect::Keywords(_) => {}
            Effect::Export(module, own) => self.import(module, own.and(filter)),
            Effect::Names(named) => {
                let index = self.record(effect.clone());
                self.modules.entry(fingerprint(named.name.last().map(|last| &**last))).or_default().push(index);
            }
            Effect::Gap(gap) if self.gaps().any(|known| known == gap) => {}
            Effect::Gap(_) => {
                let index = self.record(effect.clone());
                self.gaps.push(index);
            }
        }
    }

    fn import(&mut self, module: &Arc<Module>, filter: Filter) {
        let key = (Arc::as_ptr(module).addr(), filter);
        if let Some(earlier) = self.holding(self.imported.get(&key)) {
            // A second import brings no more syntax, but its modules hide their namesakes again.
            if self.records[earlier].offsets.start < self.offset {
                module
                    .effects
                    .iter()
                    .filter(|effect| matches!(effect, Effect::Names(_)))
                    .for_each(|effect| self.add(effect));
            }
            return;
        }
        let index = self.record(Effect::Export(module.clone(), filter));
        self.imported.insert(key, index);
        module.effects.iter().for_each(|effect| self.add_through(effect, filter));
    }

    fn add_notation(&mut self, notation: &Arc<Notation>) {
        let is_parsed = !notation.rules.is_empty();
        let same_key = self.notation(notation.key);
        if let Some(earlier) = same_key.filter(|earlier| !is_parsed || !earlier.rules.is_empty()) {
            if is_parsed && !Arc::ptr_eq(earlier, notation) && earlier.clashes_with(notation) {
                self.clashes.push(Clash { earlier: earlier.clone(), later: notation.clone() });
            }
            return;
        }
        let index = self.record(Effect::Notation(notation.clone()));
        self.notations.insert(notation.key, index);
        let records = &self.records;
        let is_over = |index: &usize| records[*index].offsets.end != OPEN_END;
        let keep_first = |first: &mut usize| {
            *first = if is_over(first) { index } else { *first };
            *first
        };
        if let Some(starts) = &mut self.starts {
            for start in &notation.starts {
                keep_first(starts.entry(start.key).or_insert(index));
            }
        }
        // How a level leans cannot be told from only some of its notations.
        if !is_parsed || self.wanted_words.is_some() {
            return;
        }
        let is_shadowed = keep_first(self.rules.entry(notation.key_of_rules).or_insert(index)) != index;
        let first_on_level = keep_first(self.levels.entry((notation.entry, notation.level)).or_insert(index));
        let first_on_level = self.notation_at(first_on_level).unwrap_or(notation).clone();
        let leans_left = first_on_level.lean == Some(Assoc::Left)
            || notation.entry == TERM && matches!(notation.level, 1 | APPLICATION);
        if !is_shadowed
            && notation.lean.is_some_and(|lean| (lean == Assoc::Left) != leans_left)
            && !Arc::ptr_eq(&first_on_level, notation)
        {
            self.clashes.push(Clash { earlier: first_on_level, later: notation.clone() });
        }
        self.records[index].leans_left = leans_left;
        self.records[index].is_shadowed = is_shadowed;
    }

    fn record(&mut self, effect: Effect) -> usize {
        self.open.push(self.records.len());
        self.records.push(Record { effect, offsets: self.offset..OPEN_END, leans_left: false, is_shadowed: false });
        self.records.len() - 1
    }
}

/// Reading.
impl InForce {
    fn holding(&self, index: Option<&usize>) -> Option<usize> {
        index.copied().filter(|&index| self.records[index].offsets.end == OPEN_END)
    }

    fn notation_at(&self, index: usize) -> Option<&Arc<Notation>> {
        if let Effect::Notation(notation) = &self.records[index].effect { Some(notation) } else { None }
    }

    pub fn notation(&self, key: Fingerprint) -> Option<&Arc<Notation>> {
        self.notation_at(self.holding(self.notations.get(&key))?)
    }

    /// From the notation that shares the longest of these starts.
    pub fn inherited(&self, starts: &[Start]) -> Option<Inherited<'_>> {
        starts.iter().rev().find_map(|start| {
            let earlier = self.notation_at(self.holding(self.starts.as_ref()?.get(&start.key))?)?;
            Some(Inherited { level: earlier.level, holes: &earlier.holes[..start.holes.min(earlier.holes.len())] })
        })
    }

    pub fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.gaps.iter().filter_map(|index| match &self.records[self.holding(Some(index))?].effect {
            Effect::Gap(gap) => Some(gap),
            _ => None,
        })
    }

    /// The newest module, or module type, that a name can mean. Any ending of a full name will do.
    pub fn module<'f>(&'f self, written: &str, is_type: bool) -> Option<&'f Arc<Module>> {
        let parts: Vec<_> = written.split('.').collect();
        let through = |length: usize| {
            let (outer, inner) = parts.split_at(length);
            let meant = |(age, named): (Age, &'f Named)| {
                let start = ends_with(named, outer).then_some(named)?;
                let found = inner.iter().try_fold(start, |named, part| named.module.inner(part))?;
                (found.is_type == is_type).then_some((age, found))
            };
            let namesakes = self.modules.get(&fingerprint(outer.last())).into_iter().flatten();
            let modules = namesakes.filter_map(|index| match &self.records[self.holding(Some(index))?].effect {
                Effect::Names(named) => Some((Age { records: *index, is_record: true }, named)),
                _ => None,
            });
            let files = self
                .files
                .iter()
                .filter(|(_, file)| file.named.name.last().is_some_and(|it| **it == *outer[length - 1]));
            let files = files.map(|(older, file)| (Age { records: *older, is_record: false }, &file.named));
            [modules.rev().find_map(meant), files.rev().find_map(meant)]
        };
        (1..=parts.len()).flat_map(through).flatten().max_by_key(|(age, _)| *age).map(|(_, named)| &named.module)
    }
}

/// The newer is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Age {
    records: usize,
    /// A file is older than the record that came next.
    is_record: bool,
}

fn ends_with(named: &Named, parts: &[&str]) -> bool {
    // The standard library has had three names.
    let is_standard = |root: &str| crate::languages::rocq::project::STANDARD_ROOTS.contains(&root);
    let mut pairs = named.name.iter().rev().zip(parts.iter().rev());
    parts.len() <= named.name.len()
        && pairs.all(|(own, written)| **own == **written || is_standard(written) && is_standard(own))
}

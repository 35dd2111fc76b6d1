//! What holds at a place of a file, and for how long each thing has held.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::clash::Clash;
use super::module_commands::Filter;
use super::modules::{Effect, Gap, Library, Module, NameKind, Named};
use super::notation::{Agreement, HoleKind, Inherited, Notation};
use super::pattern::Start;
use crate::engine::descent::{Entry, HoleLevel, RuleLevel};
use crate::engine::{Assoc, Part};
use crate::languages::rocq::operators::{APPLICATION, LOOSEST, TERM};
use crate::languages::rocq::version::{
    FIXED_EMPTY_LEVELS, INHERITED_LEVELS, PLAIN_LEVEL_200, Release, Version, WHOLE_STARTS,
};
use crate::syntax::{Fingerprint, OPEN_END, fingerprint};

pub struct Record {
    pub effect: Effect,
    pub offsets: Range<u32>,
    /// For a notation: whether its level groups to the left.
    pub leans_left: bool,
    /// For a notation: whether another has brought its rules already.
    pub is_shadowed: bool,
    /// For a notation: its level groups to the left, but the parser may not know, and then warns of a chain.
    pub has_reused_level: bool,
    /// For a notation: one that is only for printing came first. Rocq then compares no later one with this.
    follows_printing: bool,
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
    version: Version,
    /// The first notation with each start. Only some versions need it.
    starts: FxHashMap<Fingerprint, usize>,
    /// The same, without the starts that end between two words.
    whole_starts: FxHashMap<Fingerprint, usize>,
    /// The first notation that has a hole at each level.
    hole_levels: FxHashMap<(Entry, RuleLevel), usize>,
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
    pub fn new(version: Version) -> InForce {
        InForce { version, ..InForce::default() }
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
        self.add_syntax(effect, Filter::EVERYTHING);
        match effect {
            Effect::Names(named) => self.add_name(named),
            // A second import brings no more syntax, but its modules hide their namesakes again.
            Effect::Export(module, filter) if filter.names => {
                module.imported_names().into_iter().for_each(|named| self.add_name(named));
            }
            _ => {}
        }
    }

    fn add_name(&mut self, named: &Named) {
        let index = self.record(Effect::Names(named.clone()));
        self.modules.entry(fingerprint(named.name.last().map(|last| &**last))).or_default().push(index);
    }

    /// It outlasts sections and modules, as what `Require` does.
    pub fn add_for_good(&mut self, effect: &Effect) {
        let mark = self.mark();
        self.add(effect);
        self.open.truncate(mark);
    }

    fn add_syntax(&mut self, effect: &Effect, filter: Filter) {
        match effect {
            Effect::Notation(notation) if filter.notations && self.is_wanted(notation) => self.add_notation(notation),
            Effect::Keywords(_) if filter.tactic_notations && self.wanted_words.is_none() => {
                self.record(effect.clone());
            }
            Effect::ToleranceWarning { .. } if filter.options => {
                self.record(effect.clone());
            }
            Effect::Notation(_) | Effect::Keywords(_) | Effect::Names(_) | Effect::ToleranceWarning { .. } => {}
            Effect::Export(module, own) => self.import(module, own.and(filter)),
            Effect::Gap(gap) if self.gaps().any(|known| known == gap) => {}
            Effect::Gap(_) => {
                let index = self.record(effect.clone());
                self.gaps.push(index);
            }
        }
    }

    fn import(&mut self, module: &Arc<Module>, filter: Filter) {
        let key = (Arc::as_ptr(module).addr(), filter);
        if self.holding(self.imported.get(&key)).is_some() {
            return;
        }
        let index = self.record(Effect::Export(module.clone(), filter));
        self.imported.insert(key, index);
        module.effects.iter().for_each(|effect| self.add_syntax(effect, filter));
    }

    fn add_notation(&mut self, notation: &Arc<Notation>) {
        let is_parsed = !notation.rules.is_empty();
        let same_key = self.holding(self.notations.get(&notation.key));
        if let Some(earlier) = same_key {
            let adds_parsing = is_parsed && self.notation_at(earlier).is_some_and(|it| it.rules.is_empty());
            if !adds_parsing {
                return self.compare(earlier, notation);
            }
        }
        let index = self.record(Effect::Notation(notation.clone()));
        self.records[index].follows_printing = same_key.is_some();
        self.notations.insert(notation.key, index);
        if self.version.may_have(INHERITED_LEVELS) {
            for start in &notation.starts {
                keep_first(&mut self.starts, start.key, index, &self.records);
                if !start.splits_words {
                    keep_first(&mut self.whole_starts, start.key, index, &self.records);
                }
            }
        }
        // How a level leans cannot be told from only some of its notations.
        if is_parsed && self.wanted_words.is_none() {
            self.place_on_level(notation, index);
        }
    }

    /// Compares a notation with the record of an earlier one that has its key.
    fn compare(&mut self, earlier: usize, later: &Arc<Notation>) {
        let follows_printing = self.records[earlier].follows_printing;
        let Some(earlier) = self.notation_at(earlier) else { return };
        if Arc::ptr_eq(earlier, later) || !earlier.clashes_with(later) {
            return;
        }
        let is_disputed = earlier.agreement.max(later.agreement) == Agreement::Disputed;
        let may_be_one_level = self.version.may_have(PLAIN_LEVEL_200)
            && !later.operator.left.is_open()
            && matches!([earlier.level, later.level], [APPLICATION, LOOSEST] | [LOOSEST, APPLICATION]);
        let is_certain = !follows_printing && !is_disputed && !may_be_one_level;
        // One that is only for printing changes no reading, so it matters only as an error.
        if is_certain || !later.rules.is_empty() {
            self.clashes.push(Clash { earlier: Some(earlier.clone()), later: later.clone(), is_certain });
        }
    }

    /// `index` is that of the notation's record.
    fn place_on_level(&mut self, notation: &Arc<Notation>, index: usize) {
        let level = (notation.entry, notation.level);
        let is_shadowed = keep_first(&mut self.rules, notation.key_of_rules, index, &self.records) != index;
        let first_index = keep_first(&mut self.levels, level, index, &self.records);
        let first = self.notation_at(first_index).unwrap_or(notation).clone();
        let built_in_lean = built_in_lean(notation);
        let leans_left = built_in_lean.or(first.lean) == Some(Assoc::Left);
        if !is_shadowed && notation.lean.is_some_and(|lean| (lean == Assoc::Left) != leans_left) {
            let is_certain = first.agreement.max(notation.agreement) != Agreement::Disputed;
            let earlier = if built_in_lean.is_some() { None } else { Some(first) };
            self.clashes.push(Clash { earlier, later: notation.clone(), is_certain });
        }
        let is_built_in_and_empty = notation.entry == TERM && matches!(notation.level, 8 | 90 | 99 | LOOSEST);
        let was_made_for_hole = self.holding(self.hole_levels.get(&level)).is_some_and(|maker| maker < first_index);
        let record = &mut self.records[index];
        record.leans_left = leans_left;
        record.is_shadowed = is_shadowed;
        record.has_reused_level = self.version.may_have(FIXED_EMPTY_LEVELS)
            && built_in_lean.is_none()
            && (is_built_in_and_empty || was_made_for_hole);
        for (kind, hole) in notation.hole_kinds.iter().zip(&notation.holes) {
            let entry = if let HoleKind::Term(entry) = kind { *entry } else { TERM };
            if let Some(HoleLevel::At(level)) = *hole {
                keep_first(&mut self.hole_levels, (entry, level), index, &self.records);
            }
        }
    }

    fn record(&mut self, effect: Effect) -> usize {
        self.open.push(self.records.len());
        self.records.push(Record {
            effect,
            offsets: self.offset..OPEN_END,
            leans_left: false,
            is_shadowed: false,
            has_reused_level: false,
            follows_printing: false,
        });
        self.records.len() - 1
    }
}

/// Enters a record under a key, unless one that still holds is there. Gives the one that is there then.
fn keep_first<K: Hash + Eq>(map: &mut FxHashMap<K, usize>, key: K, index: usize, records: &[Record]) -> usize {
    let first = map.entry(key).or_insert(index);
    if records[*first].offsets.end != OPEN_END {
        *first = index;
    }
    *first
}

/// How the notation's level groups, if Rocq's own grammar has rules there.
fn built_in_lean(notation: &Notation) -> Option<Assoc> {
    match (notation.entry, notation.level) {
        (TERM, 1 | APPLICATION) => Some(Assoc::Left),
        (TERM, 0 | 9 | 100) => Some(Assoc::Right),
        _ => None,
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
    pub fn inherited(&self, starts: &[Start], release: Release) -> Option<Inherited<'_>> {
        if release < INHERITED_LEVELS {
            return None;
        }
        let needs_whole = release >= WHOLE_STARTS;
        let firsts = if needs_whole { &self.whole_starts } else { &self.starts };
        starts.iter().rev().filter(|start| !(needs_whole && start.splits_words)).find_map(|start| {
            let earlier = self.notation_at(self.holding(firsts.get(&start.key))?)?;
            let holes = &earlier.holes[..start.holes.min(earlier.holes.len())];
            Some(Inherited { level: earlier.level, holes, agreement: earlier.agreement })
        })
    }

    pub fn gaps(&self) -> impl Iterator<Item = &Gap> {
        self.gaps.iter().filter_map(|index| match &self.records[self.holding(Some(index))?].effect {
            Effect::Gap(gap) => Some(gap),
            _ => None,
        })
    }

    /// The newest thing of a kind that a name can mean. Any ending of a full name will do.
    pub fn named<'f>(&'f self, written: &str, kind: NameKind) -> Option<&'f Named> {
        let parts: Vec<_> = written.split('.').collect();
        let through = |length: usize| {
            let (outer, inner) = parts.split_at(length);
            let meant = |(age, named): (Age, &'f Named)| {
                let start = ends_with(named, outer).then_some(named)?;
                let mut found = start;
                for (index, part) in inner.iter().enumerate() {
                    let is_last = index + 1 == inner.len();
                    found = found.module.inner(part, if is_last { kind } else { NameKind::Module })?;
                }
                (found.kind == kind).then_some((age, found))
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
        (1..=parts.len()).flat_map(through).flatten().max_by_key(|(age, _)| *age).map(|(_, named)| named)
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

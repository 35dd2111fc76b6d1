//! All the syntax of a document: its own, and that of the closure of its imports.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clash::Clash;
use super::module_commands::Filter;
use super::modules::{Definition, Effect, Module, SyntaxDoubt};
use super::notation::{Agreement, HoleKind, Notation};
use crate::engine::Assoc;
use crate::engine::descent::{GrammarEntry, HoleLevel, RuleLevel};
use crate::languages::rocq::operators::{APPLICATION, LOOSEST, TERM};
use crate::languages::rocq::version::{FIXED_EMPTY_LEVELS, Version};
use crate::syntax::Fingerprint;
use crate::syntax::closure::Join;
use crate::text::{Extent, Timeline};

pub enum InEffect {
    Notation(Arc<Notation>, Parsing),
    Keywords(Arc<[Box<str>]>),
    Doubt(SyntaxDoubt),
    ToleranceWarning {
        is_on: bool,
    },
    /// One that the file gives itself. Those of an import are looked up in its module when they are wanted.
    Meaning(Arc<Definition>),
    /// A module has been imported, so to import it again adds nothing.
    Import(Arc<Module>, Filter),
}

/// What the parser makes of a notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parsing {
    OnlyPrinted,
    /// Another notation has brought its rules already.
    Shadowed,
    /// `leans_left` says whether the parser takes a chain of it without a warning.
    Parsed {
        leans_left: bool,
    },
}

/// The place of an entry of the timeline. Entries come in the order of their starts, so none moves.
type Place = usize;

/// A place in one of the maps counts only while its entry has not ended.
#[derive(Default)]
pub struct JoinedSyntax {
    version: Version,
    timeline: Timeline<InEffect>,
    /// The entries that the end of a section or a module ends.
    open: Vec<Place>,
    /// By its key, the first declaration of a notation. If that is only for printing, the first that is parsed follows.
    notations: FxHashMap<Fingerprint, SmallVec<[Place; 2]>>,
    /// The first notation with each set of rules.
    rules: FxHashMap<Fingerprint, Place>,
    /// The first notation that has a hole at each level.
    hole_levels: FxHashMap<(GrammarEntry, RuleLevel), Place>,
    /// The first notation on each level.
    levels: FxHashMap<(GrammarEntry, RuleLevel), Place>,
    /// The modules by their addresses.
    imported: FxHashMap<(usize, Filter), Place>,
    doubts: Vec<Place>,
}

impl JoinedSyntax {
    pub fn new(version: Version) -> JoinedSyntax {
        JoinedSyntax { version, ..JoinedSyntax::default() }
    }

    pub fn timeline(&self) -> &Timeline<InEffect> {
        &self.timeline
    }

    /// Those that hold now, the oldest first.
    pub fn doubts(&self) -> impl Iterator<Item = &SyntaxDoubt> {
        self.doubts.iter().filter_map(|&place| match holding(&self.timeline, place)? {
            InEffect::Doubt(doubt) => Some(doubt),
            _ => None,
        })
    }

    pub fn mark(&self) -> usize {
        self.open.len()
    }

    pub fn end_since(&mut self, mark: usize, offset: u32) {
        for place in self.open.drain(mark..) {
            self.timeline.end_entry(place, offset);
        }
    }

    /// An import takes in all that its module exports, directly or not.
    pub fn add(&mut self, effect: &Effect, from: u32, clashes: &mut Vec<Clash>) {
        if let Effect::Meaning(definition) = effect {
            return self.push(from, InEffect::Meaning(definition.clone()));
        }
        let mut join = Join::default();
        let mut next = Some((effect, Filter::EVERYTHING));
        while let Some((effect, filter)) = next {
            match effect {
                Effect::Export(module, own_filter) => {
                    let filter = own_filter.and(filter);
                    let key = (Arc::as_ptr(module).addr(), filter);
                    join.enter(key, || {
                        let is_new = self.note_import(key, module, from);
                        is_new.then(|| module.effects.iter().zip(std::iter::repeat(filter)))
                    });
                }
                Effect::Notation(notation) if filter.notations => self.add_notation(notation, from, clashes),
                Effect::Keywords(words) if filter.tactic_notations => {
                    self.push(from, InEffect::Keywords(words.clone()))
                }
                &Effect::ToleranceWarning { is_on } if filter.options => {
                    self.push(from, InEffect::ToleranceWarning { is_on });
                }
                Effect::Doubt(doubt) => self.add_doubt(doubt, from),
                Effect::Notation(_)
                | Effect::Meaning(_)
                | Effect::Keywords(_)
                | Effect::Names(_)
                | Effect::ToleranceWarning { .. } => {}
            }
            next = join.next_step();
        }
    }

    pub fn add_lasting_doubt(&mut self, doubt: &SyntaxDoubt, from: u32) {
        let mark = self.mark();
        self.add_doubt(doubt, from);
        self.open.truncate(mark);
    }

    fn add_doubt(&mut self, doubt: &SyntaxDoubt, from: u32) {
        if self.doubts().all(|known| known != doubt) {
            self.doubts.push(self.next_place());
            self.push(from, InEffect::Doubt(doubt.clone()));
        }
    }

    /// Returns whether the module is not imported yet.
    fn note_import(&mut self, key: (usize, Filter), module: &Arc<Module>, from: u32) -> bool {
        let is_new = note_first(&mut self.imported, key, &self.timeline).is_none();
        if is_new {
            self.push(from, InEffect::Import(module.clone(), key.1));
        }
        is_new
    }

    fn add_notation(&mut self, notation: &Arc<Notation>, from: u32, clashes: &mut Vec<Clash>) {
        let place = self.next_place();
        let places = self.notations.entry(notation.key).or_default();
        places.retain(|place| holding(&self.timeline, *place).is_some());
        let mut declarations: SmallVec<[_; 3]> =
            places.iter().filter_map(|&it| notation_at(&self.timeline, it)).collect();
        let adds_parsing = notation.is_parsed() && !declarations.iter().any(|earlier| earlier.is_parsed());
        if !declarations.is_empty() && !adds_parsing {
            declarations.push(notation);
            clashes.extend(Clash::of_last(&declarations, self.version));
            return;
        }
        drop(declarations);
        places.push(place);
        let parsing = if notation.is_parsed() { self.put_on_level(notation, clashes) } else { Parsing::OnlyPrinted };
        self.push(from, InEffect::Notation(notation.clone(), parsing));
    }

    /// The notation must be the next entry.
    fn put_on_level(&mut self, notation: &Arc<Notation>, clashes: &mut Vec<Clash>) -> Parsing {
        let level = (notation.entry, notation.level);
        let is_shadowed = note_first(&mut self.rules, notation.key_of_rules, &self.timeline).is_some();
        let first_place = note_first(&mut self.levels, level, &self.timeline);
        let is_reused = self.is_reused(notation, first_place.unwrap_or(self.next_place()));
        self.note_hole_levels(notation);
        if is_shadowed {
            return Parsing::Shadowed;
        }
        let first = first_place.and_then(|place| notation_at(&self.timeline, place)).unwrap_or(notation);
        let built_in_lean = built_in_lean(notation);
        let leans_left = built_in_lean.or(first.lean) == Some(Assoc::Left);
        if notation.lean.is_some_and(|lean| (lean == Assoc::Left) != leans_left) {
            let is_certain = first.agreement.max(notation.agreement) != Agreement::Disputed;
            let earlier = if built_in_lean.is_some() { None } else { Some(first.clone()) };
            clashes.push(Clash { earlier, later: notation.clone(), is_certain });
        }
        Parsing::Parsed { leans_left: leans_left && !is_reused }
    }

    /// Whether the notation's level was there before its first notation. The parser may then not know how it leans.
    fn is_reused(&self, notation: &Notation, first_place: Place) -> bool {
        let is_built_in_and_empty = notation.entry == TERM && matches!(notation.level, 8 | 90 | 99 | LOOSEST);
        let maker = self.hole_levels.get(&(notation.entry, notation.level));
        let was_made_for_hole =
            maker.is_some_and(|&maker| maker < first_place && holding(&self.timeline, maker).is_some());
        self.version.may_have(FIXED_EMPTY_LEVELS)
            && built_in_lean(notation).is_none()
            && (is_built_in_and_empty || was_made_for_hole)
    }

    fn note_hole_levels(&mut self, notation: &Notation) {
        for (kind, hole) in notation.hole_kinds.iter().zip(&notation.holes) {
            let entry = if let HoleKind::Term(entry) = kind { *entry } else { TERM };
            if let Some(HoleLevel::At(level)) = *hole {
                note_first(&mut self.hole_levels, (entry, level), &self.timeline);
            }
        }
    }

    fn next_place(&self) -> Place {
        self.timeline.entries().len()
    }

    fn push(&mut self, from: u32, entry: InEffect) {
        self.open.push(self.next_place());
        self.timeline.add(Extent::from(from), entry);
    }
}

/// Gives the entry under a key, if it still holds. Otherwise the timeline's next entry is noted there.
fn note_first<Key: Hash + Eq>(
    map: &mut FxHashMap<Key, Place>,
    key: Key,
    timeline: &Timeline<InEffect>,
) -> Option<Place> {
    let next_place = timeline.entries().len();
    let first = map.entry(key).or_insert(next_place);
    if holding(timeline, *first).is_some() {
        return Some(*first);
    }
    *first = next_place;
    None
}

fn holding(timeline: &Timeline<InEffect>, place: Place) -> Option<&InEffect> {
    let (extent, entry) = timeline.entries().get(place)?;
    extent.until.is_none().then_some(entry)
}

fn notation_at(timeline: &Timeline<InEffect>, place: Place) -> Option<&Arc<Notation>> {
    match holding(timeline, place)? {
        InEffect::Notation(notation, _) => Some(notation),
        _ => None,
    }
}

/// How the notation's level groups, if Rocq's own grammar has rules there.
fn built_in_lean(notation: &Notation) -> Option<Assoc> {
    match (notation.entry, notation.level) {
        (TERM, 1 | APPLICATION) => Some(Assoc::Left),
        (TERM, 0 | 9 | 100) => Some(Assoc::Right),
        _ => None,
    }
}

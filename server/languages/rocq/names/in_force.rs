//! The syntax that holds at a place of a file, as the file's commands are taken in order.

use std::sync::Arc;

use super::clash::Clash;
use super::joined::{InEffect, JoinedSyntax};
use super::module_commands::Filter;
use super::modules::{Effect, Module, SyntaxDoubt};
use super::notation::{Inherited, Notation};
use super::passed_on::{NotationIndex, StartIndex};
use super::pattern::Start;
use crate::languages::rocq::version::{INHERITED_LEVELS, Release, Version, WHOLE_STARTS};
use crate::syntax::Fingerprint;
use crate::text::Timeline;

/// What a file is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Its terms are read, so all that it imports is joined.
    Document,
    /// Only what it passes on is wanted, so what it imports is only looked into.
    Import,
}

pub struct InForce {
    /// From here on, what is added holds.
    pub offset: u32,
    pub clashes: Vec<Clash>,
    version: Version,
    purpose: Purpose,
    /// The notations of each import and of the file itself, the oldest first.
    notations: Vec<Layer>,
    /// In a file that is only imported, this takes nothing but doubts.
    joined: JoinedSyntax,
}

#[derive(Default)]
struct Layer {
    by_key: NotationIndex,
    /// It stays empty in a version that inherits no levels.
    by_start: StartIndex,
}

/// The start of a section or a module.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    notations: usize,
    joined: usize,
}

/// Changing.
impl InForce {
    pub fn new(version: Version, purpose: Purpose) -> InForce {
        InForce {
            offset: 0,
            clashes: Vec::new(),
            version,
            purpose,
            notations: vec![Layer::default()],
            joined: JoinedSyntax::new(version),
        }
    }

    pub fn mark(&mut self) -> Mark {
        let mark = Mark { notations: self.notations.len(), joined: self.joined.mark() };
        self.notations.push(Layer::default());
        mark
    }

    pub fn end_since(&mut self, mark: Mark) {
        self.notations.truncate(mark.notations);
        self.joined.end_since(mark.joined, self.offset);
    }

    pub fn add(&mut self, effect: &Effect) {
        match effect {
            Effect::Notation(notation) => self.index_notation(notation),
            Effect::Export(module, filter) => self.index_import(module, *filter),
            _ => {}
        }
        if self.purpose == Purpose::Document || matches!(effect, Effect::Doubt(_)) {
            self.joined.add(effect, self.offset, &mut self.clashes);
        }
    }

    /// The doubt outlasts sections and modules, as what `Require` does.
    pub fn add_lasting_doubt(&mut self, doubt: &SyntaxDoubt) {
        self.joined.add_lasting_doubt(doubt, self.offset);
    }

    fn index_notation(&mut self, notation: &Arc<Notation>) {
        if let Some(newest) = self.notations.last_mut() {
            newest.by_key.add(notation);
            if self.version.may_have(INHERITED_LEVELS) {
                newest.by_start.add(notation);
            }
        }
        // The join of a document finds these clashes, and more.
        if self.purpose == Purpose::Import {
            let declarations: Vec<_> = self.declarations(notation.key).collect();
            let clashes = (2..=declarations.len()).filter_map(|end| Clash::of_last(&declarations[..end], self.version));
            let clashes: Vec<_> = clashes.collect();
            self.clashes.extend(clashes);
        }
    }

    fn index_import(&mut self, module: &Module, filter: Filter) {
        let passed_on = module.passed_on();
        if filter.notations {
            let inherits = self.version.may_have(INHERITED_LEVELS);
            let by_start = if inherits { module.starts().clone() } else { StartIndex::default() };
            self.notations.push(Layer { by_key: passed_on.notations.clone(), by_start });
        }
        if self.purpose == Purpose::Import
            && let Some(doubt) = &passed_on.first_doubt
        {
            self.add(&Effect::Doubt(doubt.clone()));
        }
    }
}

/// Reading.
impl InForce {
    /// The first that is parsed, or else the first that is only for printing.
    pub fn notation(&self, key: Fingerprint) -> Option<&Arc<Notation>> {
        self.declarations(key).find(|notation| notation.is_parsed()).or_else(|| self.declarations(key).next())
    }

    fn declarations(&self, key: Fingerprint) -> impl Iterator<Item = &Arc<Notation>> {
        self.notations.iter().flat_map(move |layer| layer.by_key.with_key(key))
    }

    /// The levels of the notation that shares the longest of these starts.
    pub fn inherited(&self, starts: &[Start], release: Release) -> Option<Inherited<'_>> {
        if release < INHERITED_LEVELS {
            return None;
        }
        let needs_whole = release >= WHOLE_STARTS;
        starts.iter().rev().filter(|start| !(needs_whole && start.splits_words)).find_map(|start| {
            let earlier = self.notations.iter().find_map(|layer| layer.by_start.first(start.key, needs_whole))?;
            let holes = &earlier.holes[..start.holes.min(earlier.holes.len())];
            Some(Inherited { level: earlier.level, holes, agreement: earlier.agreement })
        })
    }

    pub fn doubts(&self) -> impl Iterator<Item = &SyntaxDoubt> {
        self.joined.doubts()
    }

    /// All that has held anywhere in a document.
    pub fn timeline(&self) -> &Timeline<InEffect> {
        self.joined.timeline()
    }
}

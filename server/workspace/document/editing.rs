//! An edit splits again only the items that it touches, and drops only the results that rest on them.

use std::borrow::Cow;
use std::sync::Arc;

use ropey::Rope;

use super::items::Entry;
use super::{Document, cut_of, fresh_ids};
use crate::files::Files;
use crate::host::Host;
use crate::syntax::{Cut, Facts, Item, Reach, State, WordKey, conflict_marker, may_hold_marker};
use crate::text::{Source, Span};
use crate::workspace::unsaved::SavedState;

/// With more changed words than this, it is as quick to read every item again as to look for them.
const CHANGED_WORDS: usize = 256;

/// How far a change to the declarations reaches.
#[derive(Clone)]
pub enum Change {
    /// Only the items that spell one of these are read otherwise.
    Words(Vec<WordKey>),
    Everything,
}

/// A series of scopes that differ only in plain names.
#[derive(Clone)]
pub struct Lineage {
    id: u64,
    changed_words: Vec<WordKey>,
}

impl Lineage {
    pub fn new() -> Lineage {
        Lineage { id: fresh_ids(1), changed_words: Vec::new() }
    }
}

/// Tells what a result was worked out under.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ScopeVersion {
    lineage: u64,
    changed_words: usize,
}

/// What one item of a stretch declares.
struct Declaring {
    /// Its place in the stretch.
    index: usize,
    facts: Facts,
    state: State,
    /// False if the present scope is known not to rest on it.
    bears_on_scope: bool,
}

impl Declaring {
    fn agrees_with(&self, other: &Declaring) -> bool {
        self.facts == other.facts && self.state == other.state
    }
}

impl Document {
    pub fn scope_version(&self) -> ScopeVersion {
        ScopeVersion { lineage: self.lineage.id, changed_words: self.lineage.changed_words.len() }
    }

    /// The words that an item must spell to be read otherwise than under an earlier scope. `None` if any item may be.
    pub fn words_changed_since(&self, earlier: ScopeVersion) -> Option<&[WordKey]> {
        if earlier.lineage == self.lineage.id { self.lineage.changed_words.get(earlier.changed_words..) } else { None }
    }

    /// Drops the scope, because something that it used has changed.
    pub(in crate::workspace) fn drop_scope(&mut self, host: &dyn Host, change: &Change) {
        let old_scope = std::mem::take(&mut self.scope);
        // Freeing the scope of a long file takes longer than the next hover.
        if old_scope.made.get().is_some() && self.items.len() > 1_000 {
            host.in_background(Box::new(move || drop(old_scope)));
        }
        self.scope_id = fresh_ids(1);
        self.misread.take();
        self.first_unchecked_id = 0;
        let room = CHANGED_WORDS - self.lineage.changed_words.len();
        match change {
            Change::Words(words) if words.len() <= room && !self.spreads(words) => {
                self.lineage.changed_words.extend(words);
            }
            _ => self.lineage = Lineage::new(),
        }
    }

    /// Starts anew if the text is now cut into other items, as after an extension is turned on. Returns whether it is.
    pub(in crate::workspace) fn cut_again(&mut self, files: &Files) -> bool {
        let before = self.cut.value;
        self.cut = cut_of(&*self.language, &self.source, files);
        let is_cut_otherwise = self.cut.value != before;
        if is_cut_otherwise {
            let source = Arc::new(Source::new(self.path(), self.text()));
            *self = Document::new(self.language.clone(), source, files).editable();
        }
        is_cut_otherwise
    }

    /// Whether a fixity, an import or the like spells one of the words, and may pass their change on.
    fn spreads(&self, words: &[WordKey]) -> bool {
        let Some(declarations) = self.source.declarations() else { return !words.is_empty() };
        let mut spelled = declarations.iter().flat_map(|&span| WordKey::all_in(&self.source.text()[span]));
        !words.is_empty() && spelled.any(|word| words.contains(&word))
    }

    /// Replaces a span, whose ends must lie between characters. `None` if `source` stays as it is.
    pub(in crate::workspace) fn edit(&mut self, span: Span, replacement: &str) -> Option<Change> {
        if let Some(None) = self.misread.take() {
            self.first_unchecked_id = fresh_ids(0);
        }
        let before = self.rope.clone().unwrap_or_else(|| Rope::from_str(self.source.text()));
        let mut rope = before.clone();
        let start = rope.byte_to_char(span.start as usize);
        rope.remove(start..rope.byte_to_char(span.end as usize));
        rope.insert(start, replacement);
        let shift = (replacement.len() as u32).wrapping_sub(span.len() as u32);

        let first = self.items.index_at(span.start.saturating_sub(1)).saturating_sub(1);
        let (mut new, kept_from) = self.split_again(&rope, first, span, shift);
        let old_end = self.items.get(kept_from).map_or(before.len_bytes() as u32, |entry| entry.start);
        let old: Vec<_> = (first..kept_from).filter_map(|index| self.items.get(index)).collect();
        let mut declared_before = self.declarations(&before, &old, old_end);
        let mut declared_now = self.declarations(&rope, &new, old_end.wrapping_add(shift));
        self.facts_just_typed = new.iter().map(|entry| (entry.id, None)).collect();
        for each in &declared_now {
            new[each.index].reach = Some(each.facts.reach);
            self.facts_just_typed.insert(new[each.index].id, Some(each.facts));
        }
        declared_before.retain(|each| each.bears_on_scope);
        declared_now.retain(|each| each.bears_on_scope);
        let mut change = change_between(&declared_before, &declared_now);
        let new_span = Span { start: span.start, end: span.end.wrapping_add(shift) };
        if may_hold_marker(&line_starts_in(&before, span)) || may_hold_marker(&line_starts_in(&rope, new_span)) {
            let had_conflict = self.has_conflict;
            self.has_conflict = conflict_marker(&Cow::from(&rope)).is_some();
            if self.has_conflict != had_conflict {
                change = Some(Change::Everything);
            }
        }
        // All of a file in no language may matter to others, such as a package file.
        if change.is_some() || self.is_unclaimed() {
            self.saved_state = SavedState::default();
        }
        if change.is_none() {
            // A declaration keeps its anchor, and any other item takes that of the next one.
            let mut anchor = self.items.get(kept_from).map_or(self.source.text().len() as u32, |entry| entry.anchor);
            let mut counterparts = declared_now.iter().zip(&declared_before).rev().peekable();
            for (index, entry) in new.iter_mut().enumerate().rev() {
                let counterpart = counterparts.next_if(|(now, _)| now.index == index);
                anchor = counterpart.map_or(anchor, |(_, before)| old[before.index].anchor);
                entry.anchor = anchor;
            }
        }
        self.items.splice(first..kept_from, new, shift);
        self.rope = Some(rope);
        change.inspect(|_| self.take_present_source())
    }

    /// Makes the present text the source, with the places of the items that reach everybody.
    fn take_present_source(&mut self) {
        let source = Source::new(self.path(), self.text());
        self.items.anchor_at_starts();
        let span_of = |entries: &[Entry], index: usize| Span {
            start: entries[index].anchor,
            end: entries.get(index + 1).map_or(source.text().len() as u32, |next| next.anchor),
        };
        if !std::mem::replace(&mut self.knows_reaches, true) {
            let entries = self.items.entries();
            let reach_of = |(index, entry): (usize, &Entry)| {
                let item = Item::new(&source.text()[span_of(entries, index)], entry.state, 0);
                Some(self.language.facts(item)?.reach)
            };
            self.items.set_reaches(entries.iter().enumerate().map(reach_of).collect());
        }
        let entries = self.items.entries();
        let far_reaching = (0..entries.len()).filter(|&index| entries[index].reach == Some(Reach::Everybody));
        let declarations = far_reaching.map(|index| span_of(entries, index)).collect();
        self.source = Arc::new(source.with_declarations(declarations));
    }

    /// The new items from `first` on, until one starts where an old one after the edit does, and
    /// the number of that old one.
    fn split_again(&self, rope: &Rope, first: usize, edited: Span, shift: u32) -> (Vec<Entry>, usize) {
        let (mut start, mut state) = match self.items.get(first) {
            Some(entry) if first > 0 => (entry.start as usize, entry.state),
            _ => (rope.get_char(0).filter(|&c| c == '\u{feff}').map_or(0, char::len_utf8), self.cut.value),
        };
        let mut new = Vec::new();
        let mut reach = 256;
        let known_end = self.items.get(self.items.index_at(edited.end) + 1).map_or(edited.end, |entry| entry.start);
        while start < rope.len_bytes() {
            // The window ends with a whole line, so that no token in it is cut short.
            let wanted = (start.max(known_end.wrapping_add(shift) as usize) + reach).min(rope.len_bytes());
            let window_end = rope.line_to_byte(rope.byte_to_line(wanted) + 1);
            let window = Cow::from(rope.byte_slice(start..window_end));
            let mut rest = &*window;
            while !rest.is_empty() {
                let Cut { length, next_state, .. } = self.language.first_item(rest, state);
                let length = rest.ceil_char_boundary(length.max(1));
                if length == rest.len() && window_end < rope.len_bytes() {
                    // What began this item may be a comment that the window has cut short.
                    if let Some(Entry { start: earlier, state: earlier_state, .. }) = new.pop() {
                        (start, state) = (earlier as usize, earlier_state);
                    }
                    break;
                }
                new.push(Entry { start: start as u32, anchor: 0, state, id: fresh_ids(1), reach: None });
                (start, state, rest) = (start + length, next_state, &rest[length..]);
                let old_start = (start as u32).wrapping_sub(shift);
                let index = self.items.index_at(old_start);
                let is_unchanged = |old: Entry| old.start == old_start && old.state == state && old.start >= edited.end;
                if index > first && self.items.get(index).is_some_and(is_unchanged) {
                    return (new, index);
                }
            }
            reach *= 4;
        }
        (new, self.items.len())
    }

    fn declarations(&self, rope: &Rope, entries: &[Entry], end: u32) -> Vec<Declaring> {
        let ends = entries.iter().skip(1).map(|entry| entry.start).chain([end]);
        let declaring = |(index, (entry, end)): (usize, (&Entry, u32))| {
            let text = || Cow::from(rope.byte_slice(entry.start as usize..end as usize));
            let read = || self.language.facts(Item::new(&text(), entry.state, 0));
            let facts = self.facts_just_typed.get(&entry.id).copied().unwrap_or_else(read)?;
            let bears_on_scope =
                self.scope.made.get().is_none_or(|scope| scope.value.rests_on(Item::new(&text(), entry.state, 0)));
            Some(Declaring { index, facts, state: entry.state, bears_on_scope })
        };
        entries.iter().zip(ends).enumerate().filter_map(declaring).collect()
    }
}

/// The start of each line that a span touches, as far as a conflict marker needs to be seen.
fn line_starts_in(rope: &Rope, span: Span) -> String {
    let lines = rope.byte_to_line(span.start as usize)..=rope.byte_to_line(span.end as usize);
    lines.flat_map(|line| rope.line(line).chars().take(8)).collect()
}

/// `None` if the two stretches declare the same.
fn change_between(old: &[Declaring], new: &[Declaring]) -> Option<Change> {
    let same_before = old.iter().zip(new).take_while(|(old, new)| old.agrees_with(new)).count();
    let old = &old[same_before..];
    let new = &new[same_before..];
    let same_after = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old.agrees_with(new)).count();
    let mut changed = old[..old.len() - same_after].iter().chain(&new[..new.len() - same_after]).peekable();
    changed.peek()?;
    let mut words = Vec::new();
    for each in changed {
        match each.facts.reach {
            Reach::Nobody => {}
            Reach::Word(word) => words.push(word),
            Reach::Everybody => return Some(Change::Everything),
        }
    }
    Some(Change::Words(words))
}

//! Where the items of a document start.

use crate::syntax::{Reach, State};

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub start: u32,
    /// See `Item::anchor`.
    pub anchor: u32,
    pub state: State,
    /// Never used again for another text, so results can be kept under it.
    pub id: u64,
    /// `None` if it declares nothing, and in a document where no edit has yet changed a declaration.
    pub reach: Option<Reach>,
}

/// An edit moves every later item. That shift is only noted, and carried out for the items between
/// one edit and the next, so typing costs the same in a file of any length.
#[derive(Clone, Default)]
pub struct Items {
    entries: Vec<Entry>,
    shift_from: usize,
    shift: u32,
}

impl Items {
    pub fn new(entries: Vec<Entry>) -> Items {
        Items { entries, shift_from: 0, shift: 0 }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, index: usize) -> Option<Entry> {
        let entry = *self.entries.get(index)?;
        let shift = if index >= self.shift_from { self.shift } else { 0 };
        Some(Entry { start: entry.start.wrapping_add(shift), ..entry })
    }

    /// The last item that starts at or before `offset`, or else the first.
    pub fn index_at(&self, offset: u32) -> usize {
        let (settled, shifted) = self.entries.split_at(self.shift_from);
        let count = settled.partition_point(|entry| entry.start <= offset)
            + shifted.partition_point(|entry| entry.start.wrapping_add(self.shift) <= offset);
        count.saturating_sub(1)
    }

    /// The last item whose anchor is at or before `offset`.
    pub fn anchored_at(&self, offset: u32) -> Option<Entry> {
        self.get(self.entries.partition_point(|entry| entry.anchor <= offset).checked_sub(1)?)
    }

    /// Puts `new` in place of a range, and moves the later items by `shift`, which wraps.
    pub fn splice(&mut self, range: std::ops::Range<usize>, new: Vec<Entry>, shift: u32) {
        let (between, owed) = match range.end < self.shift_from {
            true => (range.end..self.shift_from, self.shift.wrapping_neg()),
            false => (self.shift_from..range.end, self.shift),
        };
        self.entries[between].iter_mut().for_each(|entry| entry.start = entry.start.wrapping_add(owed));
        self.shift_from = range.start + new.len();
        self.shift = self.shift.wrapping_add(shift);
        self.entries.splice(range, new);
    }

    /// Their starts are right only until an edit moves them, but their anchors always are.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn set_reaches(&mut self, reaches: Vec<Option<Reach>>) {
        self.entries.iter_mut().zip(reaches).for_each(|(entry, reach)| entry.reach = reach);
    }

    /// Makes each item's present start its anchor.
    pub fn anchor_at_starts(&mut self) {
        self.splice(self.len()..self.len(), Vec::new(), 0);
        self.entries.iter_mut().for_each(|entry| entry.anchor = entry.start);
    }
}

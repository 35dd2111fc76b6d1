//! One file's text and items. An edit splits again only the items that it touches.

use std::borrow::Cow;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use ropey::Rope;

use super::items::{Entry, Items};
use crate::files::{Importer, has_suffix};
use crate::languages::{self, Item, Language, Mode, Scope, split};
use crate::text::{Source, Span};

#[derive(Clone)]
pub struct Document {
    pub language: Arc<dyn Language>,
    /// The text when a declaration last changed. The scope, and every importer, is made from it.
    source: Arc<Source>,
    /// The present text, in a document that can be edited.
    rope: Option<Rope>,
    items: Items,
    first_mode: Mode,
    /// Only the editor says that it is in the language. Its suffix is that of a preprocessor or a dialect.
    pub(super) has_unread_suffix: bool,
    scope: Arc<OnceLock<Arc<dyn Scope>>>,
    scope_id: u64,
}

/// An item with its text, at its present place.
pub struct Piece<'d> {
    pub start: u32,
    pub text: Cow<'d, str>,
    entry: Entry,
}

impl Piece<'_> {
    pub fn item(&self) -> Item<'_> {
        Item { text: &self.text, mode: self.entry.mode, anchor: self.entry.anchor }
    }

    /// The item with other text that declares the same.
    pub fn with_text<'t>(&self, text: &'t str) -> Piece<'t> {
        Piece { start: self.start, text: text.into(), entry: self.entry }
    }

    pub fn span(&self) -> Span {
        Span::new(0, self.text.len()).shifted(self.start)
    }
}

fn fresh_ids(count: usize) -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(count as u64, Ordering::Relaxed)
}

impl Document {
    pub(super) fn new(language: Arc<dyn Language>, source: Arc<Source>, importer: &Importer) -> Document {
        let first_mode = language.first_mode(importer, &source);
        let items = split(&*language, &source, first_mode);
        let entry = |(item, id): (&Item, u64)| Entry { start: item.anchor, anchor: item.anchor, mode: item.mode, id };
        let items = Items::new(items.iter().zip(fresh_ids(items.len())..).map(entry).collect());
        let has_unread_suffix = language.profile().unread_suffixes.iter().any(|end| has_suffix(source.path(), end));
        let (scope, scope_id) = (Arc::default(), fresh_ids(1));
        Document { language, source, rope: None, items, first_mode, has_unread_suffix, scope, scope_id }
    }

    pub(super) fn editable(self) -> Document {
        Document { rope: Some(Rope::from_str(self.source.text())), ..self }
    }

    pub fn path(&self) -> &Path {
        self.source.path()
    }

    /// The source that the scope is made from. It is the present text unless the document was edited.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// The present text of an open document.
    pub fn rope(&self) -> Option<&Rope> {
        self.rope.as_ref()
    }

    pub fn len(&self) -> usize {
        self.rope.as_ref().map_or(self.source.text().len(), Rope::len_bytes)
    }

    pub fn slice(&self, span: Span) -> Cow<'_, str> {
        match &self.rope {
            Some(rope) => rope.byte_slice(span.range()).into(),
            None => self.source.text()[span].into(),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        self.slice(Span::new(0, self.len()))
    }

    /// The line that holds an offset, counted from 0.
    pub fn line_of(&self, offset: u32) -> usize {
        self.rope.as_ref().map_or_else(|| self.source.line_of(offset), |rope| rope.byte_to_line(offset as usize))
    }

    /// The line that holds an offset, between the one above and the one below, each with its start.
    /// One that is not there is empty.
    pub fn lines_round(&self, offset: u32) -> [(u32, Cow<'_, str>); 3] {
        let span_of = |line: usize| match &self.rope {
            Some(rope) => Some(Span::new(rope.try_line_to_byte(line).ok()?, rope.try_line_to_byte(line + 1).ok()?)),
            None => self.source.line(line),
        };
        let own = self.line_of(offset);
        [own.checked_sub(1), Some(own), Some(own + 1)].map(|line| {
            let span = line.and_then(span_of).unwrap_or_default();
            (span.start, self.slice(span))
        })
    }

    /// The numbers of the items that share a byte or an end with the span.
    pub fn items_in(&self, span: Span) -> std::ops::Range<usize> {
        self.items.index_at(span.start.saturating_sub(1))..self.items.len().min(self.items.index_at(span.end) + 1)
    }

    /// What identifies an item's text, and where it is.
    pub fn item_id_and_span(&self, index: usize) -> Option<(u64, Span)> {
        let entry = self.items.get(index)?;
        let end = self.items.get(index + 1).map_or(self.len() as u32, |next| next.start);
        Some((entry.id, Span { start: entry.start, end }))
    }

    pub fn piece(&self, index: usize) -> Option<Piece<'_>> {
        let (_, span) = self.item_id_and_span(index)?;
        Some(Piece { start: span.start, text: self.slice(span), entry: self.items.get(index)? })
    }

    pub fn piece_at(&self, offset: u32) -> Option<Piece<'_>> {
        self.piece(self.items.index_at(offset))
    }

    pub fn pieces_in(&self, span: Span) -> impl Iterator<Item = Piece<'_>> {
        self.items_in(span).filter_map(|index| self.piece(index))
    }

    /// Whether the items would start where they do, if `text` took the place of a piece.
    pub fn keeps_items(&self, piece: &Piece, text: &str) -> bool {
        let index = self.items.index_at(piece.start);
        let ends_before = |first: &str, mode, next: &str, next_mode| {
            self.language.item_length(&[first, next].concat(), mode) == (first.len(), next_mode)
        };
        let mode = piece.entry.mode;
        let keeps_end = match self.piece(index + 1) {
            Some(next) => ends_before(text, mode, &next.text, next.entry.mode),
            None => self.language.item_length(text, mode).0 == text.len(),
        };
        let before = index.checked_sub(1).and_then(|before| self.piece(before));
        keeps_end && before.is_none_or(|before| ends_before(&before.text, before.entry.mode, text, mode))
    }

    /// Where a declaration of `source` is now.
    pub fn present(&self, span: Span) -> Span {
        let moved = self
            .items
            .anchored_at(span.start)
            .map_or(span, |entry| span.relative_to(entry.anchor).shifted(entry.start));
        let length = self.len() as u32;
        Span { start: moved.start.min(length), end: moved.end.min(length) }
    }

    /// Fails if its bytes could be other code in another encoding.
    pub fn check_encoding(&self) -> Result<(), String> {
        languages::check_encoding(&*self.language, &self.source, self.first_mode)
    }

    /// Where the compiler starts to take code for a comment, given the present text.
    pub fn runaway_comment(&self, text: &str) -> Option<Span> {
        languages::runaway_comment(&*self.language, text, self.first_mode)
    }

    /// Changes whenever the scope does.
    pub fn scope_id(&self) -> u64 {
        self.scope_id
    }

    pub fn has_scope(&self) -> bool {
        self.scope.get().is_some()
    }

    pub(super) fn scope(&self, importer: &Importer) -> &dyn Scope {
        let make = || {
            let items = match self.rope {
                Some(_) => split(&*self.language, &self.source, self.first_mode),
                // The same items, without a second pass over the text.
                None => (0..self.items.len()).filter_map(|index| self.item_of_source(index)).collect(),
            };
            self.language.scope(importer, &self.source, &items)
        };
        &**self.scope.get_or_init(make)
    }

    /// The scope of a source with the same text, under another name or in another workspace, if it is
    /// cut into the same items there.
    pub(super) fn scope_as(
        &self,
        language: &dyn Language,
        source: &Arc<Source>,
        importer: &Importer,
    ) -> Option<Arc<dyn Scope>> {
        let items = split(language, source, language.first_mode(importer, source));
        let own = split(&*self.language, &self.source, self.first_mode);
        let cut = |item: &Item| (item.anchor, item.mode);
        items.iter().map(cut).eq(own.iter().map(cut)).then(|| language.scope(importer, source, &items))
    }

    /// Whether another text of the file would declare just what the present one does.
    pub(super) fn declares_the_same_as(&self, other: &Source) -> bool {
        let declarations = |source| {
            let items = split(&*self.language, source, self.first_mode).into_iter();
            items.map(|item| self.language.declares(item)).filter(|&fingerprint| fingerprint != 0)
        };
        declarations(&self.source).eq(declarations(other))
    }

    fn item_of_source(&self, index: usize) -> Option<Item<'_>> {
        let (_, span) = self.item_id_and_span(index)?;
        Some(Item { text: &self.source.text()[span], mode: self.items.get(index)?.mode, anchor: span.start })
    }

    /// Drops the scope, because something that it used has changed.
    pub(super) fn refresh(&mut self, importer: &Importer) {
        (self.scope, self.scope_id) = (Arc::default(), fresh_ids(1));
        if self.language.first_mode(importer, &self.source) != self.first_mode {
            let source = Arc::new(Source::new(self.path(), self.text()));
            *self = Document::new(self.language.clone(), source, importer).editable();
        }
    }

    /// Replaces a span, whose ends must lie between characters. Returns whether `source` changed.
    pub(super) fn edit(&mut self, span: Span, replacement: &str) -> bool {
        let before = self.clone_text();
        let mut rope = before.clone();
        let start = rope.byte_to_char(span.start as usize);
        rope.remove(start..rope.byte_to_char(span.end as usize));
        rope.insert(start, replacement);
        let shift = (replacement.len() as u32).wrapping_sub(span.len() as u32);

        let first = self.items.index_at(span.start.saturating_sub(1)).saturating_sub(1);
        let (mut new, kept_from) = self.split_again(&rope, first, span, shift);
        let end_of = |index| self.items.get(index).map_or(before.len_bytes() as u32, |entry| entry.start);
        let old: Vec<_> = (first..kept_from).filter_map(|index| self.items.get(index)).collect();
        let declared_before = self.declarations(&before, &old, end_of(kept_from));
        let declared_now = self.declarations(&rope, &new, end_of(kept_from).wrapping_add(shift));
        let is_same = declared_before.iter().map(|each| each.1).eq(declared_now.iter().map(|each| each.1));
        if is_same {
            // A declaration keeps its anchor, and any other item takes that of the next one.
            let mut anchor = self.items.get(kept_from).map_or(self.source.text().len() as u32, |entry| entry.anchor);
            let mut counterparts = declared_now.iter().zip(&declared_before).rev().peekable();
            for (index, entry) in new.iter_mut().enumerate().rev() {
                anchor =
                    counterparts.next_if(|(now, _)| now.0 == index).map_or(anchor, |(_, before)| old[before.0].anchor);
                entry.anchor = anchor;
            }
        }
        self.items.splice(first..kept_from, new, shift);
        if !is_same {
            self.source = Arc::new(Source::new(self.path(), &rope));
            self.items.anchor_at_starts();
        }
        self.rope = Some(rope);
        !is_same
    }

    fn clone_text(&self) -> Rope {
        self.rope.clone().unwrap_or_else(|| Rope::from_str(self.source.text()))
    }

    /// The new items from `first` on, until one starts where an old one after the edit does, and
    /// the number of that old one.
    fn split_again(&self, rope: &Rope, first: usize, edited: Span, shift: u32) -> (Vec<Entry>, usize) {
        let (mut start, mut mode) = match self.items.get(first).filter(|_| first > 0) {
            Some(entry) => (entry.start as usize, entry.mode),
            None => (rope.get_char(0).filter(|&c| c == '\u{feff}').map_or(0, char::len_utf8), self.first_mode),
        };
        let (mut new, mut reach) = (Vec::new(), 256);
        let known_end = self.items.get(self.items.index_at(edited.end) + 1).map_or(edited.end, |entry| entry.start);
        while start < rope.len_bytes() {
            // The window ends with a whole line, so that no token in it is cut short.
            let wanted = (start.max(known_end.wrapping_add(shift) as usize) + reach).min(rope.len_bytes());
            let window_end = rope.line_to_byte(rope.byte_to_line(wanted) + 1);
            let window = Cow::from(rope.byte_slice(start..window_end));
            let mut rest = &*window;
            while !rest.is_empty() {
                let (length, next_mode) = self.language.item_length(rest, mode);
                let length = rest.ceil_char_boundary(length.max(1));
                if length == rest.len() && window_end < rope.len_bytes() {
                    // What began this item may be a comment that the window has cut short.
                    if let Some(Entry { start: earlier, mode: earlier_mode, .. }) = new.pop() {
                        (start, mode) = (earlier as usize, earlier_mode);
                    }
                    break;
                }
                new.push(Entry { start: start as u32, anchor: 0, mode, id: fresh_ids(1) });
                (start, mode, rest) = (start + length, next_mode, &rest[length..]);
                let old_start = (start as u32).wrapping_sub(shift);
                let index = self.items.index_at(old_start);
                let is_unchanged = |old: Entry| old.start == old_start && old.mode == mode && old.start >= edited.end;
                if index > first && self.items.get(index).is_some_and(is_unchanged) {
                    return (new, index);
                }
            }
            reach *= 4;
        }
        (new, self.items.len())
    }

    /// The place among `entries` and the fingerprint of each one that declares something.
    fn declarations(&self, rope: &Rope, entries: &[Entry], end: u32) -> Vec<(usize, u64)> {
        let ends = entries.iter().skip(1).map(|entry| entry.start).chain([end]);
        let fingerprints = entries.iter().zip(ends).map(|(entry, end)| {
            let text = Cow::from(rope.byte_slice(entry.start as usize..end as usize));
            self.language.declares(Item { text: &text, mode: entry.mode, anchor: 0 })
        });
        fingerprints.enumerate().filter(|&(_, fingerprint)| fingerprint != 0).collect()
    }
}

//! One file's text and items.

mod editing;
mod items;
mod sketch;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use ropey::Rope;
use rustc_hash::{FxHashMap, FxHashSet};

use self::editing::Lineage;
pub use self::editing::{Change, ScopeVersion};
use self::items::{Entry, Items};
use super::unsaved::SavedState;
use crate::files::{Files, Importer, Inspection, Tracked, has_suffix};
use crate::syntax::{self, Facts, Item, Language, Misread, Reading, Scope, State, conflict_marker, split};
use crate::text::{Source, Span};

#[derive(Clone)]
pub struct Document {
    pub language: Arc<dyn Language>,
    /// The text when a declaration last changed. The scope, and every importer, is made from it.
    source: Arc<Source>,
    /// The present text, in a document that can be edited.
    rope: Option<Rope>,
    items: Items,
    /// Of a document that is never edited.
    reading: Option<Arc<Reading>>,
    /// The state of the first item, which decides how the text is cut. It also stands for the settings.
    cut: Arc<Tracked<State>>,
    has_conflict: bool,
    pub(super) saved_state: SavedState,
    /// Only the editor says that it is in the language. Its suffix is that of a preprocessor or a dialect.
    pub(super) has_unread_suffix: bool,
    scope: Arc<LazyScope>,
    scope_id: u64,
    /// It rests on the whole text and the scope, so every edit and refresh clears it.
    pub(super) misread: OnceLock<Option<Misread>>,
    /// The items with a lower id were found not to be misread under this scope. A new item gets a higher one.
    pub(super) first_unchecked_id: u64,
    lineage: Lineage,
    knows_reaches: bool,
    /// Those of the items that the last edit made, by id. The next edit mostly replaces these items.
    facts_just_typed: FxHashMap<u64, Option<Facts>>,
}

#[derive(Default)]
struct LazyScope {
    is_wanted: AtomicBool,
    made: OnceLock<Tracked<Arc<dyn Scope>>>,
}

/// An item with its text, at its present place.
pub struct Piece<'d> {
    pub start: u32,
    pub text: Cow<'d, str>,
    entry: Entry,
    /// The item with its tokens, where they are kept.
    as_read: Option<Item<'d>>,
}

impl Piece<'_> {
    pub fn item(&self) -> Item<'_> {
        self.as_read.unwrap_or_else(|| Item::new(&self.text, self.entry.state, self.entry.anchor))
    }

    /// The item with other text that declares the same.
    pub fn with_text<'t>(&self, text: &'t str) -> Piece<'t> {
        Piece { start: self.start, text: text.into(), entry: self.entry, as_read: None }
    }

    /// The same with a text that it owns, for reading only.
    pub fn into_text(self, text: String) -> Self {
        Piece { text: text.into(), as_read: None, ..self }
    }

    pub fn span(&self) -> Span {
        Span::new(0, self.text.len()).shifted(self.start)
    }
}

fn fresh_ids(count: usize) -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(count as u64, Ordering::Relaxed)
}

fn cut_of(language: &dyn Language, source: &Source, files: &Files) -> Arc<Tracked<State>> {
    Arc::new(files.track(|importer| {
        // Reading the settings makes their next change reach the document.
        importer.settings_for(source.folder());
        language.first_state(importer, source)
    }))
}

impl Document {
    pub(super) fn new(language: Arc<dyn Language>, source: Arc<Source>, files: &Files) -> Document {
        let cut = cut_of(&*language, &source, files);
        let reading = Reading::shared(&files.importer(), &*language, &source, cut.value);
        let items = reading.items();
        let entry = |(item, id): (&Item, u64)| Entry {
            start: item.anchor,
            anchor: item.anchor,
            state: item.state,
            id,
            reach: None,
        };
        let items = Items::new(items.iter().zip(fresh_ids(items.len())..).map(entry).collect());
        let has_unread_suffix = language.profile().unread_suffixes.iter().any(|end| has_suffix(source.path(), end));
        Document {
            language,
            has_conflict: conflict_marker(source.text()).is_some(),
            source,
            rope: None,
            reading: Some(reading),
            items,
            cut,
            saved_state: SavedState::default(),
            has_unread_suffix,
            scope: Arc::default(),
            scope_id: fresh_ids(1),
            misread: OnceLock::new(),
            first_unchecked_id: 0,
            lineage: Lineage::new(),
            knows_reaches: false,
            facts_just_typed: FxHashMap::default(),
        }
    }

    pub(super) fn editable(self) -> Document {
        Document { rope: Some(Rope::from_str(self.source.text())), reading: None, ..self }
    }

    /// The state in which its first item starts.
    pub fn first_state(&self) -> State {
        self.cut.value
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
        let as_read = self.reading.as_ref().and_then(|reading| reading.item(index));
        Some(Piece { start: span.start, text: self.slice(span), entry: self.items.get(index)?, as_read })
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
        let ends_before = |first: &str, state, next: &str, next_state| {
            let cut = self.language.first_item(&[first, next].concat(), state);
            cut.length == first.len() && cut.next_state == next_state
        };
        let state = piece.entry.state;
        let keeps_end = match self.piece(index + 1) {
            Some(next) => ends_before(text, state, &next.text, next.entry.state),
            None => self.language.first_item(text, state).length == text.len(),
        };
        let before = index.checked_sub(1).and_then(|before| self.piece(before));
        keeps_end && before.is_none_or(|before| ends_before(&before.text, before.entry.state, text, state))
    }

    /// The document with other texts for some items, by number. Each must keep its ends and declare the same.
    pub fn with_texts(&self, texts: &BTreeMap<usize, String>) -> Document {
        let mut text = self.slice(Span::new(0, self.items.get(0).map_or(0, |first| first.start as usize))).into_owned();
        let mut entries = Vec::new();
        for (index, piece) in (0..self.items.len()).filter_map(|index| Some((index, self.piece(index)?))) {
            entries.push(Entry { start: text.len() as u32, ..piece.entry });
            text.push_str(texts.get(&index).map_or(&piece.text, String::as_str));
        }
        Document { rope: Some(Rope::from_str(&text)), items: Items::new(entries), reading: None, ..self.clone() }
    }

    /// Where a declaration of `source` is now.
    pub fn present(&self, span: Span) -> Span {
        let is_of_whole_file = span == Span::empty_at(self.source.content_start() as u32);
        let moved = match self.items.anchored_at(span.start) {
            Some(entry) if !is_of_whole_file => span.relative_to(entry.anchor).shifted(entry.start),
            _ => span,
        };
        let length = self.len() as u32;
        Span { start: moved.start.min(length), end: moved.end.min(length) }
    }

    /// Fails if its bytes could be other code in another encoding.
    pub fn check_encoding(&self) -> Result<(), String> {
        syntax::check_encoding(&*self.language, &self.source, self.cut.value)
    }

    /// Where the compiler starts to take code for a comment, given the present text.
    pub fn runaway_comment(&self, text: &str) -> Option<Span> {
        syntax::runaway_comment(&*self.language, text, self.cut.value)
    }

    /// Changes whenever the scope does.
    pub fn scope_id(&self) -> u64 {
        self.scope_id
    }

    pub fn has_scope(&self) -> bool {
        self.scope.made.get().is_some()
    }

    /// Whether the present text has the markers of a merge conflict.
    pub fn has_conflict(&self) -> bool {
        self.has_conflict
    }

    /// Whether the scope is made, or is being made.
    pub(super) fn is_scope_wanted(&self) -> bool {
        self.scope.is_wanted.load(Ordering::SeqCst)
    }

    /// Whether the scope is made, and nothing that it used has changed.
    pub(super) fn scope_holds(&self, inspection: &mut Inspection) -> bool {
        self.scope.made.get().is_some_and(|scope| inspection.still_holds(scope))
    }

    /// Whether the settings are the same, and all else that decides where the items start.
    pub(super) fn cut_holds(&self, inspection: &mut Inspection) -> bool {
        inspection.still_holds(&self.cut)
    }

    /// The files that went into the scope. `None` once one of them has changed, as the record then follows the change.
    pub(super) fn files_read(&self, files: &Files) -> Option<FxHashSet<PathBuf>> {
        let mut read = self.scope.made.get()?.files_read();
        read.extend(self.cut.files_read());
        let mut inspection = files.inspection();
        (self.scope_holds(&mut inspection) && self.cut_holds(&mut inspection)).then_some(read)
    }

    pub(super) fn scope(&self, files: &Files) -> &dyn Scope {
        self.scope.is_wanted.store(true, Ordering::SeqCst);
        let make = |importer: &Importer| {
            let read_again = || Arc::new(Reading::new(&*self.language, self.source.clone(), self.cut.value));
            let reading = self.reading.clone().unwrap_or_else(read_again);
            self.language.scope(importer, &self.source, &reading.items())
        };
        &*self.scope.made.get_or_init(|| files.track(make)).value
    }

    /// The scope of a source with the same text, under another name or in another workspace, if it is
    /// cut into the same items there.
    pub(super) fn scope_as(
        &self,
        language: &dyn Language,
        source: &Arc<Source>,
        importer: &Importer,
    ) -> Option<Arc<dyn Scope>> {
        let items = split(language, source, language.first_state(importer, source));
        let own = split(&*self.language, &self.source, self.cut.value);
        let cut = |item: &Item| (item.anchor, item.state);
        items.iter().map(cut).eq(own.iter().map(cut)).then(|| language.scope(importer, source, &items))
    }

    /// Whether another text of the file would declare just what the present one does.
    pub(super) fn declares_the_same_as(&self, other: &Source) -> bool {
        let declarations = |source| {
            let items = split(&*self.language, source, self.cut.value).into_iter();
            items.filter_map(|item| Some((self.language.facts(item)?, item.state)))
        };
        self.has_conflict == conflict_marker(other.text()).is_some()
            && declarations(&self.source).eq(declarations(other))
    }
}

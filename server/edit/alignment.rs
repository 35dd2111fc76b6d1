//! The words of an item that are lined up with a neighbouring line, and so must keep their column.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Habits;
use crate::text::{Edit, Span, spans_lines};
use crate::workspace::{Document, Piece};

/// All offsets are those of the piece.
pub struct Columns<'c> {
    document: &'c Document,
    piece: &'c Piece<'c>,
    /// The offsets of the line breaks.
    breaks: OnceCell<Vec<usize>>,
    token_ends: OnceCell<FxHashSet<usize>>,
    /// The aligned words of each line, keyed by the start of the line.
    lines: RefCell<FxHashMap<usize, Rc<[Aligned]>>>,
    pub has_held_a_pair: Cell<bool>,
}

#[derive(Clone, Copy)]
struct Aligned {
    /// The blanks before the word.
    gap: Span,
    kind: AlignedKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum AlignedKind {
    /// A word such as `=`, before which blanks may be added.
    Separator,
    /// Any other word of a table.
    Cell,
    /// The word under or over which a neighbouring line starts.
    Margin,
}

/// A stretch of a line without blanks.
struct Word<'t> {
    text: &'t str,
    /// Its place in bytes from the start of the line.
    offset: usize,
    column: usize,
    /// The spaces just before it.
    gap: usize,
}

/// What the lines above and below have in the column of a word.
#[derive(Default)]
struct Column {
    /// A word starts there, and either both are separators or neither is.
    is_shared: bool,
    /// One of the two words has a wide gap before it.
    is_in_table: bool,
    /// The other word is the first of its line.
    is_over_margin: bool,
    has_the_same_word: bool,
}

impl Column {
    fn of(word: &Word, neighbours: &[Vec<Word>], habits: &dyn Habits) -> Column {
        let mut column = Column::default();
        for line in neighbours {
            let Ok(index) = line.binary_search_by_key(&word.column, |other| other.column) else { continue };
            let other = &line[index];
            if habits.is_separator(other.text) != habits.is_separator(word.text) {
                continue;
            }
            column.is_shared = true;
            column.is_in_table |= word.gap > 1 || index > 0 && other.gap > 1;
            column.is_over_margin |= index == 0;
            // The same word with a bracket before it may move just as far, or belong to a binder.
            let has_bracket = line[..index].iter().any(|each| each.text.contains(['(', '{']));
            column.has_the_same_word |= other.text == word.text && !has_bracket;
        }
        column
    }
}

impl<'c> Columns<'c> {
    pub fn new(document: &'c Document, piece: &'c Piece) -> Self {
        Columns {
            document,
            piece,
            breaks: OnceCell::new(),
            token_ends: OnceCell::new(),
            lines: RefCell::default(),
            has_held_a_pair: Cell::new(false),
        }
    }

    /// This makes no pass over the span, since spans nest and the passes would add up.
    pub fn spans_lines(&self, span: Span) -> bool {
        self.line_start(span.end) > span.start as usize
    }

    /// Whether a change of width here would move a word that padding cannot put back.
    pub fn is_before_a_cell(&self, offset: u32) -> bool {
        let is_held = self.next_aligned(offset, |_| true).is_some_and(|word| word.kind != AlignedKind::Separator);
        self.has_held_a_pair.update(|earlier| earlier || is_held);
        is_held
    }

    /// Whether something drawn here would push a column of a table or a proof out of line.
    pub fn is_before_a_column(&self, offset: u32) -> bool {
        self.next_aligned(offset, |word| word.kind != AlignedKind::Margin).is_some()
    }

    /// The insertions of spaces that go with `edits`, which are in order.
    pub fn padding(&self, edits: &[Edit]) -> Vec<Edit> {
        let text = &*self.piece.text;
        let mut pads = Vec::new();
        let on_one_line = |a: &Edit, b: &Edit| self.line_start(a.span.end) == self.line_start(b.span.start);
        for group in edits.chunk_by(on_one_line).filter(|group| !group.iter().any(|edit| spans_lines(&text[edit.span])))
        {
            let mut pending = group.iter().peekable();
            let mut lost = 0;
            for word in self.aligned_on_line(group[0].span.start).iter() {
                let mut is_cut = false;
                while let Some(edit) = pending.next_if(|edit| edit.span.start < word.gap.end) {
                    lost += text[edit.span].chars().count() as isize - edit.text.chars().count() as isize;
                    is_cut = edit.span.end > word.gap.start;
                }
                if lost > 0 && word.kind == AlignedKind::Separator && !is_cut {
                    pads.push(Edit { span: Span::empty_at(word.gap.end), text: " ".repeat(lost as usize) });
                    lost = 0;
                }
            }
        }
        pads
    }

    fn next_aligned(&self, offset: u32, counts: impl Fn(&Aligned) -> bool) -> Option<Aligned> {
        let line = self.aligned_on_line(offset);
        line[line.partition_point(|word| word.gap.end <= offset)..].iter().copied().find(counts)
    }

    fn line_start(&self, offset: u32) -> usize {
        let find = || memchr::memchr2_iter(b'\n', b'\r', self.piece.text.as_bytes()).collect();
        let breaks: &Vec<_> = self.breaks.get_or_init(find);
        breaks[..breaks.partition_point(|&at| at < offset as usize)].last().map_or(0, |at| at + 1)
    }

    fn aligned_on_line(&self, offset: u32) -> Rc<[Aligned]> {
        let start = self.line_start(offset);
        self.lines.borrow_mut().entry(start).or_insert_with(|| self.find_aligned(start).into()).clone()
    }

    fn find_aligned(&self, start: usize) -> Vec<Aligned> {
        let Some(habits) = self.document.language.habits() else { return Vec::new() };
        // An item may start or end in the middle of a line, so the lines are the document's.
        let here = self.piece.start + start as u32;
        let [(_, above), (own_start, own), (_, below)] = self.document.lines_round(here);
        let neighbours = [words(&above, habits), words(&below, habits)];
        let mut found = Vec::new();
        // The words are taken from the end, since a separator that shares its column can keep a later word in line.
        for word in words(&own, habits).iter().skip(1).rev() {
            let in_document = own_start as usize + word.offset;
            let Some(gap_start) = in_document.checked_sub(self.piece.start as usize + word.gap) else { continue };
            let gap = Span::new(gap_start, gap_start + word.gap);
            let column = Column::of(word, &neighbours, habits);
            // Words often share a column by chance. A wide gap shows that it is meant.
            let is_meant = word.gap > 1
                || column.is_in_table
                || column.is_over_margin
                || column.has_the_same_word
                || column.is_shared && !found.is_empty();
            // Two binders' colons can share a column by chance.
            let before = &own[..word.offset];
            let is_in_brackets = before.matches('(').count() > before.matches(')').count();
            let is_meant = is_meant && (word.gap > 1 || column.is_in_table || !is_in_brackets);
            let kind = if habits.is_separator(word.text) && is_meant && self.is_in_code(gap) {
                AlignedKind::Separator
            } else if column.is_in_table {
                AlignedKind::Cell
            } else if column.is_over_margin {
                AlignedKind::Margin
            } else {
                continue;
            };
            found.push(Aligned { gap, kind });
        }
        found.reverse();
        found
    }

    /// A gap that follows a token is in no string or comment.
    fn is_in_code(&self, gap: Span) -> bool {
        let find = || self.document.language.tokens(self.piece.item()).iter().map(|token| token.end as usize).collect();
        gap.end as usize <= self.piece.text.len() && self.token_ends.get_or_init(find).contains(&(gap.start as usize))
    }
}

/// The words of a line, up to the one that opens a comment.
fn words<'t>(line: &'t str, habits: &dyn Habits) -> Vec<Word<'t>> {
    let mut words = Vec::new();
    let mut next = Word { text: "", offset: 0, column: 0, gap: 0 };
    for text in line.trim_end().split(' ') {
        if !text.is_empty() {
            words.push(Word { text, ..next });
            next.gap = 0;
        }
        if text.starts_with(habits.comment_mark()) {
            break;
        }
        next.offset += text.len() + 1;
        next.column += text.chars().count() + 1;
        next.gap += 1;
    }
    words
}

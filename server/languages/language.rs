//! What a language gives to the rest of the program.

use std::hash::{BuildHasher, Hash};
use std::path::Path;
use std::sync::Arc;

use typed_arena::Arena;

use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::{Importer, Key, has_suffix};
use crate::text::{Source, Span};

/// All that a lexer must know to start at an item, such as extensions or a layout column.
pub type Mode = u64;

/// A top-level clause or declaration, with the blanks and comments that go with it. The items of
/// a file cover it without gaps.
#[derive(Clone, Copy, Debug)]
pub struct Item<'t> {
    pub text: &'t str,
    pub mode: Mode,
    /// Its place in the source that the scope was made from. The item may have moved or been typed
    /// since; it still sees exactly the declarations that start before this offset.
    pub anchor: u32,
}

pub struct Profile {
    pub name: &'static str,
    /// The ends of its file names, such as `.lagda.md`.
    pub suffixes: &'static [&'static str],
    /// What editors call it, for documents that have no file name.
    pub editor_ids: &'static [&'static str],
    /// More such names, each for the files with one of its suffixes, which are read in another way.
    pub editor_ids_of_suffixes: &'static [(&'static str, &'static str)],
    /// The suffixes that mostly belong to other languages, so that the editor's word counts.
    pub contested_suffixes: &'static [&'static str],
    /// The keys that it adds to mixfix.toml.
    pub keys: &'static [Key],
    /// Whether the formatter also sets the spacing. Otherwise only parentheses change.
    pub owns_layout: bool,
    /// Whether its operators are the rules of a grammar, and not those of one kind of expression.
    pub is_grammar: bool,
    /// The names of other languages whose fixity declarations its files take.
    pub takes_fixities_of: &'static [&'static str],
    /// What may open a line of code and count as a part of its indent, as `>` does in a literate file.
    pub margin_marks: &'static [char],
    /// Globs for the names of the files that make their folder a package, such as `*.cabal`.
    pub package_marks: &'static [&'static str],
    /// The ends of names that have one of its suffixes, but are another language's.
    pub foreign_suffixes: &'static [&'static str],
    /// The suffixes of files that hold its code but that are not read, such as those of a preprocessor.
    pub unread_suffixes: &'static [&'static str],
    /// The ends of the names that its generators give their output.
    pub generated_suffixes: &'static [&'static str],
    /// The starts of lines that only its generators write.
    pub generated_lines: &'static [&'static str],
}

impl Profile {
    /// For the fields that a language has nothing to say about.
    pub const DEFAULT: Profile = Profile {
        name: "",
        suffixes: &[],
        editor_ids: &[],
        editor_ids_of_suffixes: &[],
        contested_suffixes: &[],
        keys: &[],
        owns_layout: false,
        is_grammar: false,
        takes_fixities_of: &[],
        margin_marks: &[],
        package_marks: &[],
        foreign_suffixes: &[],
        unread_suffixes: &[],
        generated_suffixes: &[],
        generated_lines: &[],
    };

    pub fn claims(&self, path: &Path) -> bool {
        let is_foreign = |end: &&str| path.as_os_str().as_encoded_bytes().ends_with(end.as_bytes());
        self.suffixes.iter().any(|suffix| has_suffix(path, suffix)) && !self.foreign_suffixes.iter().any(is_foreign)
    }

    pub fn is_called(&self, editor_id: &str) -> bool {
        self.editor_ids.contains(&editor_id) || self.suffix_of_editor_id(editor_id).is_some()
    }

    pub fn suffix_of_editor_id(&self, editor_id: &str) -> Option<&'static str> {
        self.editor_ids_of_suffixes.iter().find(|(id, _)| *id == editor_id).map(|(_, suffix)| *suffix)
    }

    /// Whether a file that it claims is another language's, because the editor says so.
    pub fn yields_to(&self, editor_id: &str, path: &Path) -> bool {
        let editor_id = editor_id.to_lowercase();
        let names_no_language = ["", "plaintext", "text", "fundamental"].contains(&editor_id.as_str());
        // Such as `swi-prolog`.
        let names_a_dialect = self.editor_ids.iter().any(|own| editor_id.contains(own));
        !names_no_language && !names_a_dialect && self.contested_suffixes.iter().any(|suffix| has_suffix(path, suffix))
    }
}

pub trait Language: Send + Sync {
    fn profile(&self) -> &Profile;

    /// Why a file with one of the suffixes is not in this language after all.
    fn disowns(&self, _source: &Source) -> Option<&'static str> {
        None
    }

    /// The mode of the first item.
    fn first_mode(&self, _importer: &Importer, _source: &Source) -> Mode {
        0
    }

    /// As much of the first mode as `tokens` needs. It must read no source file.
    fn lexing_mode(&self, importer: &Importer, source: &Source) -> Mode {
        self.first_mode(importer, source)
    }

    /// The length of the item that `text` starts with, and the mode of the next one.
    ///
    /// It may look as far as the first token of the next item, and no further: an edit splits the
    /// text again from the item before the one that it touches.
    fn item_length(&self, text: &str, mode: Mode) -> (usize, Mode);

    /// Where the item's tokens are, in order. Comments are in none.
    fn tokens(&self, item: Item) -> Vec<Span>;

    /// Whether the compiler, like an editor, ends a line at a CR with no LF after it.
    fn ends_lines_at_cr(&self) -> bool {
        true
    }

    /// 0 if the item declares nothing. Otherwise a number that changes whenever what it declares,
    /// or where in the item, does. The scope is made again only when one of these changes.
    fn declares(&self, item: Item) -> u64;

    /// Like `declares`, but with no offsets in it: deleting a spare pair leaves it as it is. An edit
    /// that changes it is refused.
    fn declared(&self, _item: Item) -> u64 {
        0
    }

    /// `items` are those of `source`.
    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope>;

    /// `None` if no meeting is more familiar than another.
    fn habits(&self) -> Option<&dyn super::Habits> {
        None
    }

    /// `None` if `refix` cannot rewrite its declarations.
    fn redeclare(&self) -> Option<&dyn super::Redeclare> {
        None
    }
}

/// The operators of one file, at every place in it.
pub trait Scope: Send + Sync {
    /// `arena` holds the operators that only this item has.
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a>;

    /// Why nothing in the file is certain, as when its project file was not read in full.
    fn doubt(&self) -> Option<&Doubt>;

    /// What is wrong with the declarations and imports, in order, at offsets of the scope's source.
    fn notices(&self) -> &[Notice];

    /// The operators that hold at the start of an item, and how they meet.
    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>);

    /// The item's tokens, if the declared words decide them. `None` leaves it to `Language::tokens`.
    fn tokens(&self, _item: Item) -> Option<Vec<Span>> {
        None
    }

    /// Whether the last token of `before` and the first of `after` need a space between them.
    fn joins(&self, before: &str, after: &str, mode: Mode) -> bool;

    /// Whether `after`, which came right after a `(` that is deleted, needs a space in its place.
    fn needs_room(&self, _before: &str, _after: &str, _mode: Mode) -> bool {
        false
    }

    /// What to say about a declaration at an offset of the scope's source, where there is no expression.
    fn remark(&self, _offset: u32) -> Option<Remark<'_>> {
        None
    }

    /// Texts of the item with other spacing, best first. The first that keeps the tree is used.
    fn layouts(&self, _item: Item, _tree: &Tree, _width: usize) -> Vec<String> {
        Vec::new()
    }
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub code: Code,
    pub span: Span,
    pub message: String,
}

pub struct Remark<'a> {
    pub span: Span,
    pub subject: Operator,
    /// A sentence, with code in backticks.
    pub note: Option<String>,
    pub table: Table<'a>,
    /// The neighbours to show samples for.
    pub meetings: Vec<[&'a Operator; 2]>,
}

/// The items of a whole source.
pub fn split<'t>(language: &dyn Language, source: &'t Source, mut mode: Mode) -> Vec<Item<'t>> {
    let (text, mut start, mut items) = (source.text(), source.content_start(), Vec::new());
    while start < text.len() {
        let (length, next_mode) = language.item_length(&text[start..], mode);
        let end = text.ceil_char_boundary(start + length.max(1));
        items.push(Item { text: &text[start..end], mode, anchor: start as u32 });
        (start, mode) = (end, next_mode);
    }
    items
}

/// The tokens of a whole source.
pub fn tokens(language: &dyn Language, source: &Source, mode: Mode) -> Vec<Span> {
    let of_item = |item: Item| {
        let start = item.anchor;
        language.tokens(item).into_iter().map(move |token| token.shifted(start))
    };
    split(language, source, mode).into_iter().flat_map(of_item).collect()
}

/// The earliest token that only one of two readings has.
pub fn first_difference(one: &[Span], other: &[Span]) -> Option<Span> {
    let same = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    one.get(same).into_iter().chain(other.get(same)).min().copied()
}

/// A value for `Language::declares`.
pub fn fingerprint(declared: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(declared) | 1
}

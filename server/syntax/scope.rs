//! What a language has worked out about one file.

use typed_arena::Arena;

use super::{Item, State};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::text::{Site, Span};

/// The operators of one file, at every place in it.
pub trait Scope: Send + Sync {
    /// `arena` holds the operators that only this item has.
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a>;

    /// False if neither this scope nor an importer's would change if the item were added to the file or taken from it.
    /// It is asked only about an item with facts, which must allow for any file around the item.
    fn rests_on(&self, _item: Item) -> bool {
        true
    }

    /// Why nothing in the file is certain, as when its project file was not read in full.
    fn doubt(&self) -> Option<&Doubt> {
        None
    }

    /// What in an item keeps every edit from its file. It is asked only where the layout is described.
    fn misread(&self, _item: Item, _is_last: bool) -> Option<Misread> {
        None
    }

    /// Why an operator that is known may still meet others otherwise than its declaration says.
    fn doubt_about_meetings(&self, _anchor: u32, _word: &str) -> Option<Doubt> {
        None
    }

    /// What is wrong with the declarations and imports, in order, at offsets of the scope's source.
    fn notices(&self) -> &[Notice] {
        &[]
    }

    /// The operators that a notice is about, if its message cannot show where they are declared.
    fn operators_in(&self, _notice: &Notice) -> Vec<&Operator> {
        Vec::new()
    }

    /// The operators that hold at the start of an item, and how they meet.
    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>);

    /// The definitions of an operator that hold at an anchor, where those are apart from its fixity. The newest is first.
    fn meanings(&self, _anchor: u32, _operator: &Operator) -> Vec<Meaning> {
        Vec::new()
    }

    /// The item's tokens, if the declared words decide them. `None` leaves it to `Language::tokens`.
    fn tokens(&self, _item: Item) -> Option<Vec<Span>> {
        None
    }

    /// Whether the last token of `before` and the first of `after` need a space between them.
    fn joins(&self, before: &str, after: &str, state: State) -> bool;

    /// Whether `after`, which came right after a `(` that is deleted, needs a space in its place.
    fn needs_room(&self, _before: &str, _after: &str, _state: State) -> bool {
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

/// What an operator stands for in one of the language's scopes, or in all.
#[derive(Clone)]
pub struct Meaning {
    pub site: Site,
    /// In the source of the site.
    pub body: Span,
    pub scope: Option<Box<str>>,
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub code: Code,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Misread {
    pub span: Span,
    /// It completes "the whole file is left alone, since".
    pub cause: String,
}

impl Misread {
    pub fn not_understood(span: Span, why: impl std::fmt::Display) -> Misread {
        Misread { span, cause: format!("this text is not understood: {why}") }
    }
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

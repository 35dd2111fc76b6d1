//! Holds the text of an open document that is in no language, since mixfix.toml may yet claim it.

use std::sync::Arc;

use typed_arena::Arena;

use crate::engine::{Operator, Scheme, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Cut, DefinedBy, Facts, Fingerprint, Item, Language, Profile, Scope, State};
use crate::text::{Source, Span, next_line};

pub struct Unclaimed;

const TABLE: Table = Table { scheme: Scheme::Agreeing, locations: None };

impl Language for Unclaimed {
    fn profile(&self) -> &Profile {
        &Profile { defined_by: DefinedBy::Nobody, ..Profile::DEFAULT }
    }

    fn disowns(&self, _: &Source) -> Option<&'static str> {
        Some("no language has such files")
    }

    fn first_item(&self, text: &str, _: State) -> Cut {
        Cut::new(next_line(text, 0), State::default())
    }

    fn tokens(&self, _: Item) -> Vec<Span> {
        Vec::new()
    }

    fn facts(&self, _: Item) -> Option<Facts> {
        None
    }

    fn declared(&self, _: Item) -> Fingerprint {
        Fingerprint::default()
    }

    fn scope(&self, _: &Importer, _: &Arc<Source>, _: &[Item]) -> Arc<dyn Scope> {
        Arc::new(Unclaimed)
    }
}

impl Scope for Unclaimed {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        Tree::new(TABLE, item.text.len())
    }

    fn operators<'a>(&'a self, _: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        (TABLE, Vec::new())
    }

    fn joins(&self, _: &str, _: &str, _: State) -> bool {
        true
    }
}

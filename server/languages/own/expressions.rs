//! A language whose files hold only expressions, one to an item, which are read as native ones are.

use std::path::PathBuf;
use std::sync::Arc;

use typed_arena::Arena;

use super::keys::{LanguageTable, StringKey};
use super::{items, profile};
use crate::codes::Code;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::languages::native::names::NativeScope;
use crate::languages::native::syntax::{ItemEnd, Syntax};
use crate::languages::native::{lexer, parser};
use crate::syntax::{Cut, DefinedBy, Facts, Fingerprint, Item, Language, Misread, Notice, Profile, Scope, State};
use crate::text::{Source, Span};

pub struct Expressions {
    profile: Profile,
    syntax: Arc<Syntax>,
    operators: PathBuf,
    nonterminals: Option<String>,
}

impl Expressions {
    pub fn new(keys: &LanguageTable, operators: PathBuf) -> Expressions {
        let quote = |string: &StringKey| match string {
            StringKey::Quote(quote) => quote.0.chars().next(),
            StringKey::Table(_) => None,
        };
        let syntax = Syntax {
            line_comments: keys.line_comments.iter().map(|mark| mark.0.clone()).collect(),
            words_beat_comments: false,
            block_comments: keys.block_comments.iter().map(|[open, close]| (open.0.clone(), close.0.clone())).collect(),
            comments_nest: keys.nested_comments,
            quotes: keys.strings.iter().filter_map(quote).collect(),
            item_end: match keys.item_end.as_ref().map(|end| &*end.0) {
                None | Some("newline") => ItemEnd::Newline,
                Some("indent") => ItemEnd::Indent,
                Some(token) => ItemEnd::Token(token.to_owned()),
            },
        };
        let profile = profile::of(&keys.name.0, keys.line_comments.first().map(|mark| &*mark.0), DefinedBy::Project);
        Expressions { profile, syntax: Arc::new(syntax), operators, nonterminals: keys.nonterminals() }
    }
}

impl Language for Expressions {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn first_item(&self, text: &str, _: State) -> Cut {
        Cut::new(items::length(text, &self.syntax), State::default())
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::plain_tokens(&self.syntax, item.text)
    }

    fn facts(&self, _: Item) -> Option<Facts> {
        None
    }

    /// Its operators are all declared in its table.
    fn declared(&self, _: Item) -> Fingerprint {
        Fingerprint::default()
    }

    fn scope(&self, importer: &Importer, _: &Arc<Source>, _: &[Item]) -> Arc<dyn Scope> {
        let table = NativeScope::of_table(importer, &self.operators, self.nonterminals.as_deref());
        Arc::new(ExpressionScope { table, syntax: self.syntax.clone() })
    }
}

struct ExpressionScope {
    table: NativeScope,
    syntax: Arc<Syntax>,
}

impl Scope for ExpressionScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let view = self.table.at(item.anchor);
        let mut tree = Tree::new(view.table(), item.text.len());
        tree.root = parser::parse(&self.syntax, item.text, view, &mut tree);
        tree
    }

    /// An item that only lacks parentheses is a whole expression, so it casts no doubt on others.
    fn misread(&self, item: Item, _is_last: bool) -> Option<Misread> {
        let arena = Arena::new();
        let tree = self.parse(item, &arena);
        if let Some(error) = tree.errors().find(|error| error.code != Code::MissingParens) {
            return Some(Misread::not_understood(error.span, &error.message));
        }
        let doubted = tree.doubts().next()?;
        Some(Misread::not_understood(doubted.span, &doubted.reason))
    }

    fn notices(&self) -> &[Notice] {
        self.table.notices()
    }

    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        self.table.operators(item, arena)
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        let words = self.table.at(item.anchor).words();
        Some(lexer::lex(&self.syntax, item.text, words).map(|(_, span)| span).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        lexer::joins(&self.syntax, before, after, self.table.at(u32::MAX).words())
    }
}

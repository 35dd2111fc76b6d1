//! What is in scope at each item of a file.

use std::sync::Arc;

use typed_arena::Arena;

use super::exports::{ExportsOf, load};
use super::items::tokens_of;
use super::lexer::is_name_character;
use super::names::entity::words;
use super::names::environment::Environment;
use super::outline::{ModuleText, Outline, Purpose};
use super::parser::operators::{Candidate, OperatorCache};
use super::parser::{Block, Imports, Provenance, TABLE, Walker};
use super::project::Found;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State};
use crate::text::Source;

pub struct FileScope {
    outline: Outline,
    imports: Imports,
    /// The start of the item with the file's own `module` header.
    header_at: Option<u32>,
    doubt: Option<Doubt>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let text = ModuleText::new(importer, source, Provenance::File, items);
        let mut imports = Imports::default();
        for import in text.imports() {
            imports.entry(import.name.into()).or_insert_with(|| load(importer, &text.finder, import.name));
        }
        // The tokens are at hand now. An importer that is checked later would have to lex the file again.
        if !importer.follows_changes() && importer.is_what_importers_see(source) {
            importer.ask(ExportsOf(Found::File(source.path().to_owned())));
        }
        let outline = text.outline(&imports, Purpose::Scope(items));
        FileScope { outline, imports, header_at: text.header_at, doubt: text.finder.doubt }
    }

    fn environment(&self, item: Item) -> Environment<'_> {
        Environment::inside(self.outline.inner.around(item.anchor).chain([&self.outline.bindings]), item.anchor)
    }
}

/// The operators in sight whose first word this is.
fn starting_with(env: &Environment, word: &str) -> Vec<Candidate> {
    let in_sight = env.with_word(word).filter(|entity| !env.is_hidden(entity));
    let all =
        in_sight.filter_map(|entity| Some(Candidate { entity: entity.clone(), pattern: entity.pattern.clone()? }));
    all.filter(|each| words(&each.pattern).next().is_some_and(|first| **first == *word)).collect()
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        let laid = tokens_of(item);
        let problem = laid.problem;
        let mut walker = Walker::new(item.text, arena, self.environment(item), &self.imports);
        let fixities = self.outline.fixities.at(item.anchor).expect("the file's own fixities hold from its start");
        walker.item(&laid.tokens, &mut Block::new(fixities, None), self.header_at);
        let mut tree = walker.tree;
        // Where the fixed grammar is broken, what looks like an operator's fault need not be one.
        if tree.is_frozen() || problem.is_some() {
            tree.faults.retain(|fault| !matches!(fault.code, Code::Syntax | Code::MissingParens));
        }
        if let Some((span, message)) = problem {
            tree.report(Code::Syntax, span, message);
        }
        tree
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_ref()
    }

    fn notices(&self) -> &[Notice] {
        &self.outline.notices
    }

    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let env = self.environment(item);
        let mut cache = OperatorCache::default();
        let operators = env.words().flat_map(|word| cache.get(&starting_with(&env, word), arena).unwrap_or_default());
        (TABLE, operators.collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        let Some(last) = before.chars().next_back() else { return false };
        let Some(first) = after.chars().next() else { return false };
        match (last, first) {
            ('{', '-' | '!' | '{') | ('-' | '!', '}') | ('|', ')') | ('(', '|') | ('.', '.') => true,
            (_, '.' | '@') => is_name_character(last),
            _ => is_name_character(last) && is_name_character(first),
        }
    }
}

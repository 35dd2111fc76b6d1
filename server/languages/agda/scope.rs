//! What is in scope at each item of a file, and what the file exports.

use std::sync::Arc;

use typed_arena::Arena;

use super::Agda;
use super::items::{Outermost, imported, outermost, outermost_of_whole, tokens_of};
use super::lexer::layout::{Laid, Tokens};
use super::lexer::{Kind, is_name_character};
use super::names::disputes;
use super::names::environment::{Bindings, Environment, Module};
use super::parser::fixities::Fixities;
use super::parser::operators::{Candidate, OperatorCache};
use super::parser::{Block, Imports, Outlining, Provenance, Walker};
use super::project::{Finder, Found};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Scheme, Table, Tree};
use crate::files::{Importer, Query};
use crate::syntax::pieces::Pieces;
use crate::syntax::{Enclosures, Item, Language, Notice, Scope, State, split};
use crate::text::Source;

const TABLE: Table = Table::new(Scheme::Agreeing);

pub struct FileScope {
    bindings: Bindings,
    /// What holds only inside each module or record that is cut into items.
    inner: Enclosures<Bindings>,
    /// Those of the block round each item, from the anchor on.
    fixities: Vec<(u32, Arc<Fixities>)>,
    imports: Imports,
    /// The start of the item with the file's own `module` header.
    header_at: Option<u32>,
    notices: Vec<Notice>,
    doubt: Option<Doubt>,
}

/// What a module exports.
#[derive(PartialEq, Eq, Hash)]
struct Exports(Found);

impl Query for Exports {
    type Answer = Module;

    fn work_out(&self, importer: &Importer) -> Option<Module> {
        Some(match &self.0 {
            Found::File(path) => exports_of(importer, &importer.source(path)?, Provenance::File),
            Found::BuiltIn { name, text } => {
                exports_of(importer, &Arc::new(Source::new(name, *text)), Provenance::BuiltIn(name))
            }
        })
    }
}

fn exports_of(importer: &Importer, source: &Arc<Source>, provenance: Provenance) -> Module {
    let (state, start) = (Agda.first_state(importer, source), source.content_start());
    let whole = outermost_of_whole(Item::new(&source.text()[start..], state, start as u32));
    let declarations = whole.unwrap_or_else(|| outermost(&split(&Agda, source, state)));
    FileScope::with_exports(importer, source, provenance, declarations, &[]).1
}

/// `None` unless every file that the name may stand for is read.
fn load(importer: &Importer, finder: &Finder, name: &str) -> Option<Arc<Module>> {
    let read = |found| importer.ask(Exports(found));
    let versions: Vec<_> = finder.find(importer, name).into_iter().map(read).collect::<Option<_>>()?;
    versions.into_iter().reduce(|one, other| disputes::either(&one, &other))
}

/// The place of the item with the file's own `module` header.
fn find_header(items: &[Outermost]) -> Option<usize> {
    let is_preamble = |tokens: &Tokens| match tokens.first_kind() {
        Some(Kind::Module) => !is_header(tokens),
        kind => matches!(kind, None | Some(Kind::Open | Kind::Import | Kind::Private | Kind::Builtin)),
    };
    let place = items.iter().position(|item| !is_preamble(&item.tokens))?;
    let tokens = &items[place].tokens;
    // A module with an indented body and more declarations after it is an inner one, in a file with no header.
    let is_inner = !tokens.until(&[Kind::Block]).1.inside().is_empty() && place + 1 < items.len();
    (is_header(tokens) && !is_inner).then_some(place)
}

fn is_header(tokens: &Tokens) -> bool {
    tokens.begins_with(Kind::Module) && tokens.until(&[Kind::Where, Kind::Equals]).1.begins_with(Kind::Where)
}

fn walker<'w, 'a>(
    text: &'w str,
    arena: &'a Arena<Operator>,
    env: Environment<'w>,
    imports: &'w Imports,
) -> Walker<'w, 'a> {
    Walker {
        text,
        tree: Tree::new(TABLE, text.len()),
        arena,
        env,
        imports,
        operators: OperatorCache::default(),
        outlining: None,
        notices: Vec::new(),
        is_local: false,
        is_mending: false,
        is_looking_ahead: false,
        depth: 0,
    }
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        FileScope::with_exports(importer, source, Provenance::File, outermost(items), items).0
    }

    /// `parsed` are the items that the scope must be able to parse.
    fn with_exports(
        importer: &Importer,
        source: &Arc<Source>,
        provenance: Provenance,
        declarations: Vec<Outermost>,
        parsed: &[Item],
    ) -> (FileScope, Module) {
        let text = source.text();
        let header = find_header(&declarations).map(|place| &declarations[place]);
        let header_at = header.map(|header| header.anchor);
        let own_name = header.and_then(|header| Some(&text[header.tokens.get(1)?.span]));
        let finder = match provenance {
            Provenance::File => Finder::new(importer, source.folder(), own_name),
            Provenance::BuiltIn(_) => Finder::default(),
        };
        let mut imports = Imports::default();
        for name in declarations.iter().flat_map(|each| imported(text, &each.tokens)) {
            imports.entry(name.into()).or_insert_with(|| load(importer, &finder, name));
        }

        let arena = Arena::new();
        let mut walker = walker(text, &arena, Environment::default(), &imports);
        walker.outlining =
            Some(Outlining { source, provenance, items_ahead: parsed, inner: Vec::new(), fixities: Vec::new() });
        let mut own = Fixities::default();
        for Outermost { anchor, tokens } in &declarations {
            let body = if Some(*anchor) == header_at { tokens.until(&[Kind::Block]).1.inside() } else { tokens };
            walker.gather_fixities(body, &mut own);
        }
        let own = Arc::new(own);
        let mut block = Block::new(&own, None);
        let empty = walker.tree.mark();
        for Outermost { anchor, tokens } in &declarations {
            walker.env.at = *anchor;
            walker.item(tokens, &mut block, header_at);
            walker.tree.rewind(empty);
        }
        let bindings = std::mem::take(&mut walker.env.own);
        let mut notices = std::mem::take(&mut walker.notices);
        let (inner, changes) = walker.outlining.take().map(|done| (done.inner, done.fixities)).unwrap_or_default();
        let fixities = std::iter::once((0, own.clone())).chain(changes).collect();
        notices.sort_by_key(|notice| notice.span);
        drop(walker);
        let inner = Enclosures::new(inner);
        (FileScope { bindings, inner, fixities, imports, header_at, notices, doubt: finder.doubt }, block.exports)
    }

    fn environment(&self, item: Item) -> Environment<'_> {
        Environment::inside(self.inner.around(item.anchor).chain([&self.bindings]), item.anchor)
    }
}

impl Walker<'_, '_> {
    fn item(&mut self, tokens: &Tokens, block: &mut Block, header_at: Option<u32>) {
        let is_header = Some(self.env.at) == header_at && is_header(tokens);
        self.tree.root = Some(if is_header { self.header(tokens, block) } else { self.declarations(tokens, block) });
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> Tree<'a> {
        let Laid { tokens, problem } = tokens_of(item);
        let mut walker = walker(item.text, arena, self.environment(item), &self.imports);
        let (_, fixities) = &self.fixities[self.fixities.partition_point(|(from, _)| *from <= item.anchor) - 1];
        walker.item(&tokens, &mut Block::new(fixities, None), self.header_at);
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
        &self.notices
    }

    fn operators<'a>(&'a self, item: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let (env, mut cache) = (self.environment(item), OperatorCache::default());
        let starting_with = |word: &str| {
            let entities = env.with_word(word).filter(|entity| !env.is_hidden(entity));
            let all = entities
                .filter_map(|entity| Some(Candidate { entity: entity.clone(), pattern: entity.pattern.clone()? }));
            let starts = all
                .filter(|each| super::names::entity::words(&each.pattern).next().is_some_and(|first| **first == *word));
            cache.get(&starts.collect::<Vec<_>>(), arena).unwrap_or_default()
        };
        (TABLE, env.words().flat_map(starting_with).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
        match (last, first) {
            ('{', '-' | '!' | '{') | ('-' | '!', '}') | ('|', ')') | ('(', '|') | ('.', '.') => true,
            (_, '.' | '@') => is_name_character(last),
            _ => is_name_character(last) && is_name_character(first),
        }
    }
}

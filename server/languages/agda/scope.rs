//! What is in scope at each item of a file, and what the file exports.

use std::path::Path;
use std::sync::Arc;

use typed_arena::Arena;

use super::environment::{Bindings, Environment, Module};
use super::finder::{Finder, Found};
use super::fixities::Fixities;
use super::layout::{Laid, Tokens};
use super::lexer::{Kind, is_name_character};
use super::operators::{Candidate, OperatorCache};
use super::walker::{Block, Imports, Walker};
use super::{Agda, disputes, tokens_of};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Operator, Scheme, Table, Tree};
use crate::files::Importer;
use crate::languages::lexemes::Lexemes;
use crate::languages::{Item, Language, Mode, Notice, Scope, split};
use crate::text::Source;

const TABLE: Table = Table::new(Scheme::Agreeing);

pub struct FileScope {
    bindings: Bindings,
    fixities: Fixities,
    imports: Imports,
    /// The start of the item with the file's own `module` header.
    header_at: Option<u32>,
    notices: Vec<Notice>,
    doubt: Option<Doubt>,
}

fn exports_of(importer: &Importer, source: &Arc<Source>) -> Module {
    FileScope::new(importer, source, &split(&Agda, source, Agda.first_mode(importer, source))).1
}

/// `None` unless every file that the name may stand for is read.
fn load(importer: &Importer, finder: &Finder, name: &str) -> Option<Arc<Module>> {
    let read = |found| match found {
        Found::File(path) => importer.derive(&path, 0, exports_of),
        Found::BuiltIn(text) => {
            importer.memo(Path::new(name), 0, |importer| Some(exports_of(importer, &Arc::new(Source::new(name, text)))))
        }
    };
    let versions: Vec<_> = finder.find(importer, name).into_iter().map(read).collect::<Option<_>>()?;
    versions.into_iter().reduce(|one, other| disputes::either(&one, &other))
}

/// The place of the item with the file's own `module` header.
fn find_header(items: &[(Item, Box<Tokens>)]) -> Option<usize> {
    let is_preamble = |tokens: &Tokens| match tokens.first_kind() {
        Some(Kind::Module) => !is_header(tokens),
        kind => matches!(kind, None | Some(Kind::Open | Kind::Import | Kind::Private | Kind::Builtin)),
    };
    let place = items.iter().position(|(_, tokens)| !is_preamble(tokens))?;
    let (_, tokens) = &items[place];
    // A module with an indented body and more declarations after it is an inner one, in a file with no header.
    let is_inner = !tokens.until(&[Kind::Block]).1.inside().is_empty() && place + 1 < items.len();
    (is_header(tokens) && !is_inner).then_some(place)
}

fn is_header(tokens: &Tokens) -> bool {
    tokens.first_kind() == Some(Kind::Module)
        && tokens.until(&[Kind::Where, Kind::Equals]).1.first_kind() == Some(Kind::Where)
}

/// The module names that follow `import` anywhere in the tokens.
pub fn imported<'t>(text: &'t str, tokens: &'t Tokens) -> impl Iterator<Item = &'t str> {
    tokens.windows(2).filter(|pair| pair[0].kind == Kind::Import).map(|pair| &text[pair[1].span])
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
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> (FileScope, Module) {
        let laid: Vec<_> = items.iter().map(|&item| (item, tokens_of(item).tokens.into_boxed_slice())).collect();
        let header = find_header(&laid).map(|place| &laid[place]);
        let own_name = header.and_then(|(item, tokens)| Some(&item.text[tokens.get(1)?.span]));
        let (finder, mut imports) = (Finder::new(importer, source.path(), own_name), Imports::default());
        for name in laid.iter().flat_map(|(item, tokens)| imported(item.text, tokens)) {
            imports.entry(name.into()).or_insert_with(|| load(importer, &finder, name));
        }

        let (arena, header_at, mut fixities) = (Arena::new(), header.map(|(item, _)| item.anchor), Fixities::default());
        let mut walker = Walker { outlining: Some(source), ..walker("", &arena, Environment::default(), &imports) };
        for (item, tokens) in &laid {
            (walker.text, walker.env.at) = (item.text, item.anchor);
            let body = if Some(item.anchor) == header_at { tokens.until(&[Kind::Block]).1.inside() } else { tokens };
            walker.gather_fixities(body, &mut fixities);
        }
        let (mut block, empty) = (Block::new(&fixities, None), walker.tree.mark());
        for (item, tokens) in &laid {
            (walker.text, walker.env.at) = (item.text, item.anchor);
            walker.item(tokens, &mut block, header_at);
            walker.tree.rewind(empty);
        }
        let (exports, bindings, mut notices) = (block.exports, walker.env.own, walker.notices);
        notices.sort_by_key(|notice| notice.span);
        (FileScope { bindings, fixities, imports, header_at, notices, doubt: finder.doubt }, exports)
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
        let mut walker = walker(item.text, arena, Environment::inside(&self.bindings, item.anchor), &self.imports);
        walker.item(&tokens, &mut Block::new(&self.fixities, None), self.header_at);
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
        let (env, mut cache) = (Environment::inside(&self.bindings, item.anchor), OperatorCache::default());
        let starting_with = |word: &str| {
            let entities = env.with_word(word).filter(|entity| !env.is_hidden(entity));
            let all = entities
                .filter_map(|entity| Some(Candidate { entity: entity.clone(), pattern: entity.pattern.clone()? }));
            let starts =
                all.filter(|each| super::entity::words(&each.pattern).next().is_some_and(|first| **first == *word));
            cache.get(&starts.collect::<Vec<_>>(), arena).unwrap_or_default()
        };
        (TABLE, env.words().flat_map(starting_with).collect())
    }

    fn joins(&self, before: &str, after: &str, _: Mode) -> bool {
        let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
        match (last, first) {
            ('{', '-' | '!' | '{') | ('-' | '!', '}') | ('|', ')') | ('(', '|') | ('.', '.') => true,
            (_, '.' | '@') => is_name_character(last),
            _ => is_name_character(last) && is_name_character(first),
        }
    }
}

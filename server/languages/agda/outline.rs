//! The pass over a whole file that skips its expressions. It finds the file's scope, or only its exports.

use std::sync::Arc;

use typed_arena::Arena;

use super::items::{Import, Outermost, imports_in, outermost};
use super::lexer::AgdaKind;
use super::lexer::layout::Tokens;
use super::names::environment::{Bindings, Environment};
use super::names::module::Module;
use super::parser::fixities::Fixities;
use super::parser::modules::is_header;
use super::parser::{Block, Imports, Outlining, Provenance, Walker};
use super::project::Finder;
use crate::files::Importer;
use crate::syntax::pieces::Pieces;
use crate::syntax::{Enclosures, Item, Notice};
use crate::text::{Extent, Source, Timeline};

/// The declarations of a file, and where its imports are looked for.
pub struct ModuleText<'m> {
    source: &'m Arc<Source>,
    provenance: Provenance,
    declarations: Vec<Outermost>,
    /// The start of the item with the file's own `module` header.
    pub header_at: Option<u32>,
    pub finder: Finder,
}

/// What the pass is made for.
#[derive(Clone, Copy)]
pub enum Purpose<'p> {
    /// These items will be parsed.
    Scope(&'p [Item<'p>]),
    /// The pass ends at the first import that it misses, if that can still be read.
    Exports { has_skipped_imports: bool },
}

pub struct Outline {
    pub bindings: Bindings,
    /// What holds only inside each module or record that is cut into items.
    pub inner: Enclosures<Bindings>,
    /// Those of the block around each item.
    pub fixities: Timeline<Arc<Fixities>>,
    pub notices: Vec<Notice>,
    pub exports: Module,
    /// The imports that were not read, and that the exports may rest on. `None` may be any import.
    pub missed_imports: Vec<Option<Arc<str>>>,
}

impl<'m> ModuleText<'m> {
    pub fn new(importer: &Importer, source: &'m Arc<Source>, provenance: Provenance, items: &[Item]) -> Self {
        let declarations = outermost(items);
        let header = find_header(&declarations);
        let own_name = header.and_then(|header| Some(&source.text()[header.tokens.get(1)?.span]));
        let mut finder = match provenance {
            Provenance::File => Finder::new(importer, source.folder(), own_name),
            Provenance::BuiltIn(_) => Finder::default(),
            Provenance::Standard(module) => Finder::within(module),
        };
        finder
            .narrow_by(declarations.iter().flat_map(|each| imports_in(source.text(), &each.tokens)).map(|it| it.name));
        let header_at = header.map(|header| header.anchor);
        ModuleText { source, provenance, declarations, header_at, finder }
    }

    pub fn imports(&self) -> impl Iterator<Item = Import<'_>> {
        self.declarations.iter().flat_map(|each| imports_in(self.source.text(), &each.tokens))
    }

    pub fn outline(&self, imports: &Imports, purpose: Purpose) -> Outline {
        let arena = Arena::new();
        let (env, items_ahead) = match purpose {
            Purpose::Scope(items) => (Environment::default(), items),
            // A `BUILTIN` pragma declares its name only if that is not in scope yet.
            Purpose::Exports { .. } if self.has_builtin_pragma() => (Environment::default(), &[][..]),
            Purpose::Exports { .. } => (Environment::without_names(), &[][..]),
        };
        let mut walker = Walker::new(self.source.text(), &arena, env, imports);
        walker.outlining = Some(Outlining {
            source: self.source,
            provenance: self.provenance,
            missing_library: self.finder.missing_library.as_deref(),
            items_ahead,
            is_for_exports: matches!(purpose, Purpose::Exports { .. }),
            missed_imports: Vec::new(),
            inner: Vec::new(),
            fixities: Timeline::default(),
        });
        let own = Arc::new(self.own_fixities(&mut walker));
        if let Some(outlining) = &mut walker.outlining {
            outlining.fixities.add(Extent::from(0), own.clone());
        }
        let mut block = Block::new(&own, None);
        let empty = walker.tree.mark();
        for Outermost { anchor, tokens } in &self.declarations {
            walker.env.at = *anchor;
            walker.item(tokens, &mut block, self.header_at);
            walker.tree.rewind(empty);
            let has_missed = walker.outlining.as_ref().is_some_and(|outlining| !outlining.missed_imports.is_empty());
            if has_missed && matches!(purpose, Purpose::Exports { has_skipped_imports: true }) {
                break;
            }
        }
        let Outlining { inner, fixities, missed_imports, .. } = walker.outlining.expect("it was set above");
        let mut notices = walker.notices;
        notices.sort_by_key(|notice| notice.span);
        let inner = Enclosures::new(inner);
        Outline { bindings: walker.env.own, inner, fixities, notices, exports: block.exports, missed_imports }
    }

    fn has_builtin_pragma(&self) -> bool {
        self.declarations.iter().any(|each| each.tokens.iter().any(|token| token.kind == AgdaKind::Builtin))
    }

    fn own_fixities(&self, walker: &mut Walker) -> Fixities {
        let mut own = Fixities::default();
        for Outermost { anchor, tokens } in &self.declarations {
            let body =
                if Some(*anchor) == self.header_at { tokens.until(&[AgdaKind::Block]).1.inside() } else { tokens };
            walker.gather_fixities(body, &mut own);
        }
        own
    }
}

/// The declaration that is the file's own `module` header.
fn find_header(declarations: &[Outermost]) -> Option<&Outermost> {
    let place = declarations.iter().position(|each| !may_precede_header(&each.tokens))?;
    let first = &declarations[place];
    // A module with an indented body and more declarations after it is an inner one, in a file with no header.
    let is_inner = !first.tokens.until(&[AgdaKind::Block]).1.inside().is_empty() && place + 1 < declarations.len();
    if is_header(&first.tokens) && !is_inner { Some(first) } else { None }
}

fn may_precede_header(tokens: &Tokens) -> bool {
    match tokens.first_kind() {
        Some(AgdaKind::Module) => !is_header(tokens),
        kind => matches!(kind, None | Some(AgdaKind::Open | AgdaKind::Import | AgdaKind::Private | AgdaKind::Builtin)),
    }
}

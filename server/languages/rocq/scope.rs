//! The grammar at each place of a file, for the rest of the program.
//!
//! With no installed Rocq, a file has a view for each version that may be meant. A grouping is known if all agree on it.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use super::names::declaring::dispute_about;
use super::operators::TABLE;
use super::project::{Build, LoadPath, doubt_if_loaded};
use super::view::View;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Fault, NodeId, Operator, Origin, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Meaning, Notice, Scope, State};
use crate::text::{Source, Span};

pub struct FileScope {
    /// That of the newest version, which is the one that is shown.
    shown: View,
    others: Vec<View>,
    doubt: Option<Doubt>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let load_path = LoadPath::of(importer, source.folder());
        let builds = Build::candidates(importer, &load_path);
        let mut others: Vec<_> =
            builds.iter().map(|build| View::new(importer, &load_path, build, source, items)).collect();
        // The file is taken to compile, so a version that lacks an import or refuses a notation is not the one in use.
        let fewest = others.iter().map(View::count_of_doubts).min();
        others.retain(|view| Some(view.count_of_doubts()) == fewest);
        let mut shown = others.remove(0);
        shown
            .notices
            .retain(|notice| notice.code != Code::BadDeclaration || others.iter().all(|it| it.has_notice_like(notice)));
        let doubt = load_path.doubt.clone().or_else(|| doubt_if_loaded(importer, &load_path, source.path()));
        FileScope { shown, others, doubt }
    }
}

/// An application, as far as versions must agree on it.
fn application<'t>(tree: &'t Tree, id: NodeId) -> Option<(Span, &'t str)> {
    if tree.is_in_doubt(id) { None } else { Some((tree.span(id), &*tree.operator(id)?.name)) }
}

/// The first use of a notation whose declaration the two versions read differently, though they group this text alike.
fn use_with_other_levels(tree: &Tree, other: &Tree) -> Option<(Span, Doubt)> {
    tree.bottom_up().zip(other.bottom_up()).find_map(|(own_id, other_id)| {
        let own = tree.operator(own_id).filter(|own| matches!(own.origin, Origin::Declared(_)))?;
        let theirs = other.operator(other_id)?;
        let differs = own.name == theirs.name && (own.left != theirs.left || own.right != theirs.right);
        differs.then(|| (tree.span(own_id), dispute_about(&own.spelling())))
    })
}

/// Doubts what the other tree does not have, and takes over the terms that are too loose only there.
fn compare<'a>(tree: &mut Tree<'a>, other: Tree<'a>) {
    let theirs: FxHashSet<_> = other.bottom_up().filter_map(|id| application(&other, id)).collect();
    let is_disputed = |id: &NodeId| application(tree, *id).is_some_and(|own| !theirs.contains(&own));
    let disputed: Vec<_> = tree.bottom_up().filter(is_disputed).collect();
    let has_same_errors = tree.errors().map(|it| (it.code, it.span)).eq(other.errors().map(|it| (it.code, it.span)));
    if disputed.is_empty() && tree.size() == other.size() && has_same_errors && !other.is_frozen() {
        if let Some((span, doubt)) = use_with_other_levels(tree, &other) {
            tree.freeze(span, doubt);
        }
        let only_theirs = other.faults.into_iter().filter(|fault| tree.faults.iter().all(|own| own.span != fault.span));
        let only_theirs: Vec<_> = only_theirs.map(|fault| Fault { is_muted: true, ..fault }).collect();
        return tree.faults.extend(only_theirs);
    }
    let named = disputed
        .iter()
        .filter_map(|&id| Some((tree.span(id), tree.operator(id).filter(|it| it.is_declared())?)))
        .next();
    let (span, doubt) = match (other.frozen_by(), named) {
        (Some(frozen), _) if matches!(frozen.reason, Doubt::Disputed { .. }) => (frozen.span, frozen.reason.clone()),
        (_, Some((span, operator))) => (span, dispute_about(&operator.spelling())),
        _ => (Span::default(), Doubt::not_understood("a sentence that versions of Rocq read differently")),
    };
    disputed.into_iter().for_each(|id| tree.doubt(id, doubt.clone()));
    tree.freeze(span, doubt);
    tree.faults.clear();
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let mut tree = self.shown.parse(item);
        for view in &self.others {
            if tree.bottom_up().all(|id| application(&tree, id).is_none()) && tree.is_frozen() {
                break;
            }
            compare(&mut tree, view.parse(item));
        }
        tree
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_ref()
    }

    fn notices(&self) -> &[Notice] {
        &self.shown.notices
    }

    fn operators_in(&self, notice: &Notice) -> Vec<&Operator> {
        self.shown.operators_in(notice)
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        (TABLE, self.shown.operators(item.anchor))
    }

    fn meanings(&self, anchor: u32, operator: &Operator) -> Vec<Meaning> {
        self.shown.meanings(anchor, operator)
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        Some(self.shown.lex(item).iter().map(|token| token.span).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        [&self.shown].into_iter().chain(&self.others).any(|view| view.joins(before, after))
    }
}

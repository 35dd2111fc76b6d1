//! A document with its scope: all that a feature is given.

use std::path::PathBuf;
use std::sync::Arc;

use typed_arena::Arena;

use super::{Document, Workspace};
use crate::doubt::Doubt;
use crate::engine::{Operator, Table, Tree};
use crate::files::Settings;
use crate::syntax::{Item, Scope, State};
use crate::text::{Site, Source, Span};

/// A document at one moment, with its scope and settings.
#[derive(Clone, Copy)]
pub struct Analysis<'w> {
    pub workspace: &'w Workspace,
    pub document: &'w Document,
    pub scope: &'w dyn Scope,
    /// What the same text sees under another name, or without an unsaved import. An edit must hold there too.
    pub other_scopes: &'w [Arc<dyn Scope>],
}

/// Where a declaration is now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub path: PathBuf,
    pub span: Span,
    /// Counted from 1.
    pub line: usize,
}

impl Analysis<'_> {
    /// Why nothing in the document is certain. Every item is then frozen and loses its errors.
    pub fn doubt(&self) -> Option<&Doubt> {
        static OTHER_SYNTAX: Doubt = Doubt::not_understood("all the syntax of files with this suffix");
        static MERGE_CONFLICT: Doubt = Doubt::MergeConflict;
        if self.document.has_conflict() {
            Some(&MERGE_CONFLICT)
        } else if self.document.has_unread_suffix {
            Some(&OTHER_SYNTAX)
        } else {
            self.scope.doubt()
        }
    }

    /// Parses an item, and lends its tree to `read`.
    pub fn with_tree<T>(&self, item: Item, read: impl FnOnce(&Tree) -> T) -> T {
        let arena = Arena::with_capacity(0);
        let mut tree = self.scope.parse(item, &arena);
        if let Some(reason) = self.doubt() {
            tree.freeze(Span::default(), reason.clone());
            tree.faults.clear();
        }
        read(&tree)
    }

    /// Lends the operators that hold at an offset, or else at the end of the document.
    pub fn with_operators<T>(&self, offset: Option<u32>, read: impl FnOnce(Table, Vec<&Operator>) -> T) -> T {
        let arena = Arena::new();
        let piece = offset.and_then(|offset| self.document.piece_at(offset));
        let item = piece.as_ref().map_or(Item::new("", State::default(), u32::MAX), |piece| piece.item());
        let (table, mut operators) = self.scope.operators(item, &arena);
        operators.sort_by(|a, b| (&a.name, &a.fixity).cmp(&(&b.name, &b.fixity)));
        read(table, operators)
    }

    /// An item's tokens, as this scope cuts them.
    pub fn tokens(&self, item: Item) -> Vec<Span> {
        self.scope.tokens(item).unwrap_or_else(|| self.document.language.tokens(item))
    }

    pub fn settings(&self) -> Arc<Settings> {
        self.workspace.settings(self.document.path())
    }

    pub fn locate(&self, site: &Site) -> Place {
        let path = site.source.path();
        let other = if path == self.document.path() { None } else { self.workspace.get(path) };
        let document = other.as_deref().unwrap_or(self.document);
        // An importer may have read the same text from disk, before the document was opened.
        let is_same_text = |own: &Arc<Source>| {
            Arc::ptr_eq(own, &site.source) || own.path() == path && own.text() == site.source.text()
        };
        let (span, line) = if is_same_text(document.source()) {
            let span = document.present(site.span);
            (span, document.line_of(span.start))
        } else {
            (site.span, site.source.line_of(site.span.start))
        };
        Place { path: path.to_owned(), span, line: line + 1 }
    }
}

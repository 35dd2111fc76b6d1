//! Finds the `op/3` terms that `refix` rewrites.

use super::clause::Clause;
use super::names::View;
use super::operators::{MAX_PRIORITY, Type};
use super::project::terms::Term;
use super::{Prolog, parser};
use crate::syntax::Item;
use crate::syntax::redeclare::{Redeclare, Statement};
use crate::text::{Edit, Span};

impl Redeclare for Prolog {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        let words: Vec<_> = written.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let is_priority = |word: &str| word.parse().is_ok_and(|priority| (1..=MAX_PRIORITY).contains(&priority));
        match words[..] {
            [priority, kind] | [kind, priority] if is_priority(priority) && Type::named(kind).is_some() => {
                Ok(format!("{priority} {kind}"))
            }
            _ => Err("`200 xfy`, with a priority from 1 to 1200"),
        }
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let clause = Clause::of(item);
        if !clause.is_directive() {
            return Vec::new();
        }
        let tree = parser::parse_clause(&clause, View::STANDARD);
        let mut pending = Vec::from_iter(Term::root(&tree, item.text));
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            match term.functor().as_deref() {
                Some("op") => found.extend(statement(term)),
                Some(":-" | "?-" | "," | ":" | "module") => pending.extend(term.all_arguments().into_iter().rev()),
                _ => pending.extend(term.elements().into_iter().flatten().rev()),
            }
        }
        found
    }

    fn is_same_kind(&self, old: &str, new: &str) -> bool {
        let position = |fixity: &str| Some(Type::named(fixity.rsplit(' ').next()?)?.position());
        position(old) == position(new)
    }

    /// Both the export list and a directive may declare it.
    fn repeats_declarations(&self) -> bool {
        true
    }

    fn append(&self, _: &str, statement: &Statement, new: &str) -> Edit {
        Edit { span: Span::empty_at(statement.span.end), text: format!(", {new}") }
    }
}

fn statement(term: Term) -> Option<Statement> {
    let [priority, kind, names] = term.arguments("op")?;
    // Priority 0 takes an operator away.
    priority.small_integer().filter(|&priority| priority > 0)?;
    let names = names.unqualified().1;
    let names = names.elements().filter(|list| !list.is_empty()).unwrap_or_else(|| vec![names]);
    Some(Statement {
        span: term.span(),
        fixity: vec![priority.span(), kind.span()],
        names: names
            .into_iter()
            .map(|name| Some((name.atom()?.into_owned(), name.span_with_pairs())))
            .collect::<Option<_>>()?,
        is_local: false,
    })
}

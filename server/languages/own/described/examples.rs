//! Verifies the examples of a description.

use std::sync::Arc;

use typed_arena::Arena;

use super::Described;
use super::description::{Description, Shared};
use super::reading::Reader;
use super::scope::FileScope;
use crate::engine::Tree;
use crate::files::{Importer, Query};
use crate::languages::own::keys::{Wrong, each_of};
use crate::syntax::{Scope, split};
use crate::text::{Edit, Source, Span, abbreviate, apply_edits};

/// The first example that does not hold.
pub fn wrong_example(importer: &Importer, description: &Arc<Description>) -> Option<Wrong> {
    Option::clone(&*importer.ask(WrongExample(Shared(description.clone())))?)
}

#[derive(PartialEq, Eq, Hash)]
struct WrongExample(Shared);

impl Query for WrongExample {
    type Answer = Option<Wrong>;

    fn work_out(&self, importer: &Importer) -> Option<Option<Wrong>> {
        let description = &self.0.0;
        Some(
            each_of("examples", &description.examples, |[text, wanted]| verify(importer, description, text, wanted))
                .err(),
        )
    }
}

fn verify(importer: &Importer, description: &Arc<Description>, text: &str, wanted: &str) -> Result<(), String> {
    let language = Described::new(Reader::of_whole_files(description));
    let source = Arc::new(Source::new("example", text));
    let items = split(&language, &source, language.reader.first_state(importer));
    let scope = FileScope::new(&language.reader, description.table.get(importer), None, &source, &items);
    let mut edits = Vec::new();
    let mut obstacle = None;
    for item in items {
        let arena = Arena::new();
        let tree = scope.parse(item, &arena);
        let error = tree.errors().next().map(|error| error.message.clone());
        obstacle = obstacle.or(error).or_else(|| tree.doubts().next().map(|doubted| doubted.reason.to_string()));
        edits.extend(implied_pairs(&tree).map(|edit| edit.shifted(item.anchor)));
    }
    edits.sort_by_key(|edit| (edit.span, edit.text == "("));
    let grouped = apply_edits(text, &edits);
    let without_blanks = |text: &str| text.split_whitespace().collect::<String>();
    if without_blanks(&grouped) == without_blanks(wanted) {
        return Ok(());
    }
    let [text, grouped, wanted] = [text, &grouped, wanted].map(|text| abbreviate(text, 100));
    Err(match obstacle {
        Some(obstacle) => format!("`{text}` does not group as `{wanted}`: {obstacle}"),
        None => format!("`{text}` groups as `{grouped}`, and not as `{wanted}`"),
    })
}

/// A pair around each application that is a bare operand of another.
fn implied_pairs<'t>(tree: &'t Tree) -> impl Iterator<Item = Edit> + 't {
    let is_bare_operand = |&id: &_| {
        let is_operand = tree.operand_of(id).is_some_and(|(holder, _)| tree.applies_declared(holder));
        tree.is_sound() && is_operand && tree.applies_declared(id) && !tree.is_in_doubt(id) && !tree.has_pair(id)
    };
    let mark = |at, text: &str| Edit { span: Span::empty_at(at), text: text.to_owned() };
    tree.preorder()
        .filter(is_bare_operand)
        .flat_map(move |id| [mark(tree.span(id).start, "("), mark(tree.span(id).end, ")")])
}

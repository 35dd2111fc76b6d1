//! The names that hold in a whole module, and their fixities.

mod answer;
mod binders;
mod blocks;
mod branches;
mod imports;
mod interface;
mod listing;
mod lists;
mod macros;
mod module;
mod notices;
mod outline;
mod provider;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use super::exports::{Fixity, Space};
use super::lexer::lexed::Lexed;
use super::lexer::token::{Token, is_symbol};
use super::operators::Operators;

use crate::doubt::{Doubt, Known};
use crate::engine::{Assoc, Operator, Origin};
use crate::files::Importer;
use crate::syntax::{Facts, Fingerprint, Item, Notice};
use crate::text::Source;
use answer::{Answer, Answers, Binding, Fields};
use binders::Binder;
use module::Module;
use outline::Outline;

/// The facts of an item of the top level.
pub fn facts(item: Item, lexed: &Lexed) -> Option<Facts> {
    let mut outline = Outline::of_item(item, lexed);
    let binders = std::mem::take(&mut outline.binders);
    let is_function = |binder: &Binder| binder.space == Space::Value && binder.parent.is_none();
    if outline != Outline::default() || !binders.iter().all(is_function) {
        return Some(Facts::for_everybody((outline, binders)));
    }
    if binders.is_empty() {
        return None;
    }
    Some(Facts::binding(binders.iter().map(|binder| &*binder.name), &binders))
}

fn outline_of(item: Item) -> Outline {
    Outline::of_item(item, &Lexed::of(item))
}

pub fn declared(item: Item) -> Fingerprint {
    outline_of(item).content()
}

/// Where the names of an item's fixity declarations are, in order, but for local ones.
pub fn fixity_places(item: Item) -> Vec<crate::text::Span> {
    outline_of(item).fixities.iter().map(|declaration| declaration.span).collect()
}

pub fn binds(item: Item, name: &str) -> bool {
    outline_of(item).binders.iter().any(|binder| &*binder.name == name)
}

/// Where an item defines a constructor, and the name of its type.
pub fn constructors_named(item: Item, name: &str) -> Vec<(crate::text::Span, Arc<str>)> {
    let mut binders = outline_of(item).binders;
    binders.retain(|binder| &*binder.name == name && binder.space == Space::Value && words::is_constructor(name));
    binders.into_iter().filter_map(|binder| Some((binder.span, binder.parent?))).collect()
}

/// The level that an item declares for a value of the top level.
pub fn declared_level(item: Item, name: &str) -> Option<u8> {
    let declarations = outline_of(item).fixities;
    declarations.iter().find(|it| &*it.name == name && it.space != Some(Space::Type))?.level
}

pub struct Globals {
    module: Module,
    /// The key is the name as it is written, with its qualifier.
    answers: Answers,
    operators: Operators,
    notices: Vec<Notice>,
}

impl Globals {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Globals {
        let module = Module::of_items(importer, source, items).linked(importer, |_| true);
        Globals { notices: notices::of(&module), module, answers: Answers::default(), operators: Operators::default() }
    }

    /// Why nothing in the module is certain.
    pub fn doubt(&self) -> Option<&Doubt> {
        self.module.doubt.as_ref().or(self.module.macros.doubt.as_ref())
    }

    /// The qualifier may be empty.
    pub fn fixity(&self, qualifier: &str, name: &str, space: Space) -> Known<Fixity> {
        if qualifier.is_empty() && name == ":" {
            return Ok(built_in(5, Assoc::Right));
        }
        let is_equality =
            qualifier.is_empty() && name == "~" && space == Space::Type && self.module.binders("~").is_empty();
        match self.answer(qualifier, name, space) {
            Answer::Absent | Answer::Unknown(_) if is_equality => Ok(built_in(4, Assoc::None)),
            answer => fixity_of(answer, qualifier, name),
        }
    }

    /// The fixity of a name that is used as an operator. The token lies in `text`.
    pub fn fixity_of_use(&self, token: &Token, text: &str, space: Space) -> Known<Fixity> {
        let (qualifier, name) = token.name(text);
        match space {
            Space::Type => self.type_fixity(qualifier, name),
            Space::Value => self.fixity(qualifier, name, space),
        }
    }

    /// The operator for such a use. All the items of the module share it.
    pub fn operator(&self, token: &Token, text: &str, space: Space) -> &Operator {
        self.operators.get_or_make(&text[token.span], space, || self.fixity_of_use(token, text, space))
    }

    /// The fixity of a name in a type. Under DataKinds a constructor needs no tick there, if no type has its name.
    pub fn type_fixity(&self, qualifier: &str, name: &str) -> Known<Fixity> {
        let is_promoted =
            words::is_constructor(name) && matches!(self.answer(qualifier, name, Space::Type), Answer::Absent);
        self.fixity(qualifier, name, if is_promoted { Space::Value } else { Space::Type })
    }

    /// The fixity of the method which a clause of an instance defines. The qualifier is that of the class.
    pub fn method_fixity(&self, qualifier: &str, class: &str, name: &str) -> Known<Fixity> {
        match self.answer(qualifier, class, Space::Type) {
            Answer::Known { .. } => fixity_of(self.module.method(class, name), "", name),
            unknown => fixity_of(unknown, "", name),
        }
    }

    /// Whether `Constructor {..}` binds a name. `None` if that cannot be told.
    pub fn has_field(&self, qualifier: &str, constructor: &str, name: &str) -> Option<bool> {
        if words::is_constructor(name) {
            return Some(false);
        }
        let Binding { parent, fields, .. } = self.answer(qualifier, constructor, Space::Value).binding()?;
        // Only the fields that are in scope are bound, but any qualifier will do.
        let is_in_scope = || {
            let mut offers = self.module.imported(name, Space::Value, |_| true);
            offers.retain(|offer| offer.0.as_ref().is_ok_and(|binding| binding.parent == parent));
            self.module.binders(name).iter().any(|binder| binder.parent == parent)
                || matches!(self.module.settle(name, &offers), Answer::Known { is_sure: true, .. })
        };
        match fields {
            Fields::Unknown => None,
            Fields::Listed(fields) if fields.binary_search_by(|field| (**field).cmp(name)).is_err() => Some(false),
            Fields::Listed(_) => {
                if is_in_scope() {
                    Some(true)
                } else {
                    None
                }
            }
            Fields::AmongChildren(exports) => {
                // A library does not say which of a type's constructors has a field.
                let is_child = exports.children(parent.as_deref()?).iter().any(|child| *child.name == *name);
                if is_child || is_in_scope() { None } else { Some(false) }
            }
        }
    }

    /// The symbols and the names with a declared fixity, each as it is written here.
    pub fn operators(&self) -> Vec<(String, Fixity)> {
        let listed = |(qualifier, name): (&str, Box<str>)| {
            let mut fixities =
                [Space::Value, Space::Type].into_iter().filter_map(|it| self.fixity(qualifier, &name, it).ok());
            let fixity = fixities.find(|fixity| !fixity.is_default || name.starts_with(is_symbol))?;
            Some((if qualifier.is_empty() { name.into() } else { format!("{qualifier}.{name}") }, fixity))
        };
        listing::candidates(&self.module).into_iter().filter_map(listed).collect()
    }

    pub fn has_macros(&self) -> bool {
        !self.module.macros.names.is_empty()
    }

    /// Whether the preprocessor replaces the name.
    pub fn is_macro(&self, name: &str) -> bool {
        self.module.macros.names.contains(name)
    }

    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn answer(&self, qualifier: &str, name: &str, space: Space) -> Answer {
        let written = if qualifier.is_empty() { name } else { &format!("{qualifier}.{name}") };
        self.answers.get_or_work_out(written, space, || self.module.resolve(qualifier, name, space))
    }
}

/// A doubt names the word as it is written here.
fn fixity_of(answer: Answer, qualifier: &str, name: &str) -> Known<Fixity> {
    let word = || if qualifier.is_empty() { name.into() } else { format!("{qualifier}.{name}").into() };
    match answer {
        Answer::Known { binding, .. } => Ok(binding.fixity),
        Answer::Absent => Err(Doubt::Unresolved { word: word() }),
        Answer::Unknown(Doubt::UnreadImport { imports, .. }) => Err(Doubt::UnreadImport { word: word(), imports }),
        Answer::Unknown(Doubt::Disputed { sources, .. }) => Err(Doubt::Disputed { word: word(), sources }),
        Answer::Unknown(Doubt::UnreadFixity { cause, .. }) => Err(Doubt::UnreadFixity { word: word(), cause }),
        Answer::Unknown(doubt) => Err(doubt),
    }
}

fn built_in(level: u8, assoc: Assoc) -> Fixity {
    Fixity { level, assoc, is_default: false, origin: Origin::BuiltIn("built in".into()) }
}

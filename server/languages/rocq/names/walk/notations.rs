//! Takes the commands that declare notations and custom entries.

use std::sync::Arc;

use super::Walk;
use crate::doubt::Doubt;
use crate::engine::Origin;
use crate::languages::rocq::names::commands::Declaration;
use crate::languages::rocq::names::modules::{Definition, Effect, NameKind, Named, SyntaxDoubt};
use crate::languages::rocq::names::notation::Notation;
use crate::languages::rocq::names::passed_on::Namesakes;
use crate::languages::rocq::names::{declaring, pattern};
use crate::languages::rocq::version::QUALIFIED_ENTRIES;
use crate::syntax::Meaning;
use crate::text::Span;

impl Walk<'_> {
    pub(super) fn declare(&mut self, declaration: &Declaration, is_local: bool) {
        let notation = match pattern::pieces(&declaration.pattern, declaration.is_infix) {
            Some(pieces) if pattern::is_numeral(&pieces) && declaration.modifiers.custom_entry.is_none() => return,
            Some(pieces) => self.notation(&pieces, declaration),
            None => Err(SyntaxDoubt::Other(Doubt::not_understood("the pattern of this notation"))),
        };
        let definition = notation.as_ref().ok().and_then(|notation| self.definition(notation, declaration));
        if notation.is_ok() || !declaration.modifiers.is_only_printing {
            self.add(notation.map_or_else(Effect::Doubt, Effect::Notation), is_local, declaration.span);
        }
        if let Some(definition) = definition {
            self.add(Effect::Meaning(Arc::new(definition)), is_local, declaration.span);
        }
    }

    fn definition(&self, notation: &Notation, declaration: &Declaration) -> Option<Definition> {
        let Origin::Declared(site) = self.origin(declaration.span) else { return None };
        if declaration.modifiers.is_only_printing {
            return None;
        }
        let meaning = Meaning { site, body: declaration.body?, scope: declaration.scope.map(Box::from) };
        Some(Definition { key: notation.key, meaning })
    }

    fn origin(&self, span: Span) -> Origin {
        match self.loading {
            Some(source) => Origin::Declared(source.site(span)),
            None => (self.surroundings.origin)(span),
        }
    }

    fn notation(
        &self,
        pieces: &[pattern::PatternPart],
        declaration: &Declaration,
    ) -> Result<Arc<Notation>, SyntaxDoubt> {
        let mut modifiers = declaration.modifiers.clone();
        let entries: Vec<_> = modifiers.entry_names().map(|name| self.entry_named(name)).collect::<Result<_, _>>()?;
        for (name, entry) in modifiers.entry_names().zip(&entries) {
            *name = entry;
        }
        let origin = self.origin(declaration.span);
        declaring::notation(pieces, &modifiers, &self.in_force, self.surroundings.version, origin)
    }

    pub(super) fn declare_entry(&mut self, name: &str, is_local: bool, span: Span) {
        let named = Named { name: self.full_name(name.into()), kind: NameKind::CustomEntry, module: Arc::default() };
        self.custom_entries.add(&named);
        self.add(Effect::Names(named), is_local, span);
    }

    /// The one name of the custom entry that a written name means.
    fn entry_named(&self, written: &str) -> Result<String, SyntaxDoubt> {
        if !self.surroundings.version.may_have(QUALIFIED_ENTRIES) {
            return Ok(written.to_owned());
        }
        if let Some(named) = self.names.named(written, NameKind::CustomEntry) {
            return Ok(named.name.join("."));
        }
        // A bare name needs no import if only one entry has it.
        match self.custom_entries.get(written) {
            Some(Namesakes::One(only)) => Ok(only.name.join(".")),
            _ => Err(self.in_force.doubts().next().cloned().unwrap_or_else(|| {
                SyntaxDoubt::Other(Doubt::NotUnderstood(format!("which custom entry is meant by {written}").into()))
            })),
        }
    }
}

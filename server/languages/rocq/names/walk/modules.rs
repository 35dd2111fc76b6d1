//! Takes the commands that begin, end and open sections and modules.

use std::sync::Arc;

use super::{Frame, Walk};
use crate::doubt::Doubt;
use crate::engine::descent::Lexeme;
use crate::languages::rocq::names::module_commands::{ModuleExpression, ModuleHeader, Opening};
use crate::languages::rocq::names::modules::{Effect, FullName, Module, NameKind, Named, SyntaxDoubt};
use crate::text::Span;

impl Walk<'_> {
    pub(super) fn open(&mut self, module: Arc<Module>, opening: Opening, span: Span) {
        self.add(Effect::Export(module, opening.filter), !opening.is_export, span);
    }

    /// Where both may stand, a module is meant before a module type.
    pub(super) fn module_named(&self, name: Lexeme, prefers_type: bool) -> Arc<Module> {
        let find = |is_type| self.names.named(name.text, NameKind::of_module(is_type));
        let found = find(prefers_type).or_else(|| find(!prefers_type));
        found.map_or_else(|| Module::unknown(name.text), |named| named.module.clone())
    }

    /// Gives the full name of something that is declared here.
    pub(super) fn full_name(&self, own_name: Box<str>) -> FullName {
        let outer_names = self.frames.iter().filter_map(|outer| outer.name.clone());
        self.surroundings.name.iter().cloned().chain(outer_names).chain([own_name]).collect()
    }

    fn evaluate(&self, expression: &ModuleExpression, prefers_type: bool) -> Arc<Module> {
        let mut module = self.module_named(expression.head, prefers_type);
        for &argument in &expression.arguments {
            module = module.applied_to(&self.module_named(argument, false));
        }
        for [inner, replacement] in &expression.replaced {
            module =
                module.with_inner(&inner.text.split('.').collect::<Vec<_>>(), &self.module_named(*replacement, false));
        }
        module
    }

    pub(super) fn include(&mut self, part: &ModuleExpression) {
        /// A module that includes the last one twice, again and again, would otherwise fill the memory.
        const MOST_EFFECTS: usize = 20_000;
        let included = self.evaluate(part, false);
        if included.effects.len() > MOST_EFFECTS {
            return self.add(
                Effect::Doubt(SyntaxDoubt::Other(Doubt::not_understood("a module this large"))),
                false,
                part.head.span,
            );
        }
        included.effects.iter().for_each(|effect| self.add(effect.clone(), false, part.head.span));
    }

    fn begin_frame(&mut self) -> Frame {
        Frame { syntax_before: self.in_force.mark(), names_before: self.names.now(), ..Frame::default() }
    }

    pub(super) fn begin_section(&mut self) {
        let frame = self.begin_frame();
        self.frames.push(frame);
    }

    pub(super) fn begin_module(&mut self, header: &ModuleHeader) {
        let ModuleHeader { name, is_type, opening, .. } = *header;
        let module = Some(Module::default());
        let frame = Frame { module, name: Some(name.text.into()), is_type, opening, ..self.begin_frame() };
        self.frames.push(frame);
        let mut parameters = Vec::new();
        for parameter in &header.parameters {
            // A copy, so that it can be told from its signature when the functor is applied.
            let module = Arc::new(Module::clone(&self.evaluate(&parameter.signature, true)));
            let named = Named { name: [parameter.name.into()].into(), kind: NameKind::Module, module: module.clone() };
            self.add(Effect::Names(named), true, name.span);
            if let Some(opening) = parameter.opening {
                self.open(module.clone(), opening, name.span);
            }
            parameters.push(module);
        }
        let signature = header.signature.as_ref().map(|signature| self.evaluate(signature, true));
        let mut module = Module::new(Vec::new(), parameters);
        // An alias brings nothing into force by being made.
        if let Some([only]) = header.body.as_deref() {
            let Module { effects, parameters, .. } = &*self.evaluate(only, is_type);
            module.effects.clone_from(effects);
            module.parameters.extend_from_slice(parameters);
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.module = Some(module);
            frame.signature = signature;
        }
        if let Some(parts) = &header.body {
            if parts.len() > 1 {
                parts.iter().for_each(|part| self.include(part));
            }
            self.end(name.span);
        }
    }

    pub(super) fn end(&mut self, span: Span) {
        let has_inner_frame = self.frames.len() > 1;
        let Some(frame) = self.frames.pop_if(|_| has_inner_frame) else { return };
        self.in_force.end_since(frame.syntax_before);
        self.names.end_since(frame.names_before);
        if let Some(setting) = frame.lasting_setting {
            self.set_until_end_of_module(setting, false, span);
        }
        let Some(mut module) = frame.module else { return };
        let Some(own_name) = frame.name else { return };
        if let Some(signature) = frame.signature {
            module.effects.clone_from(&signature.effects);
        }
        let name = self.full_name(own_name);
        let module = Arc::new(module);
        self.add(
            Effect::Names(Named { name, kind: NameKind::of_module(frame.is_type), module: module.clone() }),
            false,
            span,
        );
        if let Some(opening) = frame.opening {
            self.open(module, opening, span);
        }
    }
}

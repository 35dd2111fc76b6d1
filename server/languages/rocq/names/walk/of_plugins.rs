//! Takes the commands that load plugins, and those that plugins define.

use std::sync::Arc;

use super::Walk;
use crate::doubt::Doubt;
use crate::engine::descent::Lexeme;
use crate::languages::rocq::lexer::unquoted;
use crate::languages::rocq::names::module_commands::Filter;
use crate::languages::rocq::names::modules::{Effect, FullName, Module, NameKind, Named, SyntaxDoubt};
use crate::languages::rocq::plugins::{self, Action, Plugin};
use crate::syntax::fingerprint;
use crate::text::Span;

impl Walk<'_> {
    pub(super) fn load_plugin(&mut self, string: Lexeme) {
        let written = unquoted(string.text);
        let name = plugins::public_name(&written);
        if let Some(plugin) = plugins::named(name) {
            self.note_plugin(plugin);
        } else if !self.surroundings.harmless_plugins.iter().any(|harmless| plugins::public_name(harmless) == name) {
            self.lose_track(SyntaxDoubt::Other(Doubt::UnknownPlugin(name.into())), string.span);
        }
    }

    pub(super) fn note_plugin(&mut self, plugin: &'static Plugin) {
        if !self.plugins.iter().any(|(loaded, _)| std::ptr::eq(*loaded, plugin)) {
            self.plugins.push((plugin, self.in_force.offset));
        }
    }

    pub(super) fn act(&mut self, action: Action, name: Option<Lexeme>, span: Span) {
        match (action, name) {
            (Action::MakesModule, Some(name)) => {
                let name = self.full_name(name.text.into());
                let inner_name = name.iter().cloned().chain(["Exports".into()]).collect();
                let inner = Named { name: inner_name, kind: NameKind::Module, module: Arc::default() };
                let module = Arc::new(Module::new(vec![Effect::Names(inner)], Vec::new()));
                self.add(Effect::Names(Named { name, kind: NameKind::Module, module }), false, span);
            }
            (Action::BeginsSection, _) => self.begin_section(),
            (Action::EndsSection, _) => self.end(span),
            (Action::Exports, Some(name)) => self.export_for_later(name),
            (Action::ExportsAgain, within) => self.export_again(within.map(|name| name.text), span),
            _ => self.lose_track(SyntaxDoubt::Other(Doubt::not_understood("what this command does to modules")), span),
        }
    }

    /// The plugin's note of it lasts only while the module around it is open or imported, just as a name does.
    fn export_for_later(&mut self, written: Lexeme) {
        // The command takes constants too.
        let Some(named) = self.names.named(written.text, NameKind::Module).cloned() else { return };
        self.add(Effect::Export(named.module.clone(), Filter::EVERYTHING), false, written.span);
        let note = format!("export {}", u64::from(fingerprint((&self.surroundings.name, self.exported.len()))));
        self.exported.push((named.name.clone(), note.clone()));
        self.add(Effect::Names(Named { name: [note.into()].into(), ..named }), false, written.span);
    }

    /// With `within`, only the modules inside the one of that name count.
    fn export_again(&mut self, within: Option<&str>, span: Span) {
        let parts: Vec<Box<str>> = within.iter().flat_map(|name| name.split('.')).map(Box::from).collect();
        let is_within = |name: &FullName| (0..=name.len()).any(|start| name[start..].starts_with(&parts));
        let wanted = self.exported.iter().filter(|(name, _)| is_within(name));
        let modules = wanted.filter_map(|(_, note)| Some(self.names.named(note, NameKind::Module)?.module.clone()));
        for module in Vec::from_iter(modules) {
            self.add(Effect::Export(module, Filter::EVERYTHING), false, span);
        }
    }
}

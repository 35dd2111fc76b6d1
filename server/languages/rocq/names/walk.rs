//! Takes the commands of one file in order.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clash::Clash;
use super::commands::{self, Command, Declaration, Target};
use super::in_force::{InForce, Mark, Purpose};
use super::module_commands::{Filter, ModuleExpression, ModuleHeader, Opening};
use super::modules::{Definition, Effect, FullName, Library, Module, NameKind, Named, Plugins, SyntaxDoubt};
use super::notation::Notation;
use super::passed_on::{NameIndex, Namesakes};
use super::visible::{Turn, VisibleNames};
use super::{declaring, pattern};
use crate::doubt::Doubt;
use crate::engine::Origin;
use crate::engine::descent::Lexeme;
use crate::languages::rocq::lexer::unquoted;
use crate::languages::rocq::plugins::{self, Action, Plugin};
use crate::languages::rocq::project::Outline;
use crate::languages::rocq::version::{QUALIFIED_ENTRIES, Version};
use crate::syntax::{Meaning, fingerprint};
use crate::text::{Source, Span};

/// Finds `name`, in `From root Require name`.
type Require<'r> = dyn Fn(Option<&str>, &str) -> Option<Arc<Library>> + 'r;

/// What a walk needs from outside its file.
pub struct Surroundings<'s> {
    pub name: FullName,
    pub version: Version,
    pub harmless_plugins: &'s [String],
    pub require: &'s Require<'s>,
    /// The files that `Load` reads, by their written names.
    pub loaded: &'s FxHashMap<String, Outline>,
    /// The origin of a notation whose string is at a span of the file.
    pub origin: &'s dyn Fn(Span) -> Origin,
}

/// What the user is told of, at a span of the file.
pub enum Finding {
    Doubt(SyntaxDoubt),
    Clash(Clash),
}

/// A section, a module, or the file itself.
#[derive(Default)]
struct Frame {
    syntax_before: Mark,
    names_before: Turn,
    /// `None` in a section, which keeps nothing.
    module: Option<Module>,
    name: Option<Box<str>>,
    is_type: bool,
    opening: Option<Opening>,
    signature: Option<Arc<Module>>,
    /// The last `Set Warnings` of a section, which holds after its end too.
    lasting_setting: Option<Effect>,
}

pub struct Walk<'w> {
    surroundings: &'w Surroundings<'w>,
    pub in_force: InForce,
    pub findings: Vec<(Span, Finding)>,
    /// Each known plugin, with the offset from which it is loaded.
    pub plugins: Vec<(&'static Plugin, u32)>,
    plugin_doubt: Option<SyntaxDoubt>,
    frames: Vec<Frame>,
    names: VisibleNames,
    /// Those of this file and of the files that were required, imported or not.
    custom_entries: NameIndex,
    /// The file that is being loaded, whose tokens stand in for the file's own.
    loading: Option<&'w Arc<Source>>,
    count_of_loads: usize,
    /// The full name of each module that `HB.export` has exported, and a name under which it is found again.
    exported: Vec<(FullName, String)>,
}

/// Commands.
impl<'w> Walk<'w> {
    pub fn new(surroundings: &'w Surroundings, purpose: Purpose) -> Self {
        Walk {
            surroundings,
            in_force: InForce::new(surroundings.version, purpose),
            findings: Vec::new(),
            plugins: Vec::new(),
            plugin_doubt: None,
            frames: vec![Frame { module: Some(Module::default()), ..Frame::default() }],
            names: VisibleNames::default(),
            custom_entries: NameIndex::default(),
            loading: None,
            count_of_loads: 0,
            exported: Vec::new(),
        }
    }

    /// What the compiler requires before the first sentence.
    pub fn preload(&mut self, from: Option<&str>, name: &str, is_imported: bool, place: Span) {
        let opening = Opening { is_export: false, filter: Filter::EVERYTHING };
        self.require(from, name, is_imported.then_some(opening), place);
    }

    /// Takes the next sentence, whose tokens are placed in the file.
    pub fn take(&mut self, tokens: &[Lexeme]) {
        let Some((command, head)) = commands::read(tokens) else { return };
        if self.loading.is_none() {
            self.in_force.offset = tokens[0].span.start + 1;
        }
        let first_word = tokens[head.command].span;
        match command {
            Command::Notation(declaration) => self.declare(&declaration, head.is_local),
            Command::Where(declarations) => declarations.iter().for_each(|each| self.declare(each, head.is_local)),
            Command::Keywords(words) => self.add(Effect::Keywords(words.into()), head.is_local, first_word),
            Command::Require { from, opening, targets } => {
                for Target { name, lists_names } in targets {
                    self.require(from, name.text, if lists_names { None } else { opening }, name.span);
                }
            }
            Command::Import { opening, targets } => {
                for Target { name, .. } in targets.into_iter().filter(|target| !target.lists_names) {
                    self.open(self.module_named(name, false), opening, name.span);
                }
            }
            Command::Include(parts) => parts.iter().for_each(|part| self.include(part)),
            Command::Module(header) => self.begin_module(&header),
            Command::Section => self.begin_section(),
            Command::End => self.end(first_word),
            Command::Plugins(names) => names.into_iter().for_each(|name| self.load_plugin(name)),
            Command::OfPlugin { action, name } => self.act(action, name, first_word),
            Command::ProgramThatOpensModules => {
                if !self.surroundings.name.first().is_some_and(|root| plugins::covers_library(root)) {
                    self.lose_track(
                        SyntaxDoubt::Other(Doubt::not_understood("an Elpi program that opens modules")),
                        first_word,
                    );
                }
            }
            Command::Load(name) => self.load(&name, first_word),
            Command::CustomEntry(name) => self.declare_entry(name, head.is_local, first_word),
            Command::ToleranceWarning { is_on, is_exported } => {
                let setting = Effect::ToleranceWarning { is_on };
                if head.is_local {
                    self.in_force.add(&setting);
                } else {
                    self.set_until_end_of_module(setting, is_exported, first_word);
                }
            }
            Command::BrokenNotation => {
                let doubt = SyntaxDoubt::Other(Doubt::not_understood("this declaration of a notation"));
                self.add(Effect::Doubt(doubt), head.is_local, first_word);
            }
            Command::NotUnderstood(what) => {
                self.lose_track(SyntaxDoubt::Other(Doubt::not_understood(what)), first_word)
            }
        }
    }

    pub fn into_library(mut self) -> Library {
        let module = Arc::new(self.frames.swap_remove(0).module.unwrap_or_default());
        let plugins =
            Plugins { loaded: self.plugins.iter().map(|(plugin, _)| *plugin).collect(), doubt: self.plugin_doubt };
        let named = Named { name: self.surroundings.name.clone(), kind: NameKind::Module, module };
        let (required, mut files) = self.names.into_files();
        files.add(&named);
        Library { named, required, plugins, files, custom_entries: self.custom_entries }
    }

    /// Makes it hold here and, unless it is local, wherever the enclosing module is imported.
    fn add(&mut self, effect: Effect, is_local: bool, span: Span) {
        let doubts_before = self.in_force.doubts().count();
        self.in_force.add(&effect);
        match &effect {
            Effect::Names(named) => self.names.declare(named),
            Effect::Export(module, filter) if filter.names => self.names.import(module),
            _ => {}
        }
        if !is_local && let Some(module) = self.frames.last_mut().and_then(|frame| frame.module.as_mut()) {
            module.effects.push(effect);
        }
        self.findings
            .extend(self.in_force.doubts().skip(doubts_before).map(|doubt| (span, Finding::Doubt(doubt.clone()))));
        let mut clashes = std::mem::take(&mut self.in_force.clashes).into_iter();
        if let Some(clash) = clashes.next() {
            // After a doubt, a level may have been declared out of sight.
            if doubts_before == 0 && clash.is_certain {
                self.findings.push((span, Finding::Clash(clash)));
            }
            self.in_force.add(&Effect::Doubt(SyntaxDoubt::Other(Doubt::not_understood(
                "which level holds after two have clashed",
            ))));
        }
    }

    fn set_until_end_of_module(&mut self, setting: Effect, is_exported: bool, span: Span) {
        if let Some(section) = self.frames.last_mut().filter(|frame| frame.module.is_none()) {
            section.lasting_setting = Some(setting.clone());
        }
        self.add(setting, !is_exported, span);
    }

    /// The doubt holds for this file, and for all that require it.
    fn lose_track(&mut self, doubt: SyntaxDoubt, span: Span) {
        self.in_force.add_lasting_doubt(&doubt);
        if self.plugin_doubt.as_ref().is_none_or(|known| known.is_of_plugin() && !doubt.is_of_plugin()) {
            self.plugin_doubt = Some(doubt.clone());
        }
        self.findings.push((span, Finding::Doubt(doubt)));
    }
}

/// Notations.
impl Walk<'_> {
    fn declare(&mut self, declaration: &Declaration, is_local: bool) {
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

    fn declare_entry(&mut self, name: &str, is_local: bool, span: Span) {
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

/// Files.
impl Walk<'_> {
    fn require(&mut self, from: Option<&str>, name: &str, opening: Option<Opening>, span: Span) {
        let Some(library) = (self.surroundings.require)(from, name) else {
            let written = from.map_or_else(|| name.to_owned(), |root| format!("{root}.{name}"));
            return self.lose_track(SyntaxDoubt::Import(written.into()), span);
        };
        self.names.require(library.clone());
        self.custom_entries.add_all(&library.custom_entries);
        library.plugins.loaded.iter().for_each(|&plugin| self.note_plugin(plugin));
        if let Some(doubt) = &library.plugins.doubt {
            self.lose_track(doubt.clone(), span);
        }
        if let Some(opening) = opening {
            self.open(library.named.module.clone(), opening, span);
        }
    }

    /// Takes the sentences of another file as if they stood at `place`.
    pub fn load(&mut self, name: &str, place: Span) {
        /// Files that load one another would otherwise be read for ever.
        const MOST_LOADS: usize = 100;
        self.count_of_loads += 1;
        let outline = if self.count_of_loads > MOST_LOADS { None } else { self.surroundings.loaded.get(name) };
        let Some(outline) = outline else {
            return self.lose_track(SyntaxDoubt::Other(Doubt::not_understood("which file Load reads")), place);
        };
        let earlier_findings = self.findings.len();
        let outer = self.loading.replace(&outline.source);
        outline.sentences().for_each(|tokens| self.take(&tokens));
        self.loading = outer;
        self.findings[earlier_findings..].iter_mut().for_each(|(span, _)| *span = place);
    }
}

/// Plugins.
impl Walk<'_> {
    fn load_plugin(&mut self, string: Lexeme) {
        let written = unquoted(string.text);
        let name = plugins::public_name(&written);
        if let Some(plugin) = plugins::named(name) {
            self.note_plugin(plugin);
        } else if !self.surroundings.harmless_plugins.iter().any(|harmless| plugins::public_name(harmless) == name) {
            self.lose_track(SyntaxDoubt::Other(Doubt::UnknownPlugin(name.into())), string.span);
        }
    }

    fn note_plugin(&mut self, plugin: &'static Plugin) {
        if !self.plugins.iter().any(|(loaded, _)| std::ptr::eq(*loaded, plugin)) {
            self.plugins.push((plugin, self.in_force.offset));
        }
    }

    fn act(&mut self, action: Action, name: Option<Lexeme>, span: Span) {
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

/// Modules.
impl Walk<'_> {
    fn open(&mut self, module: Arc<Module>, opening: Opening, span: Span) {
        self.add(Effect::Export(module, opening.filter), !opening.is_export, span);
    }

    /// Where both may stand, a module is meant before a module type.
    fn module_named(&self, name: Lexeme, prefers_type: bool) -> Arc<Module> {
        let find = |is_type| self.names.named(name.text, NameKind::of_module(is_type));
        let found = find(prefers_type).or_else(|| find(!prefers_type));
        found.map_or_else(|| Module::unknown(name.text), |named| named.module.clone())
    }

    /// Gives the full name of something that is declared here.
    fn full_name(&self, own_name: Box<str>) -> FullName {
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

    fn include(&mut self, part: &ModuleExpression) {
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

    fn begin_section(&mut self) {
        let frame = self.begin_frame();
        self.frames.push(frame);
    }

    fn begin_module(&mut self, header: &ModuleHeader) {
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

    fn end(&mut self, span: Span) {
        let has_inner_frame = self.frames.len() > 1;
        let Some(frame) = self.frames.pop_if(|_| has_inner_frame) else { return };
        self.in_force.end_since(frame.syntax_before);
        self.names.end_since(frame.names_before);
        if let Some(setting) = frame.lasting_setting {
            self.set_until_end_of_module(setting, false, span);
        }
        let (Some(mut module), Some(own_name)) = (frame.module, frame.name) else { return };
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

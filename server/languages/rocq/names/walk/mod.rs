//! Takes the commands of one file in order.

mod files;
mod modules;
mod notations;
mod of_plugins;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clash::Clash;
use super::commands::{self, Command, Target};
use super::in_force::{InForce, Mark, Purpose};
use super::module_commands::{Filter, Opening};
use super::modules::{Effect, FullName, Library, Module, NameKind, Named, Plugins, SyntaxDoubt};
use super::passed_on::NameIndex;
use super::visible::{Turn, VisibleNames};
use crate::doubt::Doubt;
use crate::engine::Origin;
use crate::engine::descent::Lexeme;
use crate::languages::rocq::plugins::{self, Plugin};
use crate::languages::rocq::project::Outline;
use crate::languages::rocq::version::Version;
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

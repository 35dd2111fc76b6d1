//! The operators at each place of a file, as the parser asks for them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::dialects::{self, Dialect, SWI_PROLOG, System};
use super::flags::SyntaxFlag;
use super::operators::NameOperators;
use super::project::file_steps::FileSteps;
use crate::doubt::Doubt;
use crate::engine::{Scheme, Table};
use crate::syntax::{History, Notice};
use crate::text::Timeline;

pub const TABLE: Table = Table::new(Scheme::Priority);

type DoubtAboutName = Box<dyn Fn(&str) -> Option<Doubt> + Send + Sync>;

/// Something that may have changed the syntax in a way that we cannot follow.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// A file that was not found, as the directive writes it.
    Import(Arc<str>),
    ComputedImport,
    /// A hook may load a computed file. Unlike an import, it also reaches the modules that are loaded later.
    ImportByHook,
    ComputedOperator,
    /// The text goes on in a module that no header names.
    OtherModule,
    Flag(SyntaxFlag),
    /// A goal that computes the name of its flag may have set this one.
    ComputedFlag(SyntaxFlag),
    /// `char_conversion/2` has been called, so the flag of that name has something to convert.
    CharacterTable,
}

pub struct FileScope {
    pub system: Arc<System>,
    /// The names whose operators differ from the standard ones.
    pub declared: History<NameOperators>,
    pub unknowns: Timeline<Unknown>,
    /// A flag may have moved the end of a clause. No token is certain from there on.
    pub lost_tokens: Timeline<SyntaxFlag>,
    pub steps: Arc<FileSteps>,
    /// Why a name may be an operator of another program, which may be loaded first.
    pub other_programs: DoubtAboutName,
    /// What lies between `:- if` and `:- endif`.
    pub conditional: Timeline<()>,
    pub uses_modules: bool,
    pub workspace_doubt: Option<Doubt>,
    /// Operators of other systems that this program declares itself, if not where the file can see them.
    pub own_words: FxHashSet<Box<str>>,
    pub notices: Vec<Notice>,
}

/// The operators at one place.
#[derive(Clone, Copy)]
pub struct View<'a> {
    scope: Option<&'a FileScope>,
    at: u32,
}

impl FileScope {
    pub fn view(&self, at: u32) -> View<'_> {
        View { scope: Some(self), at }
    }
}

impl<'a> View<'a> {
    pub const STANDARD: Self = View { scope: None, at: 0 };

    pub fn entry(self, name: &str) -> Option<&'a NameOperators> {
        self.scope.and_then(|scope| scope.declared.get(name, self.at)).or_else(|| self.system().entry(name))
    }

    fn system(self) -> &'a System {
        self.scope.map_or(&SWI_PROLOG, |scope| &scope.system)
    }

    /// The project shows another dialect, which need not be that of each of its files.
    pub fn may_be_swi_after_all(self) -> bool {
        !self.is_swi() && !self.system().is_configured
    }

    /// Only SWI-Prolog has dicts, and takes a quoted operator for an atom.
    pub fn is_swi(self) -> bool {
        self.system().dialect == Dialect::Swi
    }

    pub fn is_operator(self, name: &str) -> bool {
        self.entry(name).is_some_and(|entry| entry.all().next().is_some())
    }

    /// Why a name may have other operators than those of its entry.
    pub fn doubt_about_name(self, name: &str) -> Option<Doubt> {
        let scope = self.scope?;
        let disputed = self.entry(name).and_then(|entry| entry.doubt.clone());
        disputed.or_else(|| self.doubt_from_imports(name)).or_else(|| (scope.other_programs)(name))
    }

    /// An import that was not read may declare any name, also one that is an operator already.
    pub fn doubt_from_imports(self, name: &str) -> Option<Doubt> {
        let imports: Vec<_> = self
            .unknowns()
            .filter_map(|unknown| match unknown {
                Unknown::Import(written) => Some(written.clone()),
                _ => None,
            })
            .collect();
        if imports.is_empty() {
            let what = || format!("a goal that computes which file to load, as that file may declare {name}");
            self.follows_computed_import().then(|| Doubt::NotUnderstood(what().into()))
        } else {
            Some(Doubt::UnreadImport { word: name.into(), imports })
        }
    }

    /// Whether a goal has loaded a file whose name it computes.
    pub fn follows_computed_import(self) -> bool {
        self.unknowns().any(|unknown| matches!(unknown, Unknown::ComputedImport | Unknown::ImportByHook))
    }

    /// Why no operator at all is certain.
    pub fn doubt_about_operators(self) -> Option<Doubt> {
        let is_lost =
            self.unknowns().any(|unknown| matches!(unknown, Unknown::ComputedOperator | Unknown::OtherModule));
        is_lost.then_some(Doubt::not_understood("a goal that may change any operator"))
    }

    /// Why not even the tokens of the clause at this place are certain.
    pub fn doubt_about_tokens(self, clause: &str) -> Option<Doubt> {
        let flag = match self.scope?.lost_tokens.at(self.at) {
            Some(&flag) => flag,
            None => self.unusual_flags().find(|flag| flag.bears_on(clause))?,
        };
        Some(Doubt::NotUnderstood(format!("text that is read under the flag {}", flag.name()).into()))
    }

    /// The flags that may have another value than the one that we read by.
    pub fn unusual_flags(self) -> impl Iterator<Item = SyntaxFlag> {
        self.unknowns().filter_map(move |unknown| match unknown {
            Unknown::ComputedFlag(SyntaxFlag::CharConversion)
                if !self.unknowns().any(|other| *other == Unknown::CharacterTable) =>
            {
                None
            }
            Unknown::Flag(flag) | Unknown::ComputedFlag(flag) => Some(*flag),
            _ => None,
        })
    }

    pub fn is_conditional(self) -> bool {
        self.scope.is_some_and(|scope| scope.conditional.at(self.at).is_some())
    }

    /// A system that the file may be written for, and in which the name is an operator.
    pub fn other_system_with(self, name: &str) -> Option<&'static str> {
        let scope = self.scope.filter(|scope| !scope.system.is_configured && !scope.own_words.contains(name))?;
        dialects::system_with(name, scope.uses_modules)
    }

    fn unknowns(self) -> impl Iterator<Item = &'a Unknown> {
        self.scope.into_iter().flat_map(move |scope| scope.unknowns.all_at(self.at))
    }
}

//! The operators at each place of a file, as the parser asks for them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::dialects::{self, Dialect, SWI_PROLOG, System};
use super::flags::SyntaxFlag;
use super::operators::Entry;
use crate::doubt::Doubt;
use crate::engine::{Scheme, Table};
use crate::syntax::{History, Notice};

pub const TABLE: Table = Table::new(Scheme::Priority);

type Suspicion = Box<dyn Fn(&str) -> Option<Doubt> + Send + Sync>;

/// Something that may have changed the syntax in a way that we cannot follow.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gap {
    /// A file that was not found, as the directive writes it.
    Import(Arc<str>),
    ComputedImport,
    ComputedOperator,
    /// The text goes on in a module that no header names.
    OtherModule,
    Flag(SyntaxFlag),
}

pub struct FileScope {
    pub system: Arc<System>,
    /// The names whose operators differ from the standard ones.
    pub declared: History<Entry>,
    /// The imports that were not found, in order, each with the offset from which it counts.
    pub unread: Vec<(u32, Arc<str>)>,
    /// The first of each other kind of gap, likewise.
    pub gaps: Vec<(u32, Gap)>,
    /// The first clause whose end a flag may have moved, and that flag. No token is certain from there on.
    pub lost_tokens: Option<(u32, SyntaxFlag)>,
    /// Why a name may be an operator of another program, which may be loaded first.
    pub other_programs: Option<Suspicion>,
    /// What lies between `:- if` and `:- endif`, in order.
    pub conditional: Vec<Range<u32>>,
    pub uses_modules: bool,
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
    pub fn of_system(system: Arc<System>) -> FileScope {
        FileScope {
            system,
            declared: History::default(),
            unread: Vec::new(),
            gaps: Vec::new(),
            lost_tokens: None,
            other_programs: None,
            conditional: Vec::new(),
            uses_modules: false,
            own_words: FxHashSet::default(),
            notices: Vec::new(),
        }
    }

    pub fn view(&self, at: u32) -> View<'_> {
        View { scope: Some(self), at }
    }
}

impl<'a> View<'a> {
    pub const STANDARD: Self = View { scope: None, at: 0 };

    pub fn entry(self, name: &str) -> Option<&'a Entry> {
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
    pub fn suspicion(self, name: &str) -> Option<Doubt> {
        let scope = self.scope?;
        let disputed = self.entry(name).and_then(|entry| entry.doubt.clone());
        disputed.or_else(|| self.doubt_from_imports(name)).or_else(|| scope.other_programs.as_ref()?(name))
    }

    /// An import that was not read may declare any name, also one that is an operator already.
    pub fn doubt_from_imports(self, name: &str) -> Option<Doubt> {
        let imports = self.scope?.unread.iter().take_while(|(from, _)| *from <= self.at);
        let imports: Vec<_> = imports.map(|(_, written)| written.clone()).collect();
        if imports.is_empty() {
            let what = || format!("a goal that computes which file to load, as that file may declare {name}");
            self.follows_computed_import().then(|| Doubt::NotUnderstood(what().into()))
        } else {
            Some(Doubt::UnreadImport { word: name.into(), imports })
        }
    }

    /// Whether a goal has loaded a file whose name it computes.
    pub fn follows_computed_import(self) -> bool {
        self.gaps().any(|gap| *gap == Gap::ComputedImport)
    }

    /// Why no operator at all is certain.
    pub fn doubt_about_operators(self) -> Option<Doubt> {
        let is_lost = self.gaps().any(|gap| matches!(gap, Gap::ComputedOperator | Gap::OtherModule));
        is_lost.then_some(Doubt::not_understood("a goal that may change any operator"))
    }

    /// Why not even the tokens of the clause at this place are certain.
    pub fn doubt_about_tokens(self, clause: &str) -> Option<Doubt> {
        let flag = match self.scope?.lost_tokens {
            Some((from, flag)) if from <= self.at => flag,
            _ => self.unusual_flags().find(|flag| flag.bears_on(clause))?,
        };
        Some(Doubt::NotUnderstood(format!("text that is read under the flag {}", flag.name()).into()))
    }

    /// The flags that may have another value than the one that we read by.
    pub fn unusual_flags(self) -> impl Iterator<Item = SyntaxFlag> {
        self.gaps().filter_map(|gap| match gap {
            Gap::Flag(flag) => Some(*flag),
            _ => None,
        })
    }

    pub fn is_conditional(self) -> bool {
        let ranges = self.scope.map_or(&[][..], |scope| &scope.conditional);
        ranges.get(ranges.partition_point(|range| range.end <= self.at)).is_some_and(|range| range.contains(&self.at))
    }

    /// A system that the file may be written for, and in which the name is an operator.
    pub fn other_system_with(self, name: &str) -> Option<&'static str> {
        let scope = self.scope.filter(|scope| !scope.system.is_configured && !scope.own_words.contains(name))?;
        dialects::system_with(name, scope.uses_modules)
    }

    fn gaps(self) -> impl Iterator<Item = &'a Gap> {
        let all = self.scope.into_iter().flat_map(|scope| &scope.gaps);
        all.filter(move |(from, _)| *from <= self.at).map(|(_, gap)| gap)
    }
}

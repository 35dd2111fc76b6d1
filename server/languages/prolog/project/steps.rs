//! What loading a file does to the operators, as a list of steps.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::library::Target;
use super::terms::Term;
use crate::engine::Operator;
use crate::languages::prolog::names::Unknown;
use crate::languages::prolog::operators::{Position, Type};
use crate::text::Span;

pub type Steps = Arc<Vec<Step>>;

/// One goal that bears on the operators.
#[derive(Clone)]
pub struct Step {
    /// The start of its clause's item.
    pub anchor: u32,
    pub span: Span,
    /// The module that it acts on, if not the one being loaded.
    pub module: Option<Arc<str>>,
    pub action: Action,
}

/// Where it is written makes no difference.
impl Hash for Step {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.module, &self.action).hash(state);
    }
}

#[derive(Clone, Hash)]
pub enum Action {
    EnterModule(Arc<str>),
    /// A test unit is a module inside the file's own.
    EnterUnit,
    LeaveUnit,
    Declare(Arc<Declaration>),
    /// Declares, and adds to the exports.
    Export(Arc<Declaration>),
    /// Declares a name with a priority that only running the goal would tell, and perhaps such a type too.
    Compute(Box<str>, Option<Position>),
    Load(Load),
    /// An illegal declaration, and what is wrong with it.
    Refuse(String),
    LoseTrack(Unknown),
    /// Opens branches of which at most one is taken.
    If(Choosing),
    ElseIf,
    Else,
    EndIf,
    Define(Arc<Routine>),
    /// Runs a goal that leads to these names.
    Call(Vec<Box<str>>),
    /// Defines a routine that loads a computed file. Only a `Run` takes its steps.
    DefineLoader(Arc<Routine>),
    /// Defines a clause that the compiler calls for what it reads later.
    DefineHook(Arc<Hook>),
    /// Runs these very predicates.
    Run(Vec<Box<str>>),
    /// Takes these steps once the file has been read.
    Later(Steps),
}

impl Action {
    /// The declarations that it spells out.
    pub fn declarations(&self) -> Vec<&Declaration> {
        match self {
            Action::Declare(declaration) | Action::Export(declaration) => vec![declaration],
            Action::Load(load) => match &*load.selection {
                Selection::Only(choices) => choices.iter().filter_map(Choice::declaration).collect(),
                Selection::AllExcept(_) => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// Whether an edit to a rule that declares nothing itself can change what it does.
    pub fn depends_on_calls(&self) -> bool {
        matches!(self, Action::Define(_) | Action::DefineLoader(_) | Action::Call(_) | Action::Later(_))
    }

    /// Whether taking it can begin another file.
    pub fn may_load(&self) -> bool {
        matches!(self, Action::Load(_) | Action::Call(_) | Action::LoseTrack(Unknown::ComputedImport))
    }

    /// Whether it can only change the operators of names that it spells out.
    pub fn names_its_operators(&self) -> bool {
        matches!(self, Action::Declare(_) | Action::Compute(..) | Action::If(_) | Action::EndIf)
    }
}

/// Visits the action of each step, and those of the steps that it holds.
pub fn each_action<'s>(steps: &'s [Step], visit: &mut impl FnMut(&'s Action)) {
    for step in steps {
        visit(&step.action);
        match &step.action {
            Action::Define(routine) | Action::DefineLoader(routine) => each_action(&routine.steps, visit),
            Action::DefineHook(hook) => each_action(&hook.body.steps, visit),
            Action::Later(later) => each_action(later, visit),
            _ => {}
        }
    }
}

/// Why it is not known which branch is taken.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Choosing {
    ConditionalCompilation,
    GoalMayNotRun,
    FileMayBeAnother,
}

impl Choosing {
    /// Completes "differs between".
    pub fn sources(self) -> &'static str {
        match self {
            Choosing::ConditionalCompilation => "the branches of an if/1 directive",
            Choosing::GoalMayNotRun => "a load that reaches its declaration and one that does not",
            Choosing::FileMayBeAnother => "the files that an import may mean",
        }
    }
}

/// A clause that declares or loads something if it is called.
#[derive(Hash)]
pub struct Routine {
    /// Its own predicate, and those of its file that lead to it.
    pub callers: Vec<Box<str>>,
    pub steps: Vec<Step>,
}

/// A clause of `term_expansion` or `goal_expansion`.
#[derive(Hash)]
pub struct Hook {
    /// It is defined in `user` or `system` by name, and so expands the clauses of all modules.
    pub is_global: bool,
    /// It may call these, or expand to a directive that does.
    pub names: Vec<Box<str>>,
    pub body: Arc<Routine>,
}

#[derive(Clone)]
pub struct Load {
    pub target: Target,
    /// The file as the directive writes it.
    pub written: Arc<str>,
    /// The same without its alias.
    pub path: Arc<str>,
    pub manner: Manner,
    pub selection: Arc<Selection>,
}

/// How the file is written makes no difference.
impl Hash for Load {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.path, self.manner, &self.selection).hash(state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Manner {
    Import,
    Reexport,
    Include,
}

/// A legal `op/3` term.
pub struct Declaration {
    pub priority: u16,
    pub kind: Type,
    pub names: Names,
    /// One for each name. Priority 0 gives `None`.
    pub operators: Vec<Option<Arc<Operator>>>,
}

/// Where it is written makes no difference.
impl Hash for Declaration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.priority, self.kind, &self.names).hash(state);
    }
}

/// The third argument of `op/3`, as it is written.
#[derive(PartialEq, Eq, Hash)]
pub struct Names {
    pub module: Option<Box<str>>,
    pub atoms: Vec<Box<str>>,
    is_list: bool,
}

/// The operators that an import asks for.
#[derive(Hash)]
pub enum Selection {
    AllExcept(Vec<Pattern>),
    Only(Vec<Choice>),
}

#[derive(Hash)]
pub enum Choice {
    /// An entry without variables is declared even if it is not exported.
    Ground(Arc<Declaration>),
    Matching(Pattern),
}

impl Choice {
    fn declaration(&self) -> Option<&Declaration> {
        match self {
            Choice::Ground(declaration) => Some(declaration),
            Choice::Matching(_) => None,
        }
    }
}

/// An `op/3` term in which `None` is a variable.
#[derive(Hash)]
pub struct Pattern {
    priority: Option<u16>,
    kind: Option<Type>,
    names: Option<Names>,
}

impl Pattern {
    pub fn matches(&self, declaration: &Declaration) -> bool {
        self.priority.is_none_or(|priority| priority == declaration.priority)
            && self.kind.is_none_or(|kind| kind == declaration.kind)
            && self.names.as_ref().is_none_or(|names| *names == declaration.names)
    }

    pub fn of(term: Term) -> Option<Pattern> {
        fn unless_variable<'t, T>(term: Term<'t>, read: impl Fn(Term<'t>) -> Option<T>) -> Option<Option<T>> {
            if term.is_variable() { Some(None) } else { read(term).map(Some) }
        }
        let [priority, kind, names] = term.arguments("op")?;
        Some(Pattern {
            priority: unless_variable(priority, Term::small_integer)?,
            kind: unless_variable(kind, |kind| Type::named(&kind.atom()?))?,
            names: unless_variable(names, |names| {
                let (mut names, terms) = Names::unread(names);
                names.atoms = terms.iter().map(|name| name.atom().map(Box::from)).collect::<Option<_>>()?;
                Some(names)
            })?,
        })
    }
}

impl Names {
    /// The names without their atoms, and the terms that should be those.
    pub fn unread(term: Term) -> (Names, Vec<Term>) {
        let (module, term) = term.unqualified();
        // An empty list is the name of a block operator.
        let list = term.elements().filter(|elements| !elements.is_empty());
        (Names { module, atoms: Vec::new(), is_list: list.is_some() }, list.unwrap_or_else(|| vec![term]))
    }
}

impl Selection {
    pub const EVERYTHING: Selection = Selection::AllExcept(Vec::new());
}

//! What the directives of one file declare and load. No goal is run.
//!
//! They are read with the standard operators, so the result does not depend on who loads the file.

use std::sync::Arc;

use super::lexer::{Lexeme, Lexer};
use super::library::{FileSpec, Target};
use super::operators::{MAX_PRIORITY, Position, Type, operator};
use super::scope::View;
use super::terms::Term;
use super::{is_clause, parser};
use crate::engine::{Operator, Origin};
use crate::languages::Item;
use crate::text::{Span, abbreviate};

/// One goal that bears on the operators.
pub struct Step {
    /// The start of its directive's item.
    pub born: u32,
    pub span: Span,
    /// The module that the goal is qualified with.
    pub module: Option<Box<str>>,
    pub action: Action,
}

pub enum Action {
    EnterModule(Box<str>),
    Declare(Arc<Declaration>),
    /// Declares, and adds to the exports.
    Export(Arc<Declaration>),
    Load(Load),
    /// An illegal declaration, and what is wrong with it.
    Refuse(String),
    /// Only running the directive would tell what it declares.
    Compute,
}

pub struct Load {
    pub target: Target,
    /// The file as the directive writes it.
    pub written: String,
    pub manner: Manner,
    pub selection: Arc<Selection>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Import,
    Reexport,
    Include,
}

/// A legal `op/3` term.
pub struct Declaration {
    priority: u16,
    pub kind: Type,
    pub names: Names,
    /// One for each name. Priority 0 gives `None`.
    pub operators: Vec<Option<Arc<Operator>>>,
}

/// The third argument of `op/3`, as it is written.
#[derive(PartialEq, Eq)]
pub struct Names {
    pub module: Option<Box<str>>,
    pub atoms: Vec<Box<str>>,
    is_list: bool,
}

/// The operators that an import asks for.
pub enum Selection {
    AllExcept(Vec<Pattern>),
    Only(Vec<Choice>),
}

pub enum Choice {
    /// An entry without variables is declared even if it is not exported.
    Ground(Arc<Declaration>),
    Matching(Pattern),
}

/// An `op/3` term in which `None` is a variable.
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

    fn of(term: Term) -> Option<Pattern> {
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
    fn unread(term: Term) -> (Names, Vec<Term>) {
        let (module, term) = term.unqualified();
        // An empty list is the name of a block operator.
        let list = term.elements().filter(|elements| !elements.is_empty());
        (Names { module, atoms: Vec::new(), is_list: list.is_some() }, list.unwrap_or_else(|| vec![term]))
    }
}

const GOALS: [&str; 9] =
    ["op", "module", "use_module", "reexport", "ensure_loaded", "consult", "load_files", "include", "expects_dialect"];

/// A quick test that passes every item from which `Reader` would take a step.
pub fn may_declare(item: Item) -> bool {
    let mut lexer = Lexer::new(item.text);
    let mut tokens = std::iter::repeat_with(|| lexer.token())
        .take_while(|(lexeme, _)| *lexeme != Lexeme::EndOfText)
        .map(|(_, span)| item.text[span].trim_matches('\''));
    is_clause(item.text, item.mode)
        && tokens.find(|token| *token != "(").is_some_and(|token| matches!(token, ":-" | "?-"))
        && tokens.any(|token| token == "[" || GOALS.contains(&token))
}

pub struct Reader<'r> {
    /// The origin of an operator whose name is at a span of the file.
    origin: &'r dyn Fn(Span) -> Origin,
    find: &'r dyn Fn(&FileSpec) -> Target,
    born: u32,
    module: Option<Box<str>>,
    steps: Vec<Step>,
}

impl Reader<'_> {
    pub fn steps(items: &[Item], origin: &dyn Fn(Span) -> Origin, find: &dyn Fn(&FileSpec) -> Target) -> Vec<Step> {
        let mut reader = Reader { origin, find, born: 0, module: None, steps: Vec::new() };
        for item in items.iter().filter(|item| may_declare(**item)) {
            let tree = parser::parse(item.text, View::STANDARD);
            let clause = Term::root(&tree, item.text);
            if let Some([body]) = clause.and_then(|clause| clause.arguments(":-").or_else(|| clause.arguments("?-"))) {
                reader.born = item.born;
                reader.read_body(body);
            }
        }
        reader.steps
    }

    fn read_body(&mut self, body: Term) {
        let (mut pending, mut is_first) = (vec![(None, body)], true);
        while let Some((outer, goal)) = pending.pop() {
            let (inner, goal) = goal.unqualified();
            self.module = inner.or(outer);
            if let Some([first, second]) = goal.arguments(",") {
                pending.extend([(self.module.clone(), second), (self.module.clone(), first)]);
            } else {
                self.read_goal(goal, std::mem::take(&mut is_first));
            }
        }
    }

    fn read_goal(&mut self, goal: Term, is_first: bool) {
        let everything = || Selection::AllExcept(Vec::new());
        let Some(name) = goal.functor() else {
            if goal.elements().is_some() {
                self.load(goal, Manner::Import, everything());
            }
            return;
        };
        match (&*name, goal.all_arguments().as_slice()) {
            // An earlier goal may bind the variable.
            ("op", arguments @ [_, _, _]) if !is_first && arguments.iter().any(|&each| has_variable(each)) => {
                self.push(goal, Action::Compute);
            }
            ("op", [_, _, _]) => self.declare(goal, Action::Declare),
            ("module", &[name, exports] | &[name, exports, _]) => {
                self.push(goal, Action::EnterModule(name.atom().unwrap_or(name.written().into()).into()));
                for export in exports.elements().unwrap_or_default() {
                    self.declare(export, Action::Export);
                }
            }
            ("use_module" | "ensure_loaded" | "consult" | "load_files", &[files]) | ("load_files", &[files, _]) => {
                self.load(files, Manner::Import, everything());
            }
            ("use_module", &[files, list]) => self.load_selected(files, Manner::Import, list),
            ("reexport", &[files]) => self.load(files, Manner::Reexport, everything()),
            ("reexport", &[files, list]) => self.load_selected(files, Manner::Reexport, list),
            ("include", &[file]) => self.load(file, Manner::Include, everything()),
            ("expects_dialect", &[dialect]) => {
                if let Some(name) = dialect.atom().filter(|name| name != "swi") {
                    let spec = FileSpec { alias: Some("library".to_owned()), path: format!("dialect/{name}") };
                    let (target, written) = ((self.find)(&spec), format!("library({})", spec.path));
                    let load = Load { target, written, manner: Manner::Import, selection: Arc::new(everything()) };
                    self.push(dialect, Action::Load(load));
                }
            }
            _ => {}
        }
    }

    fn declare(&mut self, term: Term, action: fn(Arc<Declaration>) -> Action) {
        if let Some(declaration) = self.declaration(term) {
            self.push(term, action(declaration));
        }
    }

    /// In a list, the names before an illegal one are still declared.
    fn declaration(&mut self, term: Term) -> Option<Arc<Declaration>> {
        let [priority_term, kind_term, names_term] = term.arguments("op")?;
        let Some(priority) = priority_term.small_integer().filter(|&priority| priority <= MAX_PRIORITY) else {
            self.refuse(priority_term, "a priority is a whole number from 0 to 1200");
            return None;
        };
        let Some(kind) = kind_term.atom().and_then(|name| Type::named(&name)) else {
            self.refuse(kind_term, "the type is one of xfx, xfy, yfx, fy, fx, xf and yf");
            return None;
        };
        let ((mut names, terms), mut operators) = (Names::unread(names_term), Vec::new());
        for term in terms {
            let rule = match term.atom().as_deref() {
                None => "an operator's name is an atom",
                Some(",") => "the comma cannot be changed",
                Some("|") if kind.position() != Position::Infix || (1..=1000).contains(&priority) => {
                    "the bar can only be an infix operator above priority 1000"
                }
                Some(name) => {
                    let origin = (self.origin)(term.span().shifted(self.born));
                    operators.push((priority > 0).then(|| Arc::new(operator(priority, kind, name, origin))));
                    names.atoms.push(name.into());
                    continue;
                }
            };
            self.refuse(term, rule);
            break;
        }
        Some(Arc::new(Declaration { priority, kind, names, operators }))
    }

    fn refuse(&mut self, term: Term, rule: &str) {
        // An argument that is absent is a syntax error already.
        if !term.span().is_empty() {
            self.push(term, Action::Refuse(format!("`{}` is illegal here: {rule}", abbreviate(term.written(), 30))));
        }
    }

    fn load_selected(&mut self, files: Term, manner: Manner, list: Term) {
        let selection = match (list.arguments("except"), list.elements()) {
            (Some([hidden]), _) => {
                Selection::AllExcept(hidden.elements().into_iter().flatten().filter_map(Pattern::of).collect())
            }
            (None, Some(entries)) => {
                Selection::Only(entries.into_iter().filter_map(|entry| self.choice(entry)).collect())
            }
            (None, None) => Selection::AllExcept(Vec::new()),
        };
        self.load(files, manner, selection);
    }

    fn choice(&mut self, entry: Term) -> Option<Choice> {
        if entry.arguments::<3>("op")?.into_iter().any(has_variable) {
            Pattern::of(entry).map(Choice::Matching)
        } else {
            self.declaration(entry).map(Choice::Ground)
        }
    }

    fn load(&mut self, files: Term, manner: Manner, selection: Selection) {
        let (selection, (module, files)) = (Arc::new(selection), files.unqualified());
        self.module = module.or(self.module.take());
        for file in files.elements().unwrap_or_else(|| vec![files]) {
            let target = file_spec(file).map_or(Target::Missing, |spec| (self.find)(&spec));
            let written = abbreviate(file.written(), 60);
            self.push(file, Action::Load(Load { target, written, manner, selection: selection.clone() }));
        }
    }

    fn push(&mut self, term: Term, action: Action) {
        let (born, module) = (self.born, self.module.clone());
        self.steps.push(Step { born, span: term.span().shifted(born), module, action });
    }
}

fn has_variable(argument: Term) -> bool {
    Names::unread(argument).1.into_iter().any(Term::is_variable)
}

/// Reads `name`, `folder/name` and `alias(folder/name)`.
fn file_spec(term: Term) -> Option<FileSpec> {
    let (alias, term) = match (term.functor(), term.all_arguments().as_slice()) {
        (Some(alias), &[inner]) => (Some(alias.into_owned()), inner),
        _ => (None, term),
    };
    let (mut pending, mut segments) = (vec![term], Vec::new());
    while let Some(term) = pending.pop() {
        match term.arguments("/") {
            Some([folder, name]) => pending.extend([name, folder]),
            None => segments.push(term.atom_or_string()?),
        }
    }
    Some(FileSpec { alias, path: segments.join("/") })
}

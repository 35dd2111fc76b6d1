//! What the directives of one file declare and load. No goal is run.
//!
//! They are read with the standard operators, so the result does not depend on who loads the file.

use std::sync::Arc;

use super::aliases::FileSpec;
use super::calls::{self, CallGraph, FollowedNames, Moment};
use super::library::Target;
use super::steps::{
    Action, Choice, Choosing, Declaration, Hook, Load, Manner, Names, Pattern, Routine, Selection, Step,
};
use super::tables::USER;
use super::terms::Term;
use super::{computed_goals, goals, sieve};
use crate::engine::Origin;
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::flags::SyntaxFlag;
use crate::languages::prolog::lexer::TokenKind;
use crate::languages::prolog::names::{Unknown, View};
use crate::languages::prolog::operators::{MAX_PRIORITY, Position, Type, operator};
use crate::languages::prolog::parser;
use crate::syntax::Item;
use crate::text::{Span, abbreviate};

/// Goals that succeed and call nothing of the program's own, as those that declare predicates do.
const HARMLESS: [&str; 10] =
    ["create_prolog_flag", "encoding", "format", "license", "nl", "style_check", "table", "true", "write", "writeln"];

/// What `term_expansion/2` is given before the first clause of each file.
const BEGIN_OF_FILE: &str = "begin_of_file";

pub struct StepReader<'r, 't> {
    /// The origin of an operator whose name is at a span of the file.
    origin: &'r dyn Fn(Span) -> Origin,
    find: &'r dyn Fn(&FileSpec) -> Target,
    calls: &'r CallGraph<'t>,
    anchor: u32,
    module: Option<Arc<str>>,
    /// An earlier goal of the directive may have failed, or bound a variable.
    may_have_stopped: bool,
    /// The term that is read may never be run as a goal.
    is_tentative: bool,
    /// The `p` of `:- p a, b.` It is a prefix operator that is not standard, so `b` is an argument and not a goal.
    unknown_prefix: Option<Box<str>>,
    /// An earlier clause expands `BEGIN_OF_FILE` to something that declares or loads.
    has_file_hook: bool,
    steps: Vec<Step>,
}

/// Clauses.
impl<'r, 't> StepReader<'r, 't> {
    /// The steps of a file, and the names by which its other rules bear on them.
    pub fn read(
        items: &[Item],
        origin: &dyn Fn(Span) -> Origin,
        find: &dyn Fn(&FileSpec) -> Target,
    ) -> (Vec<Step>, FollowedNames) {
        let calls = CallGraph::new(items);
        let mut reader = StepReader::new(&calls, origin, find);
        for &item in items {
            let clause = Clause::of(item);
            if sieve::may_declare(&clause) {
                reader.read_clause(&clause, item.anchor);
            }
        }
        (reader.steps, calls.into_followed_names())
    }

    /// The steps of an item if it were the whole file, and no import were found.
    pub fn steps_alone(item: Item) -> Vec<Step> {
        let items = [item];
        let calls = CallGraph::new(&items);
        let mut reader = StepReader::new(&calls, &|_| Origin::BuiltIn(Box::default()), &|_| Target::Missing);
        reader.read_clause(&Clause::of(item), item.anchor);
        reader.steps
    }

    fn new(
        calls: &'r CallGraph<'t>,
        origin: &'r dyn Fn(Span) -> Origin,
        find: &'r dyn Fn(&FileSpec) -> Target,
    ) -> Self {
        StepReader {
            calls,
            origin,
            find,
            anchor: 0,
            module: None,
            may_have_stopped: false,
            is_tentative: false,
            unknown_prefix: None,
            has_file_hook: false,
            steps: Vec::new(),
        }
    }

    fn read_clause(&mut self, clause: &Clause, anchor: u32) {
        let tree = parser::parse_clause(clause, View::STANDARD);
        let Some(term) = Term::root(&tree, clause.text) else { return };
        self.anchor = anchor;
        self.module = None;
        self.may_have_stopped = false;
        self.unknown_prefix = if tree.faults.is_empty() { None } else { leading_prefix(clause) };
        let first = self.steps.len();
        match term.arguments(":-").or_else(|| term.arguments("?-")) {
            Some([body]) => self.read_directive(body),
            None if clause.is_directive() => self.read_call(term, Moment::WhileLoading),
            None => self.read_routine(term, clause),
        }
        if self.has_file_hook && self.steps[first..].iter().any(|step| step.action.may_load()) {
            self.module = None;
            self.push(term, Action::Call(vec![BEGIN_OF_FILE.into()]));
        }
    }

    fn read_directive(&mut self, body: Term) {
        let action = match (body.name().as_deref(), body.all_arguments().len()) {
            (Some("if"), 1) => Action::If(Choosing::ConditionalCompilation),
            (Some("elif"), 1) => Action::ElseIf,
            (Some("else"), 0) => Action::Else,
            (Some("endif"), 0) => Action::EndIf,
            _ => return self.read_goals(body),
        };
        // The condition is run, and may load a file to see whether that works.
        if let (Action::If(_) | Action::ElseIf, [condition]) = (&action, body.all_arguments().as_slice()) {
            self.search(*condition);
        }
        self.push(body, action);
    }

    fn read_routine(&mut self, clause: Term, written: &Clause) {
        let found = self.aside(|reader| reader.search(clause));
        let predicate = calls::head_of(written);
        if predicate.as_deref().is_some_and(|name| goals::HOOKS.contains(&name)) && !expands_begin_of_file(clause) {
            self.define_hook(clause, written, &found);
        }
        let (computed, steps) = split_computed(found);
        if let Some(predicate) = &predicate {
            self.define_loader(clause, predicate, computed);
        }
        if steps.iter().all(|step| matches!(step.action, Action::If(_) | Action::EndIf)) {
            return;
        }
        let mut callers = predicate.map(|name| self.calls.callers_of(&name)).unwrap_or_default();
        // The compiler takes a list for the clauses in it, and calls the hook for each clause.
        if clause.elements().is_some() || callers.iter().any(|name| &**name == "term_expansion") {
            // The hook goes on working in the files that are read later.
            let declarations = steps.iter().filter(|step| step.action.names_its_operators());
            let later: Vec<_> = declarations.map(|step| Step { module: Some(USER.into()), ..step.clone() }).collect();
            if expands_begin_of_file(clause) {
                // This file has begun already, so the hook waits for one that it loads.
                self.has_file_hook = true;
                callers.push(BEGIN_OF_FILE.into());
                self.push(clause, Action::Define(Arc::new(Routine { callers, steps })));
            } else {
                // Its steps are taken here. Only its loads are left for a hook to take again, in other modules.
                let loads = if steps.iter().any(|step| step.action.may_load()) { steps.clone() } else { Vec::new() };
                self.push(clause, Action::Define(Arc::new(Routine { callers, steps: loads })));
                self.steps.extend(steps);
            }
            self.steps.extend(later);
        } else {
            self.push(clause, Action::Define(Arc::new(Routine { callers, steps })));
        }
    }

    fn define_hook(&mut self, clause: Term, written: &Clause, steps: &[Step]) {
        let (outer_module, rule) = clause.unqualified();
        let head = rule.arguments(":-").or_else(|| rule.arguments("=>")).map_or(rule, |[head, _]| head);
        let is_global = head.unqualified().0.or(outer_module).is_some_and(|module| matches!(&*module, USER | "system"));
        let names = calls::names_in(written).filter(|name| !goals::HOOKS.contains(&&**name)).map(Box::from).collect();
        let only_declares = steps.iter().all(|step| step.action.names_its_operators());
        let steps = if only_declares { Vec::new() } else { steps.to_vec() };
        let body = Arc::new(Routine { callers: Vec::new(), steps });
        self.push(clause, Action::DefineHook(Arc::new(Hook { is_global, names, body })));
    }

    fn define_loader(&mut self, clause: Term, predicate: &str, steps: Vec<Step>) {
        if steps.is_empty() {
            return;
        }
        // The compiler may run the hook for any clause below.
        if predicate == "term_expansion" && !expands_begin_of_file(clause) {
            self.steps.extend(steps.iter().cloned());
        }
        let callers = self.calls.runners_of(predicate);
        self.push(clause, Action::DefineLoader(Arc::new(Routine { callers, steps })));
    }

    /// The steps that `read` finds, which are not taken at this place.
    fn aside(&mut self, read: impl FnOnce(&mut Self)) -> Vec<Step> {
        let first = self.steps.len();
        read(self);
        self.steps.split_off(first)
    }
}

/// Goals.
impl StepReader<'_, '_> {
    fn read_goals(&mut self, body: Term) {
        let mut pending = vec![(None, body)];
        while let Some((outer, goal)) = pending.pop() {
            let (inner, goal) = goal.unqualified();
            self.module = inner.map(Arc::from).or(outer);
            match (goal.name().as_deref(), goal.all_arguments().as_slice()) {
                (Some(","), &[first, second]) => {
                    pending.extend([(self.module.clone(), second), (self.module.clone(), first)]);
                }
                (Some("call" | "once"), &[inner]) => pending.push((self.module.clone(), inner)),
                (Some("initialization"), &[inner, when]) if when.written() == "now" => {
                    pending.push((self.module.clone(), inner));
                }
                (Some("initialization"), &[inner] | &[inner, _]) => {
                    let steps = self.aside(|reader| reader.read_call(inner, Moment::AfterLoading));
                    self.push(goal, Action::Later(Arc::new(steps)));
                }
                (Some(name), _) if HARMLESS.contains(&name) || goals::PREDICATE_DECLARATIONS.contains(&name) => {}
                // The argument is a topic, even if a predicate has its name.
                (Some(name @ ("debug" | "nodebug")), [_]) if !self.calls.has_rule_for(name) => {}
                _ if self.may_have_stopped => self.read_call(goal, Moment::WhileLoading),
                _ if self.read_goal(goal) => {}
                _ => {
                    self.read_call(goal, Moment::WhileLoading);
                    self.may_have_stopped = true;
                }
            }
        }
    }

    /// A goal that may run any part of itself, and any predicate that it names.
    fn read_call(&mut self, goal: Term, moment: Moment) {
        self.search(goal);
        let names = self.calls.reached_from(goal, moment);
        if matches!(moment, Moment::WhileLoading) {
            self.search_data(goal);
            match self.unknown_prefix.clone() {
                Some(predicate) => self.push(goal, Action::Run(vec![predicate])),
                None => self.read_run(goal, &names),
            }
        }
        self.push(goal, Action::Call(names));
    }

    /// Notes the computed loads that a goal may run. `named` are all the names that it leads to.
    fn read_run(&mut self, goal: Term, named: &[Box<str>]) {
        let runs = self.calls.run_by(goal);
        if let Some(unknown) = computed_goals::lost_to_variable_goal(&runs) {
            self.push(goal, Action::LoseTrack(unknown));
        }
        let mut predicates = Vec::from_iter(runs.predicates);
        if runs.has_variable_closure {
            predicates.extend_from_slice(named);
        }
        // A predicate of another file may run its last argument, as in `quietly(need(ops))`.
        predicates.extend(goal.all_arguments().last().and_then(|last| last.functor()).map(Box::from));
        self.push(goal, Action::Run(predicates));
    }

    /// Whether a predicate of this file has no variable by which it could hand an argument on.
    fn only_matches_arguments(&self, predicate: &str) -> bool {
        let mut tokens = self.calls.rules_for(predicate).flat_map(|rule| rule.clause.tokens());
        self.calls.has_rule_for(predicate) && tokens.all(|&(kind, _)| kind != TokenKind::Variable)
    }

    /// Reads each argument of a goal that the predicate which gets it could turn into a load or a declaration.
    fn search_data(&mut self, goal: Term) {
        let mut pending = vec![goal];
        while let Some(term) = pending.pop() {
            let name = term.functor().unwrap_or_default();
            // These are read as goals, or are indicators such as `consult/1`.
            if goals::GOALS.contains(&&*name) || matches!(&*name, "/" | "//") {
                continue;
            }
            if self.only_matches_arguments(&name) {
                continue;
            }
            if let Some(unknown) = computed_goals::lost_to_text(term) {
                self.push(term, Action::LoseTrack(unknown));
            }
            let is_found = |file: &Term| FileSpec::of(*file).is_some_and(|spec| (self.find)(&spec) != Target::Missing);
            if term.elements().is_some_and(|files| files.iter().all(is_found)) {
                self.perhaps(term, |reader| _ = reader.read_goal(term));
            }
            pending.extend(term.all_arguments());
        }
    }

    /// Reads each part of a term that would declare or load something if it were run.
    fn search(&mut self, term: Term) {
        let mut pending = vec![(self.module.clone(), term, true)];
        while let Some((outer, term, is_goal)) = pending.pop() {
            let (inner, term) = term.unqualified();
            let module = inner.map(Arc::from).or(outer);
            let name = term.name();
            let arguments = term.all_arguments();
            let name = name.as_deref().unwrap_or_default();
            self.module = module.clone();
            let is_load = is_goal && term.elements().is_some_and(|files| files.iter().all(|&it| may_name_a_file(it)));
            if let Some(unknown) = computed_goals::lost_to_closure(name, &arguments) {
                self.push(term, Action::LoseTrack(unknown));
            } else if is_load || goals::GOALS.contains(&name) || goals::READER_SETTINGS.contains(&name) {
                self.perhaps(term, |reader| _ = reader.read_goal(term));
            }
            let is_run = |place| is_goal && goals::goal_arguments(name).contains(&place) || term.is_in_braces();
            // The operators in an import list are not declared by themselves.
            if !goals::GOALS.contains(&name) {
                let parts = arguments.into_iter().enumerate().rev();
                pending.extend(parts.map(|(place, part)| (module.clone(), part, is_run(place))));
            }
        }
    }

    /// Puts what `read` finds in a branch that may not be taken.
    fn perhaps(&mut self, term: Term, read: impl FnOnce(&mut Self)) {
        let was_tentative = std::mem::replace(&mut self.is_tentative, true);
        let steps = self.aside(read);
        self.is_tentative = was_tentative;
        if !steps.is_empty() {
            self.push(term, Action::If(Choosing::GoalMayNotRun));
            self.steps.extend(steps);
            self.push(term, Action::EndIf);
        }
    }

    /// Whether it is one of the goals whose effect is known.
    fn read_goal(&mut self, goal: Term) -> bool {
        if goal.elements().is_some() {
            self.load(goal, Manner::Import, Selection::EVERYTHING);
            return true;
        }
        match (goal.name().as_deref().unwrap_or_default(), goal.all_arguments().as_slice()) {
            ("op" | "push_op", &[priority, kind, names]) => self.read_op(goal, [priority, kind, names]),
            ("module", &[name, exports, ref dialects @ ..]) if dialects.len() <= 1 => {
                self.push(goal, Action::EnterModule(name.atom().unwrap_or(name.written().into()).into()));
                for export in exports.elements().unwrap_or_default() {
                    self.declare(export, Action::Export);
                }
                let dialects = dialects.iter().flat_map(|list| list.elements().unwrap_or_else(|| vec![*list]));
                dialects.for_each(|dialect| self.load_dialect(dialect));
            }
            ("begin_tests", [_] | [_, _]) => self.push(goal, Action::EnterUnit),
            ("end_tests", [_]) => self.push(goal, Action::LeaveUnit),
            ("use_module" | "ensure_loaded" | "consult" | "reconsult" | "load_files" | "qcompile", &[files]) => {
                self.load(files, Manner::Import, Selection::EVERYTHING);
            }
            ("load_files" | "qcompile", &[files, options]) => self.load_with_options(files, options),
            ("use_module", &[files, list]) => self.load_selected(files, Manner::Import, list),
            ("reexport", &[files]) => self.load(files, Manner::Reexport, Selection::EVERYTHING),
            ("reexport", &[files, list]) => self.load_selected(files, Manner::Reexport, list),
            ("include", &[file]) => self.load(file, Manner::Include, Selection::EVERYTHING),
            ("expects_dialect", &[dialect]) => self.load_dialect(dialect),
            ("set_prolog_flag", &[flag, value]) => self.set_flag(flag, value),
            ("char_conversion", [_, _]) => {
                self.module = Some(USER.into());
                self.push(goal, Action::LoseTrack(Unknown::CharacterTable));
            }
            ("set_module", &[property]) if property.arguments::<1>("base").is_some() => {
                self.push(goal, Action::LoseTrack(Unknown::ComputedImport));
            }
            ("$set_source_module", [_] | [_, _]) => self.push(goal, Action::LoseTrack(Unknown::OtherModule)),
            ("add_import_module", [_, _, _]) => self.push(goal, Action::LoseTrack(Unknown::ComputedImport)),
            _ => return false,
        }
        true
    }

    fn set_flag(&mut self, flag: Term, value: Term) {
        let value = value.atom();
        if flag.is_variable() {
            for known in SyntaxFlag::ALL {
                if value.as_deref().is_none_or(|value| known.unusual_values().contains(&value)) {
                    self.lose_flag(flag, known, Unknown::ComputedFlag(known));
                }
            }
        } else if let Some(name) = flag.atom()
            && let Some(known) = SyntaxFlag::ALL.into_iter().find(|each| each.name() == name)
            && value.is_none_or(|value| !known.usual_values().contains(&&*value))
        {
            self.lose_flag(flag, known, Unknown::Flag(known));
        }
    }

    fn lose_flag(&mut self, term: Term, flag: SyntaxFlag, unknown: Unknown) {
        self.module = if flag.holds_in_all_modules() { Some(USER.into()) } else { None };
        self.push(term, Action::LoseTrack(unknown));
    }

    fn read_op(&mut self, goal: Term, arguments: [Term; 3]) {
        // SWI-Prolog pays no heed to the `m` of `m:op(...)`. Other systems do.
        let qualifier = self.module.take();
        self.declare_or_compute(goal, arguments);
        if qualifier.is_some() {
            self.module = qualifier;
            self.perhaps(goal, |reader| reader.declare_or_compute(goal, arguments));
        }
    }

    fn declare_or_compute(&mut self, goal: Term, [priority, kind, names]: [Term; 3]) {
        let is_open = |term: Term| term.subterms().any(Term::is_variable);
        if !self.is_tentative || ![priority, kind, names].into_iter().any(is_open) {
            return self.declare(goal, Action::Declare);
        }
        let (unread, terms) = Names::unread(names);
        self.module = unread.module.map(Arc::from).or(self.module.take());
        let position = kind.atom().and_then(|name| Type::named(&name)).map(Type::position);
        for name in terms {
            match name.atom() {
                Some(atom) => self.push(name, Action::Compute(atom.into(), position)),
                None if is_open(name) => self.push(name, Action::LoseTrack(Unknown::ComputedOperator)),
                None => {}
            }
        }
    }
}

/// Declarations and imports.
impl StepReader<'_, '_> {
    fn declare(&mut self, term: Term, action: fn(Arc<Declaration>) -> Action) {
        if let Some(declaration) = self.declaration(term) {
            self.push(term, action(declaration));
        }
    }

    /// In a list, the names before an illegal one are still declared.
    fn declaration(&mut self, term: Term) -> Option<Arc<Declaration>> {
        let [priority_term, kind_term, names_term] = term.arguments("op").or_else(|| term.arguments("push_op"))?;
        let Some(priority) = priority_term.small_integer().filter(|&priority| priority <= MAX_PRIORITY) else {
            self.refuse(priority_term, "a priority is a whole number from 0 to 1200");
            return None;
        };
        let Some(kind) = kind_term.atom().and_then(|name| Type::named(&name)) else {
            self.refuse(kind_term, "the type is one of xfx, xfy, yfx, fy, fx, xf and yf");
            return None;
        };
        let (mut names, terms) = Names::unread(names_term);
        let mut operators = Vec::new();
        for term in terms {
            let rule = match term.atom().as_deref() {
                None => "an operator's name is an atom",
                Some(",") => "the comma cannot be changed",
                Some("|") if kind.position() != Position::Infix || (1..=1000).contains(&priority) => {
                    "the bar can only be an infix operator above priority 1000"
                }
                Some(name) => {
                    let origin = (self.origin)(term.span().shifted(self.anchor));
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
        self.may_have_stopped = true;
        // An argument that is absent is a syntax error already.
        if !term.span().is_empty() && !self.is_tentative {
            self.push(term, Action::Refuse(format!("`{}` is illegal here: {rule}", abbreviate(term.written(), 30))));
        }
    }

    fn load_with_options(&mut self, files: Term, options: Term) {
        let option = |name| options.elements()?.into_iter().find_map(|option| option.arguments::<1>(name));
        let is_reexport = option("reexport").is_some_and(|[value]| value.written() == "true");
        let manner = if is_reexport { Manner::Reexport } else { Manner::Import };
        match option("imports") {
            Some([list]) => self.load_selected(files, manner, list),
            None => self.load(files, manner, Selection::EVERYTHING),
        }
    }

    fn load_dialect(&mut self, dialect: Term) {
        if let Some(name) = dialect.atom().filter(|name| name != "swi") {
            let spec = FileSpec { alias: Some("library".to_owned()), path: format!("dialect/{name}") };
            let load = Load {
                target: (self.find)(&spec),
                written: format!("library({})", spec.path).into(),
                path: spec.path.into(),
                manner: Manner::Import,
                selection: Arc::new(Selection::EVERYTHING),
            };
            self.push(dialect, Action::Load(load));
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
            (None, None) if list.is_variable() => {
                return self.perhaps(list, |reader| reader.load(files, manner, Selection::EVERYTHING));
            }
            (None, None) => Selection::EVERYTHING,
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
        let selection = Arc::new(selection);
        let (module, files) = files.unqualified();
        self.module = module.map(Arc::from).or(self.module.take());
        for file in files.elements().unwrap_or_else(|| vec![files]) {
            let action = match FileSpec::of(file) {
                Some(spec) => Action::Load(Load {
                    target: (self.find)(&spec),
                    written: abbreviate(file.written(), 60).into(),
                    path: spec.path.into(),
                    manner,
                    selection: selection.clone(),
                }),
                None => Action::LoseTrack(Unknown::ComputedImport),
            };
            self.push(file, action);
        }
    }

    fn push(&mut self, term: Term, action: Action) {
        let anchor = self.anchor;
        let module = self.module.clone();
        self.steps.push(Step { anchor, span: term.span().shifted(anchor), module, action });
    }
}

/// Parts the steps that put much in doubt, and so count only where they are really run, from the others.
fn split_computed(steps: Vec<Step>) -> (Vec<Step>, Vec<Step>) {
    steps.into_iter().partition(|step| {
        matches!(
            step.action,
            Action::LoseTrack(Unknown::ComputedImport | Unknown::OtherModule | Unknown::ComputedFlag(_))
        )
    })
}

/// The first name after the neck of a directive, if another name follows it.
fn leading_prefix(directive: &Clause) -> Option<Box<str>> {
    match *directive.tokens() {
        [_neck, (TokenKind::Name, name), (TokenKind::Name | TokenKind::QuotedName, _), ..] => {
            Some(directive.text[name].into())
        }
        _ => None,
    }
}

fn expands_begin_of_file(clause: Term) -> bool {
    let clause = clause.unqualified().1;
    let head = clause.arguments(":-").map_or(clause, |[head, _]| head.unqualified().1);
    head.functor().is_some_and(|name| name == "term_expansion")
        && head.all_arguments().first().is_some_and(|input| input.written() == BEGIN_OF_FILE)
}

/// True of `name`, `library(name)`, `File` and `library(Name)`.
fn may_name_a_file(term: Term) -> bool {
    FileSpec::of(term).is_some() || term.subterms().any(Term::is_variable)
}

fn has_variable(argument: Term) -> bool {
    Names::unread(argument).1.into_iter().any(Term::is_variable)
}

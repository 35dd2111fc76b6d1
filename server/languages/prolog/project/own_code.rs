//! Follows calls from one of a program's own files to another, to find the loads that they lead to.
//!
//! The steps of a file show only who calls whom within it. They do not show that `:- want(ops).` loads a file if
//! `want(F) :- need(F).` is in a second file, and `need(F) :- use_module(F).` in a third.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::head_of_rule;
use super::runs::Runs;
use super::steps::{Action, Hook, Routine, Step};
use crate::files::{Importer, Query};
use crate::languages::prolog::Prolog;
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::names::Unknown;
use crate::syntax::{Reading, State};
use crate::text::{Source, Span};

/// What has been loaded so far, but for the installed libraries.
#[derive(Default)]
pub struct OwnCode {
    /// Their rules are read only if there is a routine that they could lead to.
    unread_files: Vec<Arc<Path>>,
    files_by_predicate: FxHashMap<Box<str>, Vec<Arc<Rules>>>,
    /// The routines that load a file or set a flag, by the predicates of their own files that lead to them.
    routines: FxHashMap<Box<str>, Vec<Arc<Routine>>>,
    hooks: Vec<ActiveHook>,
    /// Something has been added since the hooks were last followed.
    has_grown: bool,
}

struct ActiveHook {
    hook: Arc<Hook>,
    /// It expands the clauses of every module that sees this one.
    module: Arc<str>,
    taken: Vec<Arc<Routine>>,
}

impl OwnCode {
    pub fn add_file(&mut self, path: Arc<Path>) {
        self.unread_files.push(path);
        self.has_grown = true;
    }

    pub fn add_routine(&mut self, routine: &Arc<Routine>) {
        if routine.steps.iter().all(|step| step.action.names_its_operators()) {
            return;
        }
        for name in &routine.callers {
            self.routines.entry(name.clone()).or_default().push(routine.clone());
        }
        self.has_grown = true;
    }

    pub fn add_hook(&mut self, hook: &Arc<Hook>, module: Arc<str>) {
        self.hooks.push(ActiveHook { hook: hook.clone(), module, taken: Vec::new() });
        self.has_grown = true;
    }

    /// The steps of the routines that some predicates run by way of other files.
    pub fn steps_behind(&mut self, importer: &Importer, predicates: &[Box<str>]) -> Vec<Step> {
        let reached = self.reached_from(importer, predicates);
        let routines = self.routines_of(reached.iter().filter(|name| !predicates.contains(name)));
        routines.iter().flat_map(|routine| &routine.steps).cloned().collect()
    }

    /// The steps that a hook may take for any clause from here on, and that have not been handed out before.
    pub fn new_steps_of_hooks(&mut self, importer: &Importer) -> Vec<Step> {
        let mut steps = Vec::new();
        if !std::mem::take(&mut self.has_grown) {
            return steps;
        }
        let mut hooks = std::mem::take(&mut self.hooks);
        for ActiveHook { hook, module, taken } in &mut hooks {
            let reached = self.reached_from(importer, &hook.names);
            for routine in self.routines_of(reached.iter()).into_iter().chain([hook.body.clone()]) {
                if !taken.iter().any(|known| Arc::ptr_eq(known, &routine)) {
                    steps.extend(routine.steps.iter().map(|step| taken_by_hook(step, module)));
                    taken.push(routine);
                }
            }
        }
        self.hooks = hooks;
        steps
    }

    fn routines_of<'n>(&self, predicates: impl Iterator<Item = &'n Box<str>>) -> Vec<Arc<Routine>> {
        let mut seen = FxHashSet::default();
        let all = predicates.filter_map(|name| self.routines.get(name)).flatten();
        all.filter(|routine| seen.insert(Arc::as_ptr(routine))).cloned().collect()
    }

    /// The predicates, and all that they run.
    fn reached_from(&mut self, importer: &Importer, predicates: &[Box<str>]) -> FxHashSet<Box<str>> {
        if self.routines.is_empty() {
            return FxHashSet::default();
        }
        for rules in self.unread_files.drain(..).filter_map(|path| importer.ask(SavedRules(path))) {
            for predicate in rules.by_predicate.keys() {
                self.files_by_predicate.entry(predicate.clone()).or_default().push(rules.clone());
            }
        }
        let mut reached: FxHashSet<_> = predicates.iter().cloned().collect();
        let mut pending: Vec<&str> = predicates.iter().map(|name| &**name).collect();
        while let Some(predicate) = pending.pop() {
            for rules in self.files_by_predicate.get(predicate).into_iter().flatten() {
                for callee in &rules.runs_of(predicate).predicates {
                    if !reached.contains(callee) {
                        reached.insert(callee.clone());
                        pending.push(callee);
                    }
                }
            }
        }
        reached
    }
}

fn taken_by_hook(step: &Step, module: &Arc<str>) -> Step {
    let action = match &step.action {
        Action::LoseTrack(Unknown::ComputedImport) => Action::LoseTrack(Unknown::ImportByHook),
        action => action.clone(),
    };
    Step { module: Some(module.clone()), action, ..*step }
}

/// The rules of a file as it is saved. An editor does not pass on each key that is typed into a rule.
#[derive(PartialEq, Eq, Hash)]
struct SavedRules(Arc<Path>);

struct Rules {
    source: Arc<Source>,
    by_predicate: FxHashMap<Box<str>, Definition>,
}

#[derive(Default)]
struct Definition {
    rules: Vec<Span>,
    runs: OnceLock<Runs>,
}

impl Query for SavedRules {
    type Answer = Rules;

    fn work_out(&self, importer: &Importer) -> Option<Rules> {
        let SavedRules(path) = self;
        let source = match importer.saved_bytes(path) {
            Ok(bytes) => Arc::new(Source::decode(&**path, bytes).ok()?),
            Err(_) => importer.try_source(path).ok()?,
        };
        let mut by_predicate = FxHashMap::<_, Definition>::default();
        for item in Reading::new(&Prolog, source.clone(), State::default()).items() {
            if let Some(head) = head_of_rule(&Clause::of(item)) {
                by_predicate.entry(head.into()).or_default().rules.push(item.span());
            }
        }
        Some(Rules { source, by_predicate })
    }
}

impl Rules {
    /// The predicate must be one of this file's.
    fn runs_of(&self, predicate: &str) -> &Runs {
        let definition = &self.by_predicate[predicate];
        definition.runs.get_or_init(|| {
            let mut runs = Runs::default();
            for &rule in &definition.rules {
                runs.take_in(&Runs::in_clause(&Clause::lex(&self.source.text()[rule])));
            }
            runs
        })
    }
}

//! The operators of every module while files are loaded, and what is not known about them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::Choosing;
use crate::doubt::Doubt;
use crate::engine::Operator;
use crate::languages::prolog::dialects::System;
use crate::languages::prolog::names::Unknown;
use crate::languages::prolog::operators::{NameOperators, Position};

/// The module of a file that names none. Every other module sees its operators.
pub const USER: &str = "user";

/// The prefix, infix or postfix operator of a name.
#[derive(Clone, Default)]
pub struct Setting {
    pub operator: Option<Arc<Operator>>,
    pub doubt: Option<Doubt>,
}

impl Setting {
    pub fn standard(system: &System, name: &str, position: Position) -> Setting {
        Setting {
            operator: system.entry(name).and_then(|entry| entry.operators[position as usize].clone()),
            doubt: None,
        }
    }

    pub fn agrees_with(&self, other: &Setting) -> bool {
        let [own, others] = [self, other].map(|setting| setting.operator.as_ref().map(|operator| &operator.fixity));
        own == others
    }

    /// What is known if either may hold. `sources` completes "differs between".
    pub fn or(self, other: Setting, name: &str, sources: &'static str) -> Setting {
        let dispute =
            (!self.agrees_with(&other)).then(|| Doubt::Disputed { word: name.into(), sources: sources.into() });
        Setting { operator: self.operator.or(other.operator), doubt: self.doubt.or(other.doubt).or(dispute) }
    }
}

/// What a module sees beyond the standard operators.
#[derive(Clone, Default)]
pub struct Context {
    pub settings: FxHashMap<(Box<str>, Position), Setting>,
    pub unknowns: Vec<Unknown>,
}

impl Context {
    pub fn without_imports(mut self) -> Context {
        self.unknowns.retain(|unknown| !matches!(unknown, Unknown::Import(_) | Unknown::ComputedImport));
        self
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Slot {
    module: Arc<str>,
    name: Box<str>,
    position: Position,
}

/// Branches of which at most one is taken.
struct Branches {
    choosing: Choosing,
    /// What the present branch has overwritten.
    overwritten: FxHashMap<Slot, Option<Setting>>,
    /// For each slot that an earlier branch set: what those branches leave, and how many they are.
    outcomes: FxHashMap<Slot, (Setting, usize)>,
    finished: usize,
    has_else: bool,
}

/// What one module has set for each name, by `Position`.
type ModuleTable = FxHashMap<Box<str>, [Option<Setting>; 3]>;

pub struct Tables {
    pub system: Arc<System>,
    modules: FxHashMap<Arc<str>, ModuleTable>,
    /// For each test unit, the module that it is in.
    units: FxHashMap<Arc<str>, Arc<str>>,
    unknowns: FxHashMap<Arc<str>, Vec<Unknown>>,
    branches: Vec<Branches>,
    /// The new modules that are being read, each with how many branches were open at its header.
    /// Those branches decide whether it is loaded, and not what it sees.
    entered: FxHashMap<Arc<str>, usize>,
    version: usize,
    /// The names that have changed since they were last taken, with their modules.
    changed_names: Vec<(Arc<str>, Box<str>)>,
    new_unknowns: Vec<(Arc<str>, Unknown)>,
}

/// Reading.
impl Tables {
    pub fn new(system: Arc<System>) -> Tables {
        Tables {
            system,
            modules: FxHashMap::default(),
            units: FxHashMap::default(),
            unknowns: FxHashMap::default(),
            branches: Vec::new(),
            entered: FxHashMap::default(),
            version: 0,
            changed_names: Vec::new(),
            new_unknowns: Vec::new(),
        }
    }

    pub fn setting(&self, module: &str, name: &str, position: Position) -> Setting {
        let own = |module| self.modules.get(module)?.get(name)?[position as usize].clone();
        self.visible_from(module).find_map(own).unwrap_or_else(|| Setting::standard(&self.system, name, position))
    }

    pub fn entry(&self, module: &str, name: &str) -> NameOperators {
        let settings = Position::ALL.map(|position| self.setting(module, name, position));
        let doubt = settings.iter().find_map(|setting| setting.doubt.clone());
        let is_certain = |position: Position| settings[position as usize].doubt.is_none();
        let doubts_only_prefix = doubt.is_some() && is_certain(Position::Infix) && is_certain(Position::Postfix);
        NameOperators { operators: settings.map(|setting| setting.operator), doubt, doubts_only_prefix }
    }

    pub fn context(&self, module: &str) -> Context {
        let mut context = Context::default();
        for module in self.visible_from(module) {
            context.unknowns.extend(self.unknowns.get(module).into_iter().flatten().cloned());
            for (name, settings) in self.modules.get(module).into_iter().flatten() {
                for (position, setting) in Position::ALL.into_iter().zip(settings) {
                    if let Some(setting) = setting {
                        context.settings.entry((name.clone(), position)).or_insert_with(|| setting.clone());
                    }
                }
            }
        }
        context
    }

    pub fn sees(&self, module: &str, other: &str) -> bool {
        self.visible_from(module).any(|each| each == other)
    }

    /// A number that changes whenever an operator does.
    pub fn version(&self) -> usize {
        self.version
    }

    pub fn take_changed_names(&mut self, module: &str) -> FxHashSet<Box<str>> {
        let changed = std::mem::take(&mut self.changed_names).into_iter();
        changed.filter(|(owner, _)| self.sees(module, owner)).map(|(_, name)| name).collect()
    }

    pub fn take_new_unknowns(&mut self, module: &str) -> Vec<Unknown> {
        let new = std::mem::take(&mut self.new_unknowns).into_iter();
        new.filter(|(owner, _)| self.sees(module, owner)).map(|(_, unknown)| unknown).collect()
    }

    /// The module itself comes first.
    fn visible_from<'t>(&'t self, module: &'t str) -> impl Iterator<Item = &'t str> {
        std::iter::successors(Some(module), |&module| {
            self.units.get(module).map(|outer| &**outer).or((module != USER).then_some(USER))
        })
    }
}

/// Changing.
impl Tables {
    pub fn set(&mut self, module: &Arc<str>, name: &str, position: Position, setting: Setting) {
        let slot = Slot { module: module.clone(), name: name.into(), position };
        let old = self.replace(&slot, Some(setting));
        let is_certain = self.entered.get(module) == Some(&self.branches.len());
        if !is_certain && let Some(branches) = self.branches.last_mut() {
            branches.overwritten.entry(slot).or_insert(old);
        }
    }

    pub fn enter_module(&mut self, module: &Arc<str>) {
        if &**module != USER && !self.modules.contains_key(module) {
            self.entered.entry(module.clone()).or_insert(self.branches.len());
        }
    }

    pub fn leave_module(&mut self, module: &str) {
        self.entered.remove(module);
    }

    pub fn lose_track(&mut self, module: Arc<str>, unknown: Unknown) {
        let known = self.unknowns.entry(module.clone()).or_default();
        if !known.contains(&unknown) {
            known.push(unknown.clone());
            self.new_unknowns.push((module, unknown));
        }
    }

    /// Counts the names of two modules as changed, since a file has gone from one to the other.
    pub fn mark_as_changed(&mut self, left: &str, entered: Arc<str>) {
        let tables = [left, &entered].into_iter().filter_map(|module| self.modules.get(module));
        self.changed_names.extend(tables.flat_map(|table| table.keys()).map(|name| (entered.clone(), name.clone())));
    }

    pub fn new_unit(&mut self, outer: &Arc<str>) -> Arc<str> {
        let unit = Arc::<str>::from(format!("test unit {}", self.units.len()));
        self.units.insert(unit.clone(), outer.clone());
        unit
    }

    pub fn outside_unit(&self, module: &Arc<str>) -> Arc<str> {
        self.units.get(module).unwrap_or(module).clone()
    }

    fn replace(&mut self, slot: &Slot, new: Option<Setting>) -> Option<Setting> {
        let settings = self.modules.entry(slot.module.clone()).or_default().entry(slot.name.clone()).or_default();
        let place = &mut settings[slot.position as usize];
        let is_same = place.as_ref().zip(new.as_ref()).is_some_and(|(old, new)| old.agrees_with(new));
        if !is_same {
            self.version += 1;
        }
        self.changed_names.push((slot.module.clone(), slot.name.clone()));
        std::mem::replace(place, new)
    }
}

/// Branches. Each starts from the tables as they were before the first.
impl Tables {
    pub fn begin_branches(&mut self, choosing: Choosing) {
        self.branches.push(Branches {
            choosing,
            overwritten: FxHashMap::default(),
            outcomes: FxHashMap::default(),
            finished: 0,
            has_else: false,
        });
    }

    pub fn next_branch(&mut self, is_else: bool) {
        let Some(mut branches) = self.branches.pop() else { return };
        for (slot, old) in std::mem::take(&mut branches.overwritten) {
            let left = self.replace(&slot, old).unwrap_or_default();
            let outcome = match branches.outcomes.remove(&slot) {
                Some((earlier, count)) => (earlier.or(left, &slot.name, branches.choosing.sources()), count + 1),
                None => (left, 1),
            };
            branches.outcomes.insert(slot, outcome);
        }
        branches.finished += 1;
        branches.has_else |= is_else;
        self.branches.push(branches);
    }

    /// What the branches disagree on is in doubt from here on.
    pub fn end_branches(&mut self) {
        self.next_branch(false);
        let Some(Branches { choosing, outcomes, finished, has_else, .. }) = self.branches.pop() else { return };
        for (Slot { module, name, position }, (mut setting, count)) in outcomes {
            if count < finished || !has_else {
                setting = setting.or(self.setting(&module, &name, position), &name, choosing.sources());
            }
            self.set(&module, &name, position, setting);
        }
    }
}

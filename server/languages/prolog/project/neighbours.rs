//! What the other files of a workspace mean for one: those that load it, and those that may be
//! loaded before it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file_steps::{at_present_place, effect_if_prolog};
use super::library::{Target, WorkspaceFiles};
use super::loader::Loader;
use super::steps::{Action, Steps};
use super::tables::{Context, Setting, Tables, USER};
use crate::doubt::Doubt;
use crate::files::{Importer, Query};
use crate::languages::prolog::PROFILE;
use crate::languages::prolog::dialects::System;
use crate::languages::prolog::operators::Position;

#[derive(Default)]
pub struct Neighbours {
    pub files: WorkspaceFiles,
    /// For each file that others load, what they leave it to start from.
    contexts: FxHashMap<Arc<Path>, Context>,
    /// The programs, by the name of each operator that they declare. A list of all would be walked once for every file.
    programs_declaring: FxHashMap<Box<str>, Vec<Arc<Program>>>,
    /// The programs that change a standard operator.
    programs_overriding: Vec<Arc<Program>>,
    /// Files that load one another without end would each take as long again.
    endless: FxHashSet<Arc<Path>>,
}

/// A file that no other is known to load, and that leaves operators in `user`.
struct Program {
    root: Arc<Path>,
    /// The files that it loads, and itself.
    members: FxHashSet<Arc<Path>>,
    settings: FxHashMap<(Box<str>, Position), Setting>,
}

impl Program {
    fn dispute(&self, name: &str) -> Doubt {
        let root = self.root.file_name().unwrap_or_default().display();
        Doubt::Disputed {
            word: name.into(),
            sources: format!("this file and {root}, which may be loaded first").into(),
        }
    }
}

/// The neighbours in the workspace at this folder.
#[derive(PartialEq, Eq, Hash)]
struct NeighboursIn(PathBuf);

impl Query for NeighboursIn {
    type Answer = Neighbours;

    fn work_out(&self, importer: &Importer) -> Option<Neighbours> {
        let paths: Vec<_> = importer.files_under(&self.0).iter().filter(|path| PROFILE.claims(path)).cloned().collect();
        Some(Neighbours::read(importer, &paths))
    }
}

impl Neighbours {
    pub fn of(importer: &Importer, file: &Path) -> Arc<Neighbours> {
        importer.ask(NeighboursIn(importer.workspace_of(file))).unwrap_or_default()
    }

    /// Why a name is in doubt in a file: a command line or a makefile may first load a program that it is no part of.
    pub fn doubts_for(self: Arc<Self>, file: Arc<Path>) -> impl Fn(&str) -> Option<Doubt> {
        move |name| {
            let mut declaring = self.programs_declaring.get(name)?.iter();
            declaring.find(|program| !program.members.contains(&file)).map(|program| program.dispute(name))
        }
    }

    /// Sets what a file starts from. It may be loaded by itself too, so a change to a standard
    /// operator is always in doubt.
    pub fn prepare(&self, importer: &Importer, file: &Path, tables: &mut Tables) {
        let user = Arc::from(USER);
        let system = tables.system.clone();
        for program in self.programs_overriding.iter().rev().filter(|program| !program.members.contains(file)) {
            for (name, position) in program.settings.keys() {
                let standard = Setting::standard(&system, name, *position);
                if standard.operator.is_some() {
                    tables.set(&user, name, *position, Setting { doubt: Some(program.dispute(name)), ..standard });
                }
            }
        }
        let Some(context) = self.contexts.get(file) else { return };
        for ((name, position), setting) in &context.settings {
            let standard = Setting::standard(&system, name, *position);
            let operator = setting.operator.clone().map(|operator| at_present_place(importer, operator));
            let setting = Setting { operator, doubt: setting.doubt.clone() };
            let setting = match standard.operator {
                Some(_) => setting.or(standard, name, "this file and one that loads it"),
                None => setting,
            };
            tables.set(&user, name, *position, setting);
        }
        context.unknowns.iter().for_each(|unknown| tables.lose_track(user.clone(), unknown.clone()));
    }

    fn read(importer: &Importer, paths: &[PathBuf]) -> Neighbours {
        let files: Vec<(Arc<Path>, Steps)> =
            paths.iter().filter_map(|path| Some((Arc::from(&**path), effect_if_prolog(importer, path)?))).collect();

        let mut neighbours = Neighbours::default();
        files.iter().for_each(|(path, _)| neighbours.files.add(path.clone()));
        let loads = files.iter().flat_map(|(_, steps)| steps.iter()).filter_map(|step| match &step.action {
            Action::Load(load) => Some(&load.target),
            _ => None,
        });
        let loaded: FxHashSet<_> = loads.collect();
        let (inner, tops): (Vec<_>, Vec<_>) =
            files.iter().partition(|(path, _)| loaded.contains(&Target::File(path.clone())));
        tops.into_iter().for_each(|(path, steps)| neighbours.run(importer, path, steps));
        // What is left are files that only load one another, and what they load.
        let unreached: Vec<_> = inner.into_iter().filter(|(path, _)| !neighbours.contexts.contains_key(path)).collect();
        unreached.into_iter().for_each(|(path, steps)| neighbours.run(importer, path, steps));
        neighbours
    }

    fn run(&mut self, importer: &Importer, root: &Arc<Path>, steps: &Steps) {
        if self.endless.contains(root) {
            return;
        }
        let mut loader = Loader::new(importer, &self.files, root, steps.clone());
        loader.loaded = Some(Vec::new());
        while loader.advance().is_some() {}
        loader.finish();
        let loaded = loader.loaded.take().unwrap_or_default();
        if loader.has_given_up() {
            self.endless.extend(loaded.iter().map(|(path, _)| path.clone()));
        }
        let system = loader.tables.system.clone();
        let mut settings = loader.tables.context(USER).settings;
        settings.retain(|(name, position), setting| {
            setting.doubt.is_some() || !setting.agrees_with(&Setting::standard(&system, name, *position))
        });
        if !settings.is_empty() {
            let members = loaded.iter().map(|(path, _)| path).chain([root]).cloned().collect();
            self.add_program(&system, Arc::new(Program { root: root.clone(), members, settings }));
        }
        for (path, context) in loaded {
            let merged = match self.contexts.remove(&path) {
                Some(earlier) => either(&system, earlier, context),
                None => context,
            };
            self.contexts.insert(path, merged);
        }
    }

    fn add_program(&mut self, system: &System, program: Arc<Program>) {
        for ((name, _), _) in program.settings.iter().filter(|(_, setting)| setting.operator.is_some()) {
            self.programs_declaring.entry(name.clone()).or_default().push(program.clone());
        }
        if program.settings.keys().any(|(name, position)| Setting::standard(system, name, *position).operator.is_some())
        {
            self.programs_overriding.push(program);
        }
    }
}

fn either(system: &System, mut one: Context, mut other: Context) -> Context {
    let keys: FxHashSet<_> = one.settings.keys().chain(other.settings.keys()).cloned().collect();
    for key in keys {
        let take = |context: &mut Context| {
            context.settings.remove(&key).unwrap_or_else(|| Setting::standard(system, &key.0, key.1))
        };
        let setting = take(&mut one).or(take(&mut other), &key.0, "the files that load this one");
        one.settings.insert(key, setting);
    }
    other.unknowns.retain(|unknown| !one.unknowns.contains(unknown));
    one.unknowns.append(&mut other.unknowns);
    one
}

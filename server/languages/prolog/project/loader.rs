//! Follows a file's directives, and those of all that it loads, in the order in which SWI-Prolog
//! would. A declaration in `user` reaches the file from any depth, so no import can be passed over.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in;
use super::file_steps::{EffectOf, SettingsFolder, StepsOf};
use super::library::{self, Target, WorkspaceFiles};
use super::own_code::OwnCode;
use super::steps::{Action, Choice, Choosing, Declaration, Load, Manner, Routine, Selection, Step, Steps};
use super::tables::{Context, Setting, Tables, USER};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::files::Importer;
use crate::languages::prolog::dialects;
use crate::languages::prolog::names::Unknown;
use crate::languages::prolog::operators::Position;
use crate::syntax::Notice;
use crate::text::Span;

/// The goals and declarations that are followed for one file. Files that each include the next
/// twice would otherwise take for ever.
const WORK_LIMIT: usize = 1_000_000;

/// A list of steps that is being followed.
struct Frame {
    /// The file that they are from, unless they only stand for one goal.
    file: Option<Target>,
    /// The file whose exports they add to. That of an included file is the one that includes it.
    exporter: Target,
    steps: Steps,
    next: usize,
    module: Arc<str>,
    /// How many of the open branches it has opened.
    branches: usize,
    /// What the next step leads to has been followed.
    has_followed: bool,
    /// The steps of `initialization/1`, which come after the last.
    later: Vec<Step>,
}

#[derive(Clone)]
struct Export {
    declaration: Arc<Declaration>,
    is_certain: bool,
}

#[derive(Default)]
struct Exports {
    declarations: Vec<Export>,
    /// A file that it re-exports and that was not found.
    unknown: Option<Arc<str>>,
}

pub struct Loader<'l> {
    importer: &'l Importer<'l>,
    workspace: &'l WorkspaceFiles,
    settings: SettingsFolder,
    swi_home: Arc<Option<PathBuf>>,
    own_code: OwnCode,
    pub tables: Tables,
    pub notices: Vec<Notice>,
    /// If given, it gets each file of the workspace that is loaded, with what it starts from.
    pub loaded: Option<Vec<(Arc<Path>, Context)>>,
    /// The operators of other systems that any module has declared.
    pub own_words: FxHashSet<Box<str>>,
    /// The root, whose own steps the caller takes one by one, comes first.
    stack: Vec<Frame>,
    open: FxHashSet<Target>,
    /// Has an entry for every file that was loaded.
    exports: FxHashMap<Target, Exports>,
    modules: FxHashSet<Target>,
    /// The version of the tables when a file that is no module was last read into a module.
    plain_files: FxHashMap<(Target, Arc<str>), usize>,
    /// The routines, by the names that lead to them.
    routines: FxHashMap<Box<str>, Vec<Arc<Routine>>>,
    /// The routines that load a computed file, by the predicates that run them.
    loaders: FxHashMap<Box<str>, Vec<Arc<Routine>>>,
    /// The declarations of the routines that no goal has come after yet.
    unrun: Vec<Step>,
    /// The place of the root's current goal.
    span: Span,
    work: usize,
}

impl Frame {
    fn new(file: Option<Target>, exporter: Target, steps: Steps, module: Arc<str>) -> Frame {
        Frame { file, exporter, steps, next: 0, module, branches: 0, has_followed: false, later: Vec::new() }
    }

    /// Steps that one of its goals stands for.
    fn aside(&self, steps: Vec<Step>) -> Option<Frame> {
        (!steps.is_empty()).then(|| Frame::new(None, self.exporter.clone(), Arc::new(steps), self.module.clone()))
    }
}

/// Steps.
impl<'l> Loader<'l> {
    pub fn new(importer: &'l Importer, workspace: &'l WorkspaceFiles, root: &Path, steps: Steps) -> Self {
        let file = Target::File(root.into());
        let mut loader = Loader {
            importer,
            workspace,
            settings: SettingsFolder::for_file(importer, root),
            swi_home: library::swi_home(importer),
            own_code: OwnCode::default(),
            tables: Tables::new(built_in::system_for(importer, root)),
            notices: Vec::new(),
            loaded: None,
            own_words: FxHashSet::default(),
            open: FxHashSet::from_iter([file.clone()]),
            exports: FxHashMap::from_iter([(file.clone(), Exports::default())]),
            stack: vec![Frame::new(Some(file.clone()), file, steps, USER.into())],
            modules: FxHashSet::default(),
            plain_files: FxHashMap::default(),
            routines: FxHashMap::default(),
            loaders: FxHashMap::default(),
            unrun: Vec::new(),
            span: Span::default(),
            work: 0,
        };
        if !loader.is_installed(root) {
            loader.own_code.add_file(root.into());
        }
        loader
    }

    /// The module that the root's next clause is read in.
    pub fn module(&self) -> &Arc<str> {
        &self.stack[0].module
    }

    /// Takes the root's next step with all that it leads to, and returns the start of its item.
    pub fn advance(&mut self) -> Option<u32> {
        let index = self.stack[0].next;
        let &Step { anchor, span, .. } = self.stack[0].steps.get(index)?;
        self.span = span;
        while self.stack[0].next == index || self.stack.len() > 1 {
            self.work += 1;
            if self.has_given_up() {
                self.give_up();
            } else {
                self.take_next();
            }
        }
        Some(anchor)
    }

    /// Notes the tests that belong to the root, once that has been read.
    pub fn finish(&mut self) {
        if let Some(file) = self.stack[0].file.clone() {
            self.note_tests_of(&file, &self.module().clone());
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.work > WORK_LIMIT
    }

    fn give_up(&mut self) {
        let message = format!("this leads to more than {WORK_LIMIT} declarations and imports; the rest are not read");
        self.notify(Code::TooComplex, message);
        self.tables.lose_track(USER.into(), Unknown::ComputedOperator);
        self.stack.truncate(1);
        self.stack[0].next = self.stack[0].steps.len();
    }

    fn take_next(&mut self) {
        let Some(mut frame) = self.stack.pop() else { return };
        let steps = frame.steps.clone();
        let Some(step) = steps.get(frame.next) else { return self.leave(frame) };
        let inner = self.take(step, &mut frame);
        frame.has_followed = inner.is_some();
        let inner = match inner {
            Some(inner) => Some(inner),
            None => {
                frame.next += 1;
                frame.aside(self.own_code.new_steps_of_hooks(self.importer))
            }
        };
        self.stack.push(frame);
        self.stack.extend(inner);
    }

    fn leave(&mut self, mut frame: Frame) {
        let is_included = frame.file.as_ref().is_some_and(|file| *file != frame.exporter);
        if is_included && let Some(outer) = self.stack.last_mut() {
            outer.later.append(&mut frame.later);
            outer.module = frame.module.clone();
        }
        let later = std::mem::take(&mut frame.later);
        if let Some(mut later) = frame.aside(later) {
            // By then, declarations go to the module that has loaded the file.
            later.module = self.stack.last().map_or(later.module, |outer| outer.module.clone());
            return self.stack.extend([frame, later]);
        }
        (0..frame.branches).for_each(|_| self.tables.end_branches());
        let Some(file) = frame.file else { return };
        self.open.remove(&file);
        if self.modules.contains(&file) {
            self.tables.leave_module(&frame.module);
        }
        self.note_tests_of(&file, &frame.module);
        if !is_included && !self.modules.contains(&file) {
            self.plain_files.insert((file, frame.module), self.tables.version());
        }
    }

    /// Takes a step, or returns what must be followed before it can be finished.
    fn take(&mut self, step: &Step, frame: &mut Frame) -> Option<Frame> {
        let module = step.module.clone().unwrap_or_else(|| frame.module.clone());
        match &step.action {
            Action::EnterModule(name) => {
                frame.module = name.clone();
                self.tables.enter_module(name);
            }
            Action::EnterUnit => frame.module = self.tables.new_unit(&frame.module),
            Action::LeaveUnit => frame.module = self.tables.outside_unit(&frame.module),
            Action::Declare(declaration) => self.declare(declaration, &module),
            Action::Export(declaration) => {
                self.declare(declaration, &module);
                let export = Export { declaration: declaration.clone(), is_certain: frame.branches == 0 };
                self.exports.entry(frame.exporter.clone()).or_default().declarations.push(export);
            }
            Action::Compute(name, position) => self.compute(&module, name, *position),
            Action::Refuse(message) if self.stack.is_empty() => self.notify(Code::BadDeclaration, message.clone()),
            Action::LoseTrack(unknown) => self.tables.lose_track(module, unknown.clone()),
            Action::If(choosing) => {
                frame.branches += 1;
                self.tables.begin_branches(*choosing);
            }
            Action::ElseIf | Action::Else if frame.branches > 0 => {
                self.tables.next_branch(matches!(step.action, Action::Else));
            }
            Action::EndIf if frame.branches > 0 => {
                frame.branches -= 1;
                self.tables.end_branches();
            }
            Action::Define(routine) => {
                self.define(routine);
                self.note_own_routine(routine, frame);
            }
            Action::DefineHook(hook) => {
                if self.is_own_code(frame) {
                    self.own_code.add_hook(hook, if hook.is_global { USER.into() } else { frame.module.clone() });
                }
            }
            Action::Call(names) if !frame.has_followed => return frame.aside(self.steps_of_call(names)),
            Action::DefineLoader(routine) => {
                self.define_loader(routine);
                self.note_own_routine(routine, frame);
            }
            Action::Run(names) if !frame.has_followed => return frame.aside(self.steps_of_loaders(names)),
            Action::Later(steps) => frame.later.extend(steps.iter().cloned()),
            Action::Load(load) => return self.load(step, load, frame, module),
            Action::Refuse(_) | Action::ElseIf | Action::Else | Action::EndIf | Action::Call(_) | Action::Run(_) => {}
        }
        None
    }

    fn declare(&mut self, declaration: &Declaration, module: &Arc<str>) {
        let module = declaration.names.module.as_deref().map_or_else(|| module.clone(), Arc::from);
        self.work += declaration.operators.len();
        let names = &declaration.names.atoms;
        self.own_words.extend(names.iter().filter(|name| dialects::is_operator_somewhere(name)).cloned());
        if !self.is_watched(&module) {
            return;
        }
        for (name, operator) in names.iter().zip(&declaration.operators) {
            let setting = Setting { operator: operator.clone(), doubt: None };
            self.tables.set(&module, name, declaration.kind.position(), setting);
        }
    }

    /// Most modules are loaded only for their exports, and nobody asks what they see themselves.
    fn is_watched(&self, module: &str) -> bool {
        self.loaded.is_some() || self.stack.first().is_none_or(|root| self.tables.sees(&root.module, module))
    }

    fn compute(&mut self, module: &Arc<str>, name: &str, position: Option<Position>) {
        for position in Position::ALL.into_iter().filter(|each| position.is_none_or(|only| only == *each)) {
            let doubt = Some(Doubt::NotUnderstood(format!("the goal that computes the fixity of {name}").into()));
            let setting = Setting { doubt, ..self.tables.setting(module, name, position) };
            self.tables.set(module, name, position, setting);
        }
    }

    fn define(&mut self, routine: &Arc<Routine>) {
        self.work += routine.callers.len();
        for name in &routine.callers {
            self.routines.entry(name.clone()).or_default().push(routine.clone());
        }
        if routine.steps.iter().any(|step| matches!(step.action, Action::Declare(_) | Action::Compute(..))) {
            self.unrun.extend(routine.steps.iter().filter(|step| step.action.names_its_operators()).cloned());
        }
    }

    fn define_loader(&mut self, routine: &Arc<Routine>) {
        self.work += routine.callers.len();
        for name in &routine.callers {
            self.loaders.entry(name.clone()).or_default().push(routine.clone());
        }
    }

    fn note_own_routine(&mut self, routine: &Arc<Routine>, frame: &Frame) {
        if self.is_own_code(frame) {
            self.own_code.add_routine(routine);
        }
    }

    fn is_own_code(&self, frame: &Frame) -> bool {
        matches!(&frame.file, Some(Target::File(path)) if !self.is_installed(path))
    }

    fn is_installed(&self, file: &Path) -> bool {
        self.swi_home.as_deref().is_some_and(|home| file.starts_with(home))
    }

    fn steps_of_loaders(&mut self, names: &[Box<str>]) -> Vec<Step> {
        let mut steps = self.own_code.steps_behind(self.importer, names);
        let named = names.iter().filter_map(|name| self.loaders.get(name)).flatten();
        steps.extend(named.flat_map(|routine| &routine.steps).take(WORK_LIMIT).cloned());
        steps
    }

    /// A goal can reach a routine in ways that we do not see. Doubting the names that a routine
    /// spells out costs little, so any goal is taken to reach those.
    fn steps_of_call(&mut self, names: &[Box<str>]) -> Vec<Step> {
        let named = names.iter().filter_map(|name| self.routines.get(name)).flatten();
        let mut steps = std::mem::take(&mut self.unrun);
        steps.extend(named.flat_map(|routine| &routine.steps).take(WORK_LIMIT).cloned());
        steps
    }

    fn notify(&mut self, code: Code, message: String) {
        if self.notices.last().is_none_or(|last| (last.code, last.span) != (code, self.span)) {
            self.notices.push(Notice { code, span: self.span, message });
        }
    }
}

/// Files.
impl Loader<'_> {
    fn load(&mut self, step: &Step, load: &Load, frame: &Frame, module: Arc<str>) -> Option<Frame> {
        if !frame.has_followed {
            let inner = match load.target {
                Target::Missing => frame.aside(self.likely_loads(step, load)),
                _ => self.enter(load, frame, &module),
            };
            if inner.is_some() {
                return inner;
            }
        }
        let is_in = load.target != Target::Missing && (frame.has_followed || self.open.contains(&load.target));
        if load.manner != Manner::Include || !is_in {
            self.import(load, frame, &module);
        }
        None
    }

    /// An alias that we do not know may lead to any file of the workspace whose path ends alike.
    fn likely_loads(&self, step: &Step, load: &Load) -> Vec<Step> {
        let perhaps = |file: &Arc<Path>| {
            let load = Load { target: Target::File(file.clone()), ..load.clone() };
            [Action::If(Choosing::FileMayBeAnother), Action::Load(load), Action::EndIf]
        };
        let files = self.workspace.ending_in(&load.path);
        let actions = files.iter().flat_map(perhaps);
        actions.map(|action| Step { action, module: step.module.clone(), ..*step }).collect()
    }

    /// `None` if the file cannot be read, or if reading it again would change nothing.
    fn enter(&mut self, load: &Load, outer: &Frame, module: &Arc<str>) -> Option<Frame> {
        let file = &load.target;
        let is_included = load.manner == Manner::Include;
        if self.open.contains(file) || !is_included && self.modules.contains(file) {
            return None;
        }
        let last_read = if is_included { None } else { self.plain_files.get(&(file.clone(), module.clone())).copied() };
        if last_read == Some(self.tables.version()) {
            return None;
        }
        let steps = self.steps_of(file)?;
        let is_module = steps.iter().any(|step| matches!(step.action, Action::EnterModule(_)));
        // A module starts from `user`, and has no use for the imports of whoever loads it.
        if is_module && matches!(file, Target::File(_)) {
            self.modules.insert(file.clone());
            self.note_load(file, |tables| tables.context(USER).without_imports());
        } else if last_read.is_none() {
            self.note_load(file, |tables| tables.context(module));
        }
        if let Target::File(path) = file
            && last_read.is_none()
            && !self.is_installed(path)
        {
            self.own_code.add_file(path.clone());
        }
        self.open.insert(file.clone());
        if !is_included {
            self.exports.insert(file.clone(), Exports::default());
        }
        let exporter = if is_included { &outer.exporter } else { file };
        let mut frame = Frame::new(Some(file.clone()), exporter.clone(), steps, module.clone());
        // Whether a second load reads the file again depends on the goal and on the system.
        if last_read.is_some() && !is_module {
            frame.branches = 1;
            self.tables.begin_branches(Choosing::GoalMayNotRun);
        }
        Some(frame)
    }

    fn note_load(&mut self, file: &Target, context: impl FnOnce(&Tables) -> Context) {
        if let (Some(loaded), Target::File(path)) = (&mut self.loaded, file)
            && self.workspace.contains(file)
        {
            let context = context(&self.tables);
            self.work += context.settings.len();
            loaded.push((path.clone(), context));
        }
    }

    /// `name.plt` may be loaded into the module of `name.pl`. Under `load_test_files/1` it sees only the standard operators.
    fn note_tests_of(&mut self, file: &Target, module: &str) {
        if let (Some(_), Target::File(path)) = (&self.loaded, file)
            && path.extension().is_some_and(|suffix| suffix != "plt")
        {
            self.note_load(&Target::File(path.with_extension("plt").into()), |tables| tables.context(module));
        }
    }

    fn steps_of(&self, target: &Target) -> Option<Steps> {
        match *target {
            Target::File(ref path) => {
                let query = StepsOf { path: path.clone(), settings: self.settings.clone() };
                // The neighbours are costly to find, so a step that has only moved must not count as a change for them.
                if self.loaded.is_some() {
                    Some(self.importer.ask(EffectOf(query))?.steps.clone())
                } else {
                    Some(self.importer.ask(query)?.steps.clone())
                }
            }
            Target::BuiltIn { name, directives } => {
                let name = name.rsplit(':').next()?.trim_start_matches("clp/");
                Some(Arc::new(built_in::steps_of_directives(&format!("library({name})"), directives)))
            }
            Target::Missing => None,
        }
    }

    fn import(&mut self, load: &Load, frame: &Frame, module: &Arc<str>) {
        let exports = self.exports.get(&load.target);
        let (mut chosen, depends_on_file) =
            choose(&load.selection, exports.map_or(&[], |exports| &exports.declarations));
        let unknown = exports.map_or_else(|| Some(load.written.clone()), |exports| exports.unknown.clone());
        let unknown = if depends_on_file { unknown } else { None };
        for export in &chosen {
            if export.is_certain {
                self.declare(&export.declaration, module);
            } else {
                self.tables.begin_branches(Choosing::GoalMayNotRun);
                self.declare(&export.declaration, module);
                self.tables.end_branches();
            }
        }
        if let Some(file) = &unknown
            && self.is_watched(module)
        {
            self.tables.lose_track(module.clone(), Unknown::Import(file.clone()));
            if self.tables.sees(&self.stack.first().unwrap_or(frame).module, module) {
                let message = format!(
                    "`{file}` was not found, so any operators that it declares are unknown; correct the path, or name its \
                     folder in mixfix.toml: under `prolog.library` for library(...), under `prolog.search-paths` for another alias"
                );
                self.notify(Code::UnresolvedImport, message);
            }
        }
        if load.manner == Manner::Reexport {
            let own = self.exports.entry(frame.exporter.clone()).or_default();
            // Without this, a chain of modules that each re-export the next twice doubles the list at each link.
            let again: FxHashSet<_> = chosen.iter().map(|export| Arc::as_ptr(&export.declaration)).collect();
            own.declarations.retain(|export| !again.contains(&Arc::as_ptr(&export.declaration)));
            chosen.iter_mut().for_each(|export| export.is_certain &= frame.branches == 0);
            own.declarations.extend(chosen);
            own.unknown = own.unknown.take().or(unknown);
        }
    }
}

/// The declarations that an import takes, and whether it needs the exports to know them.
fn choose(selection: &Selection, exported: &[Export]) -> (Vec<Export>, bool) {
    match selection {
        Selection::AllExcept(hidden) => {
            let shown = exported.iter().filter(|each| !hidden.iter().any(|pattern| pattern.matches(&each.declaration)));
            (shown.cloned().collect(), true)
        }
        Selection::Only(choices) => {
            let mut chosen = Vec::new();
            for choice in choices {
                match choice {
                    Choice::Ground(declaration) => {
                        chosen.push(Export { declaration: declaration.clone(), is_certain: true })
                    }
                    Choice::Matching(pattern) => {
                        chosen.extend(exported.iter().filter(|each| pattern.matches(&each.declaration)).cloned())
                    }
                }
            }
            (chosen, choices.iter().any(|choice| matches!(choice, Choice::Matching(_))))
        }
    }
}

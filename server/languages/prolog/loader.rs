//! Follows a file's directives, and those of all that it loads, in the order in which SWI-Prolog
//! would. A declaration in `user` reaches the file from any depth, so no import can be passed over.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::directives::{Action, Choice, Declaration, Load, Manner, Reader, Selection, Step};
use super::library::{self, Target};
use super::scope::FileScope;
use super::{AT_START, Prolog};
use crate::codes::Code;
use crate::engine::Origin;
use crate::files::{Importer, Settings};
use crate::languages::{Item, Notice, fingerprint, split};
use crate::text::{Source, Span};

/// The goals and declarations that are followed for one file. Files that each include the next
/// twice would otherwise take for ever.
const WORK_LIMIT: usize = 1_000_000;

const USER: &str = "user";

type Steps = Arc<Vec<Step>>;

/// A file that is being read.
struct Reading {
    file: Target,
    steps: Steps,
    next: usize,
    module: Arc<str>,
    is_included: bool,
    /// The file that the next step loads has been read.
    has_loaded: bool,
}

#[derive(Default)]
struct Exports {
    declarations: Vec<Arc<Declaration>>,
    /// A file that it re-exports and that was not found.
    gap: Option<String>,
}

struct Loader<'l> {
    importer: &'l Importer<'l>,
    settings: &'l Settings,
    /// Tells apart what a file loads under different settings.
    variant: u64,
    scope: FileScope,
    /// Has an entry for every file that was loaded.
    exports: FxHashMap<Target, Exports>,
    including: FxHashSet<Target>,
    /// The module of the file whose scope this is, and the place of its current goal.
    own_module: Arc<str>,
    from: u32,
    span: Span,
    work: usize,
}

pub fn load(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
    let settings = importer.settings_for(source.folder());
    let (file, own_module) = (Target::File(source.path().into()), Arc::<str>::from(USER));
    let steps = Arc::new(steps_of_source(importer, &settings, source, items));
    let mut loader = Loader {
        importer,
        settings: &settings,
        variant: fingerprint(format!("{settings:?}")),
        scope: FileScope::default(),
        exports: FxHashMap::from_iter([(file.clone(), Exports::default())]),
        including: FxHashSet::from_iter([file.clone()]),
        own_module: own_module.clone(),
        from: 0,
        span: Span::default(),
        work: 0,
    };
    loader.follow(Reading { file, steps, next: 0, module: own_module, is_included: false, has_loaded: false });
    loader.scope.notices.sort_by_key(|notice| notice.span);
    loader.scope
}

fn steps_of_source(importer: &Importer, settings: &Settings, source: &Arc<Source>, items: &[Item]) -> Vec<Step> {
    let origin = |span| Origin::Declared(source.site(span));
    Reader::steps(items, &origin, &|spec| library::find(importer, settings, source.folder(), spec))
}

impl Loader<'_> {
    fn follow(&mut self, root: Reading) {
        let mut stack = vec![root];
        while let Some(mut reading) = stack.pop() {
            let (steps, is_root) = (reading.steps.clone(), stack.is_empty());
            let Some(step) = steps.get(reading.next) else {
                if reading.is_included {
                    self.including.remove(&reading.file);
                }
                continue;
            };
            if is_root {
                (self.from, self.span) = (step.born + 1, step.span);
            }
            self.work += 1;
            if self.work > WORK_LIMIT {
                let message =
                    format!("this leads to more than {WORK_LIMIT} declarations and imports; the rest are not read");
                return self.give_up(Code::TooComplex, message);
            }
            let inner = self.take(step, &mut reading, is_root);
            reading.has_loaded = inner.is_some();
            reading.next += usize::from(inner.is_none());
            stack.push(reading);
            stack.extend(inner);
        }
    }

    /// Takes a step, or returns the file that must be read before it can be finished.
    fn take(&mut self, step: &Step, reading: &mut Reading, is_root: bool) -> Option<Reading> {
        let module = step.module.as_deref().map_or_else(|| reading.module.clone(), Arc::from);
        match &step.action {
            Action::EnterModule(name) => {
                reading.module = Arc::from(&**name);
                if is_root {
                    self.own_module = reading.module.clone();
                }
            }
            Action::Declare(declaration) => self.declare(declaration, &module),
            Action::Export(declaration) => {
                self.declare(declaration, &module);
                self.exports.entry(reading.file.clone()).or_default().declarations.push(declaration.clone());
            }
            Action::Refuse(message) if is_root => self.notify(Code::BadDeclaration, message.clone()),
            Action::Compute if self.reaches_us(&module) => self.mark_incomplete(),
            Action::Refuse(_) | Action::Compute => {}
            Action::Load(load) => {
                let is_included = load.manner == Manner::Include;
                let known = if is_included {
                    self.including.contains(&load.target)
                } else {
                    self.exports.contains_key(&load.target)
                };
                if !reading.has_loaded && !known {
                    let file = load.target.clone();
                    if let Some(steps) = self.steps_of(&file) {
                        if is_included {
                            self.including.insert(file.clone());
                        } else {
                            self.exports.insert(file.clone(), Exports::default());
                        }
                        return Some(Reading { file, steps, next: 0, module, is_included, has_loaded: false });
                    }
                }
                if !is_included || !known && !reading.has_loaded {
                    self.import(load, &reading.file, &module);
                }
            }
        }
        None
    }

    fn steps_of(&self, target: &Target) -> Option<Steps> {
        match *target {
            Target::File(ref path) => self.importer.derive(path, self.variant, |importer, source| {
                steps_of_source(importer, self.settings, source, &split(&Prolog, source, AT_START))
            }),
            Target::BuiltIn { name, directives } => {
                let source = Source::new(Path::new(name), directives);
                let origin = |_| Origin::BuiltIn(format!("library({})", name.trim_start_matches("clp/")).into());
                Some(Arc::new(Reader::steps(&split(&Prolog, &source, AT_START), &origin, &|_| Target::Missing)))
            }
            Target::Missing => None,
        }
    }

    fn import(&mut self, load: &Load, importing: &Target, module: &str) {
        let (is_reexport, is_visible) = (load.manner == Manner::Reexport, self.reaches_us(module));
        let exports = self.exports.get(&load.target);
        let (chosen, depends_on_file) = choose(&load.selection, exports.map_or(&[], |exports| &exports.declarations));
        let gap = exports.map_or_else(|| Some(load.written.clone()), |exports| exports.gap.clone());
        let gap = gap.filter(|_| depends_on_file);
        chosen.iter().for_each(|declaration| self.declare(declaration, module));
        if let Some(file) = gap.as_ref().filter(|_| is_visible) {
            let message = format!(
                "`{file}` was not found, so any operators that it declares are unknown; correct the path, or name its \
                 folder in mixfix.toml: under `prolog.library` for library(...), under `prolog.search-paths` for another alias"
            );
            self.give_up(Code::UnresolvedImport, message);
        }
        if is_reexport {
            let own = self.exports.entry(importing.clone()).or_default();
            // Without this, a chain of modules that each re-export the next twice doubles the list at each link.
            let again: FxHashSet<_> = chosen.iter().map(Arc::as_ptr).collect();
            own.declarations.retain(|declaration| !again.contains(&Arc::as_ptr(declaration)));
            own.declarations.extend(chosen);
            own.gap = own.gap.take().or(gap);
        }
    }

    fn reaches_us(&self, module: &str) -> bool {
        module == USER || module == &*self.own_module
    }

    fn declare(&mut self, declaration: &Declaration, module: &str) {
        let module = declaration.names.module.as_deref().unwrap_or(module);
        self.work += declaration.operators.len();
        if !self.reaches_us(module) {
            return;
        }
        let (position, is_local) = (declaration.kind.position() as usize, module != USER);
        for (name, operator) in declaration.names.atoms.iter().zip(&declaration.operators) {
            let mut entry = self.scope.view(self.from).entry(name).cloned().unwrap_or_default();
            if is_local || !entry.is_local[position] {
                (entry.operators[position], entry.is_local[position]) = (operator.clone(), is_local);
                self.scope.declared.set(name, self.from, entry);
            }
        }
    }

    fn mark_incomplete(&mut self) {
        self.scope.incomplete_from.get_or_insert(self.from);
    }

    fn give_up(&mut self, code: Code, message: String) {
        self.mark_incomplete();
        if self.scope.notices.last().is_none_or(|last| (last.code, last.span) != (code, self.span)) {
            self.notify(code, message);
        }
    }

    fn notify(&mut self, code: Code, message: String) {
        self.scope.notices.push(Notice { code, span: self.span, message });
    }
}

/// The declarations that an import takes, and whether it needs the exports to know them.
fn choose(selection: &Selection, exported: &[Arc<Declaration>]) -> (Vec<Arc<Declaration>>, bool) {
    match selection {
        Selection::AllExcept(hidden) => {
            let shown = exported.iter().filter(|each| !hidden.iter().any(|pattern| pattern.matches(each)));
            (shown.cloned().collect(), true)
        }
        Selection::Only(choices) => {
            let mut chosen = Vec::new();
            for choice in choices {
                match choice {
                    Choice::Ground(declaration) => chosen.push(declaration.clone()),
                    Choice::Matching(pattern) => {
                        chosen.extend(exported.iter().filter(|each| pattern.matches(each)).cloned())
                    }
                }
            }
            (chosen, choices.iter().any(|choice| matches!(choice, Choice::Matching(_))))
        }
    }
}

//! The steps of each file, which are read once and then shared by all who load it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use super::calls::{FollowedNames, NECKS};
use super::directives::StepReader;
use super::steps::{Action, Step, Steps, each_action};
use super::{conflicts, goals, library};
use crate::engine::{Operator, Origin};
use crate::files::{Importer, Query, Settings};
use crate::languages::prolog::Prolog;
use crate::syntax::{Fingerprint, Item, Language, Reading, State, fingerprint};
use crate::text::{Site, Source};

pub struct FileSteps {
    pub steps: Steps,
    pub followed: FollowedNames,
    /// The source that the declarations point into.
    source: Weak<Source>,
    text: Fingerprint,
}

/// The folder of the mixfix.toml by which imports are found, if there is one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SettingsFolder(Option<PathBuf>);

impl SettingsFolder {
    pub fn for_file(importer: &Importer, file: &Path) -> SettingsFolder {
        let settings = importer.settings_for(file.parent().unwrap_or(file));
        SettingsFolder(settings.path().and_then(|path| Some(path.parent()?.to_owned())))
    }

    fn settings(&self, importer: &Importer) -> Arc<Settings> {
        self.0.as_ref().map_or_else(Arc::default, |folder| importer.settings_for(folder))
    }
}

/// The steps of a file that is loaded under some settings.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct StepsOf {
    pub path: Arc<Path>,
    pub settings: SettingsFolder,
}

impl StepsOf {
    fn by_itself(importer: &Importer, path: &Path) -> StepsOf {
        StepsOf { path: path.into(), settings: SettingsFolder::for_file(importer, path) }
    }
}

impl Query for StepsOf {
    type Answer = FileSteps;

    fn work_out(&self, importer: &Importer) -> Option<FileSteps> {
        Some(FileSteps::of_source(importer, &self.settings.settings(importer), &importer.source(&self.path)?))
    }
}

/// Steps for an asker to whom it makes no difference where they are written. They may be from an earlier text.
pub struct Effect {
    pub steps: Steps,
    fingerprint: Fingerprint,
}

impl Effect {
    fn of(steps: Steps) -> Effect {
        let mut loads = Vec::new();
        each_action(&steps, &mut |action| {
            if let Action::Load(load) = action {
                loads.push((&load.target, &load.written));
            }
        });
        let fingerprint = fingerprint((&steps, loads));
        Effect { steps, fingerprint }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub struct EffectOf(pub StepsOf);

impl Query for EffectOf {
    type Answer = Effect;

    fn work_out(&self, importer: &Importer) -> Option<Effect> {
        Some(Effect::of(importer.ask(self.0.clone())?.steps.clone()))
    }

    fn is_same(old: &Effect, new: &Effect) -> bool {
        old.fingerprint == new.fingerprint
    }
}

/// The effect of a file, as it is read by itself. Nobody has asked for the file, so one that cannot be read or is not
/// Prolog is passed over in silence.
pub fn effect_if_prolog(importer: &Importer, path: &Path) -> Option<Steps> {
    let effect = importer.ask(EffectIfProlog(path.to_owned()))?;
    Some(Option::as_ref(&effect)?.steps.clone())
}

#[derive(PartialEq, Eq, Hash)]
struct EffectIfProlog(PathBuf);

impl Query for EffectIfProlog {
    type Answer = Option<Arc<Effect>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let EffectIfProlog(path) = self;
        let Ok(source) = importer.try_source(path) else { return Some(None) };
        // Half-typed text may look like another language for a moment.
        let is_foreign = Prolog.disowns(&source).is_some() && !importer.is_open(path);
        if is_foreign && importer.source_unasked(path).is_some() {
            return Some(None);
        }
        if let Some(effect) = importer.ask(EffectOf(StepsOf::by_itself(importer, path))) {
            return Some(Some(effect));
        }
        Some(conflicts::as_branches(&source).map(|branches| {
            let settings = importer.settings_for(source.folder());
            Arc::new(Effect::of(FileSteps::of_source(importer, &settings, &Arc::new(branches)).steps))
        }))
    }

    fn is_same(old: &Self::Answer, new: &Self::Answer) -> bool {
        old.as_ref().map(|effect| effect.fingerprint) == new.as_ref().map(|effect| effect.fingerprint)
    }
}

impl FileSteps {
    /// The steps of a document have mostly been read already, for its neighbours.
    pub fn of_document(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<FileSteps> {
        let path = source.path();
        if effect_if_prolog(importer, path).is_some()
            && let Some(known) = importer.ask(StepsOf::by_itself(importer, path))
        {
            // In an editor, a declaration's place follows the edits only if it points into the document's own source.
            if known.point_into(source) || !importer.is_open(path) && known.text == fingerprint(source.text()) {
                return known;
            }
        }
        Arc::new(FileSteps::of_items(importer, &importer.settings_for(source.folder()), source, items))
    }

    fn of_source(importer: &Importer, settings: &Settings, source: &Arc<Source>) -> FileSteps {
        let text = source.text();
        if let Some(spans) = source.declarations() {
            let items: Vec<_> =
                spans.iter().map(|&span| Item::new(&text[span], State::default(), span.start)).collect();
            return FileSteps::of_items(importer, settings, source, &items);
        }
        // A table of facts, however large, need not be cut into clauses.
        let has_neck = NECKS.iter().chain(&["?-"]).any(|neck| text.contains(neck));
        if !has_neck && !goals::names_a_goal(text) {
            return FileSteps::of_items(importer, settings, source, &[]);
        }
        let reading = Reading::shared(importer, &Prolog, source, State::default());
        FileSteps::of_items(importer, settings, source, &reading.items())
    }

    fn of_items(importer: &Importer, settings: &Settings, source: &Arc<Source>, items: &[Item]) -> FileSteps {
        let origin = |span| Origin::Declared(source.site(span));
        let (steps, followed) =
            StepReader::read(items, &origin, &|spec| library::find(importer, settings, source.folder(), spec));
        FileSteps { steps: Arc::new(steps), followed, source: Arc::downgrade(source), text: fingerprint(source.text()) }
    }

    fn point_into(&self, source: &Arc<Source>) -> bool {
        std::ptr::eq(self.source.as_ptr(), Arc::as_ptr(source))
    }
}

/// An operator from an `Effect`, at the place where its file now declares it.
pub fn at_present_place(importer: &Importer, operator: Arc<Operator>) -> Arc<Operator> {
    let Some(site) = site_of(&operator) else {
        return operator;
    };
    match importer.ask(StepsOf::by_itself(importer, site.source.path())) {
        Some(present) if !present.point_into(&site.source) => {
            nearest_twin(&present.steps, &operator).unwrap_or(operator)
        }
        _ => operator,
    }
}

fn nearest_twin(steps: &[Step], operator: &Operator) -> Option<Arc<Operator>> {
    let mut twins = Vec::new();
    each_action(steps, &mut |action| {
        let declared = action.declarations().into_iter().flat_map(|declaration| declaration.operators.iter().flatten());
        twins.extend(declared.filter(|other| other.name == operator.name && other.fixity == operator.fixity));
    });
    let start = site_of(operator)?.span.start;
    twins.into_iter().min_by_key(|twin| site_of(twin).map(|site| site.span.start.abs_diff(start))).cloned()
}

fn site_of(operator: &Operator) -> Option<&Site> {
    match &operator.origin {
        Origin::Declared(site) => Some(site),
        _ => None,
    }
}

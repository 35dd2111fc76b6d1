//! The languages that a project defines in mixfix.toml.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Unclaimed, Workspace};
use crate::files::{Importer, Mistake, Query, SETTINGS_FILE};
use crate::languages::OwnLanguage;
use crate::syntax::{DefinedBy, Language};
use crate::text::Source;

#[derive(Default)]
struct OwnLanguages {
    /// Where mixfix.toml is.
    folder: PathBuf,
    all: Vec<Arc<OwnLanguage>>,
}

impl Document {
    pub fn is_unclaimed(&self) -> bool {
        self.language.profile().defined_by == DefinedBy::Nobody
    }

    /// Whether files of a language can see what this one declares.
    pub fn may_be_imported_by(&self, language: &dyn Language) -> bool {
        let name = self.language.profile().name;
        let other = language.profile();
        other.name == name || other.takes_fixities_of.contains(&name)
    }

    /// Whether mixfix.toml, and not a suffix, gives it its language.
    pub fn is_in_own_language(&self) -> bool {
        self.language.profile().defined_by == DefinedBy::Project
    }
}

impl Workspace {
    /// The globs of the mixfix.toml that governs a folder, each with the folder that it starts from.
    pub fn patterns(&self, folder: &Path) -> Vec<(PathBuf, String)> {
        let own = self.own_languages(folder);
        own.all.iter().flat_map(|language| language.globs()).map(|glob| (own.folder.clone(), glob.to_owned())).collect()
    }

    /// What is wrong with the mixfix.toml that governs a file, as far as that file goes.
    pub fn settings_problem(&self, path: &Path) -> Option<String> {
        self.settings(path).problem.clone().or_else(|| {
            let own = self.own_languages(path.parent()?);
            let language = own.all.iter().find(|language| language.claims(&own.folder, path))?;
            let cause = self.missing_table(&own.folder, language)?;
            Some(format!("{}: {cause}", own.folder.join(SETTINGS_FILE).display()))
        })
    }

    /// All that is wrong with the mixfix.toml in a folder.
    pub fn settings_mistakes(&self, folder: &Path) -> Vec<Mistake> {
        let path = folder.join(SETTINGS_FILE);
        let settings = self.settings(&path);
        if settings.folder() != folder {
            return Vec::new();
        }
        let at_table = |language: &Arc<OwnLanguage>| {
            let cause = self.missing_table(folder, language)?;
            let source = self.files.host().read_source(&path).ok()?;
            let name = language.table().file_name()?.to_string_lossy();
            Some(Mistake::at(&source, source.text().find(&*name).unwrap_or(0), cause))
        };
        settings.mistake.iter().cloned().chain(self.own_languages(folder).all.iter().filter_map(at_table)).collect()
    }

    fn missing_table(&self, folder: &Path, language: &OwnLanguage) -> Option<String> {
        let table = language.table();
        let is_missing = self.files.importer().kind(table).is_none();
        is_missing.then(|| {
            let name = language.profile().name;
            let file = table.strip_prefix(folder).unwrap_or(table).display();
            format!("the `operators` of the language `{name}` are in `{file}`, but there is no such file")
        })
    }

    pub(super) fn own_language_of(&self, path: &Path) -> Option<Arc<dyn Language>> {
        let own = self.own_languages(path.parent()?);
        Some(own.all.iter().find(|language| language.claims(&own.folder, path))?.clone())
    }

    /// Gives an open document the language that mixfix.toml now names.
    pub(super) fn follow_settings(&self, path: &Path) {
        let Some(document) = self.get(path) else { return };
        // A broken file says nothing about languages, so the last good one holds.
        if self.settings(path).problem.is_some() {
            return;
        }
        let language = match self.own_language_of(path) {
            Some(language) => language,
            None if document.is_in_own_language() => self.language_of(path).unwrap_or_else(|| Arc::new(Unclaimed)),
            None => return,
        };
        if !Arc::ptr_eq(&language, &document.language) {
            let source = Arc::new(Source::new(path, document.text()));
            self.open.insert(path.to_owned(), Arc::new(self.document(language, source).editable()));
        }
    }

    fn own_languages(&self, folder: &Path) -> Arc<OwnLanguages> {
        let importer = self.files.importer();
        let settings = importer.settings_for(folder);
        if settings.path().is_none() {
            return Arc::default();
        }
        importer.ask(LanguagesDefinedIn(settings.folder().to_owned())).unwrap_or_default()
    }
}

/// The folder has a mixfix.toml.
#[derive(PartialEq, Eq, Hash)]
struct LanguagesDefinedIn(PathBuf);

impl Query for LanguagesDefinedIn {
    type Answer = OwnLanguages;

    fn work_out(&self, importer: &Importer) -> Option<OwnLanguages> {
        let LanguagesDefinedIn(folder) = self;
        Some(OwnLanguages { folder: folder.clone(), all: OwnLanguage::all(importer, &importer.settings_for(folder)) })
    }
}

//! The languages that a project defines or turns on in mixfix.toml.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Document, Unclaimed, Workspace};
use crate::files::{Importer, Mistake, Query, SETTINGS_FILE};
use crate::languages::{OwnLanguage, shipped};
use crate::syntax::{DefinedBy, Language};
use crate::text::{Source, Span};

#[derive(Default)]
struct OwnLanguages {
    /// Where mixfix.toml is.
    folder: PathBuf,
    all: Vec<OwnLanguage>,
}

impl OwnLanguages {
    fn claiming(&self, path: &Path) -> Option<&OwnLanguage> {
        self.all.iter().find(|language| language.claims(path))
    }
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
        matches!(self.language.profile().defined_by, DefinedBy::Project | DefinedBy::Description)
    }

    /// Whether its language has tools of its own, beside which mixfix is a guest.
    pub fn is_in_host_language(&self) -> bool {
        let profile = self.language.profile();
        !profile.owns_layout && profile.defined_by != DefinedBy::Project
    }
}

impl Workspace {
    /// The globs of the mixfix.toml that governs a folder, each with the folder that it starts from.
    pub fn patterns(&self, folder: &Path) -> Vec<(PathBuf, String)> {
        let own = self.own_languages(folder);
        own.all.iter().flat_map(|language| language.globs()).map(|glob| (own.folder.clone(), glob.to_owned())).collect()
    }

    /// What is wrong with the mixfix.toml that governs a file, as far as that file goes. For mixfix.toml itself, all counts.
    pub fn settings_problem(&self, path: &Path) -> Option<String> {
        self.settings(path).problem.clone().or_else(|| {
            let own = self.own_languages(path.parent()?);
            let file = own.folder.join(SETTINGS_FILE);
            let importer = self.files.importer();
            let mistake = if path == file {
                own.all.iter().find_map(|language| language.mistake(&importer))
            } else {
                own.claiming(path)?.mistake(&importer)
            };
            Some(mistake?.written(&file))
        })
    }

    /// All that is wrong with the mixfix.toml in a folder.
    pub fn settings_mistakes(&self, folder: &Path) -> Vec<Mistake> {
        let settings = self.settings(&folder.join(SETTINGS_FILE));
        if settings.folder() != folder {
            return Vec::new();
        }
        let importer = self.files.importer();
        let own = self.own_languages(folder);
        settings
            .mistake
            .iter()
            .cloned()
            .chain(own.all.iter().filter_map(|language| language.mistake(&importer)))
            .collect()
    }

    pub(super) fn own_language_of(&self, path: &Path) -> Option<Arc<dyn Language>> {
        self.own_languages(path.parent()?).claiming(path)?.language_of(path)
    }

    /// The names of the descriptions that come with the program, and would read a file of the folder that no language has.
    pub fn languages_to_propose(&self, folder: &Path) -> Vec<&'static str> {
        let importer = self.files.importer();
        let files = importer.files_under(folder);
        let free: Vec<_> =
            files.iter().filter(|path| self.language_of(path).is_none() && !self.is_excluded(path)).collect();
        let is_in_use = |name: &&str| {
            let Some(own) = OwnLanguage::shipped(&importer, folder, name) else { return false };
            let has_code = |path: &&PathBuf| {
                let language = own.language_of(path);
                let source = language.as_ref().and_then(|_| importer.try_source(path).ok());
                let Some((language, source)) = language.zip(source) else { return false };
                let document = self.document(language.clone(), source);
                document.pieces_in(Span::EVERYTHING).any(|piece| !language.tokens(piece.item()).is_empty())
            };
            free.iter().any(has_code)
        };
        shipped::names().into_iter().filter(is_in_use).collect()
    }

    /// Gives an open document the language that mixfix.toml now names.
    pub(super) fn follow_settings(&self, path: &Path) {
        let Some(document) = self.get(path) else { return };
        let own = self.own_languages(path.parent().unwrap_or(path));
        let claimed = own.claiming(path).map(|language| language.language_of(path));
        // A broken file says nothing about languages, so the last good one holds.
        if self.settings(path).problem.is_some() || matches!(claimed, Some(None)) {
            return;
        }
        let language = match claimed.flatten() {
            Some(language) => language,
            None if document.is_in_own_language() => self.language_of(path).unwrap_or_else(|| Arc::new(Unclaimed)),
            None => return,
        };
        if !Arc::ptr_eq(&language, &document.language) {
            let source = Arc::new(Source::new(path, document.text()));
            // Its importers must now see its unsaved text too.
            self.files.set_overlay(path, (language.profile().defined_by != DefinedBy::Nobody).then(|| source.clone()));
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

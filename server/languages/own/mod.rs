//! The languages that mixfix.toml defines or turns on: lists of bare expressions, and whole languages by a description.

mod described;
mod expressions;
mod items;
mod keys;
mod profile;
pub mod shipped;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::{Glob, GlobSet};

use self::described::{Described, Description, Home};
use self::expressions::Expressions;
use self::keys::{LanguageTable, RelativeGlob, Tables, Wrong, glob};
use self::shipped::TurnedOn;
use crate::files::{Importer, Mistake, SETTINGS_FILE, Section, Settings, Step};
use crate::syntax::Language;
use crate::text::Source;

pub const SECTIONS: [Section; 2] = [keys::SETTINGS, shipped::SETTINGS];

pub struct OwnLanguage {
    name: String,
    /// Where mixfix.toml is.
    folder: PathBuf,
    /// The place of its table there. `None` for a description that comes with the program.
    place: Option<usize>,
    /// The file that declares its operators.
    operators: Option<PathBuf>,
    /// Its own files come first, and then those of each region.
    kinds: Vec<KindOfFile>,
    description: Option<Arc<Description>>,
    wrong: Option<Wrong>,
}

struct KindOfFile {
    globs: Vec<Glob>,
    files: GlobSet,
    /// `None` if the table has a mistake.
    language: Option<Arc<dyn Language>>,
}

impl KindOfFile {
    fn new(written: &[RelativeGlob]) -> KindOfFile {
        let globs: Vec<_> = written.iter().filter_map(|each| glob(&each.0)).collect();
        KindOfFile { files: GlobSet::new(&globs).unwrap_or_default(), globs, language: None }
    }
}

impl OwnLanguage {
    /// In the order of the file, and then those that `languages` turns on.
    pub fn all(importer: &Importer, settings: &Settings) -> Vec<OwnLanguage> {
        let mut all = Vec::new();
        for (place, keys) in settings.section::<Tables>().into_iter().flat_map(|tables| &tables.0).enumerate() {
            let operators = keys.operators.as_ref().map(|path| importer.absolute(&settings.resolve(&path.0)));
            all.push(OwnLanguage::new(importer, settings.folder(), keys, operators, Some(place)));
        }
        for name in settings.section::<TurnedOn>().into_iter().flat_map(|names| &names.0) {
            all.extend(OwnLanguage::shipped(importer, settings.folder(), name));
        }
        all
    }

    /// As if the mixfix.toml of `folder` turned it on.
    pub fn shipped(importer: &Importer, folder: &Path, name: &str) -> Option<OwnLanguage> {
        Some(OwnLanguage::new(importer, folder, &shipped::keys_of(name)?, None, None))
    }

    fn new(
        importer: &Importer,
        folder: &Path,
        keys: &LanguageTable,
        operators: Option<PathBuf>,
        place: Option<usize>,
    ) -> OwnLanguage {
        let mut kinds = vec![KindOfFile::new(&keys.files)];
        kinds.extend(keys.regions.iter().map(|region| KindOfFile::new(&region.files)));
        let mut language = OwnLanguage {
            name: keys.name.0.clone(),
            folder: folder.to_owned(),
            place,
            operators,
            kinds,
            description: None,
            wrong: None,
        };
        language.wrong = language.read(importer, keys).err();
        language
    }

    fn read(&mut self, importer: &Importer, keys: &LanguageTable) -> Result<(), Wrong> {
        if keys.operands.is_none() {
            if let Some(key) = keys.key_of_a_description() {
                return Err(Wrong::key(key, format!("such a value of `{key}` needs the key `operands` beside it")));
            }
            let lacks_operators = || Wrong::key("operators", "`[[language]]` needs the key `operators`");
            let operators = self.operators.clone().ok_or_else(lacks_operators)?;
            self.kinds[0].language = Some(Arc::new(Expressions::new(keys, operators)));
            return Ok(());
        }
        let home = Home {
            folder: self.folder.clone(),
            files: self.kinds[0].files.clone(),
            operators: self.operators.clone(),
            settings: self.place.and_then(|_| self.settings_file(importer)),
        };
        let description = Arc::new(Description::new(importer, keys, home)?);
        for (kind, language) in self.kinds.iter_mut().zip(Described::all(&description, keys)?) {
            kind.language = Some(Arc::new(language));
        }
        self.description = Some(description);
        Ok(())
    }

    fn settings_file(&self, importer: &Importer) -> Option<Arc<Source>> {
        importer.try_source(&self.folder.join(SETTINGS_FILE)).ok()
    }

    pub fn globs(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().flat_map(|kind| &kind.globs).map(Glob::glob)
    }

    pub fn claims(&self, path: &Path) -> bool {
        self.kind_of(path).is_some()
    }

    /// `None` also if its table has a mistake.
    pub fn language_of(&self, path: &Path) -> Option<Arc<dyn Language>> {
        self.kind_of(path)?.language.clone()
    }

    /// However wide a glob is, the files that define the language are not in it.
    fn kind_of(&self, path: &Path) -> Option<&KindOfFile> {
        let relative = path.strip_prefix(&self.folder).ok()?;
        let defines_it = self.operators.as_deref() == Some(path) || path.ends_with(SETTINGS_FILE);
        if defines_it { None } else { self.kinds.iter().find(|kind| kind.files.is_match(relative)) }
    }

    /// The first thing that is wrong with its table in mixfix.toml. An example that does not hold is one.
    pub fn mistake(&self, importer: &Importer) -> Option<Mistake> {
        let wrong = self.wrong.clone().or_else(|| self.missing_operators(importer));
        let wrong = wrong.or_else(|| described::wrong_example(importer, self.description.as_ref()?))?;
        let Some(place) = self.place else { return Some(Mistake::in_whole_file(wrong.cause)) };
        let mut path = vec![Step::Key("language"), Step::Entry(place), Step::Key(wrong.key)];
        path.extend(wrong.entry.map(Step::Entry));
        Some(Mistake::at_value(&*self.settings_file(importer)?, &path, wrong.cause))
    }

    fn missing_operators(&self, importer: &Importer) -> Option<Wrong> {
        let table = self.operators.as_ref().filter(|table| importer.kind(table).is_none())?;
        let file = table.strip_prefix(&self.folder).unwrap_or(table).display();
        let cause =
            format!("the `operators` of the language `{}` are in `{file}`, but there is no such file", self.name);
        Some(Wrong::key("operators", cause))
    }
}

//! A `[[language]]` table with `operands`, made ready for use.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use globset::GlobSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Rule;
use super::habits::Familiar;
use super::lexicon::Lexicon;
use super::modules::Modules;
use super::pattern::Pattern;
use super::place::Place;
use super::table::TableSource;
use super::words::{Finder, Sort};
use crate::files::Importer;
use crate::languages::own::keys::{LanguageTable, Reach, Wrong, each_of};
use crate::syntax::Vocabulary;
use crate::text::Source;

pub struct Description {
    pub name: String,
    pub lexicon: Lexicon,
    /// The words of its patterns and brackets.
    words: Vocabulary,
    pub spacing_matters: bool,
    pub operands: Vec<Pattern>,
    pub long_operators: Vec<Pattern>,
    pub chaining: Vec<String>,
    pub stops: Stops,
    pub declarations: Vec<Rule>,
    pub reach: Reach,
    pub modules: Modules,
    pub table: TableSource,
    pub familiar: Option<Familiar>,
    pub may_edit: bool,
    pub examples: Vec<[String; 2]>,
}

/// What a description takes from the place where it is turned on.
pub struct Home {
    /// Where mixfix.toml is.
    pub folder: PathBuf,
    pub files: GlobSet,
    pub operators: Option<PathBuf>,
    /// The mixfix.toml that holds the description. `None` if it comes with the program.
    pub settings: Option<Arc<Source>>,
}

pub struct Stops {
    patterns: Vec<Pattern>,
    /// For each word, the places of the patterns that may start with it.
    by_first_word: FxHashMap<String, Vec<usize>>,
    /// The places of those that may start with other tokens too.
    general: Vec<usize>,
    /// The words that are a stop all alone.
    words: FxHashSet<String>,
}

impl Description {
    pub fn new(importer: &Importer, keys: &LanguageTable, home: Home) -> Result<Description, Wrong> {
        let lexicon = Lexicon::new(keys)?;
        let pattern = |text: &String| {
            let pattern = Pattern::new(text, &lexicon)?;
            if pattern.captures().next().is_some() {
                return Err(format!("`{text}` has a `$`, which only a declaration may have"));
            }
            Ok(pattern)
        };
        let mut description = Description {
            name: keys.name.0.clone(),
            words: Vocabulary::default(),
            spacing_matters: keys.spacing_matters,
            operands: each_of("operands", keys.operands.as_deref().unwrap_or_default(), pattern)?,
            long_operators: each_of("long-operators", &keys.long_operators, pattern)?,
            chaining: keys.chaining.iter().map(|name| lexicon.folded(name).into_owned()).collect(),
            stops: Stops::new(each_of("stops", &keys.stops, pattern)?),
            declarations: each_of("declarations", &keys.declarations, |key| Rule::new(key, &lexicon))?,
            reach: keys.scope.unwrap_or_default(),
            table: TableSource::new(importer, keys, &home)?,
            modules: Modules::new(keys, home)?,
            familiar: Familiar::new(keys, &lexicon),
            may_edit: keys.edits,
            examples: keys.examples.clone(),
            lexicon,
        };
        description.words = description.all_words();
        description.check_words()?;
        Ok(description)
    }

    fn all_words(&self) -> Vocabulary {
        let mut words = Vocabulary::default();
        let patterns = self.operands.iter().chain(&self.long_operators).chain(&self.stops.patterns);
        for pattern in patterns.chain(self.declarations.iter().map(|rule| &rule.pattern)) {
            pattern.words().for_each(|word| words.add(word, 0));
        }
        for brackets in &self.lexicon.brackets {
            words.add(&brackets.open, 0);
            words.add(&brackets.close, 0);
        }
        if let Some(end) = self.lexicon.terminator() {
            words.add(end, 0);
        }
        words
    }

    /// A word such as `NAME,` would never match, and its author would not know why.
    fn check_words(&self) -> Result<(), Wrong> {
        let finder = Finder { own_words: Default::default(), ..self.finder(&Place::default()) };
        let is_several_tokens = |word: &&str| {
            let is_one_word = finder
                .next(word, 0)
                .is_some_and(|found| matches!(found.sort, Sort::Word(_)) && found.span.len() == word.len());
            let is_bracket = self.lexicon.brackets.iter().any(|each| each.open == *word || each.close == *word);
            word.contains(char::is_alphanumeric) && !is_one_word && !is_bracket
        };
        let check = |pattern: &Pattern| match pattern.words().find(is_several_tokens) {
            Some(word) => Err(format!("`{word}` is not one token; put blanks between its parts, or add it to `names`")),
            None => Ok(()),
        };
        each_of("operands", &self.operands, check)?;
        each_of("stops", &self.stops.patterns, check)?;
        each_of("declarations", &self.declarations, |rule| check(&rule.pattern))?;
        each_of("long-operators", &self.long_operators, check).map(drop)
    }

    pub fn finder(&self, place: &Place) -> Finder<'_> {
        Finder { lexicon: &self.lexicon, own_words: self.words.at(0), table_words: place.table_words() }
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.words.at(0).has(word)
    }
}

impl Stops {
    fn new(patterns: Vec<Pattern>) -> Stops {
        let mut by_first_word = FxHashMap::<_, Vec<_>>::default();
        let mut general = Vec::new();
        for (place, pattern) in patterns.iter().enumerate() {
            match pattern.first_words() {
                Some(words) => {
                    words.into_iter().for_each(|word| by_first_word.entry(word.to_owned()).or_default().push(place))
                }
                None => general.push(place),
            }
        }
        let words = patterns.iter().flat_map(Pattern::words_alone).map(str::to_owned).collect();
        Stops { patterns, by_first_word, general, words }
    }

    pub fn that_may_start_with(&self, word: &str) -> impl Iterator<Item = &Pattern> + use<'_> {
        let places = self.by_first_word.get(word).into_iter().flatten().chain(&self.general);
        places.map(|&place| &self.patterns[place])
    }

    pub fn has_word_alone(&self, word: &str) -> bool {
        self.words.contains(word)
    }
}

/// A description as a part of a query. Each reading of mixfix.toml makes a new one.
#[derive(Clone)]
pub struct Shared(pub Arc<Description>);

impl PartialEq for Shared {
    fn eq(&self, other: &Shared) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Shared {}

impl Hash for Shared {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

//! All the rules and words that one file has at some place, each with where it holds.

mod compile;
pub mod part;
pub mod table;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::part::{Name, Part, Rule, Start};
use self::table::{TABLE, last_part};
use super::namespaces::Namespaces;

/// Where a rule or a word holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Sight {
    /// The first and the last anchor of an item that sees it.
    pub from: u32,
    pub until: u32,
    /// It is scoped, and holds only while this is open.
    pub namespace: Option<Name>,
}

impl Sight {
    pub fn everywhere(namespace: Option<Name>) -> Sight {
        Sight { from: 0, until: u32::MAX, namespace }
    }

    pub fn holds_at(&self, anchor: u32, namespaces: &Namespaces) -> bool {
        (self.from..=self.until).contains(&anchor)
            && self.namespace.as_ref().is_none_or(|name| namespaces.is_active(name))
    }
}

pub type Filed = Vec<(Arc<Rule>, Sight)>;

/// Rules under the token that they start with.
#[derive(Default)]
pub struct Index {
    pub by_word: FxHashMap<Name, Filed>,
    pub by_name: Filed,
    pub by_literal: Filed,
    pub by_anything: Filed,
}

#[derive(Default)]
pub struct Category {
    pub leading: Index,
    pub trailing: Index,
    has_soft_first_words: bool,
}

#[derive(Default)]
pub struct Grammar {
    categories: FxHashMap<Name, Category>,
    /// Under their first character, in the order of their bytes.
    words: FxHashMap<char, Vec<(Name, Sight)>>,
    /// The pieces that files declare, under the last part of their names.
    pieces: FxHashMap<Name, Vec<(Name, Arc<Part>)>>,
    /// The keywords that a rule gets by naming one of those.
    words_of_pieces: FxHashMap<Name, Vec<Name>>,
    /// The namespaces that have scoped syntax, and those around them.
    namespaces: FxHashSet<Name>,
    /// Words that code may have declared, each with the first anchor that sees it.
    pub suspects: Vec<(Name, u32)>,
    /// Words of operators whose operands a later macro looks at.
    pub watched: FxHashSet<Name>,
}

impl Grammar {
    /// It has only what Lean's own code declares.
    pub fn built_in() -> Grammar {
        let mut grammar = Grammar::default();
        for (name, has_soft_first_words) in &TABLE.categories {
            grammar.add_category(name.clone(), *has_soft_first_words);
        }
        grammar.add_module_of_lean(table::BUILT_IN);
        grammar
    }

    pub fn add_module_of_lean(&mut self, module: &str) {
        let Some(declared) = TABLE.declared.get(module) else { return };
        for (namespace, word) in &declared.words {
            self.add_word(word, &Sight::everywhere(namespace.clone()));
        }
        for (namespace, rule, starts) in &declared.rules {
            self.add_rule(rule, starts, &Sight::everywhere(namespace.clone()));
        }
    }

    fn add_category(&mut self, name: Name, has_soft_first_words: bool) {
        self.categories.entry(name).or_default().has_soft_first_words = has_soft_first_words;
    }

    fn add_word(&mut self, word: &Name, sight: &Sight) {
        let Some(first) = word.chars().next() else { return };
        let alike = self.words.entry(first).or_default();
        let at = alike.partition_point(|(other, _)| other < word);
        let is_known = alike[at..].iter().take_while(|(other, _)| other == word).any(|(_, other)| other == sight);
        if !is_known {
            alike.insert(at, (word.clone(), sight.clone()));
        }
    }

    fn add_rule(&mut self, rule: &Arc<Rule>, starts: &[Start], sight: &Sight) {
        if let Some(namespace) = &sight.namespace {
            self.add_namespace(namespace);
        }
        let category = self.categories.entry(rule.category.clone()).or_default();
        let index = if rule.left_level.is_some() { &mut category.trailing } else { &mut category.leading };
        for start in starts {
            let filed = match start {
                Start::Word(word) => index.by_word.entry(word.clone()).or_default(),
                Start::Name => &mut index.by_name,
                Start::Literal => &mut index.by_literal,
                Start::Anything => &mut index.by_anything,
            };
            filed.push((rule.clone(), sight.clone()));
        }
    }

    pub fn add_namespace(&mut self, name: &str) {
        for end in name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]) {
            if !self.namespaces.contains(&name[..end]) {
                self.namespaces.insert(name[..end].into());
            }
        }
    }

    fn add_piece(&mut self, name: Name, part: Arc<Part>) {
        self.pieces.entry(last_part(&name).into()).or_default().push((name, part));
    }

    pub fn category(&self, name: &str) -> Option<&Category> {
        self.categories.get(name)
    }

    pub fn namespace(&self, name: &str) -> Option<&Name> {
        self.namespaces.get(name)
    }

    /// The words that a text starts with, the longest first, wherever they hold.
    pub fn words_at<'g>(&'g self, text: &str) -> impl Iterator<Item = &'g (Name, Sight)> {
        let alike = text.chars().next().and_then(|first| self.words.get(&first));
        let mut candidates = alike.map_or(&[][..], Vec::as_slice);
        let mut start = text.as_bytes();
        std::iter::from_fn(move || {
            loop {
                let count = candidates.partition_point(|(word, _)| word.as_bytes() <= start);
                let (nearest, earlier) = candidates[..count].split_last()?;
                // An earlier word cannot share more with the text than the nearest one does.
                let shared = nearest.0.bytes().zip(start).take_while(|(own, written)| own == *written).count();
                start = &start[..shared];
                candidates = earlier;
                if shared == nearest.0.len() {
                    return Some(nearest);
                }
            }
        })
    }

    /// The rules of terms that hold at a place, each once.
    pub fn rules_of_terms(&self, anchor: u32, namespaces: &Namespaces) -> Vec<&Rule> {
        let indexes = self.category("term").into_iter().flat_map(|terms| [&terms.leading, &terms.trailing]);
        let filed = indexes.flat_map(|index| index.by_word.values().flatten());
        let mut seen = FxHashSet::default();
        let holding =
            filed.filter(|(rule, sight)| sight.holds_at(anchor, namespaces) && seen.insert(Arc::as_ptr(rule)));
        holding.map(|(rule, _)| &**rule).collect()
    }
}

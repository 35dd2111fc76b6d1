//! The operators that hold at each place of a file: those of the table, of its imports, and its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declarations::Declared;
use super::sources::{Rank, Sourced, Sources};
use super::table::OperatorTable;
use crate::doubt::Doubt;
use crate::engine::{Assoc, Level, LevelName, Locations, Operator, Origin, Scheme, Table};
use crate::languages::native::levels::NamedLevel;
use crate::languages::native::patterns;
use crate::languages::yacc::Harm;
use crate::syntax::History;
use crate::syntax::redeclare::is_number;
use crate::text::{Extent, Span, Timeline};

pub struct Names {
    pub table: Arc<OperatorTable>,
    /// The table's, with the levels that files declare. `None` if they declare none.
    locations: Option<Locations>,
    /// For each word, a timeline for each shape that it is declared with.
    declared: FxHashMap<Box<str>, Vec<Timeline<Entry>>>,
    /// The words of the declarations that were not understood.
    unknown_words: History<Doubt>,
    /// How each level that a file declares groups. `None` if that, or its place in the order, is not known.
    levels: FxHashMap<String, Option<Assoc>>,
    pub unread_imports: Vec<Arc<str>>,
}

struct Entry {
    operator: Operator,
    rank: Rank,
}

/// The names at one place.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub names: &'a Names,
    pub at: u32,
}

impl Names {
    /// With `last_one_wins`, a file may declare its own operator again.
    pub fn new(table: Arc<OperatorTable>, sources: &Sources, last_one_wins: bool) -> Names {
        let mut names = Names {
            table,
            locations: None,
            declared: FxHashMap::default(),
            unknown_words: History::default(),
            levels: FxHashMap::default(),
            unread_imports: sources.unread.clone(),
        };
        names.take_levels(&sources.declarations);
        for sourced in &sources.declarations {
            match &sourced.statement().declared {
                Declared::Operators { keyword, level, words } => {
                    for (word, &name) in words.iter().zip(&sourced.statement().names) {
                        names.take_operator(
                            sourced,
                            names.operator(keyword, level, word, sourced, name),
                            last_one_wins,
                        );
                    }
                }
                Declared::Unread { words } => {
                    for word in words {
                        let cause = format!("mixfix does not understand its declaration at {}", sourced.place()).into();
                        names.unknown_words.set(
                            word,
                            sourced.from,
                            Doubt::UnreadFixity { word: word.as_str().into(), cause },
                        );
                    }
                }
                Declared::Level { .. } | Declared::Import { .. } => {}
            }
        }
        names
    }

    /// A level may be used before it is declared, so all are named before any is put in order.
    fn take_levels(&mut self, declarations: &[Sourced]) {
        let mut first_of = FxHashMap::default();
        let mut in_order = Vec::new();
        for declared in declarations.iter().map(|sourced| &sourced.statement().declared) {
            let Declared::Level { keyword, name, above, below } = declared else { continue };
            let locations = self.locations.get_or_insert_with(|| self.table.declared.locations.clone());
            let is_undisputed = *first_of.entry(name).or_insert(declared) == declared
                && !self.table.declared.named_levels.contains_key(name);
            let assoc =
                (is_undisputed && locations.levels.add(LevelName::of(name))).then(|| Assoc::of_infix_keyword(keyword));
            self.levels.entry(name.clone()).and_modify(|known| *known = known.and(assoc)).or_insert(assoc);
            in_order.push(NamedLevel {
                name: name.clone(),
                above: above.clone(),
                below: below.clone(),
                span: Span::default(),
            });
        }
        let Some(locations) = &mut self.locations else { return };
        for level in in_order {
            if level.enter(&mut locations.levels, 0).is_err() {
                self.levels.insert(level.name, None);
            }
        }
        // Its place in the order would also decide for the levels on both sides of it.
        if self.levels.values().any(Option::is_none) {
            self.levels.values_mut().for_each(|assoc| *assoc = None);
        }
    }

    fn operator(&self, keyword: &str, level: &str, word: &str, sourced: &Sourced, name: Span) -> Operator {
        let number = if is_number(level) { level.parse().ok() } else { None };
        let assoc_of_level =
            self.levels.get(level).copied().unwrap_or_else(|| self.table.declared.named_levels.get(level).copied());
        let (keyword, fixity) = match (number, assoc_of_level) {
            (Some(_), _) => (keyword, format!("{keyword} {level}")),
            (None, Some(assoc)) if keyword == "infix" => {
                (assoc.infix_keyword(), format!("{} ({level})", assoc.infix_keyword()))
            }
            (None, _) => (keyword, format!("{keyword} ({level})")),
        };
        let [left, right] = patterns::edges(keyword, number.map_or(Level::Named(LevelName::of(level)), Level::Known));
        let origin = Origin::Declared(sourced.site(name));
        let mut operator = Operator::of_word(left, word, right).with_fixity(fixity, origin);
        if number.is_none() && assoc_of_level.is_none() {
            let cause = format!("the order of its level `{level}` is not known").into();
            operator.doubt = Some(Box::new(Doubt::UnreadFixity { word: word.into(), cause }));
        }
        operator
    }

    fn take_operator(&mut self, sourced: &Sourced, mut operator: Operator, last_one_wins: bool) {
        let word: Box<str> = operator.words().next().unwrap_or_default().into();
        let in_table = self.table.starting_with(&word).iter().find(|each| each.name == operator.name);
        let timelines = self.declared.entry(word.clone()).or_default();
        let has_its_shape = |timeline: &Timeline<Entry>| timeline.entries()[0].1.operator.name == operator.name;
        let place = timelines.iter().position(has_its_shape).unwrap_or(timelines.len());
        timelines.resize_with(timelines.len().max(place + 1), Timeline::default);
        let rival = match timelines[place].at(sourced.from) {
            Some(earlier) if sourced.rank == Rank::Own && (last_one_wins || earlier.rank != Rank::Own) => None,
            Some(earlier) => Some(&earlier.operator),
            None if sourced.rank == Rank::Neighbour => in_table,
            None => None,
        };
        if let Some(rival) = rival {
            if (rival.left, rival.right) != (operator.left, operator.right) {
                let sources = format!("its declaration at {} and another", sourced.place()).into();
                operator.doubt = Some(Box::new(Doubt::Disputed { word, sources }));
            }
            operator.doubt = operator.doubt.or_else(|| rival.doubt.clone());
        }
        timelines[place].add(Extent::from(sourced.from), Entry { operator, rank: sourced.rank });
    }

    pub fn engine_table(&self) -> Table<'_> {
        let locations = self.locations.as_ref().unwrap_or(&self.table.declared.locations);
        Table { scheme: Scheme::Agreeing, locations: (!locations.is_empty()).then_some((locations, u32::MAX)) }
    }
}

impl<'a> View<'a> {
    pub fn starting_with(self, word: &str) -> impl Iterator<Item = &'a Operator> + Clone + use<'a> {
        let timelines = self.names.declared.get(word).into_iter().flatten();
        let declared = timelines.filter_map(move |timeline| Some(&timeline.at(self.at)?.operator));
        let hiding = declared.clone();
        let is_in_sight = move |own: &&Operator| hiding.clone().all(|other| other.name != own.name);
        declared.chain(self.names.table.starting_with(word).iter().filter(is_in_sight))
    }

    pub fn all(self) -> Vec<&'a Operator> {
        let declared_words = self.names.declared.keys();
        let mut all: Vec<_> = declared_words.flat_map(|word| self.starting_with(word)).collect();
        let is_undeclared =
            |each: &&Operator| each.words().next().is_some_and(|word| !self.names.declared.contains_key(word));
        all.extend(self.names.table.operators().filter(is_undeclared));
        all
    }

    pub fn reserves(self, word: &str) -> bool {
        self.names.table.reserves(word) || self.starting_with(word).next().is_some()
    }

    /// Whether a file declares the word, and the table lacks it.
    pub fn is_declared_in_a_file(self, word: &str) -> bool {
        self.names.declared.contains_key(word) && !self.names.table.reserves(word)
    }

    /// Why a text with these words may not group by the operators that are known.
    pub fn doubt_about(self, words: &[std::borrow::Cow<str>]) -> Option<Doubt> {
        if let Some(doubt) = words.iter().find_map(|word| self.names.unknown_words.get(word, self.at)) {
            return Some(doubt.clone());
        }
        let has_word = |word: &str| words.iter().any(|own| own == word);
        let unread = self.names.table.declared.at(u32::MAX).unread_declarations();
        let threats = unread.filter(|unread| unread.threatens(Harm::FalseError, has_word));
        threats.map(|unread| &unread.reason).min_by_key(|reason| reason.to_string()).cloned()
    }

    pub fn doubt_about_undeclared(self, word: &str) -> Doubt {
        match self.names.unknown_words.get(word, self.at) {
            Some(doubt) => doubt.clone(),
            None if self.names.unread_imports.is_empty() => Doubt::Unresolved { word: word.into() },
            None => Doubt::UnreadImport { word: word.into(), imports: self.names.unread_imports.clone() },
        }
    }
}

//! A notation with all its levels worked out, as rules for the parser.

use std::sync::Arc;

use super::modifiers::{Modifiers, Sort, TermEntry};
use super::pattern::{self, PatternPart, Start};
use crate::engine::descent::{Builds, GrammarEntry, Hole, HoleLevel, Rule, RuleLevel, Symbol};
use crate::engine::{Assoc, Operator, Origin, Role};
use crate::languages::rocq::lexer::{is_name, is_number};
use crate::languages::rocq::operators::{self, APPLICATION, BINDING, COERCION, LOOSEST, PATTERN, RuleShape, TERM};
use crate::languages::rocq::version::{PLAIN_LEVEL_200, Release};
use crate::syntax::Fingerprint;

/// Each repeated hole doubles the rules of a notation.
const MOST_LISTS: usize = 6;

#[derive(Debug)]
pub struct Notation {
    pub key: Fingerprint,
    /// `{ x } + { y }` has the rules of `x + y`.
    pub key_of_rules: Fingerprint,
    pub entry: GrammarEntry,
    pub level: RuleLevel,
    /// How it makes its level group, if it does.
    pub lean: Option<Assoc>,
    /// For each hole, its level, if it has one.
    pub holes: Vec<Option<HoleLevel>>,
    pub hole_kinds: Vec<HoleKind>,
    pub agreement: Agreement,
    pub starts: Vec<Start>,
    pub operator: Arc<Operator>,
    /// Both are empty if it is only for printing.
    pub rules: Vec<Arc<Rule>>,
    pub keywords: Vec<Arc<str>>,
}

/// What a hole takes, whatever its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HoleKind {
    Term(GrammarEntry),
    Pattern,
    Binder { is_closed: bool },
    Small(&'static str),
}

/// How far the versions of Rocq that may be meant agree on a notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Full,
    /// They read its uses alike, but may differ on whether another declaration of it is the same.
    OnUses,
    /// A sentence that may use it is unknown.
    Disputed,
}

/// The levels of an earlier notation with the same start.
#[derive(Clone, Copy)]
pub struct Inherited<'n> {
    pub level: RuleLevel,
    pub holes: &'n [Option<HoleLevel>],
    pub agreement: Agreement,
}

impl Notation {
    /// `None` if it has no level, or Rocq refuses it.
    pub fn new(
        pieces: &[PatternPart],
        modifiers: &Modifiers,
        inherited: Option<Inherited>,
        release: Release,
        origin: Origin,
    ) -> Option<Notation> {
        let names = pattern::hole_names(pieces);
        if modifiers.holes.iter().any(|(name, _)| !names.contains(name)) {
            return None;
        }
        let written_level =
            modifiers.level.or(inherited.map(|earlier| earlier.level)).or_else(|| default_level(pieces, modifiers))?;
        let mut reader = HoleReader {
            modifiers,
            level: written_level,
            inherited: inherited_holes(pieces, inherited),
            may_bind: true,
        };
        if release >= PLAIN_LEVEL_200 {
            reader.follow_plain_level_200(pieces);
        }
        let level = reader.level;
        let plain = if modifiers.custom_entry.is_none() { pattern::without_braces(pieces) } else { pieces.to_vec() };
        let has_left_operand = matches!(plain[..], [PatternPart::Hole(name), ..] if reader.takes_own_entry(name));
        let lists = plain.iter().filter(|piece| matches!(piece, PatternPart::List { .. })).count();
        // Only a custom entry may be left empty.
        let is_empty = plain.is_empty() && modifiers.custom_entry.is_none();
        let sets_left_level =
            has_left_operand && matches!(reader.sort(&plain[0]), Some(Sort::Term { level: Some(_), .. }));
        if sets_left_level && !modifiers.is_only_printing {
            return None;
        }
        if is_empty || has_left_operand && plain.len() == 1 || lists > MOST_LISTS {
            return None;
        }
        let entry = reader.entry_of_rules(false);
        let has_right_operand = matches!(&plain[..], [_, .., last] if reader.takes_terms(last));
        let first_symbol = if has_left_operand { 1 } else { 0 };
        let symbols: Vec<_> =
            (first_symbol..plain.len()).map(|at| reader.symbol(&plain, at, false)).collect::<Option<_>>()?;
        let ignores_assoc = release >= PLAIN_LEVEL_200 && entry == BINDING;
        let lean = if ignores_assoc { None } else { reader.lean(&plain) };
        let shape = RuleShape {
            entry,
            level,
            leans_left: lean == Some(Assoc::Left),
            has_left_operand,
            symbols: &symbols,
            has_right_operand,
        };
        let mut operator = operators::operator(&shape).with_fixity(fixity(written_level, modifiers), origin);
        if operator.words().next().is_none() {
            operator.role = Role::Syntax;
        }
        let operator = Arc::new(operator);
        let mut notation = Notation {
            key: pattern::key(modifiers.custom_entry, pieces),
            key_of_rules: pattern::key(modifiers.custom_entry, &plain),
            entry: reader.entry(TermEntry::OfNotation, false),
            level,
            lean,
            holes: (0..pieces.len())
                .filter(|&at| !pieces[at].is_word())
                .map(|at| reader.written_level(pieces, at))
                .collect(),
            hole_kinds: pieces.iter().filter_map(|piece| reader.kind(piece)).collect(),
            agreement: inherited
                .filter(|earlier| modifiers.level.is_none() || !earlier.holes.is_empty())
                .map_or(Agreement::Full, |earlier| earlier.agreement),
            starts: pattern::starts(modifiers.custom_entry, pieces),
            operator: operator.clone(),
            rules: Vec::new(),
            keywords: Vec::new(),
        };
        if !modifiers.is_only_printing {
            let builds = if matches!(plain[..], [PatternPart::Hole(_)]) {
                Builds::Form(COERCION)
            } else {
                Builds::Application(operator)
            };
            notation.keywords = reader.keywords(&plain);
            // In a pattern, `(a | b)` stays a choice.
            let hides_choice =
                matches!(pieces, [PatternPart::Word("("), PatternPart::Hole(_), PatternPart::Word("|"), ..]);
            for is_for_patterns in [false, true].into_iter().filter(|&it| !(it && hides_choice)) {
                let entry = reader.entry_of_rules(is_for_patterns);
                let result_level = operators::result_level(entry, level);
                let rule =
                    |symbols| Rule { entry, level, result_level, has_left_operand, symbols, builds: builds.clone() };
                notation
                    .rules
                    .extend(reader.rows(&plain, first_symbol, is_for_patterns)?.into_iter().map(rule).map(Arc::new));
            }
        }
        Some(notation)
    }

    /// Whether it would clash with the same notations as the other, and be parsed too, given that they have one key.
    pub fn is_declared_like(&self, other: &Notation) -> bool {
        self.level == other.level
            && self.holes == other.holes
            && self.hole_kinds == other.hole_kinds
            && self.agreement == other.agreement
            && self.is_exact() == other.is_exact()
            && self.is_parsed() == other.is_parsed()
    }

    /// Otherwise it is only for printing.
    pub fn is_parsed(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Whether its holes are known to be written just as the Rocq in use has them.
    fn is_exact(&self) -> bool {
        self.agreement == Agreement::Full && !matches!(self.operator.origin, Origin::BuiltIn(_))
    }

    /// Whether Rocq is sure to refuse the two together, given that they have one key.
    pub fn clashes_with(&self, other: &Notation) -> bool {
        let is_spelled_otherwise = self.holes != other.holes && self.level != LOOSEST;
        let differs_in_detail =
            is_spelled_otherwise || self.differs_in_inner_hole(other) || self.hole_kinds != other.hole_kinds;
        self.has_other_levels_than(other) || self.is_exact() && other.is_exact() && differs_in_detail
    }

    /// To Rocq, a hole with no level is not one `at level 200`, though both take the same terms.
    fn differs_in_inner_hole(&self, other: &Notation) -> bool {
        self.holes.iter().zip(&other.holes).any(|(own, other)| own.is_some() != other.is_some())
    }

    /// Whether a use of it may be read otherwise, given that the two have one key.
    pub fn has_other_levels_than(&self, other: &Notation) -> bool {
        let loosest = |hole: &Option<HoleLevel>| match *hole {
            Some(HoleLevel::At(level)) => level.min(LOOSEST),
            Some(HoleLevel::Next) => self.level.saturating_sub(1),
            Some(HoleLevel::Any) | None => LOOSEST,
        };
        self.level != other.level || !self.holes.iter().map(loosest).eq(other.holes.iter().map(loosest))
    }
}

fn default_level(pieces: &[PatternPart], modifiers: &Modifiers) -> Option<RuleLevel> {
    let is_small = |name| modifiers.holes.iter().any(|(each, sort)| *each == name && matches!(sort, Sort::Small(_)));
    match *pieces {
        [] | [PatternPart::Word(_)] | [PatternPart::Word(_), .., PatternPart::Word(_)] => Some(0),
        [PatternPart::Hole(name), ..] if is_small(name) => Some(0),
        [PatternPart::Hole(_), .., PatternPart::Word(_)] => Some(1),
        _ => None,
    }
}

/// Gives the levels by the names of the holes. A left operand inherits nothing, and nor does what follows a repeated hole.
fn inherited_holes<'p>(pieces: &[PatternPart<'p>], inherited: Option<Inherited>) -> Vec<(&'p str, HoleLevel)> {
    let names = pieces.iter().filter(|piece| !piece.is_word()).map_while(|piece| match *piece {
        PatternPart::Hole(name) => Some(name),
        _ => None,
    });
    let levels = inherited.into_iter().flat_map(|earlier| earlier.holes);
    names
        .zip(levels)
        .skip(usize::from(pieces.first().is_some_and(|first| !first.is_word())))
        .filter_map(|(name, level)| Some((name, (*level)?)))
        .collect()
}

fn fixity(level: RuleLevel, modifiers: &Modifiers) -> String {
    let entry = modifiers
        .custom_entry
        .and_then(|name| name.rsplit('.').next())
        .map(|name| format!(" of {name}"))
        .unwrap_or_default();
    let lean = match modifiers.assoc {
        Some(Assoc::Left) => ", left associativity",
        Some(Assoc::Right) => ", right associativity",
        _ => "",
    };
    format!("at level {level}{entry}{lean}")
}

struct HoleReader<'r> {
    modifiers: &'r Modifiers<'r>,
    level: RuleLevel,
    inherited: Vec<(&'r str, HoleLevel)>,
    /// At level 200, its rules join those of `fun` and `forall`.
    may_bind: bool,
}

/// Holes.
impl<'r> HoleReader<'r> {
    /// Since 9.3 an infix notation at level 200 is like any other, and a prefix one there may be
    /// written `at level 10, x at level 200`.
    fn follow_plain_level_200(&mut self, pieces: &[PatternPart]) {
        self.may_bind = !matches!(pieces, [PatternPart::Hole(name), ..] if self.takes_own_entry(name));
        let level_of = |piece| match self.sort(piece) {
            Some(Sort::Term { level, .. }) => level,
            _ => None,
        };
        let ends_loosely = pieces.last().and_then(level_of) == Some(HoleLevel::At(LOOSEST));
        let has_relative_hole = pieces.iter().any(|piece| level_of(piece) == Some(HoleLevel::Next));
        let is_prefix_term = self.may_bind && self.modifiers.custom_entry.is_none();
        if self.level == APPLICATION && is_prefix_term && ends_loosely && !has_relative_hole {
            self.level = LOOSEST;
        }
    }

    fn kind(&self, piece: &PatternPart) -> Option<HoleKind> {
        Some(match self.sort(piece)? {
            Sort::Term { entry, .. } => HoleKind::Term(self.entry(entry, false)),
            Sort::Pattern(_) => HoleKind::Pattern,
            Sort::Binder { is_closed } => HoleKind::Binder { is_closed },
            Sort::Small(name) => HoleKind::Small(name),
        })
    }

    fn sort(&self, piece: &PatternPart) -> Option<Sort<'r>> {
        let names = match *piece {
            PatternPart::Word(_) => return None,
            PatternPart::Hole(name) => [name, name],
            PatternPart::List { names, .. } => names,
        };
        let given = self.modifiers.holes.iter().find(|(name, _)| names.contains(name)).map(|(_, sort)| *sort);
        let inherited = self.inherited.iter().find(|(name, _)| names.contains(name)).map(|(_, level)| *level);
        Some(match given.unwrap_or(Sort::Term { entry: TermEntry::OfNotation, level: None }) {
            Sort::Term { entry, level } => Sort::Term { entry, level: level.or(inherited) },
            other => other,
        })
    }

    fn takes_terms(&self, piece: &PatternPart) -> bool {
        matches!(self.sort(piece), Some(Sort::Term { .. }))
    }

    fn takes_own_entry(&self, name: &str) -> bool {
        matches!(self.sort(&PatternPart::Hole(name)), Some(Sort::Term { entry, .. }) if self.is_own(entry))
    }

    fn is_own(&self, entry: TermEntry) -> bool {
        self.entry(entry, false) == self.entry(TermEntry::OfNotation, false)
    }

    fn entry(&self, entry: TermEntry, is_for_patterns: bool) -> GrammarEntry {
        match (entry, self.modifiers.custom_entry) {
            (TermEntry::Custom(name), _) | (TermEntry::OfNotation, Some(name)) => {
                GrammarEntry::named(&format!("custom {} {name}", if is_for_patterns { "pattern" } else { "term" }))
            }
            _ if is_for_patterns => PATTERN,
            _ => TERM,
        }
    }

    fn entry_of_rules(&self, is_for_patterns: bool) -> GrammarEntry {
        match self.entry(TermEntry::OfNotation, is_for_patterns) {
            TERM if self.level == LOOSEST && self.may_bind => BINDING,
            entry => entry,
        }
    }

    /// The level that the modifiers give a hole, or its place at an end. `None` if it takes all.
    fn written_level(&self, pieces: &[PatternPart], at: usize) -> Option<HoleLevel> {
        let own_if =
            |assoc| if self.modifiers.assoc == Some(assoc) { HoleLevel::At(self.level) } else { HoleLevel::Next };
        match (self.sort(&pieces[at])?, &pieces[at]) {
            (Sort::Term { level: Some(level), .. }, _) => Some(level),
            (Sort::Term { entry, .. }, PatternPart::Hole(_)) if self.is_own(entry) && at + 1 == pieces.len() => {
                Some(if self.entry_of_rules(false) == BINDING { HoleLevel::At(LOOSEST) } else { own_if(Assoc::Right) })
            }
            (Sort::Term { entry, .. }, PatternPart::Hole(_)) if self.is_own(entry) && at == 0 => {
                Some(own_if(Assoc::Left))
            }
            (Sort::Pattern(level), _) => Some(HoleLevel::At(level)),
            _ => None,
        }
    }

    /// The associativity counts only at an end whose hole has no level of its own.
    fn lean(&self, pieces: &[PatternPart]) -> Option<Assoc> {
        let is_free_end = |at: &usize| {
            let is_end = *at == 0 || at + 1 == pieces.len();
            is_end
                && matches!(
                    (self.sort(&pieces[*at]), &pieces[*at]),
                    (Some(Sort::Term { level: None, .. }), PatternPart::Hole(_))
                )
        };
        let mut holes = (0..pieces.len()).filter(|&at| !pieces[at].is_word());
        let deciding = if self.modifiers.assoc? == Assoc::Left { holes.next() } else { holes.next_back() };
        deciding.filter(is_free_end).and(self.modifiers.assoc).filter(|&assoc| assoc != Assoc::None)
    }
}

/// Rules.
impl HoleReader<'_> {
    /// `None` if a hole of that sort cannot be repeated.
    fn symbol(&self, pieces: &[PatternPart], at: usize, is_for_patterns: bool) -> Option<Symbol> {
        let of_entry = |name| Hole { entry: GrammarEntry::named(name), level: HoleLevel::Any };
        let repeat = |hole, separator: &[&str]| Symbol::Repeat {
            hole,
            separator: separator.iter().map(|&word| word.into()).collect(),
            may_be_empty: false,
        };
        Some(match (&pieces[at], self.sort(&pieces[at])) {
            (&PatternPart::Word(word), _) => Symbol::Word(word.into()),
            (PatternPart::Hole(_), Some(Sort::Term { entry, .. })) => {
                Symbol::Hole(self.term_hole(pieces, at, entry, is_for_patterns))
            }
            (PatternPart::Hole(_), Some(Sort::Pattern(level))) => {
                Symbol::Hole(Hole { entry: PATTERN, level: HoleLevel::At(level) })
            }
            (PatternPart::Hole(_), Some(Sort::Binder { is_closed: true })) => {
                Symbol::Hole(of_entry("one_closed_binder"))
            }
            (PatternPart::Hole(_), Some(Sort::Binder { is_closed: false })) => {
                Symbol::Hole(of_entry("one_open_binder"))
            }
            (PatternPart::Hole(_), Some(Sort::Small(name))) => Symbol::Hole(of_entry(name)),
            (PatternPart::List { separator, .. }, Some(Sort::Term { entry, .. })) => {
                repeat(self.term_hole(pieces, at, entry, is_for_patterns), separator)
            }
            (PatternPart::List { separator, .. }, Some(Sort::Binder { is_closed: true })) => {
                repeat(of_entry("binder"), separator)
            }
            (PatternPart::List { .. }, Some(Sort::Binder { is_closed: false })) => {
                Symbol::Hole(of_entry("open_binders"))
            }
            _ => return None,
        })
    }

    /// Two rules share a start only if their holes are equal, so each level is spelled as Rocq spells it.
    fn term_hole(&self, pieces: &[PatternPart], at: usize, sort: TermEntry, is_for_patterns: bool) -> Hole {
        let entry = self.entry(sort, is_for_patterns);
        let is_inner = at + 1 < pieces.len() || matches!(pieces[at], PatternPart::List { .. });
        let level = match self.written_level(pieces, at) {
            Some(HoleLevel::At(level)) if is_inner && self.is_own(sort) && level.checked_add(1) == Some(self.level) => {
                HoleLevel::Next
            }
            Some(level) => level,
            None if entry == TERM || entry == PATTERN => HoleLevel::At(LOOSEST),
            None => HoleLevel::Any,
        };
        Hole { entry, level }
    }

    /// A list is one rule for its first item and one for more, so that `[ x ]` shares their start.
    fn rows(&self, pieces: &[PatternPart], mut at: usize, is_for_patterns: bool) -> Option<Vec<Vec<Symbol>>> {
        let mut rows = vec![Vec::new()];
        while at < pieces.len() {
            let symbol = self.symbol(pieces, at, is_for_patterns)?;
            let is_list_of_terms = self.takes_terms(&pieces[at]);
            at += 1;
            let (Symbol::Repeat { hole, separator, .. }, true) = (&symbol, is_list_of_terms) else {
                rows.iter_mut().for_each(|row| row.push(symbol.clone()));
                continue;
            };
            let link: Vec<_> = separator.iter().cloned().map(Symbol::Word).chain([Symbol::Hole(*hole)]).collect();
            rows.iter_mut().for_each(|row| row.push(Symbol::Hole(*hole)));
            // In `x ; .. ; y ; z` the list would take the last item too, so that one is read first.
            let links_at = |at: usize| {
                at + link.len() <= pieces.len()
                    && link
                        .iter()
                        .zip(at..)
                        .all(|(own, at)| self.symbol(pieces, at, is_for_patterns).as_ref() == Some(own))
            };
            while links_at(at) {
                rows.iter_mut().for_each(|row| row.extend_from_slice(&link));
                at += link.len();
            }
            let longer: Vec<_> = rows
                .iter()
                .map(|row| [row, &link[..separator.len()], std::slice::from_ref(&symbol)].concat())
                .collect();
            rows.extend(longer);
        }
        Some(rows)
    }

    /// A word that is a name becomes a keyword only where a term could take it for an argument.
    fn keywords(&self, pieces: &[PatternPart]) -> Vec<Arc<str>> {
        let mut keywords = Vec::new();
        let mut add = |word: &str, follows_term| {
            if !is_number(word) && (follows_term || !is_name(word)) {
                keywords.push(word.into());
            }
        };
        let mut follows_term = self.level != 0;
        for piece in pieces {
            match piece {
                PatternPart::Word(word) => add(word, follows_term),
                PatternPart::List { separator, .. } => {
                    separator.iter().enumerate().for_each(|(at, word)| add(word, at == 0))
                }
                PatternPart::Hole(_) => {}
            }
            follows_term = self.takes_terms(piece);
        }
        keywords
    }
}

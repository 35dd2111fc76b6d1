//! A declared name, and the operator that it stands for.

use std::sync::Arc;

use crate::engine::{Assoc, Edge, Operator, Origin, Part, Strength};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A pattern synonym counts as one too.
    Constructor,
    Field,
    /// `Set` and its like, which also have names with a number after them.
    Universe,
    /// Anything else that can be named in an expression.
    Value,
    /// A pattern binds it, in which it may instead have been a word of an unknown operator.
    Doubtful,
}

impl Sort {
    /// Whether several of one name can be in use at once.
    pub fn overloads(self) -> bool {
        matches!(self, Sort::Constructor | Sort::Field)
    }
}

#[derive(Clone, Debug)]
pub struct Fixity {
    pub level: f64,
    pub assoc: Assoc,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    Word(Arc<str>),
    Hole,
    /// A place in a `syntax` declaration that takes a variable to bind.
    Binder {
        /// The place of the hole that sees the variable.
        body: usize,
        /// Its spelling, unless it stands between two words. The engine then takes it for a word.
        loose: Option<Arc<str>>,
    },
}

impl Symbol {
    pub fn word(&self) -> Option<&Arc<str>> {
        match self {
            Symbol::Word(word) => Some(word),
            Symbol::Hole | Symbol::Binder { .. } => None,
        }
    }

    /// Its text, if the engine takes it for a word.
    pub fn spelling(&self) -> Option<&Arc<str>> {
        match self {
            Symbol::Binder { loose, .. } => loose.as_ref(),
            _ => self.word(),
        }
    }

    pub fn is_binder(&self) -> bool {
        matches!(self, Symbol::Binder { .. })
    }
}

#[derive(Clone, Debug)]
pub struct Entity {
    pub name: Arc<str>,
    pub sort: Sort,
    pub fixity: Option<Fixity>,
    /// How it is written as an operator: its notation, or else the words and holes of its name.
    pub pattern: Option<Arc<[Symbol]>>,
    /// Whether `pattern` is from a `syntax` declaration, and so stays when the name is renamed.
    has_notation: bool,
    pub uncertainty: Option<Uncertainty>,
}

/// Why the fixity or the notation of a name is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uncertainty {
    /// Another version of its module, which Agda may read instead, declares it differently.
    VersionsDiffer,
    MalformedDeclaration,
}

impl Entity {
    pub fn new(name: &str, sort: Sort, fixity: Option<Fixity>, notation: Option<Arc<[Symbol]>>) -> Arc<Entity> {
        let has_notation = notation.is_some();
        let pattern = notation.or_else(|| is_operator_name(name).then(|| pattern_of(name)));
        Arc::new(Entity { name: name.into(), sort, fixity, pattern, has_notation, uncertainty: None })
    }

    pub fn renamed(&self, name: &str, fixity: Option<Fixity>) -> Arc<Entity> {
        let notation = if self.has_notation { self.pattern.clone() } else { None };
        let renamed = Entity::new(name, self.sort, fixity.or_else(|| self.fixity.clone()), notation);
        match self.uncertainty {
            Some(uncertainty) => renamed.uncertain(uncertainty),
            None => renamed,
        }
    }

    pub fn uncertain(&self, uncertainty: Uncertainty) -> Arc<Entity> {
        Arc::new(Entity { uncertainty: Some(uncertainty), ..self.clone() })
    }

    /// Whether it plays the same part as the other in every run.
    pub fn reads_like(&self, other: &Entity) -> bool {
        let fixity = |entity: &Entity| entity.fixity.as_ref().map(|fixity| (fixity.level, fixity.assoc));
        fixity(self) == fixity(other)
            && self.pattern == other.pattern
            && self.uncertainty == other.uncertainty
            && (self.sort == Sort::Constructor) == (other.sort == Sort::Constructor)
    }

    /// Whether `a _+ b` and the like can be written. A notation has no sections.
    pub fn has_sections(&self) -> bool {
        !self.has_notation
    }

    pub fn words(&self) -> impl Iterator<Item = &Arc<str>> {
        words(self.pattern.as_deref().unwrap_or_default())
    }

    pub fn is_written_as(&self, operator: &Operator) -> bool {
        self.pattern.as_deref().is_some_and(|pattern| *name_of(pattern) == *operator.name)
    }
}

/// The words and holes of a name such as `if_then_else_`.
fn pattern_of(name: &str) -> Arc<[Symbol]> {
    let mut symbols = Vec::new();
    for (index, word) in name.split('_').enumerate() {
        if index > 0 {
            symbols.push(Symbol::Hole);
        }
        if !word.is_empty() {
            symbols.push(Symbol::Word(word.into()));
        }
    }
    symbols.into()
}

pub fn is_operator_name(name: &str) -> bool {
    name.bytes().any(|byte| byte == b'_') && !name.contains("__") && name != "_"
}

pub fn words(pattern: &[Symbol]) -> impl Iterator<Item = &Arc<str>> {
    pattern.iter().filter_map(Symbol::word)
}

/// Whether it has no outer hole, so that its fixity has no effect.
pub fn is_closed(pattern: &[Symbol]) -> bool {
    pattern.first() != Some(&Symbol::Hole) && pattern.last() != Some(&Symbol::Hole)
}

/// The name has `_` for each hole and binder.
fn name_of(pattern: &[Symbol]) -> String {
    let mut name = String::new();
    for (at, symbol) in pattern.iter().enumerate() {
        if at > 0 && pattern[at - 1].word().is_some() == symbol.word().is_some() {
            name.push(' ');
        }
        name.push_str(symbol.word().map_or("_", |word| word));
    }
    name
}

/// The operator for a pattern. `None` if that has no word.
pub fn operator(pattern: &[Symbol], fixity: Option<&Fixity>) -> Option<Operator> {
    let holes = [pattern.first()?, pattern.last()?].map(|symbol| *symbol == Symbol::Hole);
    let (level, assoc) = fixity.map_or((20.0, Assoc::None), |fixity| (fixity.level, fixity.assoc));
    // Whatever is declared, a prefix operator goes with `infixr` and a postfix one with `infixl`.
    let (strength, right, left) = [assoc, Assoc::Right, Assoc::Left].map(|assoc| Strength::new(level, assoc)).into();
    let (left, right) = match holes {
        [true, true] => (Edge::Open(strength), Edge::Open(strength)),
        [false, true] => (Edge::Guarded(right), Edge::Open(right)),
        [true, false] => (Edge::Open(left), Edge::Guarded(left)),
        [false, false] => (Edge::Closed, Edge::Closed),
    };
    let inner = pattern.strip_prefix(&[Symbol::Hole]).unwrap_or(pattern);
    let inner = inner.strip_suffix(&[Symbol::Hole]).unwrap_or(inner);
    if inner.is_empty() {
        return None;
    }
    let parts: Vec<_> =
        inner.iter().map(|symbol| symbol.spelling().map_or(Part::Hole, |word| Part::Word((**word).into()))).collect();
    let written =
        if holes == [false, false] { "closed".to_owned() } else { format!("{} {level}", assoc.infix_keyword()) };
    let origin = fixity.map_or_else(|| Origin::BuiltIn("by default".into()), |fixity| fixity.origin.clone());
    let narrow_holes = (0..inner.len()).filter(|&at| inner[at].is_binder() && parts[at] == Part::Hole).collect();
    let mut operator = Operator { narrow_holes, ..Operator::new(left, parts, right).with_fixity(written, origin) };
    operator.has_default_level = fixity.is_none();
    if pattern.iter().any(Symbol::is_binder) {
        operator.name = name_of(pattern).into();
    }
    Some(operator)
}

/// Each way to write some holes of a pattern as `_`, joined to the words beside them.
pub fn sections(pattern: &[Symbol]) -> Vec<Vec<Symbol>> {
    let holes = pattern.iter().filter(|symbol| **symbol == Symbol::Hole).count().min(8);
    let section = |chosen: u32| {
        let mut symbols = Vec::new();
        let mut hole = 0;
        let mut is_joining = false;
        for symbol in pattern {
            let is_chosen = *symbol == Symbol::Hole && hole < holes && chosen >> hole & 1 == 1;
            if *symbol == Symbol::Hole {
                hole += 1;
            }
            let text = match symbol {
                Symbol::Word(word) => Some(&**word),
                _ if is_chosen => Some("_"),
                _ => None,
            };
            match (text, symbols.last_mut()) {
                (Some(text), Some(Symbol::Word(last))) if is_chosen || is_joining => {
                    *last = format!("{last}{text}").into()
                }
                (Some(text), _) => symbols.push(Symbol::Word(text.into())),
                (None, _) => symbols.push(symbol.clone()),
            }
            is_joining = is_chosen;
        }
        symbols
    };
    (1..(1 << holes) - 1).map(section).collect()
}

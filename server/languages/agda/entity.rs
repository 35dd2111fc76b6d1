//! A declared name, and the operator that it stands for.

use std::sync::Arc;

use crate::engine::{Assoc, Edge, Operator, Origin, Part, Strength};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Also a pattern synonym.
    Constructor,
    Field,
    /// Anything else that can be named in an expression.
    Value,
    /// Bound by a pattern in which it may instead have been a word of an unknown operator.
    Doubtful,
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
    /// A hole of a `syntax` declaration that takes a variable to bind.
    Binder,
}

#[derive(Clone, Debug)]
pub struct Entity {
    pub name: Arc<str>,
    pub sort: Sort,
    pub fixity: Option<Fixity>,
    /// From a `syntax` declaration. It stays when the name is renamed.
    pub notation: Option<Arc<[Symbol]>>,
    /// From the underscores of the name.
    spelling: Option<Arc<[Symbol]>>,
}

impl Entity {
    pub fn new(name: &str, sort: Sort, fixity: Option<Fixity>, notation: Option<Arc<[Symbol]>>) -> Arc<Entity> {
        let spell = || {
            let pieces = name.split('_').map(|word| (!word.is_empty()).then(|| Symbol::Word(word.into())));
            pieces.flat_map(|word| [Some(Symbol::Hole), word]).skip(1).flatten().collect()
        };
        let spelling = (name.contains('_') && !name.contains("__") && name != "_").then(spell);
        Arc::new(Entity { name: name.into(), sort, fixity, notation, spelling })
    }

    pub fn renamed(&self, name: &str, fixity: Option<Fixity>) -> Arc<Entity> {
        Entity::new(name, self.sort, fixity.or_else(|| self.fixity.clone()), self.notation.clone())
    }

    /// The ways to write it as an operator.
    pub fn patterns(&self) -> impl Iterator<Item = &Arc<[Symbol]>> {
        self.spelling.iter().chain(&self.notation)
    }
}

pub fn words(pattern: &[Symbol]) -> impl Iterator<Item = &Arc<str>> {
    pattern.iter().filter_map(|symbol| match symbol {
        Symbol::Word(word) => Some(word),
        Symbol::Hole | Symbol::Binder => None,
    })
}

/// `None` if two holes stand side by side, which the engine cannot tell apart.
pub fn operator(pattern: &[Symbol], fixity: Option<&Fixity>) -> Option<Operator> {
    let is_hole = |symbol: &Symbol| !matches!(symbol, Symbol::Word(_));
    if pattern.windows(2).any(|pair| pair.iter().all(is_hole)) {
        return None;
    }
    let holes = [pattern.first()?, pattern.last()?].map(is_hole);
    let (level, assoc) = fixity.map_or((20.0, Assoc::None), |fixity| (fixity.level, fixity.assoc));
    // Whatever is declared, a prefix operator goes with `infixr` and a postfix one with `infixl`.
    let (strength, right, left) = [assoc, Assoc::Right, Assoc::Left].map(|assoc| Strength::new(level, assoc)).into();
    let (left, right) = match holes {
        [true, true] => (Edge::Open(strength), Edge::Open(strength)),
        [false, true] => (Edge::Guarded(right), Edge::Open(right)),
        [true, false] => (Edge::Open(left), Edge::Guarded(left)),
        [false, false] => (Edge::Closed, Edge::Closed),
    };
    let inner =
        pattern.get(usize::from(holes[0])..pattern.len() - usize::from(holes[1])).filter(|inner| !inner.is_empty())?;
    let parts = inner.iter().map(|symbol| match symbol {
        Symbol::Word(word) => Part::Word((**word).into()),
        Symbol::Hole | Symbol::Binder => Part::Hole,
    });
    let written =
        if holes == [false, false] { "closed".to_owned() } else { format!("{} {level}", assoc.infix_keyword()) };
    let origin = fixity.map_or_else(|| Origin::BuiltIn("by default".into()), |fixity| fixity.origin.clone());
    let narrow_holes = (0..inner.len()).filter(|&at| inner[at] == Symbol::Binder).collect();
    Some(Operator {
        narrow_holes,
        ..Operator::new(left, parts.collect::<Vec<_>>(), right).with_fixity(written, origin)
    })
}

/// Each way to write some holes of a pattern as `_`, joined to the words beside them.
pub fn sections(pattern: &[Symbol]) -> Vec<Vec<Symbol>> {
    let holes = pattern.iter().filter(|symbol| **symbol == Symbol::Hole).count().min(8);
    let section = |chosen: u32| {
        let (mut symbols, mut hole, mut is_joining) = (Vec::new(), 0, false);
        for symbol in pattern {
            let is_chosen = *symbol == Symbol::Hole && hole < holes && chosen >> hole & 1 == 1;
            hole += usize::from(*symbol == Symbol::Hole);
            let text = match symbol {
                Symbol::Word(word) => Some(&**word),
                _ => is_chosen.then_some("_"),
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

//! What stands in the last pair of a `Notation`, such as `(at level 50, left associativity)`.

use super::words::Tokens;
use crate::engine::Assoc;
use crate::engine::descent::{Class, HoleLevel, Lexeme, RuleLevel};

#[derive(Clone, Default)]
pub struct Modifiers<'t> {
    pub custom_entry: Option<&'t str>,
    pub level: Option<RuleLevel>,
    pub assoc: Option<Assoc>,
    pub holes: Vec<(&'t str, Sort<'t>)>,
    pub is_only_printing: bool,
}

/// What a hole takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort<'t> {
    /// With no level, its place in the notation decides.
    Term {
        entry: TermEntry<'t>,
        level: Option<HoleLevel>,
    },
    Pattern(RuleLevel),
    Binder {
        is_closed: bool,
    },
    /// One of these entries of the grammar.
    Small(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TermEntry<'t> {
    OfNotation,
    Constr,
    Custom(&'t str),
}

impl<'t> Modifiers<'t> {
    /// `None` unless all of it is understood.
    pub fn read(inside: &'t [Lexeme<'t>]) -> Option<Modifiers<'t>> {
        let mut modifiers = Modifiers::default();
        let mut tokens = Tokens(inside);
        loop {
            modifiers.read_one(&mut tokens)?;
            if !tokens.eat(",") {
                return tokens.0.is_empty().then_some(modifiers);
            }
        }
    }

    /// Otherwise the notation is read as it was declared before.
    pub fn bear_on_syntax(&self) -> bool {
        self.level.is_some() || self.assoc.is_some() || !self.holes.is_empty()
    }

    /// Every name of a custom entry in it.
    pub fn entry_names(&mut self) -> impl Iterator<Item = &mut &'t str> {
        let of_holes = self.holes.iter_mut().filter_map(|(_, sort)| match sort {
            Sort::Term { entry: TermEntry::Custom(name), .. } => Some(name),
            _ => None,
        });
        self.custom_entry.iter_mut().chain(of_holes)
    }

    fn read_one(&mut self, tokens: &mut Tokens<'t>) -> Option<()> {
        let associativities = [
            ("left associativity", Assoc::Left),
            ("right associativity", Assoc::Right),
            ("no associativity", Assoc::None),
        ];
        if let Some((_, assoc)) = associativities.into_iter().find(|(words, _)| tokens.eat(words)) {
            set_once(&mut self.assoc, assoc)?;
        } else if tokens.eat("at level") {
            set_once(&mut self.level, tokens.level()?)?;
        } else if tokens.eat("in custom") {
            set_once(&mut self.custom_entry, entry_name(tokens)?)?;
            if tokens.eat("at level") {
                set_once(&mut self.level, tokens.level()?)?;
            }
        } else if tokens.eat("only printing") {
            self.is_only_printing = true;
        } else if tokens.eat("format") || tokens.eat("compat") {
            tokens.take(Class::Text)?;
            tokens.take(Class::Text);
        } else if !tokens.eat("only parsing") {
            let mut names = vec![tokens.take(Class::Name)?.text];
            while tokens.eat(",") {
                names.push(tokens.take(Class::Name)?.text);
            }
            if tokens.eat("in scope") {
                return tokens.name().map(drop);
            }
            let sort = sort(tokens)?;
            for name in names {
                if self.holes.iter().any(|&(earlier, other)| earlier == name && other != sort) {
                    return None;
                }
                self.holes.push((name, sort));
            }
        }
        Some(())
    }
}

/// Since 9.2 it may have a qualifier.
fn entry_name<'t>(tokens: &mut Tokens<'t>) -> Option<&'t str> {
    Some(tokens.name()?.text)
}

/// `None` if it was set before, which Rocq refuses.
fn set_once<T>(modifier: &mut Option<T>, value: T) -> Option<()> {
    modifier.replace(value).is_none().then_some(())
}

fn sort<'t>(tokens: &mut Tokens<'t>) -> Option<Sort<'t>> {
    if let Some(entry) = ["ident", "name", "global", "bigint"].into_iter().find(|entry| tokens.eat(entry)) {
        return Some(Sort::Small(entry));
    } else if tokens.eat("binder") {
        return Some(Sort::Binder { is_closed: false });
    } else if tokens.eat("closed binder") {
        return Some(Sort::Binder { is_closed: true });
    } else if tokens.eat("pattern") || tokens.eat("strict pattern") {
        return Some(Sort::Pattern(if tokens.eat("at level") { tokens.level()? } else { 0 }));
    }
    let entry = match tokens.peek() {
        "at" | "as" => TermEntry::OfNotation,
        _ if tokens.eat("constr") => TermEntry::Constr,
        _ => tokens.expect("custom").and_then(|()| entry_name(tokens)).map(TermEntry::Custom)?,
    };
    let level = if tokens.eat("at level") {
        Some(HoleLevel::At(tokens.level()?))
    } else {
        tokens.eat("at next level").then_some(HoleLevel::Next)
    };
    // It is read as a term all the same.
    if tokens.eat("as") {
        ["ident", "name", "pattern", "strict pattern"].into_iter().find(|kind| tokens.eat(kind))?;
    }
    Some(Sort::Term { entry, level })
}

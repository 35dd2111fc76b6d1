//! Decides whether the grouping of a run rests on something that is not known.

use std::sync::Arc;

use super::Walker;
use super::operators::{Candidate, DEFAULT_SORTS, Meaning, Resolver};
use crate::doubt::Doubt;
use crate::engine::{Atom, Operator, Token};
use crate::languages::agda::names::entity::{Sort, Uncertainty, is_closed};
use crate::languages::agda::names::unread::{UnreadModule, doubt_about};

impl Resolver<'_> {
    /// `is_bound` tells the variables of the run's own notations.
    pub fn doubt(&self, meanings: &[Meaning], is_bound: impl Fn(&str) -> bool) -> Option<Doubt> {
        let named = || self.names.iter().copied().zip(meanings);
        let unknown = named().filter(|(name, meaning)| !meaning.is_used() && self.is_unknown(name, meaning));
        self.doubt_among(unknown.map(|(name, _)| name).filter(|name| !is_bound(name))).or_else(|| {
            named().find_map(|(name, meaning)| {
                meaning.starts.iter().find_map(|candidate| self.doubt_about_fixity(name, candidate, meaning))
            })
        })
    }

    /// The doubt about the one of some unknown names that looks most like the word of an operator.
    pub fn doubt_among<'n>(&self, names: impl Iterator<Item = &'n str>) -> Option<Doubt> {
        let looks_plain = |name: &&str| {
            let own = name.rsplit('.').next().unwrap_or(name);
            (own.starts_with(char::is_alphanumeric), self.resolves(name), self.names.first() == Some(name))
        };
        let name = names.min_by_key(looks_plain)?;
        let may_bring = |unread: &UnreadModule, own: &str| unread.may_define(own) || unread.may_spell(own);
        Some(self.unread_doubt(name, may_bring).unwrap_or_else(|| Doubt::Unresolved { word: name.into() }))
    }

    /// Why a run that we cannot group may be right: an operator that was not read may share its words.
    pub fn excuse(&self, meanings: &[Meaning]) -> Option<Doubt> {
        let words = self.names.iter().zip(meanings).filter(|(_, meaning)| meaning.is_part || meaning.is_used());
        let mut starters_last: Vec<_> = words.collect();
        // An option that we may not see takes these names away.
        if starters_last.iter().any(|(name, _)| DEFAULT_SORTS.contains(name) && !self.resolves(name)) {
            return Some(Doubt::not_understood("an operator that has Set or Prop among its words"));
        }
        starters_last.sort_by_key(|(_, meaning)| !meaning.starts.is_empty());
        starters_last.into_iter().find_map(|(name, _)| self.unread_doubt(name, UnreadModule::may_spell))
    }

    /// Whether a name that is no word of a known operator may be the word of another.
    fn is_unknown(&self, name: &str, meaning: &Meaning) -> bool {
        let is_variable = self.place.is_pattern() && !name.contains('.');
        if is_variable && !self.env.unread().any(|unread| unread.may_spell(name)) {
            return false;
        }
        match self.env.sort_of(name) {
            Some(sort) => sort == Sort::Doubtful,
            // The word of an operator that lacks its other words is an error, and no riddle.
            None => is_variable || !meaning.is_part && !self.is_implied(name),
        }
    }

    /// The names that need no declaration: `Set`, `Set₁` and the like, and `R.constructor`.
    fn is_implied(&self, name: &str) -> bool {
        let stem = name.trim_end_matches(char::is_numeric);
        DEFAULT_SORTS.contains(&stem)
            || self.env.sort_of(stem) == Some(Sort::Universe)
            || name.strip_suffix(".constructor").is_some_and(|record| self.resolves(record))
    }

    fn doubt_about_fixity(&self, name: &str, candidate: &Candidate, meaning: &Meaning) -> Option<Doubt> {
        let entity = &candidate.entity;
        match entity.uncertainty {
            Some(Uncertainty::VersionsDiffer) => {
                let sources = "the versions of its library that may be meant".into();
                return Some(Doubt::Disputed { word: name.into(), sources });
            }
            Some(Uncertainty::MalformedDeclaration) => {
                return Some(Doubt::NotUnderstood(format!("how the fixity of {} is declared", entity.name).into()));
            }
            None => {}
        }
        if entity.sort == Sort::Doubtful {
            return self.doubt_among([name].into_iter());
        }
        // With no fixity of its own, it borrows that of any other constructor or field of its name.
        let lends = |other: &Candidate| other.entity.name == entity.name && other.entity.fixity.is_some();
        let may_borrow = entity.sort.overloads() && !is_closed(&candidate.pattern) && !meaning.starts.iter().any(lends);
        if may_borrow { self.unread_doubt(name, |unread, _| unread.may_define(&entity.name)) } else { None }
    }

    /// `None` unless a module that was not read passes the test, which gets the name without its qualifier.
    fn unread_doubt(&self, name: &str, test: impl Fn(&UnreadModule, &str) -> bool) -> Option<Doubt> {
        let modules;
        let sources: Vec<_> = match name.rsplit_once('.') {
            Some((qualifier, own)) => {
                modules = self.env.modules_or_unread(qualifier);
                modules.iter().flat_map(|module| &module.unread).filter(|unread| test(unread, own)).collect()
            }
            None => self.env.unread().filter(|unread| test(unread, name)).collect(),
        };
        (!sources.is_empty()).then(|| doubt_about(name, sources.into_iter()))
    }
}

impl Walker<'_, '_> {
    /// Keeps the pairs of a grouped run that may be there for the sake of an operator that was not read.
    pub fn doubt_pairs(&mut self, tokens: &[Token]) {
        if self.env.unread().next().is_none() {
            return;
        }
        for token in tokens {
            let Atom::Node(pair) = token.atom else { continue };
            let tree = &self.tree;
            let core = self.tree.core(pair);
            if !tree.is_pair(pair) {
                continue;
            }
            let Some(inner) = tree.operator(core).filter(|inner| inner.is_declared()) else { continue };
            let Some(outer) = tree.holder(pair).and_then(|holder| tree.operator(holder)) else { continue };
            // `f ([ a ])` and `[ (a , b) ]` would also be read with `_[_]` and `[_,_]`.
            let may_recombine = [inner, outer].iter().any(|operator| operator.words().nth(1).is_some());
            // `a ∷ (b ∷ c)` needs its pair if another `_∷_` leans to the left.
            let is_overloaded = |unread: &UnreadModule, operator: &Operator| {
                unread.may_define(&operator.name)
                    && self.env.named(&operator.name).map(Arc::as_ref).any(|entity| entity.sort.overloads())
            };
            let is_chain = inner.left.strength().is_some() && inner.left.strength() == outer.left.strength();
            let word = inner.words().next().unwrap_or_default();
            let is_source = |unread: &&UnreadModule| {
                may_recombine && unread.may_spell(word)
                    || is_chain && (is_overloaded(unread, inner) || is_overloaded(unread, outer))
            };
            if let Some(innermost) = tree.pairs_round(core).next()
                && self.env.unread().any(|unread| is_source(&unread))
            {
                self.tree.doubt(innermost, doubt_about(word, self.env.unread().filter(is_source)));
            }
        }
    }
}

//! Notations that bind variables, such as `Σ[ x ∈ A ] B`.
//!
//! As in Agda, a run is grouped before its variables are in scope. Only then is it known which
//! notations it uses, and so which atoms are binders and which atoms see them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Walker;
use super::operators::{Candidate, Meaning};
use super::patterns::PATTERN;
use crate::doubt::{Doubt, Known};
use crate::engine::{Atom, NodeId, Operator, Token};
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::{Entity, Sort, Symbol};
use crate::syntax::pieces::Pieces;
use crate::text::Span;

/// The most ways to choose the loose binders of one use of a notation.
const SPELLINGS: usize = 32;

/// The operators that stand for notations in one run, each with its symbols.
pub type Offered<'a> = Vec<(&'a Operator, Arc<[Symbol]>)>;

pub struct Binding {
    /// The place of the binder among the atoms of the run.
    pub atom: usize,
    /// The operand that sees the variables.
    pub body: Span,
    pub variables: Vec<Arc<Entity>>,
}

impl<'w, 'a> Walker<'w, 'a> {
    /// Lets the tokens, one for each atom, start the notations among their meanings.
    pub fn offer_notations(
        &mut self,
        atoms: &[&Tokens],
        meanings: &[Option<&Meaning>],
        tokens: &mut [Token<'a>],
    ) -> Known<Offered<'a>> {
        let mut offered = Offered::new();
        let mut seen = Vec::new();
        for (index, meaning) in meanings.iter().enumerate() {
            let candidates = meaning.map_or(&[][..], |meaning| &meaning.starts);
            for (at, Candidate { pattern, .. }) in candidates.iter().enumerate().filter(|(_, each)| each.binds()) {
                if candidates[..at].iter().any(|earlier| earlier.pattern == *pattern) {
                    continue;
                }
                if !seen.contains(&pattern) {
                    seen.push(pattern);
                    self.admit_binders(pattern, atoms, tokens);
                }
                let leading = pattern.iter().take_while(|symbol| symbol.word().is_none());
                let Some(start) = index.checked_sub(leading.filter(|symbol| symbol.is_binder()).count()) else {
                    continue;
                };
                for spelled in self.spellings(pattern, atoms, index)? {
                    let spelled_alike = candidates.iter().filter(|each| each.pattern == *pattern);
                    let spelled_alike: Vec<_> =
                        spelled_alike.map(|each| Candidate { pattern: spelled.clone(), ..each.clone() }).collect();
                    let operators = self.operators.get(&spelled_alike, self.arena)?;
                    tokens[start].starts = tokens[start].starts.iter().chain(&operators).copied().collect();
                    for operator in operators {
                        if !offered.iter().any(|(known, _)| std::ptr::eq(*known, operator)) {
                            offered.push((operator, spelled.clone()));
                        }
                    }
                }
            }
        }
        Ok(offered)
    }

    /// Any name can be bound, even a word of an operator.
    fn admit_binders(&self, pattern: &[Symbol], atoms: &[&Tokens], tokens: &mut [Token]) {
        for symbols in pattern.windows(3) {
            let [Symbol::Word(before), Symbol::Binder { .. }, Symbol::Word(after)] = symbols else { continue };
            for (index, three) in atoms.windows(3).enumerate() {
                if self.word(three[0]).rsplit('.').next() == Some(before) && self.word(three[2]) == &**after {
                    tokens[index + 1].atom = Atom::Leaf;
                }
            }
        }
    }

    /// The notation with each loose binder spelled like an atom that can be it, if its first word is at `first`.
    fn spellings(&self, pattern: &Arc<[Symbol]>, atoms: &[&Tokens], first: usize) -> Known<Vec<Arc<[Symbol]>>> {
        let mut spellings = vec![pattern.clone()];
        let first_word = pattern.iter().position(|symbol| symbol.word().is_some());
        for (place, symbol) in pattern.iter().enumerate() {
            let &Symbol::Binder { body, loose: Some(_) } = symbol else { continue };
            // A binder is a fixed number of atoms away from the word on one side of it.
            let sides = [
                (0..place).rfind(|&at| !pattern[at].is_binder()),
                (place..pattern.len()).find(|&at| !pattern[at].is_binder()),
            ];
            let Some((landmark, word)) = sides.into_iter().flatten().find_map(|at| Some((at, pattern[at].word()?)))
            else {
                return Err(Doubt::not_understood("a notation with no word"));
            };
            let uses = if Some(landmark) == first_word { first..first + 1 } else { first + 1..atoms.len() };
            let uses = uses.filter(|&at| at == first || self.word(atoms[at]) == &**word);
            let binders = uses.filter_map(|at| atoms.get((at + place).checked_sub(landmark)?));
            let mut texts = FxHashSet::default();
            let texts: Vec<_> = binders
                .filter(|atom| matches!(atom[0].kind, AgdaKind::Name | AgdaKind::Paren) || self.word(atom) == "_")
                .map(|atom| &self.text[atom.extent()])
                .filter(|&text| texts.insert(text))
                .take(SPELLINGS + 1)
                .collect();
            if spellings.len() * texts.len() > SPELLINGS {
                return Err(Doubt::not_understood("so many uses of one notation in a row"));
            }
            let respell = |spelling: &Arc<[Symbol]>, text: &str| {
                let mut symbols = spelling.to_vec();
                symbols[place] = Symbol::Binder { body, loose: Some(text.into()) };
                Arc::from(symbols)
            };
            spellings = spellings.iter().flat_map(|each| texts.iter().map(|text| respell(each, text))).collect();
        }
        Ok(spellings)
    }

    /// The bindings of a run, outer ones first. The token of a binder that is a pattern gets its node.
    pub fn bindings(&mut self, offered: &Offered<'a>, atoms: &[&Tokens], tokens: &mut [Token<'a>]) -> Vec<Binding> {
        let mark = self.tree.mark();
        self.group_tokens(tokens);
        let binders: Vec<_> =
            self.tree.built_since(mark).filter_map(|id| self.binders_of(id, offered)).flatten().collect();
        self.tree.rewind(mark);

        let skipped = tokens.len() - atoms.len();
        let mut bindings = Vec::new();
        for Binder { span, body, is_loose } in binders {
            let Ok(index) = atoms.binary_search_by_key(&span, |atom| atom.extent()) else { continue };
            let atom = atoms[index];
            let scope = self.env.mark();
            let mark = self.tree.mark();
            if atom.len() == 1 {
                self.bind(self.word(atom), Sort::Value);
            } else {
                let node = self.atom(atom, PATTERN);
                self.keep_around_binder(node);
                match is_loose {
                    true => self.tree.rewind(mark),
                    false => tokens[skipped + index] = Token::node(&self.tree, node),
                }
            }
            bindings.push(Binding { atom: index, body, variables: self.env.declared_since(scope) });
            self.env.unwind(scope);
        }
        bindings.sort_by_key(|binding| (binding.body.start, std::cmp::Reverse(binding.body.end)));
        bindings
    }

    /// `None` unless the node is a use of a notation, with all of its words.
    fn binders_of(&self, id: NodeId, offered: &Offered) -> Option<Vec<Binder>> {
        let operator = self.tree.operator(id)?;
        let (_, pattern) = offered.iter().find(|(own, _)| std::ptr::eq(*own, operator))?;
        let mut words = self.tree.words(id).iter();
        let mut operands = self.tree.children(id).iter();
        let span_of = |symbol: &Symbol| match symbol.spelling() {
            Some(_) => words.next().copied(),
            None => operands.next().map(|&operand| self.tree.span(operand)),
        };
        let spans: Vec<_> = pattern.iter().map(span_of).collect::<Option<_>>()?;
        let binder = |(symbol, &span): (&Symbol, &Span)| match symbol {
            Symbol::Binder { body, loose } => {
                Some(Binder { span, body: *spans.get(*body)?, is_loose: loose.is_some() })
            }
            _ => None,
        };
        Some(pattern.iter().zip(&spans).filter_map(binder).collect())
    }

    /// The names that the bindings account for in their own run.
    ///
    /// Agda reads a name with `_` only if it is in scope, so `Σ _·_ ꞉ T , (P _·_)` needs its pair.
    pub fn bound_names<'b>(&self, bindings: &'b [Binding], atoms: &[&Tokens]) -> FxHashSet<&'b str> {
        let variables = bindings.iter().flat_map(|binding| &binding.variables);
        let mut names: FxHashSet<_> =
            variables.filter(|variable| variable.sort != Sort::Doubtful).map(|variable| &*variable.name).collect();
        if names.iter().any(|name| name.contains('_')) {
            let binders: FxHashSet<_> = bindings.iter().map(|binding| binding.atom).collect();
            for (_, atom) in atoms.iter().enumerate().filter(|(index, _)| !binders.contains(index)) {
                if self.word(atom).contains('_') {
                    names.remove(self.word(atom));
                }
            }
        }
        names
    }
}

struct Binder {
    span: Span,
    body: Span,
    is_loose: bool,
}

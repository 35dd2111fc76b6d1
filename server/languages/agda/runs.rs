//! Hands a flat run of atoms to the engine, as an expression or as a pattern.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atoms::split_atom;
use super::entity::{Entity, Sort, Symbol, words};
use super::expressions::TRAILING;
use super::layout::Tokens;
use super::lexer::Kind;
use super::operators::{Meaning, Resolver};
use super::syntax::SYNTAX;
use super::walker::Walker;
use crate::codes::Code;
use crate::engine::{self, Atom, Fault, Flag, NodeId, Run, Side, Token};
use crate::languages::lexemes::Lexemes;
use crate::text::Span;

#[derive(Clone, Copy)]
pub enum Place<'p> {
    Expression,
    /// `is_head` if the function that the clause defines may be applied here.
    Pattern {
        defined: Option<&'p Arc<Entity>>,
        is_head: bool,
    },
}

impl Place<'_> {
    pub fn is_pattern(self) -> bool {
        matches!(self, Place::Pattern { .. })
    }

    pub fn argument(self) -> Self {
        if self.is_pattern() { Place::Pattern { defined: None, is_head: false } } else { self }
    }
}

const PATTERN: Place = Place::Pattern { defined: None, is_head: false };

impl<'a> Walker<'_, 'a> {
    /// Its variables stay in scope.
    pub fn pattern(&mut self, tokens: &Tokens) -> NodeId {
        self.bind_pattern(tokens, PATTERN)
    }

    /// The patterns of a lambda's clause, which are the arguments of a function with no name.
    pub fn arguments(&mut self, tokens: &Tokens) -> NodeId {
        self.run_after(Span::empty_at(tokens.extent().start), tokens, PATTERN)
    }

    pub fn bind_pattern(&mut self, tokens: &Tokens, place: Place) -> NodeId {
        if self.outlining.is_some() {
            return self.verbatim(tokens);
        }
        // A dot pattern sees the variables to its right too, so a first pass binds them.
        let has_dot = tokens.windows(2).any(|pair| pair[0].kind == Kind::Dot && pair[1].kind == Kind::Paren);
        if has_dot && self.depth < 32 {
            let mark = self.tree.mark();
            self.run(tokens, place);
            self.tree.rewind(mark);
        }
        self.run(tokens, place)
    }

    pub fn run(&mut self, tokens: &Tokens, place: Place) -> NodeId {
        if tokens.is_empty() {
            return self.not_understood(tokens);
        }
        let mut atoms = Vec::with_capacity(tokens.pieces().count());
        split_atoms(tokens, &mut atoms);
        self.group(None, &atoms, place)
    }

    /// A run whose first atom is `head`, whatever that is called.
    pub fn run_after(&mut self, head: Span, tokens: &Tokens, place: Place) -> NodeId {
        let mut atoms = Vec::with_capacity(tokens.pieces().count());
        split_atoms(tokens, &mut atoms);
        self.group(Some(head), &atoms, place)
    }

    fn group(&mut self, head: Option<Span>, atoms: &[&Tokens], place: Place) -> NodeId {
        let is_name = |atom: &Tokens| atom.len() == 1 && atom[0].kind == Kind::Name;
        // A long run repeats its names, so each is looked up once.
        let (is_long, mut places) = (atoms.len() > 64, FxHashMap::default());
        let mut is_new = |name| {
            let next = places.len();
            !is_long || *places.entry(name).or_insert(next) == next
        };
        let names: Vec<_> = atoms
            .iter()
            .filter(|atom| is_name(atom))
            .map(|atom| self.word(atom))
            .filter(|&name| is_new(name))
            .collect();
        let meanings = Resolver { env: &self.env, place, names: &names }.meanings();
        let mut is_unsure = meanings.iter().any(|meaning| meaning.is_unknown);
        // In `f x y` no variable can be the word of an operator, known or not.
        let starts_with_function =
            matches!(place, Place::Pattern { defined: Some(defined), .. } if *defined.name == *self.word(atoms[0]));
        is_unsure &= !(starts_with_function && atoms.len() <= 3);
        let (start, mut tokens) = (self.tree.mark(), Vec::with_capacity(atoms.len() + 1));
        tokens.extend(head.map(Token::leaf));
        let (mut pending, mut binder_at) = (meanings.iter(), Vec::new());
        for (index, atom) in atoms.iter().enumerate() {
            let meaning = || if is_long { meanings.get(places[self.word(atom)]) } else { pending.next() };
            if let Some(meaning) = is_name(atom).then(meaning).flatten() {
                let starts = self.operators.get(&meaning.starts, self.arena);
                is_unsure |= starts.is_none();
                let atom_kind = if meaning.is_atom { Atom::Leaf } else { Atom::No };
                tokens.push(Token {
                    span: atom[0].span,
                    atom: atom_kind,
                    starts: starts.into_iter().flatten().collect(),
                });
                self.bind_notation(meaning, atoms, index, &mut binder_at);
            } else {
                let is_head =
                    !starts_with_function && head.is_none() && (index == 0 || index == 1 && is_name(atoms[0]));
                let node = match atom[0].kind {
                    kind if TRAILING.contains(&kind) && !place.is_pattern() => self.trailing(atom),
                    _ => {
                        self.atom(atom, if is_head || place.may_project(&meanings) { place } else { place.argument() })
                    }
                };
                tokens.push(Token::node(&self.tree, node));
            }
        }
        for index in binder_at {
            match tokens.get_mut(index + usize::from(head.is_some())).map(|token| &mut token.atom) {
                Some(Atom::Node(node)) => self.tree.flag_pair(*node, Flag::Pinned),
                // Any name can be bound, even a word of an operator.
                Some(atom) => *atom = Atom::Leaf,
                None => {}
            }
        }
        let (own, faults) = (self.tree.mark(), self.tree.faults.len());
        let root = Run { text: self.text, tokens: &tokens, juxtaposition: Some(&SYNTAX.application), at: 0 }
            .group(&mut self.tree);
        if is_unsure {
            self.tree.doubt_since(own, crate::doubt::Doubt::TODO);
        }
        if self.tree.faults.len() > faults
            && let Some(mended) = self.mend_inner_lambda(head, atoms, &meanings, start)
        {
            return mended;
        }
        self.tree.built_since(own).for_each(|id| self.keep_conventions(id));
        if let Place::Pattern { defined, is_head } = place {
            let sort = if is_unsure && atoms.len() > 1 { Sort::Doubtful } else { Sort::Value };
            for id in self.tree.built_since(own) {
                let name = &self.text[self.tree.span(id)];
                let is_applied = self
                    .tree
                    .parent(id)
                    .is_some_and(|parent| self.tree.words(parent).is_empty() && self.tree.children(parent)[0] == id);
                let is_function = is_head && (is_applied || defined.is_some_and(|defined| *defined.name == *name));
                let is_leaf = matches!(self.tree.kind(id), engine::Kind::Leaf) && !name.is_empty();
                if is_leaf && !is_function && !(Resolver { env: &self.env, place, names: &[] }).is_constructor(name) {
                    self.bind(name, sort);
                }
            }
        }
        root
    }

    /// Binds the variables of a notation such as `Σ[ x ∈ A ] B`, for the atoms that are nested in the run.
    fn bind_notation(&mut self, meaning: &Meaning, atoms: &[&Tokens], first_word: usize, binder_at: &mut Vec<usize>) {
        for candidate in meaning.starts.iter().filter(|candidate| candidate.pattern.contains(&Symbol::Binder)) {
            let (mut at, mut is_started) = (first_word, false);
            for symbol in candidate.pattern.iter() {
                match symbol {
                    Symbol::Word(word) => {
                        at += atoms[at..]
                            .iter()
                            .take(32)
                            .position(|atom| self.word(atom).ends_with(&**word))
                            .unwrap_or(0);
                        is_started = true;
                    }
                    Symbol::Binder => binder_at.extend(if is_started { Some(at + 1) } else { at.checked_sub(1) }),
                    Symbol::Hole => {}
                }
                if *symbol == Symbol::Binder
                    && let Some(atom) = binder_at.last().and_then(|&at| atoms.get(at))
                {
                    let variables =
                        atom.iter().filter(|token| token.kind == Kind::Name).map(|token| &self.text[token.span]);
                    let is_free = |name: &&str| {
                        atom.len() == 1 || self.env.with_word(name).all(|entity| entity.sort != Sort::Constructor)
                    };
                    variables
                        .filter(is_free)
                        .collect::<Vec<_>>()
                        .into_iter()
                        .for_each(|name| self.bind(name, Sort::Value));
                }
            }
        }
    }

    /// The pairs that the standard library writes although they are not needed.
    fn keep_conventions(&mut self, id: NodeId) {
        let Some(outer) = self.tree.operator(id) else { return };
        for operand in [Side::Left, Side::Right].map(|side| self.tree.outer_operand(id, side)).into_iter().flatten() {
            let Some(inner) = self.tree.operator(self.tree.core(operand)).filter(|_| self.tree.is_pair(operand)) else {
                continue;
            };
            // `(x + y) + z ≡ x + (y + z)` is about its parentheses.
            let is_chain = outer.is_declared()
                && inner.left.is_open()
                && inner.right.is_open()
                && inner.left.strength() == outer.left.strength();
            let is_under_prefix = !outer.left.is_open() && inner.left.is_open() && inner.right.is_open();
            let is_signed = outer.is_declared() && !inner.left.is_open() && inner.right.is_open();
            if inner.greedy || is_chain || is_under_prefix || is_signed {
                self.tree.flag_pair(operand, Flag::Conventional);
            }
        }
    }

    /// In `⟦ λ x → x ⟧` the lambda takes the `⟧`. If ending it earlier mends the run, a pair is missing.
    fn mend_inner_lambda(
        &mut self,
        head: Option<Span>,
        atoms: &[&Tokens],
        meanings: &[Meaning],
        start: engine::Mark,
    ) -> Option<NodeId> {
        let (&form, before) =
            atoms.split_last().filter(|(last, _)| TRAILING.contains(&last[0].kind) && !self.is_mending)?;
        let candidates = || meanings.iter().flat_map(|meaning| &meaning.starts);
        let is_awaited =
            |word: &str| candidates().any(|candidate| words(&candidate.pattern).skip(1).any(|each| **each == *word));
        let (inner, rest) = form.split_at(form.find_piece(|token| is_awaited(&self.text[token.span]))?);
        let mut mended = [before, &[inner]].concat();
        split_atoms(rest, &mut mended);
        self.tree.rewind(start);
        let faults = self.tree.faults.len();
        self.is_mending = true;
        let mut root = self.group(head, &mended, Place::Expression);
        if self.tree.faults.len() == faults {
            let message = format!("this `{}` takes in the `{}` after it", self.word(inner), self.word(rest));
            let (span, readings) = (inner.extent(), vec![vec![inner.extent()]]);
            self.tree.faults.push(Fault {
                code: Code::MissingParens,
                span,
                message,
                between: None,
                is_clash: false,
                readings,
            });
        } else {
            self.tree.rewind(start);
            root = self.group(head, atoms, Place::Expression);
        }
        self.is_mending = false;
        Some(root)
    }
}

impl Place<'_> {
    /// Whether a field is written as an operator here, so that any operand may hold the function.
    fn may_project(self, meanings: &[Meaning]) -> bool {
        self.is_pattern()
            && meanings.iter().take(8).flat_map(|meaning| &meaning.starts).any(|start| start.entity.sort == Sort::Field)
    }
}

fn split_atoms<'t>(mut tokens: &'t Tokens, atoms: &mut Vec<&'t Tokens>) {
    while let Some(kind) = tokens.first_kind() {
        let (atom, rest) = if TRAILING.contains(&kind) { (tokens, &[][..]) } else { split_atom(tokens) };
        atoms.push(atom);
        tokens = rest;
    }
}

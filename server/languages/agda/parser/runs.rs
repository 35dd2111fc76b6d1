//! Hands a flat run of atoms to the engine, as an expression or as a pattern.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Walker;
use super::atoms::split_atom;
use super::expressions::TRAILING;
use super::notations::Binding;
use super::operators::{Candidate, LONG_RUN, Meaning, Resolver};
use super::patterns::Place;
use super::syntax::SYNTAX;
use crate::doubt::Known;
use crate::engine::{self, Atom, Fault, NodeId, Run, Token};
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::{Sort, words};
use crate::syntax::pieces::Pieces;
use crate::text::Span;

impl<'w, 'a> Walker<'w, 'a> {
    pub fn run(&mut self, tokens: &Tokens, place: Place) -> NodeId {
        if tokens.is_empty() {
            return self.not_understood(tokens, "an empty pattern or operand");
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

    pub fn group_tokens(&mut self, tokens: &[Token<'a>]) -> NodeId {
        Run { text: self.text, tokens, juxtaposition: Some(&SYNTAX.application), at: 0 }.group(&mut self.tree)
    }

    fn group(&mut self, head: Option<Span>, atoms: &[&Tokens], place: Place) -> NodeId {
        let (names, name_of_atom) = self.names_of(atoms, place);
        let meanings = Resolver { env: &self.env, place, names: &names }.meanings();
        let of_atoms: SmallVec<[_; 8]> = name_of_atom.iter().map(|name| name.map(|name| &meanings[name])).collect();

        let start = self.tree.mark();
        let mut tokens = Vec::with_capacity(atoms.len() + 1);
        tokens.extend(head.map(Token::leaf));
        tokens.extend(atoms.iter().map(|atom| Token::leaf(atom.extent())));
        let (bindings, mut doubt) = match self.offer_operators(atoms, &of_atoms, &mut tokens) {
            Ok(bindings) => (bindings, None),
            Err(doubt) => (Vec::new(), Some(doubt)),
        };
        self.walk_atoms(atoms, &of_atoms, &bindings, &mut tokens, place);

        let own = self.tree.mark();
        let faults = self.tree.faults.len();
        let mut root = self.group_tokens(&tokens);
        if self.tree.faults.len() > faults && (place.is_pattern() || head.is_some()) {
            match self.choose_reading(own, &tokens, &of_atoms, place) {
                Ok(chosen) => root = chosen.unwrap_or(root),
                Err(reason) => doubt = Some(reason),
            }
        }
        let resolver = Resolver { env: &self.env, place, names: &names };
        let has_fault = self.tree.faults.len() > faults;
        // In `f x y` no variable can be the word of an operator, known or not.
        let is_plain_call = place.defines(self.word(atoms[0])) && atoms.len() <= 3;
        if doubt.is_none() && !is_plain_call {
            let bound = self.bound_names(&bindings, atoms);
            doubt = resolver.doubt(&meanings, |name| bound.contains(name));
        }
        if doubt.is_none() && has_fault {
            doubt = resolver.excuse(&meanings);
        }
        if doubt.is_none() && !has_fault && place.is_pattern() {
            if let Some(fault) = self.bare_pattern(root, head, place) {
                self.tree.faults.push(fault);
            } else if self.applies_variable(own, place) {
                let unused = names.iter().zip(&meanings).filter(|(_, meaning)| !meaning.is_used());
                let suspects = unused.map(|(name, _)| *name);
                doubt = resolver.doubt_among(suspects).or_else(|| resolver.doubt_among(names.iter().copied()));
            }
        }
        let variables = if doubt.is_some() && atoms.len() > 1 { Sort::Doubtful } else { Sort::Value };
        if let Some(reason) = doubt {
            self.tree.doubt_since(own, reason);
        } else if has_fault && let Some(mended) = self.mend_inner_lambda(head, atoms, &meanings, start) {
            return mended;
        } else {
            self.doubt_pairs(&tokens);
        }
        self.tree.built_since(own).for_each(|id| self.keep_conventions(id));
        if place.is_pattern() {
            self.bind_variables(own, place, variables);
        }
        root
    }

    /// The names among the atoms, and for each atom its place among those.
    fn names_of(&self, atoms: &[&Tokens], place: Place) -> (Vec<&'w str>, SmallVec<[Option<usize>; 8]>) {
        let mut names = Vec::with_capacity(atoms.len().min(LONG_RUN));
        let mut places = FxHashMap::default();
        let mut place_of = |name| {
            // A long run repeats its names, so each is looked up once.
            let place = if atoms.len() > LONG_RUN { *places.entry(name).or_insert(names.len()) } else { names.len() };
            if place == names.len() {
                names.push(name);
            }
            place
        };
        let of_atom = |(index, atom): (usize, &&Tokens)| {
            let is_name = atom.len() == 1 && atom[0].kind == AgdaKind::Name && !self.is_quoted(atoms, index, place);
            is_name.then(|| place_of(self.word(atom)))
        };
        let name_of_atom = atoms.iter().enumerate().map(of_atom).collect();
        (names, name_of_atom)
    }

    /// The pattern `quote _+_` binds nothing.
    fn is_quoted(&self, atoms: &[&Tokens], index: usize, place: Place) -> bool {
        place.is_pattern() && index > 0 && self.word(atoms[index - 1]) == "quote"
    }

    /// Tells the token of each name what it can be, and finds what the notations of the run bind.
    fn offer_operators(
        &mut self,
        atoms: &[&Tokens],
        meanings: &[Option<&Meaning>],
        tokens: &mut [Token<'a>],
    ) -> Known<Vec<Binding>> {
        let skipped = tokens.len() - atoms.len();
        let mut has_notation = false;
        for (token, meaning) in tokens[skipped..].iter_mut().zip(meanings) {
            let Some(meaning) = meaning else { continue };
            token.atom = if meaning.is_atom { Atom::Leaf } else { Atom::No };
            let operators = if meaning.starts.iter().any(Candidate::binds) {
                has_notation = true;
                let plain: Vec<_> = meaning.starts.iter().filter(|each| !each.binds()).cloned().collect();
                self.operators.get(&plain, self.arena)
            } else {
                self.operators.get(&meaning.starts, self.arena)
            };
            token.starts = operators?.into_iter().collect();
        }
        if !has_notation {
            return Ok(Vec::new());
        }
        let offered = self.offer_notations(atoms, meanings, &mut tokens[skipped..])?;
        Ok(self.bindings(&offered, atoms, tokens))
    }

    /// Gives its node to the token of each atom that is neither a name nor a binder.
    fn walk_atoms(
        &mut self,
        atoms: &[&Tokens],
        meanings: &[Option<&Meaning>],
        bindings: &[Binding],
        tokens: &mut [Token<'a>],
        place: Place,
    ) {
        let skipped = tokens.len() - atoms.len();
        let mut binders: Vec<_> = bindings.iter().map(|binding| binding.atom).collect();
        binders.sort_unstable();
        let heads = self.possible_heads(atoms, meanings, place);
        // The end of each body that the atom at hand is in, and the scope to go back to there.
        let mut bodies: Vec<(u32, usize)> = Vec::new();
        let mut pending = bindings.iter().peekable();
        for (index, atom) in atoms.iter().enumerate() {
            let start = atom[0].span.start;
            while let Some((_, scope)) = bodies.pop_if(|(end, _)| *end <= start) {
                self.env.unwind(scope);
            }
            while let Some(binding) = pending.next_if(|binding| binding.body.start <= start) {
                bodies.push((binding.body.end, self.env.mark()));
                binding.variables.iter().for_each(|variable| self.env.declare(variable));
            }
            if meanings[index].is_some() || binders.binary_search(&index).is_ok() {
                continue;
            }
            let node = if self.is_quoted(atoms, index, place) {
                self.verbatim(atom)
            } else if TRAILING.contains(&atom[0].kind) && !place.is_pattern() {
                self.trailing(atom)
            } else {
                self.atom(atom, if index < heads { place } else { place.argument() })
            };
            tokens[skipped + index] = Token::node(&self.tree, node);
        }
        if let Some(&(_, scope)) = bodies.first() {
            self.env.unwind(scope);
        }
    }

    /// How many of the first atoms may hold the function that a clause defines.
    fn possible_heads(&self, atoms: &[&Tokens], meanings: &[Option<&Meaning>], place: Place) -> usize {
        let first = self.word(atoms[0]);
        if place.defined().is_none() || place.defines(first) {
            return 0;
        }
        // In a copattern, any argument or operand of the field may.
        let mut starts = meanings.iter().flatten().flat_map(|meaning| &meaning.starts);
        let is_projected =
            starts.any(|start| start.entity.sort == Sort::Field) || self.env.is_of_sort(first, Sort::Field);
        match meanings[0] {
            _ if is_projected => atoms.len(),
            Some(_) => 2,
            None => 1,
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
        let (&form, before) = atoms.split_last()?;
        if self.is_mending || !TRAILING.contains(&form[0].kind) {
            return None;
        }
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
            self.tree.faults.push(Fault::missing_pair(inner.extent(), None, message));
        } else {
            self.tree.rewind(start);
            root = self.group(head, atoms, Place::Expression);
        }
        self.is_mending = false;
        Some(root)
    }
}

fn split_atoms<'t>(mut tokens: &'t Tokens, atoms: &mut Vec<&'t Tokens>) {
    while let Some(kind) = tokens.first_kind() {
        let (atom, rest) = if TRAILING.contains(&kind) { (tokens, &[][..]) } else { split_atom(tokens) };
        atoms.push(atom);
        tokens = rest;
    }
}

//! The fixity and `syntax` declarations of a block. They hold above their own line too.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Walker;
use super::expressions::content;
use crate::codes::Code;
use crate::engine::Assoc;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::lexer::{AgdaKind, number_value};
use crate::languages::agda::names::entity::{Entity, Fixity, Sort, Symbol, Uncertainty};
use crate::syntax::pieces::Pieces;
use crate::text::Span;

#[derive(Default)]
pub struct Fixities {
    levels: FxHashMap<Box<str>, Fixity>,
    notations: FxHashMap<Box<str>, Arc<[Symbol]>>,
    /// The names in a declaration that Agda refuses, or that we cannot read.
    malformed: FxHashSet<Box<str>>,
}

impl Fixities {
    pub fn entity(&self, name: &str, sort: Sort) -> Arc<Entity> {
        let entity = Entity::new(name, sort, self.levels.get(name).cloned(), self.notations.get(name).cloned());
        if self.malformed.contains(name) { entity.uncertain(Uncertainty::MalformedDeclaration) } else { entity }
    }
}

impl Walker<'_, '_> {
    pub fn gather_fixities(&mut self, declarations: &Tokens, into: &mut Fixities) {
        let mut pending = vec![declarations.separated(AgdaKind::Semicolon)];
        while let Some(block) = pending.last_mut() {
            let Some(tokens) = block.next() else {
                pending.pop();
                continue;
            };
            let problem = match tokens[0].kind {
                AgdaKind::Fixity => self.fixity_declaration(tokens, into).err(),
                AgdaKind::Syntax => {
                    let problem = self.syntax_declaration(tokens, into).err();
                    if problem.is_some() {
                        into.malformed.insert(self.word(&tokens[1..]).into());
                    }
                    problem
                }
                kind => {
                    // A fixity that is indented too far goes on with the declaration above it.
                    if let Some(start) = tokens.find_piece(|token| token.kind == AgdaKind::Fixity) {
                        self.note_malformed(&tokens[start..], into);
                    }
                    if matches!(kind, AgdaKind::Private | AgdaKind::Grouping | AgdaKind::Field | AgdaKind::Data)
                        || self.word(tokens) == "interleaved"
                    {
                        pending.push(tokens.until(&[AgdaKind::Block]).1.inside().separated(AgdaKind::Semicolon));
                    }
                    None
                }
            };
            if let Some((span, message)) = problem {
                self.notice(Code::BadDeclaration, span, message);
            }
        }
    }

    /// Reads `infixl 6` from the start of the tokens, for the name at `name`.
    pub fn fixity(&self, tokens: &Tokens, name: Span) -> Option<Fixity> {
        let level = number_value(self.word(tokens.get(1..)?))?;
        Some(Fixity { level, assoc: Assoc::of_infix_keyword(self.word(tokens)), origin: self.origin(name) })
    }

    fn note_malformed(&self, declaration: &Tokens, into: &mut Fixities) {
        into.malformed.extend(declaration.iter().map(|token| self.text[token.span].into()));
    }

    fn fixity_declaration(&self, tokens: &Tokens, into: &mut Fixities) -> Result<(), (Span, String)> {
        let names = tokens.get(2..).unwrap_or_default();
        if names.is_empty() || self.fixity(tokens, tokens.extent()).is_none() {
            self.note_malformed(tokens, into);
            let keyword = self.word(tokens);
            return Err((
                tokens.extent(),
                format!("`{keyword}` needs a level and then names, as in `{keyword} 6 _+_`"),
            ));
        }
        if names.iter().any(|token| token.kind != AgdaKind::Name) {
            self.note_malformed(names, into);
        }
        let mut outcome = Ok(());
        for token in names {
            let name = &self.text[token.span];
            let Some(fixity) = self.fixity(tokens, token.span) else { continue };
            if into.levels.insert(name.into(), fixity).is_some() {
                into.malformed.insert(name.into());
                outcome = Err((token.span, format!("`{name}` already has a fixity in this block")));
            }
        }
        outcome
    }

    fn syntax_declaration(&self, tokens: &Tokens, into: &mut Fixities) -> Result<(), (Span, String)> {
        let illegal = |message: &str| (tokens.extent(), message.to_owned());
        let halves = tokens[1..].cut(AgdaKind::Equals).filter(|(left, right)| !left.is_empty() && !right.is_empty());
        let (left, right) = halves.ok_or_else(|| illegal("write it as `syntax name holes = notation`"))?;
        let name = self.word(left);
        if name.contains('_') {
            return Err(illegal("a name with `_` cannot have a `syntax` declaration"));
        }
        // Each name of a hole or variable, with the hole that sees the variable.
        let mut holes: FxHashMap<&str, Option<&str>> = FxHashMap::default();
        for argument in left[1..].pieces() {
            // In `{x = y}`, `x` is the name of the argument.
            let argument = if argument.len() == 1 { argument } else { content(argument) };
            let argument = argument.cut(AgdaKind::Equals).map_or(argument, |(_, hole)| hole);
            let (variables, hole) = argument.cut(AgdaKind::Arrow).unwrap_or((&[], argument));
            holes.insert(self.word(hole), None);
            let variables = variables.iter().filter(|token| token.kind == AgdaKind::Name);
            holes.extend(variables.map(|token| (&self.text[token.span], Some(self.word(hole)))));
        }
        let written: Vec<_> = right.iter().map(|token| &self.text[token.span]).collect();
        let is_word =
            |at: Option<usize>| at.and_then(|at| written.get(at)).is_some_and(|word| !holes.contains_key(word));
        let symbol = |(at, &word): (usize, &&str)| match holes.get(word) {
            None => Ok(Symbol::Word(word.into())),
            Some(_) if written[..at].contains(&word) => Err(illegal(&format!("the hole `{word}` is used twice"))),
            Some(None) => Ok(Symbol::Hole),
            Some(Some(hole)) => {
                let body = written.iter().position(|each| each == hole);
                let body = body.ok_or_else(|| illegal(&format!("the hole `{hole}` is not used")))?;
                let is_enclosed = is_word(at.checked_sub(1)) && is_word(Some(at + 1));
                Ok(Symbol::Binder { body, loose: (!is_enclosed).then(|| word.into()) })
            }
        };
        let notation: Vec<_> = written.iter().enumerate().map(symbol).collect::<Result<_, _>>()?;
        let are_holes: Vec<_> =
            notation.iter().filter(|symbol| !symbol.is_binder()).map(|symbol| *symbol == Symbol::Hole).collect();
        if notation == [Symbol::Hole] || are_holes.windows(2).any(|pair| pair == [true, true]) {
            return Err(illegal("each two holes need a word between them"));
        }
        match into.notations.insert(name.into(), notation.into()) {
            Some(_) => Err(illegal(&format!("`{name}` already has a `syntax` declaration in this block"))),
            None => Ok(()),
        }
    }
}

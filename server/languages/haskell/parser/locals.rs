//! Local bindings of the names that an item uses as operators. A binding resets a name's fixity.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Local, Parser};
use crate::codes::Code;
use crate::doubt::{Doubt, Known};
use crate::engine::{NodeId, Origin};
use crate::languages::haskell::exports::Fixity;
use crate::languages::haskell::fixity_declaration::{FixityDeclaration, HIGHEST_LEVEL, disputed};
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::text::{Extent, Span, Timeline};

#[derive(Clone)]
pub struct Binding<'p> {
    name: &'p str,
    /// Where it holds. The end is set when its scope closes.
    reach: Span,
    /// A doubt if the name may or may not be bound.
    fixity: Known<Fixity>,
    branch: u32,
}

#[derive(Default)]
pub struct Locals<'p> {
    /// The names that stand as operators. No other binding is recorded.
    watched: FxHashSet<&'p str>,
    /// Every name that the item binds anywhere. They are collected only if this starts as `Some`.
    pub all_bound: Option<FxHashSet<&'p str>>,
    /// Bindings whose scope has not ended yet.
    pub open: Vec<Binding<'p>>,
    closed: Vec<Binding<'p>>,
    /// The fixity declarations of the blocks that are being read.
    pub declared: Vec<(Token, Known<Fixity>)>,
    /// The patterns with a view that are part of a recursive group of bindings.
    patterns_with_views: Vec<Span>,
    /// What the first pass found, by name.
    settled: FxHashMap<&'p str, Timeline<Binding<'p>>>,
}

impl<'p> Locals<'p> {
    pub fn new(text: &'p str, tokens: &[Token]) -> Self {
        let is_operator = |pair: &&[Token]| {
            matches!(
                (pair[0].kind, pair[1].kind),
                (_, TokenType::VarSym | TokenType::Minus) | (TokenType::Backtick, TokenType::VarId)
            )
        };
        Locals::watching(tokens.windows(2).filter(is_operator).map(|pair| &text[pair[1].span]).collect())
    }

    pub fn watching(watched: FxHashSet<&'p str>) -> Self {
        Locals { watched, ..Locals::default() }
    }

    /// Opens the bindings that other items make, from the start of `reach`.
    pub fn bind_watched(&mut self, reach: Span, binding: impl Fn(&str) -> Option<Known<Fixity>>) {
        let bound =
            self.watched.iter().filter_map(|&name| Some(Binding { name, reach, fixity: binding(name)?, branch: 0 }));
        self.open.extend(bound);
    }

    /// Lets the bindings of the blocks around the item hold in all of it.
    pub fn inherit(&mut self, binding: impl Fn(&str) -> Option<Known<Fixity>>) {
        self.bind_watched(Span::default(), binding);
        self.close(0, u32::MAX);
    }

    /// Takes a left-hand side that stops at `end`. Returns what it defines, its parameters and its fixities.
    pub fn into_lists(self, text: &str, end: u32) -> (Vec<Local>, Vec<Local>, Vec<Local>) {
        let local = |binding: Binding| {
            let span = match &binding.fixity {
                Ok(Fixity { origin: Origin::InItem(span), .. }) => *span,
                _ => binding.reach,
            };
            Local { name: binding.name.into(), span, fixity: binding.fixity }
        };
        let parameters = self.closed.into_iter().filter(|binding| binding.reach.end == end).map(local);
        let declared =
            self.declared.into_iter().filter(|(token, _)| !matches!(token.kind, TokenType::ConId | TokenType::ConSym));
        let fixities =
            declared.map(|(token, fixity)| Local { name: text[token.span].into(), span: token.span, fixity });
        (self.open.into_iter().map(local).collect(), parameters.collect(), fixities.collect())
    }

    pub fn bind(&mut self, text: &'p str, token: Token) {
        if let Some(names) = &mut self.all_bound {
            names.insert(&text[token.span]);
        }
        if self.watched.contains(&text[token.span]) {
            let fixity = Ok(Fixity::by_default(Origin::InItem(token.span)));
            self.open.push(Binding { name: &text[token.span], reach: token.span, fixity, branch: token.branch });
        }
    }

    /// Binds the names of a pattern that does not spell them out. `binds` is `None` where it cannot tell.
    pub fn bind_unwritten(&mut self, token: Token, binds: impl Fn(&str) -> Option<bool>) {
        for &name in &self.watched {
            let fixity = match binds(name) {
                Some(true) => Ok(Fixity::by_default(Origin::InItem(token.span))),
                Some(false) => continue,
                None => {
                    Err(Doubt::NotUnderstood(format!("whether a record wildcard or a splice binds {name} here").into()))
                }
            };
            self.open.push(Binding { name, reach: token.span, fixity, branch: token.branch });
        }
    }

    /// Takes out the binding that a token made, if it is the first since `mark`.
    pub fn take(&mut self, mark: usize, span: Span) -> Option<Binding<'p>> {
        if self.open.get(mark)?.reach == span { Some(self.open.remove(mark)) } else { None }
    }

    /// Lets the bindings since `mark` hold from an offset.
    pub fn hold_from(&mut self, mark: usize, from: u32) {
        for binding in &mut self.open[mark..] {
            binding.reach.start = from;
        }
    }

    /// The bindings since `mark` hold in the rest of their pattern, where a view can use them, and again from `from`.
    pub fn hold_again_from(&mut self, mark: usize, pattern_end: u32, from: u32) {
        let in_pattern =
            |binding: &Binding<'p>| Binding { reach: Span { end: pattern_end, ..binding.reach }, ..binding.clone() };
        self.closed.extend(self.open[mark..].iter().map(in_pattern));
        self.hold_from(mark, from);
    }

    /// Lets the bindings since `mark` hold in a stretch of text as well, as in the head of a comprehension.
    pub fn also_in(&mut self, mark: usize, reach: Span) {
        self.closed.extend(self.open[mark..].iter().map(|binding| Binding { reach, ..binding.clone() }));
    }

    pub fn close(&mut self, mark: usize, end: u32) {
        let ended = |binding: Binding<'p>| Binding { reach: Span { end, ..binding.reach }, ..binding };
        self.closed.extend(self.open.drain(mark..).map(ended));
    }

    /// Ends the first pass, and says whether it found anything.
    pub fn settle(&mut self) -> bool {
        // In this order, each is added at the end of its timeline.
        self.closed.sort_by_key(|binding| binding.reach.start);
        for binding in self.closed.drain(..) {
            let extent = Extent { from: binding.reach.start, until: Some(binding.reach.end) };
            self.settled.entry(binding.name).or_default().add(extent, binding);
        }
        !self.settled.is_empty()
    }

    /// `None` if no local binding holds.
    pub fn fixity(&self, name: &str, token: Token) -> Option<Known<Fixity>> {
        let at = token.span.start;
        let binding = self.settled.get(name)?.at(at)?;
        // GHC reads the patterns of a group before it knows the group's names, so a view there sees none of them.
        let may_be_hidden = |pattern: &Span| pattern.contains(at) && binding.reach.start <= pattern.start;
        if self.patterns_with_views.iter().any(may_be_hidden) {
            return Some(Err(Doubt::NotUnderstood(format!("which {name} the view of a pattern binding sees").into())));
        }
        Some(if binding.branch == 0 || binding.branch == token.branch {
            binding.fixity.clone()
        } else {
            Err(disputed(name))
        })
    }
}

/// What is wrong with a fixity declaration in a `let` or `where`.
pub fn fault_of_local_fixity(name: &str, fixity: &Known<Fixity>, is_repeated: bool, is_bound: bool) -> Option<String> {
    // A declaration that was not understood is left to the compiler.
    let fault = if fixity.as_ref().ok()?.level > HIGHEST_LEVEL {
        "has a level above 9"
    } else if is_repeated {
        "already has a fixity in this block"
    } else if !is_bound {
        "is not bound in this block, so it cannot get a fixity here"
    } else {
        return None;
    };
    Some(format!("`{name}` {fault}"))
}

impl Parser<'_, '_> {
    /// The declarations of a `let` or `where`. Their names hold from `from`, and stay open.
    pub(super) fn local_block(&mut self, from: u32) -> NodeId {
        let mark = self.locals.open.len();
        let declared = self.locals.declared.len();
        let class = self.class.take();
        let block = self.block(Self::declaration);
        self.class = class;
        self.locals.hold_from(mark, from);
        let mut seen = FxHashMap::default();
        for (token, fixity) in self.locals.declared.split_off(declared) {
            let name = &self.text[token.span];
            let earlier = seen.insert(&self.text[token.span], token.branch);
            let mut is_bound = matches!(token.kind, TokenType::ConId | TokenType::ConSym);
            for binding in self.locals.open[mark..].iter_mut().filter(|binding| binding.name == name) {
                let is_too_high = fixity.as_ref().is_ok_and(|fixity| fixity.level > HIGHEST_LEVEL);
                let is_certain = earlier.is_none() && !is_too_high && token.branch == binding.branch;
                binding.fixity = if is_certain { fixity.clone() } else { Err(disputed(name)) };
                is_bound = true;
            }
            if let Some(message) = fault_of_local_fixity(name, &fixity, earlier == Some(token.branch), is_bound) {
                self.tree.report(Code::BadDeclaration, token.span, message);
            }
        }
        block
    }

    /// The declarations of a module, class or instance, whose names are not local.
    pub(super) fn members(&mut self) -> NodeId {
        let mark = self.locals.open.len();
        let declared = self.locals.declared.len();
        let block = self.block(Self::declaration);
        self.locals.open.truncate(mark);
        self.locals.declared.truncate(declared);
        block
    }

    pub(super) fn fixity_declaration(&mut self) -> NodeId {
        let start = self.at;
        let id = self.opaque(&[TokenType::Where, TokenType::In]);
        let tokens = &self.tokens[start..self.at];
        let declaration = FixityDeclaration::read(self.text, tokens);
        for name in &declaration.names {
            let token = tokens[name.token];
            let fixity = declaration.fixity(Origin::InItem(token.span)).ok_or_else(|| Doubt::UnreadFixity {
                word: self.text[token.span].into(),
                cause: "its local declaration is not understood".into(),
            });
            self.locals.declared.push((token, fixity));
        }
        id
    }

    /// Takes a pattern whose names hold in its whole group: that of a pattern binding, or of a statement in `rec`.
    pub(super) fn note_recursive_pattern(&mut self, pattern: NodeId) {
        let span = self.tree.span(pattern);
        let from_start = &self.tokens[self.tokens.partition_point(|token| token.span.start < span.start)..];
        let mut own = from_start.iter().take_while(|token| token.span.end <= span.end);
        if own.any(|token| token.kind == TokenType::Arrow) {
            self.locals.patterns_with_views.push(span);
        }
    }
}

//! The symbols, levels and rules of a grammar file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::formats::{happy, lemon, menhir};
use super::lexer::{TokenClass, lex};
use super::recognition::{Format, first_flaw, format_of, is_known_directive};
use crate::engine::{Assoc, Level, Strength};
use crate::text::{Source, Span, abbreviate, line_end};

pub type SymbolId = usize;

/// How many operators or rules one written rule may stand for.
pub const MOST_VARIANTS: usize = 256;

pub struct Symbol {
    /// As written: `LE`, `'+'` or `"<="`.
    pub name: String,
    /// The text of its literal or alias.
    pub literal: Option<String>,
    pub rank: Option<Rank>,
    pub first_seen: Span,
    /// It has two levels, or a directive that we do not know names it, as `%lefft` would.
    pub has_unknown_level: bool,
    can_be_empty: bool,
    /// Empty for a token.
    pub rules: Vec<usize>,
}

/// A place in a precedence directive.
#[derive(Clone, Copy)]
pub struct Rank {
    /// From 1; later is tighter.
    pub level: u32,
    pub assoc: Assoc,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub left: SymbolId,
    pub symbols: Vec<SymbolId>,
    pub prec: Option<SymbolId>,
    /// How many symbols stand before each action that is not last.
    pub inner_actions: Vec<usize>,
    pub span: Span,
}

pub struct Grammar {
    pub source: Arc<Source>,
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    /// Each place where a symbol is written, in order.
    pub mentions: Vec<(Span, SymbolId)>,
    /// Tokens that are given a second level.
    pub ranked_twice: Vec<(Span, SymbolId)>,
    pub format: Format,
    /// The first text that its generator would refuse. The levels and rules may then be wrong.
    pub flaw: Option<Span>,
    /// Its parser tries both sides of a conflict, where another shifts.
    pub is_glr: bool,
    by_name: FxHashMap<String, SymbolId>,
    has_default_prec: bool,
    levels: u32,
}

type Tokens = [(TokenClass, Span)];

impl Grammar {
    pub fn read(source: &Arc<Source>) -> Grammar {
        let text = source.text();
        let tokens = lex(text);
        let mut grammar = Grammar {
            source: source.clone(),
            symbols: Vec::new(),
            rules: Vec::new(),
            mentions: Vec::new(),
            ranked_twice: Vec::new(),
            format: format_of(source, &tokens),
            flaw: None,
            is_glr: false,
            by_name: FxHashMap::default(),
            has_default_prec: true,
            levels: 0,
        };
        match grammar.format {
            Format::Bison => grammar.read_tokens(text, &tokens),
            Format::Happy => grammar.read_tokens(text, &happy::lex(text)),
            Format::Menhir => {
                let lexed = menhir::lex(text);
                grammar.read_tokens(text, &lexed.tokens);
                grammar.write_out(lexed.inlined.iter().map(|&name| &text[name]));
            }
            Format::Lemon => grammar.flaw = lemon::read(text, &mut grammar).err(),
            Format::Other(_) => {}
        }
        grammar.find_what_can_be_empty();
        grammar.mentions.sort();
        grammar
    }

    fn read_tokens(&mut self, text: &str, tokens: &Tokens) {
        self.flaw = first_flaw(text, tokens);
        // An alias may be declared after its first use.
        self.each_directive(text, tokens, |grammar, name, arguments| {
            if matches!(name, "%token" | "%term") {
                grammar.declare_tokens(text, arguments);
            }
        });
        self.each_directive(text, tokens, |grammar, name, arguments| match name {
            "%left" => grammar.declare_level(text, arguments, Assoc::Left),
            "%right" => grammar.declare_level(text, arguments, Assoc::Right),
            "%nonassoc" | "%binary" => grammar.declare_level(text, arguments, Assoc::None),
            "%precedence" => grammar.declare_level(text, arguments, Assoc::Follows),
            "%glr-parser" | "%nondeterministic-parser" => grammar.is_glr = true,
            "%skeleton" => grammar.is_glr |= arguments.iter().any(|(_, span)| text[*span].contains("glr")),
            _ if !is_known_directive(name) => grammar.doubt_levels(text, arguments),
            _ => match &*name.replace('_', "-") {
                "%default-prec" => grammar.has_default_prec = true,
                "%no-default-prec" => grammar.has_default_prec = false,
                _ => {}
            },
        });
        let first_rule =
            tokens.iter().position(|(kind, _)| *kind == TokenClass::Section).map_or(tokens.len(), |at| at + 1);
        self.read_rules(text, &tokens[first_rule..]);
    }

    /// Puts the rules of each of these nonterminals in its place, as Menhir's `%inline` does.
    fn write_out<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        let inlined: Vec<_> = names.filter_map(|name| self.nonterminal(name)).collect();
        let mut written_out = Vec::new();
        for rule in &self.rules {
            let variants = self.variants_without(rule, &inlined);
            written_out.extend(variants.unwrap_or_else(|| vec![rule.clone()]));
        }
        self.rules.clear();
        self.symbols.iter_mut().for_each(|symbol| symbol.rules.clear());
        written_out.into_iter().for_each(|rule| self.finish(Some(rule)));
    }

    /// `None` if there are too many.
    fn variants_without(&self, rule: &Rule, inlined: &[SymbolId]) -> Option<Vec<Rule>> {
        let mut pending = vec![Rule { inner_actions: Vec::new(), ..rule.clone() }];
        let mut variants = Vec::new();
        for _ in 0..4 * MOST_VARIANTS {
            let Some(outer) = pending.pop() else { return Some(variants) };
            let Some(place) = outer.symbols.iter().position(|id| inlined.contains(id)) else {
                variants.push(outer);
                continue;
            };
            for inner in self.rules_of(outer.symbols[place]).collect::<Vec<_>>().into_iter().rev() {
                let symbols = [&outer.symbols[..place], &inner.symbols, &outer.symbols[place + 1..]].concat();
                pending.push(Rule { symbols, prec: outer.prec.or(inner.prec), ..outer.clone() });
            }
        }
        None
    }

    fn each_directive(&mut self, text: &str, tokens: &Tokens, visit: impl Fn(&mut Self, &str, &Tokens)) {
        for (index, &(_, span)) in tokens.iter().enumerate().filter(|(_, (kind, _))| *kind == TokenClass::Directive) {
            visit(self, &text[span], arguments(&tokens[index + 1..]));
        }
    }

    fn declare_tokens(&mut self, text: &str, tokens: &Tokens) {
        let mut last = None;
        for &(kind, span) in tokens.iter().filter(|(kind, _)| *kind != TokenClass::Number) {
            match last.take() {
                Some(id) if kind == TokenClass::String => {
                    self.by_name.insert(text[span].to_owned(), id);
                    self.symbols[id].literal.get_or_insert(unquote(&text[span]));
                    self.mentions.push((span, id));
                }
                _ => {
                    let id = self.mention(text, kind, span);
                    if kind != TokenClass::String {
                        last = Some(id);
                    }
                }
            }
        }
    }

    pub(super) fn declare_level(&mut self, text: &str, tokens: &Tokens, assoc: Assoc) {
        self.levels += 1;
        for &(kind, span) in tokens.iter().filter(|(kind, _)| *kind != TokenClass::Number) {
            let id = self.mention(text, kind, span);
            match self.symbols[id].rank {
                Some(_) => {
                    self.ranked_twice.push((span, id));
                    self.symbols[id].has_unknown_level = true;
                }
                None => self.symbols[id].rank = Some(Rank { level: self.levels, assoc, span }),
            }
        }
    }

    pub(super) fn doubt_levels(&mut self, text: &str, tokens: &Tokens) {
        for &(kind, span) in tokens.iter().filter(|(kind, _)| *kind != TokenClass::Number) {
            let id = self.mention(text, kind, span);
            self.symbols[id].has_unknown_level = true;
        }
    }

    fn read_rules(&mut self, text: &str, mut tokens: &Tokens) {
        let mut left = None;
        let mut rule = None::<Rule>;
        while let Some((&(kind, span), mut rest)) = tokens.split_first() {
            let starts_block =
                kind == TokenClass::Name && rest.first().is_some_and(|(kind, _)| *kind == TokenClass::Colon);
            let is_rule_directive = matches!(
                &text[span],
                "%prec" | "%shift" | "%empty" | "%dprec" | "%merge" | "%expect" | "%expect-rr" | "%"
            );
            if starts_block
                || matches!(kind, TokenClass::Bar | TokenClass::Semicolon | TokenClass::Section)
                || kind == TokenClass::Directive && !is_rule_directive
            {
                self.finish(rule.take());
            }
            match (kind, &mut rule) {
                _ if starts_block => left = Some(self.mention(text, kind, span)),
                (TokenClass::Colon | TokenClass::Bar, _) => {
                    rule = left.map(|left| Rule { left, span, ..Rule::default() })
                }
                (TokenClass::Directive, Some(rule)) if &text[span] == "%prec" && !rest.is_empty() => {
                    (rule.prec, rule.span) = (Some(self.mention(text, rest[0].0, rest[0].1)), rule.span.to(rest[0].1));
                    rest = &rest[1..];
                }
                // Happy's `%shift` gives the rule no level, like a token that has none.
                (TokenClass::Directive, Some(rule)) if &text[span] == "%shift" => {
                    rule.prec = Some(self.mention(text, TokenClass::Name, span));
                }
                (TokenClass::Directive, None) => rest = &rest[arguments(rest).len()..],
                (TokenClass::Action, Some(rule)) => rule.inner_actions.push(rule.symbols.len()),
                (TokenClass::Name | TokenClass::Character | TokenClass::String, Some(rule)) => {
                    rule.span = if rule.symbols.is_empty() && rule.prec.is_none() { span } else { rule.span.to(span) };
                    rule.symbols.push(self.mention(text, kind, span));
                }
                _ => {}
            }
            tokens = rest;
        }
        self.finish(rule);
    }

    pub(super) fn finish(&mut self, rule: Option<Rule>) {
        let Some(mut rule) = rule else { return };
        rule.inner_actions.pop_if(|before| *before == rule.symbols.len());
        self.symbols[rule.left].rules.push(self.rules.len());
        self.rules.push(rule);
    }

    fn find_what_can_be_empty(&mut self) {
        let mut users = vec![Vec::new(); self.symbols.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rule.symbols.iter().for_each(|&id| users[id].push(index));
        }
        // For each rule, how many of its symbols are not yet known to be able to be empty.
        let mut remaining: Vec<_> = self.rules.iter().map(|rule| rule.symbols.len()).collect();
        let mut pending: Vec<_> =
            self.rules.iter().filter(|rule| rule.symbols.is_empty()).map(|rule| rule.left).collect();
        while let Some(id) = pending.pop() {
            if self.symbols[id].can_be_empty {
                continue;
            }
            self.symbols[id].can_be_empty = true;
            for &index in &users[id] {
                remaining[index] -= 1;
                if remaining[index] == 0 {
                    pending.push(self.rules[index].left);
                }
            }
        }
    }

    pub(super) fn mention(&mut self, text: &str, kind: TokenClass, span: Span) -> SymbolId {
        let literal = (kind != TokenClass::Name).then(|| unquote(&text[span]));
        // `'\x2b'` and `'+'` are one token, but `"+"` is another.
        let key = match &literal {
            Some(character) if kind == TokenClass::Character => format!("'{character}'"),
            _ => text[span].to_owned(),
        };
        let id = *self.by_name.entry(key).or_insert(self.symbols.len());
        if id == self.symbols.len() {
            self.symbols.push(Symbol {
                name: text[span].to_owned(),
                literal,
                rank: None,
                first_seen: span,
                has_unknown_level: false,
                can_be_empty: false,
                rules: Vec::new(),
            });
        }
        self.mentions.push((span, id));
        id
    }

    /// Such as "the text `#ifdef X` on line 4".
    pub fn written_flaw(&self) -> Option<String> {
        let start = self.flaw?.start;
        let text = self.source.text();
        let rest = &text[start as usize..line_end(text, start as usize)];
        Some(format!("the text `{}` on line {}", abbreviate(rest, 20), self.source.line_of(start) + 1))
    }

    pub fn nonterminal(&self, name: &str) -> Option<SymbolId> {
        self.by_name.get(name).copied().filter(|&id| !self.is_token(id))
    }

    pub fn is_token(&self, id: SymbolId) -> bool {
        self.symbols[id].rules.is_empty()
    }

    pub fn rules_of(&self, left: SymbolId) -> impl Iterator<Item = &Rule> + Clone {
        self.symbols[left].rules.iter().map(|&index| &self.rules[index])
    }

    /// Whether it is a nonterminal that can stand for no token at all.
    pub fn is_optional(&self, id: SymbolId) -> bool {
        self.symbols[id].can_be_empty
    }

    pub fn is_for_recovery(&self, rule: &Rule) -> bool {
        rule.symbols.iter().any(|&id| self.symbols[id].name == "error")
    }

    pub fn is_grouping(&self, rule: &Rule) -> bool {
        let is = |id: SymbolId, text| self.symbols[id].literal.as_deref() == Some(text);
        matches!(rule.symbols[..], [open, inner, close] if is(open, "(") && !self.is_token(inner) && is(close, ")"))
    }

    /// The token whose level decides when the rule's last operand ends. An action between that
    /// operand and the last action is an empty rule, which must be reduced first and has no level.
    pub fn closing_token(&self, rule: &Rule) -> Option<SymbolId> {
        let ends_in_inner_action = rule.inner_actions.contains(&rule.symbols.len());
        if ends_in_inner_action { None } else { self.ruling_token(rule) }
    }

    /// The token that gives a rule its level: that of `%prec`, else its last, even if that has no level.
    pub fn ruling_token(&self, rule: &Rule) -> Option<SymbolId> {
        if rule.prec.is_some() || !self.has_default_prec {
            return rule.prec;
        }
        rule.symbols.iter().copied().rfind(|&id| self.is_token(id))
    }

    pub fn rank(&self, token: Option<SymbolId>) -> Option<Rank> {
        self.symbols[token?].rank
    }

    pub fn strength(&self, token: Option<SymbolId>) -> Strength {
        let unranked = Strength { level: Level::Unrelated, assoc: Assoc::Follows };
        self.rank(token).map_or(unranked, |rank| Strength::new(f64::from(rank.level), rank.assoc))
    }

    /// Such as `%left 3`.
    pub fn written_rank(&self, token: Option<SymbolId>) -> String {
        self.rank(token).map_or("of no level".to_owned(), |Rank { level, assoc, .. }| match assoc {
            Assoc::Left => format!("%left {level}"),
            Assoc::Right => format!("%right {level}"),
            Assoc::None => format!("%nonassoc {level}"),
            Assoc::Follows => format!("%precedence {level}"),
        })
    }

    pub fn written_rule(&self, rule: &Rule) -> String {
        let names: Vec<_> = rule.symbols.iter().map(|&id| &*self.symbols[id].name).collect();
        format!(
            "{}: {}",
            self.symbols[rule.left].name,
            if names.is_empty() { "%empty".to_owned() } else { names.join(" ") }
        )
    }
}

/// The symbols that follow a directive.
fn arguments(tokens: &Tokens) -> &Tokens {
    let is_argument = |at: &usize| {
        let starts_rule = tokens.get(at + 1).is_some_and(|(kind, _)| *kind == TokenClass::Colon);
        matches!(tokens[*at].0, TokenClass::Name | TokenClass::Character | TokenClass::String | TokenClass::Number)
            && !starts_rule
    };
    &tokens[..(0..tokens.len()).take_while(is_argument).count()]
}

fn unquote(literal: &str) -> String {
    let mut rest = literal.get(1..literal.len().saturating_sub(1)).unwrap_or_default();
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (radix, digits) = escape.strip_prefix('x').map_or((8, escape), |digits| (16, digits));
        let length = digits.chars().take(3).take_while(|c| c.is_digit(radix)).count();
        let mut characters = escape.chars();
        let escaped = match u32::from_str_radix(&digits[..length], radix).ok().and_then(char::from_u32) {
            Some(c) => {
                characters = digits[length..].chars();
                Some(c)
            }
            None => characters.next().map(|c| {
                "n\nt\tr\rf\x0cv\x0b"
                    .as_bytes()
                    .chunks(2)
                    .find(|pair| char::from(pair[0]) == c)
                    .map_or(c, |pair| pair[1].into())
            }),
        };
        text.extend(plain.chars().chain(escaped));
        rest = characters.as_str();
    }
    text + rest
}

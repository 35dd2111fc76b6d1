//! What a grammar file tells about its own tokens and rules.

use typed_arena::Arena;

use super::expressions::Expressions;
use super::grammar::{Grammar, Rule, SymbolId};
use super::operators::{TABLE, operators_of};
use super::spellings::Spellings;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::{Edge, Level, Operator, Origin, Side, Table, Tree};
use crate::syntax::{Item, Notice, Remark, Scope, State};
use crate::text::Span;

pub struct GrammarScope {
    grammar: Grammar,
    /// An operator for each rule that has one, with the rule's place and the nonterminal of its operands, for samples.
    samples: Vec<(Span, SymbolId, Operator)>,
    notices: Vec<Notice>,
    doubt: Option<Doubt>,
}

impl GrammarScope {
    pub fn new(grammar: Grammar, spellings: Spellings) -> GrammarScope {
        // In a sample, a token with no spelling stands for itself.
        let unspelled: rustc_hash::FxHashSet<_> =
            grammar.symbols.iter().filter(|each| each.literal.is_none()).map(|each| &*each.name).collect();
        let or_name = |name: &str| {
            Some(spellings(name))
                .filter(|all| !all.is_empty() || !unspelled.contains(name))
                .unwrap_or(vec![name.to_owned()])
        };
        let mut samples = Vec::new();
        let mut notices = Vec::new();
        for left in 0..grammar.symbols.len() {
            let expressions = Expressions::of(&grammar, left);
            if !expressions.have_conflicts() {
                continue;
            }
            let made = operators_of(&grammar, &expressions, &or_name).rules.into_iter();
            samples.extend(made.filter_map(|(rule, all)| Some((rule.span, left, all.ok()?.into_iter().next()?))));
            notices.extend(expressions.operator_rules.iter().filter_map(|rule| warning(&grammar, &expressions, rule)));
        }
        notices.extend(grammar.ranked_twice.iter().map(|&(span, id)| Notice {
            code: Code::BadDeclaration,
            span,
            message: format!("`{}` already has a level", grammar.symbols[id].name),
        }));
        notices.sort_by_key(|notice| notice.span);
        let doubt = match grammar.format.why_not_checked() {
            Some(reason) => Some(Doubt::NotUnderstood(format!("this file: {reason}").into())),
            None => grammar.written_flaw().map(|flaw| Doubt::NotUnderstood(flaw.into())),
        };
        if doubt.is_some() {
            notices.clear();
        }
        GrammarScope { grammar, samples, notices, doubt }
    }

    /// A token or rule in the form of an operator, with its level on the side where it counts.
    fn entry(&self, name: String, side: Side, token: Option<SymbolId>, fallback: Span) -> Operator {
        let edge = |own| if side == own { Edge::Open(self.grammar.strength(token)) } else { Edge::Closed };
        let origin =
            Origin::Declared(self.grammar.source.site(self.grammar.rank(token).map_or(fallback, |rank| rank.span)));
        let operator = Operator::of_word(edge(Side::Left), &name, edge(Side::Right));
        Operator {
            name: name.into(),
            shifts: !self.grammar.is_glr,
            ..operator.with_fixity(self.grammar.written_rank(token), origin)
        }
    }

    fn token_entry(&self, id: SymbolId) -> Operator {
        self.entry(self.grammar.symbols[id].name.clone(), Side::Left, Some(id), self.grammar.symbols[id].first_seen)
    }

    fn rule_entry(&self, rule: &Rule) -> Operator {
        self.entry(self.grammar.written_rule(rule), Side::Right, self.grammar.closing_token(rule), rule.span)
    }

    /// The rule's operator against itself, and against the infix ones just above and below it.
    fn meetings(&self, rule: &Rule) -> Vec<[&Operator; 2]> {
        let Some((_, nonterminal, own)) = self.samples.iter().find(|(span, ..)| *span == rule.span) else {
            return Vec::new();
        };
        let level = |operator: &Operator| match operator
            .right
            .strength()
            .or(operator.left.strength())
            .map(|strength| strength.level)
        {
            Some(Level::Known(level)) => level as i64,
            _ => 0,
        };
        let siblings = self.samples.iter().filter(|(_, left, _)| left == nonterminal).map(|(.., operator)| operator);
        let infix = siblings.filter(|operator| operator.left.is_open() && operator.right.is_open());
        let tighter = infix.clone().filter(|other| level(other) > level(own)).min_by_key(|other| level(other));
        let looser = infix.clone().filter(|other| level(other) < level(own)).min_by_key(|other| -level(other));
        let equal = infix.clone().find(|other| level(other) == level(own) && other.name != own.name);
        let both_orders = [tighter, equal, looser].into_iter().flatten().flat_map(|other| [[own, other], [other, own]]);
        [[own, own]].into_iter().chain(both_orders).filter(|[x, y]| x.right.is_open() && y.left.is_open()).collect()
    }

    fn source_of_level(&self, rule: &Rule) -> String {
        match self.grammar.ruling_token(rule).map(|token| &self.grammar.symbols[token].name) {
            Some(_) if self.grammar.closing_token(rule).is_none() => {
                "An action before the last one is an empty rule, which has no level.".to_owned()
            }
            Some(name) if rule.prec.is_some() => format!("The rule goes by `{name}`, which `%prec` names."),
            Some(name) => format!("The rule goes by `{name}`, its last token."),
            None => "No token gives the rule a level.".to_owned(),
        }
    }
}

fn warning(grammar: &Grammar, expressions: &Expressions, rule: &Rule) -> Option<Notice> {
    let name = |id: SymbolId| &grammar.symbols[id].name;
    let ruling = grammar.closing_token(rule);
    let operand = expressions.nonterminal;
    let is_binary = |token| expressions.operator_rules.iter().any(|other| other.symbols == [operand, token, operand]);
    let (code, message) = match rule.symbols[..] {
        // A GLR parser settles a conflict as it runs, so no level is needed.
        _ if grammar.is_glr && grammar.rank(ruling).is_none() => return None,
        [_, .., last] if last == operand && grammar.rank(ruling).is_none() => {
            (Code::NoLevel, "this rule has no level, so its last operand takes in every operator after it".to_owned())
        }
        [first, token, ..]
            if first == operand
                && !grammar.is_glr
                && grammar.is_token(token)
                && name(token) != "error"
                && grammar.rank(Some(token)).is_none() =>
        {
            (
                Code::NoLevel,
                format!("`{}` has no level, so it binds tighter than every operator before it", name(token)),
            )
        }
        [token, last] if last == operand && rule.prec.is_none() && is_binary(token) => (
            Code::InheritedLevel,
            format!("this unary rule has the level of the binary `{}`; `%prec` would give it its own", name(token)),
        ),
        _ => return None,
    };
    Some(Notice { code, span: rule.span, message })
}

impl Scope for GrammarScope {
    /// A grammar holds no expressions, and is never reformatted.
    fn parse<'a>(&'a self, _: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        Tree::new(TABLE, 0)
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_ref()
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators<'a>(&'a self, _: Item, arena: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let tokens =
            (0..self.grammar.symbols.len()).filter(|&id| self.grammar.is_token(id)).map(|id| self.token_entry(id));
        let entries = tokens.chain(self.grammar.rules.iter().map(|rule| self.rule_entry(rule)));
        (TABLE, entries.map(|entry| &*arena.alloc(entry)).collect())
    }

    fn joins(&self, _: &str, _: &str, _: State) -> bool {
        false
    }

    fn remark(&self, offset: u32) -> Option<Remark<'_>> {
        let grammar = &self.grammar;
        let mention = grammar.mentions.iter().find(|(span, id)| span.contains(offset) && grammar.is_token(*id));
        let around = grammar.rules.iter().find(|rule| rule.span.contains(offset));
        let (span, subject, rule) = match (mention, around) {
            (Some(&(span, id)), _) => {
                let has_sample = |rule: &&Rule| self.samples.iter().any(|(span, ..)| *span == rule.span);
                let users = grammar.rules.iter().filter(|rule| rule.prec == Some(id) || rule.symbols.contains(&id));
                (span, self.token_entry(id), around.or_else(|| users.into_iter().find(has_sample)))
            }
            (None, Some(rule)) => (rule.span, self.rule_entry(rule), around),
            (None, None) => return None,
        };
        let note = match &self.doubt {
            Some(doubt) => Some(format!("This is not certain: {doubt}.")),
            None => around.map(|rule| self.source_of_level(rule)),
        };
        Some(Remark {
            span,
            subject,
            note,
            table: TABLE,
            meetings: rule.map(|rule| self.meetings(rule)).unwrap_or_default(),
        })
    }
}

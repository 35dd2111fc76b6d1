//! Which predicates of a file name which. Arities and modules are ignored.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::goals::PREDICATE_DECLARATIONS;
use super::runs::Runs;
use super::terms::Term;
use crate::languages::prolog::clause::Clause;
use crate::languages::prolog::lexer::TokenKind;
use crate::syntax::{Fingerprint, Item, fingerprint};

pub const NECKS: [&str; 3] = [":-", "-->", "=>"];

/// When a directive's goal is run.
#[derive(Clone, Copy, PartialEq)]
pub enum Moment {
    WhileLoading,
    AfterLoading,
}

pub struct CallGraph<'t> {
    items: &'t [Item<'t>],
    /// Few files need the rest, so each part is made when it is first asked for.
    rules: OnceCell<Vec<Rule<'t>>>,
    rules_by_head: OnceCell<RuleIndex<'t>>,
    rules_by_callee: OnceCell<RuleIndex<'t>>,
    followed: RefCell<FollowedNames>,
}

/// For each name, places in the list of rules.
type RuleIndex<'t> = FxHashMap<Cow<'t, str>, SmallVec<[u32; 4]>>;

pub struct Rule<'t> {
    head: Cow<'t, str>,
    pub clause: Clause<'t>,
    runs: OnceCell<Runs>,
}

/// The names that a call graph was asked about. A rule that has none of them changes no answer.
#[derive(Default)]
pub struct FollowedNames {
    heads: FxHashSet<Fingerprint>,
    callees: FxHashSet<Fingerprint>,
}

impl FollowedNames {
    pub fn include(&self, clause: &Clause) -> bool {
        let Some(head) = head_of_rule(clause) else { return false };
        self.heads.contains(&fingerprint(&*head))
            || names_in_body(clause).any(|name| self.callees.contains(&fingerprint(&*name)))
    }
}

impl Rule<'_> {
    fn runs(&self) -> &Runs {
        self.runs.get_or_init(|| Runs::in_clause(&self.clause))
    }

    /// Tells `p => q` from CHR's `p <=> q`, which is not compiled before the file ends.
    fn can_run(&self, moment: Moment) -> bool {
        moment == Moment::AfterLoading || names_in(&self.clause).any(|name| NECKS.contains(&&*name))
    }
}

impl<'t> CallGraph<'t> {
    pub fn new(items: &'t [Item<'t>]) -> Self {
        CallGraph {
            items,
            rules: OnceCell::new(),
            rules_by_head: OnceCell::new(),
            rules_by_callee: OnceCell::new(),
            followed: RefCell::default(),
        }
    }

    pub fn into_followed_names(self) -> FollowedNames {
        self.followed.into_inner()
    }

    /// A predicate, and all that lead to it by naming one another.
    pub fn callers_of(&self, predicate: &str) -> Vec<Box<str>> {
        self.leading_to(predicate, |_, _| true)
    }

    /// A predicate, and all that really run it.
    pub fn runners_of(&self, predicate: &str) -> Vec<Box<str>> {
        self.leading_to(predicate, |rule, callee| rule.runs().predicates.contains(callee))
    }

    fn leading_to(&self, predicate: &str, leads_to: impl Fn(&Rule, &str) -> bool) -> Vec<Box<str>> {
        let mut found = vec![predicate];
        let mut seen = FxHashSet::from_iter([predicate]);
        let mut next = 0;
        while let Some(&callee) = found.get(next) {
            for rule in self.rules_naming(callee) {
                if !seen.contains(&*rule.head) && leads_to(rule, callee) {
                    seen.insert(&rule.head);
                    found.push(&rule.head);
                }
            }
            next += 1;
        }
        found.into_iter().map(Box::from).collect()
    }

    /// The names in a goal, and those in the rules that it leads to.
    pub fn reached_from(&self, goal: Term, moment: Moment) -> Vec<Box<str>> {
        let goal = Clause::lex(goal.written());
        let mut pending = vec![&goal];
        let mut reached = FxHashSet::default();
        while let Some(clause) = pending.pop() {
            for name in names_in(clause) {
                if !reached.contains(&*name) {
                    pending.extend(self.rules_for(&name).filter(|rule| rule.can_run(moment)).map(|rule| &rule.clause));
                    reached.insert(Box::from(name));
                }
            }
        }
        reached.into_iter().collect()
    }

    /// What a goal runs, with all the rules that it runs.
    pub fn run_by(&self, goal: Term) -> Runs {
        let mut runs = Runs::in_term(goal);
        let mut pending = Vec::from_iter(runs.predicates.iter().cloned());
        while let Some(predicate) = pending.pop() {
            for rule in self.rules_for(&predicate) {
                pending.extend(runs.take_in(rule.runs()));
            }
        }
        runs
    }

    pub fn has_rule_for(&self, predicate: &str) -> bool {
        self.rules_for(predicate).next().is_some()
    }

    pub fn rules_for(&self, predicate: &str) -> impl Iterator<Item = &Rule<'t>> + use<'_, 't> {
        self.followed.borrow_mut().heads.insert(fingerprint(predicate));
        let index = self.rules_by_head.get_or_init(|| {
            let mut index = RuleIndex::default();
            for (place, rule) in (0..).zip(self.rules()) {
                index.entry(rule.head.clone()).or_default().push(place);
            }
            index
        });
        index.get(predicate).into_iter().flatten().map(|&place| &self.rules()[place as usize])
    }

    fn rules_naming(&self, callee: &str) -> impl Iterator<Item = &Rule<'t>> + use<'_, 't> {
        self.followed.borrow_mut().callees.insert(fingerprint(callee));
        let index = self.rules_by_callee.get_or_init(|| {
            let mut index = RuleIndex::default();
            for (place, rule) in (0..).zip(self.rules()) {
                for name in names_in_body(&rule.clause) {
                    index.entry(name).or_default().push(place);
                }
            }
            index
        });
        index.get(callee).into_iter().flatten().map(|&place| &self.rules()[place as usize])
    }

    fn rules(&self) -> &[Rule<'t>] {
        let as_rule = |clause| Some(Rule { head: head_of_rule(&clause)?, clause, runs: OnceCell::new() });
        self.rules.get_or_init(|| self.items.iter().map(|&item| Clause::of(item)).filter_map(as_rule).collect())
    }
}

/// All that a `CallGraph` takes from a clause. A fact calls nothing.
pub fn fingerprint_of_rule(clause: &Clause) -> Option<Fingerprint> {
    let head = head_of_rule(clause)?;
    let in_body: BTreeSet<_> = names_in_body(clause).collect();
    Some(fingerprint((head, BTreeSet::from_iter(names_in(clause)), in_body, Runs::in_clause(clause))))
}

/// The rules of CHR, which have `<=>` or `==>`, count too.
pub fn head_of_rule<'t>(clause: &Clause<'t>) -> Option<Cow<'t, str>> {
    let bytes = clause.text.as_bytes();
    let has_neck = clause.tokens().iter().any(|&(kind, span)| {
        kind == TokenKind::Name
            && matches!(bytes[span.range()], [.., b':', b'-'] | [.., b'-', b'-', b'>'] | [.., b'=', b'>'])
    });
    if has_neck { head_of(clause) } else { None }
}

/// The name of a clause's predicate, without its module. A directive has none.
pub fn head_of<'t>(clause: &Clause<'t>) -> Option<Cow<'t, str>> {
    let mut tokens = clause.tokens().iter().enumerate();
    // Parentheses may stand around the module, the head, or both.
    let start = loop {
        let (first, _) = tokens.find(|(_, (kind, _))| *kind != TokenKind::Open(b'('))?;
        let second = tokens.find(|(_, (kind, _))| *kind != TokenKind::Close(b')'));
        if second.is_none_or(|(_, &(_, span))| &clause.text[span] != ":") {
            break first;
        }
    };
    let name = clause.tokens()[start..].iter().find_map(|&token| clause.name_of(token))?;
    if matches!(&*name, ":-" | "?-") { None } else { Some(name) }
}

fn names_in_body<'t>(clause: &Clause<'t>) -> impl Iterator<Item = Cow<'t, str>> {
    names_in(clause).skip_while(|name| !NECKS.contains(&&**name))
}

/// The names that may be called: `p` in `run(p/1)`, but not in `dynamic(p/1)`.
pub fn names_in<'t>(clause: &Clause<'t>) -> impl Iterator<Item = Cow<'t, str>> {
    let mut tokens = clause.tokens().iter();
    std::iter::from_fn(move || {
        let (name, span) = tokens.find_map(|&token| Some((clause.name_of(token)?, token.1)))?;
        let has_arguments = clause.text.as_bytes().get(span.end as usize) == Some(&b'(');
        if has_arguments && PREDICATE_DECLARATIONS.contains(&&*name) {
            skip_arguments(tokens.by_ref().map(|&(kind, _)| kind));
        }
        Some(name)
    })
}

fn skip_arguments(tokens: impl Iterator<Item = TokenKind>) {
    let mut depth = 0;
    for kind in tokens {
        match kind {
            TokenKind::Open(_) => depth += 1,
            TokenKind::Close(_) if depth > 1 => depth -= 1,
            TokenKind::Close(_) => return,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Clause, head_of};

    #[test]
    fn a_head_is_found_under_any_modules_and_pairs() {
        for head in ["p(:)", "m:p(a)", "(m:p(a))", "(m):(p)", "M:p", "m:n:'p'"] {
            assert_eq!(head_of(&Clause::lex(&format!("{head} :- q."))).as_deref(), Some("p"), "{head}");
        }
        assert_eq!(head_of(&Clause::lex("(:- q).")), None);
    }
}

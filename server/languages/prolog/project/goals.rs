//! Finds the clauses that declare or load something when they are called, and who calls them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::LazyLock;

use memchr::memmem::Finder;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::languages::prolog::characters::is_word;
use crate::languages::prolog::is_clause;
use crate::languages::prolog::lexer::{Lexeme, Lexer, unquoted};
use crate::syntax::Item;
use crate::text::Span;

const NECKS: [&str; 3] = [":-", "-->", "=>"];

/// The goals that change the operators, and that can be called from anywhere.
pub const GOALS: [&str; 11] = [
    "op",
    "push_op",
    "use_module",
    "reexport",
    "ensure_loaded",
    "consult",
    "reconsult",
    "load_files",
    "qcompile",
    "expects_dialect",
    "$set_source_module",
];

/// The goals that say something about the predicates in their arguments, and call none of them.
pub const PREDICATE_DECLARATIONS: [&str; 10] = [
    "autoload",
    "discontiguous",
    "dynamic",
    "meta_predicate",
    "module_transparent",
    "multifile",
    "predicate_options",
    "public",
    "thread_local",
    "volatile",
];

/// The places, counted from 0, of the arguments that a control construct or a built-in predicate runs.
pub fn goal_arguments(name: &str) -> &'static [usize] {
    match name {
        ":-" | "," | ";" | "|" | "->" | "*->" | "=>" | "forall" | "call_cleanup" => &[0, 1],
        r"\+" | "not" | "call" | "once" | "ignore" | "time" | "notrace" | "initialization" => &[0],
        "catch" | "catch_with_backtrace" => &[0, 2],
        "setup_call_cleanup" => &[0, 1, 2],
        "findall" | "bagof" | "setof" | "aggregate_all" | "with_mutex" | "with_output_to" | ":" => &[1],
        _ => &[],
    }
}

/// A quick test that passes every clause with one of `GOALS`, or with a goal like `[file]`.
pub fn may_be_one(item: Item) -> bool {
    is_clause(item.text, item.state) && (names_a_goal(item.text) || may_list_files(item.text))
}

/// Whether one of `GOALS` stands in the text with arguments, or as an argument.
pub fn names_a_goal(text: &str) -> bool {
    static FINDERS: LazyLock<[Finder; GOALS.len()]> = LazyLock::new(|| GOALS.map(Finder::new));
    let is_whole_name = |start: usize, end: usize| {
        let after = text[end..].strip_prefix('\'').unwrap_or(&text[end..]);
        !text[..start].ends_with(is_word) && after.trim_start().starts_with(['(', ',', ')', ']'])
    };
    FINDERS.iter().any(|finder| {
        finder.find_iter(text.as_bytes()).any(|start| is_whole_name(start, start + finder.needle().len()))
    })
}

/// Tells `p :- q, [file].` from `p :- q([file]).` and `p --> [word].`, without grouping anything.
fn may_list_files(clause: &str) -> bool {
    let starts_like_file =
        |at: usize| clause[at + 1..].trim_start().starts_with(|c: char| c.is_alphabetic() || "_'\"%/(".contains(c));
    let Some(last) = memchr::memrchr_iter(b'[', clause.as_bytes()).find(|&at| starts_like_file(at)) else {
        return false;
    };
    let mut lexer = Lexer::new(clause);
    // For the clause and each open bracket, whether goals stand in it.
    let mut holds_goals: SmallVec<[bool; 16]> = smallvec![false];
    let (mut is_grammar_rule, mut previous) = (false, (Lexeme::EndOfText, Span::default()));
    loop {
        let (lexeme, span) = lexer.token();
        let is_among_goals = holds_goals.last() == Some(&true);
        match lexeme {
            Lexeme::EndOfText => return false,
            _ if span.start as usize > last => return false,
            Lexeme::Open(b'[') if is_among_goals && starts_like_file(span.start as usize) => {
                // `X = [a]` is data.
                let before = &clause[previous.1];
                if previous.0 != Lexeme::Name || !goal_arguments(before).is_empty() {
                    return true;
                }
                holds_goals.push(false);
            }
            Lexeme::Open(b'(') => {
                let is_call = previous.0 == Lexeme::Name && previous.1.end == span.start;
                holds_goals.push(is_among_goals && (!is_call || !goal_arguments(&clause[previous.1]).is_empty()));
            }
            Lexeme::Open(bracket) => holds_goals.push(bracket == b'{' && is_grammar_rule),
            Lexeme::Close(_) => _ = holds_goals.pop(),
            Lexeme::Name => match (&clause[span], holds_goals.last_mut()) {
                (":-" | "=>", Some(innermost)) => *innermost = true,
                ("-->", _) => is_grammar_rule = true,
                _ => {}
            },
            _ => {}
        }
        previous = (lexeme, span);
    }
}

/// All that a `CallGraph` takes from a clause. A fact calls nothing.
pub fn names_of_rule(clause: &str) -> Option<(Cow<'_, str>, BTreeSet<Cow<'_, str>>)> {
    let head = head_of(clause).filter(|_| is_rule(clause))?;
    Some((head, names_in(clause).collect()))
}

/// Also passes the rules of CHR, which have `<=>` or `==>`.
fn is_rule(clause: &str) -> bool {
    let ends_neck = |at: usize| NECKS.iter().any(|neck| clause.as_bytes()[..=at].ends_with(neck.as_bytes()));
    memchr::memchr2_iter(b'-', b'>', clause.as_bytes()).any(ends_neck)
}

/// When a directive's goal is run.
#[derive(Clone, Copy)]
pub enum Moment {
    WhileLoading,
    AfterLoading,
}

impl Moment {
    /// Tells `p => q` from CHR's `p <=> q`, which is not compiled before the file ends.
    fn can_run(self, rule: &str) -> bool {
        matches!(self, Moment::AfterLoading) || names_in(rule).any(|name| NECKS.contains(&&*name))
    }
}

/// The names that may be called: `p` in `run(p/1)`, but not in `dynamic(p/1)`.
fn names_in(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        loop {
            let (lexeme, span) = lexer.token();
            let name = match lexeme {
                Lexeme::EndOfText => return None,
                Lexeme::Name => Cow::from(&text[span]),
                Lexeme::QuotedName => unquoted(&text[span]),
                _ => continue,
            };
            if text[span.end as usize..].starts_with('(') && PREDICATE_DECLARATIONS.contains(&&*name) {
                skip_arguments(&mut lexer);
            }
            return Some(name);
        }
    })
}

fn skip_arguments(lexer: &mut Lexer) {
    let mut depth = 0;
    loop {
        match lexer.token().0 {
            Lexeme::Open(_) => depth += 1,
            Lexeme::Close(_) if depth > 1 => depth -= 1,
            Lexeme::Close(_) | Lexeme::EndOfText => return,
            _ => {}
        }
    }
}

/// Which predicates of a file name which. Arities are ignored, and so is whether a name is called.
pub struct CallGraph<'t> {
    items: &'t [Item<'t>],
    /// Few files need it.
    callers: OnceCell<FxHashMap<Cow<'t, str>, FxHashSet<Cow<'t, str>>>>,
    clauses: OnceCell<FxHashMap<Cow<'t, str>, Vec<&'t str>>>,
}

impl<'t> CallGraph<'t> {
    pub fn new(items: &'t [Item<'t>]) -> Self {
        CallGraph { items, callers: OnceCell::new(), clauses: OnceCell::new() }
    }

    /// The clause's predicate, and all that lead to it.
    pub fn callers_of(&self, clause: Item) -> Vec<Box<str>> {
        let callers = self.callers.get_or_init(|| self.direct_callers());
        let mut found = Vec::from_iter(head_of(clause.text).map(Box::<str>::from));
        let mut seen: FxHashSet<&str> = FxHashSet::default();
        let mut next = 0;
        while let Some(name) = found.get(next) {
            let direct = callers.get(&**name).into_iter().flatten();
            found.extend(direct.filter(|caller| seen.insert(caller)).map(|caller| Box::from(&**caller)));
            next += 1;
        }
        found
    }

    /// The predicates that have this name in a body.
    pub fn naming(&self, name: &str) -> impl Iterator<Item = &str> {
        let callers = self.callers.get_or_init(|| self.direct_callers());
        callers.get(name).into_iter().flatten().map(|caller| &**caller)
    }

    pub fn rules_for(&self, name: &str) -> &[&'t str] {
        self.rules().get(name).map_or(&[], Vec::as_slice)
    }

    pub fn has_rule_for(&self, name: &str) -> bool {
        self.rules().contains_key(name)
    }

    fn rules(&self) -> &FxHashMap<Cow<'t, str>, Vec<&'t str>> {
        self.clauses.get_or_init(|| {
            let mut clauses = FxHashMap::<_, Vec<_>>::default();
            for item in self.items.iter().filter(|item| is_clause(item.text, item.state) && is_rule(item.text)) {
                head_of(item.text).into_iter().for_each(|head| clauses.entry(head).or_default().push(item.text));
            }
            clauses
        })
    }

    /// The names in a goal, and those in the rules that it leads to.
    pub fn reached_from(&self, goal: &str, moment: Moment) -> Vec<Box<str>> {
        let clauses = self.rules();
        let (mut pending, mut reached) = (vec![goal], FxHashSet::default());
        while let Some(text) = pending.pop() {
            for name in names_in(text) {
                if !reached.contains(&*name) {
                    pending.extend(clauses.get(&*name).into_iter().flatten().filter(|rule| moment.can_run(rule)));
                    reached.insert(Box::from(name));
                }
            }
        }
        reached.into_iter().collect()
    }

    fn direct_callers(&self) -> FxHashMap<Cow<'t, str>, FxHashSet<Cow<'t, str>>> {
        let mut callers = FxHashMap::<_, FxHashSet<_>>::default();
        for item in self.items.iter().filter(|item| is_clause(item.text, item.state)) {
            let Some(head) = head_of(item.text) else { continue };
            for name in names_in(item.text).skip_while(|name| !NECKS.contains(&&**name)) {
                if name != head {
                    callers.entry(name).or_default().insert(head.clone());
                }
            }
        }
        callers
    }
}

/// The name of a clause's predicate, without its module. A directive has none.
pub fn head_of(clause: &str) -> Option<Cow<'_, str>> {
    let mut lexer = Lexer::new(clause);
    let mut next_but =
        |skipped: Lexeme| std::iter::repeat_with(|| lexer.token()).find(|(lexeme, _)| *lexeme != skipped);
    // A pair may stand round the module, the head, or both.
    let start = loop {
        let (_, first) = next_but(Lexeme::Open(b'('))?;
        let (_, second) = next_but(Lexeme::Close(b')'))?;
        if &clause[second] != ":" {
            break first.start as usize;
        }
    };
    names_in(&clause[start..]).next().filter(|name| !matches!(&**name, ":-" | "?-"))
}

#[cfg(test)]
mod tests {
    use super::head_of;

    #[test]
    fn a_head_is_found_under_any_modules_and_pairs() {
        for head in ["p(:)", "m:p(a)", "(m:p(a))", "(m):(p)", "M:p", "m:n:'p'"] {
            assert_eq!(head_of(&format!("{head} :- q.")).as_deref(), Some("p"), "{head}");
        }
        assert_eq!(head_of("(:- q)."), None);
    }
}

//! Finds the clauses that declare or load something when they are called, and who calls them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::LazyLock;

use memchr::memmem::Finder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::is_word;
use super::is_clause;
use super::lexer::{Lexeme, Lexer, unquoted};
use crate::languages::Item;

/// The goals that change the operators, and that can be called from anywhere.
pub const GOALS: [&str; 9] = [
    "op",
    "push_op",
    "use_module",
    "reexport",
    "ensure_loaded",
    "consult",
    "reconsult",
    "load_files",
    "expects_dialect",
];

/// A quick test that passes every clause with one of `GOALS`, or with a body that starts like `[file]`.
pub fn may_be_one(item: Item) -> bool {
    static NECK: LazyLock<Finder> = LazyLock::new(|| Finder::new(":-"));
    let text = item.text;
    let follows_goal = |bracket: usize| {
        let before = &text[..bracket];
        // Most names are ruled out by their last letter.
        before.ends_with(['p', 'e', 't', 'd', 's'])
            && GOALS.contains(&&before[before.trim_end_matches(is_word).len()..])
    };
    let starts_with_list = |neck: usize| text[neck + 2..].trim_start().starts_with('[');
    is_clause(text, item.mode)
        && (memchr::memchr_iter(b'(', text.as_bytes()).any(follows_goal)
            || NECK.find_iter(text.as_bytes()).any(starts_with_list))
}

fn names_in(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut lexer = Lexer::new(text);
    let tokens = std::iter::repeat_with(move || lexer.token()).take_while(|(lexeme, _)| *lexeme != Lexeme::EndOfText);
    tokens.filter_map(|(lexeme, span)| match lexeme {
        Lexeme::Name => Some(text[span].into()),
        Lexeme::QuotedName => Some(unquoted(&text[span])),
        _ => None,
    })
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

    /// The names in a goal, and those in the rules that it leads to.
    pub fn reached_from(&self, goal: &str) -> Vec<Box<str>> {
        let clauses = self.clauses.get_or_init(|| {
            let mut clauses = FxHashMap::<_, Vec<_>>::default();
            for item in self.items.iter().filter(|item| is_clause(item.text, item.mode) && item.text.contains(":-")) {
                head_of(item.text).into_iter().for_each(|head| clauses.entry(head).or_default().push(item.text));
            }
            clauses
        });
        let (mut pending, mut reached) = (vec![goal], FxHashSet::default());
        while let Some(text) = pending.pop() {
            for name in names_in(text) {
                if !reached.contains(&*name) {
                    pending.extend(clauses.get(&*name).into_iter().flatten());
                    reached.insert(Box::from(name));
                }
            }
        }
        reached.into_iter().collect()
    }

    fn direct_callers(&self) -> FxHashMap<Cow<'t, str>, FxHashSet<Cow<'t, str>>> {
        let mut callers = FxHashMap::<_, FxHashSet<_>>::default();
        for item in self.items.iter().filter(|item| is_clause(item.text, item.mode)) {
            let Some(head) = head_of(item.text) else { continue };
            for name in names_in(item.text).skip_while(|name| !matches!(&**name, ":-" | "-->" | "=>")) {
                if name != head {
                    callers.entry(name).or_default().insert(head.clone());
                }
            }
        }
        callers
    }
}

/// The name of a clause's predicate, without its module. A directive has none.
fn head_of(clause: &str) -> Option<Cow<'_, str>> {
    let mut names = names_in(clause);
    let first = names.next().filter(|name| !matches!(&**name, ":-" | "?-"))?;
    let mut lexer = Lexer::new(clause);
    lexer.token();
    if &clause[lexer.token().1] == ":" { names.nth(1) } else { Some(first) }
}

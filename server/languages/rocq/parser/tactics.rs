//! Finds the terms that are plain to see in a tactic, or in a command that is not read in full.
//!
//! Plugins and `Tactic Notation` give tactics their grammar, so it is only followed far enough to
//! tell where a tactic, a pattern of names or an argument stands. Nothing here is ever edited.

use super::{Parser, Read};
use crate::engine::descent::{Class, Lexeme, RuleLevel};
use crate::engine::{Kind, NodeId, Tree};
use crate::languages::rocq::operators::{LOOSEST, TERM};

const ARGUMENT: RuleLevel = 8;

/// Another tactic follows these.
const TACTICALS: [&str; 26] = [
    "try",
    "repeat",
    "now",
    "by",
    "first",
    "last",
    "do",
    "progress",
    "solve",
    "abstract",
    "time",
    "once",
    "exactly_once",
    "unshelve",
    "timeout",
    "assert_fails",
    "assert_succeeds",
    "tryif",
    "then",
    "else",
    "intuition",
    "firstorder",
    "all",
    "par",
    "only",
    "ltac",
];

/// After a `:` or a `:=`, these take a whole term with no pair around it.
const STATING: [&str; 11] =
    ["have", "suff", "suffices", "wlog", "without", "gen", "generally", "pose", "set", "under", "Module"];

const GENERALISING: [&str; 4] = ["wlog", "without", "gen", "generally"];

/// A term never has these for operands of `||` or `+`.
const PLAIN_TACTICS: [&str; 14] = [
    "idtac",
    "fail",
    "auto",
    "eauto",
    "assumption",
    "reflexivity",
    "trivial",
    "lia",
    "left",
    "right",
    "done",
    "easy",
    "split",
    "simpl",
];

/// A pair that starts with one of these holds a tactic, which is handed to another.
const HANDED_TACTICS: [&str; 8] = ["rewrite", "apply", "eapply", "induction", "destruct", "unfold", "simpl", "cbn"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Tactic,
    Arguments,
    /// As after `intros` and `as`, where `(p & q)` is no term.
    Names,
    /// Between `with` or `|` and the `=>` of a `match`.
    Case,
}

/// The state at the top level, or inside a bracket or a `match`.
#[derive(Clone, Copy)]
struct Frame<'t> {
    place: Place,
    /// The tactic or command whose arguments these are.
    head: &'t str,
    opener: &'t str,
    /// The place at which it was opened.
    outer_place: Place,
    awaited_ins: usize,
}

pub fn find_terms<'a>(parser: Parser<'_, 'a>, tree: &mut Tree<'a>, tokens: &[Lexeme], start: usize) {
    let mut frame = Frame { place: Place::Tactic, head: "", opener: "", outer_place: Place::Tactic, awaited_ins: 0 };
    let mut outer = Vec::new();
    let mut terms = Vec::new();
    let mut at = start;
    // A pair that holds no term is searched again from the inside, so deep ones cost their square.
    let mut budget = 8 * tokens.len() + 1_000;
    while at < tokens.len() && budget > 0 && tokens[start].text != "Ltac2" {
        let mark = tree.mark();
        let next = tokens.get(at + 1).map_or("", |token| token.text);
        match frame
            .level_of_term(&tokens[..at], tokens[at], next)
            .map(|level| (level, parser.read(tree, tokens, at, TERM, level)))
        {
            Some((level, Ok(Some(read)))) if is_plain_to_see(tree, parser.text, tokens, &read, level) => {
                parser.warn(tree, &read.tolerated);
                terms.push(read.node);
                at = read.end;
                continue;
            }
            Some((_, Ok(Some(read)))) => budget = budget.saturating_sub(read.end - at),
            Some((_, Err(stuck))) => budget = budget.saturating_sub(stuck.at - at),
            _ => {}
        }
        tree.rewind(mark);
        frame.step(&mut outer, &tokens[..at], tokens[at]);
        at += 1;
    }
    tree.faults.clear();
    let span = tokens[start].span.to(tokens[tokens.len() - 1].span);
    tree.root = Some(tree.form(0, span, &terms));
}

fn is_plain_to_see(tree: &Tree, text: &str, tokens: &[Lexeme], read: &Read, level: RuleLevel) -> bool {
    let next = tokens.get(read.end).map_or("", |token| token.text);
    let ends_there = level == ARGUMENT
        || [".", ";", ",", ":=", "=>", "|", "|-", "]", ")", "by", "in", "as", "with", "end"].contains(&next);
    ends_there && !may_belong_to_the_tactic(tree, text, tree.core(read.node))
}

/// Whether what reads as a term may be the tactic's own syntax, or another tactic.
fn may_belong_to_the_tactic(tree: &Tree, text: &str, top: NodeId) -> bool {
    let written = &text[tree.span(top)];
    let mut parts = tree.descend(Some(top), |_| true);
    let name_of = |id| tree.operator(id).map_or("", |operator| &*operator.name);
    let is_tactic = |id| matches!(tree.kind(id), Kind::Leaf) && PLAIN_TACTICS.contains(&&text[tree.span(id)]);
    let is_choice = matches!(name_of(top), "_||_" | "_+_");
    // Only ssreflect's own tactics take `(t as x in c)` for a term.
    let is_selection = |id| name_of(id).starts_with("(_as_");
    // `H : P` names a hypothesis or binds a variable more often than it casts.
    name_of(top) == "_:_"
        // `{2}x` picks an occurrence.
        || written.strip_prefix('{').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '-'))
        // The unit of tactics.
        || written == "()"
        || written.split(' ').next().is_some_and(|word| HANDED_TACTICS.contains(&word))
        || parts.any(|id| is_selection(id) || is_choice && is_tactic(id))
}

fn names_a_tactic(token: Lexeme) -> bool {
    token.text.starts_with(char::is_alphabetic) && token.class != Class::Text && !TACTICALS.contains(&token.text)
}

fn is_followed_by_names(tactic: &str) -> bool {
    // Libraries name their own after `intros`, as in `eintros`, `introv` and `iIntros`.
    let introduces = tactic.contains("intro") || tactic.contains("Intro");
    let names_what_it_states = STATING.contains(&tactic) && tactic != "pose";
    introduces || names_what_it_states || matches!(tactic, "fun" | "let" | "Ltac" | "Tactic")
}

/// `context [ P ]` and `context C [ P ]`
fn follows_context(before: &[Lexeme]) -> bool {
    before.iter().rev().take(2).any(|token| token.text == "context")
}

impl<'t> Frame<'t> {
    /// At which level a term may start with this token, if one may.
    fn level_of_term(&self, before: &[Lexeme], token: Lexeme, next: &str) -> Option<RuleLevel> {
        let earlier = |distance: usize| before.len().checked_sub(distance).map_or("", |at| before[at].text);
        let is_rewriting = self.opener == "[" && matches!(self.head, "rewrite" | "under" | "set");
        if token.text == "context" || token.text == "[" && (self.place == Place::Case || follows_context(before)) {
            return None;
        } else if matches!(self.head, "Notation" | "Infix" | "Reserved") {
            return (earlier(1) == ":=").then_some(ARGUMENT);
        }
        let starts_whole_term = match (self.place, earlier(1)) {
            (Place::Tactic, _) => false,
            // `wlog H : x y / P`
            (_, word) if GENERALISING.contains(&self.head) && self.opener.is_empty() => word == "/",
            (_, "[") if follows_context(&before[..before.len() - 1]) => true,
            (Place::Case, word) => matches!(word, "with" | "|" | ":" | ":=" | "|-"),
            (_, ":" | ":=") if STATING.contains(&self.head) || self.opener == "(" && earlier(2) != "ltac" => true,
            (Place::Arguments, "[" | "in") => is_rewriting,
            (Place::Arguments, "match" | "lazymatch" | "multimatch" | "signature") => true,
            (Place::Arguments, "Proof") => token.text != "using",
            _ => false,
        };
        let starts_argument = match (self.place, token.text) {
            (_, "(") if earlier(1) == ":" && earlier(2) == "ltac" => false,
            // The view in `move=> /(f x)`.
            (Place::Names, word) => word == "(" && earlier(1) == "/",
            // `each (each x)`
            (Place::Arguments, "(") if next == self.head => false,
            (Place::Arguments, "[" | "{") => matches!(self.head, "exists" | "exact"),
            (Place::Arguments, word) => {
                !["by", "as", "in", "with", "at", "using", "eqn", "then", "else", "ltac"].contains(&word)
            }
            (Place::Tactic | Place::Case, _) => false,
        };
        if starts_whole_term { Some(LOOSEST) } else { starts_argument.then_some(ARGUMENT) }
    }

    /// Takes a token that is in no term.
    fn step(&mut self, outer: &mut Vec<Frame<'t>>, before: &[Lexeme], token: Lexeme<'t>) {
        let is_tactic_in_term = matches!(before, [.., word, colon] if word.text == "ltac" && colon.text == ":");
        match token.text {
            "match" | "lazymatch" | "multimatch" => self.enter(outer, token.text, Place::Arguments),
            "(" if is_tactic_in_term => self.enter(outer, "(", Place::Tactic),
            "(" | "[" | "{" | "[=" => self.enter(outer, token.text, self.place),
            ")" | "]" | "}" | "end" => self.leave(outer),
            // The `in` of `eval red in x` ends no `let`.
            "in" if self.head == "eval" => self.head = "",
            "in" if self.awaited_ins > 0 && self.place != Place::Case => {
                self.awaited_ins -= 1;
                self.place = Place::Tactic;
            }
            word => match self.place_after_separator(word) {
                Some(place) => self.place = place,
                None if self.place == Place::Tactic && names_a_tactic(token) => self.begin_tactic(word),
                None => {}
            },
        }
    }

    /// `None` if the word separates nothing here.
    fn place_after_separator(&self, word: &str) -> Option<Place> {
        let starts_case = self.opener.ends_with("match") && (word == "|" || word == "with" && self.head.is_empty());
        let is_in_pattern_of_names = matches!(self.opener, "(" | "[");
        Some(match (word, self.place) {
            _ if starts_case => Place::Case,
            ("=>", Place::Case) => Place::Tactic,
            (_, Place::Case) => return None,
            ("=>", _) if matches!(self.head, "fun" | "Hint") => Place::Tactic,
            (":=" | "::=", _) if matches!(self.head, "let" | "Ltac" | "Tactic" | "Obligation") => Place::Tactic,
            ("|", _) if self.opener.is_empty() => Place::Tactic,
            ("|", _) => self.outer_place,
            (";" | "by" | "||" | "then" | "else", _) | ("+", Place::Arguments) => Place::Tactic,
            ("as" | "=>", _) => Place::Names,
            (":" | ":=" | "with" | "using" | ",", Place::Names) if !is_in_pattern_of_names => Place::Arguments,
            _ => return None,
        })
    }

    fn begin_tactic(&mut self, name: &'t str) {
        self.head = name;
        if name == "let" {
            self.awaited_ins += 1;
        }
        self.place = if is_followed_by_names(name) { Place::Names } else { Place::Arguments };
    }

    fn leave(&mut self, outer: &mut Vec<Frame<'t>>) {
        if let Some(enclosing) = outer.pop() {
            *self = enclosing;
        }
    }

    fn enter(&mut self, outer: &mut Vec<Frame<'t>>, opener: &'t str, place: Place) {
        outer.push(*self);
        let head = if opener.ends_with("match") { "" } else { self.head };
        *self = Frame { place, head, opener, outer_place: place, awaited_ins: 0 };
    }
}

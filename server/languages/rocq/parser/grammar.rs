//! Turns grammar.txt into rules.

use std::sync::{Arc, LazyLock};

use crate::engine::descent::{Builds, Class, GrammarEntry, Hole, HoleLevel, Lexeme, Rule, RuleLevel, Stretch, Symbol};
use crate::engine::{Operator, Origin, Role};
use crate::languages::rocq::names::words::{length_to_closing, pairs_opened_by};
use crate::languages::rocq::operators::{self, APPLICATION, BINDING, COERCION, RuleShape};
use crate::languages::rocq::plugins::{self, Plugin};

pub const SENTENCE: GrammarEntry = GrammarEntry::named("sentence");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GrammarPart {
    Always,
    BeforeTightBinders,
    SinceTightBinders,
    SinceIfIs,
}

/// In the order in which to add them, so that the first line is tried first.
pub fn rules(part: GrammarPart) -> impl Iterator<Item = &'static Arc<Rule>> {
    ALL.iter().rev().filter(move |(own, _)| *own == part).map(|(_, rule)| rule)
}

/// The label that the rules of all plugins share.
const OF_PLUGINS: u8 = COERCION - 1;

/// In the same order as `rules`.
pub fn rules_of_plugin(plugin: &Plugin) -> impl Iterator<Item = &'static Arc<Rule>> {
    static ALL: LazyLock<Vec<(&Plugin, Arc<Rule>)>> = LazyLock::new(|| {
        let mut all = Vec::new();
        for plugin in plugins::all() {
            for line in plugin.rules.iter().rev() {
                let words: Vec<_> = line.split(' ').collect();
                all.push((plugin, Arc::new(rule(words[0], words[1], &words[2..], OF_PLUGINS))));
            }
        }
        all
    });
    ALL.iter().filter(move |(own, _)| std::ptr::eq(*own, plugin)).map(|(_, rule)| rule)
}

/// Whether a rule's left operand may be of its own level.
pub fn leans_left(level: RuleLevel) -> bool {
    matches!(level, 1 | APPLICATION)
}

static ALL: LazyLock<Vec<(GrammarPart, Arc<Rule>)>> = LazyLock::new(|| {
    let mut all = Vec::new();
    let mut part = GrammarPart::Always;
    let lines = include_str!("grammar.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    for (number, line) in lines.enumerate() {
        match line {
            "[always]" => part = GrammarPart::Always,
            "[before 8.19]" => part = GrammarPart::BeforeTightBinders,
            "[since 8.19]" => part = GrammarPart::SinceTightBinders,
            "[since 9.3]" => part = GrammarPart::SinceIfIs,
            _ => {
                let words: Vec<_> = line.split(' ').collect();
                let label = u8::try_from(number + 1)
                    .ok()
                    .filter(|&label| label < OF_PLUGINS)
                    .expect("each rule has a label of its own");
                let alternatives = words[2..].split(|word| *word == "|");
                all.extend(alternatives.map(|symbols| (part, Arc::new(rule(words[0], words[1], symbols, label)))));
            }
        }
    }
    all
});

fn rule(place: &str, builds: &str, words: &[&str], label: u8) -> Rule {
    let Hole { entry, level } = hole(place);
    let level = if let HoleLevel::At(level) = level { level } else { 0 };
    let has_left_operand = words.first() == Some(&"self");
    let symbols: Vec<_> = words[usize::from(has_left_operand)..].iter().map(|word| symbol(word)).collect();
    let has_right_operand = words.last().is_some_and(|last| ["term@200", "any_term", "fix_bodies"].contains(last));
    let shape = RuleShape {
        entry,
        level,
        leans_left: leans_left(level),
        has_left_operand,
        symbols: &symbols,
        has_right_operand,
    };
    let operator = |shape: &RuleShape| {
        operators::operator(shape).with_fixity(format!("at level {level}"), Origin::BuiltIn("built in".into()))
    };
    let builds = match builds {
        "syntax" => Builds::Application(Arc::new(Operator {
            is_called_by_words: true,
            ..operator(&shape).with_role(Role::Syntax)
        })),
        "notation" => Builds::Application(Arc::new(operator(&shape))),
        "call" => {
            let argument = [Symbol::Hole(Hole { entry, level: HoleLevel::Next })];
            let shape = RuleShape { has_left_operand: true, symbols: &argument, has_right_operand: true, ..shape };
            let Operator { name, role, .. } = Operator::application();
            Builds::Call(Arc::new(Operator { name, role, ..operator(&shape) }))
        }
        "pair" => Builds::Pair,
        "leaf" => Builds::Leaf,
        _ => Builds::FormIfNeeded(label),
    };
    let result_level = operators::result_level(if words == ["binding"] { BINDING } else { entry }, level);
    Rule { entry, level, result_level, has_left_operand, symbols, builds }
}

fn symbol(word: &str) -> Symbol {
    if let Some(quoted) = word.strip_prefix('"') {
        return Symbol::Word(quoted.trim_end_matches('"').into());
    } else if let Some(name) = word.strip_prefix('?') {
        return Symbol::Stretch(*STRETCHES.iter().find(|each| each.name == name).expect("the grammar names a stretch"));
    } else if let Some((item, separator)) = word.split_once(['*', '+']) {
        let separator =
            Some(separator.trim_matches('"')).filter(|word| !word.is_empty()).map(Arc::from).into_iter().collect();
        return Symbol::Repeat { hole: hole(item), separator, may_be_empty: word.contains('*') };
    }
    match word {
        "NAME" => Symbol::Class(Class::Name),
        "QUALIFIED" => Symbol::Class(Class::QualifiedName),
        "PLACEHOLDER" => Symbol::Class(Class::Placeholder),
        "NUMBER" => Symbol::Class(Class::Number),
        "TEXT" => Symbol::Class(Class::Text),
        _ => Symbol::Hole(hole(word)),
    }
}

fn hole(word: &str) -> Hole {
    let (name, level) = match word.split_once('@') {
        Some((name, level)) => (name, level.parse().map_or(HoleLevel::Next, HoleLevel::At)),
        None => (word, HoleLevel::Any),
    };
    Hole { entry: GrammarEntry::named(name), level }
}

const STRETCHES: [Stretch; 9] = [
    Stretch { name: "updated_record", length: |tokens| starts_updated_record(tokens).then_some(0) },
    Stretch { name: "to_parenthesis", length: length_to_closing },
    Stretch { name: "to_brace", length: |tokens| up_to(tokens, |word| word.ends_with('}')) },
    Stretch { name: "to_bracket", length: |tokens| up_to(tokens, |word| word == "]") },
    Stretch { name: "to_in", length: |tokens| up_to(tokens, |word| word == "in") },
    Stretch { name: "never", length: |_| None },
    Stretch {
        name: "named",
        length: |tokens| {
            let is_name = |token: &Lexeme| matches!(token.class, Class::Name | Class::Number);
            matches!(tokens, [open, name, sign, ..] if open.text == "(" && is_name(name) && sign.text == ":=")
                .then_some(0)
        },
    },
    Stretch {
        name: "typed_name",
        length: |tokens| {
            matches!(tokens, [name, colon, ..] if colon.text == ":" && (name.class == Class::Name || name.text == "_"))
                .then_some(0)
        },
    },
    Stretch {
        name: "array",
        length: |tokens| {
            matches!(tokens, [open, bar, ..] if open.text == "[" && bar.text == "|" && open.span.end == bar.span.start)
                .then_some(0)
        },
    },
];

/// Tells `{| r with x := 1 |}` from `{| x := 1 |}` as Rocq does, by the token after a name.
fn starts_updated_record(tokens: &[Lexeme]) -> bool {
    match tokens {
        [name, next, ..] if matches!(name.class, Class::Name | Class::QualifiedName) => {
            matches!(next.text, "with" | ".(")
        }
        [first, ..] => first.text != "|",
        [] => false,
    }
}

/// Up to and with the first such word that is in no pair.
fn up_to(tokens: &[Lexeme], is_last: fn(&str) -> bool) -> Option<usize> {
    let mut open = 0;
    let ends = |token: &Lexeme| {
        open += pairs_opened_by(token);
        open == 0 && token.class == Class::Keyword && is_last(token.text)
    };
    Some(tokens.iter().position(ends)? + 1)
}

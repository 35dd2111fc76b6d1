//! Turns a declaration of syntax into parts, as Lean's own elaborator does.

use std::sync::Arc;

use super::part::{Check, LEAD, Level, MAX, Name, Part, Rule, Setting};
use super::table::{TABLE, last_part};
use super::{Grammar, Sight};
use crate::engine::Origin;
use crate::languages::lean::characters::name_end;
use crate::languages::lean::declarations::{Declaration, RuleDeclaration, Syntax};
use crate::text::Source;

impl Grammar {
    /// `namespace` is the one that the declaration stands in, and `anchor` the start of its item.
    pub fn declare(
        &mut self,
        declaration: &Declaration,
        namespace: &str,
        sight: &Sight,
        source: &Arc<Source>,
        anchor: u32,
    ) {
        match declaration {
            Declaration::Rule(rule) => {
                let origin = Origin::Declared(source.site(rule.place.shifted(anchor)));
                self.declare_rule(rule, namespace, sight, origin);
            }
            Declaration::Piece { name, body } => {
                let mut compiler = Compiler { grammar: self, namespace, words: Vec::new(), is_first_word_soft: false };
                let body = compiler.row(body);
                let words = compiler.words;
                let kind = qualified(namespace, name);
                self.add_piece(kind.clone(), Arc::new(Part::Node { kind: kind.clone(), level: None, body }));
                self.words_of_pieces.insert(kind, words);
            }
            Declaration::Category { name, has_soft_first_words } => {
                self.add_category(name.clone(), *has_soft_first_words)
            }
            Declaration::Suspect(word) => self.suspects.push((word.clone(), sight.from)),
            Declaration::Watched(word) => drop(self.watched.insert(word.clone())),
        }
    }

    fn declare_rule(&mut self, declared: &RuleDeclaration, namespace: &str, sight: &Sight, origin: Origin) {
        let category = &declared.category;
        let items = without_leading_brackets(&declared.items);
        let (left_level, items) = match &items[..] {
            [Syntax::Named { name, level }, rest @ ..] if name == category => (Some(level.unwrap_or(0)), rest),
            items => (None, items),
        };
        let has_soft_first_words = self.category(category).is_some_and(|category| category.has_soft_first_words);
        let is_first_word_soft = has_soft_first_words && left_level.is_none();
        let mut compiler = Compiler { grammar: self, namespace, words: Vec::new(), is_first_word_soft };
        let body = compiler.row(items);
        let words = compiler.words;
        let kind = declared.name.as_ref().map(|name| qualified(namespace, name));
        let rule = Arc::new(Rule {
            kind: kind.clone().unwrap_or_else(|| words.join("_").into()),
            category: category.clone(),
            priority: declared.priority,
            level: declared.level.unwrap_or_else(|| default_level(&declared.items)),
            left_level,
            body,
            made_by: declared.made_by,
            origin,
        });
        words.iter().for_each(|word| self.add_word(word, sight));
        self.add_rule(&rule, &rule.starts(), sight);
        if let Some(kind) = kind {
            self.add_piece(kind.clone(), rule.as_part());
            self.words_of_pieces.insert(kind, words);
        }
    }

    /// The piece that a name stands for. What a file opens is not followed, so the nearest namesake is taken.
    fn piece_called(&self, written: &str, namespace: &str) -> Option<(&Name, &Arc<Part>)> {
        let written = written.trim_start_matches("_root_.");
        let in_table =
            ["Lean.Parser.", "Parser."].iter().find_map(|start| written.strip_prefix(start)).unwrap_or(written);
        let ends_in =
            |whole: &str, end: &str| whole.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'));
        let own = self.pieces.get(last_part(written)).into_iter().flatten().filter(|(name, _)| ends_in(name, written));
        let of_lean =
            TABLE.pieces.get(last_part(written)).into_iter().flatten().filter(|(name, _)| ends_in(name, in_table));
        let nearness = |(name, _): &&(Name, Arc<Part>)| {
            let own_namespace = name.strip_suffix(written).unwrap_or(name);
            let is_around = format!("{namespace}.").starts_with(own_namespace);
            let is_for_tactics = name.starts_with("Tactic.") && name.matches('.').count() == 1;
            (is_around.then_some(own_namespace.len()), is_for_tactics)
        };
        of_lean.chain(own).max_by_key(nearness).map(|(name, part)| (name, part))
    }
}

fn qualified(namespace: &str, name: &str) -> Name {
    match name.strip_prefix("_root_.") {
        None if !namespace.is_empty() => format!("{namespace}.{name}").into(),
        from_root => from_root.unwrap_or(name).into(),
    }
}

/// `(term "…" term)` starts with a term as much as `term "…" term` does.
fn without_leading_brackets(items: &[Syntax]) -> Vec<Syntax> {
    match items {
        [Syntax::Row(inner), rest @ ..] => [&without_leading_brackets(inner), rest].concat(),
        _ => items.to_vec(),
    }
}

/// A rule that starts and ends with a word is like an atom.
fn default_level(items: &[Syntax]) -> Level {
    fn is_like_a_word(item: Option<&Syntax>) -> bool {
        match item {
            Some(Syntax::Word(_)) => true,
            Some(Syntax::Row(items)) => is_like_a_word(items.first()) && is_like_a_word(items.last()),
            _ => false,
        }
    }
    if is_like_a_word(items.first()) && is_like_a_word(items.last()) { MAX } else { LEAD }
}

struct Compiler<'c> {
    grammar: &'c Grammar,
    namespace: &'c str,
    /// The keywords that the parts so far need.
    words: Vec<Name>,
    is_first_word_soft: bool,
}

impl Compiler<'_> {
    fn row(&mut self, items: &[Syntax]) -> Arc<Part> {
        let mut parts = Vec::new();
        for item in items {
            parts.push(self.part(item));
            self.is_first_word_soft = false;
        }
        Part::row(parts)
    }

    fn word(&mut self, word: &Name, is_soft: bool) -> Arc<Part> {
        if is_soft && name_end(word, 0) == Some(word.len()) {
            return Arc::new(Part::SoftWord(word.clone()));
        }
        self.words.push(word.clone());
        Arc::new(Part::Word(word.clone()))
    }

    fn part(&mut self, item: &Syntax) -> Arc<Part> {
        if !matches!(item, Syntax::Word(_) | Syntax::Row(_)) {
            self.is_first_word_soft = false;
        }
        Arc::new(match item {
            Syntax::Word(word) => return self.word(word, self.is_first_word_soft),
            Syntax::SoftWord(word) => return self.word(word, true),
            Syntax::Row(items) => return self.row(items),
            Syntax::Named { name, level } => return self.named(name, *level),
            Syntax::Either(choices) => Part::Either(choices.iter().map(|choice| self.part(choice)).collect()),
            Syntax::Call { name, arguments } => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.part(argument)).collect();
                return self.call(name, &arguments).unwrap_or_else(|| Arc::new(Part::Unknown(name.clone())));
            }
            Syntax::List { item, separator, may_be_empty, may_end_in_separator } => Part::List {
                item: self.part(item),
                separator: self.part(separator),
                may_be_empty: *may_be_empty,
                may_end_in_separator: *may_end_in_separator,
            },
        })
    }

    fn named(&mut self, name: &Name, level: Option<Level>) -> Arc<Part> {
        if self.grammar.category(name).is_some() {
            return Arc::new(Part::Hole { category: name.clone(), level: level.unwrap_or(0) });
        }
        match self.grammar.piece_called(name, self.namespace) {
            Some((whole, part)) => {
                self.words.extend(self.grammar.words_of_pieces.get(whole).into_iter().flatten().cloned());
                part.clone()
            }
            None => Arc::new(Part::Unknown(name.clone())),
        }
    }

    /// One of Lean's combinators that `syntax` may call.
    fn call(&mut self, name: &str, arguments: &[Arc<Part>]) -> Option<Arc<Part>> {
        let check = |check| Arc::new(Part::Check(check));
        let block = |body| Part::With(Setting::Block, Arc::new(body));
        let body = arguments.first()?.clone();
        let indented = || Part::row(vec![check(Check::NotLeftOfColumn), body.clone()]);
        Some(Arc::new(match last_part(name) {
            "optional" => Part::Optional(body),
            "many" | "many1" => Part::Many { item: body, may_be_empty: name == "many" },
            "manyIndent" | "many1Indent" => block(Part::Many { item: indented(), may_be_empty: name == "manyIndent" }),
            "sepByIndentSemicolon" | "sepBy1IndentSemicolon" | "sepByIndent" | "sepBy1Indent" => {
                let word =
                    arguments.get(2).or(arguments.get(1)).cloned().unwrap_or_else(|| self.word(&";".into(), false));
                let new_line = Part::row(vec![check(Check::InColumn), check(Check::LineBreak)]);
                let separator = Arc::new(Part::Either(vec![word, new_line]));
                block(Part::List {
                    item: indented(),
                    separator,
                    may_be_empty: !name.contains('1'),
                    may_end_in_separator: true,
                })
            }
            "optSemicolon" => {
                let separator = Part::Either(vec![self.word(&";".into(), false), check(Check::LineBreak)]);
                Part::Row(vec![Arc::new(separator), body])
            }
            "atomic" => Part::Atomic(body),
            "lookahead" => Part::Before(body),
            "notFollowedBy" => Part::NotBefore(body),
            "interpolatedStr" => Part::Interpolated(body),
            "withPosition" => Part::With(Setting::Block, body),
            "withoutPosition" => Part::With(Setting::NoBlock, body),
            "withoutForbidden" => Part::With(Setting::Forbidding(None), body),
            "orelse" => Part::Either(arguments.to_vec()),
            "andthen" => Part::Row(arguments.to_vec()),
            "stacksTag" => Part::Tag,
            "superscript" => Part::Script { is_raised: true },
            "subscript" => Part::Script { is_raised: false },
            "group" | "patternIgnore" | "structInstFields" | "recover" | "withoutVersoSyntax" => return Some(body),
            // These only say how to print.
            other if other.starts_with("pp") => return Some(body),
            _ => return None,
        }))
    }
}

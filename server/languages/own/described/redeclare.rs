//! Finds the declarations that `refix` rewrites: a keyword or a side, and a level.

use super::Described;
use super::declarations::{Declared, Meaning, keyword_of_side};
use super::pattern::Capture;
use crate::languages::native::levels::is_level_name;
use crate::syntax::Item;
use crate::syntax::redeclare::{Redeclare, Statement, is_number};
use crate::text::{Edit, Span, line_end};

impl Described {
    /// Each word that may start a fixity in this language, with its native keyword.
    fn keywords(&self) -> Vec<(&str, &'static str)> {
        let mut found = Vec::new();
        for rule in &self.reader.description.declarations {
            let Meaning::Fixity { keyword, .. } = rule.meaning else { continue };
            let has = |capture| rule.pattern.captures().any(|own| own == capture);
            if !has(Capture::Operator) {
                continue;
            }
            if has(Capture::Side) {
                found.extend(
                    ["left", "right", "none"].into_iter().filter_map(|side| Some((side, keyword_of_side(side)?))),
                );
            } else {
                found.extend(rule.pattern.leading_words().next().map(|word| (word, keyword)));
            }
        }
        found.dedup();
        found
    }

    /// `infix`, `prefix` or `postfix`.
    fn shape_of(&self, fixity: &str) -> Option<&'static str> {
        let word = fixity.split(' ').next()?;
        let (_, keyword) = self.keywords().into_iter().find(|(own, _)| *own == word)?;
        Some(keyword.trim_end_matches(['l', 'r']))
    }
}

impl Redeclare for Described {
    fn refusal(&self) -> Option<&'static str> {
        (!self.reader.description.may_edit).then_some("the description of its language does not say `edits = true`")
    }

    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        const LIKE: &str = "the first word of a declaration and then its level";
        let keywords = self.keywords();
        let infix: Vec<_> = keywords.iter().filter(|(_, keyword)| keyword.starts_with("infix")).collect();
        let (word, level) = match (&written.split_whitespace().collect::<Vec<_>>()[..], &infix[..]) {
            (&[level], [(only, _)]) => (*only, level),
            (&[word, level], _) => (word, level),
            _ => return Err(LIKE),
        };
        let is_fixity = keywords.iter().any(|(own, _)| *own == word) && (is_number(level) || is_level_name(level));
        if is_fixity { Ok(format!("{word} {level}")) } else { Err(LIKE) }
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let mut found = Vec::new();
        for own in self.reader.statements(item) {
            let names = match own.declared {
                Declared::Operators { words, .. } => words,
                Declared::Level { name, .. } => vec![name],
                Declared::Import { .. } | Declared::Unread { .. } => continue,
            };
            let names = names.into_iter().zip(own.names).collect();
            found.push(Statement { span: own.span, fixity: own.fixity, names, is_local: false });
        }
        found
    }

    /// A statement that gives no level has no place for a new one.
    fn is_same_kind(&self, old: &str, new: &str) -> bool {
        old.split(' ').count() == 2 && self.shape_of(old) == self.shape_of(new)
    }

    /// The copy needs the terminator that the statement has.
    fn append(&self, text: &str, statement: &Statement, new: &str) -> Edit {
        let rest = text[statement.span.end as usize..].trim_start_matches([' ', '\t']);
        let terminator =
            self.reader.description.lexicon.terminator().filter(|end| rest.starts_with(end)).unwrap_or_default();
        let end = if terminator.is_empty() {
            statement.span.end as usize
        } else {
            text.len() - rest.len() + terminator.len()
        };
        let line = line_end(text, end);
        let is_comment =
            self.reader.description.lexicon.line_comments().any(|mark| text[end..line].trim_start().starts_with(mark));
        let at = if is_comment { line } else { end };
        Edit { span: Span::new(at, at), text: format!("{}{new}{terminator}", crate::text::line_break_of(text)) }
    }
}

//! The statements of an item that declare an operator or a level, or import a file.

use std::ops::Range;

use super::lexicon::Lexicon;
use super::pattern::{Capture, Match, Matcher, Pattern, Purpose};
use super::tokens::{Class, Row};
use crate::languages::native::levels::is_level_name;
use crate::languages::own::keys::DeclarationKey;
use crate::syntax::redeclare::is_number;
use crate::text::Span;

const KEYWORDS: [&str; 5] = ["infixl", "infixr", "infix", "prefix", "postfix"];

/// An entry of `declarations`.
pub struct Rule {
    pub pattern: Pattern,
    pub meaning: Meaning,
}

pub enum Meaning {
    /// `keyword` is that of the native language.
    Fixity {
        keyword: &'static str,
        default_level: Option<String>,
    },
    Import {
        is_passed_on: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub declared: Declared,
    pub span: Span,
    pub tokens: Range<usize>,
    /// Where each operator, the level or the import is named.
    pub names: Vec<Span>,
    /// The words that `refix` would change.
    pub fixity: Vec<Span>,
}

/// It has no offsets, so that an edit beside it leaves it as it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Declared {
    Operators {
        keyword: &'static str,
        level: String,
        words: Vec<String>,
    },
    Level {
        keyword: &'static str,
        name: String,
        above: Vec<String>,
        below: Vec<String>,
    },
    Import {
        target: Target,
        is_passed_on: bool,
    },
    /// It starts like a declaration and fits no pattern, or stands in brackets. It may be about any of its words.
    Unread {
        words: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// With a `/` between the parts of its name.
    Module(String),
    File(String),
    /// The text of an import that fits no pattern.
    Unread(String),
}

impl Rule {
    pub fn new(key: &DeclarationKey, lexicon: &Lexicon) -> Result<Rule, String> {
        let pattern = Pattern::new(&key.pattern, lexicon)?;
        let meaning = Meaning::read(&key.means).ok_or_else(|| {
            format!("`means` must be import, reexport, or one of {} with perhaps a level", KEYWORDS.join(", "))
        })?;
        let has = |capture| pattern.captures().any(|own| own == capture);
        let lack = match &meaning {
            _ if pattern.leading_words().next().is_none() => "a word at its start",
            Meaning::Import { .. } if !has(Capture::Module) && !has(Capture::File) => "`$module` or `$file`",
            Meaning::Fixity { default_level: None, .. } if !has(Capture::Level) => "`$level`, or a level in `means`",
            _ => return Ok(Rule { pattern, meaning }),
        };
        Err(format!("`{}` needs {lack}", key.pattern))
    }
}

impl Meaning {
    fn read(written: &str) -> Option<Meaning> {
        let (word, level) = written.split_once(' ').map_or((written, None), |(word, level)| (word, Some(level.trim())));
        if matches!(written, "import" | "reexport") {
            return Some(Meaning::Import { is_passed_on: written == "reexport" });
        }
        let level = level.map(|level| level.trim_matches(['(', ')']));
        let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == word)?;
        let is_level = level.is_none_or(|level| is_number(level) || is_level_name(level));
        is_level.then(|| Meaning::Fixity { keyword, default_level: level.map(str::to_owned) })
    }
}

/// The native keyword for the word that `$side` has taken.
pub fn keyword_of_side(side: &str) -> Option<&'static str> {
    match side {
        "left" => Some("infixl"),
        "right" => Some("infixr"),
        "none" => Some("infix"),
        _ => None,
    }
}

/// In the order of the text.
pub fn statements(rules: &[Rule], row: Row) -> Vec<Statement> {
    let mut found = Vec::new();
    let mut reader = Reader { rules, row, matcher: Matcher::new(row, &|_| false) };
    let mut at = 0;
    while at < row.tokens.len() && !rules.is_empty() {
        let statement = reader.statement_at(at);
        at = statement.as_ref().map_or(at + 1, |statement| statement.tokens.end);
        found.extend(statement);
    }
    found
}

struct Reader<'r> {
    rules: &'r [Rule],
    row: Row<'r>,
    matcher: Matcher<'r>,
}

impl<'r> Reader<'r> {
    fn statement_at(&mut self, at: usize) -> Option<Statement> {
        let row = self.row;
        let starts_here = |rule: &&Rule| {
            rule.pattern.leading_words().zip(at..).all(|(word, at)| at < row.tokens.len() && row.word(at) == word)
        };
        let mut rules = self.rules.iter().filter(starts_here).peekable();
        let first_rule = *rules.peek()?;
        let limit = self.end_of_statement(at);
        for rule in rules {
            let found = self.matcher.longest([&rule.pattern], at..limit, Purpose::Other);
            let statement =
                found.filter(|found| self.may_end_at(found.end)).and_then(|found| self.read(rule, at, &found));
            match statement {
                // A fixity in brackets may hold only there.
                Some(statement) if row.tokens[at].depth > 0 && matches!(rule.meaning, Meaning::Fixity { .. }) => {
                    return Some(self.unread(rule, statement.tokens));
                }
                Some(statement) => return Some(statement),
                None => {}
            }
        }
        let token = row.tokens[at];
        let is_first = token.starts_statement || token.follows_break || token.depth == 0 && at == 0;
        is_first.then(|| self.unread(first_rule, at..limit))
    }

    /// The place after the statement, with its terminator. Only so much of a very long one is looked at.
    fn end_of_statement(&self, start: usize) -> usize {
        const LONGEST: usize = 200;
        let mut end = self.row.after(start);
        for _ in 0..LONGEST {
            if self.row.is_statement_end(end) {
                break;
            }
            end = self.row.after(end);
        }
        let has_terminator = self.row.tokens.get(end).is_some_and(|token| token.class == Class::End);
        end + usize::from(has_terminator)
    }

    /// A line that starts with a symbol may still belong to the statement.
    fn may_end_at(&self, at: usize) -> bool {
        self.row.is_statement_end(at)
            || self.row.written(at) == ";"
            || self.row.tokens[at].follows_break && self.row.tokens[at].class != Class::Symbol
    }

    fn read(&self, rule: &Rule, start: usize, found: &Match) -> Option<Statement> {
        let texts = |capture| Vec::from_iter(found.captured(capture).map(|tokens| self.text_of(tokens)));
        let spans = |capture| Vec::from_iter(found.captured(capture).map(|tokens| self.row.span_of(tokens)));
        let mut names = spans(Capture::Operator);
        let mut fixity = Vec::new();
        let declared = match &rule.meaning {
            Meaning::Import { is_passed_on } => {
                names = [spans(Capture::Module), spans(Capture::File)].concat();
                let module = || Target::Module(texts(Capture::Module).join("/").replace('.', "/"));
                let target = texts(Capture::File).pop().map_or_else(module, Target::File);
                Declared::Import { target, is_passed_on: *is_passed_on }
            }
            Meaning::Fixity { keyword, default_level } => {
                let keyword = texts(Capture::Side).pop().map_or(Some(*keyword), |side| keyword_of_side(&side))?;
                let level = texts(Capture::Level).pop().or_else(|| default_level.clone())?;
                if names.is_empty() {
                    names = spans(Capture::Level);
                    fixity = [spans(Capture::Side), spans(Capture::Above), spans(Capture::Below)].concat();
                    Declared::Level { keyword, name: level, above: texts(Capture::Above), below: texts(Capture::Below) }
                } else {
                    fixity.push(spans(Capture::Side).pop().unwrap_or(self.row.tokens[start].span));
                    fixity.extend(spans(Capture::Level).pop());
                    let words =
                        texts(Capture::Operator).iter().map(|word| self.row.lexicon.folded(word).into()).collect();
                    Declared::Operators { keyword, level, words }
                }
            }
        };
        let tokens = start..found.end;
        Some(Statement { declared, span: self.row.span_of(tokens.clone()), tokens, names, fixity })
    }

    /// A string comes without its quotes.
    fn text_of(&self, tokens: Range<usize>) -> String {
        let text: String = tokens.clone().map(|at| self.row.written(at)).collect();
        if self.row.tokens[tokens.start].class != Class::String {
            return text;
        }
        let mut inside = text.chars();
        inside.next();
        inside.next_back();
        inside.collect()
    }

    fn unread(&self, rule: &Rule, tokens: Range<usize>) -> Statement {
        let span = self.row.span_of(tokens.clone());
        let declared = match rule.meaning {
            Meaning::Import { is_passed_on } => {
                let text = crate::text::abbreviate(&self.row.text[span], 60);
                Declared::Import { target: Target::Unread(text), is_passed_on }
            }
            Meaning::Fixity { .. } => {
                let after_keywords = tokens.start + rule.pattern.leading_words().count()..tokens.end;
                let is_word =
                    |&at: &usize| matches!(self.row.tokens[at].class, Class::Name | Class::Symbol | Class::String);
                let word = |at| self.row.lexicon.folded(&self.text_of(at..at + 1)).into_owned();
                Declared::Unread { words: after_keywords.filter(is_word).map(word).collect() }
            }
        };
        Statement { declared, span, tokens, names: vec![span], fixity: Vec::new() }
    }
}

//! Reads one declaration.

use super::items::block_comment_end;
use super::levels::{NamedLevel, length_of_level};
use super::patterns::{name_of, operator};
use crate::engine::{Assoc, Level, LevelName, Operator, Side};
use crate::languages::yacc;
use crate::text::{Span, line_end, skip_while, string_end};

const KEYWORDS: [&str; 10] =
    ["import", "infixl", "infixr", "infix", "prefix", "postfix", "closed", "operator", "allow", "forbid"];

/// A blank-separated piece of a declaration.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Field<'t> {
    pub text: &'t str,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Import {
        path: String,
        span: Span,
    },
    /// The operator rules of some nonterminals, with spellings for some of its tokens.
    ImportRules {
        path: String,
        span: Span,
        nonterminals: Vec<String>,
        spellings: Vec<(String, String)>,
    },
    /// It comes before the operators of its declaration, which `patterns` names.
    Level {
        level: NamedLevel,
        assoc: Assoc,
        patterns: Vec<String>,
    },
    /// The operator has no origin yet.
    Operator {
        operator: Operator,
        span: Span,
    },
    /// `inner` may or may not stand bare in the operand on `side` of `outer`.
    Location {
        is_allowed: bool,
        inner: (String, Span),
        side: Side,
        outer: (String, Span),
    },
    Illegal {
        span: Span,
        message: String,
        meant: Meant,
    },
    /// It is legal, but a comma in it is likely meant to part two operators.
    StrayComma {
        span: Span,
        message: String,
    },
}

/// What an illegal statement may have been meant to declare.
#[derive(Clone, Debug)]
pub enum Meant {
    Import(String),
    /// Each as its name if the pattern tells that, and else as it is written.
    Operators(Vec<String>),
    /// How the operators with these patterns meet.
    Locations(Vec<String>),
}

/// The fields of an item, keyword first, if it is a declaration.
pub fn fields(text: &str) -> Option<Vec<Field<'_>>> {
    let mut at = 0;
    let mut all = std::iter::from_fn(|| {
        let span = next_field(text, at)?;
        at = span.end as usize;
        Some(Field { text: &text[span], span })
    });
    let keyword = all.next().filter(|field| KEYWORDS.contains(&field.text))?;
    Some(std::iter::once(keyword).chain(all).collect())
}

pub fn starts_with_keyword(text: &str) -> bool {
    KEYWORDS.contains(&&text[..skip_while(text, 0, super::syntax::is_identifier_part)])
}

fn next_field(text: &str, mut at: usize) -> Option<Span> {
    loop {
        at = skip_while(text, at, char::is_whitespace);
        let rest = &text[at..];
        let plain = rest.find(|c: char| c.is_whitespace() || c == '"').unwrap_or(rest.len());
        let plain = &rest[..rest[..plain].find("{-").unwrap_or(plain)];
        // `--_` and `-->_` are patterns; `--` and `--note_1` open comments.
        let is_pattern = plain.trim_start_matches(super::lexer::is_symbol).starts_with('_');
        match rest.chars().next()? {
            _ if rest.starts_with("{-") => at = block_comment_end(text, at),
            _ if rest.starts_with("--") && !is_pattern => at = line_end(text, at),
            '"' => return Some(Span::new(at, string_end(text, at).unwrap_or_else(|| line_end(text, at)))),
            _ => return Some(Span::new(at, at + plain.len())),
        }
    }
}

pub type Problem = (Span, String);

pub fn statements(fields: &[Field]) -> Vec<Statement> {
    let Some((&keyword, rest)) = fields.split_first() else { return Vec::new() };
    let results = match keyword.text {
        "import" => vec![import(keyword, rest)],
        "allow" | "forbid" => {
            locations(keyword, rest).map_or_else(|problem| vec![Err(problem)], |all| all.into_iter().map(Ok).collect())
        }
        _ => operators(keyword, rest).unwrap_or_else(|problem| vec![Err(problem)]),
    };
    let is_all_illegal = results.len() == 1;
    let illegal = |(span, message): Problem| {
        let spoiled: Vec<_> = rest.iter().copied().filter(|field| is_all_illegal || field.span == span).collect();
        Statement::Illegal { span, message, meant: meant_by(keyword, &spoiled) }
    };
    let mut statements: Vec<_> = results.into_iter().map(|result| result.unwrap_or_else(illegal)).collect();
    let commas = stray_commas(rest, &statements);
    statements.extend(commas);
    statements
}

fn meant_by(keyword: Field, fields: &[Field]) -> Meant {
    let mut texts = fields.iter().map(|field| field.text.trim_matches('"'));
    match keyword.text {
        "import" => Meant::Import(texts.next().unwrap_or(keyword.text).to_owned()),
        "allow" | "forbid" => {
            let patterns = texts.filter(|text| !matches!(*text, "in" | "left" | "right" | ","));
            Meant::Locations(patterns.map(str::to_owned).collect())
        }
        _ => Meant::Operators(names_meant_by(keyword, fields)),
    }
}

fn names_meant_by(keyword: Field, fields: &[Field]) -> Vec<String> {
    let name =
        |text: &str| operator(keyword.text, Level::Unrelated, text).map_or(text.into(), |found| found.name.into());
    let texts = fields.iter().map(|field| without_level(field.text.trim_matches('"')));
    texts.filter(|text| !text.is_empty()).map(name).collect()
}

/// A level may touch the first pattern, as in `infixl 6+`.
fn without_level(text: &str) -> &str {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.starts_with(|c: char| c.is_ascii_digit()) {
        digits.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
    } else {
        text
    }
}

/// `infixl 6 +, -` declares the word `+,`. Quotes say that such a word is meant.
fn stray_commas(fields: &[Field], statements: &[Statement]) -> Vec<Statement> {
    let mut found = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        let Statement::Operator { span, .. } = *statement else { continue };
        let Ok(place) = fields.binary_search_by_key(&span, |field| field.span) else { continue };
        let text = fields[place].text;
        let is_last = index + 1 == statements.len();
        let is_stray = match text {
            _ if text.starts_with('"') => false,
            "," => index > 0 && !is_last,
            _ if text.trim_matches([',', '_']).is_empty() => false,
            _ if text.ends_with(',') => !is_last,
            _ => !text.contains('_') && text.contains(','),
        };
        if is_stray {
            let message = format!(
                "this declares `{text}`, comma and all; part operators with blanks alone, or write `\"{text}\"`"
            );
            found.push(Statement::StrayComma { span, message });
        }
    }
    found
}

impl Field<'_> {
    fn quoted(&self) -> Option<String> {
        let inner = self.text.strip_prefix('"')?.strip_suffix('"')?;
        Some(inner.replace("\\\"", "\"").replace("\\\\", "\\"))
    }

    fn pattern(&self) -> Result<String, Problem> {
        match self.quoted() {
            None if self.text.starts_with('"') => Err((self.span, "this string is not closed on its line".to_owned())),
            quoted => Ok(quoted.unwrap_or_else(|| self.text.to_owned())),
        }
    }
}

fn import(keyword: Field, rest: &[Field]) -> Result<Statement, Problem> {
    let usage =
        |field: &Field| (field.span, r#"write `import "ops.mixfix"`, or `import "calc.y" (expr) AND="&&"`"#.to_owned());
    let (file, rest) = rest.split_first().ok_or(usage(&keyword))?;
    let path = file.quoted().ok_or(usage(file))?;
    let span = file.span;
    if rest.is_empty() {
        return if yacc::is_table(&path) { Err(usage(file)) } else { Ok(Statement::Import { path, span }) };
    }
    let (named, mut rest) =
        rest.split_at(rest.iter().position(|field| field.text.ends_with(')')).ok_or(usage(&rest[0]))? + 1);
    let written = named.iter().map(|field| field.text).collect::<Vec<_>>().join(" ");
    let listed = written.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).ok_or(usage(&named[0]))?;
    let nonterminals = yacc::nonterminals_in(listed);
    let mut spellings = Vec::new();
    while let Some(first) = rest.first() {
        let at = rest.iter().position(|field| field.quoted().is_some()).ok_or(usage(first))?;
        let written: String = rest[..at].iter().map(|field| field.text).collect();
        let token = written.trim_start_matches(',').strip_suffix('=').ok_or(usage(first))?;
        spellings.push((token.to_owned(), rest[at].pattern()?));
        rest = &rest[at + 1..];
    }
    Ok(Statement::ImportRules { path, span, nonterminals, spellings })
}

fn operators(keyword: Field, mut rest: &[Field]) -> Result<Vec<Result<Statement, Problem>>, Problem> {
    let mut level = Level::Unrelated;
    let mut fixity = if keyword.text == "closed" { "closed" } else { "an operator with no level" }.to_owned();
    let number = |field: &Field| {
        let is_decimal = field.text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        field.text.parse::<f64>().ok().filter(|level| is_decimal && level.is_finite())
    };
    let mut named = None;
    match (keyword.text, rest.first().and_then(number)) {
        ("closed" | "operator", None) => {}
        ("closed" | "operator", Some(_)) => return Err((rest[0].span, format!("`{}` takes no level", keyword.text))),
        (_, Some(number)) => {
            level = Level::Known(number);
            fixity = format!("{} {}", keyword.text, rest[0].text);
            rest = &rest[1..];
        }
        (_, None) => {
            let Some(length) = length_of_level(rest) else {
                let message = format!("`{0}` needs a level first, as in `{0} 6`", keyword.text);
                return Err((rest.first().unwrap_or(&keyword).span, message));
            };
            let own = NamedLevel::read(&rest[..length])?;
            level = Level::Named(LevelName::of(&own.name));
            fixity = format!("{} ({})", keyword.text, own.name);
            rest = &rest[length..];
            named = Some(own);
        }
    }
    if rest.is_empty() && named.is_none() {
        return Err((keyword.span, format!("`{}` declares no operator here", keyword.text)));
    }
    let declare = |field: &Field| {
        let mut operator = operator(keyword.text, level, &field.pattern()?).map_err(|message| (field.span, message))?;
        operator.fixity = fixity.as_str().into();
        operator.has_written_level = matches!(level, Level::Known(_));
        Ok(Statement::Operator { operator, span: field.span })
    };
    let declare_level = |level| {
        let patterns = names_meant_by(keyword, rest);
        Ok(Statement::Level { level, assoc: Assoc::of_infix_keyword(keyword.text), patterns })
    };
    Ok(named.map(declare_level).into_iter().chain(rest.iter().map(declare)).collect())
}

/// `allow X… in left Y…, right Z…`
fn locations(keyword: Field, rest: &[Field]) -> Result<Vec<Statement>, Problem> {
    let usage = |span| (span, format!("write it as `{} _*_ in left _+_, right _+_`", keyword.text));
    let name = |field: Field| {
        let name = name_of(&field.pattern()?).map_err(|message| (field.span, message))?;
        Ok::<_, Problem>((name, field.span))
    };
    let split = rest.iter().skip(1).position(|field| field.text == "in").ok_or(usage(keyword.span))? + 1;
    let mut statements = Vec::new();
    let mut side = None;
    let places = &rest[split + 1..];
    for (index, &field) in places.iter().enumerate() {
        match field.text {
            "left" => side = Some(Side::Left),
            "right" => side = Some(Side::Right),
            "," => {}
            text => {
                let is_last = index + 1 == places.len();
                let text = if is_last { text } else { text.strip_suffix(',').unwrap_or(text) };
                let outer = name(Field { text, span: Span::new(0, text.len()).shifted(field.span.start) })?;
                let side = side.ok_or(usage(field.span))?;
                for &inner in &rest[..split] {
                    let is_allowed = keyword.text == "allow";
                    statements.push(Statement::Location {
                        is_allowed,
                        inner: name(inner)?,
                        side,
                        outer: outer.clone(),
                    });
                }
            }
        }
    }
    match places.last() {
        Some(last) if !matches!(last.text, "left" | "right" | ",") => Ok(statements),
        last => Err(usage(last.unwrap_or(&keyword).span)),
    }
}

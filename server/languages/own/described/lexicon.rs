//! How a described language writes its comments, strings, brackets and words.

use std::borrow::Cow;

use super::expression::RegularExpression;
use crate::languages::native::syntax::starts_with_token;
use crate::languages::own::keys::{LanguageTable, StringKey, Wrong, each_of};
use crate::text::{line_end, nested_comment_end};

const NAME: &str = r"[\p{Alphabetic}_]\w*";
const NUMBER: &str = r"[0-9][0-9_]*(\.[0-9][0-9_]*)?[eE][-+][0-9]+|[0-9]\w*(\.[0-9]\w*)?";

/// The place of `( )` among the brackets.
pub const PARENTHESES: u8 = 0;

pub struct Lexicon {
    line_comments: Vec<String>,
    block_comments: Vec<[String; 2]>,
    comments_nest: bool,
    pub strings: Vec<StringSyntax>,
    pub names: Vec<RegularExpression>,
    pub numbers: Vec<RegularExpression>,
    pub symbols: Vec<RegularExpression>,
    pub brackets: Vec<Brackets>,
    pub layout_words: Vec<String>,
    pub ignores_case: bool,
    pub statement_end: StatementEnd,
}

pub enum StringSyntax {
    /// It stays on one line, and a backslash escapes.
    Quote(char),
    Long(LongString),
}

pub struct LongString {
    pub open: RegularExpression,
    pub close: String,
    pub escape: Option<RegularExpression>,
    pub hole: Option<[String; 2]>,
}

pub struct Brackets {
    pub open: String,
    pub close: String,
    pub is_opaque: bool,
}

#[derive(PartialEq, Eq)]
pub enum StatementEnd {
    Newline,
    Indent,
    Token(String),
    None,
}

pub enum Comment {
    EndsAt(usize),
    Unclosed,
}

impl Lexicon {
    pub fn new(keys: &LanguageTable) -> Result<Lexicon, Wrong> {
        let fold = |word: &str| folded(word, keys.ignore_case).into_owned();
        let lexicon = Lexicon {
            line_comments: keys.line_comments.iter().map(|mark| mark.0.clone()).collect(),
            block_comments: keys.block_comments.iter().map(|[open, close]| [open.0.clone(), close.0.clone()]).collect(),
            comments_nest: keys.nested_comments,
            strings: each_of("strings", &keys.strings, |string| string_syntax(string, keys.ignore_case))?,
            names: expressions("names", &keys.names, &[NAME], keys.ignore_case)?,
            numbers: expressions("numbers", &keys.numbers, &[NUMBER], keys.ignore_case)?,
            symbols: expressions("symbols", &keys.symbols, &[], keys.ignore_case)?,
            brackets: brackets(keys)?,
            layout_words: keys.layout.iter().map(|word| fold(&word.0)).collect(),
            ignores_case: keys.ignore_case,
            statement_end: match keys.item_end.as_ref().map(|end| &*end.0) {
                None | Some("newline") => StatementEnd::Newline,
                Some("indent") => StatementEnd::Indent,
                Some("none") => StatementEnd::None,
                Some(token) => StatementEnd::Token(fold(token)),
            },
        };
        if !lexicon.layout_words.is_empty() && lexicon.statement_end != StatementEnd::Indent {
            return Err(Wrong::key("layout", "`layout` needs `item-end = \"indent\"`"));
        }
        Ok(lexicon)
    }

    /// A word as it is looked up.
    pub fn folded<'w>(&self, word: &'w str) -> Cow<'w, str> {
        folded(word, self.ignores_case)
    }

    pub fn first_line_comment(&self) -> Option<&str> {
        self.line_comments.first().map(String::as_str)
    }

    /// The comment that opens at an offset, and the length of its opening mark.
    pub fn comment_at(&self, text: &str, at: usize) -> Option<(usize, Comment)> {
        let rest = &text[at..];
        let blocks = self.block_comments.iter().filter(|[open, _]| starts_with_token(rest, open));
        if let Some([open, close]) = blocks.max_by_key(|[open, _]| open.len()) {
            let inside = at + open.len();
            let end = if self.comments_nest {
                nested_comment_end(text, at, open, close)
            } else {
                text[inside..].find(close).map(|length| inside + length + close.len())
            };
            return Some((open.len(), end.map_or(Comment::Unclosed, Comment::EndsAt)));
        }
        let mark = self.line_comments.iter().find(|mark| starts_with_token(rest, mark))?;
        Some((mark.len(), Comment::EndsAt(line_end(text, at))))
    }

    pub fn terminator(&self) -> Option<&str> {
        if let StatementEnd::Token(end) = &self.statement_end { Some(end) } else { None }
    }

    pub fn comment_marks(&self) -> impl Iterator<Item = &str> {
        self.line_comments().chain(self.block_comments.iter().map(|[open, _]| &**open))
    }

    pub fn line_comments(&self) -> impl Iterator<Item = &str> {
        self.line_comments.iter().map(String::as_str)
    }
}

/// Only ASCII letters change, so that every offset stays.
fn folded(word: &str, ignores_case: bool) -> Cow<'_, str> {
    if ignores_case && word.bytes().any(|byte| byte.is_ascii_uppercase()) {
        word.to_ascii_lowercase().into()
    } else {
        word.into()
    }
}

fn expressions(
    key: &'static str,
    written: &[String],
    default: &[&str],
    ignores_case: bool,
) -> Result<Vec<RegularExpression>, Wrong> {
    let written = if written.is_empty() { default.to_vec() } else { written.iter().map(String::as_str).collect() };
    each_of(key, &written, |each| RegularExpression::new(each, ignores_case))
}

fn string_syntax(key: &StringKey, ignores_case: bool) -> Result<StringSyntax, String> {
    let table = match key {
        StringKey::Quote(quote) => return Ok(StringSyntax::Quote(quote.0.chars().next().unwrap_or('"'))),
        StringKey::Table(table) => table,
    };
    if table.close.is_empty() {
        return Err("`close` is empty".to_owned());
    }
    Ok(StringSyntax::Long(LongString {
        open: RegularExpression::new(&table.open, ignores_case)?,
        close: table.close.clone(),
        escape: table.escape.as_deref().map(|escape| RegularExpression::new(escape, false)).transpose()?,
        hole: table.hole.as_ref().map(|[open, close]| [open.0.clone(), close.0.clone()]),
    }))
}

fn brackets(keys: &LanguageTable) -> Result<Vec<Brackets>, Wrong> {
    let own = each_of("brackets", &keys.brackets, |[open, close]| {
        if open.0 == close.0 {
            Err(format!("`{}` cannot both open and close", open.0))
        } else {
            Ok([open.0.clone(), close.0.clone()])
        }
    })?;
    let usual = [["(", ")"], ["[", "]"], ["{", "}"]].map(|marks| marks.map(str::to_owned));
    let all: Vec<_> = usual.into_iter().chain(own).collect();
    if all.len() > usize::from(u8::MAX) {
        return Err(Wrong::key("brackets", "`brackets` has too many entries"));
    }
    each_of("opaque", &keys.opaque, |mark| {
        if all.iter().any(|[open, _]| *open == mark.0) { Ok(()) } else { Err(format!("`{}` opens no bracket", mark.0)) }
    })?;
    let brackets = |[open, close]: &[String; 2]| Brackets {
        open: folded(open, keys.ignore_case).into_owned(),
        close: folded(close, keys.ignore_case).into_owned(),
        is_opaque: keys.opaque.iter().any(|mark| mark.0 == *open),
    };
    Ok(all.iter().map(brackets).collect())
}

//! A `[[language]]` table of mixfix.toml.

use std::path::PathBuf;

use globset::{Glob, GlobBuilder, GlobSet};

use super::super::syntax::{ItemEnd, Syntax};
use crate::files::{Key, KeyKind, Settings, absolute};
use crate::languages::yacc;

const TOKEN: &str = "one token with no blanks";

pub const KEY: Key = Key {
    name: "language",
    kind: KeyKind::Tables {
        required: &["name", "files", "operators"],
        keys: &[
            Key { name: "language.name", kind: KeyKind::Text("a name", |name| !name.trim().is_empty()) },
            Key { name: "language.files", kind: KeyKind::ListOf("relative globs", |text| glob(text).is_some()) },
            Key { name: "language.operators", kind: KeyKind::Text("the path of a .mixfix, .y or .yy file", is_table) },
            Key { name: "language.nonterminal", kind: KeyKind::Text(TOKEN, is_token) },
            Key { name: "language.line-comments", kind: KeyKind::ListOf("marks with no blanks", is_token) },
            Key { name: "language.block-comments", kind: KeyKind::PairsOf("marks with no blanks", is_token) },
            Key { name: "language.nested-comments", kind: KeyKind::Boolean },
            Key { name: "language.strings", kind: KeyKind::ListOf("the quotes \", ' and `", is_quote) },
            Key { name: "language.item-end", kind: KeyKind::Text("\"newline\", \"indent\" or a token", is_item_end) },
        ],
    },
};

fn is_token(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

fn is_item_end(text: &str) -> bool {
    is_token(text) && !matches!(text, "(" | ")")
}

fn is_quote(text: &str) -> bool {
    matches!(text, "\"" | "'" | "`")
}

fn is_table(path: &str) -> bool {
    [".mixfix"].iter().chain(yacc::SUFFIXES).any(|suffix| path.ends_with(suffix))
}

/// `*` stops at a slash, as it does in editors.
fn glob(text: &str) -> Option<Glob> {
    let text = text.trim_start_matches("./");
    let is_below = !text.is_empty() && !text.starts_with('/') && !text.starts_with("../");
    GlobBuilder::new(text).literal_separator(true).build().ok().filter(|_| is_below)
}

pub struct Definition {
    pub name: String,
    pub globs: Vec<Glob>,
    pub files: GlobSet,
    pub operators: PathBuf,
    pub nonterminal: Option<String>,
    pub syntax: Syntax,
}

impl Definition {
    /// `table` has been checked against `KEY`.
    pub fn read(table: &toml::Table, settings: &Settings) -> Option<Definition> {
        let text = |key| table.get(key).and_then(toml::Value::as_str);
        let list = |key| table.get(key).and_then(toml::Value::as_array).into_iter().flatten();
        let texts = |key| list(key).filter_map(toml::Value::as_str);
        let pair = |pair: &toml::Value| Some((pair.get(0)?.as_str()?.to_owned(), pair.get(1)?.as_str()?.to_owned()));
        let syntax = Syntax {
            line_comments: texts("line-comments").map(str::to_owned).collect(),
            words_beat_comments: false,
            block_comments: list("block-comments").filter_map(pair).collect(),
            comments_nest: table.get("nested-comments").and_then(toml::Value::as_bool).unwrap_or(false),
            quotes: match table.contains_key("strings") {
                true => texts("strings").flat_map(str::chars).collect(),
                false => vec!['"'],
            },
            item_end: match text("item-end") {
                None | Some("newline") => ItemEnd::Newline,
                Some("indent") => ItemEnd::Indent,
                Some(token) => ItemEnd::Token(token.to_owned()),
            },
        };
        let is_grammar = !text("operators")?.ends_with(".mixfix");
        let globs: Vec<_> = texts("files").filter_map(glob).collect();
        Some(Definition {
            name: text("name")?.to_owned(),
            files: GlobSet::new(&globs).ok()?,
            globs,
            operators: absolute(&settings.resolve(text("operators")?)),
            nonterminal: is_grammar.then(|| text("nonterminal").unwrap_or("expr").to_owned()),
            syntax,
        })
    }
}

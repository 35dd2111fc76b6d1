//! A `[[language]]` table of mixfix.toml.

use std::path::PathBuf;

use globset::{Glob, GlobBuilder, GlobSet};
use schemars::JsonSchema;
use serde::Deserialize;

use super::super::syntax::{ItemEnd, Syntax};
use crate::files::{Importer, Section, Settings, checked_text};
use crate::languages::yacc;

pub const SETTINGS: Section = Section::of::<Tables>("language");

/// The project's own expression languages.
#[derive(Deserialize, JsonSchema)]
pub struct Tables(pub Vec<LanguageTable>);

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct LanguageTable {
    /// What the language is called.
    #[schemars(extend("errorMessage" = "a name"))]
    name: Name,
    /// Globs of its files, relative to mixfix.toml.
    #[schemars(extend("errorMessage" = "a list of relative globs"))]
    files: Vec<RelativeGlob>,
    /// The .mixfix or yacc file that declares its operators.
    #[schemars(extend("errorMessage" = "the path of a .mixfix, .y or .yy file"))]
    operators: TablePath,
    /// The nonterminal of expressions in a yacc file. The default is "expr".
    #[serde(default)]
    #[schemars(with = "Mark", extend("errorMessage" = "one token with no blanks"))]
    nonterminal: Option<Mark>,
    /// Marks that open a comment to the end of the line.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of marks with no blanks"))]
    line_comments: Vec<Mark>,
    /// Pairs of an opening and a closing mark.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of [opening, closing] marks with no blanks"))]
    block_comments: Vec<[Mark; 2]>,
    /// Whether block comments nest.
    #[serde(default)]
    nested_comments: bool,
    /// The quotes of strings. The default is the double quote.
    #[serde(default = "double_quote")]
    #[schemars(extend("errorMessage" = "a list of the quotes \", ' and `"))]
    strings: Vec<Quote>,
    /// What ends an item: "newline", which is the default, "indent", or a token such as ";".
    #[serde(default)]
    #[schemars(with = "EndOfItem", extend("errorMessage" = "\"newline\", \"indent\" or a token"))]
    item_end: Option<EndOfItem>,
}

checked_text!(Name, |name| !name.trim().is_empty(), r"\S");
checked_text!(RelativeGlob, |text| glob(text).is_some(), "^[^/]");
checked_text!(TablePath, is_table, r"\.(mixfix|y|yy|ypp|yxx)$");
checked_text!(Mark, is_token, r"^\S+$");
checked_text!(Quote, |text| matches!(text, "\"" | "'" | "`"), "^[\"'`]$");
checked_text!(EndOfItem, |text| is_token(text) && !matches!(text, "(" | ")"), r"^\S+$");

fn double_quote() -> Vec<Quote> {
    vec![Quote("\"".to_owned())]
}

fn is_token(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

fn is_table(path: &str) -> bool {
    [".mixfix"].iter().chain(yacc::SUFFIXES).any(|suffix| path.ends_with(suffix))
}

/// `*` stops at a slash, as it does in editors.
fn glob(text: &str) -> Option<Glob> {
    let text = text.trim_start_matches("./");
    let is_below = !text.is_empty() && !text.starts_with('/') && !text.starts_with("../");
    if is_below { GlobBuilder::new(text).literal_separator(true).build().ok() } else { None }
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
    pub fn read(table: &LanguageTable, settings: &Settings, importer: &Importer) -> Option<Definition> {
        let syntax = Syntax {
            line_comments: table.line_comments.iter().map(|mark| mark.0.clone()).collect(),
            words_beat_comments: false,
            block_comments: table
                .block_comments
                .iter()
                .map(|[open, close]| (open.0.clone(), close.0.clone()))
                .collect(),
            comments_nest: table.nested_comments,
            quotes: table.strings.iter().flat_map(|quote| quote.0.chars()).collect(),
            item_end: match table.item_end.as_ref().map(|end| &*end.0) {
                None | Some("newline") => ItemEnd::Newline,
                Some("indent") => ItemEnd::Indent,
                Some(token) => ItemEnd::Token(token.to_owned()),
            },
        };
        let is_grammar = !table.operators.0.ends_with(".mixfix");
        let globs: Vec<_> = table.files.iter().filter_map(|each| glob(&each.0)).collect();
        Some(Definition {
            name: table.name.0.clone(),
            files: GlobSet::new(&globs).ok()?,
            globs,
            operators: importer.absolute(&settings.resolve(&table.operators.0)),
            nonterminal: is_grammar.then(|| table.nonterminal.as_ref().map_or("expr", |name| &name.0).to_owned()),
            syntax,
        })
    }
}

//! The keys of a `[[language]]` table of mixfix.toml. Their comments are the texts of the schema.

use std::collections::BTreeMap;

use globset::{Glob, GlobBuilder};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Section, checked_text};
use crate::languages::yacc;

pub const SETTINGS: Section = Section::of::<Tables>("language");

/// The project's own languages.
#[derive(Deserialize, JsonSchema)]
pub struct Tables(pub Vec<LanguageTable>);

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct LanguageTable {
    /// What the language is called.
    #[schemars(extend("errorMessage" = "a name"))]
    pub name: Name,
    /// Globs of its files, relative to mixfix.toml.
    #[schemars(extend("errorMessage" = "a list of relative globs"))]
    pub files: Vec<RelativeGlob>,
    /// The .mixfix file or the grammar that declares its operators.
    #[serde(default)]
    #[schemars(with = "TablePath", extend("errorMessage" = "the path of a .mixfix, .y, .yy, .mly or .lemon file"))]
    pub operators: Option<TablePath>,
    /// The nonterminal of expressions in a grammar, or several with blanks between them. The default is "expr".
    #[serde(default)]
    #[schemars(with = "Name", extend("errorMessage" = "the name of a nonterminal"))]
    pub nonterminal: Option<Name>,
    /// Marks that open a comment to the end of the line.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of marks with no blanks"))]
    pub line_comments: Vec<Mark>,
    /// Pairs of an opening and a closing mark.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of [opening, closing] marks with no blanks"))]
    pub block_comments: Vec<[Mark; 2]>,
    /// Whether block comments nest.
    #[serde(default)]
    pub nested_comments: bool,
    /// The quotes of strings. The default is the double quote. A description may also give a table for a string.
    #[serde(default = "double_quote")]
    #[schemars(extend("errorMessage" = "a list of the quotes \", ' and `, or of tables with `open`, `close`, and perhaps `escape` and `hole`"))]
    pub strings: Vec<StringKey>,
    /// What ends a statement: "newline", which is the default, "indent", or a token such as ";". A description may say "none".
    #[serde(default)]
    #[schemars(with = "EndOfItem", extend("errorMessage" = "\"newline\", \"indent\" or a token"))]
    pub item_end: Option<EndOfItem>,

    /// Patterns of what may stand between two operators. With this key the table is a description, and takes the keys below.
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    pub operands: Option<Vec<String>>,
    /// Patterns of the text at which an expression stops.
    #[serde(default)]
    pub stops: Vec<String>,
    /// Patterns of an operator's word with the text after it that belongs to it.
    #[serde(default)]
    pub long_operators: Vec<String>,
    /// The comparisons that may follow one another, as in 0 < x < 9.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of operators"))]
    pub chaining: Vec<String>,
    /// Declarations as in a .mixfix file, in place of `operators`.
    #[serde(default)]
    #[schemars(with = "String")]
    pub table: Option<String>,
    /// Regular expressions of names. The default is a letter or `_`, and then letters, digits and `_`.
    #[serde(default)]
    pub names: Vec<String>,
    /// Regular expressions of numbers and other literals. The default takes 12, 0xff, 1.5 and 2e-3.
    #[serde(default)]
    pub numbers: Vec<String>,
    /// Regular expressions of what may be an operator. The default is the longest word that the table or a pattern has.
    #[serde(default)]
    pub symbols: Vec<String>,
    /// Whether `AND` and `and` are the same word.
    #[serde(default)]
    pub ignore_case: bool,
    /// Whether the blanks beside an operator tell prefix, infix and postfix apart.
    #[serde(default)]
    pub spacing_matters: bool,
    /// Pairs of an opening and a closing mark, besides ( ), [ ] and { }.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of [opening, closing] marks with no blanks"))]
    pub brackets: Vec<[Mark; 2]>,
    /// The opening marks of the brackets that hold no expression.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of marks with no blanks"))]
    pub opaque: Vec<Mark>,
    /// The words that open a block of indented lines.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of words with no blanks"))]
    pub layout: Vec<Mark>,
    /// The statements that declare an operator or a level, or import a file.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of tables with `pattern` and `means`"))]
    pub declarations: Vec<DeclarationKey>,
    /// Where a declaration or an import holds. The default is "rest-of-file".
    #[serde(default)]
    #[schemars(with = "Reach")]
    pub scope: Option<Reach>,
    /// Where the files of a module are: globs with $module in them, relative to mixfix.toml.
    #[serde(default)]
    pub modules: Vec<String>,
    /// Globs of the modules that change no known operator, and so need not be found.
    #[serde(default)]
    pub harmless_imports: Vec<String>,
    /// The parts of other files that are in this language.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of tables with `files`, and `yaml-key` or `fence`"))]
    pub regions: Vec<RegionKey>,
    /// Under some outer operators, the inner ones that readers expect with no parentheses. Blanks part the operators.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a table of strings"))]
    pub familiar: BTreeMap<String, String>,
    /// Whether mixfix may report errors and change files. Until then it only shows groupings.
    #[serde(default)]
    pub edits: bool,
    /// Texts, each with the same text in the explicit style. `mixfix check` verifies them.
    #[serde(default)]
    #[schemars(extend("errorMessage" = "a list of [text, text with all its parentheses]"))]
    pub examples: Vec<[String; 2]>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum StringKey {
    Quote(Quote),
    Table(StringTable),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StringTable {
    /// A regular expression of what opens the string.
    pub open: String,
    /// The text that closes it. $1 stands for the first group of `open`.
    pub close: String,
    /// A regular expression of the text inside that neither closes it nor opens a hole.
    #[serde(default)]
    #[schemars(with = "String")]
    pub escape: Option<String>,
    /// The marks that open and close an expression inside it.
    #[serde(default)]
    #[schemars(with = "[Mark; 2]")]
    pub hole: Option<[Mark; 2]>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeclarationKey {
    /// It starts with a word, and may take $operator, $level, $side, $above, $below, $module and $file.
    pub pattern: String,
    /// "import", "reexport", or a fixity such as "infixl". A level after the fixity is for a statement that gives none.
    pub means: String,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Reach {
    #[default]
    RestOfFile,
    File,
    Module,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RegionKey {
    /// Globs of the files, relative to mixfix.toml.
    #[schemars(extend("errorMessage" = "a list of relative globs"))]
    pub files: Vec<RelativeGlob>,
    /// The key whose values are in the language. "rules.expr" is an `expr` right under `rules`.
    #[serde(default)]
    #[schemars(with = "Mark")]
    pub yaml_key: Option<Mark>,
    /// The name on the Markdown fences that are in the language.
    #[serde(default)]
    #[schemars(with = "Mark")]
    pub fence: Option<Mark>,
}

checked_text!(Name, |name| !name.trim().is_empty(), r"\S");
checked_text!(RelativeGlob, |text| glob(text).is_some(), "^[^/]");
checked_text!(TablePath, is_table, r"\.(mixfix|y|yy|ypp|yxx|mly|lemon)$");
checked_text!(Mark, is_token, r"^\S+$");
checked_text!(Quote, |text| matches!(text, "\"" | "'" | "`"), "^[\"'`]$");
checked_text!(EndOfItem, |text| is_token(text) && !matches!(text, "(" | ")"), r"^\S+$");

impl LanguageTable {
    /// A key that it has, and that only a description may have.
    pub fn key_of_a_description(&self) -> Option<&'static str> {
        let keys = [
            ("strings", self.strings.iter().any(|string| matches!(string, StringKey::Table(_)))),
            ("stops", !self.stops.is_empty()),
            ("long-operators", !self.long_operators.is_empty()),
            ("chaining", !self.chaining.is_empty()),
            ("table", self.table.is_some()),
            ("names", !self.names.is_empty()),
            ("numbers", !self.numbers.is_empty()),
            ("symbols", !self.symbols.is_empty()),
            ("ignore-case", self.ignore_case),
            ("spacing-matters", self.spacing_matters),
            ("brackets", !self.brackets.is_empty()),
            ("opaque", !self.opaque.is_empty()),
            ("layout", !self.layout.is_empty()),
            ("declarations", !self.declarations.is_empty()),
            ("scope", self.scope.is_some()),
            ("modules", !self.modules.is_empty()),
            ("harmless-imports", !self.harmless_imports.is_empty()),
            ("regions", !self.regions.is_empty()),
            ("familiar", !self.familiar.is_empty()),
            ("edits", self.edits),
            ("examples", !self.examples.is_empty()),
        ];
        keys.into_iter().find(|(_, is_there)| *is_there).map(|(key, _)| key)
    }

    /// Those of its grammar, unless its operators are in a .mixfix file.
    pub fn nonterminals(&self) -> Option<String> {
        let is_grammar = self.operators.as_ref().is_some_and(|path| !path.0.ends_with(".mixfix"));
        is_grammar.then(|| self.nonterminal.as_ref().map_or("expr", |name| &name.0).to_owned())
    }
}

fn double_quote() -> Vec<StringKey> {
    vec![StringKey::Quote(Quote("\"".to_owned()))]
}

fn is_token(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

fn is_table(path: &str) -> bool {
    path.ends_with(".mixfix") || yacc::is_table(path)
}

/// `*` stops at a slash, as it does in editors.
pub fn glob(text: &str) -> Option<Glob> {
    let text = text.trim_start_matches("./");
    let is_below = !text.is_empty() && !text.starts_with('/') && !text.starts_with("../");
    if is_below { GlobBuilder::new(text).literal_separator(true).build().ok() } else { None }
}

/// What is wrong with a value of the table.
#[derive(Clone, Debug)]
pub struct Wrong {
    pub key: &'static str,
    /// Its place, if the key holds a list.
    pub entry: Option<usize>,
    pub cause: String,
}

impl Wrong {
    pub fn key(key: &'static str, cause: impl Into<String>) -> Wrong {
        Wrong { key, entry: None, cause: cause.into() }
    }
}

/// Reads each entry of a key's list.
pub fn each_of<T, Read>(
    key: &'static str,
    entries: &[T],
    read: impl Fn(&T) -> Result<Read, String>,
) -> Result<Vec<Read>, Wrong> {
    let wrong = |place, cause| Wrong { key, entry: Some(place), cause: format!("in `{key}`, {cause}") };
    entries.iter().enumerate().map(|(place, entry)| read(entry).map_err(|cause| wrong(place, cause))).collect()
}

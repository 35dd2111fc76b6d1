//! yacc and bison grammars: as tables for native files, and as documents that explain their levels.

mod expressions;
mod formats;
mod grammar;
mod layers;
mod lexer;
mod operators;
mod recognition;
mod scope;
mod spellings;
mod unread;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use expressions::Expressions;
use grammar::{Grammar, SymbolId};
use operators::Made;
use recognition::Format;
use spellings::Spellings;
pub use unread::{Harm, TableDoubt};

use crate::engine::Operator;
use crate::files::{Importer, Lists, Query, Section, Settings};
use crate::syntax::{Cut, Facts, Fingerprint, Item, Language, Profile, Scope, State, fingerprint};
use crate::text::{Source, Span};

pub struct Yacc;

const SETTINGS: Section = Section::of::<YaccSettings>("yacc");

/// Settings for yacc grammars.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct YaccSettings {
    /// For each token with no literal or alias, how it is written.
    spellings: Lists,
}

fn configured_spellings(settings: &Settings, token: &str) -> Vec<String> {
    settings.section::<YaccSettings>().and_then(|own| own.spellings.get(token)).cloned().unwrap_or_default()
}

const SUFFIXES: &[&str] = &[".y", ".yy", ".ypp", ".yxx"];

static PROFILE: Profile = Profile {
    name: "yacc",
    suffixes: SUFFIXES,
    editor_ids: &["yacc", "bison"],
    settings: Some(SETTINGS),
    is_grammar: true,
    ..Profile::DEFAULT
};

impl Language for Yacc {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    fn disowns(&self, source: &Source) -> Option<&'static str> {
        recognition::format_of(source, &lexer::lex(source.text())).why_not_checked()
    }

    /// Any part of a grammar can change what any other means, so it is one item.
    fn first_item(&self, text: &str, _: State) -> Cut {
        Cut::new(text.len(), State::default())
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lexer::lex(item.text).into_iter().map(|(_, span)| span).collect()
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        Some(Facts::for_everybody(item.text))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        fingerprint(item.text)
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, _: &[Item]) -> Arc<dyn Scope> {
        let settings = importer.settings_for(source.folder());
        let spellings = |name: &str| configured_spellings(&settings, name);
        Arc::new(scope::GrammarScope::new(Grammar::read(source), &spellings))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct GrammarOf(PathBuf);

impl Query for GrammarOf {
    type Answer = Grammar;

    fn work_out(&self, importer: &Importer) -> Option<Grammar> {
        Some(Grammar::read(&importer.source(&self.0)?))
    }
}

pub struct Imported {
    pub operators: Vec<Operator>,
    /// Each rule that could not be used, with the reason.
    pub refusals: Vec<String>,
    pub unread: Vec<TableDoubt>,
    /// Set if there is no operator. It completes a sentence about the file.
    pub why_empty: Option<String>,
}

/// Whether a file's name is that of a grammar from which a table can be read.
pub fn is_table(path: &str) -> bool {
    SUFFIXES.iter().any(|suffix| path.ends_with(suffix))
        || matches!(Format::by_name(path), Some(Format::Menhir | Format::Lemon))
}

/// Why no table is read from a file, if its name shows that it is the grammar of another generator.
pub fn refusal_by_name(path: &str) -> Option<String> {
    Format::by_name(path)?.refusal()
}

/// The names in a list such as `Query, Expr`.
pub fn nonterminals_in(list: &str) -> Vec<String> {
    list.split([' ', ',']).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// The operators of some nonterminals. `given` spells tokens, over the settings of the folder `from`.
/// The error completes a sentence about the file.
pub fn import(
    importer: &Importer,
    path: &Path,
    nonterminals: &[String],
    given: &[(String, String)],
    from: &Path,
) -> Result<Imported, String> {
    let grammar = importer.ask(GrammarOf(path.to_owned())).ok_or("cannot be read")?;
    if let Some(reason) = grammar.format.refusal() {
        return Err(format!("is not used: {reason}"));
    }
    if let Some(flaw) = grammar.written_flaw() {
        return Err(format!(
            "is not used: {flaw} is not understood; the file must be a grammar that its generator takes as it is"
        ));
    }
    let find = |name: &String| {
        grammar
            .nonterminal(name)
            .ok_or_else(|| format!("has no rules for `{name}`{}", other_nonterminals(&grammar, name)))
    };
    let found = nonterminals.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let (&left, nonterminal) = found.first().zip(nonterminals.first()).ok_or("is imported with no nonterminal")?;
    let settings = importer.settings_for(from);
    let spellings = |name: &str| {
        let own: Vec<_> = given.iter().filter(|(token, _)| token == name).map(|(_, word)| word.clone()).collect();
        if own.is_empty() { configured_spellings(&settings, name) } else { own }
    };
    let made = operators_and_gaps(&grammar, found, &spellings)?;
    let mut imported = Imported { operators: Vec::new(), refusals: Vec::new(), unread: made.unread, why_empty: None };
    for (rule, made) in made.rules {
        match made {
            Ok(operators) => imported.operators.extend(operators),
            Err(reason) => {
                let line = grammar.source.line_of(rule.span.start) + 1;
                imported
                    .refusals
                    .push(format!("the rule `{}` (line {line}) is not used: {reason}", grammar.written_rule(rule)));
            }
        }
    }
    imported.unread.extend(unread::rivalries(&imported.operators));
    if grammar.is_glr {
        let what = "how a GLR parser settles a conflict".to_owned();
        imported.unread.push(TableDoubt::new(Vec::new(), Harm::FalseError, what));
    }
    if imported.operators.is_empty() {
        let mut advice = other_nonterminals(&grammar, nonterminal);
        if advice.is_empty() || Expressions::of(&grammar, left).have_conflicts() {
            advice = format!("; a rule needs `{nonterminal}` for each operand, and a spelling for each token");
        }
        imported.why_empty = Some(format!("gives no operator for `{nonterminal}`{advice}"));
    }
    Ok(imported)
}

fn operators_and_gaps<'g>(
    grammar: &'g Grammar,
    nonterminals: Vec<SymbolId>,
    spellings: Spellings,
) -> Result<Made<'g>, String> {
    if let [only] = nonterminals[..] {
        let expressions = Expressions::of(grammar, only);
        let mut made = operators::operators_of(grammar, &expressions, spellings);
        made.unread.extend(unread::behind(grammar, &expressions, &[], spellings));
        return Ok(made);
    }
    let layers = layers::in_order(grammar, nonterminals)?;
    let mut made = layers::operators_of_all(grammar, &layers, spellings);
    for place in 0..layers.len() {
        let expressions = Expressions::of_layer(grammar, &layers, place);
        made.unread.extend(unread::behind(grammar, &expressions, &layers, spellings));
    }
    Ok(made)
}

/// Advice that names a few other nonterminals with operator rules. Empty if there is none.
fn other_nonterminals(grammar: &Grammar, tried: &str) -> String {
    const MOST_NAMED: usize = 5;
    let others = (0..grammar.symbols.len()).filter(|&id| grammar.symbols[id].name != tried);
    let with_operators = others.filter(|&id| Expressions::of(grammar, id).have_conflicts());
    let names: Vec<_> = with_operators.take(MOST_NAMED).map(|id| format!("`{}`", grammar.symbols[id].name)).collect();
    if names.is_empty() { String::new() } else { format!("; try the nonterminal {}", names.join(" or ")) }
}

//! Reads the commands that bear on the syntax of later sentences.

use super::modifiers::Modifiers;
use super::module_commands::{self, ModuleExpression, ModuleHeader, Opening};
use super::plugin_commands;
use super::words::{Tokens, pairs_opened_by};
use crate::engine::descent::{Class, Lexeme};
use crate::languages::rocq::items::{Head, head, is_prefix};
use crate::languages::rocq::lexer::{is_bullet, is_name, is_number, lex_plainly, skip_blanks, unquoted};
use crate::languages::rocq::plugins::Action;
use crate::languages::rocq::warnings::turns_tolerance_on;
use crate::text::Span;

pub enum Command<'t> {
    Notation(Declaration<'t>),
    /// The notations of a `where` clause, which were reserved before.
    Where(Vec<Declaration<'t>>),
    /// The symbols of a notation for tactics.
    Keywords(Vec<Box<str>>),
    Require {
        from: Option<&'t str>,
        opening: Option<Opening>,
        targets: Vec<Target<'t>>,
    },
    Import {
        opening: Opening,
        targets: Vec<Target<'t>>,
    },
    Include(Vec<ModuleExpression<'t>>),
    Module(ModuleHeader<'t>),
    Section,
    End,
    Plugins(Vec<Lexeme<'t>>),
    /// The name is the module that it makes or exports.
    OfPlugin {
        action: Action,
        name: Option<Lexeme<'t>>,
    },
    /// An Elpi program that may bring any notation into force when it is run.
    ProgramThatOpensModules,
    Load(String),
    CustomEntry(&'t str),
    /// A `Set Warnings` that bears on `level-tolerance`.
    ToleranceWarning {
        is_on: bool,
        is_exported: bool,
    },
    /// A declaration of a notation that cannot be read.
    BrokenNotation,
    /// Any other that may bear on syntax. It completes "mixfix does not understand".
    NotUnderstood(&'static str),
}

pub struct Declaration<'t> {
    pub pattern: String,
    /// Where the string is.
    pub span: Span,
    pub is_infix: bool,
    pub modifiers: Modifiers<'t>,
    /// Where the modifiers are, without their parentheses.
    pub modifiers_span: Option<Span>,
    /// What it stands for. A reserved notation has none.
    pub body: Option<Span>,
    pub scope: Option<&'t str>,
}

pub struct Target<'t> {
    pub name: Lexeme<'t>,
    /// `Import M(x)` brings that name and nothing else.
    pub lists_names: bool,
}

/// The tokens for `read`. Few sentences declare anything, and the others are then lexed only by the parser.
pub fn tokens_if_may_declare(sentence: &str) -> Option<Vec<Lexeme<'_>>> {
    may_declare(sentence).then(|| lex_plainly(sentence))
}

/// A quick test that passes every sentence for which `read` gives a command.
fn may_declare(text: &str) -> bool {
    // Where a dot is missing, a command that declares may stand anywhere in the sentence.
    let has_require = memchr::memchr_iter(b'R', text.as_bytes()).any(|at| text[at..].starts_with("Require"));
    let has_string = memchr::memchr(b'"', text.as_bytes()).is_some();
    if has_require || has_string && (text.contains("Notation") || text.contains("Infix")) {
        return true;
    }
    let mut at = 0;
    loop {
        at = skip_blanks(text, at);
        let rest = &text[at..];
        if plugin_commands::may_start(rest) {
            return true;
        } else if rest.as_bytes().first().is_some_and(u8::is_ascii_lowercase) {
            return false;
        }
        let word = &rest[..rest.bytes().take_while(u8::is_ascii_alphanumeric).count()];
        let next = || &text[skip_blanks(text, at + word.len())..];
        at += match word {
            "Proof" | "Qed" => return false,
            "" if rest.starts_with(is_bullet) => 1,
            "" if rest.starts_with("#[") => match rest.find([']', '"', '*']) {
                Some(last) if rest[last..].starts_with(']') => last + 1,
                _ => return true,
            },
            "Notation" | "Infix" => return true,
            "Set" if next().starts_with("Warnings") => return true,
            "Add" | "Remove" if next().starts_with("LoadPath") || next().starts_with("Rec") => return true,
            "Reserved" | "Tactic" | "Ltac2" | "Require" | "From" | "Import" | "Export" | "Include" | "Module"
            | "Section" | "End" | "Declare" | "Load" | "Reset" | "Back" | "BackTo" | "Timeout" | "Redirect" => {
                return true;
            }
            _ if is_prefix(word) => word.len(),
            _ => {
                return !word.starts_with(char::is_uppercase)
                    || has_string && rest.contains('"') && rest.contains("where");
            }
        };
    }
}

/// `None` if the sentence declares no syntax.
pub fn read<'t>(all: &'t [Lexeme<'t>]) -> Option<(Command<'t>, Head)> {
    let head = Some(head(all)).filter(|head| !head.is_trial)?;
    let mut tokens = Tokens(&all[head.command..]);
    let first = tokens.bump()?.text;
    let or_not_understood = |command: Option<Command<'t>>, what| command.unwrap_or(Command::NotUnderstood(what));
    let command = match (first, tokens.peek()) {
        _ if runs_into_declaration(&all[head.command..]) => {
            Command::NotUnderstood("a command that has no dot before it")
        }
        ("Reserved", kind @ ("Notation" | "Infix")) => {
            tokens.bump();
            notation(tokens, kind == "Infix", false).unwrap_or(Command::BrokenNotation)
        }
        ("Notation" | "Infix", next) if next.starts_with('"') => {
            notation(tokens, first == "Infix", true).unwrap_or(Command::BrokenNotation)
        }
        ("Notation", _) if is_abbreviation(tokens.0) => return None,
        ("Notation" | "Infix" | "Reserved", _) => Command::BrokenNotation,
        ("Set", "Warnings") | ("Export", "Set") => tolerance_warning(all)?,
        ("Declare", "Custom") => {
            tokens.expect("Custom Entry")?;
            Command::CustomEntry(tokens.take(Class::Name)?.text)
        }
        ("Tactic" | "Ltac2", "Notation") => Command::Keywords(symbols_of_tactic(tokens.0)),
        ("Export", "Unset") | ("Import", "Prenex") => return None,
        ("From", _) if tokens.0.get(1).is_some_and(|token| token.text == "Extra") => return None,
        ("Require" | "From" | "Import" | "Export", _) => {
            or_not_understood(import(Tokens(&all[head.command..])), "this import")
        }
        ("Include", _) => {
            tokens.eat("Type");
            or_not_understood(module_commands::included(tokens).map(Command::Include), "this Include")
        }
        ("Module", _) | ("Declare", "Module") => {
            let is_declared = first == "Declare" && tokens.eat("Module");
            or_not_understood(module_commands::header(tokens, is_declared).map(Command::Module), "this module")
        }
        ("Declare", "ML") => Command::Plugins(tokens.0.iter().copied().filter(|it| it.class == Class::Text).collect()),
        ("Section", _) => Command::Section,
        ("End", _) => Command::End,
        ("Load", _) => or_not_understood(load(tokens), "the file that Load reads"),
        ("Add" | "Remove", "LoadPath" | "Rec") => Command::NotUnderstood("a command that changes the load path"),
        ("Reset" | "Back" | "BackTo", next) if next != "Ltac" && next != "Extraction" => {
            Command::NotUnderstood("a command that goes back in the file")
        }
        _ if plugin_commands::may_start(first) => plugin_commands::read(&all[head.command..])?,
        _ if first.starts_with(char::is_uppercase) => where_clauses(tokens.0)?,
        _ => return None,
    };
    Some((command, head))
}

/// Whether a dot is missing, so that the sentence takes in an import or the declaration of a notation.
fn runs_into_declaration(tokens: &[Lexeme]) -> bool {
    let names_a_notation = matches!(tokens[0].text, "Tactic" | "Ltac2" | "Enable" | "Disable");
    let starts_declaration = |at: usize| match &tokens[at..] {
        [first, second, ..] if first.text == "Reserved" => matches!(second.text, "Notation" | "Infix"),
        [first, second, ..] if first.text == "Require" => {
            tokens[0].text != "From" && matches!(second.text, "Import" | "Export")
        }
        [first, string, sign, ..] if matches!(first.text, "Notation" | "Infix") => {
            !(names_a_notation && at == 1) && string.class == Class::Text && sign.text == ":="
        }
        _ => false,
    };
    (1..tokens.len()).any(starts_declaration)
}

/// After its first word, `Notation double x := …` has only names, and adds no syntax.
fn is_abbreviation(tokens: &[Lexeme]) -> bool {
    let mut before_body = tokens.iter().take_while(|token| token.text != ":=");
    before_body.all(|token| token.class == Class::Name || token.text == "_")
}

fn load(mut tokens: Tokens<'_>) -> Option<Command<'_>> {
    tokens.eat("Verbose");
    let name = match tokens.take(Class::Text) {
        Some(string) => unquoted(string.text),
        None => tokens.take(Class::Name)?.text.to_owned(),
    };
    tokens.expect(".").map(|()| Command::Load(name))
}

fn tolerance_warning<'t>(sentence: &[Lexeme]) -> Option<Command<'t>> {
    let [before @ .., option, list, _dot] = sentence else { return None };
    if option.text != "Warnings" || list.class != Class::Text {
        return None;
    }
    let is_exported = before.iter().any(|token| matches!(token.text, "Export" | "export" | "Global" | "global"));
    Some(Command::ToleranceWarning { is_on: turns_tolerance_on(&unquoted(list.text))?, is_exported })
}

fn notation(mut tokens: Tokens<'_>, is_infix: bool, has_body: bool) -> Option<Command<'_>> {
    let string = tokens.take(Class::Text)?;
    if has_body {
        tokens.expect(":=")?;
    }
    let (last, rest) = tokens.0.split_last()?;
    let is_whole = last.text == "." && rest.iter().map(pairs_opened_by).sum::<isize>() <= 0;
    declaration(string, is_whole.then_some(rest)?, is_infix, has_body).map(Command::Notation)
}

/// The body may use any notation, so the modifiers are found from the end.
fn declaration<'t>(string: Lexeme, rest: &'t [Lexeme<'t>], is_infix: bool, has_body: bool) -> Option<Declaration<'t>> {
    let (rest, scope) = match rest {
        [before @ .., colon, scope] if colon.text == ":" && scope.class == Class::Name => (before, Some(scope.text)),
        _ => (rest, None),
    };
    let mut open = 0;
    let opens_last_pair = |token: &Lexeme| {
        open += pairs_opened_by(token);
        open >= 0
    };
    let opening = rest.iter().rposition(opens_last_pair).filter(|&at| rest[at].text == "(" && at + 2 < rest.len());
    let inside = opening.filter(|&at| at > 0 || !has_body).map(|at| &rest[at + 1..rest.len() - 1]);
    let modifiers = inside.and_then(Modifiers::read);
    // A body such as `'C(n, m)` ends in a pair too.
    let seems_meant = |token: &Lexeme| matches!(token.text, "at" | "associativity" | "only" | "format" | "custom");
    let follows_body =
        opening.is_some_and(|at| at > 0 && rest[at - 1].text == ")" && rest[at - 1].span.end < rest[at].span.start);
    let is_broken =
        if has_body { rest.is_empty() || follows_body || rest.iter().any(seems_meant) } else { !rest.is_empty() };
    let names_hole_of_infix = is_infix && has_body && modifiers.as_ref().is_some_and(|it| !it.holes.is_empty());
    if modifiers.is_none() && is_broken || names_hole_of_infix {
        return None;
    }
    let modifiers_span = match inside {
        Some(inside) if modifiers.is_some() => Some(inside[0].span.to(inside[inside.len() - 1].span)),
        _ => None,
    };
    let body = &rest[..if modifiers.is_some() { opening? } else { rest.len() }];
    Some(Declaration {
        body: body.first().zip(body.last()).map(|(first, last)| first.span.to(last.span)),
        scope,
        pattern: unquoted(string.text),
        span: string.span,
        is_infix,
        modifiers_span,
        modifiers: modifiers.unwrap_or_default(),
    })
}

/// `where "x + y" := (plus x y) and "x * y" := (mult x y)`
fn where_clauses<'t>(tokens: &'t [Lexeme<'t>]) -> Option<Command<'t>> {
    let starts_one = |three: &[Lexeme]| {
        matches!(three[0].text, "where" | "and") && three[1].class == Class::Text && three[2].text == ":="
    };
    let clause = |(at, three): (usize, &'t [Lexeme<'t>])| {
        let rest = &tokens[at + 3..];
        let mut open = 0;
        let ends_it = |token: &Lexeme| {
            open += pairs_opened_by(token);
            open == 0 && matches!(token.text, "." | "and" | "with" | ";" | "}")
        };
        declaration(three[1], &rest[..rest.iter().position(ends_it)?], false, true)
    };
    let all: Option<Vec<_>> =
        tokens.windows(3).enumerate().filter(|(_, three)| starts_one(three)).map(clause).collect();
    match all {
        Some(all) if all.is_empty() => None,
        Some(all) => Some(Command::Where(all)),
        None => Some(Command::BrokenNotation),
    }
}

/// Its words that are names stay names.
fn symbols_of_tactic(tokens: &[Lexeme]) -> Vec<Box<str>> {
    let strings = tokens.iter().take_while(|token| token.text != ":=").filter(|token| token.class == Class::Text);
    strings.map(|token| unquoted(token.text)).filter(|word| !is_name(word) && !is_number(word)).map(Box::from).collect()
}

fn import(mut tokens: Tokens<'_>) -> Option<Command<'_>> {
    let from = if tokens.eat("From") { Some(tokens.name()?.text) } else { None };
    let is_required = tokens.eat("Require");
    let opening = module_commands::opening(&mut tokens)?;
    let mut targets = Vec::new();
    while let Some(name) = tokens.name() {
        let lists_names = tokens.eat("(");
        if lists_names {
            tokens.rest_of_pair()?;
        }
        targets.push(Target { name, lists_names });
    }
    tokens.expect(".")?;
    Some(if is_required {
        Command::Require { from, opening, targets }
    } else {
        Command::Import { opening: opening?, targets }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::rocq::Rocq;
    use crate::syntax::{Item, Language, State, split};
    use crate::text::Source;

    #[test]
    fn the_quick_test_passes_every_command_that_is_read() {
        let mut texts = vec![crate::tables::text(crate::tables::TableName::Rocq).to_owned()];
        for line in include_str!("../../../../tests/cases/rocq.jsonl").lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            texts.extend(case["files"].as_object().unwrap().values().map(|text| text.as_str().unwrap().to_owned()));
        }
        let mut commands = 0;
        for text in texts {
            let source = Source::new("Main.v", text.as_str());
            for item in split(&Rocq, &source, State::default()) {
                if read(&lex_plainly(item.text)).is_some() {
                    assert!(may_declare(item.text), "{}", item.text);
                    commands += 1;
                }
            }
        }
        assert!(commands > 500, "only {commands} commands were compared");
    }

    #[test]
    fn what_is_declared_follows_the_levels_and_not_the_body() {
        let declared = |text| Rocq.declared(Item::new(text, State::default(), 0));
        let original = declared(r#"Fixpoint f x := (g x) where "! x" := (f x) (at level 5)."#);
        assert_eq!(declared(r#"Fixpoint f x := g x where "! x" := (f x) (at level 5)."#), original);
        assert_ne!(declared(r#"Fixpoint f x := g x where "! x" := (f x) (at level 6)."#), original);
        assert_ne!(declared("Fixpoint f x := g x."), original);
        assert_ne!(declared("Import A."), declared("Import B."));
    }
}

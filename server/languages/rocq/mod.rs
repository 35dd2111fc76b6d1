//! Rocq, which was called Coq. docs/languages/rocq.md describes what is read. An item is a sentence.

mod disputes;
mod habits;
mod items;
mod lexer;
mod names;
mod operators;
mod parser;
mod plugins;
mod project;
mod redeclare;
mod scope;
mod version;
mod view;
mod warnings;

use std::sync::Arc;

use self::lexer::{lex_plainly, skip_blanks};
use self::names::commands::{self, Command, Declaration};
use crate::files::Importer;
use crate::syntax::{Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, fingerprint};
use crate::text::{Source, Span, filled_lines};

pub struct Rocq;

static PROFILE: Profile = Profile {
    name: "Rocq",
    suffixes: &[".v"],
    editor_ids: &["coq", "rocq"],
    settings: Some(project::SETTINGS),
    order_sensitive_words: &["mod", "div"],
    package_marks: &["_CoqProject", "_RocqProject"],
    frames: &[["Check ", " ."], ["", ""]],
    negative_sign: Some("-"),
    ..Profile::DEFAULT
};

impl Language for Rocq {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    /// Every command of Rocq has a capital, and no keyword of Verilog or V has. The text decides, since
    /// many editors take every `.v` for Verilog.
    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let text = &source.text()[source.content_start()..];
        let code = &text[skip_blanks(text, 0)..];
        let starts_with_command =
            code.is_empty() || code.starts_with(char::is_uppercase) || code.starts_with("#[") || code.starts_with("(*");
        let has_verilog = || {
            code.contains("endmodule")
                && filled_lines(code).any(|line| line.trim() == "endmodule")
                && !code.contains("*)")
        };
        (!starts_with_command || has_verilog()).then_some("it does not look like Rocq")
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        Cut::new(items::item_length(text), state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        lex_plainly(item.text).iter().map(|token| token.span).collect()
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        let tokens = commands::tokens_if_may_declare(item.text)?;
        commands::read(&tokens)?;
        Some(Facts::for_everybody(item.text))
    }

    /// The body of a notation is a term like any other, and so is left out.
    fn declared(&self, item: Item) -> Fingerprint {
        let tokens = commands::tokens_if_may_declare(item.text).unwrap_or_default();
        let Some((command, head)) = commands::read(&tokens) else { return Fingerprint::default() };
        let of_notation = |declaration: &Declaration| {
            let modifiers = declaration.modifiers_span.map(|span| &item.text[span]);
            fingerprint((&declaration.pattern, declaration.is_infix, modifiers))
        };
        let declared = match &command {
            Command::Notation(declaration) => of_notation(declaration),
            Command::Where(clauses) => fingerprint(Vec::from_iter(clauses.iter().map(of_notation))),
            _ => {
                let words = tokens.iter().map(|token| token.text).filter(|word| !matches!(*word, "(" | ")"));
                fingerprint(Vec::from_iter(words))
            }
        };
        fingerprint((std::mem::discriminant(&command), head.is_local, declared))
    }

    fn scope(&self, importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        Arc::new(scope::FileScope::new(importer, source, items))
    }

    fn habits(&self) -> Option<&dyn Habits> {
        Some(&habits::Written)
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }
}

//! Lean 4. Its grammar is interpreted, and not imitated. An item is a command with the comments before it.

mod building;
mod characters;
mod declarations;
mod faults;
mod grammar;
mod habits;
mod imports;
mod items;
mod namespaces;
mod operators;
mod outline;
mod parser;
mod places;
mod project;
mod scope;
mod words;

use std::sync::Arc;

use self::declarations::{Command, Declaration, command};
use self::grammar::part::MadeBy;
use self::words::WordKind;
use crate::files::Importer;
use crate::syntax::{
    Cut, Facts, Fingerprint, Habits, Item, Language, Profile, Redeclare, Scope, State, Statement, fingerprint,
};
use crate::text::{Source, Span};

pub struct Lean;

static PROFILE: Profile = Profile {
    name: "Lean",
    suffixes: &[".lean"],
    editor_ids: &["lean4", "lean"],
    package_marks: &["lakefile.toml", "lakefile.lean"],
    frames: &[["#check ", ""], ["", ""]],
    negative_sign: Some("-"),
    ..Profile::DEFAULT
};

fn is_code(item: Item) -> bool {
    !outline::is_exit(item.text)
}

fn command_of(item: Item) -> Option<Command> {
    if is_code(item) { command(item.text) } else { None }
}

impl Language for Lean {
    fn profile(&self) -> &Profile {
        &PROFILE
    }

    /// Lean 3 has the same suffix. Its blocks of tactics start with `begin`, on a line of its own.
    fn disowns(&self, source: &Source) -> Option<&'static str> {
        let text = source.text();
        let has_old_proof = text.contains("\nbegin")
            && words::words(text).any(|word| word.text == "begin" && text[..word.span.start as usize].ends_with('\n'));
        (has_old_proof && !text.contains("\"begin")).then_some("it looks like Lean 3")
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        Cut::new(if outline::is_exit(text) { text.len() } else { items::item_length(text) }, state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        let code = words::words(item.text).filter(|word| word.kind != WordKind::Documentation);
        if is_code(item) { code.map(|word| word.span).collect() } else { Vec::new() }
    }

    fn ends_lines_at_cr(&self) -> bool {
        false
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        command_of(item).map(Facts::for_everybody)
    }

    /// No pair before a declaration's last word ever changes, so its offsets stay too.
    fn declared(&self, item: Item) -> Fingerprint {
        fingerprint(command_of(item))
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

const REFUSAL: &str = "the levels of Lean cannot be changed yet, since macros may use an operator in quotations; \
    edit the declaration, and `mixfix regroups` or the editor's note shows what has regrouped";

impl Redeclare for Lean {
    fn refusal(&self) -> Option<&'static str> {
        Some(REFUSAL)
    }

    fn read_fixity(&self, _: &str) -> Result<String, &'static str> {
        Err("infixl:65")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let Some(Command::Declare(visibility, declarations)) = command_of(item) else { return Vec::new() };
        let statement = |declaration: &Declaration| {
            let Declaration::Rule(rule) = declaration else { return None };
            let word = words::words(&item.text[rule.place]).next().filter(|word| word.is_string())?;
            (rule.made_by == MadeBy::Fixity || rule.made_by == MadeBy::Notation).then(|| Statement {
                span: rule.head.to(rule.place),
                fixity: vec![rule.head],
                names: vec![(word.content(), rule.place)],
                is_local: visibility == declarations::Visibility::Local,
            })
        };
        declarations.iter().filter_map(statement).collect()
    }
}

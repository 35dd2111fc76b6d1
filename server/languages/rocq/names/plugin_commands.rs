//! Reads the commands with which plugins make and export modules.

use super::commands::Command;
use crate::engine::descent::{Class, Lexeme};
use crate::languages::rocq::plugins::{self, Action};

/// An Elpi program that calls one of these can bring notations into force.
const OPENING_CALLS: [&str; 4] = ["import-module", "export-module", "include-module", "begin-module"];

/// A quick test on the text of a sentence, from its command on.
pub fn may_start(text: &str) -> bool {
    let length = text.bytes().take_while(|&byte| byte.is_ascii_alphabetic() || byte == b'.').count();
    let first_word = text[..length].trim_end_matches('.');
    first_word == "Elpi" || plugins::action_of(first_word).is_some()
}

/// The tokens start at the command.
pub fn read<'t>(tokens: &'t [Lexeme<'t>]) -> Option<Command<'t>> {
    let (first, arguments) = tokens.split_first()?;
    if first.text == "Elpi" {
        let opens_modules = |token: &Lexeme| OPENING_CALLS.iter().any(|call| token.text.contains(call));
        return if arguments.iter().any(opens_modules) {
            Some(Command::ProgramThatOpensModules)
        } else {
            read(arguments)
        };
    }
    let action = plugins::action_of(first.text)?;
    // The name of the new module follows a word such as `Definition`.
    let place = if action == Action::MakesModule { 1 } else { 0 };
    let name = arguments.get(place).filter(|token| matches!(token.class, Class::Name | Class::QualifiedName));
    Some(Command::OfPlugin { action, name: name.copied() })
}

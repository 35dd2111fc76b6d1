//! `mixfix describe`, which prints the descriptions of languages that come with the program.

use clap::builder::PossibleValuesParser;

use super::{Failure, Outcome, print};
use crate::workspace::shipped;

#[derive(clap::Args)]
pub struct Arguments {
    /// With no name, the names are listed
    #[arg(value_parser = PossibleValuesParser::new(shipped::names()))]
    language: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    match arguments.language.as_deref().and_then(shipped::text_of) {
        Some(text) => print(text)?,
        None => print(shipped::names().join("\n") + "\n")?,
    }
    Ok(Outcome::Clean)
}

use std::path::PathBuf;

use super::inputs::Input;
use super::printable::printable;
use super::{Failure, Outcome, print, reading_workspace};
use crate::grammar::{Form, Notation, grammar};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar is for the operators that hold at its end
    file: PathBuf,
    /// The notation to write
    #[arg(long, value_enum)]
    to: To,
    /// Write it as a person would: one named rule for each level, and named tokens
    #[arg(long)]
    ladder: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    Bison,
    Ebnf,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let workspace = reading_workspace();
    let input = Input::named(&arguments.file);
    let document = input.load(&workspace)?.ok_or_else(|| input.failure("it has no table of operators"))?;
    let notation = match arguments.to {
        To::Bison => Notation::Bison,
        To::Ebnf => Notation::Ebnf,
    };
    let analysis = workspace.analyse(&document);
    input.warn_of_gaps(&analysis);
    let text = grammar(&analysis, notation, if arguments.ladder { Form::Ladder } else { Form::Exact });
    let text = text.map_err(|why| input.failure(format!("cannot write an unambiguous grammar: {why}")))?;
    print(&*printable(&text))?;
    Ok(Outcome::Clean)
}

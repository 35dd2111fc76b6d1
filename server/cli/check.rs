use std::mem::ManuallyDrop;

use super::inputs::Inputs;
use super::report::{Format, Report};
use super::{Failure, Outcome};
use crate::codes::Severity;
use crate::features::diagnostics;
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Also list the pairs that the configured style would delete
    #[arg(long)]
    hints: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    // Freeing all that was read would only delay the exit.
    let workspace = ManuallyDrop::new(Workspace::new(false));
    let (reports, outcome) = arguments.inputs.each(&workspace, |input, analysis| {
        let found = diagnostics(analysis, arguments.hints.then(|| analysis.settings().style()), None);
        let has_errors = found.iter().any(|diagnostic| diagnostic.code.severity() == Severity::Error);
        Ok((Report::new(arguments.format, &input.name(), analysis.document.source(), &found), has_errors))
    })?;
    let has_errors = reports.iter().any(|(_, has_errors)| *has_errors);
    Report::print_all(arguments.format, reports.into_iter().map(|(report, _)| report))?;
    Ok(outcome.max(if has_errors { Outcome::Found } else { Outcome::Clean }))
}

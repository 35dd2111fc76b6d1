use std::mem::ManuallyDrop;
use std::path::PathBuf;

use super::inputs::{Input, Inputs, warn_of_refusals};
use super::printable::printable_line;
use super::report::{Format, Report, counted};
use super::rewriting::rewrite;
use super::unknowns::Unknowns;
use super::{Failure, Outcome, lock_folders, print, reading_workspace, remark};
use crate::codes::Severity;
use crate::edit::{Formatted, safe_fixes};
use crate::features::diagnostics_and_doubts;
use crate::files::Watching;
use crate::machine;
use crate::workspace::{Analysis, Workspace};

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
    /// First apply the fixes that keep the meaning, and then report what is left
    #[arg(long, conflicts_with = "stdin_filename")]
    fix: bool,
    /// In text, also show each note, such as every import that was not read
    #[arg(long, short)]
    verbose: bool,
    /// With `-` as the path: the name that gives standard input its language, imports and settings
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
}

/// What was found in one file.
struct Checked {
    report: Report,
    severities: Vec<Severity>,
    unknowns: Unknowns,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let fixing = if arguments.fix { fix_files(&arguments.inputs)? } else { Outcome::Clean };
    // Freeing all that was read would only delay the exit.
    let workspace = ManuallyDrop::new(reading_workspace());
    let is_text = arguments.format == Format::Text;
    let check = |input: &Input, analysis: &Analysis| {
        let (mut found, doubts) =
            diagnostics_and_doubts(analysis, arguments.hints.then(|| analysis.settings().style()));
        let severities = found.iter().map(|diagnostic| diagnostic.code.severity()).collect();
        if is_text && !arguments.verbose {
            found.retain(|diagnostic| diagnostic.code.severity() != Severity::Information);
        }
        let report = Report::new(arguments.format, &input.name(), analysis.document.source(), &found);
        Ok(Checked { report, severities, unknowns: Unknowns::of_file(&input.name(), analysis, &doubts) })
    };
    let (checked, outcome) = match arguments.inputs.standard_input(arguments.stdin_filename.as_deref())? {
        Some(input) => {
            let document = input.document(&workspace, input.read_standard_input()?)?;
            let checked = document.map(|document| check(&input, &workspace.analyse(&document))).transpose()?;
            warn_of_refusals(&workspace, &[]);
            (Vec::from_iter(checked), Outcome::Clean)
        }
        None => arguments.inputs.each(&workspace, arguments.verbose, check),
    };
    let files = checked.len();
    let mut reports = Vec::new();
    let mut severities = Vec::new();
    let mut unknowns = Unknowns::default();
    for file in checked {
        reports.push(file.report);
        severities.extend(file.severities);
        unknowns.add(file.unknowns);
    }
    let gap = if reports.iter().all(Report::is_empty) { "" } else { "\n" };
    Report::print_all(arguments.format, reports.into_iter())?;
    let mut closing = unknowns.lines(arguments.verbose);
    // Scripts take silence for a clean run.
    if is_text && !(closing.is_empty() && severities.is_empty()) {
        closing.push(totals(&severities, files, arguments.verbose));
        let lines: Vec<_> = closing.iter().map(|line| printable_line(line)).collect();
        print(format!("{gap}{}\n", lines.join("\n")))?;
    }
    Ok(outcome.max(fixing).max(if severities.contains(&Severity::Error) { Outcome::Found } else { Outcome::Clean }))
}

fn fix_files(inputs: &Inputs) -> Result<Outcome, Failure> {
    if inputs.standard_input(None)?.is_some() {
        return Err("`--fix` changes files, so it cannot read standard input".to_owned());
    }
    let _lock = lock_folders(&inputs.folders())?;
    let workspace = Workspace::new(machine::host(), Watching::Disk);
    let (are_changed, outcome) = inputs.each_input(&workspace, false, |input| {
        let work_out = |analysis: &Analysis| {
            let edits = input.under_all_names(analysis, safe_fixes(analysis), safe_fixes);
            Ok(Formatted { edits, ..Formatted::default() })
        };
        rewrite(input, &workspace, work_out, |_, fixed| !fixed.edits.is_empty())
    });
    let changed = are_changed.into_iter().filter(|&is_changed| is_changed).count();
    if changed > 0 {
        remark(&format!("Fixed {}.", counted(changed, "file")));
    }
    Ok(outcome)
}

fn totals(severities: &[Severity], files: usize, is_verbose: bool) -> String {
    let count = |severity| severities.iter().filter(|&&each| each == severity).count();
    let mut parts = vec![counted(count(Severity::Error), "error"), counted(count(Severity::Warning), "warning")];
    if let hints @ 1.. = count(Severity::Hint) {
        parts.push(counted(hints, "hint"));
    }
    if let notes @ 1.. = count(Severity::Information) {
        parts.push(counted(notes, "note") + if is_verbose { "" } else { " (shown by --verbose)" });
    }
    format!("Checked {}: {}.", counted(files, "file"), parts.join(", "))
}

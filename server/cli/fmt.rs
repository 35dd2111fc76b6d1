use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::inputs::{Input, Inputs, from_here, warn_of_refusals};
use super::printable::printable_line;
use super::report::diff;
use super::rewriting::rewrite;
use super::{Failure, Outcome, lock_folders, print, reading_workspace};
use crate::edit::{FormatOptions, Formatted, format, format_changes};
use crate::files::{SETTINGS_FILE, Style, Watching};
use crate::machine::{self, committed_text};
use crate::text::{Edit, Source, Span, apply_edits};
use crate::workspace::{Analysis, Workspace};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// Overrides the style of mixfix.toml [default: idiomatic]
    #[arg(long, value_parser = PossibleValuesParser::new(Style::NAMES).map(|name| Style::from_name(&name).unwrap_or_default()))]
    style: Option<Style>,
    /// Write nothing; list the files that would change, and exit 1 if there is one
    #[arg(long)]
    check: bool,
    /// Write nothing; show the changes as a diff
    #[arg(long)]
    diff: bool,
    /// List each place that is left alone, with the reason
    #[arg(long, short)]
    verbose: bool,
    /// Change only the lines that differ from a git revision [default: HEAD]
    #[arg(long, value_name = "REV", num_args = 0..=1, require_equals = true, default_missing_value = "HEAD")]
    changed: Option<String>,
    /// With `-` as the path: the name that gives standard input its language, imports and settings
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let stdin = arguments.inputs.standard_input(arguments.stdin_filename.as_deref())?;
    arguments.check_revision(stdin.as_ref())?;
    let (previews, outcome) = match stdin {
        Some(input) => (vec![arguments.filter(&input, &reading_workspace())?], Outcome::Clean),
        None if !arguments.is_dry() => return arguments.rewrite_files(),
        None => arguments.inputs.each(&reading_workspace(), arguments.verbose, |input, analysis| {
            arguments.preview(input, analysis.document.source(), &arguments.edits(input, analysis)?)
        }),
    };
    let previews = previews.concat();
    print(&previews)?;
    Ok(outcome.max(if arguments.check && !previews.is_empty() { Outcome::Found } else { Outcome::Clean }))
}

impl Arguments {
    fn is_dry(&self) -> bool {
        self.check || self.diff
    }

    /// Git is asked only about files with something to change, so a mistyped revision could go unnoticed.
    fn check_revision(&self, stdin: Option<&Input>) -> Result<(), Failure> {
        let Some(revision) = &self.changed else { return Ok(()) };
        let in_folder = |folder: PathBuf| folder.join(SETTINGS_FILE);
        let probes = stdin
            .map_or_else(|| self.inputs.folders().into_iter().map(in_folder).collect(), |it| vec![it.absolute.clone()]);
        for probe in BTreeSet::from_iter(probes) {
            let folder = probe.parent().unwrap_or(&probe);
            committed_text(&probe, revision).map_err(|cause| format!("{}: {cause}", from_here(folder).display()))?;
        }
        Ok(())
    }

    fn rewrite_files(&self) -> Result<Outcome, Failure> {
        let _lock = lock_folders(&self.inputs.folders())?;
        let workspace = Workspace::new(machine::host(), Watching::Disk);
        let (_, outcome) = self.inputs.each_input(&workspace, self.verbose, |input| {
            let tell = |analysis: &Analysis, formatted: &Formatted| {
                super::left_alone::tell(input, analysis, formatted, self.verbose)
            };
            rewrite(input, &workspace, |analysis| self.formatted(input, analysis), tell)
        });
        Ok(outcome)
    }

    fn formatted(&self, input: &Input, analysis: &Analysis) -> Result<Formatted, Failure> {
        let options = FormatOptions::new(&analysis.settings(), self.style);
        let mut formatted = format(analysis, Span::EVERYTHING, options);
        let revision = if formatted.edits.is_empty() { None } else { self.changed.as_ref() };
        let earlier = revision.map(|revision| committed_text(&input.absolute, revision)).transpose();
        let earlier = earlier.map_err(|cause| input.failure(cause))?;
        let format_again = |analysis: &Analysis| match &earlier {
            Some(earlier) => format_changes(analysis, earlier, options),
            None => format(analysis, Span::EVERYTHING, options),
        };
        if earlier.is_some() {
            formatted = format_again(analysis);
        }
        formatted.edits = input.under_all_names(analysis, formatted.edits, |other| format_again(other).edits);
        Ok(formatted)
    }

    /// Also tells the user what they leave alone.
    fn edits(&self, input: &Input, analysis: &Analysis) -> Result<Vec<Edit>, Failure> {
        let formatted = self.formatted(input, analysis)?;
        super::left_alone::tell(input, analysis, &formatted, self.verbose);
        Ok(formatted.edits)
    }

    fn preview(&self, input: &Input, source: &Source, edits: &[Edit]) -> Result<Vec<u8>, Failure> {
        Ok(match edits {
            [_, ..] if self.diff => {
                let content = source.edited(edits).map_err(|cause| input.failure(cause))?;
                diff(&input.name(), source, &apply_edits(source.text(), edits), &content)
            }
            [_, ..] if self.check => format!("would change {}\n", printable_line(&input.name())).into(),
            _ => Vec::new(),
        })
    }

    /// Formats standard input.
    fn filter(&self, input: &Input, workspace: &Workspace) -> Result<Vec<u8>, Failure> {
        let source = input.read_standard_input()?;
        let mut bytes = source.bytes().to_vec();
        let mut preview = Vec::new();
        if let Some(document) = input.document(workspace, source)? {
            let edits = self.edits(input, &workspace.analyse(&document))?;
            warn_of_refusals(workspace, &[]);
            preview = self.preview(input, document.source(), &edits)?;
            bytes = document.source().edited(&edits).map_err(|cause| input.failure(cause))?;
        }
        if !self.is_dry() {
            print(bytes)?;
        }
        Ok(preview)
    }
}

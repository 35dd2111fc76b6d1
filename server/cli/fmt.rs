use std::io::Read;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::inputs::{Input, Inputs, warn_of_refusals};
use super::report::{diff, printable};
use super::{Failure, Outcome, print};
use crate::edit::{FormatOptions, format};
use crate::files::{Style, replace_file};
use crate::limits;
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
    /// With `-` as the path: the name that gives standard input its language, imports and settings
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (workspace, paths) = (Workspace::new(false), &arguments.inputs.paths);
    let (previews, outcome) = match paths.iter().filter(|path| *path == Path::new("-")).count() {
        0 if arguments.stdin_filename.is_none() => {
            arguments.inputs.each(&workspace, arguments.verbose, |input, analysis| {
                let (source, edits) = (analysis.document.source(), arguments.edits(input, analysis));
                if !edits.is_empty() && !arguments.is_dry() {
                    let content = source.edited(&edits).map_err(|cause| input.failure(cause))?;
                    replace_file(&input.path, &content)
                        .map_err(|error| input.failure(format!("left as it was: {error}")))?;
                }
                arguments.preview(input, source, &edits)
            })?
        }
        dashes if dashes == paths.len() && dashes <= 1 => (vec![arguments.filter(&workspace)?], Outcome::Clean),
        _ => return Err("standard input cannot be formatted together with files".to_owned()),
    };
    let previews = previews.concat();
    print(&previews)?;
    Ok(outcome.max(if arguments.check && !previews.is_empty() { Outcome::Found } else { Outcome::Clean }))
}

impl Arguments {
    fn is_dry(&self) -> bool {
        self.check || self.diff
    }

    fn edits(&self, input: &Input, analysis: &Analysis) -> Vec<Edit> {
        let options = FormatOptions::new(&analysis.settings(), self.style);
        let formatted = format(analysis, Span::EVERYTHING, options);
        super::left_alone::tell(input, analysis, &formatted, self.verbose);
        input.under_all_names(analysis, formatted.edits, |other| format(other, Span::EVERYTHING, options).edits)
    }

    fn preview(&self, input: &Input, source: &Source, edits: &[Edit]) -> Result<Vec<u8>, Failure> {
        Ok(match edits {
            [_, ..] if self.diff => {
                let content = source.edited(edits).map_err(|cause| input.failure(cause))?;
                diff(&input.name(), source, &apply_edits(source.text(), edits), &content)
            }
            [_, ..] if self.check => format!("would change {}\n", printable(&input.name())).into(),
            _ => Vec::new(),
        })
    }

    /// Formats standard input. With no name it is in the native language.
    fn filter(&self, workspace: &Workspace) -> Result<Vec<u8>, Failure> {
        let input = Input::named(self.stdin_filename.as_deref().unwrap_or(Path::new("stdin.mixfix")));
        let mut bytes = Vec::new();
        std::io::stdin()
            .take(limits::FILE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| input.failure(error))?;
        let source = Source::decode(&input.absolute, bytes.clone()).map_err(|cause| input.failure(cause))?;
        let mut preview = Vec::new();
        if let Some(document) = input.document(workspace, source)? {
            let edits = self.edits(&input, &workspace.analyse(&document));
            warn_of_refusals(workspace, &[]);
            preview = self.preview(&input, document.source(), &edits)?;
            bytes = document.source().edited(&edits).map_err(|cause| input.failure(cause))?;
        }
        if !self.is_dry() {
            print(bytes)?;
        }
        Ok(preview)
    }
}

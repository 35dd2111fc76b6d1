//! `mixfix init`, which writes a project's habits into its mixfix.toml.

mod choice;
mod folders;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use self::folders::SourceFile;
use super::inputs::{Input, Inputs, from_here, warn_of_refusals};
use super::jobs::work_through;
use super::report::{counted, diff};
use super::{Failure, Outcome, print, reading_workspace, remark};
use crate::edit::settings_draft::Draft;
use crate::edit::{FormatOptions, format};
use crate::features::Counts;
use crate::files::Watching;
use crate::host::Host;
use crate::machine::Machine;
use crate::machine::create_or_replace;
use crate::text::{Source, Span};
use crate::workspace::{Analysis, Workspace};

const NAME: &str = "mixfix.toml";

#[derive(clap::Args)]
pub struct Arguments {
    /// Write nothing; show the changes to mixfix.toml as a diff
    #[arg(long)]
    diff: bool,
    /// How many files to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let root = Machine.real_folder(Path::new("."));
    let path = root.join(NAME);
    let mut workspace = reading_workspace();
    let old = existing_settings(&workspace, &path)?;
    let mut settings = Draft::new(old.as_ref()).map_err(|cause| format!("{NAME}: {cause}"))?;
    let mut summary = Vec::new();

    let languages = workspace.languages_to_propose(&root);
    if settings.turn_on(&languages) {
        summary.push(format!("Turned on, since the project has such files: {}.", languages.join(", ")));
        workspace = workspace.with_source(Arc::new(Source::new(&path, settings.text_so_far())), Watching::Nothing);
    } else if !languages.is_empty() {
        summary.push(format!("`languages` is left as it is, but it could also list: {}.", languages.join(", ")));
    }
    let (inputs, mut files) = read_project(&workspace, &root, arguments.jobs);

    let foreign = folders::foreign(&root, &files);
    let names = foreign.iter().map(|folder| folder.path.display().to_string()).collect::<Vec<_>>().join(", ");
    if settings.exclude(&foreign) {
        files.retain(|file| !foreign.iter().any(|folder| file.path.starts_with(&folder.path)));
        summary.push(format!("Excluded as generated or vendored: {names}."));
    } else if !foreign.is_empty() {
        summary.push(format!("`exclude` is left as it is, but these look generated or vendored: {names}."));
    }

    let mut counts = Counts::default();
    let counted_files = files.iter().filter(|file| file.counts.is_some()).count();
    files.into_iter().filter_map(|file| file.counts).for_each(|more| counts.add(more));
    let lines = choice::lines(&counts);
    settings.add_meetings(&lines);
    summary.push(format!("Counted {} in {}.", counted(counts.total, "meeting"), counted(counted_files, "file")));

    let new = Source::decode(&path, settings.into_text().into_bytes()).map_err(|cause| format!("{NAME}: {cause}"))?;
    let content = new.bytes().to_vec();
    let is_same = old.as_ref().is_some_and(|old| old.bytes() == content);
    let changes = diff(NAME, old.as_ref().unwrap_or(&Source::new(&path, "")), new.text(), &content);
    let forecast = forecast(new, inputs, arguments.jobs)?;
    let verb = if arguments.diff { "Would write" } else { "Wrote" };
    summary.push(match is_same {
        true => format!("There is nothing to add to {NAME}."),
        false => {
            format!("{verb} {NAME}, with {}.", counted(lines.iter().map(|line| line.inners.len()).sum(), "new habit"))
        }
    });
    summary.push(forecast);
    if arguments.diff {
        print(changes)?;
        summary.iter().for_each(|line| remark(line));
    } else {
        if !is_same {
            create_or_replace(&path, old.as_ref().map(Source::bytes), &content)
                .map_err(|error| format!("{NAME}: not written: {error}"))?;
        }
        print(&*super::printable::printable(&(summary.join("\n") + "\n")))?;
    }
    Ok(Outcome::Clean)
}

fn existing_settings(workspace: &Workspace, path: &Path) -> Result<Option<Source>, Failure> {
    let settings = workspace.settings(path);
    if let Some(problem) = &settings.problem {
        return Err(problem.clone());
    }
    match settings.folder() {
        folder if folder.as_os_str().is_empty() => Ok(None),
        folder if folder.join(NAME) == path => {
            Machine.read_source(path).map(Some).map_err(|cause| format!("{NAME}: {cause}"))
        }
        above => Err(format!(
            "a new {NAME} would hide the settings of {}; run `mixfix init` in that folder, or make an empty {NAME} here first",
            from_here(&above.join(NAME)).display()
        )),
    }
}

/// A file that cannot be read shows no habit, so it is only warned of.
fn read_project(workspace: &Workspace, root: &Path, jobs: Option<NonZeroUsize>) -> (Vec<Input>, Vec<SourceFile>) {
    let mut failures = Vec::new();
    let inputs = Inputs { paths: Vec::new(), jobs }.find(workspace, &mut failures);
    let files = work_through(&inputs, jobs, &mut failures, |input| {
        let Some(document) = input.load(workspace)? else { return Ok(None) };
        let is_generated = document.is_generated();
        // A file below another mixfix.toml takes no habit from this one.
        let has_own_settings =
            workspace.settings(&input.absolute).folder().parent().is_some_and(|above| above.starts_with(root));
        let counts = (!is_generated && !has_own_settings).then(|| Counts::of(&workspace.analyse(&document)));
        let path = input.absolute.strip_prefix(root).unwrap_or(&input.path).to_owned();
        Ok(Some(SourceFile { path, is_generated, counts }))
    });
    warn_of_refusals(workspace, &inputs);
    failures.dedup();
    failures.iter().for_each(|failure| remark(&format!("warning: not counted: {failure}")));
    (inputs, files)
}

/// Says what `fmt` would change under the new settings, which need not be on disk.
fn forecast(settings: Source, mut inputs: Vec<Input>, jobs: Option<NonZeroUsize>) -> Result<String, Failure> {
    let path = settings.path().to_owned();
    let workspace = reading_workspace().with_source(Arc::new(settings), Watching::Nothing);
    if let Some(problem) = &workspace.settings(&path).problem {
        return Err(format!("{NAME} is not written, since it could not be read again: {problem}"));
    }
    inputs.retain(|input| !workspace.is_excluded(&input.absolute));
    let changed_lines = work_through(&inputs, jobs, &mut Vec::new(), |input| {
        let Some(document) = input.load(&workspace)?.filter(|document| !document.is_generated()) else {
            return Ok(None);
        };
        let analysis = workspace.analyse(&document);
        let options = FormatOptions::new(&analysis.settings(), None);
        let edits_of = |analysis: &Analysis| format(analysis, Span::EVERYTHING, options).edits;
        let edits = input.under_all_names(&analysis, edits_of(&analysis), edits_of);
        let mut lines: Vec<_> = edits.iter().map(|edit| document.source().line_of(edit.span.start)).collect();
        lines.dedup();
        Ok(Some(lines.len()).filter(|&count| count > 0))
    });
    Ok(match changed_lines.len() {
        0 => "`mixfix fmt` would then change nothing.".to_owned(),
        files => format!(
            "`mixfix fmt` would then change {} in {}; `mixfix fmt --diff` shows how.",
            counted(changed_lines.iter().sum(), "line"),
            counted(files, "file")
        ),
    })
}

//! `refix`: finds the project, has each file judged, and changes all or none.

mod judge;
mod side_effects;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::judge::{Refixed, Verdict};
use super::explain::Target;
use super::inputs::{Input, from_here, warn_of_refusals};
use super::jobs::{complain_of_all, work_through};
use super::printable::printable_line;
use super::{Failure, Outcome, lock_folders, print, remark};
use crate::files::{Project, Watching};
use crate::host::Host;
use crate::machine::Machine;
use crate::machine::{self, HeldSignals, Replacement, replace_files};
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file that declares or defines the operator. A line picks one of several declarations
    #[arg(value_name = "FILE[:LINE]")]
    place: String,
    /// Its pattern or its bare word, such as `_+_` or `+`
    #[arg(allow_hyphen_values = true)]
    operator: String,
    /// The new fixity in the language's own words, such as 'infixr 8' or '200 xfy'
    #[arg(long, value_name = "FIXITY")]
    to: String,
    /// Write nothing; show the changes as a diff
    #[arg(long)]
    diff: bool,
    /// Go on although this file or folder has uses that cannot be mended, and only warn of them
    #[arg(long, value_name = "PATH")]
    despite: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let workspace = Workspace::new(machine::host(), Watching::Disk);
    let target = Target::parse(&arguments.place);
    // A mistyped name must not cost a search.
    target.input.read(&workspace)?;
    let project = Arc::new(project_of(&workspace, &target.input));
    let _lock = if arguments.diff { None } else { Some(lock_folders(&project.folders)?) };
    workspace.set_project(&project);
    let refixed = Refixed::new(&workspace, &project, &target, arguments)?;
    let inputs = inputs_of(&project, &target.input, &refixed);
    let mut failures = Vec::new();
    let mut verdicts = work_through(&inputs, None, &mut failures, |input| Ok(Some(refixed.judge(input))));
    tell_of_search(&project, inputs.len());
    warn_of_refusals(&workspace, &inputs);
    let closed = project.unsearched.iter();
    verdicts.extend(closed.map(|closed| Verdict::unread(&Input::found(&closed.path), &closed.cause)));
    let absent = project.not_checked_out.iter().filter(|path| refixed.concerns(path));
    verdicts.extend(absent.map(|path| Verdict::unread(&Input::found(path), "it is not checked out")));
    let is_accepted = |verdict: &Verdict| arguments.despite.iter().any(|path| holds(path, &verdict.absolute));
    let verdicts = one_for_each_file(verdicts, is_accepted);
    tell_of_doubts(&verdicts, is_accepted);
    let is_stopped = verdicts.iter().any(|verdict| !verdict.doubts.is_empty() && !is_accepted(verdict));
    if complain_of_all(&failures) != Outcome::Clean || is_stopped {
        remark("help: mend these, or pass `--despite PATH` for each file that you will check by hand");
        return Err(format!(
            "the meaning of every use of `{}` cannot be kept for sure, so no file was changed",
            arguments.operator
        ));
    }
    if arguments.diff {
        print(verdicts.iter().flat_map(|verdict| &verdict.diff).copied().collect::<Vec<_>>())?;
    } else {
        write(verdicts.into_iter().filter_map(|verdict| verdict.replacement).collect(), &refixed)?;
    }
    Ok(Outcome::Clean)
}

/// After `cd app; mixfix refix ../lib/ops`, the files of `app` count even if nothing marks the two as one project.
fn project_of(workspace: &Workspace, declaring: &Input) -> Project {
    let here = declaring.path.starts_with("..").then(|| Machine.real_folder(Path::new(".")));
    workspace.project_around(&[declaring.absolute.clone(), Machine.real_file(&declaring.absolute)], here.as_slice())
}

/// The declaring file comes first. A link is judged under its own name too, where it has other imports.
fn inputs_of(project: &Project, declaring: &Input, refixed: &Refixed) -> Vec<Input> {
    let others = project.files.iter().filter(|path| **path != declaring.absolute && refixed.concerns(path));
    std::iter::once(Input::named(&declaring.path)).chain(others.map(|path| Input::found(path))).collect()
}

fn tell_of_search(project: &Project, count: usize) {
    project.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));
    let folders: Vec<_> = project.folders.iter().map(|folder| folder.display().to_string()).collect();
    remark(&format!("note: searched {count} file{} in {}", if count == 1 { "" } else { "s" }, folders.join(" and ")));
}

/// Each is told once: one broken mixfix.toml casts doubt on every file below it.
fn tell_of_doubts(verdicts: &[Verdict], is_accepted: impl Fn(&Verdict) -> bool) {
    let mut told = BTreeSet::new();
    for verdict in verdicts {
        let start = if is_accepted(verdict) { "warning: " } else { "" };
        let doubts = verdict.doubts.iter().map(|doubt| format!("{start}{doubt}"));
        let lines = doubts.chain(verdict.warnings.iter().map(|warning| format!("warning: {warning}")));
        lines.filter(|line| told.insert(line.clone())).for_each(|line| remark(&line));
    }
}

/// Whether a path that the user gave is the file, or a folder above it.
fn holds(given: &Path, file: &Path) -> bool {
    if given.is_dir() { file.starts_with(Machine.real_folder(given)) } else { Machine.absolute(given) == file }
}

/// Leaves at most one replacement for the names of a file, and casts doubt on those that disagree.
fn one_for_each_file(mut verdicts: Vec<Verdict>, is_accepted: impl Fn(&Verdict) -> bool) -> Vec<Verdict> {
    let mut names = BTreeMap::<_, Vec<_>>::new();
    for (index, verdict) in verdicts.iter().enumerate().filter(|(_, verdict)| verdict.is_parsed) {
        names.entry(Machine.real_file(&verdict.absolute)).or_default().push(index);
    }
    for indices in names.values() {
        let first = indices.iter().copied().find(|&index| !is_accepted(&verdicts[index])).unwrap_or(indices[0]);
        let content = |verdict: &Verdict| verdict.replacement.as_ref().map(|replacement| replacement.new.clone());
        for &index in indices.iter().filter(|&&index| index != first) {
            if content(&verdicts[index]) != content(&verdicts[first]) {
                let [name, other] = [index, first].map(|at| from_here(&verdicts[at].absolute).display().to_string());
                verdicts[index].doubts.push(format!("{name}: it is the same file as {other}, which needs other pairs"));
            }
            verdicts[index].replacement = None;
            verdicts[index].diff.clear();
        }
    }
    verdicts
}

fn write(mut replacements: Vec<Replacement>, refixed: &Refixed) -> Result<(), Failure> {
    let report: String =
        replacements.iter().map(|each| format!("changed {}\n", printable_line(&each.path.to_string_lossy()))).collect();
    // The declaration changes last, so that after a crash it never claims that the rest is done.
    replacements.reverse();
    let signals = HeldSignals::new().map_err(|error| error.to_string())?;
    let outcome = replace_files(&replacements, &signals, || refixed.is_up_to_date());
    if signals.check().is_err() {
        let done = outcome.as_ref().map_or_else(Clone::clone, |()| "all files were changed first".to_owned());
        remark(&format!("interrupted: {done}"));
    }
    drop(signals);
    outcome.and_then(|()| print(report))
}

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::inputs::{Input, warn_of_refusals};
use super::jobs::{complain_of_all, work_through};
use super::moved_lines::{Change, MovedLines};
use super::report::{Format, Report};
use super::{Failure, Outcome, reading_workspace, remark};
use crate::compare::{Regrouping, Versions, regroups};
use crate::files::{Project, Watching};
use crate::host::Host;
use crate::machine::Revision;
use crate::text::Source;
use crate::workspace::{Analysis, Document, Workspace};

#[derive(clap::Args)]
pub struct Arguments {
    /// The git revision to compare the work tree with, such as HEAD or origin/main
    #[arg(long, value_name = "REV")]
    since: String,
    /// How to print what is found
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

/// The project as it was at the revision.
struct Past<'a> {
    name: &'a str,
    revision: Arc<Revision>,
    workspace: Workspace,
    deleted: Vec<Arc<Source>>,
}

/// A file that has changed, or in which something has regrouped.
struct Compared {
    change: Change,
    found: Vec<Regrouping>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let revision = Revision::open(Path::new("."), &arguments.since)?;
    let workspace = reading_workspace();
    let project = Arc::new(todays_files(&workspace, &revision));
    workspace.set_project(&project);
    let past = Past::new(&arguments.since, revision, &project);
    project.warnings.iter().for_each(|warning| remark(&format!("warning: {warning}")));

    let closed = project.unsearched.iter().filter(|closed| !workspace.is_folder_excluded(&closed.path));
    let mut failures: Vec<_> = closed.map(|closed| Input::found(&closed.path).failure(&closed.cause)).collect();
    let settings = project.files.iter().filter(|path| path.ends_with("mixfix.toml") && !workspace.is_excluded(path));
    failures.extend(settings.filter_map(|path| workspace.settings(path).problem.clone()));
    let sources =
        project.files.iter().filter(|path| workspace.language_of(path).is_some() && !workspace.is_excluded(path));
    let inputs: Vec<_> = sources.map(|path| Input::found(path)).collect();
    let mut compared = work_through(&inputs, None, &mut failures, |input| {
        input.load(&workspace)?.map_or(Ok(None), |document| past.compare(input, &workspace.analyse(&document)))
    });
    past.follow_moved_lines(&workspace, &mut compared);
    warn_of_refusals(&workspace, &inputs);
    failures.extend(past.revision.lacking().iter().map(|(path, cause)| past.failure(&Input::found(path), cause)));

    let outcome = complain_of_all(&failures);
    compared.retain(|each| !each.found.is_empty());
    let report = |Compared { change, found }: &Compared| {
        let found: Vec<_> = found.iter().map(Regrouping::diagnostic).collect();
        Report::new(arguments.format, &Input::found(change.new.path()).name(), &change.new, &found)
    };
    Report::print_all(arguments.format, compared.iter().map(report))?;
    Ok(outcome.max(if compared.is_empty() { Outcome::Clean } else { Outcome::Found }))
}

/// Those of the work tree, with any that git once tracked and now ignores.
fn todays_files(workspace: &Workspace, revision: &Revision) -> Project {
    let mut today = Project::default();
    today.add_folder(&workspace.disk(), &revision.root);
    let earlier = revision.files_under(&revision.root).filter(|path| !today.files.contains(*path));
    today.add_paths(&workspace.disk(), earlier.cloned().collect());
    today
}

impl Past<'_> {
    fn new<'a>(name: &'a str, mut revision: Revision, today: &Project) -> Past<'a> {
        let root = revision.root.clone();
        revision.compare_with(today.files_under(&root));
        let mut project = today.clone();
        project.files.retain(|path| revision.has(path) != Some(false));
        project.files.extend(revision.files_under(&root).cloned());
        let revision = Arc::new(revision);
        let workspace = Workspace::new(revision.clone(), Watching::Nothing);
        workspace.set_project(&Arc::new(project));
        let is_deleted = |path: &&PathBuf| workspace.language_of(path).is_some() && !path.exists();
        let deleted = revision.files_under(&revision.root).filter(is_deleted);
        let deleted = deleted.filter_map(|path| revision.read_source(path).ok().map(Arc::new)).collect();
        Past { name, revision, workspace, deleted }
    }

    fn failure(&self, input: &Input, cause: &str) -> Failure {
        input.failure(format!("at {}: {cause}", self.name))
    }

    fn compare(&self, input: &Input, after: &Analysis) -> Result<Option<Compared>, Failure> {
        let new = after.document.source().clone();
        let old = match self.revision.has(new.path()) {
            Some(true) => {
                Some(Arc::new(self.revision.read_source(new.path()).map_err(|cause| self.failure(input, &cause))?))
            }
            Some(false) => renamed_from(after.document, &self.deleted),
            None => Some(new.clone()),
        };
        // Only mixfix.toml knows such a language. The others can do without it.
        let problem = old.as_ref().and_then(|old| self.workspace.settings(old.path()).problem.clone());
        if after.document.is_in_own_language()
            && let Some(problem) = problem
        {
            return Err(format!("at {}, so that the files of its languages cannot be compared: {problem}", self.name));
        }
        let found = old.as_ref().map_or_else(Vec::new, |old| self.regroupings(old, after));
        let is_changed = old.as_ref().is_none_or(|old| old.text() != new.text());
        Ok((is_changed || !found.is_empty()).then(|| Compared { change: Change { old, new }, found }))
    }

    fn regroupings(&self, old: &Arc<Source>, after: &Analysis) -> Vec<Regrouping> {
        let Some(language) = self.workspace.language_of(old.path()) else { return Vec::new() };
        let text = after.document.source().text();
        let old = self.workspace.document(language, old.clone().with_line_ends_of(text));
        let unchanged = &self.workspace.correspondence(old.source().text(), text);
        regroups(Versions { before: &self.workspace.analyse(&old), after, unchanged })
    }

    /// Compares each file with those that it has taken lines from.
    fn follow_moved_lines(&self, workspace: &Workspace, compared: &mut [Compared]) {
        let changes: Vec<_> = compared.iter().map(|each| each.change.clone()).collect();
        let moved = MovedLines::new(&changes, &self.deleted);
        for Compared { change, found } in compared {
            let Some(language) = workspace.language_of(change.new.path()) else { continue };
            let name = language.profile().name;
            let is_alike =
                |old: &Source| self.workspace.language_of(old.path()).is_some_and(|it| it.profile().name == name);
            for (old, lines) in moved.origins(change).into_iter().filter(|(old, _)| is_alike(old)) {
                let document = workspace.document(language.clone(), change.new.clone());
                let mut more = self.regroupings(old, &workspace.analyse(&document));
                more.retain(|each| lines.contains(&change.new.line_of(each.span.start)));
                found.extend(more);
            }
            found.sort_by_key(|each| each.span);
            found.dedup_by_key(|each| each.span);
        }
    }
}

/// The deleted file of its kind that had the most of its lines, if that is at least half.
fn renamed_from(document: &Document, deleted: &[Arc<Source>]) -> Option<Arc<Source>> {
    let lines: FxHashSet<_> =
        crate::text::filled_lines(document.source().text()).filter(|line| !line.trim().is_empty()).collect();
    let suffix = |path: &Path| path.extension().map(PathBuf::from);
    let alike = deleted.iter().filter(|old| suffix(old.path()) == suffix(document.path()));
    let shared =
        alike.map(|old| (crate::text::filled_lines(old.text()).filter(|line| lines.contains(line)).count(), old));
    shared.filter(|(count, _)| 2 * count >= lines.len()).max_by_key(|(count, _)| *count).map(|(_, old)| old.clone())
}

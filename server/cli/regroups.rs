use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::inputs::{Inputs, from_here};
use super::report::{Format, Report};
use super::{Failure, Outcome};
use crate::features::{Regrouping, Versions, regroups};
use crate::files::{Revision, absolute};
use crate::text::{Correspondence, Source};
use crate::workspace::{Document, Workspace};

#[derive(clap::Args)]
pub struct Arguments {
    /// The git revision to compare the work tree with, such as HEAD or origin/main
    #[arg(long, value_name = "REV")]
    since: String,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let revision = Arc::new(Revision::open(Path::new("."), &arguments.since)?);
    let (workspace, past) = (Workspace::new(false), Workspace::at(revision.clone()));
    past.set_roots(vec![revision.root.clone()]);
    let deleted =
        revision.files_under(&revision.root).filter(|path| past.language_of(path).is_some() && !path.exists());
    let deleted: Vec<_> = deleted.filter_map(|path| revision.source(path).ok().map(Arc::new)).collect();
    let here = absolute(Path::new("."));
    let inputs = Inputs { paths: vec![from_here(&revision.root)], jobs: None };
    let (reports, outcome) = inputs.each(&workspace, |input, after| {
        let source = after.document.source();
        let old = match revision.has(source.path()) {
            Some(true) => Some(Arc::new(
                revision
                    .source(source.path())
                    .map_err(|cause| input.failure(format!("at {}: {cause}", arguments.since)))?,
            )),
            Some(false) => renamed_from(after.document, &deleted),
            None => Some(source.clone()),
        };
        let old = old
            .and_then(|old| Some(past.document(past.language_of(old.path())?, old.with_line_ends_of(source.text()))));
        let found = old.map_or_else(Vec::new, |old| {
            let unchanged = &Correspondence::between(old.source().text(), source.text());
            regroups(Versions { before: &past.analyse(&old), after, unchanged })
                .iter()
                .map(Regrouping::diagnostic)
                .collect()
        });
        let name = source.path().strip_prefix(&here).unwrap_or(&input.path).to_string_lossy();
        Ok((Report::new(arguments.format, &name, source, &found), !found.is_empty()))
    })?;
    let has_any = reports.iter().any(|(_, has_any)| *has_any);
    Report::print_all(arguments.format, reports.into_iter().map(|(report, _)| report))?;
    Ok(outcome.max(if has_any { Outcome::Found } else { Outcome::Clean }))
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

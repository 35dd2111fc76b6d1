//! The diagnostics of the shown file, each with its quick fixes.

use serde::Serialize;

use super::project::{Change, Project, Range};
use crate::codes::Code;
use crate::compare::{Versions, regroups};
use crate::describe::Diagnostic;
use crate::edit::{self, RestoreOptions};
use crate::features::diagnostics;
use crate::text::{Source, Span};
use crate::workspace::Analysis;

/// A fix for each spare pair takes a proof, so only the first ones are shown.
const MOST_SPARE_PAIRS: usize = 100;

#[derive(Serialize)]
pub struct Problem {
    range: Range,
    code: &'static str,
    severity: &'static str,
    message: String,
    fixes: Vec<QuickFix>,
}

#[derive(Serialize)]
struct QuickFix {
    title: String,
    changes: Vec<Change>,
}

pub fn of_document(project: &Project, analysis: &Analysis) -> Vec<Problem> {
    let found = diagnostics(analysis, Some(analysis.settings().style()), None);
    let (spare, others): (Vec<_>, Vec<_>) = found.into_iter().partition(|it| it.code == Code::RedundantParens);
    let mut problems: Vec<_> = others.into_iter().map(|found| problem(project, found)).collect();
    problems.extend(regrouped(project, analysis).unwrap_or_default());
    for found in spare.into_iter().take(MOST_SPARE_PAIRS) {
        let changes = project.changes(edit::delete_pair(analysis, found.span));
        let fixes = vec![QuickFix { title: "Remove these parentheses".to_owned(), changes }];
        problems.push(Problem { fixes, ..problem(project, found) });
    }
    problems
}

/// For a mixfix.toml.
pub fn of_settings(project: &Project) -> Vec<Problem> {
    let source = Source::new(&project.path, project.text.to_string());
    let mistakes = project.workspace.settings_mistakes(source.folder()).into_iter();
    let placed = mistakes.map(|mistake| {
        let line = source.line(mistake.line as usize).unwrap_or_default();
        let span = Span { start: line.end.min(line.start + mistake.offset_in_line as u32), end: line.end };
        problem(project, Diagnostic::plain(Code::BadSettings, span, mistake.cause))
    });
    placed.collect()
}

fn regrouped(project: &Project, after: &Analysis) -> Option<Vec<Problem>> {
    let earlier = project.earlier()?;
    let document = earlier.document().ok()?;
    let unchanged = &project.workspace.correspondence(&document.text(), &after.document.text());
    let versions = Versions { before: &earlier.workspace.analyse(&document), after, unchanged };
    let mut problems: Vec<_> = regroups(versions).iter().map(|found| problem(project, found.diagnostic())).collect();
    let edits = edit::restore(versions, RestoreOptions { word: None, deletes: false }).edits;
    if !edits.is_empty() {
        let title = "Restore the earlier meaning with parentheses".to_owned();
        problems.first_mut()?.fixes.push(QuickFix { title, changes: project.changes(edits) });
    }
    Some(problems)
}

fn problem(project: &Project, found: Diagnostic) -> Problem {
    let fixes =
        found.titled_fixes().map(|(title, fix)| QuickFix { title, changes: project.changes(fix.edits.clone()) });
    Problem {
        range: project.range(found.span),
        code: found.code.name(),
        severity: found.code.severity().name(),
        fixes: fixes.collect(),
        message: found.message,
    }
}

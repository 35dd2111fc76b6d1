//! Writes edits into a file, unless something that they rest on has changed meanwhile.

use super::Failure;
use super::inputs::Input;
use crate::edit::Formatted;
use crate::machine::{Replacement, Unwritten, replace_file};
use crate::workspace::{Analysis, Workspace};

/// If what a file depends on changes under so many attempts in a row, the file is left as it is.
const ATTEMPTS: usize = 3;

/// `tell` sees the attempt that was written. `None` if the file is passed over.
pub fn rewrite<T>(
    input: &Input,
    workspace: &Workspace,
    work_out: impl Fn(&Analysis) -> Result<Formatted, Failure>,
    tell: impl Fn(&Analysis, &Formatted) -> T,
) -> Result<Option<T>, Failure> {
    let left_as_it_was = |cause: Unwritten| input.failure(format!("left as it was: {cause}"));
    for attempt in 0..ATTEMPTS {
        let disk_changes = workspace.disk_changes();
        let Some(document) = input.load_unless_passed_over(workspace)? else { return Ok(None) };
        let analysis = workspace.analyse(&document);
        let formatted = work_out(&analysis)?;
        if !formatted.edits.is_empty() {
            let source = document.source();
            let new = source.edited(&formatted.edits).map_err(|cause| input.failure(cause))?;
            let replacement = Replacement { path: input.path.clone(), old: source.bytes().to_vec(), new };
            workspace.expect_rewrite(&replacement.old, &replacement.new);
            let is_up_to_date = || {
                if !workspace.has_looked_recently() {
                    workspace.look_again();
                }
                let now = workspace.disk_changes();
                now == disk_changes || attempt > 0 && now.are_only_in_listings_since(disk_changes)
            };
            match replace_file(&replacement, is_up_to_date) {
                Err(Unwritten::Outdated) => continue,
                written => written.map_err(left_as_it_was)?,
            }
        }
        return Ok(Some(tell(&analysis, &formatted)));
    }
    Err(left_as_it_was(Unwritten::Outdated))
}

//! What a run of `check` could not judge, with each cause told once.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::inputs::from_here;
use super::report::counted;
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::Doubted;
use crate::workspace::Analysis;

/// With these, all that is told fits on one screen.
const MOST_IMPORTS: usize = 15;
const MOST_REASONS: usize = 10;
const MOST_ADVICE: usize = 3;

#[derive(Default)]
pub struct Unknowns {
    /// For each import that was not read, the groupings that may depend on it.
    imports: BTreeMap<Arc<str>, Cases>,
    /// For each reason, the files that are in doubt as a whole.
    files: BTreeMap<String, Cases>,
    /// How to make imports readable.
    advice: BTreeSet<String>,
}

struct Cases {
    count: usize,
    first: String,
}

impl Unknowns {
    pub fn of_file(name: &str, analysis: &Analysis, doubts: &[Doubted]) -> Unknowns {
        let mut unknowns = Unknowns::default();
        if let Some(doubt) = analysis.doubt() {
            unknowns.files.insert(as_seen_from_here(doubt).to_string(), Cases { count: 1, first: name.to_owned() });
            return unknowns;
        }
        for Doubted { span, reason } in doubts {
            let Doubt::UnreadImport { imports, .. } = reason else { continue };
            for import in imports {
                let place = || format!("{name}:{}", analysis.document.line_of(span.start) + 1);
                unknowns.imports.entry(import.clone()).or_insert_with(|| Cases { count: 0, first: place() }).count += 1;
            }
        }
        if !unknowns.imports.is_empty() {
            let notices = analysis.scope.notices().iter().filter(|notice| notice.code == Code::UnresolvedImport);
            // Such a notice names the import, and gives its advice after a semicolon.
            unknowns.advice =
                notices.filter_map(|notice| Some(notice.message.split_once("; ")?.1.to_owned())).collect();
        }
        unknowns
    }

    pub fn add(&mut self, more: Unknowns) {
        merge(&mut self.imports, more.imports);
        merge(&mut self.files, more.files);
        self.advice.extend(more.advice);
    }

    /// The causes with the most cases come first. Only if `is_verbose` are all of them listed.
    pub fn lines(&self, is_verbose: bool) -> Vec<String> {
        let room = |most| if is_verbose { usize::MAX } else { most };
        let label = format!("info[{}]", Code::UnresolvedImport.name());
        let mut lines = Vec::new();
        for (import, Cases { count, first }) in commonest(&self.imports).take(room(MOST_IMPORTS)) {
            let groupings = counted(*count, "grouping");
            lines.push(format!("{label}: `{import}` was not read; {groupings} may depend on it, the first at {first}"));
        }
        if let rest @ 1.. = self.imports.len().saturating_sub(room(MOST_IMPORTS)) {
            lines.push(format!("{label}: and {}, which --verbose lists", counted(rest, "more import")));
        }
        lines.extend(self.advice.iter().take(MOST_ADVICE).map(|advice| format!("  = help: {advice}")));
        for (reason, Cases { count, first }) in commonest(&self.files).take(room(MOST_REASONS)) {
            lines.push(match count - 1 {
                0 => format!("info: {first} is not checked: {reason}"),
                rest => format!("info: {first} and {} are not checked: {reason}", counted(rest, "more file")),
            });
        }
        if let rest @ 1.. = commonest(&self.files).skip(room(MOST_REASONS)).map(|(_, cases)| cases.count).sum() {
            lines.push(format!("info: and {}, for reasons that --verbose lists", counted(rest, "more file")));
        }
        lines
    }
}

fn as_seen_from_here(doubt: &Doubt) -> Doubt {
    match doubt {
        Doubt::UnreadProject { file, cause } => Doubt::UnreadProject { file: from_here(file), cause: cause.clone() },
        other => other.clone(),
    }
}

fn merge<K: Ord>(all: &mut BTreeMap<K, Cases>, more: BTreeMap<K, Cases>) {
    for (cause, cases) in more {
        let count = cases.count;
        all.entry(cause).and_modify(|known| known.count += count).or_insert(cases);
    }
}

fn commonest<K>(all: &BTreeMap<K, Cases>) -> impl Iterator<Item = (&K, &Cases)> {
    let mut sorted: Vec<_> = all.iter().collect();
    sorted.sort_by_key(|(_, cases)| Reverse(cases.count));
    sorted.into_iter()
}

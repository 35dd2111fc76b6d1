//! Errors, notices and spare pairs.

use rustc_hash::FxHashMap;

use crate::codes::Code;
use crate::describe::{Declaration, Diagnostic};
use crate::doubt::Doubt;
use crate::edit::{OffRegions, Patience, Proof, Rewriter, explain, misleading_spacing};
use crate::engine::{Doubted, Tree};
use crate::files::{DiskChanges, Style};
use crate::syntax::{Notice, RUNAWAY_COMMENT, WordKey, conflict_marker};
use crate::text::Span;
use crate::workspace::{Analysis, Document, Piece, ScopeVersion};

/// The items of one document that had no fault and no warning, with their spare pairs.
#[derive(Default)]
pub struct DiagnosticCache {
    made_for: Option<(ScopeVersion, Conditions)>,
    sound_items: FxHashMap<u64, Vec<Span>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Conditions {
    other_scopes: usize,
    /// The other scopes rest on files that the document's own does not.
    disk_changes: Option<DiskChanges>,
    spare_in: Option<Style>,
}

impl DiagnosticCache {
    /// Takes out the results that still hold.
    fn take_valid(&mut self, document: &Document, now: Conditions) -> FxHashMap<u64, Vec<Span>> {
        let DiagnosticCache { made_for, mut sound_items } = std::mem::take(self);
        let made_for = made_for.filter(|(_, then)| *then == now);
        let Some(words) = made_for.and_then(|(version, _)| document.words_changed_since(version)) else {
            return FxHashMap::default();
        };
        let items = document.items_in(Span::EVERYTHING).filter_map(|index| document.item_id_and_span(index));
        for (id, span) in items.take_while(|_| !words.is_empty()) {
            if WordKey::all_in(&document.slice(span)).any(|word| words.contains(&word)) {
                sound_items.remove(&id);
            }
        }
        sound_items
    }
}

/// The diagnostics of a document in order, with the pairs that `spare_in` would delete if it is given.
///
/// With a cache, only items that are new, spell a changed name, or have a fault or a warning, are parsed.
pub fn diagnostics(
    analysis: &Analysis,
    spare_in: Option<Style>,
    cache: Option<&mut DiagnosticCache>,
) -> Vec<Diagnostic> {
    without_silenced(analysis, diagnose(analysis, spare_in, cache, |_, _| {}))
}

/// Also those that mixfix.toml silences, since they matter to an edit all the same.
pub fn every_diagnostic(analysis: &Analysis) -> Vec<Diagnostic> {
    diagnose(analysis, None, None, |_, _| {})
}

fn without_silenced(analysis: &Analysis, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let settings = analysis.settings();
    found.retain(|diagnostic| !settings.silences(diagnostic.code));
    found
}

/// The diagnostics, and from the same pass the stretches whose grouping depends on an import that was not read.
pub fn diagnostics_and_doubts(analysis: &Analysis, spare_in: Option<Style>) -> (Vec<Diagnostic>, Vec<Doubted>) {
    let mut doubts = Vec::new();
    let found = diagnose(analysis, spare_in, None, |piece, tree| {
        let unread = tree.doubts().filter(|doubted| matches!(doubted.reason, Doubt::UnreadImport { .. }));
        doubts.extend(unread.map(|doubted| Doubted { span: doubted.span.shifted(piece.start), ..doubted.clone() }));
    });
    // One stretch may be both in doubt and what froze its item.
    doubts.dedup_by_key(|doubted| doubted.span);
    (without_silenced(analysis, found), doubts)
}

fn of_notice(analysis: &Analysis, notice: &Notice) -> Diagnostic {
    let span = analysis.document.present(notice.span);
    let operators = analysis.scope.operators_in(notice).into_iter();
    let operators = operators.map(|operator| (span, Declaration::of(analysis, 0, operator))).collect();
    Diagnostic { operators, ..Diagnostic::plain(notice.code, span, &notice.message) }
}

/// `visit` sees each item that is parsed.
fn diagnose(
    analysis: &Analysis,
    spare_in: Option<Style>,
    mut cache: Option<&mut DiagnosticCache>,
    mut visit: impl FnMut(&Piece, &Tree),
) -> Vec<Diagnostic> {
    let document = analysis.document;
    if document.has_conflict() {
        let marker = conflict_marker(&document.text()).unwrap_or_default();
        let message = format!("nothing is checked or formatted, since {}", Doubt::MergeConflict);
        return vec![Diagnostic::plain(Code::MergeConflict, marker, message)];
    }
    let disk_changes = (!analysis.other_scopes.is_empty()).then(|| analysis.workspace.disk_changes());
    let conditions = Conditions { other_scopes: analysis.other_scopes.len(), disk_changes, spare_in };
    let mut earlier = cache.as_deref_mut().map(|cache| cache.take_valid(document, conditions)).unwrap_or_default();
    let off_regions = OffRegions::of(analysis);
    let mut found: Vec<_> = analysis.scope.notices().iter().map(|notice| of_notice(analysis, notice)).collect();
    found
        .extend(off_regions.runaway_comment.map(|span| Diagnostic::plain(Code::RunawayComment, span, RUNAWAY_COMMENT)));
    for index in document.items_in(Span::EVERYTHING) {
        let Some((id, span)) = document.item_id_and_span(index) else { continue };
        let count = found.len();
        // Only the cache needs to know.
        let is_off = cache.is_some() && off_regions.touch(span);
        let known = if is_off { None } else { earlier.remove(&id) };
        let spare = known.or_else(|| {
            let piece = document.piece(index)?;
            analysis.with_tree(piece.item(), |tree| {
                visit(&piece, tree);
                let proof = || Proof::about(analysis, &piece, tree, Patience::WhileTyping);
                let of_fixes = proof();
                let of_spare_pairs = proof();
                found.extend(tree.faults.iter().filter(|fault| !fault.is_muted).map(|fault| explain(&of_fixes, fault)));
                found.extend(misleading_spacing(&of_fixes, &off_regions));
                let rewriter = Rewriter::new(&of_spare_pairs, &off_regions, Span::EVERYTHING);
                spare_in.map(|style| rewriter.spare_pairs(style))
            })
        });
        let spare = spare.unwrap_or_default();
        let is_sound = found.len() == count;
        let message = "these parentheses are not needed";
        found.extend(
            spare.iter().map(|pair| Diagnostic::plain(Code::RedundantParens, pair.shifted(span.start), message)),
        );
        if is_sound
            && !is_off
            && let Some(cache) = cache.as_deref_mut()
        {
            cache.made_for = Some((document.scope_version(), conditions));
            cache.sound_items.insert(id, spare);
        }
    }
    found.sort_by_key(|diagnostic| diagnostic.span.start);
    found
}

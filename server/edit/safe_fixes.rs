//! The fixes that need no choice, since they keep the meaning.

use super::off_regions::OffRegions;
use super::proof::{Meant, Patience, Proof};
use super::splice::wrapping;
use crate::codes::Code;
use crate::engine::{Fault, Tree};
use crate::text::{Edit, Span, apply_edits};
use crate::workspace::{Analysis, Piece};

/// The edits for every warning of the document that parentheses end, in order.
pub fn safe_fixes(analysis: &Analysis) -> Vec<Edit> {
    let off_regions = OffRegions::of(analysis);
    let settings = analysis.settings();
    let mut edits = Vec::new();
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        let is_wanted = |fault: &&Fault| {
            let is_reported = !fault.is_muted && !settings.silences(fault.code);
            fault.code == Code::LevelTolerance && is_reported && !off_regions.touch(fault.span.shifted(piece.start))
        };
        let own = analysis.with_tree(piece.item(), |tree| {
            let wanted = tree.faults.iter().filter(is_wanted).filter_map(|fault| fault.readings.first());
            proved_wrapping(analysis, &piece, tree, wanted.flatten().copied().collect())
        });
        edits.extend(own.into_iter().map(|edit| edit.shifted(piece.start)));
    }
    edits
}

/// Puts a pair around each span, or else around as many as keep the tree.
fn proved_wrapping(analysis: &Analysis, piece: &Piece, tree: &Tree, mut spans: Vec<Span>) -> Vec<Edit> {
    spans.sort();
    spans.dedup();
    let proof = Proof::about(analysis, piece, tree, Patience::OnRequest);
    let edits_for = |spans: &[Span]| wrapping(analysis, piece.item(), spans);
    let holds = |spans: &[Span]| proof.holds(&apply_edits(&piece.text, &edits_for(spans)), Meant::Same);
    if spans.is_empty() || holds(&spans) {
        return edits_for(&spans);
    }
    let mut proved = Vec::new();
    for span in spans {
        proved.push(span);
        if !holds(&proved) {
            proved.pop();
        }
    }
    edits_for(&proved)
}

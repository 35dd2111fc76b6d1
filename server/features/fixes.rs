//! What a fault says, and the edits that mend it.

use super::describe::{Declaration, why};
use super::diagnostics::Diagnostic;
use super::proof::{Meant, Proof};
use super::splice::wrapping;
use crate::engine::Fault;
use crate::text::{Edit, Span, abbreviate, apply_edits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// The expression after the fix, on one line.
    pub result: String,
    /// In order, without overlap.
    pub edits: Vec<Edit>,
}

impl Fix {
    /// `edits` are at offsets of the item, and lie in `extent`, which is what `result` shows.
    pub(super) fn proved(proof: &Proof, extent: Span, edits: Vec<Edit>, meant: Meant) -> Option<Fix> {
        let piece = proof.piece;
        let text = (!proof.has_given_up()).then(|| apply_edits(&piece.text, &edits))?;
        proof.holds(&text, meant).then(|| {
            let end = extent.end as usize + text.len() - piece.text.len();
            let result = abbreviate(&text[extent.start as usize..end], 70);
            Fix { result, edits: edits.into_iter().map(|edit| edit.shifted(piece.start)).collect() }
        })
    }
}

pub(super) fn explain(proof: &Proof, fault: &Fault) -> Diagnostic {
    let &Proof { analysis, piece, tree, .. } = proof;
    let mut diagnostic = Diagnostic::plain(fault.code, fault.span.shifted(piece.start), &fault.message);
    if let Some(uses @ [x, y]) = fault.between {
        if fault.is_clash {
            let quote = |code: &str| format!("`{code}`");
            diagnostic.message += &format!(": {}", why(&tree.table, [x.operator, y.operator], None, &quote));
        }
        let distinct = uses
            .iter()
            .filter(|each| each.operator.is_declared())
            .take(if x.span == y.span && x.operator.name == y.operator.name { 1 } else { 2 });
        let described = distinct
            .map(|each| (each.span.shifted(piece.start), Declaration::of(analysis, piece.start, each.operator)));
        diagnostic.operators = described.collect();
    }
    let extent = fault.readings.iter().flatten().copied().fold(fault.span, Span::to);
    // Show the operands of the outermost operators too.
    let mut holders =
        tree.node_at(extent.start).into_iter().flat_map(|id| std::iter::once(id).chain(tree.ancestors(id)));
    let extent = holders.find(|&id| tree.span(id).covers(extent)).map_or(extent, |id| tree.span(id));
    let fix =
        |reading: &Vec<Span>| Fix::proved(proof, extent, wrapping(analysis, piece.item(), reading), Meant::Regrouped);
    diagnostic.fixes = fault.readings.iter().filter_map(fix).collect();
    diagnostic
}

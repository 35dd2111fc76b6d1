//! Errors, notices and spare pairs.

use rustc_hash::FxHashMap;

use super::describe::{Declaration, why};
use super::fences::Fences;
use super::proof::{Meant, Patience, Proof};
use super::rewrite::Rewriter;
use super::spacing::misleading_spacing;
use super::splice::wrapping;
use super::with_tree;
use crate::codes::Code;
use crate::engine::Fault;
use crate::files::Style;
use crate::languages::RUNAWAY_COMMENT;
use crate::text::{Edit, Span, abbreviate, apply_edits};
use crate::workspace::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The operators at fault, each at its first word.
    pub operators: Vec<(Span, Declaration)>,
    pub fixes: Vec<Fix>,
}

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

/// The items of one document that had no fault and no warning, with their spare pairs.
#[derive(Default)]
pub struct DiagnosticCache {
    /// The scope, how many others there were, and the style.
    made_for: Option<(u64, usize, Option<Style>)>,
    sound_items: FxHashMap<u64, Vec<Span>>,
}

impl Diagnostic {
    pub fn plain(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, span, message: message.into(), operators: Vec::new(), fixes: Vec::new() }
    }
}

/// The diagnostics of a document in order, with the pairs that `spare_in` would delete if it is given.
///
/// With a cache, only items that are new, or have a fault or a warning, are parsed.
pub fn diagnostics(
    analysis: &Analysis,
    spare_in: Option<Style>,
    mut cache: Option<&mut DiagnosticCache>,
) -> Vec<Diagnostic> {
    let document = analysis.document;
    let made_for = Some((document.scope_id(), analysis.other_scopes.len(), spare_in));
    let earlier = cache.as_deref_mut().map(std::mem::take).filter(|cache| cache.made_for == made_for);
    let mut earlier = earlier.unwrap_or_default().sound_items;
    let fences = Fences::of(analysis);
    let notices = analysis.scope.notices().iter();
    let mut found: Vec<_> =
        notices.map(|notice| Diagnostic::plain(notice.code, document.present(notice.span), &notice.message)).collect();
    found.extend(fences.runaway_comment.map(|span| Diagnostic::plain(Code::RunawayComment, span, RUNAWAY_COMMENT)));
    for index in document.items_in(Span::EVERYTHING) {
        let Some((id, span)) = document.item_id_and_span(index) else { continue };
        let (count, is_fenced) = (found.len(), fences.touch(span));
        let spare = earlier.remove(&id).filter(|_| !is_fenced).or_else(|| {
            let piece = document.piece(index)?;
            with_tree(analysis, piece.item(), |tree| {
                let proof = || Proof::about(analysis, &piece, tree, Patience::WhileTyping);
                let (of_fixes, of_spare_pairs) = (proof(), proof());
                found.extend(tree.faults.iter().map(|fault| explain(&of_fixes, fault)));
                found.extend(misleading_spacing(&of_fixes, &fences));
                let rewriter = Rewriter::new(&of_spare_pairs, &fences, Span::EVERYTHING);
                spare_in.map(|style| rewriter.spare_pairs(style))
            })
        });
        let (spare, is_sound) = (spare.unwrap_or_default(), found.len() == count);
        let message = "these parentheses are not needed";
        found.extend(
            spare.iter().map(|pair| Diagnostic::plain(Code::RedundantParens, pair.shifted(span.start), message)),
        );
        if let Some(cache) = cache.as_deref_mut().filter(|_| is_sound && !is_fenced) {
            cache.made_for = made_for;
            cache.sound_items.insert(id, spare);
        }
    }
    found.sort_by_key(|diagnostic| diagnostic.span.start);
    found
}

fn explain(proof: &Proof, fault: &Fault) -> Diagnostic {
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

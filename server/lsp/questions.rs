//! The requests behind the plugins' commands. docs/using/editors.md lists them. All their text is plain.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Location, Position, Range, TextDocumentIdentifier, TextDocumentPositionParams};

use super::locations::Locations;
use super::snapshot::Snapshot;
use super::tree::Tree;
use crate::describe::Declaration;
use crate::engine::Side;
use crate::features::{self, Cursor, Explained, ExportFormat};

pub const OPERANDS: &str = "mixfix/operands";
pub const EXPLAIN: &str = "mixfix/explain";
pub const EXPORT: &str = "mixfix/export";
pub const OPERATORS: &str = "mixfix/operators";
pub const FIXITY: &str = "mixfix/fixity";

#[derive(Deserialize)]
pub struct OperandsParams {
    #[serde(flatten)]
    pub at: TextDocumentPositionParams,
    /// Whether the cursor may also be inside an operand.
    #[serde(default)]
    anywhere: bool,
}

#[derive(Serialize)]
pub struct Operands {
    range: Range,
    operands: Vec<Operand>,
}

#[derive(Serialize)]
struct Operand {
    range: Range,
    side: &'static str,
}

pub fn operands(snapshot: &Snapshot, params: &OperandsParams) -> Option<Operands> {
    let positions = &snapshot.positions;
    let offset = positions.offset(params.at.position);
    let cursor = if params.anywhere { Cursor::Anywhere } else { Cursor::OnOperator };
    let found = snapshot.analysis_at(offset, |analysis| features::operands_at(analysis, offset, cursor))?;
    let operand = |(span, side)| Operand {
        range: positions.range(span),
        side: if side == Side::Left { "left" } else { "right" },
    };
    Some(Operands {
        range: positions.range(found.application),
        operands: found.each.into_iter().map(operand).collect(),
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ExplainParams {
    pub text_document: TextDocumentIdentifier,
    /// What to explain, unless `text` is given. Then it only says whose operators hold.
    range: Range,
    text: Option<String>,
}

#[derive(Serialize)]
pub struct Explanation {
    /// The whole answer, or else why there is none.
    text: String,
    /// Of the first expression. Each of its nodes has the range that was asked about.
    tree: Option<Tree>,
}

pub fn explain(snapshot: &Snapshot, params: &ExplainParams) -> Explanation {
    let analysis = snapshot.analysis();
    let span = snapshot.positions.span(params.range);
    let found = match &params.text {
        Some(text) => features::explain_text(&analysis, Some(span.start), text),
        None => features::explain_selection(&analysis, span),
    };
    match found {
        Ok(all) => Explanation {
            text: all.iter().map(|each| each.hover.plain_text()).collect::<Vec<_>>().join("\n\n"),
            tree: all.into_iter().next().map(|Explained { picture, .. }| Tree::of(picture, |_| params.range)),
        },
        Err(text) => Explanation { text, tree: None },
    }
}

#[derive(Deserialize)]
pub struct ExportParams {
    #[serde(flatten)]
    pub at: TextDocumentPositionParams,
    format: ExportFormat,
}

pub fn export(snapshot: &Snapshot, params: &ExportParams) -> Option<String> {
    features::export(&snapshot.analysis(), snapshot.positions.offset(params.at.position), params.format)
}

#[derive(Serialize)]
pub struct Operator {
    /// Its pattern, as `mixfix refix` takes it.
    operator: String,
    spelling: String,
    fixity: String,
    origin: String,
    location: Option<Location>,
}

fn described(declaration: Declaration, locations: &mut Locations) -> Operator {
    let Declaration { operator, spelling, fixity, origin, place } = declaration;
    let location = place.and_then(|place| locations.of(&place.path, place.span));
    Operator { operator, spelling, fixity, origin, location }
}

/// The tightest come first.
pub fn operators(snapshot: &Snapshot, position: Position) -> Option<Vec<Operator>> {
    let listing = features::operators(&snapshot.analysis(), Some(snapshot.positions.offset(position)), None).ok()?;
    let mut locations = Locations::new(snapshot);
    Some(listing.operators.into_iter().map(|listed| described(listed.declaration, &mut locations)).collect())
}

/// The operator that is used or declared under the cursor.
pub fn fixity(snapshot: &Snapshot, position: Position) -> Option<Operator> {
    let declaration = features::declaration_at(&snapshot.analysis(), snapshot.positions.offset(position))?;
    Some(described(declaration, &mut Locations::new(snapshot)))
}

//! Semantic tokens.

use tower_lsp::lsp_types::*;

use super::snapshot::Snapshot;
use crate::features::{self, Colour};
use crate::text::Span;

/// In the order that `index` counts.
pub const TYPES: [SemanticTokenType; 6] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::COMMENT,
];

fn index(colour: Colour) -> u32 {
    match colour {
        Colour::Keyword => 0,
        Colour::Operator => 1,
        Colour::Number => 2,
        Colour::String => 3,
        Colour::Variable => 4,
        Colour::Comment => 5,
    }
}

pub fn tokens(snapshot: &Snapshot) -> Option<SemanticTokensResult> {
    let positions = &snapshot.positions;
    let mut data = Vec::new();
    let mut previous = Position::default();
    let analysis = snapshot.native_analysis()?;
    for (span, colour) in features::coloured(&analysis) {
        // A project's own language may have more quotes than the native one.
        let is_string = colour == Colour::Variable && analysis.document.slice(span).starts_with(['\'', '`']);
        let colour = if is_string { Colour::String } else { colour };
        // Few editors take a token of several lines.
        let whole = positions.range(span);
        for line in whole.start.line..=whole.end.line {
            let start = whole.start.max(Position::new(line, 0));
            let line_end = || Span::empty_at(positions.offset(Position::new(line, u32::MAX)));
            let end = if line == whole.end.line { whole.end } else { positions.range(line_end()).end };
            if previous <= start && start < end {
                data.push(SemanticToken {
                    delta_line: line - previous.line,
                    delta_start: start.character - if line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: index(colour),
                    token_modifiers_bitset: 0,
                });
                previous = start;
            }
        }
    }
    Some(SemanticTokens { result_id: None, data }.into())
}

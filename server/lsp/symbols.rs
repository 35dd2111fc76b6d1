//! The operators that a document declares, for the editor's outline.

use tower_lsp::lsp_types::*;

use super::locations::Locations;
use super::snapshot::Snapshot;
use crate::features;

#[expect(deprecated, reason = "both structs have a deprecated field that must be filled in")]
pub fn symbols(snapshot: &Snapshot) -> Option<DocumentSymbolResponse> {
    let symbols = features::symbols(&snapshot.native_analysis()?).into_iter();
    let locations = Locations::new(snapshot);
    let kind = if snapshot.state.editor.takes_any_symbol_kind { SymbolKind::OPERATOR } else { SymbolKind::FUNCTION };
    Some(if snapshot.state.editor.nests_symbols {
        let nested = symbols.map(|(span, declaration)| DocumentSymbol {
            name: declaration.operator,
            detail: Some(declaration.fixity),
            kind,
            tags: None,
            deprecated: None,
            range: snapshot.positions.range(span),
            selection_range: snapshot.positions.range(span),
            children: None,
        });
        DocumentSymbolResponse::Nested(nested.collect())
    } else {
        let flat = symbols.map(|(span, declaration)| SymbolInformation {
            name: declaration.operator,
            kind,
            tags: None,
            deprecated: None,
            location: locations.here(span),
            container_name: Some(declaration.fixity),
        });
        DocumentSymbolResponse::Flat(flat.collect())
    })
}

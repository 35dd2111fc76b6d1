//! What keeps every edit from a file, in a language whose layout is only described.
//!
//! There it is not known how far a text reaches that is not understood. `2 *` may go on with the `(3 + 4)` of the next
//! line, and the lines after an open quote may be a string.

use super::Analysis;
use crate::syntax::Misread;
use crate::text::Span;

impl Analysis<'_> {
    /// What keeps every edit from the document under its own scope. Errors and hovers are not affected.
    pub fn misread(&self) -> Option<&Misread> {
        if !self.document.language.profile().has_described_layout {
            return None;
        }
        let search = || first_misread(&self.workspace.analyse(self.document), self.document.first_unchecked_id);
        self.document.misread.get_or_init(search).as_ref()
    }

    /// Whether the document is not understood under any of the scopes in which an edit must hold.
    pub fn is_misread_under_any_scope(&self) -> bool {
        if !self.document.language.profile().has_described_layout {
            return false;
        }
        let mut others = self.other_scopes.iter().map(|scope| Analysis { scope: &**scope, ..*self });
        self.misread().is_some() || others.any(|other| first_misread(&other, 0).is_some())
    }
}

/// Items with an id below the given one are passed over. The last never is, since only it must close every bracket.
fn first_misread(analysis: &Analysis, first_id: u64) -> Option<Misread> {
    let document = analysis.document;
    document.items_in(Span::EVERYTHING).find_map(|index| {
        let (id, span) = document.item_id_and_span(index)?;
        let is_last = span.end as usize == document.len();
        if id < first_id && !is_last {
            return None;
        }
        let piece = document.piece(index)?;
        let found = analysis.scope.misread(piece.item(), is_last)?;
        Some(Misread { span: found.span.shifted(piece.start), ..found })
    })
}

//! Text that is not understood, in a language whose layout is only described.
//!
//! There it is not known how far such text reaches. `2 *` may go on with the `(3 + 4)` of the next
//! line, and the lines after an open quote may be a string. So nothing in the file is edited.

use super::Analysis;
use crate::codes::Code;
use crate::engine::Tree;
use crate::text::Span;

/// The first place of a file that is not understood.
#[derive(Clone, Debug)]
pub struct Misread {
    pub span: Span,
    pub cause: String,
}

impl Misread {
    /// For a user who wonders why the file stays as it is.
    pub fn reason(&self) -> String {
        format!("the whole file, since this text is not understood: {}", self.cause)
    }
}

impl Analysis<'_> {
    /// What keeps every edit from the document under its own scope. Errors and hovers are not affected.
    pub fn misread(&self) -> Option<&Misread> {
        if !self.document.language.profile().has_described_layout {
            return None;
        }
        self.document.misread.get_or_init(|| first_misread(&self.workspace.analyse(self.document))).as_ref()
    }

    /// Whether the document is not understood under any of the scopes in which an edit must hold.
    pub fn is_misread_under_any_scope(&self) -> bool {
        if !self.document.language.profile().has_described_layout {
            return false;
        }
        let mut others = self.other_scopes.iter().map(|scope| Analysis { scope: &**scope, ..*self });
        self.misread().is_some() || others.any(|other| first_misread(&other).is_some())
    }
}

fn first_misread(analysis: &Analysis) -> Option<Misread> {
    analysis.document.pieces_in(Span::EVERYTHING).find_map(|piece| {
        let found = analysis.with_tree(piece.item(), in_item)?;
        Some(Misread { span: found.span.shifted(piece.start), ..found })
    })
}

/// An item that only lacks parentheses is a whole expression, so it casts no doubt on others.
fn in_item(tree: &Tree) -> Option<Misread> {
    if let Some(error) = tree.errors().find(|error| error.code != Code::MissingParens) {
        return Some(Misread { span: error.span, cause: error.message.clone() });
    }
    let doubted = tree.doubts().next()?;
    Some(Misread { span: doubted.span, cause: doubted.reason.to_string() })
}

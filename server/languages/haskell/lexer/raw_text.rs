//! Text that is no Haskell, and that we read as Haskell.

use crate::doubt::Doubt;

/// Signs of it. Its lines can look like declarations, so the doubt is about the whole file.
#[derive(Clone, Copy, Default, Hash, PartialEq)]
pub struct RawText {
    opens_quote: bool,
    closes_quote: bool,
    pub has_triple_quote: bool,
    pub has_c_comment: bool,
}

impl RawText {
    /// Takes what follows a `[name|` that opens no quasi-quote: `[x|x <- xs]` is a comprehension, and `[r|text|]` is not.
    pub fn note_bracket(&mut self, rest: &str) {
        let line = &rest[..rest.floor_char_boundary(200)];
        let line = line.split(['\n', '\r']).next().unwrap_or(line);
        let inside = line.split(']').next().unwrap_or(line);
        self.opens_quote |= inside.ends_with('|') || !inside.contains("<-");
    }

    /// The signs of two texts together.
    pub fn and(self, other: RawText) -> RawText {
        RawText {
            opens_quote: self.opens_quote || other.opens_quote,
            closes_quote: self.closes_quote || other.closes_quote,
            has_triple_quote: self.has_triple_quote || other.has_triple_quote,
            has_c_comment: self.has_c_comment || other.has_c_comment,
        }
    }

    /// Like `with_ends_in`, for a whole module. There an end counts only if something opens, so most need no search.
    pub fn with_ends_in_module(self, text: &str) -> RawText {
        if self.opens_quote { self.with_ends_in(text) } else { self }
    }

    pub fn with_ends_in(self, text: &str) -> RawText {
        RawText { closes_quote: text.contains("|]"), ..self }
    }

    pub fn doubt(self) -> Option<Doubt> {
        Some(Doubt::not_understood(match self {
            RawText { opens_quote: true, closes_quote: true, .. } => {
                "a quasi-quote that is obsolete or lacks its extension"
            }
            RawText { has_triple_quote: true, .. } => "three quotes in a row without MultilineStrings",
            RawText { has_c_comment: true, .. } => "a comment of the C preprocessor",
            _ => return None,
        }))
    }
}

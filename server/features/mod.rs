//! What only reads a document: offsets in, plain data out. No feature names a language.

mod counts;
mod coverage;
mod diagnostics;
mod export;
mod hints;
mod holes;
mod hover;
mod left_alone;
mod loose_text;
mod navigation;
mod nodes;
mod operands;
mod operators;
mod panel;
mod symbols;
mod tree_message;
mod unread_uses;

pub use counts::{Counts, Uses};
pub use coverage::Coverage;
pub use diagnostics::{DiagnosticCache, diagnostics, diagnostics_and_doubts, every_diagnostic};
pub use export::{ExportFormat, export};
pub use hints::{CLOSING_MARK, OPENING_MARK, all_implied_pairs, default_hints, implicit_pairs, marks_of};
pub use hover::{Hover, explanation, explanations_in, hover, is_on_operator};
pub use left_alone::{LeftAlone, left_alone};
pub use loose_text::{Explained, explain_selection, explain_text};
pub use navigation::{declaration_at, enclosing_spans, uses, words_at};
pub use nodes::{Application, Applications, applications};
pub use operands::{Cursor, operands_at};
pub use operators::{Listed, Listing, Meeting, Numbered, operators};
pub use panel::picture;
pub use symbols::{Colour, coloured, completions, symbols};
pub use tree_message::TreeMessage;
pub use unread_uses::{mentions, unread_uses};
#[cfg(target_family = "wasm")]
pub use {
    symbols::coloured_in_full,
    tree_message::{Stretch, parts_of},
};

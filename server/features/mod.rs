//! What only reads a document: offsets in, plain data out. No feature names a language.

mod counts;
mod coverage;
mod diagnostics;
mod hints;
mod hover;
mod left_alone;
mod navigation;
mod nodes;
mod operators;
mod panel;
mod symbols;
mod unread_uses;

pub use counts::{Counts, Uses};
pub use coverage::Coverage;
pub use diagnostics::{DiagnosticCache, diagnostics, diagnostics_and_doubts};
pub use hints::{default_hints, implicit_pairs};
pub use hover::{Hover, explanation, explanations_in, hover, is_on_operator};
pub use left_alone::{LeftAlone, left_alone};
pub use navigation::{declaration_at, enclosing_spans, uses, words_at};
pub use nodes::{Application, applications};
pub use operators::{Listed, Listing, Meeting, Numbered, operators};
pub use panel::picture;
pub use symbols::{Colour, coloured, completions, symbols};
pub use unread_uses::{mentions, unread_uses};

//! What the program offers: offsets in, plain data out. No feature names a language.

mod actions;
mod alignment;
mod comparison;
mod counts;
mod coverage;
mod declaration_hover;
mod describe;
mod diagnostics;
mod excerpt;
mod familiar;
mod fences;
mod fixes;
mod format;
#[cfg(test)]
mod fuzz;
mod grammar;
mod hints;
mod hover;
mod left_alone;
mod likely_pairs;
mod navigation;
mod nodes;
mod operators;
mod panel;
mod paragraph;
mod passage;
mod proof;
#[cfg(test)]
mod properties;
#[cfg(test)]
mod random_workspace;
mod redeclaration;
#[cfg(test)]
mod refix_properties;
mod regroups;
mod restore;
mod rewrite;
mod rivals;
mod spacing;
mod splice;
mod style;
mod symbols;
#[cfg(test)]
pub mod testing;
mod unread_uses;

pub use actions::{delete_pair, delete_spare_pairs, write_out};
pub use comparison::Versions;
pub use counts::{Counts, Uses};
pub use coverage::Coverage;
pub use describe::Declaration;
pub use diagnostics::{Diagnostic, DiagnosticCache, diagnostics, diagnostics_and_doubts};
pub use format::{FormatOptions, Formatted, final_line_break, format};
pub use grammar::{Notation, grammar};
pub use hints::{default_hints, implicit_pairs};
pub use hover::{Hover, explanation, explanations_in, hover, is_on_operator};
pub use left_alone::{LeftAlone, left_alone};
pub use navigation::{declaration_at, enclosing_spans, uses, words_at};
pub use nodes::{Application, applications};
pub use operators::{Listed, Listing, Meeting, Numbered, operators};
pub use panel::picture;
pub use paragraph::Phrase;
pub use redeclaration::{Declared, Redeclaration, bare, declared, operator_named, redeclare};
pub use regroups::{Regrouping, regroups};
pub use restore::{RestoreOptions, restore};
pub use symbols::{Colour, coloured, completions, symbols};
pub use unread_uses::{mentions, unread_uses};

use typed_arena::Arena;

use crate::engine::Tree;
use crate::languages::Item;
use crate::text::Span;
use crate::workspace::Analysis;

/// Parses an item, and lends its tree to `read`.
fn with_tree<T>(analysis: &Analysis, item: Item, read: impl FnOnce(&Tree) -> T) -> T {
    let arena = Arena::with_capacity(0);
    let mut tree = analysis.scope.parse(item, &arena);
    if let Some(reason) = analysis.doubt() {
        tree.freeze(Span::default(), reason.clone());
        tree.faults.clear();
    }
    read(&tree)
}

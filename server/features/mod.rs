//! What the program offers: offsets in, plain data out. No feature names a language.

mod alignment;
mod describe;
mod diagnostics;
mod excerpt;
mod fences;
mod format;
mod hover;
mod nodes;
#[cfg(test)]
mod properties;
mod rewrite;
#[cfg(test)]
pub mod testing;

pub use describe::Declaration;
pub use diagnostics::{Diagnostic, DiagnosticCache, diagnostics};
pub use format::{FormatOptions, format};
pub use hover::{Hover, hover, hovers_in};
pub use nodes::{Application, applications};

use typed_arena::Arena;

use crate::engine::Tree;
use crate::languages::Item;
use crate::workspace::Analysis;

/// Parses an item, and lends its tree to `read`.
fn with_tree<T>(analysis: &Analysis, item: Item, read: impl FnOnce(&Tree) -> T) -> T {
    let arena = Arena::with_capacity(0);
    read(&analysis.scope.parse(item, &arena))
}

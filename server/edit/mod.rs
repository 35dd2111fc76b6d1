//! All that changes a text. Every edit passes `proof.rs`, and none names a language.

mod actions;
mod alignment;
mod default_levels;
mod familiar;
mod fixes;
mod format;
mod likely_pairs;
mod off_regions;
mod proof;
mod redeclaration;
mod reshape;
mod restore;
mod rewrite;
mod safe_fixes;
pub mod settings_draft;
mod spacing;
mod splice;
mod style;

pub use actions::{delete_pair, delete_spare_pairs, meeting_of_pair, write_out};
pub use alignment::Columns;
pub use familiar::Familiarity;
pub use fixes::explain;
pub use format::{FormatOptions, Formatted, final_line_break, format, format_changes};
pub use off_regions::OffRegions;
pub use proof::{Patience, Proof, doubted_neighbour};
pub use redeclaration::{Declared, Redeclaration, bare, declared, operator_named, redeclare};
pub use reshape::{Reshaping, reshapings, would_be_negative_argument};
pub use restore::{RestoreOptions, restore};
pub use rewrite::{Change, Rewriter};
pub use safe_fixes::safe_fixes;
pub use spacing::misleading_spacing;

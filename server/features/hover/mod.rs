//! The hover, and the longer form of it that `explain` prints.

mod declaration;
mod expression;
mod layout;
mod meanings;
mod rivals;

pub use expression::{
    Extent, code_of, describe, explanation, explanations_in, hover, is_on_operator, known_root, only_code,
    whole_excerpt,
};
pub use layout::Hover;

//! Operators, trees and faults, in words for people.

mod diagnostic;
mod excerpt;
mod operator;
mod paragraph;

pub use diagnostic::{Diagnostic, Fix};
pub use excerpt::{
    Excerpt, Row, WIDTH, WrittenOut, expression_root, focus_at, is_worth_unfolding, label, operands, outer_application,
};
pub use operator::{Declaration, called, file_and_line, is_taken_in_though_looser, why, why_taken, written_level};
pub use paragraph::{ORIGIN, Phrase, paragraph, quote, with_code};

//! Operators, how they group, and where parentheses are needed. Knows no language or protocol.
//!
//! Nothing here recurses on the input, and a tree is a flat vector, so depth costs no stack.

mod grammar;
mod grammar_edges;
mod grammar_levels;
mod grammar_words;
mod meeting;
mod numbering;
mod operator;
mod pairs;
mod pratt;
#[cfg(test)]
mod properties;
mod readings;
mod run;
mod search;
mod table;
mod tree;

pub use grammar::{Grammar, Production};
pub use meeting::Meeting;
pub use numbering::{Numbering, numbering};
pub use operator::{Assoc, Edge, Level, Operator, Origin, Part, Role, ShiftRule, Side, Strength};
pub use pairs::{Offer, place_pairs};
pub use run::{Atom, Run, Token};
pub use table::{Locations, Reason, Scheme, Table};
pub use tree::{Doubted, Fault, Flag, Kind, Mark, NodeId, Pivot, Tree, Use};

//! Operators, how they group, and where parentheses are needed. Knows no language or protocol.
//!
//! Nothing here recurses on the input, and a tree is a flat vector, so depth costs no stack.

mod meeting;
mod numbering;
mod operator;
mod pairs;
mod pratt;
mod readings;
mod run;
mod search;
mod shape;
mod table;
mod tree;

pub use meeting::Meeting;
pub use numbering::{Numbering, numbering};
pub use operator::{Assoc, Edge, Level, Operator, Origin, Part, Role, ShiftRule, Side, Strength};
pub use pairs::{Offer, place_pairs};
pub use run::{Atom, Run, Token};
#[cfg(test)]
pub use search::{Found, derive};
pub use shape::{Shape, cores};
pub use table::{Locations, Reason, Scheme, Table};
pub use tree::{Doubted, Fault, Flag, Kind, Mark, NodeId, Pivot, Tree, Use};

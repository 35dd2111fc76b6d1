//! Operators, how they group, and where parentheses are needed. The engine knows no language or protocol.
//!
//! A tree is a flat vector, and only `descent` recurses on the input, as far as `limits::NESTING`.

pub mod descent;
mod level_order;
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

pub use level_order::{LevelName, LevelOrder};
pub use meeting::Meeting;
pub use numbering::{Numbering, numbering};
pub use operator::{Assoc, Edge, Level, Operator, Origin, Part, Repeat, Role, ShiftRule, Side, Strength};
pub use pairs::{Offer, place_pairs};
pub use run::{Atom, Run, Token};
#[cfg(test)]
pub use search::{Found, derive};
pub use shape::{Shape, cores};
pub use table::{Locations, Reason, Scheme, Table};
pub use tree::{Binary, Doubted, Fault, Flag, Kind, Mark, NodeId, Pivot, Tree, Use};

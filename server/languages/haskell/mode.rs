//! What must be known to start reading at an item.

use super::extensions::Extensions;
use crate::syntax::{Blocks, State};

/// The state of an item.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Start {
    pub mode: Mode,
    pub blocks: Blocks<Opening>,
    /// No block is cut into items, since a branch of an `#if` may end in another block than it began in.
    pub is_flat: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opening {
    Instance,
    /// The `where` of a function or pattern.
    Locals,
}

/// All that the lexer must know to start at a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode {
    pub extensions: Extensions,
    pub layer: Layer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Layer {
    /// The file is not literate.
    #[default]
    Plain,
    /// Only a line that starts with `>` is code.
    Prose,
    CodeBlock,
}

impl Mode {
    pub fn of(state: State) -> Mode {
        state.get::<Start>().mode
    }
}

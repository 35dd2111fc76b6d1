//! Finds the pairs that are spare only if some operator really has no fixity declaration.
//!
//! An operator whose declaration was missed gets its language's default level, and nothing looks wrong. So an absent
//! declaration is weak evidence, and the default style deletes nothing on it.

use std::cell::OnceCell;

use crate::engine::{NodeId, Tree};

/// The default levels of one tree. They are worked out when the first pair is asked about.
#[derive(Default)]
pub struct DefaultLevels(OnceCell<Vec<Chain>>);

/// Where the chain of operators through a node has one of default level. A pair ends a chain.
#[derive(Clone, Copy, Default)]
struct Chain {
    at_or_below: bool,
    above: bool,
}

impl DefaultLevels {
    /// Whether a default level has a say in how the text would group without the pair:
    ///
    /// ```text
    /// (a `f` b) + c       it has, since `f` may really be looser than `+`
    /// (a * b) + c `f` d   it has not, since `f` is no neighbour of the pair
    /// ```
    pub fn decide_on(&self, tree: &Tree, pair: NodeId) -> bool {
        let content = tree.children(pair)[0];
        if !tree.meeting_at(content).is_some_and(|meeting| meeting.is_declared()) {
            return false;
        }
        let chains = self.0.get_or_init(|| chains_of(tree));
        let outermost = tree.pairs_round(content).last().unwrap_or(pair);
        chains[content.index()].at_or_below || chains[outermost.index()].above
    }
}

fn chains_of(tree: &Tree) -> Vec<Chain> {
    let has_default_level = |id| tree.operator(id).is_some_and(|own| own.has_default_level && own.is_open());
    let mut chains = vec![Chain::default(); tree.size()];
    for id in tree.bottom_up() {
        let is_below = tree.outer_operands(id).any(|operand| chains[operand.index()].at_or_below);
        chains[id.index()].at_or_below = has_default_level(id) || is_below;
    }
    for id in tree.preorder() {
        for operand in tree.outer_operands(id) {
            chains[operand.index()].above = has_default_level(id) || chains[id.index()].above;
        }
    }
    chains
}

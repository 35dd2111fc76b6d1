//! Warns of a number that letters touch, where juxtaposition suggests that they are a factor.
//!
//! `3x` is one atom, like `10px`. So `3x^2` squares all of it, while `3 x^2` may be `3 (x^2)`.

use crate::codes::Code;
use crate::engine::{Kind, NodeId, Operator, Side, Tree};
use crate::text::abbreviate;

pub fn warn_of_touching_letters(text: &str, juxtaposition: &Operator, tree: &mut Tree) {
    for id in tree.bottom_up() {
        if !matches!(tree.kind(id), Kind::Leaf) {
            continue;
        }
        let span = tree.span(id);
        let Some((number, name)) = number_and_name(&text[span]) else { continue };
        if would_be_parted(tree, id, juxtaposition) {
            let whole = abbreviate(&text[span], 30);
            let apart = abbreviate(&format!("{number} {name}"), 30);
            let message =
                format!("`{whole}` is one atom, and `{apart}` would group otherwise here; write that, or `({whole})`");
            tree.report(Code::MisleadingSpacing, span, message);
        }
    }
}

/// `None` for what is a number as a whole, such as `0xff` and `2e3`.
fn number_and_name(atom: &str) -> Option<(&str, &str)> {
    let (number, name) = atom.split_at(atom.find(|c: char| !c.is_ascii_digit() && c != '.' && c != '_')?);
    let has_radix = number == "0" && name.len() > 1 && name.starts_with(['x', 'X', 'o', 'O', 'b', 'B']);
    let starts_as_number = number.starts_with(|c: char| c.is_ascii_digit());
    (starts_as_number && !has_radix && atom.parse::<f64>().is_err()).then_some((number, name))
}

/// Whether the operator that has the atom would take only its nearer half, were there a blank in it.
fn would_be_parted(tree: &Tree, atom: NodeId, juxtaposition: &Operator) -> bool {
    let Some(parent) = tree.parent(atom) else { return false };
    let Some(operator) = tree.operator(parent) else { return false };
    if tree.outer_operand(parent, Side::Left) == Some(atom) {
        tree.table.meet(juxtaposition, operator).taker != Some(Side::Left)
    } else if tree.outer_operand(parent, Side::Right) == Some(atom) {
        tree.table.meet(operator, juxtaposition).taker != Some(Side::Right)
    } else {
        false
    }
}

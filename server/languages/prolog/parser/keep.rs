//! The pairs that stay although SWI-Prolog reads the same term without them.

use crate::engine::{Flag, Kind, NodeId, Operator, Side, Tree};
use crate::languages::prolog::characters::is_symbol;
use crate::languages::prolog::dialects;
use crate::languages::prolog::lexer::{Lexer, TokenKind, unquoted};
use crate::languages::prolog::names::View;
use crate::languages::prolog::operators::priority;

/// The priority of `+`, above which an operator is not arithmetic.
const LOOSEST_ARITHMETIC: u16 = 500;

/// Flags the innermost of the pairs that start at `pair`, once its run is grouped.
pub fn flag(tree: &mut Tree, text: &str, view: View, pair: NodeId) {
    let core = tree.core(pair);
    let holder = tree.parent(pair).and_then(|parent| tree.operator(parent));
    let flag = match tree.kind(core) {
        Kind::Apply(inner) => {
            let clarifies = holder.is_some_and(|outer| is_obscure_arithmetic(outer, inner));
            if holder.is_some_and(|outer| dialects::may_group_otherwise(outer, inner)) {
                Some(Flag::Pinned)
            } else {
                (is_control(inner) || clarifies).then_some(Flag::Conventional)
            }
        }
        Kind::Leaf => {
            let is_left = || tree.parent(pair).and_then(|parent| tree.outer_operand(parent, Side::Left)) == Some(pair);
            let is_indicator = holder.is_some_and(|outer| matches!(&*outer.name, "_/_" | "_//_")) && is_left();
            flag_of_leaf(&text[tree.span(core)], view, holder.is_some(), is_indicator)
        }
        _ => None,
    };
    if let Some(flag) = flag {
        tree.flag_pair(core, flag);
    }
}

fn flag_of_leaf(written: &str, view: View, is_operand: bool, is_indicator: bool) -> Option<Flag> {
    let (kind, span) = Lexer::new(written).token();
    let is_name = kind == TokenKind::Name && span.len() == written.len() && written != "!";
    let name = if kind == TokenKind::QuotedName { unquoted(written) } else { written.into() };
    let is_operator = view.is_operator(&name);
    // `X = (#=)` needs its pair in GNU Prolog, and a symbol that names a predicate is an operator somewhere.
    let is_operator_elsewhere =
        || is_indicator && name.starts_with(is_symbol) || dialects::is_operator_somewhere(&name);
    let is_atom = is_name || kind == TokenKind::QuotedName;
    // ISO refuses a bare operator as an operand, and SWI-Prolog does in some places.
    if is_operand && (is_operator || is_atom && (is_operator_elsewhere() || view.doubt_about_name(&name).is_some())) {
        return Some(Flag::Pinned);
    }
    // In `(name)/1` the name is an operator somewhere, if only further down the same export list.
    (is_operator || is_name && is_indicator).then_some(Flag::Conventional)
}

fn is_control(operator: &Operator) -> bool {
    matches!(&*operator.name, "_;_" | "_|_" | "_->_" | "_*->_")
}

/// Few readers know the priorities of these by heart, and those of the bit operators are not C's.
fn is_obscure_arithmetic(outer: &Operator, inner: &Operator) -> bool {
    let is_obscure = |operator: &Operator| {
        matches!(
            &*operator.name,
            "_<<_" | "_>>_" | r"_/\_" | r"_\/_" | "_xor_" | "_mod_" | "_rem_" | "_div_" | "_rdiv_" | "_//_"
        )
    };
    priority(outer) <= LOOSEST_ARITHMETIC && (is_obscure(outer) || is_obscure(inner))
}

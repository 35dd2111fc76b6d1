//! The forms of the fixed grammar that compete for operands, as operators.

use std::sync::LazyLock;

use crate::engine::{Assoc, Edge, Operator, Part, Role, Strength};

pub struct Syntax {
    pub application: Operator,
    pub arrow: Operator,
    /// `(x : A) → B`, which is never a bare operand.
    pub telescope: Operator,
    /// These may be the last atom of a run, and take all that follows.
    pub lambda: Operator,
    pub forall: Operator,
    pub let_in: Operator,
    /// `λ { … }`, `λ ()` and `do`, which have no last operand but must come last all the same.
    pub last: Operator,
    /// A fence around a place that holds a run, but no arrow or lambda.
    pub whole_run: Operator,
}

pub static SYNTAX: LazyLock<Syntax> = LazyLock::new(|| {
    // Below every level that can be declared, and above the bodies of lambdas.
    let arrow = Strength::new(f64::MIN, Assoc::Right);
    let body = Strength::new(f64::NEG_INFINITY, Assoc::Right);
    let greedy = |operator: Operator| Operator { greedy: true, ..operator.with_role(Role::Syntax) };
    let binder = |first: &str, second: &str| {
        greedy(Operator::new(
            Edge::Closed,
            [Part::Word(first.into()), Part::Hole, Part::Word(second.into())],
            Edge::Open(body),
        ))
    };
    Syntax {
        application: Operator::application(),
        arrow: greedy(Operator::of_word(Edge::Open(arrow), "→", Edge::Open(arrow))),
        telescope: greedy(Operator::of_word(Edge::Guarded(arrow), "→", Edge::Open(arrow))),
        lambda: binder("λ", "→"),
        forall: binder("∀", "→"),
        let_in: binder("let", "in"),
        last: greedy(Operator::of_word(Edge::Closed, "λ", Edge::Guarded(body))),
        whole_run: Operator::fence(Strength::new(f64::MIN / 2.0, Assoc::None)),
    }
});

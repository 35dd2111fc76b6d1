//! The fixed grammar, as forms and as operators that compete for operands.

use std::sync::LazyLock;

use crate::engine::{Assoc, Edge, Operator, Origin, Role, Strength};

#[derive(Clone, Copy)]
pub enum Form {
    Declarations,
    Binding,
    Head,
    InfixHead,
    Arms,
    Tuple,
    Sequence,
    List,
    Record,
    Let,
    Type,
}

pub struct Syntax {
    pub application: Operator,
    pub annotation: Operator,
    pub and_also: Operator,
    pub or_else: Operator,
    pub layered: Operator,
    pub handle: Operator,
    pub raise: Operator,
    pub conditional: Operator,
    pub repetition: Operator,
    pub case: Operator,
    pub function: Operator,
    pub arrow: Operator,
    pub product: Operator,
    pub type_application: Operator,
    /// Lets only an atom stand bare.
    pub atom: Operator,
    /// The `|` after an arm or a clause, which a match at the end of that would take.
    pub bar: Operator,
}

const ANNOTATION: Strength = Strength::new(-1.0, Assoc::Left);
/// `if` and the like stand bare after `andalso`, but not after an infix identifier.
const KEYWORD: Edge = Edge::Guarded(Strength::new(-1.5, Assoc::None));
const BODY: Edge = open(-5.0, Assoc::Right);
const LAST_ARM: Edge = open(-6.0, Assoc::Right);

const fn open(level: f64, assoc: Assoc) -> Edge {
    Edge::Open(Strength::new(level, assoc))
}

pub static SYNTAX: LazyLock<Syntax> = LazyLock::new(|| {
    let infix = |word, level, assoc| Operator::of_syntax(open(level, assoc), &[word], open(level, assoc));
    let logic = |word, level, place| {
        infix(word, level, Assoc::Right)
            .with_role(Role::Declared)
            .with_fixity_in_words(place, Origin::BuiltIn("built in".into()))
    };
    Syntax {
        application: Operator::application(),
        annotation: Operator {
            name: "_:_".into(),
            ..Operator::of_syntax(Edge::Open(ANNOTATION), &[":"], Edge::Guarded(ANNOTATION))
        },
        and_also: logic("andalso", -2.0, "looser than every infix identifier"),
        or_else: logic("orelse", -3.0, "looser than andalso"),
        layered: infix("as", -2.0, Assoc::Right),
        handle: Operator::of_syntax(open(-4.0, Assoc::None), &["handle", "=>"], LAST_ARM),
        raise: Operator::of_syntax(KEYWORD, &["raise"], BODY),
        conditional: Operator::of_syntax(KEYWORD, &["if", "then", "else"], BODY),
        repetition: Operator::of_syntax(KEYWORD, &["while", "do"], BODY),
        case: Operator::of_syntax(KEYWORD, &["case", "of", "=>"], LAST_ARM),
        function: Operator::of_syntax(KEYWORD, &["fn", "=>"], LAST_ARM),
        arrow: infix("->", 1.0, Assoc::Right),
        product: infix("*", 2.0, Assoc::None),
        type_application: Operator::of_syntax(open(3.0, Assoc::Left), &["type"], Edge::Closed),
        atom: Operator::fence(Strength::new(f64::INFINITY, Assoc::None)),
        bar: Operator::of_syntax(open(-5.5, Assoc::None), &["|"], Edge::Closed),
    }
});

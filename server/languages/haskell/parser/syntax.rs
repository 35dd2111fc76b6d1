//! The fixed grammar, as forms and as operators that compete for operands.

use std::sync::LazyLock;

use crate::engine::{Assoc, Edge, Operator, Origin, Strength};

#[derive(Clone, Copy)]
pub enum Form {
    Block,
    Declaration,
    Clause,
    Guarded,
    Patterns,
    Bind,
    Let,
    Tuple,
    List,
    Range,
    Comprehension,
    Section,
    Record,
    Field,
    Selection,
    Prefixed,
    Named,
    Quote,
    Type,
    Constructor,
}

/// The forms that begin with a keyword, such as `if`.
pub struct KeywordForms {
    pub lambda: Operator,
    pub procedure: Operator,
    pub conditional: Operator,
    pub local: Operator,
    pub case: Operator,
    /// `do`, `\case` and the multi-way `if`: a keyword and a laid-out block.
    pub laid_out: Operator,
}

pub struct Syntax {
    pub application: Operator,
    pub negation: Operator,
    /// In a pattern the minus belongs to its number, whatever stands beside it.
    pub negative_pattern: Operator,
    pub annotation: Operator,
    /// An `SCC` pragma, which names the cost of all that follows it.
    pub cost_centre: Operator,
    pub arrow_tail: Operator,
    pub view: Operator,
    pub arrow: Operator,
    pub context: Operator,
    pub forall: Operator,
    /// Lets only an atom stand bare.
    pub atom: Operator,
    /// Lets only an atom or an application stand bare.
    pub operand: Operator,
    pub plain_forms: KeywordForms,
    /// Under `BlockArguments`, such a form can be an argument without parentheses.
    pub forms_as_arguments: KeywordForms,
}

/// This is tighter than every operator, and looser than application.
const TIGHT: Strength = Strength::new(50.0, Assoc::None);
const ARROW: Strength = Strength::new(-1.0, Assoc::Right);
const ANNOTATION: Strength = Strength::new(-2.0, Assoc::None);
const BODY: Strength = Strength::new(-2.5, Assoc::Right);
const VIEW: Strength = Strength::new(-3.0, Assoc::Right);

pub static SYNTAX: LazyLock<Syntax> = LazyLock::new(|| {
    let minus = Strength::new(6.0, Assoc::Left);
    let infix = |word, strength| Operator::of_syntax(Edge::Open(strength), &[word], Edge::Open(strength));
    Syntax {
        application: Operator::application(),
        negation: Operator::of_word(Edge::Guarded(minus), "-", Edge::Open(minus))
            .with_fixity("infixl 6", Origin::BuiltIn("negation, built in".into())),
        negative_pattern: Operator::of_syntax(Edge::Guarded(TIGHT), &["-"], Edge::Open(TIGHT)),
        annotation: Operator {
            name: "_::_".into(),
            ..Operator::of_syntax(Edge::Open(ANNOTATION), &["::"], Edge::Guarded(ANNOTATION))
        },
        cost_centre: Operator::of_syntax(Edge::Guarded(TIGHT), &["SCC"], Edge::Open(BODY)),
        arrow_tail: Operator::of_syntax(Edge::Open(ANNOTATION), &["-<"], Edge::Open(BODY)),
        view: infix("->", VIEW),
        arrow: infix("->", ARROW),
        context: infix("=>", ARROW),
        forall: Operator::of_syntax(Edge::Guarded(ARROW), &["forall"], Edge::Open(ARROW)),
        atom: Operator::fence(Strength::new(f64::INFINITY, Assoc::None)),
        operand: Operator::fence(TIGHT),
        plain_forms: KeywordForms::new(Edge::Guarded(TIGHT)),
        forms_as_arguments: KeywordForms::new(Edge::Closed),
    }
});

impl KeywordForms {
    fn new(edge: Edge) -> KeywordForms {
        KeywordForms {
            lambda: Operator::of_syntax(edge, &["\\", "->"], Edge::Open(BODY)),
            procedure: Operator::of_syntax(edge, &["proc", "->"], Edge::Open(BODY)),
            conditional: Operator::of_syntax(edge, &["if", "then", "else"], Edge::Open(BODY)),
            local: Operator::of_syntax(edge, &["let", "in"], Edge::Open(BODY)),
            // Where a block ends is up to layout, which only parsing the changed text can tell.
            case: Operator { name: "case_of_".into(), ..Operator::of_syntax(edge, &["case", "of"], edge) },
            laid_out: Operator { name: "block".into(), ..Operator::of_syntax(edge, &["do"], edge) },
        }
    }
}

//! Each input that fuzzing has found a fault with.

use std::ops::Range;

use super::input::Input;
use super::promises::{self, Workspaces};
use crate::tests::support::path_of;
use crate::text::Span;

const TEXTS: &[(&str, &str)] = &[
    // Without the pair, the item would run into its neighbour.
    ("a.sml", "(b)fun"),
    ("a.sml", "(a)infix"),
    ("A.lagda.md", "```\nA\n(```)"),
    ("a.mixfix", "postfix 3 !\n(infix !)"),
    ("a.mixfix", "_\n{- -}(--\n (e))"),
    // Without the pair, the item would declare another name.
    ("a.sml", "(use)\"b.sml\";fun f x = a + b * c"),
    ("A.hs", "data M = T | (S)\nt = a $ b $ c\nimport Prelude("),
    ("A.hs", "infix<|>\n((()<|>))y=x"),
    ("A.hs", "infix+\ndata: =(P)"),
    ("A.agda", "(⊎_)\nopen m ⊎"),
    ("A.agda", "(,_)\nopen i ,"),
    ("A.agda", "(≡_)\nopen z ≡"),
    ("A.hs", "infix<+>\n(x(<+>))=x\nr="),
    // A word is in line by chance, until a neighbouring line is formatted.
    (
        "A.hs",
        " r = ((r { a = 1})) b = \nh = (R { a = 1 }) { b = (if True then 1else 2)}\ni (R { a = (x), b }) = ((x), ,y  )",
    ),
    ("A.hs", "k [(id -> y), (/* ( kept  )\nl ((\\case a -> a) -> y) = y\nm (!(~(a)), (~(!b)), c(d@(e))) = a"),
    ("a.sml", "val (k$)()=3"),
    ("a.sml", "open List val n=()+(m 1)+ (k 1)+t()"),
    // A pattern that is cut short would bind the names of the next item.
    ("a.sml", "(1) (k)(2)e val ;e=e o 3 k"),
    // A new pair would be that of a splice.
    ("A.hs", "f=f $(m)+()"),
    // A new pair makes an old one spare.
    ("a.pl", ":-op(0,b),+ (c),(d=e)."),
];

/// The bytes to replace, and their replacement.
type Edit = (Range<usize>, &'static str);

const EDITED: &[(&str, &str, &[Edit])] = &[
    // An item with no token is not like a clause, which ends the search for the header.
    ("A.agda", "{--})\nmodule A (_+_ : B) where\nx = a + b", &[(0..2, "# ")]),
    // What is left of a broken header must not go on with the declaration above.
    ("A.hs", "infixr 9 +\nmodule M = a /* b + c", &[(29..30, "*/")]),
    // A `#` before the first token must not change how the whole file is read.
    ("A.hs", "M", &[(0..0, "#")]),
    ("A.hs", "--\n#f\n a", &[(0..2, "(")]),
    // A notice about a `where` clause moves with the text before it.
    ("A.v", "I\nwhere\"\":=().", &[(1..1, ")")]),
    // A `)` may close a quotation that starts several items above it.
    ("A.lean", "macro_rules|`(\"\"\nx\"\"\"\"syntax()()()() `(())=>`(", &[(35..35, ")")]),
    // The quick search for `use` must find it wherever the lexer does.
    ("a.sml", "αuse\"ops.sml\"val y= +3", &[(0..0, ")")]),
];

#[test]
fn texts_stay_mended() {
    TEXTS.iter().for_each(|(name, text)| check(name, text, &[]));
}

#[test]
fn edits_stay_mended() {
    EDITED.iter().for_each(|(name, text, edits)| check(name, text, edits));
}

#[test]
fn a_comment_that_is_longer_than_the_window_starts_no_item() {
    let words = "word\n".repeat(200);
    check("A.hs", &format!("a = b\n{{-\n{words}-}}\n  + c\n"), &[(1..1, " ")]);
    check("a.sml", &format!("a;\n(*\n{words}*)\nval b = c + d\n"), &[(1..1, " ")]);
}

fn check(name: &str, text: &str, edits: &[Edit]) {
    let edits: Vec<_> = edits.iter().map(|(old, new)| (Span::new(old.start, old.end), new.to_string())).collect();
    let workspaces = Workspaces::default();
    for choices in 0..12 {
        let input = Input { text: text.to_owned(), edits: edits.clone(), choices };
        assert_eq!(promises::check(&workspaces, &path_of(name), &input), Ok(()), "{name}: {input:?}");
    }
}

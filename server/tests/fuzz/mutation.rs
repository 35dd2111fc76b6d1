//! Damages a text in the ways that typing does, and in some that it does not.

use fastrand::Rng;

use crate::text::{Span, line_start, next_line, skip_while};

/// A comment in each language, with pairs and blanks that must stay.
pub const NOTE: &str = "( kept  (whole) )";
const NOTES: [(&str, &str); 5] = [("{- ", " -}"), ("(* ", " *)"), ("/* ", " */"), ("-- ", "\n"), ("% ", "\n")];

const SNIPPETS: &[&str] = &[
    "\n",
    "\n  ",
    "\r\n",
    "\r",
    "\t",
    " ",
    "(",
    ")",
    "((",
    "))",
    "[",
    "]",
    "{",
    "}",
    "{-",
    "-}",
    "{-#",
    "#-}",
    "(*",
    "*)",
    "/*",
    "*/",
    "--",
    "%",
    "%%",
    "%{",
    "\"",
    "'",
    "\\",
    "`",
    "0'",
    ".",
    ". ",
    ",",
    ";",
    "|",
    "=",
    "->",
    "=>",
    ":",
    "::",
    ":- ",
    "-",
    "!",
    "~",
    "@",
    "$",
    "#",
    "_",
    "x",
    "X",
    "1",
    "0x",
    "1e",
    "é",
    "λ",
    "⦃",
    "𝔸",
    "\u{feff}",
    "\u{a0}",
    " let ",
    " in ",
    " end ",
    " where ",
    " do ",
    " case ",
    " of ",
    " if ",
    " op ",
    "\ninfixr 9 +\n",
    "\n:- op(200, xfy, +).\n",
    "\n#if A\n",
    "\n#endif\n",
    "\n> ",
    "\n\\begin{code}\n",
    "\n```\n",
    " mixfix: off ",
    "[x|",
];

pub fn span(rng: &mut Rng, text: &str, most: usize) -> Span {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    Span::new(start, text.floor_char_boundary(start + rng.usize(..=most)))
}

/// A span of `text` and what to put in its place. `other` lends pieces.
pub fn edit(rng: &mut Rng, text: &str, other: &str) -> (Span, String) {
    let most = [0, 0, 2, 30][rng.usize(..4)];
    let place = span(rng, text, most);
    match rng.u8(..10) {
        0 => (place, other[span(rng, other, 60)].to_owned()),
        1 => (place, text[span(rng, text, 60)].to_owned()),
        2 => (place, String::new()),
        3 => {
            let (open, close) = NOTES[rng.usize(..NOTES.len())];
            let at = text[place.start as usize..]
                .find(['(', ')'])
                .map_or(place.start, |at| place.start + at as u32 + rng.u32(..2));
            (Span::empty_at(at), format!("{open}{NOTE}{close}"))
        }
        // Pairs around whole words are often legal, and give the formatter work.
        4..=6 => {
            let start =
                skip_while(text, skip_while(text, place.start as usize, |c| !c.is_whitespace()), char::is_whitespace);
            let word = |at| {
                skip_while(text, skip_while(text, at, |c| c == ' '), |c| !c.is_whitespace() && !",;.)]".contains(c))
            };
            let end = (0..rng.usize(1..=3)).fold(start, |at, _| word(at));
            (Span::new(start, end), format!("({})", &text[start..end]))
        }
        _ => (place, SNIPPETS[rng.usize(..SNIPPETS.len())].to_owned()),
    }
}

/// The head of a file, which has its imports, and some lines from further down, with a few edits.
pub fn mutant(rng: &mut Rng, whole: &str, other: &str) -> String {
    let line_at = |at: usize| line_start(whole, whole.floor_char_boundary(at));
    let head = line_at(rng.usize(..3_000));
    let start = line_at(rng.usize(head..=whole.len()));
    let end = next_line(whole, whole.floor_char_boundary(start + rng.usize(..2_000)));
    let mut text =
        if whole.len() < 2_000 { whole.to_owned() } else { format!("{}{}", &whole[..head], &whole[start..end]) };
    for _ in 0..rng.usize(1..8) {
        let (span, new) = edit(rng, &text, other);
        text.replace_range(span.range(), &new);
    }
    text
}

/// A few edits, each of the result of the one before.
pub fn edits(rng: &mut Rng, text: &str) -> Vec<(Span, String)> {
    let mut now = text.to_owned();
    let next = || {
        let (span, new) = edit(rng, &now, text);
        now.replace_range(span.range(), &new);
        (span, new)
    };
    std::iter::repeat_with(next).take(6).collect()
}

/// A native file that imports a nonterminal of a yacc grammar, and uses its literals.
pub fn user_of_grammar(rng: &mut Rng, file: &str, grammar: &str) -> String {
    let heads = grammar.split(':').filter_map(|before| before.split_whitespace().next_back());
    let nonterminal = rng.choice(heads.collect::<Vec<_>>()).unwrap_or_default();
    let is_quote = |c| c == '\'' || c == '"';
    let literals = grammar.split_whitespace().filter_map(|word| word.strip_prefix(is_quote)?.strip_suffix(is_quote));
    let literals: Vec<_> = literals.collect();
    let mut text = format!("import \"{file}\" ({nonterminal})\n");
    for _ in 0..4 {
        let [x, y, z] = [(); 3].map(|()| rng.choice(&literals).copied().unwrap_or_default());
        text += &match rng.u8(..3) {
            0 => format!("\n(a {x} b) {y} (c {z} d)\n"),
            1 => format!("\na {x} ({y} b) {z} c\n"),
            _ => format!("\n({x} a {y} b) {z}\n"),
        };
    }
    text
}

/// Changes a little inside one quoted value of a TOML text, so that most results are still TOML.
pub fn with_a_value_changed(rng: &mut Rng, text: &str) -> String {
    const PIECES: [&str; 16] =
        ["", "(", ")", "|", "*", "+", "?", " TEXT ", " CODE ", " END ", " NAME ", "$level", "(...)", "{", ".*", " é "];
    let quotes: Vec<_> = text.match_indices(['"', '\'']).map(|(at, _)| at).collect();
    let start = text.ceil_char_boundary(quotes[rng.usize(..quotes.len())] + 1 + rng.usize(..8));
    let end = text.ceil_char_boundary(start + rng.usize(..3));
    [&text[..start], PIECES[rng.usize(..PIECES.len())], &text[end..]].concat()
}

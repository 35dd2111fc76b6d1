//! Seeded tests of the formatter's promises, and of answers after edits.

use fastrand::Rng;

use super::support::{analyse, faults, formatted, open, path_of, shape};
use crate::codes::Code;
use crate::edit::{FormatOptions, format};
use crate::features::{DiagnosticCache, applications, diagnostics, hover};
use crate::files::Style;
use crate::tests::support::editors_workspace;
use crate::text::{Span, apply_edits};
use crate::workspace::Analysis;

const NAME: &str = "main.mixfix";

/// Declarations, and their patterns. With `shares_words`, two operators may start alike.
pub fn random_table(rng: &mut Rng, shares_words: bool) -> (String, Vec<String>) {
    let mut text = String::new();
    let mut patterns = Vec::new();
    for (own, second) in ["+", "*", "<>", "!", "⊕", "not"].into_iter().zip(["to", "by", "of", "in", "on", "at"]) {
        let first = if shares_words && rng.bool() { "+" } else { own };
        let words = if rng.u8(..4) == 0 { format!("{first}_{second}") } else { first.to_owned() };
        let (keyword, pattern) = match rng.u8(..7) {
            0 | 1 => ("infixl", format!("_{words}_")),
            2 => ("infixr", format!("_{words}_")),
            3 => ("infix", format!("_{words}_")),
            4 | 5 => ("prefix", format!("{words}_")),
            _ => ("postfix", format!("_{words}")),
        };
        text += &format!("{keyword} {} {pattern}\n", rng.u8(..4));
        patterns.push(pattern);
    }
    let infix: Vec<_> = patterns.iter().filter(|pattern| pattern.starts_with('_') && pattern.ends_with('_')).collect();
    if let (Some(x), Some(y)) = (rng.choice(&infix), rng.choice(&infix)) {
        text += &format!("{} {x} in {} {y}\n", ["allow", "forbid"][rng.usize(..2)], ["left", "right"][rng.usize(..2)]);
    }
    patterns.push("⟦_⟧".to_owned());
    (text + "closed ⟦_⟧\n", patterns)
}

/// An expression whose applications each have a pair with the given chance.
pub fn random_expression(rng: &mut Rng, patterns: &[String], depth: u32, pair_chance: f32) -> String {
    if depth == 0 || rng.u8(..6) == 0 {
        return rng.char('a'..='e').to_string();
    }
    let pattern = &patterns[rng.usize(..patterns.len())];
    let part = |c: char| {
        if c == '_' { format!(" {} ", random_expression(rng, patterns, depth - 1, pair_chance)) } else { c.to_string() }
    };
    let text: String = pattern.chars().map(part).collect();
    if rng.f32() < pair_chance { format!("({})", text.trim()) } else { text.trim().to_owned() }
}

fn each_without_one_pair(text: &str) -> Vec<String> {
    let mut opened = Vec::new();
    let mut texts = Vec::new();
    for (at, c) in text.char_indices() {
        if c == '(' {
            opened.push(at);
        }
        if let Some(open) = opened.pop_if(|_| c == ')') {
            let gap = if text[..open].ends_with('\n') { "" } else { " " };
            texts.push(format!("{}{gap}{} {}", &text[..open], &text[open + 1..at], &text[at + 1..]));
        }
    }
    texts
}

#[test]
fn printing_keeps_the_tree_leaves_no_spare_pair_and_is_stable() {
    let mut rng = Rng::with_seed(7);
    for round in 0..600 {
        let (table, patterns) = random_table(&mut rng, round % 3 == 0);
        let text = format!("{table}{}\n", random_expression(&mut rng, &patterns, 4, 1.0));
        if !faults(NAME, &text).is_empty() {
            assert!(round % 3 == 0, "a fully parenthesised expression has a fault:\n{text}");
            continue;
        }
        for style in [Style::Minimal, Style::Explicit] {
            let once = formatted(NAME, &text, style);
            assert_eq!(faults(NAME, &once), [], "{text}");
            assert_eq!(shape(NAME, &once), shape(NAME, &text), "{text}");
            assert_eq!(formatted(NAME, &once, style), once, "{text}");
        }
        for shorter in each_without_one_pair(&formatted(NAME, &text, Style::Minimal)) {
            let is_same = faults(NAME, &shorter).is_empty() && shape(NAME, &shorter) == shape(NAME, &text);
            assert!(!is_same, "a pair was left that could go:\n{shorter}");
        }
    }
}

#[test]
fn each_fix_mends_the_error_and_gives_a_tree_of_its_own() {
    let mut rng = Rng::with_seed(11);
    let mut mended = 0;
    for _ in 0..600 {
        let (table, patterns) = random_table(&mut rng, false);
        let text = format!("{table}{}\n", random_expression(&mut rng, &patterns, 3, 0.0));
        let Some(fault) = faults(NAME, &text).pop() else { continue };
        assert_eq!(fault.code, Code::MissingParens, "{text}");
        let mut shapes = Vec::new();
        for fixed in fault.fixes.iter().map(|fix| apply_edits(&text, &fix.edits)) {
            assert_eq!(faults(NAME, &fixed), [], "{fixed}");
            assert!(!shapes.contains(&shape(NAME, &fixed)), "{fixed}");
            shapes.push(shape(NAME, &fixed));
        }
        assert!(shapes.len() >= 2, "{text}");
        mended += 1;
    }
    assert!(mended > 50);
}

fn answers(analysis: &Analysis, cache: Option<&mut DiagnosticCache>, offset: u32) -> String {
    let found = diagnostics(analysis, Some(Style::Minimal), cache);
    let edits = format(analysis, Span::EVERYTHING, FormatOptions { style: Style::Minimal, line_width: 40 });
    format!("{found:#?}\n{edits:?}\n{:?}\n{:?}", applications(analysis, Span::EVERYTHING), hover(analysis, offset))
}

/// Makes random edits to `text`, with pieces of itself and `snippets`, and compares with a fresh parse after each.
pub fn check_edits(rng: &mut Rng, name: &str, text: &str, snippets: &[&str], count: usize) {
    let workspace = editors_workspace();
    let mut cache = DiagnosticCache::default();
    let original = text;
    let mut text = text.to_owned();
    open(&workspace, name, &text);
    let random_span = |rng: &mut Rng, text: &str, most: usize| {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        Span::new(start, text.floor_char_boundary(start + rng.usize(..=most)))
    };
    for _ in 0..count {
        let most = [0, 0, 2, 30][rng.usize(..4)];
        let span = random_span(rng, &text, most);
        let new = match rng.u8(..3) {
            0 => &original[random_span(rng, original, 30)],
            1 => "",
            _ => snippets[rng.usize(..snippets.len())],
        };
        let before = text.clone();
        text.replace_range(span.range(), new);
        workspace.edit(&path_of(name), span, new);
        let document = workspace.get(&path_of(name)).unwrap();
        let offset = random_span(rng, &text, 0).start;
        let edited = answers(&workspace.analyse(&document), Some(&mut cache), offset);
        let fresh = analyse(name, &text, |fresh| answers(fresh, None, offset));
        assert!(edited == fresh, "after {new:?} at {span:?} of {before:?}\nedited: {edited}\nfresh: {fresh}");
    }
}

#[test]
fn after_edits_a_native_file_answers_as_a_fresh_one() {
    let mut rng = Rng::with_seed(3);
    for round in 0..40 {
        let mut text = String::new();
        for _ in 0..2 {
            let (table, patterns) = random_table(&mut rng, round % 4 == 0);
            text += &table;
            (0..8).for_each(|_| text += &format!("{}\n", random_expression(&mut rng, &patterns, 3, 0.7)));
        }
        let snippets = [
            "\n",
            " ",
            "\r\n",
            "(",
            ")",
            "{-",
            "-}",
            "-- ",
            "\"",
            "x",
            "\ninfixr 9 +\n",
            "\nimport \"a\"\n",
            "\u{feff}",
        ];
        check_edits(&mut rng, NAME, &text, &snippets, 30);
    }
}

#[test]
fn after_edits_a_prolog_file_answers_as_a_fresh_one() {
    let mut rng = Rng::with_seed(5);
    let text = ":- module(m, [op(200, xfy, of)]).\n% note\np(X) :- X = (a of b), (q ; r).\n:- op(700, xfx, likes).\n\
                t((a likes b), 'it''s', \"s\", 0'a, [(1 + 2) * 3|T]).\n/* (c) */\nu :- a = b = c.\n";
    for _ in 0..30 {
        let snippets = ["\n", " ", ".", ". ", "(", ")", "/*", "*/", "%", "'", "0'", "x", ":- op(0, xfx, likes).\n"];
        check_edits(&mut rng, "main.pl", &text.repeat(3), &snippets, 30);
    }
}

#[test]
fn after_edits_an_agda_file_answers_as_a_fresh_one() {
    let mut rng = Rng::with_seed(9);
    let text = "module M where\ninfixl 6 _+_\npostulate\n  _+_ _*_ : A\ndata L : Set where\n  _∷_ : L\n_++_ : L\n\
                (x ∷ y) ++ z with (x)\n... | w = (x + y) + (z * w)\n  where\n  infixr 1 _^_\n  _^_ = f\n{- (c) -}\n\
                t = λ x → let y = (x) in a * b * c\ninfixr 5 _∷_ _++_\nmodule N where\n  open import Absent\n  u = (a + b)\n";
    for round in 0..40 {
        let snippets =
            ["\n", " ", "(", ")", "{-", "-}", "-- ", "\"", "x", " = ", " : ", "where", "\n```\n", "\nopen N\n"];
        match round % 4 {
            0 => check_edits(
                &mut rng,
                "M.lagda.md",
                &format!("Prose\n```agda\n{text}```\nMore\n```\nv = (a)\n```\n"),
                &snippets,
                30,
            ),
            _ => check_edits(&mut rng, "M.agda", text, &snippets, 30),
        }
    }
}

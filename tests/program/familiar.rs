//! The default style and the default hints, which share the notion of a familiar meeting.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::support::Project;

const AGDA: &str = "infix 4 _≡_ _<_\ninfixl 6 _+_\ninfixl 7 _*_\ninfixr 2 _×_ _≡⟨_⟩_\ninfixr 9 _∘_\ninfixr 10 _⊗_\n\
    infixr 8 _^_\ninfix 3 _∎\ninfix 11 _⁻¹\npostulate a b f _≡_ _<_ _+_ _*_ _×_ _≡⟨_⟩_ _∘_ _⊗_ _^_ _∎ _⁻¹ : Set\n";

/// In `marked`, the pairs that the default style deletes are written ‹so›. `minimal` must delete more.
#[track_caller]
fn check_with(settings: &str, name: &str, marked: &str) {
    let project = Project::with(&[(name, &marked.replace('‹', "(").replace('›', ")")), ("mixfix.toml", settings)]);
    let expected = marked.replace(['‹', '›'], "");
    for _ in 0..2 {
        assert_eq!(project.run(&["fmt"]).code, 0);
        assert_eq!(project.read(name), expected);
    }
    project.run(&["fmt", "--style", "minimal"]);
    for (kept, minimal) in expected.lines().zip(project.read(name).lines()).filter(|(line, _)| line.contains('(')) {
        assert_ne!(kept, minimal, "no pair on this line is spare");
    }
}

#[track_caller]
fn check(name: &str, marked: &str) {
    check_with("", name, marked);
}

fn hints(client: &mut Client, name: &str, text: &str) -> Vec<Value> {
    client.open(name, text);
    client.about(name, "inlayHint", json!({ "range": range((0, 0), (99, 0)) })).as_array().unwrap().clone()
}

/// In `drawn`, the hints stand where the editor shows them.
#[track_caller]
fn check_hints(settings: &str, name: &str, drawn: &str) {
    let text = drawn.replace(['└', '┘'], "");
    let mut lines: Vec<Vec<char>> = text.split('\n').map(|line| line.chars().collect()).collect();
    for hint in hints(&mut Client::start(&[("mixfix.toml", settings)]), name, &text).iter().rev() {
        let [line, column] = ["line", "character"].map(|key| hint["position"][key].as_u64().unwrap() as usize);
        lines[line].splice(column..column, hint["label"].as_str().unwrap().chars());
    }
    assert_eq!(lines.iter().map(String::from_iter).collect::<Vec<_>>().join("\n"), drawn);
}

#[test]
fn haskell_keeps_what_its_writers_keep() {
    check("A.hs", "t = ‹a * b› + ‹f x› + ‹c›\nu = ‹a == b› && c\nv = f $ ‹a + b›\nw = ‹a || ‹(b && c)››\n");
    check(
        "A.hs",
        "t = (f <$> x) >>= g\nu = (a + b) * (c ^ d)\nv = [1 .. (n - 1)]\nf v@(C {x = y}) = v\nw = ( a)\nx = (f a):b\n",
    );
}

#[test]
fn rocq_keeps_what_its_writers_keep() {
    check("A.v", "Definition t := ‹‹a * b› + ‹f x› + ‹c››.\nLemma l : ‹a = b› -> ‹P -> ‹a < b› /\\ ‹f x››.\n");
    let kept = [
        "(a + b) + c",
        "P -> (Q <-> R)",
        "(P /\\ Q) \\/ R",
        "P -> (Q /\\ R)",
        "P /\\ (forall x, Q)",
        "(A * B) -> C",
        "~ (f x)",
        "(f x)+b",
        "f(x)",
        "(x)%nat",
        "(a = b)",
        "(a && b) = c",
        "P -> (a = b :> T)",
    ];
    check("A.v", &kept.map(|term| format!("Check {term}.\n")).concat());
}

#[test]
fn agda_keeps_what_its_writers_keep() {
    let kept =
        "t = (a ⊗ b) ∘ f\nu = (f a) ⁻¹\nv = (a < b) × f\nw = (a ^_) * b\nx = ( f a) + b\ny = (a + b) * (a ^ b)\n";
    check(
        "A.agda",
        &format!(
            "{AGDA}{kept}r = (a ∘ b) < (b ∘ a)\nq = (a ∘ b) < b\ns = a → (a ∘ b → b)\nz = ‹a + b› ≡ ‹‹a * b› + ‹f a››\n"
        ),
    );
}

#[test]
fn an_agda_bracket_with_a_name_keeps_its_pair_beside_a_word() {
    let declared = "infix 8 next_\npostulate a next_ case_[_] ⟦_⟧ : Set\n";
    check("A.agda", &format!("{declared}t = next (case a [ a ])\nu = next ‹⟦ a ⟧›\n"));
}

#[test]
fn agda_keeps_a_pair_that_tells_operators_from_names() {
    let declared = "infix 4 _≈_[_] _ψ_\npostulate ! _≈_[_] _ψ_ : Set\n";
    let kept = "t = (! a) ∘ b\nu = (f a) ψ (f b)\nv = a → (a ≈ b [ f ])\n";
    check("A.agda", &format!("{AGDA}{declared}{kept}w = a → ‹a ≡ b›\n"));
}

#[test]
fn prolog_keeps_what_its_writers_keep() {
    check(
        "a.pl",
        "t :- ‹X = ‹1 * 2› + 3›.\nu :- (a, b) -> c.\nv(X) :- \\+ (X = 1).\n:- op(700, xfx, (likes)).\nw :- 1 < (1 << 3).\n\
    x :- a = (m:g).\ny :- a > (-b).\n",
    );
}

#[test]
fn standard_ml_keeps_what_its_writers_keep() {
    let kept =
        "val a = f(1)\nval b = (x = y)\nval c = (not a) andalso b\nval d = (f x)::y\nval e = a orelse (b andalso c)\n";
    check(
        "a.sml",
        &format!(
            "{kept}val g = fn (x as y) => x\nfun i(x) = (f 1) div 2\nval j = ((fn _ => 1), 2)\nval k = f (1 (* c *))\nval l = f ‹[1]›([2])\nval h = ‹‹a * b› + ‹f ‹1›››\n"
        ),
    );
}

#[test]
fn lines_are_never_joined() {
    let project = Project::with(&[("a.sml", "val a = g (\n  (1))\n")]);
    project.run(&["fmt"]);
    assert_eq!(project.read("a.sml"), "val a = g (\n  1)\n");
}

#[test]
fn a_separator_keeps_its_column_and_a_table_its_pair() {
    let project = Project::with(&[
        ("A.hs", "f x = case x of\n  (Just a) -> a\n  Nothing  -> 0\n"),
        ("B.hs", "t = [ (one)  + 1\n    , three  + 2 ]\n"),
        ("C.hs", "t = [ (one) + 1\n    , three + 2 ]\n"),
    ]);
    project.run(&["fmt"]);
    assert_eq!(project.read("A.hs"), "f x = case x of\n  Just a   -> a\n  Nothing  -> 0\n");
    assert_eq!(project.read("B.hs"), "t = [ (one)  + 1\n    , three  + 2 ]\n");
    assert_eq!(project.read("C.hs"), "t = [ one + 1\n    , three + 2 ]\n");
}

#[test]
fn a_project_overrules_its_language() {
    let settings = "[meetings.bare]\n'||' = ['&&']\n[meetings.keep]\n'+' = ['*']\n";
    check_with(settings, "A.hs", "t = a || ‹b && c›\nu = a + (b * c)\nv = a - ‹b * c›\n");
    check_hints(settings, "A.hs", "t = a || b && c\nu = a + └b * c┘\n");
}

#[test]
fn a_pair_that_a_project_always_wants_is_added_in_every_style() {
    for style in ["idiomatic", "minimal", "explicit"] {
        let project = Project::with(&[
            ("mixfix.toml", "[meetings.always]\n'||' = ['&&']\n"),
            ("A.hs", "t = a || b && c\nu = ((a && b)) || c\n"),
        ]);
        project.run(&["fmt", "--style", style]);
        assert_eq!(project.read("A.hs"), "t = a || (b && c)\nu = (a && b) || c\n");
    }
}

#[test]
fn hints_are_drawn_only_at_unfamiliar_meetings_on_one_line() {
    check_hints("", "A.hs", "t = a || └b && c┘\nu = f $ a * b + c\nv = a || b\n  && c\n");
    check_hints("", "a.pl", "t(X) :- ( a, b -> X is └1 << 2┘ + 3 * 4 ; c ).\n");
    check_hints("", "a.sml", "val t = a orelse └b andalso c┘\n");
    check_hints("", "A.v", "Check a + b * - c = d -> └p /\\ q┘ \\/ r.\n");
    let proof = "p = a ⊗ b ∘ f  ≡⟨ f ⟩\n    a + b      ∎\n";
    check_hints("", "A.agda", &format!("{AGDA}t = └a ⊗ b┘ ∘ f ≡ a\n{proof}"));
}

#[test]
fn a_hint_says_why() {
    let found = hints(&mut Client::start(&[]), "A.hs", "t = a || b && c\n");
    let tooltip = found[0]["tooltip"].as_str().unwrap();
    assert!(tooltip.starts_with("b && c groups first, because") && tooltip.contains("tighter"), "{tooltip}");
}

#[test]
fn mixed_hints_and_the_native_language_draw_corners_wherever_two_operators_meet() {
    let labels = |settings, name, text| {
        let found = hints(&mut Client::start(&[("mixfix.toml", settings)]), name, text);
        found.iter().map(|hint| hint["label"].as_str().unwrap().to_owned()).collect::<String>()
    };
    assert_eq!(labels("hints = 'mixed'", "A.hs", "t = a + b * c\n"), "└┘");
    assert_eq!(labels("", "a.mixfix", "infixl 6 _+_\ninfixl 7 _*_\na + b * c\n"), "└┘");
}

#[test]
fn a_separator_is_padded_to_keep_a_later_word_over_the_next_line() {
    let text = |first, second| format!("f x = case x of\n  {first} -> g a\n  {second} -> g b\n               a\n");
    let project = Project::with(&[("A.hs", &text("(One a)", "(Two b)"))]);
    project.run(&["fmt"]);
    assert!(project.read("A.hs").contains("  Two b   -> g b\n"), "{}", project.read("A.hs"));
    assert_eq!(project.run(&["fmt", "--check"]).code, 0);
}

#[test]
fn the_default_style_keeps_a_pair_that_is_spare_only_by_a_default_level() {
    let settings = "[meetings.bare]\n\"+\" = [\"<+>\", \"*\"]\n\"*\" = [\"<+>\"]\n";
    let haskell = "a <+> b = a\nx = (1 <+> 2) + 3\ny = (1 * 2 <+> 3) + 4\nz = ‹1 * 2› + 3 <+> 4\nw = ‹1› <+> ‹abs 2›\n";
    check_with(settings, "A.hs", haskell);
    let agda = "infixl 6 _+_\npostulate a _+_ _*_ : Set\nx = (a * a) + a\ny = ‹a› * a\n";
    check("A.agda", agda);
}

#[test]
fn the_default_style_keeps_what_maintainers_would_miss() {
    let agda = "postulate a b f _⇨_ _·_ _⊢_<_ _+_ _*_ _≡_ : Set\ninfixr 5 _⇨_\ninfixl 7 _·_ _*_\ninfixl 6 _+_\ninfix 4 _⊢_<_ _≡_\n";
    check(
        "A.agda",
        &format!("{agda}s : (a ⇨ b) → (b ⇨ a)\nt : a ⊢ (f · b) < a\nu : (a * b) + (a * f) ≡ a * (b + f)\n"),
    );
    check(
        "A.hs",
        "s x ys = x `seq` (x : ys)\nt q qs = q : (q:qs)\nu = \\(C {a = x}) -> x\nv a b c = (a + b) + c == c + b + a\n",
    );
    check("A.v", "Check fun m n => (m + n) - n = m.\nCheck fun m n k => ‹m * n› + 1 = k.\n");
}

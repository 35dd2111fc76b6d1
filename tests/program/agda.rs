use crate::client::{Client, range};
use crate::support::Project;

const PRELUDE: &str = "module M where\ninfixl 6 _+_\ninfixl 7 _*_\ninfixr 4 _,_\n\
                       postulate\n  A : Set\n  a b c : A\n  f : A → A\n  _+_ _*_ : A → A → A\n\
                       record Two : Set where\n  constructor _,_\n";

#[track_caller]
fn check_format(style: &str, before: &str, after: &str) {
    let project = Project::with(&[("M.agda", &format!("{PRELUDE}{before}\n"))]);
    let output = project.run(&["check"]);
    assert_eq!(output.code, 0, "{}", output.stdout);
    project.run(&["fmt", "--style", style]);
    assert_eq!(project.read("M.agda"), format!("{PRELUDE}{after}\n"));
}

#[test]
fn a_mutual_block_sees_later_signatures() {
    let block = |body| format!("mutual\n  g : A\n  g = {body}\n  ⟦_⟧ : A → A\n  ⟦ x ⟧ = x");
    check_format("minimal", &block("f (⟦ (a + b) ⟧)"), &block("f ⟦ a + b ⟧"));
}

#[test]
fn a_with_expression_sees_the_where_block() {
    let clause = |e| format!("g : A\ng with {e}\n  where\n  infixr 1 _⊕_\n  postulate _⊕_ : A → A → A\n... | _ = a");
    check_format("minimal", &clause("a ⊕ (b ⊕ c)"), &clause("a ⊕ b ⊕ c"));
}

#[test]
fn a_dotted_clause_sees_the_variables_above() {
    check_format(
        "minimal",
        "g : A\ng _+_ with a\n... | _ = (a + b) * (a * b)",
        "g : A\ng _+_ with a\n... | _ = a + b * (a * b)",
    );
}

#[test]
fn a_public_open_is_exported_from_a_private_block() {
    let modules = "module I where\n  infixr 1 _⊕_\n  postulate _⊕_ : A\nmodule O where\n  private\n    open module J = I public\nopen O\n";
    check_format("minimal", &format!("{modules}t = a ⊕ (b ⊕ c)"), &format!("{modules}t = a ⊕ b ⊕ c"));
}

#[test]
fn the_idiomatic_style_keeps_the_library_s_conventions() {
    let kept = "t = f (λ x → x)\nu = (a , b)\nv = (a + b) + c\nW = (A → A) → (A → A)";
    check_format("idiomatic", &format!("{kept}\nx = (f a) + (b * c)"), &format!("{kept}\nx = f a + b * c"));
}

#[test]
fn the_explicit_style_wraps_operators_but_not_calls() {
    check_format("explicit", "t = f a + b * c + a", "t = (f a + (b * c)) + a");
}

#[test]
fn an_unreadable_import_puts_only_unknown_names_in_doubt() {
    let text = |last| format!("open import Absent\nt = (a ⊕ b) + (c)\nu = a + (b * c) ⊗ a\nv = {last}");
    check_format("minimal", &text("a + (b * c)").replace("+ (c)", "+ c"), &text("a + b * c").replace("+ (c)", "+ c"));
    let project = Project::with(&[("M.agda", &format!("{PRELUDE}open import Absent\nu = a + b ⊗ c\n"))]);
    let hover = project.run(&["explain", "M.agda:13:7"]).stdout;
    assert!(hover.starts_with("The fixity of") && hover.contains("Absent"), "{hover}");
    assert_eq!(project.run(&["explain", "M.agda", "--format", "json"]).json()["unknown"][0]["operator"], "_+_");
}

#[test]
fn a_long_chain_with_shared_words_is_grouped() {
    let declarations = "infixr 2 _≡⟨_⟩_ _≡⟨_⟨_\ninfix 3 _∎\npostulate _≡⟨_⟩_ _≡⟨_⟨_ _∎ : A\n";
    let chain = "  a + b ≡⟨ f c ⟩\n  b ≡⟨ c ⟨\n".repeat(5_000);
    let project = Project::with(&[("M.agda", &format!("{PRELUDE}{declarations}t =\n{chain}  a ∎\n"))]);
    assert_eq!(project.run(&["check"]).stdout, "");
    assert_eq!(
        project.run(&["explain", "M.agda", "--format", "json"]).json()["nodes"].as_array().unwrap().len(),
        15_001
    );
}

#[test]
fn a_pragma_can_declare_an_operator() {
    check_format(
        "minimal",
        "{-# BUILTIN SIZESUC ↑_ #-}\nt = ↑ (f a) + (↑ b)",
        "{-# BUILTIN SIZESUC ↑_ #-}\nt = ↑ f a + ↑ b",
    );
}

#[test]
fn a_binder_is_one_atom_and_may_be_any_name() {
    let notations = "infix 2 ex exIn\ninfix 5 _∈_\npostulate ex exIn _∈_ ∂_ : A\n\
                     syntax ex (λ x → B) = ∃[ x ] B\nsyntax exIn S (λ x → B) = ∃[ x ∈ S ] B\n";
    let text = |body| format!("{notations}t = ∃[ (x , y) ∈ a ] {body}\nu = ∃[ ∂ ∈ a ] b");
    check_format("minimal", &text("(x + y)"), &text("x + y"));
}

#[test]
fn a_copattern_has_a_field_outermost() {
    let text = |body| format!("record Ω : Set where\n  field ∣_∣ : A\nopen Ω\n_∧_ : Ω\n∣ P ∧ Q ∣ = {body}");
    check_format("minimal", &text("(∣ P ∣) + a"), &text("∣ P ∣ + a"));
}

#[test]
fn a_name_that_is_also_a_section_keeps_its_pair() {
    let text = |last| format!("postulate +_ : A → A\nt = f (+_)\nu = f {last} a");
    check_format("minimal", &text("(+_)"), &text("+_"));
}

#[test]
fn a_lambda_keeps_its_pair_as_the_argument_of_a_module() {
    let text = |last| format!("module N (g : A → A) where\nopen N (λ x → x)\nmodule O = N (λ x → x)\nt = f {last}");
    check_format("minimal", &text("(λ x → x)"), &text("λ x → x"));
}

#[test]
fn a_name_that_nothing_binds_may_be_an_operator() {
    let text = |last| format!("t = (a ⊕ b) * c\nu = (f a) M.⊕ b\ng : A\ng (x ⊕ y) = (x ⊕ y) * c\nv = {last}");
    check_format("minimal", &text("a + (b * c)"), &text("a + b * c"));
}

#[test]
fn an_unreadable_import_brings_only_the_words_that_it_lists() {
    let text = |last| format!("open import Absent using (_⊕_)\nt = (a ⊕ b) * c\ng : A\ng x y z = {last}");
    check_format("minimal", &text("x + (y * z)"), &text("x + y * z"));
}

#[test]
fn a_module_with_declarations_after_it_is_no_header() {
    let text = |last| {
        format!(
            "module Inner where\n  infixl 9 _+_\n  postulate _+_ : Set\nopen import Agda.Builtin.Nat\nt = (1 + 2) * {last}\n"
        )
    };
    let project = Project::with(&[("M.agda", &text("(3)"))]);
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read("M.agda"), text("3"));
}

#[test]
fn do_and_idiom_brackets_may_be_qualified() {
    let text = |last| format!("t = (M.do a) + b\nu = M.(| f a |) + M.⦇ f {last} ⦈");
    check_format("minimal", &text("(a)"), &text("a"));
}

#[test]
fn an_error_shows_once_a_stray_line_under_the_header_is_gone() {
    let operators = "module Lib.Ops where\ninfix 4 _<_\npostulate\n  A : Set\n  a : A\n  _<_ : A -> A -> A\n";
    let text = "module Lib.M where\n\n  z = a\nopen import Lib.Ops\nv = a\nw = a\nx = a < a < a\n";
    let mut client = Client::start(&[("Lib/Ops.agda", operators), ("Lib/M.agda", text)]);
    client.open("Lib/M.agda", text);
    client.diagnostics("Lib/M.agda", &["unresolved-import"]);
    client.change("Lib/M.agda", 2, range((2, 0), (3, 0)), "");
    client.diagnostics("Lib/M.agda", &["missing-parens"]);
}

//! Items inside blocks: how a file is cut, what each item sees, and how far an edit reaches.

use super::support::{analyse, faults, formatted, open, path_of};
use crate::features;
use crate::files::Style;
use crate::tests::support::editors_workspace;
use crate::text::Span;

/// `¶` marks the start of each item but the first.
#[track_caller]
fn check_cuts(name: &str, marked: &str) {
    let texts = analyse(name, &marked.replace('¶', ""), |analysis| {
        analysis.document.pieces_in(Span::EVERYTHING).map(|piece| piece.text.into_owned()).collect::<Vec<_>>()
    });
    assert_eq!(texts.join("¶"), marked);
}

/// The pairs written as `⟨ ⟩` go, and the others stay.
#[track_caller]
fn check_minimal(name: &str, marked: &str) {
    let text = marked.replace('⟨', "(").replace('⟩', ")");
    assert_eq!(formatted(name, &text, Style::Minimal), marked.replace(['⟨', '⟩'], ""));
}

#[test]
fn agda_is_cut_inside_modules_records_and_groups() {
    check_cuts(
        "A.agda",
        "module A where\n¶  a : Set\n¶  private\n¶    b = a\n¶  record R : Set where\n¶    field\n      c : a\n¶d = a\n",
    );
    check_cuts(
        "A.agda",
        "private a : Set\n        b : Set\n¶module _ (x : Set)\n  where\n¶  f x with x\n  f x | y = y\n¶  g = x\n    where h = x\n",
    );
}

#[test]
fn haskell_is_cut_inside_instances_and_the_where_of_a_whole_declaration() {
    check_cuts("A.hs", "instance C T where\n¶  a = b\n    where\n¶      b = 1\n¶      c = 2\n¶  d = 3\n¶e = 4\n");
    check_cuts("A.hs", "f x = case x of\n  1 -> a\n    where\n      a = 1\n  _ -> b\n  where\n¶    b = 2\n");
    check_cuts("A.hs", "f = a where a = 1\n            b = 2\n¶class C a where\n  m :: a\n");
    check_cuts("A.hs", "f = a\n  where\n    a = 1\n#if X\ng = 2\n#endif\n");
}

#[test]
fn a_half_typed_line_holds_back_only_its_own_item() {
    let agda = "module A where\n  infixl 6 _+_\n  infixl 7 _*_\n  postulate a _+_ _*_ : Set\n";
    check_minimal("A.agda", &format!("{agda}  f = a + ⟨a * a⟩\n  g = (a) +\n  h = ⟨a⟩\n"));
    check_minimal("A.hs", "f = 1 + ⟨2 * g⟩\n  where\n    g = (1) +\n    h = 1 + ⟨2 * 3⟩\n");
    check_minimal("A.hs", "instance Show T where\n  show = (1) +\n  showList = 1 + ⟨2 * 3⟩\n");
}

#[test]
fn an_agda_item_sees_its_module_until_that_ends() {
    let start = "infixl 6 _+_\ninfixl 7 _*_\npostulate a _+_ _*_ : Set\n";
    check_minimal(
        "A.agda",
        &format!("{start}module _ (_*_ : Set) where\n  f = ⟨a * a⟩ + a\n  g = (a * a) * a\nh = ⟨a * a⟩ * a\n"),
    );
    check_minimal(
        "A.agda",
        &format!("{start}module M where\n  postulate _%_ : Set\n  f = a + (a % a)\n  infix 1 _%_\n"),
    );
}

#[test]
fn a_haskell_item_sees_its_head_and_its_siblings() {
    check_minimal("A.hs", "f = (1 + 2) * 3 + ⟨4 * 5⟩\ng (+) = 1\n  where\n    a = ⟨1 + 2⟩ * 3\n    b = 1 + (2 * 3)\n");
    check_minimal(
        "A.hs",
        "f = 1 + (2 * 3)\n  where\n    a = 1 + (2 * 3)\n      where\n        b = 1 + (2 * 3)\n    x * y = x\n    infixl 1 *\n",
    );
    check_minimal("A.hs", "f (+) = 1 + ⟨2 * 3⟩\n  where\n    infixl 1 +\n    x + y = \\(+) -> 1 + (2 * 3)\n");
    let record = "data R = R { op :: Int }\ninfixl 1 `op`\n";
    check_minimal("A.hs", &format!("{record}f R {{..}} = 1\n  where\n    a = 1 `op` (2 * 3)\ng = 1 `op` ⟨2 * 3⟩\n"));
    check_minimal(
        "A.hs",
        &format!("{record}f r = 1 `op` (2 * 3) + 4\n  where\n    R {{..}} = r\n    a = 1 + ⟨2 * 3⟩\n"),
    );
}

#[test]
fn a_local_fixity_with_no_binding_is_reported() {
    let found = faults("A.hs", "f = 1\n  where\n    infixl 1 %\n    a = 1\n");
    assert_eq!(found[0].message, "`%` is not bound in this block, so it cannot get a fixity here");
}

#[test]
fn a_new_name_reaches_only_the_items_that_spell_it() {
    let workspace = editors_workspace();
    let path = path_of("A.hs");
    open(&workspace, "A.hs", "f = 1\ninfixl 6 %\na % b = a\n");
    let version = workspace.get(&path).unwrap().scope_version();
    workspace.edit(&path, Span::new(0, 1), "g");
    assert_eq!(workspace.get(&path).unwrap().words_changed_since(version).map(<[_]>::len), Some(2));
    workspace.edit(&path, Span::new(13, 14), "7");
    assert_eq!(workspace.get(&path).unwrap().words_changed_since(version), None);
}

#[test]
fn one_edit_of_very_many_names_reads_all_again_rather_than_look_for_each() {
    let workspace = editors_workspace();
    let path = path_of("A.hs");
    open(&workspace, "A.hs", "f = 1\n");
    let version = workspace.get(&path).unwrap().scope_version();
    let pasted: String = (0..1_000).map(|number| format!("g{number} = 1\n")).collect();
    workspace.edit(&path, Span::new(6, 6), &pasted);
    assert_eq!(workspace.get(&path).unwrap().words_changed_since(version), None);
}

#[test]
fn the_hover_after_an_edit_of_a_fixity_needs_no_whole_scope() {
    let samples = [
        ("A.agda", "infixl 6 _+_\npostulate _+_ : Set\nmodule _ where\n  a = Set\n  b = a\n  c = b + b\n"),
        ("A.hs", "infixl 6 %\nx % y = x\na = 1\nb = 2\n  where\n    d = 1\n    c = b % b\n"),
        ("a.sml", "infix 6 %\nval a = 1\nval b = 2\nval c = b % b\n"),
        ("a.pl", ":- op(600, yfx, +).\na.\nc :- b + b.\n"),
        ("a.mixfix", "infixl 6 _+_\na\nb + b\n"),
    ];
    for (name, text) in samples {
        let workspace = editors_workspace();
        let path = path_of(name);
        let level = text.find('6').unwrap();
        open(&workspace, name, text);
        workspace.edit(&path, Span::new(level, level + 1), "3");
        let document = workspace.get(&path).unwrap();
        let offset = text.rfind(['+', '%']).unwrap() as u32;
        let first = workspace.analyse_at(&document, offset, |analysis| features::hover(analysis, offset));
        assert!(!document.has_scope(), "{name}");
        let first = first.unwrap().plain_text();
        let whole = features::hover(&workspace.analyse(&document), offset);
        assert!(first.contains('3') && first == whole.unwrap().plain_text(), "{name}: {first}");
    }
}

//! No parentheses are added that would change a Haskell file under an option that no file shows.

use crate::support::Project;

const HEAD: &str = "{-# LANGUAGE CPP #-}\nmodule M where\nimport GHC.TypeLits\n";

#[track_caller]
fn check_explicit(before: &str, after: &str) {
    let project = Project::with(&[("M.hs", &format!("{HEAD}{before}\n"))]);
    assert_eq!(project.run(&["fmt", "--style", "explicit"]).code, 0);
    assert_eq!(project.read("M.hs"), format!("{HEAD}{after}\n"));
}

#[test]
fn no_pair_parts_a_field_from_its_record() {
    check_explicit("r p q x = p.q.x", "r p q x = p.q.x");
    check_explicit("r p x y = max p.x p.y", "r p x y = max p.x p.y");
    check_explicit("r p q x = p . q . x", "r p q x = p . (q . x)");
}

#[test]
fn no_pair_opens_right_after_a_prefix() {
    check_explicit("r a = -a `mod` 2", "r a = -a `mod` 2");
    check_explicit("r f a = f -a * 2", "r f a = f -a * 2");
    check_explicit("r f a = f $a . a", "r f a = f $a . a");
    check_explicit("r f a = f - a * 2", "r f a = f - (a * 2)");
}

#[test]
fn no_pair_goes_round_a_star_that_may_be_an_operator() {
    check_explicit("type T a = a `Div` a * a ^ a", "type T a = a `Div` a * a ^ a");
    check_explicit("type T a = a `Div` a ^ a", "type T a = a `Div` (a ^ a)");
}

#[test]
fn no_pair_goes_round_a_name_that_may_be_a_macro() {
    check_explicit("r = 2 * width + 1", "r = 2 * width + 1");
    check_explicit("r width = 2 * width + 1", "r width = (2 * width) + 1");
}

#[test]
fn refix_refuses_a_pair_that_an_unseen_extension_would_misread() {
    let text = |minus| format!("module M where\ninfixl 8 <+>\na <+> b = a\nr a = {minus}a <+> 2\n");
    let refix = ["refix", "M.hs", "<+>", "--to", "infixl 5"];
    let project = Project::with(&[("M.hs", &text("-"))]);
    assert_eq!(project.run(&refix).code, 2);
    assert_eq!(project.read("M.hs"), text("-"));

    project.write("M.hs", text("- "));
    assert_eq!(project.run(&refix).code, 0);
    assert!(project.read("M.hs").ends_with("- (a <+> 2)\n"));
}

#[test]
fn a_pair_that_an_unseen_extension_would_refuse_may_still_go() {
    let project = Project::with(&[("M.hs", "r p q x = p.(q.x)\n")]);
    project.run(&["fmt", "--style", "minimal"]);
    assert_eq!(project.read("M.hs"), "r p q x = p.q.x\n");
}

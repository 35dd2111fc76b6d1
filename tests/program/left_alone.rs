//! `fmt` finishes in one run, or says what it left.

use crate::support::Project;

/// 2,000 indented lines with a spare pair, and after each hundredth one whose pair the layout needs.
fn big_item(header: &str) -> String {
    let lines = (1000..3000).map(|n| match n % 100 {
        0 => format!("  g{n} = (a) + let x = a\n                    y = a\n                in x\n"),
        _ => format!("  f{n} = a + (a * a)\n"),
    });
    header.to_owned() + &lines.collect::<String>()
}

#[test]
fn one_run_finishes_a_big_item_with_pairs_that_must_stay() {
    let agda = "module A where\n  infixl 6 _+_\n  infixl 7 _*_\n  postulate a _+_ _*_ : Set\n";
    for (name, header) in [("A.agda", agda), ("A.hs", "main = a where\n  a = 1\n")] {
        let text = big_item(header);
        let project = Project::with(&[(name, &text)]);
        let output = project.run(&["fmt", "--style", "minimal"]);
        assert_eq!((output.code, &*output.stderr), (0, ""));
        assert!(project.read(name) == text.replace("(a * a)", "a * a"), "{name}");
    }
}

#[test]
fn verbose_lists_each_place_with_its_reason() {
    let text = "import Absent\nf = (a <+> b) * c\ng = (a) == b == c\nh = (a)\n-- mixfix: off\nk = (a)\n";
    let project = Project::with(&[("A.hs", text)]);
    assert_eq!(project.run(&["fmt", "--check"]).stderr, "");
    let said = project.run(&["fmt", "--verbose"]).stderr;
    let places: Vec<_> = said.lines().map(|line| line.split_once(": left alone: ").unwrap()).collect();
    assert_eq!(places.iter().map(|(place, _)| *place).collect::<Vec<_>>(), ["A.hs:2:5", "A.hs:3:9", "A.hs:5:4"]);
    assert!(places[1].1.contains("cannot be chained"), "{said}");
    assert_eq!(project.read("A.hs"), text.replace("h = (a)", "h = a"));
}

#[test]
fn a_name_in_backticks_is_quoted_once() {
    let project = Project::with(&[("A.hs", "import Absent\nf = (a `plus` b) * c\n")]);
    let said = project.run(&["fmt", "--verbose"]).stderr;
    assert!(said.contains("`plus`") && !said.contains("``"), "{said}");
}

//! The small language of docs/contributing/architecture.md gets every feature. Only the tests have it.

pub mod sums;

use std::sync::Arc;

use expect_test::expect;

use super::support::{analyse, faults, formatted, path_of};
use crate::compare::{self, Versions};
use crate::edit::{self, RestoreOptions};
use crate::features;
use crate::files::{Hints, Style};
use crate::tests::support::batch_workspace;
use crate::text::{Source, Span, apply_edits};

const TABLE: &str = "infixl 6 +\ninfixl 7 *\ninfix 4 ==\n";

#[test]
fn the_docs_show_it_whole() {
    let page = include_str!("../../../docs/contributing/architecture.md").replace('\r', "");
    assert!(page.contains(&include_str!("sums.rs").replace('\r', "")));
}

#[test]
fn it_has_hovers_hints_and_navigation() {
    let text = format!("{TABLE}a + b * c\n");
    let star = text.rfind('*').unwrap() as u32;
    analyse("a.sums", &text, |analysis| {
        expect![[r#"
            a + (b * c)

            * (infixl 7, a.sums:2) binds tighter than + (6), so b * c groups first.

            +
            ├─ a
            └─ *  ◀
               ├─ b
               └─ c"#]]
        .assert_eq(&features::hover(analysis, star).unwrap().plain_text());
        expect![[r#"
            (a + b) + c

            + is infixl 6 (a.sums:1): it groups to the left."#]]
        .assert_eq(&features::hover(analysis, 9).unwrap().plain_text());
        assert_eq!(features::implicit_pairs(analysis, Span::EVERYTHING, Hints::Mixed).len(), 1);
        assert_eq!(features::words_at(analysis, star).len(), 1);
        assert_eq!(analysis.with_operators(None, |_, all| all.len()), 3);
        assert!(apply_edits(&text, &edit::write_out(analysis, Span::empty_at(star))).ends_with("a + (b * c)\n"));
    });
}

#[test]
fn it_is_checked_and_formatted() {
    let found = faults("a.sums", &format!("{TABLE}a == b == c\n"));
    let readings: Vec<_> = found[0].fixes.iter().map(|fix| &*fix.result).collect();
    assert_eq!(readings, ["(a == b) == c", "a == (b == c)"]);
    let text = format!("{TABLE}(a + (b * c)) * (d)\n(a) ? b\n");
    assert_eq!(formatted("a.sums", &text, Style::Minimal), format!("{TABLE}(a + b * c) * d\n(a) ? b\n"));
}

#[test]
fn a_changed_fixity_is_noticed_and_mended() {
    let old = format!("{TABLE}a + b * c\n");
    let new = old.replace("infixl 7", "infixl 5");
    let workspace = batch_workspace();
    let path = path_of("a.sums");
    let [before, after] = [&old, &new]
        .map(|text| workspace.document(workspace.language_of(&path).unwrap(), Arc::new(Source::new(&path, text))));
    let before = &workspace.analyse(&before);
    let after = &workspace.analyse(&after);
    let unchanged = &workspace.correspondence(&old, &new);
    let versions = || Versions { before, after, unchanged };
    assert_eq!(compare::regroups(versions()).len(), 1);
    let restored = edit::restore(versions(), RestoreOptions { word: None, deletes: false });
    assert!(apply_edits(&new, &restored.edits).ends_with("a + (b * c)\n"));
}

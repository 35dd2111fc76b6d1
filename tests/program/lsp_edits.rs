//! The edits that a user picks in an editor, and what a save changes. `‸` marks the cursor.

use serde_json::{Value, json};

use crate::client::{Client, edited, range};
use crate::seeing::opened;
use crate::support::Project;

fn actions(client: &mut Client, name: &str, at: &Value, only: Value) -> Vec<Value> {
    let params = json!({ "range": { "start": at, "end": at }, "context": { "diagnostics": [], "only": only } });
    client.about(name, "codeAction", params).as_array().unwrap().clone()
}

fn titled(actions: Vec<Value>, start: &str) -> Vec<Value> {
    actions.into_iter().filter(|action| action["title"].as_str().unwrap().starts_with(start)).collect()
}

/// The text after each action whose title starts so.
fn results(name: &str, marked: &str, start: &str) -> Vec<String> {
    let (mut client, at) = opened(&[], name, marked);
    let found = titled(actions(&mut client, name, &at, Value::Null), start);
    found.iter().map(|action| edited(&marked.replace('‸', ""), &action["edit"]["changes"][client.uri(name)])).collect()
}

fn saved(client: &mut Client, name: &str, text: &str) -> String {
    let found = actions(client, name, &json!({ "line": 0, "character": 0 }), json!(["source.fixAll.mixfix"]));
    found.first().map_or(text.to_owned(), |action| edited(text, &action["edit"]["changes"][client.uri(name)]))
}

#[test]
fn regrouping_and_swapping_write_only_the_parentheses_that_are_needed() {
    for (name, marked, title, expected) in [
        ("A.hs", "x = a ‸+ b * c\n", "Group to the left (changes the meaning)", "x = (a + b) * c\n"),
        ("A.hs", "x = a + b ‸* c\n", "Group to the left", "x = (a + b) * c\n"),
        ("A.hs", "x = (a + b) ‸* c\n", "Group to the right", "x = a + b * c\n"),
        ("A.hs", "x = a - b ‸- f c + d\n", "Group to the right", "x = a - (b - f c) + d\n"),
        ("A.hs", "x = d * (a ‸* (b + c))\n", "Group to the left", "x = d * (a * b + c)\n"),
        ("A.hs", "x = a - b ‸- c\n", "Swap the operands (changes the meaning)", "x = c - (a - b)\n"),
        ("A.hs", "x = c ‸- (a - b)\n", "Swap", "x = a - b - c\n"),
        ("A.hs", "x = xs ‸>>= \\y -> g y\n", "Swap", "x = (\\y -> g y) >>= xs\n"),
        ("A.hs", "x = abs ‸-1 + 2\n", "Pass a negative argument", "x = abs (-1) + 2\n"),
        ("a.pl", "p(a-b‸-c).\n", "Swap", "p(c-(a-b)).\n"),
        ("a.sml", "val x = a ‸:: b :: c\n", "Group to the left", "val x = (a :: b) :: c\n"),
        ("A.v", "Check fun a b => a ‸+ b * a.\n", "Group to the left", "Check fun a b => (a + b) * a.\n"),
    ] {
        assert_eq!(results(name, marked, title), [expected], "{marked}");
    }
}

#[test]
fn nothing_is_regrouped_around_a_comment_an_error_or_an_unknown_fixity() {
    for marked in ["x = a ‸+ {- why -} b * c\n", "x = a ‸== b == c\n", "import Lost\nx = a ‸<+> b * c\n"] {
        assert_eq!(results("A.hs", marked, "Group").len() + results("A.hs", marked, "Swap").len(), 0, "{marked}");
    }
}

#[test]
fn a_chain_of_two_non_associative_operators_gets_two_fixes() {
    for (name, marked) in [
        ("A.hs", "x = length xs ‸== length ys + 1 == want\n"),
        ("A.hs", "x = p || a ‸< b == c && q\n"),
        ("a.pl", "p :- q, a + b ‸= c * d = e + f, r.\n"),
        ("a.mixfix", "infix 4 _==_\ninfixl 6 _+_\na + b ‸== c + d == e + f\n"),
        ("A.agda", "postulate a f _+_ _≡_ : Set\ninfix 4 _≡_\ninfixl 6 _+_\nx = f a + a ‸≡ f a + a ≡ f a\n"),
    ] {
        assert_eq!(results(name, marked, "Read as").len(), 2, "{marked}");
    }
}

#[test]
fn a_fix_is_offered_from_the_start_of_its_line_and_a_long_title_keeps_its_operators() {
    let long = "lengthOfTheOtherThing theSecondList + offsetValue";
    let (mut client, at) = opened(&[], "A.hs", &format!("‸x = {long} == {long} == {long}\n"));
    let fixes = titled(actions(&mut client, "A.hs", &at, Value::Null), "Read as");
    let counts = fixes.iter().map(|fix| fix["title"].as_str().unwrap().matches("==").count());
    assert_eq!(counts.collect::<Vec<_>>(), [2, 2]);
}

#[test]
fn while_a_prolog_clause_is_typed_no_other_clause_is_marked() {
    let project = Project::new();
    let clause = "len([_|T], N) :- len(T, M), \\+ T = [], N is M + 1";
    for (typed, _) in clause.char_indices() {
        let mut text = clause[..=typed].to_owned();
        let mut open = Vec::new();
        for c in text.chars() {
            match c {
                '(' | '[' => open.push(if c == '(' { ')' } else { ']' }),
                ')' | ']' => drop(open.pop()),
                _ => {}
            }
        }
        text.extend(open.iter().rev());
        for (index, next) in ["after(X) :- X is 1.", "fact(1).", ":- dynamic p/1."].into_iter().enumerate() {
            project.write(&format!("a{typed}_{index}.pl"), format!("first(1).\n{text}\n{next}\nlast(1).\n"));
        }
    }
    let found = project.run(&["check", "--format", "json"]).json();
    assert!(found.as_array().unwrap().len() > clause.len());
    for each in found.as_array().unwrap() {
        assert_eq!(each["line"], 2, "{each}");
    }
    assert_eq!(results("a.pl", "p :- ‸q\nr :- s.\n", "End it"), ["p :- q.\nr :- s.\n"]);
}

#[test]
fn writing_out_keeps_to_the_selection_and_to_what_a_save_keeps() {
    assert_eq!(results("A.hs", "x = a + b * c > d ‸|| e && f\n", "Write out").len(), 1);
    assert_eq!(results("a.pl", "p(N) :- ‸q(M), N is M + 1, true.\n", "Write out").len(), 0);
    let text = "x = w * h + m * 2 - w / h\n";
    let (mut client, _) = opened(&[], "A.hs", &format!("‸{text}"));
    let params = json!({ "range": range((0, 12), (0, 17)), "context": { "diagnostics": [], "only": ["refactor"] } });
    let action = &client.about("A.hs", "codeAction", params)[0];
    assert_eq!(edited(text, &action["edit"]["changes"][client.uri("A.hs")]), "x = w * h + (m * 2) - w / h\n");
}

#[test]
fn keeping_parentheses_like_these_adds_to_the_settings() {
    for settings in [None, Some("# Ours.\r\nline-width = 80\r\n")] {
        let files = Vec::from_iter(settings.map(|text| ("mixfix.toml", text)));
        let (mut client, at) = opened(&files, "A.hs", "x = ‸(a * b) + c\n");
        client.diagnostics("A.hs", &["redundant-parens", "redundant-parens"]);
        let keep = titled(actions(&mut client, "A.hs", &at, Value::Null), "Keep parentheses like these");
        client.request("workspace/executeCommand", keep[0]["command"].clone());
        client.diagnostics("A.hs", &[]);
        let written = client.project.read("mixfix.toml");
        assert!(written.starts_with(settings.unwrap_or_default()), "{written}");
        assert!(written.contains("[meetings.keep]") && written.contains("\"_+_\" = [\"_*_\"]"), "{written}");
    }
}

#[test]
fn a_save_also_adds_the_pairs_that_fmt_adds() {
    let text = "ok a b c = a || b && (c)\n";
    let (mut client, _) =
        opened(&[("mixfix.toml", "[meetings.always]\n\"||\" = [\"&&\"]\n")], "A.hs", &format!("‸{text}"));
    assert_eq!(saved(&mut client, "A.hs", text), "ok a b c = a || (b && c)\n");
}

#[test]
fn outside_git_a_save_can_keep_to_the_lines_changed_since_the_last_save() {
    let text = "x = (a * b) + 1\ny = (a * b) + 3\n";
    let (mut client, _) = opened(&[("A.hs", "x = (a * b) + 1\ny = (a * b) + 2\n")], "A.hs", &format!("‸{text}"));
    client.configure(json!({ "formatLines": "changed" }));
    assert_eq!(saved(&mut client, "A.hs", text), "x = (a * b) + 1\ny = a * b + 3\n");
}

#[test]
fn the_settings_can_silence_a_code() {
    let project = Project::with(&[("A.hs", "x = a+b * c\n"), ("mixfix.toml", "silence = [\"misleading-spacing\"]\n")]);
    assert_eq!(project.run(&["check"]).stdout, "");
    project.write("mixfix.toml", "silence = [\"misleading\"]\n");
    assert_eq!(project.run(&["check"]).code, 2);
}

#[test]
fn a_proof_step_and_a_tuple_in_a_list_are_offered() {
    let declared = "postulate a p [] _,_ _∷_ _≡_ _+_ _∎ _⊕_ _∼⟨_⟩_ : Set\ninfixr 4 _,_\ninfixr 5 _∷_\ninfix 4 _≡_\n\
        infix 3 _∎\ninfixr 6 _∼⟨_⟩_\ninfixl 6 _+_\ninfixl 5 _⊕_\n";
    for (marked, mended) in [
        ("x = a ‸≡ a , p ∷ (p , a) ∷ []\n", "x = a ≡ (a , p) ∷ (p , a) ∷ []\n"),
        ("x =\n  a ⊕ a ‸+ p ∼⟨ p ⟩\n  a ∎\n", "x =\n  (a ⊕ a + p) ∼⟨ p ⟩\n  a ∎\n"),
    ] {
        let fixed = results("A.agda", &format!("{declared}{marked}"), "Read as");
        assert!(fixed.iter().any(|text| text.ends_with(mended)), "{fixed:#?}");
    }
}

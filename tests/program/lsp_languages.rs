//! Which language a document is read as, when the editor's word and the file's name say different things.

use serde_json::json;

use crate::client::{Client, edited, range};

#[test]
fn a_suffix_that_other_languages_share_goes_by_the_editors_word() {
    let mut client = Client::start(&[]);
    for (name, language, is_prolog) in [
        ("app.pro", "qmake", false),
        ("plot.plt", "gnuplot", false),
        ("rules.pro", "prolog", true),
        ("tests.plt", "swi-prolog", true),
        ("plain.pro", "plaintext", true),
        // Editors take every .pl file for Perl.
        ("facts.pl", "perl", true),
    ] {
        client.open_as(name, language, "size(N) :- N is 1 + 2 * 3.\n");
        assert_eq!(!client.hover(name, 0, 18).is_null(), is_prolog, "{name}");
    }
}

#[test]
fn a_qmake_project_gets_no_error() {
    let mut client = Client::start(&[]);
    client.open_as("demo.pro", "qmake", "TARGET = demo\nSOURCES += main.cpp\n");
    assert_eq!(client.about("demo.pro", "diagnostic", json!({}))["items"], json!([]));
}

#[test]
fn literate_haskell_is_known_by_each_of_its_names() {
    let mut client = Client::start(&[]);
    let text = "Prose (a) stays.\n\n> f a = (a) * 2 + 1\n";
    for (name, language) in [("untitled:Untitled-1", "lhaskell"), ("draft", "literate haskell")] {
        client.open_as(name, language, text);
        assert_eq!(edited(text, &client.format(name)), "Prose (a) stays.\n\n> f a = a * 2 + 1\n");
    }
}

#[test]
fn the_source_of_a_preprocessor_gets_a_hover_but_no_edit_and_no_error() {
    // `(FLAG)` is C here, where the pair may be needed.
    let text = "x = 1 + 2 * 3\ny = f (#const (FLAG) * 2)\nz = #{size struct point}\nw = (1)\n";
    let mut client = Client::start(&[]);
    for name in ["A.hsc", "B.chs", "Lexer.x"] {
        client.open_as(name, "haskell", text);
        assert!(client.hover_text(name, 0, 10).contains("This is not certain"), "{name}");
        assert_eq!(client.format(name), json!([]));
        assert_eq!(client.about(name, "diagnostic", json!({}))["items"], json!([]));
    }
}

#[test]
fn a_described_file_gets_no_edit_for_as_long_as_any_of_it_is_misread() {
    let mut client = Client::start(&[("mixfix.toml", "languages = [\"sql\"]\n")]);
    client.open("a.sql", &"SELECT a + (b * c);\n".repeat(20));
    let is_edited = |client: &mut Client| client.format("a.sql").as_array().is_some_and(|edits| !edits.is_empty());
    assert!(is_edited(&mut client));
    client.change("a.sql", 2, range((5, 7), (5, 8)), "]");
    assert!(!is_edited(&mut client));
    client.change("a.sql", 3, range((15, 7), (15, 8)), "d");
    assert!(!is_edited(&mut client));
    client.change("a.sql", 4, range((5, 7), (5, 8)), "a");
    assert!(is_edited(&mut client));
    // Nothing is asked between these two.
    client.change("a.sql", 5, range((5, 7), (5, 8)), "]");
    client.change("a.sql", 6, range((15, 7), (15, 8)), "e");
    assert!(!is_edited(&mut client));
}

//! Files as people save them: encodings, line ends, and things that only look like source.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;
use crate::samples::{NATIVE, SAMPLES, Sample};
use crate::support::{Output, Project, with_slashes};

type Save = fn(&str) -> Vec<u8>;

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn utf16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.replace('¤', "é𝔸").encode_utf16().flat_map(write).collect()
}

fn with_comment(text: &str, comment: &[u8]) -> Vec<u8> {
    text.split('¤').map(str::as_bytes).collect::<Vec<_>>().join(comment)
}

fn with_line_ends(text: &str, ends: &[&str]) -> Vec<u8> {
    text.lines().zip(ends.iter().cycle()).flat_map(|(line, end)| [line, end]).collect::<String>().into()
}

/// The operator and the parent of each node, which do not depend on how the file is saved.
fn groupings(project: &Project, name: &str) -> Vec<Value> {
    let found = project.run(&["explain", "--format", "json", name]).json();
    assert_eq!(found["unknown"], json!([]), "{name}");
    found["nodes"].as_array().unwrap().iter().map(|node| json!([node["operator"], node["parent"]])).collect()
}

/// With all the files of a project saved in one way, the groupings are the same and only the pair goes.
#[track_caller]
fn check_saved(save: Save) {
    for sample in &SAMPLES {
        let (project, name) = (sample.saved(save), sample.main());
        let expected = groupings(&sample.project(), name);
        assert!(expected.len() >= 2, "{:?}", sample.files);
        assert_eq!(groupings(&project, name), expected, "{:?}", sample.files);
        let output = project.run(&["fmt", name]);
        let is_left = sample.needs_lf && output.stderr.contains("lone CR");
        assert!(output.code == 0 && (is_left || output.stderr.is_empty()), "{:?}: {output:?}", sample.files);
        let expected = save(&if is_left { sample.before() } else { sample.after() });
        assert_eq!(project.bytes(name).escape_ascii().to_string(), expected.escape_ascii().to_string());
    }
}

#[test]
fn crlf() {
    check_saved(|text| with_line_ends(text, &["\r\n"]));
}

#[test]
fn lone_cr() {
    check_saved(|text| with_line_ends(text, &["\r"]));
}

#[test]
fn mixed_line_ends() {
    check_saved(|text| with_line_ends(text, &["\r\n", "\n", "\r"]));
}

#[test]
fn tabs() {
    // YAML forbids them.
    check_saved(|text| if text.contains("library:") { text.into() } else { text.replace("\n  ", "\n\t").into() });
}

#[test]
fn no_final_newline() {
    check_saved(|text| text.trim_end().into());
}

#[test]
fn a_byte_order_mark() {
    check_saved(|text| format!("\u{feff}{text}").into());
}

#[test]
fn utf16_with_a_mark() {
    check_saved(|text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes));
    check_saved(|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes));
}

#[test]
fn utf16_without_a_mark() {
    check_saved(|text| utf16(text, u16::to_le_bytes));
}

#[test]
fn any_code_page_in_comments() {
    check_saved(|text| with_comment(text, b"caf\xe9"));
    // cp1251, Shift-JIS whose second byte is a backslash, and UTF-8.
    check_saved(|text| with_comment(text, b"\xef\xeb\xfe\xf1 \x95\x5c \x83\x7b \xc3\xa9"));
}

#[test]
fn the_server_reads_imports_and_settings_however_they_are_saved() {
    let saves: [Save; 3] = [
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| with_line_ends(text, &["\r"]),
        |text| with_comment(&text.replace('\n', "\r\n"), b"caf\xe9"),
    ];
    for (sample, save) in SAMPLES.iter().flat_map(|sample| saves.map(|save| (sample, save))) {
        let mut client = Client::start_in(sample.saved(save), json!({ "capabilities": {} }));
        let as_sent = |text: String| format!("\u{feff}{}", text.replace('\n', "\r\n"));
        client.open(sample.main(), &as_sent(sample.before()));
        let edits = client.format(sample.main());
        assert_eq!(crate::client::edited(&as_sent(sample.before()), &edits), as_sent(sample.after()));
    }
}

#[track_caller]
fn check_formats(name: &str, before: &str, after: &str) {
    let project = Project::new();
    project.write(name, latin1(before));
    let output = project.run(&["fmt", "--style", "minimal", name]);
    assert_eq!((output.code, project.bytes(name)), (0, latin1(after)), "{output:?}");
}

#[test]
fn latin1_in_names_and_any_code_page_in_strings() {
    for (name, text) in [
        ("a.mixfix", "infixl 6 _×_\n‹ação› × \"ïëþñ é\\n\"\n"),
        ("a.pl", "f(X) :- X = ‹été› + 'ïëþñ é\\n'.\n"),
        ("A.hs", "x = ‹a› ++ \"ïëþñ é\\n\"\n"),
        ("a.sml", "val x = ‹a› ^ \"ïëþñ é\\n\"\n"),
        ("A.agda", "postulate _+_ : Set\nx = \\ a -> ‹a› + \"ïëþñ é\\n\"\n"),
    ] {
        check_formats(name, &text.replace('‹', "(").replace('›', ")"), &text.replace(['‹', '›'], ""));
    }
}

/// Each command fails with the cause, and the file keeps its bytes.
#[track_caller]
fn check_refused(project: &Project, name: &str, cause: &str) {
    let before = project.bytes(name);
    for command in ["check", "fmt", "explain"] {
        let Output { code, stderr, .. } = project.run(&[command, name]);
        assert!(code == 2 && stderr.contains(&format!("{name}: ")) && stderr.contains(cause), "{name}: {stderr}");
    }
    assert_eq!(project.bytes(name), before);
}

/// Puts bytes in place of the operand `b`.
fn check_refused_operand(operand: &[u8], cause: &str) {
    // A backslash escapes nothing in a string of Rocq.
    for sample in SAMPLES.iter().filter(|sample| !(operand.contains(&b'\\') && sample.main().ends_with(".v"))) {
        let (project, text) = (sample.project(), sample.before().replace('¤', ""));
        project.write(sample.main(), with_comment(&text.replace("(b ", "(¤ "), operand));
        let line = text.lines().position(|line| line.contains("(b ")).unwrap() + 1;
        check_refused(&project, sample.main(), cause);
        assert!(project.run(&["check", sample.main()]).stderr.contains(&format!(": line {line}, column ")));
    }
}

#[test]
fn another_code_page_in_code_is_refused() {
    check_refused_operand(b"\xf6\xe5\xed\xe0", "does not read as Latin-1");
    check_refused_operand(b"\xbc\xdb", "does not read as Latin-1");
}

#[test]
fn a_stray_byte_in_the_code_of_a_utf8_file_is_refused() {
    check_refused_operand(b"\xce\xb1b\xe9", "is not UTF-8, and other parts of the file are");
}

#[test]
fn a_second_byte_that_could_escape_a_quote_is_refused() {
    check_refused_operand(b"\"\x95\x5c\" \"(d)\"", "the `\\` after it is part of a character");
}

const UNREADABLE: [(Save, &str); 4] = [
    (|text| format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), "it is UTF-32"),
    (|text| text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(), "it is UTF-32"),
    (|text| [utf16(text, u16::to_le_bytes), vec![b'a']].concat(), "has half a character"),
    (|_| b"\x7fELF\x02\x01\x01\0\0\0\x03".into(), "it is not text"),
];

#[test]
fn utf32_cut_utf16_and_binary_files_are_refused() {
    for (sample, (save, cause)) in SAMPLES.iter().flat_map(|sample| UNREADABLE.map(|each| (sample, each))) {
        let project = sample.project();
        project.write(sample.main(), save(&sample.before()));
        check_refused(&project, sample.main(), cause);
    }
}

/// The run names the file that it needs and the cause, and removes no pair on a guess.
#[track_caller]
pub fn check_needed_but_unread(sample: &Sample, project: &Project, name: &str, cause: &str) {
    let output = project.run(&["fmt", sample.main()]);
    assert!(with_slashes(&output.stderr).contains(name) && output.stderr.contains(cause), "{name}: {output:?}");
    assert_eq!(project.read(sample.main()), sample.before(), "{name}");
}

#[test]
fn an_unreadable_import_or_project_file_is_named() {
    for sample in &SAMPLES {
        for (name, text) in &sample.files[1..] {
            let (project, (save, cause)) = (sample.project(), UNREADABLE[0]);
            project.write(name, save(text));
            check_needed_but_unread(sample, &project, name, cause);
        }
    }
}

#[test]
fn the_server_names_an_import_in_another_code_page() {
    let project = NATIVE.project();
    project.write("ops.mixfix", b"infixl 6 _+_\ninfixl 7 _**_ _\xef\xeb\xfe\xf1_\n");
    check_needed_but_unread(&NATIVE, &project, "ops.mixfix", "line 2, column 16 is not UTF-8");
    let mut client = Client::start_in(project, json!({ "capabilities": {} }));
    client.open("a.mixfix", &NATIVE.before());
    assert_eq!(client.format("a.mixfix"), json!([]));
    assert!(client.shown().contains("ops.mixfix is needed, but is not read: line 2"));
}

#[test]
fn code_that_the_compiler_takes_for_a_comment_is_grouped_but_never_edited() {
    for (name, text) in [
        ("a.pl", "% note\rf(X) :- X is (a) + b.\ng(X) :- X is (a) + b.\n"),
        ("A.hs", "-- note\rf a b = (a) + b\ng a b = (a) + b\n"),
        ("A.lhs", "Prose\r> f a b = (a) + b\n\n> g a b = (a) + b\n"),
    ] {
        let project = Project::with(&[(name, text), (&format!("lf/{name}"), &text.replace('\r', "\n"))]);
        assert_eq!(groupings(&project, name), groupings(&project, &format!("lf/{name}")));
        let stderr = project.run(&["fmt", "--style", "minimal", name]).stderr;
        assert!(stderr.contains(&format!("{name} is left alone: line 2: ")) && stderr.contains("lone CR"), "{stderr}");
        assert_eq!(project.read(name), text);
        let mut client = Client::start_in(project, json!({ "capabilities": {} }));
        client.open(name, text);
        assert_eq!(client.diagnostics(name, &["runaway-comment"])["diagnostics"][0]["range"]["start"]["line"], 1);
        assert_eq!(client.format(name), json!([]));
    }
}

#[test]
fn an_imported_fixity_that_a_comment_may_hide_is_unknown() {
    let main = "import Ops\nf a b c = (a +++ b) * c\n";
    let project =
        Project::with(&[("Main.hs", main), ("Ops.hs", "module Ops where\na +++ b = a\n-- c\rinfixl 8 +++\n")]);
    assert!(project.run(&["fmt", "--style", "minimal", "Main.hs"]).stderr.contains("is not read: line 4: "));
    assert_eq!(project.read("Main.hs"), main);
}

#[test]
fn a_wrong_setting_is_named_with_its_line_and_the_nearest_key() {
    let saves: [Save; 3] =
        [|text| text.into(), |text| with_line_ends(text, &["\r"]), |text| utf16(text, u16::to_le_bytes)];
    let project = NATIVE.project();
    for save in saves {
        for (settings, message) in [
            ("\nstile = \"minimal\"\n", "mixfix.toml:2:1: unknown key `stile`; the nearest valid key is `style`\n"),
            ("line-width = \"wide\"\n", ":1:1: `line-width` must be a positive whole number, not `\"wide\"`\n"),
        ] {
            project.write("mixfix.toml", save(settings));
            let output = project.run(&["fmt"]);
            assert!(output.code == 2 && output.stderr.ends_with(message), "{output:?}");
        }
    }
    assert_eq!(project.read("a.mixfix"), NATIVE.before());
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    for sample in &SAMPLES {
        let project = sample.project();
        project.write("other/Binary.hs", b"\x7fELF\x02\x01\x01\0\0\0\x03");
        let output = project.run(&["fmt", "other/Binary.hs", "absent.pl", sample.main()]);
        assert_eq!(output.code, 2);
        assert!(output.stderr.contains("Binary.hs: it is not text") && output.stderr.contains("absent.pl: "));
        assert_eq!(project.read(sample.main()), sample.after());
    }
}

#[test]
fn a_file_that_would_not_change_is_not_touched() {
    for sample in &SAMPLES {
        let (project, long_ago) = (sample.project(), std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30));
        project.write(sample.main(), sample.after());
        let path = project.path(sample.main());
        fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
        assert_eq!(project.run(&["fmt"]).code, 0);
        assert_eq!(fs::metadata(&path).unwrap().modified().unwrap(), long_ago);
    }
}

#[test]
fn files_that_import_each_other_are_still_formatted() {
    for (suffix, text) in [
        ("mixfix", "import \"OTHER.mixfix\"\nimport \"SELF.mixfix\"\n‹(a)›\n"),
        ("pl", ":- module('SELF', []).\nf(X) :- X = ‹a›.\n:- reexport('OTHER').\n:- include('OTHER').\n"),
        ("hs", "module SELF (module OTHER) where\nimport OTHER\nf = ‹'a'›\n"),
        ("agda", "module SELF where\nf = \\ a -> ‹a›\nopen import OTHER public\n"),
        ("sml", "val x = ‹1›;\nuse \"OTHER.sml\";\n"),
    ] {
        let file = |own: &str, other| (format!("{own}.{suffix}"), text.replace("SELF", own).replace("OTHER", other));
        let project = Project::with(&[("a.mlb", "b.mlb A.sml"), ("b.mlb", "a.mlb B.sml"), ("a.cm", "Group is a.cm")]);
        let files = [file("A", "B"), file("B", "A")];
        files.iter().for_each(|(name, text)| project.write(name, text.replace('‹', "(").replace('›', ")")));
        assert_eq!(project.run(&["check"]).code, 0, "{suffix}");
        assert_eq!(project.run(&["fmt", "--style", "minimal"]).code, 0, "{suffix}");
        for (name, text) in files {
            assert_eq!(project.read(&name), text.replace("‹(a)›", "a").replace(['‹', '›'], ""));
        }
    }
}

#[test]
fn a_key_far_from_all_or_a_name_without_quotes_is_explained() {
    for (settings, message) in [
        ("ignore = []\n", "unknown key `ignore`; the valid keys are `agda`, `exclude`, "),
        ("[prolog]\nzzz = 1\n", "unknown key `prolog.zzz`; the valid keys are `"),
        (
            "[haskell.fixities]\nData.Rope.Lazy = []\n",
            ":2:1: in `haskell.fixities`, a name with a dot needs quotes: write \"Data.Rope.Lazy\"",
        ),
    ] {
        let output = Project::with(&[("mixfix.toml", settings)]).run(&["check"]);
        assert!(output.code == 2 && output.stderr.contains(message), "{output:?}");
    }
}

#[test]
fn a_diff_has_the_bytes_of_the_file() {
    let project = Project::new();
    project.write("\u{e9}.mixfix", b"-- caf\xe9\r\nb\r(a)\n");
    let diff = project.command(&["fmt", "--diff"]).output().unwrap().stdout;
    let expected = b"--- \xc3\xa9.mixfix\n+++ \xc3\xa9.mixfix\n@@ -1,2 +1,2 @@\n -- caf\xe9\r\n-b\r(a)\n+b\ra\n";
    assert_eq!(diff.escape_ascii().to_string(), expected.escape_ascii().to_string());
}

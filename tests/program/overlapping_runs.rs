//! A run that writes loses nothing that is saved meanwhile, and regroups nothing that another run changes.
#![cfg(unix)]

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, Stdio};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

use crate::file_system::has_draft;
use crate::support::{Output, Project};

const OPS: &str = "infixl 6 _+_\ninfixl 7 _*_\n";
const USE: &str = "import \"ops.mixfix\"\na + (b * c)\n";
const SAVED: &str = "saved + meanwhile\n";

fn start(project: &Project, arguments: &[&str]) -> Child {
    project.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Lets the run go on in short steps until it has a draft on disk, and leaves it stopped. False if it ends first.
fn stop_at_a_draft(project: &Project, run: &Child) -> bool {
    let pid = Pid::from_child(run);
    loop {
        kill_process(pid, Signal::STOP).unwrap();
        let wanted = WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        if !waitid(WaitId::Pid(pid), wanted).unwrap().unwrap().stopped() {
            return false;
        }
        if has_draft(project) {
            return true;
        }
        kill_process(pid, Signal::CONT).unwrap();
        std::thread::sleep(std::time::Duration::from_micros(100));
    }
}

/// Adds a line to a file while a run has drafts on disk. A run that is too quick for that is started anew.
fn save_during(files: &[(&str, &str)], arguments: &[&str], name: &str) -> (Project, Output) {
    for _ in 0..1_000 {
        let project = Project::with(files);
        let run = start(&project, arguments);
        let is_caught = stop_at_a_draft(&project, &run);
        let is_in_time = is_caught && files.iter().all(|(name, text)| project.read(name) == *text);
        if is_in_time {
            File::options().append(true).open(project.path(name)).unwrap().write_all(SAVED.as_bytes()).unwrap();
        }
        kill_process(Pid::from_child(&run), Signal::CONT).unwrap();
        let output = run.wait_with_output().unwrap().into();
        if is_in_time {
            return (project, output);
        }
    }
    panic!("no run was caught with a draft");
}

#[test]
fn fmt_keeps_what_was_saved_while_it_ran() {
    let text = format!("{OPS}a + (b * c)\n{}", "-- A draft of many bytes takes longer to write.\n".repeat(10_000));
    let (project, output) = save_during(&[("a.mixfix", &text)], &["fmt"], "a.mixfix");
    assert_eq!(output.stderr, "error: a.mixfix: left as it was: it has changed since it was read\n");
    assert_eq!(output.code, 2);
    assert!(project.read("a.mixfix") == text + SAVED && !has_draft(&project));
}

#[test]
fn refix_changes_no_file_if_one_is_saved_while_it_writes_drafts() {
    let bare = USE.replace("(b * c)", "b * c");
    let names: Vec<_> = (0..20).map(|number| format!("u{number}.mixfix")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), bare.as_str())).collect();
    files.push(("ops.mixfix", OPS));
    let (project, output) = save_during(&files, &["refix", "ops.mixfix", "+", "--to", "infixl 8"], "u9.mixfix");
    assert!(
        output.stderr.ends_with("u9.mixfix: it has changed since it was read; no file was changed\n"),
        "{output:?}"
    );
    assert_eq!(project.read("u9.mixfix"), bare.clone() + SAVED);
    assert_eq!(project.read("u8.mixfix"), bare);
    assert_eq!(project.read("ops.mixfix"), OPS);
}

/// A `fmt` that has read the table and done `a.mixfix`, but not `z.mixfix`. It waits for its notes to be read.
fn fmt_held_midway() -> (Project, Child, BufReader<ChildStderr>) {
    let noisy = format!("{USE}{}", "(a + ) b\n".repeat(5_000));
    let project = Project::with(&[("a.mixfix", &noisy), ("ops.mixfix", OPS), ("z.mixfix", USE)]);
    let mut fmt = start(&project, &["fmt", "--verbose", "--jobs", "1"]);
    let mut notes = BufReader::new(fmt.stderr.take().unwrap());
    notes.read_line(&mut String::new()).unwrap();
    assert!(project.read("a.mixfix").contains("a + b * c") && project.read("z.mixfix") == USE);
    (project, fmt, notes)
}

fn finish(mut fmt: Child, mut notes: BufReader<ChildStderr>) {
    notes.read_to_end(&mut Vec::new()).unwrap();
    assert!(fmt.wait().unwrap().success());
}

#[test]
fn fmt_does_not_go_on_with_a_table_that_has_changed() {
    let (project, fmt, notes) = fmt_held_midway();
    project.write("ops.mixfix", OPS.replace('6', "8"));
    finish(fmt, notes);
    assert_eq!(project.read("z.mixfix"), USE);
}

#[test]
fn refix_waits_for_a_fmt_that_is_under_way() {
    let (project, fmt, notes) = fmt_held_midway();
    let mut refix = start(&project, &["refix", "ops.mixfix", "+", "--to", "infixl 8", "--despite", "a.mixfix"]);
    let mut said = BufReader::new(refix.stderr.take().unwrap());
    let mut first = String::new();
    said.read_line(&mut first).unwrap();
    assert!(first.starts_with("note: waiting for another run of mixfix in "), "{first}");
    finish(fmt, notes);
    finish(refix, said);
    assert_eq!(project.read("ops.mixfix"), OPS.replace('6', "8"));
    assert_eq!(project.read("z.mixfix"), USE);
}

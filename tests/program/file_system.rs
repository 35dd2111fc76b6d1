//! Links, permissions, pipes, terminals, and writes that fail.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Action, tcflow};

use crate::client::Client;
use crate::files::check_needed_but_unread;
use crate::samples::{NATIVE, SAMPLES};
use crate::support::Project;

const PROGRAM: &str = env!("CARGO_BIN_EXE_mixfix");
const NOBODY: u32 = 65534;

fn set_mode(project: &Project, name: &str, mode: u32) {
    fs::set_permissions(project.path(name), Permissions::from_mode(mode)).unwrap();
}

pub fn has_draft(project: &Project) -> bool {
    fs::read_dir(project.root())
        .unwrap()
        .any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with(".mixfix-"))
}

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

/// Nothing stops root, and no one else may be able to reach the built program.
fn fmt_as_nobody(project: &Project, group: u32) -> Command {
    assert!(Command::new("cp").arg(PROGRAM).arg(project.path("mixfix")).status().unwrap().success());
    set_mode(project, "mixfix", 0o755);
    let mut command = Command::new(project.path("mixfix"));
    command.arg("fmt").current_dir(project.root()).uid(NOBODY).gid(group);
    command
}

#[track_caller]
fn check_fails(command: &mut Command, message: &str) {
    let output = command.output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
}

#[test]
fn permissions_and_symbolic_links_stay() {
    for sample in &SAMPLES {
        let (project, name) = (sample.project(), sample.main());
        fs::rename(project.path(name), project.path("target")).unwrap();
        symlink("target", project.path(name)).unwrap();
        set_mode(&project, "target", 0o751);
        assert_eq!(project.run(&["fmt"]).code, 0);
        assert!(project.path(name).is_symlink() && !has_draft(&project));
        assert_eq!(project.read("target"), sample.after());
        assert_eq!(fs::metadata(project.path("target")).unwrap().mode() & 0o7777, 0o751);
    }
}

#[test]
fn another_hard_link_keeps_the_old_text() {
    let project = NATIVE.project();
    fs::hard_link(project.path("a.mixfix"), project.path("backup")).unwrap();
    assert_eq!(project.run(&["fmt"]).code, 0);
    assert_eq!((project.read("a.mixfix"), project.read("backup")), (NATIVE.after(), NATIVE.before()));
}

#[test]
fn a_read_only_file_is_reported() {
    for sample in &SAMPLES {
        let project = sample.project();
        set_mode(&project, sample.main(), 0o444);
        check_fails(&mut project.command(&["fmt"]), &format!("{}: left as it was: it is read-only", sample.main()));
        assert_eq!(project.read(sample.main()), sample.before());
    }
}

#[test]
fn what_the_user_may_not_read_or_write_is_reported() {
    let names = ["closed/a.pl", "hidden.pl", "shut/a.pl", "theirs.pl", "z.pl"];
    let project = Project::with(&names.map(|name| (name, "f((a)).\n")));
    let mut command = project.command(&["fmt"]);
    if is_root() {
        for name in names.into_iter().chain(["", "closed", "shut"]) {
            chown(project.path(name), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        command = fmt_as_nobody(&project, NOBODY);
    }
    for (name, mode) in [("closed", 0o555), ("hidden.pl", 0), ("shut", 0), ("theirs.pl", 0o464)] {
        set_mode(&project, name, mode);
    }
    check_fails(&mut command, "closed/a.pl: left as it was: its folder takes no new file: permission denied");
    check_fails(&mut command, "hidden.pl: Permission denied");
    check_fails(&mut command, "theirs.pl: left as it was: Permission denied");
    check_fails(&mut command, "error: shut: Permission denied");
    ["closed", "shut"].iter().for_each(|name| set_mode(&project, name, 0o755));
    assert_eq!(
        ["closed/a.pl", "theirs.pl", "z.pl"].map(|name| project.read(name)),
        ["f((a)).\n", "f((a)).\n", "f(a).\n"]
    );
}

/// A file whose one spare pair is followed by a comment of this length, and the file after `fmt`.
fn long_file(bytes: usize) -> [String; 2] {
    ["f((a)).", "f(a)."].map(|clause| format!("{clause}\n% {}\n", "x".repeat(bytes)))
}

#[test]
fn a_write_that_runs_out_of_room_loses_nothing() {
    let [long, _] = long_file(100_000);
    let project = Project::with(&[("a.pl", &long), ("b.pl", "f((a)).\n")]);
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -f 8 && exec \"$0\" fmt --jobs 1", PROGRAM]).current_dir(project.root());
    check_fails(&mut command, "a.pl: left as it was: File too large");
    assert!(project.read("a.pl") == long && !has_draft(&project));
    assert_eq!(project.read("b.pl"), "f(a).\n");
}

#[test]
fn a_kill_in_mid_write_leaves_the_old_file_or_the_new() {
    let versions = long_file(8 << 20);
    let project = Project::with(&[("a.pl", &versions[0])]);
    let mut child = project.command(&["fmt"]).spawn().unwrap();
    let is_as_it_was = || fs::metadata(project.path("a.pl")).unwrap().len() == versions[0].len() as u64;
    while !has_draft(&project) && is_as_it_was() && child.try_wait().unwrap().is_none() {
        thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(versions.contains(&project.read("a.pl")));
    assert_eq!(project.run(&["fmt"]).code, 0);
    assert!(project.read("a.pl") == versions[1]);
}

#[test]
#[cfg(target_os = "linux")]
fn output_to_a_full_disk_is_a_failure() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    check_fails(NATIVE.project().command(&["fmt", "--diff"]).stdout(full), "cannot write the output: No space left");
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let project = NATIVE.project();
    for arguments in
        [&["check", "--hints"][..], &["fmt", "--diff"], &["explain", "a.mixfix"], &["operators", "a.mixfix"]]
    {
        let (_, closed) = std::io::pipe().unwrap();
        let output = project.command(arguments).stdout(closed).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn link_loops_are_not_followed() {
    for sample in &SAMPLES {
        let project = sample.project();
        for (target, link) in [(".", "here"), ("loop.pl", "loop.pl"), ("absent", "dangling.pl")] {
            symlink(target, project.path(link)).unwrap();
        }
        assert_eq!(project.run(&["fmt"]).code, 0);
        assert_eq!(project.read(sample.main()), sample.after());
        check_fails(&mut project.command(&["fmt", "loop.pl"]), "loop.pl: Too many levels of symbolic links");
    }
}

#[test]
fn a_named_pipe_is_never_opened() {
    for sample in &SAMPLES {
        for (name, _) in sample.files {
            let project = sample.project();
            fs::remove_file(project.path(name)).unwrap();
            assert!(Command::new("mkfifo").arg(project.path(name)).status().unwrap().success());
            if *name == sample.main() {
                check_fails(&mut project.command(&["fmt", name]), "it is not a regular file");
            }
            assert_eq!(project.run(&["fmt", "--diff"]).stderr.matches("error").count(), 0, "{name}");
        }
    }
    let project = NATIVE.project();
    fs::remove_file(project.path("ops.mixfix")).unwrap();
    symlink("/dev/zero", project.path("ops.mixfix")).unwrap();
    check_needed_but_unread(&NATIVE, &project, "ops.mixfix", "it is not a regular file");
}

#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    let project = Project::with(&[("a.pl", "f((a)).\n"), ("b.pl", "use strict;\n")]);
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
    let terminal = rustix::fs::open(pty::ptsname(&screen, []).unwrap(), flags, rustix::fs::Mode::empty()).unwrap();
    // As after Ctrl-S, the note about the Perl file must wait. That makes the run long on any machine.
    tcflow(&terminal, Action::OOff).unwrap();
    let stderr = Stdio::from(terminal.try_clone().unwrap());
    let mut child = project.command(&["fmt", "--jobs", "1", "a.pl", "b.pl"]).stderr(stderr).spawn().unwrap();
    for _ in (0..1000).take_while(|_| project.read("a.pl") != "f(a).\n") {
        thread::sleep(Duration::from_millis(5));
    }
    thread::sleep(Duration::from_millis(600));
    tcflow(terminal, Action::OOn).unwrap();
    let mut shown = Vec::new();
    // Linux ends the output of a closed terminal with an error.
    File::from(screen).read_to_end(&mut shown).ok();
    assert!(child.wait().unwrap().success());
    assert!(shown.ends_with(b"2 of 2 files\r\x1b[K"), "{}", shown.escape_ascii());
}

#[test]
fn a_file_keeps_its_group() {
    let project = Project::with(&[("a.pl", "f((a)).\n"), ("foreign.pl", "f((a)).\n")]);
    let group_of = |name| fs::metadata(project.path(name)).unwrap().gid();
    let group = if is_root() {
        // A new file gets the folder's group. Of the two files' groups, the user is only in the first.
        for (name, group, mode) in [("", 5555, 0o2777), ("a.pl", 4321, 0o660), ("foreign.pl", 6666, 0o666)] {
            chown(project.path(name), Some(1234), Some(group)).unwrap();
            set_mode(&project, name, mode);
        }
        check_fails(&mut fmt_as_nobody(&project, 4321), "foreign.pl: left as it was: its group cannot be kept");
        4321
    } else {
        // The test harness would swallow `eprintln!`.
        writeln!(std::io::stderr(), "note: only root can test that another user's file keeps its group").unwrap();
        let groups = rustix::process::getgroups().unwrap().into_iter().map(|group| group.as_raw());
        let group = groups.filter(|&group| group != group_of("a.pl")).max().unwrap_or(group_of("a.pl"));
        chown(project.path("a.pl"), None, Some(group)).unwrap();
        assert_eq!(project.run(&["fmt"]).code, 0);
        group
    };
    assert_eq!((&*project.read("a.pl"), group_of("a.pl")), ("f(a).\n", group));
    assert!(!has_draft(&project));
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_keeps_its_acl_and_attributes_and_gains_none() {
    const ACL: &str = "system.posix_acl_access";
    // Each entry is a tag, the rights and a user: the owner, user 1234, the group, the mask and the rest.
    let entries: [(u16, u16, i32); 5] = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)];
    let entries = entries
        .map(|(tag, rights, user)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &user.to_le_bytes()].concat());
    let acl = [2u32.to_le_bytes().to_vec(), entries.concat()].concat();
    let project = Project::with(&[("a.pl", "f((a)).\n"), ("sub/plain.pl", "f((a)).\n")]);
    xattr::set(project.path("a.pl"), ACL, &acl).unwrap();
    xattr::set(project.path("a.pl"), "user.origin", b"here").unwrap();
    xattr::set(project.path("sub"), "system.posix_acl_default", &acl).unwrap();
    assert_eq!(project.run(&["fmt"]).code, 0);
    assert_eq!(["a.pl", "sub/plain.pl"].map(|name| project.read(name)), ["f(a).\n"; 2]);
    assert_eq!(xattr::get(project.path("a.pl"), ACL).unwrap(), Some(acl));
    assert_eq!(xattr::get(project.path("a.pl"), "user.origin").unwrap().unwrap(), b"here");
    assert_eq!(xattr::get(project.path("sub/plain.pl"), ACL).unwrap(), None);
}

#[test]
fn a_linked_source_gets_only_the_edits_that_hold_under_all_its_names() {
    for arguments in [&["fmt"][..], &["fmt", "lib/t.pl"], &["fmt", "app/t.pl"]] {
        let project = Project::with(&[
            ("lib/ops.pl", ":- module(ops, [op(200, xfx, to)]).\n"),
            ("app/ops.pl", ":- module(ops, [op(700, xfx, to)]).\n"),
            ("lib/t.pl", ":- use_module(ops).\nt((a + b) to c).\nu(a + (b to c)).\nf((a)).\n"),
            ("mixfix.toml", "style = 'minimal'\n"),
        ]);
        symlink("../lib/t.pl", project.path("app/t.pl")).unwrap();
        let output = project.run(arguments);
        assert!(output.code == 0 && output.stderr.contains("t.pl is left alone: the file is also "), "{output:?}");
        assert_eq!(project.read("lib/t.pl"), ":- use_module(ops).\nt((a + b) to c).\nu(a + (b to c)).\nf(a).\n");
    }
}

#[test]
fn an_excluded_file_is_not_reached_through_a_link() {
    let project = Project::with(&[("mixfix.toml", "exclude = ['vendor']\n"), ("vendor/a.pl", "f((a)).\n")]);
    symlink("vendor/a.pl", project.path("a.pl")).unwrap();
    assert_eq!((project.run(&["fmt"]).code, &*project.read("a.pl")), (0, "f((a)).\n"));
}

#[test]
fn unsaved_text_holds_under_every_name_of_its_file() {
    for (opened, imported) in [("real.mixfix", "link.mixfix"), ("link.mixfix", "real.mixfix")] {
        let mut client = Client::start(&[("real.mixfix", "infixl 6 _+_\n")]);
        symlink("real.mixfix", client.project.path("link.mixfix")).unwrap();
        client.open("use.mixfix", &format!("import \"{imported}\"\na + b\n"));
        assert!(client.hover_text("use.mixfix", 1, 2).contains("infixl 6"));
        client.open(opened, "infixr 3 _+_\n");
        assert!(client.hover_text("use.mixfix", 1, 2).contains("infixr 3"));
    }
}

#[test]
fn a_pipe_or_a_device_as_a_list_of_ignored_files_is_not_opened() {
    let project = Project::with(&[("a.pl", "t(a + b).\n"), (".git/info/attributes", "")]);
    for name in [".gitignore", ".git/info/exclude"] {
        assert!(Command::new("mkfifo").arg(project.path(name)).status().unwrap().success());
    }
    symlink("/dev/zero", project.path(".ignore")).unwrap();
    for command in [&["check", "a.pl"][..], &["fmt"]] {
        assert_eq!(project.run(command).code, 0);
    }
}

/// Runs the program under `ulimit -v`.
#[cfg(target_os = "linux")]
fn run_in_address_space(project: &Project, mebibytes: usize, arguments: &str) -> crate::support::Output {
    let script = format!("ulimit -v {} && exec \"$0\" {arguments}", mebibytes << 10);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_mixfix")]).current_dir(project.root()).output().unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn jobs_that_cannot_start_are_done_by_the_others() {
    let project = Project::new();
    (0..40).for_each(|number| project.write(&format!("{number}.mixfix"), "infix 4 _<_\na < b < c\n"));
    for mebibytes in [700, 2048, 4096] {
        let output = run_in_address_space(&project, mebibytes, "check --jobs 32");
        assert!(output.stdout.ends_with("Checked 40 files: 40 errors, 0 warnings.\n"), "{output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_said() {
    let output = run_in_address_space(&Project::new(), 200, "check");
    assert_eq!(output.code, 2);
    assert!(output.stderr.starts_with("error: cannot start a thread with a stack of 256 MiB"), "{output:?}");
}

//! What Windows and macOS do otherwise than Linux.

use crate::support::Project;

const SPARE: &str = "infixl 6 _+_\n(a + b) + c\n";

#[test]
fn a_message_spells_a_folder_as_people_do() {
    let project = Project::with(&[("empty/notes.txt", "")]);
    let output = project.run(&["check", "empty"]);
    assert!(output.stderr.contains("no file was found in") && !output.stderr.contains(r"\\?\"), "{output:?}");
}

#[test]
fn a_file_with_a_path_of_over_260_characters_is_formatted() {
    let name = format!("{}a.mixfix", "a-folder-with-a-long-name/".repeat(11));
    let project = Project::with(&[(&name, SPARE)]);
    let output = project.run(&["fmt"]);
    assert_eq!(project.read(&name), "infixl 6 _+_\na + b + c\n", "{output:?}");
}

#[cfg(any(windows, target_os = "macos"))]
#[test]
fn an_import_in_another_case_sees_the_unsaved_text() {
    let text = "import \"Ops.mixfix\"\na + b + c\n";
    let mut client = crate::client::Client::start(&[("ops.mixfix", "infixl 6 _+_\n"), ("use.mixfix", text)]);
    client.open("ops.mixfix", "infix 6 _+_\n");
    client.open("use.mixfix", text);
    client.diagnostics("use.mixfix", &["missing-parens"]);
}

#[cfg(windows)]
mod held {
    use std::fs::{self, File};
    use std::os::windows::fs::OpenOptionsExt;
    use std::time::Duration;

    use super::{Project, SPARE};

    /// Others may read and write the file, but not delete it.
    fn hold(project: &Project) -> File {
        File::options().read(true).share_mode(3).open(project.path("a.mixfix")).unwrap()
    }

    #[test]
    fn a_file_that_is_held_for_a_moment_is_formatted() {
        let project = Project::with(&[("a.mixfix", SPARE)]);
        let held = hold(&project);
        let mut run = project.command(&["fmt"]).spawn().unwrap();
        while fs::read_dir(project.root()).unwrap().count() == 1 && run.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        std::thread::sleep(Duration::from_millis(200));
        drop(held);
        assert!(run.wait().unwrap().success());
        assert_eq!(project.read("a.mixfix"), "infixl 6 _+_\na + b + c\n");
    }

    #[test]
    fn a_file_that_stays_held_is_reported_and_left_as_it_was() {
        let project = Project::with(&[("a.mixfix", SPARE)]);
        let _held = hold(&project);
        let output = project.run(&["fmt"]);
        assert!(output.code == 2 && output.stderr.contains("left as it was"), "{output:?}");
        assert_eq!(project.read("a.mixfix"), SPARE);
        assert_eq!(fs::read_dir(project.root()).unwrap().count(), 1);
    }
}

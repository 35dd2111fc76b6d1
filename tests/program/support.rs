//! A throwaway project folder, and the built program run inside it.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use tempfile::TempDir;

/// The variables that a program needs from the system, or that help to debug it.
const PASSED_ON: [&str; 5] = ["RUST_BACKTRACE", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR"];

/// The root of the checkout.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// What a finished run left behind.
#[derive(Debug)]
pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Output {
    fn from(done: std::process::Output) -> Self {
        let stdout = String::from_utf8_lossy(&done.stdout).into_owned();
        let stderr = String::from_utf8_lossy(&done.stderr).into_owned();
        let code = done.status.code().unwrap_or_else(|| panic!("{}: {stderr}", done.status));
        Output { code, stdout, stderr }
    }
}

/// With its paths written as on Unix.
pub fn with_slashes(text: &str) -> String {
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

impl Output {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

/// A folder that is deleted on drop.
pub struct Project {
    folder: TempDir,
}

impl Project {
    pub fn new() -> Self {
        // The default prefix is a dot, which would make the whole project a hidden folder.
        let folder = tempfile::Builder::new().prefix("mixfix-").tempdir().unwrap();
        Self { folder }
    }

    /// A project that holds the given `(name, text)` files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let project = Self::new();
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The folder as the program's messages spell it.
    pub fn shown_root(&self) -> String {
        self.root().canonicalize().unwrap().to_str().unwrap().trim_start_matches(r"\\?\").to_owned()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The program, set to run in this folder without colours. It sees no compiler or library of this machine.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mixfix"));
        command.args(args).current_dir(self.root());
        let passed_on =
            std::env::vars_os().filter(|(name, _)| PASSED_ON.iter().any(|own| name.eq_ignore_ascii_case(own)));
        command.env_clear().envs(passed_on).env("NO_COLOR", "1");
        command.envs(["HOME", "USERPROFILE"].map(|name| (name, self.path("home"))));
        let needs_git = env!("CARGO_CRATE_NAME") == "git";
        command.env("PATH", if needs_git { std::env::var_os("PATH").unwrap() } else { OsString::new() });
        command
    }

    pub fn run(&self, args: &[&str]) -> Output {
        self.run_with_input(args, "")
    }

    pub fn run_in(&self, folder: &str, args: &[&str]) -> Output {
        self.command(args).current_dir(self.path(folder)).output().unwrap().into()
    }

    pub fn run_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Output {
        let mut command = self.command(args);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let done = thread::scope(|scope| {
            // On a thread, so that a full pipe cannot block both sides. The program may exit unread.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        done.into()
    }
}

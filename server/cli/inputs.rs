//! Finds the files of a run, and loads them.

use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::jobs::{Job, complain_of_all, work_through};
use super::{Failure, Outcome, remark};
use crate::codes::Code;
use crate::host::Host;
use crate::limits;
use crate::machine::Machine;
use crate::text::{Edit, Source};
use crate::workspace::{Analysis, Document, Found, Workspace};

#[derive(clap::Args)]
pub struct Inputs {
    /// Files, and folders to search. A search skips what is ignored, excluded or generated [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How many files to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

/// A file as the user would name it.
pub struct Input {
    pub path: PathBuf,
    /// As the workspace knows it.
    pub absolute: PathBuf,
    /// It was on the command line, and not found in a folder.
    pub is_named: bool,
    /// If it is skipped, the user is told why.
    is_skip_told: bool,
    /// The other names under which the run met the same file.
    aliases: Vec<PathBuf>,
}

impl Input {
    pub fn named(path: &Path) -> Input {
        Input {
            path: path.to_owned(),
            absolute: Machine.absolute(path),
            is_named: true,
            is_skip_told: true,
            aliases: Vec::new(),
        }
    }

    /// A file that a search has found.
    pub fn found(absolute: &Path) -> Input {
        Input {
            path: from_here(absolute),
            absolute: absolute.to_owned(),
            is_named: false,
            is_skip_told: false,
            aliases: Vec::new(),
        }
    }

    /// Standard input. With no name it is in the native language.
    pub fn piped(name: Option<&Path>) -> Input {
        Input::named(name.unwrap_or(Path::new("stdin.mixfix")))
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Failure {
        format!("{}: {cause}", self.name())
    }

    /// `None` if a search has found a binary file.
    pub fn read(&self, workspace: &Workspace) -> Result<Option<Arc<Source>>, Failure> {
        match workspace.disk().try_source(&self.absolute) {
            Err(_) if !self.is_named && Machine.is_binary(&self.absolute) => Ok(None),
            source => source.map(Some).map_err(|cause| self.failure(cause)),
        }
    }

    /// What is piped in, under this input's name.
    pub fn read_standard_input(&self) -> Result<Arc<Source>, Failure> {
        let mut bytes = Vec::new();
        let mut limited = std::io::stdin().take(limits::FILE_BYTES as u64 + 1);
        limited.read_to_end(&mut bytes).map_err(|error| self.failure(error))?;
        Source::decode(&self.absolute, bytes).map(Arc::new).map_err(|cause| self.failure(cause))
    }

    /// `None` if the file turns out to be in another language.
    pub fn load(&self, workspace: &Workspace) -> Result<Option<Document>, Failure> {
        self.read(workspace)?.map_or(Ok(None), |source| self.document(workspace, source))
    }

    /// Like `load`. `None` also for a generated file that a search has found.
    pub fn load_unless_passed_over(&self, workspace: &Workspace) -> Result<Option<Document>, Failure> {
        Ok(self.load(workspace)?.filter(|document| !self.is_passed_over(document)))
    }

    pub fn document(&self, workspace: &Workspace, source: Arc<Source>) -> Result<Option<Document>, Failure> {
        if let Some(problem) = workspace.settings_problem(source.path()) {
            return Err(problem);
        }
        let language = workspace.language_of(source.path()).ok_or_else(|| {
            self.failure(format!("no language has such files; names must end in {}", workspace.suffixes().join(", ")))
        })?;
        if let Some(reason) = language.disowns(&source) {
            self.tell_of_skip(reason);
            return Ok(None);
        }
        let document = workspace.document(language, source);
        match document.check_encoding() {
            Err(_) if self.is_passed_over(&document) => Ok(None),
            checked => checked.map(|()| Some(document)).map_err(|cause| self.failure(cause)),
        }
    }

    fn tell_of_skip(&self, reason: impl std::fmt::Display) {
        if self.is_named || self.is_skip_told {
            remark(&format!("note: {} is left alone: {reason}", self.name()));
        }
    }

    fn is_passed_over(&self, document: &Document) -> bool {
        let is_passed_over = !self.is_named && document.is_generated();
        if is_passed_over {
            self.tell_of_skip("it is generated");
        }
        is_passed_over
    }

    /// Those of `edits` that hold under every name of the file. `edits_of` made them for the present one.
    pub fn under_all_names(
        &self,
        analysis: &Analysis,
        edits: Vec<Edit>,
        edits_of: impl Fn(&Analysis) -> Vec<Edit>,
    ) -> Vec<Edit> {
        if edits.is_empty() {
            return edits;
        }
        let mut names = [analysis.workspace.other_names(&self.absolute), self.aliases.clone()].concat();
        names.sort();
        names.dedup();
        if names.is_empty() {
            return edits;
        }
        let scopes = analysis.workspace.scopes_under(analysis.document, &names);
        let agreed = scopes.map_or_else(Vec::new, |scopes| edits_of(&Analysis { other_scopes: &scopes, ..*analysis }));
        if agreed != edits {
            let names: Vec<_> = names.iter().map(|name| from_here(name).display().to_string()).collect();
            let name = self.name();
            let names = names.join(", ");
            remark(&format!("note: part of {name} is left alone: the file is also {names}, and reads otherwise there"));
        }
        agreed
    }

    /// Warns of each import and declaration whose operators are missing from an answer.
    pub fn warn_of_gaps(&self, analysis: &Analysis) {
        let is_gap = |code| matches!(code, Code::UnresolvedImport | Code::BadDeclaration);
        for notice in analysis.scope.notices().iter().filter(|notice| is_gap(notice.code)) {
            let line = analysis.document.line_of(notice.span.start) + 1;
            remark(&format!("warning[{}]: {}:{line}: {}", notice.code.name(), self.name(), notice.message));
        }
        if let Some(doubt) = analysis.doubt() {
            remark(&format!("warning: {}: {doubt}", self.name()));
        }
    }
}

impl Inputs {
    /// `None` unless the path is `-`, or standard input is given a name.
    pub fn standard_input(&self, name: Option<&Path>) -> Result<Option<Input>, Failure> {
        match &self.paths[..] {
            [] if name.is_some() => Ok(Some(Input::piped(name))),
            [only] if only == Path::new("-") => Ok(Some(Input::piped(name))),
            paths if name.is_none() && !paths.iter().any(|path| path == Path::new("-")) => Ok(None),
            _ => Err("standard input cannot be read together with files".to_owned()),
        }
    }

    /// Does `work` on each file. One that fails is reported, and does not stop the rest.
    pub fn each<T: Send>(
        &self,
        workspace: &Workspace,
        is_verbose: bool,
        work: impl Fn(&Input, &Analysis) -> Result<T, Failure> + Sync,
    ) -> (Vec<T>, Outcome) {
        self.each_input(workspace, is_verbose, |input| {
            let document = input.load_unless_passed_over(workspace)?;
            document.map(|document| work(input, &workspace.analyse(&document))).transpose()
        })
    }

    /// Like `each`, for work that loads the file itself.
    pub fn each_input<T: Send>(
        &self,
        workspace: &Workspace,
        is_verbose: bool,
        work: impl Fn(&Input) -> Result<Option<T>, Failure> + Sync,
    ) -> (Vec<T>, Outcome) {
        let folders = self.paths.iter().filter(|path| path.is_dir()).map(|path| Machine.real_folder(path));
        workspace.set_roots(folders.chain(workspace.roots()).collect());
        let mut failures = Vec::new();
        let mut inputs = self.find(workspace, &mut failures);
        inputs.iter_mut().for_each(|input| input.is_skip_told = is_verbose);
        workspace.expect_to_check(inputs.iter().map(|input| &*input.absolute));
        let done = work_through(&inputs, self.jobs, &mut failures, |input| {
            let result = work(input);
            workspace.finish_checking(&input.absolute);
            result
        });
        warn_of_refusals(workspace, &inputs);
        (done, complain_of_all(&failures))
    }

    /// The folders that are searched, and those of the files that are named.
    pub fn folders(&self) -> Vec<PathBuf> {
        if self.paths.is_empty() {
            return vec![Machine.real_folder(Path::new("."))];
        }
        let folder_of = |path: &PathBuf| {
            let mut real = Machine.real_folder(path);
            if !real.is_dir() {
                real.pop();
            }
            real
        };
        self.paths.iter().map(folder_of).collect()
    }

    pub fn find(&self, workspace: &Workspace, failures: &mut Vec<Failure>) -> Vec<Input> {
        let mut inputs = Vec::<Input>::new();
        let mut places = FxHashMap::<_, usize>::default();
        // Two names for one file would race to rewrite it.
        let mut add = |input: Input, may_be_link: bool| {
            let real = if may_be_link { Machine.real_file(&input.absolute) } else { input.absolute.clone() };
            let place = *places.entry(real).or_insert(inputs.len());
            let Some(first) = inputs.get_mut(place) else { return inputs.push(input) };
            first.is_named |= input.is_named;
            if input.absolute != first.absolute {
                first.aliases.push(input.absolute);
            }
        };
        let here = [PathBuf::from(".")];
        for root in if self.paths.is_empty() { &here } else { &self.paths[..] } {
            if !root.is_dir() {
                add(Input::named(root), true);
                continue;
            }
            let real = Machine.real_folder(root);
            let shown = root.strip_prefix("./").unwrap_or(root);
            let show = |path: &Path| shown.join(path.strip_prefix(&real).unwrap_or(path));
            let mut search = workspace.search(&real).peekable();
            if search.peek().is_none() {
                let why = if workspace.is_folder_excluded(&real) { "`exclude` lists it" } else { NO_SOURCE };
                remark(&format!("warning: no file was found in {}: {why}", real.display()));
            }
            for found in search {
                match found {
                    Found::Source { path, is_link } => add(
                        Input {
                            path: show(&path),
                            absolute: path,
                            is_named: false,
                            is_skip_told: false,
                            aliases: Vec::new(),
                        },
                        is_link,
                    ),
                    Found::BadSettings(problem) => failures.push(problem),
                    Found::Unsearched(closed) => {
                        failures.push(format!("{}: {}", from_here(&closed.path).display(), closed.cause))
                    }
                }
            }
        }
        inputs
    }
}

impl Job for Input {
    fn failure(&self, cause: &str) -> Failure {
        Input::failure(self, cause)
    }
}

const NO_SOURCE: &str = "it has no source, or all are hidden, ignored or excluded";

/// Names the imports and project files that could not be used. An input has a message of its own.
pub fn warn_of_refusals(workspace: &Workspace, inputs: &[Input]) {
    for (path, message) in workspace.take_refusals() {
        if !inputs.iter().any(|input| input.absolute == path) {
            remark(&format!("warning: {message}"));
        }
    }
}

/// An absolute path as it is reached from the present folder, unless the two have only the root in common.
pub fn from_here(path: &Path) -> PathBuf {
    static HERE: std::sync::LazyLock<PathBuf> = std::sync::LazyLock::new(|| Machine.real_folder(Path::new(".")));
    let mut ways = HERE.ancestors().filter(|above| above.parent().is_some()).enumerate();
    match ways.find_map(|(steps, above)| Some((steps, path.strip_prefix(above).ok()?))) {
        Some(_) if path == *HERE => ".".into(),
        Some((steps, below)) => std::iter::repeat_n(Component::ParentDir, steps).chain(below.components()).collect(),
        None => path.to_owned(),
    }
}

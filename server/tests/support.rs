//! Runs features on text in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::example::sums::Sums;
use crate::describe::Diagnostic;
use crate::edit::{FormatOptions, format};
use crate::features::{applications, diagnostics};
use crate::files::{Style, Watching};
use crate::host::{Host, Memory};
use crate::text::{Source, Span, apply_edits};
use crate::workspace::{Analysis, Workspace};

/// It tries the same cases on every run, and shrinks one that fails.
pub fn seeded_runner(cases: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 100_000, ..Config::default() };
    TestRunner::new(Config { rng_seed: RngSeed::Fixed(1995), ..config })
}

pub fn path_of(name: &str) -> PathBuf {
    Memory::default().absolute(&Path::new("project").join(name))
}

pub fn editors_workspace() -> Workspace {
    Workspace::new(Arc::new(Memory::default()), Watching::DiskAndEditor).with_language(Arc::new(Sums))
}

/// As the command line has it.
pub fn batch_workspace() -> Workspace {
    Workspace::new(Arc::new(Memory::default()), Watching::Nothing).with_language(Arc::new(Sums))
}

pub fn open(workspace: &Workspace, name: &str, text: &str) {
    workspace.open(workspace.language_of(&path_of(name)).unwrap(), Source::new(path_of(name), text));
}

pub fn analyse<T>(name: &str, text: &str, read: impl FnOnce(&Analysis) -> T) -> T {
    let workspace = editors_workspace();
    open(&workspace, name, text);
    read(&workspace.analyse(&workspace.get(&path_of(name)).unwrap()))
}

pub fn formatted(name: &str, text: &str, style: Style) -> String {
    let options = FormatOptions { style, line_width: 40 };
    apply_edits(text, &analyse(name, text, |analysis| format(analysis, Span::EVERYTHING, options).edits))
}

pub fn faults(name: &str, text: &str) -> Vec<Diagnostic> {
    analyse(name, text, |analysis| diagnostics(analysis, None, None))
}

/// Each application's operator, its parent, and its range in the text without parentheses and blanks.
pub fn shape(name: &str, text: &str) -> Vec<(String, Option<usize>, usize, usize)> {
    let found = analyse(name, text, |analysis| applications(analysis, Span::EVERYTHING)).known;
    let bare = |span: Span| text[span].replace(['(', ')', ' ', '\n', '\r'], "");
    let place = |offset: u32| bare(Span { start: 0, end: offset }).len();
    found.into_iter().map(|each| (each.operator, each.parent, place(each.span.start), place(each.span.end))).collect()
}

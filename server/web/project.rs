//! The page's files, as a workspace in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropey::Rope;
use serde::{Deserialize, Serialize};

use crate::files::Watching;
use crate::host::{Host, Memory};
use crate::text::{Edit, Source, Span};
use crate::workspace::{Document, Workspace};

#[derive(Clone, PartialEq, Deserialize)]
pub struct File {
    name: String,
    text: String,
    /// A text to compare with, as the last commit is in an editor.
    earlier: Option<String>,
}

/// A stretch of the shown file, as the page counts.
#[derive(Serialize)]
pub struct Range {
    from: usize,
    to: usize,
}

#[derive(Serialize)]
pub struct Change {
    #[serde(flatten)]
    range: Range,
    insert: String,
}

pub struct Project {
    files: Vec<File>,
    pub path: PathBuf,
    pub workspace: Workspace,
    pub text: Rope,
}

pub fn path_of(name: &str) -> PathBuf {
    Memory::default().absolute(&Path::new("project").join(name))
}

impl Project {
    pub fn new(files: Vec<File>, shown: &str) -> Project {
        let memory = Memory::default();
        files.iter().for_each(|file| memory.write(&path_of(&file.name), file.text.as_str()));
        let workspace = Workspace::new(Arc::new(memory), Watching::DiskAndEditor);
        workspace.set_roots(vec![path_of("")]);
        let path = path_of(shown);
        let text = files.iter().find(|file| file.name == shown).map_or("", |file| &file.text);
        if let Some(language) = workspace.language_of(&path) {
            workspace.open(language, Source::new(&path, text));
        }
        Project { text: Rope::from_str(text), files, path, workspace }
    }

    /// Typing is handed on as an edit, so that all that was read stays. Any other change starts anew.
    pub fn updated(mut self, files: Vec<File>, shown: &str) -> Project {
        if path_of(shown) != self.path || files.len() != self.files.len() {
            return Project::new(files, shown);
        }
        let changed: Vec<_> = self.files.iter().zip(&files).filter(|(old, new)| old != new).collect();
        match changed[..] {
            [] => self,
            [(old, new)] if old.name == shown && new.name == shown && self.workspace.get(&self.path).is_some() => {
                let Edit { span, text } = difference(&old.text, &new.text);
                self.workspace.edit(&self.path, span, &text);
                self.text = Rope::from_str(&new.text);
                self.files = files;
                self
            }
            _ => Project::new(files, shown),
        }
    }

    /// The same project before its changes, if it has any to compare.
    pub fn earlier(&self) -> Option<Project> {
        self.files.iter().find(|file| file.earlier.is_some())?;
        let as_before =
            |file: &File| File { text: file.earlier.clone().unwrap_or_else(|| file.text.clone()), ..file.clone() };
        let shown = self.files.iter().find(|file| path_of(&file.name) == self.path)?;
        Some(Project::new(self.files.iter().map(as_before).collect(), &shown.name))
    }

    /// The error says why the shown file is not read.
    pub fn document(&self) -> Result<Arc<Document>, String> {
        if let Some(problem) = self.workspace.settings_problem(&self.path) {
            return Err(problem.replace(&format!("{}/", path_of("").display()), ""));
        }
        let Some(document) = self.workspace.get(&self.path) else {
            let suffixes = self.workspace.suffixes().join(", ");
            return Err(format!(
                "no language has this file. A name must end in {suffixes}, or fit a language of mixfix.toml"
            ));
        };
        let source = Arc::new(Source::new(&self.path, self.text.to_string()));
        match document.language.disowns(&source) {
            Some(reason) => Err(reason.to_owned()),
            None => document.check_encoding().map(|()| document),
        }
    }

    pub fn offset(&self, place: usize) -> u32 {
        self.text.char_to_byte(self.text.utf16_cu_to_char(place.min(self.text.len_utf16_cu()))) as u32
    }

    pub fn place(&self, offset: u32) -> usize {
        self.text.char_to_utf16_cu(self.text.byte_to_char(self.text.len_bytes().min(offset as usize)))
    }

    pub fn range(&self, span: Span) -> Range {
        Range { from: self.place(span.start), to: self.place(span.end) }
    }

    pub fn changes(&self, edits: Vec<Edit>) -> Vec<Change> {
        edits.into_iter().map(|edit| Change { range: self.range(edit.span), insert: edit.text }).collect()
    }
}

/// The one edit that leaves the longest start and end as they are.
fn difference(old: &str, new: &str) -> Edit {
    let same_length = |(one, other): (char, char)| (one == other).then_some(one.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(same_length).sum();
    let end: usize = old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(same_length).sum();
    Edit { span: Span::new(start, old.len() - end), text: new[start..new.len() - end].to_owned() }
}

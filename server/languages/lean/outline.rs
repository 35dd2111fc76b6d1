//! What an importer needs of a file: its imports, and the syntax that it passes on.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use regex_automata::meta::Regex;

use super::characters::LINE_BREAKS;
use super::declarations::{Command, Declaration, Import, Visibility, command};
use super::grammar::part::Name;
use super::items::item_length;
use super::words::words;
use crate::files::{Importer, Query};
use crate::text::Source;

#[derive(Default)]
pub struct Header {
    pub is_module: bool,
    is_prelude: bool,
    /// Each has its place in the file.
    pub imports: Vec<Import>,
}

impl Header {
    /// Takes in a command, which starts at `anchor`.
    pub fn add(&mut self, command: &Command, anchor: u32) {
        match command {
            Command::Module => self.is_module = true,
            Command::Prelude => self.is_prelude = true,
            Command::Import(import) => {
                self.imports.push(Import { place: import.place.shifted(anchor), ..import.clone() })
            }
            _ => {}
        }
    }

    pub fn imports_init(&self) -> bool {
        !self.is_prelude
    }
}

pub struct PassedOn {
    pub declaration: Declaration,
    /// The namespace that it stands in.
    pub namespace: Name,
    /// The one that must be open, if it is scoped.
    pub scope: Option<Name>,
    pub anchor: u32,
}

#[derive(Default)]
pub struct Outline {
    pub header: Header,
    pub passed_on: Vec<PassedOn>,
    /// Only a file that declares something is kept, for the places of its declarations.
    pub source: Option<Arc<Source>>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct OutlineOf(pub PathBuf);

impl Query for OutlineOf {
    type Answer = Outline;

    fn work_out(&self, importer: &Importer) -> Option<Outline> {
        importer.source(&self.0).map(|source| Outline::of(&source))
    }

    /// Typing in a file that declares nothing must not make its importers start again.
    fn is_same(old: &Outline, new: &Outline) -> bool {
        let imports = |outline: &Outline| {
            Vec::from_iter(
                outline.header.imports.iter().map(|it| (it.module.clone(), it.is_public, it.sees_private_imports)),
            )
        };
        let kind = |outline: &Outline| (outline.header.is_module, outline.header.is_prelude);
        old.source.is_none() && new.source.is_none() && kind(old) == kind(new) && imports(old) == imports(new)
    }
}

static KEYWORDS: LazyLock<Regex> = LazyLock::new(|| {
    let keywords = "notation|infix|prefix|postfix|syntax|macro|elab|binder_predicate|_simp_|_parser|Parser";
    Regex::new(keywords).expect("the pattern is valid")
});

/// Nothing that starts after this offset can declare syntax. In most files it is 0.
fn last_sign_of_syntax(text: &str) -> usize {
    // A library's own command may declare the word that it is given in quotes.
    let follows_a_command = |&quote: &usize| {
        let command = text[..quote].trim_end_matches(' ');
        let before = command.trim_end_matches(|c: char| c.is_ascii_lowercase() || c == '_');
        before.len() < command.len() && before.ends_with(LINE_BREAKS)
    };
    let quote = memchr::memrchr_iter(b'"', text.as_bytes()).find(follows_a_command);
    let keyword = KEYWORDS.find_iter(text).last().map(|found| found.end());
    quote.max(keyword).unwrap_or(0)
}

impl Outline {
    fn of(source: &Arc<Source>) -> Outline {
        let text = source.text();
        let last_sign = last_sign_of_syntax(text);
        let mut outline = Outline::default();
        // Each open section or part of a namespace, the latter with its name.
        let mut open: Vec<Option<String>> = Vec::new();
        let mut start = source.content_start();
        while start < text.len() && !is_exit(&text[start..]) {
            let is_header =
                words(&text[start..]).take(3).any(|word| matches!(word.text, "module" | "prelude" | "import"));
            if !is_header && start >= last_sign {
                break;
            }
            let end = start + item_length(&text[start..]).max(1);
            let end = text.ceil_char_boundary(end);
            match command(&text[start..end]) {
                Some(Command::Namespace(name)) => open.extend(name.split('.').map(|part| Some(part.to_owned()))),
                Some(Command::Section(count)) => open.resize(open.len() + count, None),
                Some(Command::End(count)) => open.truncate(open.len().saturating_sub(count)),
                Some(Command::Declare(visibility, declarations)) => {
                    let parts: Vec<_> = open.iter().flatten().map(String::as_str).collect();
                    outline.add(&visibility, declarations, &parts.join(".").into(), start as u32);
                }
                Some(other) => outline.header.add(&other, start as u32),
                None => {}
            }
            start = end;
        }
        outline.source = (!outline.passed_on.is_empty()).then(|| source.clone());
        outline
    }

    fn add(&mut self, visibility: &Visibility, declarations: Vec<Declaration>, namespace: &Name, anchor: u32) {
        if *visibility != Visibility::Local {
            let scope = scope_of(visibility, namespace);
            let passed_on =
                |declaration| PassedOn { declaration, namespace: namespace.clone(), scope: scope.clone(), anchor };
            self.passed_on.extend(declarations.into_iter().map(passed_on));
        }
    }
}

/// The namespace that must be open for a declaration that stands in `namespace`.
pub fn scope_of(visibility: &Visibility, namespace: &str) -> Option<Name> {
    match visibility {
        Visibility::Scoped(named) => Some(named.clone().unwrap_or_else(|| namespace.into())),
        Visibility::Global | Visibility::Local => None,
    }
}

/// Lean reads nothing after `#exit`.
pub fn is_exit(text: &str) -> bool {
    words(text).take(2).map(|word| word.text).eq(["#", "exit"])
}

//! The few sentences of a file that may bear on syntax. Finding them needs no other file.

use std::path::Path;
use std::sync::Arc;

use crate::engine::descent::{Class, Lexeme};
use crate::files::Importer;
use crate::languages::rocq::Rocq;
use crate::languages::rocq::names::commands::{self, Command};
use crate::syntax::{Item, Reading, State, split};
use crate::text::{Source, Span};

pub struct Outline {
    pub source: Arc<Source>,
    /// The tokens of each sentence, placed in the file.
    sentences: Vec<Box<[(Span, Class)]>>,
}

impl Outline {
    /// Reads a file that is required.
    pub fn of(importer: &Importer, file: &Path) -> Option<Outline> {
        let source = importer.source(file)?;
        let Some(spans) = source.declarations() else {
            if !importer.is_what_importers_see(&source) {
                return Some(Outline::new(&source, &split(&Rocq, &source, State::default())));
            }
            // The file waits to be checked too, and is cut only once.
            let reading = Reading::shared(importer, &Rocq, &source, State::default());
            return Some(Outline::new(&source, &reading.items()));
        };
        let item = |&span: &Span| Item::new(&source.text()[span], State::default(), span.start);
        Some(Outline::new(&source, &Vec::from_iter(spans.iter().map(item))))
    }

    /// For a text that is in no file.
    pub fn of_text(source: Source) -> Outline {
        let source = Arc::new(source);
        Outline::new(&source, &split(&Rocq, &source, State::default()))
    }

    pub fn new(source: &Arc<Source>, items: &[Item]) -> Outline {
        let placed_tokens = |item: &Item| {
            let tokens = commands::tokens_if_may_declare(item.text)?;
            Some(tokens.iter().map(|token| (token.span.shifted(item.anchor), token.class)).collect())
        };
        Outline { source: source.clone(), sentences: items.iter().filter_map(placed_tokens).collect() }
    }

    pub fn sentences(&self) -> impl Iterator<Item = Vec<Lexeme<'_>>> {
        let token = |&(span, class): &(Span, Class)| Lexeme { text: &self.source.text()[span], span, class };
        self.sentences.iter().map(move |tokens| tokens.iter().map(token).collect())
    }

    /// The files that it requires, in order.
    pub fn required_names(&self) -> Vec<RequiredName> {
        let mut names = Vec::new();
        for tokens in self.sentences() {
            if tokens.iter().any(|token| token.text == "Require")
                && let Some((Command::Require { from, targets, .. }, _)) = commands::read(&tokens)
            {
                names.extend(targets.iter().map(|target| RequiredName::new(from, target.name.text)));
            }
        }
        names
    }

    /// The files that it loads, as it names them.
    pub fn loaded_names(&self) -> Vec<String> {
        if self.sentences.iter().flatten().all(|&(span, _)| &self.source.text()[span] != "Load") {
            return Vec::new();
        }
        let name_in = |tokens: Vec<Lexeme>| match commands::read(&tokens)? {
            (Command::Load(name), _) => Some(name),
            _ => None,
        };
        self.sentences().filter_map(name_in).collect()
    }
}

/// `From from Require name`
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RequiredName {
    pub from: Option<Box<str>>,
    pub name: Box<str>,
}

impl RequiredName {
    pub fn new(from: Option<&str>, name: &str) -> RequiredName {
        RequiredName { from: from.map(Box::from), name: name.into() }
    }
}

//! What a source file passes on to others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::{Importer, absolute};
use crate::languages::sml::fixity::{Fixities, Status};
use crate::languages::sml::items::item_length;
use crate::languages::sml::lexer::{Kind, is_name_part, tokens};
use crate::languages::sml::timeline::{Load, Step, Timeline};
use crate::text::Source;

pub struct Summary {
    pub steps: Vec<Step>,
}

impl Summary {
    pub fn of(importer: &Importer, path: &Path) -> Option<Arc<Summary>> {
        importer.derive(path, 0, |importer, source| {
            let text = source.text();
            if !["infix", "infixr", "nonfix", "use"].iter().any(|word| has_word(text, word)) {
                return Summary { steps: Vec::new() };
            }
            let mut start = source.content_start();
            let items = std::iter::from_fn(|| {
                let from = Some(start).filter(|&start| start < text.len())?;
                start += item_length(&text[from..]);
                Some((from as u32, &text[from..start]))
            });
            let find = |name: &str| find_used(importer, source, name);
            Summary { steps: Timeline::new(source, items, &find, &|_| Fixities::default()).steps }
        })
    }

    pub fn own(&self) -> impl Iterator<Item = (&str, &Status)> {
        self.steps.iter().filter_map(|step| match step {
            Step::Declare(name, status) => Some((&**name, status)),
            Step::Use(_) => None,
        })
    }

    pub fn used(&self) -> impl Iterator<Item = &PathBuf> {
        self.steps.iter().filter_map(|step| match step {
            Step::Use(load) => load.path.as_ref(),
            Step::Declare(..) => None,
        })
    }
}

fn has_word(text: &str, word: &str) -> bool {
    let stands_alone =
        |at: usize| !text[..at].ends_with(char::is_alphabetic) && !text[at + word.len()..].starts_with(is_name_part);
    memchr::memmem::find_iter(text.as_bytes(), word).any(stands_alone)
}

/// A path in `use` is relative to where the compiler was started: the file's folder, or one above.
pub fn find_used(importer: &Importer, from: &Source, name: &str) -> Option<PathBuf> {
    let names = [name.to_owned(), format!("{name}.ML"), format!("{name}.sml")];
    let mut paths = from.folder().ancestors().flat_map(|folder| names.iter().map(|name| absolute(&folder.join(name))));
    paths.find(|path| importer.is_file(path))
}

/// The fixities that loading a file leaves behind, with those of the files that it uses.
pub fn effect(importer: &Importer, path: &Path) -> Option<Arc<Fixities>> {
    importer.memo(path, 0, |importer| {
        let mut fixities = Fixities::default();
        for step in &Summary::of(importer, path)?.steps {
            match step {
                Step::Declare(name, status) => fixities.set(name, status.clone()),
                Step::Use(load) => fixities.extend(&loaded(importer, load)),
            }
        }
        Some(fixities)
    })
}

pub fn loaded(importer: &Importer, load: &Load) -> Fixities {
    let mut fixities = Fixities::default();
    match load.path.as_ref().and_then(|path| effect(importer, path)) {
        Some(effect) if load.is_certain => return Fixities::clone(&effect),
        Some(effect) => {
            effect.declared().for_each(|(name, _)| fixities.set(name, Status::Unknown));
            fixities.unread = effect.unread.clone();
        }
        None => fixities.unread = Some("a file that `use` loads".into()),
    }
    fixities
}

/// The structures, signatures and functors that a text declares outside any other.
pub fn modules(text: &str) -> Vec<Box<str>> {
    let (mut names, mut depth, mut last) = (Vec::new(), 0usize, Kind::Semicolon);
    let mut blocks = Vec::new();
    for token in tokens(text) {
        match token.kind {
            Kind::Name if depth == 0 && matches!(last, Kind::Module | Kind::And) => names.push(text[token.span].into()),
            Kind::End => depth -= blocks.pop().unwrap_or(0),
            kind if kind.opens_block() => {
                blocks.push(usize::from(kind != Kind::Local));
                depth += usize::from(kind != Kind::Local);
            }
            _ => {}
        }
        last = token.kind;
    }
    names
}

//! What a source file passes on to others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::{Importer, Query};
use crate::languages::sml::dialect::{backquoted_names, dialect_of};
use crate::languages::sml::items::item_length;
use crate::languages::sml::lexer::{Dialect, Kind, is_name_part, tokens};
use crate::languages::sml::names::events::Certainty;
use crate::languages::sml::names::fixity::{Fixities, Status};
use crate::languages::sml::names::timeline::{Load, Step, Timeline};
use crate::text::{Source, skip_while};

pub struct Summary {
    pub dialect: Dialect,
    pub steps: Vec<Step>,
    /// The modules that it seems to declare, at any depth.
    pub modules: Vec<Box<str>>,
    /// The names with a backquote that it declares.
    pub backquoted: Vec<Box<str>>,
}

#[derive(PartialEq, Eq, Hash)]
struct SummaryOf(PathBuf);

impl Query for SummaryOf {
    type Answer = Summary;

    fn work_out(&self, importer: &Importer) -> Option<Summary> {
        let source = importer.source(&self.0)?;
        let text = source.text();
        let dialect = dialect_of(importer, &source);
        let steps_here = steps(importer, &source, dialect);
        let mut summary = Summary { dialect, steps: steps_here, modules: modules(text), backquoted: Vec::new() };
        if dialect == Dialect::Standard {
            let declared = backquoted_names(text).filter(|(_, is_declared)| *is_declared);
            summary.backquoted = declared.map(|(name, _)| name.into()).collect();
        }
        if dialect == Dialect::Quoting && backquoted_names(text).next().is_some() {
            summary.doubt_what_only(steps(importer, &source, Dialect::Standard));
        }
        Some(summary)
    }
}

impl Summary {
    pub fn of(importer: &Importer, path: &Path) -> Option<Arc<Summary>> {
        importer.ask(SummaryOf(path.to_owned()))
    }

    /// Adds the names that are declared only in another reading of the file.
    fn doubt_what_only(&mut self, other_reading: Vec<Step>) {
        for step in other_reading {
            if let Step::Declare(name, _) = step
                && self.own().all(|(own, _)| *own != *name)
            {
                self.steps.push(Step::Declare(name, Status::Unknown("taking backquotes for quotes and for names")));
            }
        }
    }

    pub fn own(&self) -> impl Iterator<Item = (&str, &Status)> {
        self.steps.iter().filter_map(|step| match step {
            Step::Declare(name, status) => Some((&**name, status)),
            Step::Use(_) => None,
        })
    }

    pub fn own_fixities(&self) -> Fixities {
        let mut fixities = Fixities::default();
        self.own().for_each(|(name, status)| fixities.set(name, status.clone()));
        fixities
    }

    pub fn used(&self) -> impl Iterator<Item = &PathBuf> {
        self.steps.iter().filter_map(|step| match step {
            Step::Use(load) => load.used(),
            Step::Declare(..) => None,
        })
    }
}

fn steps(importer: &Importer, source: &Arc<Source>, dialect: Dialect) -> Vec<Step> {
    let text = source.text();
    let find = |name: &str| find_used(importer, source, name);
    // With a backquote, the editor may have cut the text under another dialect.
    if let Some(spans) = source.declarations().filter(|_| !text.contains('`')) {
        let items = spans.iter().map(|&span| (span.start, &text[span]));
        return Timeline::new(source, dialect, items, &find, &|_| Fixities::default()).steps;
    }
    if ["infix", "infixl", "infixr", "nonfix", "use"].iter().all(|word| ends_of(text, word).next().is_none()) {
        return Vec::new();
    }
    let mut start = source.content_start();
    let items = std::iter::from_fn(|| {
        let from = Some(start).filter(|&start| start < text.len())?;
        start += item_length(&text[from..], dialect);
        Some((from as u32, &text[from..start]))
    });
    Timeline::new(source, dialect, items, &find, &|_| Fixities::default()).steps
}

/// Found without lexing, since every file of the workspace is searched.
fn modules(text: &str) -> Vec<Box<str>> {
    let ends = ["structure", "signature", "functor"].into_iter().flat_map(|keyword| ends_of(text, keyword));
    let starts = ends.map(|end| skip_while(text, end, char::is_whitespace));
    let mut names: Vec<Box<str>> =
        starts.map(|start| text[start..skip_while(text, start, is_name_part)].into()).collect();
    names.sort();
    names.dedup();
    names
}

/// Where a whole word ends, also in comments and strings.
fn ends_of<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    let starts =
        memchr::memmem::find_iter(text.as_bytes(), word).filter(|&at| !text[..at].ends_with(char::is_alphabetic));
    starts.map(|at| at + word.len()).filter(|&end| !text[end..].starts_with(is_name_part))
}

/// A path in `use` is relative to where the compiler was started: the file's folder, or one above.
/// Gives each file that it may mean, nearest first.
pub fn find_used(importer: &Importer, from: &Source, name: &str) -> Vec<PathBuf> {
    let names = [name.to_owned(), format!("{name}.ML"), format!("{name}.sml")];
    let in_folder = |folder: &Path| importer.first_file(names.iter().map(|name| folder.join(name)));
    let mut found: Vec<_> = from.folder().ancestors().filter_map(in_folder).collect();
    found.dedup();
    // A file does not load itself, if another fits.
    if found.len() > 1 {
        found.retain(|path| path != from.path());
    }
    found
}

/// The fixities that loading a file leaves behind, with those of the files that it uses.
#[derive(PartialEq, Eq, Hash)]
struct EffectOf(PathBuf);

impl Query for EffectOf {
    type Answer = Fixities;

    fn work_out(&self, importer: &Importer) -> Option<Fixities> {
        let mut fixities = Fixities::default();
        for step in &Summary::of(importer, &self.0)?.steps {
            match step {
                Step::Declare(name, status) => fixities.set(name, status.clone()),
                Step::Use(load) => fixities.extend(&loaded(importer, load)),
            }
        }
        Some(fixities)
    }
}

pub fn loaded(importer: &Importer, load: &Load) -> Fixities {
    let mut fixities = Fixities::default();
    match load.path.clone().and_then(|path| importer.ask(EffectOf(path))) {
        Some(effect) if load.certainty == Certainty::Certain => return Fixities::clone(&effect),
        Some(effect) => {
            let unknown = Status::Unknown("the runs that reach a `use` and those that do not");
            effect.declared().for_each(|(name, _)| fixities.set(name, unknown.clone()));
            fixities.unread = load.used().and(effect.unread.clone());
        }
        None if load.certainty == Certainty::Mentioned => {}
        None => fixities.unread = Some(load.name.clone()),
    }
    fixities
}

/// The structures, signatures and functors that a text declares outside any other.
pub fn top_level_modules(text: &str, dialect: Dialect) -> Vec<Box<str>> {
    let (mut names, mut depth, mut last) = (Vec::new(), 0usize, Kind::Semicolon);
    let mut blocks = Vec::new();
    for token in tokens(text, dialect) {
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

//! What a source file passes on to others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::languages::sml::dialect::{backquoted_names, dialect_of};
use crate::languages::sml::items::tokens_of_all;
use crate::languages::sml::lexer::{Dialect, SmlKind, is_name_part};
use crate::languages::sml::names::events::Certainty;
use crate::languages::sml::names::fixity::{Fixities, Status};
use crate::languages::sml::names::outline::{Load, OtherFiles, Outline, Step};
use crate::languages::sml::{Start, reading_of};
use crate::syntax::{Item, State};
use crate::text::{Source, skip_while};

pub struct Summary {
    pub dialect: Dialect,
    pub steps: Vec<Step>,
    /// The modules that it seems to declare, at any depth.
    pub modules: Vec<Box<str>>,
    /// The names with a backquote that it declares.
    pub backquoted: Vec<Box<str>>,
}

/// An edit that leaves the summary saying the same does not reach the project. The places of its declarations may
/// then be old, which `with_present_sites` mends.
#[derive(PartialEq, Eq, Hash)]
struct SummaryOf(PathBuf);

impl Query for SummaryOf {
    type Answer = Summary;

    fn work_out(&self, importer: &Importer) -> Option<Summary> {
        Summary::read(importer, &self.0)
    }

    fn is_same(old: &Summary, new: &Summary) -> bool {
        old.dialect == new.dialect
            && old.modules == new.modules
            && old.backquoted == new.backquoted
            && old.steps.len() == new.steps.len()
            && old.steps.iter().zip(&new.steps).all(|(old, new)| old.does_the_same_as(new))
    }
}

/// The summary of a file, with its declarations where they are now.
#[derive(PartialEq, Eq, Hash)]
struct PresentSummaryOf(PathBuf);

impl Query for PresentSummaryOf {
    type Answer = Summary;

    fn work_out(&self, importer: &Importer) -> Option<Summary> {
        Summary::read(importer, &self.0)
    }
}

/// The same fixities, each pointing at the place where its declaration is now.
pub fn with_present_sites(importer: &Importer, fixities: Fixities) -> Fixities {
    if !importer.follows_changes() {
        return fixities;
    }
    let mut present = fixities.clone();
    for (name, status) in fixities.declared() {
        if let Some(status) = at_present_site(importer, status) {
            present.set(name, status);
        }
    }
    present
}

fn at_present_site(importer: &Importer, status: &Status) -> Option<Status> {
    let Status::Infix(operator) = status else { return None };
    let Origin::Declared(site) = &operator.origin else { return None };
    let kept = Summary::of(importer, site.source.path())?;
    let present = importer.ask(PresentSummaryOf(site.source.path().to_owned()))?;
    let index = kept.own().position(|(_, own)| matches!(own, Status::Infix(own) if Arc::ptr_eq(own, operator)))?;
    let (_, moved) = present.own().nth(index)?;
    if moved.agrees_with(status) { Some(moved.clone()) } else { None }
}

impl Summary {
    fn read(importer: &Importer, path: &Path) -> Option<Summary> {
        let source = importer.source(path)?;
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
    let others = OtherFiles { find: &|name| find_used(importer, source, name), load: &|_| Fixities::default() };
    // With a backquote, the editor may have cut the text under another dialect.
    if let Some(spans) = source.declarations()
        && !text.contains('`')
    {
        let state = State::of(Start { dialect, is_open_to_leaks: false });
        let items: Vec<_> = spans.iter().map(|&span| Item::new(&text[span], state, span.start)).collect();
        return Outline::new(source, &items, &others).steps;
    }
    if !may_have_steps(text) {
        return Vec::new();
    }
    Outline::new(source, &reading_of(importer, source, dialect).items(), &others).steps
}

/// Most files of a workspace have none of these words, and so need not be lexed for the sake of another.
fn may_have_steps(text: &str) -> bool {
    ["infix", "infixl", "infixr", "nonfix", "use"].iter().any(|word| ends_of(text, word).next().is_some())
}

/// The modules are found without lexing, since every file of the workspace is searched.
fn modules(text: &str) -> Vec<Box<str>> {
    let ends = ["structure", "signature", "functor"].into_iter().flat_map(|keyword| ends_of(text, keyword));
    let starts = ends.map(|end| skip_while(text, end, char::is_whitespace));
    let mut names: Vec<Box<str>> =
        starts.map(|start| text[start..skip_while(text, start, is_name_part)].into()).collect();
    names.sort();
    names.dedup();
    names
}

/// Where a whole word ends, also in comments and strings. To the lexer, only an ASCII letter is part of a name.
fn ends_of<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    let starts = memchr::memmem::find_iter(text.as_bytes(), word)
        .filter(|&at| !text[..at].ends_with(|c: char| c.is_ascii_alphabetic()));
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

/// The structures, signatures and functors that a file declares outside any other.
#[derive(PartialEq, Eq, Hash)]
pub struct TopLevelModules {
    pub path: PathBuf,
    pub dialect: Dialect,
}

impl Query for TopLevelModules {
    type Answer = Vec<Box<str>>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Box<str>>> {
        let source = importer.source(&self.path)?;
        let mut names = Vec::new();
        let mut blocks = Vec::new();
        let mut last = SmlKind::Semicolon;
        for token in tokens_of_all(&reading_of(importer, &source, self.dialect).items()) {
            let is_declared = token.kind == SmlKind::Name && matches!(last, SmlKind::Module | SmlKind::And);
            if is_declared && blocks.iter().rev().all(|block| *block == SmlKind::Local) {
                names.push(source.text()[token.span].into());
            } else if token.kind == SmlKind::End {
                blocks.pop();
            } else if token.kind.opens_block() {
                blocks.push(token.kind);
            }
            last = token.kind;
        }
        Some(names)
    }

    fn is_same(old: &Self::Answer, new: &Self::Answer) -> bool {
        old == new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::sml::Sml;
    use crate::languages::sml::items::tokens_of;
    use crate::languages::sml::names::events::{Change, events};
    use crate::syntax::split;

    fn is_step(change: &Change) -> bool {
        match change {
            Change::Declare { .. } | Change::Illegal { .. } => true,
            Change::Use { certainty, .. } => *certainty != Certainty::Mentioned,
            _ => false,
        }
    }

    #[test]
    fn the_search_for_words_misses_nothing_that_the_lexer_finds() {
        let mut files_with_steps = 0;
        for line in include_str!("../../../../tests/cases/sml.jsonl").lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            for (name, text) in case["files"].as_object().unwrap().iter().filter(|(name, _)| name.ends_with(".sml")) {
                let text = text.as_str().unwrap();
                let source = Source::new(name, text);
                let items = split(&Sml, &source, State::default());
                if items
                    .iter()
                    .flat_map(|item| events(item.text, &tokens_of(*item)))
                    .any(|event| is_step(&event.change))
                {
                    assert!(may_have_steps(text), "{}", case["id"]);
                    files_with_steps += 1;
                }
                for pair in tokens_of_all(&items).windows(2) {
                    if pair[0].kind == SmlKind::Module && pair[1].kind == SmlKind::Name {
                        assert!(modules(text).contains(&text[pair[1].span].into()), "{}", case["id"]);
                    }
                }
            }
        }
        assert!(files_with_steps > 20);
    }
}

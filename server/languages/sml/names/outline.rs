//! Follows the events of a whole file, to know each identifier's fixity at each place.

use std::path::PathBuf;
use std::sync::Arc;

use super::events::{Certainty, Change, Event, Fixity, Frame, assoc, events};
use super::fixity::{Fixities, Status};
use crate::codes::Code;
use crate::engine::Origin;
use crate::languages::sml::items::tokens_of;
use crate::syntax::{History, Item, Notice};
use crate::text::{Extent, Source, Span, Timeline};

const ILLEGAL: Status = Status::Unknown("the ways to mend its illegal declaration");

/// What a file does at top level, in the order in which it takes effect.
pub enum Step {
    Declare(Box<str>, Status),
    Use(Load),
}

impl Step {
    /// Whether the two do the same, wherever in the file they stand.
    pub fn does_the_same_as(&self, other: &Step) -> bool {
        match (self, other) {
            (Step::Declare(name, status), Step::Declare(other_name, other)) => {
                name == other_name && status.says_the_same_as(other)
            }
            (Step::Use(one), Step::Use(other)) => {
                one.name == other.name && one.path == other.path && one.certainty == other.certainty
            }
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Load {
    pub span: Span,
    /// The name that the source gives the file, or the word `use` if the name is computed.
    pub name: Arc<str>,
    /// `None` if it is computed or not there.
    pub path: Option<PathBuf>,
    pub certainty: Certainty,
}

impl Load {
    /// The file, if it is given to `use`.
    pub fn used(&self) -> Option<&PathBuf> {
        if self.certainty == Certainty::Mentioned { None } else { self.path.as_ref() }
    }
}

struct OpenScope {
    frame: Frame,
    /// Each name declared in it, with what it was before.
    hidden: Vec<(Box<str>, Option<Status>)>,
    /// Where in `hidden` the part after `in` starts.
    public: Option<usize>,
}

#[derive(Default)]
pub struct Outline {
    /// `None` is what the file started with.
    pub history: History<Option<Status>>,
    /// The offset of each event's last token.
    pub offsets: Vec<u32>,
    pub steps: Vec<Step>,
    pub notices: Vec<Notice>,
    /// Each `use` that was not read in full, and from where on it may have made any identifier infix.
    pub unread: Timeline<Arc<str>>,
    is_use_rebound: bool,
    scopes: Vec<OpenScope>,
    unit: Unit,
}

/// The text up to a top-level `;`. The compiler runs all of it before it enters the unit's own fixities.
#[derive(Default)]
struct Unit {
    loads: Vec<Load>,
    declared: Vec<Box<str>>,
}

/// How an outline reaches other files.
pub struct OtherFiles<'o> {
    /// It gives the files that a string may name.
    pub find: &'o dyn Fn(&str) -> Vec<PathBuf>,
    /// It gives what a file declares.
    pub load: &'o dyn Fn(&Load) -> Fixities,
}

impl Outline {
    pub fn new(source: &Arc<Source>, items: &[Item], others: &OtherFiles) -> Outline {
        let mut outline = Outline::default();
        for item in items {
            let tokens = tokens_of(*item);
            for Event { token, change } in events(item.text, &tokens) {
                let at = item.anchor + tokens[token.min(tokens.len() - 1)].span.start;
                outline.offsets.push(at);
                outline.follow(change, at + 1, source, item, others);
            }
        }
        outline.end_unit(source.text().len() as u32 + 1, others);
        outline
    }

    /// The change holds from the offset `from` on.
    fn follow(&mut self, change: Change, from: u32, source: &Arc<Source>, item: &Item, others: &OtherFiles) {
        let text = item.text;
        let is_in_signature = self.scopes.last().is_some_and(|scope| scope.frame == Frame::Signature);
        match change {
            Change::Open(frame) => self.scopes.push(OpenScope { frame, hidden: Vec::new(), public: None }),
            Change::In => self.enter_public_part(),
            Change::Close => self.close(from),
            Change::Semicolon if self.scopes.is_empty() => self.end_unit(from, others),
            Change::Semicolon => {}
            Change::Illegal { span, cause, names } => {
                self.refuse(span.shifted(item.anchor), cause);
                names.iter().for_each(|&name| self.declare(&text[name], from, Some(ILLEGAL)));
            }
            Change::RebindUse => self.is_use_rebound |= self.scopes.is_empty(),
            Change::Use { span, mut certainty } => {
                if self.is_use_rebound && certainty == Certainty::Certain {
                    certainty = Certainty::Conditional;
                }
                let string = text[span].strip_prefix('"').and_then(|name| name.strip_suffix('"'));
                let paths = string.map(others.find).unwrap_or_default();
                let name = text[span].trim_matches('"').into();
                self.note_use(Load { span: span.shifted(item.anchor), name, path: None, certainty }, paths);
            }
            Change::Declare { names, .. } if is_in_signature => {
                self.refuse(names[0].shifted(item.anchor), "a signature cannot declare a fixity");
                names.iter().for_each(|&name| self.declare(&text[name], from, Some(ILLEGAL)));
            }
            Change::Declare { fixity, names } => {
                for span in names {
                    let origin = Origin::Declared(source.site(span.shifted(item.anchor)));
                    self.declare(&text[span], from, Some(status_of(&text[span], fixity, origin)));
                }
            }
        }
    }

    /// How many files that were not read are used before an offset.
    pub fn unread_count(&self, at: u32) -> usize {
        self.unread.entries().partition_point(|(extent, _)| extent.from <= at)
    }

    /// `paths` are the files that the `use` may mean.
    fn note_use(&mut self, mut load: Load, paths: Vec<PathBuf>) {
        // Which of several is loaded depends on where the compiler is started.
        if paths.len() > 1 && load.certainty == Certainty::Certain {
            load.certainty = Certainty::Conditional;
        }
        if paths.is_empty() && load.certainty != Certainty::Mentioned {
            self.unit.loads.push(load.clone());
        }
        self.unit.loads.extend(paths.into_iter().map(|path| Load { path: Some(path), ..load.clone() }));
    }

    fn refuse(&mut self, span: Span, cause: &str) {
        self.notices.push(Notice { code: Code::BadDeclaration, span, message: cause.to_owned() });
    }

    fn present(&self, name: &str) -> Option<Status> {
        self.history.get(name, u32::MAX).cloned().flatten()
    }

    fn declare(&mut self, name: &str, from: u32, status: Option<Status>) {
        let before = self.present(name);
        match self.scopes.last_mut() {
            Some(scope) => scope.hidden.push((name.into(), before)),
            None => self.unit.declared.push(name.into()),
        }
        self.history.set(name, from, status);
    }

    fn enter_public_part(&mut self) {
        if let Some(scope) = self.scopes.last_mut()
            && scope.frame == Frame::Local
        {
            scope.public = Some(scope.hidden.len());
        }
    }

    fn close(&mut self, from: u32) {
        let Some(OpenScope { frame, hidden, public }) = self.scopes.pop() else { return };
        // A signature holds only illegal declarations, which were meant for the code after it.
        let public =
            if matches!(frame, Frame::Abstype | Frame::Signature) { 0 } else { public.unwrap_or(hidden.len()) };
        let lasting: Vec<_> = hidden[public..].iter().map(|(name, _)| (name.clone(), self.present(name))).collect();
        hidden.into_iter().rev().for_each(|(name, before)| self.history.set(&name, from, before));
        lasting.into_iter().for_each(|(name, status)| self.declare(&name, from, status));
    }

    fn end_unit(&mut self, from: u32, others: &OtherFiles) {
        let Unit { loads, declared } = std::mem::take(&mut self.unit);
        let own: Vec<_> = declared.into_iter().filter_map(|name| Some((self.present(&name)?, name))).collect();
        for each in loads {
            let loaded = (others.load)(&each);
            loaded.declared().for_each(|(name, status)| self.history.set(name, from, Some(status.clone())));
            if loaded.unread.is_some() {
                self.unread.add(Extent::from(from), each.name.clone());
            }
            self.steps.push(Step::Use(each));
        }
        for (status, name) in own {
            self.history.set(&name, from, Some(status.clone()));
            self.steps.push(Step::Declare(name, status));
        }
    }
}

fn status_of(name: &str, fixity: Fixity, origin: Origin) -> Status {
    match fixity {
        Fixity::Nonfix => Status::Nonfix,
        Fixity::Infix { level, is_right } => Status::infix(name, level, assoc(is_right), origin),
        Fixity::Foreign => ILLEGAL,
        Fixity::Hexadecimal => Status::Unknown("compilers, since its level is hexadecimal"),
    }
}

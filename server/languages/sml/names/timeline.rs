//! Follows the events of a whole file, to know each identifier's fixity at each place.

use std::path::PathBuf;
use std::sync::Arc;

use super::events::{Certainty, Change, Fixity, Frame, assoc, events};
use super::fixity::{Fixities, Status};
use crate::codes::Code;
use crate::engine::Origin;
use crate::languages::sml::lexer::{Dialect, lex};
use crate::syntax::History;
use crate::syntax::Notice;
use crate::text::{Source, Span};

const ILLEGAL: Status = Status::Unknown("the ways to mend its illegal declaration");

/// What a file does at top level, in the order in which it takes effect.
pub enum Step {
    Declare(Box<str>, Status),
    Use(Load),
}

#[derive(Clone)]
pub struct Load {
    pub span: Span,
    /// As the source names the file, or the word `use` if the name is computed.
    pub name: Arc<str>,
    /// `None` if it is computed or not there.
    pub path: Option<PathBuf>,
    pub certainty: Certainty,
}

impl Load {
    /// The file, if it is given to `use`.
    pub fn used(&self) -> Option<&PathBuf> {
        self.path.as_ref().filter(|_| self.certainty != Certainty::Mentioned)
    }
}

struct Scope {
    frame: Frame,
    /// Each name declared in it, with what it was before.
    hidden: Vec<(Box<str>, Option<Status>)>,
    /// Where in `hidden` the part after `in` starts.
    public: Option<usize>,
}

#[derive(Default)]
pub struct Timeline {
    /// `None` is what the file started with.
    pub history: History<Option<Status>>,
    /// The offset of each event's last token.
    pub offsets: Vec<u32>,
    pub steps: Vec<Step>,
    pub notices: Vec<Notice>,
    /// Each `use` that was not read in full, and from where on it may have made any identifier infix.
    pub unread: Vec<(u32, Arc<str>)>,
    is_use_rebound: bool,
    scopes: Vec<Scope>,
    /// The compiler runs a whole unit, up to a top-level `;`, before it enters the unit's own fixities.
    unit: (Vec<Load>, Vec<Box<str>>),
}

impl Timeline {
    /// `items` are the starts and texts of the items. `find` gives the files that a string may name,
    /// and `load` what a file declares.
    pub fn new<'t>(
        source: &Arc<Source>,
        dialect: Dialect,
        items: impl Iterator<Item = (u32, &'t str)>,
        find: &dyn Fn(&str) -> Vec<PathBuf>,
        load: &dyn Fn(&Load) -> Fixities,
    ) -> Timeline {
        let mut timeline = Timeline::default();
        for (start, text) in items {
            let tokens = lex(text, dialect);
            for event in events(text, &tokens) {
                let at = start + tokens[event.token.min(tokens.len() - 1)].span.start;
                timeline.offsets.push(at);
                match event.change {
                    Change::Open(frame) => timeline.scopes.push(Scope { frame, hidden: Vec::new(), public: None }),
                    Change::In => timeline.enter_public_part(),
                    Change::Close => timeline.close(at + 1),
                    Change::Semicolon if timeline.scopes.is_empty() => timeline.end_unit(at + 1, load),
                    Change::Semicolon => {}
                    Change::Illegal { span, cause, names } => {
                        timeline.refuse(span.shifted(start), cause);
                        names.iter().for_each(|&name| timeline.declare(&text[name], at + 1, Some(ILLEGAL)));
                    }
                    Change::RebindUse => timeline.is_use_rebound |= timeline.scopes.is_empty(),
                    Change::Use { span, mut certainty } => {
                        if timeline.is_use_rebound && certainty == Certainty::Certain {
                            certainty = Certainty::Conditional;
                        }
                        let string = text[span].strip_prefix('"').and_then(|name| name.strip_suffix('"'));
                        let paths = string.map(find).unwrap_or_default();
                        let name = text[span].trim_matches('"').into();
                        timeline.note_use(Load { span: span.shifted(start), name, path: None, certainty }, paths);
                    }
                    Change::Declare { names, .. }
                        if timeline.scopes.last().is_some_and(|scope| scope.frame == Frame::Signature) =>
                    {
                        timeline.refuse(names[0].shifted(start), "a signature cannot declare a fixity");
                        names.iter().for_each(|&name| timeline.declare(&text[name], at + 1, Some(ILLEGAL)));
                    }
                    Change::Declare { fixity, names } => {
                        for span in names {
                            let origin = Origin::Declared(source.site(span.shifted(start)));
                            let status = match fixity {
                                Fixity::Nonfix => Status::Nonfix,
                                Fixity::Infix { level, is_right } => {
                                    Status::infix(&text[span], level, assoc(is_right), origin)
                                }
                                Fixity::Foreign => ILLEGAL,
                                Fixity::Hexadecimal => Status::Unknown("compilers, since its level is hexadecimal"),
                            };
                            timeline.declare(&text[span], at + 1, Some(status));
                        }
                    }
                }
            }
        }
        timeline.end_unit(source.text().len() as u32 + 1, load);
        timeline
    }

    pub fn unread_before(&self, at: u32) -> &[(u32, Arc<str>)] {
        &self.unread[..self.unread.partition_point(|(from, _)| *from <= at)]
    }

    /// `paths` are the files that the `use` may mean.
    fn note_use(&mut self, mut load: Load, paths: Vec<PathBuf>) {
        // Which of several is loaded depends on where the compiler is started.
        if paths.len() > 1 && load.certainty == Certainty::Certain {
            load.certainty = Certainty::Conditional;
        }
        if paths.is_empty() && load.certainty != Certainty::Mentioned {
            self.unit.0.push(load.clone());
        }
        self.unit.0.extend(paths.into_iter().map(|path| Load { path: Some(path), ..load.clone() }));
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
            None => self.unit.1.push(name.into()),
        }
        self.history.set(name, from, status);
    }

    fn enter_public_part(&mut self) {
        if let Some(scope) = self.scopes.last_mut().filter(|scope| scope.frame == Frame::Local) {
            scope.public = Some(scope.hidden.len());
        }
    }

    fn close(&mut self, from: u32) {
        let Some(Scope { frame, hidden, public }) = self.scopes.pop() else { return };
        // A signature holds only illegal declarations, which were meant for the code after it.
        let public =
            if matches!(frame, Frame::Abstype | Frame::Signature) { 0 } else { public.unwrap_or(hidden.len()) };
        let lasting: Vec<_> = hidden[public..].iter().map(|(name, _)| (name.clone(), self.present(name))).collect();
        hidden.into_iter().rev().for_each(|(name, before)| self.history.set(&name, from, before));
        lasting.into_iter().for_each(|(name, status)| self.declare(&name, from, status));
    }

    fn end_unit(&mut self, from: u32, load: &dyn Fn(&Load) -> Fixities) {
        let (loads, names) = std::mem::take(&mut self.unit);
        let own: Vec<_> = names.into_iter().filter_map(|name| Some((self.present(&name)?, name))).collect();
        for each in loads {
            let loaded = load(&each);
            loaded.declared().for_each(|(name, status)| self.history.set(name, from, Some(status.clone())));
            self.unread.extend(loaded.unread.map(|_| (from, each.name.clone())));
            self.steps.push(Step::Use(each));
        }
        for (status, name) in own {
            self.history.set(&name, from, Some(status.clone()));
            self.steps.push(Step::Declare(name, status));
        }
    }
}

//! "Keep parentheses like these", which adds a meeting of two operators to mixfix.toml.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Command, MessageType, Url};

use super::snapshot::Snapshot;
use super::state::State;
use crate::edit::settings_draft::{Draft, Inner, Line, Name};
use crate::files::{Habit, SETTINGS_FILE, Style};
use crate::host::Host;
use crate::machine::{Machine, create_or_replace};
use crate::text::{Source, Span};

pub const COMMAND: &str = "mixfix.keepParentheses";

#[derive(Serialize, Deserialize)]
pub struct Argument {
    /// The document whose mixfix.toml is meant.
    uri: Url,
    outer: String,
    inner: String,
}

/// The minimal style keeps no spare pair, so there is nothing to offer in it.
pub fn action(snapshot: &Snapshot, pair: Span) -> Option<CodeAction> {
    snapshot.options_for_rewriting().filter(|options| options.style != Style::Minimal)?;
    let [outer, inner] = crate::edit::meeting_of_pair(&snapshot.analysis(), pair)?;
    let title = format!("Keep parentheses like these: {inner} inside {outer}, in {SETTINGS_FILE}");
    let argument = Argument { uri: snapshot.file.uri.clone(), outer, inner };
    Some(CodeAction {
        command: Some(Command::new(title.clone(), COMMAND.to_owned(), Some(vec![json!(argument)]))),
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        ..CodeAction::default()
    })
}

/// The server writes the file itself, since settings count only once they are on disk.
pub fn keep(state: &State, argument: &Argument) {
    if let Err(cause) = write(state, argument) {
        state.outbox.show(MessageType::ERROR, &format!("{SETTINGS_FILE} was not changed: {cause}"));
    }
    super::sync::poll(state);
}

fn write(state: &State, argument: &Argument) -> Result<(), String> {
    let file = state.documents.get(&argument.uri).ok_or("the document is closed")?;
    super::sync::poll(state);
    let settings = state.workspace.settings(&file.path);
    if let Some(problem) = &settings.problem {
        return Err(problem.clone());
    }
    if settings.habit(&argument.outer, &argument.inner).is_some() {
        return Err("it has a rule for these operators already".to_owned());
    }
    let old = settings.path().map(|path| Machine.read_source(&path)).transpose()?;
    let path = settings.path().unwrap_or_else(|| state.workspace.root_of(&file.path).join(SETTINGS_FILE));
    let mut draft = Draft::new(Some(old.as_ref().unwrap_or(&Source::new(&path, ""))))?;
    let name = |pattern: &String| Name { pattern: pattern.clone(), short: pattern.clone() };
    let inner = Inner { name: name(&argument.inner), agreeing: 0, uses: 0 };
    draft.add_meetings(&[Line { habit: Habit::Keep, outer: name(&argument.outer), inners: vec![inner] }]);
    let written = create_or_replace(&path, old.as_ref().map(Source::bytes), draft.into_text().as_bytes());
    written.map_err(|cause| cause.to_string())
}

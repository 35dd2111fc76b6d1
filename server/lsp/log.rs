//! What the editor's log is told, so that a user can see what runs and how a file is read.

use std::fmt::Debug;
use std::path::Path;

use tracing::field::Field;
use tracing::{Event, Level, Subscriber, info};
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, SubscriberExt};

use super::outbox::Outbox;
use super::state::State;

/// Sends the editor all that any part of this program logs.
pub fn connect(outbox: Outbox) {
    let own = Targets::new().with_target(env!("CARGO_CRATE_NAME"), Level::INFO);
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(own).with(ToEditor(outbox))).ok();
}

struct ToEditor(Outbox);

impl<S: Subscriber> Layer<S> for ToEditor {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut line = String::new();
        event.record(&mut |_: &Field, value: &dyn Debug| line += &format!("{value:?}"));
        self.0.log(line);
    }
}

pub fn started(state: &State) {
    let program = std::env::current_exe().unwrap_or_default();
    info!("mixfix {} runs from {}", env!("CARGO_PKG_VERSION"), program.display());
    for root in state.workspace.roots() {
        info!("The workspace has the folder {}", root.display());
    }
}

/// A document in no language is not worth a line: some editors send every file.
pub fn opened(state: &State, path: &Path) {
    let Some(document) = state.workspace.get(path).filter(|document| !document.is_unclaimed()) else { return };
    let settings = match state.workspace.settings(path).path() {
        Some(file) => format!("the settings of {}", file.display()),
        None => "no mixfix.toml".to_owned(),
    };
    let language = document.language.profile().name;
    match state.documents.at(path).is_some_and(|file| file.is_disowned()) {
        true => info!("{} is left alone, as excluded or not {language}; it has {settings}", path.display()),
        false => info!("{} is read as {language}, with {settings}", path.display()),
    }
}

//! Notifications to the editor. They go out in order, and sending one takes no await.

use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url, notification};

/// Tells the editor which files are in a project's own languages.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Patterns {
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern {
    pub base: Url,
    pub glob: String,
}

impl notification::Notification for Patterns {
    type Params = Patterns;
    const METHOD: &'static str = "mixfix/patterns";
}

enum Notification {
    Diagnostics(Url, Vec<Diagnostic>, Option<i32>),
    Message(MessageType, String),
    Log(MessageType, String),
    Patterns(Patterns),
}

#[derive(Clone)]
pub struct Outbox(mpsc::UnboundedSender<Notification>);

impl Outbox {
    pub fn new(client: Client) -> Outbox {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            while let Some(notification) = receiver.recv().await {
                match notification {
                    Notification::Diagnostics(uri, all, version) => client.publish_diagnostics(uri, all, version).await,
                    Notification::Message(kind, text) => client.show_message(kind, text).await,
                    Notification::Log(kind, text) => client.log_message(kind, text).await,
                    Notification::Patterns(patterns) => client.send_notification::<Patterns>(patterns).await,
                }
            }
        });
        Outbox(sender)
    }

    pub fn publish(&self, uri: &Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.0.send(Notification::Diagnostics(uri.clone(), diagnostics, version)).ok();
    }

    pub fn patterns(&self, patterns: Patterns) {
        self.0.send(Notification::Patterns(patterns)).ok();
    }

    pub fn log(&self, text: String) {
        self.0.send(Notification::Log(MessageType::INFO, text)).ok();
    }

    /// It is logged too, since a message soon disappears.
    pub fn show(&self, kind: MessageType, text: &str) {
        self.0.send(Notification::Log(kind, text.to_owned())).ok();
        self.0.send(Notification::Message(kind, format!("mixfix: {text}"))).ok();
    }
}

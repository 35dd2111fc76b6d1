//! The profile of a language that mixfix.toml defines.

use std::collections::BTreeSet;
use std::sync::Mutex;

use crate::files::lock;
use crate::languages::native::ORDER_SENSITIVE_WORDS;
use crate::syntax::{DefinedBy, Profile};

pub fn of(name: &str, line_comment: Option<&str>, defined_by: DefinedBy) -> Profile {
    Profile {
        name: lasting(name),
        line_comment: line_comment.map(lasting),
        defined_by,
        has_described_layout: true,
        takes_fixities_of: &["mixfix"],
        order_sensitive_words: ORDER_SENSITIVE_WORDS,
        ..Profile::DEFAULT
    }
}

/// A profile's texts last for ever, and the settings are read again on each change. So each text is kept once.
pub fn lasting(text: &str) -> &'static str {
    static TEXTS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut texts = lock(&TEXTS);
    let kept = texts.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
    texts.insert(kept);
    kept
}

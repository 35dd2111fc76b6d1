//! The languages. Each cuts text into items, works out which operators hold where, and hands runs
//! of tokens to the engine.

// Each language enters itself with `inventory::submit!`, so this list is the only place that names it.
mod agda;
mod haskell;
mod native;
mod prolog;
mod sml;
mod yacc;

mod code_pages;
mod habits;
mod history;
mod language;
mod lexemes;
mod lone_cr;
mod redeclare;

use std::sync::Arc;

pub use code_pages::check_encoding;
pub use habits::Habits;
pub use language::{Item, Language, Mode, Notice, Profile, Remark, Scope, fingerprint, split};
use language::{first_difference, tokens};
pub use lone_cr::{RUNAWAY_COMMENT, runaway_comment};
pub use native::OwnLanguage;
pub use redeclare::{Redeclare, Statement};

use crate::files::Importer;
use crate::text::Source;

struct Listed(fn() -> Arc<dyn Language>);

inventory::collect!(Listed);

/// Every built-in language, by name.
pub fn all() -> Vec<Arc<dyn Language>> {
    let mut all: Vec<_> = inventory::iter::<Listed>().map(|listed| listed.0()).collect();
    all.sort_by_key(|language| language.profile().name);
    all
}

/// Refuses an imported file that may not declare what it seems to.
pub fn check_import(importer: &Importer, source: &Source) -> Result<(), String> {
    if source.non_utf8_bytes().next().is_none() && lone_cr::lone_crs(source.text()).next().is_none() {
        return Ok(());
    }
    let Some(language) = all().into_iter().find(|language| language.profile().claims(source.path())) else {
        return Ok(());
    };
    let mode = language.lexing_mode(importer, source);
    check_encoding(&*language, source, mode)?;
    lone_cr::check_declarations(&*language, source, mode)
}

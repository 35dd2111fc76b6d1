//! The languages. Each cuts text into items, works out which operators hold where, and hands runs
//! of tokens to the engine.

// Each language enters itself with `inventory::submit!`, so this list is the only place that names it.
mod agda;
mod haskell;
mod native;
mod prolog;
mod sml;
mod yacc;

mod history;
mod language;
mod lexemes;
mod redeclare;

use std::sync::Arc;

pub use language::{Item, Language, Mode, Notice, Profile, Remark, Scope, fingerprint, split};
pub use native::OwnLanguage;
pub use redeclare::{Redeclare, Statement};

struct Listed(fn() -> Arc<dyn Language>);

inventory::collect!(Listed);

/// Every built-in language, by name.
pub fn all() -> Vec<Arc<dyn Language>> {
    let mut all: Vec<_> = inventory::iter::<Listed>().map(|listed| listed.0()).collect();
    all.sort_by_key(|language| language.profile().name);
    all
}

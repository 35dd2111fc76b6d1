//! The languages. Each cuts text into items, works out which operators hold where, and hands runs
//! of tokens to the engine.

mod agda;
mod haskell;
mod lean;
mod native;
mod own;
mod prolog;
mod rocq;
mod sml;
mod yacc;

use std::sync::Arc;

pub use own::{OwnLanguage, shipped};

use crate::files::{FileRules, Importer};
use crate::syntax::{
    Language, check_declarations, check_encoding, conflict_marker, lone_closing_markers, lone_crs, split,
};
use crate::text::{Source, Span};

/// Every built-in language, by name.
pub fn all() -> Vec<Arc<dyn Language>> {
    vec![
        Arc::new(agda::Agda),
        Arc::new(haskell::Haskell),
        Arc::new(lean::Lean),
        Arc::new(prolog::Prolog),
        Arc::new(rocq::Rocq),
        Arc::new(sml::Sml),
        Arc::new(native::Native),
        Arc::new(yacc::Yacc),
    ]
}

pub fn file_rules() -> FileRules {
    let languages = all();
    let profiles = || languages.iter().map(|language| language.profile());
    FileRules {
        sections: profiles().filter_map(|profile| profile.settings).chain(own::SECTIONS).collect(),
        source_suffixes: profiles().flat_map(|profile| profile.suffixes).copied().collect(),
        package_marks: profiles().map(|profile| profile.package_marks).filter(|marks| !marks.is_empty()).collect(),
        check_import,
    }
}

/// A closing marker that is left alone in a comment bothers no compiler, and may stay there for years.
fn has_only_stray_markers(language: &dyn Language, importer: &Importer, source: &Source) -> bool {
    let Some(markers) = lone_closing_markers(source.text()) else { return false };
    let items = split(language, source, language.first_state(importer, source));
    let is_in_code = |marker: &Span| {
        let item = items.iter().rfind(|item| item.anchor <= marker.start);
        item.is_some_and(|item| language.tokens(*item).iter().any(|token| token.shifted(item.anchor).touches(*marker)))
    };
    !markers.iter().any(is_in_code)
}

/// Refuses an imported file that may not declare what it seems to.
fn check_import(importer: &Importer, source: &Source) -> Result<(), String> {
    let own_language = || all().into_iter().find(|language| language.profile().claims(source.path()));
    if let Some(marker) = conflict_marker(source.text())
        && !own_language().is_some_and(|language| has_only_stray_markers(&*language, importer, source))
    {
        return Err(format!("line {} is the marker of a merge conflict", source.line_of(marker.start) + 1));
    }
    if source.non_utf8_bytes().next().is_none() && lone_crs(source.text()).next().is_none() {
        return Ok(());
    }
    let Some(language) = own_language() else {
        return Ok(());
    };
    let state = language.lexing_state(importer, source);
    check_encoding(&*language, source, state)?;
    check_declarations(&*language, source, state)
}

//! What is wrong with a module's fixity declarations and imports.

use rustc_hash::FxHashSet;

use super::super::exports::Space;
use super::super::fixity_declaration::HIGHEST_LEVEL;
use super::super::project::READ_VERSIONS;
use super::imports::Import;
use super::lists::Role;
use super::module::Module;
use super::provider::Contents;
use crate::codes::Code;
use crate::languages::haskell::lexer::token::is_symbol;
use crate::syntax::Notice;

pub fn of(module: &Module) -> Vec<Notice> {
    let mut notices = Vec::new();
    let mut add = |code, span, message| notices.push(Notice { code, span, message });
    let mut declared = FxHashSet::default();
    for declaration in &module.outline.fixities {
        let name = &declaration.name;
        // In `infixr LEVEL :>`, the word may be a macro and no name at all.
        if declaration.level.is_none() && !name.starts_with(is_symbol) {
            continue;
        }
        let spaces = [Space::Value, Space::Type].into_iter();
        let spaces = spaces.filter(|&space| declaration.space.is_none_or(|own| own == space));
        let repeats = spaces.clone().filter(|&space| !declared.insert((name, space, declaration.branch))).count();
        let is_bound = || module.binders(name).iter().any(|binder| spaces.clone().any(|space| space == binder.space));
        if declaration.level.is_some_and(|level| level > HIGHEST_LEVEL) {
            add(Code::BadDeclaration, declaration.level_span, "a level must be from 0 to 9".to_owned());
        } else if repeats > 0 {
            add(Code::BadDeclaration, declaration.span, format!("`{name}` already has a fixity declaration"));
        } else if !module.is_open() && !is_bound() {
            let message = format!("`{name}` is not defined in this module, so its fixity cannot be declared here");
            add(Code::BadDeclaration, declaration.span, message);
        }
    }
    for (import, provider) in &module.links {
        let name = &import.module;
        let (cause, remedy) = match provider.contents {
            _ if provider.declared.is_some() || import.is_implicit() || !may_bring_operators(import) => continue,
            Contents::Missing => (format!("cannot find module `{name}`"), "add its folder to"),
            Contents::UnreadInterface => (
                format!("the interface file of `{name}` is not in the format of GHC {READ_VERSIONS}"),
                "add its sources to",
            ),
            _ => continue,
        };
        let message = format!(
            "{cause}, so the fixities of its operators are unknown; {remedy} `haskell.source-paths` in mixfix.toml, \
             or declare them under `haskell.fixities`"
        );
        add(Code::UnresolvedImport, import.span, message);
    }
    notices.sort_by_key(|notice| notice.span);
    // The names of one declaration share its level.
    notices.dedup_by_key(|notice| notice.span);
    notices
}

/// Any function may stand in backticks.
fn may_bring_operators(import: &Import) -> bool {
    import.only.as_ref().is_none_or(|list| {
        let is_type = |role: &Role| matches!(role, Role::Capital | Role::Named(Space::Type));
        list.all().iter().any(|mention| !is_type(&mention.role) || mention.name.starts_with(is_symbol))
    })
}

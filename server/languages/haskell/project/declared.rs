//! The fixities that mixfix.toml declares.

use std::sync::Arc;

use super::super::exports::{Export, Exports, Fixity, Space};
use super::super::extensions::{Extension, Extensions};
use super::super::fixity_declaration::{FixityDeclaration, HIGHEST_LEVEL};
use super::super::lexer::lex;
use super::super::lexer::token::TokenType;
use super::super::mode::Mode;
use super::HaskellSettings;
use crate::engine::{Assoc, Origin};
use crate::files::Settings;

/// What mixfix.toml declares for a module. It holds over what a search finds.
pub fn exports(settings: &Settings, module: &str) -> Option<Arc<dyn Exports>> {
    let mut declared = Vec::new();
    for (assoc, level, names) in
        settings.section::<HaskellSettings>()?.fixities.get(module)?.iter().filter_map(|each| parse(&each.0))
    {
        let origin = Origin::BuiltIn(format!("{module} in mixfix.toml").into());
        let fixity = Fixity { level, assoc, is_default: false, origin };
        declared.extend(names.into_iter().map(|name| (name.into(), fixity.clone())));
    }
    if declared.is_empty() { None } else { Some(Arc::new(Declared(declared))) }
}

pub fn is_declaration(text: &str) -> bool {
    parse(text).is_some()
}

fn parse(text: &str) -> Option<(Assoc, u8, Vec<&str>)> {
    // A name may end in `#`.
    let mode = Mode { extensions: Extensions::default().with(&[Extension::MagicHash]), ..Mode::default() };
    let tokens = lex(text, mode);
    if tokens.first()?.kind != TokenType::Fixity {
        return None;
    }
    let declaration = FixityDeclaration::read(text, &tokens);
    let level = declaration.level.filter(|&level| level <= HIGHEST_LEVEL)?;
    let names: Vec<_> = declaration.names.iter().map(|name| tokens[name.token].name(text)).collect();
    if declaration.space.is_some() || names.iter().any(|(qualifier, _)| !qualifier.is_empty()) {
        return None;
    }
    Some((declaration.assoc, level, names.into_iter().map(|(_, name)| name).collect()))
}

/// As in Haskell, a declaration covers the value and the type of its name.
struct Declared(Vec<(Box<str>, Fixity)>);

impl Exports for Declared {
    fn find(&self, name: &str, space: Space) -> Option<Export> {
        let (name, fixity) = self.0.iter().rfind(|(each, _)| **each == *name)?;
        Some(Export { name: name.clone(), space, parent: None, fixity: Ok(fixity.clone()), is_sure: true })
    }

    /// A declaration does not say which type a name belongs to.
    fn children(&self, _parent: &str) -> Vec<Export> {
        Vec::new()
    }

    fn operators(&self) -> Vec<Export> {
        self.0.iter().filter_map(|(name, _)| self.find(name, Space::Value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn declarations_are_written_as_in_haskell() {
        assert_eq!(parse("infixr 5 +++, `op`"), Some((Assoc::Right, 5, vec!["+++", "op"])));
        assert_eq!(parse("infix ∘"), Some((Assoc::None, 9, vec!["∘"])));
        for malformed in
            ["infixl 10 +", "infixl 5", "infixl 5 op", "infixl 5 + -", "infixl 5 +,", "prefix 5 +", "infix ``"]
        {
            assert_eq!(parse(malformed), None, "{malformed}");
        }
    }
}

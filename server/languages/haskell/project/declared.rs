//! The fixities that mixfix.toml declares.

use std::sync::Arc;

use unicode_general_category::{GeneralCategory, get_general_category};

use super::super::exports::{Export, Exports, Fixity, Space};
use super::HaskellSettings;
use crate::engine::{Assoc, Origin};
use crate::files::Settings;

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
    let (keyword, rest) = text.trim().split_once(char::is_whitespace)?;
    let assoc = ["infix", "infixl", "infixr"].contains(&keyword).then(|| Assoc::of_infix_keyword(keyword))?;
    let rest = rest.trim_start();
    let (digits, list) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    let level = if digits.is_empty() { 9 } else { digits.parse().ok().filter(|level| *level <= 9)? };
    Some((assoc, level, list.split(',').map(|each| operator_name(each.trim())).collect::<Option<_>>()?))
}

fn operator_name(written: &str) -> Option<&str> {
    let Some(quoted) = written.strip_prefix('`') else {
        return (!written.is_empty() && written.chars().all(is_symbol)).then_some(written);
    };
    let name = quoted.strip_suffix('`')?;
    let is_word = name.trim_end_matches('#').chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'');
    (is_word && !super::is_operator(name)).then_some(name)
}

fn is_symbol(c: char) -> bool {
    use GeneralCategory::*;
    let is_unicode_symbol = matches!(
        get_general_category(c),
        MathSymbol
            | CurrencySymbol
            | ModifierSymbol
            | OtherSymbol
            | DashPunctuation
            | OtherPunctuation
            | ConnectorPunctuation
    );
    if c.is_ascii() { "!#$%&*+./<=>?@\\^|-~:".contains(c) } else { is_unicode_symbol }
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

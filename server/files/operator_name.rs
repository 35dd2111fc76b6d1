//! How a setting names an operator.

/// A pattern without its backticks and its module qualifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OperatorName<'n> {
    outer_holes: [bool; 2],
    word: &'n str,
}

impl<'n> OperatorName<'n> {
    pub(super) fn of_pattern(pattern: &'n str) -> Self {
        let word = pattern.strip_prefix('_').unwrap_or(pattern);
        let word = word.strip_suffix('_').unwrap_or(word);
        let word = word.strip_prefix('`').and_then(|word| word.strip_suffix('`')).unwrap_or(word);
        OperatorName { outer_holes: [pattern.starts_with('_'), pattern.ends_with('_')], word: unqualified(word) }
    }

    /// `-` names both `_-_` and `-_`, while a pattern names just one.
    pub(super) fn is_named_by(self, written: &str) -> bool {
        written == self.word || OperatorName::of_pattern(written) == self
    }
}

/// The one pattern for all that a setting cannot tell apart, as `_div_` is for ``_`P.div`_``.
pub fn plain_pattern(pattern: &str) -> String {
    let name = OperatorName::of_pattern(pattern);
    let [before, after] = name.outer_holes.map(|is_hole| if is_hole { "_" } else { "" });
    format!("{before}{}{after}", name.word)
}

/// `M..` is a qualified dot, but `+.` has no qualifier.
pub fn unqualified(mut word: &str) -> &str {
    let is_module = |name: &str| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''))
    };
    while let Some((_, rest)) = word.split_once('.').filter(|(module, rest)| is_module(module) && !rest.is_empty()) {
        word = rest;
    }
    word
}

#[cfg(test)]
mod tests {
    use super::OperatorName;

    fn names(written: &str, pattern: &str) -> bool {
        OperatorName::of_pattern(pattern).is_named_by(written)
    }

    #[test]
    fn a_bare_word_names_every_pattern_of_that_word() {
        assert!(names("-", "_-_") && names("-", "-_"));
        assert!(names("_-_", "_-_") && !names("_-_", "-_"));
        assert!(names("div", "_`div`_") && names("_`div`_", "_`div`_") && names("for_", "_`for_`_"));
        assert!(!names("&", "_&&_"));
    }

    #[test]
    fn a_qualifier_does_not_count() {
        assert!(names("&&", "_M.&&_") && names("_&&_", "_Data.Bool.&&_") && names("div", "_`P.div`_"));
        assert!(names(".", "_M.._") && names(".&.", "_Bits..&._"));
        assert!(!names("&.", "_.&._") && !names("+", "_+.+_"));
    }
}

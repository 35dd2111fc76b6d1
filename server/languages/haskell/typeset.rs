//! Literate files for lhs2TeX. Their code is often only typeset, and then need not be Haskell.

/// What lhs2TeX takes for a command at the start of a line, after a `%`.
const DIRECTIVES: [&str; 7] = ["include", "format", "if", "let", "subst", "options", "align"];

/// Whether a line is a command of lhs2TeX, such as `%include polycode.fmt`.
pub fn has_lhs2tex_directive(text: &str) -> bool {
    let mut tex_comments = text.lines().filter_map(|line| line.strip_prefix('%'));
    tex_comments.any(|comment| comment.split_once([' ', '\t']).is_some_and(|(word, _)| DIRECTIVES.contains(&word)))
}

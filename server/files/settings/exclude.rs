//! The patterns of `exclude`, which are written as the lines of a `.gitignore` are.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

#[derive(Debug, Default)]
pub(super) struct Exclude(Option<Gitignore>);

impl Exclude {
    pub(super) fn new<'p>(patterns: impl IntoIterator<Item = &'p str>) -> Exclude {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        let are_valid = patterns.into_iter().all(|pattern| builder.add_line(None, &as_line(pattern)).is_ok());
        Exclude(if are_valid { builder.build().ok() } else { None })
    }

    /// One that starts outside the folder could never match.
    pub(super) fn is_pattern(pattern: &str) -> bool {
        let path = pattern.trim().trim_start_matches('!');
        let is_below = !path.is_empty() && !path.starts_with("../") && !path.starts_with("~/");
        is_below && Exclude::new([pattern]).0.is_some()
    }

    /// `relative` starts at the folder of mixfix.toml.
    pub(super) fn matches(&self, relative: &Path, is_folder: bool) -> bool {
        self.0.as_ref().is_some_and(|all| all.matched_path_or_any_parents(relative, is_folder).is_ignore())
    }
}

/// Git would take `#a` for a comment, and find nothing for `./a`.
fn as_line(pattern: &str) -> String {
    let (negation, path) = pattern.strip_prefix('!').map_or(("", pattern), |path| ("!", path));
    match path.strip_prefix("./") {
        Some(below) => format!("{negation}/{below}"),
        None if path.starts_with('#') => format!("{negation}\\{path}"),
        None => pattern.to_owned(),
    }
}

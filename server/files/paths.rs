//! What can be told from a path alone.

use std::ffi::OsStr;
use std::path::Path;

/// Whole names of files, or their ends after a `*`, as in `["*.cabal", "stack.yaml"]`.
pub type NamePatterns = &'static [&'static str];

pub(super) fn matches_any(patterns: NamePatterns, name: &OsStr) -> bool {
    patterns.iter().any(|pattern| match pattern.strip_prefix('*') {
        Some(end) => name.as_encoded_bytes().ends_with(end.as_bytes()),
        None => name == *pattern,
    })
}

/// Whether the name ends in the suffix, as it is given or in capitals: `.pl` or `.PL`.
pub fn has_suffix(path: &Path, suffix: &str) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    let end = &name[name.len().saturating_sub(suffix.len())..];
    end == suffix.as_bytes() || end.iter().copied().eq(suffix.bytes().map(|byte| byte.to_ascii_uppercase()))
}

/// For `A.B.C` in the folder `root/A/B`, `root`. If the name does not fit, the folder itself.
pub fn implied_root<'f>(folder: &'f Path, module: &str) -> &'f Path {
    let mut qualifiers = module.rsplit('.').skip(1);
    qualifiers
        .try_fold(folder, |inner, name| if inner.ends_with(name) { inner.parent() } else { None })
        .unwrap_or(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_implies_a_root_only_where_it_fits() {
        assert_eq!(implied_root(Path::new("/r/A/B"), "A.B.C"), Path::new("/r"));
        assert_eq!(implied_root(Path::new("/r/A/B"), "X.B.C"), Path::new("/r/A/B"));
        assert_eq!(implied_root(Path::new("/r/A/B"), "C"), Path::new("/r/A/B"));
    }
}

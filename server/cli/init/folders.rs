//! Finds the folders whose code a project's authors did not write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::edit::settings_draft::Foreign;
use crate::features::Counts;

const VENDORED: [&str; 7] =
    ["vendor", "vendored", "third_party", "third-party", "thirdparty", "3rdparty", "node_modules"];
const GENERATED: [&str; 4] = ["generated", "autogen", "_build", "dist-newstyle"];

pub struct SourceFile {
    /// From the project's folder.
    pub path: PathBuf,
    pub is_generated: bool,
    /// `None` if its habits are not the project's.
    pub counts: Option<Counts>,
}

#[derive(Default)]
struct Contents {
    files: usize,
    generated: usize,
}

/// In order, and none inside another.
pub fn foreign(root: &Path, files: &[SourceFile]) -> Vec<Foreign> {
    let mut folders = BTreeMap::<&Path, Contents>::new();
    for file in files {
        for folder in file.path.ancestors().skip(1).filter(|folder| folder.file_name().is_some()) {
            let contents = folders.entry(folder).or_default();
            contents.files += 1;
            if file.is_generated {
                contents.generated += 1;
            }
        }
    }
    let mut found = Vec::<Foreign>::new();
    for (folder, contents) in folders {
        let is_inside = found.last().is_some_and(|outer| folder.starts_with(&outer.path));
        if !is_inside && folder.to_str().is_some() {
            found.extend(reason(&root.join(folder), &contents).map(|reason| Foreign { path: folder.into(), reason }));
        }
    }
    found
}

fn reason(folder: &Path, contents: &Contents) -> Option<&'static str> {
    // Capitals count: `Vendor` is more likely part of a module's name.
    let name = folder.file_name()?.to_str()?;
    if VENDORED.contains(&name) {
        Some("named like vendored code")
    } else if GENERATED.contains(&name) {
        Some("named like generated code")
    } else if folder.join(".git").exists() {
        Some("another repository")
    } else {
        (contents.files > 1 && contents.generated == contents.files).then_some("all its files are generated")
    }
}

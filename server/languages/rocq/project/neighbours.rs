//! The libraries that lie in a project, as submodules do, or that were cloned beside it.

use std::path::{Path, PathBuf};

use super::project_file::Project;
use super::root::Root;
use crate::files::{Importer, Query};

/// How many folders are looked at on each of the two levels below a folder.
const MOST_FOLDERS: usize = 1_000;

/// The roots around a project's folder. Only those with a name count, and each file must be required by it.
#[derive(PartialEq, Eq, Hash)]
pub struct RootsNear(pub PathBuf);

impl Query for RootsNear {
    type Answer = Vec<Root>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Root>> {
        let mut roots = Vec::new();
        for folder in searched_folders(importer, &self.0) {
            roots.extend_from_slice(&importer.ask(RootsBelow(folder.to_owned()))?);
        }
        Some(roots)
    }
}

fn searched_folders<'p>(importer: &Importer, project: &'p Path) -> Vec<&'p Path> {
    // An unpacked archive has no mark at its top, which may be the folder above the project file.
    let top = importer.repository_around(project).or(project.parent());
    let mut searched = vec![project];
    for folder in [project.parent(), top.and_then(Path::parent)].into_iter().flatten() {
        if !importer.is_shared(folder) && !searched.contains(&folder) {
            searched.push(folder);
        }
    }
    searched
}

/// The projects of one repository share these.
#[derive(PartialEq, Eq, Hash)]
struct RootsBelow(PathBuf);

impl Query for RootsBelow {
    type Answer = Vec<Root>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Root>> {
        let children = folders_below(importer, std::slice::from_ref(&self.0));
        // Many projects keep their project file in a folder such as `src` or `theories`.
        let grandchildren = folders_below(importer, &children);
        let mut roots = Vec::new();
        for folder in children.iter().chain(&grandchildren) {
            for root in Project::roots_given_in(importer, folder) {
                let root = Root { takes_endings: false, ..root };
                if !root.name.is_empty() && !roots.contains(&root) {
                    roots.push(root);
                }
            }
        }
        Some(roots)
    }
}

/// Folders such as `.git`, `_build` and `_opam` hold no clone.
fn folders_below(importer: &Importer, parents: &[PathBuf]) -> Vec<PathBuf> {
    let is_of_a_tool =
        |folder: &PathBuf| folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '_']));
    let folders = parents.iter().flat_map(|parent| importer.folders_in(parent));
    folders.filter(|folder| !is_of_a_tool(folder)).take(MOST_FOLDERS).collect()
}

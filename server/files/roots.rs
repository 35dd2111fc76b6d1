//! Which folder is a file's workspace, and what is in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::observations::{Answer, Question};
use super::{Files, Importer, Query, Walk, has_suffix, lock, settings};
use crate::doubt::Doubt;
use crate::host::FileKind;
use crate::limits::WORKSPACE_ENTRIES;

impl Files {
    pub fn roots(&self) -> Vec<PathBuf> {
        lock(&self.roots).clone()
    }

    pub fn set_roots(&self, roots: Vec<PathBuf>) {
        *lock(&self.roots) = roots;
        self.ask_again(Question::Roots);
    }
}

impl Importer<'_> {
    /// The outermost folder that takes in the file, among the roots, its repository, the folders
    /// with a mixfix.toml or a package file, and the file's own.
    pub fn workspace_of(&self, file: &Path) -> PathBuf {
        let own = file.parent().unwrap_or(file);
        let takes_it_in = |folder: &&Path| {
            self.files_under(folder).binary_search_by(|each| each.as_path().cmp(file)).is_ok()
                || self.host().kind(file).is_none()
        };
        let folders = self.folders_around(own).into_iter();
        folders.filter(|folder| self.is_searched_whole(folder)).rfind(takes_it_in).unwrap_or(own).to_owned()
    }

    /// The files under a folder, in order, with .gitignore honoured. A binary file with the suffix of a source is left
    /// out. So are the projects below a folder that holds many, such as the home folder.
    pub fn files_under(&self, root: &Path) -> Arc<Vec<PathBuf>> {
        self.ask(FilesUnder(root.to_owned())).map(|found| found.files.clone()).unwrap_or_default()
    }

    /// For a language in which any file of the workspace may declare for another: whether some were not seen.
    pub fn doubt_about_workspace(&self, file: &Path) -> Option<Doubt> {
        let own = file.parent().unwrap_or(file);
        let is_cut_short = |folder: &&Path| self.ask(FilesUnder(folder.into())).is_some_and(|found| found.is_cut_short);
        let folder = self.folders_around(own).into_iter().rfind(is_cut_short)?;
        let cause = format!("it has more than {WORKSPACE_ENTRIES} files and folders; list some of them in .ignore");
        Some(Doubt::UnreadProject { file: folder.to_owned(), cause: cause.into() })
    }

    /// Whether the folder has a mixfix.toml or a package file.
    pub fn is_marked(&self, folder: &Path) -> bool {
        self.ask(IsMarked(folder.to_owned())).is_some_and(|is_marked| *is_marked)
    }

    /// The outermost folder whose files may use those of `folder`.
    pub fn project_around(&self, folder: &Path) -> PathBuf {
        let all = self.folders_around(folder);
        let outermost = all.iter().rfind(|each| !self.is_shared(each) || self.is_repository(each));
        outermost.or(all.first()).map_or(folder, |each| each).to_owned()
    }

    /// The symbolic links to a file, from the project around a folder.
    pub fn links_to(&self, file: &Path, folder: &Path) -> Vec<PathBuf> {
        // The outermost is not enough, since it may ignore one of the others.
        let mut roots = self.folders_around(folder);
        roots.retain(|root| !self.is_shared(root));
        if roots.is_empty() {
            roots.push(folder);
        }
        let links_under = |root: &Path| self.ask(LinksUnder(root.to_owned()))?.get(file).cloned();
        roots.into_iter().filter_map(links_under).flatten().collect()
    }

    /// The roots, repositories and marked folders at and above a folder, innermost first.
    fn folders_around<'p>(&self, folder: &'p Path) -> Vec<&'p Path> {
        let roots = self.files.roots();
        self.observe(|| (Question::Roots, Answer::of(&roots)));
        let repositories = self.ask(RepositoriesAround(folder.to_owned())).unwrap_or_default();
        let is_top = |each: &Path| roots.iter().chain(&*repositories).any(|top| top == each);
        folder.ancestors().filter(|each| each.parent().is_some() && (is_top(each) || self.is_marked(each))).collect()
    }

    /// Such a folder holds many projects, and would take long to search.
    pub fn is_shared(&self, folder: &Path) -> bool {
        let shared = self.ask(SharedFolders).unwrap_or_default();
        folder.parent().is_none() || shared.iter().any(|each| each == folder)
    }

    /// A command that must miss no file searches even a shared folder.
    fn is_searched_whole(&self, folder: &Path) -> bool {
        !self.is_shared(folder) || self.files.project.get().is_some_and(|project| project.has_folder(folder))
    }
}

#[derive(PartialEq, Eq, Hash)]
struct SharedFolders;

impl Query for SharedFolders {
    type Answer = Vec<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<PathBuf>> {
        let folders = importer.home_folder().into_iter().chain(importer.host().temporary_folder());
        Some(folders.map(|folder| importer.real_folder(&folder)).collect())
    }
}

#[derive(PartialEq, Eq, Hash)]
struct IsMarked(PathBuf);

impl Query for IsMarked {
    type Answer = bool;

    fn work_out(&self, importer: &Importer) -> Option<bool> {
        let IsMarked(folder) = self;
        if importer.kind(&folder.join(settings::FILE_NAME)).is_some() {
            return Some(true);
        }
        let has_one_of = |names| importer.list_named(folder, names).iter().any(|path| importer.is_file(path));
        Some(!importer.is_shared(folder) && importer.files.rules.package_marks.iter().copied().any(has_one_of))
    }
}

/// The repository around a folder, and those that have it as a submodule.
#[derive(PartialEq, Eq, Hash)]
struct RepositoriesAround(PathBuf);

impl Query for RepositoriesAround {
    type Answer = Vec<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<PathBuf>> {
        let all = std::iter::successors(importer.repository_around(&self.0), |inner| superproject(importer, inner));
        Some(all.map(Path::to_owned).collect())
    }
}

/// The repository that has this one as a submodule.
fn superproject<'p>(importer: &Importer, repository: &'p Path) -> Option<&'p Path> {
    let outer = importer.repository_around(repository.parent()?)?;
    let modules = importer.try_source(&outer.join(".gitmodules")).ok()?;
    let mut settings = modules.text().lines().filter_map(|line| line.split_once('='));
    let is_it =
        |(key, value): (&str, &str)| key.trim() == "path" && outer.join(value.trim().trim_matches('"')) == repository;
    settings.any(is_it).then_some(outer)
}

#[derive(PartialEq, Eq, Hash)]
struct FilesUnder(PathBuf);

#[derive(PartialEq)]
struct FoundFiles {
    files: Arc<Vec<PathBuf>>,
    is_cut_short: bool,
}

impl Query for FilesUnder {
    type Answer = FoundFiles;

    fn work_out(&self, importer: &Importer) -> Option<FoundFiles> {
        let FilesUnder(root) = self;
        let walk = Walk { enters_folders: importer.is_searched_whole(root), ..Walk::USUAL };
        let walked = importer.walk(root, walk.of_at_most(WORKSPACE_ENTRIES));
        let mut files: Vec<_> = walked.found.into_iter().map(|(path, _)| path).collect();
        if let Some(project) = importer.files.project.get() {
            files.extend(project.files_under(root).cloned());
            files.sort();
            files.dedup();
        }
        let seems_source = |path: &Path| importer.files.rules.source_suffixes.iter().any(|end| has_suffix(path, end));
        files.retain(|path| !(seems_source(path) && importer.host().is_binary(path)));
        Some(FoundFiles { files: Arc::new(files), is_cut_short: walked.is_cut_short })
    }

    fn is_same(old: &FoundFiles, new: &FoundFiles) -> bool {
        old == new
    }
}

/// For each file, the symbolic links under a folder that lead to it.
#[derive(PartialEq, Eq, Hash)]
struct LinksUnder(PathBuf);

impl Query for LinksUnder {
    type Answer = FxHashMap<PathBuf, Vec<PathBuf>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let LinksUnder(root) = self;
        let walk = Walk { enters_folders: !importer.is_shared(root), ..Walk::WIDE };
        let mut links = Self::Answer::default();
        for (path, kind) in importer.walk(root, walk.of_at_most(WORKSPACE_ENTRIES)).found {
            if kind == FileKind::Link
                && let Some(target) = importer.link_target(&path)
            {
                links.entry(target).or_default().push(path);
            }
        }
        Some(links)
    }
}

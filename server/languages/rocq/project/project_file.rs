//! Finds the file that says how a folder is compiled.

use std::path::{Path, PathBuf};

use super::options::Options;
use super::root::Root;
use super::settings::RocqSettings;
use super::{dune, makefile};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};

const PROJECT_FILES: [&str; 2] = ["_RocqProject", "_CoqProject"];

/// `make` or `configure` writes a project file from one of these.
const TEMPLATES: [&str; 3] = ["_RocqProject.in", "_CoqProject.in", "Make"];

/// How many folders beside a project are looked at.
const MOST_NEIGHBOURS: usize = 500;

#[derive(Default)]
pub struct Project {
    pub options: Options,
    /// `None` if nothing says how the files are compiled.
    pub folder: Option<PathBuf>,
}

impl Project {
    /// With no project file, the compiler is taken to run in the file's own folder.
    pub fn of(importer: &Importer, folder: &Path) -> Known<Project> {
        let mut project = Project::found(importer, folder)?.unwrap_or_default();
        let settings = importer.settings_for(folder);
        if let Some(own) = settings.section::<RocqSettings>().filter(|own| !own.options.is_empty()) {
            let file = settings.path().unwrap_or_default();
            let added = project.options.take_text(importer, settings.folder(), &own.options.join("\n"));
            added
                .map_err(|cause| Doubt::UnreadProject { file, cause: format!("in `rocq.options`, {cause}").into() })?;
            project.folder.get_or_insert_with(|| settings.folder().to_owned());
        }
        // A folder has one name, so `-Q . Name` takes the empty one away.
        let working_folder = project.options.working_folder.clone().unwrap_or_else(|| folder.to_owned());
        if !project.options.takes_in(&working_folder) {
            project.options.roots.insert(0, Root::of_working_folder(&working_folder));
        }
        Ok(project)
    }

    fn found(importer: &Importer, folder: &Path) -> Known<Option<Project>> {
        let listed =
            nearest(importer, folder, &PROJECT_FILES).map(|file| Project::of_file(importer, &file)).transpose()?;
        if listed.as_ref().is_some_and(|project| project.options.takes_in(folder)) {
            return Ok(listed);
        }
        if let Some(mut options) = dune::options(importer, folder)? {
            options.working_folder = listed.and_then(|project| project.folder);
            let top = nearest(importer, folder, &["dune-project"]);
            return Ok(Some(Project {
                options,
                folder: Some(top.as_deref().and_then(Path::parent).unwrap_or(folder).into()),
            }));
        }
        if listed.is_some() {
            return Ok(listed);
        }
        if let Some(file) = nearest(importer, folder, &TEMPLATES) {
            let project = Project::of_file(importer, &file)?;
            if project.options.takes_in(folder) {
                return Ok(Some(project));
            }
        }
        for above in folder.ancestors().take_while(|above| !importer.is_shared(above)) {
            if let Some(source) =
                importer.first_file([above.join("Makefile")]).and_then(|it| importer.source_unasked(&it))
                && let Some(options) = makefile::options(importer, &source)?.filter(|options| options.takes_in(folder))
            {
                let options = Options { working_folder: Some(above.to_owned()), ..options };
                return Ok(Some(Project { options, folder: Some(above.to_owned()) }));
            }
        }
        Ok(None)
    }

    fn of_file(importer: &Importer, file: &Path) -> Known<Project> {
        let unread = |cause: String| Doubt::UnreadProject { file: file.to_owned(), cause: cause.into() };
        let source = importer.source(file).ok_or_else(|| unread("it cannot be read".to_owned()))?;
        let mut options = Options { working_folder: Some(source.folder().to_owned()), ..Options::default() };
        options.take_text(importer, source.folder(), &source.text()[source.content_start()..]).map_err(unread)?;
        Ok(Project { options, folder: Some(source.folder().to_owned()) })
    }
}

fn nearest(importer: &Importer, folder: &Path, names: &[&str]) -> Option<PathBuf> {
    let mut candidates = folder.ancestors().flat_map(|above| names.iter().map(|name| above.join(name)));
    candidates.find(|file| importer.is_file(file))
}

/// The named roots of the projects that lie in this one, as submodules do, or beside it.
#[derive(PartialEq, Eq, Hash)]
pub struct RootsNear(pub PathBuf);

impl Query for RootsNear {
    type Answer = Vec<Root>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Root>> {
        let mut folders = importer.folders_in(&self.0);
        folders.extend(folders.clone().iter().take(MOST_NEIGHBOURS).flat_map(|child| importer.folders_in(child)));
        folders.truncate(MOST_NEIGHBOURS);
        if let Some(parent) = self.0.parent().filter(|parent| !importer.is_shared(parent)) {
            folders.extend(importer.folders_in(parent).into_iter().filter(|it| *it != self.0).take(MOST_NEIGHBOURS));
        }
        let project_in = |folder: &PathBuf| {
            let file = importer.first_file(PROJECT_FILES.iter().chain(&TEMPLATES).map(|name| folder.join(name)))?;
            Project::of_file(importer, &file).ok()
        };
        let roots = folders.iter().filter_map(project_in).flat_map(|project| project.options.roots);
        Some(roots.filter(|root| !root.name.is_empty()).collect())
    }
}

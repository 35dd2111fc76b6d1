//! Finds the file that says how a folder is compiled.

use std::path::{Path, PathBuf};

use super::options::Options;
use super::root::Root;
use super::settings::RocqSettings;
use super::{dune, makefile};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, NamePatterns};

const PROJECT_FILES: [&str; 2] = ["_RocqProject", "_CoqProject"];

/// `make` or `configure` writes a project file from one of these.
const TEMPLATES: [&str; 3] = ["_RocqProject.in", "_CoqProject.in", "Make"];

const BUILD_FILES: NamePatterns = &["_RocqProject", "_CoqProject", "*Project.in", "Make", "Makefile", "dune"];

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
            if let Some(options) = makefile::options(importer, above)?.filter(|options| options.takes_in(folder)) {
                let options = Options { working_folder: Some(above.to_owned()), ..options };
                return Ok(Some(Project { options, folder: Some(above.to_owned()) }));
            }
        }
        Ok(None)
    }

    /// Those of the project file, the dune theory or the Makefile in this very folder. One that is not understood gives none.
    pub fn roots_given_in(importer: &Importer, folder: &Path) -> Vec<Root> {
        // Hundreds of folders are asked, and one listing is cheaper to watch than six absent files.
        let present = importer.list_named(folder, BUILD_FILES);
        let named = |name: &str| importer.first_file(present.iter().filter(|file| file.ends_with(name)).cloned());
        if let Some(file) = PROJECT_FILES.into_iter().chain(TEMPLATES).find_map(named) {
            return Project::of_file(importer, &file).map(|project| project.options.roots).unwrap_or_default();
        }
        if let Some(root) = named("dune").and_then(|file| dune::root_of(importer, &file)) {
            return vec![root];
        }
        if named("Makefile").is_some()
            && let Ok(Some(options)) = makefile::options(importer, folder)
        {
            return options.roots;
        }
        Vec::new()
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

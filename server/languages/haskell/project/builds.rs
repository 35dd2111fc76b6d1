//! The builds that a file takes part in: its components, and the options and versions that they give it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::extensions::When;
use super::super::options::{self, Options};
use super::component::Component;
use super::component::Package;
use super::plan::Plan;
use super::versions::Bounds;
use super::workspace::Workspace;
use super::{HaskellSettings, build_files, globs, unread};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query, Settings};

/// The packages whose components may hold a file of some folder. A source folder can lie outside its package.
pub struct Neighbours {
    nearest: Known<Option<Arc<Package>>>,
    components: Vec<(Arc<Package>, Arc<Component>)>,
    /// Why there may be more.
    doubt: Option<Doubt>,
}

/// Which of the neighbours' components a file is in.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Membership {
    numbers: Vec<usize>,
    /// The components name the file, so it can import only what they offer.
    pub is_listed: bool,
}

pub struct Builds {
    pub workspace: Option<(Arc<Package>, Arc<Workspace>)>,
    pub components: Vec<Arc<Component>>,
    pub options: Known<Options>,
    pub bounds: Arc<Bounds>,
    /// The folders that `-i` names in mixfix.toml.
    pub import_folders: Vec<PathBuf>,
}

#[derive(PartialEq, Eq, Hash)]
struct NeighboursOf(PathBuf);

impl Query for NeighboursOf {
    type Answer = Neighbours;

    fn work_out(&self, importer: &Importer) -> Option<Neighbours> {
        Some(Neighbours::read(importer, &self.0))
    }
}

impl Neighbours {
    pub fn of(importer: &Importer, folder: &Path) -> Arc<Neighbours> {
        importer.ask(NeighboursOf(folder.to_owned())).unwrap_or_else(|| Arc::new(Neighbours::read(importer, folder)))
    }

    fn read(importer: &Importer, folder: &Path) -> Neighbours {
        let nearest = Package::around(importer, folder);
        let mut packages = Vec::from_iter(nearest.clone().ok().flatten());
        let mut doubt = None;
        for project in Workspace::around(importer, folder) {
            match project {
                Ok(project) => {
                    doubt = doubt.or_else(|| Some(project.unread.first()?.1.clone()));
                    packages.extend(project.packages.with_sources_around(folder).cloned());
                }
                Err(cause) => doubt = doubt.or(Some(cause)),
            }
        }
        let mut components: Vec<(Arc<Package>, Arc<Component>)> = Vec::new();
        for package in &packages {
            let reaches_here = |it: &&Arc<Component>| it.source_folders.iter().any(|root| folder.starts_with(root));
            if !components.iter().any(|(earlier, _)| earlier.folder == package.folder) {
                let own = package.components.iter().filter(reaches_here);
                components.extend(own.map(|component| (package.clone(), component.clone())));
            }
        }
        Neighbours { nearest, components, doubt }
    }

    pub fn membership(&self, file: &Path) -> Membership {
        let claims: Vec<_> = self.components.iter().map(|(_, component)| component.claim(file)).collect();
        let best = claims.iter().flatten().max().copied();
        let numbers = (0..claims.len()).filter(|&number| best.is_some() && claims[number] == best).collect();
        Membership { numbers, is_listed: best.is_some_and(|claim| claim.is_listed) }
    }
}

impl Builds {
    /// `script` is what the file says about its own build.
    pub fn new(
        importer: &Importer,
        folder: &Path,
        membership: &Membership,
        script: Option<Known<Component>>,
    ) -> Builds {
        let neighbours = Neighbours::of(importer, folder);
        let numbers = if script.is_some() && !membership.is_listed { &[][..] } else { &membership.numbers };
        let members: Vec<_> = numbers.iter().filter_map(|&number| neighbours.components.get(number)).collect();
        let package =
            members.first().map(|(package, _)| package.clone()).or_else(|| neighbours.nearest.clone().ok()?);
        let project = package.as_ref().map(|package| Workspace::of(importer, package, folder)).transpose();
        let script = script.map(|script| script.map(Arc::new)).transpose();

        let settings = importer.settings_for(folder);
        let own_settings = settings.section::<HaskellSettings>();
        let harmless_plugins = own_settings.map(|own| own.harmless_plugins.clone()).unwrap_or_default();
        let start = Options { harmless_plugins, ..Options::default() };
        let configured = if membership.is_listed { Vec::new() } else { configured_flags(&settings, folder) };
        let options = || {
            neighbours.nearest.clone()?;
            let project = project.clone()?;
            let script = script.clone()?;
            let mut each = Vec::from_iter(script.as_ref().map(|script| script.options(&start)).transpose()?);
            for (package, component) in &members {
                let mut options = component.options(&start)?;
                if let Some(project) = &project {
                    project.add_options(&package.name, &mut options)?;
                }
                each.push(options);
            }
            let mut options = each.into_iter().reduce(Options::or).unwrap_or_else(|| start.clone());
            if !membership.is_listed && script.is_none() {
                if let Some(doubt) = &neighbours.doubt {
                    return Err(doubt.clone());
                }
                add_loose_flags(&mut options, &build_files::flags(importer, folder))?;
            }
            let applied = options.apply_flags(configured.iter().copied(), When::Always);
            applied.map_err(|doubt| unread(&settings.path().unwrap_or_default(), doubt.to_string()))?;
            Ok(options)
        };
        let options = options();

        let own = members.iter().map(|(_, component)| component.clone());
        let components: Vec<_> = own.chain(script.ok().flatten()).collect();
        let workspace = package.map(|package| {
            let project = project.ok().flatten().unwrap_or_else(|| Workspace::alone(importer, &package));
            (package, project)
        });
        let mut bounds = components.iter().map(|it| it.bounds.clone()).reduce(Bounds::or).unwrap_or_default();
        bounds.lift(|package| workspace.as_ref().is_some_and(|(_, project)| project.lifts_bounds_on(package)));
        if let Some((_, project)) = &workspace {
            Plan::of(importer, &project.folder).settle(&mut bounds);
        }
        let lists = configured.iter().filter_map(|flag| flag.strip_prefix("-i")).flat_map(|list| list.split(':'));
        let import_folders = lists.map(|path| globs::resolve(importer, &settings.resolve(path), ".")).collect();
        Builds { workspace, components, options, bounds: Arc::new(bounds), import_folders }
    }
}

/// What `haskell.options` gives a folder. Those of an inner folder come later, and so win.
fn configured_flags<'s>(settings: &'s Settings, folder: &Path) -> Vec<&'s str> {
    let entries = settings.section::<HaskellSettings>().into_iter().flat_map(|own| &own.options);
    let mut around: Vec<_> = entries.map(|(path, lines)| (settings.resolve(path), lines)).collect();
    around.retain(|(path, _)| folder.starts_with(path));
    around.sort_by_key(|(path, _)| path.components().count());
    around.into_iter().flat_map(|(_, lines)| lines).flat_map(|line| options::flags(line)).collect()
}

fn add_loose_flags(options: &mut Options, flags: &[String]) -> Known<()> {
    // `-XPOST` is meant for another program.
    let is_for_ghc = |flag: &&str| {
        flag.strip_prefix("-X").is_none_or(|name| Options::default().extensions.apply(name, When::Always).is_ok())
    };
    options.apply_flags(flags.iter().map(String::as_str).filter(is_for_ghc), When::Sometimes)
}

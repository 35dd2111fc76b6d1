//! The modules of installed packages.
//!
//! Their files are read on first use and then kept. Installing a package changes its database's
//! folder, and that makes all of them stale.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::exports::{Export, Exports, Fixity, Space};
use super::interface::{Exported, Interface, ModuleId, Parent};
use super::versions::{Bounds, Range, version};
use super::workspace::Workspace;
use super::{changes, databases, fields, index, is_operator, library_origin};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};
use crate::host::Host;

/// Something that a component depends on, and the name there of the module that is looked for.
pub type Candidate<'c> = (&'c str, &'c str);

/// What a build asks of the packages that it uses.
pub struct Wishes<'w> {
    pub bounds: &'w Arc<Bounds>,
    pub project: Option<&'w Workspace>,
    pub is_stack_script: bool,
}

impl Wishes<'_> {
    fn allow(&self, unit: &Unit) -> bool {
        let constraints = self.project.map(|project| &project.constraints);
        constraints.into_iter().chain([&**self.bounds]).all(|bounds| bounds.allow(&unit.name, &unit.version))
    }

    /// Whether the build uses the compiler that was found, and so the versions that are installed with it.
    fn are_met_by(&self, installed: &Installed) -> bool {
        let is_found =
            |named: &String| installed.units("ghc-boot-th").any(|it| named.ends_with(&format!("ghc-{}", it.version)));
        let names_no_other = |project: &Workspace| {
            !project.awaits_stack && project.compilers.iter().all(|named| named == "ghc" || is_found(named))
        };
        !self.is_stack_script
            && self.project.is_none_or(names_no_other)
            && installed.units("base").all(|it| self.allow(it))
    }
}

/// The module in each installed candidate that has it, or with no candidates in each exposed package.
/// It is `None` where neither its interface file nor the index tells what it exports.
pub fn find(
    importer: &Importer,
    wishes: &Wishes,
    candidates: Option<&[Candidate]>,
    module: &str,
) -> Vec<Option<Arc<dyn Exports>>> {
    let databases = Databases {
        project: wishes.project.map(|project| project.folder.clone()),
        compilers: wishes.project.map(|project| project.compilers.clone()).unwrap_or_default(),
    };
    let Some(folders) = importer.ask(databases) else { return Vec::new() };
    let Some(installed) = importer.ask(InstalledIn(folders)) else { return Vec::new() };
    let mut offers: Vec<_> = match candidates {
        Some(all) => {
            all.iter().flat_map(|&(name, module)| installed.units(name).map(move |unit| (unit, module))).collect()
        }
        None => {
            let all = installed.registrations.values().flatten().filter_map(Registration::unit);
            all.filter(|unit| unit.is_exposed).map(|unit| (unit, module)).collect()
        }
    };
    offers.retain(|(unit, module)| unit.modules.contains_key(*module) && wishes.allow(unit));
    let is_used = !offers.is_empty() && wishes.are_met_by(&installed);
    // A store holds many builds of one release.
    offers.sort_by_key(|(unit, _)| (&unit.name, &unit.version));
    offers.dedup_by_key(|(unit, _)| (&unit.name, &unit.version));
    let exports = |(unit, module): (&Unit, &str)| {
        let interface = match &unit.modules[module] {
            Some((other, original)) => installed.unit(other).and_then(|unit| unit.interface(original)),
            None => unit.interface(module),
        };
        let bounds = if is_used { None } else { Some(wishes.bounds.clone()) };
        let place = (unit.name.clone(), module.to_owned());
        let mut own_bounds = wishes.bounds.clone();
        if is_used && let Some(version) = version(&unit.version) {
            Arc::make_mut(&mut own_bounds).narrow(&unit.name, &Range::exactly(version));
        }
        let indexed = || index::find(&unit.name, module, &own_bounds);
        let Some(interface) = interface else { return indexed() };
        let numbered =
            if interface.has_numbered_names { indexed().or_else(index::names_of_the_compiler) } else { None };
        Some(Arc::new(Module { installed: installed.clone(), interface, numbered, place, bounds }) as _)
    };
    offers.into_iter().map(exports).collect()
}

struct Installed {
    /// The key is the package name that the file's name starts with.
    registrations: FxHashMap<String, Vec<Registration>>,
}

/// A .conf file.
struct Registration {
    host: Arc<dyn Host>,
    path: PathBuf,
    unit: OnceLock<Option<Unit>>,
}

/// One build of one library.
struct Unit {
    host: Arc<dyn Host>,
    id: String,
    name: String,
    version: String,
    is_exposed: bool,
    /// With a re-exported module, the unit and the module that it stands for.
    modules: FxHashMap<String, Option<(String, String)>>,
    folders: Vec<PathBuf>,
    interfaces: DashMap<String, Option<Arc<Interface>>, FxBuildHasher>,
}

/// The folders of the package databases that a project uses, but for empty ones.
#[derive(PartialEq, Eq, Hash)]
struct Databases {
    project: Option<PathBuf>,
    compilers: Vec<String>,
}

impl Query for Databases {
    type Answer = Vec<PathBuf>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<PathBuf>> {
        let mut folders = databases::folders(importer, self.project.as_deref(), &self.compilers);
        folders.retain(|folder| !importer.list(folder).is_empty());
        Some(folders)
    }
}

/// Projects that use the same databases share what is read from them.
#[derive(PartialEq, Eq, Hash)]
struct InstalledIn(Arc<Vec<PathBuf>>);

impl Query for InstalledIn {
    type Answer = Installed;

    fn work_out(&self, importer: &Importer) -> Option<Installed> {
        Some(Installed::new(importer, &self.0))
    }
}

impl Installed {
    fn new(importer: &Importer, databases: &[PathBuf]) -> Installed {
        let mut registrations = FxHashMap::<_, Vec<_>>::default();
        for folder in databases {
            for path in importer.list(folder).iter() {
                let Some(id) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".conf")) else { continue };
                let registration =
                    Registration { host: importer.unwatched_host(), path: path.clone(), unit: OnceLock::new() };
                registrations.entry(package_name(id).to_owned()).or_default().push(registration);
            }
        }
        Installed { registrations }
    }

    fn filed_under(&self, name: &str) -> impl Iterator<Item = &Unit> + use<'_> {
        self.registrations.get(name).into_iter().flatten().filter_map(Registration::unit)
    }

    fn units<'i>(&'i self, package: &'i str) -> impl Iterator<Item = &'i Unit> {
        // On macOS, cabal's store leaves the vowels out of file names.
        let short = Some(package.replace(['a', 'e', 'i', 'o', 'u'], "")).filter(|short| short != package);
        let abbreviated = short.into_iter().flat_map(|short| self.filed_under(&short));
        self.filed_under(package).chain(abbreviated).filter(move |unit| unit.name == package)
    }

    /// Interface files name `base` and the other packages that are wired into GHC without a version.
    fn unit(&self, id: &str) -> Option<&Unit> {
        self.filed_under(package_name(id)).find(|unit| unit.id == id || unit.name == id)
    }
}

/// `lens` in `lens-5.0.1-GHmn3`.
fn package_name(id: &str) -> &str {
    let is_version =
        |rest: &str| rest.bytes().take_while(|byte| *byte != b'-').all(|byte| b"0123456789.".contains(&byte));
    id.match_indices('-').find(|(at, _)| is_version(&id[at + 1..])).map_or(id, |(at, _)| &id[..at])
}

impl Registration {
    fn unit(&self) -> Option<&Unit> {
        self.unit.get_or_init(|| Unit::read(&self.host, &self.path)).as_ref()
    }
}

impl Unit {
    fn read(host: &Arc<dyn Host>, path: &Path) -> Option<Unit> {
        let source = host.read_source(path).ok()?;
        let entries = fields::parse(source.text()).ok()?;
        let value = |name| fields::values(&entries, name).next().unwrap_or_default();
        let mut modules = FxHashMap::default();
        let mut words = fields::words(value("exposed-modules")).peekable();
        while let Some(module) = words.next() {
            let original = words.next_if_eq(&"from").and_then(|_| words.next()?.rsplit_once(':'));
            modules.insert(module.to_owned(), original.map(|(unit, name)| (unit.to_owned(), name.to_owned())));
        }
        let root = path.ancestors().nth(2)?.to_str()?;
        let folders =
            fields::words(value("import-dirs")).map(|each| each.replace("${pkgroot}", root).replace("$topdir", root));
        Some(Unit {
            host: host.clone(),
            id: value("id").to_owned(),
            name: value("name").to_owned(),
            version: value("version").to_owned(),
            is_exposed: value("exposed") == "True",
            modules,
            folders: folders.map(PathBuf::from).collect(),
            interfaces: DashMap::default(),
        })
    }

    fn interface(&self, module: &str) -> Option<Arc<Interface>> {
        if let Some(known) = self.interfaces.get(module) {
            return known.clone();
        }
        let read = || {
            let stem = module.replace('.', "/");
            let names = ["hi", "dyn_hi"].map(|suffix| format!("{stem}.{suffix}"));
            let mut paths = self.folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
            Interface::parse(&paths.find_map(|path| self.host.read_whole(&path).ok())?).map(Arc::new)
        };
        self.interfaces.entry(module.to_owned()).or_insert_with(read).clone()
    }
}

struct Module {
    installed: Arc<Installed>,
    interface: Arc<Interface>,
    /// Stands in for the names that the interface has only as numbers.
    numbered: Option<Arc<dyn Exports>>,
    /// Its package and its name.
    place: (String, String),
    /// The bounds of the build, if it may use other versions than the installed ones.
    bounds: Option<Arc<Bounds>>,
}

impl Module {
    fn export(&self, (name, space, exported): (&str, Space, &Exported)) -> Export {
        let parent = match &exported.parent {
            Parent::None => None,
            Parent::Named(parent) => Some(Box::from(&**parent)),
            Parent::Numbered => {
                let standard = || index::find("base", "Prelude", &Arc::default())?.find(name, space);
                self.numbered.as_ref().and_then(|it| it.find(name, space)).or_else(standard).and_then(|it| it.parent)
            }
        };
        // Without its parent, it is not known whether `hiding (T(..))` hides it.
        let is_sure = parent.is_some() || exported.parent != Parent::Numbered;
        Export { name: name.into(), space, parent, fixity: self.fixity(name, space, &exported.home), is_sure }
    }

    /// The exports of a list that the interface may have as numbers.
    fn numbered(&self, list: impl FnOnce(&dyn Exports) -> Vec<Export>) -> Vec<Export> {
        let mut exports = self.numbered.as_deref().map(list).unwrap_or_default();
        let is_the_compilers = |export: &Export| {
            index::names_of_the_compiler().is_some_and(|it| it.find(&export.name, export.space).is_some())
        };
        exports
            .retain(|export| self.interface.export(&export.name, export.space).is_none() && is_the_compilers(export));
        exports
    }

    fn fixity(&self, name: &str, space: Space, module: &ModuleId) -> Known<Fixity> {
        let unread = || Doubt::UnreadImport { word: name.into(), imports: vec![Arc::from(&*module.name)] };
        let unit = self.installed.unit(&module.unit).ok_or_else(unread)?;
        let places = [(&*self.place.0, &*self.place.1), (&*unit.name, &*module.name)];
        if let Some(changed) = self.bounds.as_ref().and_then(|bounds| changes::fixity(places, name, bounds)) {
            return changed;
        }
        let origin = library_origin(&unit.name, &module.name);
        let Some(declared) = unit.interface(&module.name).ok_or_else(unread)?.declaration(name, space) else {
            return Ok(Fixity::by_default(origin));
        };
        let level = u8::try_from(declared.level).ok().filter(|level| *level <= 9);
        let level = level.ok_or(Doubt::not_understood("a level below 0"))?;
        Ok(Fixity { level, assoc: declared.assoc, is_default: false, origin })
    }
}

impl Exports for Module {
    fn find(&self, name: &str, space: Space) -> Option<Export> {
        let named = self.interface.export(name, space).map(|exported| self.export((name, space, exported)));
        named.or_else(|| self.numbered(|module| Vec::from_iter(module.find(name, space))).pop())
    }

    fn children(&self, parent: &str) -> Vec<Export> {
        let may_be_child =
            |exported: &Exported| [Parent::Numbered, Parent::Named(parent.into())].contains(&exported.parent);
        let named = self.interface.exports().filter(|(.., exported)| may_be_child(exported)).map(|it| self.export(it));
        let children = named.filter(|export| export.parent.as_deref() == Some(parent));
        children.chain(self.numbered(|module| module.children(parent))).collect()
    }

    fn operators(&self) -> Vec<Export> {
        let is_declared = |export: &Export| export.fixity.as_ref().is_ok_and(|fixity| !fixity.is_default);
        let all = self.interface.exports().map(|each| self.export(each));
        all.filter(|export| is_operator(&export.name) || is_declared(export))
            .chain(self.numbered(|module| module.operators()))
            .collect()
    }
}

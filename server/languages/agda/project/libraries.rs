//! .agda-lib files, and the user's `libraries` and `defaults` files.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::standard_library::{self, Version};
use crate::doubt::{Doubt, Known};
use crate::files::{Importer, Query};

/// Where the libraries say that the files of one folder find their imports.
#[derive(Default, PartialEq)]
pub struct SearchPath {
    pub own: Vec<PathBuf>,
    pub dependencies: Vec<PathBuf>,
    /// Whether the folder lies in one of `own`.
    pub covers_folder: bool,
    /// The versions of the built-in table that stand in for a standard library which is wanted, and was not found.
    pub standard_versions: Vec<Version>,
    /// The other libraries that are wanted, and were not found.
    pub missing: Vec<String>,
}

#[derive(Debug, Default)]
struct Library {
    name: String,
    /// That of its file.
    folder: PathBuf,
    includes: Vec<PathBuf>,
    depends: Vec<String>,
}

impl Library {
    fn covers(&self, folder: &Path) -> bool {
        self.includes.iter().any(|root| folder.starts_with(root))
    }
}

/// How many folders on one level are looked at for a library that is not registered.
const MOST_CHECKOUTS: usize = 500;

/// A larger program is Agda itself, and no wrapper around it.
const WRAPPER_BYTES: u64 = 200_000;

/// What one version of Agda has registered.
#[derive(Default)]
struct Installed {
    libraries: Vec<Arc<Library>>,
    defaults: Vec<String>,
}

/// The search paths of a folder: one for each version of Agda whose `libraries` and `defaults` files lead elsewhere.
#[derive(PartialEq, Eq, Hash)]
pub struct SearchPaths(pub PathBuf);

impl Query for SearchPaths {
    type Answer = Known<Vec<SearchPath>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        Some(search_paths(importer, &self.0))
    }
}

fn search_paths(importer: &Importer, folder: &Path) -> Known<Vec<SearchPath>> {
    let versions = importer.ask(Installations).unwrap_or_else(|| Arc::new(vec![Installed::default()]));
    let nearest = nearest_libraries(importer, folder)?;
    let mut paths = Vec::new();
    for installed in versions.iter() {
        let path = search_path(importer, folder, nearest.clone(), installed);
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    Ok(paths)
}

fn search_path(importer: &Importer, folder: &Path, mut own: Vec<Arc<Library>>, installed: &Installed) -> SearchPath {
    // A library may include a folder that is not below its file.
    if !own.iter().any(|library| library.covers(folder)) {
        own.extend(installed.libraries.iter().find(|library| library.covers(folder)).cloned());
    }
    let mut used = own.clone();
    let mut wanted: VecDeque<String> = if own.is_empty() {
        installed.defaults.iter().cloned().collect()
    } else {
        own.iter().flat_map(|library| library.depends.clone()).collect()
    };
    let mut missing = Vec::new();
    while let Some(name) = wanted.pop_front() {
        let registered = best_match(&installed.libraries, &name).cloned();
        let found = registered.or_else(|| checked_out(importer, own.first()?, name.clone()));
        if found.is_none() {
            missing.push(name);
        }
        if let Some(library) = found
            && !used.iter().any(|known| known.name == library.name)
        {
            wanted.extend(library.depends.iter().cloned());
            used.push(library);
        }
    }
    let covers_folder = own.iter().any(|library| library.covers(folder));
    // A fresh clone has an empty folder where its submodule would be.
    let is_absent_submodule = |root: &PathBuf| {
        root.iter().rev().take(2).any(|name| name == standard_library::NAME || name == "agda-stdlib")
            && !importer.is_file(&root.join("Level.agda"))
    };
    let mut standard_versions = Vec::new();
    if roots_of(&own).iter().any(is_absent_submodule) {
        standard_versions = standard_library::versions_for(None);
    }
    let of_standard =
        missing.iter().map(|name| split_version(name)).filter(|(base, _)| *base == standard_library::NAME);
    let has_standard = used.iter().any(|library| split_version(&library.name).0 == standard_library::NAME);
    if let Some((_, version)) = of_standard.max()
        && !has_standard
    {
        standard_versions = standard_library::versions_for(version.as_deref());
    }
    if !standard_versions.is_empty() {
        missing.retain(|name| split_version(name).0 != standard_library::NAME);
    }
    SearchPath {
        own: roots_of(&own),
        dependencies: roots_of(&used[own.len()..]),
        covers_folder,
        standard_versions,
        missing,
    }
}

fn roots_of(libraries: &[Arc<Library>]) -> Vec<PathBuf> {
    libraries.iter().flat_map(|library| library.includes.clone()).collect()
}

fn checked_out(importer: &Importer, project: &Library, name: String) -> Option<Arc<Library>> {
    Option::clone(&*importer.ask(CheckedOut { project: project.folder.clone(), name })?)
}

/// The one library of a name in a submodule of a project, or else in a folder above or beside it.
#[derive(PartialEq, Eq, Hash)]
struct CheckedOut {
    project: PathBuf,
    name: String,
}

impl Query for CheckedOut {
    type Answer = Option<Arc<Library>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let children = folders_below(importer, std::slice::from_ref(&self.project));
        let grandchildren = folders_below(importer, &children);
        let mut found = self.fitting(importer, &[children, grandchildren].concat());
        if found.is_empty() {
            found = self.fitting(importer, &Vec::from_iter(self.project.ancestors().skip(1).map(Path::to_owned)));
        }
        if found.is_empty()
            && let Some(parent) = self.project.parent()
        {
            found = self.fitting(importer, &folders_below(importer, &[parent.to_owned()]));
        }
        Some(if found.len() == 1 { found.pop() } else { None })
    }
}

impl CheckedOut {
    fn fitting(&self, importer: &Importer, folders: &[PathBuf]) -> Vec<Arc<Library>> {
        let libraries = folders.iter().filter_map(|folder| libraries_in(importer, folder).ok()).flatten();
        libraries.filter(|library| best_match(std::slice::from_ref(library), &self.name).is_some()).collect()
    }
}

fn folders_below(importer: &Importer, folders: &[PathBuf]) -> Vec<PathBuf> {
    let entries = folders.iter().flat_map(|folder| importer.folders_in(folder));
    entries.filter(|path| !is_hidden(path)).take(MOST_CHECKOUTS).collect()
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn nearest_libraries(importer: &Importer, folder: &Path) -> Known<Vec<Arc<Library>>> {
    let mut held = folder.ancestors().map(|folder| libraries_in(importer, folder));
    held.find(|held| !held.as_ref().is_ok_and(Vec::is_empty)).unwrap_or(Ok(Vec::new()))
}

fn libraries_in(importer: &Importer, folder: &Path) -> Known<Vec<Arc<Library>>> {
    importer.ask(LibrariesIn(folder.to_owned())).map_or(Ok(Vec::new()), Arc::unwrap_or_clone)
}

/// The libraries whose files are in a folder.
#[derive(PartialEq, Eq, Hash)]
struct LibrariesIn(PathBuf);

impl Query for LibrariesIn {
    type Answer = Known<Vec<Arc<Library>>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let files = importer.list_named(&self.0, &["*.agda-lib"]);
        Some(files.iter().filter(|file| importer.is_file(file)).map(|file| read_library(importer, file)).collect())
    }
}

/// The `libraries` file that the `agda` on `PATH` passes on, if that is a wrapper such as nix makes.
fn libraries_of_wrapper(importer: &Importer) -> Option<PathBuf> {
    const OPTION: &str = "--library-file";
    let program =
        importer.find_program("agda").filter(|path| importer.size(path).is_some_and(|size| size < WRAPPER_BYTES))?;
    let bytes = importer.saved_bytes(&program).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let mut words = text.split_once(OPTION)?.1.split(|c: char| c.is_whitespace() || "=\"'\0".contains(c));
    words.find(|word| !word.is_empty()).map(PathBuf::from).filter(|path| path.has_root())
}

fn read_library(importer: &Importer, file: &Path) -> Known<Arc<Library>> {
    let parsed = importer.ask(LibraryFile(importer.absolute(file)));
    let parsed = parsed.map_or(Err("it cannot be read"), Arc::unwrap_or_clone);
    parsed.map_err(|cause| Doubt::UnreadProject { file: file.to_owned(), cause: cause.into() })
}

/// What an .agda-lib file says, or why it is not understood.
#[derive(PartialEq, Eq, Hash)]
struct LibraryFile(PathBuf);

impl Query for LibraryFile {
    type Answer = Result<Arc<Library>, &'static str>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let source = importer.source(&self.0)?;
        let parsed = parse_library(&source.text()[source.content_start()..], source.folder());
        Some(parsed.map(|mut library| {
            for root in &mut library.includes {
                if let Some(real) = importer.real_path(root) {
                    *root = real;
                }
            }
            Arc::new(library)
        }))
    }
}

/// Like Agda, it passes over a field that it does not know.
fn parse_library(text: &str, folder: &Path) -> Result<Library, &'static str> {
    let mut library = Library { folder: folder.to_owned(), ..Library::default() };
    let mut field = "";
    for line in lines(text) {
        let mut value = line;
        if !line.starts_with(char::is_whitespace) {
            (field, value) = line.split_once(':').ok_or("a line has no `:` and is not indented")?;
        }
        match field.trim_end() {
            "" => return Err("a line belongs to no field"),
            "name" => library.name = value.trim().to_owned(),
            "include" => library.includes.extend(paths(value).into_iter().map(|path| folder.join(path))),
            "depend" => library.depends.extend(names(value)),
            _ => {}
        }
    }
    Ok(library)
}

/// The lines that are not blank, without comments. Dashes inside a word open none.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let code = text.split(['\n', '\r']).map(|line| {
        let opens = |&at: &usize| at == 0 || line[at + 2..].chars().next().is_none_or(char::is_whitespace);
        line[..line.match_indices("--").map(|(at, _)| at).find(opens).unwrap_or(line.len())].trim_end()
    });
    code.filter(|line| !line.is_empty())
}

fn names(list: &str) -> impl Iterator<Item = String> {
    list.split([',', ' ', '\t']).filter(|name| !name.is_empty()).map(str::to_owned)
}

/// Blanks separate paths. A backslash escapes a space or another backslash.
fn paths(list: &str) -> Vec<String> {
    let mut paths = Vec::new();
    let mut path = String::new();
    let mut characters = list.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '\\' => path.push(characters.next_if(|next| matches!(next, ' ' | '\\')).unwrap_or(c)),
            ' ' | '\t' => paths.push(std::mem::take(&mut path)),
            _ => path.push(c),
        }
    }
    paths.into_iter().chain([path]).filter(|path| !path.is_empty()).collect()
}

/// `name-1.2` as `name` and `[1, 2]`.
fn split_version(name: &str) -> (&str, Option<Vec<u64>>) {
    let versioned = name.rsplit_once('-').and_then(|(base, version)| {
        Some((base, Some(version.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?)))
    });
    versioned.unwrap_or((name, None))
}

/// With no version asked for, a library without one wins, and then the highest.
fn best_match<'l>(libraries: &'l [Arc<Library>], wanted: &str) -> Option<&'l Arc<Library>> {
    let (base, version) = split_version(wanted);
    let ranked = libraries.iter().rev().filter_map(|library| {
        let (own_base, own) = split_version(&library.name);
        (own_base == base && (version.is_none() || version == own)).then_some(((own.is_none(), own), library))
    });
    ranked.max_by(|a, b| a.0.cmp(&b.0)).map(|(_, library)| library)
}

fn user_folder(importer: &Importer) -> Option<PathBuf> {
    let variable = |name| importer.path_variable(name);
    let in_home = |below| importer.home_folder().map(|home| home.join(below));
    let system = || variable("XDG_CONFIG_HOME").or_else(|| variable("APPDATA")).or_else(|| in_home(".config"));
    let chosen = variable("AGDA_DIR").into_iter().chain(in_home(".agda")).find(|folder| importer.is_folder(folder));
    chosen.or_else(|| Some(system()?.join("agda"))).map(|folder| importer.absolute(&folder))
}

/// What each version of Agda has registered, since it is not known which of them runs.
#[derive(PartialEq, Eq, Hash)]
struct Installations;

impl Query for Installations {
    type Answer = Vec<Installed>;

    fn work_out(&self, importer: &Importer) -> Option<Vec<Installed>> {
        let Some(folder) = user_folder(importer) else { return Some(vec![Installed::default()]) };
        let entries = importer.list(&folder);
        let file_names = entries.iter().filter_map(|path| path.file_name()?.to_str()).collect();
        let user = UserFolder { importer, folder, file_names };
        let mut all: Vec<_> = user.versions().into_iter().map(|version| user.installed(version)).collect();
        if let Some(file) = libraries_of_wrapper(importer)
            && let Some(listed) = importer.source(&importer.absolute(&file))
        {
            all.push(Installed { libraries: user.libraries_of(listed.text()), ..user.installed("") });
        }
        Some(all)
    }
}

/// The folder with the user's `libraries` and `defaults` files.
struct UserFolder<'u> {
    importer: &'u Importer<'u>,
    folder: PathBuf,
    file_names: Vec<&'u str>,
}

impl<'u> UserFolder<'u> {
    /// The endings of the files' names, such as `-2.8.0`. That of the plain files is empty.
    fn versions(&self) -> BTreeSet<&'u str> {
        let endings =
            self.file_names.iter().filter_map(|name| name.strip_prefix("libraries").or(name.strip_prefix("defaults")));
        endings.filter(|ending| is_version(ending)).chain([""]).collect()
    }

    fn installed(&self, version: &str) -> Installed {
        Installed {
            libraries: self.libraries_of(&self.read("libraries", version)),
            defaults: lines(&self.read("defaults", version)).flat_map(names).collect(),
        }
    }

    /// Agda reads the file of its own version, or else the plain one.
    fn read(&self, plain_name: &str, version: &str) -> String {
        let own_name = format!("{plain_name}{version}");
        let name = if self.file_names.contains(&own_name.as_str()) { &own_name } else { plain_name };
        let source = self.importer.source(&self.importer.absolute(&self.folder.join(name)));
        source.map(|source| source.text()[source.content_start()..].to_owned()).unwrap_or_default()
    }

    /// The modules of a library that cannot be read are not found, and so are unknown.
    fn libraries_of(&self, listed: &str) -> Vec<Arc<Library>> {
        let files = lines(listed).map(|line| self.folder.join(expand(self.importer, line.trim())));
        files.filter_map(|file| read_library(self.importer, &file).ok()).collect()
    }
}

/// Whether the end of a file's name is like `-2.8.0`.
fn is_version(ending: &str) -> bool {
    ending.strip_prefix('-').is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
}

/// Replaces a leading `~`, `$NAME` and `${NAME}`.
fn expand(importer: &Importer, path: &str) -> PathBuf {
    let mut pieces = path.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let bare = piece.split_at(piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len()));
        let (name, rest) = piece.strip_prefix('{').and_then(|inner| inner.split_once('}')).unwrap_or(bare);
        expanded.extend([&*importer.variable(name).unwrap_or_default().to_string_lossy(), rest]);
    }
    match (expanded.strip_prefix("~/"), importer.home_folder()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => expanded.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_have_comments_escapes_and_further_lines() {
        let text =
            "-- a: b\r\nname: a--b -- c\r\ninclude: my\\ src\r\n\r\n  more\r\ndepend: x,y-1.2\n z\nflags: --safe";
        let library = parse_library(text, Path::new("/absent")).unwrap();
        assert_eq!(library.name, "a--b");
        assert_eq!(library.includes, ["/absent/my src", "/absent/more"].map(Path::new));
        assert_eq!(library.depends, ["x", "y-1.2", "z"]);
    }

    #[test]
    fn versions_compare_as_numbers() {
        let named = |name: &str| Arc::new(Library { name: name.to_owned(), ..Library::default() });
        let libraries = ["a-1.9", "a-1.10", "b-c", "b-c-2"].map(named);
        let found = |wanted| best_match(&libraries, wanted).map(|library| library.name.as_str());
        assert_eq!(["a", "a-1.9", "a-2", "b-c"].map(found), [Some("a-1.10"), Some("a-1.9"), None, Some("b-c")]);
    }
}

//! .agda-lib files, and the user's `libraries` and `defaults` files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::doubt::{Doubt, Known};
use crate::files::Importer;
use crate::syntax::fingerprint;

/// Where the libraries say that the files of one folder find their imports.
#[derive(Default, PartialEq)]
pub struct SearchPath {
    pub own: Vec<PathBuf>,
    pub dependencies: Vec<PathBuf>,
    /// Whether the folder lies in one of `own`.
    pub covers_folder: bool,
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

/// A larger program is Agda itself, and no wrapper round it.
const WRAPPER_BYTES: u64 = 200_000;

/// What one version of Agda has registered.
#[derive(Default)]
struct Installed {
    libraries: Vec<Arc<Library>>,
    defaults: Vec<String>,
}

/// One for each version of Agda whose `libraries` and `defaults` files lead to other folders.
pub fn search_paths(importer: &Importer, folder: &Path) -> Option<Arc<Known<Vec<SearchPath>>>> {
    importer.memo(folder, 0, |importer| {
        let versions = installed(importer).unwrap_or_else(|| Arc::new(vec![Installed::default()]));
        Some(nearest_libraries(importer, folder).map(|nearest| {
            let mut paths = Vec::new();
            for installed in versions.iter() {
                let path = search_path(importer, folder, nearest.clone(), installed);
                paths.extend(Some(path).filter(|path| !paths.contains(path)));
            }
            paths
        }))
    })
}

fn search_path(importer: &Importer, folder: &Path, mut own: Vec<Arc<Library>>, installed: &Installed) -> SearchPath {
    // A library may include a folder that is not below its file.
    if !own.iter().any(|library| library.covers(folder)) {
        own.extend(installed.libraries.iter().find(|library| library.covers(folder)).cloned());
    }
    let (mut used, mut next) = (own.clone(), 0);
    let find = |name: &String| {
        let checked_out = || checked_out(importer, &own.first()?.folder, name);
        best_match(&installed.libraries, name).cloned().or_else(checked_out)
    };
    let add = |used: &mut Vec<Arc<Library>>, names: &[String]| {
        for library in names.iter().filter_map(find) {
            if !used.iter().any(|known| known.name == library.name) {
                used.push(library);
            }
        }
    };
    if own.is_empty() {
        add(&mut used, &installed.defaults);
    }
    while let Some(library) = used.get(next).cloned() {
        add(&mut used, &library.depends);
        next += 1;
    }
    let roots = |libraries: &[Arc<Library>]| libraries.iter().flat_map(|each| each.includes.clone()).collect();
    let covers_folder = own.iter().any(|library| library.covers(folder));
    SearchPath { own: roots(&own), dependencies: roots(&used[own.len()..]), covers_folder }
}

/// The one library of that name in a submodule of a project, or else in a folder beside it.
fn checked_out(importer: &Importer, project: &Path, name: &str) -> Option<Arc<Library>> {
    let found = importer.memo(project, fingerprint(name).into(), |importer| {
        let below = |folders: &[PathBuf]| -> Vec<PathBuf> {
            let entries = folders.iter().flat_map(|folder| importer.folders_in(folder));
            let is_hidden =
                |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            entries.filter(|path| !is_hidden(path)).take(MOST_CHECKOUTS).collect()
        };
        let children = below(&[project.to_owned()]);
        let (grandchildren, siblings) =
            (below(&children), below(&Vec::from_iter(project.parent().map(Path::to_owned))));
        let fitting = |folders: Vec<PathBuf>| {
            let libraries = folders.iter().filter_map(|folder| libraries_in(importer, folder).ok()).flatten();
            let all: Vec<_> = libraries.filter(|it| best_match(std::slice::from_ref(it), name).is_some()).collect();
            (!all.is_empty()).then_some(all)
        };
        let mut all = fitting([children, grandchildren].concat()).or_else(|| fitting(siblings)).unwrap_or_default();
        Some(all.pop().filter(|_| all.is_empty()))
    });
    Option::clone(&*found?)
}

fn nearest_libraries(importer: &Importer, folder: &Path) -> Known<Vec<Arc<Library>>> {
    let mut held = folder.ancestors().map(|folder| libraries_in(importer, folder));
    held.find(|held| !held.as_ref().is_ok_and(Vec::is_empty)).unwrap_or(Ok(Vec::new()))
}

fn libraries_in(importer: &Importer, folder: &Path) -> Known<Vec<Arc<Library>>> {
    struct Held(Known<Vec<Arc<Library>>>);
    let held = importer.memo(folder, 0, |importer| {
        let files = importer.list_named(folder, &["*.agda-lib"]);
        Some(Held(
            files.iter().filter(|file| importer.is_file(file)).map(|file| read_library(importer, file)).collect(),
        ))
    });
    held.map_or(Ok(Vec::new()), |held| held.0.clone())
}

/// The `libraries` file that the `agda` on `PATH` passes on, if that is a wrapper such as nix makes.
fn libraries_of_wrapper(importer: &Importer) -> Option<PathBuf> {
    const OPTION: &str = "--library-file";
    let program =
        importer.find_program("agda").filter(|path| importer.size(path).is_some_and(|size| size < WRAPPER_BYTES))?;
    let bytes = importer.saved_bytes(&program).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let mut words = text.split_once(OPTION)?.1.split(|c: char| c.is_whitespace() || "=\"'\0".contains(c));
    words.find(|word| !word.is_empty()).map(PathBuf::from).filter(|path| path.is_absolute())
}

fn read_library(importer: &Importer, file: &Path) -> Known<Arc<Library>> {
    let parsed = importer.derive(&importer.absolute(file), 0, |importer, source| {
        let mut library = parse_library(&source.text()[source.content_start()..], source.folder())?;
        for root in &mut library.includes {
            if let Some(real) = importer.real_path(root) {
                *root = real;
            }
        }
        Ok(Arc::new(library))
    });
    let parsed = parsed.map_or(Err("it cannot be read"), |parsed| (*parsed).clone());
    parsed.map_err(|cause| Doubt::UnreadProject { file: file.to_owned(), cause: cause.into() })
}

/// Like Agda, it passes over a field that it does not know.
fn parse_library(text: &str, folder: &Path) -> Result<Library, &'static str> {
    let (mut library, mut field) = (Library { folder: folder.to_owned(), ..Library::default() }, "");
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
    let (mut paths, mut path, mut characters) = (Vec::new(), String::new(), list.chars().peekable());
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

/// Agda reads the files of its own version, or else the plain ones. Which version runs is not known.
fn installed(importer: &Importer) -> Option<Arc<Vec<Installed>>> {
    let folder = user_folder(importer)?;
    importer.memo(&folder, 0, |importer| {
        let entries = importer.list(&folder);
        let file_names = || entries.iter().filter_map(|path| path.file_name()?.to_str());
        let endings = file_names().filter_map(|name| name.strip_prefix("libraries").or(name.strip_prefix("defaults")));
        let mut versions: BTreeSet<_> = endings.filter(|ending| is_version(ending)).collect();
        versions.insert("");
        // The modules of a library that cannot be read are not found, and so are unknown.
        let libraries_of = |listed: &str| {
            let files = lines(listed).map(|line| folder.join(expand(importer, line.trim())));
            files.filter_map(|file| read_library(importer, &file).ok()).collect()
        };
        let of_version = |version: &str| {
            let read = |base: &str| {
                let own = format!("{base}{version}");
                let name = file_names().find(|name| *name == own).unwrap_or(base);
                let source = importer.source(&importer.absolute(&folder.join(name)));
                source.map(|source| source.text()[source.content_start()..].to_owned()).unwrap_or_default()
            };
            Installed {
                libraries: libraries_of(&read("libraries")),
                defaults: lines(&read("defaults")).flat_map(names).collect(),
            }
        };
        let wrapped = libraries_of_wrapper(importer).and_then(|file| importer.source(&importer.absolute(&file)));
        let wrapped = wrapped.map(|listed| Installed { libraries: libraries_of(listed.text()), ..of_version("") });
        Some(versions.into_iter().map(of_version).chain(wrapped).collect::<Vec<_>>())
    })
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

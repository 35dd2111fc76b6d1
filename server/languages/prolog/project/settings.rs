//! The `prolog` section of mixfix.toml, and the dialect that a project shows without it.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use super::terms::Term;
use crate::files::{Importer, Lists, Query, Section, Settings, checked_text};
use crate::languages::prolog::dialects::Dialect;
use crate::languages::prolog::names::View;
use crate::languages::prolog::operators::{MAX_PRIORITY, Type};
use crate::languages::prolog::parser;

pub const SETTINGS: Section = Section::of::<PrologSettings>("prolog");

/// Settings for Prolog.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct PrologSettings {
    /// The system that the files are written for.
    #[schemars(with = "Dialect")]
    pub dialect: Option<Dialect>,
    /// More operators that every file starts with, such as "op(700, xfx, likes)".
    #[schemars(extend("errorMessage" = "a list of declarations such as \"op(700, xfx, likes)\""))]
    pub operators: Vec<Declaration>,
    /// Folders for library(...).
    pub library: Vec<String>,
    /// Folders for other aliases.
    pub search_paths: Lists,
}

checked_text!(Declaration, is_declaration, r"^\s*op\(.+\)\s*$");

fn is_declaration(text: &str) -> bool {
    let clause = format!("{text} .");
    let tree = parser::parse(&clause, View::STANDARD);
    let arguments = Term::root(&tree, &clause).and_then(|term| term.arguments("op"));
    tree.is_sound()
        && arguments.is_some_and(|[priority, kind, names]| {
            let is_name = |name: &Term| name.atom().is_some_and(|name| name != "," && name != "|");
            priority.small_integer().is_some_and(|priority| priority <= MAX_PRIORITY)
                && kind.atom().is_some_and(|kind| Type::named(&kind).is_some())
                && names.elements().unwrap_or_else(|| vec![names]).iter().all(is_name)
        })
}

/// The files at the top of a project that say how it is run.
const BUILD_FILES: [&str; 6] = ["Makefile", "makefile", "GNUmakefile", "justfile", "Justfile", "Cargo.toml"];

const PROGRAMS: [(&str, Dialect); 7] = [
    ("swipl", Dialect::Swi),
    ("gplc", Dialect::Gnu),
    ("gprolog", Dialect::Gnu),
    ("scryer-prolog", Dialect::Scryer),
    ("trealla", Dialect::Trealla),
    ("sicstus", Dialect::Sicstus),
    ("spld", Dialect::Sicstus),
];

const MANIFESTS: [(&str, Dialect); 2] = [("pack.pl", Dialect::Swi), ("scryer-manifest.pl", Dialect::Scryer)];

/// The dialect of the files in a folder.
pub fn dialect(importer: &Importer, settings: &Settings, folder: &Path) -> Dialect {
    let configured = settings.section::<PrologSettings>().and_then(|own| own.dialect);
    configured.unwrap_or_else(|| shown_around(importer, folder))
}

fn shown_around(importer: &Importer, folder: &Path) -> Dialect {
    importer.ask(DialectAround(folder.to_owned())).map_or(Dialect::Swi, |found| *found)
}

/// The nearest folder of the repository that names a system decides. One that names several shows none.
#[derive(PartialEq, Eq, Hash)]
struct DialectAround(PathBuf);

impl Query for DialectAround {
    type Answer = Dialect;

    fn work_out(&self, importer: &Importer) -> Option<Dialect> {
        let DialectAround(folder) = self;
        let named = |name: &str| Some(folder.join(name)).filter(|path| importer.kind(path).is_some());
        let mut shown: Vec<_> = MANIFESTS.iter().filter(|(name, _)| named(name).is_some()).map(|it| it.1).collect();
        for source in BUILD_FILES.iter().filter_map(|name| importer.source_unasked(&named(name)?)) {
            shown.extend(named_in_build_file(source.text()));
        }
        Some(match (shown.first(), folder.parent()) {
            (Some(&first), _) if shown.iter().all(|&other| other == first) => first,
            (None, Some(parent)) if named(".git").is_none() => shown_around(importer, parent),
            _ => Dialect::Swi,
        })
    }

    fn is_same(old: &Dialect, new: &Dialect) -> bool {
        old == new
    }
}

fn named_in_build_file(text: &str) -> Vec<Dialect> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)));
    let mut named: Vec<_> = words.filter_map(|word| Some(PROGRAMS.iter().find(|(name, _)| *name == word)?.1)).collect();
    // Trealla's `tpl` is also short for a template, so it counts only as a command.
    let mut commands = text.lines().filter_map(|line| line.strip_prefix('\t')?.split_whitespace().next());
    if commands.any(|command| command.trim_start_matches(['@', '.', '/']) == "tpl") {
        named.push(Dialect::Trealla);
    }
    named
}

//! The macros of a file, of its options and of the files that it includes.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::extensions::{Extension, When};
use super::super::fixity_declaration::integer;
use super::super::options::Options;
use super::super::project::Search;
use crate::doubt::Doubt;
use crate::files::{Importer, Query};
use crate::languages::haskell::lexer::blanks::directive;
use crate::languages::haskell::lexer::token::is_name_part;
use crate::text::skip_while;

/// The headers that come with GHC and Cabal, which hold only facts about the build.
const BUILD_HEADERS: [&str; 7] =
    ["HsBaseConfig.h", "MachDeps.h", "ghcconfig.h", "ghcplatform.h", "ghcautoconf.h", "ghcversion.h", "cabal_macros.h"];

#[derive(Default, Hash, PartialEq)]
pub struct Directives {
    /// Each name, with its value if that is a small number in every build.
    defined: Vec<(Box<str>, Option<u8>)>,
    included: Vec<Box<str>>,
    mentions_fixity: bool,
    /// An included file has a pragma that may turn on an extension.
    sets_options: bool,
}

#[derive(Default)]
pub struct Macros {
    pub names: FxHashSet<Box<str>>,
    /// The number on which all the definitions of a name agree.
    levels: FxHashMap<Box<str>, Option<u8>>,
    pub may_bind: bool,
    /// Text that is not read may hold a fixity declaration.
    pub may_declare: bool,
    /// Why any name may be a macro, or the syntax another.
    pub doubt: Option<Doubt>,
}

impl Directives {
    /// Takes the words of the preprocessor's lines, and what follows each.
    pub fn new<'t>(lines: impl Iterator<Item = (&'t str, &'t str)>) -> Directives {
        let mut directives = Directives::default();
        let mut open_conditions = 0_usize;
        for (word, rest) in lines {
            if word.starts_with("if") {
                open_conditions += 1;
            } else if word == "endif" {
                open_conditions = open_conditions.saturating_sub(1);
            } else if word == "define" {
                let (name, value) = rest.split_at(skip_while(rest, 0, |c| is_name_part(c) && c != '\''));
                let value = value.trim_start_matches('=').trim();
                let is_sure = open_conditions == 0 && !value.is_empty();
                directives.defined.push((name.into(), if is_sure { integer(value) } else { None }));
                directives.mentions_fixity |= mentions_fixity(rest);
            } else if word == "include" {
                directives.included.push(rest.split(['"', '<', '>']).nth(1).unwrap_or(rest).into());
            }
        }
        directives
    }
}

#[derive(PartialEq, Eq, Hash)]
struct DirectivesOfHeader(PathBuf);

impl Query for DirectivesOfHeader {
    type Answer = Directives;

    fn work_out(&self, importer: &Importer) -> Option<Directives> {
        let source = importer.source(&self.0)?;
        let text = &source.text()[source.content_start()..];
        let lines = crate::text::filled_lines(text).map(|line| directive(line.trim_start()));
        Some(Directives {
            mentions_fixity: mentions_fixity(text),
            sets_options: sets_options(text),
            ..Directives::new(lines)
        })
    }
}

impl Macros {
    pub fn new(importer: &Importer, search: &Search, path: &Path, own: &Directives, options: &Options) -> Macros {
        let may_bind = !own.defined.is_empty() || !own.included.is_empty();
        let macros = Macros { may_bind, ..Macros::default() };
        let mut collector =
            MacroCollector { importer, search, macros, seen: FxHashSet::default(), pending: Vec::new() };
        collector.add(path, own);
        if options.extensions.has(Extension::Cpp) {
            let defined = options.definitions.iter().map(|definition| ("define", &**definition));
            let included = options.includes.iter().map(|file| ("include", &**file));
            collector.add(path, &Directives::new(defined.chain(included)));
        }
        while let Some(file) = collector.pending.pop() {
            match importer.ask(DirectivesOfHeader(file.clone())) {
                Some(directives) => collector.add(&file, &directives),
                None => collector.add(&file, &Directives { sets_options: true, ..Directives::default() }),
            }
        }
        collector.macros
    }

    /// The value of a macro that stands for a level, as after `#define CONS 5`.
    pub fn level(&self, name: &str) -> Option<u8> {
        if self.doubt.is_some() { None } else { *self.levels.get(name)? }
    }
}

struct MacroCollector<'c> {
    importer: &'c Importer<'c>,
    search: &'c Search,
    macros: Macros,
    seen: FxHashSet<PathBuf>,
    /// The included files that are still to be read.
    pending: Vec<PathBuf>,
}

impl MacroCollector<'_> {
    fn add(&mut self, from: &Path, directives: &Directives) {
        for (name, value) in &directives.defined {
            self.macros.names.insert(name.clone());
            let known = self.macros.levels.entry(name.clone()).or_insert(*value);
            if known != value {
                *known = None;
            }
        }
        self.macros.may_declare |= directives.mentions_fixity;
        let mut unread = None;
        if directives.sets_options {
            unread = Some((from.to_owned(), "it may turn on extensions"));
        }
        for name in &directives.included {
            match self.search.include(self.importer, from, name) {
                Some(file) => {
                    if self.seen.insert(file.clone()) {
                        self.pending.push(file);
                    }
                }
                None if BUILD_HEADERS.contains(&&**name) => {}
                None => unread = Some((name.to_string().into(), "it is included, and was not found")),
            }
        }
        if let Some((file, cause)) = unread {
            self.macros.may_declare = true;
            self.macros.doubt.get_or_insert(Doubt::UnreadProject { file, cause: cause.into() });
        }
    }
}

fn sets_options(text: &str) -> bool {
    let mut pragmas = text.split("{-#").skip(1).map(|rest| rest.split("#-}").next().unwrap_or(rest));
    pragmas.any(|pragma| {
        let mut options = Options::default();
        options.apply_pragma(pragma, When::Always).is_err()
            || options.extensions != Options::default().extensions
            || !options.definitions.is_empty()
    })
}

fn mentions_fixity(text: &str) -> bool {
    text.split(|c| !is_name_part(c)).any(|word| matches!(word, "infix" | "infixl" | "infixr"))
}

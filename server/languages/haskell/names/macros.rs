//! The macros of a file, of its options and of the files that it includes.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::super::extensions::{Extension, When};
use super::super::options::Options;
use super::super::project::Search;
use crate::doubt::Doubt;
use crate::files::Importer;
use crate::languages::haskell::lexer::blanks::directive;
use crate::languages::haskell::lexer::token::is_name_part;
use crate::text::skip_while;

/// The headers that come with GHC and Cabal, which hold only facts about the build.
const BUILD_HEADERS: [&str; 7] =
    ["HsBaseConfig.h", "MachDeps.h", "ghcconfig.h", "ghcplatform.h", "ghcautoconf.h", "ghcversion.h", "cabal_macros.h"];

#[derive(Default, Hash, PartialEq)]
pub struct Directives {
    defined: Vec<Box<str>>,
    included: Vec<Box<str>>,
    mentions_fixity: bool,
    /// An included file has a pragma that may turn on an extension.
    sets_options: bool,
}

#[derive(Default)]
pub struct Macros {
    pub names: FxHashSet<Box<str>>,
    pub may_bind: bool,
    /// Text that is not read may hold a fixity declaration.
    pub may_declare: bool,
    /// Why any name may be a macro, or the syntax another.
    pub doubt: Option<Doubt>,
}

impl Directives {
    /// From the words of the preprocessor's lines, and what follows each.
    pub fn new<'t>(lines: impl Iterator<Item = (&'t str, &'t str)>) -> Directives {
        let mut directives = Directives::default();
        for (word, rest) in lines {
            if word == "define" {
                directives.defined.push(rest[..skip_while(rest, 0, |c| is_name_part(c) && c != '\'')].into());
                directives.mentions_fixity |= mentions_fixity(rest);
            } else if word == "include" {
                directives.included.push(rest.split(['"', '<', '>']).nth(1).unwrap_or(rest).into());
            }
        }
        directives
    }
}

impl Macros {
    pub fn new(importer: &Importer, search: &Search, path: &Path, own: &Directives, options: &Options) -> Macros {
        let may_bind = !own.defined.is_empty() || !own.included.is_empty();
        let (mut macros, mut seen) = (Macros { may_bind, ..Macros::default() }, FxHashSet::default());
        let mut pending = Vec::new();
        let mut add = |from: &Path, directives: &Directives, pending: &mut Vec<_>| {
            macros.names.extend(directives.defined.iter().cloned());
            macros.may_declare |= directives.mentions_fixity;
            let mut unread = directives.sets_options.then(|| (from.to_owned(), "it may turn on extensions"));
            for name in &directives.included {
                match search.include(importer, from, name) {
                    Some(file) => pending.extend(seen.insert(file.clone()).then_some(file)),
                    None if BUILD_HEADERS.contains(&&**name) => {}
                    None => unread = Some((name.to_string().into(), "it is included, and was not found")),
                }
            }
            if let Some((file, cause)) = unread {
                macros.may_declare = true;
                macros.doubt.get_or_insert(Doubt::UnreadProject { file, cause: cause.into() });
            }
        };
        add(path, own, &mut pending);
        if options.extensions.has(Extension::Cpp) {
            let defined = options.definitions.iter().map(|definition| ("define", &**definition));
            let included = options.includes.iter().map(|file| ("include", &**file));
            add(path, &Directives::new(defined.chain(included)), &mut pending);
        }
        while let Some(file) = pending.pop() {
            let read = importer.derive(&file, 0, |_, source| {
                let text = &source.text()[source.content_start()..];
                let lines = crate::text::filled_lines(text).map(|line| directive(line.trim_start()));
                Directives {
                    mentions_fixity: mentions_fixity(text),
                    sets_options: sets_options(text),
                    ..Directives::new(lines)
                }
            });
            let unreadable = Directives { sets_options: true, ..Directives::default() };
            add(&file, read.as_deref().unwrap_or(&unreadable), &mut pending);
        }
        macros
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

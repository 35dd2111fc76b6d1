//! The macros of a file and of the files that it includes.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::super::blanks::directive;
use super::super::project;
use super::super::token::is_name_part;
use crate::files::Importer;
use crate::text::skip_while;

/// The headers that come with GHC and Cabal, which hold only facts about the build.
const BUILD_HEADERS: [&str; 6] =
    ["MachDeps.h", "ghcconfig.h", "ghcplatform.h", "ghcautoconf.h", "ghcversion.h", "cabal_macros.h"];

#[derive(Default, Hash, PartialEq)]
pub struct Directives {
    defined: Vec<Box<str>>,
    included: Vec<Box<str>>,
    mentions_fixity: bool,
}

#[derive(Default)]
pub struct Macros {
    pub names: FxHashSet<Box<str>>,
    pub may_bind: bool,
    /// Text that is not read may hold a fixity declaration.
    pub may_declare: bool,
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
    pub fn new(importer: &Importer, path: &Path, own: &Directives) -> Macros {
        let may_bind = !own.defined.is_empty() || !own.included.is_empty();
        let (mut macros, mut seen) = (Macros { may_bind, ..Macros::default() }, FxHashSet::default());
        let mut pending = Vec::new();
        let mut add = |from: &Path, directives: &Directives, pending: &mut Vec<_>| {
            macros.names.extend(directives.defined.iter().cloned());
            macros.may_declare |= directives.mentions_fixity;
            for name in &directives.included {
                match project::include(importer, from, name).or_else(|| project::include(importer, path, name)) {
                    Some(file) => pending.extend(seen.insert(file.clone()).then_some(file)),
                    None => macros.may_declare |= !BUILD_HEADERS.contains(&&**name),
                }
            }
        };
        add(path, own, &mut pending);
        while let Some(file) = pending.pop() {
            let read = importer.derive(&file, 0, |_, source| {
                let lines = crate::text::filled_lines(&source.text()[source.content_start()..])
                    .map(|line| directive(line.trim_start()));
                Directives { mentions_fixity: mentions_fixity(source.text()), ..Directives::new(lines) }
            });
            let unreadable = Directives { mentions_fixity: true, ..Directives::default() };
            add(&file, read.as_deref().unwrap_or(&unreadable), &mut pending);
        }
        macros
    }
}

fn mentions_fixity(text: &str) -> bool {
    text.split(|c| !is_name_part(c)).any(|word| matches!(word, "infix" | "infixl" | "infixr"))
}

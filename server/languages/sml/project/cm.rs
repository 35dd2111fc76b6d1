//! SML/NJ's .cm files. Their order passes no fixity on, but a top-level one leaks into the files
//! that name a module of its file.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::summary::{Summary, modules};
use crate::files::{Importer, absolute};
use crate::languages::sml::fixity::{Fixities, Status};
use crate::languages::sml::lexer::{Kind, skip_blanks, tokens};
use crate::text::{Source, skip_while};

#[derive(Default)]
pub struct Members {
    paths: FxHashSet<PathBuf>,
    /// By the name of a module, its file and that file's top-level fixities.
    leaks: FxHashMap<Box<str>, Vec<(PathBuf, Fixities)>>,
    /// One is there but cannot be read, so any module may leak any fixity.
    has_unread: bool,
}

impl Members {
    pub fn read<'p>(importer: &Importer, descriptions: impl Iterator<Item = &'p PathBuf>) -> Members {
        let mut members = Members::default();
        for description in descriptions.filter_map(|path| importer.source(path)) {
            let listed = words(&description.text()[description.content_start()..])
                .skip_while(|word| !word.eq_ignore_ascii_case("is"));
            let names = listed.map(|word| word.trim_matches('"').split(':').next().unwrap_or_default());
            let sources = names.filter(|name| crate::languages::sml::SUFFIXES.iter().any(|end| name.ends_with(end)));
            members.paths.extend(sources.map(|name| absolute(&description.folder().join(name))));
        }
        for path in &members.paths {
            let mut fixities = Fixities::default();
            let summary = Summary::of(importer, path);
            members.has_unread |= summary.is_none() && importer.is_file(path);
            summary
                .iter()
                .flat_map(|summary| summary.own())
                .for_each(|(name, status)| fixities.set(name, status.clone()));
            let source = fixities.declared().next().and_then(|_| importer.source(path));
            for module in source.iter().flat_map(|source| modules(source.text())) {
                members.leaks.entry(module).or_default().push((path.clone(), fixities.clone()));
            }
        }
        members
    }

    pub fn has(&self, path: &Path) -> bool {
        self.paths.contains(path)
    }

    pub fn have_fixities(&self) -> bool {
        !self.leaks.is_empty()
    }

    pub fn leaks_into(&self, source: &Source) -> Fixities {
        let mut leaked = FxHashMap::<&str, Vec<(&Status, bool)>>::default();
        let named: FxHashSet<_> =
            if self.have_fixities() { mentions(source.text()).collect() } else { FxHashSet::default() };
        for (module, is_certain) in named {
            let files = self.leaks.get(module).map_or(&[][..], |files| files);
            for (_, fixities) in files.iter().filter(|(path, _)| path != source.path()) {
                fixities.declared().for_each(|(name, status)| {
                    leaked.entry(name).or_default().push((status, is_certain && files.len() == 1))
                });
            }
        }
        let mut fixities = Fixities::default();
        fixities.unread = self.has_unread.then(|| "a member of the .cm file".into());
        for (name, all) in leaked {
            let is_settled = all.iter().any(|(_, is_certain)| *is_certain)
                && all.iter().all(|(status, _)| status.agrees_with(all[0].0));
            fixities.set(name, if is_settled { all[0].0.clone() } else { Status::Unknown });
        }
        fixities
    }
}

/// The names in a text that may be those of modules, and whether each certainly is.
pub fn mentions(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut last = Kind::Semicolon;
    tokens(text).filter_map(move |token| match (std::mem::replace(&mut last, token.kind), token.kind) {
        (_, Kind::LongName) => Some((text[token.span].split('.').next()?, true)),
        (Kind::Opening, Kind::Name) => Some((&text[token.span], true)),
        (_, Kind::Name) => Some((&text[token.span], false)).filter(|(name, _)| name.starts_with(char::is_uppercase)),
        _ => None,
    })
}

/// The words and strings of a .cm or .mlb file, without its comments.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = skip_blanks(text, at);
        at = match text[start..].chars().next()? {
            '"' => crate::text::string_end(text, start).unwrap_or(text.len()),
            '=' | ';' => start + 1,
            first => {
                let end =
                    skip_while(text, start + first.len_utf8(), |c| !c.is_whitespace() && !matches!(c, '=' | ';' | '"'));
                text[start..end].match_indices("(*").find(|(at, _)| *at > 0).map_or(end, |(comment, _)| start + comment)
            }
        };
        Some(&text[start..at])
    })
}

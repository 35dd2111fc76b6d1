//! SML/NJ's .cm files. Their order passes no fixity on, but a top-level one leaks into the files
//! of the same .cm file that name a module of its file.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::summary::{Summary, TopLevelModules};
use crate::files::Importer;
use crate::languages::sml::SUFFIXES;
use crate::languages::sml::items::tokens_of;
use crate::languages::sml::lexer::{SmlKind, Token, skip_blanks};
use crate::languages::sml::names::fixity::{Fixities, Status};
use crate::syntax::Item;
use crate::text::{Source, skip_while};

/// The sources of one .cm file.
#[derive(Default)]
pub struct Group {
    pub members: FxHashSet<PathBuf>,
    /// What leaks with each module.
    leaks: FxHashMap<Box<str>, Vec<Leak>>,
    /// A member that cannot be read, so that any module may leak any fixity.
    unread: Option<String>,
}

/// The top-level fixities of a file.
struct Leak {
    file: PathBuf,
    fixities: Fixities,
    /// No `#if` can leave the file out, and no other module has the name.
    is_certain: bool,
}

impl Group {
    pub fn read(importer: &Importer, path: &Path) -> Option<Group> {
        let description = importer.source(path)?;
        let mut group = Group::default();
        let mut summaries = Vec::new();
        for (written, is_conditional) in sources(&description.text()[description.content_start()..]) {
            let path = importer.absolute(&description.folder().join(written));
            match Summary::of(importer, &path) {
                Some(summary) => summaries.push((path.clone(), summary, is_conditional)),
                None if importer.is_file(&path) => group.unread = Some(written.to_owned()),
                None => {}
            }
            group.members.insert(path);
        }
        for (path, summary, is_conditional) in &summaries {
            let fixities = summary.own_fixities();
            if fixities.declared().next().is_none() {
                continue;
            }
            let modules = importer.ask(TopLevelModules { path: path.clone(), dialect: summary.dialect });
            for module in modules.unwrap_or_default().iter().cloned() {
                let has_namesake =
                    summaries.iter().any(|(other, each, _)| other != path && each.modules.contains(&module));
                let leak = Leak {
                    file: path.clone(),
                    fixities: fixities.clone(),
                    is_certain: !is_conditional && !has_namesake,
                };
                group.leaks.entry(module).or_default().push(leak);
            }
        }
        Some(group)
    }

    pub fn has_fixities(&self) -> bool {
        !self.leaks.is_empty()
    }

    pub fn leaks_into(&self, source: &Source, items: &[Item]) -> Fixities {
        let mut leaked = FxHashMap::<&str, Vec<(&Status, bool)>>::default();
        let mut named = FxHashSet::default();
        if self.has_fixities() {
            for item in items {
                named.extend(mentions(item.text, &tokens_of(*item)));
            }
        }
        for (module, is_certain) in named {
            for leak in self.leaks.get(module).into_iter().flatten().filter(|leak| leak.file != source.path()) {
                for (name, status) in leak.fixities.declared() {
                    leaked.entry(name).or_default().push((status, is_certain && leak.is_certain));
                }
            }
        }
        let mut fixities = Fixities::complete();
        fixities.unread = self.unread.as_deref().map(Into::into);
        for (name, all) in leaked {
            let is_settled = all.iter().any(|(_, is_certain)| *is_certain)
                && all.iter().all(|(status, _)| status.agrees_with(all[0].0));
            let unknown = Status::Unknown("the files of the .cm file that this one may depend on");
            fixities.set(name, if is_settled { all[0].0.clone() } else { unknown });
        }
        fixities
    }
}

/// The source files that a description lists, each with whether it is inside an `#if`.
fn sources(text: &str) -> Vec<(&str, bool)> {
    let mut found = Vec::new();
    let mut conditions = 0usize;
    let mut is_listing = false;
    for word in words(text) {
        let name = word.trim_matches('"').split([':', '(']).next().unwrap_or_default();
        match name.trim_start_matches('#') {
            "if" => conditions += 1,
            "endif" => conditions = conditions.saturating_sub(1),
            "is" | "IS" => is_listing = true,
            _ if is_listing && SUFFIXES.iter().any(|end| name.ends_with(end)) => found.push((name, conditions > 0)),
            _ => {}
        }
    }
    found
}

/// The names in a text that may be those of modules, and whether each certainly is.
pub fn mentions<'t>(text: &'t str, tokens: &[Token]) -> impl Iterator<Item = (&'t str, bool)> {
    let mut last = SmlKind::Semicolon;
    let mut is_in_module_language = false;
    tokens.iter().filter_map(move |token| match (std::mem::replace(&mut last, token.kind), token.kind) {
        (_, SmlKind::LongName) => Some((text[token.span].split('.').next()?, true)),
        (SmlKind::Opening, SmlKind::Name) => Some((&text[token.span], true)),
        (_, SmlKind::Name) if is_in_module_language || text[token.span].starts_with(char::is_uppercase) => {
            Some((&text[token.span], false))
        }
        (_, kind) if kind.starts_declaration() => {
            is_in_module_language = matches!(kind, SmlKind::Module | SmlKind::Opening);
            None
        }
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

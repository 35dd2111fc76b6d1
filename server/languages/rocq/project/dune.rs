//! Reads the `coq.theory` and `rocq.theory` stanzas of dune.

use std::path::{Path, PathBuf};

use super::options::{Options, Root};
use crate::doubt::{Doubt, Known};
use crate::files::Importer;
use crate::text::{Source, string_end};

/// A stanza is a list of fields, and what is nested deeper than their values is flattened.
struct Theory {
    fields: Vec<(String, Vec<String>)>,
}

impl Theory {
    fn field(&self, name: &str) -> Option<&[String]> {
        self.fields.iter().find(|(own, _)| own == name).map(|(_, values)| &values[..])
    }

    fn name(&self) -> &str {
        self.field("name").and_then(<[String]>::first).map_or("", String::as_str)
    }
}

/// Those of the theory that takes in the folder, if there is one.
pub fn options(importer: &Importer, folder: &Path) -> Known<Option<Options>> {
    for above in folder.ancestors() {
        let Some(source) = importer.source(&above.join("dune")) else { continue };
        let unread = |cause: String| Doubt::UnreadProject { file: source.path().to_owned(), cause: cause.into() };
        let Some(theory) = theory(&source).map_err(unread)? else { continue };
        let mut options = Options { roots: other_theories(importer, above), ..Options::default() };
        options.roots.push(Root::new(above, theory.name(), true));
        let flags = ["flags", "modules_flags"].into_iter().filter_map(|field| theory.field(field)).flatten();
        let flags: Vec<_> = flags.filter(|flag| *flag != ":standard").cloned().collect();
        if let Some(computed) = flags.iter().find(|flag| flag.starts_with(':') || flag.contains("%{")) {
            return Err(unread(format!("`{computed}` among the flags is not understood")));
        }
        options.take(above, flags).map_err(unread)?;
        return Ok(Some(options));
    }
    Ok(None)
}

/// Those of the whole workspace. A theory requires them by their full names.
fn other_theories(importer: &Importer, own: &Path) -> Vec<Root> {
    let is_top =
        |above: &&Path| ["dune-project", "dune-workspace"].iter().any(|name| importer.is_file(&above.join(name)));
    let Some(top) = own.ancestors().filter(is_top).last() else { return Vec::new() };
    let is_source = |file: &PathBuf| {
        !file.strip_prefix(top).unwrap_or(file).iter().any(|part| part.as_encoded_bytes().starts_with(b"_"))
    };
    let files = importer.files_under(top).into_iter().filter(|file| file.ends_with("dune") && is_source(file));
    let root = |file: PathBuf| {
        let source = importer.source_unasked(&file)?;
        Some(Root::new(source.folder(), theory(&source).ok()??.name(), false))
    };
    files.filter_map(root).filter(|root| root.folder != own).collect()
}

fn theory(source: &Source) -> Result<Option<Theory>, String> {
    let (mut text, mut depth) = (&source.text()[source.content_start()..], 0usize);
    let (mut found, mut is_inside, mut is_first) = (None::<Theory>, false, false);
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { break };
        let length = match first {
            ';' => text.find(['\n', '\r']).unwrap_or(text.len()),
            '(' | ')' => 1,
            '"' => string_end(text, 0).or_else(|| Some(text[1..].find('"')? + 2)).ok_or("a string is never closed")?,
            _ => text.find(|c: char| c.is_whitespace() || "();".contains(c)).unwrap_or(text.len()),
        };
        let word;
        (word, text) = text.split_at(length);
        match (first, depth, &mut found) {
            (';', ..) => continue,
            ('(', ..) => depth += 1,
            (')', ..) => depth = depth.checked_sub(1).ok_or("a `)` closes nothing")?,
            (_, 1, _) if is_first => {
                is_inside = found.is_none() && matches!(word, "coq.theory" | "rocq.theory");
                found = found.or_else(|| is_inside.then(|| Theory { fields: Vec::new() }));
            }
            (_, 2, Some(theory)) if is_inside && is_first => theory.fields.push((word.to_owned(), Vec::new())),
            (_, 2.., Some(theory)) if is_inside => {
                theory
                    .fields
                    .last_mut()
                    .into_iter()
                    .for_each(|(_, values)| values.push(word.trim_matches('"').to_owned()));
            }
            _ => {}
        }
        is_first = first == '(';
    }
    match found {
        _ if depth > 0 => Err("a `(` is never closed".to_owned()),
        Some(theory) if theory.name().is_empty() => Err("the theory has no name".to_owned()),
        found => Ok(found),
    }
}

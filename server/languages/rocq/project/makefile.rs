//! The `-Q` and `-R` options of a Makefile that calls Rocq itself, with no project file.

use std::path::Path;

use super::options::Options;
use super::root::Root;
use crate::doubt::{Doubt, Known};
use crate::files::Importer;
use crate::languages::rocq::lexer::is_name;
use crate::text::Source;

/// With one of these, the files start with another syntax.
const LOADING_OPTIONS: [&str; 8] =
    ["-noinit", "-nois", "-ri", "-re", "-rifrom", "-refrom", "-require-import", "-require-export"];

/// `None` if it names no folder.
pub fn options(importer: &Importer, source: &Source) -> Known<Option<Options>> {
    let joined = source.text().replace("\r\n", "\n").replace("\\\n", " ");
    let lines: Vec<_> = joined.lines().map(|line| line.split('#').next().unwrap_or_default()).collect();
    let mut roots = Vec::new();
    for line in lines.iter().filter(|line| !line.starts_with('\t') || line.contains("coq") || line.contains("rocq")) {
        for option in Vec::from_iter(line.split_whitespace()).windows(3) {
            let &[kind @ ("-Q" | "-R"), folder, name] = option else { continue };
            if folder.starts_with("$(") && line.contains("$(foreach") {
                roots.extend(for_each_folder(importer, source.folder(), &lines, line, [kind, folder, name]));
            } else if name.split('.').all(is_name) && importer.is_folder(&source.folder().join(folder)) {
                roots.push(Root::new(&importer.real_folder(&source.folder().join(folder)), name, kind == "-R"));
            }
        }
    }
    if roots.is_empty() {
        return Ok(None);
    }
    if let Some(option) = lines.iter().flat_map(|line| line.split_whitespace()).find(|it| LOADING_OPTIONS.contains(it))
    {
        let cause = format!("it is not known which files get `{option}`; write a _CoqProject file");
        return Err(Doubt::UnreadProject { file: source.path().to_owned(), cause: cause.into() });
    }
    // A folder that is named outright keeps that name.
    let (optional, mut roots): (Vec<_>, Vec<_>) = roots.into_iter().partition(|root| root.is_optional);
    for root in optional {
        if roots.iter().all(|known| known.folder != root.folder) {
            roots.push(root);
        }
    }
    Ok(Some(Options { roots, ..Options::default() }))
}

/// Reads `$(foreach d, $(DIRS), -R $(d) Name.$(d))`. If `DIRS` holds another variable, any subfolder may be meant.
fn for_each_folder(importer: &Importer, top: &Path, lines: &[&str], line: &str, option: [&str; 3]) -> Vec<Root> {
    let [kind, placeholder, name] = option;
    let list = line.split(',').nth(1).unwrap_or_default().trim().trim_start_matches("$(").trim_end_matches(')');
    let Some((start, _)) = name.split_once(placeholder) else { return Vec::new() };
    let assignments = lines.iter().filter_map(|line| line.split_once('='));
    let of_list = assignments.filter(|(variable, _)| variable.trim_end_matches([':', '+', '?', ' ']) == list);
    let listed: Vec<_> = of_list.flat_map(|(_, value)| value.split_whitespace()).collect();
    let has_variable = listed.iter().any(|word| word.contains('$'));
    let mut roots = Vec::new();
    for folder in importer.folders_in(top) {
        let Some(own_name) = folder.file_name().and_then(|it| it.to_str()).filter(|it| is_name(it)) else { continue };
        let is_listed = listed.contains(&own_name);
        if is_listed || has_variable {
            roots.push(Root {
                is_optional: !is_listed,
                ..Root::new(&folder, &format!("{start}{own_name}"), kind == "-R")
            });
        }
    }
    roots
}

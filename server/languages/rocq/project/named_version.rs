//! The versions of Rocq that a project allows in its opam files.

use std::path::Path;

use crate::files::Importer;
use crate::languages::rocq::version::{Release, Version};
use crate::text::filled_lines;

const PACKAGES: [&str; 6] = ["coq", "coq-core", "rocq-core", "rocq-prover", "rocq-runtime", "coq-stdlib"];

/// `None` if no opam file in the folder gives one. The files may differ, so each version that one allows counts.
pub fn in_opam_files(importer: &Importer, folder: &Path) -> Option<Version> {
    let files = importer.list_named(folder, &["*.opam", "opam"]);
    let sources = files.iter().filter(|file| importer.is_file(file)).filter_map(|file| importer.source_unasked(file));
    sources.flat_map(|source| in_text(&source.text()[source.content_start()..])).reduce(Version::or)
}

fn in_text(text: &str) -> Vec<Version> {
    let lines = filled_lines(text).skip_while(|line| !line.starts_with("depends:"));
    let rest: String = lines.map(|line| line.split('#').next().unwrap_or_default()).collect();
    let list = rest.split(']').next().unwrap_or_default();
    let mut found = Vec::new();
    for package in PACKAGES {
        for after in list.split(&format!("\"{package}\"")).skip(1) {
            let condition = after.trim_start().strip_prefix('{').and_then(|rest| rest.split('}').next());
            found.extend(condition.unwrap_or_default().split('|').map(of_condition));
        }
    }
    found
}

/// Reads `>= "8.19" & < "9.2~"`. What is not understood sets no limit.
fn of_condition(condition: &str) -> Version {
    let mut version = Version::ANY;
    for comparison in condition.split('&') {
        let Some((sign, number)) = comparison.split_once('"') else { continue };
        let sign = sign.trim_matches(|c: char| c == '(' || c.is_whitespace());
        let number = number.split('"').next().unwrap_or_default();
        let release = if number == "dev" { Some(Version::ANY.newest) } else { Release::read(number) };
        let Some(release) = release.map(|it| it.clamp(Version::ANY.oldest, Version::ANY.newest)) else { continue };
        let names_first_of_release = Release::read(number) == Some(release) && number.matches('.').count() == 1;
        match sign {
            ">=" | ">" => version.oldest = release,
            "=" => version = Version::exactly(release),
            "<" if names_first_of_release => version.newest = release.previous(),
            "<" | "<=" => version.newest = release,
            _ => {}
        }
    }
    if version.oldest <= version.newest { version } else { Version::ANY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(depends: &str, oldest: &str, newest: &str) {
        let expected = [oldest, newest].map(|it| Release::read(it).unwrap());
        for start in ["", "name: \"x\"\n", "name: \"x\"\r"] {
            let found = in_text(&format!("{start}depends: [\n  {depends}\n]\n")).into_iter().reduce(Version::or);
            assert_eq!(found.map(|it| [it.oldest, it.newest]), Some(expected));
        }
    }

    #[test]
    fn each_version_that_opam_would_take_counts() {
        check(r#""rocq-core" {>= "9.0"}"#, "9.0", "9.3");
        check(r#""coq" {>= "8.18.0" & < "9.0~"} "coq-equations" {>= "1.2"}"#, "8.18", "8.20");
        check(r#""coq" {(>= "8.19" & < "9.2~") | (= "dev")}"#, "8.19", "9.3");
        check(r#""coq" {>= "8.10" & < "8.20.1"}"#, "8.16", "8.20");
        check(r#"("coq" {= "8.20.1"} | "rocq-core" {>= "9.1" & <= "9.2"})"#, "8.20", "9.2");
        check(r#""coq" "dune" {>= "9.0"}"#, "8.16", "9.3");
    }
}

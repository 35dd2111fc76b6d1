//! Finds the options in the text of a Makefile, with their variables still in them.

use crate::text::{Source, filled_lines};

/// For these programs, `-R` means "recursively".
const FILE_COMMANDS: [&str; 5] = ["chmod", "chown", "cp", "grep", "rm"];

/// `-Q folder name` or `-R folder name`
pub struct WrittenRoot {
    pub takes_endings: bool,
    pub folder: String,
    pub name: String,
    pub repetition: Option<Loop>,
}

/// `$(foreach d, list, …)`, whose placeholder is `$(d)`.
pub struct Loop {
    pub placeholder: String,
    pub list: String,
}

/// The lines as `make` joins them, without comments. What only the shell needs becomes a blank.
/// Of the recipes, those are kept that may call Rocq or write its project file.
pub fn lines(source: &Source) -> Vec<String> {
    let text = &source.text()[source.content_start()..];
    let joined = text.replace("\r\n", "\n").replace("\\\n", " ");
    let mut lines = Vec::new();
    for line in filled_lines(&joined) {
        let code = line.split('#').next().unwrap_or_default();
        let lower_case = code.to_lowercase();
        if !code.starts_with('\t') || lower_case.contains("coq") || lower_case.contains("rocq") {
            let plain = code.replace("\\n", " ").replace(['"', '\'', ';', '\t'], " ");
            lines.push(plain.replace("$(shell pwd)", "$(CURDIR)"));
        }
    }
    lines
}

pub fn included_names(lines: &[String]) -> Vec<String> {
    let lists = lines.iter().filter_map(|line| line.trim_start_matches([' ', '-']).strip_prefix("include "));
    lists.flat_map(str::split_whitespace).filter(|name| !name.contains('$')).map(str::to_owned).collect()
}

/// They are found one by one, so that a caller can stop early.
pub fn roots(lines: &[String]) -> impl Iterator<Item = WrittenRoot> {
    // After `cd`, a path counts from another folder.
    let from_here = lines.iter().filter(|line| line.split([' ', '(', '@']).all(|word| word != "cd"));
    from_here.flat_map(|line| line.match_indices('-').filter_map(|(at, _)| root_between(&line[..at], &line[at..])))
}

fn root_between(before: &str, rest: &str) -> Option<WrittenRoot> {
    let starts_word = before.is_empty() || before.ends_with([' ', '=', ',']);
    if !starts_word || !rest.starts_with("-Q ") && !rest.starts_with("-R ") {
        return None;
    }
    let word_before = before.split_whitespace().next_back().unwrap_or_default();
    if FILE_COMMANDS.contains(&word_before.trim_start_matches('@')) {
        return None;
    }
    let mut words = rest.split_whitespace();
    let takes_endings = words.next()? == "-R";
    let mut folder = words.next()?.to_owned();
    let name = without_closing_parentheses(words.next()?).to_owned();
    // In `printf '-Q %s/lib Lib' src`, the word after the option fills the gap.
    if folder.contains("%s") {
        folder = folder.replace("%s", words.next()?);
    }
    Some(WrittenRoot { takes_endings, folder, name, repetition: loop_at_end_of(before) })
}

/// The last word in a call of a function has that call's `)` on it.
fn without_closing_parentheses(mut word: &str) -> &str {
    let surplus = word.matches(')').count().saturating_sub(word.matches('(').count());
    for _ in 0..surplus {
        word = word.strip_suffix(')').unwrap_or(word);
    }
    word
}

fn loop_at_end_of(before: &str) -> Option<Loop> {
    let (_, arguments) = before.rsplit_once("$(foreach ")?;
    let mut arguments = arguments.split(',');
    let placeholder = format!("$({})", arguments.next()?.trim());
    Some(Loop { placeholder, list: arguments.next()?.to_owned() })
}

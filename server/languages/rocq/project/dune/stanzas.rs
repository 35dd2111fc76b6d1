//! The nested lists of which dune's files are made.

use std::path::Path;

use crate::doubt::{Doubt, Known};
use crate::files::Importer;
use crate::text::{Source, string_end};

/// Real files nest a few lists deep, and include one or two others.
const DEEPEST_LIST: usize = 100;
const MOST_INCLUDES: usize = 100;

#[derive(Clone)]
pub enum Value {
    Word(String),
    List(Vec<Value>),
}

impl Value {
    pub fn word(&self) -> Option<&str> {
        match self {
            Value::Word(word) => Some(word),
            Value::List(_) => None,
        }
    }

    /// The first word of a list, and what follows it.
    pub fn as_field(&self) -> Option<(&str, &[Value])> {
        let Value::List(values) = self else { return None };
        let (name, rest) = values.split_first()?;
        Some((name.word()?, rest))
    }

    /// Whether one of these words is anywhere in it.
    pub fn mentions(&self, words: &[&str]) -> bool {
        match self {
            Value::Word(word) => words.contains(&word.as_str()),
            Value::List(values) => values.iter().any(|value| value.mentions(words)),
        }
    }
}

/// What follows the name in the first list that has one of these names.
pub fn field<'v>(values: &'v [Value], names: &[&str]) -> Option<&'v [Value]> {
    values.iter().filter_map(Value::as_field).find(|(name, _)| names.contains(name)).map(|(_, rest)| rest)
}

pub fn unread(file: &Path, cause: impl Into<String>) -> Doubt {
    Doubt::UnreadProject { file: file.to_owned(), cause: cause.into().into() }
}

/// The stanzas of a file and of those that it includes. A file that does not exist has none.
pub fn read(importer: &Importer, file: &Path) -> Known<Vec<Value>> {
    let mut stanzas = Vec::new();
    let mut pending = vec![file.to_owned()];
    for _ in 0..MOST_INCLUDES {
        let Some(next) = pending.pop() else { return Ok(stanzas) };
        let Some(source) = importer.source(&next) else {
            if next == file && !importer.is_file(file) {
                continue;
            }
            return Err(unread(&next, "it cannot be read"));
        };
        for stanza in parse(&source).map_err(|cause| unread(&next, cause))? {
            match stanza.as_field() {
                Some(("include", [Value::Word(name)])) => pending.push(source.folder().join(name)),
                _ => stanzas.push(stanza),
            }
        }
    }
    Err(unread(file, "it includes too many files"))
}

pub fn parse(source: &Source) -> Result<Vec<Value>, &'static str> {
    let mut text = &source.text()[source.content_start()..];
    let mut current = Vec::new();
    let mut enclosing = Vec::new();
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { break };
        let is_block_string = text.starts_with("\"\\|") || text.starts_with("\"\\>");
        let length = match first {
            _ if first == ';' || is_block_string => text.find(['\n', '\r']).unwrap_or(text.len()),
            '(' | ')' => 1,
            '"' => string_end(text, 0).or_else(|| Some(text[1..].find('"')? + 2)).ok_or("a string is never closed")?,
            _ => text.find(|c: char| c.is_whitespace() || "();".contains(c)).unwrap_or(text.len()),
        };
        let (word, rest) = text.split_at(length);
        text = rest;
        match first {
            ';' => {}
            '(' if enclosing.len() == DEEPEST_LIST => return Err("its lists are nested too deeply"),
            '(' => enclosing.push(std::mem::take(&mut current)),
            ')' => {
                let outer = enclosing.pop().ok_or("a `)` closes nothing")?;
                let list = std::mem::replace(&mut current, outer);
                current.push(Value::List(list));
            }
            _ => current.push(Value::Word(word.trim_matches('"').to_owned())),
        }
    }
    if enclosing.is_empty() { Ok(current) } else { Err("a `(` is never closed") }
}

//! An item of a YAML file is a line, with the deeper lines that go on with its value.
//!
//! Indentation alone finds the items, so that an edit costs little. A YAML parser then confirms each value that is code.

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::Content;
use crate::languages::own::described::lexicon::Lexicon;
use crate::text::{Span, line_end, next_line, skip_while, spans_lines};

#[derive(Clone)]
pub struct Key {
    name: String,
    /// The key that it must stand right under.
    parent: Option<String>,
}

/// Where an item stands to the parent key.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct YamlPlace {
    parent_column: Option<usize>,
    /// That of the keys right under the parent.
    child_column: Option<usize>,
}

/// The first line of an item, taken apart.
struct Line<'t> {
    /// Where the key or the value starts, after any dashes.
    column: usize,
    /// A line with more indentation than this goes on with the value.
    margin: Option<usize>,
    key: Option<&'t str>,
    value: &'t str,
}

impl Line<'_> {
    fn of(text: &str) -> Line<'_> {
        let line = &text[..line_end(text, 0)];
        let mut column = skip_while(line, 0, |c| c == ' ');
        let mut margin = column.checked_sub(1);
        while line[column..].starts_with("- ") || &line[column..] == "-" {
            margin = Some(column);
            column = skip_while(line, column + 1, |c| c == ' ');
        }
        let rest = &line[column..];
        let Some(length) = length_of_key(rest) else { return Line { column, margin, key: None, value: rest } };
        let key = rest[..length].trim_end().trim_matches(['"', '\'']);
        Line { column, margin: Some(column), key: Some(key), value: rest[length + 1..].trim_start() }
    }

    /// An anchor or a tag alone still leaves the value to the lines below.
    fn has_value(&self) -> bool {
        let mut words = self.value.split_whitespace().skip_while(|word| word.starts_with(['&', '!']));
        words.next().is_some_and(|word| !word.starts_with('#'))
    }
}

/// The length of what stands before the colon of a key.
fn length_of_key(text: &str) -> Option<usize> {
    let from = match text.chars().next()? {
        quote @ ('"' | '\'') => text[1..].find(quote)? + 2,
        '#' | '[' | '{' | '|' | '>' => return None,
        _ => 0,
    };
    let mut colons = text[from..].match_indices(':').map(|(at, _)| from + at);
    colons.find(|&at| text[at + 1..].chars().next().is_none_or(char::is_whitespace))
}

impl Key {
    pub fn new(written: &str) -> Result<Key, String> {
        match written.split('.').collect::<Vec<_>>()[..] {
            [name] => Ok(Key { name: name.to_owned(), parent: None }),
            [parent, name] => Ok(Key { name: name.to_owned(), parent: Some(parent.to_owned()) }),
            _ => Err(format!("`{written}` has more than a key and the key above it")),
        }
    }

    pub fn first_item(&self, text: &str, place: &mut YamlPlace) -> usize {
        let line = Line::of(text);
        let is_wanted = self.follow(&line, place);
        let mut end = next_line(text, 0);
        if !is_wanted && !line.has_value() {
            return end;
        }
        let Some(margin) = line.margin else { return end };
        while end < text.len() {
            let next = &text[end..line_end(text, end)];
            if !next.trim().is_empty() && skip_while(next, 0, |c| c == ' ') <= margin {
                break;
            }
            end = next_line(text, end);
        }
        end
    }

    /// Moves the place past a line. Returns whether that line has the key.
    fn follow(&self, line: &Line, place: &mut YamlPlace) -> bool {
        let Some(key) = line.key else { return false };
        if place.parent_column.is_some_and(|parent| line.column <= parent) {
            *place = YamlPlace::default();
        }
        if self.parent.as_deref() == Some(key) {
            *place = YamlPlace { parent_column: Some(line.column), child_column: None };
            return false;
        }
        let is_child = place.parent_column.is_some() && *place.child_column.get_or_insert(line.column) == line.column;
        key == self.name && (self.parent.is_none() || is_child)
    }

    pub fn content_of(&self, item: &str, mut place: YamlPlace, lexicon: &Lexicon) -> Content {
        let line = Line::of(item);
        if !self.follow(&line, &mut place) {
            return Content::Other;
        }
        let whole = Span::new(line.column, item.trim_end().len());
        let Some((value, style)) = scalar_of(&(" ".repeat(line.column) + &item[line.column..])) else {
            return Content::Other;
        };
        let written = skip_while(item, line_end(item, 0) - line.value.len(), char::is_whitespace);
        let start = match style {
            TScalarStyle::Plain => written,
            TScalarStyle::SingleQuoted | TScalarStyle::DoubleQuoted => item.ceil_char_boundary(written + 1),
            TScalarStyle::Literal | TScalarStyle::Folded => next_line(item, written),
        };
        let Some(end) = end_of_same_text(item, start, &value) else {
            return Content::Unusable(whole, "this value has escapes or a tag, so it is not written as it is read");
        };
        let code = &item[start..end];
        let is_folded = style != TScalarStyle::Literal && spans_lines(code);
        if is_folded && lexicon.line_comments().any(|mark| code.contains(mark)) {
            return Content::Unusable(whole, "YAML joins the lines of this value, so a comment in it may run on");
        }
        Content::Code(Span::new(start, end))
    }
}

/// The value of a text that is one key with a scalar.
fn scalar_of(entry: &str) -> Option<(String, TScalarStyle)> {
    let mut parser = Parser::new_from_str(entry);
    let mut events = std::iter::from_fn(|| parser.next_token().ok().map(|(event, _)| event));
    let start = [events.nth(2)?, events.next()?, events.next()?, events.next()?];
    match start {
        [Event::MappingStart(..), Event::Scalar(..), Event::Scalar(value, style, ..), Event::MappingEnd] => {
            Some((value, style))
        }
        _ => None,
    }
}

/// Where a value ends that is written from `start` on, if it differs there only in blanks.
fn end_of_same_text(item: &str, start: usize, value: &str) -> Option<usize> {
    let mut end = start;
    for wanted in value.chars().filter(|c| !c.is_whitespace()) {
        end = skip_while(item, end, char::is_whitespace);
        end += item[end..].starts_with(wanted).then_some(wanted.len_utf8())?;
    }
    Some(end)
}

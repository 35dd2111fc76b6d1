//! YAML as hpack and stack read it: with `!include` and `<<`, and with the last of two equal keys.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::{text_of, unread};
use crate::doubt::Known;
use crate::files::Importer;

/// An alias shares its value, so that no file can exhaust the memory.
#[derive(Clone)]
pub enum Yaml {
    Null,
    Text(Rc<str>),
    List(Rc<[Yaml]>),
    Map(Rc<[(Rc<str>, Yaml)]>),
}

const MAX_DEPTH: usize = 64;
const MAX_INCLUDES: usize = 200;

pub fn read(importer: &Importer, file: &Path) -> Known<Yaml> {
    load(importer, file, 0, &mut 0)
}

fn load(importer: &Importer, file: &Path, depth: usize, includes: &mut usize) -> Known<Yaml> {
    let source = text_of(importer, file)?;
    let parser = Parser::new_from_str(&source.text()[source.content_start()..]);
    let mut loader = Loader { importer, file, parser, anchors: FxHashMap::default(), includes };
    let mut documents = Vec::new();
    loop {
        match loader.event()? {
            Event::StreamEnd if documents.len() > 1 => return Err(unread(file, "it holds several documents")),
            Event::StreamEnd => return Ok(documents.pop().unwrap_or(Yaml::Null)),
            Event::DocumentStart => documents.extend(loader.value(depth)?),
            _ => {}
        }
    }
}

struct Loader<'l> {
    importer: &'l Importer<'l>,
    file: &'l Path,
    parser: Parser<std::str::Chars<'l>>,
    anchors: FxHashMap<usize, Yaml>,
    includes: &'l mut usize,
}

impl Loader<'_> {
    fn event(&mut self) -> Known<Event> {
        self.parser
            .next_token()
            .map(|(event, _)| event)
            .map_err(|error| unread(self.file, format!("line {} is not YAML: {}", error.marker().line(), error.info())))
    }

    /// `None` at the end of a list or map.
    fn value(&mut self, depth: usize) -> Known<Option<Yaml>> {
        if depth > MAX_DEPTH || *self.includes > MAX_INCLUDES {
            return Err(unread(self.file, "it nests or includes too much"));
        }
        let (value, anchor) = match self.event()? {
            Event::Scalar(name, _, anchor, Some(tag)) if tag.suffix == "include" => {
                *self.includes += 1;
                let included = self.importer.absolute(&self.file.with_file_name(name));
                (load(self.importer, &included, depth + 1, self.includes)?, anchor)
            }
            Event::Scalar(text, TScalarStyle::Plain, anchor, _) if matches!(&*text, "" | "~" | "null") => {
                (Yaml::Null, anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Yaml::Text(text.into()), anchor),
            Event::SequenceStart(anchor, _) => (Yaml::List(self.values(depth)?.into()), anchor),
            Event::MappingStart(anchor, _) => (self.map(depth)?, anchor),
            Event::Alias(anchor) => {
                let value = self.anchors.get(&anchor).cloned();
                return value.map(Some).ok_or_else(|| unread(self.file, "an alias stands inside its own anchor"));
            }
            _ => return Ok(None),
        };
        self.anchors.insert(anchor, value.clone());
        Ok(Some(value))
    }

    fn values(&mut self, depth: usize) -> Known<Vec<Yaml>> {
        std::iter::from_fn(|| self.value(depth + 1).transpose()).collect()
    }

    /// An own key replaces a merged one, and of two merged maps the first holds.
    fn map(&mut self, depth: usize) -> Known<Yaml> {
        let mut entries = Vec::new();
        let mut merged = Vec::new();
        for pair in self.values(depth)?.chunks(2) {
            match pair {
                [Yaml::Text(key), maps] if &**key == "<<" => merged.extend(maps.list().iter().cloned()),
                [Yaml::Text(key), value] => entries.push((key.clone(), value.clone())),
                _ => return Err(unread(self.file, "a key is not text")),
            }
        }
        entries.reverse();
        entries.extend(merged.iter().flat_map(Yaml::entries).cloned());
        entries.sort_by(|one, other| one.0.cmp(&other.0));
        entries.dedup_by(|later, earlier| later.0 == earlier.0);
        Ok(Yaml::Map(entries.into()))
    }
}

impl Yaml {
    pub fn get(&self, key: &str) -> Option<&Yaml> {
        self.entries().iter().find(|(name, _)| **name == *key).map(|(_, value)| value)
    }

    /// Empty unless it is a map.
    pub fn entries(&self) -> &[(Rc<str>, Yaml)] {
        if let Yaml::Map(entries) = self { entries } else { &[] }
    }

    /// One value may stand for a list of one.
    pub fn list(&self) -> &[Yaml] {
        match self {
            Yaml::List(values) => values,
            Yaml::Null => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn list_at(&self, key: &str) -> &[Yaml] {
        self.get(key).map_or(&[], Yaml::list)
    }

    pub fn text(&self) -> Option<&str> {
        if let Yaml::Text(text) = self { Some(text) } else { None }
    }
}

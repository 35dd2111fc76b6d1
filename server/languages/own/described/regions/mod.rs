//! The parts of YAML and Markdown files that are in a described language. Each lies in an item of its own.

mod markdown;
mod yaml;

pub use self::yaml::YamlPlace;
use super::lexicon::Lexicon;
use crate::languages::own::keys::RegionKey;
use crate::text::Span;

#[derive(Clone)]
pub enum Regions {
    Yaml(yaml::Key),
    /// The name after the opening fence.
    Fence(String),
}

/// What an item of such a file holds.
pub enum Content {
    Code(Span),
    /// It is code, but the file does not hold it as it is read. The text says why.
    Unusable(Span, &'static str),
    Other,
}

impl Regions {
    pub fn new(key: &RegionKey) -> Result<Regions, String> {
        match (&key.yaml_key, &key.fence) {
            (Some(path), None) => yaml::Key::new(&path.0).map(Regions::Yaml),
            (None, Some(name)) => Ok(Regions::Fence(name.0.clone())),
            _ => Err("an entry needs either `yaml-key` or `fence`".to_owned()),
        }
    }

    /// The length of the first item. `place` becomes that of the next one.
    pub fn first_item(&self, text: &str, place: &mut YamlPlace) -> usize {
        match self {
            Regions::Yaml(key) => key.first_item(text, place),
            Regions::Fence(_) => markdown::first_item(text),
        }
    }

    pub fn content_of(&self, item: &str, place: YamlPlace, lexicon: &Lexicon) -> Content {
        match self {
            Regions::Yaml(key) => key.content_of(item, place, lexicon),
            Regions::Fence(name) => markdown::code_of(item, name).map_or(Content::Other, Content::Code),
        }
    }

    /// A line of a template, which may add to the code above it.
    pub fn template_in(&self, item: &str) -> Option<Span> {
        let is_template =
            matches!(self, Regions::Yaml(_)) && ["{{", "{%"].iter().any(|mark| item.trim_start().starts_with(mark));
        is_template.then(|| Span::new(0, crate::text::line_end(item, 0)))
    }
}

//! The descriptions that come with the program. Each is a file of the folder `shipped`, and no code names one.

use std::borrow::Cow;

use include_dir::{Dir, include_dir};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;

use super::keys::{LanguageTable, Tables};
use crate::files::Section;

static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/server/languages/own/shipped");

pub const SETTINGS: Section = Section::of::<TurnedOn>("languages");

/// The names of the descriptions, in order.
pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = FOLDER.files().filter_map(|file| file.path().file_stem()?.to_str()).collect();
    names.sort_unstable();
    names
}

/// A `[[language]]` table, as a user would write it in mixfix.toml.
pub fn text_of(name: &str) -> Option<&'static str> {
    FOLDER.get_file(format!("{name}.toml"))?.contents_utf8()
}

pub fn keys_of(name: &str) -> Option<LanguageTable> {
    #[derive(Deserialize)]
    struct File {
        language: Tables,
    }
    toml::from_str::<File>(text_of(name)?).ok()?.language.0.pop()
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<String>")]
pub struct TurnedOn(pub Vec<String>);

impl TryFrom<Vec<String>> for TurnedOn {
    type Error = &'static str;

    fn try_from(list: Vec<String>) -> Result<TurnedOn, Self::Error> {
        if list.iter().all(|name| text_of(name).is_some()) { Ok(TurnedOn(list)) } else { Err("a name is not known") }
    }
}

impl JsonSchema for TurnedOn {
    fn schema_name() -> Cow<'static, str> {
        "TurnedOn".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "The descriptions of languages that come with mixfix, to turn on. `mixfix describe` prints them.",
            "type": "array",
            "items": { "type": "string", "enum": names() },
            "errorMessage": format!("a list of some of \"{}\"", names().join("\", \"")),
        })
    }
}

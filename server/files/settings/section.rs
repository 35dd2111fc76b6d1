//! A table of mixfix.toml that a language adds, with a type of its own.

use std::any::Any;
use std::collections::BTreeMap;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;

/// A table with any keys, each holding a list.
pub type Lists<T = String> = BTreeMap<String, Vec<T>>;

/// The keys and places in lists that lead to a value which does not fit its type.
pub type Misfit = Vec<Segment>;

pub type Values = Box<dyn Any + Send + Sync>;

#[derive(Clone, Copy)]
pub struct Section {
    pub name: &'static str,
    pub(super) read: fn(toml::Value) -> Result<Values, Misfit>,
    schema: fn(&mut SchemaGenerator) -> Schema,
}

impl Section {
    pub const fn of<T: Any + DeserializeOwned + JsonSchema + Send + Sync>(name: &'static str) -> Section {
        Section { name, read: |value| Ok(Box::new(read::<T>(value)?)), schema: T::json_schema }
    }
}

pub fn read<T: DeserializeOwned>(value: toml::Value) -> Result<T, Misfit> {
    serde_path_to_error::deserialize(value).map_err(|error| error.path().iter().cloned().collect())
}

/// The JSON schema of a file with the keys of `T` and these sections. An `errorMessage` in it completes "must be".
pub fn schema<T: JsonSchema>(sections: &[Section]) -> Value {
    let mut generator = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true).into_generator();
    let mut whole = generator.root_schema_for::<T>().to_value();
    for section in sections {
        whole["properties"][section.name] = (section.schema)(&mut generator).to_value();
    }
    whole
}

/// Declares a type for the strings that pass a test. Editors check them by the pattern, which may allow more.
macro_rules! checked_text {
    ($name:ident, $test:expr, $pattern:literal) => {
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[serde(try_from = "String")]
        #[schemars(extend("pattern" = $pattern))]
        pub struct $name(pub String);

        impl TryFrom<String> for $name {
            type Error = &'static str;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                let test: fn(&str) -> bool = $test;
                if test(&text) { Ok($name(text)) } else { Err("it does not fit") }
            }
        }
    };
}

pub(crate) use checked_text;

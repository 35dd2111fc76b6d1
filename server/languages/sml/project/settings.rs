//! The `sml` section of mixfix.toml.

use std::path::Path;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Importer, Lists, Section};

pub const SETTINGS: Section = Section::of::<SmlSettings>("sml");

/// Settings for Standard ML.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct SmlSettings {
    /// For each $(NAME) of .mlb files, the values to try.
    pub path_variables: Lists,
    /// Files, and folders of files, that are each a program, and so are never loaded before another.
    standalone: Vec<String>,
}

pub fn is_standalone(importer: &Importer, file: &Path) -> bool {
    let settings = importer.settings_for(file.parent().unwrap_or(file));
    let mut listed = settings.section::<SmlSettings>().into_iter().flat_map(|own| &own.standalone);
    listed.any(|path| file.starts_with(settings.resolve(path)))
}

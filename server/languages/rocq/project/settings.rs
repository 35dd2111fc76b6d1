//! The `[rocq]` table of mixfix.toml.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::files::{Section, checked_text};
use crate::languages::rocq::version::Release;

pub const SETTINGS: Section = Section::of::<RocqSettings>("rocq");

/// Settings for Rocq.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct RocqSettings {
    /// The folder that `coqc -where` prints, if it is not found by itself.
    pub library: Option<String>,
    /// The version of Rocq that the project is written for, such as "9.2".
    #[schemars(extend("errorMessage" = "a version of Rocq, such as \"9.2\""))]
    pub version: Option<VersionName>,
    /// Lines as in _CoqProject, such as "-Q theories Course".
    pub options: Vec<String>,
    /// Plugins that add no keyword and nothing to terms, as `Declare ML Module` names them.
    pub harmless_plugins: Vec<String>,
}

checked_text!(VersionName, |text| Release::read(text).is_some(), r"^\d+\.\d+");

//! The plugins whose effect on syntax is known. plugins.toml lists them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Plugin {
    pub name: String,
    loaded_as: Vec<String>,
    pub keywords: Vec<String>,
    pub keywords_since_9_3: Vec<String>,
    pub rules: Vec<String>,
    libraries: Vec<String>,
    commands: BTreeMap<String, Action>,
    wrappers: Vec<String>,
}

/// What a command of a plugin does to modules.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    /// `HB.structure Definition X` makes `X` and `X.Exports`, which have no notations.
    MakesModule,
    BeginsSection,
    EndsSection,
    /// It is an `Export` that `ExportsAgain` repeats.
    Exports,
    ExportsAgain,
    /// It opens modules in a way that is not followed.
    Unknown,
}

#[derive(Deserialize)]
struct Table {
    plugin: Vec<Plugin>,
}

static TABLE: LazyLock<Table> =
    LazyLock::new(|| toml::from_str(include_str!("plugins.toml")).expect("plugins.toml is well formed"));

pub fn all() -> &'static [Plugin] {
    &TABLE.plugin
}

/// By any of its names, such as `ring_plugin:coq-core.plugins.ring` and `rocq-runtime.plugins.ring`.
pub fn named(written: &str) -> Option<&'static Plugin> {
    let name = public_name(written);
    let mut starts = ["coq-core.plugins.", "rocq-runtime.plugins."].into_iter();
    let in_rocq = starts.find_map(|start| name.strip_prefix(start)).or_else(|| name.strip_suffix("_plugin"));
    if in_rocq.is_none() && !name.contains('.') {
        return None;
    }
    all().iter().find(|plugin| plugin.loaded_as.iter().any(|own| own == in_rocq.unwrap_or(name)))
}

/// Before 9.0, the name of the plugin's file may stand before a colon.
pub fn public_name(written: &str) -> &str {
    written.rsplit_once(':').map_or(written, |(_, name)| name)
}

pub fn action_of(command: &str) -> Option<Action> {
    /// The first word of every sentence is looked up.
    static ACTIONS: LazyLock<FxHashMap<&str, Action>> = LazyLock::new(|| {
        let commands = all().iter().flat_map(|plugin| &plugin.commands);
        commands.map(|(command, action)| (command.as_str(), *action)).collect()
    });
    ACTIONS.get(command).copied()
}

pub fn is_wrapper(command: &str) -> bool {
    all().iter().any(|plugin| plugin.wrappers.iter().any(|own| own == command))
}

/// Whether the table lists what the commands do that a library defines.
pub fn covers_library(root: &str) -> bool {
    all().iter().any(|plugin| plugin.libraries.iter().any(|own| own == root))
}

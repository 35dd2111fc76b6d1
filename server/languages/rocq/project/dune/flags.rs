//! Works out dune's lists of flags, in which `:standard` stands for what the `env` stanzas give.

use std::path::{Path, PathBuf};

use super::stanzas::{self, Value, field, unread};
use crate::doubt::Known;
use crate::files::Importer;

const FIELDS_OF_ROCQ: [&str; 2] = ["coq", "rocq"];

/// The `env` stanzas that bear on a folder, the outermost first, each with its file.
pub struct Environments(Vec<(PathBuf, Vec<Value>)>);

impl Environments {
    /// A folder inherits from those above it as far as the top of its project, and then from the workspace.
    pub fn of(importer: &Importer, folder: &Path) -> Known<Environments> {
        let mut files = Vec::new();
        for above in folder.ancestors() {
            files.push(above.join("dune"));
            if importer.is_file(&above.join("dune-project")) {
                break;
            }
        }
        let workspaces = folder.ancestors().map(|above| above.join("dune-workspace"));
        files.extend(workspaces.filter(|file| importer.is_file(file)).last());

        let mut environments = Vec::new();
        for file in files.into_iter().rev() {
            let stanzas = stanzas::read(importer, &file)?;
            if stanzas.iter().any(sets_flags_in_context) {
                return Err(unread(&file, "the flags of a `context` are not understood"));
            }
            if let Some(profiles) = field(&stanzas, &["env"]) {
                environments.push((file, profiles.to_vec()));
            }
        }
        Ok(Environments(environments))
    }

    /// The profiles that a build may use, dune's default first.
    pub fn profiles(&self) -> Vec<&str> {
        let named = self.0.iter().flat_map(|(_, profiles)| profiles).filter_map(Value::as_field);
        let named = named.map(|(name, _)| name).filter(|name| *name != "_");
        ["dev", "release"].into_iter().chain(named).collect()
    }

    /// What `:standard` stands for in the folder.
    pub fn standard_flags(&self, profile: &str) -> Known<Vec<String>> {
        let mut flags = vec!["-q".to_owned()];
        for (file, profiles) in &self.0 {
            let of_rocq = field(profiles, &[profile, "_"]).and_then(|settings| field(settings, &FIELDS_OF_ROCQ));
            if let Some(list) = of_rocq.and_then(|settings| field(settings, &["flags"])) {
                flags = evaluate(list, &flags).map_err(|cause| unread(file, cause))?;
            }
        }
        Ok(flags)
    }
}

fn sets_flags_in_context(stanza: &Value) -> bool {
    matches!(stanza.as_field(), Some(("context", _))) && stanza.mentions(&["env"]) && stanza.mentions(&FIELDS_OF_ROCQ)
}

/// In `a b \ c`, what follows the backslash is taken out of what comes before it.
pub fn evaluate(list: &[Value], standard: &[String]) -> Result<Vec<String>, String> {
    let mut parts = list.split(|value| value.word() == Some("\\"));
    let mut flags = joined(parts.next().unwrap_or_default(), standard)?;
    if let Some(unwanted) = parts.next() {
        let unwanted = joined(unwanted, standard)?;
        flags.retain(|flag| !unwanted.contains(flag));
    }
    if parts.next().is_some() {
        return Err("a second `\\` among the flags is not understood".to_owned());
    }
    Ok(flags)
}

fn joined(values: &[Value], standard: &[String]) -> Result<Vec<String>, String> {
    /// Stanzas that each name `:standard` twice would otherwise fill the memory.
    const MOST_FLAGS: usize = 10_000;
    let mut flags = Vec::new();
    for value in values {
        match value {
            Value::List(inner) => flags.extend(evaluate(inner, standard)?),
            Value::Word(word) if word == ":standard" => flags.extend_from_slice(standard),
            Value::Word(word) if word.starts_with(':') || word.contains("%{") => {
                return Err(format!("`{word}` among the flags is not understood"));
            }
            Value::Word(word) => flags.push(word.clone()),
        }
        if flags.len() > MOST_FLAGS {
            return Err("there are too many flags".to_owned());
        }
    }
    Ok(flags)
}

//! A language with no project and no machine: only what it has built in.

use std::path::Path;
use std::sync::Arc;

use super::{Document, Workspace, shipped};
use crate::files::{SETTINGS_FILE, Watching};
use crate::host::{Host, Memory};
use crate::syntax::Profile;
use crate::text::Source;

impl Workspace {
    /// An empty document in a language that comes with the program. The error lists the names.
    pub fn of_language(name: &str) -> Result<(Workspace, Document), String> {
        let host = Arc::new(Memory::default());
        let folder = host.absolute(Path::new("/project"));
        let wanted = name.to_lowercase();
        let description = shipped::keys_of(&wanted);
        if description.is_some() {
            host.write(&folder.join(SETTINGS_FILE), format!("languages = [\"{wanted}\"]\n"));
        }
        let workspace = Workspace::new(host, Watching::Nothing);
        workspace.set_roots(vec![folder.clone()]);
        let file_name = match description {
            Some(keys) => keys.files.first().map(|glob| glob.0.replace("**/", "").replace('*', "text")),
            None => {
                let is_meant = |profile: &Profile| profile.is_called(&wanted) || profile.name.to_lowercase() == wanted;
                let profile = workspace.languages.iter().map(|language| language.profile()).find(|it| is_meant(it));
                profile.and_then(|profile| profile.suffixes.first()).map(|suffix| format!("Text{suffix}"))
            }
        };
        let path = file_name.map(|file_name| folder.join(file_name));
        let Some((language, path)) = path.and_then(|path| Some((workspace.language_of(&path)?, path))) else {
            let built_in =
                workspace.languages.iter().filter_map(|language| language.profile().editor_ids.last().copied());
            let names: Vec<_> = built_in.chain(shipped::names()).collect();
            return Err(format!("there is no language `{name}`; the names are {}", names.join(", ")));
        };
        let document = workspace.document(language, Arc::new(Source::new(path, "")));
        Ok((workspace, document))
    }
}

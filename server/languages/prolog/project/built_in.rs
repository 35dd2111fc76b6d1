//! The operators that a file starts with: those of its dialect and of the settings.

use std::path::Path;
use std::sync::Arc;

use super::directives::Reader;
use super::library::{self, Target};
use super::settings::{self, PrologSettings};
use super::steps::{Action, Step};
use crate::engine::Origin;
use crate::files::{Importer, has_suffix};
use crate::languages::prolog::Prolog;
use crate::languages::prolog::dialects::System;
use crate::syntax::{State, fingerprint, split};
use crate::text::Source;

pub fn system_for(importer: &Importer, file: &Path) -> Arc<System> {
    let folder = file.parent().unwrap_or(file);
    let settings = importer.settings_for(folder);
    let (dialect, is_chr) = (settings::dialect(importer, &settings, folder), has_suffix(file, ".chr"));
    let is_configured = settings.section::<PrologSettings>().is_some_and(|own| own.dialect.is_some());
    let configured = settings.section::<PrologSettings>().into_iter().flat_map(|own| &own.operators);
    let directives: String = configured.map(|declaration| format!(":- {} .\n", declaration.0)).collect();
    let make = |_: &Importer| {
        let mut system = System { is_configured, ..System::of(dialect) };
        let mut steps = steps_of_directives("mixfix.toml", &directives);
        if let Some(Target::BuiltIn { directives, .. }) = library::built_in("chr").filter(|_| is_chr) {
            steps.splice(..0, steps_of_directives("library(chr)", directives));
        }
        for step in steps {
            let (Action::Declare(declaration) | Action::Export(declaration)) = step.action else { continue };
            for (name, operator) in declaration.names.atoms.iter().zip(&declaration.operators) {
                system.set(name, declaration.kind.position(), operator.clone());
            }
        }
        Some(system)
    };
    importer
        .memo(Path::new(""), fingerprint((dialect, is_configured, is_chr, &directives)).into(), make)
        .unwrap_or_default()
}

/// Of directives that are in no file. `origin` says where they are from.
pub fn steps_of_directives(origin: &str, directives: &str) -> Vec<Step> {
    let source = Source::new(Path::new(origin), directives);
    let origin = |_| Origin::BuiltIn(origin.into());
    Reader::steps(&split(&Prolog, &source, State::default()), &origin, &|_| Target::Missing)
}

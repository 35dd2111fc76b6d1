//! The operators that a file starts with: those of its dialect and of the settings.

use std::path::Path;
use std::sync::Arc;

use super::directives::StepReader;
use super::library::{self, Target};
use super::settings::{self, PrologSettings};
use super::steps::{Action, Step};
use crate::engine::Origin;
use crate::files::{Importer, Query, has_suffix};
use crate::languages::prolog::Prolog;
use crate::languages::prolog::dialects::{Dialect, System};
use crate::syntax::{State, split};
use crate::text::Source;

pub fn system_for(importer: &Importer, file: &Path) -> Arc<System> {
    let folder = file.parent().unwrap_or(file);
    let settings = importer.settings_for(folder);
    let dialect = settings::dialect(importer, &settings, folder);
    let is_chr = has_suffix(file, ".chr");
    let is_configured = settings.section::<PrologSettings>().is_some_and(|own| own.dialect.is_some());
    let configured = settings.section::<PrologSettings>().into_iter().flat_map(|own| &own.operators);
    let directives: String = configured.map(|declaration| format!(":- {} .\n", declaration.0)).collect();
    importer.ask(SystemOf { dialect, is_configured, is_chr, directives }).unwrap_or_default()
}

#[derive(PartialEq, Eq, Hash)]
struct SystemOf {
    dialect: Dialect,
    is_configured: bool,
    is_chr: bool,
    /// The declarations of the settings.
    directives: String,
}

impl Query for SystemOf {
    type Answer = System;

    fn work_out(&self, _: &Importer) -> Option<System> {
        let mut system = System { is_configured: self.is_configured, ..System::of(self.dialect) };
        let mut steps = steps_of_directives("mixfix.toml", &self.directives);
        if self.is_chr
            && let Some(Target::BuiltIn { directives, .. }) = library::built_in("chr")
        {
            steps.splice(..0, steps_of_directives("library(chr)", directives));
        }
        for step in steps {
            let (Action::Declare(declaration) | Action::Export(declaration)) = step.action else { continue };
            for (name, operator) in declaration.names.atoms.iter().zip(&declaration.operators) {
                system.set(name, declaration.kind.position(), operator.clone());
            }
        }
        Some(system)
    }
}

/// The steps of directives that are in no file. `origin` says where they are from.
pub fn steps_of_directives(origin: &str, directives: &str) -> Vec<Step> {
    let source = Source::new(Path::new(origin), directives);
    let origin = |_| Origin::BuiltIn(origin.into());
    StepReader::read(&split(&Prolog, &source, State::default()), &origin, &|_| Target::Missing).0
}

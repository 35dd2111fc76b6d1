//! The compiler and the versions that cabal chose for its last build of a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

use super::versions::{Bounds, Range, version};
use crate::files::{Importer, Query};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Plan {
    /// As in `ghc-9.10.3`.
    pub compiler_id: Option<String>,
    install_plan: Vec<Planned>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Planned {
    pkg_name: String,
    pkg_version: String,
}

#[derive(PartialEq, Eq, Hash)]
struct PlanOf(PathBuf);

impl Query for PlanOf {
    type Answer = Plan;

    fn work_out(&self, importer: &Importer) -> Option<Plan> {
        let PlanOf(project) = self;
        let file = project.join("dist-newstyle").join("cache").join("plan.json");
        if !importer.is_file(&file) {
            return Some(Plan::default());
        }
        Some(serde_json::from_str(importer.source(&file)?.text()).unwrap_or_default())
    }
}

impl Plan {
    /// A plan that cannot be read settles nothing.
    pub fn of(importer: &Importer, project: &Path) -> Arc<Plan> {
        importer.ask(PlanOf(project.to_owned())).unwrap_or_default()
    }

    /// Narrows bounds to the planned versions. Where they allow none of those, the plan is out of date.
    pub fn settle(&self, bounds: &mut Bounds) {
        let mut planned: Vec<_> = self.install_plan.iter().collect();
        planned.sort_by_key(|each| &each.pkg_name);
        for builds in planned.chunk_by(|one, other| one.pkg_name == other.pkg_name) {
            let versions = builds.iter().filter_map(|each| version(&each.pkg_version));
            let range = versions.map(Range::exactly).reduce(Range::or);
            if let Some(range) = range.filter(|range| bounds.allow_some_of(&builds[0].pkg_name, range)) {
                bounds.narrow(&builds[0].pkg_name, &range);
            }
        }
    }
}

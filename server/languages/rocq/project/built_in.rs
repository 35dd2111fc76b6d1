//! The declarations of the prelude and of ssreflect, which stand in for an installed Rocq.

use std::sync::{Arc, LazyLock};

use super::outline::Outline;
use super::{PRELUDE, STANDARD_ROOTS};
use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::languages::rocq::Rocq;
use crate::languages::rocq::names::in_force::Purpose;
use crate::languages::rocq::names::modules::Library;
use crate::languages::rocq::names::walk::{Surroundings, Walk};
use crate::languages::rocq::version::OF_BUILT_IN_TABLE;
use crate::syntax::{State, split};
use crate::text::{Source, Span};

struct BuiltInFile {
    /// Its name below the root, such as `Init.Logic`.
    name: &'static str,
    text: &'static str,
}

static FILES: LazyLock<Vec<BuiltInFile>> = LazyLock::new(|| {
    let files = include_str!("builtin.txt").split("\n\n");
    let named = files.filter_map(|file| file.strip_prefix("(* Coq.")?.split_once(" *)"));
    named.map(|(name, text)| BuiltInFile { name, text }).collect()
});

/// The file of `From from Require name`.
pub fn library(importer: &Importer, from: Option<&str>, name: &str) -> Option<Arc<Library>> {
    let from: Vec<_> = from.iter().flat_map(|root| root.split('.')).collect();
    let name: Vec<_> = name.split('.').collect();
    let index = FILES.iter().position(|file| file.is_called(&from, &name))?;
    importer.ask(BuiltInLibrary { index })
}

impl BuiltInFile {
    fn is_called(&self, from: &[&str], name: &[&str]) -> bool {
        STANDARD_ROOTS.into_iter().any(|root| {
            let whole: Vec<_> = [root].into_iter().chain(self.name.split('.')).collect();
            whole.strip_prefix(from).is_some_and(|rest| rest.ends_with(name))
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
struct BuiltInLibrary {
    index: usize,
}

impl Query for BuiltInLibrary {
    type Answer = Library;

    fn work_out(&self, importer: &Importer) -> Option<Library> {
        let BuiltInFile { name, text } = FILES[self.index];
        let is_prelude = name.starts_with("Init.");
        let surroundings = Surroundings {
            name: ["Coq"].into_iter().chain(name.split('.')).map(Box::from).collect(),
            version: OF_BUILT_IN_TABLE,
            require: &|from, name| library(importer, from, name),
            origin: &|_| Origin::BuiltIn(if is_prelude { PRELUDE.into() } else { format!("Coq.{name}").into() }),
        };
        let mut walk = Walk::new(&surroundings, Purpose::Import);
        if !is_prelude {
            walk.preload(None, "Coq.Init.Prelude", Span::default());
        }
        let source = Arc::new(Source::new(name, text));
        let outline = Outline::new(&source, &split(&Rocq, &source, State::default()));
        outline.sentences().for_each(|tokens| walk.take(&tokens));
        Some(walk.into_library())
    }
}

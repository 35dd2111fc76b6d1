//! The project's own modules, for a file whose build may look for its imports in any folder.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::super::lexer::Lexer;
use super::super::lexer::token::TokenType;
use super::super::mode::{Layer, Mode};
use super::generated;
use crate::files::{Importer, Query, has_suffix};

/// Whether the project around a folder has a module of this name.
pub fn exists(importer: &Importer, folder: &Path, module: &str) -> bool {
    let top = importer.workspace_of(&folder.join("*"));
    importer.ask(HasModule { top, module: module.to_owned() }).is_some_and(|has_it| *has_it)
}

#[derive(PartialEq, Eq, Hash)]
struct HasModule {
    top: PathBuf,
    module: String,
}

impl Query for HasModule {
    type Answer = bool;

    fn work_out(&self, importer: &Importer) -> Option<bool> {
        let HasModule { top, module } = self;
        let sources = importer.ask(SourcesByStem(top.clone()))?;
        let stem = module.rsplit('.').next().unwrap_or(module);
        let as_path: PathBuf = module.split('.').collect();
        let mut files = sources.get(stem).into_iter().flatten();
        Some(files.any(|file| file.with_extension("").ends_with(&as_path) && may_be_module(importer, file, module)))
    }

    fn is_same(old: &bool, new: &bool) -> bool {
        old == new
    }
}

/// The sources under a folder, by their name without its suffix.
#[derive(PartialEq, Eq, Hash)]
struct SourcesByStem(PathBuf);

impl Query for SourcesByStem {
    type Answer = FxHashMap<String, Vec<PathBuf>>;

    fn work_out(&self, importer: &Importer) -> Option<Self::Answer> {
        let mut by_stem = Self::Answer::default();
        for file in importer.files_under(&self.0).iter() {
            let suffix = file.extension().unwrap_or_default();
            let is_source = ["hs", "lhs", "chs"].into_iter().chain(generated::SUFFIXES).any(|known| suffix == known);
            if is_source && let Some(stem) = file.file_stem() {
                by_stem.entry(stem.to_string_lossy().into_owned()).or_default().push(file.clone());
            }
        }
        Some(by_stem)
    }
}

/// `Shop/Prelude.hs` is not the Prelude if its header calls it `Shop.Prelude`.
fn may_be_module(importer: &Importer, file: &Path, module: &str) -> bool {
    let Some(source) = importer.source_unasked(file) else { return true };
    let layer = if has_suffix(file, ".lhs") { Layer::Prose } else { Layer::Plain };
    name_in_header(&source.text()[source.content_start()..], layer) == Some(module)
}

fn name_in_header(text: &str, layer: Layer) -> Option<&str> {
    let tokens = Lexer::new(text, Mode { layer, ..Mode::default() });
    let name = tokens.skip_while(|token| token.kind != TokenType::Module).nth(1)?;
    Some(&text[name.span])
}

//! The project's own modules, for a file whose build may look for its imports in any folder.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::super::lexer::Lexer;
use super::super::lexer::token::Kind;
use super::super::mode::{Layer, Mode};
use super::generated;
use crate::files::{Importer, has_suffix};

/// The sources under a folder, by their name without its suffix.
struct Sources(FxHashMap<String, Vec<PathBuf>>);

/// The name in a file's header.
struct ModuleName(Option<String>);

/// Whether the project round a folder has a module of this name.
pub fn exists(importer: &Importer, folder: &Path, module: &str) -> bool {
    let top = importer.workspace_of(&folder.join("*"));
    let Some(sources) = importer.memo(&top, 0, |importer| Some(Sources::under(importer, &top))) else { return false };
    let stem = module.rsplit('.').next().unwrap_or(module);
    let as_path: PathBuf = module.split('.').collect();
    let mut files = sources.0.get(stem).into_iter().flatten();
    files.any(|file| file.with_extension("").ends_with(&as_path) && may_be_module(importer, file, module))
}

impl Sources {
    fn under(importer: &Importer, top: &Path) -> Sources {
        let mut by_stem = FxHashMap::<_, Vec<_>>::default();
        for file in importer.files_under(top).iter().cloned() {
            let suffix = file.extension().unwrap_or_default();
            let is_source = ["hs", "lhs", "chs"].into_iter().chain(generated::SUFFIXES).any(|known| suffix == known);
            if is_source && let Some(stem) = file.file_stem() {
                by_stem.entry(stem.to_string_lossy().into_owned()).or_default().push(file);
            }
        }
        Sources(by_stem)
    }
}

/// `Shop/Prelude.hs` is not the Prelude if its header calls it `Shop.Prelude`.
fn may_be_module(importer: &Importer, file: &Path, module: &str) -> bool {
    let name = importer.memo(file, 0, |importer| {
        let source = importer.source_unasked(file)?;
        let layer = if has_suffix(file, ".lhs") { Layer::Prose } else { Layer::Plain };
        Some(ModuleName(name_in_header(&source.text()[source.content_start()..], layer)))
    });
    name.is_none_or(|name| name.0.as_deref() == Some(module))
}

fn name_in_header(text: &str, layer: Layer) -> Option<String> {
    let tokens = Lexer::new(text, Mode { layer, ..Mode::default() });
    let name = tokens.skip_while(|token| token.kind != Kind::Module).nth(1)?;
    Some(text[name.span].to_owned())
}

//! The mode that a file starts in.

use super::blanks::{Blanks, LITERATE};
use super::extensions::Extension;
use super::project;
use crate::files::Importer;
use crate::languages::Mode;
use crate::text::Source;

pub fn first_mode(importer: &Importer, source: &Source) -> Mode {
    let literate = if crate::files::has_suffix(source.path(), ".lhs") { LITERATE } else { 0 };
    let mut extensions = project::extensions(importer, source.path());
    let text = &source.text()[source.content_start()..];
    let mut blanks = Blanks::new(text, extensions.mode() | literate);
    blanks.skip(0);
    let mut certain = extensions;
    for &(pragma, is_conditional) in &blanks.header_pragmas {
        extensions.apply_pragma(&text[pragma]);
        if !is_conditional {
            certain.apply_pragma(&text[pragma]);
        }
    }
    // These let pairs go that the other branch needs.
    for extension in [Extension::BlockArguments, Extension::LexicalNegation, Extension::NegativeLiterals] {
        if !certain.has(extension) {
            extensions.apply(&format!("No{extension:?}"));
        }
    }
    extensions.mode() | literate
}

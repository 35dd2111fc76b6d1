//! The mode that a file starts in.

use super::blanks::{Blanks, LITERATE};
use super::project;
use crate::files::Importer;
use crate::languages::Mode;
use crate::text::Source;

pub fn first_mode(importer: &Importer, source: &Source) -> Mode {
    let literate = if source.path().extension().is_some_and(|suffix| suffix == "lhs") { LITERATE } else { 0 };
    let mut extensions = project::extensions(importer, source.path());
    // Pragmas may stand under `#if`, also before the one that asks for the preprocessor.
    let mut with_preprocessor = extensions;
    with_preprocessor.apply("CPP");
    let text = &source.text()[source.content_start()..];
    let mut blanks = Blanks::new(text, with_preprocessor.mode() | literate);
    blanks.skip(0);
    blanks.header_pragmas.iter().for_each(|&pragma| extensions.apply_pragma(&text[pragma]));
    if !blanks.directives.is_empty() && literate == 0 {
        extensions.apply("CPP");
    }
    extensions.mode() | literate
}

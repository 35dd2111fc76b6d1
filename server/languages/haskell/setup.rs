//! How a file is to be read: what its package says, and then its own pragmas.

use std::sync::Arc;

use super::extensions::When;
use super::lexer::blanks::Blanks;
use super::mode::{Layer, Mode, Start};
use super::options::Options;
use super::project::Search;
use super::typeset::has_lhs2tex_directive;
use crate::doubt::Doubt;
use crate::files::{Importer, has_suffix};
use crate::syntax::State;
use crate::text::Source;

pub struct Setup {
    pub search: Arc<Search>,
    /// If there is a doubt, these are the options that were understood.
    pub options: Options,
    pub doubt: Option<Doubt>,
    /// The mode of the first item.
    pub mode: Mode,
}

impl Setup {
    pub fn of(importer: &Importer, source: &Source) -> Setup {
        let is_literate = [".lhs", ".lhs-boot"].iter().any(|suffix| has_suffix(source.path(), suffix));
        let layer = if is_literate { Layer::Prose } else { Layer::Plain };
        let search = Search::of(importer, source);
        let mut doubt = search.options.as_ref().err().cloned();
        let mut options = search.options.clone().unwrap_or_default();
        let text = &source.text()[source.content_start()..];
        let mut blanks = Blanks::new(text, Mode { extensions: options.extensions, layer });
        blanks.skip(0);
        for &(pragma, is_conditional) in &blanks.header_pragmas {
            let when = if is_conditional { When::Sometimes } else { When::Always };
            doubt = doubt.or(options.apply_pragma(&text[pragma], when).err());
        }
        if is_literate && options.has_own_unlit {
            doubt = doubt.or(Some(Doubt::not_understood("a literate file that -pgmL hands to another program")));
        }
        if is_literate && !search.is_listed() && has_lhs2tex_directive(text) {
            let what = "a file for lhs2TeX that no package lists, whose code may be only typeset";
            doubt = doubt.or(Some(Doubt::not_understood(what)));
        }
        Setup { search, mode: Mode { extensions: options.extensions, layer }, options, doubt }
    }

    pub fn first_state(&self, source: &Source) -> State {
        State::of(Start::of_file(source, self.mode))
    }
}

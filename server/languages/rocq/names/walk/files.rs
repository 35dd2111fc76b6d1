//! Takes the commands that read other files.

use super::Walk;
use crate::doubt::Doubt;
use crate::languages::rocq::names::module_commands::Opening;
use crate::languages::rocq::names::modules::SyntaxDoubt;
use crate::text::Span;

impl Walk<'_> {
    pub(super) fn require(&mut self, from: Option<&str>, name: &str, opening: Option<Opening>, span: Span) {
        let Some(library) = (self.surroundings.require)(from, name) else {
            let written = from.map_or_else(|| name.to_owned(), |root| format!("{root}.{name}"));
            return self.lose_track(SyntaxDoubt::Import(written.into()), span);
        };
        self.names.require(library.clone());
        self.custom_entries.add_all(&library.custom_entries);
        library.plugins.loaded.iter().for_each(|&plugin| self.note_plugin(plugin));
        if let Some(doubt) = &library.plugins.doubt {
            self.lose_track(doubt.clone(), span);
        }
        if let Some(opening) = opening {
            self.open(library.named.module.clone(), opening, span);
        }
    }

    /// Takes the sentences of another file as if they stood at `place`.
    pub fn load(&mut self, name: &str, place: Span) {
        /// Files that load one another would otherwise be read for ever.
        const MOST_LOADS: usize = 100;
        self.count_of_loads += 1;
        let outline = if self.count_of_loads > MOST_LOADS { None } else { self.surroundings.loaded.get(name) };
        let Some(outline) = outline else {
            return self.lose_track(SyntaxDoubt::Other(Doubt::not_understood("which file Load reads")), place);
        };
        let earlier_findings = self.findings.len();
        let outer = self.loading.replace(&outline.source);
        outline.sentences().for_each(|tokens| self.take(&tokens));
        self.loading = outer;
        self.findings[earlier_findings..].iter_mut().for_each(|(span, _)| *span = place);
    }
}

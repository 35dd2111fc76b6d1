//! A scope for one item alone, made from the few items that reach it.
//!
//! After a declaration has changed, making the whole scope costs in proportion to the file. A sketch
//! lets the next hover be answered before that.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Document;
use super::items::Entry;
use crate::files::Importer;
use crate::syntax::{Item, Reach, Scope, WordKey};

impl Document {
    /// `None` if the whole scope is at hand, or if no edit has changed a declaration.
    pub(in crate::workspace) fn sketch(&self, importer: &Importer, offset: u32) -> Option<Arc<dyn Scope>> {
        if self.has_scope() {
            return None;
        }
        let declarations = self.source.declarations()?;
        let text = self.source.text();
        let own = self.items.index_at(offset);
        let mut words: FxHashSet<_> = WordKey::all_in(&self.piece(own)?.text).collect();
        words.extend(declarations.iter().flat_map(|&span| WordKey::all_in(&text[span])));

        let item_of = |entry: &Entry| {
            let rest = &text[entry.anchor as usize..];
            let length = rest.ceil_char_boundary(self.language.first_item(rest, entry.state).length.max(1));
            Item::new(&rest[..length], entry.state, entry.anchor)
        };
        let mut items = Vec::new();
        let mut last_left_out = None;
        // The first item of each stretch stays, and the last of the file, so that no block seems empty.
        let mut starts_stretch = true;
        for (index, entry) in self.items.entries().iter().enumerate() {
            let Some(reach) = entry.reach else { continue };
            let is_wanted = match reach {
                Reach::Everybody => true,
                _ if starts_stretch || index == own => true,
                Reach::Word(word) => words.contains(&word),
                Reach::Nobody => false,
            };
            starts_stretch = reach == Reach::Everybody;
            if is_wanted {
                items.push(item_of(entry));
                last_left_out = None;
            } else {
                last_left_out = Some(entry);
            }
        }
        items.extend(last_left_out.map(item_of));
        Some(self.language.scope(importer, &self.source, &items))
    }
}

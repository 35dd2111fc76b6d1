//! A module's own names, and the imports that give it the rest.

use std::sync::Arc;

use super::super::exports::{Fixity, Space};
use super::super::extensions::{Extension, Extensions};
use super::answer::{Answer, Binding, Fields, Offer, agree};
use super::binders::Binder;
use super::branches::{ALWAYS, SOMETIMES};
use super::imports::Import;
use super::macros::Macros;
use super::outline::{Declaration, Outline};
use super::provider::Provider;
use crate::engine::{Assoc, Origin};
use crate::files::Importer;
use crate::languages::Mode;
use crate::text::{Source, Span};

pub struct Module {
    pub source: Arc<Source>,
    /// Its binders and fixities are sorted by name, and then by place.
    pub outline: Outline,
    pub macros: Macros,
    pub links: Vec<(Import, Provider)>,
}

impl Module {
    /// With no imports linked yet.
    pub fn read(importer: &Importer, source: &Arc<Source>, mode: Mode) -> Module {
        let mut outline = Outline::read(&source.text()[source.content_start()..], mode);
        outline.binders.sort_by(|left, right| left.name.cmp(&right.name));
        outline.fixities.sort_by(|left, right| left.name.cmp(&right.name));
        let preludes = || outline.imports.iter().filter(|import| &*import.module == "Prelude");
        if Extensions::of(mode).has(Extension::ImplicitPrelude)
            && !outline.branches.cover(preludes().map(|import| import.branch)).includes(ALWAYS)
        {
            let branch = if preludes().next().is_some() { SOMETIMES } else { ALWAYS };
            let (module, alias) = ("Prelude".into(), "Prelude".into());
            outline.imports.push(Import { module, alias, branch, ..Import::default() });
        }
        let macros = Macros::new(importer, source.path(), &outline.directives);
        Module { source: source.clone(), outline, macros, links: Vec::new() }
    }

    /// Finds the modules of the wanted imports, and forgets the others.
    pub fn link(&mut self, importer: &Importer, is_wanted: impl Fn(&Import) -> bool) {
        for import in std::mem::take(&mut self.outline.imports) {
            if is_wanted(&import) {
                let provider = Provider::find(importer, self.source.path(), self.name(), &import);
                self.links.push((import, provider));
            }
        }
    }

    pub fn name(&self) -> &str {
        self.outline.name.as_deref().unwrap_or("Main")
    }

    /// Whether it may bind names that its outline lacks.
    pub fn is_open(&self) -> bool {
        self.outline.is_open || self.macros.may_bind
    }

    /// Where a span of the outline is in the source.
    pub fn place(&self, span: Span) -> Span {
        span.shifted(self.source.content_start() as u32)
    }

    /// What a name means here. The qualifier may be empty.
    pub fn resolve(&self, qualifier: &str, name: &str, space: Space) -> Answer {
        let mut offers = self.imported(name, space, |import| import.answers_to(qualifier));
        if qualifier.is_empty() || qualifier == self.name() {
            let own = self.own(name, space);
            if matches!(own[..], [(None, ALWAYS)]) {
                return Answer::Unknown;
            }
            offers.extend(own);
        }
        self.settle(&offers)
    }

    pub fn settle(&self, offers: &[Offer]) -> Answer {
        Answer::settle(offers, &self.outline.branches)
    }

    pub fn imported(&self, name: &str, space: Space, counts: impl Fn(&Import) -> bool) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (import, provider) in self.links.iter().filter(|link| counts(&link.0) && link.0.may_admit(name, space)) {
            let answer = provider.answer(name, space);
            let admitted = match &answer {
                Answer::Absent => continue,
                Answer::Unknown => vec![import.branch],
                Answer::Known { binding, .. } => import.admits(name, space, binding.parent.as_deref()),
            };
            offers.extend(admitted.into_iter().filter_map(|branch| answer.clone().offer(branch)));
        }
        offers
    }

    pub fn own(&self, name: &str, space: Space) -> Vec<Offer> {
        let declarations = || self.declarations(name).iter().filter(|it| it.space.is_none_or(|own| own == space));
        let declared = declarations().next().map(|first| {
            let fixity = self.fixity(first)?;
            declarations().all(|other| self.fixity(other).is_some_and(|it| agree(&it, &fixity))).then_some(fixity)
        });
        let cover = self.outline.branches.cover(declarations().map(|declaration| declaration.branch));
        let binders = || self.binders(name).iter().filter(|binder| binder.space == space && binder.is_usable);
        // The signature of a pattern synonym does not tell its fields.
        let listed = binders().find_map(|binder| binder.fields.as_ref());
        let offer = |binder: &Binder| {
            let default = Fixity::by_default(self.origin(binder.span));
            let fixity = match &declared {
                Some(declared) if cover.includes(binder.branch) => declared.clone(),
                _ if self.macros.may_declare => None,
                Some(declared) => declared.clone().filter(|declared| agree(declared, &default)),
                None => Some(default),
            };
            let fields = binder.fields.as_ref().or(listed).cloned().map_or(Fields::Unknown, Fields::Listed);
            (fixity.map(|fixity| Binding { fixity, parent: binder.parent.clone(), fields }), binder.branch)
        };
        let mut offers: Vec<_> = binders().map(offer).collect();
        if offers.iter().any(|offer| offer.0.is_none()) {
            return vec![(None, ALWAYS)];
        }
        if offers.is_empty() && self.is_open() {
            // A declaration shows that the unread text binds the name, but not in which space.
            let is_implied = self.binders(name).is_empty() && cover.includes(ALWAYS);
            let binding = |fixity| Binding { fixity, parent: None, fields: Fields::Unknown };
            offers.push((declared.flatten().filter(|_| is_implied).map(binding), SOMETIMES));
        }
        offers
    }

    pub fn binders(&self, name: &str) -> &[Binder] {
        named(&self.outline.binders, name, |binder| &binder.name)
    }

    fn declarations(&self, name: &str) -> &[Declaration] {
        named(&self.outline.fixities, name, |declaration| &declaration.name)
    }

    fn fixity(&self, declaration: &Declaration) -> Option<Fixity> {
        let level = declaration.level.filter(|&level| level <= 9)? as u8;
        let assoc = Assoc::of_infix_keyword(&declaration.keyword);
        Some(Fixity { level, assoc, is_default: false, origin: self.origin(declaration.span) })
    }

    fn origin(&self, span: Span) -> Origin {
        Origin::Declared(self.source.site(self.place(span)))
    }
}

fn named<'s, T>(sorted: &'s [T], name: &str, name_of: impl Fn(&T) -> &str) -> &'s [T] {
    let rest = &sorted[sorted.partition_point(|each| name_of(each) < name)..];
    &rest[..rest.partition_point(|each| name_of(each) == name)]
}

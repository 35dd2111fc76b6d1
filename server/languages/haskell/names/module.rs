//! A module's own names, and the imports that give it the rest.

use std::sync::Arc;

use super::super::exports::{Fixity, Space};
use super::super::extensions::Extension;
use super::super::fixity_declaration::HIGHEST_LEVEL;
use super::super::project::Search;
use super::super::reading::Reading;
use super::answer::{Answer, Binding, Fields, Offer, agree};
use super::binders::Binder;
use super::branches::{ALWAYS, SOMETIMES};
use super::imports::Import;
use super::macros::Macros;
use super::outline::{Declaration, Outline};
use super::provider::{Contents, Provider};
use crate::doubt::{Doubt, Known};
use crate::engine::Origin;
use crate::files::Importer;
use crate::syntax::Joined;
use crate::text::{Source, Span};

pub struct Module {
    pub source: Arc<Source>,
    /// Its binders and fixities are sorted by name, and then by place.
    pub outline: Outline,
    pub macros: Macros,
    pub links: Vec<(Import, Provider)>,
    /// Why its text may not be what the outline takes it for.
    pub doubt: Option<Doubt>,
    search: Arc<Search>,
    places: Joined<'static>,
}

impl Module {
    /// With no imports linked yet.
    pub fn read(importer: &Importer, source: &Arc<Source>, text: Joined) -> Module {
        let Reading { search, options, doubt, mode } = Reading::of(importer, source);
        let mut outline = Outline::read(&text.text, mode);
        outline.binders.sort_by(|left, right| left.name.cmp(&right.name));
        outline.fixities.sort_by(|left, right| left.name.cmp(&right.name));
        let preludes = || outline.imports.iter().filter(|import| &*import.module == "Prelude");
        if options.extensions.always_has(Extension::ImplicitPrelude)
            && !outline.branches.cover(preludes().map(|import| import.branch)).includes(ALWAYS)
        {
            let branch = if preludes().next().is_some() { SOMETIMES } else { ALWAYS };
            let (module, alias) = ("Prelude".into(), "Prelude".into());
            outline.imports.push(Import { module, alias, branch, ..Import::default() });
        }
        let macros = Macros::new(importer, &search, source.path(), &outline.directives, &options);
        let doubt = doubt.or_else(|| outline.raw_text.doubt());
        Module { source: source.clone(), outline, macros, links: Vec::new(), doubt, search, places: text.into_places() }
    }

    /// Finds the modules of the wanted imports, and forgets the others.
    pub fn link(&mut self, importer: &Importer, is_wanted: impl Fn(&Import) -> bool) {
        for import in std::mem::take(&mut self.outline.imports) {
            if is_wanted(&import) {
                let provider = Provider::find(importer, &self.search, self.source.path(), self.name(), &import);
                self.links.push((import, provider));
            }
        }
        // A build that no package file describes may put that prelude in the place of the usual one.
        if !self.search.is_listed() && self.links.iter().any(is_unread_prelude) {
            for (import, _) in self.links.iter_mut().filter(|(import, _)| import.is_implicit()) {
                import.branch = SOMETIMES;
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
        self.places.place(span)
    }

    /// What a name means here. The qualifier may be empty.
    pub fn resolve(&self, qualifier: &str, name: &str, space: Space) -> Answer {
        let mut offers = self.imported(name, space, |import| import.answers_to(qualifier));
        if qualifier.is_empty() || qualifier == self.name() {
            let own = self.own(name, space);
            if let [(Err(doubt), ALWAYS)] = &own[..] {
                return Answer::Unknown(doubt.clone());
            }
            offers.extend(own);
        }
        let answer = self.settle(name, &offers);
        if !matches!(answer, Answer::Unknown(_)) {
            return answer;
        }
        // An import that lists the name is where it comes from, so the others are not to blame.
        let listed = self.imported(name, space, |import| import.answers_to(qualifier) && import.always_lists(name));
        Some(self.settle(name, &listed)).filter(|listed| matches!(listed, Answer::Unknown(_))).unwrap_or(answer)
    }

    /// A method of a class, which may be in scope under any qualifier and beside a namesake.
    pub fn method(&self, class: &str, name: &str) -> Answer {
        let mut offers = self.imported(name, Space::Value, |_| true);
        offers.extend(self.own(name, Space::Value));
        let is_method = |offer: &Offer| offer.0.as_ref().is_ok_and(|binding| binding.parent.as_deref() == Some(class));
        offers.retain(|offer| offer.0.is_err() || is_method(offer));
        self.settle(name, &offers)
    }

    pub fn settle(&self, name: &str, offers: &[Offer]) -> Answer {
        Answer::settle(name, offers, &self.outline.branches)
    }

    pub fn imported(&self, name: &str, space: Space, counts: impl Fn(&Import) -> bool) -> Vec<Offer> {
        let mut offers = Vec::new();
        for (import, provider) in self.links.iter().filter(|link| counts(&link.0) && link.0.may_admit(name, space)) {
            let answer = provider.answer(name, space);
            let admitted = match &answer {
                Answer::Absent => continue,
                Answer::Unknown(_) => vec![import.branch],
                Answer::Known { binding, .. } => import.admits(name, space, binding.parent.as_deref()),
            };
            offers.extend(admitted.into_iter().filter_map(|branch| answer.clone().offer(branch)));
        }
        offers
    }

    pub fn own(&self, name: &str, space: Space) -> Vec<Offer> {
        let declarations = || self.declarations(name).iter().filter(|it| it.space.is_none_or(|own| own == space));
        let disputed =
            || Doubt::Disputed { word: name.into(), sources: "its declarations, or the branches of an #if".into() };
        let declared = declarations().next().map(|first| {
            let fixity = self.fixity(first)?;
            let is_agreed = declarations().all(|other| self.fixity(other).is_ok_and(|it| agree(&it, &fixity)));
            is_agreed.then_some(fixity).ok_or_else(disputed)
        });
        let cover = self.outline.branches.cover(declarations().map(|declaration| declaration.branch));
        let binders = || self.binders(name).iter().filter(|binder| binder.space == space && binder.is_usable);
        // The signature of a pattern synonym does not tell its fields.
        let listed = binders().find_map(|binder| binder.fields.as_ref());
        let offer = |binder: &Binder| {
            let default = Fixity::by_default(self.origin(binder.span));
            let fixity = match &declared {
                Some(declared) if cover.includes(binder.branch) => declared.clone(),
                _ if self.macros.may_declare => {
                    let cause = format!("a macro or an #include in `{}` may declare it", self.name());
                    Err(Doubt::UnreadFixity { word: name.into(), cause: cause.into() })
                }
                Some(declared) => {
                    declared.clone().and_then(|it| agree(&it, &default).then_some(it).ok_or_else(disputed))
                }
                None => Ok(default),
            };
            let fields = binder.fields.as_ref().or(listed).cloned().map_or(Fields::Unknown, Fields::Listed);
            (fixity.map(|fixity| Binding { fixity, parent: binder.parent.clone(), fields }), binder.branch)
        };
        let mut offers: Vec<_> = binders().map(offer).collect();
        if let Some((doubt, _)) = offers.iter().find(|offer| offer.0.is_err()) {
            return vec![(doubt.clone(), ALWAYS)];
        }
        if offers.is_empty() && self.is_open() {
            // A declaration shows that the unread text binds the name, but not in which space.
            let is_implied = self.binders(name).is_empty() && cover.includes(ALWAYS);
            let binding = |fixity| Binding { fixity, parent: None, fields: Fields::Unknown };
            let unread = || Err(self.unread("the names that a splice, a macro or half-typed text may define"));
            offers.push((declared.filter(|_| is_implied).unwrap_or_else(unread).map(binding), SOMETIMES));
        }
        offers
    }

    pub fn binders(&self, name: &str) -> &[Binder] {
        named(&self.outline.binders, name, |binder| &binder.name)
    }

    fn declarations(&self, name: &str) -> &[Declaration] {
        named(&self.outline.fixities, name, |declaration| &declaration.name)
    }

    fn unread(&self, what: &str) -> Doubt {
        Doubt::NotUnderstood(format!("{what} in {}", self.name()).into())
    }

    fn fixity(&self, declaration: &Declaration) -> Known<Fixity> {
        let Some(level) = declaration.level.filter(|&level| level <= HIGHEST_LEVEL) else {
            let cause = format!("its declaration in `{}` is not understood", self.name());
            return Err(Doubt::UnreadFixity { word: declaration.name.clone(), cause: cause.into() });
        };
        Ok(Fixity { level, assoc: declaration.assoc, is_default: false, origin: self.origin(declaration.span) })
    }

    fn origin(&self, span: Span) -> Origin {
        Origin::Declared(self.source.site(self.place(span)))
    }
}

fn is_unread_prelude((import, provider): &(Import, Provider)) -> bool {
    !matches!(provider.contents, Contents::Source(_) | Contents::Library(_)) && import.looks_like_a_prelude()
}

fn named<'s, T>(sorted: &'s [T], name: &str, name_of: impl Fn(&T) -> &str) -> &'s [T] {
    let rest = &sorted[sorted.partition_point(|each| name_of(each) < name)..];
    &rest[..rest.partition_point(|each| name_of(each) == name)]
}

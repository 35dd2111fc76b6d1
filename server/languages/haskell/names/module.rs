//! A module's own names, and the imports that give it the rest.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::Haskell;
use super::super::exports::{Fixity, Space};
use super::super::extensions::Extension;
use super::super::fixity_declaration::{HIGHEST_LEVEL, disputed};
use super::super::project::{self, Search};
use super::super::setup::Setup;
use super::answer::{Answer, Binding, Fields, Offer, agree};
use super::binders::Binder;
use super::branches::{ALWAYS, SOMETIMES};
use super::imports::Import;
use super::macros::Macros;
use super::outline::{Declaration, Outline};
use super::provider::{Contents, Provider};
use crate::doubt::{Doubt, Known};
use crate::engine::Origin;
use crate::files::{Importer, Query};
use crate::syntax::{Item, Reading};
use crate::text::{Source, Span};

pub struct Module {
    source: Arc<Source>,
    /// Its binders and fixities are sorted by name, and then by place.
    pub outline: Arc<Outline>,
    pub macros: Arc<Macros>,
    /// This is empty until the module is `linked`.
    pub links: Vec<(Arc<Import>, Provider)>,
    /// Why its text may not be what the outline takes it for.
    pub doubt: Option<Doubt>,
    search: Arc<Search>,
    /// A generator such as happy adds names of its own.
    is_generated: bool,
}

/// What a file declares. Its own scope and its importers share the answer.
#[derive(PartialEq, Eq, Hash)]
struct ModuleIn(PathBuf);

impl Query for ModuleIn {
    type Answer = Module;

    fn work_out(&self, importer: &Importer) -> Option<Module> {
        let source = importer.source(&self.0)?;
        Some(match project::haskell_part(&source) {
            Some(part) => Module { source, is_generated: true, ..Module::read_whole(importer, &part) },
            None => Module::read_whole(importer, &source),
        })
    }
}

impl Module {
    pub fn in_file(importer: &Importer, path: &Path) -> Option<Arc<Module>> {
        importer.ask(ModuleIn(path.to_owned()))
    }

    /// The module of a file that is being checked or edited. In an editor, `items` may be only some of its items.
    pub fn of_items(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<Module> {
        let can_share = !importer.follows_changes()
            && !project::is_generator_input(source.path())
            && importer.is_what_importers_see(source);
        if can_share && let Some(module) = Module::in_file(importer, source.path()) {
            return module;
        }
        Arc::new(Module::read(importer, source, Setup::of(importer, source), items))
    }

    fn read_whole(importer: &Importer, source: &Arc<Source>) -> Module {
        let setup = Setup::of(importer, source);
        let reading = Reading::shared(importer, &Haskell, source, setup.first_state(source));
        Module::read(importer, source, setup, &reading.items())
    }

    fn read(importer: &Importer, source: &Arc<Source>, setup: Setup, items: &[Item]) -> Module {
        let Setup { search, options, doubt, .. } = setup;
        let mut outline = Outline::of_module(source.text(), items, options.extensions);
        outline.binders.sort_by(|left, right| left.name.cmp(&right.name));
        outline.fixities.sort_by(|left, right| left.name.cmp(&right.name));
        if options.extensions.always_has(Extension::ImplicitPrelude) {
            add_implicit_prelude(&mut outline);
        }
        let macros = Macros::new(importer, &search, source.path(), &outline.directives, &options);
        Module {
            source: source.clone(),
            doubt: doubt.or_else(|| outline.raw_text.doubt()),
            outline: Arc::new(outline),
            macros: Arc::new(macros),
            links: Vec::new(),
            search,
            is_generated: false,
        }
    }

    /// The same module, with the providers of the wanted imports found.
    pub fn linked(&self, importer: &Importer, is_wanted: impl Fn(&Import) -> bool) -> Module {
        let settings = self.source.path().parent().map(|folder| importer.settings_for(folder)).unwrap_or_default();
        let mut links = Vec::new();
        for import in self.outline.imports.iter().filter(|import| is_wanted(import)) {
            links.push((import.clone(), Provider::find(importer, &self.search, &settings, self.name(), import)));
        }
        // A build that no package file describes may put that prelude in the place of the usual one.
        if !self.search.is_listed() && links.iter().any(is_unread_prelude) {
            for (import, _) in links.iter_mut().filter(|(import, _)| import.is_implicit()) {
                *import = Arc::new(Import::implicit(SOMETIMES));
            }
        }
        Module {
            source: self.source.clone(),
            outline: self.outline.clone(),
            macros: self.macros.clone(),
            links,
            doubt: self.doubt.clone(),
            search: self.search.clone(),
            is_generated: self.is_generated,
        }
    }

    pub fn name(&self) -> &str {
        self.outline.name.as_deref().unwrap_or("Main")
    }

    /// Whether it may bind names that its outline lacks.
    pub fn is_open(&self) -> bool {
        self.outline.is_open || self.macros.may_bind || self.is_generated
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
        match self.settle(name, &listed) {
            unknown @ Answer::Unknown(_) => unknown,
            _ => answer,
        }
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

    /// What the module itself binds under a name.
    pub fn own(&self, name: &str, space: Space) -> Vec<Offer> {
        let declarations = self.declarations(name).iter().filter(|it| it.space.is_none_or(|own| own == space));
        let declared = self.agreed_fixity(declarations.clone());
        let cover = self.outline.branches.cover(declarations.map(|declaration| declaration.branch));
        let binders = self.binders(name).iter().filter(|binder| binder.space == space && binder.is_usable);
        let mut offers = Vec::new();
        for binder in binders.clone() {
            let fixity = match &declared {
                Some(declared) if cover.includes(binder.branch) => declared.clone(),
                _ => self.fixity_where_undeclared(binder, declared.as_ref()),
            };
            let fixity = match fixity {
                Ok(fixity) => fixity,
                Err(doubt) => return vec![(Err(doubt), ALWAYS)],
            };
            // The signature of a pattern synonym does not tell its fields.
            let listed = binder.fields.as_ref().or_else(|| binders.clone().find_map(|other| other.fields.as_ref()));
            let fields = listed.cloned().map_or(Fields::Unknown, Fields::Listed);
            offers.push((Ok(Binding { fixity, parent: binder.parent.clone(), fields }), binder.branch));
        }
        if offers.is_empty() && self.is_open() {
            // A declaration shows that the unread text binds the name, but not in which space.
            let is_implied = self.binders(name).is_empty() && cover.includes(ALWAYS);
            let fixity = match declared {
                Some(declared) if is_implied => declared,
                _ => Err(self.unread("the names that a splice, a macro or half-typed text may define")),
            };
            offers.push((fixity.map(|fixity| Binding { fixity, parent: None, fields: Fields::Unknown }), SOMETIMES));
        }
        offers
    }

    /// The fixity that all the declarations of a name give. `None` if there are none.
    fn agreed_fixity<'d>(&self, mut declarations: impl Iterator<Item = &'d Declaration>) -> Option<Known<Fixity>> {
        let first = declarations.next()?;
        Some(self.fixity(first).and_then(|fixity| {
            let is_agreed = declarations.all(|other| self.fixity(other).is_ok_and(|it| agree(&it, &fixity)));
            if is_agreed { Ok(fixity) } else { Err(disputed(&first.name)) }
        }))
    }

    /// The fixity of a binder that some build sees with no declaration. Other builds may see `declared`.
    fn fixity_where_undeclared(&self, binder: &Binder, declared: Option<&Known<Fixity>>) -> Known<Fixity> {
        if self.macros.may_declare {
            let cause = format!("a macro or an #include in `{}` may declare it", self.name());
            return Err(Doubt::UnreadFixity { word: binder.name.clone(), cause: cause.into() });
        }
        let default = Fixity::by_default(self.origin(binder.span));
        let Some(declared) = declared.cloned().transpose()? else { return Ok(default) };
        if agree(&declared, &default) { Ok(declared) } else { Err(disputed(&binder.name)) }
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
        let of_macro = || self.macros.level(declaration.level_macro.as_deref()?);
        let Some(level) = declaration.level.or_else(of_macro).filter(|&level| level <= HIGHEST_LEVEL) else {
            let cause = format!("its declaration in `{}` is not understood", self.name());
            return Err(Doubt::UnreadFixity { word: declaration.name.clone(), cause: cause.into() });
        };
        Ok(Fixity { level, assoc: declaration.assoc, is_default: false, origin: self.origin(declaration.span) })
    }

    fn origin(&self, span: Span) -> Origin {
        Origin::Declared(self.source.site(span))
    }
}

fn add_implicit_prelude(outline: &mut Outline) {
    let preludes = outline.imports.iter().filter(|import| &*import.module == "Prelude");
    let branches: Vec<_> = preludes.map(|import| import.branch).collect();
    if branches.is_empty() {
        outline.imports.push(Arc::new(Import::implicit(ALWAYS)));
    } else if !outline.branches.cover(branches.into_iter()).includes(ALWAYS) {
        outline.imports.push(Arc::new(Import::implicit(SOMETIMES)));
    }
}

fn is_unread_prelude((import, provider): &(Arc<Import>, Provider)) -> bool {
    !matches!(provider.contents, Contents::Source(_) | Contents::Library(_)) && import.looks_like_a_prelude()
}

fn named<'s, T>(sorted: &'s [T], name: &str, name_of: impl Fn(&T) -> &str) -> &'s [T] {
    let rest = &sorted[sorted.partition_point(|each| name_of(each) < name)..];
    &rest[..rest.partition_point(|each| name_of(each) == name)]
}

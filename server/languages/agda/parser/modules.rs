//! `module`, `open` and `import`.

use std::sync::Arc;

use super::{Block, Form, Walker, after_attributes};
use crate::codes::Code;
use crate::engine::NodeId;
use crate::languages::agda::lexer::Kind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::entity::{Entity, Fixity, Uncertainty};
use crate::languages::agda::names::environment::{Imported, Module};
use crate::syntax::pieces::Pieces;

impl<'w> Walker<'w, '_> {
    /// The file's own header. Its parameters hold to the end, and its body is the file's block.
    pub fn header(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        self.reach(tokens, block);
        let (head, body) = tokens.until(&[Kind::Where]);
        let parameters = self.binders(head.get(2..).unwrap_or_default());
        let body = self.declarations(body.get(1..).unwrap_or_default().inside(), block);
        self.form(Form::Declaration, tokens, &[parameters, body])
    }

    /// `tokens` start at `module`.
    pub fn module(&mut self, tokens: &Tokens, block: &mut Block, is_opened: bool) -> NodeId {
        let named = after_attributes(&tokens[1..]);
        let (name, (parameters, rest)) = (self.word(named), named.split_piece().1.until(&[Kind::Where, Kind::Equals]));
        let (mut made, mut directives) = (None, &[][..]);
        let node = self.nested(tokens, true, |this| {
            let parameters = this.binders(parameters);
            let (content, module) = match rest.first_kind() {
                Some(Kind::Where) => {
                    let (body, inner) = this.own_block(rest[1..].inside(), false);
                    (body, Arc::new(inner))
                }
                Some(_) if rest.len() > 1 => {
                    let application;
                    (application, directives) = rest[1..].until(&[Kind::Directive]);
                    (this.application(application), this.module_called(this.word(application)))
                }
                _ => return this.not_understood(tokens, "a module with no `where` or `=`"),
            };
            made = Some(module);
            this.form(Form::Declaration, tokens, &[parameters, content])
        });
        let whole = made.unwrap_or_else(|| Module::unknown(None));
        let chosen = self.restrict(whole.clone(), directives);
        let is_section = name == "_" && rest.begins_with(Kind::Where);
        if is_opened || is_section {
            self.open(block, chosen.clone(), is_section && !block.is_private || self.is_public(directives));
        }
        // After `open module N = M using (…)`, the directives limit what is opened and `N` has all of `M`.
        if name != "_" {
            self.publish_module(block, name, if is_opened { whole } else { chosen });
        }
        node
    }

    /// `tokens` start at `open` or `import`.
    pub fn open_or_import(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let is_opened = tokens[0].kind == Kind::Open;
        let rest = &tokens[usize::from(is_opened)..];
        if rest.begins_with(Kind::Module) {
            return self.module(rest, block, true);
        }
        let is_import = rest.begins_with(Kind::Import);
        let (mut application, directives) = rest[usize::from(is_import)..].until(&[Kind::Directive]);
        if application.first_kind() != Some(Kind::Name) {
            return self.not_understood(tokens, "an `open` or `import` with no module");
        }
        let name = self.word(application);
        let whole = if is_import { self.import(application) } else { self.module_called(name) };
        let chosen = self.restrict(whole.clone(), directives);
        let mut alias = name;
        if let [rest @ .., keyword, last] = application
            && is_import
            && !rest.is_empty()
            && &self.text[keyword.span] == "as"
            && (last.kind == Kind::Name || &self.text[last.span] == "_")
        {
            (alias, application) = (&self.text[last.span], rest);
        }
        let arguments = self.application(application);
        if is_import {
            let module = if is_opened { whole.clone() } else { chosen.clone() };
            if application.len() == 1 {
                self.pool_imports(name, Imported { alias: Some(alias.into()), contents: module });
            } else {
                self.pool_imports(name, Imported { alias: None, contents: whole });
                // With arguments, the alias is a module of this file, and is exported like any other.
                if alias != name {
                    self.publish_module(block, alias, module);
                }
            }
        }
        if is_opened {
            self.open(block, chosen, self.is_public(directives));
        }
        self.form(Form::Declaration, tokens, &[arguments])
    }

    /// Gives a `mutual` block's bodies what one of its later declarations opens, where that can be told already.
    pub fn open_ahead(&mut self, tokens: &Tokens) {
        let (application, directives) = tokens[1..].until(&[Kind::Directive]);
        let found = match (tokens[0].kind, application.first_kind()) {
            (Kind::Open, Some(Kind::Import)) => self.imports.get(self.word(&application[1..])).cloned().flatten(),
            (Kind::Open, Some(Kind::Name)) => self.env.modules_called(self.word(application)).into_iter().next(),
            _ => None,
        };
        if let Some(whole) = found {
            self.env.open(self.restrict(whole, directives));
        }
    }

    /// All the names that a file's imports give to one module stand for the same contents.
    fn pool_imports(&mut self, name: &str, mut new: Imported) {
        let earlier: Vec<_> = self.env.imports_of(name).cloned().collect();
        if let Some(last) = earlier.first().filter(|last| !Arc::ptr_eq(&last.contents, &new.contents)) {
            new.contents = Module::pooled(&[last.contents.clone(), new.contents]);
            for alias in earlier.iter().filter_map(|imported| imported.alias.as_ref()) {
                self.env.declare_module(alias, new.contents.clone());
            }
        }
        if let Some(alias) = &new.alias {
            self.env.declare_module(alias, new.contents.clone());
        }
        self.env.note_import(name, new);
    }

    fn import(&mut self, tokens: &Tokens) -> Arc<Module> {
        let name = self.word(tokens);
        self.imports.get(name).cloned().flatten().unwrap_or_else(|| {
            let message = format!(
                "module `{name}` cannot be read, so its operators are unknown; \
                 name its library under `depend` in an .agda-lib file, or its root under `agda.include` in mixfix.toml"
            );
            self.notice(Code::UnresolvedImport, tokens[0].span, message);
            Module::unknown(Some(name))
        })
    }

    fn module_called(&self, name: &str) -> Arc<Module> {
        Module::pooled(&self.env.modules_or_unread(name))
    }

    fn is_public(&self, directives: &Tokens) -> bool {
        directives.pieces().any(|piece| self.word(piece) == "public")
    }

    fn open(&mut self, block: &mut Block, module: Arc<Module>, is_public: bool) {
        if is_public {
            block.exports.add_all(&module);
        }
        self.env.open(module);
    }

    /// What `using`, `hiding` and `renaming` leave of a module.
    fn restrict(&self, whole: Arc<Module>, directives: &Tokens) -> Arc<Module> {
        let lists = |keyword: &'static str| {
            let pairs = directives.pieces().zip(directives.pieces().skip(1));
            pairs.filter(move |(word, _)| self.word(word) == keyword).map(|(_, list)| list.inside())
        };
        let entries = |keyword| -> Vec<Entry> {
            let all = lists(keyword).flat_map(|list| list.separated(Kind::Semicolon));
            all.map(|tokens| self.entry(tokens, keyword == "renaming")).collect()
        };
        let has_using = lists("using").next().is_some();
        let [using, hiding, renaming] = ["using", "hiding", "renaming"].map(entries);
        if !has_using && hiding.is_empty() && renaming.is_empty() {
            return whole;
        }
        // A plain name also stands for the module of that name, unless a directive names the module itself.
        let as_modules: Vec<_> = using
            .iter()
            .chain(&hiding)
            .chain(&renaming)
            .filter(|entry| entry.is_module)
            .map(|entry| entry.name)
            .collect();
        let covers_module = |entry: &Entry| {
            entry.is_module || whole.names.contains_key(entry.name) && !as_modules.contains(&entry.name)
        };

        let mut chosen = Module::default();
        for entry in using.iter().chain(&renaming) {
            for entity in whole.names.get(entry.name).into_iter().flatten().filter(|_| !entry.is_module) {
                chosen.add(&entry.applied_to(entity));
            }
            for module in whole.modules.get(entry.name).into_iter().flatten().filter(|_| covers_module(entry)) {
                chosen.add_module(entry.new_name.into(), module);
            }
        }
        let left_out = || hiding.iter().chain(&renaming);
        let hidden: Vec<_> = left_out().filter(|entry| !entry.is_module).map(|entry| entry.name).collect();
        if !has_using {
            for (_, entities) in whole.names.iter().filter(|(name, _)| !hidden.contains(&&***name)) {
                entities.iter().for_each(|entity| chosen.add(entity));
            }
            for (name, modules) in &whole.modules {
                if !left_out().any(|entry| *entry.name == **name && covers_module(entry)) {
                    modules.iter().for_each(|module| chosen.add_module(name.clone(), module));
                }
            }
        }
        // A name that was found comes from no unread module too, unless it can be overloaded.
        let is_found = |entry: &Entry| match whole.names.get(entry.name).filter(|_| !entry.is_module) {
            Some(entities) => !entities.iter().any(|entity| entity.sort.overloads() && entity.pattern.is_some()),
            None => whole.modules.contains_key(entry.name),
        };
        for unread in &whole.unread {
            let sought = using.iter().chain(&renaming).filter(|entry| !is_found(entry));
            let sought: Vec<_> = sought.map(|entry| (entry.name, entry.new_name)).collect();
            chosen.unread.extend(unread.restricted(&sought, (!has_using).then_some(&hidden)));
        }
        Arc::new(chosen)
    }

    fn entry(&self, tokens: &Tokens, is_renaming: bool) -> Entry<'w> {
        let is_module = tokens[0].kind == Kind::Module;
        let name = self.word(&tokens[usize::from(is_module)..]);
        let last = tokens[tokens.len() - 1].span;
        let written_fixity = tokens.until(&[Kind::Fixity]).1;
        let fixity = self.fixity(written_fixity, last);
        let is_malformed = !written_fixity.is_empty() && (fixity.is_none() || written_fixity.len() != 3);
        Entry { name, is_module, new_name: if is_renaming { &self.text[last] } else { name }, fixity, is_malformed }
    }
}

/// `x`, `module M` or `x to infixl 6 y`, in the list of a directive.
struct Entry<'w> {
    name: &'w str,
    is_module: bool,
    new_name: &'w str,
    fixity: Option<Fixity>,
    /// It has a fixity that cannot be read.
    is_malformed: bool,
}

impl Entry<'_> {
    fn applied_to(&self, entity: &Arc<Entity>) -> Arc<Entity> {
        if self.is_malformed {
            entity.renamed(self.new_name, None).uncertain(Uncertainty::MalformedDeclaration)
        } else if self.new_name == self.name && self.fixity.is_none() {
            entity.clone()
        } else {
            entity.renamed(self.new_name, self.fixity.clone())
        }
    }
}

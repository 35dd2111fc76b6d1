//! `module`, `open` and `import`.

use std::sync::Arc;

use super::environment::Module;
use super::layout::Tokens;
use super::lexer::Kind;
use super::walker::{Block, Form, Walker, after_attributes};
use crate::codes::Code;
use crate::engine::NodeId;
use crate::languages::lexemes::Lexemes;

impl Walker<'_, '_> {
    /// The file's own header. Its parameters hold to the end, and its body is the file's block.
    pub fn header(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let (head, body) = tokens.until(&[Kind::Where]);
        let parameters = self.binders(head.get(2..).unwrap_or_default());
        let body = self.declarations(body.get(1..).unwrap_or_default().inside(), block);
        self.form(Form::Declaration, tokens, &[parameters, body])
    }

    /// `tokens` start at `module`.
    pub fn module(&mut self, tokens: &Tokens, block: &mut Block, is_opened: bool) -> NodeId {
        let named = after_attributes(&tokens[1..]);
        let (name, (parameters, rest)) = (self.word(named), named.split_piece().1.until(&[Kind::Where, Kind::Equals]));
        let mut made = None;
        let node = self.nested(tokens, true, |this| {
            let parameters = this.binders(parameters);
            let (content, module) = match rest.first_kind() {
                Some(Kind::Where) => {
                    let (body, inner) = this.own_block(rest[1..].inside(), false);
                    (body, Arc::new(inner))
                }
                Some(_) if rest.len() > 1 => {
                    let (application, directives) = rest[1..].until(&[Kind::Directive]);
                    let module = this.module_called(this.word(application));
                    (this.application(application), this.restrict(module, directives))
                }
                _ => return this.not_understood(tokens),
            };
            made = Some(module);
            this.form(Form::Declaration, tokens, &[parameters, content])
        });
        let module = made.unwrap_or_else(Module::unknown);
        if is_opened || name == "_" {
            self.open(
                block,
                module.clone(),
                rest.first_kind() == Some(Kind::Where) && !block.is_private || self.is_public(rest),
            );
        }
        if name != "_" {
            self.publish_module(block, name, module);
        }
        node
    }

    /// `tokens` start at `open` or `import`.
    pub fn open_or_import(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let is_opened = tokens[0].kind == Kind::Open;
        let rest = &tokens[usize::from(is_opened)..];
        if rest.first_kind() == Some(Kind::Module) {
            return self.module(rest, block, true);
        }
        let is_import = rest.first_kind() == Some(Kind::Import);
        let (mut application, directives) = rest[usize::from(is_import)..].until(&[Kind::Directive]);
        if application.first_kind() != Some(Kind::Name) {
            return self.not_understood(tokens);
        }
        let name = self.word(application);
        let whole = if is_import { self.import(application) } else { self.module_called(name) };
        let chosen = self.restrict(whole.clone(), directives);
        let mut alias = name;
        if let [rest @ .., keyword, last] = application
            && is_import
            && !rest.is_empty()
            && &self.text[keyword.span] == "as"
            && last.kind == Kind::Name
        {
            (alias, application) = (&self.text[last.span], rest);
        }
        let arguments = self.application(application);
        if is_import {
            let module = if is_opened { whole } else { chosen.clone() };
            // With arguments, the alias is a module of this file, and is exported like any other.
            if application.len() > 1 && alias != name {
                self.publish_module(block, alias, module);
            } else {
                self.env.declare_module(alias, module);
            }
        }
        if is_opened {
            self.open(block, chosen, self.is_public(directives));
        }
        self.form(Form::Declaration, tokens, &[arguments])
    }

    fn import(&mut self, tokens: &Tokens) -> Arc<Module> {
        let name = self.word(tokens);
        self.imports.get(name).cloned().flatten().unwrap_or_else(|| {
            let message = format!(
                "module `{name}` cannot be read, so its operators are unknown; \
                 name its library under `depend` in an .agda-lib file, or its root under `agda.include` in mixfix.toml"
            );
            self.notice(Code::UnresolvedImport, tokens[0].span, message);
            Module::unknown()
        })
    }

    fn module_called(&self, name: &str) -> Arc<Module> {
        self.env.modules_called(name).into_iter().next().unwrap_or_else(Module::unknown)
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
        // A plain name also stands for the module of a data or record type.
        let entries = |keyword| {
            lists(keyword).flat_map(|list| list.separated(Kind::Semicolon)).map(|entry| {
                let is_module = entry[0].kind == Kind::Module;
                (self.word(&entry[usize::from(is_module)..]), is_module, entry)
            })
        };
        let has_using = lists("using").next().is_some();
        if !has_using && lists("hiding").chain(lists("renaming")).next().is_none() {
            return whole;
        }
        let mut chosen = Module { is_partial: whole.is_partial && !has_using, ..Module::default() };
        let mut take = |name: &str, is_module: bool, new: Option<&Tokens>| {
            let new_name = new.and_then(<[_]>::last).map(|token| (&self.text[token.span], token.span));
            for entity in whole.names.get(name).into_iter().flatten().filter(|_| !is_module) {
                let fixity =
                    |span| new.map(|entry| entry.until(&[Kind::Fixity]).1).and_then(|tokens| self.fixity(tokens, span));
                chosen.add(&new_name.map_or_else(|| entity.clone(), |(name, span)| entity.renamed(name, fixity(span))));
            }
            for module in whole.modules.get(name).into_iter().flatten() {
                chosen.add_module(new_name.map_or(name, |(name, _)| name).into(), module);
            }
            chosen.is_partial |=
                whole.is_partial && !whole.names.contains_key(name) && !whole.modules.contains_key(name);
        };
        entries("using").for_each(|(name, is_module, _)| take(name, is_module, None));
        entries("renaming").for_each(|(name, is_module, entry)| take(name, is_module, Some(entry)));
        if !has_using {
            let left_out: Vec<_> = entries("hiding").chain(entries("renaming")).collect();
            let keeps = |name: &str, of_module: bool| {
                !left_out.iter().any(|&(other, is_module, _)| other == name && (of_module || !is_module))
            };
            whole
                .names
                .iter()
                .filter(|(name, _)| keeps(name, false))
                .flat_map(|(_, all)| all)
                .for_each(|entity| chosen.add(entity));
            for (name, modules) in whole.modules.iter().filter(|(name, _)| keeps(name, true)) {
                modules.iter().for_each(|module| chosen.add_module(name.clone(), module));
            }
        }
        Arc::new(chosen)
    }
}

//! `module`, `open` and `import`.

use std::sync::Arc;

use super::{Block, Form, Walker, after_attributes};
use crate::codes::Code;
use crate::engine::NodeId;
use crate::languages::agda::lexer::AgdaKind;
use crate::languages::agda::lexer::layout::Tokens;
use crate::languages::agda::names::directives::{Directives, ListedName};
use crate::languages::agda::names::environment::Imported;
use crate::languages::agda::names::module::Module;
use crate::syntax::pieces::Pieces;

/// Whether the declaration is `module … where`.
pub fn is_header(tokens: &Tokens) -> bool {
    tokens.begins_with(AgdaKind::Module)
        && tokens.until(&[AgdaKind::Where, AgdaKind::Equals]).1.begins_with(AgdaKind::Where)
}

impl<'w> Walker<'w, '_> {
    /// The file's own header. Its parameters hold to the end, and its body is the file's block.
    pub fn header(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        self.reach(tokens, block);
        let (head, body) = tokens.until(&[AgdaKind::Where]);
        let parameters = self.binders(head.get(2..).unwrap_or_default());
        let body = self.declarations(body.get(1..).unwrap_or_default().inside(), block);
        self.form(Form::Declaration, tokens, &[parameters, body])
    }

    /// The tokens start at `module`.
    pub fn module(&mut self, tokens: &Tokens, block: &mut Block, is_opened: bool) -> NodeId {
        let named = after_attributes(&tokens[1..]);
        let name = self.word(named);
        let (parameters, rest) = named.split_piece().1.until(&[AgdaKind::Where, AgdaKind::Equals]);
        let mut made = None;
        let mut directives = &[][..];
        let node = self.nested(tokens, true, |this| {
            let parameters = this.binders(parameters);
            let (content, module) = match rest.first_kind() {
                Some(AgdaKind::Where) => {
                    let (body, inner) = this.own_block(rest[1..].inside(), false);
                    (body, Arc::new(inner))
                }
                Some(_) if rest.len() > 1 => {
                    let application;
                    (application, directives) = rest[1..].until(&[AgdaKind::Directive]);
                    (this.application(application), this.module_called(this.word(application)))
                }
                _ => return this.not_understood(tokens, "a module with no `where` or `=`"),
            };
            made = Some(module);
            this.form(Form::Declaration, tokens, &[parameters, content])
        });
        let whole = made.unwrap_or_else(|| Module::unknown(None));
        let is_application = rest.begins_with(AgdaKind::Equals);
        if is_application && (!block.is_private || self.is_public(directives)) {
            self.exports_rest_on(&whole);
        }
        let chosen = self.restrict(whole.clone(), directives);
        let is_section = name == "_" && rest.begins_with(AgdaKind::Where);
        if is_opened || is_section {
            self.open(block, chosen.clone(), is_section && !block.is_private || self.is_public(directives));
        }
        // After `open module N = M using (…)`, the directives limit what is opened and `N` has all of `M`.
        if name != "_" {
            self.publish_module(block, name, if is_opened { whole } else { chosen });
        }
        node
    }

    /// The tokens start at `open` or `import`.
    pub fn open_or_import(&mut self, tokens: &Tokens, block: &mut Block) -> NodeId {
        let is_opened = tokens[0].kind == AgdaKind::Open;
        let rest = if is_opened { &tokens[1..] } else { tokens };
        if rest.begins_with(AgdaKind::Module) {
            return self.module(rest, block, true);
        }
        let is_import = rest.begins_with(AgdaKind::Import);
        let named = if is_import { &rest[1..] } else { rest };
        let (mut application, directives) = named.until(&[AgdaKind::Directive]);
        if application.first_kind() != Some(AgdaKind::Name) {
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
            && (last.kind == AgdaKind::Name || &self.text[last.span] == "_")
        {
            alias = &self.text[last.span];
            application = rest;
        }
        let arguments = self.application(application);
        let declares_module = is_import && application.len() > 1 && alias != name;
        if declares_module || self.is_public(directives) {
            self.exports_rest_on(&whole);
        }
        if is_import {
            let module = if is_opened { whole.clone() } else { chosen.clone() };
            if application.len() == 1 {
                self.pool_imports(name, Imported { alias: Some(alias.into()), contents: module });
            } else {
                self.pool_imports(name, Imported { alias: None, contents: whole });
                // With arguments, the alias is a module of this file, and is exported like any other.
                if declares_module {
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
        let (application, directives) = tokens[1..].until(&[AgdaKind::Directive]);
        let found = match (tokens[0].kind, application.first_kind()) {
            (AgdaKind::Open, Some(AgdaKind::Import)) => {
                self.imports.get(self.word(&application[1..])).cloned().flatten()
            }
            (AgdaKind::Open, Some(AgdaKind::Name)) => {
                self.env.modules_called(self.word(application)).into_iter().next()
            }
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
            let advice = match self.outlining.as_ref().and_then(|outlining| outlining.missing_library) {
                Some(library) => format!("install the library `{library}`, or clone it beside this project"),
                None => "list its library under `depend` in the .agda-lib file, such as `standard-library`, \
                         or name its root under `agda.include` in mixfix.toml"
                    .to_owned(),
            };
            let message = format!("module `{name}` cannot be read, so its operators are unknown; {advice}");
            self.notice(Code::UnresolvedImport, tokens[0].span, message);
            Module::unknown(Some(name))
        })
    }

    fn module_called(&self, name: &str) -> Arc<Module> {
        // Agda refuses a module name that has two meanings, so the open modules need not be joined to find a second.
        if self.is_for_exports() {
            let declared = self.env.modules_declared_as(name);
            if !declared.is_empty() {
                return Module::pooled(&declared);
            }
        }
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
        let directives = self.directives(directives);
        if directives.leave_everything() { whole } else { Arc::new(directives.applied_to(&whole)) }
    }

    fn directives(&self, tokens: &Tokens) -> Directives<'w> {
        let mut directives = Directives::default();
        for (keyword, list) in tokens.pieces().zip(tokens.pieces().skip(1)) {
            let keyword = self.word(keyword);
            let entries = match keyword {
                "using" => directives.using.get_or_insert_default(),
                "hiding" => &mut directives.hiding,
                "renaming" => &mut directives.renaming,
                _ => continue,
            };
            let written = list.inside().separated(AgdaKind::Semicolon);
            entries.extend(written.map(|tokens| self.entry(tokens, keyword == "renaming")));
        }
        directives
    }

    fn entry(&self, tokens: &Tokens, is_renaming: bool) -> ListedName<'w> {
        let is_module = tokens[0].kind == AgdaKind::Module;
        let name = self.word(if is_module { &tokens[1..] } else { tokens });
        let last = tokens[tokens.len() - 1].span;
        let written_fixity = tokens.until(&[AgdaKind::Fixity]).1;
        let fixity = self.fixity(written_fixity, last);
        let is_malformed = !written_fixity.is_empty() && (fixity.is_none() || written_fixity.len() != 3);
        ListedName {
            name,
            is_module,
            new_name: if is_renaming { &self.text[last] } else { name },
            fixity,
            is_malformed,
        }
    }
}

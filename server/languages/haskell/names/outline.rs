//! What the top level of a text declares, with no look at any other file.

use std::sync::Arc;

use super::super::exports::Space;
use super::super::extensions::Extensions;
use super::super::fixity_declaration::FixityDeclaration;
use super::super::lexer::lexed::Lexed;
use super::super::mode::{Mode, Start};
use super::super::project::ScriptHeader;
use super::binders::{Binder, Binders, binding_part};
use super::blocks::{self, Declarations};
use super::branches::{ALWAYS, Branches};
use super::imports::Import;
use super::lists::{self, List, Mention};
use super::macros::Directives;
use super::words::{self, Word};
use crate::engine::Assoc;
use crate::languages::haskell::lexer::blanks::directive;
use crate::languages::haskell::lexer::raw_text::RawText;
use crate::languages::haskell::lexer::token::{Token, TokenType};

use crate::syntax::{Fingerprint, Item, fingerprint};
use crate::text::Span;

#[derive(Default, Hash, PartialEq)]
pub struct Outline {
    /// The pragmas before the first token. They decide how the rest is read.
    pragmas: Vec<Box<str>>,
    /// So does what a script says about its build, of which this is a fingerprint.
    script: Option<Fingerprint>,
    pub raw_text: RawText,
    pub name: Option<Box<str>>,
    pub exports: List,
    /// The branches whose header has no export list.
    pub bare_headers: Vec<u32>,
    pub imports: Vec<Arc<Import>>,
    pub fixities: Vec<Declaration>,
    pub binders: Vec<Binder>,
    pub directives: Directives,
    pub branches: Branches,
    /// A splice, a macro call or text that cannot be read may bind more names.
    pub is_open: bool,
}

/// One name of a fixity declaration.
#[derive(Hash, PartialEq)]
pub struct Declaration {
    pub name: Box<str>,
    pub span: Span,
    pub assoc: Assoc,
    /// `None` if the declaration is malformed, as when a macro gives the level.
    pub level: Option<u8>,
    pub level_span: Span,
    /// The name that stands in the place of the level.
    pub level_macro: Option<Box<str>>,
    /// `None` is both.
    pub space: Option<Space>,
    pub branch: u32,
}

impl Outline {
    /// The spans count from the start of the item.
    pub fn of_item(item: Item, lexed: &Lexed) -> Outline {
        let mut builder = OutlineBuilder::new(item.text, Mode::of(item.state).extensions);
        builder.add_tokens(lexed, 0);
        builder.add_blanks(lexed, item.text);
        Outline {
            pragmas: lexed.header_pragmas.iter().map(|&(span, _)| item.text[span].into()).collect(),
            script: ScriptHeader::of(item.text).map(fingerprint),
            raw_text: lexed.raw_text.with_ends_in(item.text),
            ..builder.finish()
        }
    }

    /// The items were cut from `text`, and the spans count from its start.
    pub fn of_module(text: &str, items: &[Item], extensions: Extensions) -> Outline {
        let mut builder = OutlineBuilder::new(text, extensions);
        let mut raw_text = RawText::default();
        for &item in items {
            let lexed = Lexed::of(item);
            let is_top_level = item.state.get::<Start>().blocks.depth() == 0;
            if is_top_level {
                builder.read_pending();
            }
            if is_top_level || lexed.reaches_out_of_its_block() {
                builder.add_tokens(&lexed, item.anchor);
            }
            builder.add_blanks(&lexed, item.text);
            raw_text = raw_text.and(lexed.raw_text);
        }
        Outline { raw_text: raw_text.with_ends_in_module(text), ..builder.finish() }
    }

    /// A fingerprint of what it declares, wherever that stands.
    pub fn content(&self) -> Fingerprint {
        let imports: Vec<_> = self.imports.iter().map(|import| import.content()).collect();
        let fixities: Vec<_> = self
            .fixities
            .iter()
            .map(|it| (&it.name, it.assoc, it.level, &it.level_macro, it.space, it.branch))
            .collect();
        let binders: Vec<_> =
            self.binders.iter().map(|it| (&it.name, it.space, &it.parent, &it.fields, it.branch)).collect();
        let header = (&self.pragmas, self.script, &self.name, &self.exports, &self.bare_headers);
        fingerprint((header, imports, fixities, binders, &self.directives, &self.branches, self.is_open))
    }

    fn read_fixity(&mut self, words: &[Word], text: &str) {
        let FixityDeclaration { assoc, mut level, number, has_named_level, space, names } =
            FixityDeclaration::read(text, words);
        let keyword = &words[0];
        let number = number.map_or(keyword, |at| &words[at]);
        if number.branch != keyword.branch {
            level = None;
        }
        let level_macro = (has_named_level && number.branch == keyword.branch).then_some(number.text);
        self.fixities.extend(names.iter().map(|name| &words[name.token]).map(|name| Declaration {
            name: name.text.into(),
            span: name.span,
            assoc,
            level,
            level_span: number.span,
            level_macro: level_macro.map(Box::from),
            space,
            branch: name.branch,
        }));
    }
}

struct OutlineBuilder<'t> {
    text: &'t str,
    extensions: Extensions,
    outline: Outline,
    exports: Vec<Mention>,
    /// The word of each line of the preprocessor, and what follows it.
    directives: Vec<(&'t str, &'t str)>,
    /// Each item numbers its branches from 1, and the module numbers them through.
    earlier_branches: u32,
    /// The tokens of one item of the top level, with those of its block. What they declare depends on no other item.
    pending: Vec<Token>,
}

impl<'t> OutlineBuilder<'t> {
    fn new(text: &'t str, extensions: Extensions) -> Self {
        OutlineBuilder {
            text,
            extensions,
            outline: Outline::default(),
            exports: Vec::new(),
            directives: Vec::new(),
            earlier_branches: 0,
            pending: Vec::new(),
        }
    }

    fn add_tokens(&mut self, lexed: &Lexed, item_start: u32) {
        let earlier_branches = self.earlier_branches;
        self.pending.extend(lexed.tokens.iter().map(|&token| {
            let branch = if token.branch == ALWAYS { ALWAYS } else { earlier_branches + token.branch };
            Token { span: token.span.shifted(item_start), branch, ..token }
        }));
    }

    fn add_blanks(&mut self, lexed: &Lexed, item_text: &'t str) {
        self.directives.extend(lexed.directives.iter().map(|&span| directive(&item_text[span])));
        self.earlier_branches += lexed.branch_count;
    }

    fn finish(mut self) -> Outline {
        self.read_pending();
        Outline {
            exports: List::new(self.exports),
            directives: Directives::new(self.directives.iter().copied()),
            branches: Branches::new(self.directives.iter().copied()),
            ..self.outline
        }
    }

    fn read_pending(&mut self) {
        let mut tokens = std::mem::take(&mut self.pending);
        self.take_headers(&mut tokens);
        let Declarations { list, is_torn } = blocks::declarations(&tokens);
        self.outline.is_open |= is_torn;
        for declaration in list {
            self.read_declaration(&words::of_tokens(binding_part(declaration, self.text), self.text));
        }
        // The room is used again.
        tokens.clear();
        self.pending = tokens;
    }

    fn read_declaration(&mut self, words: &[Word]) {
        if words[0].kind == TokenType::Import {
            self.outline.imports.extend(Import::read(words, self.text).map(Arc::new));
            return;
        }
        let mut binders = Binders::new(self.extensions);
        binders.found = std::mem::take(&mut self.outline.binders);
        binders.read(words);
        for fixity in binders.fixities {
            self.outline.read_fixity(fixity, self.text);
        }
        self.outline.is_open |= binders.is_open;
        self.outline.binders = binders.found;
    }

    /// Reads and removes the header, of which each `#if` branch may have its own.
    fn take_headers(&mut self, tokens: &mut Vec<Token>) {
        let Some(first) = tokens.iter().position(|token| token.kind == TokenType::Module) else { return };
        let from_first = tokens.split_off(first);
        let mut rest = &from_first[..];
        while let [token, after @ ..] = rest {
            if token.kind == TokenType::Module {
                rest = self.read_header(token, after);
            } else {
                tokens.push(*token);
                rest = after;
            }
        }
    }

    /// Takes the tokens after the keyword `module`, and returns those after the header.
    fn read_header<'r>(&mut self, keyword: &Token, tokens: &'r [Token]) -> &'r [Token] {
        let ends = [TokenType::Where, TokenType::Import, TokenType::Fixity, TokenType::Equals, TokenType::DoubleColon];
        let (header, after) = tokens.split_at(tokens.iter().take_while(|token| !ends.contains(&token.kind)).count());
        let header = words::of_tokens(header, self.text);
        if let Some(name) = header.first().filter(|name| name.kind == TokenType::ConId) {
            self.outline.name = Some(lists::module_name(name));
        }
        match header.iter().position(|word| word.kind == TokenType::Open) {
            Some(open) => lists::read(&header[open + 1..], &mut self.exports),
            None => self.outline.bare_headers.push(keyword.branch),
        }
        match after {
            [end, rest @ ..] if end.kind == TokenType::Where => rest,
            _ => {
                self.outline.is_open = true;
                after
            }
        }
    }
}

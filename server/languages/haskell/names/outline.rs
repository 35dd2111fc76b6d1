//! What the top level of a text declares, with no look at any other file.

use super::super::exports::Space;
use super::super::fixity_declaration::FixityDeclaration;
use super::super::lexer::Lexer;
use super::super::mode::Mode;
use super::super::project::ScriptHeader;
use super::binders::{Binder, Binders};
use super::blocks;
use super::branches::Branches;
use super::imports::Import;
use super::lists::{self, List, Mention};
use super::macros::Directives;
use super::words::{self, Word};
use crate::engine::Assoc;
use crate::languages::haskell::lexer::blanks::directive;
use crate::languages::haskell::lexer::raw_text::RawText;
use crate::languages::haskell::lexer::token::Kind;
use crate::syntax::pieces::Pieces;
use crate::syntax::{Fingerprint, fingerprint};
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
    pub imports: Vec<Import>,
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
    /// `None` is both.
    pub space: Option<Space>,
    pub branch: u32,
}

impl Outline {
    /// Its spans count from the start of `text`.
    pub fn read(text: &str, mode: Mode) -> Outline {
        let mut lexer = Lexer::new(text, mode);
        let (mut outline, mut mentions) = (Outline::default(), Vec::new());
        words::read(&mut lexer, text, |item| {
            outline.take_headers(item, &mut mentions);
            outline.read_declarations(item, text, mode);
        });
        let lines = || lexer.blanks.directives.iter().map(|&span| directive(&text[span]));
        Outline {
            pragmas: lexer.blanks.header_pragmas.iter().map(|&(span, _)| text[span].into()).collect(),
            script: ScriptHeader::of(text).map(fingerprint),
            raw_text: lexer.raw_text.with_ends_in(text),
            exports: List::new(mentions),
            directives: Directives::new(lines()),
            branches: Branches::new(lines()),
            ..outline
        }
    }

    /// A fingerprint of what it declares, wherever that stands.
    pub fn content(&self) -> Fingerprint {
        let imports: Vec<_> = self.imports.iter().map(Import::content).collect();
        let fixities: Vec<_> =
            self.fixities.iter().map(|it| (&it.name, it.assoc, it.level, it.space, it.branch)).collect();
        let binders: Vec<_> =
            self.binders.iter().map(|it| (&it.name, it.space, &it.parent, &it.fields, it.branch)).collect();
        let header = (&self.pragmas, self.script, &self.name, &self.exports, &self.bare_headers);
        fingerprint((header, imports, fixities, binders, &self.directives, &self.branches, self.is_open))
    }

    fn read_declarations(&mut self, item: &[Word], text: &str, mode: Mode) {
        let (declarations, is_torn) = blocks::declarations(item);
        let mut binders = Binders::new(mode.extensions);
        binders.found = std::mem::take(&mut self.binders);
        for words in declarations {
            match words[0].kind {
                Kind::Import => self.imports.extend(Import::read(words, text)),
                _ => binders.read(words),
            }
        }
        binders.fixities.iter().for_each(|words| self.read_fixity(words, text));
        self.is_open |= is_torn || binders.is_open;
        self.binders = binders.found;
    }

    /// Reads and removes the header, of which each `#if` branch may have its own.
    fn take_headers(&mut self, words: &mut Vec<Word>, mentions: &mut Vec<Mention>) {
        let (mut kept, mut at) = (0, 0);
        while at < words.len() {
            if words[at].kind != Kind::Module {
                words[kept] = words[at];
                (kept, at) = (kept + 1, at + 1);
                continue;
            }
            let rest = &words[at + 1..];
            let ends = [Kind::Where, Kind::Import, Kind::Fixity, Kind::Equals, Kind::DoubleColon];
            let (header, after) = rest.split_at(rest.iter().take_while(|word| !ends.contains(&word.kind)).count());
            if let Some(name) = header.first().filter(|name| name.kind == Kind::ConId) {
                self.name = Some(lists::module_name(name));
            }
            match header.iter().position(|word| word.kind == Kind::Open) {
                Some(open) => lists::read(&header[open + 1..], mentions),
                None => self.bare_headers.push(words[at].branch),
            }
            let is_whole = after.begins_with(Kind::Where);
            self.is_open |= !is_whole;
            at += 1 + header.len() + usize::from(is_whole);
        }
        words.truncate(kept);
    }

    fn read_fixity(&mut self, words: &[Word], text: &str) {
        let FixityDeclaration { assoc, mut level, number, space, names } = FixityDeclaration::read(text, words);
        let keyword = &words[0];
        let number = number.map_or(keyword, |at| &words[at]);
        if number.branch != keyword.branch {
            level = None;
        }
        self.fixities.extend(names.iter().map(|name| &words[name.token]).map(|name| Declaration {
            name: name.text.into(),
            span: name.span,
            assoc,
            level,
            level_span: number.span,
            space,
            branch: name.branch,
        }));
    }
}

//! The names that top-level declarations bind.

use std::sync::Arc;

use super::super::exports::Space;
use super::super::extensions::{Extension, Extensions};
use super::blocks;
use super::words::{Word, group, infix_names, listed_names, prefix_name};
use crate::languages::haskell::lexer::token::{Token, TokenType};
use crate::syntax::pieces::Pieces;
use crate::syntax::{OpenBrackets, TokenKind};
use crate::text::Span;

#[derive(Hash, PartialEq)]
pub struct Binder {
    pub name: Box<str>,
    pub span: Span,
    pub space: Space,
    pub parent: Option<Arc<str>>,
    /// The fields of a constructor or pattern synonym, sorted.
    pub fields: Option<Arc<[Box<str>]>>,
    /// A field under `NoFieldSelectors` is bound, but is no function.
    pub is_usable: bool,
    pub branch: u32,
}

pub struct Binders<'w, 't> {
    extensions: Extensions,
    pub found: Vec<Binder>,
    /// The fixity declarations that were met, at the top level and in classes.
    pub fixities: Vec<&'w [Word<'t>]>,
    pub is_open: bool,
}

type Parent<'p> = Option<&'p Arc<str>>;

const HEAD_ENDS: [TokenType; 5] =
    [TokenType::Equals, TokenType::Where, TokenType::DoubleColon, TokenType::Bar, TokenType::Deriving];

/// As much of a declaration as `Binders::read` needs. That leaves out the bodies of functions.
pub fn binding_part<'d>(declaration: &'d [Token], text: &str) -> &'d [Token] {
    let first = declaration[0];
    if first.kind != TokenType::VarId || &text[first.span] == "pattern" {
        return declaration;
    }
    let mut brackets = OpenBrackets::default();
    let ends_left_side = |token: &Token| {
        brackets.are_closed_after(token.kind)
            && matches!(token.kind, TokenType::Equals | TokenType::Bar | TokenType::DoubleColon)
    };
    declaration.iter().position(ends_left_side).map_or(declaration, |last| &declaration[..=last])
}

impl<'w, 't> Binders<'w, 't> {
    pub fn new(extensions: Extensions) -> Self {
        Binders { extensions, found: Vec::new(), fixities: Vec::new(), is_open: false }
    }

    pub fn read(&mut self, words: &'w [Word<'t>]) {
        let [first, rest @ ..] = words else { return };
        match first.kind {
            TokenType::Fixity => self.fixities.push(words),
            TokenType::Data => self.data(rest, Space::Value, false),
            TokenType::Type if rest.begins_with(TokenType::Data) => self.data(&rest[1..], Space::Type, false),
            TokenType::Type => self.synonym_or_family(rest, None),
            TokenType::Class => self.class(rest),
            TokenType::Instance if rest.iter().any(|word| word.kind == TokenType::Data) => {
                for member in self.body(rest).into_iter().filter(|member| member[0].kind == TokenType::Data) {
                    self.data(&member[1..], Space::Value, true);
                }
            }
            TokenType::Foreign if rest.begins_with(TokenType::Import) => {
                let head = rest.until(&[TokenType::DoubleColon]).0;
                let name = head.iter().rfind(|word| word.kind == TokenType::VarId || word.is_symbol());
                self.bind_all(name, Space::Value, None);
            }
            TokenType::Instance | TokenType::Foreign | TokenType::Deriving | TokenType::Default | TokenType::Pragma => {
            }
            _ if first.is("pattern") && self.extensions.has(Extension::PatternSynonyms) => {
                match rest.until(&[TokenType::Equals, TokenType::BackArrow, TokenType::DoubleColon]) {
                    (head, tail) if tail.begins_with(TokenType::DoubleColon) => {
                        self.bind_all(listed_names(head), Space::Value, None);
                    }
                    (head, _) => self.constructor(head, Space::Value, None),
                }
            }
            // It may be a synonym, under an extension that is not seen.
            _ if first.is("pattern") && rest.iter().take(2).any(Word::is_constructor) => {
                self.is_open = true;
                self.value(words);
            }
            _ => self.value(words),
        }
    }

    fn bind(&mut self, name: &Word, space: Space, parent: Parent) -> &mut Binder {
        let span = name.span;
        let branch = name.branch;
        let parent = parent.cloned();
        let index = self.found.len();
        self.found.push(Binder { name: name.text.into(), span, space, parent, fields: None, is_usable: true, branch });
        &mut self.found[index]
    }

    fn bind_all(&mut self, names: impl IntoIterator<Item = &'w Word<'t>>, space: Space, parent: Parent) {
        for name in names {
            self.bind(name, space, parent);
        }
    }

    /// The declarations after `where`.
    fn body(&mut self, words: &'w [Word<'t>]) -> Vec<&'w [Word<'t>]> {
        let members = blocks::declarations(words.until(&[TokenType::Where]).1.get(1..).unwrap_or_default());
        self.is_open |= members.is_torn;
        members.list.into_vec()
    }

    fn value(&mut self, words: &'w [Word<'t>]) {
        use TokenType::*;
        // A splice needs no `$`, and these come before any `=` in one: `forM names $ \name -> let a = ...`.
        let (mut left, rest) = words.until(&[Equals, Bar, DoubleColon, Lambda, Let, Do, If, Case, Where, Splice]);
        match rest.first().map(|word| word.kind) {
            Some(DoubleColon) => return self.pattern(left),
            Some(Equals | Bar) => {}
            _ => return self.is_open = true,
        }
        let mut has_parameters = false;
        loop {
            let is_negation = |name: &Word| name.kind == Minus && name.span == left[0].span;
            if let Some(name) = infix_names(left).find(|name| !name.is_constructor() && !is_negation(name)) {
                return self.bind_all([name], Space::Value, None);
            }
            match prefix_name(left) {
                _ if infix_names(left).next().is_some() => break,
                Some((name, after)) if !name.is_constructor() && !after.begins_with(At) => {
                    return self.bind_all([name], Space::Value, None);
                }
                // `(f <.> g) x = ...`
                None if left.begins_with(Open) && (has_parameters || !group(left).1.is_empty()) => {
                    left = group(left).0;
                    has_parameters = true;
                }
                _ => break,
            }
        }
        self.pattern(left);
    }

    fn pattern(&mut self, words: &'w [Word<'t>]) {
        // For each open bracket, the count of binders before its present element.
        let mut marks = Vec::new();
        let mut at = 0;
        while let Some(word) = words.get(at) {
            match prefix_name(&words[at..]) {
                Some((name, after)) => {
                    let is_label = after.begins_with(TokenType::Equals);
                    if !name.is_constructor() && !is_label {
                        self.bind(name, Space::Value, None);
                    }
                    at = words.len() - after.len();
                    continue;
                }
                None if word.kind.opens_bracket() => marks.push(self.found.len()),
                None if word.kind.closes_bracket() => drop(marks.pop()),
                None => match (word.kind, marks.last_mut()) {
                    (TokenType::Comma, Some(mark)) => *mark = self.found.len(),
                    // What came before was the expression of a view pattern.
                    (TokenType::Arrow, Some(mark)) => self.found.truncate(*mark),
                    (TokenType::DoubleColon, _) => {
                        let ends = [TokenType::Comma, TokenType::Close, TokenType::CloseBracket, TokenType::CloseBrace];
                        at += words[at + 1..].until(&ends).0.len();
                    }
                    (TokenType::DotDot | TokenType::Splice, _) => self.is_open = true,
                    _ => {}
                },
            }
            at += 1;
        }
    }

    fn synonym_or_family(&mut self, words: &'w [Word<'t>], class: Parent) {
        if words.first().is_some_and(|first| first.kind != TokenType::Instance && !first.is("role")) {
            let name = self.type_name(words);
            self.bind_all(name, Space::Type, class);
        }
    }

    fn class(&mut self, words: &'w [Word<'t>]) {
        let name = self.type_name(words);
        self.bind_all(name, Space::Type, None);
        let class = name.map(|name| Arc::from(name.text));
        for member in self.body(words) {
            match (member[0].kind, member.until(&[TokenType::DoubleColon, TokenType::Equals, TokenType::Bar])) {
                (TokenType::Fixity, _) => self.fixities.push(member),
                (TokenType::Type | TokenType::Data, _) => self.synonym_or_family(&member[1..], class.as_ref()),
                (TokenType::Pragma, _) => {}
                (_, (_, [])) => self.is_open = true,
                (_, (names, [end, ..])) if end.kind == TokenType::DoubleColon => {
                    self.bind_all(listed_names(names), Space::Value, class.as_ref());
                }
                _ => {}
            }
        }
    }

    /// `space` is that of the constructors.
    fn data(&mut self, words: &'w [Word<'t>], space: Space, is_in_instance: bool) {
        let name = self.type_name(words);
        if !is_in_instance && !words.begins_with(TokenType::Instance) {
            self.bind_all(name, Space::Type, None);
        }
        let parent = name.map(|name| Arc::from(name.text));
        let mut rest = words.until(&[TokenType::Equals]).1;
        while let [separator, after @ ..] = rest {
            let (piece, next) = after.until(&[TokenType::Equals, TokenType::Bar, TokenType::Deriving]);
            if separator.kind != TokenType::Deriving {
                self.constructor(piece, space, parent.as_ref());
            }
            rest = next;
        }
        for signature in self.body(words) {
            let fields = self.fields(signature, parent.as_ref());
            for name in listed_names(signature) {
                self.bind(name, space, parent.as_ref()).fields = Some(fields.clone());
            }
        }
    }

    fn constructor(&mut self, words: &'w [Word<'t>], space: Space, parent: Parent) {
        let words = past_context(words);
        let prefix = prefix_name(words).map(|(name, _)| name);
        let fields = self.fields(words, parent);
        match infix_names(words).chain(prefix).find(|name| name.is_constructor()) {
            Some(name) => self.bind(name, space, parent).fields = Some(fields),
            None => self.is_open = true,
        }
    }

    fn fields(&mut self, constructor: &'w [Word<'t>], parent: Parent) -> Arc<[Box<str>]> {
        let mut rest = group(constructor.until(&[TokenType::OpenBrace]).1).0;
        let mut names = Vec::<Box<str>>::new();
        while !rest.is_empty() {
            let (field, after) = rest.until(&[TokenType::Comma]);
            // Each branch of an `#if` may hold a field, with no comma between them.
            let starts = field.piece_starts().filter(|&at| at == 0 || field[at].branch != field[at - 1].branch);
            for (name, next) in starts.filter_map(|at| prefix_name(&field[at..])) {
                if !name.is_constructor() && (next.is_empty() || next.begins_with(TokenType::DoubleColon)) {
                    self.bind(name, Space::Value, parent).is_usable = self.extensions.has(Extension::FieldSelectors);
                    names.push(name.text.into());
                }
            }
            rest = after.get(1..).unwrap_or_default();
        }
        names.sort();
        names.into()
    }

    /// The type or class that a declaration is about, from the words after its keyword.
    fn type_name(&mut self, words: &'w [Word<'t>]) -> Option<&'w Word<'t>> {
        let has_second_keyword =
            words.first().is_some_and(|word| word.kind == TokenType::Instance || word.is("family"));
        let after_keywords = if has_second_keyword { &words[1..] } else { words };
        let mut head = past_context(after_keywords.until(&HEAD_ENDS).0);
        let is_star_a_type = self.extensions.has(Extension::StarIsType);
        loop {
            let infix = infix_names(head).find(|name| !(is_star_a_type && name.text == "*"));
            let name = infix.or(prefix_name(head).map(|(name, _)| name));
            if name.is_some() || !head.begins_with(TokenType::Open) {
                let name = name.filter(|name| name.kind != TokenType::VarId);
                self.is_open |= name.is_none();
                return name;
            }
            head = group(head).0;
        }
    }
}

/// What follows `forall a.` and `Eq a =>`.
fn past_context<'w, 't>(words: &'w [Word<'t>]) -> &'w [Word<'t>] {
    let is_quantified = words.first().is_some_and(|first| first.is("forall") || first.is("∀"));
    let dot = || words.piece_starts().find(|&at| is_quantified && words[at].text == ".");
    let end = words.piece_starts().filter(|&at| words[at].kind == TokenType::FatArrow).last().or_else(dot);
    end.map_or(words, |end| &words[end + 1..])
}

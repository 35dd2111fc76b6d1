//! The few sentences of a file that may bear on syntax. Finding them needs no other file.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::descent::{Class, Lexeme};
use crate::files::Importer;
use crate::languages::rocq::Rocq;
use crate::languages::rocq::lexer::{is_name, lex_plainly, unquoted};
use crate::languages::rocq::names::commands::may_declare;
use crate::languages::rocq::names::pattern::without_quotes;
use crate::syntax::{Item, Reading, State};
use crate::text::{Source, Span};

pub struct Outline {
    pub source: Arc<Source>,
    /// The tokens of each sentence, placed in the file.
    sentences: Vec<Box<[(Span, Class)]>>,
}

impl Outline {
    /// Reads a file that is required.
    pub fn of(importer: &Importer, file: &Path) -> Option<Outline> {
        let source = importer.source(file)?;
        let Some(spans) = source.declarations() else {
            let reading = Reading::shared(importer, &Rocq, &source, State::default());
            return Some(Outline::new(&source, &reading.items()));
        };
        let item = |&span: &Span| Item::new(&source.text()[span], State::default(), span.start);
        Some(Outline::new(&source, &Vec::from_iter(spans.iter().map(item))))
    }

    pub fn new(source: &Arc<Source>, items: &[Item]) -> Outline {
        let tokens = |item: &Item| {
            lex_plainly(item.text).iter().map(|token| (token.span.shifted(item.anchor), token.class)).collect()
        };
        Outline {
            source: source.clone(),
            sentences: items.iter().filter(|item| may_declare(item.text)).map(tokens).collect(),
        }
    }

    pub fn sentences(&self) -> impl Iterator<Item = Vec<Lexeme<'_>>> {
        let token = |&(span, class): &(Span, Class)| Lexeme { text: &self.source.text()[span], span, class };
        self.sentences.iter().map(move |tokens| tokens.iter().map(token).collect())
    }

    /// The words of its notations are among these.
    pub fn quoted_words(&self) -> FxHashSet<Box<str>> {
        let mut words = FxHashSet::default();
        let text = |span: Span| &self.source.text()[span];
        for pair in self.sentences.iter().flat_map(|tokens| tokens.windows(2)) {
            if let [(before, _), (string, Class::Text)] = *pair
                && matches!(text(before), "Notation" | "Infix" | "where" | "and")
            {
                let string = unquoted(text(string));
                let is_hole = |word: &&str| is_name(word) && text(before) != "Infix";
                words.extend(
                    string.split(' ').filter(|word| !is_hole(word)).map(|word| Box::from(without_quotes(word))),
                );
                // A notation may have no word.
                words.insert(Box::default());
            }
        }
        words
    }
}

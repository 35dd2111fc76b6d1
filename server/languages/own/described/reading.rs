//! Cuts a file of a described language into items, and lexes them.

use std::borrow::Cow;
use std::sync::Arc;

use super::declarations::{self, Statement};
use super::description::Description;
use super::lexer::Lexer;
use super::place::Place;
use super::regions::{Content, Regions};
use super::tokens::{Lexed, Row};
use crate::files::Importer;
use crate::syntax::{Cut, Item, State};
use crate::text::{Source, Span};

#[derive(Clone)]
pub struct Reader {
    pub description: Arc<Description>,
    /// `None` where a whole file is in the language.
    pub regions: Option<Regions>,
}

impl Reader {
    pub fn of_whole_files(description: &Arc<Description>) -> Reader {
        Reader { description: description.clone(), regions: None }
    }

    pub fn first_state(&self, importer: &Importer) -> State {
        State::of(Place { table_words: self.description.table.get(importer).words, ..Place::default() })
    }

    pub fn first_item(&self, text: &str, state: State) -> Cut {
        let mut place: Place = state.get();
        if let Some(regions) = &self.regions {
            let length = regions.first_item(text, &mut place.yaml);
            return Cut::new(length, state.with(place));
        }
        let (length, lexed) = Lexer::new(self.description.finder(&place), text, 0, &place).first_item(&mut place);
        Cut::new(length, state.with(place)).with_tokens(lexed)
    }

    pub fn lexed<'t>(&self, item: Item<'t>) -> Cow<'t, Lexed> {
        item.lexed(|| {
            let place: Place = item.state.get();
            let content = match &self.regions {
                Some(regions) => regions.content_of(item.text, place.yaml, &self.description.lexicon),
                None => Content::Code(Span::new(0, item.text.len())),
            };
            match content {
                Content::Code(code) => {
                    let text = &item.text[..code.end as usize];
                    Lexer::new(self.description.finder(&place), text, code.start as usize, &place).all()
                }
                Content::Unusable(span, cause) => Lexed { flaw: Some((span, cause.to_owned())), ..Lexed::default() },
                Content::Other => Lexed::default(),
            }
        })
    }

    pub fn row<'r>(&'r self, text: &'r str, lexed: &'r Lexed) -> Row<'r> {
        Row { lexicon: &self.description.lexicon, text, tokens: &lexed.tokens }
    }

    pub fn statements(&self, item: Item) -> Vec<Statement> {
        let rules = &self.description.declarations;
        let is_mentioned =
            |rule: &declarations::Rule| rule.pattern.leading_words().all(|word| item.text.contains(word));
        let may_declare = self.description.lexicon.ignores_case || rules.iter().any(is_mentioned);
        if rules.is_empty() || !may_declare {
            return Vec::new();
        }
        declarations::statements(rules, self.row(item.text, &self.lexed(item)))
    }

    /// Each statement comes with the start of its item. `None` if the file does not lex, and so may hide some.
    pub fn statements_of_import(&self, importer: &Importer, source: &Source) -> Option<Vec<(u32, Statement)>> {
        let text = source.text();
        let mut place: Place = self.first_state(importer).get();
        let mut start = source.content_start();
        let mut found = Vec::new();
        while start < text.len() {
            let rest = &text[start..];
            let (length, lexed) = Lexer::new(self.description.finder(&place), rest, 0, &place).first_item(&mut place);
            if lexed.hides_text {
                return None;
            }
            let statements = declarations::statements(&self.description.declarations, self.row(rest, &lexed));
            found.extend(statements.into_iter().map(|statement| (start as u32, statement)));
            start += length;
        }
        Some(found)
    }
}

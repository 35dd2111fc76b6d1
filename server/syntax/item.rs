//! The unit of work.

use std::any::Any;
use std::borrow::Cow;

use super::State;
use crate::text::{Source, Span};

/// A clause or declaration, with the blanks and comments that go with it. The items of a file cover
/// it without gaps. One that opens a block, such as a module, ends where the block's first item starts.
#[derive(Clone, Copy, Debug)]
pub struct Item<'t> {
    pub text: &'t str,
    pub state: State,
    /// Its place in the source that the scope was made from. The item may have moved or been typed
    /// since; it still sees exactly the declarations that start before this offset.
    pub anchor: u32,
    tokens: Option<&'t Tokens>,
}

/// An item's tokens, in a type that only its language knows.
#[derive(Debug)]
pub struct Tokens(Box<dyn Any + Send + Sync>);

/// The first item of a text.
pub struct Cut {
    pub length: usize,
    /// The state of the item after it.
    pub next_state: State,
    pub(super) tokens: Option<Tokens>,
}

impl Cut {
    pub fn new(length: usize, next_state: State) -> Cut {
        Cut { length, next_state, tokens: None }
    }

    /// Hands on the tokens that finding the end has lexed anyway. They must be those of the item lexed alone.
    pub fn with_tokens<T: Any + Send + Sync>(self, tokens: T) -> Cut {
        Cut { tokens: Some(Tokens(Box::new(tokens))), ..self }
    }
}

impl<'t> Item<'t> {
    pub fn new(text: &'t str, state: State, anchor: u32) -> Item<'t> {
        Item { text, state, anchor, tokens: None }
    }

    pub(super) fn with_tokens(self, tokens: Option<&'t Tokens>) -> Item<'t> {
        Item { tokens, ..self }
    }

    /// The same item after an edit.
    pub fn with_text<'n>(&self, text: &'n str) -> Item<'n> {
        Item::new(text, self.state, self.anchor)
    }

    /// The tokens that were found when the item was cut, if they are kept. Otherwise `lex` finds them again.
    pub fn lexed<T: Any + Clone>(&self, lex: impl FnOnce() -> T) -> Cow<'t, T> {
        match self.tokens.and_then(|tokens| tokens.0.downcast_ref()) {
            Some(kept) => Cow::Borrowed(kept),
            None => Cow::Owned(lex()),
        }
    }

    /// Where it is in the source that it was cut from.
    pub fn span(&self) -> Span {
        Span::new(0, self.text.len()).shifted(self.anchor)
    }
}

/// Some stretches of a source as one text, for a reader that takes no items.
pub struct Joined<'s> {
    pub text: Cow<'s, str>,
}

impl<'s> Joined<'s> {
    /// All of the source that may bear on an operator.
    pub fn of_declarations(source: &'s Source) -> Joined<'s> {
        let text = match source.declarations() {
            Some(spans) => spans.iter().map(|&span| &source.text()[span]).collect(),
            None => Cow::from(&source.text()[source.content_start()..]),
        };
        Joined { text }
    }
}

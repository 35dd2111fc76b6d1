//! The languages. Each cuts text into items, works out which operators hold where, and hands runs
//! of tokens to the engine.

mod history;
mod language;
mod lexemes;

pub use language::{Item, Language, Mode, Notice, Profile, Remark, Scope, fingerprint, split};
pub use native::OwnLanguage;

macro_rules! languages {
    ($($folder:ident),* $(,)?) => {
        /// Every built-in language.
        pub fn all() -> Vec<std::sync::Arc<dyn Language>> {
            vec![$($folder::language()),*]
        }
    };
}

mod agda;
mod haskell;
mod native;
mod prolog;
mod yacc;

languages![native, prolog, agda, yacc, haskell];

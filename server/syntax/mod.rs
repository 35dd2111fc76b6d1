//! What every language is built from, and what it gives to the rest of the program. Knows no language.

mod blocks;
mod code_pages;
mod conflict;
mod cursor;
mod facts;
pub mod habits;
mod history;
mod item;
mod language;
mod lone_cr;
pub mod pieces;
mod profile;
mod reading;
pub mod redeclare;
mod scope;
mod state;
mod token;
mod vocabulary;

pub use blocks::{Block, Blocks, Enclosures};
pub use code_pages::check_encoding;
pub use conflict::{conflict_marker, may_hold_marker};
pub use cursor::{Cursor, Nodes, Progress};
pub use facts::{Facts, Fingerprint, Reach, WordKey, fingerprint};
pub use habits::Habits;
pub use history::History;
pub use item::{Cut, Item, Joined, Tokens};
pub use language::{Language, Listed, split};
use language::{first_difference, tokens};
pub use lone_cr::{RUNAWAY_COMMENT, check_declarations, lone_crs, runaway_comment};
pub use profile::Profile;
pub use reading::Reading;
pub use redeclare::{Redeclare, Statement};
pub use scope::{Notice, Remark, Scope};
pub use state::State;
pub use token::{OpenBrackets, PlainToken, Token, TokenKind, after_bracket, pair_brackets};
pub use vocabulary::{OPEN_END, Vocabulary, Words};

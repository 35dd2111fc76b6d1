//! How comments, strings and the end of an item are written.

use std::sync::LazyLock;

use crate::text::nested_comment_end;

pub struct Syntax {
    pub line_comments: Vec<String>,
    /// Whether a declared word may start like a line comment, as `--` does in `i--`.
    pub words_beat_comments: bool,
    pub block_comments: Vec<(String, String)>,
    pub comments_nest: bool,
    /// All are ASCII.
    pub quotes: Vec<char>,
    pub item_end: ItemEnd,
}

pub enum ItemEnd {
    Newline,
    Indent,
    Token(String),
}

pub static NATIVE: LazyLock<Syntax> = LazyLock::new(|| Syntax {
    line_comments: vec!["--".to_owned()],
    words_beat_comments: true,
    block_comments: vec![("{-".to_owned(), "-}".to_owned())],
    comments_nest: true,
    quotes: vec!['"'],
    item_end: ItemEnd::Indent,
});

impl Syntax {
    pub fn opens_line_comment(&self, text: &str) -> bool {
        self.line_comments.iter().any(|mark| starts_with_token(text, mark))
    }

    /// If a block comment opens at `at`: the end of its opening mark, and its own end if it has one.
    pub fn block_comment(&self, text: &str, at: usize) -> Option<(usize, Option<usize>)> {
        let opening = self.block_comments.iter().filter(|(open, _)| starts_with_token(&text[at..], open));
        let (open, close) = opening.max_by_key(|(open, _)| open.len())?;
        let inside = at + open.len();
        let end = match self.comments_nest {
            true => nested_comment_end(text, at, open, close),
            false => text[inside..].find(close).map(|length| inside + length + close.len()),
        };
        Some((inside, end))
    }

    /// The length of the token that ends an item, if `text` starts with it.
    pub fn terminator(&self, text: &str) -> Option<usize> {
        let ItemEnd::Token(token) = &self.item_end else { return None };
        starts_with_token(text, token).then_some(token.len())
    }

    pub fn continues_identifier(&self, c: char) -> bool {
        is_identifier_part(c) && !self.quotes.contains(&c)
    }
}

/// A mark such as `rem` is not the start of `remainder`.
pub fn starts_with_token(text: &str, token: &str) -> bool {
    let is_letter = unicode_ident::is_xid_continue;
    text.strip_prefix(token).is_some_and(|after| !(token.ends_with(is_letter) && after.starts_with(is_letter)))
}

pub fn is_identifier_part(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || c == '\''
}

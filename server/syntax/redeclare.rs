//! What a language gives so that its fixity declarations can be found and rewritten.

use super::Item;
use crate::text::{Edit, Span, line_break_of, line_end, line_start};

/// A fixity declaration, at offsets of its item.
#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    /// The words of the fixity, such as `infixl` and `6`.
    pub fixity: Vec<Span>,
    /// Each name, and where it is with any quotes.
    pub names: Vec<(String, Span)>,
    /// It does not hold for the file as a whole.
    pub is_local: bool,
}

/// A first declaration for an operator that has the default fixity.
pub struct Addition {
    pub edit: Edit,
    pub is_local: bool,
}

/// A new fixity for an operator.
pub struct Change<'c> {
    /// The items of the file that declares the operator, before the change.
    pub declaring: &'c [Item<'c>],
    /// The operator's bare word.
    pub word: &'c str,
    /// The new fixity, as `read_fixity` gives it.
    pub fixity: &'c str,
}

pub trait Redeclare {
    /// Why declarations are only read, and never rewritten, if that is so.
    fn refusal(&self) -> Option<&'static str> {
        None
    }

    /// The fixity with all its words written out, or else what one looks like.
    fn read_fixity(&self, written: &str) -> Result<String, &'static str>;

    fn statements(&self, item: Item) -> Vec<Statement>;

    /// Whether a declaration with one fixity can be given the other, and be of the same operator.
    fn is_same_kind(&self, _old: &str, _new: &str) -> bool {
        true
    }

    /// Whether declarations of one name at the top level of a file are all of one operator.
    fn repeats_declarations(&self) -> bool {
        false
    }

    /// Whether a declaration that follows this text is sure to hold in no other file.
    fn stays_in_file(&self, _before: &str) -> bool {
        false
    }

    /// The parts of an item that may hold code which is not parsed, such as the body of a macro.
    fn unread_code(&self, _item: Item) -> Vec<Span> {
        Vec::new()
    }

    /// The parts of an item's comments that a test tool runs as code.
    fn examples(&self, _item: Item) -> Vec<Span> {
        Vec::new()
    }

    /// The places in a file that behave otherwise after a change though no expression regroups, each with what
    /// happens there. `items` are those of the file, and the places are offsets of the file.
    fn side_effects(&self, _change: &Change, _items: &[Item], _is_declaring: bool) -> Vec<(Span, String)> {
        Vec::new()
    }

    /// The edits that give a statement a new fixity, where it is not enough to replace its words.
    fn rewrite(&self, _text: &str, _statement: &Statement, _fixity: &str) -> Option<Vec<Edit>> {
        None
    }

    /// Puts another statement after one.
    fn append(&self, text: &str, statement: &Statement, new: &str) -> Edit {
        on_next_line(text, statement.span, new)
    }

    /// If the item binds the name.
    fn add(&self, _item: Item, _name: &str, _fixity: &str) -> Option<Addition> {
        None
    }
}

/// Reads a keyword and a level. `default` is the level that may be left out.
pub fn keyword_and_level(
    written: &str,
    keywords: &[&str],
    default: Option<&str>,
    is_level: fn(&str) -> bool,
) -> Option<String> {
    let (keyword, level) = match written.split_whitespace().collect::<Vec<_>>()[..] {
        [keyword] => (keyword, default?),
        [keyword, level] => (keyword, level),
        _ => return None,
    };
    (keywords.contains(&keyword) && is_level(level)).then(|| format!("{keyword} {level}"))
}

pub fn is_digit(level: &str) -> bool {
    matches!(level.as_bytes(), [b'0'..=b'9'])
}

/// `8`, `-1`, `8.5` or `1e3`, but not `8.`, which only Rust reads.
pub fn is_number(level: &str) -> bool {
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    level.trim_start_matches('-').split('.').all(starts_with_digit) && level.parse().is_ok_and(f64::is_finite)
}

/// A line break, and blanks up to the column of an offset. The `>` of a literate file stays.
fn fresh_line(text: &str, like: u32) -> String {
    let before = &text[line_start(text, like as usize)..like as usize];
    let blank = |(at, c)| if c == '\t' || (at, c) == (0, '>') { c } else { ' ' };
    line_break_of(text).chars().chain(before.char_indices().map(blank)).collect()
}

/// Puts a declaration below the one at `span`, in its column. A comment stays on its line.
pub fn on_next_line(text: &str, span: Span, new: &str) -> Edit {
    let end = line_end(text, span.end as usize);
    let rest = text[span.end as usize..end].trim();
    let is_comment = rest.starts_with("--") || rest.starts_with("(*") && rest.find("*)") == Some(rest.len() - 2);
    let at = if is_comment || matches!(rest, "" | ";") { end as u32 } else { span.end };
    let ending = if rest == ";" { ";" } else { "" };
    Edit { span: Span::empty_at(at), text: format!("{}{new}{ending}", fresh_line(text, span.start)) }
}

/// Puts a declaration in the place of the one at an offset, which moves down a line.
pub fn on_line_before(text: &str, at: u32, new: &str) -> Edit {
    Edit { span: Span::empty_at(at), text: format!("{new}{}", fresh_line(text, at)) }
}

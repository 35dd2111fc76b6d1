//! Finds where the next command starts.
//!
//! Only the parser knows where a command ends, so an item may hold several, and the parser reads them in a row.
//! What matters is that none is cut in two, and that each one which bears on the syntax starts an item.

use super::characters::LINE_BREAKS;
use super::words::{Word, WordKind, Words, words};
use crate::text::line_start;

/// These start a command wherever they stand outside brackets.
fn is_command(word: &str) -> bool {
    matches!(
        word,
        "theorem"
            | "def"
            | "abbrev"
            | "instance"
            | "example"
            | "structure"
            | "class"
            | "inductive"
            | "coinductive"
            | "axiom"
            | "opaque"
            | "namespace"
            | "section"
            | "end"
            | "mutual"
            | "variable"
            | "universe"
            | "attribute"
            | "import"
            | "export"
            | "macro_rules"
            | "elab_rules"
    ) || declares_syntax(word)
}

pub fn declares_syntax(word: &str) -> bool {
    matches!(
        word,
        "notation"
            | "notation3"
            | "infix"
            | "infixl"
            | "infixr"
            | "prefix"
            | "postfix"
            | "syntax"
            | "macro"
            | "elab"
            | "declare_syntax_cat"
            | "binder_predicate"
            | "declare_simp_like_tactic"
            | "register_simp_attr"
    )
}

fn is_modifier(word: &str) -> bool {
    matches!(
        word,
        "private"
            | "protected"
            | "public"
            | "noncomputable"
            | "partial"
            | "unsafe"
            | "nonrec"
            | "meta"
            | "local"
            | "scoped"
    )
}

/// These go on with a command, even from column 0.
fn is_continuation(word: &str) -> bool {
    matches!(
        word,
        "where"
            | "deriving"
            | "termination_by"
            | "termination_by?"
            | "decreasing_by"
            | "partial_fixpoint"
            | "inductive_fixpoint"
            | "coinductive_fixpoint"
            | "with"
            | "then"
            | "else"
            | "by"
            | "from"
            | "fun"
            | "in"
            | "extends"
            | "finally"
            | "do"
            | "at"
            | "using"
            | "_"
    )
}

/// Whether no command can end with this word.
fn wants_more(word: &Word) -> bool {
    let is_opening = matches!(
        word.text,
        "by" | "do" | "where" | "with" | "from" | "then" | "else" | "in" | "calc" | "classical" | "alias" | "lemma"
    );
    is_opening || matches!(word.text, "=" | ">" | ":" | "," | ";" | "↦" | "→" | "↔" | "∧" | "∨" | "$")
}

/// The length of the first item. The comments before a command go with it.
pub fn item_length(text: &str) -> usize {
    let mut rest = words(text);
    let mut cutter = Cutter::default();
    loop {
        let Some(word) = rest.next() else { return text.len() };
        if let Some(end) = cutter.take(text, &word, &rest) {
            let line = line_start(text, word.span.start as usize);
            let next_line = text[end..].find('\n').map(|length| end + length + 1);
            // A comment on the last line stays there, unless it goes on to later lines.
            let is_plain = |&next: &usize| next <= line && !text[end..next].contains("/-");
            return next_line.filter(is_plain).unwrap_or(end);
        }
    }
}

#[derive(Default)]
struct Cutter<'t> {
    previous: Option<Word<'t>>,
    /// Where the code ends that stands before the comment, attributes and modifiers at hand.
    before_modifiers: Option<usize>,
    are_modifiers_unindented: bool,
    is_in_attributes: bool,
    has_command: bool,
    depth: i32,
    open_mutual_blocks: usize,
    /// Some of its lines are not indented, so column 0 tells nothing.
    is_flat: bool,
    /// It is a `notation` whose `=>` has not come yet.
    is_in_notation: bool,
}

impl<'t> Cutter<'t> {
    /// The end of the item's code, if this word shows that another command has begun.
    fn take(&mut self, text: &str, word: &Word<'t>, rest: &Words) -> Option<usize> {
        let previous = self.previous.replace(*word);
        let end = previous.map_or(0, |previous| previous.span.end as usize);
        let is_in_column_0 = text[..word.span.start as usize].ends_with(LINE_BREAKS);
        if self.is_in_attributes {
            self.depth += word.nesting();
            self.is_in_attributes = self.depth > 0;
            return None;
        }
        let is_outside = self.depth <= 0 || is_in_column_0;
        let opens_attributes = text[word.span.start as usize..].starts_with("@[")
            || text[word.span.start as usize..].starts_with("scoped[");
        // A comment such as that of `#adaptation_note` is the argument of the command before it.
        let gap = &text[end..word.span.start as usize];
        let is_argument = previous.is_some_and(|it| it.text.ends_with("_note") || !gap.contains(LINE_BREAKS));
        let documents_next = word.text.starts_with("/--") && !is_argument;
        if is_outside && (opens_attributes || documents_next || is_modifier(word.text)) {
            let is_second_comment = documents_next && previous.is_some_and(|it| it.text.starts_with("/--"));
            if self.before_modifiers.is_none() || is_second_comment {
                self.before_modifiers = Some(end);
                self.are_modifiers_unindented = is_in_column_0;
            }
            self.depth = 0;
            return None;
        }
        if word.text == "["
            && self.before_modifiers.is_some()
            && previous.is_some_and(|it| matches!(it.text, "@" | "scoped"))
        {
            self.is_in_attributes = true;
            self.depth = 1;
            return None;
        }
        let has_modifiers = self.before_modifiers.is_some();
        let end = self.before_modifiers.take().unwrap_or(end);
        let last = text[..end].rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        let is_constructor = !is_in_column_0
            && previous.is_some_and(|it| it.text == "|" || it.text.starts_with("/--") && !has_modifiers);
        let is_joined = is_constructor
            || matches!(last, "in" | "deriving" | "class")
            || text[..word.span.start as usize].ends_with(['.', '`', '#']);
        let starts_command = is_outside && !is_joined && self.starts_command(text, word, previous, has_modifiers, rest);
        self.depth += word.nesting();
        if starts_command && self.has_command && self.open_mutual_blocks == 0 {
            return Some(end);
        }
        self.has_command = true;
        match word.text {
            "notation" | "notation3" => self.is_in_notation = true,
            ">" => self.is_in_notation = false,
            "mutual" => self.open_mutual_blocks += 1,
            "end" => self.open_mutual_blocks = self.open_mutual_blocks.saturating_sub(1),
            _ => {}
        }
        None
    }

    fn starts_command(
        &mut self,
        text: &str,
        word: &Word,
        previous: Option<Word>,
        has_modifiers: bool,
        rest: &Words,
    ) -> bool {
        let before = &text[..word.span.start as usize];
        let starts_line = before.is_empty() || before.ends_with(LINE_BREAKS);
        if is_command(word.text) || word.text.starts_with("/-!") {
            return true;
        }
        if word.text == "open" && !starts_line {
            let mut names = rest.clone().take_while(|it| {
                it.kind == WordKind::Name && !is_command(it.text) && it.text != "open"
                    || matches!(it.text, "(" | ")" | "," | "→")
            });
            return !names.any(|it| it.text == "in");
        }
        let is_unindented = starts_line || has_modifiers && self.are_modifiers_unindented;
        if !is_unindented || self.is_in_notation || word.kind != WordKind::Name && word.text != "#" {
            return false;
        }
        if word.text == "deriving" {
            return rest.clone().next().is_some_and(|next| next.text == "instance");
        }
        let is_sure =
            matches!(word.text, "open" | "set_option" | "lemma" | "#") && !previous.is_some_and(|it| wants_more(&it));
        let follows_an_opening = !has_modifiers && previous.is_some_and(|it| wants_more(&it));
        self.is_flat |= follows_an_opening;
        is_sure || !self.is_flat && !is_continuation(word.text) && (self.depth <= 0 || has_modifiers)
    }
}

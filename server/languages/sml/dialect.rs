//! Tells HOL's Standard ML from the usual, and a backquote that quotes from one that is a name.

use std::path::Path;

use super::lexer::{Dialect, SmlKind, Token, hol_block_end, lex, tokens};
use crate::files::Importer;
use crate::syntax::Joined;
use crate::text::Source;

/// What HOL makes infix for every file that it builds.
pub const HOL_INFIXES: &str = "++ && |-> THEN THEN1 THENL THEN_LT THENC ORELSE ORELSE_LT ORELSEC THEN_TCL ORELSE_TCL ?> |> \
    |>> ||> ||-> ## ? $ --> via by suffices_by using >> >- >| \\\\ >>> >>- ?? >~ >>~ >>~- ~~ !~ Un Isct -- IN -*";

/// The dialect of a file, as far as no other source file has a say.
pub fn dialect_of(importer: &Importer, source: &Source) -> Dialect {
    let text = &*Joined::of_declarations(source).text;
    if declares_backquotes(text) {
        Dialect::Standard
    } else if is_built_by_hol(importer, source.path()) || has_hol_syntax(text) {
        Dialect::Hol
    } else {
        Dialect::Quoting
    }
}

fn is_built_by_hol(importer: &Importer, path: &Path) -> bool {
    let is_marked =
        |folder: &Path| ["Holmakefile", "holproject.toml"].iter().any(|name| importer.is_file(&folder.join(name)));
    path.ancestors().skip(1).any(is_marked)
}

pub fn has_hol_syntax(text: &str) -> bool {
    let mut line_starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1));
    let is_keyword = |at: usize| text[at..].starts_with(char::is_uppercase) && hol_block_end(text, at).is_some();
    if !text.contains('‘') && !text.contains('“') && !line_starts.any(is_keyword) {
        return false;
    }
    let tokens = lex(text, Dialect::Hol);
    let kind_at = |index: usize| tokens.get(index).map(|token| token.kind);
    tokens.iter().enumerate().any(|(index, token)| match (token.kind, &text[token.span]) {
        (SmlKind::Quotation, written) => !written.starts_with('`'),
        (SmlKind::HolBlock, "Theory") => kind_at(index + 1) == Some(SmlKind::Name),
        (SmlKind::HolBlock, written) if written.ends_with("\nQED") || written.ends_with("\nEnd") => true,
        // `Type t = …` is HOL's, but `Type t => …` has a constructor.
        (SmlKind::HolBlock, _) => matches!(kind_at(index + 2), Some(SmlKind::Equals | SmlKind::OpenBracket)),
        _ => false,
    })
}

/// The names with a backquote in them, if it is a symbol, each with whether it is being declared.
pub fn backquoted_names(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let end = memchr::memrchr(b'`', text.as_bytes()).map_or(0, |last| last + 1);
    let text = if end == 0 { "" } else { text };
    let mut is_in_fixity = false;
    let mut last = SmlKind::Semicolon;
    tokens(text, Dialect::Standard).take_while(move |token| (token.span.start as usize) < end).filter_map(
        move |Token { kind, span }| {
            is_in_fixity = kind == SmlKind::Fixity || is_in_fixity && matches!(kind, SmlKind::Name | SmlKind::Atom);
            let follows_binder =
                matches!(std::mem::replace(&mut last, kind), SmlKind::Val | SmlKind::Fun | SmlKind::Op);
            (kind == SmlKind::Name && text[span].contains('`')).then(|| (&text[span], is_in_fixity || follows_binder))
        },
    )
}

/// Only the first can tell: a later one may close a quotation that ends in `val`.
fn declares_backquotes(text: &str) -> bool {
    backquoted_names(text).next().is_some_and(|(_, is_declared)| is_declared)
}

/// Whether taking a quotation for code would change nothing outside its own declaration.
pub fn is_self_contained(quotation: &str) -> bool {
    let is_plain = |Token { kind, span }| {
        !kind.starts_declaration()
            && !kind.opens_block()
            && !matches!(kind, SmlKind::In | SmlKind::End | SmlKind::Semicolon)
            && (kind != SmlKind::Broken || !quotation[span].starts_with(['"', '(', '#']))
    };
    tokens(quotation, Dialect::Standard).all(is_plain)
}

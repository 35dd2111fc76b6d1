//! Whose grammar a text is, and whether we understand it. Other parser generators use `.y` too, with
//! other comments and other rules, so reading their files as bison does would give a wrong table.

use super::lexer::TokenClass;
use crate::text::{Source, Span};

type Tokens = [(TokenClass, Span)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Bison,
    Happy,
    Menhir,
    Lemon,
    /// No table is read from it. The text completes "it is".
    Other(&'static str),
}

/// The ends of file names that tell the format.
const FORMATS_BY_NAME: [(&str, Format); 9] = [
    (".mly", Format::Menhir),
    (".lemon", Format::Lemon),
    (".ly", Format::Other("a literate Happy grammar")),
    (".g4", Format::Other("an ANTLR grammar")),
    (".grammar", Format::Other("a Lezer grammar")),
    ("grammar.js", Format::Other("a tree-sitter grammar")),
    ("grammar.json", Format::Other("a tree-sitter grammar")),
    (".pest", Format::Other("a pest grammar")),
    (".lalrpop", Format::Other("a LALRPOP grammar")),
];

impl Format {
    pub fn by_name(file_name: &str) -> Option<Format> {
        FORMATS_BY_NAME.iter().find(|(end, _)| file_name.ends_with(end)).map(|(_, format)| *format)
    }

    /// Why no table is read from such a file.
    pub fn refusal(self) -> Option<String> {
        let Format::Other(what) = self else { return None };
        Some(format!("it is {what}, and only those of yacc, bison, Happy, Menhir and lemon are read"))
    }

    /// Why such a file gets no hovers and warnings of its own.
    pub fn why_not_checked(self) -> Option<&'static str> {
        match self {
            Format::Bison => None,
            Format::Happy => Some("it is a Happy grammar, which is only read where it is imported"),
            Format::Menhir => Some("it is a Menhir or ocamlyacc grammar, which is only read where it is imported"),
            Format::Lemon => Some("it is a lemon grammar, which is only read where it is imported"),
            Format::Other(_) => Some("it is the grammar of a generator that mixfix does not read"),
        }
    }
}

/// The directives whose arguments decide the table.
const TABLE_DIRECTIVES: [&str; 7] = ["%token", "%term", "%left", "%right", "%nonassoc", "%binary", "%precedence"];

/// The other directives of bison and its relatives, with `-` for `_`.
const OTHER_DIRECTIVES: &str = "%code %debug %default-prec %define %defines %destructor %dprec %empty \
    %error %error-verbose %expect %expect-rr %file-prefix %fixed-output-files %glr-parser %header %ident \
    %initial-action %language %lex-param %locations %merge %name-prefix %no-default-prec %no-lines \
    %nondeterministic-parser %nterm %output %param %parse-param %prec %printer %pure-parser %require %skeleton \
    %start %token-table %type %union %verbose %yacc";

pub fn is_known_directive(name: &str) -> bool {
    let name = name.replace('_', "-");
    TABLE_DIRECTIVES.contains(&&*name) || OTHER_DIRECTIVES.split(' ').any(|known| known == name)
}

/// `tokens` are those that bison would find.
pub fn format_of(source: &Source, tokens: &Tokens) -> Format {
    let text = source.text();
    if let Some(format) = Format::by_name(&source.path().to_string_lossy()) {
        return format;
    }
    let has_directive = |names: &[&str]| {
        tokens.iter().any(|&(kind, span)| kind == TokenClass::Directive && names.contains(&&text[span]))
    };
    let is_flawed = first_flaw(text, tokens).is_some();
    // A brace in a Haskell comment can hide the directives from our lexer.
    let has_happy_line = is_flawed && text.lines().any(|line| line.trim_start().starts_with("%tokentype"));
    let has_rules_section = tokens.iter().any(|(kind, _)| *kind == TokenClass::Section);
    if has_directive(&["%tokentype", "%monad", "%attributetype"]) || has_happy_line {
        Format::Happy
    } else if !has_rules_section && (text.contains("::=") || has_directive(&["%token_type", "%syntax_error"])) {
        Format::Lemon
    } else if has_directive(&["%public", "%parameter", "%on_error_reduce"])
        || !has_directive(&["%union", "%define"]) && (has_ocaml_syntax(text, tokens) || has_ocaml_actions(text, tokens))
    {
        Format::Menhir
    } else {
        Format::Bison
    }
}

/// `(* a comment *)`, `%start <int> main`, `%inline`, or `left = expr` in a rule.
fn has_ocaml_syntax(text: &str, tokens: &Tokens) -> bool {
    let mut is_in_rules = false;
    for (index, &(kind, span)) in tokens.iter().enumerate() {
        let rest = &text[span.end as usize..];
        let follows_name = index > 0 && matches!(tokens[index - 1].0, TokenClass::Name);
        match (kind, &text[span]) {
            (TokenClass::Section, _) => is_in_rules = true,
            (TokenClass::Directive, "%inline") => return true,
            (TokenClass::Directive, "%start") if rest.trim_start().starts_with('<') => return true,
            (TokenClass::Stray, "(") if rest.starts_with('*') => return true,
            (TokenClass::Stray, "=") if is_in_rules && follows_name => return true,
            _ => {}
        }
    }
    false
}

/// An OCaml action is a value, such as `{ $1 + $3 }`. One for yacc is a statement, or sets `$$`.
fn has_ocaml_actions(text: &str, tokens: &Tokens) -> bool {
    let actions = || tokens.iter().filter(|(kind, _)| *kind == TokenClass::Action).map(|&(_, span)| &text[span]);
    let is_statement = |action: &str| action.contains("$$") || action.trim_end_matches('}').trim_end().ends_with(';');
    let has_entry_point = text.contains("%start") && text.contains("%type");
    has_entry_point && actions().any(|action| action.contains("$1")) && !actions().any(is_statement)
}

/// The first thing that bison would not take, if it could bear on the table.
pub fn first_flaw(text: &str, tokens: &Tokens) -> Option<Span> {
    let mut is_in_rules = false;
    let mut is_in_other_directive = false;
    for (index, &(kind, span)) in tokens.iter().enumerate() {
        let written = &text[span];
        let next = tokens.get(index + 1).map(|(kind, _)| *kind);
        let is_flaw = match kind {
            TokenClass::Unclosed => true,
            // `%name-prefix="calc"` decides nothing, while `#ifdef` and `@IF@` may decide anything.
            TokenClass::Stray => is_in_rules || !is_in_other_directive || matches!(written, "#" | "@"),
            TokenClass::Directive if written == "%prec" => {
                !matches!(next, Some(TokenClass::Name | TokenClass::Character | TokenClass::String))
            }
            TokenClass::Directive if written == "%shift" => false,
            TokenClass::Directive => written == "%" || is_in_rules && !is_known_directive(written),
            TokenClass::Colon => next == Some(TokenClass::Colon) && is_in_rules,
            _ => false,
        };
        if is_flaw {
            return Some(span);
        }
        is_in_rules |= kind == TokenClass::Section;
        if kind == TokenClass::Directive {
            is_in_other_directive = !TABLE_DIRECTIVES.contains(&written);
        }
    }
    None
}

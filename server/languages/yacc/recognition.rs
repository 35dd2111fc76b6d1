//! Whether a text is a yacc grammar that we understand. Other parser generators use `.y` too, with
//! other comments and other rules, so reading their files as bison does would give a wrong table.

use super::lexer::TokenClass;
use crate::text::{Source, Span};

type Tokens = [(TokenClass, Span)];

const HAPPY: &str = "it is a Happy grammar, and only those of yacc and bison are read";
const MENHIR: &str = "it is a Menhir or ocamlyacc grammar, and only those of yacc and bison are read";
const LEMON: &str = "it is a lemon grammar, and only those of yacc and bison are read";

/// The ends of file names that tell the format.
const OTHER_FORMATS: [(&str, &str); 9] = [
    (".ly", HAPPY),
    (".mly", MENHIR),
    (".lemon", LEMON),
    (".g4", "it is an ANTLR grammar, and only those of yacc and bison are read"),
    (".grammar", "it is a Lezer grammar, and only those of yacc and bison are read"),
    ("grammar.js", "it is a tree-sitter grammar, and only those of yacc and bison are read"),
    ("grammar.json", "it is a tree-sitter grammar, and only those of yacc and bison are read"),
    (".pest", "it is a pest grammar, and only those of yacc and bison are read"),
    (".lalrpop", "it is a LALRPOP grammar, and only those of yacc and bison are read"),
];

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

pub fn other_format_by_name(file_name: &str) -> Option<&'static str> {
    OTHER_FORMATS.iter().find(|(end, _)| file_name.ends_with(end)).map(|(_, reason)| *reason)
}

/// Why the file is another generator's, naming that one.
pub fn other_format(source: &Source, tokens: &Tokens) -> Option<&'static str> {
    let text = source.text();
    let by_name = other_format_by_name(&source.path().to_string_lossy());
    if by_name.is_some() {
        return by_name;
    }
    let has_directive = |names: &[&str]| {
        tokens.iter().any(|&(kind, span)| kind == TokenClass::Directive && names.contains(&&text[span]))
    };
    let is_flawed = first_flaw(text, tokens).is_some();
    // A brace in a Haskell comment can hide the directives from our lexer.
    let has_happy_line = is_flawed && text.lines().any(|line| line.trim_start().starts_with("%tokentype"));
    let has_rules_section = tokens.iter().any(|(kind, _)| *kind == TokenClass::Section);
    if has_directive(&["%tokentype", "%monad", "%attributetype"]) || has_happy_line {
        Some(HAPPY)
    } else if !has_rules_section && (text.contains("::=") || has_directive(&["%token_type", "%syntax_error"])) {
        Some(LEMON)
    } else if has_directive(&["%public", "%parameter", "%on_error_reduce"])
        || !has_directive(&["%union", "%define"]) && (has_ocaml_syntax(text, tokens) || has_ocaml_actions(text, tokens))
    {
        Some(MENHIR)
    } else {
        None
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

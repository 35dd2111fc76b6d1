//! Reads what an item says about the syntax of the items after it.

mod syntax;

use self::syntax::Reader;
pub use self::syntax::Syntax;
use super::characters::Literal;
use super::grammar::part::{Level, MadeBy, Name};
use super::items::declares_syntax;
use super::namespaces::Opening;
use super::words::{Word, WordKind, words};
use crate::text::Span;

const DEFAULT_PRIORITY: u32 = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// The file is a module, whose imports are private unless they say otherwise.
    Module,
    Prelude,
    Import(Import),
    Namespace(Name),
    /// How many sections it opens, or closes. Each part of a dotted name counts.
    Section(usize),
    End(usize),
    Open(Vec<Opening>),
    Declare(Visibility, Vec<Declaration>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Import {
    pub module: Name,
    pub is_public: bool,
    /// It is `import all`.
    pub sees_private_imports: bool,
    pub place: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    Global,
    Local,
    /// It holds where the namespace around it is open, or else the one that is named.
    Scoped(Option<Name>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Declaration {
    Rule(RuleDeclaration),
    Piece {
        name: Name,
        body: Vec<Syntax>,
    },
    Category {
        name: Name,
        has_soft_first_words: bool,
    },
    /// Code may make this a word of some rule.
    Suspect(Name),
    /// A macro looks at the operands of the operator with this word.
    Watched(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuleDeclaration {
    pub category: Name,
    pub name: Option<Name>,
    pub level: Option<Level>,
    pub priority: u32,
    pub items: Vec<Syntax>,
    pub made_by: MadeBy,
    /// Its first word, in its item.
    pub place: Span,
    /// The keyword with its level, such as `infixl:65`.
    pub head: Span,
}

/// `None` if the item has no bearing on the syntax.
pub fn command(text: &str) -> Option<Command> {
    let mut rest = words(text).filter(|word| word.kind != WordKind::Documentation).peekable();
    let first = *rest.peek()?;
    // Most items are these, and need not be read to their end.
    if matches!(first.text, "theorem" | "lemma" | "instance" | "example" | "structure" | "class" | "inductive") {
        return None;
    }
    // A definition with no attribute bears on syntax only if it is a parser.
    if first.text == "def" && !SIGNS_OF_A_PARSER.iter().any(|sign| text.contains(sign)) {
        return None;
    }
    let all: Vec<_> = rest.collect();
    let mut depth = 0;
    let mut modifiers = 0;
    for (index, word) in all.iter().enumerate() {
        let is_outside = depth == 0;
        depth += word.nesting();
        if !is_outside || word.kind != WordKind::Name {
            continue;
        }
        match word.text {
            "in" => modifiers = index + 1,
            "theorem" | "lemma" | "instance" | "example" | "abbrev" => return None,
            "def" => return parser_as_code(&all[..index], &all[index + 1..]),
            "macro_rules" | "elab_rules" => return declared(Visibility::Global, of_macro_rules(&all[index..])),
            keyword if declares_syntax(keyword) => {
                let visibility = visibility_in(&all[modifiers..index]);
                let mut declarations =
                    Vec::from_iter(declaration(&all[index..]).or_else(|| first_string_in(&all[index..])));
                declarations.extend(made_by_quotations(&all[index..]));
                return declared(visibility, declarations);
            }
            "module" | "prelude" | "import" | "namespace" | "section" | "end" | "open" if modifiers == 0 => {
                let is_for_one_command = word.text == "open" && all.iter().any(|word| word.text == "in");
                let is_plain = index == 0 || matches!(word.text, "import" | "section");
                if is_plain && !is_for_one_command {
                    return scope_command(&all[..index], &all[index..]);
                }
            }
            _ => {}
        }
    }
    made_by_use(&all)
}

fn declared(visibility: Visibility, declarations: Vec<Declaration>) -> Option<Command> {
    (!declarations.is_empty()).then_some(Command::Declare(visibility, declarations))
}

fn scope_command(modifiers: &[Word], command: &[Word]) -> Option<Command> {
    let mut reader = Reader::new(command);
    let keyword = reader.next()?;
    let sees_private_imports = keyword.text == "import" && reader.rest.len() > 1 && reader.take(&["all"]);
    let place = reader.rest.first().map_or(keyword.span, |name| name.span);
    let parts = |name: Option<Name>| name.map_or(1, |name| name.split('.').count());
    Some(match keyword.text {
        "module" => Command::Module,
        "prelude" => Command::Prelude,
        "import" => {
            let is_public = modifiers.iter().any(|word| word.text == "public");
            Command::Import(Import { module: reader.name()?, is_public, sees_private_imports, place })
        }
        "namespace" => Command::Namespace(reader.name()?),
        "section" => Command::Section(parts(reader.name())),
        "end" => Command::End(parts(reader.name())),
        _ => Command::Open(openings(reader.rest, true)),
    })
}

/// The namespaces whose syntax the words after `open` bring. `hiding` brings it only in a command of its own.
pub fn openings(after_open: &[Word], is_own_command: bool) -> Vec<Opening> {
    let mut reader = Reader::new(after_open);
    let is_only_syntax = reader.take(&["scoped"]);
    let mut names = Vec::new();
    while let Some(word) = reader.rest.first() {
        match word.text {
            "hiding" if is_own_command => break,
            "hiding" | "renaming" | "(" | "private" => return Vec::new(),
            "in" | "set_option" => break,
            _ => match reader.name() {
                Some(name) => names.push(Opening { name, is_only_syntax }),
                None => break,
            },
        }
    }
    names
}

fn visibility_in(modifiers: &[Word]) -> Visibility {
    let texts: Vec<_> = modifiers.iter().map(|word| word.text).collect();
    match texts[..] {
        [.., "local"] => Visibility::Local,
        [.., "scoped"] => Visibility::Scoped(None),
        [.., "scoped", "[", namespace, "]"] => Visibility::Scoped(Some(namespace.into())),
        _ => Visibility::Global,
    }
}

/// `command` starts with its keyword.
fn declaration(command: &[Word]) -> Option<Declaration> {
    let keyword = command.first()?;
    let left_side = &command[..arrow_in(command).unwrap_or(command.len())];
    let mut reader = Reader::new(left_side.get(1..)?);
    let level = reader.level();
    let head = keyword.span.to(left_side[left_side.len() - reader.rest.len() - 1].span);
    let mut rule = RuleDeclaration {
        category: "term".into(),
        name: None,
        level,
        priority: DEFAULT_PRIORITY,
        items: Vec::new(),
        made_by: MadeBy::Macro,
        place: command.iter().find(|word| word.is_string()).unwrap_or(keyword).span,
        head,
    };
    read_options(&mut reader, &mut rule)?;
    match keyword.text {
        "declare_syntax_cat" => {
            let has_soft_first_words = command.iter().any(|word| matches!(word.text, "both" | "symbol"));
            return Some(Declaration::Category { name: reader.name()?, has_soft_first_words });
        }
        "syntax" if matches!(reader.rest, [_, colon, equals, ..] if colon.text == ":" && equals.text == "=") => {
            let name = reader.name()?;
            return Some(Declaration::Piece { name, body: Reader::new(&reader.rest[2..]).items(false)? });
        }
        "syntax" | "macro" | "elab" => {
            let items = match reader.rest {
                [items @ .., _, less, equals, _] if less.text == "<" && equals.text == "=" => {
                    &reader.rest[..items.len() + 1]
                }
                all => all,
            };
            let [items @ .., colon, category] = items else { return None };
            (colon.text == ":").then_some(())?;
            rule.category = category.text.into();
            rule.items = Reader::new(items).items(keyword.text != "syntax")?;
        }
        "binder_predicate" => {
            reader.name()?;
            rule.category = "binderPred".into();
            rule.items = reader.items(true)?;
        }
        "declare_simp_like_tactic" => {
            let word = command.iter().find(|word| word.is_string())?.text;
            let rest =
                r#"optConfig (discharger)? (&"only")? ("[" (simpStar <|> simpErase <|> simpLemma),* "]")? (location)?"#;
            return stand_in(&format!("syntax {word} {rest} : tactic"), rule.place);
        }
        "register_simp_attr" => {
            let rest = r#"(Tactic.simpPre <|> Tactic.simpPost)? unicode("←", "<-")? (prio)?"#;
            return stand_in(&format!("syntax \"{}\" {rest} : attr", reader.name()?), rule.place);
        }
        "notation" | "notation3" => {
            rule.made_by = if keyword.text == "notation" { MadeBy::Notation } else { MadeBy::Macro };
            rule.items = reader.notation()?;
        }
        fixity => {
            rule.made_by = MadeBy::Fixity;
            rule.items = items_of_fixity(fixity, level?, reader.word_of_notation()?);
        }
    }
    Some(Declaration::Rule(rule))
}

/// The place of the first `=>` outside brackets.
fn arrow_in(command: &[Word]) -> Option<usize> {
    let mut depth = 0;
    command.windows(2).position(|pair| {
        depth += pair[0].nesting();
        depth == 0 && pair[0].text == "=" && pair[1].text == ">"
    })
}

fn read_options(reader: &mut Reader, rule: &mut RuleDeclaration) -> Option<()> {
    loop {
        if reader.take(&["(", "name", ":", "="]) {
            rule.name = reader.name();
        } else if reader.take(&["(", "priority", ":", "="]) {
            rule.priority = reader.sum()?;
        } else if !["prettyPrint", "all", "dsimp"].iter().any(|option| reader.take(&["(", option, ":", "="])) {
            return Some(());
        }
        reader.skip_to_closing()?;
    }
}

fn items_of_fixity(keyword: &str, level: Level, word: Syntax) -> Vec<Syntax> {
    let own = Syntax::term(Some(level));
    let tighter = Syntax::term(Some(level.saturating_add(1)));
    match keyword {
        "infixl" => vec![own, word, tighter],
        "infixr" => vec![tighter, word, own],
        "infix" => vec![tighter.clone(), word, tighter],
        "prefix" => vec![word, own],
        _ => vec![own, word],
    }
}

/// Reads a declaration that stands for another, which is at `place`.
fn stand_in(text: &str, place: Span) -> Option<Declaration> {
    match declaration(&words(text).collect::<Vec<_>>())? {
        Declaration::Rule(rule) => Some(Declaration::Rule(RuleDeclaration { place, head: place, ..rule })),
        other => Some(other),
    }
}

fn first_string_in(command: &[Word]) -> Option<Declaration> {
    command.iter().find(|word| word.is_string()).map(|word| Declaration::Suspect(word.content().into()))
}

/// `definition` starts with the name after `def`.
fn parser_as_code(modifiers: &[Word], definition: &[Word]) -> Option<Command> {
    let is_registered =
        modifiers.iter().any(|word| word.text.ends_with("_parser") && !word.text.starts_with("builtin_"));
    if let [name, _, _, parser, word, ..] = definition
        && parser.text.ends_with("nonReservedSymbol")
        && word.is_string()
        && !definition.iter().any(|each| each.text == ">")
    {
        let body = vec![Syntax::SoftWord(word.content().into())];
        return declared(Visibility::Global, vec![Declaration::Piece { name: name.text.into(), body }]);
    }
    let is_parser =
        is_registered || definition.iter().take(8).any(|word| matches!(word.text, "Parser" | "leading_parser"));
    if !is_parser {
        return None;
    }
    let name = definition.first()?;
    let mut known = include_str!("stand_ins.txt").lines().filter_map(|line| line.split_once(' '));
    let declaration = match known.find(|(known, _)| *known == name.text.trim_matches(['«', '»'])) {
        Some((_, text)) => stand_in(text, name.span),
        None if is_registered => first_string_in(definition),
        None => None,
    };
    declared(Visibility::Global, Vec::from_iter(declaration))
}

fn is_quotation(word: &Word) -> bool {
    word.kind == WordKind::Literal(Literal::Quotation)
}

fn inside_of<'t>(quotation: &Word<'t>) -> impl Iterator<Item = Word<'t>> + use<'t> {
    words(quotation.text.trim_start_matches('`').get(1..).unwrap_or_default())
}

fn of_macro_rules(command: &[Word]) -> Vec<Declaration> {
    let mut found = made_by_quotations(command);
    for pair in command.windows(2).filter(|pair| pair[0].text == "|" && is_quotation(&pair[1])) {
        let pattern = pair[1].text.trim_start_matches('`').get(1..).unwrap_or_default();
        let mut pieces = pattern.split_whitespace();
        let operator = if pattern.starts_with(['$', '(']) {
            pieces.find(|piece| !piece.contains('$'))
        } else {
            pattern.split(['$', '(', ' ']).next()
        };
        found.extend(operator.map(|word| Declaration::Watched(word.into())));
    }
    found
}

/// A macro that expands to a notation declares the words that its quotation holds.
fn made_by_quotations(command: &[Word]) -> Vec<Declaration> {
    let is_notation = |word: &Word| declares_syntax(word.text) && !matches!(word.text, "syntax" | "macro" | "elab");
    let mut found = Vec::new();
    for quotation in command.iter().filter(|word| is_quotation(word)) {
        let after_keyword: Vec<_> = inside_of(quotation).skip_while(|word| !is_notation(word)).collect();
        found.extend(first_string_in(&after_keyword[..arrow_in(&after_keyword).unwrap_or(0)]));
    }
    found
}

/// A command of a library's own that is given a symbol in quotes may declare it, as in `tight_operator " +- "`.
fn made_by_use(command: &[Word]) -> Option<Command> {
    let is_own = command
        .first()
        .is_some_and(|first| first.kind == WordKind::Name && !KNOWN_TO_DECLARE_NOTHING.contains(&first.text));
    let strings = command.iter().take(4).filter(|word| is_own && word.is_string()).map(Word::content);
    let symbols =
        strings.filter(|word| !word.is_empty() && !word.contains(|c: char| c.is_ascii_alphanumeric() || c == ' '));
    declared(Visibility::Global, symbols.map(|word| Declaration::Suspect(word.into())).collect())
}

const SIGNS_OF_A_PARSER: [&str; 3] = ["Parser", "leading_parser", "nonReservedSymbol"];

const KNOWN_TO_DECLARE_NOTHING: [&str; 4] = ["recommended_spelling", "set_option", "attribute", "variable"];

//! Reads a lemon grammar. A rule there has the level of its first token that has one, where yacc takes the last.

use rustc_hash::FxHashMap;

use super::is_name_part;
use crate::engine::Assoc;
use crate::languages::yacc::grammar::{Grammar, MOST_VARIANTS, Rule, SymbolId};
use crate::languages::yacc::lexer::{TokenClass, code_end};
use crate::text::{Span, line_end, skip_while, string_end};

/// The directives whose arguments end in a dot, besides those of a level.
const WITH_A_LIST: [&str; 3] = ["%fallback", "%token", "%wildcard"];

/// Those that take a symbol and code. Any other takes one argument.
const WITH_TWO_ARGUMENTS: [&str; 2] = ["%destructor", "%type"];

/// A rule whose symbols may each be one of several, as in `expr PLUS|MINUS expr`.
struct WrittenRule {
    left: SymbolId,
    choices: Vec<Vec<SymbolId>>,
    prec: Option<SymbolId>,
    span: Span,
}

struct Reader<'r> {
    text: &'r str,
    grammar: &'r mut Grammar,
    tokens: std::iter::Peekable<std::vec::IntoIter<Span>>,
    /// What each `%token_class` stands for.
    classes: FxHashMap<&'r str, Vec<SymbolId>>,
    /// How many `%if` lines are open.
    conditions: usize,
    rules: Vec<WrittenRule>,
}

/// The error is the first text that lemon would refuse.
pub fn read(text: &str, grammar: &mut Grammar) -> Result<(), Span> {
    let tokens = lex(text)?.into_iter().peekable();
    let mut reader = Reader { text, grammar, tokens, classes: FxHashMap::default(), conditions: 0, rules: Vec::new() };
    while let Some(first) = reader.tokens.next() {
        match &text[first] {
            code if code.starts_with('{') => {}
            directive if directive.starts_with('%') => reader.read_directive(first).ok_or(first)?,
            _ => reader.read_rule(first).ok_or(first)?,
        }
    }
    // A level may be declared after its first use.
    for rule in reader.rules {
        add_rule(grammar, &rule).ok_or(rule.span)?;
    }
    group_tightest_level_to_the_left(grammar);
    Ok(())
}

/// Where no token could be shifted, lemon's parser reduces without a look at the next one. So a
/// `%nonassoc` on the tightest level that can follow an operand refuses nothing.
fn group_tightest_level_to_the_left(grammar: &mut Grammar) {
    let after_an_operand = |rule: &Rule| match rule.symbols[..] {
        [first, second, ..] if first == rule.left => Some(second),
        _ => None,
    };
    let level_of = |token| grammar.rank(Some(token)).map_or(u32::MAX, |rank| rank.level);
    let tightest = grammar.rules.iter().filter_map(after_an_operand).map(level_of).max();
    for rank in grammar.symbols.iter_mut().filter_map(|symbol| symbol.rank.as_mut()) {
        if Some(rank.level) == tightest && rank.assoc == Assoc::None {
            rank.assoc = Assoc::Left;
        }
    }
}

fn lex(text: &str) -> Result<Vec<Span>, Span> {
    let mut tokens = Vec::new();
    let mut at = 0;
    loop {
        at = skip_while(text, at, |c| c.is_whitespace() || c == '\u{feff}');
        let unclosed = Span::new(at, text.len());
        let (is_token, end) = match &text.as_bytes()[at..] {
            [] => return Ok(tokens),
            [b'/', b'/', ..] => (false, line_end(text, at)),
            [b'/', b'*', ..] => (false, at + 2 + text[at + 2..].find("*/").ok_or(unclosed)? + 2),
            // It names the value of a symbol.
            [b'(', ..] => (false, at + text[at..].find(')').ok_or(unclosed)? + 1),
            [b'{', ..] => (true, code_end(text, at + 1, false).ok_or(unclosed)?),
            [b'"', ..] => (true, string_end(text, at).ok_or(unclosed)?),
            [b':', b':', b'=', ..] => (true, at + 3),
            [b'%', b'i', b'f', ..] | [b'%', b'e', b'n', b'd', b'i', b'f', ..] => (true, line_end(text, at)),
            [b'%', ..] => (true, skip_while(text, at + 1, is_name_part)),
            _ => (true, skip_while(text, at, is_name_part).max(text.ceil_char_boundary(at + 1))),
        };
        if is_token {
            tokens.push(Span::new(at, end));
        }
        at = end;
    }
}

impl Reader<'_> {
    fn read_directive(&mut self, directive: Span) -> Option<()> {
        match &self.text[directive] {
            "%left" => self.read_level(Assoc::Left)?,
            "%right" => self.read_level(Assoc::Right)?,
            "%nonassoc" => self.read_level(Assoc::None)?,
            "%token_class" => {
                let name = self.tokens.next()?;
                let members = self.names_to_dot()?;
                let members = members.into_iter().map(|span| self.symbol(span)).collect();
                self.classes.insert(&self.text[name], members);
            }
            "%else" => {}
            line if line.starts_with("%if") => self.conditions += 1,
            line if line.starts_with("%endif") => self.conditions = self.conditions.checked_sub(1)?,
            name if WITH_A_LIST.contains(&name) => drop(self.names_to_dot()?),
            name if WITH_TWO_ARGUMENTS.contains(&name) => drop(self.tokens.nth(1)?),
            _ => drop(self.tokens.next()?),
        }
        Some(())
    }

    fn read_level(&mut self, assoc: Assoc) -> Option<()> {
        let names: Vec<_> = self.names_to_dot()?.into_iter().map(|span| (TokenClass::Name, span)).collect();
        self.grammar.declare_level(self.text, &names, assoc);
        if self.conditions > 0 {
            self.grammar.doubt_levels(self.text, &names);
        }
        Some(())
    }

    fn names_to_dot(&mut self) -> Option<Vec<Span>> {
        let mut names = Vec::new();
        while !self.take(".") {
            if !self.take("|") && !self.take("/") {
                names.push(self.name()?);
            }
        }
        Some(names)
    }

    fn read_rule(&mut self, left: Span) -> Option<()> {
        if !self.take("::=") {
            return None;
        }
        let mut rule = WrittenRule { left: self.symbol(left), choices: Vec::new(), prec: None, span: left };
        while !self.take(".") {
            let is_other_choice = self.take("|") || self.take("/");
            let name = self.name()?;
            let members = self.classes.get(&self.text[name]).cloned().unwrap_or_else(|| vec![self.symbol(name)]);
            if is_other_choice {
                rule.choices.last_mut()?.extend(members);
            } else {
                rule.choices.push(members);
            }
            rule.span = left.to(name);
        }
        if self.take("[") {
            let name = self.name()?;
            rule.prec = Some(self.symbol(name));
            if !self.take("]") {
                return None;
            }
        }
        self.rules.push(rule);
        Some(())
    }

    fn take(&mut self, word: &str) -> bool {
        self.tokens.next_if(|&token| &self.text[token] == word).is_some()
    }

    fn name(&mut self) -> Option<Span> {
        self.tokens.next_if(|&token| self.text[token].starts_with(is_name_part))
    }

    fn symbol(&mut self, name: Span) -> SymbolId {
        self.grammar.mention(self.text, TokenClass::Name, name)
    }
}

/// Adds a rule for each way to choose. `None` if there are too many.
fn add_rule(grammar: &mut Grammar, written: &WrittenRule) -> Option<()> {
    let first_with_level = written.choices.iter().flatten().copied().find(|&id| grammar.symbols[id].rank.is_some());
    let mut variants = vec![Vec::new()];
    for choices in &written.choices {
        if variants.len() * choices.len() > MOST_VARIANTS {
            return None;
        }
        let longer = |start: &Vec<SymbolId>| Vec::from_iter(choices.iter().map(|&id| [&start[..], &[id]].concat()));
        variants = variants.iter().flat_map(longer).collect();
    }
    for symbols in variants {
        let prec = written.prec.or(first_with_level);
        grammar.finish(Some(Rule { left: written.left, symbols, prec, inner_actions: Vec::new(), span: written.span }));
    }
    Some(())
}

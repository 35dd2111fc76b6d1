//! Reads a pattern such as `NAME (. NAME | (...))*`.

use super::{Capture, Pattern, Step, Test};
use crate::languages::own::described::expression::RegularExpression;
use crate::languages::own::described::lexicon::Lexicon;
use crate::text::abbreviate;

/// These group, choose and repeat. To be a word of a longer pattern, one needs quotes.
const SPECIAL: [char; 6] = ['(', ')', '|', '?', '*', '+'];

const LONGEST_PATTERN: usize = 4_000;

const CAPTURES: [(&str, Capture); 7] = [
    ("$operator", Capture::Operator),
    ("$level", Capture::Level),
    ("$side", Capture::Side),
    ("$above", Capture::Above),
    ("$below", Capture::Below),
    ("$module", Capture::Module),
    ("$file", Capture::File),
];

/// A pattern as it is written.
enum Written {
    Token(Test),
    End,
    Wildcard {
        is_code: bool,
    },
    Sequence(Vec<Written>),
    Choice(Vec<Written>),
    /// With `?`, `*` or `+`.
    Repeated(Box<Written>, char),
}

impl Pattern {
    /// The error names the pattern and the cause.
    pub fn new(text: &str, lexicon: &Lexicon) -> Result<Pattern, String> {
        let written = Reader { rest: text.trim(), lexicon }.whole();
        let written = written.map_err(|cause| format!("`{}` is no pattern: {cause}", abbreviate(text, 60)))?;
        let mut pattern = Pattern { steps: Vec::new() };
        pattern.add(written);
        pattern.steps.push(Step::Done);
        Ok(pattern)
    }

    fn add(&mut self, written: Written) {
        match written {
            Written::Token(test) => self.steps.push(Step::Take(test)),
            Written::End => self.steps.push(Step::End),
            Written::Wildcard { is_code } => self.add_wildcard(is_code),
            Written::Sequence(parts) => parts.into_iter().for_each(|part| self.add(part)),
            Written::Choice(choices) => self.add_choices(choices),
            Written::Repeated(inner, '+') => {
                let start = self.steps.len();
                self.add(*inner);
                self.steps.push(Step::Fork(start, self.steps.len() + 1));
            }
            Written::Repeated(inner, sign) => {
                let fork = self.reserve();
                self.add(*inner);
                if sign == '*' {
                    self.steps.push(Step::Jump(fork));
                }
                self.steps[fork] = Step::Fork(fork + 1, self.steps.len());
            }
        }
    }

    /// It takes as little as it can, so leaving it is tried first.
    fn add_wildcard(&mut self, is_code: bool) {
        if is_code {
            self.steps.push(Step::EdgeOfCode);
        }
        let fork = self.steps.len();
        self.steps.extend([Step::Fork(fork + 3, fork + 1), Step::Take(Test::Anything { is_code }), Step::Jump(fork)]);
        if is_code {
            self.steps.push(Step::EdgeOfCode);
        }
    }

    fn add_choices(&mut self, mut choices: Vec<Written>) {
        let last = choices.pop();
        let mut exits = Vec::new();
        for choice in choices {
            let fork = self.reserve();
            self.add(choice);
            exits.push(self.reserve());
            self.steps[fork] = Step::Fork(fork + 1, self.steps.len());
        }
        last.into_iter().for_each(|choice| self.add(choice));
        for exit in exits {
            self.steps[exit] = Step::Jump(self.steps.len());
        }
    }

    /// The place of a step that leads to one which is not there yet.
    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Done);
        self.steps.len() - 1
    }
}

struct Reader<'r> {
    rest: &'r str,
    lexicon: &'r Lexicon,
}

impl Reader<'_> {
    fn whole(mut self) -> Result<Written, String> {
        if self.rest.len() > LONGEST_PATTERN {
            return Err(format!("it is longer than {LONGEST_PATTERN} bytes"));
        }
        let is_symbol = |c: char| !c.is_alphanumeric() && !c.is_whitespace() && !"()[]{}'".contains(c);
        if !self.rest.is_empty() && self.rest.chars().all(is_symbol) {
            return Ok(Written::Token(Test::Word(self.rest.to_owned())));
        }
        let written = self.choices()?;
        if self.rest.is_empty() { Ok(written) } else { Err("a `)` has no partner; write the word as ')'".to_owned()) }
    }

    fn choices(&mut self) -> Result<Written, String> {
        let mut choices = vec![self.sequence()?];
        while self.take("|") {
            choices.push(self.sequence()?);
        }
        Ok(Written::Choice(choices))
    }

    fn sequence(&mut self) -> Result<Written, String> {
        let mut parts = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                break;
            }
            let mut part = self.element()?;
            if let Some(sign) = self.rest.chars().next().filter(|sign| "?*+".contains(*sign)) {
                self.rest = &self.rest[1..];
                part = Written::Repeated(Box::new(part), sign);
            }
            parts.push(part);
        }
        if parts.is_empty() {
            return Err("a part of it is empty; a word with `|`, `(` or `)` needs quotes, as in '||'".to_owned());
        }
        Ok(Written::Sequence(parts))
    }

    fn element(&mut self) -> Result<Written, String> {
        for (place, brackets) in self.lexicon.brackets.iter().enumerate() {
            if self.take(&format!("{}...{}", brackets.open, brackets.close)) {
                return Ok(Written::Token(Test::Brackets(place as u8)));
            }
        }
        if self.take("(") {
            let inner = self.choices()?;
            return if self.take(")") {
                Ok(inner)
            } else {
                Err("a `(` is never closed; write the word as '('".to_owned())
            };
        }
        if let Some(word) = self.between('\'') {
            return Ok(Written::Token(Test::Word(self.lexicon.folded(&word).into_owned())));
        }
        if let Some(expression) = self.between('/') {
            let whole_token = RegularExpression::new(&format!("(?:{expression})$"), self.lexicon.ignores_case)?;
            return Ok(Written::Token(Test::Expression(whole_token)));
        }
        let length = self.rest.find(|c: char| c.is_whitespace() || SPECIAL.contains(&c)).unwrap_or(self.rest.len());
        if length == 0 {
            return Err(format!("`{0}` repeats nothing here; write the word as '{0}'", &self.rest[..1]));
        }
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.meaning_of(word)
    }

    fn meaning_of(&self, word: &str) -> Result<Written, String> {
        Ok(Written::Token(match word {
            "END" => return Ok(Written::End),
            "TEXT" => return Ok(Written::Wildcard { is_code: false }),
            "CODE" => return Ok(Written::Wildcard { is_code: true }),
            "NAME" => Test::Name,
            "NUMBER" => Test::Number,
            "STRING" => Test::String,
            "BLOCK" => Test::Block,
            _ if word.strip_prefix('$').is_some_and(|name| name.starts_with(char::is_alphabetic)) => {
                let names = || CAPTURES.map(|(name, _)| name).join(", ");
                let known = CAPTURES.iter().find(|(name, _)| *name == word);
                Test::Capture(known.ok_or_else(|| format!("`{word}` is none of {}", names()))?.1)
            }
            _ => Test::Word(self.lexicon.folded(word).into_owned()),
        }))
    }

    /// Takes the text between two of these marks, if it has no blank in it. So `/` alone is a word.
    fn between(&mut self, mark: char) -> Option<String> {
        let inside = self.rest.strip_prefix(mark)?;
        let unbroken = inside.split(char::is_whitespace).next()?;
        let closes = |&(at, _): &(usize, &str)| {
            at > 0 && inside[at + 1..].chars().next().is_none_or(|c| c.is_whitespace() || SPECIAL.contains(&c))
        };
        let (length, _) = unbroken.match_indices(mark).find(closes)?;
        self.rest = &inside[length + 1..];
        Some(inside[..length].to_owned())
    }

    fn take(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).inspect(|rest| self.rest = rest).is_some()
    }
}

//! Reads the left side of a declaration of syntax. Only that side counts, and it needs no grammar of the file's.

use super::super::characters::Literal;
use super::super::grammar::part::{ARGUMENT, LEAD, Level, MAX, Name};
use super::super::words::{Word, WordKind};
use crate::limits;

/// A part of a rule as it is written, with its names not looked up yet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Syntax {
    Word(Name),
    SoftWord(Name),
    /// A category or a piece.
    Named {
        name: Name,
        level: Option<Level>,
    },
    Row(Vec<Syntax>),
    Either(Vec<Syntax>),
    Call {
        name: Name,
        arguments: Vec<Syntax>,
    },
    List {
        item: Box<Syntax>,
        separator: Box<Syntax>,
        may_be_empty: bool,
        may_end_in_separator: bool,
    },
}

impl Syntax {
    pub fn term(level: Option<Level>) -> Syntax {
        Syntax::Named { name: "term".into(), level }
    }

    fn call(name: &str, argument: Syntax) -> Syntax {
        Syntax::Call { name: name.into(), arguments: vec![argument] }
    }

    fn list(item: Syntax, separator: Syntax, may_be_empty: bool, may_end_in_separator: bool) -> Syntax {
        Syntax::List { item: Box::new(item), separator: Box::new(separator), may_be_empty, may_end_in_separator }
    }
}

/// Each method gives `None` for what Lean would refuse, or what only a macro could explain.
#[derive(Clone, Copy)]
pub struct Reader<'r> {
    pub rest: &'r [Word<'r>],
    depth: usize,
}

impl<'r> Reader<'r> {
    pub fn new(words: &'r [Word<'r>]) -> Reader<'r> {
        Reader { rest: words, depth: 0 }
    }

    pub fn next(&mut self) -> Option<&'r Word<'r>> {
        let (first, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(first)
    }

    /// Takes these words if they are next.
    pub fn take(&mut self, words: &[&str]) -> bool {
        let is_next = self.rest.iter().map(|word| word.text).take(words.len()).eq(words.iter().copied());
        if is_next {
            self.rest = &self.rest[words.len()..];
        }
        is_next
    }

    pub fn name(&mut self) -> Option<Name> {
        self.rest.first().filter(|word| word.kind == WordKind::Name)?;
        self.next().map(|word| word.text.replace(['«', '»'], "").into())
    }

    fn string(&mut self) -> Option<Name> {
        self.rest.first().filter(|word| word.is_string())?;
        self.next().map(|word| word.content().into())
    }

    /// Tries `read`, and takes nothing if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let found = if self.depth < limits::NESTING { read(self) } else { None };
        self.depth -= 1;
        found
    }

    /// A level or a priority, which may be a sum.
    pub fn sum(&mut self) -> Option<u32> {
        let mut total = self.number()?;
        loop {
            if self.take(&["+"]) {
                total = total.saturating_add(self.number()?);
            } else if self.take(&["-"]) {
                total = total.saturating_sub(self.number()?);
            } else {
                return Some(total);
            }
        }
    }

    fn number(&mut self) -> Option<u32> {
        let word = self.next()?;
        match word.text {
            "(" => {
                let sum = self.nested(Self::sum)?;
                self.take(&[")"]).then_some(sum)
            }
            "max" => Some(MAX),
            "arg" => Some(ARGUMENT),
            "lead" => Some(LEAD),
            "min" => Some(10),
            "min1" => Some(11),
            "low" => Some(100),
            "mid" => Some(500),
            "default" => Some(1000),
            "high" => Some(10_000),
            digits if word.kind == WordKind::Literal(Literal::Number) => digits.parse().ok(),
            _ => None,
        }
    }

    /// Such as `:65`.
    pub fn level(&mut self) -> Option<Level> {
        self.attempt(|reader| if reader.take(&[":"]) { reader.number() } else { None })
    }

    /// Passes the rest of a bracket that has been opened.
    pub fn skip_to_closing(&mut self) -> Option<()> {
        let mut depth = 1;
        while depth > 0 {
            depth += self.next()?.nesting();
        }
        Some(())
    }

    /// The items of `notation`, or of Mathlib's `notation3`.
    pub fn notation(mut self) -> Option<Vec<Syntax>> {
        let mut items = Vec::new();
        while !self.rest.is_empty() {
            items.push(if let Some(word) = self.word_of_notation() {
                word
            } else if self.take(&["(", ".", ".", ".", ")"]) {
                Syntax::Named { name: "Batteries.ExtendedBinder.extBinders".into(), level: None }
            } else if self.take(&["("]) {
                self.fold()?
            } else {
                self.name()?;
                let level = self.level();
                if self.take(&[":", "(", "scoped"]) {
                    self.skip_to_closing()?;
                }
                Syntax::term(level)
            });
        }
        Some(items)
    }

    pub fn word_of_notation(&mut self) -> Option<Syntax> {
        self.string().map(Syntax::Word).or_else(|| self.attempt(Self::two_spellings))
    }

    /// `unicode(" ≤ ", " <= ")`.
    fn two_spellings(&mut self) -> Option<Syntax> {
        self.take(&["unicode", "("]).then_some(())?;
        let first = self.string()?;
        self.take(&[","]);
        let spellings = vec![Syntax::Word(first), Syntax::Word(self.string()?)];
        self.skip_to_closing().map(|()| Syntax::Either(spellings))
    }

    /// The rest of `(xs ", "* => foldr …)`.
    fn fold(&mut self) -> Option<Syntax> {
        self.name()?;
        let separator = Syntax::Word(self.string()?);
        self.take(&["*"]).then_some(())?;
        let item = Syntax::term(self.level());
        self.skip_to_closing().map(|()| Syntax::list(item, separator, true, false))
    }

    /// The items of `syntax`. Those of `macro` may each have a label, as in `x:term`.
    pub fn items(mut self, has_labels: bool) -> Option<Vec<Syntax>> {
        let mut items = Vec::new();
        while !self.rest.is_empty() {
            if let [label, colon, ..] = self.rest
                && has_labels
                && label.kind == WordKind::Name
                && colon.text == ":"
            {
                self.rest = &self.rest[2..];
            }
            items.push(self.choice()?);
        }
        Some(items)
    }

    /// Up to a comma or a closing parenthesis.
    fn row(&mut self) -> Option<Syntax> {
        let mut items = Vec::new();
        while !matches!(self.rest.first()?.text, "," | ")") {
            items.push(self.nested(Self::choice)?);
        }
        Some(Syntax::Row(items))
    }

    fn choice(&mut self) -> Option<Syntax> {
        let mut choices = vec![self.repeated()?];
        while self.take(&["<", "|", ">"]) {
            choices.push(self.repeated()?);
        }
        if choices.len() == 1 { choices.pop() } else { Some(Syntax::Either(choices)) }
    }

    fn repeated(&mut self) -> Option<Syntax> {
        let mut item = self.single()?;
        for _ in 0..4 {
            let may_be_empty = self.rest.iter().take(2).any(|word| word.text == "*");
            item = if self.take(&[",", "*"]) || self.take(&[",", "+"]) {
                Syntax::list(item, Syntax::Word(",".into()), may_be_empty, self.take(&[",", "?"]))
            } else if self.take(&["?"]) {
                Syntax::call("optional", item)
            } else if self.take(&["*"]) {
                Syntax::call("many", item)
            } else if self.take(&["+"]) {
                Syntax::call("many1", item)
            } else {
                break;
            };
        }
        Some(item)
    }

    fn single(&mut self) -> Option<Syntax> {
        if let Some(word) = self.word_of_notation() {
            return Some(word);
        }
        if self.take(&["&"]) {
            return self.string().map(Syntax::SoftWord);
        }
        if self.take(&["!"]) {
            return self.nested(Self::single).map(|item| Syntax::call("notFollowedBy", item));
        }
        if self.take(&["("]) {
            let row = self.row()?;
            return self.take(&[")"]).then_some(row);
        }
        let is_call = matches!(self.rest, [name, next, ..] if next.text == "(" && name.span.end == next.span.start);
        let name = self.name()?;
        if !is_call {
            return Some(Syntax::Named { name, level: self.level() });
        }
        self.next();
        let mut arguments = vec![self.row()?];
        let mut may_end_in_separator = false;
        while self.take(&[","]) {
            if self.take(&["allowTrailingSep"]) {
                may_end_in_separator = true;
            } else {
                arguments.push(self.row()?);
            }
        }
        self.take(&[")"]).then_some(())?;
        if !matches!(&*name, "sepBy" | "sepBy1") {
            return Some(Syntax::Call { name, arguments });
        }
        let separator = arguments.pop()?;
        Some(Syntax::list(arguments.into_iter().next()?, separator, &*name == "sepBy", may_end_in_separator))
    }
}

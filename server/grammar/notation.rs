//! Writes a document's table as a grammar for a parser generator.

use super::ladder::{self, Labels};
use super::names::Names;
use super::productions::{Grammar, Production};
use crate::engine::{Edge, Operator, Part, Role, Scheme};
use crate::workspace::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Bison,
    Ebnf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It has just the trees of the table.
    Exact,
    /// It has a nonterminal for each level, and names that a person can read.
    Ladder,
}

/// The grammar of the operators that hold at the document's end. The error says why there is none.
pub fn grammar(analysis: &Analysis, notation: Notation, form: Form) -> Result<String, String> {
    if analysis.document.language.profile().is_grammar {
        let advice = "name one nonterminal in a .mixfix file, as in `import \"calc.y\" (expr)`, and export that file";
        return Err(format!("it is a grammar already, with operators for each nonterminal; {advice}"));
    }
    analysis.with_operators(None, |table, operators| {
        if table.scheme == Scheme::Descending {
            return Err("each of its holes has a level of its own, which the exported grammar cannot say".to_owned());
        }
        let parts = [Part::Word("(".into()), Part::Hole, Part::Word(")".into())];
        let pair = Operator::new(Edge::Closed, parts, Edge::Closed).with_role(Role::Group);
        let operators: Vec<_> = operators.into_iter().filter(|each| each.role != Role::Group).chain([&pair]).collect();
        let meetings = Grammar::meetings(table, &operators)?;
        let (grammar, labels) = match form {
            Form::Exact => numbered(Grammar::of(&meetings)?),
            Form::Ladder => ladder::grammar(&meetings)?,
        };
        let mut separators: Vec<_> = operators.iter().flat_map(|each| each.separators()).collect();
        separators.sort_unstable();
        separators.dedup();
        Ok(Writer { notation, form, operators: &operators, labels, separators }.write(&grammar))
    })
}

fn numbered(grammar: Grammar) -> (Grammar, Labels) {
    let name = |number| if number == 0 { "expr".to_owned() } else { format!("e{number}") };
    let count = grammar.rules.len();
    (grammar, Labels { names: (0..count).map(name).collect(), comments: vec![String::new(); count], caveat: None })
}

struct Writer<'w> {
    notation: Notation,
    form: Form,
    operators: &'w [&'w Operator],
    labels: Labels,
    /// Those of the holes that repeat. Each has a nonterminal for its lists.
    separators: Vec<&'w str>,
}

impl Writer<'_> {
    fn write(&self, grammar: &Grammar) -> String {
        let mut text = self.labels.caveat.as_ref().map_or(String::new(), |caveat| self.comment(caveat));
        text += &match self.notation {
            Notation::Bison => self.tokens(),
            Notation::Ebnf => "ATOM = ? a name or a literal ? ;\n".to_owned(),
        };
        for (number, rule) in grammar.rules.iter().enumerate() {
            let choices: Vec<_> = rule.iter().map(|&production| self.choice(production)).collect();
            text += &self.rule(&self.labels.comments[number], &self.labels.names[number], &choices);
        }
        for separator in &self.separators {
            let list = self.list_with(separator);
            let filled = format!("filled_{list}");
            let nothing = if self.notation == Notation::Bison { "%empty" } else { "" };
            let longer = self.sequence(&[filled.clone(), self.quoted(separator), "expr".to_owned()]);
            text += &self.rule("", &list, &[nothing.to_owned(), filled.clone()]);
            text += &self.rule("", &filled, &["expr".to_owned(), longer]);
        }
        text
    }

    fn rule(&self, comment: &str, name: &str, choices: &[String]) -> String {
        let defines = if self.notation == Notation::Bison { ':' } else { '=' };
        let comment = if comment.is_empty() { String::new() } else { self.comment(comment) };
        format!("\n{comment}{name}\n  {defines} {}\n  ;\n", choices.join("\n  | "))
    }

    fn comment(&self, text: &str) -> String {
        match self.notation {
            Notation::Bison => format!("// {text}\n"),
            Notation::Ebnf => format!("(* {} *)\n", text.replace("*)", "* )").replace("(*", "( *")),
        }
    }

    fn tokens(&self) -> String {
        let mut words: Vec<_> = self.operators.iter().flat_map(|each| each.words().chain(each.separators())).collect();
        words.sort_unstable();
        words.dedup();
        let mut names = Names::new(&["ATOM"]);
        let mut text = "%token ATOM\n".to_owned();
        for (word, number) in words.iter().zip(1..) {
            let name = if self.form == Form::Ladder { names.of_token(word) } else { format!("T{number}") };
            text += &format!("%token {name} {}\n", self.quoted(word));
        }
        text + "\n%%\n"
    }

    fn choice(&self, production: Production) -> String {
        let name = |number: usize| self.labels.names[number].clone();
        match production {
            Production::Atom => "ATOM".to_owned(),
            Production::Single(next) => name(next),
            Production::Apply(left, operator, right) => {
                let operator = self.operators[operator];
                let parts = operator.parts.iter().enumerate().map(|(place, part)| match part {
                    Part::Word(word) => self.quoted(word),
                    Part::Hole => operator.separator_of(place).map_or(name(0), |separator| self.list_with(separator)),
                });
                self.sequence(&Vec::from_iter(left.map(name).into_iter().chain(parts).chain(right.map(name))))
            }
        }
    }

    fn list_with(&self, separator: &str) -> String {
        format!("{}_list", Names::new(&[]).of_token(separator).to_lowercase())
    }

    fn sequence(&self, symbols: &[String]) -> String {
        symbols.join(if self.notation == Notation::Bison { " " } else { ", " })
    }

    fn quoted(&self, word: &str) -> String {
        match self.notation {
            Notation::Bison => format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")),
            // ISO EBNF has no escapes, only the other kind of quote.
            Notation::Ebnf => {
                format!("\"{}\"", word.replace('"', "\", '\"', \"")).replace("\"\", ", "").replace(", \"\"", "")
            }
        }
    }
}

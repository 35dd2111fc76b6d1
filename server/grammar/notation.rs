//! Writes a document's table as a grammar for a parser generator.

use super::productions::{Grammar, Production};
use crate::engine::{Edge, Operator, Part, Role, Scheme};
use crate::workspace::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Bison,
    Ebnf,
}

/// The grammar of the operators that hold at the document's end. The error says why there is none.
pub fn grammar(analysis: &Analysis, notation: Notation) -> Result<String, String> {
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
        Ok(notation.write(&Grammar::of(table, &operators)?, &operators))
    })
}

fn nonterminal(number: usize) -> String {
    if number == 0 { "expr".to_owned() } else { format!("e{number}") }
}

impl Notation {
    fn write(self, grammar: &Grammar, operators: &[&Operator]) -> String {
        let (mut text, defines) = match self {
            Notation::Bison => (self.tokens(operators), ':'),
            Notation::Ebnf => ("ATOM = ? a name or a literal ? ;\n".to_owned(), '='),
        };
        for (number, rule) in grammar.rules.iter().enumerate() {
            let choices: Vec<_> = rule.iter().map(|&production| self.choice(production, operators)).collect();
            text += &format!("\n{}\n  {defines} {}\n  ;\n", nonterminal(number), choices.join("\n  | "));
        }
        text
    }

    fn tokens(self, operators: &[&Operator]) -> String {
        let mut words: Vec<_> = operators.iter().flat_map(|each| each.words()).collect();
        words.sort_unstable();
        words.dedup();
        let lines = words.iter().zip(1..).map(|(word, number)| format!("%token T{number} {}\n", self.quoted(word)));
        format!("%token ATOM\n{}\n%%\n", lines.collect::<String>())
    }

    fn choice(self, production: Production, operators: &[&Operator]) -> String {
        match production {
            Production::Atom => "ATOM".to_owned(),
            Production::Single(next) => nonterminal(next),
            Production::Apply(left, operator, right) => {
                let parts = operators[operator].parts.iter().map(|part| match part {
                    Part::Word(word) => self.quoted(word),
                    Part::Hole => nonterminal(0),
                });
                let all = left.map(nonterminal).into_iter().chain(parts).chain(right.map(nonterminal));
                all.collect::<Vec<_>>().join(if self == Notation::Bison { " " } else { ", " })
            }
        }
    }

    fn quoted(self, word: &str) -> String {
        match self {
            Notation::Bison => format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")),
            // ISO EBNF has no escapes, only the other kind of quote.
            Notation::Ebnf => {
                format!("\"{}\"", word.replace('"', "\", '\"', \"")).replace("\"\", ", "").replace(", \"\"", "")
            }
        }
    }
}

//! Each line is an expression, or a declaration such as `infixl 6 +`.

use std::sync::Arc;

use typed_arena::Arena;

use crate::doubt::Doubt;
use crate::engine::*;
use crate::files::Importer;
use crate::syntax::redeclare::{is_digit, keyword_and_level};
use crate::syntax::{Cut, Facts, Fingerprint, History, Item, Language, Profile, Redeclare, Scope, State, Statement};
use crate::text::{Source, Span, next_line, skip_while};

pub struct Sums;

const TABLE: Table = Table::new(Scheme::Agreeing);

impl Language for Sums {
    fn profile(&self) -> &Profile {
        &Profile { name: "Sums", suffixes: &[".sums"], ..Profile::DEFAULT }
    }

    fn first_item(&self, text: &str, state: State) -> Cut {
        Cut::new(next_line(text, 0), state)
    }

    fn tokens(&self, item: Item) -> Vec<Span> {
        let token_from = |at| {
            let start = skip_while(item.text, at, char::is_whitespace);
            let word_end = skip_while(item.text, start, |c| !c.is_whitespace() && !"()".contains(c));
            (start < item.text.len()).then(|| Span::new(start, word_end.max(start + 1)))
        };
        std::iter::successors(token_from(0), |last| token_from(last.end as usize)).collect()
    }

    fn facts(&self, item: Item) -> Option<Facts> {
        (!self.statements(item).is_empty()).then(|| Facts::for_everybody(item.text))
    }

    fn declared(&self, item: Item) -> Fingerprint {
        self.facts(item).map(|facts| facts.fingerprint).unwrap_or_default()
    }

    fn scope(&self, _: &Importer, source: &Arc<Source>, items: &[Item]) -> Arc<dyn Scope> {
        let mut operators = History::default();
        for item in items {
            for Statement { fixity, names, .. } in self.statements(*item) {
                let keyword = &item.text[fixity[0]];
                let level = &item.text[fixity[1]];
                let edge = Edge::Open(Strength::new(level.parse().unwrap_or(9.0), Assoc::of_infix_keyword(keyword)));
                let (name, span) = &names[0];
                let origin = Origin::Declared(source.site(span.shifted(item.anchor)));
                let operator = Operator::of_word(edge, name, edge).with_fixity(format!("{keyword} {level}"), origin);
                operators.set(name, item.anchor + 1, operator);
            }
        }
        Arc::new(Declared(operators))
    }

    fn redeclare(&self) -> Option<&dyn Redeclare> {
        Some(self)
    }
}

impl Redeclare for Sums {
    fn read_fixity(&self, written: &str) -> Result<String, &'static str> {
        keyword_and_level(written, &["infixl", "infixr", "infix"], None, is_digit).ok_or("`infixl 6`")
    }

    fn statements(&self, item: Item) -> Vec<Statement> {
        let [keyword, level, name] = self.tokens(item)[..] else { return Vec::new() };
        let names = vec![(item.text[name].to_owned(), name)];
        let statement = Statement { span: keyword.to(name), fixity: vec![keyword, level], names, is_local: false };
        Vec::from_iter(self.read_fixity(&item.text[keyword.to(level)]).map(|_| statement))
    }
}

struct Declared(History<Operator>);

impl Scope for Declared {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let mut tree = Tree::new(TABLE, item.text.len());
        if Sums.facts(item).is_some() {
            return tree;
        }
        let group = |tokens: &[Token<'a>], tree: &mut Tree<'a>| {
            Run { text: item.text, tokens, juxtaposition: None, at: 0 }.group(tree)
        };
        let mut run = Vec::new();
        // For each `(` that is open, the run before it.
        let mut open = Vec::new();
        for span in Sums.tokens(item) {
            let word = &item.text[span];
            if word == "(" {
                open.push((span, std::mem::take(&mut run)));
            } else if let Some((opening, outer)) = open.pop_if(|_| word == ")") {
                let content = group(&std::mem::replace(&mut run, outer), &mut tree);
                let pair = tree.pair(opening.to(span), content);
                run.push(Token::node(&tree, pair));
            } else if let Some(operator) = self.0.get(word, item.anchor) {
                run.push(Token::word(span, [operator]));
            } else if word.starts_with(char::is_alphanumeric) {
                run.push(Token::leaf(span));
            } else {
                tree.freeze(span, Doubt::Unresolved { word: word.into() });
            }
        }
        tree.root = (!run.is_empty()).then(|| group(&run, &mut tree));
        tree.leave_the_rest_to_the_compiler(open.first().map(|(opening, _)| *opening), item.text);
        tree
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        (TABLE, self.0.all(item.anchor).map(|(_, operator)| operator).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        !before.ends_with([' ', '(']) && !after.starts_with([' ', ')', '\n', '\r'])
    }
}

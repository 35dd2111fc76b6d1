//! Reads one sentence. A command with terms is read in full, and any other is searched for plain terms.

pub mod grammar;
mod keep;
mod mending;
mod tactics;

use self::grammar::SENTENCE;
use super::items::head;
use super::operators::{LOOSEST, TABLE};
use super::plugins;
use super::version::{TIGHT_BINDERS, Version};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::descent::{Builds, Descent, GrammarEntry, Lexeme, RuleLevel, Rules, Stuck, Tolerated};
use crate::engine::{Fault, NodeId, Side, Tree};
use crate::text::{Span, abbreviate};

/// The grammar at one place of a file.
#[derive(Clone, Copy)]
pub struct Parser<'p, 'a> {
    pub text: &'p str,
    pub rules: &'a Rules,
    pub anchor: u32,
    pub version: Version,
    /// Whether the user is told of a term that is only tolerated. No edit makes one in either case.
    pub warns_of_tolerance: bool,
}

/// A phrase that was read.
struct Read {
    node: NodeId,
    /// The index of the token after it.
    end: usize,
    tolerated: Vec<Tolerated>,
}

impl<'a> Parser<'_, 'a> {
    pub fn sentence(self, tokens: &[Lexeme]) -> Tree<'a> {
        let mut tree = Tree::new(TABLE, self.text.len());
        let head = head(tokens);
        let Some(first) = tokens.get(head.command) else { return tree };
        // Placed before the sentence, so that the hover of a plain term in it gives no warning.
        let before = Span::empty_at(first.span.start);
        match self.read(&mut tree, tokens, head.command, SENTENCE, 0) {
            Ok(Some(read)) => {
                if let Some(next) = tokens.get(read.end) {
                    tree.freeze(next.span, Doubt::not_understood("whether the dot before this ends the sentence"));
                }
                self.accept(&mut tree, &read);
            }
            Ok(None) => {
                let is_tactic = !first.text.starts_with(char::is_uppercase);
                let what = if is_tactic {
                    "tactics".into()
                } else {
                    format!("the command {}", abbreviate(first.text, 30)).into()
                };
                tree.freeze(before, Doubt::NotUnderstood(what));
                if !self.read_wrapped(&mut tree, tokens, head.command) {
                    tactics::find_terms(self, &mut tree, tokens, head.command);
                }
            }
            Err(Stuck { at, is_too_deep: true }) => tree.report_too_deep(tokens[at.min(tokens.len() - 1)].span),
            Err(stuck) => {
                if !mending::mend(self, &mut tree, tokens, head.command, stuck) {
                    let (span, what) = tokens
                        .get(stuck.at)
                        .map_or((before, "where this sentence ends"), |token| (token.span, "the syntax here"));
                    tree.freeze(span, Doubt::not_understood(what));
                    tactics::find_terms(self, &mut tree, tokens, head.command);
                }
            }
        }
        if head.is_trial {
            tree.freeze(before, Doubt::not_understood("a command that is only tried"));
            tree.faults.clear();
        }
        tree
    }

    /// Whether the command is a plugin's, and one of Rocq's own follows it, as in `HB.instance Definition …`.
    fn read_wrapped(self, tree: &mut Tree<'a>, tokens: &[Lexeme], command: usize) -> bool {
        if !plugins::is_wrapper(tokens[command].text) {
            return false;
        }
        let Ok(Some(read)) = self.read(tree, tokens, command + 1, SENTENCE, 0) else { return false };
        self.accept(tree, &read);
        tree.faults.clear();
        true
    }

    /// The tree is left as it was unless a phrase is read.
    fn read(
        self,
        tree: &mut Tree<'a>,
        tokens: &[Lexeme],
        start: usize,
        entry: GrammarEntry,
        level: RuleLevel,
    ) -> Result<Option<Read>, Stuck> {
        let mark = tree.mark();
        let mut descent = Descent::new(self.rules, self.anchor, tokens, tree, start);
        let outcome = descent.read(entry, level);
        let Descent { at: end, tolerated, .. } = descent;
        if !matches!(outcome, Ok(Some(_))) {
            tree.rewind(mark);
        }
        Ok(outcome?.map(|node| Read { node, end, tolerated }))
    }

    fn accept(self, tree: &mut Tree<'a>, read: &Read) {
        tree.root = Some(read.node);
        keep::flag_pairs(tree, self.text);
        self.warn(tree, &read.tolerated);
    }

    /// A binding is a term of level 200 with no left operand, such as `fun x => x`.
    fn starts_with_binding(self, tree: &Tree, node: NodeId) -> bool {
        let left_edge = std::iter::successors(Some(node), |&id| tree.outer_operand(id, Side::Left));
        let Some(first) = left_edge.filter_map(|id| tree.operator(id)).find(|it| !it.left.is_open()) else {
            return false;
        };
        let mut bindings = self.rules.starting().filter(|rule| rule.level == LOOSEST);
        bindings.any(|rule| matches!(&rule.builds, Builds::Application(operator) if std::ptr::eq(&**operator, first)))
    }

    fn warn(self, tree: &mut Tree<'a>, tolerated: &[Tolerated]) {
        for &Tolerated { node, level, allowed } in tolerated {
            let span = tree.span(node);
            // Since 8.19 a binding that ends early gives back the operator after it.
            if self.version.has(TIGHT_BINDERS).is_none() && self.starts_with_binding(tree, node) {
                let doubt = Doubt::not_understood("a term that Coq 8.18 and 8.19 group differently");
                tree.ancestors(node)
                    .chain([node])
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|id| tree.doubt(id, doubt.clone()));
                tree.freeze(span, doubt);
                continue;
            }
            let message = format!(
                "`{}` is at level {level}, and its place takes level {} at most: Rocq tolerates that without parentheses, but since 9.2 it warns that it will stop",
                abbreviate(&self.text[span], 30),
                allowed.unwrap_or(0),
            );
            let is_muted = !self.warns_of_tolerance;
            tree.faults.push(Fault {
                readings: vec![vec![span]],
                is_muted,
                ..Fault::new(Code::LevelTolerance, span, message)
            });
        }
    }
}

//! A picture of a tree as the JSON that VS Code's panel and the web page draw. All its text is plain.

use serde::Serialize;

use super::panel::Picture;
use crate::describe::{Phrase, WrittenOut};
use crate::text::Span;

/// Each front has its own `Range`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TreeMessage<Range> {
    expression: String,
    /// The expression again, with the parentheses that are only implied set apart.
    expression_parts: Vec<Part>,
    explanation: String,
    /// The explanation again, with its code set apart.
    phrases: Vec<Stretch>,
    nodes: Vec<Node<Range>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Part {
    text: String,
    is_added: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Stretch {
    text: String,
    is_code: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Node<Range> {
    label: String,
    range: Range,
    /// An index into `nodes`.
    parent: Option<usize>,
    is_focus: bool,
    is_operator: bool,
    is_folded: bool,
    note: Option<String>,
}

impl<Range> TreeMessage<Range> {
    pub fn of(picture: Picture, range_of: impl Fn(Span) -> Range) -> Self {
        let nodes = picture.nodes.into_iter().map(|node| Node {
            label: node.label,
            range: range_of(node.span),
            parent: node.parent,
            is_focus: node.is_focus,
            is_operator: node.is_operator,
            is_folded: node.is_folded,
            note: node.note,
        });
        TreeMessage {
            expression_parts: parts_of(&picture.expression),
            expression: picture.expression.text,
            explanation: picture.explanation.iter().map(Phrase::text).collect(),
            phrases: picture.explanation.iter().map(Stretch::of).collect(),
            nodes: nodes.collect(),
        }
    }
}

impl Stretch {
    pub fn of(phrase: &Phrase) -> Stretch {
        Stretch { text: phrase.text().to_owned(), is_code: matches!(phrase, Phrase::Code(_)) }
    }
}

pub fn parts_of(expression: &WrittenOut) -> Vec<Part> {
    expression.parts().into_iter().map(|(text, is_added)| Part { text: text.to_owned(), is_added }).collect()
}

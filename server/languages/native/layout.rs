//! Sets the spacing of a native item, and breaks long lines at the loosest operator.
//!
//! The author's line breaks stay, and so does every gap that holds a comment.

use crate::engine::{Kind, NodeId, Operator, Side, Tree};
use crate::limits;
use crate::text::{Span, line_break_of, line_start, spans_lines};

const INDENT: usize = 2;

struct Token {
    span: Span,
    /// Whether it is written without a space on its left, and on its right.
    hugs: [bool; 2],
    /// If a line may break before it: how deep its operator is, a chain counting as one.
    break_depth: Option<u32>,
}

/// The usual spacing, then a wider one for when that would be read as other words.
pub fn candidates(text: &str, tree: &Tree, width: usize, joins: &dyn Fn(&str, &str) -> bool) -> Vec<String> {
    let tokens = tokens(text, tree);
    [true, false].map(|is_snug| lay_out(text, &tokens, width, is_snug, joins)).into()
}

fn tokens(text: &str, tree: &Tree) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut depths = vec![0; tree.size()];
    for id in tree.preorder() {
        let level =
            |id| tree.operator(id).filter(|operator| operator.left.is_open()).map(|operator| operator.left.strength());
        if let Some(parent) = tree.parent(id) {
            let is_chain = level(id).is_some() && level(id) == level(parent);
            depths[id.index()] = depths[parent.index()] + u32::from(!is_chain);
        }
        let span = tree.span(id);
        let depth = depths[id.index()];
        match tree.kind(id) {
            // The two halves of `AND="&&"` in an import are one token.
            Kind::Leaf if tree.parent(id).is_some_and(|parent| matches!(tree.kind(parent), Kind::Form(_))) => {
                match tokens.last_mut().filter(|last: &&mut Token| last.span.end == span.start) {
                    Some(last) => last.span.end = span.end,
                    None => tokens.push(Token { span, hugs: [false; 2], break_depth: None }),
                }
            }
            Kind::Leaf => tokens.push(Token { span, hugs: [false; 2], break_depth: None }),
            Kind::Pair => tokens.extend([
                Token { span: Span { end: span.start + 1, ..span }, hugs: [false, true], break_depth: None },
                Token { span: Span { start: span.end - 1, ..span }, hugs: [true, false], break_depth: None },
            ]),
            Kind::Apply(operator) => tokens.extend(words(text, tree, id, operator, depth)),
            _ => {}
        }
    }
    tokens.sort_by_key(|token| token.span);
    // Juxtaposition has no word to break before, so its right operand stands in.
    for id in tree.preorder().filter(|&id| tree.operator(id).is_some() && tree.words(id).is_empty()) {
        let start = tree.outer_operand(id, Side::Right).map(|operand| tree.span(operand).start);
        if let Ok(index) = tokens.binary_search_by_key(&start, |token| Some(token.span.start)) {
            tokens[index].break_depth = Some(depths[id.index()]);
        }
    }
    tokens
}

fn words<'w>(
    text: &'w str,
    tree: &'w Tree,
    id: NodeId,
    operator: &'w Operator,
    depth: u32,
) -> impl Iterator<Item = Token> + 'w {
    let words = tree.words(id);
    // `-a` is snug, but `$ a + b` is not: that would suggest the wrong tree.
    let is_simple = move |side| {
        let is_closed = |inner: &Operator| !inner.left.is_open() && !inner.right.is_open();
        tree.outer_operand(id, side).is_some_and(|operand| tree.operator(operand).is_none_or(is_closed))
    };
    words.iter().enumerate().map(move |(index, &span)| {
        let word = &text[span];
        let is_lone_symbol = words.len() == 1 && !word.contains(char::is_alphanumeric);
        let is_postfix = index == 0 && operator.left.is_open() && !operator.right.is_open();
        let hugs = match word {
            "(" | "[" => [is_postfix, true],
            ")" | "]" | "," | ";" => [true, false],
            _ if word.starts_with("--") => [operator.left.is_open(), operator.right.is_open()],
            _ if is_lone_symbol && is_postfix => [is_simple(Side::Left), false],
            _ if is_lone_symbol && !operator.left.is_open() => [false, is_simple(Side::Right)],
            _ => [false; 2],
        };
        let may_break = !hugs[0] && (index > 0 || operator.left.is_open() && operator.right.is_open());
        Token { span, hugs, break_depth: may_break.then_some(depth) }
    })
}

fn lay_out(text: &str, tokens: &[Token], width: usize, is_snug: bool, joins: &dyn Fn(&str, &str) -> bool) -> String {
    let Some((first, last)) = tokens.first().zip(tokens.last()) else { return text.to_owned() };
    // What stands before each token.
    let mut gaps = vec![text[..first.span.start as usize].to_owned()];
    for pair in tokens.windows(2) {
        let before = &text[pair[0].span];
        let after = &text[pair[1].span];
        let gap = &text[pair[0].span.end as usize..pair[1].span.start as usize];
        let is_bracket = before == "(" || after == ")" || before.starts_with("--") || after.starts_with("--");
        let touches =
            (pair[0].hugs[1] || pair[1].hugs[0]) && (is_snug || is_bracket) && (after == "(" || !joins(before, after));
        gaps.push(match gap {
            _ if !gap.trim().is_empty() => gap.to_owned(),
            _ if spans_lines(gap) => gap.trim_start_matches([' ', '\t']).to_owned(),
            _ => if touches { "" } else { " " }.to_owned(),
        });
    }
    break_lines(text, tokens, &mut gaps, width);
    let mut result: String = gaps.iter().zip(tokens).flat_map(|(gap, token)| [gap, &text[token.span]]).collect();
    let rest = &text[last.span.end as usize..];
    let trimmed = rest.trim_start_matches([' ', '\t']);
    result.push_str(if trimmed.is_empty() || trimmed.starts_with(['\n', '\r']) { trimmed } else { rest });
    result
}

fn break_lines(text: &str, tokens: &[Token], gaps: &mut [String], width: usize) {
    let starts: Vec<_> = (0..tokens.len()).filter(|&index| index == 0 || spans_lines(&gaps[index])).collect();
    let lines_between = |starts: &[usize], end| {
        starts.iter().zip(starts.iter().skip(1).chain([&end])).map(|(&start, &end)| start..end).collect::<Vec<_>>()
    };
    let mut lines = lines_between(&starts, tokens.len());
    let line_break = line_break_of(text);
    while let Some(line) = lines.pop() {
        let lead = &gaps[line.start][line_start(&gaps[line.start], gaps[line.start].len())..];
        let indent = lead.chars().take_while(|c| c.is_whitespace()).count() + INDENT;
        let rest = line.clone().skip(1).flat_map(|index| [&gaps[index], &text[tokens[index].span]]);
        let fits =
            [lead, &text[tokens[line.start].span]].into_iter().chain(rest).flat_map(str::chars).nth(width).is_none();
        // Past half the width, indenting further makes no line shorter.
        if fits || indent > width / 2 {
            continue;
        }
        let depth = |index: usize| if gaps[index] == " " { tokens[index].break_depth } else { None };
        let Some(loosest) = line.clone().skip(1).filter_map(depth).min() else { continue };
        // Each level of nesting would cost another pass over the line.
        if line.clone().skip(1).filter_map(depth).any(|depth| depth - loosest > limits::LAID_OUT_DEPTH) {
            continue;
        }
        let starts: Vec<_> =
            line.clone().filter(|&index| index == line.start || depth(index) == Some(loosest)).collect();
        for &index in &starts[1..] {
            gaps[index] = format!("{line_break}{}", " ".repeat(indent));
        }
        lines.extend(lines_between(&starts, line.end));
    }
}

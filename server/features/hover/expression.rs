//! How the operator under the cursor groups, and why: the answer, the reason, and then the tree.

use super::declaration::{declaration_hover, of_remark};
use super::layout::{COLUMNS, Hover};
use super::meanings::meanings;
use super::rivals::{introduction, note_on_minus, reasons, rivals};
use crate::codes::Code;
use crate::describe::{
    Declaration, Excerpt, WIDTH, WrittenOut, expression_root, focus_at, is_worth_unfolding, operands,
    outer_application, paragraph, with_code,
};
use crate::engine::{Fault, NodeId, Role, Tree};
use crate::features::holes::piece_for_reading;
use crate::text::{Edit, Span, abbreviate, apply_edits, spans_lines};
use crate::workspace::{Analysis, Piece};

/// `explain` draws an expression of up to so many applications whole.
const WHOLE: usize = 100;

/// How many applications are shown of one that is not shown whole.
const PART: usize = 12;

/// How much of an expression is shown.
#[derive(Clone, Copy)]
pub enum Extent {
    /// The focus and its rivals, with an answer of at most so many columns.
    Rivals {
        columns: usize,
    },
    Whole,
}

/// The hover that an editor shows. A comment or a string has none.
pub fn hover(analysis: &Analysis, offset: u32) -> Option<Hover> {
    let piece = piece_for_reading(analysis, offset)?;
    let local = offset.checked_sub(piece.start)?;
    let tokens = analysis.tokens(piece.item());
    let under = tokens.iter().find(|token| token.contains(local));
    let token = *under.or_else(|| tokens.iter().find(|token| token.end == local && !token.is_empty()))?;
    if let Some(hover) = declaration_hover(analysis, &piece, offset) {
        return Some(hover.fitted());
    }
    if piece.text[token].starts_with('"') {
        return None;
    }
    analysis.with_tree(piece.item(), |tree| {
        let at = local.min(piece.text.floor_char_boundary(token.end as usize - 1) as u32);
        let focus = focus_at(tree, &piece.text, at)?;
        let extent = Extent::Rivals { columns: COLUMNS };
        let hover = describe(analysis, piece.start, tree, &only_code(&piece.text, &tokens), focus, extent)?;
        // A hover with an answer has been fitted already.
        Some(if hover.answer.is_some() { hover } else { hover.fitted() })
    })
}

/// Whether an operator's word, a parenthesis or a fixity declaration is under the cursor.
pub fn is_on_operator(analysis: &Analysis, offset: u32) -> bool {
    let Some(piece) = piece_for_reading(analysis, offset) else { return false };
    let Some(local) = offset.checked_sub(piece.start) else { return false };
    let has_word = |tree: &Tree| {
        let words = focus_at(tree, &piece.text, local).map_or(&[][..], |focus| tree.words(focus));
        // A pointer on the right half of a character counts as after it.
        words.iter().any(|word| word.touches(Span::empty_at(local)))
    };
    let Some((before, rest)) = piece.text.split_at_checked(local as usize) else { return false };
    let is_on_blank = rest.chars().next().is_none_or(char::is_whitespace);
    rest.starts_with(['(', ')'])
        || is_on_blank && before.ends_with(['(', ')'])
        || analysis.with_tree(piece.item(), has_word)
        || declaration_hover(analysis, &piece, offset).is_some()
}

/// An explanation is like a hover, but with the whole expression, and from any place in it.
pub fn explanation(analysis: &Analysis, offset: u32) -> Option<Hover> {
    let piece = piece_for_reading(analysis, offset)?;
    declaration_hover(analysis, &piece, offset).or_else(|| {
        analysis.with_tree(piece.item(), |tree| {
            let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?)?;
            describe(analysis, piece.start, tree, &code_of(analysis, &piece), focus, Extent::Whole)
        })
    })
}

/// An explanation for each expression with an operator in `range`, of the outermost such operator.
pub fn explanations_in(analysis: &Analysis, range: Span) -> Vec<Hover> {
    let mut hovers = Vec::new();
    // Remarks are asked for offset by offset, so only a short range is searched for one.
    if range.len() < 1_000 {
        hovers.extend((range.start..range.end).find_map(|offset| of_remark(analysis, offset)));
    }
    for piece in analysis.document.pieces_in(range) {
        let code = std::cell::LazyCell::new(|| code_of(analysis, &piece));
        analysis.with_tree(piece.item(), |tree| {
            let is_in_range = |id| {
                let word = tree.use_at(id).filter(|found| found.operator.is_declared());
                word.is_some_and(|found| range.contains(found.span.start + piece.start))
            };
            // This says for each node whether an application further up in the same expression has been shown.
            let mut is_covered = vec![false; tree.size()];
            for id in tree.preorder() {
                let inherits = |parent: &NodeId| tree.is_wrapper(*parent) || tree.operator(*parent).is_some();
                is_covered[id.index()] =
                    tree.parent(id).filter(inherits).is_some_and(|parent| is_covered[parent.index()]);
                if !is_covered[id.index()] && is_in_range(id) {
                    is_covered[id.index()] = true;
                    hovers.extend(describe(analysis, piece.start, tree, &code, id, Extent::Whole));
                }
            }
        });
    }
    hovers
}

/// An item's text with blanks in place of its comments.
pub fn code_of(analysis: &Analysis, piece: &Piece) -> String {
    only_code(&piece.text, &analysis.tokens(piece.item()))
}

pub fn only_code(text: &str, tokens: &[Span]) -> String {
    let mut code = String::with_capacity(text.len());
    for token in tokens.iter().filter(|token| !token.is_empty()).chain([&Span::empty_at(text.len() as u32)]) {
        let gap = text.get(code.len()..token.start as usize).unwrap_or_default();
        code.extend(gap.bytes().map(|byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' }));
        code.push_str(text.get(code.len()..token.end as usize).unwrap_or_default());
    }
    code
}

/// `start` is that of the item.
pub fn describe(
    analysis: &Analysis,
    start: u32,
    tree: &Tree,
    code: &str,
    focus: NodeId,
    extent: Extent,
) -> Option<Hover> {
    let subject = Declaration::of(analysis, start, tree.operator(focus)?);
    let span = tree.span(focus).shifted(start);
    if let Some((cause, stretch)) = obstacle(tree, focus) {
        let readings = tree.dispute_about(focus).and_then(|fault| readings(code, stretch, fault));
        let drawings = readings.into_iter().chain([flat(code, stretch, tree.use_at(focus)?.span)]).collect();
        return Some(Hover { span, answer: None, reason: paragraph(&[cause], &subject), drawings });
    }
    let rivals = rivals(tree, code, focus);
    let mut sentences = Vec::from_iter(caveat(analysis, tree, focus));
    if sentences.is_empty() && !rivals.is_empty() {
        sentences.extend(caveat_of_meeting(analysis, start, tree, focus));
    }
    let language = analysis.document.language.profile();
    sentences.extend(note_on_minus(tree, code, focus, language));
    sentences.extend(reasons(tree, code, focus, &rivals, language));
    let mut reason = paragraph(&sentences, &subject);
    reason.extend(meanings(analysis, start, tree.operator(focus)?, &subject));
    match extent {
        Extent::Rivals { columns } => {
            let top = rivals.iter().map(|rival| rival.node).fold(focus, NodeId::max);
            let path: Vec<_> =
                std::iter::once(focus).chain(tree.ancestors(focus).take_while(|&id| id <= top)).collect();
            let answer = Some(answer(tree, code, &path, columns));
            let hover = Hover { span, answer, reason, drawings: Vec::new() };
            Some(hover.with_first_that_fits(trees(tree, code, &path)))
        }
        Extent::Whole => {
            let excerpt = whole_excerpt(tree, code, focus);
            Some(Hover { span, answer: Some(excerpt.written_out()), reason, drawings: vec![excerpt.drawn()] })
        }
    }
}

/// The whole expression, or the part around the focus if it is huge.
pub fn whole_excerpt<'t>(tree: &'t Tree, code: &'t str, focus: NodeId) -> Excerpt<'t> {
    let root = known_root(tree, focus);
    let whole = Some(Excerpt::below(tree, code, root, focus, WHOLE)).filter(Excerpt::is_whole);
    whole.unwrap_or_else(|| Excerpt::below(tree, code, root, focus, PART))
}

/// The largest tree of applications around a node that rests on no assumption.
pub fn known_root(tree: &Tree, id: NodeId) -> NodeId {
    let known_outer = |&id: &NodeId| outer_application(tree, id).filter(|&outer| tree.is_settled(outer));
    std::iter::successors(Some(id), known_outer).last().unwrap_or(id)
}

/// Why there is no tree to show for the focus, and the stretch of code that has none.
fn obstacle(tree: &Tree, focus: NodeId) -> Option<(String, Span)> {
    let found = tree.use_at(focus)?;
    let run = || {
        let above = tree.ancestors(focus).take_while(|&id| tree.applies_declared(id));
        tree.span(above.last().unwrap_or(focus))
    };
    // The operator under the cursor is named before another one that is unknown too.
    if let Some(doubt) = found.operator.doubt.as_deref().or_else(|| tree.doubt_about(focus)) {
        let (effect, stretch) = if tree.is_in_doubt(focus) {
            ("So it is not known how this groups:", run())
        } else {
            ("The grouping here does not depend on it:", tree.span(focus))
        };
        return Some((format!("{}. {effect}", with_code(&doubt.to_string())), stretch));
    }
    // The error itself is shown beside the hover, so its message is not repeated.
    tree.dispute_about(focus)?;
    let fixity = if found.operator.is_declared() { introduction(&tree.table, found.operator) } else { String::new() };
    Some((format!("Parentheses are missing, so this has no grouping. {fixity}").trim_end().to_owned(), run()))
}

/// The ways to read a short expression whose parentheses are missing, a line for each.
fn readings(code: &str, stretch: Span, fault: &Fault) -> Option<String> {
    let whole = fault.readings.iter().flatten().copied().fold(stretch, Span::to);
    if !(2..=3).contains(&fault.readings.len()) || whole.len() > COLUMNS - 20 {
        return None;
    }
    let line = |reading: &Vec<Span>| {
        let ends = reading.iter().flat_map(|pair| [(pair.start, "("), (pair.end, ")")]);
        let insertion = |(at, text): (u32, &str)| Edit { span: Span::empty_at(at - whole.start), text: text.into() };
        let mut edits: Vec<_> = ends.map(insertion).collect();
        edits.sort_by_key(|edit| (edit.span, edit.text == "("));
        abbreviate(&apply_edits(&code[whole], &edits), COLUMNS)
    };
    Some(format!("either {}", fault.readings.iter().map(line).collect::<Vec<_>>().join("\n    or ")))
}

/// Why the tree that is shown may not be the compiler's.
fn caveat(analysis: &Analysis, tree: &Tree, focus: NodeId) -> Option<String> {
    let expression = tree.span(expression_root(tree, focus));
    let mut errors = tree.faults.iter().filter(|fault| matches!(fault.code, Code::MissingParens | Code::Syntax));
    if let Some(error) = errors.find(|error| error.span.touches(expression)) {
        return Some(format!("This expression has an error: {}.", with_code(&error.message)));
    }
    let frozen = tree.frozen_by().filter(|frozen| frozen.span.touches(expression)).map(|frozen| &frozen.reason);
    let doubt = analysis.doubt().or(frozen)?;
    Some(format!("This is not certain: {}.", with_code(&doubt.to_string())))
}

fn caveat_of_meeting(analysis: &Analysis, start: u32, tree: &Tree, focus: NodeId) -> Option<String> {
    let anchor = analysis.document.piece_at(start)?.item().anchor;
    let doubt = analysis.scope.doubt_about_meetings(anchor, tree.operator(focus)?.words().next()?)?;
    Some(format!("This is not certain: {}.", with_code(&doubt.to_string())))
}

/// One line of a stretch of code, as it is written, with the word under the cursor in view.
fn flat(code: &str, stretch: Span, word: Span) -> String {
    let whole = abbreviate(&code[stretch], COLUMNS + 1);
    if whole.chars().count() <= COLUMNS {
        return whole;
    }
    let before = abbreviate(&code[stretch.start as usize..word.start as usize], COLUMNS / 3);
    format!("{before} {}", abbreviate(&code[word.start as usize..stretch.end as usize], COLUMNS / 2))
}

/// `path`, which leads from the focus up to its furthest rival, and then the applications below, nearest first.
fn nearest(tree: &Tree, code: &str, path: &[NodeId]) -> Vec<NodeId> {
    let mut nodes = path.to_vec();
    for index in 0..PART {
        let Some(&id) = nodes.get(index) else { break };
        // A call is drawn as it is written, and what runs over several lines is the rest of a clause or a proof.
        let is_wanted = |&operand: &NodeId| {
            let is_call = tree.has_role(operand, Role::Application);
            let is_near = index == 0 || !spans_lines(&code[tree.span(operand)]);
            !path.contains(&operand) && !is_call && is_near && is_worth_unfolding(tree, operand)
        };
        nodes.extend(operands(tree, id).into_iter().filter(is_wanted));
    }
    nodes.truncate(PART);
    nodes
}

/// As much of the written-out expression as fits on one line.
fn answer(tree: &Tree, code: &str, path: &[NodeId], columns: usize) -> WrittenOut {
    let nodes = nearest(tree, code, path);
    let line = |count: usize, width| Excerpt::of(tree, code, path[0], &nodes[..count], width).written_out();
    let fewer = (path.len()..=nodes.len()).rev().map(|count| line(count, WIDTH * columns / COLUMNS));
    let narrower = [30, 22, 16, 10, 1].into_iter().map(|width| line(path.len(), width));
    let fitting = fewer.chain(narrower).find(|line| line.text.chars().count() <= columns);
    fitting.unwrap_or_else(|| WrittenOut::plain(abbreviate(&line(1, 10).text, columns)))
}

/// Draws ever smaller trees. The rivals above the focus are dropped last, after its own operands.
fn trees(tree: &Tree, code: &str, path: &[NodeId]) -> impl Iterator<Item = String> {
    let nodes = nearest(tree, code, path);
    let mut choices: Vec<_> = (path.len()..=nodes.len()).rev().map(|count| nodes[..count].to_vec()).collect();
    for count in (2..=path.len()).rev() {
        choices.extend([path[..count].to_vec(), path[1..count].to_vec()]);
    }
    choices.push(path[..1].to_vec());
    choices.into_iter().map(move |unfolded| Excerpt::of(tree, code, path[0], &unfolded, WIDTH).drawn())
}

//! How the expression under the cursor groups, and why.

use super::describe::{Declaration, why};
use super::excerpt::{Excerpt, PictureNode, expression_root, focus_at};
use super::operators::{Meeting, meeting};
use super::with_tree;
use crate::codes::Code;
use crate::engine::{NodeId, Operator, Side, Tree};
use crate::languages::Remark;
use crate::text::{Span, abbreviate};
use crate::workspace::{Analysis, Piece};

/// How many applications a hover draws.
const SIZE: usize = 12;

/// Marks the ends of code in `Hover::sentences`. No source holds it: `abbreviate` takes it out.
const CODE: char = '\u{1}';

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The application under the cursor.
    pub span: Span,
    /// The expression with its parentheses written out, a blank line, and its tree.
    pub drawing: String,
    pub declaration: Declaration,
    sentences: String,
}

impl Hover {
    /// The paragraph under the drawing. `prose` and `code` mark up its parts, and `origin` stands
    /// for the place of the declaration.
    pub fn paragraph(&self, prose: impl Fn(&str) -> String, code: impl Fn(&str) -> String, origin: &str) -> String {
        let Declaration { operator, fixity, .. } = &self.declaration;
        let parts = self.sentences.split(CODE).enumerate();
        let rest: String = parts.map(|(index, part)| if index % 2 == 1 { code(part) } else { prose(part) }).collect();
        format!("{} is {} ({origin}).{rest}", code(operator), prose(fixity))
    }

    pub fn plain_text(&self) -> String {
        format!("{}\n\n{}", self.drawing, self.paragraph(str::to_owned, str::to_owned, &self.declaration.origin))
    }
}

pub fn hover(analysis: &Analysis, offset: u32) -> Option<Hover> {
    if let Some(remark) = analysis.scope.remark(offset) {
        return Some(of_remark(analysis, &remark));
    }
    let piece = analysis.document.piece_at(offset)?;
    with_tree(analysis, piece.item(), |tree| {
        let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?)?;
        describe(analysis, &piece, tree, focus)
    })
}

/// The hover's content for a panel, which has room for a larger tree.
pub struct Picture {
    pub expression: String,
    pub explanation: String,
    pub nodes: Vec<PictureNode>,
}

pub fn picture(analysis: &Analysis, offset: u32) -> Option<Picture> {
    let piece = analysis.document.piece_at(offset)?;
    with_tree(analysis, piece.item(), |tree| {
        let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?)?;
        let (hover, excerpt) =
            (describe(analysis, &piece, tree, focus)?, Excerpt::around(tree, &piece.text, focus, 3 * SIZE));
        let explanation = hover.paragraph(str::to_owned, str::to_owned, &hover.declaration.origin);
        Some(Picture { expression: excerpt.written_out(), explanation, nodes: excerpt.nodes(piece.start) })
    })
}

/// A hover for each expression with an operator in `range`, on the outermost such operator.
pub fn hovers_in(analysis: &Analysis, range: Span) -> Vec<Hover> {
    let remarks =
        (range.start..range.end).take_while(|_| range.len() < 1_000).filter_map(|offset| analysis.scope.remark(offset));
    let mut hovers = Vec::from_iter(remarks.take(1).map(|remark| of_remark(analysis, &remark)));
    for piece in analysis.document.pieces_in(range) {
        with_tree(analysis, piece.item(), |tree| {
            let is_in_range = |id| {
                let word = tree.use_at(id).filter(|found| found.operator.is_declared());
                word.is_some_and(|found| range.contains(found.span.start + piece.start))
            };
            // Whether an application further up in the same expression has been shown.
            let mut is_covered = vec![false; tree.size()];
            for id in tree.preorder() {
                let inherits = |parent: &NodeId| tree.is_wrapper(*parent) || tree.operator(*parent).is_some();
                is_covered[id.index()] =
                    tree.parent(id).filter(inherits).is_some_and(|parent| is_covered[parent.index()]);
                if !is_covered[id.index()] && is_in_range(id) {
                    is_covered[id.index()] = true;
                    hovers.extend(describe(analysis, &piece, tree, id));
                }
            }
        });
    }
    hovers
}

fn describe(analysis: &Analysis, piece: &Piece, tree: &Tree, focus: NodeId) -> Option<Hover> {
    let operator = tree.operator(focus)?;
    let excerpt = Excerpt::around(tree, &piece.text, focus, SIZE);
    let mut sentences = caveats(analysis, tree, focus);
    if sentences.is_empty() {
        sentences = reasons(tree, &piece.text, focus, operator);
    }
    Some(Hover {
        span: tree.span(focus).shifted(piece.start),
        drawing: format!("{}\n\n{}", excerpt.written_out(), excerpt.drawn()),
        declaration: Declaration::of(analysis, piece.start, operator),
        sentences: sentences.iter().map(|sentence| format!(" {sentence}")).collect(),
    })
}

fn of_remark(analysis: &Analysis, remark: &Remark) -> Hover {
    let meetings: Vec<_> = remark.meetings.iter().map(|[x, y]| meeting(&remark.table, x, y)).collect();
    let width = meetings.iter().map(|each| each.sample.chars().count()).max().unwrap_or(0);
    let line = |each: &Meeting| {
        format!("{:width$}  →  {}", each.sample, each.grouped.as_deref().unwrap_or("needs parentheses"))
    };
    let lines: Vec<_> = meetings.iter().map(line).collect();
    Hover {
        span: remark.span,
        drawing: if lines.is_empty() { remark.subject.name.to_string() } else { lines.join("\n") },
        declaration: Declaration::of(analysis, 0, &remark.subject),
        sentences: remark.note.iter().map(|note| format!(" {}", with_code(note))).collect(),
    }
}

fn quote(code: &str) -> String {
    format!("{CODE}{}{CODE}", abbreviate(code, 40))
}

/// Why the tree that is shown may not be the compiler's.
fn caveats(analysis: &Analysis, tree: &Tree, focus: NodeId) -> Vec<String> {
    let root = expression_root(tree, focus);
    let is_error = |code| matches!(code, Code::MissingParens | Code::Syntax);
    if let Some(fault) = tree.faults.iter().find(|fault| is_error(fault.code) && fault.span.touches(tree.span(root))) {
        return vec![format!("This is only one way to read it: {}.", with_code(&fault.message))];
    }
    if !tree.is_in_doubt(focus) && !tree.is_in_doubt(root) {
        return Vec::new();
    }
    let notices = analysis.scope.notices().iter().map(|notice| (notice.code, &notice.message));
    let unread = tree.faults.iter().map(|fault| (fault.code, &fault.message)).chain(notices);
    let causes = unread.filter(|(code, _)| *code == Code::UnresolvedImport).take(2);
    let mut sentences =
        vec!["The grouping is assumed: a name here may be an operator whose fixity is unknown.".to_owned()];
    sentences.extend(causes.map(|(_, message)| format!("Note: {}.", with_code(message))));
    sentences
}

fn with_code(message: &str) -> String {
    abbreviate(message, 400).replace('`', &CODE.to_string())
}

/// Why the operator got each operand that a neighbour competed for.
fn reasons(tree: &Tree, text: &str, focus: NodeId, operator: &Operator) -> Vec<String> {
    let mut sentences = Vec::new();
    for side in [Side::Left, Side::Right] {
        let (Some(operand), Some(rival)) = (tree.outer_operand(focus, side), neighbour(tree, focus, side)) else {
            continue;
        };
        let meeting = if side == Side::Left { [rival, operator] } else { [operator, rival] };
        let because = why(&tree.table, meeting, Some(side.opposite()), &quote);
        sentences.push(format!("It takes {} because {because}.", quote(&text[tree.span(operand)])));
    }
    for side in [Side::Left, Side::Right].into_iter().filter(|_| neighbour_count(tree, focus) == 0) {
        let Some(operand) = tree.outer_operand(focus, side) else { continue };
        let faces_it = |inner: &&Operator| inner.edge(side.opposite()).is_open() && inner.is_declared();
        let Some(inner) = tree.operator(operand).filter(faces_it) else { continue };
        let meeting = if side == Side::Left { [inner, operator] } else { [operator, inner] };
        let because = why(&tree.table, meeting, Some(side.opposite()), &quote);
        sentences.push(format!("It takes all of {} because {because}.", quote(&text[tree.span(operand)])));
    }
    sentences
}

fn neighbour_count(tree: &Tree, id: NodeId) -> usize {
    let contested = |&side: &Side| tree.outer_operand(id, side).is_some() && neighbour(tree, id, side).is_some();
    [Side::Left, Side::Right].iter().filter(|side| contested(side)).count()
}

/// The operator that stands right beside a node and is open towards it.
fn neighbour<'a>(tree: &Tree<'a>, mut id: NodeId, side: Side) -> Option<&'a Operator> {
    loop {
        let parent = tree.parent(id)?;
        if tree.outer_operand(parent, side.opposite()) == Some(id) {
            return tree.operator(parent);
        }
        id = (tree.outer_operand(parent, side) == Some(id)).then_some(parent)?;
    }
}

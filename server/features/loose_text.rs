//! Explains text that is not code of the file, such as a goal or a compiler's message, with the file's operators.

use std::iter::repeat;

use super::holes::with_holes_opened;
use super::hover::{Extent, Hover, code_of, describe, only_code};
use super::nodes::Applications;
use super::panel::{Picture, picture_of};
use crate::doubt::Doubt;
use crate::engine::{NodeId, Tree};
use crate::syntax::{Item, State};
use crate::text::{Span, abbreviate, filled_lines};
use crate::workspace::Analysis;

/// What provers write before a goal, or before what it is compared with.
const LABELS: [&str; 4] = ["Goal:", "Have:", "⊢", ">>>"];

/// How compilers quote code in a message.
const QUOTES: [(char, char); 3] = [('‘', '’'), ('"', '"'), ('`', '\'')];

/// Each takes a parse to find.
const MOST_VARIABLES: usize = 100;

pub struct Explained {
    pub hover: Hover,
    pub picture: Picture,
    /// At offsets of the text that was asked about.
    pub applications: Applications,
}

/// A selection of code is explained where it stands, since local declarations hold there.
pub fn explain_selection(analysis: &Analysis, selection: Span) -> Result<Vec<Explained>, String> {
    let text = analysis.document.slice(selection);
    let start = selection.start + (text.len() - text.trim_start().len()) as u32;
    let selection = Span::new(0, text.trim().len()).shifted(start);
    let Some(piece) = analysis.document.piece_at(start) else { return explain_text(analysis, Some(start), &text) };
    let piece = with_holes_opened(analysis, piece, selection);
    let local = selection.relative_to(piece.start);
    let as_code = analysis.with_tree(piece.item(), |tree| {
        let is_on_code = analysis.tokens(piece.item()).iter().any(|token| token.start == local.start);
        let overlaps = |id: NodeId| tree.words(id).iter().any(|&word| local.covers(word));
        if !is_on_code {
            return None;
        }
        let focus = outermost(tree, overlaps)?;
        explained(analysis, piece.start, tree, &code_of(analysis, &piece), focus, Applications::default())
    });
    as_code.map_or_else(|| explain_text(analysis, Some(start), &text), |found| Ok(vec![found]))
}

/// The operators are those that hold at an offset, or else at the end. The error says why there is no answer.
pub fn explain_text(analysis: &Analysis, offset: Option<u32>, text: &str) -> Result<Vec<Explained>, String> {
    let reader = Reader::at(analysis, offset);
    let whole = reader.read(text, without_context(text));
    if whole.as_ref().is_ok_and(|(_, is_sound)| *is_sound) && !text.contains('‘') && quoted_in_prose(text).is_empty()
    {
        return whole.map(|(found, _)| vec![found]);
    }
    let mut parts = quoted_in_prose(text);
    if parts.is_empty() && filled_lines(text).nth(1).is_some() {
        parts = filled_lines(text).map(|line| line.split_once(" type: ").map_or(line, |(_, code)| code)).collect();
    }
    let readable = parts.into_iter().filter_map(|part| reader.read(text, without_context(part)).ok());
    let found: Vec<_> = readable.filter(|(_, is_sound)| *is_sound).map(|(found, _)| found).collect();
    if found.is_empty() { whole.map(|(found, _)| vec![found]) } else { Ok(found) }
}

/// A goal stands below a rule in Rocq, and above one in Agda.
fn without_context(text: &str) -> &str {
    let below = text.rsplit_once("=====").map_or(text, |(_, goal)| goal.trim_start_matches('='));
    let goal = below.split_once("—————").map_or(below, |(goal, _)| goal).trim();
    LABELS.iter().find_map(|label| goal.strip_prefix(label)).unwrap_or(goal).trim()
}

/// The stretches that a sentence quotes. A string in code has an operator or a bracket before it, and not two words.
fn quoted_in_prose(text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some((before, after, close)) = QUOTES
        .iter()
        .filter_map(|&(open, close)| rest.split_once(open).map(|(before, after)| (before, after, close)))
        .min_by_key(|(before, ..)| before.len())
    {
        let Some((inside, later)) = after.split_once(close) else { break };
        let is_word = |word: &&str| word.trim_end_matches(':').chars().all(char::is_alphabetic);
        let follows_words = before.split_whitespace().rev().take_while(is_word).count() >= 2;
        let is_sentence = text.trim_start().starts_with(char::is_uppercase);
        if close == '’' || is_sentence && (follows_words || !found.is_empty()) {
            found.push(inside);
        }
        rest = later;
    }
    found
}

/// The first application in the tree that is wanted, and that a reader would ask about.
fn outermost(tree: &Tree, is_wanted: impl Fn(NodeId) -> bool) -> Option<NodeId> {
    tree.preorder().find(|&id| (tree.applies_declared(id) || tree.applies_keyword(id)) && is_wanted(id))
}

fn explained(
    analysis: &Analysis,
    start: u32,
    tree: &Tree,
    code: &str,
    focus: NodeId,
    applications: Applications,
) -> Option<Explained> {
    let hover = describe(analysis, start, tree, code, focus, Extent::Whole)?;
    Some(Explained { hover, picture: picture_of(analysis, start, tree, code, focus)?, applications })
}

/// Parses a text as if it were an item at one place of a document.
struct Reader<'r> {
    analysis: &'r Analysis<'r>,
    anchor: u32,
    /// The ways to start an item there: a state of the lexer, and what stands at the start of the line.
    starts: Vec<(State, String)>,
}

impl<'r> Reader<'r> {
    fn at(analysis: &'r Analysis<'r>, offset: Option<u32>) -> Reader<'r> {
        let document = analysis.document;
        let piece = document.piece_at(offset.unwrap_or(document.len() as u32));
        let mut starts = Vec::new();
        if let Some(piece) = &piece {
            let first = analysis.tokens(piece.item()).first().map_or(0, |token| token.start);
            let [_, (line_start, line), _] = document.lines_round(piece.start + first);
            let before = line.get(..(piece.start + first - line_start) as usize).unwrap_or_default();
            let marks = document.language.profile().margin_marks;
            let margin = before.chars().map(|c| if marks.contains(&c) || c == '\t' { c } else { ' ' });
            starts.push((piece.item().state, margin.collect()));
        }
        starts.extend([document.first_state(), State::default()].map(|state| (state, String::new())));
        let end = document.source().text().len() as u32;
        let anchor = match piece {
            Some(piece) if offset.is_some() => piece.item().anchor,
            _ => end,
        };
        Reader { analysis, anchor, starts }
    }

    /// `part` is a slice of `whole`. The answer says whether it was read with no error and no doubt.
    fn read(&self, whole: &str, part: &str) -> Result<(Explained, bool), String> {
        let part_start = (part.as_ptr() as usize - whole.as_ptr() as usize) as u32;
        let frames = self.analysis.document.language.profile().frames;
        // A prover breaks a long goal with no regard for the layout rule.
        let on_one_line = part.replace(['\n', '\r'], " ");
        let mut best = Err(format!("`{}` was not understood", abbreviate(part, 60)));
        let mut is_first = true;
        for (state, margin) in &self.starts {
            for (part, [before, after]) in [part, &on_one_line].into_iter().flat_map(|part| repeat(part).zip(frames)) {
                let framed = |lead: &str, tail: &str| format!("{margin}{lead}{part}{tail}\n");
                let (lead, tail) = self.binding_of_variables(*state, framed).unwrap_or(((*before).to_owned(), after));
                let own = Span::new(0, part.len()).shifted((margin.len() + lead.len()) as u32);
                match self.read_item(Item::new(&framed(&lead, tail), *state, self.anchor), own, part_start) {
                    Ok((found, true)) => return Ok((found, true)),
                    other if is_first || best.is_err() && other.is_ok() => best = other,
                    _ => {}
                }
                is_first = false;
            }
        }
        best
    }

    /// The variables of a goal are bound nowhere in the text. An unknown symbol stays unknown.
    fn binding_of_variables(
        &self,
        state: State,
        framed: impl Fn(&str, &str) -> String,
    ) -> Option<(String, &'static str)> {
        let [before, between, tail] = self.analysis.document.language.profile().binding_frame?;
        let mut variables = vec!["_".to_owned()];
        loop {
            let lead = format!("{before}{}{between}", variables.join(" "));
            let unbound = self.analysis.with_tree(Item::new(&framed(&lead, tail), state, self.anchor), |tree| {
                tree.doubts().find_map(|doubted| match &doubted.reason {
                    Doubt::Unresolved { word } if word.starts_with(char::is_alphabetic) => Some(word.to_string()),
                    _ => None,
                })
            });
            match unbound {
                Some(name) if !variables.contains(&name) && variables.len() < MOST_VARIABLES => variables.push(name),
                _ => return (variables.len() > 1).then_some((lead, tail)),
            }
        }
    }

    /// `own` is where the asked text is in the item.
    fn read_item(&self, item: Item, own: Span, part_start: u32) -> Result<(Explained, bool), String> {
        let analysis = self.analysis;
        analysis.with_tree(item, |tree| {
            let shown = abbreviate(&item.text[own], 60);
            let focus = outermost(tree, |id| own.covers(tree.span(id))).ok_or_else(|| {
                let error = tree.errors().next().map(|error| error.message.clone());
                match error.or_else(|| tree.doubts().next().map(|doubted| doubted.reason.to_string())) {
                    Some(cause) => format!("`{shown}` was not understood: {cause}"),
                    None => format!("`{shown}` has no operator that is known here"),
                }
            })?;
            let mut applications = Applications::default();
            applications.add(tree, Span::EVERYTHING, |span| span.relative_to(own.start).shifted(part_start));
            let code = only_code(item.text, &analysis.tokens(item));
            let found = explained(analysis, 0, tree, &code, focus, applications);
            let is_understood = !tree.is_in_doubt(focus) && (!tree.is_frozen() || analysis.doubt().is_some());
            let is_sound = is_understood && tree.errors().next().is_none();
            Ok((found.ok_or_else(|| format!("`{shown}` was not understood"))?, is_sound))
        })
    }
}

//! The edits that give an operator's declaration another fixity.

use crate::describe::Declaration;
use crate::syntax::{Redeclare, Statement};
use crate::text::{Edit, Span, apply_edits};
use crate::workspace::{Analysis, Document, Piece};

/// A name in a fixity declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declared {
    pub name: String,
    pub fixity: String,
    /// The whole declaration.
    pub span: Span,
}

pub struct Redeclaration {
    /// The operator as its declaration spells it.
    pub name: String,
    pub fixity: String,
    /// The edits are in the order of the text.
    pub edits: Vec<Edit>,
}

fn fixity_of(text: &str, statement: &Statement) -> String {
    statement.fixity.iter().map(|&word| &text[word]).collect::<Vec<_>>().join(" ")
}

/// Every name that a document gives a fixity, in order.
pub fn declared(document: &Document) -> Vec<Declared> {
    let Some(language) = document.language.redeclare() else { return Vec::new() };
    let mut all = Vec::new();
    for piece in document.pieces_in(Span::EVERYTHING) {
        for statement in language.statements(piece.item()) {
            let fixity = fixity_of(&piece.text, &statement);
            let span = statement.span.shifted(piece.start);
            all.extend(statement.names.into_iter().map(|(name, _)| Declared { name, fixity: fixity.clone(), span }));
        }
    }
    all
}

/// An operator's word alone: `+` for `(+)`, `` `+` `` and `_+_`.
pub fn bare(name: &str) -> &str {
    let wrapped =
        [('(', ')'), ('`', '`')].into_iter().find_map(|(open, close)| name.strip_prefix(open)?.strip_suffix(close));
    let word = wrapped.unwrap_or(name).trim_matches('_').trim_matches('`');
    if word.is_empty() { name } else { word }
}

/// The operator of that word which holds at the end of the document, an infix one first.
pub fn operator_named(analysis: &Analysis, written: &str) -> Option<Declaration> {
    let arena = typed_arena::Arena::new();
    let piece = analysis.document.piece_at(analysis.document.len() as u32)?;
    let all = analysis.scope.operators(piece.item(), &arena).1.into_iter();
    let found =
        all.filter(|operator| bare(&operator.name) == bare(written)).max_by_key(|operator| operator.name.len())?;
    Some(Declaration::of(analysis, piece.start, found))
}

/// A declaration at top level is meant before a local one, unless `line` picks one.
pub fn redeclare(
    document: &Document,
    line: Option<Span>,
    operator: &str,
    written: &str,
) -> Result<Redeclaration, String> {
    let language = document.language.redeclare().ok_or("the fixities of such a file cannot be changed")?;
    if let Some(refusal) = language.refusal() {
        return Err(refusal.to_owned());
    }
    let fixity = language
        .read_fixity(written)
        .map_err(|like| format!("`{written}` is no fixity here; write one like {like}"))?;
    let pieces: Vec<_> = document.pieces_in(line.unwrap_or(Span::EVERYTHING)).collect();
    let mut found = Vec::new();
    for piece in &pieces {
        for statement in language.statements(piece.item()) {
            let is_meant = line.is_none_or(|line| line.touches(statement.span.shifted(piece.start)))
                && language.is_same_kind(&fixity_of(&piece.text, &statement), &fixity);
            for (index, (name, _)) in statement.names.iter().enumerate() {
                if is_meant && bare(name) == bare(operator) {
                    found.push((piece, statement.clone(), index));
                }
            }
        }
    }
    let rank =
        |(_, statement, index): &(_, Statement, usize)| (statement.is_local, statement.names[*index].0 != operator);
    let best = found.iter().map(rank).min();
    found.retain(|each| Some(rank(each)) == best);
    let mut spellings = [operator, bare(operator)].into_iter();
    let addition = spellings
        .find_map(|name| pieces.iter().find_map(|piece| Some((piece, language.add(piece.item(), name, &fixity)?))));
    let is_wanted = |is_local: bool| best.is_none_or(|(is_best_local, _)| is_best_local && !is_local && line.is_none());
    if let Some((piece, addition)) = addition.filter(|(_, addition)| is_wanted(addition.is_local)) {
        // The line is that of the definition, and the declaration stands elsewhere.
        if line.is_some() && !addition.is_local {
            return redeclare(document, None, operator, written);
        }
        return Ok(Redeclaration {
            name: operator.to_owned(),
            fixity,
            edits: vec![addition.edit.shifted(piece.start)],
        });
    }
    let Some((_, first, index)) = found.first() else {
        return Err(format!("it declares no operator `{operator}` that can be {fixity}"));
    };
    if first.fixity.len() > 2 {
        return Err(format!("the declaration of `{operator}` also puts levels in order; give that a line of its own"));
    }
    if found.len() > 1 && (first.is_local || !language.repeats_declarations()) {
        let line_of = |(piece, statement, _): &(&Piece, Statement, _)| {
            (document.line_of(piece.start + statement.span.start) + 1).to_string()
        };
        let lines: Vec<_> = found.iter().map(line_of).collect();
        return Err(format!(
            "`{operator}` is declared on lines {}; pick one, as in FILE:{}",
            lines.join(", "),
            lines[0]
        ));
    }
    let of_each = |(piece, statement, index): &(&Piece, Statement, usize)| {
        let edits = rewrite(language, &piece.text, statement, *index, &fixity);
        let start = piece.start;
        edits.into_iter().map(move |edit| edit.shifted(start))
    };
    let edits = found.iter().flat_map(of_each).collect();
    Ok(Redeclaration { name: first.names[*index].0.clone(), fixity, edits })
}

fn rewrite(language: &dyn Redeclare, text: &str, statement: &Statement, index: usize, fixity: &str) -> Vec<Edit> {
    let names = &statement.names;
    let words = fixity.split(' ').collect::<Vec<_>>();
    let replace = |span, text: &str| Edit { span, text: text.to_owned() };
    if fixity_of(text, statement) == fixity {
        return Vec::new();
    }
    if let Some(edits) = language.rewrite(text, statement, fixity) {
        return edits;
    }
    let mut edits = match statement.fixity[..] {
        [first, second] if words.len() == 2 => vec![replace(first, words[0]), replace(second, words[1])],
        [first, second] if text[first.end as usize..second.start as usize].trim().is_empty() => {
            vec![replace(first.to(second), fixity)]
        }
        [first, second] => vec![replace(first, fixity), replace(second, "")],
        _ => vec![replace(statement.fixity[0], fixity)],
    };
    if names.len() == 1 {
        return edits;
    }
    // The name leaves the declaration for a copy of it, which has the new fixity and this name alone.
    edits.push(replace(names[0].1.to(names[names.len() - 1].1), &text[names[index].1]));
    let local: Vec<_> =
        edits.iter().map(|edit| replace(edit.span.relative_to(statement.span.start), &edit.text)).collect();
    let copy = apply_edits(&text[statement.span], &local);
    let own = names[index].1;
    let neighbour = names[if index == 0 { 1 } else { index - 1 }].1;
    let gap = Span { start: own.end.min(neighbour.end), end: own.start.max(neighbour.start) };
    let between = &text[gap];
    let mut edits = match between.trim() {
        "" | "," => vec![replace(own.to(gap), "")],
        // The gap has a comment, which stays.
        visible => {
            let comma = if visible.starts_with(',') {
                between.find(',')
            } else if visible.ends_with(',') {
                between.rfind(',')
            } else {
                None
            };
            comma
                .map(|at| Span::new(at, at + 1).shifted(gap.start))
                .into_iter()
                .chain([own])
                .map(|span| replace(span, ""))
                .collect()
        }
    };
    edits.push(language.append(text, statement, &copy));
    edits.sort_by_key(|edit| edit.span);
    edits
}

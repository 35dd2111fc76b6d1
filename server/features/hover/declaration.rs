//! The hover on a fixity declaration: what it means, shown with samples.

use super::layout::{COLUMNS, Hover};
use super::rivals::{introduction, note_on_numbers};
use crate::describe::{Declaration, WrittenOut, called, paragraph, quote, with_code, written_level};
use crate::edit::bare;
use crate::engine::{Assoc, Edge, Operator, Origin, Reason, Scheme, Side, Strength, Table};
use crate::features::operators::{Meeting, meeting};
use crate::text::{Span, abbreviate};
use crate::workspace::{Analysis, Piece, Place};

pub fn declaration_hover(analysis: &Analysis, piece: &Piece, offset: u32) -> Option<Hover> {
    of_remark(analysis, offset).or_else(|| of_statement(analysis, piece, offset.checked_sub(piece.start)?))
}

pub fn of_remark(analysis: &Analysis, offset: u32) -> Option<Hover> {
    let remark = analysis.scope.remark(offset)?;
    let meetings: Vec<_> = remark.meetings.iter().map(|[x, y]| meeting(&remark.table, x, y)).collect();
    let mut sentences = vec![introduction(&remark.table, &remark.subject)];
    sentences.extend(remark.note.as_deref().map(with_code));
    Some(Hover {
        span: remark.span,
        answer: Some(WrittenOut::plain(abbreviate(&remark.subject.name, COLUMNS))),
        reason: paragraph(&sentences, &Declaration::of(analysis, 0, &remark.subject)),
        drawings: tables(&meetings),
    })
}

fn of_statement(analysis: &Analysis, piece: &Piece, offset: u32) -> Option<Hover> {
    let statements = analysis.document.language.redeclare()?.statements(piece.item());
    let statement = statements.iter().find(|each| each.span.touches(Span::empty_at(offset)))?;
    let under_cursor = statement.names.iter().find(|(_, span)| span.touches(Span::empty_at(offset)));
    let (name, name_span) = under_cursor.or(statement.names.first())?;
    let is_declared_here = |operator: &&&Operator| {
        let is_here = |place: Place| {
            place.path == analysis.document.path() && place.span.touches(statement.span.shifted(piece.start))
        };
        bare(&operator.name) == bare(name)
            && Declaration::of(analysis, piece.start, operator).place.is_some_and(is_here)
    };
    let span = if under_cursor.is_some() { *name_span } else { statement.span }.shifted(piece.start);
    let after = Some(piece.span().end).filter(|&end| (end as usize) < analysis.document.len());
    let holding_at = |offset| {
        analysis.with_operators(offset, |table, all| {
            let operator = all.iter().filter(is_declared_here).min_by_key(|operator| *operator.name != **name)?;
            Some(with_samples(analysis, span, &table, operator, &all))
        })
    };
    // A fixity may be declared before its operator is defined.
    let hover = holding_at(after).or_else(|| holding_at(None));
    Some(hover.unwrap_or_else(|| {
        // A local declaration no longer holds after its item, so its own words are all there is to go by.
        let words: Vec<_> = statement.fixity.iter().map(|&word| &piece.text[word]).collect();
        let operator = operator_from_words(name, *name_span, &words);
        let sentence = introduction(&Table::new(Scheme::Agreeing), &operator);
        let reason = paragraph(&[sentence], &Declaration::of(analysis, piece.start, &operator));
        Hover { span, answer: None, reason, drawings: Vec::new() }
    }))
}

/// As much of an operator as the words of its fixity tell.
fn operator_from_words(name: &str, name_span: Span, words: &[&str]) -> Operator {
    // A bare `infix` groups to the left in one language, and not at all in another.
    let keyword = words.iter().find(|word| matches!(**word, "infixl" | "infixr"));
    let edge = keyword.map_or(Edge::Closed, |word| Edge::Open(Strength::new(0.0, Assoc::of_infix_keyword(word))));
    Operator::of_word(edge, name, edge).with_fixity(words.join(" "), Origin::InItem(name_span))
}

/// `operator` and `other` in the order of a text in which `other` stands at the `end` of `operator`.
fn in_text_order<'o>(operator: &'o Operator, end: Side, other: &'o Operator) -> [&'o Operator; 2] {
    if end == Side::Right { [operator, other] } else { [other, operator] }
}

/// The infix operator on the nearest level that is looser than `operator`, or else tighter, and that level.
fn on_next_level<'o>(
    table: &Table,
    operator: &Operator,
    end: Side,
    all: &[&'o Operator],
    wants_looser: bool,
) -> Option<(&'o Operator, f64)> {
    if !operator.edge(end).is_open() {
        return None;
    }
    let own_level = written_level(table, operator, end)?;
    let mut candidates = Vec::new();
    for &other in all.iter().filter(|other| other.is_infix()) {
        let [x, y] = in_text_order(operator, end, other);
        let verdict = table.meet(x, y);
        let is_looser = verdict.taker == Some(end.opposite());
        if verdict.reason == Reason::Level
            && is_looser == wants_looser
            && let Some(level) = written_level(table, other, end)
        {
            candidates.push((other, level));
        }
    }
    // Of those on the nearest level, the shortest name is likely the best known.
    candidates
        .into_iter()
        .min_by_key(|(other, level)| ((level - own_level).abs().to_bits(), other.name.chars().count()))
}

/// Shows an operator beside itself, and beside the operators on the next levels.
fn with_samples(analysis: &Analysis, span: Span, table: &Table, operator: &Operator, all: &[&Operator]) -> Hover {
    let end = if operator.right.is_open() { Side::Right } else { Side::Left };
    let mut sentences = vec![introduction(table, operator)];
    let mut meetings = Vec::new();
    let mut comparisons = Vec::new();
    for (wants_looser, comparison) in [(true, "tighter"), (false, "less tightly")] {
        let Some((other, level)) = on_next_level(table, operator, end, all, wants_looser) else { continue };
        comparisons.push(format!("{comparison} than {} ({level})", called(other, operator, &quote)));
        let [x, y] = in_text_order(operator, end, other);
        meetings.push(meeting(table, x, y));
    }
    if !comparisons.is_empty() {
        sentences.push(format!("It binds {}.", comparisons.join(", and ")));
        sentences.extend(note_on_numbers(table, analysis.document.language.profile()));
    }
    let answer = if operator.is_infix() { meeting(table, operator, operator).grouped } else { None };
    Hover {
        span,
        answer: answer.map(|answer| WrittenOut::plain(abbreviate(&answer, COLUMNS))),
        reason: paragraph(&sentences, &Declaration::of(analysis, 0, operator)),
        drawings: tables(&meetings),
    }
}

/// A table of the samples and how each groups, and then ever shorter ones.
fn tables(meetings: &[Meeting]) -> Vec<String> {
    if meetings.is_empty() {
        return Vec::new();
    }
    let width = meetings.iter().map(|each| cell(&each.sample).chars().count()).max().unwrap_or(0);
    let mut rows = Vec::new();
    for each in meetings {
        let grouped = each.grouped.as_deref().unwrap_or("needs parentheses");
        rows.push(format!("{:width$}  →  {}", cell(&each.sample), cell(grouped)));
    }
    let mut tables = vec![rows.join("\n")];
    for kept in (1..rows.len().min(8)).rev() {
        tables.push(format!("{}\n… {} more", rows[..kept].join("\n"), rows.len() - kept));
    }
    tables
}

fn cell(text: &str) -> String {
    abbreviate(text, (COLUMNS - 6) / 2)
}

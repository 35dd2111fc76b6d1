//! The hover on a fixity declaration: what it means, shown with samples.

use super::layout::{COLUMNS, Hover};
use super::rivals::{introduction, note_on_numbers};
use crate::describe::{Declaration, called, paragraph, quote, with_code, written_level};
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
        answer: Some(abbreviate(&remark.subject.name, COLUMNS)),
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
    let span = under_cursor.map_or(statement.span, |_| *name_span).shifted(piece.start);
    let after = Some(piece.span().end).filter(|&end| (end as usize) < analysis.document.len());
    let holding_at = |offset| {
        analysis.with_operators(offset, |table, all| {
            let operator = all.iter().filter(is_declared_here).min_by_key(|operator| *operator.name != **name)?;
            Some(with_samples(analysis, span, &table, operator, &all))
        })
    };
    // A fixity may be declared before its operator is defined.
    holding_at(after).or_else(|| holding_at(None)).or_else(|| {
        // A local declaration no longer holds after its item, so its own words are all there is to go by.
        let words: Vec<_> = statement.fixity.iter().map(|&word| &piece.text[word]).collect();
        // A bare `infix` groups to the left in one language, and not at all in another.
        let keyword = words.iter().find(|word| matches!(**word, "infixl" | "infixr"));
        let edge = keyword.map_or(Edge::Closed, |word| Edge::Open(Strength::new(0.0, Assoc::of_infix_keyword(word))));
        let operator = Operator::of_word(edge, name, edge).with_fixity(words.join(" "), Origin::InItem(*name_span));
        let sentence = introduction(&Table::new(Scheme::Agreeing), &operator);
        let reason = paragraph(&[sentence], &Declaration::of(analysis, piece.start, &operator));
        Some(Hover { span, answer: None, reason, drawings: Vec::new() })
    })
}

/// Shows an operator beside itself, and beside the operators on the next levels.
fn with_samples(analysis: &Analysis, span: Span, table: &Table, operator: &Operator, all: &[&Operator]) -> Hover {
    let end = if operator.right.is_open() { Side::Right } else { Side::Left };
    let level = |operator: &Operator| written_level(table, operator, end);
    let mut sentences = vec![introduction(table, operator)];
    let mut meetings = Vec::new();
    let mut comparisons = Vec::new();
    for (wins, comparison) in [(true, "tighter"), (false, "less tightly")] {
        let in_order = |other| if end == Side::Right { [operator, other] } else { [other, operator] };
        let fares_so = |other| {
            let [x, y] = in_order(other);
            let verdict = table.meet(x, y);
            verdict.reason == Reason::Level && (verdict.taker == Some(end.opposite())) == wins
        };
        let infix = all.iter().copied().filter(|other| other.left.is_open() && other.right.is_open());
        let with_levels = infix.filter(|&other| fares_so(other)).filter_map(|other| Some((other, level(other)?)));
        let Some(own) = level(operator).filter(|_| operator.edge(end).is_open()) else { break };
        // Of those on the nearest level, the shortest name is likely the best known.
        let distance = |&(other, level): &(&Operator, f64)| ((level - own).abs().to_bits(), other.name.chars().count());
        let Some((other, level)) = with_levels.min_by_key(distance) else { continue };
        comparisons.push(format!("{comparison} than {} ({level})", called(other, operator, &quote)));
        let [x, y] = in_order(other);
        meetings.push(meeting(table, x, y));
    }
    if !comparisons.is_empty() {
        sentences.push(format!("It binds {}.", comparisons.join(", and ")));
        sentences.extend(note_on_numbers(table, analysis.document.language.profile().name));
    }
    let is_infix = operator.left.is_open() && operator.right.is_open();
    let answer = is_infix.then(|| meeting(table, operator, operator)).and_then(|twice| twice.grouped);
    Hover {
        span,
        answer: answer.map(|answer| abbreviate(&answer, COLUMNS)),
        reason: paragraph(&sentences, &Declaration::of(analysis, 0, operator)),
        drawings: tables(&meetings),
    }
}

/// A table of the samples and how each groups, and then ever shorter ones.
fn tables(meetings: &[Meeting]) -> Vec<String> {
    let cell = |text: &str| abbreviate(text, (COLUMNS - 6) / 2);
    let width = meetings.iter().map(|each| cell(&each.sample).chars().count()).max().unwrap_or(0);
    let row = |each: &Meeting| {
        format!("{:width$}  →  {}", cell(&each.sample), cell(each.grouped.as_deref().unwrap_or("needs parentheses")))
    };
    let rows: Vec<_> = meetings.iter().map(row).collect();
    let cut =
        (1..rows.len().min(8)).rev().map(|kept| format!("{}\n… {} more", rows[..kept].join("\n"), rows.len() - kept));
    Some(rows.join("\n")).filter(|table| !table.is_empty()).into_iter().chain(cut).collect()
}

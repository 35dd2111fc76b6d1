//! The whole tree at the cursor, as text or as a picture for a slide.

use std::fmt::Write;

use serde::Deserialize;

use super::holes::piece_for_reading;
use super::hover::{code_of, whole_excerpt};
use crate::describe::{Row, focus_at};
use crate::workspace::Analysis;

const CHARACTER_WIDTH: usize = 9;
const BOX_HEIGHT: usize = 28;
const ROW_HEIGHT: usize = 58;
const GAP: usize = 14;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ExportFormat {
    Text,
    Svg,
}

/// `None` where there is no expression, or its grouping is not known.
pub fn export(analysis: &Analysis, offset: u32, format: ExportFormat) -> Option<String> {
    let piece = piece_for_reading(analysis, offset)?;
    analysis.with_tree(piece.item(), |tree| {
        let focus = focus_at(tree, &piece.text, offset.checked_sub(piece.start)?).filter(|&id| tree.is_settled(id))?;
        let code = code_of(analysis, &piece);
        let excerpt = whole_excerpt(tree, &code, focus);
        Some(match format {
            ExportFormat::Text => format!("{}\n\n{}\n", excerpt.written_out().text, excerpt.drawn()),
            ExportFormat::Svg => svg(&excerpt.rows()),
        })
    })
}

fn box_width(row: &Row) -> usize {
    row.label.chars().count() * CHARACTER_WIDTH + 20
}

/// Gives each row a strip as wide as its box, or as all its operands. Returns the middle of each, and the whole width.
fn lay_out(rows: &[Row], parents: &[Option<usize>]) -> (Vec<usize>, usize) {
    let mut of_operands = vec![0; rows.len()];
    let mut widths = vec![0; rows.len()];
    for index in (0..rows.len()).rev() {
        widths[index] = of_operands[index].max(box_width(&rows[index]) + GAP);
        if let Some(parent) = parents[index] {
            of_operands[parent] += widths[index];
        }
    }
    let mut next_operand = vec![0; rows.len()];
    let mut middles = Vec::new();
    for (index, parent) in parents.iter().enumerate() {
        let left = parent.map_or(0, |parent| next_operand[parent]);
        if let Some(parent) = *parent {
            next_operand[parent] += widths[index];
        }
        next_operand[index] = left + (widths[index] - of_operands[index]) / 2;
        middles.push(left + widths[index] / 2);
    }
    (middles, widths.first().copied().unwrap_or(0))
}

fn svg(rows: &[Row]) -> String {
    let parent_of = |index: usize| rows[..index].iter().rposition(|row| row.depth < rows[index].depth);
    let parents: Vec<_> = (0..rows.len()).map(parent_of).collect();
    let (middles, width) = lay_out(rows, &parents);
    let top_of = |row: &Row| GAP / 2 + row.depth * ROW_HEIGHT;
    let height = rows.iter().map(top_of).max().unwrap_or(0) + BOX_HEIGHT + GAP / 2;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"monospace\" font-size=\"14\" text-anchor=\"middle\">\n"
    );
    for (index, row) in rows.iter().enumerate() {
        let x = middles[index];
        let y = top_of(row);
        if let Some(parent) = parents[index] {
            let from = format!("{} {}", middles[parent], top_of(&rows[parent]) + BOX_HEIGHT);
            writeln!(svg, r##"<path d="M {from} L {x} {y}" stroke="#888"/>"##).ok();
        }
        let own_width = box_width(row);
        let (radius, fill) = if row.is_operator { (BOX_HEIGHT / 2, "#dbe9fb") } else { (4, "#fff") };
        let size = format!(r#"x="{}" y="{y}" width="{own_width}" height="{BOX_HEIGHT}""#, x - own_width / 2);
        writeln!(svg, r##"<rect {size} rx="{radius}" fill="{fill}" stroke="#888"/>"##).ok();
        let label = row.label.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(svg, r#"<text x="{x}" y="{}">{label}</text>"#, y + BOX_HEIGHT / 2 + 5).ok();
    }
    svg + "</svg>\n"
}

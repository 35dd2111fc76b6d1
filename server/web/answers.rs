//! What the page can ask about the shown file. editors/web/src/protocol.ts has the types of the answers.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::problems;
use super::project::{Project, path_of};
use crate::edit::{FormatOptions, format};
use crate::engine::Side;
use crate::features::{self, Application, Coverage, Cursor, ExportFormat, Stretch, TreeMessage};
use crate::files::{SETTINGS_FILE, Style};
use crate::text::{Source, Span};
use crate::workspace::Analysis;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Question {
    /// The tree and the operands at the cursor. `also_as` names a file in whose language the text is read too.
    Look {
        at: usize,
        also_as: Option<String>,
    },
    Check {
        reveals_all: bool,
    },
    Hover {
        at: usize,
    },
    Format {
        style: String,
    },
    Svg {
        at: usize,
    },
    Groupings,
}

pub fn answer(project: &Project, question: Question) -> Value {
    let document = match (project.document(), &question) {
        (Ok(document), _) => document,
        (Err(_), Question::Check { .. }) if project.path.ends_with(SETTINGS_FILE) => {
            return json!({ "status": "Settings", "problems": problems::of_settings(project), "marks": [], "colours": [] });
        }
        (Err(cause), Question::Check { .. }) => {
            return json!({ "status": format!("Not read: {cause}"), "problems": [], "marks": [], "colours": [] });
        }
        (Err(_), _) => return Value::Null,
    };
    let analysis = project.workspace.analyse(&document);
    match question {
        Question::Look { at, also_as } => look(project, &analysis, project.offset(at), also_as.as_deref()),
        Question::Check { reveals_all } => check(project, &analysis, reveals_all),
        Question::Hover { at } => hover(project, &analysis, project.offset(at)).unwrap_or_default(),
        Question::Format { style } => {
            let options = FormatOptions::new(&analysis.settings(), Style::from_name(&style));
            json!(project.changes(format(&analysis, Span::EVERYTHING, options).edits))
        }
        Question::Svg { at } => json!(features::export(&analysis, project.offset(at), ExportFormat::Svg)),
        Question::Groupings => {
            let found = features::applications(&analysis, Span::EVERYTHING);
            let listed = |all: &[Application]| {
                Vec::from_iter(all.iter().map(|it| json!({ "range": project.range(it.span), "operator": it.operator })))
            };
            json!({ "known": listed(&found.known), "unknown": listed(&found.unknown) })
        }
    }
}

fn look(project: &Project, analysis: &Analysis, offset: u32, also_as: Option<&str>) -> Value {
    let reading = |analysis: &Analysis| {
        let tree = features::picture(analysis, offset).map(|it| TreeMessage::of(it, |span| project.range(span)));
        json!({ "language": analysis.document.language.profile().name, "tree": tree })
    };
    let mut readings = vec![reading(analysis)];
    if let Some(path) = also_as.map(path_of)
        && let Some(language) = project.workspace.language_of(&path)
    {
        let document = project.workspace.document(language, Arc::new(Source::new(path, project.text.to_string())));
        readings.push(reading(&project.workspace.analyse(&document)));
    }
    let operands = features::operands_at(analysis, offset, Cursor::Anywhere).into_iter().flat_map(|found| found.each);
    let shaded = |(span, side)| json!({ "range": project.range(span), "side": if side == Side::Left { "left" } else { "right" } });
    json!({ "readings": readings, "operands": Vec::from_iter(operands.map(shaded)) })
}

fn check(project: &Project, analysis: &Analysis, reveals_all: bool) -> Value {
    let implied = if reveals_all { features::all_implied_pairs(analysis, Span::EVERYTHING) } else { Vec::new() };
    let marks =
        features::marks_of(implied).into_iter().map(|(at, label)| json!({ "at": project.place(at), "label": label }));
    let colours = features::coloured_in_full(analysis).into_iter();
    let colours = colours.map(|(span, colour)| json!({ "range": project.range(span), "colour": colour }));
    json!({
        "status": status(analysis),
        "problems": problems::of_document(project, analysis),
        "marks": Vec::from_iter(marks),
        "colours": Vec::from_iter(colours),
    })
}

fn status(analysis: &Analysis) -> String {
    let language = analysis.document.language.profile().name;
    if let Some(misread) = analysis.misread() {
        return format!("{language}: nothing is edited, since {}", misread.cause);
    }
    let coverage = Coverage::of(analysis);
    match coverage.commonest_reasons().first() {
        Some((reason, _)) => {
            format!("{language}: {} of {} groupings are unknown: {reason}", coverage.unknown, coverage.groupings)
        }
        None => language.to_owned(),
    }
}

fn hover(project: &Project, analysis: &Analysis, offset: u32) -> Option<Value> {
    if !features::is_on_operator(analysis, offset) {
        return None;
    }
    let hover = features::hover(analysis, offset)?;
    Some(json!({
        "expressionParts": hover.answer.as_ref().map(features::parts_of).unwrap_or_default(),
        "phrases": Vec::from_iter(hover.reason.iter().map(Stretch::of)),
        "drawing": hover.drawings.first(),
        "range": project.range(hover.span),
    }))
}

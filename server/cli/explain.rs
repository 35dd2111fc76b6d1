use std::path::Path;

use serde::Serialize;

use super::inputs::{Input, warn_of_refusals};
use super::printable::printable;
use super::{Failure, Outcome, print, reading_workspace, remark};
use crate::codes::Code;
use crate::features::{Application, Hover, applications, diagnostics, explanation, explanations_in};
use crate::text::{Source, Span};
use crate::workspace::Analysis;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file, a line of it or a place in it. Lines and columns count from 1
    #[arg(value_name = "FILE[:LINE[:COLUMN]]")]
    place: String,
    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// A file with up to two numbers after it.
pub struct Target {
    pub input: Input,
    numbers: Vec<usize>,
}

impl Target {
    pub fn parse(mut written: &str) -> Target {
        let mut numbers = Vec::new();
        // A file's own name may end in a colon and digits.
        while numbers.len() < 2 && !Path::new(written).is_file() {
            let Some((rest, Ok(number))) = written.rsplit_once(':').map(|(rest, last)| (rest, last.parse())) else {
                break;
            };
            numbers.insert(0, number);
            written = rest;
        }
        Target { input: Input::named(Path::new(written)), numbers }
    }

    /// The line that was named, if one was.
    pub fn line(&self, source: &Source) -> Result<Option<Span>, Failure> {
        let line = |&number: &usize| {
            number.checked_sub(1).and_then(|line| source.line(line)).ok_or_else(|| {
                let last = source.line_of(source.text().trim_end().len() as u32) + 1;
                self.input.failure(format!("there is no line {number}; the lines are 1 to {last}"))
            })
        };
        self.numbers.first().map(line).transpose()
    }

    fn offset(&self, source: &Source, line: Span) -> Option<u32> {
        let column = self.numbers.get(1)?.saturating_sub(1);
        Some(source.text()[line].char_indices().nth(column).map_or(line.end, |(at, _)| line.start + at as u32))
    }
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let workspace = reading_workspace();
    let target = Target::parse(&arguments.place);
    let Some(document) = target.input.load(&workspace)? else {
        return print(if arguments.format == Format::Json { "{\"nodes\":[],\"unknown\":[]}\n" } else { "" })
            .map(|()| Outcome::Clean);
    };
    let analysis = workspace.analyse(&document);
    let source = document.source();
    warn_of_refusals(&workspace, &[]);
    let line = target.line(source)?;
    let range = line.unwrap_or(Span::EVERYTHING);
    let offset = line.and_then(|line| target.offset(source, line));
    let answer = match (arguments.format, offset) {
        (Format::Json, _) => as_json(&analysis, range)?,
        (Format::Text, Some(offset)) => as_text(&target, source, &Vec::from_iter(explanation(&analysis, offset))),
        (Format::Text, None) => as_text(&target, source, &explanations_in(&analysis, range)),
    };
    if answer.is_empty() {
        target.input.warn_of_gaps(&analysis);
        tell_of_limits(&target, &analysis, range);
    }
    print(answer)?;
    Ok(Outcome::Clean)
}

/// Silence would say that there is no expression.
fn tell_of_limits(target: &Target, analysis: &Analysis, range: Span) {
    for found in diagnostics(analysis, None, None) {
        if found.code == Code::TooComplex
            && analysis.document.piece_at(found.span.start).is_some_and(|piece| piece.span().touches(range))
        {
            let line = analysis.document.line_of(found.span.start) + 1;
            remark(&format!("warning[{}]: {}:{line}: {}", found.code.name(), target.input.name(), found.message));
        }
    }
}

fn as_text(target: &Target, source: &Source, hovers: &[Hover]) -> String {
    let entry = |hover: &Hover| match hovers {
        [_] if !target.numbers.is_empty() => format!("{}\n", hover.plain_text()),
        _ => format!("{}:{}\n{}\n", target.input.name(), source.line_of(hover.span.start) + 1, hover.plain_text()),
    };
    printable(&hovers.iter().map(entry).collect::<Vec<_>>().join("\n")).into()
}

fn as_json(analysis: &Analysis, range: Span) -> Result<String, Failure> {
    #[derive(Serialize)]
    struct Node {
        start: u32,
        end: u32,
        operator: String,
        parent: Option<usize>,
    }
    #[derive(Serialize)]
    struct Nodes {
        nodes: Vec<Node>,
        unknown: Vec<Node>,
    }
    let source = analysis.document.source();
    let node = |Application { span, operator, parent }| Node {
        start: source.file_offset(span.start),
        end: source.file_offset(span.end),
        operator,
        parent,
    };
    let found = applications(analysis, range);
    let nodes = Nodes {
        nodes: found.known.into_iter().map(node).collect(),
        unknown: found.unknown.into_iter().map(node).collect(),
    };
    serde_json::to_string(&nodes).map(|json| json + "\n").map_err(|error| error.to_string())
}

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::inputs::{Input, warn_of_refusals};
use super::printable::printable;
use super::{Failure, Outcome, print, reading_workspace, remark};
use crate::codes::Code;
use crate::features::{
    Application, Applications, Hover, applications, diagnostics, explain_text, explanation, explanations_in,
};
use crate::text::{Source, Span, skip_while};
use crate::workspace::{Analysis, Workspace};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file, a line of it or a place in it. Lines and columns count from 1. The file `-` is standard input
    #[arg(value_name = "FILE[:LINE[:COLUMN]]", allow_hyphen_values = true, value_parser = no_flag)]
    #[arg(required_unless_present_any = ["language", "stdin_filename"])]
    place: Option<String>,
    /// Explain this text, with the operators that hold at the line or else at the end of the file
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    expr: Option<String>,
    /// With `--expr`, in place of a file: use only what this language has built in
    #[arg(long, value_name = "NAME", requires = "expr", conflicts_with_all = ["place", "stdin_filename"])]
    language: Option<String>,
    /// With `-` as the file: the name that gives standard input its language, imports and settings
    #[arg(long, value_name = "NAME")]
    stdin_filename: Option<PathBuf>,
    /// How to print the answer
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

/// `-:3` is a line of standard input, but `--formt` is a mistake.
fn no_flag(written: &str) -> Result<String, &'static str> {
    let is_flag = written.starts_with('-') && written != "-" && !written.starts_with("-:");
    if is_flag { Err("there is no such option") } else { Ok(written.to_owned()) }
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
    if let (Some(text), Some(name)) = (&arguments.expr, &arguments.language) {
        let (workspace, document) = Workspace::of_language(name)?;
        return explain_loose_text(&workspace.analyse(&document), None, text, arguments.format);
    }
    let workspace = reading_workspace();
    let mut target = Target::parse(arguments.place.as_deref().unwrap_or("-"));
    let document = if target.input.path == Path::new("-") {
        target.input = Input::piped(arguments.stdin_filename.as_deref());
        target.input.document(&workspace, target.input.read_standard_input()?)?
    } else if arguments.stdin_filename.is_some() {
        return Err("standard input cannot be read together with a file".to_owned());
    } else {
        target.input.load(&workspace)?
    };
    let Some(document) = document else {
        return print(if arguments.format == Format::Json { "{\"nodes\":[],\"unknown\":[]}\n" } else { "" })
            .map(|()| Outcome::Clean);
    };
    let analysis = workspace.analyse(&document);
    let source = document.source();
    warn_of_refusals(&workspace, &[]);
    let line = target.line(source)?;
    if let Some(text) = &arguments.expr {
        let code_start = |line: Span| skip_while(source.text(), line.start as usize, |c| c == ' ' || c == '\t') as u32;
        return explain_loose_text(&analysis, line.map(code_start), text, arguments.format)
            .inspect_err(|_| target.input.warn_of_gaps(&analysis));
    }
    let range = line.unwrap_or(Span::EVERYTHING);
    let offset = line.and_then(|line| target.offset(source, line));
    let answer = match (arguments.format, offset) {
        (Format::Json, _) => as_json(applications(&analysis, range), |offset| source.file_offset(offset))?,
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

/// In JSON, the offsets are those of the text.
fn explain_loose_text(
    analysis: &Analysis,
    offset: Option<u32>,
    text: &str,
    format: Format,
) -> Result<Outcome, Failure> {
    let found = explain_text(analysis, offset, text)?;
    if format == Format::Text {
        let answers: Vec<_> = found.iter().map(|each| each.hover.plain_text() + "\n").collect();
        print(&*printable(&answers.join("\n")))?;
        return Ok(Outcome::Clean);
    }
    let mut all = Applications::default();
    for each in found {
        all.append(each.applications);
    }
    print(as_json(all, |offset| offset)?)?;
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

fn as_json(found: Applications, shown: impl Fn(u32) -> u32) -> Result<String, Failure> {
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
    let node = |Application { span, operator, parent }| Node {
        start: shown(span.start),
        end: shown(span.end),
        operator,
        parent,
    };
    let nodes = Nodes {
        nodes: found.known.into_iter().map(node).collect(),
        unknown: found.unknown.into_iter().map(node).collect(),
    };
    serde_json::to_string(&nodes).map(|json| json + "\n").map_err(|error| error.to_string())
}

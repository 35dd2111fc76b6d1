//! Diagnostics as text for people, as JSON, and as GitHub annotations.

use std::cell::LazyCell;
use std::io::IsTerminal;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde_json::json;

use super::printable::{printable, printable_line};
use super::{Failure, print, reading_workspace};
use crate::codes::Severity;
use crate::describe::Diagnostic;
use crate::host::Host;
use crate::machine::Machine;
use crate::text::{Source, Span, line_end, line_start};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people, with the code quoted
    Text,
    /// One array, with an object for each
    Json,
    /// Annotations for GitHub Actions
    Github,
}

/// The diagnostics of one file, each ready to print.
pub struct Report(Vec<String>);

impl Report {
    pub fn new(format: Format, name: &str, source: &Source, diagnostics: &[Diagnostic]) -> Report {
        let mut columns = Columns::default();
        let in_checkout = LazyCell::new(|| name_in_checkout(name, source.path()));
        let render = |diagnostic: &Diagnostic| {
            let (line, column) = columns.of(source, diagnostic.span.start);
            match format {
                Format::Text => as_text(name, source, diagnostic, line, column),
                Format::Github => as_annotation(&in_checkout, diagnostic, line, column),
                Format::Json => {
                    let entry = json!({
                        "file": name,
                        "line": line,
                        "column": column,
                        "start": source.file_offset(diagnostic.span.start),
                        "end": source.file_offset(diagnostic.span.end),
                        "severity": diagnostic.code.severity().name(),
                        "code": diagnostic.code.name(),
                        "message": diagnostic.message,
                    });
                    entry.to_string()
                }
            }
        };
        Report(diagnostics.iter().map(render).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn print_all(format: Format, reports: impl Iterator<Item = Report>) -> Result<(), Failure> {
        let entries: Vec<_> = reports.flat_map(|report| report.0).collect();
        print(match format {
            Format::Json if entries.is_empty() => "[]\n".to_owned(),
            Format::Json => format!("[\n{}\n]\n", entries.join(",\n")),
            _ if entries.is_empty() => String::new(),
            Format::Text => entries.join("\n\n") + "\n",
            Format::Github => entries.join("\n") + "\n",
        })
    }
}

/// Counts on from the last place, since one long line may have many diagnostics.
#[derive(Default)]
struct Columns {
    last: Option<(u32, usize, usize)>,
}

impl Columns {
    fn of(&mut self, source: &Source, offset: u32) -> (usize, usize) {
        let (line, column) = match self.last {
            Some((start, line, column)) if start <= offset && source.line_of(offset) + 1 == line => {
                (line, column + source.text()[Span { start, end: offset }].chars().count())
            }
            _ => source.line_and_column(offset),
        };
        self.last = Some((offset, line, column));
        (line, column)
    }
}

/// As in "1 file" and "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn as_text(name: &str, source: &Source, diagnostic: &Diagnostic, line: usize, column: usize) -> String {
    /// The most bytes that are quoted from the start of a diagnostic on, and before it.
    const REACH: usize = 400;
    let level = match diagnostic.code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let text = source.text();
    let at = diagnostic.span.start as usize;
    let near = text.floor_char_boundary(at.saturating_sub(REACH)).max(source.content_start().min(at));
    let far = text.ceil_char_boundary(at + REACH);
    let start = near + line_start(&text[near..], at - near);
    let end = line_end(&text[..far], far.min(diagnostic.span.end as usize));
    // The renderer knows no lone CR.
    let quoted = text[start..end].replace("\r\n", " \n").replace('\r', "\n");
    let inside =
        |span: Span| (span.start as usize).clamp(start, end) - start..(span.end as usize).clamp(start, end) - start;
    let mut marks: Vec<_> = diagnostic
        .operators
        .iter()
        .map(|(span, declaration)| {
            let label = format!("`{}` is {} ({})", declaration.spelling, declaration.fixity, declaration.origin);
            AnnotationKind::Primary.span(inside(*span)).label(printable_line(&label).into_owned())
        })
        .collect();
    if marks.is_empty() {
        marks.push(AnnotationKind::Primary.span(inside(diagnostic.span)));
    }
    let snippet = Snippet::source(quoted).line_start(line).annotations(marks);
    let title = level.primary_title(printable_line(&diagnostic.message)).id(diagnostic.code.name());
    let origin = annotate_snippets::Origin::path(printable_line(name)).line(line).char_column(column);
    let mut group = if start == near && near > source.content_start() && !text[..near].ends_with(['\n', '\r']) {
        title.element(origin).element(snippet)
    } else {
        title.element(snippet.path(printable_line(name)))
    };
    for (index, fix) in diagnostic.fixes.iter().enumerate() {
        let verb = if index == 0 { "write" } else { "or" };
        group = group.element(Level::HELP.message(format!("{verb} `{}`", printable_line(&fix.result))));
    }
    let has_colour =
        std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if has_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// GitHub knows a file only by its path from the top, wherever the command ran.
fn name_in_checkout(name: &str, path: &Path) -> String {
    let checkout = std::env::var_os("GITHUB_WORKSPACE").filter(|folder| !folder.is_empty());
    let checkout = checkout.map(|folder| Machine.real_folder(Path::new(&folder)));
    let mut tops = checkout.as_deref().into_iter().chain(reading_workspace().disk().repository_around(path));
    let Some(below) = tops.find_map(|top| path.strip_prefix(top).ok()) else {
        return name.trim_start_matches("./").to_owned();
    };
    below.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

fn as_annotation(name: &str, diagnostic: &Diagnostic, line: usize, column: usize) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let command = match diagnostic.code.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "notice",
    };
    let file = data(name).replace(':', "%3A").replace(',', "%2C");
    let fixes = diagnostic.fixes.iter().map(|fix| format!("\nreading: {}", fix.result));
    let message = data(&std::iter::once(diagnostic.message.clone()).chain(fixes).collect::<String>());
    printable(&format!("::{command} file={file},line={line},col={column},title={}::{message}", diagnostic.code.name()))
        .into()
}

/// A unified diff of one file. A terminal gets its text, and anything else its own bytes, so that `patch` applies it.
pub fn diff(name: &str, old: &Source, new_text: &str, new_bytes: &[u8]) -> Vec<u8> {
    let unified = |name: &str, old: &str, new: &str| {
        similar::TextDiff::from_lines(old, new).unified_diff().header(name, name).to_string()
    };
    if std::io::stdout().is_terminal() {
        return printable(&unified(&printable_line(name), old.text(), new_text).replace("\r\n", "\n"))
            .into_owned()
            .into_bytes();
    }
    // Each byte is the low byte of a character. CR is disguised, since `patch` ends no line at it.
    let widened = |bytes: &[u8]| -> String {
        bytes.iter().map(|&byte| if byte == b'\r' { '\u{10d}' } else { char::from(byte) }).collect()
    };
    unified(&widened(name.as_bytes()), &widened(old.bytes()), &widened(new_bytes)).chars().map(|c| c as u8).collect()
}

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::encoding::{Encoded, decode};
use super::{BYTE_ORDER_MARK, Edit, Span, apply_edits, line_end, next_line};

/// The text of a file at one moment. A byte order mark stays in it as its first character.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    encoded: Option<Encoded>,
    line_starts: OnceLock<Vec<u32>>,
    declarations: Option<Vec<Span>>,
}

/// A place in a source.
#[derive(Clone, Debug)]
pub struct Site {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Source {
        Source { path: path.into(), text: text.into(), encoded: None, declarations: None, line_starts: OnceLock::new() }
    }

    pub fn decode(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Result<Source, String> {
        Source::check_size(bytes.len() as u64)?;
        let (text, encoded) = decode(bytes)?;
        Ok(Source { encoded, ..Source::new(path, text) })
    }

    pub fn with_declarations(self, declarations: Vec<Span>) -> Source {
        Source { declarations: Some(declarations), ..self }
    }

    /// The only stretches that can bear on an operator, if they are known, as in a document that is being edited.
    pub fn declarations(&self) -> Option<&[Span]> {
        self.declarations.as_deref()
    }

    pub fn check_size(bytes: u64) -> Result<(), String> {
        let limit = crate::limits::FILE_BYTES;
        if bytes > limit as u64 { Err(format!("it is larger than the limit of {} MiB", limit >> 20)) } else { Ok(()) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset of the first character after the byte order mark, if there is one.
    pub fn content_start(&self) -> usize {
        if self.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// An older version of `newer`, whose line ends a checkout or an editor may have changed since.
    pub fn with_line_ends_of(self: Arc<Self>, newer: &str) -> Arc<Source> {
        match (self.text.contains("\r\n"), newer.contains("\r\n")) {
            (false, true) => Arc::new(Source::new(&self.path, self.text.replace('\n', "\r\n"))),
            (true, false) => Arc::new(Source::new(&self.path, self.text.replace("\r\n", "\n"))),
            _ => self,
        }
    }

    pub fn site(self: &Arc<Self>, span: Span) -> Site {
        Site { source: self.clone(), span }
    }

    /// The offset in the file's own bytes.
    pub fn file_offset(&self, offset: u32) -> u32 {
        self.encoded.as_ref().map_or(offset, |encoded| encoded.file_offset(&self.text, offset))
    }

    /// The offsets of the characters that were not UTF-8 in the file, and were read as Latin-1.
    pub fn non_utf8_bytes(&self) -> impl Iterator<Item = usize> {
        self.encoded.iter().flat_map(Encoded::non_utf8_bytes)
    }

    /// Whether it has both UTF-8 beyond ASCII and bytes that are not UTF-8.
    pub fn is_mixed(&self) -> bool {
        self.encoded.as_ref().is_some_and(Encoded::is_mixed)
    }

    /// As they are in the file.
    pub fn bytes(&self) -> &[u8] {
        self.encoded.as_ref().map_or(self.text.as_bytes(), Encoded::bytes)
    }

    /// The file's own bytes with the edits made, in its own encoding.
    pub fn edited(&self, edits: &[Edit]) -> Result<Vec<u8>, String> {
        match &self.encoded {
            Some(encoded) => encoded.edited(&self.text, edits),
            None => Ok(apply_edits(&self.text, edits).into_bytes()),
        }
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The text of a line counted from 0, without its break.
    pub fn line(&self, line: usize) -> Option<Span> {
        let start = *self.line_starts().get(line)? as usize;
        Some(Span::new(start, line_end(&self.text, start)))
    }

    /// The line and the column in characters, both counted from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let line = self.line_of(offset);
        let start = self.line_starts()[line].min(offset);
        (line + 1, self.text()[Span { start, end: offset }].chars().count() + 1)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let mut starts = vec![self.content_start() as u32];
            let mut at = line_end(&self.text, 0);
            while at < self.text.len() {
                at = next_line(&self.text, at);
                starts.push(at as u32);
                at = line_end(&self.text, at);
            }
            starts
        })
    }
}

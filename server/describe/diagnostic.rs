//! What is said about one place, and the edits that are offered for it.

use super::operator::Declaration;
use crate::codes::Code;
use crate::text::{Edit, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The operators at fault, each at its first word.
    pub operators: Vec<(Span, Declaration)>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// The expression after the fix, on one line.
    pub result: String,
    /// The edits are in order, and do not overlap.
    pub edits: Vec<Edit>,
}

impl Diagnostic {
    pub fn plain(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, span, message: message.into(), operators: Vec::new(), fixes: Vec::new() }
    }

    /// Each fix with the words under which an editor offers it.
    pub fn titled_fixes(&self) -> impl Iterator<Item = (String, &Fix)> {
        self.fixes.iter().enumerate().map(|(index, fix)| {
            let verb = match (self.code, index) {
                (Code::MisleadingSpacing, 0) => "Keep the meaning:",
                (Code::MisleadingSpacing, _) => "Change the meaning:",
                (Code::Syntax, _) => "End it:",
                _ => "Read as",
            };
            (format!("{verb} {}", fix.result), fix)
        })
    }
}

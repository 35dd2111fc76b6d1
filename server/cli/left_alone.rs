//! Tells the user of `fmt` what it left alone, and why.

use super::inputs::Input;
use super::remark;
use crate::codes::Code;
use crate::edit::Formatted;
use crate::features::{LeftAlone, left_alone};
use crate::syntax::RUNAWAY_COMMENT;
use crate::workspace::Analysis;

/// A whole file, and work that is not finished, are always told of. The rest is if `is_verbose`.
pub fn tell(input: &Input, analysis: &Analysis, formatted: &Formatted, is_verbose: bool) {
    let source = analysis.document.source();
    if let Some(hidden) = analysis.document.runaway_comment(source.text()) {
        let line = source.line_of(hidden.start) + 1;
        return remark(&format!("note: {} is left alone: line {line}: {RUNAWAY_COMMENT}", input.name()));
    }
    if let Some(reason) = analysis.doubt() {
        return remark(&format!("note: {} is left alone: {reason}", input.name()));
    }
    let too_long =
        format!("{}: spare pairs may be left here, as proving them all took too long", Code::TooComplex.name());
    let unfinished = formatted.unfinished.iter().map(|&span| LeftAlone { span, reason: too_long.clone() });
    let mut places = if is_verbose { left_alone(analysis) } else { Vec::new() };
    places.extend(unfinished);
    places.sort();
    // Other files are formatted meanwhile, and their lines must not come between these.
    let _together = std::io::stderr().lock();
    for LeftAlone { span, reason } in places {
        let (line, column) = source.line_and_column(span.start);
        remark(&format!("{}:{line}:{column}: left alone: {reason}", input.name()));
    }
}

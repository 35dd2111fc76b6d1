//! Completion of operators, as snippets with a tab stop in each hole.

use tower_lsp::lsp_types::*;

use super::snapshot::Snapshot;
use crate::features;

pub fn completions(snapshot: &Snapshot, position: Position) -> Option<CompletionResponse> {
    let (typed, found) = features::completions(&snapshot.native_analysis()?, snapshot.positions.offset(position));
    let range = snapshot.positions.range(typed);
    let takes_snippets = snapshot.state.editor.takes_snippets;
    let kind = match snapshot.state.editor.takes_any_completion_kind {
        true => CompletionItemKind::OPERATOR,
        false => CompletionItemKind::FUNCTION,
    };
    let items = found.into_iter().map(|each| {
        let (format, text) = if takes_snippets {
            (InsertTextFormat::SNIPPET, snippet(&each.pieces))
        } else {
            (InsertTextFormat::PLAIN_TEXT, each.pieces.into_iter().flatten().collect::<Vec<_>>().join(" "))
        };
        CompletionItem {
            label: each.label,
            kind: Some(kind),
            detail: Some(format!("{} ({})", each.declaration.fixity, each.declaration.origin)),
            filter_text: Some(each.first_word),
            insert_text_format: Some(format),
            text_edit: Some(TextEdit::new(range, text).into()),
            ..CompletionItem::default()
        }
    });
    Some(CompletionResponse::Array(items.collect()))
}

fn snippet(pieces: &[Option<String>]) -> String {
    let mut holes = 0;
    let written = pieces.iter().map(|piece| match piece {
        Some(word) => word.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}"),
        None => {
            holes += 1;
            format!("${holes}")
        }
    });
    written.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_not_taken_for_snippet_syntax() {
        assert_eq!(snippet(&[Some(r"\${".into()), None, Some("}".into()), None]), r"\\\${ $1 \} $2");
    }
}

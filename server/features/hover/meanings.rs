//! Links to what an operator stands for, where that is written apart from its fixity.

use crate::describe::{Declaration, Phrase, file_and_line};
use crate::engine::Operator;
use crate::syntax::Meaning;
use crate::text::abbreviate;
use crate::workspace::Analysis;

/// So many scopes are named.
const MOST_SCOPES: usize = 2;

const BODY_WIDTH: usize = 36;

/// `start` is that of the item.
pub fn meanings(analysis: &Analysis, start: u32, operator: &Operator, subject: &Declaration) -> Vec<Phrase> {
    let Some(piece) = analysis.document.piece_at(start) else { return Vec::new() };
    let words = |text: &str| Phrase::Words(text.to_owned());
    let link = |meaning: &Meaning| {
        let place = analysis.locate(&meaning.site);
        [words(" ("), Phrase::Link(file_and_line(analysis, &place), place), words(")")]
    };
    let mut phrases = Vec::new();
    match &analysis.scope.meanings(piece.item().anchor, operator)[..] {
        [] => return phrases,
        // The link to the fixity leads there already.
        [only] if subject.place == Some(analysis.locate(&only.site)) => return phrases,
        [only] => {
            match &only.scope {
                Some(scope) => phrases.extend([words(" In "), Phrase::Code(scope.to_string()), words(" it means ")]),
                None => phrases.push(words(" It means ")),
            }
            phrases.push(Phrase::Code(abbreviate(&only.site.source.text()[only.body], BODY_WIDTH)));
            phrases.extend(link(only));
        }
        all => {
            phrases.push(words(" It has a meaning"));
            for (index, meaning) in all.iter().take(MOST_SCOPES).enumerate() {
                let is_last = index + 1 == all.len();
                phrases.push(words(if is_last {
                    " and"
                } else if index > 0 {
                    ","
                } else {
                    ""
                }));
                match &meaning.scope {
                    Some(scope) => phrases.extend([words(" in "), Phrase::Code(scope.to_string())]),
                    None => phrases.push(words(" in no scope")),
                }
                phrases.extend(link(meaning));
            }
            if all.len() > MOST_SCOPES {
                phrases.push(Phrase::Words(format!(" and in {} more", all.len() - MOST_SCOPES)));
            }
        }
    }
    phrases.push(words("."));
    phrases
}

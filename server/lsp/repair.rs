//! Editors send a buffer's stray bytes and lone surrogates as they are. Dropping such an edit would
//! leave our text stale, so each is replaced by a character as wide in both position encodings.

/// U+001A, the substitute character. U+FFFD would take three bytes where the editor counts one.
const FOR_A_BYTE: &str = r"\u001a";
const FOR_A_SURROGATE: &str = r"\ufffd";
const ESCAPE_LENGTH: usize = FOR_A_SURROGATE.len();

/// JSON text without stray bytes and lone surrogates.
pub fn repaired(json: &[u8]) -> String {
    let mut text = String::with_capacity(json.len());
    for chunk in json.utf8_chunks() {
        push_with_paired_surrogates(&mut text, chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| FOR_A_BYTE));
    }
    text
}

fn push_with_paired_surrogates(text: &mut String, mut rest: &str) {
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match (escaped_unit(rest), rest.get(ESCAPE_LENGTH..).and_then(escaped_unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE_LENGTH, None),
            (Some(0xD800..=0xDFFF), _) => (ESCAPE_LENGTH, Some(FOR_A_SURROGATE)),
            _ => (if rest.starts_with(r"\\") { 2 } else { 1 }, None),
        };
        text.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    text.push_str(rest);
}

fn escaped_unit(text: &str) -> Option<u16> {
    u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_broken_is_replaced() {
        let json = [br#""\ud83d\ude00 \ud83d \ude00 \\ud83d \n"#.as_slice(), b"\xe9\xe2\x82\""].concat();
        let text: String = serde_json::from_str(&repaired(&json)).unwrap();
        assert_eq!(text, "😀 \u{fffd} \u{fffd} \\ud83d \n\u{1a}\u{1a}\u{1a}");
    }
}

use super::Span;
use super::stable::is_blank_or_parenthesis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn shifted(self, by: u32) -> Edit {
        Edit { span: self.span.shifted(by), ..self }
    }
}

/// Applies edits that are in order and do not overlap.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.span.start as usize]);
        result.push_str(&edit.text);
        done = edit.span.end as usize;
    }
    result + &text[done..]
}

/// Small edits from `old` to `new`, or `None` if they differ in more than parentheses and blanks.
pub fn edits_between(old: &str, new: &str) -> Option<Vec<Edit>> {
    fn filler(bytes: &[u8], from: usize) -> &[u8] {
        &bytes[from..from + bytes[from..].iter().take_while(|&&byte| is_blank_or_parenthesis(byte)).count()]
    }
    let mut edits = Vec::new();
    let mut i = 0;
    let mut j = 0;
    loop {
        let before = filler(old.as_bytes(), i);
        let after = filler(new.as_bytes(), j);
        if before != after {
            let mut head = before.iter().zip(after).take_while(|(a, b)| a == b).count();
            // An editor has no position between the two bytes of a CRLF.
            if before[..head].ends_with(b"\r") {
                head -= 1;
            }
            let ends = before[head..].iter().rev().zip(after[head..].iter().rev());
            let mut tail = ends.take_while(|(a, b)| a == b).count();
            if tail > 0 && before[..before.len() - tail].ends_with(b"\r") {
                tail -= 1;
            }
            edits.push(Edit {
                span: Span::new(i + head, i + before.len() - tail),
                text: new[j + head..j + after.len() - tail].to_owned(),
            });
        }
        (i, j) = (i + before.len(), j + after.len());
        match (old.as_bytes().get(i), new.as_bytes().get(j)) {
            (None, None) => return Some(edits),
            (a, b) if a == b => (i, j) = (i + 1, j + 1),
            _ => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_touch_only_what_differs() {
        let old = "é * ((b) + c)";
        let new = "é * (b + c)";
        let edits = edits_between(old, new).unwrap();
        assert_eq!(edits.iter().map(|edit| &old[edit.span]).collect::<Vec<_>>(), ["(", ")"]);
        assert_eq!(apply_edits(old, &edits), new);
    }

    #[test]
    fn any_other_difference_is_refused() {
        assert_eq!(edits_between("(a) + b", "a - b"), None);
        assert_eq!(edits_between("a -- note", "a"), None);
    }
}

//! Turns bytes into text, and remembers where each character came from.
//!
//! A file is never encoded again as a whole: edits are spliced into its own bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE};

use super::binary::{is_utf32, sign_of_binary, unmarked_utf16};
use super::{Edit, is_line_break};

/// The bytes of text from one landmark to the next.
const STRIDE: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Latin1,
    /// Mostly UTF-8. The other bytes are read as Latin-1.
    Mixed,
    Utf16 {
        big_endian: bool,
    },
}

/// The bytes of a file that is not plain UTF-8.
#[derive(Debug)]
pub struct Encoded {
    form: Form,
    bytes: Vec<u8>,
    /// The offsets in the text and in `bytes` of some characters. The rest are counted from these.
    landmarks: Vec<(u32, u32)>,
}

/// A byte order mark stays in the text.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Option<Encoded>), String> {
    if let Some(sign) = sign_of_binary(&bytes) {
        return Err(format!("it is not text: {sign}"));
    }
    if is_utf32(&bytes) {
        return Err("it is UTF-32; save it as UTF-8".to_owned());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8);
    let (decoded, is_malformed) = encoding.decode_without_bom_handling(&bytes);
    let (form, text) = match (encoding == UTF_8, is_malformed) {
        (true, false) => return Ok((decoded.into_owned(), None)),
        (true, true) => with_stray_bytes(&bytes),
        (false, _) if decoded.contains('\0') => return Err("it is not text: it holds a zero character".to_owned()),
        (false, false) => (Form::Utf16 { big_endian: encoding == UTF_16BE }, decoded.into_owned()),
        (false, true) => return Err(half_a_character(&decoded)),
    };
    let mut encoded = Encoded { form, bytes, landmarks: vec![(0, 0)] };
    for offset in (STRIDE..text.len()).step_by(STRIDE).map(|offset| text.floor_char_boundary(offset) as u32) {
        encoded.landmarks.push((offset, encoded.file_offset(&text, offset)));
    }
    Ok((text, Some(encoded)))
}

/// Each byte that is not UTF-8 stands for itself, as in Latin-1. A decoder would put one and the same mark for all,
/// and two operators could not be told apart.
fn with_stray_bytes(bytes: &[u8]) -> (Form, String) {
    let mut form = Form::Latin1;
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        if !chunk.valid().is_ascii() {
            form = Form::Mixed;
        }
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    (form, text)
}

fn half_a_character(decoded: &str) -> String {
    let before = decoded.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
    let line = before.replace("\r\n", "\n").bytes().filter(|&byte| is_line_break(byte)).count() + 1;
    format!("it starts as UTF-16, but line {line} has half a character; it may have been cut short")
}

impl Encoded {
    /// `text` is what these bytes were decoded to.
    pub fn file_offset(&self, text: &str, offset: u32) -> u32 {
        let (from, at) = self.landmarks[self.landmarks.partition_point(|landmark| landmark.0 <= offset) - 1];
        let between = &text[from as usize..text.floor_char_boundary(offset as usize)];
        between.chars().fold(at as usize, |at, c| at + self.width(c, at)) as u32
    }

    /// How many bytes the character at an offset of the file takes there.
    fn width(&self, c: char, at: usize) -> usize {
        match self.form {
            Form::Utf16 { .. } => 2 * c.len_utf16(),
            Form::Mixed if self.bytes[at..].starts_with(c.encode_utf8(&mut [0; 4]).as_bytes()) => c.len_utf8(),
            Form::Mixed | Form::Latin1 => 1,
        }
    }

    /// The offsets in the text of the bytes that are not UTF-8, each of which was read as Latin-1.
    pub fn non_utf8_bytes(&self) -> impl Iterator<Item = usize> {
        let bytes = if matches!(self.form, Form::Utf16 { .. }) { &[] } else { &self.bytes[..] };
        let mut end = 0;
        bytes.utf8_chunks().flat_map(move |chunk| {
            let start = end + chunk.valid().len();
            end = start + 2 * chunk.invalid().len();
            (start..end).step_by(2)
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn is_mixed(&self) -> bool {
        self.form == Form::Mixed
    }

    pub fn edited(&self, text: &str, edits: &[Edit]) -> Result<Vec<u8>, String> {
        let mut result = Vec::with_capacity(self.bytes.len());
        let mut done = 0;
        for edit in edits {
            result.extend(&self.bytes[done..self.file_offset(text, edit.span.start) as usize]);
            match self.form {
                Form::Mixed => result.extend(edit.text.bytes()),
                Form::Latin1 => {
                    for c in edit.text.chars() {
                        result.push(u8::try_from(c).map_err(|_| format!("Latin-1 has no `{c}`"))?);
                    }
                }
                Form::Utf16 { big_endian } => {
                    let write = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                    result.extend(edit.text.encode_utf16().flat_map(write));
                }
            }
            done = self.file_offset(text, edit.span.end) as usize;
        }
        result.extend(&self.bytes[done..]);
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The file is the pieces over and over. Each piece is one character.
    fn check_offsets(pieces: &[&[u8]]) {
        let pieces = pieces.repeat(STRIDE);
        let (text, encoded) = decode(pieces.concat()).unwrap();
        let encoded = encoded.unwrap();
        let mut at = 0;
        assert_eq!(text.chars().count(), pieces.len());
        for ((offset, _), piece) in text.char_indices().zip(pieces) {
            assert_eq!(encoded.file_offset(&text, offset as u32), at);
            at += piece.len() as u32;
        }
        assert_eq!(encoded.file_offset(&text, text.len() as u32), at);
    }

    #[test]
    fn every_character_is_found_in_the_file() {
        check_offsets(&[b"a", b"\xe9"]);
        check_offsets(&[b"\xc3", "Ã".as_bytes(), b"a", b"\xe9", "é".as_bytes(), "𝔸".as_bytes()]);
        check_offsets(&[b"\xff\xfe", b"a\0", b"\x35\xd8\x38\xdd", b"\xe9\0"]);
    }
}

//! Reads bytes as text, and remembers where each character came from.
//!
//! A file is never encoded again as a whole: edits are spliced into its own bytes.

use super::Edit;

/// How far a zero byte makes a file binary. Real sources have some further down, in strings.
const SNIFFED: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Latin1,
    /// UTF-8 with stray bytes, which are read as Latin-1.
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
    /// For each offset of the decoded text, the offset in `bytes`.
    offsets: Vec<u32>,
}

pub fn decode(bytes: Vec<u8>) -> Result<(String, Option<Encoded>), String> {
    let (form, characters) = if let Some(big_endian) = utf16_order(&bytes) {
        (Form::Utf16 { big_endian }, utf16_characters(&bytes, big_endian)?)
    } else if let Some(at) = memchr::memchr(0, &bytes[..bytes.len().min(SNIFFED)]) {
        return Err(format!("it is not text: byte {at} is zero"));
    } else if str::from_utf8(&bytes).is_ok() {
        return String::from_utf8(bytes).map(|text| (text, None)).map_err(|error| error.to_string());
    } else {
        let mixed = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        let characters = bytes.utf8_chunks().flat_map(|chunk| {
            let valid = chunk.valid().chars().map(|c| (c, c.len_utf8() as u8));
            valid.chain(chunk.invalid().iter().map(|&byte| (char::from(byte), 1)))
        });
        (if mixed { Form::Mixed } else { Form::Latin1 }, characters.collect())
    };
    let (mut text, mut offsets, mut at) = (String::new(), Vec::new(), 0);
    for (c, width) in characters {
        text.push(c);
        offsets.resize(text.len(), at);
        at += u32::from(width);
    }
    offsets.push(at);
    Ok((text, Some(Encoded { form, bytes, offsets })))
}

/// Whether the bytes are big-endian UTF-16, by their mark or else by where their zeros fall.
fn utf16_order(bytes: &[u8]) -> Option<bool> {
    let sample = &bytes[..bytes.len().min(512) & !1];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |parity: usize| zeros(parity) * 4 > sample.len() && zeros(1 - parity) * 16 < sample.len();
    match bytes {
        [0xff, 0xfe, ..] => Some(false),
        [0xfe, 0xff, ..] => Some(true),
        _ if mostly(1) => Some(false),
        _ if mostly(0) => Some(true),
        _ => None,
    }
}

fn utf16_characters(bytes: &[u8], big_endian: bool) -> Result<Vec<(char, u8)>, String> {
    let (units, odd) = bytes.as_chunks::<2>();
    if !odd.is_empty() {
        return Err("it starts as UTF-16 but ends in half a character".to_owned());
    }
    let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    char::decode_utf16(units.iter().map(|&unit| read(unit)))
        .map(|decoded| match decoded {
            Ok('\0') => Err("it is not text: it holds a zero character".to_owned()),
            Ok(c) => Ok((c, 2 * c.len_utf16() as u8)),
            Err(error) => Err(format!("it starts as UTF-16 but has an {error}")),
        })
        .collect()
}

impl Encoded {
    pub fn file_offset(&self, offset: u32) -> u32 {
        self.offsets[offset as usize]
    }

    pub fn edited(&self, edits: &[Edit]) -> Result<Vec<u8>, String> {
        let (mut result, mut done) = (Vec::with_capacity(self.bytes.len()), 0);
        for edit in edits {
            result.extend(&self.bytes[done..self.file_offset(edit.span.start) as usize]);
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
            done = self.file_offset(edit.span.end) as usize;
        }
        result.extend(&self.bytes[done..]);
        Ok(result)
    }
}

//! Tells binary files from text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How far a file is looked at. Real sources have zero bytes further down, in strings.
pub const SNIFFED: usize = 1024;

/// Below this many bytes, zeros in every other place are too little to show UTF-16.
const SHORT: usize = 16;

/// What shows that a file which starts with these bytes is not text.
pub fn sign_of_binary(bytes: &[u8]) -> Option<String> {
    let sample = &bytes[..bytes.len().min(SNIFFED)];
    let has_utf16_mark = matches!(sample, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    if has_utf16_mark || is_utf32(sample) || unmarked_utf16(sample).is_some_and(|order| reads_as(order, sample)) {
        return None;
    }
    if let Some(at) = memchr::memchr(0, sample) {
        return Some(format!("byte {at} is zero"));
    }
    // A short signature may have no zero. A tenth of random bytes are control characters.
    let is_not_utf8 = str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    let is_noise =
        is_not_utf8 && sample.iter().filter(|&&byte| is_control(byte.into())).count() > 1 + sample.len() / 100;
    is_noise.then(|| "it has many control characters".to_owned())
}

fn is_control(c: char) -> bool {
    matches!(u32::from(c), 0..=8 | 14..=25 | 28..=31)
}

fn reads_as(utf16: &'static Encoding, sample: &[u8]) -> bool {
    let is_enough = sample.len().is_multiple_of(2) || sample.len() >= SHORT;
    is_enough && !utf16.decode_without_bom_handling(sample).0.contains(is_control)
}

/// It is told by its mark, or else by a start in Latin letters.
pub(super) fn is_utf32(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [9..=0xff, 0, 0, 0, 9..=0xff, 0, 0, 0, ..]
            | [0, 0, 0, 9..=0xff, 0, 0, 0, 9..=0xff, ..]
    )
}

/// UTF-16 with no byte order mark. No library tells it, but in code nearly every other byte of it is zero.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let zeros_at = |place: usize| units.iter().filter(|unit| unit[place] == 0).count();
    let has_zeros_at = |place: usize| zeros_at(place) * 2 > units.len() && zeros_at(1 - place) * 8 < units.len();
    if has_zeros_at(1) {
        Some(UTF_16LE)
    } else if has_zeros_at(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

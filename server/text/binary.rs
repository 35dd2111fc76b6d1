//! Tells binary files from text.

use super::encoding::{is_utf32, utf16_order};

/// How far a file is looked at. Real sources have zero bytes further down, in strings.
pub const SNIFFED: usize = 1024;

/// Below this many bytes, zeros in every other place are too little to show UTF-16.
const SHORT: usize = 16;

/// What shows that a file which starts with these bytes is not text.
pub fn sign_of_binary(bytes: &[u8]) -> Option<String> {
    let sample = &bytes[..bytes.len().min(SNIFFED)];
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=25 | 28..=31);
    let has_mark = matches!(sample, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let reads_as_utf16 = |big_endian: bool| {
        let (units, odd) = sample.as_chunks::<2>();
        let is_control_unit =
            |unit: &[u8; 2]| unit[usize::from(!big_endian)] == 0 && is_control(&unit[usize::from(big_endian)]);
        (odd.is_empty() || sample.len() >= SHORT) && !units.iter().any(is_control_unit)
    };
    if has_mark || is_utf32(sample) || utf16_order(sample).is_some_and(reads_as_utf16) {
        return None;
    }
    if let Some(at) = memchr::memchr(0, sample) {
        return Some(format!("byte {at} is zero"));
    }
    // A short signature may have no zero. A tenth of random bytes are control characters.
    let has_strays = str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    let is_noise = has_strays && sample.iter().filter(|byte| is_control(byte)).count() > 1 + sample.len() / 100;
    is_noise.then(|| "it has many control characters".to_owned())
}

//! Tells binary files from text.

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
    let is_not_utf8 = str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    let is_noise = is_not_utf8 && sample.iter().filter(|byte| is_control(byte)).count() > 1 + sample.len() / 100;
    is_noise.then(|| "it has many control characters".to_owned())
}

/// By its mark, or else by a start in Latin letters.
pub(super) fn is_utf32(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [9..=0xff, 0, 0, 0, 9..=0xff, 0, 0, 0, ..]
            | [0, 0, 0, 9..=0xff, 0, 0, 0, 9..=0xff, ..]
    )
}

/// Whether the bytes are big-endian UTF-16, by their mark or else by where their zeros fall.
pub(super) fn utf16_order(bytes: &[u8]) -> Option<bool> {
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

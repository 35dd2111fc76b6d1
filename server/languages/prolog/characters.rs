//! The classes that the reader sorts characters into.

use unicode_general_category::{GeneralCategory, get_general_category};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Layout,
    Lower,
    /// Capitals and `_`, which start a variable.
    Upper,
    Digit,
    Symbol,
    Quote,
    /// Punctuation, or an atom by itself.
    Solo,
    /// A byte of a character outside ASCII.
    Wide,
}

static CLASSES: [Class; 256] = {
    let mut classes = [Class::Solo; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'\t'..=b'\r' | b' ' => Class::Layout,
            b'a'..=b'z' => Class::Lower,
            b'A'..=b'Z' | b'_' => Class::Upper,
            b'0'..=b'9' => Class::Digit,
            b'+' | b'-' | b'*' | b'/' | b'\\' | b'^' | b'<' | b'>' | b'=' | b'~' => Class::Symbol,
            b':' | b'.' | b'?' | b'@' | b'#' | b'&' | b'$' => Class::Symbol,
            b'\'' | b'"' | b'`' => Class::Quote,
            0x80.. => Class::Wide,
            _ => Class::Solo,
        };
        byte += 1;
    }
    classes
};

pub fn class_of_byte(byte: u8) -> Class {
    CLASSES[usize::from(byte)]
}

/// Never `Class::Wide`.
pub fn class_of(c: char) -> Class {
    use GeneralCategory::{CurrencySymbol, MathSymbol, ModifierSymbol, OtherSymbol};
    match c {
        _ if c.is_ascii() => class_of_byte(c as u8),
        _ if unicode_ident::is_xid_start(c) && c.is_uppercase() => Class::Upper,
        _ if unicode_ident::is_xid_start(c) => Class::Lower,
        _ if c.is_whitespace() => Class::Layout,
        _ if get_general_category(c) == GeneralCategory::DecimalNumber => Class::Digit,
        _ if matches!(get_general_category(c), MathSymbol | CurrencySymbol | ModifierSymbol | OtherSymbol) => {
            Class::Symbol
        }
        _ => Class::Solo,
    }
}

pub fn is_word_byte(byte: u8) -> bool {
    matches!(class_of_byte(byte), Class::Lower | Class::Upper | Class::Digit)
}

pub fn is_word(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

pub fn is_symbol(c: char) -> bool {
    class_of(c) == Class::Symbol
}

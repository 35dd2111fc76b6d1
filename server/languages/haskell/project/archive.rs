//! The parts of index.bin, each unpacked on first use. haskell_index.py writes it and describes it.

use std::sync::{LazyLock, OnceLock};

use crate::tables::{self, TableName};

use rustc_hash::FxHashMap;

pub static ARCHIVE: LazyLock<Archive> =
    LazyLock::new(|| Archive::of(tables::bytes(TableName::Haskell)).unwrap_or_default());

#[derive(Default)]
pub struct Archive {
    pub parts: Vec<Part>,
    numbers: FxHashMap<&'static str, usize>,
}

pub struct Part {
    pub name: &'static str,
    packed: &'static [u8],
    text: OnceLock<String>,
}

impl Archive {
    fn of(bytes: &'static [u8]) -> Option<Archive> {
        let (length, rest) = bytes.split_first_chunk()?;
        let (contents, mut rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        let mut archive = Archive::default();
        for line in str::from_utf8(contents).ok()?.lines() {
            let (name, length) = line.split_once(' ')?;
            archive.numbers.insert(name, archive.parts.len());
            archive.parts.push(Part { name, packed: rest.split_off(..length.parse().ok()?)?, text: OnceLock::new() });
        }
        Some(archive)
    }

    pub fn number_of(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub fn text_of(&self, name: &str) -> &str {
        self.number_of(name).map_or("", |number| self.parts[number].text())
    }
}

impl Part {
    pub fn text(&self) -> &str {
        let unpack = || String::from_utf8(miniz_oxide::inflate::decompress_to_vec(self.packed).ok()?).ok();
        self.text.get_or_init(|| unpack().unwrap_or_default())
    }
}

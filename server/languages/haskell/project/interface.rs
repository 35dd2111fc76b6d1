//! Reads the exports and fixities of a binary .hi file, as GHC.Iface.Binary writes them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::exports::Space;
use super::index;
use crate::engine::Assoc;

/// The layout changes between releases. This one was compared with `ghc --show-iface`.
const VERSION: &str = "9002";
/// For 64-bit and for 32-bit targets.
const MAGIC: [usize; 2] = [0x1face64, 0x1face];
const KNOWN_KEY: usize = 0x8000_0000;

#[derive(Default)]
pub struct Interface {
    /// By space.
    exports: [FxHashMap<Box<str>, Exported>; 2],
    fixities: [FxHashMap<Box<str>, Declaration>; 2],
}

pub struct Exported {
    pub parent: Option<Arc<str>>,
    pub home: Home,
}

/// Where a name's fixity is to be found.
#[derive(Clone)]
pub enum Home {
    Module(Arc<ModuleId>),
    /// The compiler knows the name, and stores only a number for it.
    Index(&'static index::Entry),
}

pub struct ModuleId {
    pub unit: Box<str>,
    pub name: Box<str>,
}

#[derive(Clone, Copy)]
pub struct Declaration {
    /// -1 for the function arrow.
    pub level: i64,
    pub assoc: Assoc,
}

impl Interface {
    /// `None` for another version, or a damaged file.
    pub fn parse(file: &[u8]) -> Option<Interface> {
        let mut bytes = Bytes { file, at: 0 };
        if !MAGIC.contains(&bytes.word()?) || bytes.text()? != VERSION.as_bytes() {
            return None;
        }
        let (_way, _extensible_fields) = (bytes.text()?, bytes.word()?);
        let strings = Bytes { file, at: bytes.word()? }.list(Bytes::text)?;
        let symbols = Bytes { file, at: bytes.word()? }.list(|bytes| Some((bytes.module()?, bytes.occurrence()?)))?;
        bytes.module()?;
        // A signature only says what some other module will provide.
        let (is_signature, _source_kind) = (bytes.byte()? != 0, bytes.byte()?);
        if is_signature {
            return None;
        }
        bytes.skip_fingerprints(6)?;
        let _has_orphans_and_families = bytes.take(2)?;
        for _dependencies_and_usages in 0..2 {
            bytes.at = bytes.word()?;
        }
        let mut reader = Reader { strings, symbols, modules: FxHashMap::default(), interface: Interface::default() };
        bytes.list(|bytes| reader.export(bytes))?;
        bytes.skip_fingerprints(1)?;
        let _uses_splices = bytes.byte()?;
        bytes.list(|bytes| reader.fixity(bytes))?;
        // A pointer past the warnings comes next, which shows that the reading kept in step.
        let next = bytes.word()?;
        (bytes.at..file.len()).contains(&next).then_some(reader.interface)
    }

    pub fn export(&self, name: &str, space: Space) -> Option<&Exported> {
        self.exports[space as usize].get(name)
    }

    pub fn exports(&self) -> impl Iterator<Item = (&str, Space, &Exported)> {
        let of = |space: Space| self.exports[space as usize].iter().map(move |(name, each)| (&**name, space, each));
        of(Space::Value).chain(of(Space::Type))
    }

    pub fn declaration(&self, name: &str, space: Space) -> Option<Declaration> {
        self.fixities[space as usize].get(name).copied()
    }
}

/// The numbers of two strings: a unit and a module.
type RawModule = (usize, usize);

struct Reader<'f> {
    strings: Vec<&'f [u8]>,
    symbols: Vec<(RawModule, (Space, usize))>,
    modules: FxHashMap<RawModule, Arc<ModuleId>>,
    interface: Interface,
}

struct Name<'f> {
    text: &'f str,
    space: Space,
    home: Home,
}

impl<'f> Reader<'f> {
    fn string(&self, number: usize) -> Option<&'f str> {
        str::from_utf8(self.strings.get(number)?).ok()
    }

    /// The inner `None` is a name of the compiler's that the index lacks, such as that of a tuple.
    fn name(&mut self, bytes: &mut Bytes) -> Option<Option<Name<'f>>> {
        let number = bytes.unsigned()?;
        if number >= KNOWN_KEY {
            let entry = index::known_name(VERSION, u32::try_from(number - KNOWN_KEY).ok()?);
            return Some(entry.map(|entry| Name { text: entry.name, space: entry.space, home: Home::Index(entry) }));
        }
        let (module, (space, text)) = *self.symbols.get(number)?;
        let (unit, name) = (self.string(module.0)?, self.string(module.1)?);
        let id =
            self.modules.entry(module).or_insert_with(|| Arc::new(ModuleId { unit: unit.into(), name: name.into() }));
        let home = Home::Module(id.clone());
        Some(Some(Name { text: self.string(text)?, space, home }))
    }

    fn export(&mut self, bytes: &mut Bytes) -> Option<()> {
        let is_family = bytes.flag()?;
        let head = self.name(bytes)?;
        if !is_family {
            self.add(head, None);
            return Some(());
        }
        // The type or class is among the members if it is exported itself.
        let members = bytes.list(|bytes| self.name(bytes))?;
        let fields = bytes.list(|bytes| {
            let (label, _is_overloaded) = (self.string(bytes.unsigned()?)?, bytes.flag()?);
            Some(self.name(bytes)?.map(|selector| Name { text: label, ..selector }))
        })?;
        let parent: Option<Arc<str>> = head.map(|head| head.text.into());
        for member in members.into_iter().chain(fields).flatten() {
            let is_head = member.space == Space::Type && Some(member.text) == parent.as_deref();
            self.add(Some(member), parent.clone().filter(|_| !is_head));
        }
        Some(())
    }

    fn add(&mut self, name: Option<Name>, parent: Option<Arc<str>>) {
        let Some(Name { text, space, home }) = name else { return };
        // A name may be exported twice: on its own, and with its parent.
        let exported = self.interface.exports[space as usize].entry(text.into());
        let exported = exported.or_insert(Exported { parent: None, home });
        exported.parent = parent.or(exported.parent.take());
    }

    fn fixity(&mut self, bytes: &mut Bytes) -> Option<()> {
        let (space, name) = bytes.occurrence()?;
        if bytes.flag()? {
            let _level_as_written = bytes.list(Bytes::unsigned)?;
        }
        let level = bytes.signed()?;
        let assoc = *[Assoc::Left, Assoc::Right, Assoc::None].get(usize::from(bytes.byte()?))?;
        let name = self.string(name)?.into();
        self.interface.fixities[space as usize].insert(name, Declaration { level, assoc });
        Some(())
    }
}

struct Bytes<'f> {
    file: &'f [u8],
    at: usize,
}

impl<'f> Bytes<'f> {
    fn take(&mut self, count: usize) -> Option<&'f [u8]> {
        let taken = self.file.get(self.at..)?.get(..count)?;
        self.at += count;
        Some(taken)
    }

    fn byte(&mut self) -> Option<u8> {
        let byte = *self.file.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    fn flag(&mut self) -> Option<bool> {
        self.byte().filter(|byte| *byte <= 1).map(|byte| byte == 1)
    }

    /// Four bytes, as pointers are. Other numbers are in LEB128.
    fn word(&mut self) -> Option<usize> {
        u32::from_be_bytes(self.take(4)?.try_into().ok()?).try_into().ok()
    }

    /// The bits of a number, and how many were written.
    fn leb128(&mut self) -> Option<(u64, u32)> {
        let mut bits = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            bits |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some((bits, shift + 7));
            }
        }
        None
    }

    fn unsigned(&mut self) -> Option<usize> {
        self.leb128()?.0.try_into().ok()
    }

    fn signed(&mut self) -> Option<i64> {
        let (bits, width) = self.leb128()?;
        let unused = u64::BITS.saturating_sub(width);
        Some((bits << unused).cast_signed() >> unused)
    }

    fn skip_fingerprints(&mut self, count: usize) -> Option<()> {
        (0..2 * count).try_for_each(|_| self.leb128().map(drop))
    }

    fn text(&mut self) -> Option<&'f [u8]> {
        let length = self.signed()?.try_into().ok()?;
        self.take(length)
    }

    fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..usize::try_from(self.signed()?).ok()?).map(|_| element(self)).collect()
    }

    /// `None` also for a unit that Backpack has instantiated.
    fn module(&mut self) -> Option<RawModule> {
        self.byte().filter(|kind| *kind == 0)?;
        Some((self.unsigned()?, self.unsigned()?))
    }

    /// The spaces are those of variables, constructors, type variables and types.
    fn occurrence(&mut self) -> Option<(Space, usize)> {
        let space = *[Space::Value, Space::Value, Space::Type, Space::Type].get(usize::from(self.byte()?))?;
        Some((space, self.unsigned()?))
    }
}

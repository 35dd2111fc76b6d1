//! Reads the exports and fixities of a binary .hi file, as GHC.Iface.Binary writes them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::exports::Space;
use crate::engine::Assoc;

pub const READ_VERSIONS: &str = "9.0 to 9.12";

/// The releases at which the part that is read has changed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Layout {
    /// A family lists its fields apart.
    Of900,
    /// Each exported name says whether it is a field.
    Of902,
    /// The header has a fingerprint of the source.
    Of904,
    /// Fields are names in a space of their own, and a level as it was written is in the table of strings.
    Of908,
    /// Pointers are relative, there is a table of types, and a level as it was written is gone.
    Of912,
}

impl Layout {
    /// `9103` is 9.10.3. A compiler that was built between releases has an odd minor number.
    fn of(version: &[u8]) -> Option<Layout> {
        if version.len() > 5 {
            return None;
        }
        Some(match version.get(..3)? {
            b"900" => Layout::Of900,
            b"902" => Layout::Of902,
            b"904" | b"906" => Layout::Of904,
            b"908" | b"910" => Layout::Of908,
            b"912" => Layout::Of912,
            _ => return None,
        })
    }
}

/// A file starts with one of these, for 64-bit and for 32-bit targets.
const MAGIC: [usize; 2] = [0x1face64, 0x1face];
const KNOWN_KEY: usize = 0x8000_0000;

#[derive(Default)]
pub struct Interface {
    /// There is one table for each space.
    exports: [FxHashMap<Box<str>, Exported>; 2],
    fixities: [FxHashMap<Box<str>, Declaration>; 2],
    /// It exports names that the compiler knows, and stores only a number for.
    pub has_numbered_names: bool,
}

pub struct Exported {
    pub parent: Parent,
    /// The module that defines it, and declares its fixity.
    pub home: Arc<ModuleId>,
}

#[derive(Clone, PartialEq)]
pub enum Parent {
    None,
    Named(Arc<str>),
    Numbered,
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
        let mut bytes = Bytes { file, at: 0, layout: Layout::Of900 };
        if !MAGIC.contains(&bytes.word()?) {
            return None;
        }
        bytes.layout = Layout::of(bytes.text()?)?;
        let _way = bytes.text()?;
        if bytes.layout >= Layout::Of904 {
            bytes.skip_fingerprints(1)?;
        }
        let _extensible_fields = bytes.word()?;
        let strings = Bytes { at: bytes.pointer()?, ..bytes }.list(Bytes::text)?;
        let symbols =
            Bytes { at: bytes.pointer()?, ..bytes }.list(|bytes| Some((bytes.module()?, bytes.occurrence()?)))?;
        if bytes.layout >= Layout::Of912 {
            let _types = bytes.word()?;
        }
        bytes.module()?;
        // A signature only says what some other module will provide.
        let is_signature = bytes.byte()? != 0;
        let _source_kind = bytes.byte()?;
        if is_signature {
            return None;
        }
        bytes.skip_fingerprints(6)?;
        let _has_orphans_and_families = bytes.take(2)?;
        for _dependencies_and_usages in 0..2 {
            bytes.at = bytes.pointer()?;
        }
        let mut reader = HiReader { strings, symbols, modules: FxHashMap::default(), interface: Interface::default() };
        bytes.list(|bytes| reader.export(bytes))?;
        bytes.skip_fingerprints(1)?;
        let _uses_splices = bytes.byte()?;
        bytes.list(|bytes| reader.fixity(bytes))?;
        // A pointer past the warnings comes next, which shows that the reading kept in step.
        let next = bytes.pointer()?;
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

struct HiReader<'f> {
    strings: Vec<&'f [u8]>,
    symbols: Vec<(RawModule, (Space, usize))>,
    modules: FxHashMap<RawModule, Arc<ModuleId>>,
    interface: Interface,
}

struct Name<'f> {
    text: &'f str,
    space: Space,
    home: Arc<ModuleId>,
}

impl<'f> HiReader<'f> {
    fn string(&self, number: usize) -> Option<&'f str> {
        str::from_utf8(self.strings.get(number)?).ok()
    }

    /// The inner `None` is a name that the compiler knows by number.
    fn name(&mut self, bytes: &mut Bytes) -> Option<Option<Name<'f>>> {
        let number = bytes.unsigned()?;
        if number >= KNOWN_KEY {
            self.interface.has_numbered_names = true;
            return Some(None);
        }
        let (module, (space, text)) = *self.symbols.get(number)?;
        let unit = self.string(module.0)?;
        let name = self.string(module.1)?;
        let id =
            self.modules.entry(module).or_insert_with(|| Arc::new(ModuleId { unit: unit.into(), name: name.into() }));
        let home = id.clone();
        Some(Some(Name { text: self.string(text)?, space, home }))
    }

    /// A field under its label, which may not be the name of its selector.
    fn field(&mut self, bytes: &mut Bytes) -> Option<Option<Name<'f>>> {
        let label = self.string(bytes.unsigned()?)?;
        let _extensions = bytes.take(if bytes.layout == Layout::Of900 { 1 } else { 2 })?;
        Some(self.name(bytes)?.map(|selector| Name { text: label, ..selector }))
    }

    fn name_or_field(&mut self, bytes: &mut Bytes) -> Option<Option<Name<'f>>> {
        let is_tagged = matches!(bytes.layout, Layout::Of902 | Layout::Of904);
        if is_tagged && bytes.flag()? { self.field(bytes) } else { self.name(bytes) }
    }

    fn export(&mut self, bytes: &mut Bytes) -> Option<()> {
        let is_family = bytes.flag()?;
        if !is_family {
            let name = self.name_or_field(bytes)?;
            self.add(name, Parent::None);
            return Some(());
        }
        let head = self.name(bytes)?.map(|head| head.text);
        // The type or class is among the members if it is exported itself.
        let mut members = bytes.list(|bytes| self.name_or_field(bytes))?;
        if bytes.layout == Layout::Of900 {
            members.extend(bytes.list(|bytes| self.field(bytes))?);
        }
        let parent = head.map_or(Parent::Numbered, |head| Parent::Named(head.into()));
        for member in members.into_iter().flatten() {
            let is_head = member.space == Space::Type && Some(member.text) == head;
            self.add(Some(member), if is_head { Parent::None } else { parent.clone() });
        }
        Some(())
    }

    fn add(&mut self, name: Option<Name>, parent: Parent) {
        let Some(Name { text, space, home }) = name else { return };
        // A name may be exported twice: on its own, and with its parent.
        let exported = self.interface.exports[space as usize].entry(text.into());
        let exported = exported.or_insert(Exported { parent: Parent::None, home });
        if parent != Parent::None {
            exported.parent = parent;
        }
    }

    fn fixity(&mut self, bytes: &mut Bytes) -> Option<()> {
        let (space, name) = bytes.occurrence()?;
        if bytes.layout < Layout::Of912 && bytes.flag()? {
            let length_as_written = if bytes.layout < Layout::Of908 { bytes.signed()? } else { 1 };
            (0..length_as_written).try_for_each(|_| bytes.unsigned().map(drop))?;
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
    layout: Layout,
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

    fn pointer(&mut self) -> Option<usize> {
        let base = if self.layout >= Layout::Of912 { self.at } else { 0 };
        base.checked_add(self.word()?)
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

    /// The spaces are those of variables, constructors, type variables, types and the fields of one constructor.
    fn occurrence(&mut self) -> Option<(Space, usize)> {
        let space = match self.byte()? {
            0 | 1 => Space::Value,
            2 | 3 => Space::Type,
            4 => self.unsigned().map(|_constructor| Space::Value)?,
            _ => return None,
        };
        Some((space, self.unsigned()?))
    }
}

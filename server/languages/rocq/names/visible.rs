//! Which module, file or custom entry a written name means, at a place of a file.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::modules::{Library, Module, NameKind, Named};
use super::passed_on::{NameIndex, Namesakes};
use crate::languages::rocq::project::STANDARD_ROOTS;
use crate::syntax::closure::imports_first;
use crate::syntax::{Fingerprint, fingerprint};

/// When a name was brought in. A later one hides an earlier one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn(usize);

/// Each list has its oldest entry first.
#[derive(Default)]
pub struct VisibleNames {
    now: Turn,
    /// What the file itself declares or includes, by the last part of each name.
    declared: FxHashMap<Fingerprint, SmallVec<[(Turn, Named); 1]>>,
    /// The keys of `declared`, so that the end of a module can take its names away.
    declared_keys: Vec<(Turn, Fingerprint)>,
    imported: Vec<(Turn, Arc<Module>)>,
    /// These outlast sections and modules.
    required: Vec<(Turn, Arc<Library>)>,
    /// The files that were required, directly or not.
    files: NameIndex,
}

/// Changing.
impl VisibleNames {
    pub fn declare(&mut self, named: &Named) {
        let turn = self.next_turn();
        let key = fingerprint(named.last_part());
        self.declared.entry(key).or_default().push((turn, named.clone()));
        self.declared_keys.push((turn, key));
    }

    /// A second import brings no more syntax, but its modules hide their namesakes again.
    pub fn import(&mut self, module: &Arc<Module>) {
        let turn = self.next_turn();
        self.imported.push((turn, module.clone()));
    }

    /// The files that it requires can be named from now on too.
    pub fn require(&mut self, library: Arc<Library>) {
        let turn = self.next_turn();
        self.files.add_all(&library.files);
        self.required.push((turn, library));
    }

    pub fn now(&self) -> Turn {
        self.now
    }

    pub fn end_since(&mut self, mark: Turn) {
        self.imported.truncate(self.imported.partition_point(|(turn, _)| *turn <= mark));
        while let Some((_, key)) = self.declared_keys.pop_if(|(turn, _)| *turn > mark) {
            self.declared.entry(key).or_default().pop();
        }
    }

    /// The files that were required directly, and an index of those and all that they require.
    pub fn into_files(self) -> (Vec<Arc<Library>>, NameIndex) {
        (self.required.into_iter().map(|(_, library)| library).collect(), self.files)
    }

    fn next_turn(&mut self) -> Turn {
        self.now.0 += 1;
        self.now
    }
}

/// Reading.
impl VisibleNames {
    /// The newest thing of a kind that a name can mean. Any ending of a full name will do.
    pub fn named(&self, written: &str, kind: NameKind) -> Option<&Named> {
        let wanted = Wanted { parts: written.split('.').collect(), kind };
        let declared = self.newest_declared(&wanted);
        let imported = self.newest_imported(&wanted, declared.map(|(turn, _)| turn).unwrap_or_default());
        let candidates = [declared, imported, self.newest_file(&wanted)];
        candidates.into_iter().flatten().max_by_key(|(turn, _)| *turn).map(|(_, named)| named)
    }

    fn newest_declared(&self, wanted: &Wanted) -> Option<(Turn, &Named)> {
        let newest_called = |part: &&str| {
            let namesakes = self.declared.get(&fingerprint(*part))?;
            namesakes.iter().rev().find_map(|(turn, named)| Some((*turn, wanted.by_way_of(named)?)))
        };
        wanted.parts.iter().filter_map(newest_called).max_by_key(|(turn, _)| *turn)
    }

    fn newest_imported(&self, wanted: &Wanted, after: Turn) -> Option<(Turn, &Named)> {
        self.imported.iter().rev().take_while(|(turn, _)| *turn > after).find_map(|(turn, module)| {
            let meant = match wanted.look_up(&module.passed_on().names) {
                Lookup::Absent => None,
                Lookup::Found { meant, .. } => Some(meant),
                Lookup::OrderDecides => module.names_from_newest().find_map(|named| wanted.by_way_of(named)),
            };
            Some((*turn, meant?))
        })
    }

    /// A file has the turn of the `Require` that first loaded it.
    fn newest_file(&self, wanted: &Wanted) -> Option<(Turn, &Named)> {
        match wanted.look_up(&self.files) {
            Lookup::Absent => None,
            Lookup::Found { start, meant } => {
                let (turn, _) = self.required.iter().find(|(_, it)| it.files.get(start.last_part()).is_some())?;
                Some((*turn, meant))
            }
            Lookup::OrderDecides => self.last_loaded_file(wanted),
        }
    }

    fn last_loaded_file(&self, wanted: &Wanted) -> Option<(Turn, &Named)> {
        let roots = self.required.iter().map(|(_, library)| library).collect();
        let loaded = imports_first(roots, |file| Arc::as_ptr(file), |&file| file.required.iter().collect());
        let place = loaded.iter().rposition(|file| wanted.by_way_of(&file.named).is_some())?;
        let loaded_since: FxHashSet<_> = loaded[place..].iter().map(|file| Arc::as_ptr(file)).collect();
        let (turn, _) = self.required.iter().find(|(_, library)| loaded_since.contains(&Arc::as_ptr(library)))?;
        Some((*turn, wanted.by_way_of(&loaded[place].named)?))
    }
}

struct Wanted<'w> {
    parts: Vec<&'w str>,
    kind: NameKind,
}

enum Lookup<'n> {
    Absent,
    /// The first parts of the name mean `start`, and the others lead from there to `meant`.
    Found {
        start: &'n Named,
        meant: &'n Named,
    },
    OrderDecides,
}

impl Wanted<'_> {
    fn look_up<'n>(&self, index: &'n NameIndex) -> Lookup<'n> {
        let mut lookup = Lookup::Absent;
        for namesakes in self.parts.iter().filter_map(|part| index.get(part)) {
            let Namesakes::One(start) = namesakes else { return Lookup::OrderDecides };
            match (self.by_way_of(start), &lookup) {
                (None, _) => {}
                (Some(meant), Lookup::Absent) => lookup = Lookup::Found { start, meant },
                (Some(_), _) => return Lookup::OrderDecides,
            }
        }
        lookup
    }

    /// What is meant, if the first parts of the name can mean `start`.
    fn by_way_of<'n>(&self, start: &'n Named) -> Option<&'n Named> {
        (1..=self.parts.len()).rev().find_map(|length| {
            let (outer, inner) = self.parts.split_at(length);
            if !ends_with(start, outer) {
                return None;
            }
            let mut found = start;
            for (index, part) in inner.iter().enumerate() {
                let is_last = index + 1 == inner.len();
                found = found.module.inner(part, if is_last { self.kind } else { NameKind::Module })?;
            }
            (found.kind == self.kind).then_some(found)
        })
    }
}

fn ends_with(named: &Named, parts: &[&str]) -> bool {
    // The standard library has had three names.
    let is_standard = |root: &str| STANDARD_ROOTS.contains(&root);
    let mut pairs = named.name.iter().rev().zip(parts.iter().rev());
    parts.len() <= named.name.len()
        && parts.last() == Some(&named.last_part())
        && pairs.all(|(own, written)| **own == **written || is_standard(written) && is_standard(own))
}

//! A notation that Rocq refuses beside what holds already, and how to tell the user.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::notation::{Agreement, Notation};
use crate::engine::{Assoc, Origin};
use crate::languages::rocq::operators::{APPLICATION, LOOSEST};
use crate::languages::rocq::version::{PLAIN_LEVEL_200, Version};

pub struct Clash {
    /// `None` if it is Rocq's own grammar that makes the level group the other way.
    pub earlier: Option<Arc<Notation>>,
    pub later: Arc<Notation>,
    /// Otherwise some version of Rocq may take both, and no error is given.
    pub is_certain: bool,
}

impl Clash {
    /// Compares the declarations of one notation, the oldest first, and gives the clash of the last with the others.
    pub fn of_last(declarations: &[&Arc<Notation>], version: Version) -> Option<Clash> {
        let (&later, before) = declarations.split_last()?;
        let earlier = match before.iter().position(|notation| notation.is_parsed()) {
            Some(place) => place,
            // It adds parsing to a notation that was only for printing.
            None if later.is_parsed() => return None,
            None => 0,
        };
        // Rocq compares nothing for certain with a notation that was first declared only for printing.
        let follows_printing = earlier > 0;
        let earlier = *before.get(earlier)?;
        if Arc::ptr_eq(earlier, later) || !earlier.clashes_with(later) {
            return None;
        }
        let is_disputed = earlier.agreement.max(later.agreement) == Agreement::Disputed;
        let may_be_one_level = version.may_have(PLAIN_LEVEL_200)
            && !later.operator.left.is_open()
            && matches!([earlier.level, later.level], [APPLICATION, LOOSEST] | [LOOSEST, APPLICATION]);
        let is_certain = !follows_printing && !is_disputed && !may_be_one_level;
        // One that is only for printing changes no reading, so it matters only as an error.
        if !is_certain && !later.is_parsed() {
            return None;
        }
        Some(Clash { earlier: Some(earlier.clone()), later: later.clone(), is_certain })
    }

    pub fn notations(&self) -> impl Iterator<Item = &Notation> {
        self.earlier.as_deref().into_iter().chain([&*self.later])
    }

    pub fn message(&self) -> String {
        let later = &*self.later;
        let Some(earlier) = self.earlier.as_deref() else {
            let side = if later.lean == Some(Assoc::Left) { "right" } else { "left" };
            return format!(
                "{}, but in Rocq level {} always groups to the {side}",
                described(later, None),
                later.level
            );
        };
        let rule = if earlier.key != later.key && earlier.lean.is_none() {
            "the first has no operand that makes its level group to the left, so the level groups to the right"
        } else if earlier.key != later.key {
            "a level groups only one way"
        } else if earlier.level != later.level {
            "a notation has only one level"
        } else if earlier.hole_kinds != later.hole_kinds {
            "the holes of a notation are of only one kind each, such as `ident` or `name`"
        } else if earlier.has_other_levels_than(later) {
            "the holes of a notation have only one level each"
        } else {
            "each hole must be given its level in the same words, or in neither declaration"
        };
        format!("{}, and {}: {rule}", described(earlier, file_of(later)), described(later, file_of(earlier)))
    }
}

fn file_of(notation: &Notation) -> Option<&Path> {
    match &notation.operator.origin {
        Origin::Declared(site) => Some(site.source.path()),
        _ => None,
    }
}

fn described(notation: &Notation, other_file: Option<&Path>) -> String {
    let place = match file_of(notation) {
        Some(file) => telling_name(file, other_file).display().to_string(),
        None => "the prelude".to_owned(),
    };
    format!("`{}` is {} in {place}", notation.operator.spelling(), notation.operator.fixity)
}

/// The name of a file, with as many folders as tell it from the other.
fn telling_name(file: &Path, other: Option<&Path>) -> PathBuf {
    let shared = match other {
        Some(other) if other != file => file.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count(),
        _ => 0,
    };
    file.iter().skip(file.iter().count().saturating_sub(shared + 1)).collect()
}

//! Works out what a declaration of a notation means, in each version of Rocq that may be meant.

use std::sync::Arc;

use super::in_force::InForce;
use super::modifiers::Modifiers;
use super::modules::SyntaxDoubt;
use super::notation::{Agreement, Notation};
use super::pattern::{self, PatternPart};
use crate::doubt::Doubt;
use crate::engine::Origin;
use crate::languages::rocq::operators::{APPLICATION, LOOSEST};
use crate::languages::rocq::version::Version;

pub fn notation(
    pieces: &[PatternPart],
    modifiers: &Modifiers,
    in_force: &InForce,
    version: Version,
    origin: Origin,
) -> Result<Arc<Notation>, SyntaxDoubt> {
    if !modifiers.bear_on_syntax() {
        if let Some(earlier) = in_force.notation(pattern::key(modifiers.custom_entry, pieces)) {
            return Ok(earlier.clone());
        } else if let Some(doubt) = in_force.doubts().next() {
            return Err(doubt.clone());
        }
    }
    let starts = pattern::starts(modifiers.custom_entry, pieces);
    let read_in =
        |release| Notation::new(pieces, modifiers, in_force.inherited(&starts, release), release, origin.clone());
    // The file is taken to compile, so a version that refuses the declaration is not the one in use.
    let mut readings: Vec<_> = version.candidates().into_iter().filter_map(read_in).collect();
    if readings.is_empty() {
        return Err(SyntaxDoubt::Other(Doubt::not_understood(
            "a notation that has no level, or one that Rocq refuses",
        )));
    }
    // Only 9.3 turns level 10 into 200. Every version reads the uses alike, so the written level stays.
    if modifiers.level == Some(APPLICATION) && readings.len() > 1 && readings[0].level == LOOSEST {
        readings.remove(0);
        readings[0].agreement = readings[0].agreement.max(Agreement::OnUses);
    }
    let mut notation = readings.remove(0);
    for other in &readings {
        notation.agreement = notation.agreement.max(agreement(&notation, other));
    }
    if notation.agreement == Agreement::Disputed && notation.operator.words().next().is_none() {
        return Err(SyntaxDoubt::Other(dispute_about(&notation.operator.name)));
    }
    Ok(Arc::new(notation))
}

fn agreement(one: &Notation, other: &Notation) -> Agreement {
    let entry_of_rules = |notation: &Notation| notation.rules.first().map(|rule| rule.entry);
    if one.has_other_levels_than(other) || entry_of_rules(one) != entry_of_rules(other) {
        Agreement::Disputed
    } else if one.holes != other.holes {
        Agreement::OnUses.max(other.agreement)
    } else {
        other.agreement
    }
}

pub fn dispute_about(word: &str) -> Doubt {
    Doubt::Disputed {
        word: word.into(),
        sources: "versions of Rocq, and no installed one was found; `rocq.version` names one".into(),
    }
}

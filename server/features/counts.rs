//! Counts how a file writes each meeting of two operators: bare, or with a pair that is spare.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use rustc_hash::FxHashSet;

use crate::edit::{Familiarity, OffRegions, Patience, Proof, Rewriter};
use crate::engine::{Meeting, Tree};
use crate::files::{Style, plain_pattern};
use crate::text::Span;
use crate::workspace::{Analysis, Piece};

/// The patterns of a meeting's operators, as far as a setting can tell them apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Patterns {
    pub outer: String,
    pub inner: String,
}

/// The uses of one meeting. One whose pair is needed shows no habit, and is not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses {
    pub bare: usize,
    pub paired: usize,
    /// Of the paired ones, those that the default style would make bare.
    pub deleted: usize,
    /// Of all, those that the language's rule takes for unfamiliar.
    pub unfamiliar: usize,
}

impl Uses {
    pub fn all(self) -> usize {
        self.bare + self.paired
    }
}

impl AddAssign for Uses {
    fn add_assign(&mut self, more: Uses) {
        self.bare += more.bare;
        self.paired += more.paired;
        self.deleted += more.deleted;
        self.unfamiliar += more.unfamiliar;
    }
}

#[derive(Default)]
pub struct Counts {
    /// The uses on the left side and on the right, of the meetings that the settings do not speak of.
    pub open: BTreeMap<Patterns, [Uses; 2]>,
    /// The uses of all meetings, also of those that the settings speak of.
    pub total: usize,
}

impl Counts {
    pub fn of(analysis: &Analysis) -> Counts {
        let off_regions = OffRegions::of(analysis);
        let mut counts = Counts::default();
        for piece in analysis.document.pieces_in(Span::EVERYTHING) {
            analysis.with_tree(piece.item(), |tree| counts.add_item(analysis, &piece, tree, &off_regions));
        }
        counts
    }

    pub fn add(&mut self, more: Counts) {
        self.total += more.total;
        for (patterns, [left, right]) in more.open {
            let sides = self.open.entry(patterns).or_default();
            sides[0] += left;
            sides[1] += right;
        }
    }

    fn add_item(&mut self, analysis: &Analysis, piece: &Piece, tree: &Tree, off_regions: &OffRegions) {
        let is_certain = |id| !tree.is_in_doubt(id) && tree.holder(id).is_some_and(|outer| !tree.is_in_doubt(outer));
        let is_free = |id| !off_regions.touch(tree.span(id).shifted(piece.start));
        let meetings = tree.preorder().filter_map(|id| Some((id, tree.meeting_at(id)?)));
        let meetings: Vec<_> = meetings.filter(|&(id, _)| tree.is_sound() && is_certain(id) && is_free(id)).collect();
        let has_pairs = meetings.iter().any(|&(id, _)| tree.pairs_round(id).next().is_some());
        let spare_in = |style| -> FxHashSet<Span> {
            let proof = Proof::about(analysis, piece, tree, Patience::OnRequest);
            let spare = has_pairs.then(|| Rewriter::new(&proof, off_regions, Span::EVERYTHING).spare_pairs(style));
            spare.into_iter().flatten().collect()
        };
        let spare = spare_in(Style::Minimal);
        let deleted = if spare.is_empty() { FxHashSet::default() } else { spare_in(Style::Idiomatic) };
        let familiarity = Familiarity::of(analysis);
        for (id, meeting) in meetings {
            let loses_all = |going: &FxHashSet<Span>| tree.pairs_round(id).all(|pair| going.contains(&tree.span(pair)));
            let is_bare = tree.pairs_round(id).next().is_none();
            self.total += usize::from(is_bare || loses_all(&spare));
            if !loses_all(&spare) || is_settled(&familiarity, meeting) {
                continue;
            }
            let patterns =
                Patterns { outer: plain_pattern(&meeting.outer.name), inner: plain_pattern(&meeting.inner.name) };
            self.open.entry(patterns).or_default()[meeting.side as usize] += Uses {
                bare: usize::from(is_bare),
                paired: usize::from(!is_bare),
                deleted: usize::from(!is_bare && loses_all(&deleted)),
                unfamiliar: usize::from(familiarity.is_familiar(meeting) == Some(false)),
            };
        }
    }
}

fn is_settled(familiarity: &Familiarity, meeting: Meeting) -> bool {
    familiarity.settings.habit(&meeting.outer.name, &meeting.inner.name).is_some()
        || familiarity.is_kept_between(meeting)
}

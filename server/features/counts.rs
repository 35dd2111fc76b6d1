//! Counts how a file writes each meeting of two operators: bare, or with a pair that is spare.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use rustc_hash::FxHashSet;

use crate::edit::{Familiarity, OffRegions, Patience, Proof, Rewriter};
use crate::engine::{Meeting, NodeId, Tree};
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
        if !tree.is_sound() {
            return;
        }
        let meetings = countable_meetings(piece, tree, off_regions);
        let mut spare = FxHashSet::default();
        let mut deleted = FxHashSet::default();
        if meetings.iter().any(|&(id, _)| tree.has_pair(id)) {
            spare = spare_pairs(analysis, piece, tree, off_regions, Style::Minimal);
        }
        if !spare.is_empty() {
            deleted = spare_pairs(analysis, piece, tree, off_regions, Style::Idiomatic);
        }
        let familiarity = Familiarity::of(analysis);
        for (id, meeting) in meetings {
            let is_pair_needed = !loses_all_pairs(tree, id, &spare);
            if is_pair_needed {
                continue;
            }
            self.total += 1;
            if is_settled(&familiarity, meeting) {
                continue;
            }
            let patterns =
                Patterns { outer: plain_pattern(&meeting.outer.name), inner: plain_pattern(&meeting.inner.name) };
            let uses = &mut self.open.entry(patterns).or_default()[meeting.side as usize];
            if tree.has_pair(id) {
                uses.paired += 1;
                if loses_all_pairs(tree, id, &deleted) {
                    uses.deleted += 1;
                }
            } else {
                uses.bare += 1;
            }
            // How the language's own arrows nest is no habit of a project.
            let has_declared_operator = meeting.inner.is_declared() || meeting.outer.is_declared();
            if has_declared_operator && familiarity.is_familiar(meeting) == Some(false) {
                uses.unfamiliar += 1;
            }
        }
    }
}

/// The meetings that are certain and not fenced off, each with its inner node.
fn countable_meetings<'a>(piece: &Piece, tree: &Tree<'a>, off_regions: &OffRegions) -> Vec<(NodeId, Meeting<'a>)> {
    let mut meetings = Vec::new();
    for id in tree.preorder() {
        let Some(meeting) = tree.meeting_at(id) else { continue };
        let is_certain = !tree.is_in_doubt(id) && tree.holder(id).is_some_and(|outer| !tree.is_in_doubt(outer));
        if is_certain && !off_regions.touch(tree.span(id).shifted(piece.start)) {
            meetings.push((id, meeting));
        }
    }
    meetings
}

fn spare_pairs(
    analysis: &Analysis,
    piece: &Piece,
    tree: &Tree,
    off_regions: &OffRegions,
    style: Style,
) -> FxHashSet<Span> {
    let proof = Proof::about(analysis, piece, tree, Patience::OnRequest);
    Rewriter::new(&proof, off_regions, Span::EVERYTHING).spare_pairs(style).into_iter().collect()
}

/// This also holds of a node that has no pair.
fn loses_all_pairs(tree: &Tree, id: NodeId, going: &FxHashSet<Span>) -> bool {
    tree.pairs_round(id).all(|pair| going.contains(&tree.span(pair)))
}

fn is_settled(familiarity: &Familiarity, meeting: Meeting) -> bool {
    familiarity.settings.habit(&meeting.outer.name, &meeting.inner.name).is_some()
        || familiarity.is_kept_between(meeting)
}

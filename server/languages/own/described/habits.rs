//! The meetings that a description calls familiar.

use rustc_hash::FxHashSet;

use super::lexicon::Lexicon;
use crate::engine::{Meeting, Operator};
use crate::languages::own::keys::LanguageTable;
use crate::languages::own::profile::lasting;
use crate::syntax::Habits;

pub struct Familiar {
    /// The outer and the inner operator of each, as a first word or a pattern.
    meetings: FxHashSet<[String; 2]>,
    comment_mark: &'static str,
}

impl Familiar {
    /// `None` if the description names none.
    pub fn new(keys: &LanguageTable, lexicon: &Lexicon) -> Option<Familiar> {
        let mut meetings = FxHashSet::default();
        for (outers, inners) in &keys.familiar {
            for outer in outers.split_whitespace() {
                meetings.extend(
                    inners.split_whitespace().map(|inner| [outer, inner].map(|name| lexicon.folded(name).into_owned())),
                );
            }
        }
        let comment_mark = lasting(lexicon.comment_marks().next().unwrap_or("#"));
        (!meetings.is_empty()).then_some(Familiar { meetings, comment_mark })
    }
}

fn names_of(operator: &Operator) -> [&str; 2] {
    [operator.words().next().unwrap_or_default(), &operator.name]
}

impl Habits for Familiar {
    fn is_familiar(&self, Meeting { outer, inner, .. }: Meeting) -> bool {
        let is_listed = |outer: &str| {
            names_of(inner).iter().any(|inner| self.meetings.contains(&[outer, inner].map(str::to_owned)))
        };
        names_of(outer).into_iter().any(is_listed)
    }

    fn is_separator(&self, word: &str) -> bool {
        word == self.comment_mark
    }

    fn comment_mark(&self) -> &'static str {
        self.comment_mark
    }
}

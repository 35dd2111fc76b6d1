//! Says "this holds from here to there" for all that is declared in a file: a fixity, a word, an import that was not read.

use smallvec::SmallVec;

/// The offsets of a file at which something holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extent {
    pub from: u32,
    /// The first offset at which it no longer holds. `None` if it lasts to the end of the file, and beyond.
    pub until: Option<u32>,
}

impl Extent {
    pub fn from(from: u32) -> Extent {
        Extent { from, until: None }
    }

    pub fn contains(self, offset: u32) -> bool {
        self.from <= offset && self.until.is_none_or(|until| offset < until)
    }

    pub fn covers(self, other: Extent) -> bool {
        let lasts_as_long = self.until.is_none_or(|until| other.until.is_some_and(|others| others <= until));
        self.from <= other.from && lasts_as_long
    }
}

/// Values that each hold over an extent. Where several hold, the one that starts last hides the others.
#[derive(Clone, Debug)]
pub struct Timeline<T> {
    /// By their starts. Most timelines have one entry.
    entries: SmallVec<[(Extent, T); 1]>,
}

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Timeline { entries: SmallVec::new() }
    }
}

impl<T> Timeline<T> {
    /// Of two that start at one offset, the one that is added later hides the other.
    pub fn add(&mut self, extent: Extent, value: T) {
        let place = self.entries.partition_point(|(other, _)| other.from <= extent.from);
        self.entries.insert(place, (extent, value));
    }

    /// Sets the end of the entry at this place of `entries`.
    pub fn end_entry(&mut self, place: usize, until: u32) {
        self.entries[place].0.until = Some(until);
    }

    /// Takes back the entry that starts last.
    pub fn remove_last(&mut self) {
        self.entries.pop();
    }

    /// The value that holds at an offset.
    pub fn at(&self, offset: u32) -> Option<&T> {
        self.all_at(offset).next_back()
    }

    /// All that hold at an offset, hidden or not, in the order of their starts.
    pub fn all_at(&self, offset: u32) -> impl DoubleEndedIterator<Item = &T> + Clone {
        let started = self.entries.partition_point(|(extent, _)| extent.from <= offset);
        self.entries[..started].iter().filter(move |(extent, _)| extent.contains(offset)).map(|(_, value)| value)
    }

    /// Every entry, in the order of their starts.
    pub fn entries(&self) -> &[(Extent, T)] {
        &self.entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_value_hides_an_outer_one_until_it_ends() {
        let mut timeline = Timeline::default();
        timeline.add(Extent { from: 4, until: Some(6) }, "inner");
        timeline.add(Extent::from(2), "outer");
        let values = [1, 2, 4, 6, u32::MAX].map(|offset| timeline.at(offset).copied());
        assert_eq!(values, [None, Some("outer"), Some("inner"), Some("outer"), Some("outer")]);
        assert_eq!(timeline.all_at(5).collect::<Vec<_>>(), [&"outer", &"inner"]);
    }
}

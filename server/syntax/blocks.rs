//! The layout blocks that are cut into items, and so make a tree of a file's items.

/// A block that is nested deeper stays within the item that opens it.
const DEPTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block<K> {
    pub kind: K,
    /// The column of the item that opens it.
    pub head_column: u32,
    pub column: u32,
}

/// The blocks that are open where an item starts, outermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blocks<K>([Option<Block<K>>; DEPTH]);

impl<K: Copy> Default for Blocks<K> {
    fn default() -> Self {
        Blocks([None; DEPTH])
    }
}

impl<K: Copy> Blocks<K> {
    pub fn kinds(&self) -> impl Iterator<Item = K> {
        self.0.iter().map_while(|block| Some(block.as_ref()?.kind))
    }

    pub fn depth(&self) -> usize {
        self.kinds().count()
    }

    pub fn entering(mut self, block: Block<K>) -> Option<Self> {
        let depth = self.depth();
        *self.0.get_mut(depth)? = Some(block);
        Some(self)
    }

    /// Those that are still open at a line which starts in this column. `None` if the line is in
    /// line with no block, and so starts no item.
    pub fn at_column(mut self, column: u32) -> Option<Self> {
        for open in self.0.iter_mut().rev() {
            if open.take_if(|block| column < block.column).is_some_and(|left| column > left.head_column) {
                return None;
            }
        }
        Some(self)
    }
}

/// Something for each block of a file, such as the names that hold in it.
pub struct Enclosures<T>(Vec<Enclosure<T>>);

struct Enclosure<T> {
    /// The anchors of the item that opens the block, and of the last item in it at any depth.
    head: u32,
    last: u32,
    outer: Option<usize>,
    value: T,
}

impl<T> Enclosures<T> {
    /// Each block is given by the anchors from its head to its last item.
    pub fn new(mut blocks: Vec<(std::ops::RangeInclusive<u32>, T)>) -> Self {
        blocks.sort_by_key(|(anchors, _)| *anchors.start());
        let mut all = Enclosures(Vec::with_capacity(blocks.len()));
        for (anchors, value) in blocks {
            let (head, last) = anchors.into_inner();
            let outer = all.places_around(head).next();
            all.0.push(Enclosure { head, last, outer, value });
        }
        all
    }

    /// Those of the blocks that an item is in, innermost first.
    pub fn around(&self, anchor: u32) -> impl Iterator<Item = &T> {
        self.places_around(anchor).map(|place| &self.0[place].value)
    }

    pub fn opened_by(&self, anchor: u32) -> Option<&T> {
        Some(&self.0[self.0.binary_search_by_key(&anchor, |block| block.head).ok()?].value)
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|block| &block.value)
    }

    fn places_around(&self, anchor: u32) -> impl Iterator<Item = usize> {
        let nearest = self.0.partition_point(|block| block.head < anchor).checked_sub(1);
        std::iter::successors(nearest, |&place| self.0[place].outer).filter(move |&place| anchor <= self.0[place].last)
    }
}

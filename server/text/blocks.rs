//! Pairs each block of a new text with the block of an old one that it came from, wherever that was.
//!
//! A block is a line that starts in column 1, and the indented or blank lines below it.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diff::{cut, diff, extent, word_end};
use super::{Deadline, Span, next_line};

/// A phrase that more blocks have than this does not tell them apart.
const COMMON: usize = 16;

/// Old and new spans that cover both texts, in the order of the new. One without a partner has an empty one.
pub fn paired_blocks(old: &str, new: &str, deadline: Deadline) -> Vec<(Span, Span)> {
    let [old_blocks, new_blocks] = [old, new].map(|text| cut(text, Span::new(0, text.len()), block_end));
    let hunks = diff((old, &old_blocks), (new, &new_blocks), deadline);
    let changed = || hunks.iter().filter(|(is_equal, ..)| !is_equal);
    let gone: Vec<_> = changed().flat_map(|hunk| hunk.1.clone()).map(|at| (at, &old[old_blocks[at]])).collect();
    let come: Vec<_> = changed().flat_map(|hunk| hunk.2.clone()).map(|at| (at, &new[new_blocks[at]])).collect();
    let mut sources = FxHashMap::default();
    let mut taken = FxHashSet::default();
    for (from, to) in equal(&gone, &come).into_iter().chain(alike(&gone, &come, deadline)) {
        if !sources.contains_key(&to) && taken.insert(from) {
            sources.insert(to, from);
        }
    }
    let mut pairs = Vec::new();
    for (is_equal, old_range, new_range) in hunks {
        if is_equal {
            pairs.push((extent(&old_blocks[old_range]), extent(&new_blocks[new_range])));
            continue;
        }
        let mut rest = old_range.filter(|at| !taken.contains(at));
        for at in new_range {
            let source = sources.get(&at).copied().or_else(|| rest.next());
            pairs.push((source.map_or(Span::default(), |at| old_blocks[at]), new_blocks[at]));
        }
        pairs.extend(rest.map(|at| (old_blocks[at], Span::default())));
    }
    pairs
}

fn block_end(text: &str, start: usize) -> usize {
    let mut at = next_line(text, start);
    while text[at..].starts_with(char::is_whitespace) {
        at = next_line(text, at);
    }
    at
}

fn equal(gone: &[(usize, &str)], come: &[(usize, &str)]) -> Vec<(usize, usize)> {
    let mut by_text = FxHashMap::<_, Vec<_>>::default();
    gone.iter().rev().for_each(|&(at, text)| by_text.entry(text).or_default().push(at));
    come.iter().filter_map(|&(at, text)| Some((by_text.get_mut(text)?.pop()?, at))).collect()
}

/// The blocks that share phrases, first those that keep most of the old one.
fn alike(gone: &[(usize, &str)], come: &[(usize, &str)], deadline: Deadline) -> Vec<(usize, usize)> {
    let is_in_time = |_: &&(usize, &str)| !deadline.has_passed();
    let mut holders = FxHashMap::<_, Vec<_>>::default();
    let mut sizes = FxHashMap::default();
    for &(at, text) in gone.iter().take_while(is_in_time) {
        let own = phrases(text);
        sizes.insert(at, own.len());
        own.into_iter().for_each(|phrase| holders.entry(phrase).or_default().push(at));
    }
    let mut shared = FxHashMap::<_, usize>::default();
    for &(to, text) in come.iter().take_while(is_in_time) {
        let telling =
            phrases(text).into_iter().filter_map(|phrase| holders.get(&phrase)).filter(|all| all.len() <= COMMON);
        telling.flatten().for_each(|&from| *shared.entry((from, to)).or_default() += 1);
    }
    let mut pairs: Vec<_> = shared.into_iter().collect();
    pairs.sort_by_key(|&((from, to), count)| (Reverse(count), sizes[&from], from, to));
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// Every three words in a row.
fn phrases(text: &str) -> FxHashSet<[&str; 3]> {
    let words = cut(text, Span::new(0, text.len()), word_end).into_iter().map(|word| &text[word]);
    let words: Vec<_> = words.filter(|word| !word.trim().is_empty()).collect();
    words.windows(3).map(|three| [three[0], three[1], three[2]]).collect()
}

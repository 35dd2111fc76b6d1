//! How the `#if` branches of a text nest. They are numbered as the lexer numbers them.

use rustc_hash::{FxHashMap, FxHashSet};

/// This branch is the text outside every `#if`.
pub const ALWAYS: u32 = 0;
/// This branch stands for a condition that is no single branch.
pub const SOMETIMES: u32 = u32::MAX;

#[derive(Default, Hash, PartialEq)]
pub struct Branches {
    /// The group of each branch, from branch 1 on.
    group_of: Vec<usize>,
    groups: Vec<Group>,
}

#[derive(Hash, PartialEq)]
struct Group {
    around: u32,
    size: u32,
    has_else: bool,
    first_branch: u32,
    /// The condition of the first branch, and whether it is negated.
    condition: (Box<str>, bool),
}

fn condition(word: &str, rest: &str) -> (Box<str>, bool) {
    let text: String = rest.split_whitespace().collect();
    if word != "if" {
        return (format!("defined({text})").into(), word == "ifndef");
    }
    // With an operator in it, a leading `!` may not cover the whole.
    let Some(negated) = text.strip_prefix('!').filter(|rest| !rest.contains(['&', '|', '<', '>', '=', '?'])) else {
        return (text.into(), false);
    };
    (negated.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(negated).into(), true)
}

/// The branches in which something is sure to be there.
pub struct Cover<'b> {
    branches: &'b Branches,
    covered: FxHashSet<u32>,
    is_total: bool,
}

impl Branches {
    /// Takes the words of the preprocessor's lines, and what follows each.
    pub fn new<'t>(directives: impl Iterator<Item = (&'t str, &'t str)>) -> Branches {
        let mut branches = Branches::default();
        let mut open = Vec::new();
        for (word, rest) in directives {
            let left = if word.starts_with("el") || word == "endif" { open.pop() } else { None };
            if word.starts_with("el") || word.starts_with("if") {
                let group = left.and_then(|left| branches.group(left)).unwrap_or_else(|| {
                    let around = open.last().copied().unwrap_or(ALWAYS);
                    let first_branch = branches.group_of.len() as u32 + 1;
                    let condition = condition(word, rest);
                    branches.groups.push(Group { around, size: 0, has_else: false, first_branch, condition });
                    branches.groups.len() - 1
                });
                branches.groups[group].size += 1;
                branches.groups[group].has_else |= word == "else" && left.is_some();
                branches.group_of.push(group);
                open.push(branches.group_of.len() as u32);
            }
        }
        branches
    }

    /// Where at least one of some branches is taken.
    pub fn cover(&self, taken: impl Iterator<Item = u32>) -> Cover<'_> {
        let mut covered = FxHashSet::default();
        let mut counts = FxHashMap::<usize, u32>::default();
        let mut conditions = FxHashSet::default();
        for mut branch in taken {
            while let Some(index) = self.group(branch)
                && covered.insert(branch)
            {
                let group = &self.groups[index];
                let count = counts.entry(index).or_default();
                *count += 1;
                // `#if A` and a later `#if !A` are as good as an `#else`.
                let condition = &*group.condition.0;
                let is_negated = group.condition.1;
                let has_opposite = branch == group.first_branch
                    && conditions.insert((group.around, condition, is_negated))
                    && conditions.contains(&(group.around, condition, !is_negated));
                if has_opposite || group.has_else && *count == group.size {
                    branch = group.around;
                }
            }
            if branch == ALWAYS {
                return Cover { branches: self, covered, is_total: true };
            }
        }
        Cover { branches: self, covered, is_total: false }
    }

    fn group(&self, branch: u32) -> Option<usize> {
        self.group_of.get((branch as usize).checked_sub(1)?).copied()
    }
}

impl Cover<'_> {
    pub fn includes(&self, branch: u32) -> bool {
        let around = |&branch: &u32| Some(self.branches.groups[self.branches.group(branch)?].around);
        self.is_total || std::iter::successors(Some(branch), around).any(|branch| self.covered.contains(&branch))
    }
}

//! The namespaces that are open at a place, which decide what scoped syntax holds there.

use super::grammar::Grammar;
use super::grammar::part::Name;

#[derive(Clone, Debug, Default)]
pub struct Namespaces {
    current: String,
    /// A later `open` may name what is inside these.
    opened: Vec<Name>,
    active: Vec<Name>,
}

/// One namespace that `open` names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opening {
    pub name: Name,
    /// It is `open scoped`, which brings the syntax and no names.
    pub is_only_syntax: bool,
}

impl Namespaces {
    pub fn current(&self) -> &str {
        &self.current
    }

    pub fn is_active(&self, name: &Name) -> bool {
        self.active.contains(name)
    }

    /// Goes into one part of a namespace's name.
    pub fn enter(&mut self, part: &str) {
        if !self.current.is_empty() {
            self.current.push('.');
        }
        self.current.push_str(part);
        self.active.push(self.current.as_str().into());
    }

    /// The name is sought in the innermost namespace that has it, and in each that is open.
    pub fn open(&mut self, opening: &Opening, grammar: &Grammar) {
        let name = &*opening.name;
        let inside = |outer: &str| grammar.namespace(&format!("{outer}.{name}"));
        let ends = self.current.rmatch_indices('.').map(|(dot, _)| dot);
        let mut around = std::iter::once(self.current.len()).chain(ends).map(|end| &self.current[..end]);
        let nearest = around.find_map(inside).or_else(|| grammar.namespace(name.trim_start_matches("_root_.")));
        let found: Vec<_> =
            nearest.into_iter().chain(self.opened.iter().filter_map(|open| inside(open))).cloned().collect();
        for namespace in found {
            if !opening.is_only_syntax && !self.opened.contains(&namespace) {
                self.opened.push(namespace.clone());
            }
            if !self.active.contains(&namespace) {
                self.active.push(namespace);
            }
        }
    }
}

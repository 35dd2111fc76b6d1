//! Makes an operator of a pattern such as `if_then_else_`.

use crate::engine::{Assoc, Edge, Level, Operator, Part, Repeat, Strength};

/// A pattern, taken apart.
struct Shape {
    /// Whether each end is a hole.
    outer_holes: [bool; 2],
    /// What lies between those.
    parts: Vec<Part>,
    repeats: Vec<Repeat>,
}

impl Shape {
    fn of(pattern: &str) -> Result<Shape, String> {
        if pattern == "__" {
            return Ok(Shape { outer_holes: [true, true], parts: Vec::new(), repeats: Vec::new() });
        }
        let written = written_parts(pattern);
        let outer_holes = [written.first(), written.last()].map(|part| part == Some(&Part::Hole));
        let inner = written.get(usize::from(outer_holes[0])..written.len() - usize::from(outer_holes[1]));
        let (parts, repeats) = without_repeats(inner.unwrap_or_default());
        let has_hole_at_an_end = [parts.first(), parts.last()].contains(&Some(&Part::Hole));
        if has_hole_at_an_end || parts.windows(2).any(|pair| pair == [Part::Hole, Part::Hole]) {
            return Err(format!(
                "`{pattern}` has two holes with no word between them; a hole that repeats is written as in `[_,__]`"
            ));
        }
        if parts.is_empty() {
            return Err(format!("`{pattern}` has no word"));
        }
        if written.iter().any(|part| matches!(part, Part::Word(word) if word.contains('"') || word.contains("{-"))) {
            return Err(format!("`{pattern}` has a word that would open a string or a comment"));
        }
        Ok(Shape { outer_holes, parts, repeats })
    }

    fn into_operator(self, [left, right]: [Edge; 2]) -> Operator {
        Operator::with_repeats(left, self.parts, right, self.repeats)
    }

    fn edges_as_written(&self, level: Level) -> [Edge; 2] {
        self.outer_holes
            .map(|is_hole| if is_hole { Edge::Open(Strength { level, assoc: Assoc::None }) } else { Edge::Closed })
    }
}

fn written_parts(pattern: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    for (index, between_holes) in pattern.split('_').enumerate() {
        if index > 0 {
            parts.push(Part::Hole);
        }
        // A parenthesis is always a word of its own, so that `_()` reads `f ( )` too.
        let spaced = between_holes.replace('(', " ( ").replace(')', " ) ");
        parts.extend(spaced.split_whitespace().map(|word| Part::Word(word.into())));
    }
    parts
}

/// Turns each `_,__` between two words into one hole that repeats.
fn without_repeats(mut written: &[Part]) -> (Vec<Part>, Vec<Repeat>) {
    let mut parts = Vec::new();
    let mut repeats = Vec::new();
    while let Some(first) = written.first() {
        let mut taken = 1;
        if let [Part::Hole, Part::Word(separator), Part::Hole, Part::Hole, Part::Word(closer), ..] = written
            && separator != closer
        {
            repeats.push(Repeat { part: parts.len(), separator: separator.clone() });
            taken = 4;
        }
        parts.push(first.clone());
        written = &written[taken..];
    }
    (parts, repeats)
}

/// The name of the operator that a pattern stands for, as it is written.
pub fn name_of(pattern: &str) -> Result<String, String> {
    let shape = Shape::of(pattern)?;
    let edges = shape.edges_as_written(Level::Unrelated);
    Ok(shape.into_operator(edges).name.into_string())
}

/// The two ends of an operator that is declared with a keyword such as `infixl`.
pub fn edges(keyword: &str, level: Level) -> [Edge; 2] {
    let open = |assoc| Edge::Open(Strength { level, assoc });
    match keyword {
        "prefix" => [Edge::Closed, open(Assoc::Follows)],
        "postfix" => [open(Assoc::Follows), Edge::Closed],
        "closed" => [Edge::Closed; 2],
        _ => [open(Assoc::of_infix_keyword(keyword)); 2],
    }
}

pub fn operator(keyword: &str, level: Level, pattern: &str) -> Result<Operator, String> {
    let shape = Shape::of(pattern)?;
    let is_bare = !pattern.contains('_');
    let edges = if keyword == "operator" && !is_bare { shape.edges_as_written(level) } else { edges(keyword, level) };
    if !is_bare && edges.map(Edge::is_open) != shape.outer_holes {
        let needs = match keyword {
            "prefix" => "a word first and a hole last",
            "postfix" => "a hole first and a word last",
            "closed" => "a word at each end",
            _ => "a hole at each end",
        };
        return Err(format!("`{pattern}` does not fit `{keyword}`, which needs {needs}"));
    }
    let operator = shape.into_operator(edges);
    if !operator.is_open() && operator.parts.len() == 3 && operator.words().eq(["(", ")"]) {
        return Err(match operator.repeats.first() {
            Some(Repeat { separator, .. }) => {
                format!("`{pattern}` would take the grouping pair too; write `(_{separator}_{separator}__)`")
            }
            None => "`(_)` is the grouping pair, and cannot be declared".to_owned(),
        });
    }
    if !has_matching_parentheses(&operator) {
        return Err(format!("the parentheses of `{pattern}` do not match"));
    }
    Ok(operator)
}

fn has_matching_parentheses(operator: &Operator) -> bool {
    let mut depth = 0;
    for word in operator.words() {
        depth += i32::from(word == "(") - i32::from(word == ")");
        if depth < 0 {
            return false;
        }
    }
    depth == 0
}

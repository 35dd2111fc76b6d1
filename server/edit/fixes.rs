//! What a fault says, and the edits that mend it.

use super::likely_pairs::candidates;
use super::proof::{Meant, Proof};
use super::splice::{brackets, wrapping};
use crate::describe::{Declaration, Diagnostic, Fix, why};
use crate::engine::{Fault, Shape, Tree, cores};
use crate::limits;
use crate::text::{Edit, Span, StableOffsets, abbreviate, apply_edits, line_start};

/// The most characters of an expression that a fix shows.
const RESULT_WIDTH: usize = 70;

/// `edits` are at offsets of the item, and lie in `extent`, which is what `result` shows.
pub fn proved_fix(proof: &Proof, extent: Span, edits: Vec<Edit>, meant: Meant) -> Option<Fix> {
    let piece = proof.piece;
    if proof.has_given_up() {
        return None;
    }
    let text = apply_edits(&piece.text, &edits);
    if !proof.holds(&text, meant) {
        return None;
    }
    let end = extent.end as usize + text.len() - piece.text.len();
    let result = abbreviate(&text[extent.start as usize..end], RESULT_WIDTH);
    Some(Fix { result, edits: edits.into_iter().map(|edit| edit.shifted(piece.start)).collect() })
}

pub fn explain(proof: &Proof, fault: &Fault) -> Diagnostic {
    let &Proof { analysis, piece, tree, .. } = proof;
    let mut diagnostic = Diagnostic::plain(fault.code, fault.span.shifted(piece.start), &fault.message);
    if let Some(uses @ [x, y]) = fault.between {
        if fault.is_clash {
            let quote = |code: &str| format!("`{code}`");
            diagnostic.message += &format!(": {}", why(&tree.table, [x.operator, y.operator], &quote));
        }
        let is_one_use = x.span == y.span && x.operator.name == y.operator.name;
        let distinct = uses.iter().filter(|each| each.operator.is_declared()).take(if is_one_use { 1 } else { 2 });
        let described = distinct
            .map(|each| (each.span.shifted(piece.start), Declaration::of(analysis, piece.start, each.operator)));
        diagnostic.operators = described.collect();
    }
    if let Some(text) = fault.lacks {
        let line = &piece.text[line_start(&piece.text, fault.span.start as usize)..fault.span.end as usize];
        let edit = Edit { span: Span::empty_at(diagnostic.span.end), text: text.to_owned() };
        diagnostic.fixes = vec![Fix { result: abbreviate(line, RESULT_WIDTH) + text, edits: vec![edit] }];
    }
    if !fault.readings.is_empty() && !proof.has_given_up() {
        diagnostic.fixes = likeliest_fixes(proof, fault);
    }
    diagnostic
}

/// Each fix gives a tree of its own, and at least one is a reading that the fault lists.
fn likeliest_fixes(proof: &Proof, fault: &Fault) -> Vec<Fix> {
    let &Proof { analysis, piece, tree, .. } = proof;
    let whole = expression_at(tree, fault);
    let mut trials_left = limits::small_pair_trials(piece.text.len());
    let mut fixes = Vec::new();
    let mut groupings = Vec::new();
    let mut has_listed = false;
    for candidate in candidates(tree, &piece.text, fault) {
        if fixes.len() == limits::READINGS || proof.has_given_up() {
            break;
        }
        if !candidate.is_listed {
            let is_last_place_reserved = !has_listed && fixes.len() + 1 == limits::READINGS;
            if trials_left == 0 || is_last_place_reserved {
                continue;
            }
            trials_left -= 1;
        }
        // Cut short, the fixes of a long expression would all look the same.
        let shown = candidate.spans.iter().copied().fold(whole, Span::to);
        let is_short = piece.text[shown].chars().nth(RESULT_WIDTH).is_none();
        let shown = if is_short { shown } else { candidate.surroundings };
        let edits = wrapping(analysis, piece.item(), &candidate.spans);
        let Some(mut fix) = proved_fix(proof, shown, edits.clone(), Meant::Regrouped) else { continue };
        if piece.text[shown].chars().count() + 2 * candidate.spans.len() > RESULT_WIDTH {
            let extent = if fault.between.is_some() { whole } else { shown };
            fix.result = condensed(&piece.text, extent, &candidate.spans, fault);
        }
        has_listed |= candidate.is_listed;
        let grouping = grouping_after(proof, &edits);
        if !groupings.contains(&grouping) {
            groupings.push(grouping);
            fixes.push(fix);
        }
    }
    fixes
}

/// A long fix in short: its parentheses and the operators at fault, with only the ends of what stands between.
fn condensed(text: &str, shown: Span, pairs: &[Span], fault: &Fault) -> String {
    let words = fault.between.iter().flatten().map(|each| each.span).filter(|word| !word.is_empty());
    let mut marks: Vec<_> = words.map(|word| (word, &text[word])).collect();
    marks.extend_from_slice(&pairs.iter().copied().flat_map(brackets).collect::<Vec<_>>());
    marks.sort_by_key(|&(span, mark)| (span, mark == "("));
    marks.dedup_by(|a, b| a.0 == b.0 && !a.0.is_empty());
    let shown = marks.iter().map(|(span, _)| *span).fold(shown, Span::to);
    let mut line = String::new();
    let mut done = shown.start;
    for (span, mark) in marks.into_iter().chain([(Span::empty_at(shown.end), "")]) {
        line.push_str(&both_ends(&text[done as usize..span.start.max(done) as usize]));
        line.push_str(mark);
        done = span.end.max(done);
    }
    abbreviate(&line, 3 * RESULT_WIDTH)
}

/// The first and the last words of some code, with its blanks at both ends.
fn both_ends(code: &str) -> String {
    const WIDTH: usize = 14;
    let words: Vec<_> = code.split_whitespace().collect();
    let fitting = |words: &mut dyn Iterator<Item = &&str>| {
        let mut width = 0;
        let fits = |word: &&&str| {
            width += word.chars().count() + 1;
            width <= WIDTH
        };
        words.take_while(fits).count().max(1)
    };
    let first = fitting(&mut words.iter());
    let last = fitting(&mut words.iter().rev());
    if first + last >= words.len() {
        return code.to_owned();
    }
    let blank_if = |is_there: bool| if is_there { " " } else { "" };
    let before = blank_if(code.starts_with(char::is_whitespace));
    let after = blank_if(code.ends_with(char::is_whitespace));
    format!("{before}{} … {}{after}", words[..first].join(" "), words[words.len() - last..].join(" "))
}

/// The fault and its readings, with the operands of the outermost operators.
fn expression_at(tree: &Tree, fault: &Fault) -> Span {
    let extent = fault.readings.iter().flatten().copied().fold(fault.span, Span::to);
    let mut holders =
        tree.node_at(extent.start).into_iter().flat_map(|id| std::iter::once(id).chain(tree.ancestors(id)));
    holders.find(|&id| tree.span(id).covers(extent)).map_or(extent, |id| tree.span(id))
}

/// The grouping is the same for two edits that differ only in where they put parentheses for one tree.
fn grouping_after(proof: &Proof, edits: &[Edit]) -> Vec<Shape> {
    let text = apply_edits(&proof.piece.text, edits);
    let offsets = StableOffsets::of(&text);
    proof.analysis.with_tree(proof.piece.item().with_text(&text), |tree| {
        let nodes = tree.root.into_iter().flat_map(|root| cores(tree, root));
        nodes.map(|id| Shape::of(tree, id).moved(|span| offsets.span(span))).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::support::faults;

    /// The text after each fix of its first error.
    fn fixed(name: &str, text: &str) -> Vec<String> {
        faults(name, text)[0].fixes.iter().map(|fix| apply_edits(text, &fix.edits)).collect()
    }

    /// `‹` and `›` mark the missing pair.
    #[track_caller]
    fn check_first(name: &str, marked: &str) {
        let fixed = fixed(name, &marked.replace(['‹', '›'], ""));
        assert_eq!(fixed[0], marked.replace('‹', "(").replace('›', ")"), "{fixed:#?}");
    }

    const LISTS: &str = "data L : Set where\n  [] : L\n  s : L → L\n  _∷_ : L → L → L\ninfixr 5 _∷_\nf : L\n";

    #[test]
    fn the_small_pair_comes_before_half_the_clause() {
        check_first("a.pl", "p :- Rule = ‹Head :- Body›, next(Rule).\n");
        check_first("a.pl", "p :- a,\n    Rule = ‹Head :- Body›,\n    next(Rule).\n");
        check_first("a.pl", "p :- X == ‹:- end›, !, next(X).\n");
    }

    #[test]
    fn line_breaks_choose() {
        check_first("a.pl", "p :- X = ‹a :-\n        b,\n        c›,\n    d.\n");
        check_first("a.pl", "p :- a =\n    ‹b = c›.\n");
        check_first("a.pl", "p :- ‹a = b›\n    = c.\n");
    }

    #[test]
    fn spacing_chooses() {
        check_first("a.pl", "p :- a = ‹b=c›.\n");
        check_first("a.pl", "p :- ‹a=b› = c.\n");
    }

    #[test]
    fn a_like_sibling_chooses() {
        check_first("a.pl", "p :- f((x = y)), a == ‹b = c›.\n");
        check_first("a.pl", "p :- f((x == y)), ‹a == b› = c.\n");
    }

    #[test]
    fn a_pair_that_parts_no_operand_comes_first() {
        check_first("a.pl", "p :- ‹a + b = c› = d + e + f.\n");
    }

    #[test]
    fn a_lambda_keeps_the_uses_of_its_parameter() {
        check_first("A.hs", "a = map ‹\\x -> f y x› xs\n");
        check_first("A.hs", "a = each xs ‹\\x -> f y x›\n");
    }

    #[test]
    fn only_a_constructor_takes_arguments_in_a_pattern() {
        let clauses = |clause: &str| -> Vec<String> {
            fixed("A.agda", &format!("{LISTS}{clause}")).iter().map(|text| text.replace(LISTS, "")).collect()
        };
        assert_eq!(clauses("f a x ∷ xs = a\n"), ["f a (x ∷ xs) = a\n"]);
        assert_eq!(clauses("f a s x ∷ xs = a\n"), ["f a s (x ∷ xs) = a\n", "f a (s x ∷ xs) = a\n"]);
    }

    #[test]
    fn a_pattern_ends_before_the_next_argument() {
        for marked in [
            "f ‹x ∷ xs› b = b\n",
            "f a ‹_ ∷ xs› (_ ∷ ys) = a\n",
            "f = λ { a ‹x ∷ xs› → a }\n",
            "f = λ where ‹x ∷ xs› b → b\n",
        ] {
            check_first("A.agda", &format!("{LISTS}{marked}"));
        }
    }

    #[test]
    fn a_prefix_operator_may_be_meant_as_an_atom() {
        check_first("a.pl", ":- module(a, [‹dynamic›/1, b/2]).\n");
        check_first("a.pl", ":- op(1150, fx, rule).\np(D) :- D == ‹rule› -> a ; b.\n");
    }

    #[test]
    fn of_many_fixes_six_are_offered_and_they_look_different() {
        let text = format!("p :- X = a :- {}.\n", (0..40).map(|n| format!("goal{n}")).collect::<Vec<_>>().join(", "));
        let mut results: Vec<_> = faults("a.pl", &text).remove(0).fixes.into_iter().map(|fix| fix.result).collect();
        results.sort();
        results.dedup();
        assert_eq!(results.len(), limits::READINGS, "{results:#?}");
    }
}

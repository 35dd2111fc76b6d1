//! Seeded tests of what refix and regroups promise, judged by the trees that `explain` prints.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::random_workspace::{Case, File, analysed, bare_code, grouping, random_item, without_comments, workspace_of};
use crate::compare::{Versions, regroups};
use crate::edit::{RestoreOptions, bare, declared, redeclare, restore};
use crate::text::{Correspondence, Edit, apply_edits};
use crate::workspace::Workspace;

/// The files with only the declaration changed, and the edits that did it.
fn redeclared(case: &Case, before: &Workspace) -> (Vec<File>, Vec<Edit>) {
    let found = analysed(before, case.files[0].name, |own| redeclare(own.document, None, &case.operator, &case.fixity));
    let mut files = case.files.clone();
    let edits = found.unwrap_or_else(|cause| panic!("{cause}: {case:#?}")).edits;
    files[0].head = apply_edits(&files[0].head, &edits);
    (files, edits)
}

fn with_versions<T>(
    [before, after]: [&Workspace; 2],
    name: &str,
    unchanged: &Correspondence,
    read: impl FnOnce(Versions) -> T,
) -> T {
    analysed(before, name, |before| analysed(after, name, |after| read(Versions { before, after, unchanged })))
}

fn items_of(body: &str) -> Vec<String> {
    let lines: Vec<_> = body.split_inclusive('\n').collect();
    lines.chunk_by(|_, next| next.starts_with(' ')).map(<[_]>::concat).collect()
}

/// Each pair: what it holds, counted in bytes of `bare_code`, and whether the tree needs it.
fn pairs(workspace: &Workspace, file: &File, item: &str) -> Vec<((usize, usize), bool)> {
    let code = without_comments(item).0;
    let mut opened = Vec::new();
    let mut found = Vec::new();
    let tree = grouping(workspace, file, item);
    for (at, c) in code.char_indices() {
        if c == '(' {
            opened.push(at);
        }
        if let Some(open) = opened.pop_if(|_| c == ')') {
            let shorter = format!("{} {} {}", &code[..open], &code[open + 1..at], &code[at + 1..]);
            let is_needed = grouping(workspace, file, shorter.trim_start()) != tree;
            found.push(((bare_code(&code[..open]).len(), bare_code(&code[..at]).len()), is_needed));
        }
    }
    found
}

#[test]
fn refix_keeps_every_tree_and_changes_only_what_it_must() {
    let mut rng = Rng::with_seed(13);
    let mut added = 0;
    let mut deleted = 0;
    for _ in 0..40 {
        let case = Case::random(&mut rng);
        let before = workspace_of(&case.files);
        let (files, edits) = redeclared(&case, &before);
        let after = workspace_of(&files);
        let fixities = |workspace| analysed(workspace, files[0].name, |own| declared(own.document)).into_iter();
        let new_fixity =
            |name: &str, old| if name.trim_matches('"') == case.operator { case.fixity.clone() } else { old };
        let wanted: BTreeSet<_> =
            fixities(&before).map(|each| (new_fixity(&each.name, each.fixity), each.name)).collect();
        assert_eq!(wanted, fixities(&after).map(|each| (each.fixity, each.name)).collect(), "{case:#?}");
        assert_eq!(without_comments(&files[0].head).1, without_comments(&case.files[0].head).1);
        for (index, (old, file)) in case.files.iter().zip(&files).enumerate() {
            let unchanged = Correspondence::of_edits(old.text().len(), if index == 0 { &edits } else { &[] });
            let options = RestoreOptions { word: bare(&case.operator).split(['_', ' ']).next(), deletes: true };
            let found = with_versions([&before, &after], file.name, &unchanged, |versions| restore(versions, options));
            assert_eq!(found.doubts, [], "{case:#?}");
            let text = apply_edits(&file.text(), &found.edits);
            let items = items_of(text.strip_prefix(&file.head).unwrap());
            assert_eq!(items.len(), old.items.len(), "{text}");
            for (was, is) in old.items.iter().zip(&items) {
                let heads = [&case.files[0].head, &case.files[1].head];
                let context = format!("{heads:?}\n{} to {} in {}\n{was}{is}", case.operator, case.fixity, file.name);
                let tree = grouping(&before, old, was);
                assert_eq!(grouping(&after, file, is), tree, "{context}");
                assert_eq!(
                    (bare_code(is), without_comments(is).1),
                    (bare_code(was), without_comments(was).1),
                    "{context}"
                );
                let old_pairs = pairs(&before, old, was);
                let new_pairs = pairs(&after, file, is);
                let places = |pairs: &[(_, bool)], needed: Option<bool>| -> Vec<_> {
                    pairs
                        .iter()
                        .filter(|pair| needed.is_none_or(|needed| pair.1 == needed))
                        .map(|pair| pair.0)
                        .collect()
                };
                let old_spare = places(&old_pairs, Some(false));
                let all_new = places(&new_pairs, None);
                for spare in places(&new_pairs, Some(false)) {
                    assert!(old_spare.contains(&spare), "a pair has become spare: {context}");
                }
                assert!(old_spare.iter().all(|spare| all_new.contains(spare)), "a spare pair went: {context}");
                assert!(was == is || places(&old_pairs, None) != all_new, "only blanks changed: {context}");
                added += usize::from(new_pairs.len() > old_pairs.len());
                deleted += usize::from(new_pairs.len() < old_pairs.len());
            }
        }
    }
    assert!(added > 25 && deleted > 5, "{added} and {deleted}");
}

/// What has become of an item's expression.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Kept,
    Edited,
    New,
}

fn with_other_edits(rng: &mut Rng, case: &Case, items: &[String]) -> Vec<(String, Fate)> {
    let mut edited = Vec::new();
    for item in items {
        match rng.u8(..12) {
            0 => {}
            1 => edited.push((item.replacen(" a ", " renamed ", 1), Fate::Edited)),
            2 => edited.push((format!("{} -- a remark\n", item.trim_end()), Fate::Kept)),
            _ => edited.push((item.clone(), Fate::Kept)),
        }
        if rng.u8(..8) == 0 {
            let fresh = |item: String, atom| item.replace(&format!(" {atom} "), &format!(" new{atom} "));
            let plain = without_comments(&random_item(rng, &case.patterns)).0.replace('\n', " ");
            let spaced = format!(" {} ", plain.replace('(', "( ").replace(')', " )"));
            edited.push((('a'..='e').fold(spaced, fresh).trim().to_owned() + "\n", Fate::New));
        }
    }
    if !edited.is_empty() && rng.bool() {
        let moved = edited.remove(rng.usize(..edited.len()));
        edited.insert(rng.usize(..=edited.len()), moved);
    }
    edited
}

#[test]
fn regroups_reports_exactly_the_expressions_whose_trees_differ() {
    let mut rng = Rng::with_seed(17);
    let mut reported = 0;
    for round in 0..60 {
        let case = Case::random(&mut rng);
        let before = workspace_of(&case.files);
        let (mut files, _) = redeclared(&case, &before);
        let mut fates = Vec::new();
        for file in &mut files {
            let own: Vec<_>;
            (file.items, own) = match round % 3 {
                0 => file.items.iter().map(|item| (item.clone(), Fate::Kept)).unzip(),
                _ => with_other_edits(&mut rng, &case, &file.items).into_iter().unzip(),
            };
            fates.push(own);
        }
        let after = workspace_of(&files);
        for ((old, file), fates) in case.files.iter().zip(&files).zip(fates) {
            let unchanged = Correspondence::between(&old.text(), &file.text(), crate::text::Deadline::NEVER);
            let found = with_versions([&before, &after], file.name, &unchanged, regroups);
            let mut start = file.head.len();
            assert!(found.iter().all(|each| each.span.start as usize >= start));
            for (item, fate) in file.items.iter().zip(fates) {
                let own: Vec<_> = found
                    .iter()
                    .filter(|each| (start..start + item.len()).contains(&(each.span.start as usize)))
                    .collect();
                let differs = grouping(&before, old, item) != grouping(&after, file, item);
                let context = format!("{fate:?} {item}{own:#?}\n{}\n{}", old.text(), file.text());
                match fate {
                    Fate::Kept => assert_eq!(!own.is_empty(), differs, "{context}"),
                    // Only a part of it that is as it was can be reported.
                    Fate::Edited => assert!(own.is_empty() || differs, "{context}"),
                    Fate::New => assert!(own.is_empty(), "{context}"),
                }
                for each in &own {
                    assert!(old.text().contains(&file.text()[each.span.range()]), "{context}");
                    assert!(each.causes.iter().map(|(_, was, _)| &was.operator).eq([&case.operator]), "{context}");
                }
                reported += own.len();
                start += item.len();
            }
        }
    }
    assert!(reported > 40, "{reported}");
}

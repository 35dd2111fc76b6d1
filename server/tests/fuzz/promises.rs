//! What must hold of any text at all.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;

use super::input::Input;
use super::mutation::{self, NOTE};
use super::wording::Wording;
use crate::codes::Severity;
use crate::edit::{self, FormatOptions};
use crate::features::{self, DiagnosticCache};
use crate::files::Watching;
use crate::files::{Hints, SETTINGS_FILE, Style};
use crate::machine;
use crate::tests::support::path_of;
use crate::text::{Source, Span, apply_edits};
use crate::workspace::{Analysis, Workspace, shipped};

const DESCRIPTION: &str = include_str!("../../../examples/described/mixfix.toml");

/// The workspaces last for many rounds, since a new one reads all imports and installed packages again.
pub struct Workspaces {
    pub batch: Workspace,
    edited: Workspace,
    /// This one sees no edit: each text is opened, and closed again.
    fresh: Workspace,
}

impl Default for Workspaces {
    fn default() -> Self {
        // A real file's imports are on the real disk.
        let settings = format!("languages = {:?}\n{DESCRIPTION}", shipped::names());
        let settings = Arc::new(Source::new(path_of(SETTINGS_FILE), settings));
        let on_disk = |watching| Workspace::new(machine::host(), watching).with_source(settings.clone(), watching);
        Workspaces {
            batch: on_disk(Watching::Nothing),
            edited: on_disk(Watching::DiskAndEditor),
            fresh: on_disk(Watching::DiskAndEditor),
        }
    }
}

/// The error's first line is the promise that is broken.
pub fn check(workspaces: &Workspaces, path: &Path, input: &Input) -> Result<(), String> {
    if path.ends_with(SETTINGS_FILE) {
        return of_a_description(&workspaces.batch, path, input);
    }
    if !input.edits.is_empty() {
        let outcome = of_edits(workspaces, path, input);
        workspaces.edited.close(path);
        return outcome;
    }
    of_a_text(&workspaces.batch, path, &input.text, input.choices)?;
    if workspaces.batch.language_of(path).unwrap().profile().is_grammar {
        of_an_imported_grammar(&workspaces.batch, path, input)?;
    }
    Ok(())
}

fn analyse<T>(workspace: &Workspace, path: &Path, text: &str, read: impl FnOnce(&Analysis) -> T) -> T {
    let document = workspace.document(workspace.language_of(path).unwrap(), Arc::new(Source::new(path, text)));
    read(&workspace.analyse(&document))
}

fn formatted(analysis: &Analysis, style: Style) -> String {
    let edits = edit::format(analysis, Span::EVERYTHING, FormatOptions { style, line_width: 40 }).edits;
    apply_edits(&analysis.document.text(), &edits)
}

/// A node's operator, how many children it has, and its text if it is a leaf.
type Node = (String, usize, String);

/// What formatting must keep.
struct Meaning {
    wording: Wording,
    /// The nodes of the trees, without their pairs.
    nodes: Vec<Node>,
    errors: Vec<&'static str>,
    /// How many planted notes stand whole in comments. This count does not rely on the language's list of tokens.
    notes: usize,
}

fn meaning(analysis: &Analysis) -> Meaning {
    let mut nodes = Vec::new();
    let mut notes = 0;
    for piece in analysis.document.pieces_in(Span::EVERYTHING) {
        analysis.with_tree(piece.item(), |tree| {
            for id in tree.preorder().filter(|&id| !tree.is_wrapper(id)) {
                let leaf =
                    if matches!(tree.kind(id), crate::engine::Kind::Leaf) { &piece.text[tree.span(id)] } else { "" };
                nodes.push((
                    tree.operator(id).map(|operator| operator.name.to_string()).unwrap_or_default(),
                    tree.children(id).len(),
                    leaf.to_owned(),
                ));
            }
            let is_code =
                |at: usize| tree.preorder().any(|id| Span::new(at, at + NOTE.len()).contains(tree.span(id).start));
            notes += piece.text.match_indices(NOTE).filter(|(at, _)| !is_code(*at)).count();
        });
    }
    let errors = features::diagnostics(analysis, None, None)
        .into_iter()
        .filter(|found| found.code.severity() == Severity::Error);
    Meaning { wording: Wording::of(analysis), nodes, errors: errors.map(|found| found.code.name()).collect(), notes }
}

/// Every feature that works at a place or on the whole, as text to compare.
fn answers(analysis: &Analysis, cache: Option<&mut DiagnosticCache>, offset: u32) -> Vec<String> {
    vec![
        format!("diagnostics\n{:?}", features::diagnostics(analysis, Some(Style::Minimal), cache)),
        format!("applications\n{:?}", features::applications(analysis, Span::EVERYTHING)),
        format!("formatting\n{:?}", formatted(analysis, Style::Idiomatic)),
        format!("hover\n{:?}", features::hover(analysis, offset)),
        format!(
            "selection\n{:?} {:?}",
            features::enclosing_spans(analysis, offset),
            features::words_at(analysis, offset)
        ),
        format!("writing out\n{:?}", edit::write_out(analysis, Span::empty_at(offset))),
        format!("reshaping\n{:?}", Vec::from_iter(edit::reshapings(analysis, offset).into_iter().map(|it| it.edit))),
        format!("hints\n{}", features::implicit_pairs(analysis, Span::EVERYTHING, Hints::All).len()),
        format!("declarations\n{:?}", edit::declared(analysis.document)),
    ]
}

fn of_a_text(workspace: &Workspace, path: &Path, text: &str, choices: u64) -> Result<(), String> {
    let mut rng = Rng::with_seed(choices);
    let style = [Style::Idiomatic, Style::Minimal, Style::Explicit][rng.usize(..3)];
    let (before, new) = analyse(workspace, path, text, |analysis| {
        answers(analysis, None, mutation::span(&mut rng, text, 0).start);
        features::explanations_in(analysis, Span::EVERYTHING);
        features::diagnostics(analysis, None, None)
            .iter()
            .for_each(|found| assert!(text.get(found.span.range()).is_some()));
        (meaning(analysis), formatted(analysis, style))
    });
    if new == text {
        return Ok(());
    }
    let (after, again) = analyse(workspace, path, &new, |analysis| (meaning(analysis), formatted(analysis, style)));
    let broken = if !before.wording.has_tokens_of(&after.wording) {
        "formatting changed a token"
    } else if !before.wording.has_comments_of(&after.wording) || before.notes != after.notes {
        "formatting changed a comment"
    } else if before.nodes != after.nodes {
        "formatting changed a tree"
    } else if before.errors != after.errors {
        "formatting changed the errors"
    } else if again != new {
        "formatting twice changed more"
    } else {
        return Ok(());
    };
    Err(format!("{broken}\n{style:?} gives {new:?}, then {again:?}"))
}

fn of_an_imported_grammar(workspace: &Workspace, path: &Path, input: &Input) -> Result<(), String> {
    let name = path.file_name().unwrap().to_string_lossy();
    let user = mutation::user_of_grammar(&mut Rng::with_seed(input.choices), &name, &input.text);
    let workspace = workspace.with_source(Arc::new(Source::new(path, &*input.text)), Watching::Nothing);
    of_a_text(&workspace, &path.with_extension("mixfix"), &user, input.choices)
}

/// Whatever a description says, it is refused with a place, or else the promises hold for a text that it reads.
fn of_a_description(workspace: &Workspace, path: &Path, input: &Input) -> Result<(), String> {
    let workspace = workspace.with_source(Arc::new(Source::new(path, &*input.text)), Watching::Nothing);
    let folder = path.parent().unwrap();
    for mistake in workspace.settings_mistakes(folder) {
        assert!(mistake.line_text.is_char_boundary(mistake.offset_in_line));
    }
    let text = format!("{}\nlet x = (a * b) + -f(c, (d - e) - 1) == \"${{g}}\";\n", input.text);
    let suffixes = shipped::names().into_iter().chain(["calc", "purs", "md", "yaml"]);
    let mut files = suffixes.map(|suffix| folder.join("a").with_extension(suffix));
    match files.find(|file| workspace.language_of(file).is_some()) {
        Some(file) => of_a_text(&workspace, &file, &text, input.choices),
        None => Ok(()),
    }
}

fn open(workspace: &Workspace, path: &Path, text: &str) {
    workspace.open(workspace.language_of(path).unwrap(), Source::new(path, text));
}

fn of_edits(workspaces: &Workspaces, path: &Path, input: &Input) -> Result<(), String> {
    let mut rng = Rng::with_seed(input.choices);
    let mut cache = DiagnosticCache::default();
    let mut now = input.text.clone();
    let of = |workspace: &Workspace, cache: Option<&mut DiagnosticCache>, offset| {
        answers(&workspace.analyse(&workspace.get(path).unwrap()), cache, offset)
    };
    open(&workspaces.edited, path, &now);
    // The first edit, too, must meet a scope and a cache that could go stale.
    of(&workspaces.edited, Some(&mut cache), 0);
    for (span, new) in &input.edits {
        now.replace_range(span.range(), new);
        workspaces.edited.edit(path, *span, new);
        open(&workspaces.fresh, path, &now);
        let offset = mutation::span(&mut rng, &now, 0).start;
        // This comes first, while there is no whole scope.
        let first_hover = |workspace: &Workspace| {
            let hover = |analysis: &Analysis| format!("first hover\n{:?}", features::hover(analysis, offset));
            vec![workspace.analyse_at(&workspace.get(path).unwrap(), offset, hover)]
        };
        let edited = [first_hover(&workspaces.edited), of(&workspaces.edited, Some(&mut cache), offset)].concat();
        let fresh = [first_hover(&workspaces.fresh), of(&workspaces.fresh, None, offset)].concat();
        workspaces.fresh.close(path);
        if let Some((edited, fresh)) = edited.iter().zip(&fresh).find(|(edited, fresh)| edited != fresh) {
            return Err(format!("an edit left other {edited}\nand fresh {fresh}"));
        }
    }
    Ok(())
}

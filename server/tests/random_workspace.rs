//! Random native workspaces, each with one operator that is to get another fixity.

use fastrand::Rng;

use super::formatting::random_expression;
use super::support::{open, path_of};
use crate::features::{applications, diagnostics};
use crate::tests::support::editors_workspace;
use crate::text::Span;
use crate::workspace::{Analysis, Workspace};

#[derive(Clone, Debug)]
pub struct File {
    pub name: &'static str,
    /// Imports and declarations.
    pub head: String,
    /// One expression each, with its comments and its last line break.
    pub items: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Case {
    /// The first declares the operator.
    pub files: Vec<File>,
    pub patterns: Vec<String>,
    pub operator: String,
    pub fixity: String,
}

/// Each application's operator, its parent, and its range counted in bytes of `bare_code`.
pub type Grouping = Vec<(String, Option<usize>, [usize; 2])>;

impl File {
    pub fn text(&self) -> String {
        self.head.clone() + &self.items.concat()
    }
}

impl Case {
    pub fn random(rng: &mut Rng) -> Case {
        let mut words = vec!["+", "*", "<>", "!", "⊕", "not", "if_then", "is in", "@_at", "^", "%", "&"];
        rng.shuffle(&mut words);
        let mut lines = Vec::new();
        let mut patterns = Vec::new();
        while lines.len() < 4 {
            let (left, right) = [("_", "_"), ("_", "_"), ("_", "_"), ("", "_"), ("_", "")][rng.usize(..5)];
            let own: Vec<_> = words.drain(..rng.usize(1..=3)).map(|word| format!("{left}{word}{right}")).collect();
            let listed: Vec<_> = own.iter().map(|pattern| quoted(pattern)).collect();
            let comment = ["", "", " -- (why)", " {- a + (b) -}"][rng.usize(..4)];
            lines.push(format!("{} {}{comment}\n", random_fixity(rng, &own[0]), listed.join(" ")));
            patterns.push(own);
        }
        let operator = rng.choice(patterns[..3].concat()).unwrap();
        let base = patterns[..3].concat();
        let all = patterns.concat();
        let shadow = format!("import \"ops.mixfix\"\n{} {}\n", random_fixity(rng, &operator), quoted(&operator));
        let heads = [
            ("ops.mixfix", lines[..3].concat() + "closed ⟦_⟧\n", &base),
            ("more.mixfix", format!("import \"ops.mixfix\"\n{}", lines[3]), &all),
            ("use.mixfix", "import \"more.mixfix\"\n".to_owned(), &all),
            ("shadow.mixfix", shadow, &base),
            ("apart.mixfix", lines.concat() + "closed ⟦_⟧\n", &all),
        ];
        let mut files: Vec<_> =
            heads.iter().map(|(name, head, _)| File { name, head: head.clone(), items: Vec::new() }).collect();
        let workspace = workspace_of(&files);
        for (file, (_, _, patterns)) in files.iter_mut().zip(&heads) {
            let patterns = [&patterns[..], &[operator.clone(), "⟦_⟧".to_owned()]].concat();
            let items = (0..6).map(|_| random_item(rng, &patterns));
            file.items = items.filter(|item| grouping(&workspace, file, item).is_some()).collect();
        }
        Case { files, patterns: base, fixity: random_fixity(rng, &operator), operator }
    }
}

fn quoted(pattern: &str) -> String {
    if pattern.contains(' ') { format!("\"{pattern}\"") } else { pattern.to_owned() }
}

fn random_fixity(rng: &mut Rng, pattern: &str) -> String {
    let keyword = match (pattern.starts_with('_'), pattern.ends_with('_')) {
        (true, true) => ["infixl", "infixl", "infixr", "infix"][rng.usize(..4)],
        (true, false) => "postfix",
        _ => "prefix",
    };
    format!("{keyword} {}", rng.u8(..5))
}

pub fn random_item(rng: &mut Rng, patterns: &[String]) -> String {
    let pair_chance = [0.0, 0.3, 0.6][rng.usize(..3)];
    let mut text = random_expression(rng, patterns, 3, pair_chance);
    if rng.u8(..8) == 0 {
        text = text.replace('(', "((").replace(')', "))");
    }
    let mut gap = || match rng.u8(..40) {
        0 => " {- (x)  y -} ",
        1 => "\n  ",
        2 => " -- ( z\n  ",
        _ => " ",
    };
    text.split_whitespace().map(str::to_owned).reduce(|text, word| text + gap() + &word).unwrap() + "\n"
}

pub fn workspace_of(files: &[File]) -> Workspace {
    let workspace = editors_workspace();
    files.iter().for_each(|file| open(&workspace, file.name, &file.text()));
    workspace
}

pub fn analysed<T>(workspace: &Workspace, name: &str, read: impl FnOnce(&Analysis) -> T) -> T {
    read(&workspace.analyse(&workspace.get(&path_of(name)).unwrap()))
}

/// The tree that `explain` gives an item at the end of a file. `None` if it has an error.
pub fn grouping(workspace: &Workspace, file: &File, item: &str) -> Option<Grouping> {
    let text = format!("import \"{}\"\n{item}", file.name);
    open(workspace, "probe.mixfix", &text);
    analysed(workspace, "probe.mixfix", |analysis| {
        let is_error = |found: &crate::describe::Diagnostic| found.code.severity() == crate::codes::Severity::Error;
        let place = |at: u32| bare_code(&text[text.len() - item.len()..at as usize]).len();
        let nodes = applications(analysis, Span::EVERYTHING).known.into_iter();
        let nodes = nodes.map(|node| (node.operator, node.parent, [node.span.start, node.span.end].map(place)));
        (!diagnostics(analysis, None, None).iter().any(is_error)).then(|| nodes.collect())
    })
}

/// Without comments, parentheses and blanks.
pub fn bare_code(text: &str) -> String {
    without_comments(text).0.replace(['(', ')', ' ', '\n'], "")
}

/// The text with blanks for its comments, and the comments.
pub fn without_comments(text: &str) -> (String, Vec<&str>) {
    let mut code = text.to_owned();
    let mut comments = Vec::new();
    let mut at = 0;
    while let Some(start) = ["{-", "--"].iter().filter_map(|open| text[at..].find(open)).min().map(|start| at + start) {
        let rest = &text[start..];
        at = start + if rest.starts_with('{') { rest.find("-}").unwrap() + 2 } else { rest.find('\n').unwrap() };
        comments.push(&text[start..at]);
        code.replace_range(start..at, &" ".repeat(at - start));
    }
    (code, comments)
}

//! The grammar at each place of a file, for the rest of the program.

use std::sync::Arc;

use typed_arena::Arena;

use super::disputes;
use super::lexer::{self, KEYWORDS};
use super::names::clash::Clash;
use super::names::joined::{InEffect, Parsing};
use super::names::modules::{Plugin, SyntaxDoubt};
use super::names::notation::{Agreement, Notation};
use super::names::walk::{Finding, Walk};
use super::operators::TABLE;
use super::parser::Parser;
use super::parser::grammar::{self, GrammarPart};
use super::project::{self, LoadPath, PRELUDE};
use super::version::{IF_IS, TIGHT_BINDERS, TOLERANCE_WARNING, Version};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::descent::{Lexeme, Rules};
use crate::engine::{Operator, Origin, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, Scope, State, Vocabulary};
use crate::text::{Extent, Source, Span, Timeline};

#[derive(Default)]
pub struct FileScope {
    rules: Rules,
    keywords: Vocabulary,
    /// Every keyword that holds anywhere in the file.
    all_keywords: Vocabulary,
    notations: Timeline<Arc<Notation>>,
    /// Those that versions of Rocq read differently.
    disputed: Timeline<Arc<Notation>>,
    /// Whether `level-tolerance` is on.
    tolerance_warning: Timeline<bool>,
    syntax_doubts: Timeline<SyntaxDoubt>,
    notices: Vec<Notice>,
    /// Each clash comes with the span of its notice.
    clashes: Vec<(Span, Clash)>,
    version: Version,
    doubt: Option<Doubt>,
}

impl FileScope {
    pub fn new(importer: &Importer, source: &Arc<Source>, items: &[Item]) -> FileScope {
        let load_path = LoadPath::of(importer, source.folder());
        let mut scope =
            FileScope { version: load_path.version, doubt: load_path.doubt.clone(), ..FileScope::default() };
        let has_tight_binders = scope.version.has(TIGHT_BINDERS) == Some(true);
        scope.add_grammar(
            if has_tight_binders { GrammarPart::SinceTightBinders } else { GrammarPart::BeforeTightBinders },
            0,
        );
        scope.add_grammar(GrammarPart::Always, 0);
        scope.add_keywords(KEYWORDS.split(' '), Extent::from(0));
        if scope.version.has(IF_IS) == Some(true) {
            scope.add_grammar(GrammarPart::SinceIfIs, 0);
            scope.add_keywords(["is", "of"], Extent::from(0));
        }
        scope.tolerance_warning.add(Extent::from(0), !load_path.options.of_file(source.path()).mutes_tolerance);
        project::walk_document(importer, &load_path, source, items, |Walk { in_force, findings, plugins, .. }| {
            plugins.into_iter().for_each(|(plugin, from)| scope.add_plugin(plugin, from));
            in_force.timeline().entries().iter().for_each(|(extent, entry)| scope.add(*extent, entry));
            findings.into_iter().for_each(|(span, finding)| scope.note(span, finding));
        });
        scope.notices.dedup_by_key(|notice| notice.span);
        scope
    }

    fn add_plugin(&mut self, plugin: Plugin, from: u32) {
        self.add_keywords(plugin.keywords().iter().copied(), Extent::from(from));
        if plugin == Plugin::Ssreflect {
            self.add_grammar(GrammarPart::Ssreflect, from);
            // Earlier versions get this keyword from a notation.
            if self.version.has(IF_IS) == Some(true) {
                self.add_keywords(["isn't"], Extent::from(from));
            }
        }
    }

    fn add_grammar(&mut self, part: GrammarPart, from: u32) {
        for rule in grammar::rules(part) {
            self.rules.add(Extent::from(from), rule.clone(), grammar::leans_left(rule.level));
        }
    }

    fn add_keywords<'w>(&mut self, words: impl IntoIterator<Item = &'w str>, extent: Extent) {
        for word in words {
            self.keywords.add_within(word, extent);
            self.all_keywords.add(word, 0);
        }
    }

    fn add(&mut self, extent: Extent, entry: &InEffect) {
        match entry {
            InEffect::Notation(_, Parsing::OnlyPrinted) | InEffect::Import { .. } => {}
            InEffect::Notation(notation, parsing) => self.add_notation(extent, notation, *parsing),
            InEffect::Keywords(words) => self.add_keywords(words.iter().map(|word| &**word), extent),
            InEffect::Doubt(syntax_doubt) => self.syntax_doubts.add(extent, syntax_doubt.clone()),
            InEffect::ToleranceWarning { is_on } => self.tolerance_warning.add(extent, *is_on),
        }
    }

    fn add_notation(&mut self, extent: Extent, notation: &Arc<Notation>, parsing: Parsing) {
        self.add_keywords(notation.keywords.iter().map(|word| &**word), extent);
        if notation.agreement == Agreement::Disputed {
            self.disputed.add(extent, notation.clone());
        }
        if let Parsing::Parsed { leans_left } = parsing {
            for rule in &notation.rules {
                self.rules.add(extent, rule.clone(), leans_left);
            }
            self.notations.add(extent, notation.clone());
        }
    }

    fn note(&mut self, span: Span, finding: Finding) {
        let (code, message) = match finding {
            Finding::Doubt(SyntaxDoubt::Import(name)) => {
                let advice = "name its folder in _CoqProject or ROCQPATH, or the installed library under `rocq.library` in mixfix.toml";
                (
                    Code::UnresolvedImport,
                    format!("`{name}` was not found, so how the terms after this group is unknown; {advice}"),
                )
            }
            Finding::Doubt(SyntaxDoubt::Other(doubt)) => {
                (Code::UnresolvedImport, format!("{doubt}, so how the terms after this group is unknown"))
            }
            // Another version of ssreflect may have other levels than the built-in table.
            Finding::Clash(clash)
                if clash
                    .notations()
                    .any(|it| matches!(&it.operator.origin, Origin::BuiltIn(origin) if **origin != *PRELUDE)) =>
            {
                return;
            }
            Finding::Clash(clash) => {
                let message = clash.message();
                self.clashes.push((span, clash));
                (Code::BadDeclaration, message)
            }
        };
        self.notices.push(Notice { code, span, message });
    }

    fn lex<'t>(&self, item: Item<'t>) -> Vec<Lexeme<'t>> {
        lexer::lex(item.text, self.keywords.at(item.anchor), self.version)
    }

    fn warns_of_tolerance(&self, item: Item) -> bool {
        self.version.may_have(TOLERANCE_WARNING) && self.tolerance_warning.at(item.anchor) != Some(&false)
    }

    /// What versions of Rocq read differently in a sentence, if it is not known which is used.
    fn dispute_in(&self, item: Item, tokens: &[Lexeme], tree: &Tree) -> Option<(Span, Doubt)> {
        if self.version.0.is_some() {
            return None;
        }
        let mut holding = self.disputed.all_at(item.anchor);
        let about_notation = holding.find_map(|notation| disputes::about_notation(notation, tokens));
        about_notation.or_else(|| disputes::about_new_keywords(tokens)).or_else(|| disputes::about_projections(tree))
    }

    /// Why a word may be read otherwise at an item, if it may.
    fn doubt_at(&self, item: Item, word: &str) -> Option<Doubt> {
        let syntax_doubts = || self.syntax_doubts.all_at(item.anchor);
        let imports: Vec<_> = syntax_doubts()
            .filter_map(
                |syntax_doubt| if let SyntaxDoubt::Import(name) = syntax_doubt { Some(name.clone()) } else { None },
            )
            .collect();
        match syntax_doubts().next()? {
            SyntaxDoubt::Other(doubt) if imports.is_empty() => Some(doubt.clone()),
            _ => Some(Doubt::UnreadImport { word: word.into(), imports }),
        }
    }
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let tokens = self.lex(item);
        let parser = Parser {
            text: item.text,
            rules: &self.rules,
            anchor: item.anchor,
            version: self.version,
            warns_of_tolerance: self.warns_of_tolerance(item),
        };
        let mut tree = parser.sentence(&tokens);
        if let Some((span, doubt)) = self.dispute_in(item, &tokens, &tree) {
            for id in tree.bottom_up() {
                if tree.operator(id).is_some() {
                    tree.doubt(id, doubt.clone());
                }
            }
            tree.refreeze(span, doubt);
            tree.faults.clear();
        }
        if let Some((first, doubt)) = tokens.first().and_then(|first| Some((first, self.doubt_at(item, first.text)?))) {
            let mut first_doubt = None;
            for id in tree.bottom_up() {
                let Some(operator) = tree.operator(id).filter(|operator| operator.is_declared()) else { continue };
                let doubt = self.doubt_at(item, &operator.spelling()).unwrap_or_else(|| doubt.clone());
                first_doubt.get_or_insert_with(|| (tree.span(id), doubt.clone()));
                tree.doubt(id, doubt);
            }
            let unread = match doubt {
                Doubt::UnreadImport { imports, .. } => {
                    Doubt::NotUnderstood(format!("what follows {}, which was not read", imports[0]).into())
                }
                other => other,
            };
            let (span, doubt) = first_doubt.unwrap_or((first.span, unread));
            tree.refreeze(span, doubt);
            tree.faults.clear();
        }
        tree
    }

    fn doubt(&self) -> Option<&Doubt> {
        self.doubt.as_ref()
    }

    fn notices(&self) -> &[Notice] {
        &self.notices
    }

    fn operators_in(&self, notice: &Notice) -> Vec<&Operator> {
        let clashes = self.clashes.iter().filter(|(span, _)| *span == notice.span);
        clashes.take(1).flat_map(|(_, clash)| clash.notations()).map(|notation| &*notation.operator).collect()
    }

    fn operators<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> (Table<'a>, Vec<&'a Operator>) {
        let holding = self.notations.all_at(item.anchor);
        (TABLE, holding.map(|notation| &*notation.operator).filter(|operator| operator.is_declared()).collect())
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        Some(self.lex(item).iter().map(|token| token.span).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        lexer::joins(before, after, self.all_keywords.at(0))
    }
}

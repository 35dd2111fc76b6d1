//! The grammar at each place of a file, under one way in which it may be built.

use std::sync::Arc;

use super::disputes;
use super::lexer::{self, KEYWORDS};
use super::names::clash::Clash;
use super::names::joined::{InEffect, Parsing};
use super::names::modules::{Definition, Effect, Module, SyntaxDoubt};
use super::names::notation::{Agreement, Notation};
use super::names::walk::{Finding, Walk};
use super::parser::Parser;
use super::parser::grammar::{self, GrammarPart};
use super::plugins::Plugin;
use super::project::{self, Build, LoadPath, Outline, PRELUDE};
use super::version::{IF_IS, TIGHT_BINDERS, TOLERANCE_WARNING, Version};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::descent::{Lexeme, Rule, Rules};
use crate::engine::{Operator, Origin, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Meaning, Notice, Vocabulary};
use crate::text::{Extent, Source, Span, Timeline};

#[derive(Default)]
pub struct View {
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
    /// The file's own, and the modules that hold the others.
    definitions: Timeline<Arc<Definition>>,
    imports: Timeline<Arc<Module>>,
    pub notices: Vec<Notice>,
    /// Each clash comes with the span of its notice.
    clashes: Vec<(Span, Clash)>,
    version: Version,
}

impl View {
    pub fn new(
        importer: &Importer,
        load_path: &Arc<LoadPath>,
        build: &Arc<Build>,
        source: &Arc<Source>,
        items: &[Item],
    ) -> View {
        let mut view = View { version: build.version, ..View::default() };
        let has_tight_binders = view.version.has(TIGHT_BINDERS) == Some(true);
        view.add_grammar(
            if has_tight_binders { GrammarPart::SinceTightBinders } else { GrammarPart::BeforeTightBinders },
            0,
        );
        view.add_grammar(GrammarPart::Always, 0);
        view.add_keywords(KEYWORDS.split(' '), Extent::from(0));
        if view.version.has(IF_IS) == Some(true) {
            view.add_grammar(GrammarPart::SinceIfIs, 0);
            view.add_keywords(["is", "of"], Extent::from(0));
        }
        view.tolerance_warning.add(Extent::from(0), !load_path.options.of_file(source.path()).mutes_tolerance);
        project::walk_document(
            importer,
            load_path,
            build,
            Outline::new(source, items),
            |Walk { in_force, findings, plugins, .. }| {
                plugins.into_iter().for_each(|(plugin, from)| view.add_plugin(plugin, from));
                in_force.timeline().entries().iter().for_each(|(extent, entry)| view.add(*extent, entry));
                findings.into_iter().for_each(|(span, finding)| view.note(span, finding, load_path));
            },
        );
        view.notices.dedup_by_key(|notice| notice.span);
        view
    }

    fn add_plugin(&mut self, plugin: &Plugin, from: u32) {
        self.add_keywords(plugin.keywords.iter().map(String::as_str), Extent::from(from));
        if self.version.has(IF_IS) == Some(true) {
            self.add_keywords(plugin.keywords_since_9_3.iter().map(String::as_str), Extent::from(from));
        }
        self.add_rules(grammar::rules_of_plugin(plugin), from);
    }

    fn add_grammar(&mut self, part: GrammarPart, from: u32) {
        self.add_rules(grammar::rules(part), from);
    }

    fn add_rules<'r>(&mut self, rules: impl Iterator<Item = &'r Arc<Rule>>, from: u32) {
        for rule in rules {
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
            InEffect::Import(module, filter) if filter.notations => self.imports.add(extent, module.clone()),
            InEffect::Notation(_, Parsing::OnlyPrinted) | InEffect::Import(..) => {}
            InEffect::Meaning(definition) => self.definitions.add(extent, definition.clone()),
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

    fn note(&mut self, span: Span, finding: Finding, load_path: &LoadPath) {
        let (code, message) = match finding {
            Finding::Doubt(SyntaxDoubt::Import(name)) => {
                let advice = advice_about(&name, load_path);
                (
                    Code::UnresolvedImport,
                    format!("`{name}` was not found, so how the terms after this group is unknown; {advice}"),
                )
            }
            Finding::Doubt(SyntaxDoubt::Other(doubt @ Doubt::UnknownPlugin(_))) => {
                let advice = "if it adds nothing to terms, list it under `rocq.harmless-plugins` in mixfix.toml";
                (Code::UnresolvedImport, format!("{doubt}, so the terms after this are not checked; {advice}"))
            }
            Finding::Doubt(SyntaxDoubt::Other(doubt)) => {
                (Code::UnresolvedImport, format!("{doubt}, so how the terms after this group is unknown"))
            }
            // Another version of a library may have other levels than the built-in table.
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

    pub fn lex<'t>(&self, item: Item<'t>) -> Vec<Lexeme<'t>> {
        lexer::lex(item.text, self.keywords.at(item.anchor), self.version)
    }

    fn warns_of_tolerance(&self, item: Item) -> bool {
        self.version.may_have(TOLERANCE_WARNING) && self.tolerance_warning.at(item.anchor) != Some(&false)
    }

    /// What versions of Rocq read differently in a sentence, if it is not known which is used.
    fn dispute_in(&self, item: Item, tokens: &[Lexeme]) -> Option<(Span, Doubt)> {
        let mut holding = self.disputed.all_at(item.anchor);
        let about_notation = holding.find_map(|notation| disputes::about_notation(notation, tokens));
        if self.version.has(IF_IS).is_some() {
            return about_notation;
        }
        about_notation.or_else(|| disputes::about_new_keywords(tokens))
    }

    /// Why a word may be read otherwise at an item, if it may.
    fn doubt_at(&self, item: Item, word: &str) -> Option<Doubt> {
        let syntax_doubts = || self.syntax_doubts.all_at(item.anchor);
        let imports: Vec<_> = syntax_doubts()
            .filter_map(
                |syntax_doubt| if let SyntaxDoubt::Import(name) = syntax_doubt { Some(name.clone()) } else { None },
            )
            .collect();
        match syntax_doubts().min_by_key(|it| it.is_of_plugin())? {
            SyntaxDoubt::Other(doubt) if imports.is_empty() => Some(doubt.clone()),
            _ => Some(Doubt::UnreadImport { word: word.into(), imports }),
        }
    }

    pub fn parse(&self, item: Item) -> Tree<'_> {
        let tokens = self.lex(item);
        let parser = Parser {
            text: item.text,
            rules: &self.rules,
            anchor: item.anchor,
            version: self.version,
            warns_of_tolerance: self.warns_of_tolerance(item),
        };
        let mut tree = parser.sentence(&tokens);
        if let Some((span, doubt)) = self.dispute_in(item, &tokens) {
            for id in tree.bottom_up() {
                if tree.operator(id).is_some() {
                    tree.doubt(id, doubt.clone());
                }
            }
            tree.refreeze(span, doubt);
            tree.faults.clear();
        }
        if let Some((first, doubt)) = tokens.first().and_then(|first| Some((first, self.doubt_at(item, first.text)?))) {
            if let Doubt::UnknownPlugin(_) = doubt {
                tree.refreeze(Span::new(0, item.text.len()), doubt);
                tree.faults.clear();
                return tree;
            }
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

    pub fn count_of_doubts(&self) -> usize {
        self.syntax_doubts.entries().len()
    }

    pub fn has_notice_like(&self, notice: &Notice) -> bool {
        self.notices.iter().any(|own| own.code == notice.code && own.span == notice.span)
    }

    pub fn operators_in(&self, notice: &Notice) -> Vec<&Operator> {
        let clashes = self.clashes.iter().filter(|(span, _)| *span == notice.span);
        clashes.take(1).flat_map(|(_, clash)| clash.notations()).map(|notation| &*notation.operator).collect()
    }

    pub fn operators(&self, anchor: u32) -> Vec<&Operator> {
        let holding = self.notations.all_at(anchor);
        holding.map(|notation| &*notation.operator).filter(|operator| operator.is_declared()).collect()
    }

    /// The newest comes first.
    pub fn meanings(&self, anchor: u32, operator: &Operator) -> Vec<Meaning> {
        let mut holding = self.notations.all_at(anchor);
        let Some(notation) = holding.find(|it| std::ptr::eq(&*it.operator, operator)) else { return Vec::new() };
        let effects = self.imports.all_at(anchor).flat_map(|module| &module.effects);
        let imported = effects.filter_map(|effect| if let Effect::Meaning(it) = effect { Some(it) } else { None });
        let all = imported.chain(self.definitions.all_at(anchor)).filter(|it| it.key == notation.key);
        let mut meanings = Vec::<Meaning>::new();
        // A later meaning hides an earlier one of the same scope.
        for definition in all.rev() {
            if meanings.iter().all(|later| later.scope != definition.meaning.scope) {
                meanings.push(definition.meaning.clone());
            }
        }
        meanings
    }

    pub fn joins(&self, before: &str, after: &str) -> bool {
        lexer::joins(before, after, self.all_keywords.at(0))
    }
}

/// What to do about a file that was not found. It is the same for many files, so that `check` says it once.
fn advice_about(name: &str, load_path: &LoadPath) -> String {
    if load_path.project_folder.is_none() && !load_path.is_installed {
        return "no project file was found: write `-Q FOLDER NAME` in _CoqProject, or under `rocq.options` in mixfix.toml".to_owned();
    }
    match name.split_once('.') {
        Some((library, _)) => format!(
            "install the library `{library}`, clone it beside this project, or write `rocq.options = [\"-Q FOLDER {library}\"]` in mixfix.toml"
        ),
        None => "name its folder with `-Q` or `-R` in _CoqProject, or under `rocq.options` in mixfix.toml".to_owned(),
    }
}

//! The grammar at each place of a file, for the rest of the program.

use std::ops::Range;
use std::sync::Arc;

use typed_arena::Arena;

use super::disputes;
use super::lexer::{self, KEYWORDS};
use super::names::clash::Clash;
use super::names::in_force::Record;
use super::names::modules::{Effect, Gap, Plugin};
use super::names::notation::{Agreement, Notation};
use super::names::walk::{Finding, Walk};
use super::operators::TABLE;
use super::parser::Parser;
use super::parser::grammar::{self, Part};
use super::project::{self, LoadPath, PRELUDE};
use super::version::{IF_IS, TIGHT_BINDERS, TOLERANCE_WARNING, Version};
use crate::codes::Code;
use crate::doubt::Doubt;
use crate::engine::descent::{Held, Lexeme, Rules};
use crate::engine::{Operator, Origin, Table, Tree};
use crate::files::Importer;
use crate::syntax::{Item, Notice, OPEN_END, Scope, State, Vocabulary};
use crate::text::{Source, Span};

#[derive(Default)]
pub struct FileScope {
    rules: Rules,
    keywords: Vocabulary,
    /// Every keyword that holds anywhere in the file.
    all_keywords: Vocabulary,
    notations: Vec<(Range<u32>, Arc<Notation>)>,
    /// Those that versions of Rocq read differently.
    disputed: Vec<(Range<u32>, Arc<Notation>)>,
    /// Where `level-tolerance` is on or off. The last that holds at a place decides.
    tolerance_settings: Vec<(Range<u32>, bool)>,
    gaps: Vec<(Range<u32>, Gap)>,
    notices: Vec<Notice>,
    /// With the span of each one's notice.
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
        scope.add_grammar(if has_tight_binders { Part::SinceTightBinders } else { Part::BeforeTightBinders }, 0);
        scope.add_grammar(Part::Always, 0);
        scope.add_keywords(KEYWORDS.split(' '), 0..u32::MAX);
        if scope.version.has(IF_IS) == Some(true) {
            scope.add_grammar(Part::SinceIfIs, 0);
            scope.add_keywords(["is", "of"].into_iter(), 0..u32::MAX);
        }
        scope.tolerance_settings.push((0..OPEN_END, !load_path.options.of_file(source.path()).mutes_tolerance));
        project::walk_document(importer, &load_path, source, items, |Walk { in_force, findings, plugins, .. }| {
            for (plugin, from) in plugins {
                scope.add_keywords(plugin.keywords().iter().copied(), from..u32::MAX);
                if plugin == Plugin::Ssreflect {
                    scope.add_grammar(Part::Ssreflect, from);
                    // Earlier versions get this keyword from a notation.
                    if scope.version.has(IF_IS) == Some(true) {
                        scope.add_keywords(["isn't"].into_iter(), from..u32::MAX);
                    }
                }
            }
            in_force.records.into_iter().for_each(|record| scope.add(record));
            findings.into_iter().for_each(|(span, finding)| scope.note(span, finding));
        });
        scope.notices.dedup_by_key(|notice| notice.span);
        scope
    }

    fn add_grammar(&mut self, part: Part, from: u32) {
        for rule in grammar::rules(part) {
            self.rules.add(Held {
                rule: rule.clone(),
                leans_left: grammar::leans_left(rule.level),
                offsets: from..OPEN_END,
            });
        }
    }

    fn add_keywords<'w>(&mut self, words: impl Iterator<Item = &'w str>, offsets: Range<u32>) {
        for word in words {
            let until = Some(offsets.end).filter(|&end| end != OPEN_END);
            self.keywords.add_within(word, crate::text::Extent { from: offsets.start, until });
            self.all_keywords.add(word, 0);
        }
    }

    fn add(&mut self, Record { effect, offsets, leans_left, is_shadowed, has_reused_level, .. }: Record) {
        let leans_left = leans_left && !has_reused_level;
        match effect {
            Effect::Notation(notation) if !notation.rules.is_empty() => {
                for rule in notation.rules.iter().filter(|_| !is_shadowed) {
                    self.rules.add(Held { rule: rule.clone(), leans_left, offsets: offsets.clone() });
                }
                self.add_keywords(notation.keywords.iter().map(|word| &**word), offsets.clone());
                if notation.agreement == Agreement::Disputed {
                    self.disputed.push((offsets.clone(), notation.clone()));
                }
                self.notations.extend((!is_shadowed).then_some((offsets, notation)));
            }
            Effect::Keywords(words) => self.add_keywords(words.iter().map(|word| &**word), offsets),
            Effect::Gap(gap) => self.gaps.push((offsets, gap)),
            Effect::ToleranceWarning { is_on } => self.tolerance_settings.push((offsets, is_on)),
            Effect::Notation(_) | Effect::Export(..) | Effect::Names(_) => {}
        }
    }

    fn note(&mut self, span: Span, finding: Finding) {
        let (code, message) = match finding {
            Finding::Gap(Gap::Import(name)) => {
                let advice = "name its folder in _CoqProject or ROCQPATH, or the installed library under `rocq.library` in mixfix.toml";
                (
                    Code::UnresolvedImport,
                    format!("`{name}` was not found, so how the terms after this group is unknown; {advice}"),
                )
            }
            Finding::Gap(Gap::Other(doubt)) => {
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
        lexer::lex(item.text, self.keywords.at(place_of(item)), self.version)
    }

    fn warns_of_tolerance(&self, item: Item) -> bool {
        let setting = self.tolerance_settings.iter().rfind(|(offsets, _)| offsets.contains(&place_of(item)));
        self.version.may_have(TOLERANCE_WARNING) && setting.is_none_or(|(_, is_on)| *is_on)
    }

    /// What versions of Rocq read differently in a sentence, if it is not known which is used.
    fn dispute_in(&self, item: Item, tokens: &[Lexeme], tree: &Tree) -> Option<(Span, Doubt)> {
        if self.version.0.is_some() {
            return None;
        }
        let mut holding = self.disputed.iter().filter(|(offsets, _)| offsets.contains(&place_of(item)));
        let about_notation = holding.find_map(|(_, notation)| disputes::about_notation(notation, tokens));
        about_notation.or_else(|| disputes::about_new_keywords(tokens)).or_else(|| disputes::about_projections(tree))
    }

    /// Why a word may be read otherwise at an item, if it may.
    fn doubt_at(&self, item: Item, word: &str) -> Option<Doubt> {
        let gaps = || self.gaps.iter().filter(|(offsets, _)| offsets.contains(&place_of(item))).map(|(_, gap)| gap);
        let imports: Vec<_> =
            gaps().filter_map(|gap| if let Gap::Import(name) = gap { Some(name.clone()) } else { None }).collect();
        match gaps().next()? {
            Gap::Other(doubt) if imports.is_empty() => Some(doubt.clone()),
            _ => Some(Doubt::UnreadImport { word: word.into(), imports }),
        }
    }
}

/// The end of a file has the largest anchor, and what never ends holds there too.
fn place_of(item: Item) -> u32 {
    item.anchor.min(OPEN_END - 1)
}

impl Scope for FileScope {
    fn parse<'a>(&'a self, item: Item, _: &'a Arena<Operator>) -> Tree<'a> {
        let tokens = self.lex(item);
        let parser = Parser {
            text: item.text,
            rules: &self.rules,
            anchor: place_of(item),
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
        let holding = self.notations.iter().filter(|(offsets, _)| offsets.contains(&place_of(item)));
        (TABLE, holding.map(|(_, notation)| &*notation.operator).filter(|operator| operator.is_declared()).collect())
    }

    fn tokens(&self, item: Item) -> Option<Vec<Span>> {
        Some(self.lex(item).iter().map(|token| token.span).collect())
    }

    fn joins(&self, before: &str, after: &str, _: State) -> bool {
        lexer::joins(before, after, self.all_keywords.at(0))
    }
}

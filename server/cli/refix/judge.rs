//! What a new fixity does to one file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Arguments;
use super::side_effects::{items_of, side_effects};
use crate::cli::Failure;
use crate::cli::explain::Target;
use crate::cli::inputs::Input;
use crate::cli::report::diff;
use crate::codes::Code;
use crate::compare::Versions;
use crate::describe::Diagnostic;
use crate::edit::{Redeclaration, RestoreOptions, bare, declared, operator_named, redeclare, restore};
use crate::features::{every_diagnostic, mentions, unread_uses};
use crate::files::{DiskChanges, Project, Watching, has_suffix};
use crate::host::Host;
use crate::machine::Machine;
use crate::machine::Replacement;
use crate::syntax::redeclare::Change;
use crate::syntax::{Language, Notice};
use crate::text::{Correspondence, Source, Span, abbreviate, apply_edits};
use crate::workspace::{Analysis, Document, Workspace};

/// What becomes of a file under one of its names.
#[derive(Default)]
pub struct Verdict {
    pub absolute: PathBuf,
    /// It was read as code, so it has a say in what is written.
    pub is_parsed: bool,
    pub replacement: Option<Replacement>,
    pub diff: Vec<u8>,
    /// Any one of these stops the whole change.
    pub doubts: Vec<String>,
    pub warnings: Vec<String>,
}

impl Verdict {
    pub fn unread(input: &Input, cause: &str) -> Verdict {
        Verdict { absolute: input.absolute.clone(), doubts: vec![input.failure(cause)], ..Verdict::default() }
    }
}

/// The workspace as it is, and as it would be with only the declaration changed.
pub struct Refixed<'w> {
    before: &'w Workspace,
    after: Workspace,
    declaring: Document,
    /// The declaring file after the change.
    source: Arc<Source>,
    redeclaration: Redeclaration,
    /// No other file can see the declaration, so a word there is some other operator.
    stays_in_file: bool,
}

impl<'w> Refixed<'w> {
    pub fn new(
        before: &'w Workspace,
        project: &Arc<Project>,
        target: &Target,
        arguments: &Arguments,
    ) -> Result<Refixed<'w>, Failure> {
        let input = &target.input;
        let declaring = input.load(before)?.ok_or_else(|| input.failure("it has no operators"))?;
        let old = declaring.source();
        let redeclaration =
            redeclare(&declaring, target.line(old)?, &arguments.operator, &arguments.to).map_err(|cause| {
                let seen = operator_named(&before.analyse(&declaring), &arguments.operator);
                input.failure(seen.map_or(cause.clone(), |seen| {
                    format!("{cause}; here `{}` is {} ({})", seen.spelling, seen.fixity, seen.origin)
                }))
            })?;
        let source = old.edited(&redeclaration.edits).and_then(|bytes| Source::decode(old.path(), bytes));
        let source = Arc::new(source.map_err(|cause| input.failure(cause))?);
        let after = before.with_source(source.clone(), Watching::Disk);
        after.set_project(project);
        let now = illegal_declarations(&after.analyse(&after.document(declaring.language.clone(), source.clone())));
        if now.len() > illegal_declarations(&before.analyse(&declaring)).len()
            && let Some(found) = now.last()
        {
            let operator = &arguments.operator;
            let fixity = &redeclaration.fixity;
            let existing = declared(&declaring).into_iter().find(|each| bare(&each.name) == bare(operator));
            let place = existing.map(|each| format!("; it is declared on line {}", old.line_of(each.span.start) + 1));
            let place = place.unwrap_or_default();
            return Err(input.failure(format!("`{operator}` cannot be {fixity}: {}{place}", found.message)));
        }
        let stays_in_file = declaring.language.redeclare().is_some_and(|language| {
            redeclaration.edits.iter().all(|edit| language.stays_in_file(&old.text()[..edit.span.start as usize]))
        });
        Ok(Refixed { before, after, declaring, source, redeclaration, stays_in_file })
    }

    /// Whether all that the verdicts rest on is as it was read.
    pub fn is_up_to_date(&self) -> bool {
        self.before.look_again();
        self.after.look_again();
        self.before.disk_changes().are_only_in_listings_since(DiskChanges::default())
    }

    /// Whether a file of this name may hold a use, or is the mixfix.toml that says which do.
    pub fn concerns(&self, path: &Path) -> bool {
        let unread = self.declaring.language.profile().unread_suffixes;
        self.language_of(path).is_some()
            || unread.iter().any(|suffix| has_suffix(path, suffix))
            || path.ends_with("mixfix.toml") && self.before.settings(path).problem.is_some()
    }

    fn language_of(&self, path: &Path) -> Option<Arc<dyn Language>> {
        self.before.language_of(path).filter(|language| self.declaring.may_be_imported_by(&**language))
    }

    fn word(&self) -> Option<&str> {
        bare(&self.redeclaration.name).split(['_', ' ']).next().filter(|word| !word.is_empty())
    }

    pub fn judge(&self, input: &Input) -> Verdict {
        let verdict = self.try_to_judge(input);
        let verdict = verdict.unwrap_or_else(|failure| Verdict { doubts: vec![failure], ..Verdict::default() });
        Verdict { absolute: input.absolute.clone(), ..verdict }
    }

    fn try_to_judge(&self, input: &Input) -> Result<Verdict, Failure> {
        let is_declaring = Machine.real_file(&input.absolute) == Machine.real_file(self.source.path());
        let is_excluded = !is_declaring && self.before.is_excluded(&input.absolute);
        if !is_excluded && let Some(problem) = self.before.settings_problem(&input.absolute) {
            return Err(problem);
        }
        let Some(source) = input.read(self.before)? else { return Ok(Verdict::default()) };
        let word = if is_declaring || !self.stays_in_file { self.word() } else { None };
        let mention = word.and_then(|word| mentions(source.text(), word).next());
        let about_mention = |why: &str| mention.map(|span| at(input, &source, span, why));
        let Some(language) = self.language_of(&input.absolute) else {
            let doubt = about_mention("it may be this operator, in a kind of file that mixfix does not read");
            return Ok(Verdict { doubts: Vec::from_iter(doubt), ..Verdict::default() });
        };
        let disowned = language.disowns(&source);
        let document = self.before.document(language, source.clone());
        if let Err(cause) = document.check_encoding() {
            // In any code page, a file without these letters has no use of them.
            let is_harmless =
                mention.is_none() && word.is_none_or(str::is_ascii) && (is_excluded || disowned.is_some());
            return if is_harmless { Ok(Verdict::default()) } else { Err(input.failure(cause)) };
        }
        let before = &self.before.analyse(&document);
        if let Some(reason) = disowned {
            let note = about_mention(&format!("it may be this operator, in a file that is left alone: {reason}"));
            // A Perl script may well have a `+`, but it imports no Prolog.
            return Ok(match self.sees_the_change(before) {
                true => Verdict { doubts: Vec::from_iter(note), ..Verdict::default() },
                false => Verdict { warnings: Vec::from_iter(note), ..Verdict::default() },
            });
        }
        let protection = match () {
            _ if is_excluded => Some("excluded"),
            _ if !is_declaring && document.is_generated() => Some("generated"),
            _ => None,
        };
        self.mend(input, before, is_declaring, word, protection)
    }

    fn sees_the_change(&self, before: &Analysis) -> bool {
        let document = self.after.document(before.document.language.clone(), before.document.source().clone());
        let fixity = |analysis: &Analysis| operator_named(analysis, &self.redeclaration.name).map(|seen| seen.fixity);
        fixity(before) != fixity(&self.after.analyse(&document))
    }

    /// `protection` says why the file must not be edited.
    fn mend(
        &self,
        input: &Input,
        before: &Analysis,
        is_declaring: bool,
        word: Option<&str>,
        protection: Option<&str>,
    ) -> Result<Verdict, Failure> {
        let old = before.document.source();
        let content = |source: &Source, edits| source.edited(edits).map_err(|cause| input.failure(cause));
        let edits = if is_declaring { &self.redeclaration.edits[..] } else { &[] };
        let new = if is_declaring { Arc::new(Source::decode(old.path(), content(old, edits)?)?) } else { old.clone() };
        let document = self.after.document(before.document.language.clone(), new.clone());
        let after = &self.after.analyse(&document);
        let clashes_before = clashes(before);
        let clashes_after = clashes(after);
        if !is_declaring && clashes_after.len() > clashes_before.len() {
            let doubts =
                clashes_after.iter().map(|it| at(input, old, it.span, &format!("it would be refused: {}", it.message)));
            return Ok(Verdict { is_parsed: true, doubts: doubts.collect(), ..Verdict::default() });
        }
        // A file that did not compile had no meaning that could be kept.
        if !is_declaring
            && clashes_after.is_empty()
            && let Some(mended) = clashes_before.first()
        {
            let warning = at(
                input,
                old,
                mended.span,
                "this clash is mended; the file had no grouping before, so look at its uses",
            );
            return Ok(Verdict { is_parsed: true, warnings: vec![warning], ..Verdict::default() });
        }
        let unchanged = &Correspondence::of_edits(old.text().len(), edits);
        let options = RestoreOptions { word, deletes: protection.is_none() };
        let restoration = restore(Versions { before, after, unchanged }, options);
        let mut doubts: Vec<_> = restoration.doubts.iter().map(|&(span, why)| (span, why.to_owned())).collect();
        doubts.extend(word.into_iter().flat_map(|word| unread_uses(before, word)));
        if let Some(protection) = protection {
            let lines = restoration.edits.iter().filter_map(|edit| old.line(old.line_of(edit.span.start)));
            doubts.extend(lines.map(|line| (line, format!("it would regroup, and the file is {protection}"))));
        }
        doubts.sort_by_key(|(span, _)| span.start);
        doubts.dedup_by_key(|(span, _)| span.start);
        let doubts = doubts.iter().map(|(span, why)| at(input, old, *span, why)).collect();
        let mut verdict = Verdict { is_parsed: true, doubts, ..Verdict::default() };
        if !self.redeclaration.edits.is_empty()
            && let Some(word) = word
        {
            let declaring: Vec<_> = self.declaring.pieces_in(Span::EVERYTHING).collect();
            let change = Change { declaring: &items_of(&declaring), word, fixity: &self.redeclaration.fixity };
            let effects = side_effects(&change, before, after, is_declaring);
            verdict.warnings = effects.iter().map(|(span, what)| at(input, old, *span, what)).collect();
        }
        if protection.is_none() && !(edits.is_empty() && restoration.edits.is_empty()) {
            let replacement = Replacement {
                path: input.path.clone(),
                old: old.bytes().to_vec(),
                new: content(&new, &restoration.edits)?,
            };
            verdict.diff = diff(&input.name(), old, &apply_edits(new.text(), &restoration.edits), &replacement.new);
            verdict.replacement = Some(replacement);
        }
        Ok(verdict)
    }
}

fn illegal_declarations(analysis: &Analysis) -> Vec<Diagnostic> {
    every_diagnostic(analysis).into_iter().filter(|found| found.code == Code::BadDeclaration).collect()
}

/// Unlike `illegal_declarations`, it parses no expression.
fn clashes(analysis: &Analysis) -> Vec<Notice> {
    analysis.scope.notices().iter().filter(|notice| notice.code == Code::BadDeclaration).cloned().collect()
}

fn at(input: &Input, source: &Source, span: Span, why: &str) -> String {
    let (line, column) = source.line_and_column(span.start);
    format!("{}:{line}:{column}: `{}`: {why}", input.name(), abbreviate(&source.text()[span], 50))
}

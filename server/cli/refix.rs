use std::path::Path;
use std::sync::Arc;

use super::explain::Target;
use super::inputs::{Input, Inputs, from_here};
use super::report::{diff, printable};
use super::{Failure, Outcome, print, remark};
use crate::codes::Code;
use crate::features::{Redeclaration, RestoreOptions, Versions, bare, diagnostics, operator_named, redeclare, restore};
use crate::files::{Replacement, replace_files};
use crate::text::{Correspondence, Source, apply_edits};
use crate::workspace::{Analysis, Document, Workspace};

#[derive(clap::Args)]
pub struct Arguments {
    /// The file that declares or defines the operator. A line picks one of several declarations
    #[arg(value_name = "FILE[:LINE]")]
    place: String,
    /// Its pattern or its bare word, such as `_+_` or `+`
    #[arg(allow_hyphen_values = true)]
    operator: String,
    /// The new fixity in the language's own words, such as 'infixr 8' or '200 xfy'
    #[arg(long, value_name = "FIXITY")]
    to: String,
    /// Write nothing; show the changes as a diff
    #[arg(long)]
    diff: bool,
}

/// What becomes of one file.
#[derive(Default)]
struct Verdict {
    replacement: Option<Replacement>,
    diff: String,
    doubts: Vec<String>,
}

/// The workspace as it would be with only the declaration changed.
struct Refixed {
    workspace: Workspace,
    source: Arc<Source>,
    redeclaration: Redeclaration,
    /// No other file can see the declaration, so a word there is some other operator.
    stays_in_file: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (workspace, target) = (Workspace::new(false), Target::parse(&arguments.place));
    let declaring = target.input.load(&workspace)?.ok_or_else(|| target.input.failure("it has no operators"))?;
    let root = workspace.root_of(declaring.path());
    workspace.set_roots(vec![root.clone()]);
    let refixed = Refixed::new(&workspace, &declaring, &target, arguments)?;
    let inputs = Inputs { paths: vec![target.input.path.clone(), from_here(&root)], jobs: None };
    let is_related =
        |path: &Path| workspace.language_of(path).is_some_and(|language| declaring.may_be_imported_by(&*language));
    let (verdicts, outcome) = inputs.each_of(&workspace, is_related, |input, before| refixed.judge(input, before))?;
    let doubts: Vec<_> = verdicts.iter().flat_map(|verdict| &verdict.doubts).collect();
    doubts.iter().for_each(|doubt| remark(doubt));
    if outcome != Outcome::Clean || !doubts.is_empty() {
        return Err(format!(
            "the meaning of every use of `{}` cannot be kept for sure, so no file was changed",
            arguments.operator
        ));
    }
    if arguments.diff {
        print(verdicts.iter().map(|verdict| &*verdict.diff).collect::<String>())?;
        return Ok(Outcome::Clean);
    }
    let replacements: Vec<_> = verdicts.into_iter().filter_map(|verdict| verdict.replacement).collect();
    replace_files(&replacements)?;
    print(
        replacements
            .iter()
            .map(|each| format!("changed {}\n", printable(&each.path.to_string_lossy())))
            .collect::<String>(),
    )?;
    Ok(Outcome::Clean)
}

impl Refixed {
    fn new(
        before: &Workspace,
        declaring: &Document,
        target: &Target,
        arguments: &Arguments,
    ) -> Result<Refixed, Failure> {
        let (input, old) = (&target.input, declaring.source());
        let redeclaration =
            redeclare(declaring, target.line(old)?, &arguments.operator, &arguments.to).map_err(|cause| {
                let seen = operator_named(&before.analyse(declaring), &arguments.operator);
                input.failure(seen.map_or(cause.clone(), |seen| {
                    format!("{cause}; here `{}` is {} ({})", seen.operator, seen.fixity, seen.origin)
                }))
            })?;
        let source = old.edited(&redeclaration.edits).and_then(|bytes| Source::decode(old.path(), bytes));
        let source = Arc::new(source.map_err(|cause| input.failure(cause))?);
        let workspace = before.with_source(source.clone());
        let illegal = |workspace: &Workspace, document: &Document| -> Vec<_> {
            diagnostics(&workspace.analyse(document), None, None)
                .into_iter()
                .filter(|found| found.code == Code::BadDeclaration)
                .collect()
        };
        let now = illegal(&workspace, &workspace.document(declaring.language.clone(), source.clone()));
        if let Some(found) = now.last().filter(|_| now.len() > illegal(before, declaring).len()) {
            return Err(input
                .failure(format!("`{}` cannot be {}: {}", arguments.operator, redeclaration.fixity, found.message)));
        }
        let stays_in_file = declaring.language.redeclare().is_some_and(|language| {
            redeclaration.edits.iter().all(|edit| language.stays_in_file(&old.text()[..edit.span.start as usize]))
        });
        Ok(Refixed { workspace, source, redeclaration, stays_in_file })
    }

    fn judge(&self, input: &Input, before: &Analysis) -> Result<Verdict, Failure> {
        let old = before.document.source();
        let is_declaring = input.absolute == self.source.path();
        let (new, edits) = if is_declaring { (&self.source, &self.redeclaration.edits[..]) } else { (old, &[][..]) };
        let document = self.workspace.document(before.document.language.clone(), new.clone());
        let (after, unchanged) =
            (&self.workspace.analyse(&document), &Correspondence::of_edits(old.text().len(), edits));
        let word = bare(&self.redeclaration.name).split(['_', ' ']).next().filter(|word| !word.is_empty());
        let word = word.filter(|_| is_declaring || !self.stays_in_file);
        let restoration = restore(Versions { before, after, unchanged }, RestoreOptions { word, deletes: true });
        let doubt = |&(span, why): &(crate::text::Span, &str)| {
            let (line, column) = old.line_and_column(span.start);
            format!("{}:{line}:{column}: `{}`: {why}", input.name(), crate::text::abbreviate(&old.text()[span], 50))
        };
        let mut verdict = Verdict { doubts: restoration.doubts.iter().map(doubt).collect(), ..Verdict::default() };
        if !edits.is_empty() || !restoration.edits.is_empty() {
            let [old_bytes, new_bytes] = [old.edited(&[]), new.edited(&restoration.edits)]
                .map(|bytes| bytes.map_err(|cause| input.failure(cause)));
            verdict.replacement = Some(Replacement { path: input.path.clone(), old: old_bytes?, new: new_bytes? });
            verdict.diff = diff(&input.name(), old.text(), &apply_edits(new.text(), &restoration.edits));
        }
        Ok(verdict)
    }
}

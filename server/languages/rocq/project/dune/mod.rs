//! Reads the `coq.theory` and `rocq.theory` stanzas of dune.

mod flags;
mod stanzas;

use std::path::{Path, PathBuf};

use self::flags::{Environments, evaluate};
use self::stanzas::{Value, field, unread};
use super::options::Options;
use super::root::Root;
use crate::doubt::Known;
use crate::files::Importer;

const THEORY_STANZAS: [&str; 2] = ["coq.theory", "rocq.theory"];

/// Those of the theory that takes in the folder, if there is one.
pub fn options(importer: &Importer, folder: &Path) -> Known<Option<Options>> {
    refuse_subdir_stanzas(importer, folder)?;
    for above in folder.ancestors() {
        let file = above.join("dune");
        let stanzas = stanzas::read(importer, &file)?;
        let Some(fields) = field(&stanzas, &THEORY_STANZAS) else { continue };
        let name = name_of(fields).ok_or_else(|| unread(&file, "the theory has no name"))?;
        let mut roots = other_theories(importer, above);
        roots.push(Root::new(above, name, true));
        let theory = Theory { folder: above, fields, roots };
        return theory.options_of_every_profile(importer).map(Some);
    }
    Ok(None)
}

/// The script of a rule that makes a file from all the sources of its folder.
pub fn script_over_folder(importer: &Importer, made: &Path) -> Option<PathBuf> {
    let folder = made.parent()?;
    let name = made.file_name()?.to_str()?;
    let stanzas = stanzas::read(importer, &folder.join("dune")).ok()?;
    let action = stanzas.iter().filter_map(Value::as_field).find_map(|(kind, fields)| {
        let takes_folder = field(field(fields, &["deps"])?, &["source_tree"])?.first()?.word() == Some(".");
        let action = field(field(fields, &["action"])?, &["with-stdout-to"])?;
        (kind == "rule" && takes_folder && action.first()?.word() == Some(name)).then_some(action)
    })?;
    let script = field(action, &["run"])?.first()?.word()?;
    match script.strip_prefix("%{project_root}/") {
        Some(below) => {
            Some(folder.ancestors().find(|above| importer.is_file(&above.join("dune-project")))?.join(below))
        }
        None => Some(folder.join(script)),
    }
}

fn name_of(fields: &[Value]) -> Option<&str> {
    field(fields, &["name"])?.first()?.word()
}

/// `(subdir src …)` holds stanzas for another folder, which may be a theory or its flags.
fn refuse_subdir_stanzas(importer: &Importer, folder: &Path) -> Known<()> {
    for above in folder.ancestors() {
        let file = above.join("dune");
        let Some(Ok(stanzas)) = importer.source(&file).map(|source| stanzas::parse(&source)) else { continue };
        for stanza in &stanzas {
            if let Some(("subdir", [Value::Word(below), ..])) = stanza.as_field()
                && folder.starts_with(above.join(below))
                && stanza.mentions(&["coq", "rocq", "coq.theory", "rocq.theory"])
            {
                return Err(unread(&file, "`subdir` is not understood"));
            }
        }
    }
    Ok(())
}

struct Theory<'t> {
    folder: &'t Path,
    fields: &'t [Value],
    roots: Vec<Root>,
}

impl Theory<'_> {
    /// Nothing says which profile a build uses, so all must agree on what bears on syntax.
    fn options_of_every_profile(&self, importer: &Importer) -> Known<Options> {
        let file = self.folder.join("dune");
        let environments = Environments::of(importer, self.folder)?;
        let mut all = Vec::new();
        for profile in environments.profiles() {
            let standard = environments.standard_flags(profile)?;
            all.push(self.options(importer, &standard).map_err(|cause| unread(&file, cause))?);
        }
        if all.iter().any(|other| without_warnings(other) != without_warnings(&all[0])) {
            return Err(unread(&file, "its flags differ between the profiles of an `env` stanza"));
        }
        Ok(all.swap_remove(0))
    }

    fn options(&self, importer: &Importer, standard: &[String]) -> Result<Options, String> {
        let flags = match field(self.fields, &["flags"]) {
            Some(list) => evaluate(list, standard)?,
            None => standard.to_vec(),
        };
        let mut options = self.with_flags(importer, flags.clone())?;
        for entry in field(self.fields, &["modules_flags"]).unwrap_or_default() {
            let (module, list) = entry.as_field().ok_or("an entry of `modules_flags` is not understood")?;
            let file = module.split('.').fold(self.folder.to_owned(), |path, part| path.join(part)).with_extension("v");
            let own = self.with_flags(importer, evaluate(list, &flags)?)?;
            if !importer.is_file(&file) || own.roots != options.roots {
                return Err(format!("the flags of `{module}` are not understood"));
            }
            options.exceptions.push((file, own));
        }
        Ok(options)
    }

    fn with_flags(&self, importer: &Importer, flags: Vec<String>) -> Result<Options, String> {
        let has_no_stdlib = matches!(field(self.fields, &["stdlib"]), Some([Value::Word(answer)]) if answer == "no");
        let has_no_prelude = has_no_stdlib || field(self.fields, &["no_corelib"]).is_some();
        let mut options = Options { roots: self.roots.clone(), has_no_prelude, ..Options::default() };
        options.take(importer, self.folder, flags)?;
        Ok(options)
    }
}

fn without_warnings(options: &Options) -> Options {
    let exceptions = options.exceptions.iter().map(|(file, own)| (file.clone(), without_warnings(own))).collect();
    Options { mutes_tolerance: false, exceptions, ..options.clone() }
}

/// Those of the whole workspace. A theory requires them by their full names.
fn other_theories(importer: &Importer, own: &Path) -> Vec<Root> {
    let is_top =
        |above: &&Path| ["dune-project", "dune-workspace"].iter().any(|name| importer.is_file(&above.join(name)));
    let Some(top) = own.ancestors().filter(is_top).last() else { return Vec::new() };
    let is_source = |file: &PathBuf| {
        !file.strip_prefix(top).unwrap_or(file).iter().any(|part| part.as_encoded_bytes().starts_with(b"_"))
    };
    let all = importer.files_under(top);
    let files = all.iter().filter(|file| file.ends_with("dune") && is_source(file));
    files.filter_map(|file| root_of(importer, file)).filter(|root| root.folder != own).collect()
}

/// That of the theory in a dune file, as other theories see it.
pub fn root_of(importer: &Importer, file: &Path) -> Option<Root> {
    let source = importer.source_unasked(file)?;
    let stanzas = stanzas::parse(&source).ok()?;
    Some(Root::new(source.folder(), name_of(field(&stanzas, &THEORY_STANZAS)?)?, false))
}

//! What is known of a language without reading a file: its names, suffixes and settings.

use std::path::Path;

use crate::files::{NamePatterns, Section, has_suffix};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DefinedBy {
    Mixfix,
    /// A table in a project's mixfix.toml, for files of bare expressions.
    Project,
    /// A description that mixfix.toml holds or turns on.
    Description,
    /// It stands in for a language, in an open document that has none.
    Nobody,
}

pub struct Profile {
    pub name: &'static str,
    pub defined_by: DefinedBy,
    /// The ends of its file names, such as `.lagda.md`.
    pub suffixes: &'static [&'static str],
    /// What editors call it, for documents that have no file name.
    pub editor_ids: &'static [&'static str],
    /// More such names, each for the files with one of its suffixes, which are read in another way.
    pub editor_ids_of_suffixes: &'static [(&'static str, &'static str)],
    /// The suffixes that mostly belong to other languages, so that the editor's word counts.
    pub contested_suffixes: &'static [&'static str],
    /// The table that it adds to mixfix.toml.
    pub settings: Option<Section>,
    /// Whether the formatter also sets the spacing. Otherwise only parentheses change.
    pub owns_layout: bool,
    /// Whether its layout is only described, so that an item which is not understood may run on into any other.
    pub has_described_layout: bool,
    /// Whether its operators are the rules of a grammar, and not those of one kind of expression.
    pub is_grammar: bool,
    /// The names of other languages whose fixity declarations its files take.
    pub takes_fixities_of: &'static [&'static str],
    /// Whether an import can give a name another spelling, so that a file may depend on a word that it lacks.
    pub renames_imports: bool,
    /// Its own words for subtracting and dividing, after which `a - b-c` is misread even on one level.
    pub order_sensitive_words: &'static [&'static str],
    /// What may open a line of code and count as a part of its indent, as `>` does in a literate file.
    pub margin_marks: &'static [char],
    /// The names of the files that make their folder a package, such as `*.cabal`.
    pub package_marks: NamePatterns,
    /// The ends of names that have one of its suffixes, but are another language's.
    pub foreign_suffixes: &'static [&'static str],
    /// The suffixes of files that hold its code but that are not read, such as those of a preprocessor.
    pub unread_suffixes: &'static [&'static str],
    /// The ends of the names that its generators give their output.
    pub generated_suffixes: &'static [&'static str],
    /// The starts of lines that only its generators write.
    pub generated_lines: &'static [&'static str],
    /// What to write before and after a bare expression or type so that it is an item. They are tried in order.
    pub frames: &'static [[&'static str; 2]],
    /// Where a name must be bound: what to write before some variables, between them and an expression, and after that.
    pub binding_frame: Option<[&'static str; 3]>,
    /// The marks around unfinished code, which the compiler does not read yet.
    pub hole_marks: Option<[&'static str; 2]>,
    /// The sign of a negative number, where calls have no brackets and so `f -1` subtracts.
    pub negative_sign: Option<&'static str>,
    /// The words of its fixities that a student would not know, each with what it means.
    pub fixity_words: &'static [(&'static str, &'static str)],
    /// What opens a comment in a project's own language, since no editor knows that.
    pub line_comment: Option<&'static str>,
}

impl Profile {
    /// For the fields that a language has nothing to say about.
    pub const DEFAULT: Profile = Profile {
        name: "",
        defined_by: DefinedBy::Mixfix,
        suffixes: &[],
        editor_ids: &[],
        editor_ids_of_suffixes: &[],
        contested_suffixes: &[],
        settings: None,
        owns_layout: false,
        has_described_layout: false,
        is_grammar: false,
        takes_fixities_of: &[],
        renames_imports: false,
        order_sensitive_words: &[],
        margin_marks: &[],
        package_marks: &[],
        foreign_suffixes: &[],
        unread_suffixes: &[],
        generated_suffixes: &[],
        generated_lines: &[],
        frames: &[["", ""]],
        binding_frame: None,
        hole_marks: None,
        negative_sign: None,
        fixity_words: &[],
        line_comment: None,
    };

    pub fn claims(&self, path: &Path) -> bool {
        let is_foreign = |end: &&str| path.as_os_str().as_encoded_bytes().ends_with(end.as_bytes());
        self.suffixes.iter().any(|suffix| has_suffix(path, suffix)) && !self.foreign_suffixes.iter().any(is_foreign)
    }

    pub fn is_called(&self, editor_id: &str) -> bool {
        self.editor_ids.contains(&editor_id) || self.suffix_of_editor_id(editor_id).is_some()
    }

    pub fn suffix_of_editor_id(&self, editor_id: &str) -> Option<&'static str> {
        self.editor_ids_of_suffixes.iter().find(|(id, _)| *id == editor_id).map(|(_, suffix)| *suffix)
    }

    /// Whether a file that it claims is another language's, because the editor says so.
    pub fn yields_to(&self, editor_id: &str, path: &Path) -> bool {
        let editor_id = editor_id.to_lowercase();
        let names_no_language = ["", "plaintext", "text", "fundamental"].contains(&editor_id.as_str());
        // Such as `swi-prolog`.
        let names_a_dialect = self.editor_ids.iter().any(|own| editor_id.contains(own));
        !names_no_language && !names_a_dialect && self.contested_suffixes.iter().any(|suffix| has_suffix(path, suffix))
    }
}

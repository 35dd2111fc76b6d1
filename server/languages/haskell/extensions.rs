//! The language extensions that change how text is cut into tokens or grouped.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::doubt::{Doubt, Known};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Arrows,
    BlockArguments,
    Cpp,
    FieldSelectors,
    ImplicitParams,
    ImplicitPrelude,
    LambdaCase,
    LexicalNegation,
    LinearTypes,
    MagicHash,
    MultilineStrings,
    NegativeLiterals,
    OverloadedLabels,
    OverloadedRecordDot,
    PatternSynonyms,
    QuasiQuotes,
    RecursiveDo,
    StarIsType,
    StaticPointers,
    TemplateHaskellQuotes,
    TransformListComp,
    UnboxedTuples,
    UnicodeSyntax,
}

/// Whether every build of a file is given an option, or only some, as under an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    Sometimes,
}

/// Two sets, with a bit for each extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions {
    in_some_build: u32,
    in_every_build: u32,
}

/// What Haskell98, Haskell2010 and GHC2021 agree on. Their other extensions allow syntax that is an
/// error without them, and that is always accepted.
impl Default for Extensions {
    fn default() -> Self {
        let none = Extensions { in_some_build: 0, in_every_build: 0 };
        none.with(&[Extension::FieldSelectors, Extension::ImplicitPrelude, Extension::StarIsType])
    }
}

impl Extension {
    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl Extensions {
    /// Whether some build has it. Text is read as that build reads it.
    pub fn has(self, extension: Extension) -> bool {
        self.in_some_build & extension.bit() != 0
    }

    pub fn always_has(self, extension: Extension) -> bool {
        self.in_every_build & extension.bit() != 0
    }

    /// Whether some builds have it and others do not.
    pub fn disputes(self, extension: Extension) -> bool {
        self.has(extension) && !self.always_has(extension)
    }

    pub fn without_disputed(self) -> Extensions {
        Extensions { in_some_build: self.in_every_build, ..self }
    }

    pub fn with(mut self, extensions: &[Extension]) -> Extensions {
        for &extension in extensions {
            self.set(extension, true, When::Always);
        }
        self
    }

    pub fn without(mut self, extension: Extension) -> Extensions {
        self.set(extension, false, When::Always);
        self
    }

    /// The extensions of a file that is built in both ways.
    pub fn or(self, other: Extensions) -> Extensions {
        Extensions {
            in_some_build: self.in_some_build | other.in_some_build,
            in_every_build: self.in_every_build & other.in_every_build,
        }
    }

    /// Turns on `Name`, or turns off `NoName`. One that is not known may change the syntax in any way.
    pub fn apply(&mut self, written: &str, when: When) -> Known<()> {
        let (extension, is_on) = match written {
            "RebindableSyntax" => (Some(Extension::ImplicitPrelude), false),
            "TemplateHaskell" => (Some(Extension::TemplateHaskellQuotes), true),
            "UnboxedSums" => (Some(Extension::UnboxedTuples), true),
            _ => written.strip_prefix("No").map_or((named(written), true), |name| (named(name), false)),
        };
        match extension {
            Some(extension) => self.set(extension, is_on, when),
            None if needs_no_record(written) || written.strip_prefix("No").is_some_and(needs_no_record) => {}
            None => return Err(Doubt::NotUnderstood(format!("the extension {written}").into())),
        }
        Ok(())
    }

    fn set(&mut self, extension: Extension, is_on: bool, when: When) {
        let set = |bits: u32| if is_on { bits | extension.bit() } else { bits & !extension.bit() };
        let changed = Extensions { in_some_build: set(self.in_some_build), in_every_build: set(self.in_every_build) };
        *self = if when == When::Always { changed } else { self.or(changed) };
    }
}

fn needs_no_record(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lines = include_str!("other_extensions.txt").lines().filter(|line| !line.starts_with('#'));
        lines.flat_map(str::split_whitespace).collect()
    });
    NAMES.contains(name)
}

fn named(name: &str) -> Option<Extension> {
    Some(match name {
        "Arrows" => Extension::Arrows,
        "BlockArguments" => Extension::BlockArguments,
        "CPP" => Extension::Cpp,
        "FieldSelectors" => Extension::FieldSelectors,
        "ImplicitParams" => Extension::ImplicitParams,
        "ImplicitPrelude" => Extension::ImplicitPrelude,
        "LambdaCase" | "GHC2024" => Extension::LambdaCase,
        "LexicalNegation" => Extension::LexicalNegation,
        "LinearTypes" => Extension::LinearTypes,
        "MagicHash" => Extension::MagicHash,
        "MultilineStrings" => Extension::MultilineStrings,
        "NegativeLiterals" => Extension::NegativeLiterals,
        "OverloadedLabels" => Extension::OverloadedLabels,
        "OverloadedRecordDot" => Extension::OverloadedRecordDot,
        "PatternSynonyms" => Extension::PatternSynonyms,
        "QuasiQuotes" => Extension::QuasiQuotes,
        "RecursiveDo" | "DoRec" => Extension::RecursiveDo,
        "StarIsType" => Extension::StarIsType,
        "StaticPointers" => Extension::StaticPointers,
        "TemplateHaskellQuotes" => Extension::TemplateHaskellQuotes,
        "TransformListComp" => Extension::TransformListComp,
        "UnboxedTuples" => Extension::UnboxedTuples,
        "UnicodeSyntax" => Extension::UnicodeSyntax,
        _ => return None,
    })
}

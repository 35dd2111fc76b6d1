//! The language extensions that change how text is cut into tokens or grouped.

use crate::languages::Mode;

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

/// The low half of a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extensions(u32);

/// What Haskell98, Haskell2010 and GHC2021 agree on. Their other extensions allow syntax that is an
/// error without them, and that is always accepted.
impl Default for Extensions {
    fn default() -> Self {
        use Extension::{FieldSelectors, ImplicitPrelude, StarIsType};
        Extensions(1 << FieldSelectors as u32 | 1 << ImplicitPrelude as u32 | 1 << StarIsType as u32)
    }
}

impl Extensions {
    pub fn of(mode: Mode) -> Extensions {
        Extensions(mode as u32)
    }

    pub fn mode(self) -> Mode {
        self.0.into()
    }

    pub fn has(self, extension: Extension) -> bool {
        self.0 & 1 << extension as u32 != 0
    }

    /// Turns on `Name`, or turns off `NoName`. Other names change nothing.
    pub fn apply(&mut self, written: &str) {
        let (extension, is_on) = match written {
            "RebindableSyntax" => (Some(Extension::ImplicitPrelude), false),
            "TemplateHaskell" => (Some(Extension::TemplateHaskellQuotes), true),
            "UnboxedSums" => (Some(Extension::UnboxedTuples), true),
            _ => written.strip_prefix("No").map_or((named(written), true), |name| (named(name), false)),
        };
        let bit = extension.map_or(0, |extension| 1 << extension as u32);
        self.0 = if is_on { self.0 | bit } else { self.0 & !bit };
    }

    /// Applies one of GHC's flags, such as `-XMagicHash`.
    pub fn apply_flag(&mut self, flag: &str) {
        match flag {
            "-cpp" => self.apply("CPP"),
            "-fglasgow-exts" => {
                let all = ["ImplicitParams", "MagicHash", "RecursiveDo", "UnboxedTuples", "UnicodeSyntax"];
                all.into_iter().for_each(|name| self.apply(name));
            }
            _ => flag.strip_prefix("-X").into_iter().for_each(|name| self.apply(name)),
        }
    }

    /// Applies a `LANGUAGE` or `OPTIONS_GHC` pragma, given without its braces.
    pub fn apply_pragma(&mut self, pragma: &str) {
        let mut words = pragma.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
        match words.next().map(str::to_ascii_uppercase).as_deref() {
            Some("LANGUAGE") => words.for_each(|name| self.apply(name)),
            Some("OPTIONS_GHC" | "OPTIONS") => words.for_each(|flag| self.apply_flag(flag)),
            _ => {}
        }
    }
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

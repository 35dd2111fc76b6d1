//! A small project in each language, with one spare pair that can go only if all its files were understood.
//!
//! `‹` and `›` are that pair, and `¤` is the text of a comment.

use crate::support::Project;

pub struct Sample {
    /// The first is the one to format.
    pub files: &'static [(&'static str, &'static str)],
    /// Whether the compiler would read other code if the lines ended in lone CRs.
    pub needs_lf: bool,
}

const fn sample(files: &'static [(&'static str, &'static str)]) -> Sample {
    Sample { files, needs_lf: false }
}

type File = (&'static str, &'static str);

const SETTINGS: File = ("mixfix.toml", "# ¤\nstyle = \"minimal\"\n");
const TABLE: File = ("ops.mixfix", "-- ¤\ninfixl 6 _+_\ninfixl 7 _**_\n");
const AGDA_LIBRARY: File = ("a.agda-lib", "-- ¤\nname: a\ninclude: . lib\n");
const AGDA_OPERATORS: File = (
    "lib/Ops.agda",
    "module Ops where\n-- ¤\ninfixl 6 _+_\ninfixl 7 _**_\npostulate\n  N : Set\n  _+_ _**_ : N -> N -> N\n",
);
const CABAL: File = ("a.cabal", "-- ¤\nname: a\nlibrary\n  hs-source-dirs: . lib\n  exposed-modules: Main Ops\n");
const HASKELL_OPERATORS: File = ("lib/Ops.hs", "module Ops where\n{- ¤ -}\ninfixl 7 **\na ** b = a\n");
const HASKELL_MAIN: File = ("Main.hs", "import Prelude ((+))\nimport Ops\n{- ¤ -}\nf a b c =\n  a + ‹b ** c›\n");
const LEAN_MAIN: File = ("Main.lean", "import Ops\n/- ¤ -/\ndef t :=\n  a + ‹b ** c›\n");
const LEAN_OPERATORS: File = ("lib/Ops.lean", "/- ¤ -/\ninfixl:70 \" ** \" =>\n  Nat.mul\n");
const ROCQ_MAIN: File = ("Main.v", "From Lib Require Import Ops.\n(* ¤ *)\nCheck\n  a + ‹b <*> c›.\n");
const ROCQ_OPERATORS: File = ("lib/Ops.v", "(* ¤ *)\nInfix \"<*>\" := mult\n  (at level 40, left associativity).\n");
const SML_OPERATORS: File = ("lib/ops.sml", "(* ¤ *)\ninfix 7 **\nstructure Ops = struct end\n");

pub const NATIVE: Sample = sample(&[("a.mixfix", "import \"ops.mixfix\"\n-- ¤\na + ‹b ** c›\n"), TABLE, SETTINGS]);

pub const SAMPLES: [Sample; 17] = [
    NATIVE,
    sample(&[
        ("a.rules", "# ¤\nd;\n  a + ‹b ** c›;\n"),
        TABLE,
        (
            "mixfix.toml",
            "# ¤\nstyle = \"minimal\"\n[[language]]\nname = \"rules\"\nfiles = [\"*.rules\"]\n\
             operators = \"ops.mixfix\"\nline-comments = [\"#\"]\nitem-end = \";\"\n",
        ),
    ]),
    sample(&[
        ("a.mixfix", "import \"g.y\" (e)\n-- ¤\na + ‹b * c›\n"),
        ("g.y", "// ¤\n%token ID\n%left '+'\n%left '*'\n%%\ne: e '+' e\n  | e '*' e\n  | ID ;\n"),
        SETTINGS,
    ]),
    sample(&[
        ("a.pl", ":- use_module(ops).\n/* ¤ */\nf(X) :-\n  X = a + ‹b *** c›.\n"),
        ("ops.pl", "/* ¤ */\n:- module(ops,\n  [op(400, yfx, ***)]).\n"),
        SETTINGS,
    ]),
    sample(&[
        ("Main.agda", "module Main where\nopen import Ops\n-- ¤\nf = \\ a b c ->\n  a + ‹b ** c›\n"),
        AGDA_OPERATORS,
        AGDA_LIBRARY,
        SETTINGS,
    ]),
    sample(&[
        ("Main.lagda.md", "¤ (a)\n```agda\nmodule Main where\nopen import Ops\nf = \\ a b c ->\n  a + ‹b ** c›\n```\n"),
        AGDA_OPERATORS,
        AGDA_LIBRARY,
        SETTINGS,
    ]),
    sample(&[HASKELL_MAIN, HASKELL_OPERATORS, CABAL, SETTINGS]),
    sample(&[
        HASKELL_MAIN,
        HASKELL_OPERATORS,
        ("package.yaml", "# ¤\nname: a\nlibrary:\n  source-dirs: [., lib]\n"),
        SETTINGS,
    ]),
    Sample {
        files: &[
            ("Main.lhs", "¤ (a)\n\n> import Prelude ((+))\n> import Ops\n> f a b c =\n>   a + ‹b ** c›\n"),
            HASKELL_OPERATORS,
            CABAL,
            SETTINGS,
        ],
        needs_lf: true,
    },
    Sample {
        files: &[
            (
                "Main.hs",
                "{-# LANGUAGE CPP #-}\n#include \"a.h\"\n{- ¤ -}\na % b = a\n#if A\nf a b c =\n  a + ‹b % c›\n#endif\n",
            ),
            ("a.h", "#define A 1\n/* ¤ */\n#define B 2\n"),
            SETTINGS,
        ],
        needs_lf: true,
    },
    sample(&[
        ("main.sml", "(* ¤ *)\nval x =\n  a + ‹b ** c›\n"),
        SML_OPERATORS,
        ("a.mlb", "(* ¤ *)\nlocal\n  $(SML_LIB)/basis/basis.mlb\n  lib/ops.sml\nin\n  main.sml\nend\n"),
        SETTINGS,
    ]),
    sample(&[
        ("main.sml", "(* ¤ *)\nopen Ops\nval x =\n  a + ‹b ** c›\n"),
        SML_OPERATORS,
        ("a.cm", "(* ¤ *)\nGroup is\n  lib/ops.sml\n  main.sml\n"),
        SETTINGS,
    ]),
    sample(&[("main.sml", "use \"lib/ops.sml\";\n(* ¤ *)\nval x =\n  a + ‹b ** c›\n"), SML_OPERATORS, SETTINGS]),
    Sample {
        files: &[
            LEAN_MAIN,
            LEAN_OPERATORS,
            ("lakefile.toml", "# ¤\n[[lean_lib]]\nname = \"Ops\"\nsrcDir = \"lib\"\n"),
            SETTINGS,
        ],
        needs_lf: true,
    },
    Sample {
        files: &[
            LEAN_MAIN,
            LEAN_OPERATORS,
            ("lakefile.lean", "/- ¤ -/\nlean_lib Ops where\n  srcDir := \"lib\"\n"),
            SETTINGS,
        ],
        needs_lf: true,
    },
    sample(&[ROCQ_MAIN, ROCQ_OPERATORS, ("_CoqProject", "# ¤\n-Q lib Lib\nMain.v\n"), SETTINGS]),
    sample(&[
        ROCQ_MAIN,
        ROCQ_OPERATORS,
        ("dune", "; ¤\n(include_subdirs qualified)\n(coq.theory\n (name Lib))\n"),
        SETTINGS,
    ]),
];

impl Sample {
    pub fn main(&self) -> &'static str {
        self.files[0].0
    }

    pub fn before(&self) -> String {
        with_pair(self.files[0].1)
    }

    pub fn after(&self) -> String {
        self.files[0].1.replace(['‹', '›'], "")
    }

    /// With every file saved in one way.
    pub fn saved(&self, save: impl Fn(&str) -> Vec<u8>) -> Project {
        let project = Project::new();
        self.files.iter().for_each(|(name, text)| project.write(name, save(&with_pair(text))));
        project
    }

    pub fn project(&self) -> Project {
        self.saved(|text| text.into())
    }
}

fn with_pair(text: &str) -> String {
    text.replace('‹', "(").replace('›', ")")
}

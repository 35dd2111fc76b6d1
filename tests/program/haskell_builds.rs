//! What a Haskell file's build says about its syntax, and what happens where that was not read in full.

use crate::support::Project;

const CABAL: &str = "cabal-version: 2.4\nname: p\nversion: 0\n";

/// The first pair can go only under BlockArguments, and the second wherever the build is understood.
const SOURCE: &str = "x = id (do 1)\ny = (2)\n";
const WITH_BLOCK_ARGUMENTS: &str = "x = id do 1\ny = 2\n";
const WITHOUT: &str = "x = id (do 1)\ny = 2\n";
const IN_DOUBT: &str = SOURCE;

/// Formats the last of the files.
#[track_caller]
fn check(files: &[(&str, &str)], expected: &str) {
    let (project, (main, _)) = (Project::with(files), files[files.len() - 1]);
    let output = project.run(&["check", main]);
    assert_eq!(output.code, 0, "{output:?}");
    project.run(&["fmt", "--style", "minimal", main]);
    assert_eq!(project.read(main), expected, "{files:?}");
}

#[track_caller]
fn check_cabal(components: &str, expected: &str) {
    check(&[("p.cabal", &format!("{CABAL}{components}")), ("Main.hs", SOURCE)], expected);
}

#[track_caller]
fn check_hpack(package: &str, others: &[(&str, &str)], expected: &str) {
    check(&[others, &[("package.yaml", package), ("Main.hs", SOURCE)]].concat(), expected);
}

#[track_caller]
fn check_script(header: &str, expected: &str) {
    check(&[("Main.hs", &format!("{header}\n{SOURCE}"))], &format!("{header}\n{expected}"));
}

#[test]
fn braces_stand_for_indentation_in_a_cabal_file() {
    for components in [
        "executable p {\nmain-is: Main.hs\ndefault-extensions: BlockArguments\n}\n",
        "executable p\n{ main-is: Main.hs\n  default-extensions: { CPP,\nBlockArguments }\n}\n",
        "executable p { if os(a) { buildable: False } else {\nbuildable: True\n} default-extensions: BlockArguments }\n",
    ] {
        check_cabal(components, WITH_BLOCK_ARGUMENTS);
    }
    check_cabal("executable p {\nif os(a) {\ndefault-extensions: BlockArguments\n}\n}\n", WITHOUT);
}

#[test]
fn a_cabal_file_that_is_not_understood_stops_every_edit() {
    check_cabal(
        "executable p\n  x-own: 1\n  c-sources: a.c\n  ghc-options: -fplugin GHC.TypeLits.Normalise\n",
        WITHOUT,
    );
    for components in [
        "executable p {\n  main-is: Main.hs\n",
        "executable p\n  main-is: Main.hs\n}\n",
        "executable p\n  default-extensions\n",
        "executable p\n  default-extensions: TemplateHask\n",
        "executable p\n  default-language: GHC2099\n",
        "executable p\n  syntax-plugins: Brackets\n",
        "executable p\n  import: absent\n",
        "executable p\n  build-depends: base >=\n",
        "executable p\n  ghc-options: -F -pgmF=record-dot-preprocessor\n",
        "executable p\n  ghc-options: -fplugin=Idioms\n",
        "executable p\ndefault-extensions: CPP\n",
        "exectuable p\n  main-is: Main.hs\n",
    ] {
        check_cabal(components, IN_DOUBT);
    }
}

#[test]
fn a_pragma_that_is_not_understood_stops_every_edit() {
    check_script("{-# LANGUAGE CPP, -- why\n {- and -} BlockArguments #-}", WITH_BLOCK_ARGUMENTS);
    check_script("{-# LANGUAGE Modifiers #-}", IN_DOUBT);
    check_script("{-# OPTIONS_GHC -F -pgmF htfpp #-}", IN_DOUBT);
}

#[test]
fn a_source_folder_may_lie_outside_its_package() {
    let package = format!("{CABAL}executable p\n  hs-source-dirs: ../shared\n  default-extensions: BlockArguments\n");
    let files = |package| [("cabal.project", "packages: pkg\n"), ("pkg/p.cabal", package), ("shared/Main.hs", SOURCE)];
    check(&files(&package), WITH_BLOCK_ARGUMENTS);
    check(&files("executable p {\n"), IN_DOUBT);
}

#[test]
fn a_script_describes_its_own_build() {
    for header in [
        "#!/usr/bin/env cabal\n{- cabal:\nbuild-depends: base\ndefault-extensions: BlockArguments\n-}",
        "#!/usr/bin/env stack\n-- stack script --resolver lts-24.0 --ghc-options -XBlockArguments",
        "{- stack script\n  --ghc-options \"-Wall -XBlockArguments\"\n-}",
        "#!/usr/bin/env -S runghc -XBlockArguments",
    ] {
        check_script(header, WITH_BLOCK_ARGUMENTS);
    }
    check_script("-- stack machine -XBlockArguments", WITHOUT);
    check_script("{- cabal:\ndefault-extensions\n-}", IN_DOUBT);
}

#[test]
fn hpack_takes_in_other_files() {
    let common =
        [("a/common.yaml", "defaults: {local: more.yaml}\n"), ("a/more.yaml", "ghc-options: -XBlockArguments\n")];
    check_hpack("defaults:\n  local: a/common.yaml\nexecutable:\n  main: Main.hs\n", &common, WITH_BLOCK_ARGUMENTS);
    check_hpack("executable:\n  defaults: [{local: a/more.yaml}]\n", &common, WITH_BLOCK_ARGUMENTS);
    check_hpack("executable:\n  <<: !include a/more.yaml\n", &common, WITH_BLOCK_ARGUMENTS);
    check_hpack("defaults: {local: absent.yaml}\nexecutable: {}\n", &[], IN_DOUBT);
    check_hpack("defaults: {local: package.yaml}\nexecutable: {}\n", &[], IN_DOUBT);
    check_hpack("executable: !include package.yaml\n", &[], IN_DOUBT);
}

#[test]
fn defaults_from_a_repository_need_the_generated_cabal_file() {
    let package = "defaults: owner/repository@v1\nexecutable: {}\n";
    check_hpack(package, &[], IN_DOUBT);
    check_hpack(package, &[("p.cabal", "executable p\n  default-extensions: BlockArguments\n")], WITH_BLOCK_ARGUMENTS);
}

#[test]
fn verbatim_adds_text_and_replaces_fields() {
    check_hpack("executable:\n  verbatim:\n    default-extensions: BlockArguments\n", &[], WITH_BLOCK_ARGUMENTS);
    check_hpack("executable:\n  verbatim: |\n    default-extensions: BlockArguments\n", &[], WITH_BLOCK_ARGUMENTS);
    check_hpack(
        "default-extensions: BlockArguments\nexecutable:\n  verbatim: {default-extensions: null}\n",
        &[],
        WITHOUT,
    );
    check_hpack("verbatim: |\n  executable q\n    main-is: Main.hs\n", &[], IN_DOUBT);
}

#[test]
fn an_own_key_replaces_a_merged_one_and_a_later_key_an_earlier() {
    let base = "_base: &base\n  default-extensions: [BlockArguments]\n";
    check_hpack(&format!("{base}executable:\n  <<: *base\n"), &[], WITH_BLOCK_ARGUMENTS);
    check_hpack(&format!("{base}executable:\n  default-extensions: [CPP]\n  <<: *base\n"), &[], WITHOUT);
    check_hpack(
        "executable:\n  default-extensions: CPP\n  default-extensions: BlockArguments\n",
        &[],
        WITH_BLOCK_ARGUMENTS,
    );
    check_hpack("executable:\n  default-extensions: BlockArguments\n  default-extensions: CPP\n", &[], WITHOUT);
}

#[test]
fn a_package_yaml_that_is_not_understood_stops_every_edit() {
    for package in [
        "dependencies: [base\nexecutable:\n  main: Main.hs\n",
        "default-extensions: {a: b}\nexecutable: {}\n",
        "syntax-plugins: Brackets\nexecutable: {}\n",
        "executable: Main.hs\n",
    ] {
        check_hpack(package, &[("p.cabal", "executable p\n")], IN_DOUBT);
    }
}

#[test]
fn package_yaml_and_a_stale_cabal_file_must_agree() {
    check_hpack(
        "executable:\n  main: Main.hs\n  default-extensions: BlockArguments\n",
        &[("p.cabal", "executable p\n  main-is: Main.hs\n")],
        WITHOUT,
    );
}

#[test]
fn a_project_file_that_is_not_understood_stops_every_edit() {
    let check = |file, expected| check(&[file, ("p.cabal", "name: p\nexecutable p\n"), ("Main.hs", SOURCE)], expected);
    check(("cabal.project", "packages: .\nimport: https://www.stackage.org/lts-24.0/cabal.config\n"), WITHOUT);
    check(("cabal.project", "packages: .\npackage other\n  ghc-options: -fplugin=Idioms\n"), WITHOUT);
    check(("cabal.project", "packages: .\npackage p\n  ghc-options: -fplugin=Idioms\n"), IN_DOUBT);
    check(("cabal.project", "packages: .\nimport: absent.project\n"), IN_DOUBT);
    check(("stack.yaml", "packages: [.\n"), IN_DOUBT);
}

#[test]
fn options_outside_the_package_may_hold() {
    let text = "x = -(a ^ 2)\ny = id do 1\nz = (width) * 2\nw = (2)\n";
    let flags = "-XLexicalNegation -XBlockArguments -XCPP -Dwidth=1+1";
    let (package, after) = (("p.cabal", "name: p\nexecutable p\n"), text.replace("(2)", "2"));
    check(&[("Makefile", &format!("all:\n\tcurl -XPOST\n\tghc {flags} src/Main.hs\n")), ("src/Main.hs", text)], &after);
    check(
        &[
            ("cabal.project", &format!("packages: .\nprogram-options\n  ghc-options: {flags}\n")),
            package,
            ("Main.hs", text),
        ],
        &after,
    );
    check(&[("stack.yaml", &format!("ghc-options:\n  $locals: {flags}\n")), package, ("Main.hs", text)], &after);
}

#[test]
fn a_splice_keeps_its_pair_whatever_the_package_says() {
    let text = "main = putStrLn $(stringE \"hi\")\n";
    check(&[("p.cabal", "executable p\n  main-is: Main.hs\n"), ("Main.hs", text)], text);
}

#[test]
fn the_options_of_the_preprocessor_define_macros() {
    let text = "{-# LANGUAGE CPP #-}\nx = (width) * 2\ny = (2)\n";
    for options in ["cpp-options: -Dwidth=3+4", "ghc-options: -optP -Dwidth=3", "cpp-options: -Ih -include m.h"] {
        let package = format!("executable p\n  {options}\n");
        check(&[("h/m.h", "#define width 3+4\n"), ("p.cabal", &package), ("Main.hs", text)], &text.replace("(2)", "2"));
    }
}

#[test]
fn an_include_that_is_missing_or_turns_on_extensions_stops_every_edit() {
    let text = format!("{{-# LANGUAGE CPP #-}}\n#include \"m.h\"\n{SOURCE}");
    check(&[("Main.hs", &text)], &text);
    check(&[("m.h", "{-# LANGUAGE MagicHash #-}\n"), ("Main.hs", &text)], &text);
    check(&[("m.h", "#define A 1\n"), ("Main.hs", &text)], &text.replace("(2)", "2"));
}

#[test]
fn raw_text_without_its_extension_stops_every_edit() {
    for text in ["x = [r|\ny = (1)\n|]\n", "x = [$r|\ny = (1))\n|]\n", "x = \"\"\"\ny = (1)\nz = \"\"\"\n"] {
        check(&[("Main.hs", text)], text);
    }
    check(&[("Main.hs", "x = [a|a <- (b)] -- |]\n")], "x = [a|a <- b] -- |]\n");
}

#[test]
fn a_replacement_prelude_that_is_not_read_keeps_the_pairs() {
    let text = "import Relude\nx = (show . abs) $ 1 + (2 * 3)\n";
    let package = |name| {
        format!("executable p\n  main-is: Main.hs\n  build-depends: {name}\n  default-extensions: NoImplicitPrelude\n")
    };
    check(&[("p.cabal", &package("our-relude")), ("Main.hs", text)], text);
    check(&[("p.cabal", &package("relude")), ("Main.hs", text)], "import Relude\nx = show . abs $ 1 + 2 * 3\n");
}

#[test]
fn hpack_names_the_language() {
    let text = "x = \\cases\n  1 a -> (a)\n  _ a -> a\n";
    check(&[("package.yaml", "language: GHC2024\nexecutable: {}\n"), ("Main.hs", text)], &text.replace("(a)", "a"));
}

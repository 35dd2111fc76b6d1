//! Where Haskell's fixities and extensions come from. The program sees only the GHC that a test lays out.

use crate::support::Project;

const BOTH_PAIRS: &str = "l = (a +++ b) +++ c\nr = a +++ (b +++ c)\n";
const LEFT: &str = "l = a +++ b +++ c\nr = a +++ (b +++ c)\n";
const RIGHT: &str = "l = (a +++ b) +++ c\nr = a +++ b +++ c\n";
const UNKNOWN: &str = BOTH_PAIRS;
const OPS_LEFT: &str = "module Ops where\ninfixl 5 +++\na +++ b = a\n";
const OPS_RIGHT: &str = "module Ops where\ninfixr 5 +++\na +++ b = a\n";

#[track_caller]
fn check_format(project: &Project, file: &str, imports: &str, before: &str, after: &str) {
    let heading = format!("module Main where\n{imports}\n");
    project.write(file, format!("{heading}{before}"));
    let mut command = project.command(&["fmt", "--style", "minimal", file]);
    command.env("PATH", project.path("ghc/bin"));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(project.read(file), format!("{heading}{after}"));
}

#[track_caller]
fn check_ops(project: &Project, file: &str, expected: &str) {
    check_format(project, file, "import Ops", BOTH_PAIRS, expected);
}

fn program_depending_on(packages: &str) -> String {
    format!("name: app\nexecutable app\n  main-is: Main.hs\n  build-depends: base >= 4 && < 5,\n    {packages}\n")
}

#[test]
fn the_index_knows_libraries_that_are_not_installed() {
    let (before, after) = ("x = (a ^. b) + (c .&. d)\n", "x = a ^. b + c .&. d\n");
    check_format(&Project::new(), "Main.hs", "import Control.Lens\nimport Data.Bits", before, after);
}

#[test]
fn the_index_does_not_stand_in_for_another_package() {
    let project = Project::with(&[("app.cabal", &program_depending_on("other-lens"))]);
    check_format(&project, "Main.hs", "import Control.Lens", "x = (a ^. b) + c\n", "x = (a ^. b) + c\n");
    project.write("app.cabal", program_depending_on("lens ^>= {5.0, 5.1}"));
    check_format(&project, "Main.hs", "import Control.Lens", "x = (a ^. b) + c\n", "x = a ^. b + c\n");
}

#[test]
fn the_component_that_holds_the_file_decides() {
    let cabal = "name: app\ncommon shared\n  hs-source-dirs: right\n\
                 executable one\n  import: shared\n  hs-source-dirs: ./app/\n  main-is: One.hs\n\
                 Test-Suite two\n  HS-Source-Dirs:\n    -- both\n    app, \"left\"\n  main-is: Two.hs\n";
    let project = Project::with(&[("app.cabal", cabal), ("left/Ops.hs", OPS_LEFT), ("right/Ops.hs", OPS_RIGHT)]);
    check_ops(&project, "app/One.hs", RIGHT);
    check_ops(&project, "app/Two.hs", LEFT);
    check_ops(&project, "app/Either.hs", UNKNOWN);
}

#[test]
fn a_module_that_depends_on_the_system_is_unknown() {
    let cabal =
        "executable app\n  main-is: Main.hs\n  if os(linux)\n    hs-source-dirs: a\n  else\n    hs-source-dirs: b\n";
    let project = Project::with(&[("app.cabal", cabal), ("a/Ops.hs", OPS_LEFT)]);
    check_ops(&project, "Main.hs", LEFT);
    project.write("b/Ops.hs", OPS_RIGHT);
    check_ops(&project, "Main.hs", UNKNOWN);
}

#[test]
fn block_arguments_must_be_on_in_every_build() {
    let (kept, gone) = ("x = f (do a)\n", "x = f do a\n");
    let check = |name, text, after| check_format(&Project::with(&[(name, text)]), "Main.hs", "", kept, after);
    check("a.cabal", "executable a\n  default-extensions: CPP, BlockArguments\n", gone);
    check("a.cabal", "executable a\n  ghc-options: -Wall -XBlockArguments\n", gone);
    check("a.cabal", "executable a\n  if flag(new)\n    default-extensions: BlockArguments\n", kept);
    check("a.cabal", "executable a\n  extensions: BlockArguments\nexecutable b\n", kept);
    check("package.yaml", "default-extensions: [BlockArguments]\nexecutable:\n  main: Main.hs\n", gone);
    let conditional = "executable:\n  when:\n    condition: flag(new)\n    default-extensions: BlockArguments\n";
    check("package.yaml", conditional, kept);
}

#[test]
fn a_declaration_that_two_builds_read_differently_is_left_alone() {
    let project = Project::with(&[("a.cabal", "executable a\n  if flag(new)\n    extensions: QuasiQuotes\n")]);
    check_format(&project, "Main.hs", "", "x = ([q| (a) |])\ny = (1)\n", "x = ([q| (a) |])\ny = 1\n");
}

#[test]
fn sibling_packages_are_found_through_either_project_file() {
    for listing in
        [("cabal.project", "packages: app/\n  libs/*/*.cabal\n"), ("stack.yaml", "packages: [app, libs/*]\n")]
    {
        let project = Project::with(&[
            listing,
            ("libs/left/left.cabal", "name: left\nlibrary\n  exposed-modules: Ops\n"),
            ("libs/left/Ops.hs", OPS_LEFT),
            ("libs/right/right.cabal", "name: right\n"),
            ("libs/right/package.yaml", "name: right\nlibrary:\n  source-dirs: src\n"),
            ("libs/right/src/Ops.hs", OPS_RIGHT),
        ]);
        for (dependency, expected) in [("left", LEFT), ("right", RIGHT), ("neither", UNKNOWN)] {
            project.write("app/app.cabal", program_depending_on(dependency));
            check_ops(&project, "app/Main.hs", expected);
        }
    }
}

#[test]
fn an_unpacked_dependency_is_read_under_the_name_that_a_mixin_gives() {
    let project = Project::with(&[
        ("cabal.project", "packages: .\n"),
        ("app.cabal", &(program_depending_on("ops") + "  mixins: ops (Ops as Renamed)\n")),
        ("dist-newstyle/src/ops-1a2b/ops.cabal", "name: ops\nlibrary\n  exposed-modules: Ops\n"),
        ("dist-newstyle/src/ops-1a2b/Ops.hs", OPS_RIGHT),
    ]);
    check_format(&project, "Main.hs", "import Renamed", BOTH_PAIRS, RIGHT);
    check_ops(&project, "Main.hs", UNKNOWN);
}

#[test]
fn settings_add_folders_and_overrule_fixities() {
    let project = Project::with(&[("mixfix.toml", "haskell.source-paths = ['lib']\n"), ("lib/Ops.hs", OPS_LEFT)]);
    check_ops(&project, "Main.hs", LEFT);
    project.write("mixfix.toml", "[haskell]\nsource-paths = ['lib']\nfixities.Ops = ['infixr 5 `op`, +++']\n");
    check_ops(&project, "Main.hs", RIGHT);
}

#[test]
fn a_malformed_declaration_is_reported_on_its_line() {
    let settings = "[haskell.fixities]\nOps = [\n  'infixr 5 +++',\n  'infixr 12 ***',\n]\n";
    let output = Project::with(&[("mixfix.toml", settings), ("Main.hs", "x = 1\n")]).run(&["check"]);
    assert_eq!(output.code, 2);
    assert!(output.stderr.contains("mixfix.toml:4:3: `haskell.fixities` must hold fixity"), "{}", output.stderr);
}

/// An interface file of the unit `ops-1`, which exports the `+++` of the module `Home`.
/// It declares that at level 5, to the left for 0 and to the right for 1.
fn interface(version: &str, direction: Option<u8>) -> Vec<u8> {
    let since = |first: &str| usize::from(version >= first);
    let text = |text: &str| [&[text.len() as u8], text.as_bytes()].concat();
    let mut file =
        [0x1face64u32.to_be_bytes().to_vec(), text(version), text(""), vec![0; 2 * since("904") + 4]].concat();
    let point = |file: &mut Vec<u8>, at: usize| {
        let distance = (file.len() - at * since("912")) as u32;
        file[at..at + 4].copy_from_slice(&distance.to_be_bytes());
    };
    let tables = file.len();
    file.extend(vec![0; 8 + 4 * since("912") + 19]);
    for _dependencies_and_usages in 0..2 {
        file.extend([0; 4]);
        let at = file.len() - 4;
        point(&mut file, at);
    }
    let export = [vec![1], vec![0; 2 + since("902") - since("908")], vec![0; 3]].concat();
    let fixity = |direction| [vec![1, 0, 2], vec![0; 1 - since("912")], vec![5, direction]].concat();
    file.extend([export, direction.map_or(vec![0], fixity), vec![0; 4]].concat());
    let warnings = file.len() - 4;
    point(&mut file, warnings);
    point(&mut file, tables + 4);
    file.extend([1, 0, 0, 1, 0, 2]);
    point(&mut file, tables);
    [file, vec![3], text("ops-1"), text("Home"), text("+++")].concat()
}

fn with_package_in(database: &str) -> Project {
    let conf = "name: ops\nversion: 1\nid: ops-1\nexposed: True\nexposed-modules:\n    Ops, Alias from ops-1:Ops\n\
                hidden-modules: Home\nimport-dirs: ${pkgroot}/ops\n";
    let project = Project::with(&[
        (&format!("ghc/bin/ghc{}", std::env::consts::EXE_SUFFIX), ""),
        ("ghc/lib/ghc-9.0.2/package.conf.d/ghc-boot-th-9.0.2.conf", ""),
        (&format!("{database}/ops-1.conf"), conf),
    ]);
    project.write(&format!("{database}/../ops/Ops.hi"), interface("9002", None));
    project.write(&format!("{database}/../ops/Home.hi"), interface("9002", Some(1)));
    project
}

#[test]
fn a_fixity_comes_from_the_interface_of_the_defining_module() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    check_ops(&project, "Main.hs", RIGHT);
    check_format(&project, "Main.hs", "import Alias", BOTH_PAIRS, RIGHT);
    project.write("ghc/lib/ghc-9.0.2/ops/Home.hi", interface("9002", Some(0)));
    check_ops(&project, "Main.hs", LEFT);
}

#[test]
fn the_stores_of_cabal_and_stack_are_searched() {
    for database in [
        "home/.cabal/store/ghc-9.0.2/package.db",
        "home/.local/state/cabal/store/ghc-9.0.2-a1b2/package.db",
        "home/.stack/snapshots/linux/f00d/9.0.2/pkgdb",
        "dist-newstyle/packagedb/ghc-9.0.2",
    ] {
        let project = with_package_in(database);
        project.write(".stack-work/install/linux/f00d/9.0.2/pkgdb/package.cache", "");
        project.write("app.cabal", program_depending_on("ops"));
        check_ops(&project, "Main.hs", RIGHT);
    }
}

/// With the variables that Windows sets, and no GHC on `PATH` but what is in `shims`.
#[track_caller]
fn check_found_as_on_windows(project: &Project) {
    project.write("app.cabal", program_depending_on("ops"));
    project.write("Main.hs", format!("import Ops\n{BOTH_PAIRS}"));
    let mut command = project.command(&["fmt", "--style", "minimal", "Main.hs"]);
    command.env("PATH", project.path("shims"));
    command.env("APPDATA", project.path("roaming")).env("LOCALAPPDATA", project.path("local"));
    assert!(command.status().unwrap().success());
    assert_eq!(project.read("Main.hs"), format!("import Ops\n{RIGHT}"));
}

#[test]
fn a_shim_leads_to_ghc_and_the_stores_are_in_appdata() {
    for database in ["roaming/cabal/store/ghc-9.0.2/package.db", "roaming/ghc/x86_64-mingw32-9.0.2/package.conf.d"] {
        let (project, ghc) = (with_package_in(database), format!("ghc{}", std::env::consts::EXE_SUFFIX));
        project.write(&format!("shims/{ghc}"), "");
        project.write("shims/ghc.shim", format!("path = {}\r\n", project.path("ghc/bin").join(ghc).display()));
        check_found_as_on_windows(&project);
    }
}

#[test]
fn the_short_paths_of_stack_on_windows_are_searched() {
    let project = with_package_in("roaming/stack/snapshots/0badf00d/pkgdb");
    project.write("roaming/stack/snapshots/0badf00d/lib/x86_64-windows-ghc-9.0.2-a1b2/ops.a", "");
    project.write(".stack-work/install/0badf00d/pkgdb/package.cache", "");
    let ghc = "local/Programs/stack/x86_64-windows/ghc-9.0.2";
    project.write(&format!("{ghc}/bin/ghc{}", std::env::consts::EXE_SUFFIX), "");
    project.write(&format!("{ghc}/lib/package.conf.d/ghc-boot-th-9.0.2.conf"), "");
    check_found_as_on_windows(&project);
}

#[test]
fn an_interface_of_another_version_or_cut_short_settles_nothing() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    let whole = interface("9002", Some(1));
    let cut = (0..whole.len()).step_by(7).map(|length| whole[..length].to_vec());
    for damaged in cut.chain([interface("9141", Some(1)), interface("9002", Some(7))]) {
        project.write("ghc/lib/ghc-9.0.2/ops/Home.hi", damaged);
        check_ops(&project, "Main.hs", UNKNOWN);
    }
}

#[test]
fn the_interfaces_of_each_release_are_read() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    for version in ["9028", "9048", "9067", "9084", "9103", "9122"] {
        project.write("ghc/lib/ghc-9.0.2/ops/Ops.hi", interface(version, None));
        project.write("ghc/lib/ghc-9.0.2/ops/Home.hi", interface(version, Some(1)));
        check_ops(&project, "Main.hs", RIGHT);
    }
}

#[test]
fn a_format_that_is_not_known_is_said_to_be_so() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    project.write("ghc/lib/ghc-9.0.2/ops/Ops.hi", interface("9141", None));
    project.write("Main.hs", "import Ops\n");
    let mut command = project.command(&["check", "--format", "json"]);
    let output = command.env("PATH", project.path("ghc/bin")).output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(said.contains("the interface file of `Ops` is not in the format of GHC 9.0 to 9.12"), "{said}");
}

#[test]
fn the_compiler_that_the_project_or_its_plan_names_is_found_in_ghcup() {
    let ghc = "home/.ghcup/ghc/9.8.4";
    for (file, text) in [
        ("cabal.project", "packages: .\nwith-compiler: ghc-9.8.4\n"),
        ("dist-newstyle/cache/plan.json", r#"{"compiler-id": "ghc-9.8.4"}"#),
    ] {
        let project = with_package_in("home/.cabal/store/ghc-9.8.4-a1b2/package.db");
        project.write(&format!("{ghc}/bin/ghc{}", std::env::consts::EXE_SUFFIX), "");
        project.write(&format!("{ghc}/lib/ghc-9.8.4/lib/package.conf.d/ghc-boot-th-9.8.4-c3d4.conf"), "");
        project.write("app.cabal", program_depending_on("ops"));
        check_ops(&project, "Main.hs", UNKNOWN);
        project.write(file, text);
        check_ops(&project, "Main.hs", if cfg!(windows) { UNKNOWN } else { RIGHT });
    }
}

#[test]
fn a_reexported_module_is_that_of_its_own_package() {
    let cabal = "name: app\nlibrary inner\n  hs-source-dirs: inner\n  exposed-modules: Home\n\
                 library outer\n  build-depends: inner, lens\n  reexported-modules: Home as Ops, lens:Control.Lens, Lost\n\
                 executable app\n  main-is: Main.hs\n  build-depends: base, outer\n";
    let project = Project::with(&[("app.cabal", cabal), ("inner/Home.hs", &OPS_RIGHT.replace("Ops", "Home"))]);
    check_ops(&project, "Main.hs", RIGHT);
    check_format(&project, "Main.hs", "import Control.Lens", "x = (a ^. b) + c\n", "x = a ^. b + c\n");
    check_format(&project, "Main.hs", "import Lost", BOTH_PAIRS, UNKNOWN);
}

#[test]
fn the_declarations_in_the_input_of_a_generator_are_read() {
    let grammar = "{\nmodule Ops where\n}\n%%\ne : e { a }\n{\ninfixr 5 +++\na +++ b = a\n}\n";
    let with_c = "#include <ops.h>\nmodule Ops where\ninfixr 5 +++\na +++ b = #{const A}\n";
    for (file, text) in [("Ops.y", grammar), ("Ops.x", grammar), ("Ops.hsc", with_c)] {
        check_ops(&Project::with(&[(file, text), ("Ops.hs", OPS_LEFT)]), "Main.hs", RIGHT);
    }
    let unusual = grammar.replace("{\ninfixr", "{ infixr");
    check_ops(&Project::with(&[("Ops.y", &unusual)]), "Main.hs", UNKNOWN);
}

#[test]
fn a_name_that_only_some_versions_export_gives_way_to_a_sure_one() {
    let (imports, own) = ("import Data.List", "infixr 5 !?\na !? b = a\n");
    check_format(
        &Project::new(),
        "Main.hs",
        imports,
        &format!("{own}x = a !? (b !? c)\n"),
        &format!("{own}x = a !? b !? c\n"),
    );
    check_format(&Project::new(), "Main.hs", imports, "x = (a !? b) + c\n", "x = a !? b + c\n");
    check_format(
        &Project::new(),
        "Main.hs",
        "import Data.List\nimport Unread",
        "x = (a !? b) + c\n",
        "x = (a !? b) + c\n",
    );
}

#[test]
fn the_index_stands_in_for_an_unreadable_interface() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    let conf = "name: base\nid: base-4\nexposed: True\nexposed-modules: Prelude\nimport-dirs: ${pkgroot}/base\n";
    project.write("ghc/lib/ghc-9.0.2/package.conf.d/base-4.conf", conf);
    project.write("ghc/lib/ghc-9.0.2/base/Prelude.hi", interface("9141", None));
    check_format(&project, "Main.hs", "", "x = a + (b * c)\n", "x = a + b * c\n");
}

/// Which of the two pairs goes tells the fixity of `deepseq`.
const FORCED: &str = "l = (a `deepseq` b) : c\nr = a `deepseq` (b : c)\n";
const FORCED_TIGHTLY: &str = "l = a `deepseq` b : c\nr = a `deepseq` (b : c)\n";
const FORCED_LOOSELY: &str = "l = (a `deepseq` b) : c\nr = a `deepseq` b : c\n";

#[track_caller]
fn check_deepseq(project: &Project, dependency: &str, expected: &str) {
    project.write("app.cabal", program_depending_on(dependency));
    check_format(project, "Main.hs", "import Control.DeepSeq", FORCED, expected);
}

#[test]
fn a_fixity_that_has_changed_is_known_only_within_bounds() {
    let project = Project::new();
    check_deepseq(&project, "deepseq", FORCED);
    check_deepseq(&project, "deepseq >= 1.4 && < 1.6", FORCED);
    check_deepseq(&project, "deepseq >= 1.4.6", FORCED);
    check_deepseq(&project, "deepseq < 1.4.6", FORCED_TIGHTLY);
    check_deepseq(&project, "deepseq ^>= 1.5", FORCED_LOOSELY);
    // The index has no version this late.
    check_deepseq(&project, "deepseq >= 7", FORCED);
    check_deepseq(&project, "deepseq\n  if flag(new)\n    build-depends: deepseq >= 1.5", FORCED);
    project.write("cabal.project", "packages: .\nallow-newer: *:deepseq\n");
    check_deepseq(&project, "deepseq < 1.4.6", FORCED);
}

#[test]
fn the_plan_settles_a_fixity_unless_the_bounds_have_moved_on() {
    let plan = r#"{"install-plan": [{"pkg-name": "deepseq", "pkg-version": "1.4.5.0"}]}"#;
    let project = Project::with(&[("dist-newstyle/cache/plan.json", plan)]);
    check_deepseq(&project, "deepseq", FORCED_TIGHTLY);
    check_deepseq(&project, "deepseq >= 1.5", FORCED_LOOSELY);
}

#[test]
fn the_installed_version_settles_a_fixity_only_if_the_build_uses_it() {
    let database = "ghc/lib/ghc-9.0.2/package.conf.d";
    let project = with_package_in(database);
    let conf = "name: deepseq\nversion: 1.4.5.0\nid: deepseq-1.4.5.0\nexposed-modules: Control.DeepSeq\n";
    project.write(&format!("{database}/deepseq-1.4.5.0.conf"), conf);
    check_deepseq(&project, "deepseq", FORCED_TIGHTLY);
    check_deepseq(&project, "deepseq >= 1.5", FORCED_LOOSELY);
    for settings in ["with-compiler: ghc-9.10.3", "constraints: any.deepseq ==1.5.0.0"] {
        project.write("cabal.project", format!("packages: .\n{settings}\n"));
        check_deepseq(&project, "deepseq", FORCED);
    }
    project.write("cabal.project", "packages: .\n");
    project.write("stack.yaml", "snapshot: lts-24.0\n");
    check_deepseq(&project, "deepseq", FORCED);
}

#[test]
fn an_installed_package_outside_the_bounds_is_not_read() {
    let project = with_package_in("ghc/lib/ghc-9.0.2/package.conf.d");
    project.write("app.cabal", program_depending_on("ops >= 2"));
    check_ops(&project, "Main.hs", UNKNOWN);
}

#[test]
fn a_fixity_from_before_ghc_9_counts_only_if_the_bounds_ask_for_it() {
    let before = "x = (a <+> b) <> c\ny = a <+> (b <> c)\n";
    for (dependency, after) in [
        ("prettyprinter", "x = (a <+> b) <> c\ny = a <+> b <> c\n"),
        ("prettyprinter < 1.4", "x = a <+> b <> c\ny = a <+> (b <> c)\n"),
    ] {
        let project = Project::with(&[("app.cabal", &program_depending_on(dependency))]);
        check_format(&project, "Main.hs", "import Data.Text.Prettyprint.Doc", before, after);
    }
}

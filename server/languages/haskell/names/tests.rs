use std::path::PathBuf;
use std::sync::Arc;

use super::super::Haskell;
use super::super::exports::Space::{self, Type, Value};
use super::{Globals, declared};
use crate::doubt::Doubt;
use crate::files::{Files, Watching};
use crate::syntax::{Item, Language, State, split};
use crate::text::Source;

const UNKNOWN: &str = "unknown";
const DEFAULT: &str = "infixl 9";

struct Modules(Files);

fn path_of(name: &str) -> PathBuf {
    crate::tests::support::path_of(name)
}

impl Modules {
    fn new(files: &[(&str, &str)]) -> Modules {
        let modules =
            Modules(Files::new(crate::machine::host(), Arc::new(crate::languages::file_rules()), Watching::Nothing));
        for (name, text) in files {
            modules.0.set_overlay(&path_of(name), Some(Arc::new(Source::new(path_of(name), *text))));
        }
        modules
    }

    fn read(&self, text: &str) -> Globals {
        let path = path_of("M.hs");
        let source = Arc::new(Source::new(&path, text));
        let importer = self.0.importer();
        Globals::new(&importer, &source, &split(&Haskell, &source, Haskell.first_state(&importer, &source)))
    }

    /// Each name may have a qualifier, before a space.
    #[track_caller]
    fn check(&self, text: &str, space: Space, expected: &[(&str, &str)]) {
        let globals = self.read(text);
        for (written, expected) in expected {
            let (qualifier, name) = written.split_once(' ').unwrap_or(("", written));
            let fixity = globals.fixity(qualifier, name, space);
            let found = fixity.map_or(UNKNOWN.into(), |it| format!("{} {}", it.assoc.infix_keyword(), it.level));
            assert_eq!(found, *expected, "`{written}` in:\n{text}");
        }
    }
}

fn library() -> Modules {
    let text = "module A where\ninfixr 5 +++, :+\ninfix 4 ===\na +++ b = a\ndata T = T :+ T | R { size :: Int }\n\
                class C a where\n  (===) :: a -> a -> Bool\n";
    Modules::new(&[("A.hs", text), ("B.hs", "module B where\ninfixl 1 +++\na +++ b = a\n")])
}

#[track_caller]
fn check_binds(text: &str, values: &str, types: &str) {
    let globals = library().read(&format!("{{-# LANGUAGE PatternSynonyms #-}}\n{text}"));
    for (space, expected) in [(Value, values), (Type, types)] {
        let binders = globals.module.outline.binders.iter().filter(|binder| binder.space == space);
        let mut names: Vec<_> = binders.map(|binder| &*binder.name).collect();
        names.dedup();
        assert_eq!(names.join(" "), expected, "{text}");
    }
}

#[track_caller]
fn check_notices(text: &str, expected: &[&str]) {
    let globals = library().read(text);
    assert_eq!(globals.notices().iter().map(|notice| &text[notice.span]).collect::<Vec<_>>(), expected);
}

#[test]
fn functions_and_patterns_bind() {
    check_binds("f !x = 1\na ! b = 1\n(%) a b = 1\na `g` b | a = 1\n(a <.> b) c = 1", "! % <.> f g", "");
    check_binds("a : as +++ b = 1\np, (&) :: Int", "& +++ p", "");
    check_binds("(a, b : c) = x\nd@(Just e) = x\nR { size = f } = x\n(view -> g, h :: t) = x", "a b c d e f g h", "");
    check_binds("module M where { a = 1; b = let c = 1; d = 2 in c; e = 1 where f = 1; g = 2 }", "a b e", "");
    check_binds("forM names $ \\name -> let a = 1 in b", "", "");
    check_binds("foreign import ccall unsafe \"sin\" sine :: Double", "sine", "");
    check_binds("pattern a :> b <- (a, b)\npattern P {x, y} = (x, y)\npattern Q, R :: T", ":> P Q R x y", "");
}

#[test]
fn types_and_classes_bind() {
    check_binds("data a + b = forall c. Eq c => !a :+ c | a `K` b | (:*) a deriving Eq", ":* :+ K", "+");
    check_binds("newtype (f :.: g) a = C { un, (%) :: f (g a) }", "% C un", ":.:");
    check_binds("data T :: * -> * where\n  A, (:&) :: T a\n  B :: { b :: Int } -> T a\n  deriving Eq", ":& A B b", "T");
    check_binds("class Eq a => a <: b | a -> b where\n  type F a\n  m, (%) :: a\n  m = 1", "% m", "<: F");
    check_binds("type family a ++ b where\n  a ++ b = a\ntype role R nominal\ntype instance G a = a", "", "++");
    check_binds("data instance F Int = A\ninstance C Int where\n  newtype D Int = B Int\n  m = 1", "A B", "");
}

#[test]
fn a_declaration_covers_what_its_module_binds() {
    let text = "module M where\ninfixr `f`,\n  %\ninfix 3 type &\nf = 1\na & b = 1\ntype a & b = a\ntype a + b = a\n\
                class C a where { infixl 2 <?>; (<?>), (%) :: a }";
    let values = [("f", "infixr 9"), ("M %", "infixr 9"), ("&", DEFAULT), ("<?>", "infixl 2"), ("+", "infixl 6")];
    library().check(text, Value, &values);
    library().check(text, Type, &[("&", "infix 3"), ("+", DEFAULT), ("~", "infix 4"), (":", "infixr 5")]);
}

#[test]
fn imports_let_in_what_they_say() {
    let check = |text, expected: &[_]| library().check(text, Value, expected);
    check("import A", &[("+++", "infixr 5"), ("A :+", "infixr 5"), ("size", DEFAULT)]);
    check("import safe A qualified as Q", &[("+++", UNKNOWN), ("A +++", UNKNOWN), ("Q +++", "infixr 5")]);
    check("import A (T(..), C)", &[(":+", "infixr 5"), ("===", UNKNOWN), ("+++", UNKNOWN)]);
    check("import A (C((===)), pattern (:+))", &[(":+", "infixr 5"), ("===", "infix 4")]);
    check("import A hiding ((+++), (:+), C(..))\nimport B", &[("+++", "infixl 1"), (":+", UNKNOWN), ("===", UNKNOWN)]);
    check("import A\nimport B", &[("+++", UNKNOWN)]);
    check("import A\nimport Gone", &[("+++", "infixr 5"), ("<?>", UNKNOWN)]);
    check("import Prelude ((*))", &[("*", "infixl 7"), ("+", UNKNOWN)]);
    check("{-# LANGUAGE NoImplicitPrelude #-}", &[("+", UNKNOWN), (":", "infixr 5")]);
}

#[test]
fn exports_hand_fixities_on() {
    let check = |text, expected: &[_]| {
        let modules = library();
        modules.0.set_overlay(&path_of("R.hs"), Some(Arc::new(Source::new(path_of("R.hs"), text))));
        modules.check("import R", Value, expected);
    };
    check("module R where\nimport A", &[("+++", UNKNOWN)]);
    check(
        "module R (module X) where\nimport A as X (C(..))\nimport B as X",
        &[("+++", "infixl 1"), ("===", "infix 4")],
    );
    check("module R (module X) where\nimport qualified A as X", &[("+++", UNKNOWN)]);
    check("module R ((B.+++), T(..)) where\nimport A\nimport qualified B", &[("+++", "infixl 1"), (":+", "infixr 5")]);
    check("module R (module R) where\nimport A ()\na +++ b = a", &[("+++", DEFAULT)]);
    let bundle =
        "{-# LANGUAGE PatternSynonyms #-}\nmodule P (T(.., (:>))) where\ndata T\ninfix 2 :>\npattern a :> b <- c";
    Modules::new(&[("P.hs", bundle)]).check("import P (T(..))", Value, &[(":>", "infix 2")]);
}

#[test]
fn circles_give_the_same_answers_in_any_order() {
    let files = [
        ("A.hs", "module A (module A, module B) where\nimport B\ninfix 1 %\na % b = a"),
        ("B.hs", "module B (module A, module B) where\nimport A\ninfix 2 &\na & b = a"),
    ];
    let asked = [("import A", [("%", "infix 1"), ("&", UNKNOWN)]), ("import B", [("%", UNKNOWN), ("&", "infix 2")])];
    for order in [[0, 1], [1, 0]] {
        let modules = Modules::new(&files);
        order.into_iter().for_each(|index| modules.check(asked[index].0, Value, &asked[index].1));
    }
}

#[test]
fn a_source_import_reads_the_boot_file() {
    let files = [("A.hs", "module A where\ninfix 1 %\na % b = a"), ("A.hs-boot", "module A where\n(%) :: a -> a -> a")];
    Modules::new(&files).check("import {-# SOURCE #-} A", Value, &[("%", DEFAULT)]);
}

#[test]
fn a_chain_of_diamonds_is_walked_once() {
    let modules = library();
    for (level, side) in (0..60).flat_map(|level| [(level, "L"), (level, "R")]) {
        let below =
            if level == 59 { "import A as X".into() } else { format!("import L{0} as X\nimport R{0} as X", level + 1) };
        let path = path_of(&format!("{side}{level}.hs"));
        let text = format!("module {side}{level} (module X) where\n{below}");
        modules.0.set_overlay(&path, Some(Arc::new(Source::new(&path, text))));
    }
    modules.check("import L0", Value, &[("+++", "infixr 5"), ("<?>", UNKNOWN)]);
    assert!(modules.read("import L0").operators().iter().any(|(name, _)| name == "+++"));
}

#[test]
fn a_fixity_must_be_the_same_in_every_branch() {
    let check =
        |text, expected| library().check(&format!("{{-# LANGUAGE CPP #-}}\n{text}"), Value, &[("+++", expected)]);
    check("#if X\ninfix 1 +++\n#else\ninfix 1 +++\n#endif\na +++ b = a", "infix 1");
    check("#if X\ninfix 1 +++\n#else\ninfix 2 +++\n#endif\na +++ b = a", UNKNOWN);
    check("#if X\ninfix 1 +++\n#endif\na +++ b = a", UNKNOWN);
    check("#if X\ninfix 1 +++\na +++ b = a\n#endif", "infix 1");
    check("#if X\nimport A\n#endif", "infixr 5");
    check("#if X\nimport A\n#else\nimport B\n#endif", UNKNOWN);
    check("#if X\nimport A\n#else\nimport Gone\n#endif", UNKNOWN);
    check("import Gone\n#if X\nimport A\n#else\nimport A ((+++))\n#endif", "infixr 5");
    check("import Gone\nimport A (\n#if X\n  (+++)\n#endif\n  )", UNKNOWN);
    check("#define LEVEL 3\ninfixl LEVEL +++\na +++ b = a", "infixl 3");
    check("#if X\n#define LEVEL 3\n#endif\ninfixl LEVEL +++\na +++ b = a", UNKNOWN);
    check("#include \"gone.h\"\na +++ b = a", UNKNOWN);
}

#[test]
fn a_doubt_names_the_word_and_only_the_imports_that_may_bring_it() {
    let modules = Modules::new(&[("R.hs", "module R (module Far) where\nimport Far\nimport Private")]);
    let blamed = |text, qualifier| match modules.read(text).fixity(qualifier, "<?>", Value) {
        Err(Doubt::UnreadImport { word, imports }) => format!("{word}: {}", imports.join(" ")),
        other => panic!("{other:?}"),
    };
    let imports = "import A.B\nimport C (c)\nimport D hiding ((<?>))\nimport qualified E as Q\nimport F (T(..))";
    assert_eq!(blamed(imports, ""), "<?>: A.B F");
    assert_eq!(blamed(imports, "Q"), "Q.<?>: E");
    assert_eq!(blamed("import A\nimport B ((<?>))", ""), "<?>: B");
    assert_eq!(blamed("import R", ""), "<?>: Far");
    assert_eq!(modules.read("x = 1").fixity("", "<?>", Value).err(), Some(Doubt::Unresolved { word: "<?>".into() }));
}

#[test]
fn what_is_declared_does_not_depend_on_its_place() {
    let of = |text| declared(Item::new(text, State::default(), 0));
    assert_eq!(of("data T = A (Int) | B"), of("data T = A Int | B"));
    assert_ne!(of("(!a) = b"), of("f !a = b"));
}

#[test]
fn a_defined_name_is_a_macro() {
    let globals = library().read("{-# LANGUAGE CPP #-}\n#define A(x) x\n# define B\n");
    assert_eq!(["A", "B", "x"].map(|name| globals.is_macro(name)), [true, true, false]);
}

#[test]
fn a_wildcard_binds_the_fields_of_its_constructor() {
    let globals = library().read("import A\nimport Gone");
    assert_eq!(globals.has_field("", "R", "size"), Some(true));
    assert_eq!(globals.has_field("", ":+", "size"), Some(false));
    assert_eq!(globals.has_field("", "Just", "+"), Some(false));
    assert_eq!(globals.has_field("", "Other", "size"), None);
}

#[test]
fn only_sure_faults_are_reported() {
    check_notices("infixl 10 %, &\ninfix 1 ?, ?\ninfix 1 +\n(%), (&), (?) :: a", &["10", "?", "+"]);
    check_notices("infix 1 %\nmakeLenses ''T", &[]);
    check_notices("{-# LANGUAGE CPP #-}\n#if X\ninfix 1 %\n#else\ninfix 2 %\n#endif\na % b = a", &[]);
    check_notices("import Gone ()\nimport Lost (T)\nimport Away (T(..))\nimport Far", &["Away", "Far"]);
}

#[test]
fn typing_a_right_side_declares_nothing_new() {
    let of = |text| Haskell.facts(Item::new(text, State::default(), 0));
    assert_eq!(of("f x = 1"), of("f x = (a + [b where\n  infix 1 %"));
    assert_eq!(of("instance C T where\n  m = 1"), None);
    assert_ne!(of("f x = 1"), of("g x = 1"));
    assert_ne!(of("import A (a)"), of("import A (b)"));
    assert_ne!(of("{-# LANGUAGE CPP #-}\nf = 1"), of("{-# LANGUAGE Cpp #-}\nf = 1"));
}

#[test]
fn a_jumble_of_words_leaves_the_imports_alone() {
    let words = "module import data type class instance where infixl pattern forall foreign let in ( ) { } [ ] , ; ` \
                 = | :: .. -> => . - + :+ a T 5 \n \n#if\n \n#else\n \n#endif\n";
    let words = words.split(' ').collect::<Vec<_>>();
    let mut random = fastrand::Rng::with_seed(1);
    let modules = library();
    for _ in 0..3000 {
        let jumble: String = (0..14).flat_map(|_| [words[random.usize(..words.len())], " "]).collect();
        let text = format!("{{-# LANGUAGE CPP, PatternSynonyms #-}}\nimport A\nx = 1\n{jumble}");
        modules.check(&text, Value, &[("+++", "infixr 5")]);
    }
}

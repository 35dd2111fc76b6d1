//! What `refix` cannot keep with parentheses, and so warns of.

use crate::support::Project;

/// The places of the warnings. The operator is declared in the first file.
#[track_caller]
fn warned_places(operator: &str, fixity: &str, files: &[(&str, &str)]) -> Vec<String> {
    let output = Project::with(files).run(&["refix", files[0].0, operator, "--to", fixity]);
    assert_eq!(output.code, 0, "{}", output.stderr);
    let warnings = output.stderr.lines().filter_map(|line| line.strip_prefix("warning: "));
    warnings.map(|warning| warning.split(": ").next().unwrap().to_owned()).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn derived_show_and_read_follow_the_level_of_an_infix_constructor() {
    let text = "module M where\ninfixl 6 :+\ndata T = T :+ T | Z\n  deriving (Eq, Show)\n  deriving stock Read\n\
                data U = U T deriving Show\n";
    assert_eq!(warned_places(":+", "infixl 4", &[("M.hs", text)]), ["M.hs:4:17", "M.hs:5:18"]);
    assert_eq!(warned_places(":+", "infixr 6", &[("M.hs", text)]), NONE);
}

#[test]
fn only_a_constructor_that_is_declared_infix_is_shown_by_its_level() {
    let warned = |operator, data: &str| warned_places(operator, "infixl 4", &[("M.hs", &format!("{data}\n"))]).len();
    assert_eq!(warned("C", "data T = Int `C` Int deriving Show"), 1);
    assert_eq!(warned(":+", "data T where\n  (:+) :: Int -> Int -> T\n  deriving Show"), 1);
    assert_eq!(warned("C", "data T = C Int Int deriving Show"), 0);
    assert_eq!(warned(":+", "data T = (:+) Int Int deriving Show"), 0);
    assert_eq!(warned(":+", "data T = Int :+ Int deriving Eq"), 0);
}

#[test]
fn an_instance_may_be_derived_in_another_file() {
    let types = "module M where\ninfixl 6 :+\ndata T a = a :+ a\ndata U = U\n";
    let instances = "module N where\nimport M\nderiving instance Show a => Show (T a)\n\
                     deriving instance Show a => Eq (T a)\nderiving instance Read U\n";
    assert_eq!(warned_places(":+", "infixl 4", &[("M.hs", types), ("N.hs", instances)]), ["N.hs:3:29"]);
}

#[test]
fn a_doctest_that_uses_the_operator_is_named() {
    let text = "module M where\ninfixl 6 <+>\n-- | Like 1 <+> 2.\n--\n-- >>> 2 * 3 <+> 4\n-- 10\n-- >>> (<+>) 1 2\n\
                {- prop> a <+> b == b\n>>> :{\n1 <+> 2\n:}\n1 <+> 2 -}\na <+> b = a\n";
    let other = "module N where\n-- >>> 1 <+> 2 * 3\na <+> b = a\n";
    let places = warned_places("<+>", "infixl 8", &[("M.hs", text), ("N.hs", other)]);
    assert_eq!(places, ["M.hs:5:14", "M.hs:8:12", "M.hs:10:3"]);
    assert_eq!(warned_places("<+>", "infixl 6", &[("M.hs", text)]), NONE);
}

#[test]
fn the_prompt_of_a_doctest_is_no_use() {
    let text = "module M where\ninfixl 6 >>>\n-- >>> 1\n-- >>> f >>> g\na >>> b = a\n";
    assert_eq!(warned_places(">>>", "infixl 8", &[("M.hs", text)]), ["M.hs:4:10"]);
}

//! What GHC's options, from a package or a pragma, say about how a source is read.

use super::extensions::{Extensions, When};
use super::lexer::token::is_name_part;
use crate::doubt::{Doubt, Known};
use crate::text::skip_while;

/// Plugins that work on types or on compiled code. Any other may rewrite the tree, pairs included.
const HARMLESS_PLUGINS: [&str; 9] = [
    "Cleff.Plugin",
    "Data.UnitsOfMeasure.Plugin",
    "Effectful.Plugin",
    "Fusion.Plugin",
    "GHC.TypeLits.",
    "LiquidHaskell",
    "Polysemy.Plugin",
    "Stan",
    "Test.Inspection.Plugin",
];

#[derive(Clone, Default)]
pub struct Options {
    pub extensions: Extensions,
    /// What follows each `-D`, as in `WIDTH=3+4`.
    pub definitions: Vec<String>,
    /// The files that the preprocessor reads before the source.
    pub includes: Vec<String>,
    /// Another program picks the code out of a literate file.
    pub has_own_unlit: bool,
    /// The plugins that mixfix.toml vouches for.
    pub harmless_plugins: Vec<String>,
}

impl Options {
    /// Takes in all the flags, and returns the first that is not understood.
    pub fn apply_flags<'f>(&mut self, flags: impl IntoIterator<Item = &'f str>, when: When) -> Known<()> {
        // `-optP-DX` and `-optP -DX` hand `-DX` to the preprocessor.
        let flags = flags.into_iter().map(|flag| flag.strip_prefix("-optP").unwrap_or(flag).trim_start_matches('='));
        let mut flags = flags.filter(|flag| !flag.is_empty());
        let mut outcome = Ok(());
        while let Some(flag) = flags.next() {
            outcome = outcome.and(self.apply_flag(flag, &mut flags, when));
        }
        outcome
    }

    fn apply_flag<'f>(&mut self, flag: &'f str, rest: &mut impl Iterator<Item = &'f str>, when: When) -> Known<()> {
        let mut argument_of = |option: &str| match flag.strip_prefix(option)?.trim_start_matches('=') {
            "" => Some(rest.next().unwrap_or_default()),
            joined => Some(joined),
        };
        let not_understood = |what: &str, name: &str| Err(Doubt::NotUnderstood(format!("the {what} {name}").into()));
        if let Some(name) = flag.strip_prefix("-X") {
            return self.extensions.apply(name, when);
        } else if flag == "-cpp" {
            return self.extensions.apply("CPP", when);
        } else if flag == "-fglasgow-exts" {
            let all = ["ImplicitParams", "MagicHash", "RecursiveDo", "UnboxedTuples", "UnicodeSyntax"];
            return all.into_iter().try_for_each(|name| self.extensions.apply(name, when));
        } else if let Some(definition) = argument_of("-D") {
            self.definitions.push(definition.to_owned());
        } else if let Some(file) = argument_of("-include").or_else(|| argument_of("-imacros")) {
            self.includes.push(file.to_owned());
        } else if argument_of("-pgmL").is_some() {
            self.has_own_unlit = true;
        } else if let Some(program) = argument_of("-pgmF") {
            return not_understood("preprocessor", program);
        } else if let Some(program) = argument_of("-pgmP") {
            if !["cpp", "gcc", "clang"].iter().any(|usual| program.contains(usual)) {
                return not_understood("preprocessor", program);
            }
        } else if !flag.starts_with("-fplugin-")
            && let Some(plugin) = argument_of("-fplugin")
            && !HARMLESS_PLUGINS.iter().any(|harmless| plugin.starts_with(harmless))
            && !self.harmless_plugins.iter().any(|harmless| harmless == plugin)
        {
            return not_understood("plugin", plugin);
        }
        Ok(())
    }

    /// Applies a `LANGUAGE` or `OPTIONS_GHC` pragma, given without its braces.
    pub fn apply_pragma(&mut self, pragma: &str, mut when: When) -> Known<()> {
        let pragma = pragma.trim_start();
        let (keyword, body) = pragma.split_at(skip_while(pragma, 0, is_name_part));
        if body.lines().any(|line| line.starts_with('#')) {
            when = When::Sometimes;
        }
        let lines = body.lines().filter(|line| !line.starts_with('#')).map(|line| line.trim_start_matches('>'));
        match &*keyword.to_ascii_uppercase() {
            "LANGUAGE" => {
                let code = lines.map(|line| line.split("--").next().unwrap_or(line)).collect::<Vec<_>>().join(" ");
                let outside_comments = code.split("{-").map(|piece| piece.rsplit("-}").next().unwrap_or(piece));
                let names = outside_comments.flat_map(|piece| piece.split(|c: char| c.is_whitespace() || c == ','));
                let outcomes = names.filter(|name| !name.is_empty()).map(|name| self.extensions.apply(name, when));
                outcomes.fold(Ok(()), Result::and)
            }
            "OPTIONS_GHC" | "OPTIONS" => {
                // GHC reads a quoted flag as a Haskell string, in which an escape may stand for any letter.
                let has_escape = body.replace("\\\"", "").contains('\\');
                // The flags may also be a list of strings, as in `["-XCPP","-DA"]`.
                let pieces = lines.flat_map(|line| line.split(['"', '[', ']']));
                self.apply_flags(pieces.flat_map(flags), when)?;
                if has_escape { Err(Doubt::not_understood("an escape in the options of a pragma")) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    /// The options of a file that is built in both ways.
    pub fn or(mut self, other: Options) -> Options {
        self.extensions = self.extensions.or(other.extensions);
        self.definitions.extend(other.definitions);
        self.includes.extend(other.includes);
        self.has_own_unlit |= other.has_own_unlit;
        self
    }
}

/// Cuts a line of options at blanks. A quoted option with blanks in it is cut too, which can only add flags.
pub fn flags(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().map(|flag| flag.trim_matches(['"', '\'', ',']))
}

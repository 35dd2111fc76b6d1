//! What a script says about its own build, in a comment for cabal or stack or on a `#!` line.

use std::path::Path;

use memchr::memmem;

use super::super::extensions::When;
use super::component::Component;
use super::{build_files, cabal, fields, unread};
use crate::doubt::Known;
use crate::files::Importer;
use crate::text::{line_end, next_line};

/// The text of each part, or nothing where a script has no such part.
#[derive(Default, Hash, PartialEq)]
pub struct Header<'t> {
    /// The text between `{- cabal:` and `-}`.
    cabal: Option<&'t str>,
    /// The text between `{- project:` and `-}`.
    project: Option<&'t str>,
    stack: Option<&'t str>,
    /// The `#!` lines.
    interpreter: &'t str,
}

impl<'t> Header<'t> {
    pub fn of(text: &'t str) -> Option<Header<'t>> {
        let mut start = 0;
        while text[start..].starts_with("#!") {
            start = next_line(text, start);
        }
        let (interpreter, rest) = text.split_at(start);
        let cabal = block(text, "{- cabal:");
        let header = Header {
            cabal,
            project: cabal.and_then(|_| block(text, "{- project:")),
            stack: stack_command(rest),
            interpreter: if build_files::flags_in(interpreter).next().is_some() { interpreter } else { "" },
        };
        (header != Header::default()).then_some(header)
    }

    pub fn is_for_stack(&self) -> bool {
        self.stack.is_some()
    }

    pub fn component(&self, importer: &Importer, file: &Path) -> Known<Component> {
        let mut component = Component::new(file);
        let entries = fields::parse(self.cabal.unwrap_or_default());
        let entries = entries.map_err(|cause| unread(file, format!("in its comment for cabal, {cause}")))?;
        cabal::add(importer, &mut component, &entries, &[], When::Always)?;
        let commands =
            [(self.stack, When::Always), (Some(self.interpreter), When::Always), (self.project, When::Sometimes)];
        for (command, when) in commands {
            for flag in build_files::flags_in(command.unwrap_or_default()) {
                component.add(importer, "ghc-options", flag, when);
            }
        }
        Ok(component.finished())
    }
}

fn block<'t>(text: &'t str, opening: &str) -> Option<&'t str> {
    let starts_line =
        |&at: &usize| text[..at].trim_end_matches(['>', ' ']).chars().next_back().is_none_or(|c| c == '\n');
    let start = memmem::find_iter(text.as_bytes(), opening).find(starts_line)?;
    text[start + opening.len()..].split("-}").next()
}

fn stack_command(text: &str) -> Option<&str> {
    let text = text.trim_start().trim_start_matches(['>', ' ']);
    let comment = match text.strip_prefix("{-") {
        Some(block) if block.trim_start().starts_with("stack") => block.split("-}").next()?,
        _ => text.strip_prefix("--").map(|line| &line[..line_end(line, 0)])?,
    };
    // `-- stack script`, and not `-- stack machine`.
    let is_argument = |word: &str| word.starts_with("--") || ["script", "runghc", "runhaskell", "exec"].contains(&word);
    let mut words = comment.split_whitespace();
    (words.next() == Some("stack") && words.any(is_argument)).then_some(comment)
}

//! What `--help` and the manual page show after the flags. A heading ends in a colon, and what is under it is indented.

pub const PROGRAM: &str = "\
Examples:
  mixfix explain Main.hs:3  Show how line 3 groups, and why
  mixfix check              Report the errors in this folder
  mixfix fmt --diff         Show the parentheses that would go
  mixfix help fmt           Explain one command

Exit codes:
  0  Nothing to report
  1  An error was found, `fmt --check` would change a file,
     or an expression has regrouped
  2  The job could not be done for some file

Settings:
  A file follows the mixfix.toml in or nearest above its folder.";

pub const LSP: &str = "\
Examples:
  mixfix lsp  The command to give to an editor's LSP client";

pub const EXPLAIN: &str = "\
Examples:
  mixfix explain Main.hs                Every expression of the file
  mixfix explain Main.hs:3              Those of line 3
  mixfix explain Main.hs:3:7            The operator at that place
  mixfix explain Main.hs --format json  Each application, for a program
  mixfix explain --expr 'a+b*c' Main.hs
                                        Any text, with the operators of the file
  mixfix explain --expr 'a+b*c' --language haskell
                                        The same, with those of the language alone";

pub const CHECK: &str = "\
Examples:
  mixfix check                  Search this folder
  mixfix check --hints Main.hs  List the spare pairs too
  mixfix check --verbose src    Show every note
  mixfix check --format github  Annotate a pull request
  mixfix check --jobs 1 src     Leave the other cores free";

pub const FMT: &str = "\
Styles:
  In Haskell, each makes this of (a * b) + c > 0 || (p && q)

  idiomatic  a * b + c > 0 || (p && q)
  minimal    a * b + c > 0 || p && q
  explicit   (((a * b) + c) > 0) || (p && q)

Examples:
  mixfix fmt                          Format this folder
  mixfix fmt --check                  Exit 1 if a file would change
  mixfix fmt --diff --style minimal   Try another style
  mixfix fmt --verbose Main.hs        Say what is left alone, and why
  mixfix fmt --stdin-filename A.hs -  Format standard input as Haskell";

pub const INIT: &str = "\
Examples:
  mixfix init --diff  Show what would be added to mixfix.toml
  mixfix init         Add it";

pub const DESCRIBE: &str = "\
Examples:
  mixfix describe                     List the languages
  mixfix describe nix >> mixfix.toml  Copy one, to change it there";

pub const GRAMMAR: &str = "\
Examples:
  mixfix grammar ops.mixfix --to bison          A grammar for Bison
  mixfix grammar ops.mixfix --to ebnf --ladder  One for a language's manual";

pub const OPERATORS: &str = "\
Examples:
  mixfix operators Main.hs                All of them, tightest first
  mixfix operators Main.hs --pair + '*'   How these two group
  mixfix operators Main.hs --format json  The list, for a program";

pub const REFIX: &str = "\
Examples:
  mixfix refix Ops.hs '<+>' --to 'infixr 8' --diff
      Show the pairs that the new fixity needs
  mixfix refix ops.pl likes --to '200 xfy'
      Change a Prolog operator, and mend its uses
  mixfix refix Ops.hs '<+>' --to 'infixr 8' --despite vendor
      Go on although the uses in vendor cannot be mended";

pub const REGROUPS: &str = "\
Examples:
  mixfix regroups --since HEAD
      Before a commit
  mixfix regroups --since origin/main --format github
      In a pull request";

pub const COMPLETIONS: &str = "\
Examples:
  source <(mixfix completions bash)  In ~/.bashrc
  source <(mixfix completions zsh)   In ~/.zshrc, after compinit
  mixfix completions fish | source   In ~/.config/fish/config.fish";

pub const MANUAL: &str = "\
Examples:
  mixfix manual > mixfix.1  Save it, for a man1 folder
  man ./mixfix.1            Read it from there";

//! The limits that docs/reference/limits.md states. Each is far above what real code reaches.

/// The largest file that is read.
pub const FILE_BYTES: usize = 64 << 20;

/// The stack of each working thread. Only the pages that are touched cost memory.
pub const STACK_BYTES: usize = 256 << 20;

/// The longest chain of files that import one another, where a language follows it by recursion.
pub const IMPORT_DEPTH: usize = 2_000;

/// The most readings that are offered for one expression.
pub const READINGS: usize = 6;

/// How many operands and operators a small pair may hold on each side of the operator at fault.
pub const SMALL_PAIR_REACH: usize = 48;

/// How many small pairs are tried for one fault. In a huge item, the proofs are left to its listed readings.
pub fn small_pair_trials(item_bytes: usize) -> usize {
    ((512 << 10) / item_bytes.max(1)).min(24)
}

/// The steps that the search for shared words may take on a run of so many tokens.
pub const fn search_steps(tokens: usize) -> usize {
    200_000 + 24 * tokens
}

/// The bytes that may be parsed again to prove edits of one item, for faded pairs and quick fixes.
pub const fn proof_bytes_while_typing(item_bytes: usize) -> usize {
    (2 << 20) + 4 * item_bytes
}

/// The same, for formatting and `refix`.
pub const fn proof_bytes_on_request(item_bytes: usize) -> usize {
    (64 << 20) + 8 * item_bytes
}

/// How deep the fixed grammar of a language may nest, where it is parsed by recursion.
pub const NESTING: usize = 4_000;

/// The most operators, and the most productions, in an exported grammar.
pub const GRAMMAR_OPERATORS: usize = 1_000;
pub const GRAMMAR_PRODUCTIONS: usize = 200_000;

/// The most levels with a name in one table.
pub const NAMED_LEVELS: usize = 256;

/// How far ahead a regular expression of a description may look, in bytes.
pub const DESCRIBED_TOKEN: usize = 1024;

/// The most memory that one such expression may take once it is compiled.
pub const REGULAR_EXPRESSION_BYTES: usize = 1 << 20;

/// The steps that a description's patterns may take on an item of so many tokens.
pub const fn pattern_steps(tokens: usize) -> usize {
    100_000 + 200 * tokens
}

/// With more tokens than this, an item of a described language may end inside brackets.
pub const WHOLE_BRACKET_TOKENS: usize = 4_000;

/// The most files and folders that are searched for what else a workspace declares.
pub const WORKSPACE_ENTRIES: usize = 200_000;

/// How deep a line of the native language may nest, and still be broken to fit the width.
pub const LAID_OUT_DEPTH: u32 = 200;

/// With more unsaved imports than this, an editor deletes no pair: each mix of saved and unsaved is tried.
pub const UNSAVED_IMPORTS: usize = 4;

/// The most spare pairs that an editor is told of in one document.
pub const FADED_PAIRS: usize = 5_000;

/// How many files and folders below an editor's folder are looked at, to find each mixfix.toml.
pub const SEARCH_FOR_SETTINGS: usize = 200_000;

/// After this long, a comparison of two versions of a file settles for a rougher answer.
pub const COMPARING_TEXTS: std::time::Duration = std::time::Duration::from_secs(2);

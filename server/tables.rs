//! The large built-in tables. A web page fetches each when it is first wanted, and any other build holds them all.

#[derive(Clone, Copy)]
pub enum TableName {
    Agda,
    Haskell,
    Lean,
    Rocq,
}

pub fn bytes(name: TableName) -> &'static [u8] {
    match name {
        TableName::Agda => include_bytes!("languages/agda/project/standard_library.bin"),
        TableName::Haskell => include_bytes!("languages/haskell/project/index.bin"),
        TableName::Lean => include_bytes!("languages/lean/grammar/table.txt"),
        TableName::Rocq => include_bytes!("languages/rocq/project/builtin.txt"),
    }
}

pub fn text(name: TableName) -> &'static str {
    str::from_utf8(bytes(name)).expect("a script has written the table as UTF-8")
}

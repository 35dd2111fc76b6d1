//! The large built-in tables. A web page fetches each when it is first wanted, and any other build holds them all.

#[derive(Clone, Copy, Debug)]
pub enum TableName {
    Agda,
    Haskell,
    Lean,
    Rocq,
}

#[cfg(not(target_family = "wasm"))]
pub fn bytes(name: TableName) -> &'static [u8] {
    match name {
        TableName::Agda => include_bytes!("languages/agda/project/standard_library.bin"),
        TableName::Haskell => include_bytes!("languages/haskell/project/index.bin"),
        TableName::Lean => include_bytes!("languages/lean/grammar/table.txt"),
        TableName::Rocq => include_bytes!("languages/rocq/project/builtin.txt"),
    }
}

#[cfg(target_family = "wasm")]
pub fn bytes(name: TableName) -> &'static [u8] {
    use std::sync::OnceLock;

    #[wasm_bindgen::prelude::wasm_bindgen]
    extern "C" {
        /// The page's worker defines it. It waits for the download, and throws if that fails.
        #[wasm_bindgen(js_name = fetchTable)]
        fn fetch_table(name: &str) -> Vec<u8>;
    }

    static FETCHED: [OnceLock<Vec<u8>>; 4] = [const { OnceLock::new() }; 4];
    FETCHED[name as usize].get_or_init(|| fetch_table(&format!("{name:?}")))
}

pub fn text(name: TableName) -> &'static str {
    str::from_utf8(bytes(name)).expect("a script has written the table as UTF-8")
}

//! The front for the web page in editors/web. The page sends JSON with its files and one question, and gets JSON back.
//!
//! The page is built with the program, so none of this is a promise to others. Offsets count UTF-16 units.

mod answers;
mod problems;
mod project;

use std::cell::RefCell;

use serde::Deserialize;
use wasm_bindgen::prelude::wasm_bindgen;

use self::answers::Question;
use self::project::{File, Project};

#[derive(Deserialize)]
struct Request {
    files: Vec<File>,
    /// The name of the file that is asked about.
    shown: String,
    question: Question,
}

thread_local! {
    static PROJECT: RefCell<Option<Project>> = const { RefCell::new(None) };
}

/// After a panic or a stack overflow the page must start the program again.
#[wasm_bindgen]
pub fn ask(request: &str) -> Result<String, String> {
    let Request { files, shown, question } = serde_json::from_str(request).map_err(|error| error.to_string())?;
    let project = match PROJECT.take() {
        Some(project) => project.updated(files, &shown),
        None => Project::new(files, &shown),
    };
    let answer = answers::answer(&project, question);
    PROJECT.set(Some(project));
    Ok(answer.to_string())
}

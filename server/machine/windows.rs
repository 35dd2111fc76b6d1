//! Puts a draft in place on Windows, where a rename would drop the file's ACL and its other streams.

use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

use tempfile::{PathPersistError, TempPath};
use winsafe::co::{ERROR, REPLACEFILE};

/// A virus scanner or an indexer holds a file for a moment after each change.
const PAUSES: [Duration; 20] = [Duration::from_millis(50); 20];

const HELD: [ERROR; 3] = [ERROR::SHARING_VIOLATION, ERROR::ACCESS_DENIED, ERROR::UNABLE_TO_REMOVE_REPLACED];

pub(super) fn persist(draft: TempPath, target: &Path) -> Result<(), PathPersistError> {
    let is_held = |error: &io::Error| HELD.iter().any(|held| error.raw_os_error() == Some(held.raw() as i32));
    let mut pauses = PAUSES.into_iter();
    loop {
        let Err(error) = replace(&draft, target) else { return Ok(()) };
        // The call can fail after it has removed the old file.
        if !target.exists() {
            return draft.persist(target);
        }
        match pauses.next() {
            Some(pause) if is_held(&error) => thread::sleep(pause),
            _ => return Err(PathPersistError { error, path: draft }),
        }
    }
}

fn replace(draft: &Path, target: &Path) -> io::Result<()> {
    // Only in this spelling may a path be longer than 260 characters.
    let verbatim = |path| {
        fs::canonicalize(path)?.into_os_string().into_string().map_err(|_| io::Error::other("its path is not Unicode"))
    };
    winsafe::ReplaceFile(&verbatim(target)?, &verbatim(draft)?, None, REPLACEFILE::default())
        .map_err(|error| io::Error::from_raw_os_error(error.raw() as i32))
}

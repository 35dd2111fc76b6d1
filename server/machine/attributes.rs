//! Gives a draft the owner, the group and the extended attributes of the file that it will replace.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};

use xattr::FileExt;

/// The system sets these by itself, and may let no one else.
const MANAGED: [&str; 2] = ["security.", "com.apple."];

/// These vouch for the old content.
const OUTDATED: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

pub(super) fn copy(original: &File, draft: &File) -> io::Result<()> {
    let wanted = original.metadata()?;
    let present = draft.metadata()?;
    if wanted.gid() != present.gid() {
        fchown(draft, None, Some(wanted.gid())).map_err(|error| not_kept("its group", &error))?;
    }
    // Only a privileged user may give a file away; anyone else's draft stays their own.
    fchown(draft, Some(wanted.uid()), None).ok();
    // The draft may have inherited an ACL from its folder. A file system with no attributes lists none.
    let mut names: Vec<OsString> = [original, draft].into_iter().flat_map(File::list_xattr).flatten().collect();
    names.retain(|name| !OUTDATED.iter().any(|outdated| name == outdated));
    // Linux keeps an ACL under `system.`. It comes last, since it may take away the right to set the rest.
    names.sort_by_key(|name| name.as_encoded_bytes().starts_with(b"system."));
    for name in names {
        let copied = original.get_xattr(&name).and_then(|value| match value {
            _ if value == draft.get_xattr(&name)? => Ok(()),
            Some(value) => draft.set_xattr(&name, &value),
            None => draft.remove_xattr(&name),
        });
        if !MANAGED.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            copied.map_err(|error| not_kept(&format!("its attribute {}", name.display()), &error))?;
        }
    }
    Ok(())
}

fn not_kept(what: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("{what} cannot be kept: {error}"))
}

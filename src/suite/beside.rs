//! The suite that a grammar has without naming it.

use crate::session::Session;
use std::path::PathBuf;

/// The first `tests.tsv` in or beside one of these folders and files, unless the grammar has `t/5` items.
pub fn suite_beside(session: &Session, places: &[PathBuf]) -> Option<PathBuf> {
    const NAME: &str = "tests.tsv";
    if session.defines("t", 5) {
        return None;
    }
    let mut files = places.iter().map(|place| match place.is_dir() {
        true => place.join(NAME),
        false => place.with_file_name(NAME),
    });
    files.find(|file| file.is_file())
}

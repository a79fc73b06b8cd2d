//! What the tests share.

mod shell;

pub use shell::shell;
use std::path::Path;

/// Copies a folder's contents, leaving the copies writable.
pub fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            std::fs::write(copy, std::fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

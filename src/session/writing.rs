//! Writing a file so that the old one survives a failure.

use super::shown;
use crate::solve::Fault;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A file that takes the place of another once it is complete.
pub struct Replacement {
    file: tempfile::NamedTempFile,
    path: PathBuf,
}

impl Replacement {
    /// Begins to replace the file at `path`, or the one that it links to.
    pub fn of(path: &Path) -> std::io::Result<Replacement> {
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let directory = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        std::fs::create_dir_all(directory)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder.tempfile_in(directory)?;
        if let Ok(old) = path.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Replacement { file, path })
    }

    /// The new file, to be written to.
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Puts the new file in place, and returns it still open.
    pub fn complete(self) -> std::io::Result<File> {
        self.file().sync_all()?;
        self.file.persist(self.path).map_err(|error| error.error)
    }
}

/// Writes a whole file, or leaves the old one as it is.
pub fn write_atomically(path: &Path, contents: &[u8], executable: bool) -> Result<(), Fault> {
    let write = || -> std::io::Result<()> {
        // A device such as /dev/stdout cannot be replaced, only written to.
        if ["/dev/stdout", "/dev/stderr", "/dev/fd"]
            .iter()
            .any(|device| path.starts_with(device))
            || path
                .metadata()
                .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
        {
            return File::options().append(true).open(path)?.write_all(contents);
        }
        let replacement = Replacement::of(path)?;
        replacement.file().write_all(contents)?;
        #[cfg(unix)]
        if executable {
            replacement
                .file()
                .set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
        }
        replacement.complete().map(drop)
    };
    write().map_err(|error| Fault::plain(format!("Cannot write {}: {error}.", shown(path))))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::PermissionsExt;

    #[test]
    fn keeps_a_link_and_the_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        std::fs::write(&file, "old").unwrap();
        std::fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write_atomically(&link, b"new", false).unwrap();
        assert!(link.is_symlink());
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

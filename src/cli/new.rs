//! `petfsg new`: a small working project.

use crate::session::{Session, write_atomically};
use crate::solve::Fault;
use std::path::Path;

/// Writes the project into a folder that has none of its files.
pub fn run(session: &Session, folder: &Path, dialect: &str) -> Result<(), Fault> {
    let mut names = session
        .front_ends()
        .iter()
        .flat_map(|front_end| front_end.names());
    let project = names
        .find(|known| known.name == dialect)
        .map_or(&[][..], |known| known.project);
    if folder.is_file()
        || folder.read_dir().is_ok_and(|mut entries| {
            entries.any(|entry| entry.is_ok_and(|entry| entry.file_name() != ".git"))
        })
    {
        return Err(super::as_misuse(Fault::plain(format!(
            "{} is not an empty folder.",
            folder.display()
        ))));
    }
    project.iter().try_for_each(|(name, text)| {
        write_atomically(&folder.join(name), text.as_bytes(), false)
    })?;
    let names = Vec::from_iter(project.iter().map(|(name, _)| *name)).join(", ");
    session.console().say(&format!(
        "Wrote {names}.\nIn {}, run: petfsg test -G .",
        folder.display()
    ));
    Ok(())
}

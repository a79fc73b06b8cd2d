//! `petfsg new`: a small working project.

use crate::session::{Name, Session, write_atomically};
use crate::solve::Fault;
use std::path::Path;

/// Writes the project into a folder that has none of its files.
pub fn run(session: &Session, folder: &Path, dialect: &str) -> Result<(), Fault> {
    let project = find(session, dialect).map_or(&[][..], |known| known.project);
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
    if let Some(starter) = find(session, &format!("{dialect}-starter")) {
        session.console().log(&format!(
            "For a much smaller grammar to learn from: petfsg new DIR --dialect {}\n",
            starter.name
        ));
    }
    Ok(())
}

fn find(session: &Session, dialect: &str) -> Option<&'static Name> {
    let front_ends = session.front_ends().iter();
    let mut names = front_ends.flat_map(|front_end| front_end.names());
    names.find(|known| known.name == dialect)
}

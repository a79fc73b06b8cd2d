//! `petfsg wordnet`: an addendum to the lexicon of a slot grammar.

use crate::dialect::slot::{grammar, slot_files};
use crate::session::{Session, counted, write_atomically};
use crate::slot::wordnet::{CLASSES, Database, HEADING};
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Source, decode, has_extension};
use std::path::{Path, PathBuf};

/// The name of the addendum, in the grammar's folder, if none is given.
const USUAL_OUTPUT: &str = "wordnet.lx";

/// Writes the words of the WordNet in `folder` that the grammar lacks.
pub fn run(
    session: &Session,
    grammars: &[PathBuf],
    folder: &Path,
    output: Option<PathBuf>,
) -> Result<(), Fault> {
    let mut files = slot_files(grammars);
    let rules = files
        .iter()
        .find(|file| has_extension(file, "gram"))
        .ok_or_else(|| Fault::unusable("Name the folder of a slot grammar with -G."))?;
    let output = output.unwrap_or_else(|| rules.with_file_name(USUAL_OUTPUT));
    if output.is_file() {
        if !session.read_bytes(&output)?.starts_with(HEADING.as_bytes()) {
            let message = format!(
                "{} is not an addendum that this command wrote.",
                output.display()
            );
            return Err(Fault::unreadable(
                Diagnostic::plain(message).note("remove it, or name another file with -o"),
            ));
        }
        // Otherwise the words of the earlier addendum would be left out of this one.
        files.retain(|file| file.canonicalize().ok() != output.canonicalize().ok());
    }
    session.open(&files)?;
    let grammar = grammar(session)
        .filter(|_| session.errors() == 0)
        .ok_or_else(|| Fault::plain("Nothing was written, since the grammar has errors."))?;
    let addendum = grammar.addendum(&read(session, folder)?)?;
    write_atomically(&output, addendum.text.as_bytes(), false)?;
    session.console().log(&format!(
        "{}: {}, {}\n",
        output.display(),
        counted(addendum.lemmas, "lemma"),
        counted(addendum.irregular_forms, "irregular form")
    ));
    Ok(())
}

fn read(session: &Session, folder: &Path) -> Result<Database, Fault> {
    if !folder.join("data.noun").exists() {
        let error = Diagnostic::plain(format!(
            "There is no WordNet in {}: it has no data.noun.",
            folder.display()
        ));
        return Err(Fault::unreadable(error.note(
            "install one, such as Debian's wordnet-base, or name its folder with --from",
        )));
    }
    let source = |name: &str| {
        let path = folder.join(name);
        let text = decode(&session.read_bytes(&path)?).text;
        Ok::<_, Fault>(Source::new(&path.to_string_lossy(), &text))
    };
    let mut database = Database::default();
    for (class, name) in CLASSES.iter().enumerate() {
        database.add_synsets(source(&format!("data.{name}"))?, class)?;
        database.add_exceptions(source(&format!("{name}.exc"))?, class)?;
    }
    if folder.join("cntlist.rev").exists() {
        database.add_counts(source("cntlist.rev")?)?;
    } else {
        session.console().log(
            "note: There is no cntlist.rev, so the scores rest on the numbers of senses alone.\n",
        );
    }
    Ok(database)
}

//! `petfsg new`: a small working project.

use crate::dialect::Dialect;
use crate::session::{Session, write_atomically};
use crate::solve::Fault;
use std::path::Path;

type Files = &'static [(&'static str, &'static str)];

macro_rules! files {
    ($folder:literal: $($name:literal),*) => { &[$(($name, include_str!(concat!($folder, "/", $name)))),*] };
}

/// The grammar's files come first.
pub const SLOT_PROJECT: Files =
    files!("templates/slot": "enfeas.lx", "en.morph", "en.lx", "en.gram", "tests.tsv");

fn project(dialect: Dialect) -> Files {
    match dialect {
        Dialect::Petfsg1 => {
            files!("../../grammars/petfsg1-small": "grammar.pl", "load.pl", "procedures.pl", "tests.tsv")
        }
        Dialect::Petfsg2 => {
            files!("../../apps/sample": "grammar.pl", "application_procedures.pl", "make_sample.pl", "tests.tsv")
        }
        Dialect::Ale => files!("../../grammars/ale-small": "grammar.pl", "tests.tsv"),
        Dialect::Trale => {
            files!("../../grammars/trale-english": "theory.pl", "signature", "macros.pl", "relations.pl", "principles.pl",
            "rules.pl", "lexicon.pl", "lexical_rules.pl", "test_items.pl")
        }
        Dialect::Gulp => files!("../../grammars/gulp-small": "grammar.glp", "tests.tsv"),
        Dialect::Slot => SLOT_PROJECT,
    }
}

/// Writes the project into a folder that has none of its files.
pub fn run(session: &Session, folder: &Path, dialect: Dialect) -> Result<(), Fault> {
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
    project(dialect).iter().try_for_each(|(name, text)| {
        write_atomically(&folder.join(name), text.as_bytes(), false)
    })?;
    let names = Vec::from_iter(project(dialect).iter().map(|(name, _)| *name)).join(", ");
    session.console().say(&format!(
        "Wrote {names}.\nIn {}, run: petfsg test -G .",
        folder.display()
    ));
    Ok(())
}

//! McCord's Slot Grammar. Its parser and rule language are in `crate::slot`.

mod commands;
mod parser;
mod symbols;

pub use commands::{flags, grammar, parse, segment};

use crate::dialect::project;
use crate::session::builtin::Definition;
use crate::session::symbols::Notation;
use crate::session::{FrontEnd, GrammarFile, Name, Session};
use crate::slot::is_grammar_file;
use crate::solve::Fault;
use crate::syntax::has_extension;
use std::path::PathBuf;

/// The front end of Slot Grammar.
pub struct SlotGrammar;

impl FrontEnd for SlotGrammar {
    fn names(&self) -> &'static [Name] {
        &[Name {
            name: "slot",
            title: "Slot Grammar",
            // The grammar's files come first.
            project: project!("src/dialect/slot/project": "enfeas.lx", "en.morph", "en.lx", "en.gram", "en.ud", "tests.tsv"),
        }]
    }

    fn builtins(&self) -> Vec<Definition> {
        commands::BUILTINS.into()
    }

    fn notation(&self) -> &'static dyn Notation {
        &symbols::SlotNotation
    }

    fn claim(&self, paths: &[PathBuf]) -> Option<Vec<PathBuf>> {
        Some(slot_files(paths)).filter(|files| !files.is_empty())
    }

    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        let paths = Vec::from_iter(files.iter().map(|file| file.path.clone()));
        if !paths.iter().any(|path| has_extension(path, "gram")) {
            return Err(Fault::plain(
                "A slot grammar needs a file of rules whose name ends in .gram.",
            ));
        }
        commands::load_slot_grammar(session, &paths)
    }

    fn why_no_application(&self, session: &Session) -> Option<&'static str> {
        grammar(session).map(|_| "This needs a unification grammar, not a slot grammar.")
    }
}

/// The files of the slot grammar that some paths stand for; none if they are something else.
pub fn slot_files(paths: &[PathBuf]) -> Vec<PathBuf> {
    let is_rule_file = |path: &PathBuf| has_extension(path, "gram");
    let inside = |path: &PathBuf| {
        let folder = if paths.len() == 1 && is_rule_file(path) && path.exists() {
            path.parent().unwrap_or(path)
        } else {
            path
        };
        let Ok(entries) = folder.read_dir() else {
            return vec![path.clone()];
        };
        let mut files: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|file| is_grammar_file(file))
            .collect();
        files.retain(|file| file == path || !is_rule_file(path) || !is_rule_file(file));
        files.sort();
        files
    };
    Some(paths.iter().flat_map(inside).collect::<Vec<_>>())
        .filter(|files| files.iter().any(is_rule_file))
        .unwrap_or_default()
}

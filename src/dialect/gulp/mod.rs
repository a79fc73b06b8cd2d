//! GULP (Covington 1989): Prolog programs with feature structures in them.

mod commands;
mod notation;

use crate::dialect::project;
use crate::session::builtin::Definition;
use crate::session::{FrontEnd, GrammarFile, Name, Session};
use crate::solve::Fault;
use crate::syntax::OperatorTable;
use crate::syntax::{Term, has_extension};
use std::path::{Path, PathBuf};

/// GULP 4 writes `~` for the colon.
const OPERATORS: &[(u16, &str, &str)] = &[
    (850, "fx", "load ed list"),
    (601, "xfy", ".. ::"),
    (600, "xfy", ": ~"),
];

/// The front end of GULP.
pub struct Gulp;

impl FrontEnd for Gulp {
    fn names(&self) -> &'static [Name] {
        &[Name {
            name: "gulp",
            title: "GULP",
            project: project!("grammars/gulp-small": "grammar.glp", "tests.tsv"),
        }]
    }

    fn builtins(&self) -> Vec<Definition> {
        commands::BUILTINS.into()
    }

    fn choose(&self, files: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let own = Vec::from_iter(
            files
                .iter()
                .filter(|file| has_extension(file, "glp"))
                .cloned(),
        );
        (!own.is_empty()).then_some(own)
    }

    fn is_item(&self, words: &[&str]) -> bool {
        let has = |word| words.contains(&word);
        has("..") && (has(":") || has("~")) || has("g_features")
    }

    fn operators(&self) -> &'static OperatorTable {
        OPERATORS
    }

    fn enter(&self, session: &Session) {
        commands::enter_gulp(session);
    }

    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        files
            .iter()
            .try_for_each(|file| commands::load_gulp(session, &file.path))
    }

    fn stands_for(&self, _: &Session, stem: &str, _: &Term) -> bool {
        matches!(
            stem,
            "gulp" | "gulp2" | "gulp3" | "gulp4" | "gulp3swi" | "gulp4swi"
        )
    }

    fn consults(&self, session: &Session, path: &Path) -> bool {
        session.options.dialect.as_deref() == Some("gulp") || has_extension(path, "glp")
    }

    fn why_no_application(&self, session: &Session) -> Option<&'static str> {
        const REASON: &str = "No grammar is loaded: a GULP program parses by its own goals, as with petfsg run FILE -g GOAL.";
        commands::state(session).is_active.get().then_some(REASON)
    }

    fn query_operators(&self) -> &'static OperatorTable {
        &OPERATORS[..1]
    }

    fn translate_query(
        &self,
        session: &Session,
        goal: &Term,
        template: &Term,
    ) -> Option<Result<(Term, Term), Fault>> {
        commands::state(session)
            .is_active
            .get()
            .then(|| commands::translate_query(session, goal, template))
    }

    fn in_notation(&self, session: &Session, term: &Term) -> Option<Term> {
        commands::state(session)
            .is_active
            .get()
            .then(|| commands::in_gulp_notation(session, term))
    }
}

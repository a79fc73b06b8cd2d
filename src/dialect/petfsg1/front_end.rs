//! PETFSG-I as the session sees it.

use super::variants::GrammarVariants;
use super::{loading, print};
use crate::conventions::Conventions;
use crate::dialect::petfsg_symbols::PetfsgNotation;
use crate::dialect::project;
use crate::grammar::{Grammar, Rule};
use crate::session::builtin::Definition;
use crate::session::symbols::Notation;
use crate::session::{FrontEnd, GrammarFile, Name, Session, Variants};
use crate::solve::{Fault, Procedures};
use crate::syntax::OperatorTable;
use crate::syntax::Term;
use std::sync::Arc;

/// The front end of PETFSG-I.
pub struct Petfsg1;

impl FrontEnd for Petfsg1 {
    fn names(&self) -> &'static [Name] {
        &[Name {
            name: "petfsg1",
            title: "PETFSG-I",
            project: project!("grammars/petfsg1-small": "grammar.pl", "load.pl", "procedures.pl", "tests.tsv"),
        }]
    }

    fn conventions(&self) -> Option<&'static Conventions> {
        Some(super::CONVENTIONS)
    }

    fn builtins(&self) -> Vec<Definition> {
        [loading::BUILTINS, print::BUILTINS].concat()
    }

    fn notation(&self) -> &'static dyn Notation {
        &PetfsgNotation { has_paths: true }
    }

    fn is_item(&self, words: &[&str]) -> bool {
        let has = |word| words.contains(&word);
        matches!(words, ["type_hierarchy" | "redefine_predicate", "(", ..])
            || has("§")
            || has("===>") && has("===")
    }

    fn operators(&self) -> &'static OperatorTable {
        super::OPERATORS
    }

    fn load(&self, session: &Session, files: &[GrammarFile]) -> Result<(), Fault> {
        loading::prepare_compilation(session);
        for file in files.iter().filter(|file| file.is_program) {
            session.consult_path(&file.path)?;
        }
        for file in files.iter().filter(|file| !file.is_program) {
            loading::compile_petfsg1(session, &file.path)?;
        }
        if loading::state(session).is_expanded.get() {
            Ok(())
        } else {
            loading::expand_petfsg1(session, 1)
        }
    }

    fn stands_for(&self, _: &Session, stem: &str, _: &Term) -> bool {
        stem == "petfsg"
    }

    fn add_primitives(
        &self,
        session: &Session,
        procedures: &mut Procedures,
        grammar: &Arc<Grammar>,
    ) {
        loading::add_equations(session, procedures, grammar);
    }

    fn variants(&self, session: &Session) -> Option<Box<dyn Variants>> {
        let items = loading::loaded_items(session).ok()?;
        Some(Box::new(GrammarVariants::new(
            session.grammar().ok()?,
            items,
        )))
    }

    fn root(&self, session: &Session, description: &Term) -> Result<Option<Rule>, Fault> {
        session
            .with_machine(|_, machine| super::items::root(machine, description))
            .map(Some)
    }
}

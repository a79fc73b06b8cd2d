//! The steps that built the present system, from which a saved state builds it again.
//!
//! A file that is a plain program is one step. A script that compiles a grammar is not replayed
//! whole, since it also saves and prints: its clauses, declarations and compilations are the steps.

use super::Session;
use crate::solve::Fault;
use crate::syntax::Term;
use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};

/// A clause or directive, and the directory to which names in it are relative.
#[derive(Clone)]
pub(super) struct Step {
    pub directory: PathBuf,
    pub term: Term,
}

#[derive(Default)]
pub(super) struct Journal {
    pub steps: RefCell<Vec<Step>>,
    /// The outermost directive that led to the present grammar.
    pub latest_build: RefCell<Option<Step>>,
    compilations: Cell<usize>,
}

impl Journal {
    pub(super) fn note_compilation(&self) {
        self.compilations.set(self.compilations.get() + 1);
    }
}

/// The directive `:- command([File, ...])`.
pub fn directive(command: &str, files: &[impl AsRef<Path>]) -> Term {
    let files = files
        .iter()
        .map(|file| Term::atom(&*file.as_ref().to_string_lossy()));
    Term::new(":-", [Term::new(command, [Term::list(files)])])
}

impl Session {
    /// Notes a step that has been taken.
    pub fn record(&self, term: &Term) {
        self.journal.steps.borrow_mut().push(Step {
            directory: self.loading().directory(),
            term: term.clone(),
        });
    }

    /// Does `work`, for whose steps `directive` then stands. If `is_script` and the work compiles
    /// a grammar, its own steps are kept instead.
    pub fn recording<R>(
        &self,
        directive: Term,
        is_script: bool,
        work: impl FnOnce() -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let (steps, compilations) = (
            self.journal.steps.borrow().len(),
            self.journal.compilations.get(),
        );
        let result = work();
        let compiled = self.journal.compilations.get() != compilations;
        if !(is_script && compiled) {
            self.journal.steps.borrow_mut().truncate(steps);
            for _ in result.iter() {
                self.record(&directive);
            }
        }
        if compiled {
            self.journal.latest_build.replace(Some(Step {
                directory: self.loading().directory(),
                term: directive,
            }));
        }
        result
    }

    /// Notes that the work under way has compiled a grammar.
    pub fn note_compilation(&self) {
        self.journal.note_compilation();
    }

    /// How many steps have been taken.
    pub fn steps_taken(&self) -> usize {
        self.journal.steps.borrow().len()
    }

    /// Forgets all but the first `count` steps.
    pub fn forget_steps_after(&self, count: usize) {
        self.journal.steps.borrow_mut().truncate(count);
    }

    /// Builds the grammar again from its files, as it was last built.
    pub fn reload(&self) -> Result<(), Fault> {
        let build = self
            .journal
            .latest_build
            .borrow()
            .clone()
            .ok_or_else(|| Fault::plain("No grammar is loaded."))?;
        self.without_writing(|| self.replay(&build, self.loading().new_load("reload")))
    }
}

//! The diagnostics of a run.

use super::Session;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Severity};
use std::cell::Cell;
use std::cell::RefCell;

#[derive(Default)]
struct Problems {
    diagnostics: RefCell<Vec<Diagnostic>>,
    errors: Cell<usize>,
    recorded: RefCell<Option<Vec<Diagnostic>>>,
}

impl Session {
    /// Shows a diagnostic, and counts it if it is an error.
    pub fn report(&self, diagnostic: Diagnostic) {
        if let Some(recorded) = &mut *self.state::<Problems>().recorded.borrow_mut() {
            recorded.push(diagnostic.clone());
        }
        self.report_unrecorded(diagnostic);
    }

    /// Runs `work`, and returns with its result all that it has reported.
    pub fn recording_reports<R>(&self, work: impl FnOnce() -> R) -> (R, Vec<Diagnostic>) {
        let recorded = &self.state::<Problems>().recorded;
        recorded.replace(Some(Vec::new()));
        (work(), recorded.take().unwrap_or_default())
    }

    pub(super) fn report_unrecorded(&self, diagnostic: Diagnostic) {
        if self.is_on_trial() {
            return;
        }
        self.state::<Problems>().errors.set(
            self.state::<Problems>().errors.get()
                + usize::from(diagnostic.severity == Severity::Error),
        );
        if !self.options.silent {
            self.end_log_line();
            self.console().log(&format!("{diagnostic}\n"));
        }
        if self.state::<Problems>().diagnostics.borrow().len() < self.options.most_diagnostics {
            self.state::<Problems>()
                .diagnostics
                .borrow_mut()
                .push(diagnostic);
        }
    }

    /// Reports a fault after which work can go on, and passes any other up.
    pub fn survive(&self, result: Result<(), Fault>) -> Result<(), Fault> {
        result.or_else(|fault| fault.recover().map(|problem| self.report(problem)))
    }

    /// How many errors have been reported.
    pub fn errors(&self) -> usize {
        self.state::<Problems>().errors.get()
    }

    /// The first diagnostics since the last call.
    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        self.state::<Problems>().diagnostics.take()
    }
}

//! Conditional compilation: the directives `if/1`, `elif/1`, `else` and `endif`.

use super::Session;
use crate::prolog::qualified;
use crate::solve::Fault;
use crate::syntax::{Diagnostic, Span, Term};

/// Where reading is within one `if`.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// No condition has held so far.
    Awaited,
    /// An earlier branch was taken, or the whole `if` is skipped.
    Past,
}

/// The `if` directives that are open in one file.
#[derive(Default)]
pub(super) struct Conditions(Vec<(Span, Branch)>);

impl Conditions {
    /// Whether terms are being left out.
    pub fn is_skipping(&self) -> bool {
        self.0
            .last()
            .is_some_and(|(_, branch)| *branch != Branch::Taken)
    }

    /// Whether a term is dealt with here: as one of the directives, or by being left out.
    pub fn take(&mut self, session: &Session, term: &Term) -> Result<bool, Fault> {
        let directive = match term.parts() {
            Some((":-", [directive])) => directive.parts(),
            _ => None,
        };
        let condition = match directive {
            Some(("if", [condition])) => {
                let branch = if self.is_skipping() {
                    Branch::Past
                } else {
                    Branch::Awaited
                };
                self.0.push((term.span, branch));
                Some(condition)
            }
            Some(("elif", [condition])) => Some(condition),
            Some(("else", [])) => None,
            Some(("endif", [])) => {
                return self.0.pop().map(|_| true).ok_or_else(|| without_if(term));
            }
            _ => return Ok(self.is_skipping()),
        };
        let (_, branch) = self.0.last_mut().ok_or_else(|| without_if(term))?;
        if *branch != Branch::Awaited {
            *branch = Branch::Past;
        } else if condition.map_or(Ok(true), |goal| {
            session.run(&qualified(session.loading().module(), goal))
        })? {
            *branch = Branch::Taken;
        }
        Ok(true)
    }

    /// An error if an `if` is still open at the end of the file.
    pub fn finish(self) -> Result<(), Fault> {
        match self.0.last() {
            Some((span, _)) => Err(Diagnostic::error(*span, "This if has no endif.").into()),
            None => Ok(()),
        }
    }
}

fn without_if(term: &Term) -> Fault {
    Diagnostic::error(term.span, "No if comes before this.").into()
}

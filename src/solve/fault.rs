//! The ways in which work stops early.

use super::Limit;
use crate::syntax::{Diagnostic, Span};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Why a goal, a parse or a compilation did not run to its end.
#[derive(Clone, Debug)]
pub enum Fault {
    Error(Box<Diagnostic>),
    Limit(Limit, Box<Diagnostic>),
    /// A file that was asked for cannot be had.
    Unreadable(Box<Diagnostic>),
    /// A hook needs the Prolog engine. It has had no effect, so the work can be done again there.
    Declined,
    /// The run's [`Interrupt`] was set, as Ctrl-C does.
    Interrupted,
    /// The program is to end, with this status.
    Halt(u8),
}

/// A request to stop, shared by all clones. Each run has its own, so stopping one leaves the others alone.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the run to stop, or lets work go on again.
    pub fn set(&self, interrupted: bool) {
        self.0.store(interrupted, Ordering::Relaxed);
    }

    /// An error if the run has been asked to stop.
    #[inline]
    pub fn check(&self) -> Result<(), Fault> {
        if self.0.load(Ordering::Relaxed) {
            Err(Fault::Interrupted)
        } else {
            Ok(())
        }
    }
}

impl Fault {
    /// An error that is about no place in particular.
    pub fn plain(message: impl Into<String>) -> Fault {
        Diagnostic::plain(message).into()
    }

    /// The fault for a file that cannot be had.
    pub fn unreadable(error: Diagnostic) -> Fault {
        Fault::Unreadable(Box::new(error))
    }

    /// The fault for an argument or a file that cannot be used.
    pub fn unusable(message: impl Into<String>) -> Fault {
        Fault::unreadable(Diagnostic::plain(message))
    }

    /// Blames `span`, unless a more precise place is known.
    pub fn at(mut self, span: Span) -> Fault {
        if let Fault::Error(error) | Fault::Limit(_, error) | Fault::Unreadable(error) = &mut self {
            error.span = error.span.or(span);
        }
        self
    }

    /// Says what was being done, and blames `span` unless a more precise place is known.
    pub fn within(mut self, span: Span, activity: impl FnOnce() -> String) -> Fault {
        if let Fault::Error(error) | Fault::Limit(_, error) = &mut self {
            let mut note = format!("in {}", activity());
            if let Some(location) = span.location().filter(|_| error.span.or(span) != span) {
                note = format!("{note} ({location})");
            }
            let before_advice = error
                .notes
                .iter()
                .position(|note| note.starts_with("to raise it"));
            if !error.notes.contains(&note) {
                error
                    .notes
                    .insert(before_advice.unwrap_or(error.notes.len()), note);
            }
            error.span = error.span.or(span);
        }
        self
    }

    /// The message, for a fault after which other work can go on; else the fault itself.
    pub fn recover(self) -> Result<Diagnostic, Fault> {
        match self {
            Fault::Error(error) | Fault::Limit(_, error) | Fault::Unreadable(error) => Ok(*error),
            Fault::Declined => Ok(Diagnostic::plain("This needs the Prolog engine.")),
            Fault::Interrupted | Fault::Halt(_) => Err(self),
        }
    }
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Fault {
        Fault::Error(Box::new(error))
    }
}

//! Why a call did not run to its end.

use super::{Diagnostic, Messages};
use crate::solve::{Fault, Limit};
use std::fmt;

/// Why a grammar did not load, a sentence could not be parsed, or a goal could not be run.
/// That a sentence has no parse, or a goal no solution, is no failure.
#[derive(Clone, Debug)]
pub struct Failure {
    kind: FailureKind,
    cause: Option<Box<Diagnostic>>,
    messages: Box<Messages>,
}

/// The kinds of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FailureKind {
    /// A file is missing or cannot be read.
    Unreadable,
    /// Items of the grammar were rejected. The messages have an error for each.
    Rejected,
    /// This limit was reached.
    Limit(Limit),
    /// A goal, a hook or a setting was in error.
    Error,
    /// The call's [`Cancel`](super::Cancel) was cancelled.
    Cancelled,
    /// A goal called `halt` with this status. The process goes on.
    Halted(u8),
}

impl Failure {
    /// The kind of failure.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The error that ended the call. A call that was rejected, cancelled or halted has none.
    pub fn cause(&self) -> Option<&Diagnostic> {
        self.cause.as_deref()
    }

    /// What had been said until then.
    pub fn messages(&self) -> &Messages {
        &self.messages
    }

    pub(super) fn new(fault: Fault, messages: Messages) -> Failure {
        let kind = match fault {
            Fault::Unreadable(_) => FailureKind::Unreadable,
            Fault::Limit(limit, _) => FailureKind::Limit(limit),
            Fault::Error(_) | Fault::Declined => FailureKind::Error,
            Fault::Interrupted => FailureKind::Cancelled,
            Fault::Halt(status) => FailureKind::Halted(status),
        };
        let cause = fault.recover().ok().map(Diagnostic::new);
        Failure {
            cause: cause.map(Box::new),
            ..Failure::of_kind(kind, messages)
        }
    }

    pub(super) fn of_kind(kind: FailureKind, messages: Messages) -> Failure {
        Failure {
            kind,
            cause: None,
            messages: Box::new(messages),
        }
    }

    /// The same, in a call that had said `earlier` before.
    pub(super) fn after(mut self, earlier: &Messages) -> Failure {
        let later = std::mem::replace(&mut *self.messages, earlier.clone());
        self.messages.append(later);
        self
    }
}

#[doc(hidden)]
impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::new(fault, Messages::default())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (&self.cause, self.kind) {
            (Some(cause), _) => cause.fmt(out),
            (None, FailureKind::Rejected) => {
                let errors: Vec<String> = self.messages.errors().map(ToString::to_string).collect();
                out.write_str(&errors.join("\n"))
            }
            (None, FailureKind::Cancelled) => out.write_str("The call was cancelled."),
            (None, _) => out.write_str("The goal was stopped."),
        }
    }
}

impl std::error::Error for Failure {}

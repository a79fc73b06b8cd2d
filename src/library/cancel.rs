//! Stopping work from another thread.

use crate::solve::Interrupt;

/// Stops the calls that it has been given to, and no others. Clones share their state.
#[derive(Clone, Default)]
pub struct Cancel(pub(super) Interrupt);

impl Cancel {
    /// A token that has not been cancelled.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Makes the calls with this token, present and future, fail as
    /// [`Cancelled`](super::FailureKind::Cancelled).
    pub fn cancel(&self) {
        self.0.set(true);
    }

    /// Whether [`cancel`](Cancel::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.check().is_err()
    }
}

impl std::fmt::Debug for Cancel {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_tuple("Cancel")
            .field(&self.is_cancelled())
            .finish()
    }
}

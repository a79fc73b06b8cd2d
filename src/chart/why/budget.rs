//! How much searching an explanation may do.

use crate::solve::{Limit, Limits};
use std::cell::Cell;

/// The trials that are left. A trial is a rule, or its sketch, tried on an edge.
#[derive(Clone)]
pub struct Budget {
    left: Cell<usize>,
    has_run_out: Cell<bool>,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        Budget {
            left: Cell::new(limits.get(Limit::Repairs)),
            has_run_out: Cell::new(false),
        }
    }

    /// Counts trials; false if there were not so many left.
    pub fn spend(&self, trials: usize) -> bool {
        let left = self.left.get().checked_sub(trials);
        self.left.set(left.unwrap_or(0));
        self.has_run_out.set(left.is_none() || self.has_run_out());
        left.is_some()
    }

    /// A budget of its own, with one part in `parts` of what is left.
    pub fn part(&self, parts: usize) -> Budget {
        Budget {
            left: Cell::new(self.left.get() / parts),
            has_run_out: Cell::new(false),
        }
    }

    /// Takes over what has been spent from a copy.
    pub fn follow(&self, copy: &Budget) {
        self.left.set(copy.left.get());
        self.has_run_out.set(copy.has_run_out());
    }

    /// Whether some trial has been left undone.
    pub fn has_run_out(&self) -> bool {
        self.has_run_out.get()
    }
}

//! The workers of one version of the grammar.

use super::worker::{Loaded, Order, Served, Silence, Worker};
use crate::solve::{Fault, Limit, Limits};
use crate::web::Response;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// When the queue has stood still this long, a request gets a new worker, so that a runaway holds nobody up.
const BEFORE_HIRING: Duration = Duration::from_millis(250);
/// The time for a worker to report by itself that it has reached the limit, which it does in better words.
const GRACE: Duration = Duration::from_secs(2);

/// How workers are started and kept in check.
#[derive(Clone)]
pub struct Terms {
    pub flags: Vec<String>,
    pub limits: Limits,
}

impl Terms {
    /// Has a worker carry out an order within the time of a limit.
    fn ask<T: serde::de::DeserializeOwned>(
        &self,
        worker: &mut Worker,
        order: &Order,
        limit: Limit,
    ) -> Result<T, Fault> {
        let patience = Duration::from_secs(self.limits.get(limit) as u64).saturating_add(GRACE);
        worker
            .ask(order, patience)
            .map_err(|silence| match silence {
                Silence::TooSlow => self.limits.exceeded(limit),
                Silence::Gone => {
                    Fault::plain("The process that ran the grammar ended without an answer.")
                }
            })
    }

    /// A new worker that has carried out an order to load.
    pub fn hire(&self, order: &Order) -> Result<(Worker, Loaded), Fault> {
        let mut worker = Worker::start(&self.flags)
            .map_err(|error| Fault::plain(format!("Cannot start a worker: {error}.")))?;
        self.ask(&mut worker, order, Limit::Loading)
            .map(|loaded| (worker, loaded))
    }
}

#[derive(Default)]
struct Staff {
    idle: Vec<Worker>,
    busy: usize,
    /// When a request last got a worker. A queue that moves is quicker than loading the grammar again.
    moved: Option<Instant>,
}

/// Workers that all have the same grammar.
pub struct Pool {
    terms: Terms,
    /// Further workers load this, and not the files, which may have been broken since.
    restore: Order,
    staff: Mutex<Staff>,
    freed: Condvar,
}

/// A lock that a panic elsewhere does not spoil.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    /// A pool for a saved state, with a worker that has its grammar already, if there is one.
    pub fn new(terms: Terms, state: String, first: Option<Worker>) -> Pool {
        let staff = Mutex::new(Staff {
            idle: Vec::from_iter(first),
            ..Staff::default()
        });
        Pool {
            terms,
            restore: Order::Restore(state),
            staff,
            freed: Condvar::new(),
        }
    }

    /// The response to a query string.
    pub fn serve(&self, query: &str) -> Result<Response, Fault> {
        let worker = self.reserve().map_or_else(
            || self.terms.hire(&self.restore).map(|(worker, _)| worker),
            Ok,
        );
        let mut kept = None;
        let response = worker.and_then(|mut worker| {
            let Served { response, is_spent } =
                self.terms
                    .ask(&mut worker, &Order::Serve(query.into()), Limit::Page)?;
            kept = (!is_spent).then_some(worker);
            Ok(response)
        });
        let mut staff = locked(&self.staff);
        staff.busy -= 1;
        staff.idle.extend(kept);
        self.freed.notify_one();
        response
    }

    /// An idle worker, or else the right to hire one.
    fn reserve(&self) -> Option<Worker> {
        let (mut staff, mut has_waited) = (locked(&self.staff), false);
        let most = self.terms.limits.get(Limit::Workers).max(1);
        while staff.idle.is_empty() && staff.busy > 0 && !(has_waited && staff.busy < most) {
            let (woken, wait) = self
                .freed
                .wait_timeout(staff, BEFORE_HIRING)
                .unwrap_or_else(PoisonError::into_inner);
            (staff, has_waited) = (woken, wait.timed_out());
            has_waited &= staff
                .moved
                .is_none_or(|moved| moved.elapsed() >= BEFORE_HIRING);
        }
        staff.busy += 1;
        staff.moved = Some(Instant::now());
        staff.idle.pop()
    }
}

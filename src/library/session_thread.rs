//! A session on a thread of its own, which any thread can give work to.

use super::{Cancel, Diagnostic, Failure, Messages, STACK_BYTES};
use crate::session::Session;
use crate::solve::{Fault, Interrupt};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

/// How often a caller that waits for the session looks whether it has been cancelled.
const POLL: Duration = Duration::from_millis(10);

type Job = Box<dyn FnOnce(&Session) + Send>;

/// The session does one job at a time, in order. Dropping this ends the thread.
pub struct SessionThread {
    /// Both are there until the drop.
    jobs: Option<Sender<Job>>,
    thread: Option<JoinHandle<()>>,
    is_quiet: bool,
}

/// The session's interrupt while one job runs, and nothing before or after. Both sides hold the
/// lock when they touch the interrupt, so that cancelling one job never stops the next.
#[derive(Clone, Default)]
struct Turn(Arc<Mutex<Option<Interrupt>>>);

impl Turn {
    fn lock(&self) -> MutexGuard<'_, Option<Interrupt>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work`, unless it has been cancelled while it waited.
    fn take<R>(
        &self,
        session: &Session,
        cancel: &Cancel,
        work: impl FnOnce(&Session) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        *self.lock() = Some(session.prolog.interrupt.clone());
        let result = cancel.0.check().and_then(|()| work(session));
        *self.lock() = None;
        session.prolog.interrupt.set(false);
        result
    }

    /// Interrupts the job if it is running, and says whether it is.
    fn interrupt(&self) -> bool {
        let running = self.lock();
        if let Some(interrupt) = &*running {
            interrupt.set(true);
        }
        running.is_some()
    }
}

impl SessionThread {
    /// Starts the thread. If `is_quiet`, what jobs print is collected and not shown.
    pub fn start(
        session: impl FnOnce() -> Session + Send + 'static,
        is_quiet: bool,
    ) -> Result<SessionThread, Fault> {
        let (jobs, queue) = channel::<Job>();
        let serve = move || {
            let session = session();
            for job in queue {
                job(&session);
            }
        };
        let thread = std::thread::Builder::new()
            .name("petfsg session".into())
            .stack_size(STACK_BYTES)
            .spawn(serve)
            .map_err(|error| Fault::plain(format!("Cannot start a thread: {error}.")))?;
        Ok(SessionThread {
            jobs: Some(jobs),
            thread: Some(thread),
            is_quiet,
        })
    }

    /// Has the session do `work`, and waits for its result and what was said meanwhile.
    ///
    /// `work` must not own a `Grammar`: if that were the last, the thread would wait for its own end.
    pub fn call<R: Send + 'static>(
        &self,
        cancel: &Cancel,
        work: impl FnOnce(&Session) -> Result<R, Fault> + Send + 'static,
    ) -> Result<(R, Messages), Failure> {
        let (reply, replies) = channel();
        let turn = Turn::default();
        let (job_turn, job_cancel, is_quiet) = (turn.clone(), cancel.clone(), self.is_quiet);
        let job = move |session: &Session| {
            let work = || job_turn.take(session, &job_cancel, work);
            // A caller that was cancelled may have left.
            let _ = reply.send(listening(session, is_quiet, work));
        };
        if let Some(jobs) = &self.jobs {
            // If the thread has died, the job is dropped with its sender, which is noticed below.
            let _ = jobs.send(Box::new(job));
        }
        let mut has_run = false;
        loop {
            match replies.recv_timeout(POLL) {
                Ok((Ok(result), messages)) => return Ok((result, messages)),
                Ok((Err(fault), messages)) => return Err(Failure::new(fault, messages)),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Fault::plain("The grammar's thread has crashed.").into());
                }
                Err(RecvTimeoutError::Timeout) if cancel.is_cancelled() => {
                    has_run |= turn.interrupt();
                    if !has_run {
                        return Err(Fault::Interrupted.into());
                    }
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

/// Runs `work`, and collects what is said meanwhile.
fn listening<R>(session: &Session, is_quiet: bool, work: impl FnOnce() -> R) -> (R, Messages) {
    let console = session.console();
    let ((result, printed), logged) = if is_quiet {
        console.capture_log(|| console.capture(work))
    } else {
        ((work(), String::new()), String::new())
    };
    let diagnostics = session.take_diagnostics().into_iter().map(Diagnostic::new);
    let messages = Messages {
        diagnostics: diagnostics.collect(),
        printed,
        logged,
    };
    (result, messages)
}

impl Drop for SessionThread {
    fn drop(&mut self) {
        self.jobs.take();
        if let Some(thread) = self.thread.take() {
            // A crash has been reported to the call that met it.
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::library::{Cancel, Grammar};

    #[test]
    fn texts_are_freed_with_the_last_result_of_their_grammar() {
        let load = || {
            let grammar = Grammar::builder().sample().unwrap();
            let read = grammar.call(&Cancel::new(), |session| session.read_goal("true"));
            let span = read.unwrap().0.span;
            (grammar, span)
        };
        let ((first, first_span), (_second, second_span)) = (load(), load());
        assert_ne!(first_span.source(), second_span.source());

        let forest = first.parse("kim walks").unwrap();
        drop(first);
        assert_eq!(first_span.text(), "true");
        drop(forest);
        assert_eq!(first_span.location(), None);
        assert_eq!(second_span.text(), "true");
    }
}

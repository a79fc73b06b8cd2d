//! Stopping a thread that cannot be asked to stop.
//!
//! A thread that is frozen inside the allocator, or inside Scryer's table of atoms, keeps a lock that
//! every later engine needs. Those locks are taken in calls below the engine's main loop. So a signal
//! samples the depth of the stack for a round, and the next round freezes it where it is shallowest.

use std::cell::Cell;
use std::os::unix::thread::JoinHandleExt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

/// Samples in a round: enough to meet a goal that is outside a lock for a hundredth of its time.
const ROUND: usize = 1000;
/// How long the thread runs between samples.
const PAUSE: Duration = Duration::from_micros(20);
/// Ends the attempt where the signal is never delivered.
const MOST_SIGNALS: usize = 100 * ROUND;

static IS_FROZEN: AtomicBool = AtomicBool::new(false);

thread_local! {
    static SAMPLES: Cell<usize> = const { Cell::new(0) };
    // Stacks grow downwards, so the highest address is the shallowest.
    static HIGHEST: Cell<usize> = const { Cell::new(0) };
    static HIGHEST_OF_LAST_ROUND: Cell<usize> = const { Cell::new(usize::MAX) };
}

extern "C" fn sample(signal: libc::c_int) {
    let address = std::ptr::from_ref(std::hint::black_box(&signal)).addr();
    if address >= HIGHEST_OF_LAST_ROUND.get() {
        IS_FROZEN.store(true, Ordering::SeqCst);
        loop {
            // SAFETY: `pause` may be called in a signal handler.
            unsafe { libc::pause() };
        }
    }
    HIGHEST.set(HIGHEST.get().max(address));
    SAMPLES.set(SAMPLES.get() + 1);
    if SAMPLES.get().is_multiple_of(ROUND) {
        HIGHEST_OF_LAST_ROUND.set(HIGHEST.take());
    }
}

/// Puts a thread to sleep for good. Its memory is not given back.
pub fn freeze(thread: &JoinHandle<()>) {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    IS_FROZEN.store(false, Ordering::SeqCst);
    // SAFETY: the handler neither allocates nor locks.
    unsafe { libc::signal(libc::SIGUSR2, sample as *const () as libc::sighandler_t) };
    for _ in
        (0..MOST_SIGNALS).take_while(|_| !IS_FROZEN.load(Ordering::SeqCst) && !thread.is_finished())
    {
        // SAFETY: the thread has not been joined or detached, so its handle is valid.
        unsafe { libc::pthread_kill(thread.as_pthread_t(), libc::SIGUSR2) };
        std::thread::sleep(PAUSE);
    }
}

//! Scryer beside the caller, so that it can call Rust and be called again in turn.
//!
//! Scryer cannot be asked to stop. In a child process it is killed: `process.rs` is the parent's
//! side, `child.rs` the child's, and `packet.rs` what passes between them. Where there is no
//! executable to start, it runs on a thread (`thread.rs`), which can only be left to itself.

#[cfg(feature = "cli")]
mod child;
mod packet;
mod process;
mod scryer;
mod thread;

#[cfg(feature = "cli")]
pub use child::serve_if_asked;
#[cfg(feature = "cli")]
pub use process::engine_command;
#[cfg(feature = "server")]
pub use process::own_executable;

use process::Process;
use std::path::Path;
use std::time::Duration;
use thread::Thread;

/// How often memory is measured and buffered output is passed on.
pub const TICK: Duration = Duration::from_millis(10);
/// Waking a thread takes longer than most goals do, so each side looks this long before it sleeps.
const SPIN: Duration = Duration::from_micros(100);

/// What the engine has to say.
pub enum Output {
    Text(String),
    ErrorText(String),
    Frame(String),
}

/// Why an engine says no more.
pub enum Death {
    Crashed,
    OutOfMemory,
    /// Another process, or the system, ended it.
    Killed,
    /// The executable is not this version of petfsg.
    Stranger,
}

/// A running engine. Dropping it stops it, as far as that is possible.
pub enum Engine {
    Process(Process),
    Thread(Thread),
}

impl Engine {
    /// Starts `executable` as an engine, or a thread. The first output is a frame that says it is ready.
    pub fn start(executable: Option<&Path>) -> std::io::Result<Engine> {
        match executable {
            Some(executable) => Process::start(executable).map(Engine::Process),
            None => Thread::start().map(Engine::Thread),
        }
    }

    /// Answers the frame for which the engine is waiting. One that has died is noticed by `receive`.
    pub fn send(&mut self, message: String) {
        match self {
            Engine::Process(process) => process.send(&message),
            Engine::Thread(thread) => thread.send(message),
        }
    }

    /// The next output, if one comes within about a [`TICK`].
    pub fn receive(&mut self) -> Result<Option<Output>, Death> {
        match self {
            Engine::Process(process) => process.receive(),
            Engine::Thread(thread) => thread.receive(),
        }
    }

    /// The memory of the process that the engine is in, when it was last measured.
    pub fn resident_bytes(&self) -> Option<usize> {
        match self {
            Engine::Process(process) => process.resident_bytes,
            Engine::Thread(thread) => thread.resident_bytes,
        }
    }
}

/// The memory of this process, where the system tells. Scryer has no measure of its own.
pub fn resident_bytes() -> Option<usize> {
    memory_stats::memory_stats().map(|stats| stats.physical_mem)
}

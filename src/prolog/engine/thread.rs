//! An engine on a thread of this process.

use super::scryer::{self, Caller};
use super::{Death, Output, SPIN, TICK, resident_bytes};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

/// Once this is dropped, the thread ends as soon as it prints, calls Rust or is done with its goal.
pub struct Thread {
    outputs: Receiver<Output>,
    messages: Sender<String>,
    measured: Instant,
    pub resident_bytes: Option<usize>,
}

impl Thread {
    pub fn start() -> std::io::Result<Thread> {
        let (output_sender, outputs) = sync_channel(1024);
        let (messages, message_receiver) = channel();
        let channels = Channels {
            outputs: output_sender,
            messages: message_receiver,
        };
        scryer::thread().spawn(|| scryer::run(channels))?;
        Ok(Thread {
            outputs,
            messages,
            measured: Instant::now(),
            resident_bytes: None,
        })
    }

    pub fn send(&self, message: String) {
        let _ = self.messages.send(message);
    }

    pub fn receive(&mut self) -> Result<Option<Output>, Death> {
        if self.measured.elapsed() >= TICK {
            self.measured = Instant::now();
            self.resident_bytes = resident_bytes();
        }
        match receive(&self.outputs, TICK) {
            Ok(output) => Ok(Some(output)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Death::Crashed),
        }
    }
}

struct Channels {
    outputs: SyncSender<Output>,
    messages: Receiver<String>,
}

impl Caller for Channels {
    fn tell(&mut self, output: Output) {
        scryer::or_leave(self.outputs.send(output));
    }

    fn listen(&mut self) -> String {
        scryer::or_leave(receive(&self.messages, Duration::MAX))
    }
}

fn receive<T>(receiver: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    while started.elapsed() < SPIN {
        match receiver.try_recv() {
            Ok(item) => return Ok(item),
            Err(_) => std::thread::yield_now(),
        }
    }
    receiver.recv_timeout(patience)
}

//! Scryer on a thread of its own, so that it can call Rust and be called again in turn.

use scryer_prolog::{MachineBuilder, StreamConfig, UserInput};
use std::cell::RefCell;
use std::io::{Cursor, Read, Write};
use std::rc::Rc;
use std::sync::mpsc::{
    Receiver, RecvTimeoutError, Sender, SyncSender, TryRecvError, channel, sync_channel,
};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The name of the engine's thread, by which a panic there is told from one of ours.
const THREAD_NAME: &str = "prolog engine";
/// Scryer recurses on the depth of a term in places. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;
/// Waking a thread takes longer than most goals do, so each side looks this long before it sleeps.
const SPIN: Duration = Duration::from_micros(100);

/// What the engine has to say.
pub enum Output {
    Text(String),
    ErrorText(String),
    Frame(String),
}

/// A running engine. If it is dropped while it waits for a message, it ends.
pub struct Engine {
    outputs: Receiver<Output>,
    messages: Sender<String>,
    thread: JoinHandle<()>,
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

impl Engine {
    /// Starts an engine. Its first output is a frame that says it is ready.
    pub fn start() -> std::io::Result<Engine> {
        silence_engine_panics();
        let (output_sender, outputs) = sync_channel(1024);
        let (messages, message_receiver) = channel();
        let builder = std::thread::Builder::new()
            .name(THREAD_NAME.into())
            .stack_size(STACK_BYTES);
        Ok(Engine {
            outputs,
            messages,
            thread: builder.spawn(|| run(output_sender, message_receiver))?,
        })
    }

    /// Answers the frame for which the engine is waiting.
    pub fn send(&self, message: String) {
        // An engine that has died is noticed when its output is awaited.
        let _ = self.messages.send(message);
    }

    /// The next output, if one comes in time; an error if the engine has died.
    pub fn receive(&self, patience: Duration) -> Result<Option<Output>, ()> {
        match receive(&self.outputs, patience) {
            Ok(output) => Ok(Some(output)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(()),
        }
    }

    /// Stops an engine that is busy with a goal. Scryer offers no way to do that, so its thread
    /// is frozen. One that has crashed is left to clear up, which gives its memory back.
    pub fn abandon(self) {
        if self
            .outputs
            .try_recv()
            .is_err_and(|error| error == TryRecvError::Disconnected)
        {
            let _ = self.thread.join();
        } else {
            #[cfg(unix)]
            super::freeze::freeze(&self.thread);
        }
    }
}

/// The death of the engine is reported as an error of the goal, so its panic is printed only on request.
fn silence_engine_panics() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().name() != Some(THREAD_NAME)
                || std::env::var_os("PETFSG_ENGINE_PANICS").is_some()
            {
                usual(panic);
            }
        }));
    });
}

/// A pipe that the engine can open by name.
struct Pipe {
    path: String,
    _reader: std::io::PipeReader,
    writer: std::io::PipeWriter,
}

impl Pipe {
    #[cfg(unix)]
    fn open() -> Option<Pipe> {
        let (reader, writer) = std::io::pipe().ok()?;
        let path = format!("/dev/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&reader));
        std::fs::File::open(&path).ok().map(|_| Pipe {
            path,
            _reader: reader,
            writer,
        })
    }

    #[cfg(not(unix))]
    fn open() -> Option<Pipe> {
        None
    }

    /// The thread that writes is the one that will read, so it must never wait for room.
    fn write(&self, text: &str) -> std::io::Result<()> {
        const SURELY_FITS: usize = 4096;
        if text.len() <= SURELY_FITS {
            return (&self.writer).write_all(text.as_bytes());
        }
        let mut writer = self.writer.try_clone()?;
        let text = text.to_owned();
        std::thread::Builder::new()
            .spawn(move || writer.write_all(text.as_bytes()))
            .map(drop)
    }
}

fn run(outputs: SyncSender<Output>, messages: Receiver<String>) {
    fn text(written: &mut Cursor<Vec<u8>>) -> String {
        let mut bytes = Vec::new();
        let _ = written.read_to_end(&mut bytes);
        if written.position() as usize == written.get_ref().len() {
            *written = Cursor::default();
        }
        String::from_utf8_lossy(&bytes).into()
    }
    // With nobody left to talk to, unwinding is the only way out of Scryer.
    fn or_leave<T, E>(result: Result<T, E>) -> T {
        result.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(())))
    }
    let input: Rc<RefCell<Option<UserInput>>> = Rc::default();
    let printed = outputs.clone();
    let replies = input.clone();
    let on_output =
        move |written: &mut Cursor<Vec<u8>>| or_leave(printed.send(Output::Text(text(written))));
    let mut frame: Option<String> = None;
    let pipe = Pipe::open();
    let source = pipe
        .as_ref()
        .map_or("none".into(), |pipe| format!("'{}'", pipe.path));
    let reply = move |text: &str| match &pipe {
        Some(pipe) => or_leave(pipe.write(text)),
        None => or_leave(
            replies
                .borrow_mut()
                .as_mut()
                .map_or(Ok(()), |input| input.write_all(text.as_bytes())),
        ),
    };
    // The marks are described in the prelude's bridge.pl.
    let on_error = move |written: &mut Cursor<Vec<u8>>| {
        for part in text(written).split_inclusive(['\u{1}', '\u{2}', '\u{3}', '\u{4}']) {
            let Some(open) = &mut frame else {
                let plain = part
                    .strip_suffix('\u{1}')
                    .inspect(|_| frame = Some(String::new()))
                    .unwrap_or(part);
                or_leave(if plain.is_empty() {
                    Ok(())
                } else {
                    outputs.send(Output::ErrorText(plain.into()))
                });
                continue;
            };
            open.push_str(part);
            let Some(end) = open
                .chars()
                .next_back()
                .filter(|end| ('\u{2}'..='\u{4}').contains(end))
            else {
                continue;
            };
            let mut whole = frame.take().unwrap_or_default();
            whole.pop();
            if end == '\u{2}' && whole.contains("...") {
                reply("a");
                continue;
            }
            or_leave(outputs.send(Output::Frame(whole)));
            if end != '\u{3}' {
                reply(&format!("k{}", or_leave(receive(&messages, Duration::MAX))));
            }
        }
    };
    let (user_input, streams) =
        StreamConfig::from_callbacks(Some(Box::new(on_output)), Some(Box::new(on_error)));
    *input.borrow_mut() = Some(user_input);
    let mut machine = MachineBuilder::new()
        .with_streams(streams)
        .with_toplevel(include_str!("../../prelude/bridge.pl"))
        .build();
    machine
        .run_query(format!("'$toplevel':serve({source})."))
        .next();
}

//! The process that is started to be an engine.
//!
//! It ends when its parent does, however that happens: a waiting engine reads the end of one pipe,
//! and for a busy one the timer's next write to the other fails.

use super::scryer::{self, Caller};
use super::{Output, TICK, packet, resident_bytes};
use std::io::{BufReader, PipeReader, PipeWriter, Write};
use std::process::{ExitCode, exit};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// So many bytes of output are sent without waiting for the timer.
const FULL: usize = 1 << 15;

/// Becomes an engine for good if the process was started as one. Returns a status if it cannot.
pub fn serve_if_asked() -> Option<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.next()? != packet::FLAG {
        return None;
    }
    let arguments: Vec<String> = arguments.flat_map(|text| text.into_string()).collect();
    if let Some((version, rest)) = arguments.split_first()
        && *version == packet::version()
        && let Some((input, output)) = pipes(rest)
    {
        serve(input, output);
    }
    eprintln!("error: {} is for petfsg's own use.", packet::FLAG);
    Some(ExitCode::from(2))
}

/// Output on its way to the parent. One buffer for all kinds keeps them in order.
struct Outbox {
    pipe: PipeWriter,
    packets: Vec<u8>,
    /// Standard output that comes after `packets`, and is yet to become one.
    text: String,
    is_waiting: bool,
    /// Whether the engine has got a message since the last tick.
    has_worked: bool,
}

impl Outbox {
    fn add(&mut self, kind: u8, text: &str) {
        self.end_text();
        packet::write(kind, text, &mut self.packets);
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            packet::write(packet::TEXT, &self.text, &mut self.packets);
            self.text.clear();
        }
    }

    fn flush(&mut self) {
        self.end_text();
        if self.pipe.write_all(&self.packets).is_err() {
            exit(0);
        }
        self.packets.clear();
    }
}

fn lock(outbox: &Mutex<Outbox>) -> MutexGuard<'_, Outbox> {
    outbox.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Parent {
    outbox: Arc<Mutex<Outbox>>,
    messages: BufReader<PipeReader>,
    timer: std::thread::Thread,
}

impl Caller for Parent {
    fn tell(&mut self, output: Output) {
        let mut outbox = lock(&self.outbox);
        match output {
            Output::Text(text) => outbox.text.push_str(&text),
            Output::ErrorText(text) => outbox.add(packet::ERROR_TEXT, &text),
            Output::Frame(text) => outbox.add(packet::FRAME, &text),
        }
        if outbox.packets.len() + outbox.text.len() >= FULL {
            outbox.flush();
        }
    }

    fn listen(&mut self) -> String {
        let mut outbox = lock(&self.outbox);
        outbox.flush();
        outbox.is_waiting = true;
        drop(outbox);
        // This only spins. The read does the waiting.
        packet::is_readable(self.messages.get_ref(), std::time::Duration::ZERO);
        let Some((_, message)) = packet::read(&mut self.messages) else {
            exit(0);
        };
        let mut outbox = lock(&self.outbox);
        outbox.is_waiting = false;
        outbox.has_worked = true;
        self.timer.unpark();
        message
    }
}

fn serve(input: PipeReader, output: PipeWriter) -> ! {
    let outbox = Arc::new(Mutex::new(Outbox {
        pipe: output,
        packets: Vec::new(),
        text: String::new(),
        is_waiting: false,
        has_worked: false,
    }));
    exit_on_panic(outbox.clone());
    let parent = Parent {
        outbox: outbox.clone(),
        messages: BufReader::new(input),
        timer: std::thread::current(),
    };
    let engine = scryer::thread().spawn(move || {
        scryer::run(parent);
        exit(packet::CRASHED)
    });
    if engine.is_err() {
        exit(packet::OUT_OF_MEMORY);
    }
    loop {
        std::thread::sleep(TICK);
        let mut outbox = lock(&outbox);
        if outbox.is_waiting && !outbox.has_worked {
            drop(outbox);
            std::thread::park();
            continue;
        }
        outbox.has_worked = false;
        let bytes = resident_bytes().map_or(String::new(), |bytes| bytes.to_string());
        outbox.add(packet::MEMORY, &bytes);
        outbox.flush();
    }
}

/// The parent reports a panic as an error of the goal, so it is printed only on request.
fn exit_on_panic(outbox: Arc<Mutex<Outbox>>) {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::env::var_os("PETFSG_ENGINE_PANICS").is_some() {
            usual(panic);
        }
        // Scryer panics outside our callbacks, so its thread does not hold the lock.
        lock(&outbox).flush();
        if is_short_of_memory() {
            exit(packet::OUT_OF_MEMORY);
        }
        exit(packet::CRASHED)
    }));
}

/// Scryer doubles its areas, and panics in many different words when it cannot. So try the same.
fn is_short_of_memory() -> bool {
    let wanted = 2 * resident_bytes().unwrap_or(0);
    let mut trial = Vec::<u8>::new();
    let is_refused = trial.try_reserve_exact(wanted).is_err();
    std::hint::black_box(trial);
    is_refused
}

#[cfg(unix)]
fn pipes(arguments: &[String]) -> Option<(PipeReader, PipeWriter)> {
    use std::os::fd::{FromRawFd, OwnedFd};
    extern "C" fn do_nothing(_: libc::c_int) {}
    let take = |argument: &String| {
        let descriptor = argument.parse().ok()?;
        // SAFETY: a descriptor that is not open is refused. Programs that a goal starts do not get it.
        if unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) } < 0 {
            return None;
        }
        // SAFETY: the parent left it open for this, and nothing else here owns it.
        Some(unsafe { OwnedFd::from_raw_fd(descriptor) })
    };
    let [input, output] = arguments else {
        return None;
    };
    if input == output {
        return None;
    }
    // Programs that a goal starts would inherit an ignored Ctrl-C, but do not inherit a handler.
    // SAFETY: the handler does nothing.
    unsafe { libc::signal(libc::SIGINT, do_nothing as *const () as libc::sighandler_t) };
    Some((take(input)?.into(), take(output)?.into()))
}

#[cfg(windows)]
fn pipes(_: &[String]) -> Option<(PipeReader, PipeWriter)> {
    use std::os::windows::io::AsHandle;
    let input = std::io::stdin().as_handle().try_clone_to_owned().ok()?;
    let output = std::io::stdout().as_handle().try_clone_to_owned().ok()?;
    Some((input.into(), output.into()))
}

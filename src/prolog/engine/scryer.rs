//! Scryer itself, with its standard streams turned into texts, frames and messages.

use super::Output;
use scryer_prolog::{MachineBuilder, StreamConfig, UserInput};
use std::cell::RefCell;
use std::io::{Cursor, Read, Write};
use std::rc::Rc;

/// The engine's top level. It describes the marks around a frame.
pub const BRIDGE: &str = include_str!("../../../prelude/bridge.pl");
/// Scryer recurses on the depth of a term in places. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;

/// Whoever the engine works for. If that has gone, these do not return.
pub trait Caller: 'static {
    /// Passes on an output, at the latest before the next `listen`.
    fn tell(&mut self, output: Output);
    /// Waits for the answer to the last frame.
    fn listen(&mut self) -> String;
}

/// The kind of thread that [`run`] needs.
pub fn thread() -> std::thread::Builder {
    std::thread::Builder::new()
        .name("prolog engine".into())
        .stack_size(STACK_BYTES)
}

/// With nobody left to talk to, unwinding is the only way out of Scryer. No panic hook sees it.
pub fn or_leave<T, E>(result: Result<T, E>) -> T {
    result.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(())))
}

/// Solves the caller's goals for as long as there are any.
pub fn run(caller: impl Caller) {
    let pipe = Pipe::open();
    let source = match &pipe {
        Some(pipe) => format!("'{}'", pipe.path),
        None => "none".into(),
    };
    let streams = Rc::new(RefCell::new(Streams {
        caller,
        pipe,
        input: None,
        frame: None,
    }));
    let (for_output, for_error) = (streams.clone(), streams.clone());
    let on_output = move |written: &mut Cursor<Vec<u8>>| {
        for_output.borrow_mut().on_output(take_text(written));
    };
    let on_error = move |written: &mut Cursor<Vec<u8>>| {
        for_error.borrow_mut().on_error(&take_text(written));
    };
    let (input, config) =
        StreamConfig::from_callbacks(Some(Box::new(on_output)), Some(Box::new(on_error)));
    streams.borrow_mut().input = Some(input);
    let mut machine = MachineBuilder::new()
        .with_streams(config)
        .with_toplevel(BRIDGE)
        .build();
    machine
        .run_query(format!("'$toplevel':serve({source})."))
        .next();
}

fn take_text(written: &mut Cursor<Vec<u8>>) -> String {
    let mut bytes = Vec::new();
    let _ = written.read_to_end(&mut bytes);
    written.get_mut().clear();
    written.set_position(0);
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}

/// Our end of the engine's standard streams.
struct Streams<C> {
    caller: C,
    pipe: Option<Pipe>,
    /// Takes the replies where there is no pipe.
    input: Option<UserInput>,
    /// The frame that has begun and not yet ended.
    frame: Option<String>,
}

impl<C: Caller> Streams<C> {
    fn on_output(&mut self, text: String) {
        if !text.is_empty() {
            self.caller.tell(Output::Text(text));
        }
    }

    fn on_error(&mut self, text: &str) {
        const ENDS: [char; 3] = ['\u{2}', '\u{3}', '\u{4}'];
        let mut rest = text;
        while !rest.is_empty() {
            let Some(mut frame) = self.frame.take() else {
                let mut plain = std::mem::take(&mut rest);
                if let Some(parts) = plain.split_once('\u{1}') {
                    (plain, rest) = parts;
                    self.frame = Some(String::new());
                }
                if !plain.is_empty() {
                    self.caller.tell(Output::ErrorText(plain.into()));
                }
                continue;
            };
            let Some(at) = rest.find(ENDS) else {
                frame.push_str(rest);
                self.frame = Some(frame);
                return;
            };
            frame.push_str(&rest[..at]);
            self.on_frame(frame, rest.as_bytes()[at]);
            rest = &rest[at + 1..];
        }
    }

    fn on_frame(&mut self, frame: String, end: u8) {
        if end == 2 && frame.contains("...") {
            return self.reply("a");
        }
        self.caller.tell(Output::Frame(frame));
        if end != 3 {
            let message = self.caller.listen();
            self.reply(&format!("k{message}"));
        }
    }

    fn reply(&mut self, text: &str) {
        if let Some(pipe) = &self.pipe {
            or_leave(pipe.write(text));
        } else if let Some(input) = &mut self.input {
            or_leave(input.write_all(text.as_bytes()));
        }
    }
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

//! A grammar as the server knows it, and the server's handle on its loader.

use super::messages::{Answer, Order, Report};
use super::server::Event;
use crate::prolog::{engine_command, own_executable};
use crate::session::symbols::Kind;
use indexmap::IndexMap;
use lsp_server::RequestId;
use lsp_types::{Diagnostic, Range};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::time::Instant;

/// Files by their real paths, each with what it defines if the grammar says.
pub type Files = IndexMap<PathBuf, Option<Kind>>;

/// One grammar. All but `loader` is from the latest load that has ended.
#[derive(Default)]
pub struct Project {
    pub loader: Option<Loader>,
    /// Whether the present texts have been given to a loader.
    pub is_current: bool,
    /// With those that the present load has come to.
    pub files: Files,
    /// Whether a load has run to its end, so that the grammar is known to read no other files.
    pub has_all_files: bool,
    pub report: Report,
    /// Those without a file are about the whole grammar.
    pub diagnostics: Vec<(Option<PathBuf>, Diagnostic)>,
}

impl Project {
    /// Whether the grammar reads a file, or may yet turn out to.
    pub fn may_read(&self, file: &PathBuf) -> bool {
        !self.has_all_files || self.files.contains_key(file)
    }

    /// Whether the present texts are yet to be loaded.
    pub fn is_loading(&self) -> bool {
        !self.is_current
            || self
                .loader
                .as_ref()
                .is_some_and(|loader| !loader.has_loaded)
    }
}

/// A request for a hover that waits for the loader's description.
pub struct Question {
    pub request: RequestId,
    pub range: Range,
    /// The text of the definition.
    pub source: String,
}

/// A running loader. Dropping this kills it.
pub struct Loader {
    /// Tells its events from those of the loaders before it.
    pub number: u64,
    pub has_loaded: bool,
    /// When it must have answered.
    pub deadline: Option<Instant>,
    pub files: Files,
    pub questions: VecDeque<Question>,
    process: Child,
    has_ended: bool,
    orders: Sender<Order>,
}

impl Loader {
    /// Starts this program again as a loader, with the same flags.
    pub fn start(number: u64, events: Sender<Event>) -> std::io::Result<Loader> {
        let mut command = engine_command(&own_executable());
        command.args(std::env::args_os().skip(1)).arg("--loader");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        // The programs that a trusted grammar starts are to end with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = command.spawn()?;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (orders, unsent) = channel::<Order>();
        let loader = Loader {
            number,
            has_loaded: false,
            deadline: None,
            files: Files::new(),
            questions: VecDeque::new(),
            process,
            has_ended: false,
            orders,
        };
        let (mut input, output) = pipes.ok_or(std::io::ErrorKind::BrokenPipe)?;

        // The server waits for neither pipe.
        std::thread::Builder::new().spawn(move || -> std::io::Result<()> {
            for order in unsent {
                input.write_all((serde_json::to_string(&order)? + "\n").as_bytes())?;
            }
            Ok(())
        })?;
        std::thread::Builder::new().spawn(move || {
            for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
                if let Ok(answer) = serde_json::from_slice::<Answer>(&line) {
                    events.send(Event::Loader(number, Some(answer))).ok()?;
                }
            }
            events.send(Event::Loader(number, None)).ok()
        })?;
        Ok(loader)
    }

    /// Gives an order. That the loader has gone comes as an event.
    pub fn order(&self, order: Order) {
        let _ = self.orders.send(order);
    }

    /// Kills the process. One that was ending already keeps its status.
    pub fn end(&mut self) -> Option<ExitStatus> {
        #[cfg(unix)]
        // SAFETY: a plain system call. The group is the loader's, and `wait` has not yet given up its id.
        if !std::mem::replace(&mut self.has_ended, true) {
            unsafe { libc::killpg(self.process.id() as libc::pid_t, libc::SIGKILL) };
        }
        let _ = self.process.kill();
        self.process.wait().ok()
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.end();
    }
}

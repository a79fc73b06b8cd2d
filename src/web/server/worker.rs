//! The processes that make the server's pages. Whatever a grammar does there, the server can end it.
//!
//! A worker reads one [`Order`] on each line of its input, and answers with a line of JSON.

use crate::prolog::{end_with_parent, own_executable};
use crate::session::Session;
use crate::solve::Fault;
use crate::web::{Context, Delivery, Request, Response};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// A worker that has grown by this much since it loaded is replaced, since the engine gives no memory back.
const MOST_GROWTH: usize = 64 << 20;
/// Sets an answer apart from whatever a program that the grammar runs may print.
const ANSWER_MARK: &str = "\u{1e}answer ";

/// What a worker is asked.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// Load these paths, or with none the sample. The answer is [`Loaded`].
    Open(Vec<PathBuf>),
    /// Load a saved state. The answer is [`Loaded`].
    Restore(String),
    /// Answer a query string. The answer is [`Served`].
    Serve(String),
}

/// What came of loading.
#[derive(Serialize, Deserialize, Default)]
pub struct Loaded {
    /// The saved state, if files were opened and a grammar came of them.
    pub state: Option<String>,
    pub files: Vec<PathBuf>,
    pub errors: usize,
    pub diagnostics: Vec<String>,
    /// If there are errors, the text of each file that the diagnostics name.
    pub quoted: HashMap<String, String>,
    /// Whether a file that was asked for cannot be had.
    pub is_unreadable: bool,
}

/// A page, and whether its maker should be replaced.
#[derive(Serialize, Deserialize)]
pub struct Served {
    pub response: Response,
    pub is_spent: bool,
}

/// Why a worker gave no answer.
pub enum Silence {
    TooSlow,
    Gone,
}

/// The server's handle on a worker, which ends with it.
pub struct Worker {
    process: Child,
    answers: Receiver<String>,
}

impl Worker {
    /// Starts this program as a worker, with the global `flags`.
    pub fn start(flags: &[String]) -> std::io::Result<Worker> {
        let mut command = Command::new(own_executable());
        command
            .arg("worker")
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut process = command.spawn()?;
        let ((sender, answers), output) = (channel(), process.stdout.take());
        std::thread::Builder::new().spawn(move || {
            let lines = output
                .into_iter()
                .flat_map(|output| BufReader::new(output).lines().map_while(Result::ok));
            lines
                .filter_map(|line| Some(line.split_once(ANSWER_MARK)?.1.to_string()))
                .try_for_each(|line| sender.send(line))
        })?;
        Ok(Worker { process, answers })
    }

    /// Gives an order, and waits for the answer.
    pub fn ask<T: DeserializeOwned>(
        &mut self,
        order: &Order,
        patience: Duration,
    ) -> Result<T, Silence> {
        let line = serde_json::to_string(order).map_err(|_| Silence::Gone)? + "\n";
        self.process
            .stdin
            .as_mut()
            .and_then(|input| input.write_all(line.as_bytes()).ok())
            .ok_or(Silence::Gone)?;
        match self.answers.recv_timeout(patience) {
            Ok(answer) => serde_json::from_str(&answer).map_err(|_| Silence::Gone),
            Err(RecvTimeoutError::Timeout) => Err(Silence::TooSlow),
            Err(RecvTimeoutError::Disconnected) => Err(Silence::Gone),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Takes orders until the server has gone.
pub fn work(session: &Session) -> Result<(), Fault> {
    end_with_parent();
    let mut settled = None;
    loop {
        let Some(Ok(line)) = session.console().input().next(usize::MAX >> 1) else {
            return Ok(());
        };
        let order = serde_json::from_str(&line)
            .map_err(|_| Fault::plain("This command is for the server's own use."))?;
        let (answer, _) = session.console().capture(|| match order {
            Order::Open(paths) => {
                let opened = if paths.is_empty() {
                    session.open_sample()
                } else {
                    session.open(&paths)
                };
                serde_json::to_string(&loaded(
                    session,
                    opened.and_then(|()| session.state_text()).map(Some),
                ))
            }
            Order::Restore(state) => serde_json::to_string(&loaded(
                session,
                session
                    .restore("the state", state.as_bytes())
                    .map(|()| None),
            )),
            Order::Serve(query) => {
                let request = Request::from_query(&query);
                let context = Context {
                    session,
                    request: &request,
                    delivery: Delivery::Server,
                };
                let result = context.response();
                let has_halted = matches!(result, Err(Fault::Halt(_)));
                let response = result.unwrap_or_else(|fault| context.refusal(fault));
                let has_grown = session
                    .prolog
                    .resident_bytes()
                    .zip(settled)
                    .is_some_and(|(now, then)| now > then + MOST_GROWTH);
                serde_json::to_string(&Served {
                    response,
                    is_spent: has_halted || has_grown,
                })
            }
        });
        settled = settled.or_else(|| session.prolog.resident_bytes());
        session
            .console()
            .say(&format!("{ANSWER_MARK}{}", answer.unwrap_or_default()));
        session.console().flush();
    }
}

fn loaded(session: &Session, state: Result<Option<String>, Fault>) -> Loaded {
    let is_unreadable = matches!(state, Err(Fault::Unreadable(_)));
    let state = state
        .and_then(|state| session.grammar_name().map(|_| state))
        .unwrap_or_else(|fault| {
            session.report(fault.recover().unwrap_or_else(|_| {
                crate::syntax::Diagnostic::plain("The grammar's program halted.")
            }));
            None
        });
    session.keep_to_page_time();
    let diagnostics: Vec<String> = session
        .take_diagnostics()
        .iter()
        .map(ToString::to_string)
        .collect();
    let mut quoted = HashMap::new();
    for source in session.sources() {
        let name = source.name();
        if session.errors() > 0 && diagnostics.iter().any(|text| text.contains(&*name)) {
            quoted.insert(name.to_string(), source.text().to_string());
        }
    }
    Loaded {
        state,
        quoted,
        files: session.source_files(),
        errors: session.errors(),
        diagnostics,
        is_unreadable,
    }
}

//! Where printed text goes, and where typed text comes from.

use super::Lines;
use crate::solve::Fault;
use std::cell::{Cell, RefCell, RefMut};
use std::io::{ErrorKind, Write};

/// Standard output, standard error and standard input, as Rust and Prolog share them.
pub struct Console {
    pending: RefCell<String>,
    captures: RefCell<Vec<String>>,
    captured_log: RefCell<Option<String>>,
    column: Cell<usize>,
    broken: Cell<Option<ErrorKind>>,
    input: RefCell<Lines>,
}

impl Default for Console {
    fn default() -> Console {
        let input = RefCell::new(Lines::new(std::io::stdin()));
        Console {
            pending: RefCell::default(),
            captures: RefCell::default(),
            captured_log: RefCell::default(),
            column: Cell::new(0),
            broken: Cell::new(None),
            input,
        }
    }
}

impl Console {
    /// Prints to standard output, or to the innermost capture.
    pub fn print(&self, text: &str) {
        if let Some(capture) = self.captures.borrow_mut().last_mut() {
            return capture.push_str(text);
        }
        self.column.set(column_after(self.column.get(), text));
        self.pending.borrow_mut().push_str(text);
        if self.pending.borrow().len() > 1 << 15 {
            self.flush();
        }
    }

    /// Prints a line.
    pub fn say(&self, line: &str) {
        self.print(line);
        self.print("\n");
    }

    /// Ends the present line, unless nothing is on it.
    pub fn end_line(&self) {
        if self.column() > 0 {
            self.print("\n");
        }
    }

    /// How many characters the present line has.
    pub fn column(&self) -> usize {
        self.captures
            .borrow()
            .last()
            .map_or(self.column.get(), |capture| column_after(0, capture))
    }

    /// Prints to standard error, unless that is captured.
    pub fn log(&self, text: &str) {
        if let Some(capture) = &mut *self.captured_log.borrow_mut() {
            return capture.push_str(text);
        }
        self.flush();
        // There is nowhere to report that this failed.
        let _ = std::io::stderr().write_all(text.as_bytes());
    }

    /// Runs `work`, and returns what it prints instead of showing it.
    pub fn capture<R>(&self, work: impl FnOnce() -> R) -> (R, String) {
        self.begin_capture();
        let result = work();
        (result, self.end_capture())
    }

    /// Keeps what is printed from now on.
    pub fn begin_capture(&self) {
        self.captures.borrow_mut().push(String::new());
    }

    /// What has been printed since the innermost capture began.
    pub fn end_capture(&self) -> String {
        self.captures.borrow_mut().pop().unwrap_or_default()
    }

    /// Runs `work`, and returns what it prints to standard error instead of showing it.
    pub fn capture_log<R>(&self, work: impl FnOnce() -> R) -> (R, String) {
        let outer = self.captured_log.replace(Some(String::new()));
        let result = work();
        (result, self.captured_log.replace(outer).unwrap_or_default())
    }

    /// How many bytes the innermost capture holds.
    pub fn captured(&self) -> usize {
        self.captures.borrow().last().map_or(0, String::len)
    }

    /// Shows all that has been printed.
    pub fn flush(&self) {
        let text = self.pending.take();
        if text.is_empty() {
            return;
        }
        let mut out = std::io::stdout().lock();
        if let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            self.broken.set(Some(error.kind()));
        }
    }

    /// Ends the program if its output can no longer be written: quietly if the reader has gone.
    pub fn check(&self) -> Result<(), Fault> {
        match self.broken.get() {
            None => Ok(()),
            Some(ErrorKind::BrokenPipe) => Err(Fault::Halt(0)),
            Some(other) => {
                self.broken.set(Some(ErrorKind::BrokenPipe));
                let _ = writeln!(
                    std::io::stderr(),
                    "error: Cannot write the output: {other}."
                );
                Err(Fault::Halt(2))
            }
        }
    }

    /// Standard input. If it has no line ready, what has been printed is shown first.
    pub fn input(&self) -> RefMut<'_, Lines> {
        if !self.input.borrow().is_ready() {
            self.flush();
        }
        self.input.borrow_mut()
    }

    /// Notes that the terminal has moved to a new line by itself.
    pub fn note_new_line(&self) {
        self.column.set(0);
    }
}

fn column_after(column: usize, text: &str) -> usize {
    text.rsplit_once('\n').map_or_else(
        || column + text.chars().count(),
        |(_, line)| line.chars().count(),
    )
}

impl Drop for Console {
    fn drop(&mut self) {
        self.flush();
    }
}

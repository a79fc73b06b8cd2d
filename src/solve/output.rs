//! What hooks print on the store. It is held until their sentence is known not to need the engine.
//!
//! The engine finds all solutions of a hook before the rule goes on with the first, and the store
//! finds them one by one. So that the lines come in the engine's order, a hook is *rehearsed*: run
//! to its end for its output alone, and undone. It then runs again, in silence, for its bindings.

use super::Fault::{self, Declined};
use super::arithmetic::value;
use super::primitives::{Success, is_variable, name};
use super::{Limit, Machine, Program};
use crate::syntax::{Operators, Style, Term, format};
use crate::tfs::{Node, Outside};
use std::ops::ControlFlow::{Break, Continue};

/// Where text goes.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Stream {
    Output,
    Error,
}

/// What decides how a term is written.
#[derive(Clone, Default, PartialEq)]
pub struct Notation {
    pub operators: Operators,
    /// Whether the program defines `portray/1`.
    pub has_portray: bool,
}

/// Text that has not been shown yet.
#[derive(Default)]
pub struct Printed {
    /// In the order in which they were printed.
    pub pieces: Vec<(Stream, String)>,
    /// How many characters the present line of the output has.
    column: usize,
    bytes: usize,
}

impl Printed {
    /// Nothing yet, on a line that has `column` characters.
    pub fn at(column: usize) -> Printed {
        Printed {
            column,
            ..Printed::default()
        }
    }

    fn push(&mut self, stream: Stream, text: String) {
        self.bytes += text.len();
        if stream == Stream::Output {
            self.column = match text.rsplit_once('\n') {
                Some((_, line)) => line.chars().count(),
                None => self.column + text.chars().count(),
            };
        }
        match self.pieces.last_mut() {
            Some((last, piece)) if *last == stream => piece.push_str(&text),
            _ => self.pieces.push((stream, text)),
        }
    }
}

/// A machine's part in printing.
#[derive(Default)]
pub struct Output {
    /// While there is none, a hook that prints is declined.
    pub held: Option<Printed>,
    /// Whether one has been declined for that reason.
    pub was_wanted: bool,
    is_rehearsing: bool,
    /// What the host has said of its output, if the engine has not run since.
    pub(super) is_direct: Option<bool>,
}

/// A predicate that prints.
#[derive(Clone, Copy)]
pub(super) enum Printer {
    Write,
    Quoted,
    Print,
    Character,
    NewLine,
    Tab,
    Format,
    Flush,
}

/// Each with its number of arguments. With one more, the first is a stream.
pub(super) const PRINTERS: [(&str, usize, Printer); 8] = [
    ("write", 1, Printer::Write),
    ("writeq", 1, Printer::Quoted),
    ("print", 1, Printer::Print),
    ("put_char", 1, Printer::Character),
    ("nl", 0, Printer::NewLine),
    ("tab", 1, Printer::Tab),
    ("format", 2, Printer::Format),
    ("flush_output", 0, Printer::Flush),
];

impl Machine<'_> {
    /// Whether the engine would print just what the store does, and on the host's console.
    pub fn may_print(&mut self) -> bool {
        let Some(host) = self.setting.host else {
            return false;
        };
        let notation = &self.setting.procedures.notation;
        *self
            .output
            .is_direct
            .get_or_insert_with(|| host.prints_directly(notation))
    }

    /// Has a hook print all that it would in the engine; false if it has no solution.
    pub(super) fn rehearse(&mut self, goal: Node, once: bool) -> Success {
        // A hook has woken a goal that calls another. The engine would finish the first one first.
        if self.output.is_rehearsing {
            return Err(Declined);
        }
        let mut solutions = 0;
        self.output.is_rehearsing = true;
        let flow = self.solve(Program::INNER_CALL, [goal], &mut |machine| {
            solutions += 1;
            machine.setting.limits.check(Limit::Solutions, solutions)?;
            Ok(if once { Break(()) } else { Continue(()) })
        });
        self.output.is_rehearsing = false;
        flow.map(|_| solutions > 0)
    }

    pub(super) fn print(&mut self, printer: Printer, stream: Option<Node>, a: &[Node]) -> Success {
        let Some(held) = &self.output.held else {
            self.output.was_wanted = true;
            return Err(Declined);
        };
        if !self.output.is_rehearsing {
            return Ok(true);
        }
        let named = stream.map(|stream| name(&self.store, stream)).transpose()?;
        let (stream, column) = match named {
            None | Some("user_output") => (Stream::Output, held.column),
            Some("user_error") => (Stream::Error, 0),
            Some(_) => return Err(Declined),
        };
        let text = self.text(printer, a, column)?;
        let held = self.output.held.get_or_insert_default();
        held.push(stream, text);
        self.setting.limits.check(Limit::Memory, held.bytes >> 20)?;
        Ok(true)
    }

    fn text(&self, printer: Printer, a: &[Node], column: usize) -> Result<String, Fault> {
        const MOST_BLANKS: i64 = 10_000;
        let Notation {
            operators,
            has_portray,
        } = &self.setting.procedures.notation;
        let write = |style: Style| {
            let style = Style {
                numbered: true,
                ..style
            };
            Ok(style.write(&self.printable(a[0])?))
        };
        match printer {
            Printer::Print if *has_portray => Err(Declined),
            Printer::Write | Printer::Print => write(Style::plain(operators)),
            Printer::Quoted => write(Style::quoted(operators)),
            Printer::Character => {
                let letter: char = name(&self.store, a[0])?.parse().map_err(|_| Declined)?;
                Ok(letter.into())
            }
            Printer::NewLine => Ok("\n".into()),
            Printer::Flush => Ok(String::new()),
            Printer::Tab => match value(&self.store, a[0])?.as_small() {
                Some(count @ 0..=MOST_BLANKS) => Ok(" ".repeat(count as usize)),
                _ => Err(Declined),
            },
            Printer::Format => {
                let control = self.printable(a[0])?.text().ok_or(Declined)?;
                if *has_portray && control.contains("~p") {
                    return Err(Declined);
                }
                let arguments = self.printable(a[1])?;
                let arguments = arguments.items().unwrap_or(vec![&arguments]);
                format(&control, &arguments, operators, column).map_err(|_| Declined)
            }
        }
    }

    /// The term at a node, unless it is cyclic or has a structure in it.
    fn printable(&self, node: Node) -> Result<Term, Fault> {
        let mut outside = Outside::default();
        let term = self.store.extract(node, &mut outside);
        if outside.is_empty() {
            return Ok(term);
        }
        if !outside.iter().all(|node| is_variable(&self.store, *node)) {
            return Err(Declined);
        }
        // A variable keeps its name from one line to the next.
        Ok(term.rewrite(&mut |term| {
            let number = outside[term.as_var()? as usize].number() as u32;
            Some(Term::var(number))
        }))
    }
}

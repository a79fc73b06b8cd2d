//! The debugger: steps through descriptions, principles and relations with their source lines.
//!
//! The machine cannot go back, but it does the same each time. So to retry is to start again and
//! run in silence up to the step that is wanted.

use super::Session;
use super::results::structure_result;
use crate::solve::{Fault, Limit, Machine, Observer, Point, Port};
use crate::syntax::{Span, abridged, on_one_line};
use std::cell::{Cell, RefCell};

const HELP: &str = "  c or Enter   creep: go to the next step
  s            skip: go on to the next step of this clause, or of its caller
  l            leap: go on to a breakpoint
  r            retry: go back to the start of this clause
  f            fail this step
  d            show the structure that this step describes
  + [FILE:LINE]  set a breakpoint, here if no place is given; - removes one
  a            abort
";

/// The lines at which a leap stops. They last as long as the session.
#[derive(Default)]
pub struct Breakpoints(RefCell<Vec<(String, usize)>>);

impl Breakpoints {
    /// Sets or removes the breakpoint at a line of the files whose names end in `file`.
    pub fn set(&self, file: &str, line: usize, is_set: bool) {
        let mut places = self.0.borrow_mut();
        places.retain(|place| (place.0.as_str(), place.1) != (file, line));
        if is_set {
            places.push((file.into(), line));
        }
    }

    /// The breakpoint on the line of `span`, by its number.
    fn at(&self, span: Span) -> Option<usize> {
        let places = self.0.borrow();
        let at = if places.is_empty() {
            None
        } else {
            span.position()
        }?;
        places.iter().position(|(file, line)| {
            *line == at.line && std::path::Path::new(&*at.file).ends_with(file)
        })
    }
}

/// When to stop next.
#[derive(Clone, Copy)]
enum Pace {
    Creep,
    /// At a step of this level or a lower one.
    Skip(u32),
    Leap,
    /// At the step with this number, after starting again.
    Retry(usize),
}

/// One run under the debugger.
pub struct Debugger<'s> {
    session: &'s Session,
    pace: Cell<Pace>,
    steps: Cell<usize>,
    /// The level of each clause that is running, and the number of its first step.
    clauses: RefCell<Vec<(u32, usize)>>,
    /// The steps that the user has made fail, which must fail again on the way to a retry.
    failed: RefCell<Vec<usize>>,
    latest: Cell<Option<(Port, Span)>>,
    breakpoint: Cell<Option<usize>>,
    is_aborted: Cell<bool>,
}

impl<'s> Debugger<'s> {
    pub fn new(session: &'s Session) -> Debugger<'s> {
        Debugger {
            session,
            pace: Cell::new(Pace::Creep),
            steps: Cell::new(0),
            clauses: RefCell::default(),
            failed: RefCell::default(),
            latest: Cell::new(None),
            breakpoint: Cell::new(None),
            is_aborted: Cell::new(false),
        }
    }

    /// Runs `work`, which must have this observe its machine, once more for each retry. `None` if aborted.
    pub fn run<R>(&self, mut work: impl FnMut() -> Result<R, Fault>) -> Result<Option<R>, Fault> {
        loop {
            self.steps.set(0);
            self.clauses.borrow_mut().clear();
            self.latest.set(None);
            match work() {
                Err(_) if self.is_aborted.get() => return Ok(None),
                Err(_) if matches!(self.pace.get(), Pace::Retry(step) if step <= self.steps.get()) =>
                    {}
                result => return result.map(Some),
            }
        }
    }

    fn stops_at(&self, point: Point, step: usize) -> bool {
        let breakpoint = self.session.state::<Breakpoints>().at(point.span);
        let is_new_breakpoint =
            self.breakpoint.replace(breakpoint) != breakpoint && breakpoint.is_some();
        match self.pace.get() {
            Pace::Creep => true,
            Pace::Skip(level) => point.level <= level || point.is_start,
            Pace::Leap => is_new_breakpoint,
            Pace::Retry(wanted) => step == wanted,
        }
    }

    fn show(&self, machine: &Machine, point: Point, step: usize) {
        const LONGEST: usize = 70;
        let text = abridged(&on_one_line(&point.span.text()), LONGEST);
        let what = match point.port {
            Port::Enter => format!("Enter: {}", point.origin.name),
            Port::Apply(_) => format!("Apply: {text}"),
            Port::Call => format!("Call: {text}"),
            Port::Fail { clashed: true } => {
                format!("Fail: {text}: {}", machine.store.clash(&[]).headline())
            }
            Port::Fail { clashed: false } => format!("Fail: {text}"),
        };
        let place = point.span.location().unwrap_or_default();
        self.session
            .console()
            .print(&format!("{step:>4} {what} ({place}) ? "));
    }

    /// The user's next command. At the end of input there is none.
    fn command(&self) -> Option<String> {
        let console = self.session.console();
        console.flush();
        let line = console.input().next(self.session.limits().get(Limit::Line));
        // A terminal has shown the line break already.
        if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
            console.note_new_line();
        }
        console.end_line();
        line.map(|line| line.unwrap_or_else(|start| start).trim().to_string())
    }

    fn change_breakpoint(&self, point: Point, place: &str, is_set: bool) {
        let here = || {
            point
                .span
                .position()
                .map(|at| (at.file.to_string(), at.line))
        };
        let place = match place.rsplit_once(':') {
            Some((file, line)) => line.parse().ok().map(|line| (file.to_string(), line)),
            None if place.is_empty() => here(),
            None => place
                .parse()
                .ok()
                .zip(here())
                .map(|(line, (file, _))| (file, line)),
        };
        let Some((file, line)) = place else {
            return self.session.console().say("A breakpoint is at FILE:LINE.");
        };
        let breakpoints = self.session.state::<Breakpoints>();
        breakpoints.set(&file, line, is_set);
        self.breakpoint.set(breakpoints.at(point.span));
        let done = if is_set { "set" } else { "removed" };
        self.session
            .console()
            .say(&format!("Breakpoint {done} at {file}:{line}."));
    }

    fn show_structure(&self, machine: &mut Machine, point: Point) -> Result<(), Fault> {
        let Port::Apply(node) = point.port else {
            self.session
                .console()
                .say("Only an Apply step has a structure.");
            return Ok(());
        };
        let structure = machine.store.freeze(&[node]);
        let panel = structure_result(self.session, &*self.session.grammar()?, &structure)?;
        self.session.console().print(&panel.text(false));
        Ok(())
    }

    /// Asks until the user says how to go on; false if the step is to fail.
    fn converse(&self, machine: &mut Machine, point: Point, step: usize) -> Result<bool, Fault> {
        loop {
            self.show(machine, point, step);
            let command = self.command().unwrap_or("a".into());
            self.pace.set(Pace::Creep);
            match command.split_at_checked(1).unwrap_or(("", &command)) {
                ("" | "c", "") => return Ok(true),
                ("s", "") => self.pace.set(Pace::Skip(point.level)),
                ("l", "") => self.pace.set(Pace::Leap),
                ("f", "") => {
                    self.failed.borrow_mut().push(step);
                    return Ok(false);
                }
                ("r", "") => {
                    let first = self.clauses.borrow().last().map_or(1, |(_, first)| *first);
                    self.failed.borrow_mut().retain(|failed| *failed < first);
                    self.pace.set(Pace::Retry(first));
                    return Err(Fault::Interrupted);
                }
                ("a", "") => {
                    self.is_aborted.set(true);
                    return Err(Fault::Interrupted);
                }
                ("d", "") => self.show_structure(machine, point)?,
                (sign @ ("+" | "-"), place) => {
                    self.change_breakpoint(point, place.trim(), sign == "+")
                }
                _ => self.session.console().print(HELP),
            }
            if !matches!(self.pace.get(), Pace::Creep) {
                return Ok(true);
            }
        }
    }
}

impl Observer for Debugger<'_> {
    fn reach(&self, machine: &mut Machine, point: Point) -> Result<bool, Fault> {
        // One description may take several instructions, and what petfsg adds has no source.
        let kind = |port: &Port| std::mem::discriminant(port);
        let is_repeated = self
            .latest
            .get()
            .is_some_and(|(port, span)| kind(&port) == kind(&point.port) && span == point.span);
        if point.span.source().is_none()
            || is_repeated && matches!(point.port, Port::Apply(_)) && !point.is_start
        {
            return Ok(true);
        }
        self.latest.set(Some((point.port, point.span)));
        let step = self.steps.get() + 1;
        self.steps.set(step);
        let mut clauses = self.clauses.borrow_mut();
        let begins = point.port == Port::Enter || point.is_start;
        clauses.retain(|(level, _)| *level < point.level || *level == point.level && !begins);
        if clauses.last().is_none_or(|(level, _)| *level < point.level) {
            clauses.push((point.level, step));
        }
        drop(clauses);
        if !self.stops_at(point, step) {
            return Ok(!self.failed.borrow().contains(&step));
        }
        // The time that the user takes is not the sentence's.
        machine.deadline = None;
        self.converse(machine, point, step)
    }
}

//! Rust's side of the bridge: goals go to the engine, and its calls come back, nested to any depth.

use super::confinement::Guard;
use super::database::Database;
use super::engine::{Death, Engine, Output, TICK};
use super::{Console, wire};
use crate::solve::{Fault, Flow, Interrupt, Limit, Limits};
use crate::syntax::{Diagnostic, Operators, Quotes, Style, Term, abridged, near_matches};
use crate::tfs::{share, unshare};
use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::time::{Duration, Instant};

const RESTARTED: &str = "The Prolog engine was restarted. Consulted files and the grammar are still loaded; asserted clauses are gone.";

/// What answers the engine's calls of predicates that are written in Rust.
pub trait Server {
    /// The goal as each of its solutions instantiates it.
    fn answer(&self, goal: &Term) -> Result<Vec<Term>, Fault>;
    /// Shows a problem that does not stop the goal.
    fn report(&self, problem: Diagnostic);
}

/// A goal for the engine.
pub struct Query<'a> {
    /// May have equations for shared subterms.
    pub goal: &'a Term,
    /// What is to come back for each solution; the goal itself if there is none.
    pub template: Option<&'a Term>,
    pub first_only: bool,
    /// Whether the limits on steps and time apply, as they do to hooks.
    pub is_limited: bool,
}

/// The Prolog system: a program, its operators, and an engine once one is needed.
#[derive(Default)]
pub struct Prolog {
    pub console: Console,
    pub database: RefCell<Database>,
    pub operators: RefCell<Operators>,
    pub quotes: Cell<Quotes>,
    pub limits: Cell<Limits>,
    /// Stops whatever runs on this program's behalf.
    pub interrupt: Interrupt,
    /// The `petfsg` program that is started as the engine. Without one, the engine is a thread.
    pub executable: Option<PathBuf>,
    pub(super) guard: Guard,
    engine: RefCell<Option<Engine>>,
    /// When the console was last flushed for a running goal.
    flushed: Cell<Option<Instant>>,
    engine_operators: RefCell<Operators>,
    /// Counts the engines that have been lost, so that the goals around a lost one notice.
    generation: Cell<usize>,
    depth: Cell<usize>,
    /// The fault that is on its way through Prolog as an exception.
    thrown: RefCell<Option<Fault>>,
    /// The exception that is on its way through Rust as a fault.
    raised: RefCell<Option<Term>>,
}

/// The limits of one goal, from its start.
struct Watch {
    deadline: Option<Instant>,
    /// The least memory that the engine has been seen with.
    memory: Option<usize>,
    /// When the goal was first found to be interrupted or late.
    overdue_since: Option<Instant>,
}

impl Prolog {
    /// Whether an engine is running.
    pub fn is_running(&self) -> bool {
        self.engine.borrow().is_some()
    }

    /// Whether an engine has been given up. One on a thread may then still be running.
    pub fn has_lost_an_engine(&self) -> bool {
        self.generation.get() > 0
    }

    /// The memory of this process and of the engine's, where the system tells.
    #[cfg(feature = "server")]
    pub fn resident_bytes(&self) -> Option<usize> {
        let of_child = match &*self.engine.borrow() {
            Some(engine @ Engine::Process(_)) => engine.resident_bytes().unwrap_or(0),
            _ => 0,
        };
        Some(super::engine::resident_bytes()? + of_child)
    }

    /// Calls `each` with every solution, and with whether it is known to be the last.
    pub fn solve(
        &self,
        server: &dyn Server,
        query: Query,
        each: &mut dyn FnMut(Term, bool) -> Flow,
    ) -> Result<(), Fault> {
        self.limits
            .get()
            .check(Limit::Nesting, self.depth.get() + 1)?;
        self.depth.set(self.depth.get() + 1);
        let result = self.guarded(server, query.goal, false, || {
            self.converse(server, query, each)
        });
        self.depth.set(self.depth.get() - 1);
        result
    }

    fn converse(
        &self,
        server: &dyn Server,
        query: Query,
        each: &mut dyn FnMut(Term, bool) -> Flow,
    ) -> Result<(), Fault> {
        let limits = self.limits.get();
        let seconds = Duration::from_secs(limits.get(Limit::Seconds) as u64);
        let mut watch = Watch {
            deadline: Instant::now()
                .checked_add(seconds)
                .filter(|_| query.is_limited),
            memory: None,
            overdue_since: None,
        };
        if !self.is_running() {
            self.start_engine(server)?;
        }
        let (goal, equations) = unshare(query.goal);
        let pair = Term::new(
            "-",
            [
                self.database.borrow_mut().prepare(
                    goal,
                    &Term::list([query.goal].into_iter().chain(query.template).cloned()),
                ),
                query.template.unwrap_or(goal).clone(),
            ],
        );
        let wanted = Term::atom(if query.first_only { "first" } else { "all" });
        let limit = if query.is_limited {
            Term::int(limits.get(Limit::Steps))
        } else {
            Term::atom("none")
        };
        let mut message = Term::new(
            "solve",
            [
                share(pair, equations.into_iter().cloned().collect()),
                wanted,
                limit,
            ],
        );
        let generation = self.generation.get();
        let mut stopped = Ok(());
        loop {
            self.send(server, &message)?;
            let frame = self.next_frame(server, &mut watch)?;
            let (frame, equations) = unshare(&frame);
            let whole =
                |part: &Term| share(part.clone(), equations.iter().copied().cloned().collect());
            let result = match frame.parts() {
                Some(("call", [goal, output])) => {
                    self.serve(server, &whole(goal), output.is("returned"))
                }
                Some(("solution", [solution])) => each(whole(solution), false)
                    .map(|flow| Term::atom(if flow.is_break() { "stop" } else { "next" })),
                Some(("last", [solution])) => return each(whole(solution), true).map(drop),
                Some(("raised", [ball])) => return Err(self.caught(ball)),
                Some(("exceeded", [])) => return Err(limits.exceeded(Limit::Steps)),
                _ => return stopped,
            };
            message = match result {
                Err(fault) if self.generation.get() != generation => return Err(fault),
                _ if self.generation.get() != generation => {
                    return Err(Fault::plain("The goal was lost with the Prolog engine."));
                }
                Ok(reply) => reply,
                Err(fault @ Fault::Halt(_)) => return Err(self.lose_engine(fault)),
                Err(fault) if frame.infix("call").is_some() => {
                    Term::new("throw", [self.throw(fault)])
                }
                Err(fault) => {
                    stopped = Err(fault);
                    Term::atom("stop")
                }
            };
        }
    }

    fn serve(&self, server: &dyn Server, goal: &Term, returns_output: bool) -> Result<Term, Fault> {
        let answer = || self.guarded(server, goal, true, || server.answer(goal));
        let (answers, printed) = if returns_output {
            self.console.capture(answer)
        } else {
            (answer(), String::new())
        };
        Ok(Term::new(
            "answers",
            [Term::codes(&printed), Term::list(apart(answers?))],
        ))
    }

    fn send(&self, server: &dyn Server, message: &Term) -> Result<(), Fault> {
        /// How many times its length the engine needs to read a text.
        const READING_COST: usize = 32;
        let operators = self.operators.borrow();
        let changes = operators.changes_from(&self.engine_operators.borrow());
        if !changes.is_empty() {
            self.engine_operators.replace(operators.clone());
        }
        let declare = |(priority, specifier, name)| {
            let declaration = Term::new(
                "op",
                [Term::int(priority), Term::atom(specifier), Term::atom(name)],
            );
            Term::new("catch", [declaration, Term::var(0), Term::atom("true")])
        };
        let setup = changes
            .into_iter()
            .map(declare)
            .chain(self.database.borrow_mut().setup_for(message));
        let warnings = self.database.borrow_mut().take_warnings();
        for warning in warnings {
            server.report(warning);
        }
        // The variables of the two parts need not be kept apart, since each setup goal is undone.
        let mut text = String::new();
        wire::write(
            &Term::new("message", [Term::list(setup), message.clone()]),
            &mut text,
        );
        if let Err(fault) = self
            .limits
            .get()
            .check(Limit::Memory, (text.len() * READING_COST) >> 20)
        {
            server.report(Diagnostic::warning(Default::default(), RESTARTED));
            return Err(self.lose_engine(fault));
        }
        if let Some(engine) = &mut *self.engine.borrow_mut() {
            engine.send(format!("{:09}{text}.\n", text.len() + 2));
        }
        Ok(())
    }

    fn start_engine(&self, server: &dyn Server) -> Result<(), Fault> {
        let engine = Engine::start(self.executable.as_deref())
            .map_err(|error| Fault::plain(format!("Cannot start the Prolog engine: {error}.")))?;
        self.engine.replace(Some(engine));
        // Nothing is lost with an engine that has not been given anything, so there is no warning.
        let ready = self.await_frame(server, None);
        ready.map(drop).map_err(|fault| self.lose_engine(fault))
    }

    /// Waits for a frame that needs an answer. The engine does not survive a fault.
    fn next_frame(&self, server: &dyn Server, watch: &mut Watch) -> Result<Term, Fault> {
        self.await_frame(server, Some(watch)).map_err(|fault| {
            if !matches!(fault, Fault::Halt(_)) {
                server.report(Diagnostic::warning(Default::default(), RESTARTED));
            }
            self.lose_engine(fault)
        })
    }

    /// Prints and keeps watch until a frame comes.
    fn await_frame(
        &self,
        server: &dyn Server,
        mut watch: Option<&mut Watch>,
    ) -> Result<Term, Fault> {
        let mut has_printed = false;
        loop {
            let output = match &mut *self.engine.borrow_mut() {
                Some(engine) => engine.receive(),
                None => Err(Death::Crashed),
            };
            let mut frame = None;
            match output.map_err(fault_of)? {
                Some(Output::Frame(text)) => frame = self.read_frame(server, &text)?,
                Some(Output::Text(text)) => {
                    self.console.print(&text);
                    has_printed = true;
                    let captured = self.console.captured() >> 20;
                    self.limits.get().check(Limit::Memory, captured)?;
                }
                Some(Output::ErrorText(text)) => self.console.log(&text),
                None => {}
            }
            let now = Instant::now();
            let is_due = self.flushed.get().is_none_or(|then| now - then >= TICK);
            // Rust may take long over a frame, and there is no timer meanwhile.
            if is_due || (has_printed && frame.is_some()) {
                self.console.flush();
                self.flushed.set(Some(now));
            }
            self.console.check()?;
            match &mut watch {
                Some(watch) => {
                    self.check_memory(watch)?;
                    self.check_time(watch, now)?;
                }
                None => self.interrupt.check()?,
            }
            if let Some(frame) = frame {
                return Ok(frame);
            }
        }
    }

    /// The frame, unless it is one that needs no answer.
    fn read_frame(&self, server: &dyn Server, text: &str) -> Result<Option<Term>, Fault> {
        let frame = wire::read(text)
            .ok_or_else(|| Fault::plain("The Prolog engine sent a term that cannot be read."))?;
        match unshare(&frame).0.parts() {
            Some(("refused", [error])) => {
                let error = self.describe(error);
                let message = format!("The Prolog engine refused a clause: {error}");
                server.report(Diagnostic::plain(message));
                Ok(None)
            }
            // Scryer's heap does not shrink, so only a new engine has room again.
            Some(("raised", [ball])) if is_out_of_memory(ball) => Err(fault_of(Death::OutOfMemory)),
            _ => Ok(Some(frame)),
        }
    }

    /// A fault if the goal is interrupted or late, and has not ended by itself in a moment.
    fn check_time(&self, watch: &mut Watch, now: Instant) -> Result<(), Fault> {
        /// Rust may have noticed first and thrown an exception, which the engine survives.
        const GRACE: Duration = Duration::from_millis(50);
        let fault = match self.interrupt.check() {
            Err(fault) => fault,
            Ok(()) if watch.deadline.is_some_and(|end| now > end) => {
                self.limits.get().exceeded(Limit::Seconds)
            }
            Ok(()) => return Ok(()),
        };
        if now - *watch.overdue_since.get_or_insert(now) < GRACE {
            return Ok(());
        }
        Err(fault)
    }

    fn check_memory(&self, watch: &mut Watch) -> Result<(), Fault> {
        let Some(now) = self
            .engine
            .borrow()
            .as_ref()
            .and_then(Engine::resident_bytes)
        else {
            return Ok(());
        };
        let least = watch.memory.map_or(now, |least| least.min(now));
        watch.memory = Some(least);
        self.limits.get().check(Limit::Memory, (now - least) >> 20)
    }

    fn lose_engine(&self, fault: Fault) -> Fault {
        self.engine.take();
        self.engine_operators.take();
        self.generation.set(self.generation.get() + 1);
        self.database.borrow_mut().forget_engine();
        fault
    }

    /// The exception that a fault is in Prolog.
    fn throw(&self, fault: Fault) -> Term {
        let ball = match fault.clone().recover() {
            Ok(error)
                if let Some(ball) = self
                    .raised
                    .take()
                    .filter(|ball| self.describe(ball) == error.message) =>
            {
                ball
            }
            Ok(error) => Term::new(
                "error",
                [
                    Term::new("petfsg_error", [Term::atom(error.message.as_str())]),
                    Term::var(0),
                ],
            ),
            Err(_) => Term::atom("$aborted"),
        };
        self.thrown.replace(Some(fault));
        ball
    }

    fn caught(&self, ball: &Term) -> Fault {
        // An error with one of ISO Prolog's terms has our message as its context.
        let parts = ball
            .infix("error")
            .into_iter()
            .flat_map(|(kind, context)| [kind, context]);
        let message = parts
            .filter_map(Term::parts)
            .find(|(name, _)| *name == "petfsg_error");
        let message = message.and_then(|(_, arguments)| arguments.first()?.atomic_text());
        let message = message.unwrap_or_else(|| self.describe(ball));
        self.raised.replace(Some(ball.clone()));
        match self.thrown.take() {
            Some(Fault::Interrupted) if ball.is("$aborted") => Fault::Interrupted,
            Some(fault)
                if fault
                    .clone()
                    .recover()
                    .is_ok_and(|error| error.message == message) =>
            {
                fault
            }
            _ => Fault::plain(message),
        }
    }

    /// An exception in words.
    fn describe(&self, ball: &Term) -> String {
        let operators = self.operators.borrow();
        let show = |term: &Term| {
            let without_mark =
                |term: &Term| term.as_atom()?.name().strip_suffix(' ').map(Term::atom);
            abridged(
                &Style::quoted(&operators).write(&term.rewrite(&mut |term| without_mark(term))),
                300,
            )
        };
        let Some((kind, context)) = ball.infix("error") else {
            return if ball.is("$aborted") {
                "Aborted.".into()
            } else {
                format!("Uncaught exception: {}.", show(ball))
            };
        };
        let problem = match kind.parts() {
            Some(("existence_error", [what, culprit])) if what.is("procedure") => {
                let name = culprit
                    .arguments()
                    .first()
                    .and_then(Term::atomic_text)
                    .unwrap_or_default();
                let near = near_matches(&name, self.database.borrow().names()).join(" or ");
                let help = if near.is_empty() {
                    near
                } else {
                    format!(" Did you mean {near}?")
                };
                return format!("Unknown procedure {}.{help}", show(culprit));
            }
            Some(("instantiation_error", [])) => {
                "Instantiation error: an argument is not bound enough".into()
            }
            Some(("type_error", [wanted, found])) => {
                format!(
                    "Type error: expected {}, found {}",
                    show(wanted),
                    show(found)
                )
            }
            Some(("domain_error", [wanted, found])) => {
                format!(
                    "Domain error: expected {}, found {}",
                    show(wanted),
                    show(found)
                )
            }
            _ => format!("Uncaught exception: {}", show(kind)),
        };
        if context.as_var().is_some() {
            format!("{problem}.")
        } else {
            format!("{problem}, in {}.", show(context))
        }
    }
}

/// The terms, with no variable in two of them.
fn apart(terms: Vec<Term>) -> Vec<Term> {
    let mut offset = 0;
    let shifted = |term: Term| {
        let first = offset;
        offset += term.next_var();
        if first == 0 {
            term
        } else {
            term.rewrite(&mut |term| term.as_var().map(|id| Term::var(id + first)))
        }
    };
    terms.into_iter().map(shifted).collect()
}

fn fault_of(death: Death) -> Fault {
    Fault::plain(match death {
        Death::Crashed => "The Prolog engine crashed on this goal.",
        Death::OutOfMemory => "The Prolog engine ran out of memory.",
        Death::Killed => "The Prolog engine was killed, perhaps by a system that is out of memory.",
        Death::Stranger => {
            "Cannot start the Prolog engine: its executable is not this version of petfsg."
        }
    })
}

/// Whether this is Scryer's exception for a heap that cannot grow. It has no `error/2` round it.
fn is_out_of_memory(ball: &Term) -> bool {
    matches!(ball.parts(), Some(("resource_error", [what])) if what.is("memory"))
}

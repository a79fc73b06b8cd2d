//! Calls of Prolog goals, on the store or in the engine.

use super::control::is_construct;
use super::inspection::copy_out;
use super::machine::{Alternative, Frame, Next};
use super::procedures::Procedure;
use super::{Fault, Flow, Hook, Limit, Machine, Mode, Program, Stats, Wanted};
use crate::syntax::{Atom, Term, atom, deep};
use crate::tfs::{Cell, Content, Node, Outside, Store, Type, Variables};
use smallvec::SmallVec;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// A goal with more solutions than this is named when a limit is met after it.
const MANY_SOLUTIONS: usize = 100;

impl<'g> Machine<'g> {
    /// Calls the Prolog goal at `goal`.
    pub fn call(&mut self, goal: Node, wanted: Wanted, next: Next<'_, 'g>) -> Flow {
        let mut solutions = 0;
        let mut later_fault = false;
        let mut clock = self.stats.timed.then(Instant::now);
        let mut spent = std::time::Duration::ZERO;
        let block = if wanted == Wanted::First {
            Program::ONCE
        } else {
            Program::CALL
        };
        let result = self.solve(block, [goal], &mut |machine| {
            solutions += 1;
            machine.setting.limits.check(Limit::Solutions, solutions)?;
            spent += clock.map(|started| started.elapsed()).unwrap_or_default();
            let flow = next(machine).inspect_err(|_| later_fault = true);
            clock = clock.map(|_| Instant::now());
            flow
        });
        if let (Some(started), Content::Compound(name, _)) = (clock, self.store.content(goal)) {
            Stats::charge(&mut self.stats.by_hook, name, 1, spent + started.elapsed());
        }
        let is_endless =
            |fault: &Fault| matches!(fault, Fault::Limit(..)) && solutions > MANY_SOLUTIONS;
        result.map_err(|fault| match fault {
            Fault::Error(_) | Fault::Limit(..) if !later_fault && !is_endless(&fault) => fault
                .within(Default::default(), || {
                    format!("the goal {}", self.outline_of(goal))
                }),
            // The limit may have been met after the goal, but only because that kept succeeding.
            fault if is_endless(&fault) => fault.within(Default::default(), || {
                let name = self.procedure_of(goal);
                format!("the goal {name}, after {solutions} solutions of it")
            }),
            fault => fault,
        })
    }

    /// The predicate that a goal calls. PETFSG-II calls its procedures through `call_prolog/1`.
    fn procedure_of(&self, goal: Node) -> String {
        let term = self.store.extract(goal, &mut Default::default());
        if let Some(("call_prolog", [call])) = term.parts()
            && let Some([name, arguments @ ..]) = call.items().as_deref()
        {
            return format!("{name}/{}", arguments.len());
        }
        self.outline_of(goal)
    }

    /// What `read` makes of the store at the first solution of the goal at `goal`, if there is one.
    pub fn call_once<R>(
        &mut self,
        goal: Node,
        mut read: impl FnMut(&mut Store) -> Result<R, Fault>,
    ) -> Result<Option<R>, Fault> {
        let mut found = None;
        let flow = self.call(goal, Wanted::First, &mut |machine| {
            found = Some(read(&mut machine.store)?);
            Ok(Break(()))
        });
        flow.map(|_| found)
    }

    /// A goal as its first solution instantiates it. The engine is asked only if it is needed.
    pub fn first_solution(&mut self, goal: &Term) -> Result<Option<Term>, Fault> {
        self.attempt(|machine| {
            let node = machine.store.build(goal, &mut Variables::default());
            machine.call_once(node, |store| {
                Ok(store.extract(node, &mut Outside::default()))
            })
        })
    }

    /// The start of a term, for a message.
    fn outline_of(&self, node: Node) -> String {
        let text = self
            .store
            .extract(node, &mut Default::default())
            .rewrite(&mut |term| {
                term.as_var()
                    .map(|_| crate::syntax::Kind::Var(0, "...".into()).into())
            });
        crate::syntax::abridged(&text.to_string(), 100)
    }

    /// Calls a hook on the store.
    pub(super) fn call_hook(
        &mut self,
        goal: Node,
        once: bool,
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        if self
            .setting
            .procedures
            .are_suspended
            .load(Ordering::Relaxed)
        {
            return Err(Fault::Declined);
        }
        if self.output.held.is_some() && !self.rehearse(goal, once)? {
            return Ok(false);
        }
        self.call_term(goal, &[], frame)
    }

    /// Calls a term on the store, with `more` arguments after its own.
    pub(super) fn call_term(
        &mut self,
        goal: Node,
        more: &[Node],
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        let name = match self.store.content(goal) {
            Content::Compound(name, _) => name,
            Content::Constant(cell) => cell.as_atom().ok_or(Fault::Declined)?,
            Content::Typed(_) => return Err(Fault::Declined),
        };
        let arity = self.store.children(goal).len();
        if (name, arity) == (atom!(":"), 2) && !more.is_empty() {
            let goal = self.store.resolve(goal);
            if self.store.content(goal.argument(0)) != Content::Constant(Cell::atom(atom!("user")))
            {
                return Err(Fault::Declined);
            }
            // A step is counted, since the closure may be cyclic.
            self.step(frame)?;
            return deep(|| self.call_term(goal.argument(1), more, frame));
        }
        if is_construct(name, arity + more.len()) {
            let whole = if more.is_empty() {
                goal
            } else {
                let arguments = self.store.children(goal).chain(more.iter().copied());
                self.store.compound(name, arguments.map(Cell::link))
            };
            return self.call_construct(whole, frame);
        }
        let first = self.registers.len();
        self.registers
            .extend(self.store.children(goal).chain(more.iter().copied()));
        self.call_procedure(name, first, frame)
    }

    /// Calls a predicate on the store. Its arguments are the registers from `first` on.
    pub(super) fn call_procedure(
        &mut self,
        name: Atom,
        first: usize,
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        match self
            .setting
            .procedures
            .get(name, self.registers.len() - first)
            .ok_or(Fault::Declined)?
        {
            Procedure::Clauses(clauses) => self.call_clauses(clauses, first, frame),
            Procedure::Primitive(primitive) => {
                let success = primitive(&mut self.store, &self.registers[first..]);
                self.registers.truncate(first);
                success
            }
            Procedure::Call => {
                let arguments: SmallVec<[Node; 4]> = self.registers.drain(first..).collect();
                self.step(frame)?;
                deep(|| self.call_term(arguments[0], &arguments[1..], frame))
            }
            Procedure::Control(control) => {
                let argument = self.registers[first];
                self.registers.truncate(first);
                self.call_control(control, argument, frame)
            }
            Procedure::Printer(printer, has_stream) => {
                let mut arguments: SmallVec<[Node; 4]> = self.registers.drain(first..).collect();
                let stream = has_stream.then(|| arguments.remove(0));
                self.print(printer, stream, &arguments)
            }
            Procedure::FindAll => {
                let [template, goal, list] = [0, 1, 2].map(|index| self.registers[first + index]);
                self.registers.truncate(first);
                self.find_all(template, goal, list)
            }
        }
    }

    fn find_all(&mut self, template: Node, goal: Node, list: Node) -> Result<bool, Fault> {
        // Each level takes room on the Rust stack, which no limit counts.
        const MOST_NESTED: usize = 100;
        let end = self.store.content(self.store.list_items(list).1);
        let may_be_list =
            end == Content::Typed(Type::BOT) || end == Content::Constant(Cell::atom(atom!("[]")));
        if self.collecting == MOST_NESTED || !may_be_list {
            return Err(Fault::Declined);
        }
        let mut copies = Vec::new();
        let mut bytes = 0;
        self.collecting += 1;
        let flow = self.solve(Program::INNER_CALL, [goal], &mut |machine| {
            let copy = copy_out(&mut machine.store, template)?;
            bytes += copy.bytes();
            copies.push(copy);
            machine
                .setting
                .limits
                .check(Limit::Memory, bytes >> 20)
                .map(Continue)
        });
        self.collecting -= 1;
        let items = flow.map(|_| {
            Vec::from_iter(
                copies
                    .iter()
                    .map(|copy| Cell::link(self.store.thaw(copy).item(0))),
            )
        })?;
        if self.ball.is_some() {
            return Ok(false);
        }
        let found = self.store.list(items);
        Ok(self.store.unify(list, found))
    }

    /// Has the engine solve a goal, and leaves a choice for each further answer.
    pub(super) fn ask_engine(
        &mut self,
        goal: Node,
        once: bool,
        frame: &Frame<'g>,
    ) -> Result<bool, Fault> {
        let host = self.setting.host.ok_or(Fault::Declined)?;
        self.stats.bridge_calls += 1;
        self.output.is_direct = None;
        let wanted = if once { Wanted::First } else { Wanted::All };
        let exported = self.store.export(goal);
        let answers = host.run_hook(
            &exported,
            wanted,
            &mut Running {
                machine: self,
                goal,
            },
        )?;
        let answers: Vec<Node> = answers
            .iter()
            .filter_map(|answer| self.store.import(answer))
            .collect();
        // What Prolog hands back has met its constraints already.
        self.store.events.clear();
        self.check_resources()?;
        for answer in answers.iter().skip(1).rev() {
            self.leave_choice(*frame, Alternative::Answer(goal, *answer));
        }
        Ok(answers
            .first()
            .is_some_and(|answer| self.store.impose(goal, *answer)))
    }
}

/// A goal that the engine is solving, and the machine that waits for it.
struct Running<'m, 'g> {
    machine: &'m mut Machine<'g>,
    goal: Node,
}

impl Hook for Running<'_, '_> {
    fn name(&self) -> String {
        let store = &self.machine.store;
        match store.content(self.goal) {
            Content::Compound(name, arity) if !is_construct(name, arity) => {
                format!("{name}/{arity}")
            }
            _ => self.machine.outline_of(self.goal),
        }
    }

    fn admits(&mut self, state: &Term) -> Result<bool, Fault> {
        let goal = self.goal;
        let steps = self
            .machine
            .setting
            .limits
            .get(Limit::Steps)
            .min(u32::MAX as usize);
        let verdict = self.machine.speculate(Mode::Native, steps, |machine| {
            let Some(state) = machine.store.import(state) else {
                return Ok(false);
            };
            machine.store.events.clear();
            let now = machine.store.children(state).next().unwrap_or(state);
            Ok(machine.store.impose(goal, now)
                && machine.settle(&mut |_| Ok(Break(())))?.is_break())
        });
        // What cannot be decided without a side effect is decided when the hook returns.
        self.machine.check_resources()?;
        Ok(verdict.unwrap_or(true))
    }
}

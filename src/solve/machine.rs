//! The backtracking machine that runs compiled clauses on the store.

use super::code::{Block, Op};
use super::optimise::optimise;
use super::output::{Notation, Output, Printed};
use super::{
    BlockId, Failure, Fault, Interrupt, Limit, Limits, Observer, Procedures, Program, Stats,
};
use crate::syntax::{Term, deep};
use crate::tfs::{Frozen, Mark, Node, Signature, Store};
use std::ops::ControlFlow;
use std::time::Instant;

/// How many solutions of a Prolog goal are of use.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Wanted {
    First,
    All,
}

/// The Prolog engine, as the machine sees it.
pub trait Host {
    /// The goal of a hook as each of its solutions instantiates it.
    fn run_hook(
        &self,
        goal: &Term,
        wanted: Wanted,
        hook: &mut dyn Hook,
    ) -> Result<Vec<Term>, Fault>;
    /// Whether the engine writes terms in this notation, and has its current output on the console.
    fn prints_directly(&self, notation: &Notation) -> bool;
    /// How many characters the console's present line has.
    fn column(&self) -> usize;
    /// Puts on the console what hooks have printed on the store.
    fn show(&self, printed: &Printed);
}

/// A hook that the engine is running.
pub trait Hook {
    /// What messages call it.
    fn name(&self) -> String;
    /// Whether the grammar admits `Goal-Structure`: the hook's goal as it is now, and any structure.
    fn admits(&mut self, state: &Term) -> Result<bool, Fault>;
}

/// Where Prolog goals are run.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Mode {
    /// In the engine, through the [`Host`].
    Engine,
    /// On the store; whatever needs the engine is [`Fault::Declined`].
    Native,
    /// Nowhere. Cuts and tests are ignored too, so every real solution is an instance of one found.
    Sketch,
    /// As `Sketch`, and relations are taken to hold.
    Outline,
    /// As `Sketch`, but whatever has a choice is taken to hold, so there is at most one solution.
    Certain,
    /// As `Sketch`, but the goals of rules are run too.
    Restricted,
    /// As `Restricted`, but a relation is taken to hold if its choice turns on what is not known.
    Cautious,
}

/// Whether to look for more solutions.
pub type Flow = Result<ControlFlow<()>, Fault>;

/// What to do with each solution. It may solve further goals.
pub type Next<'n, 'g> = &'n mut dyn FnMut(&mut Machine<'g>) -> Flow;

/// All that a machine runs against.
#[derive(Clone, Copy)]
pub struct Setting<'g> {
    pub signature: &'g Signature,
    pub program: &'g Program,
    pub procedures: &'g Procedures,
    /// Threads other than the engine's own have none.
    pub host: Option<&'g dyn Host>,
    pub limits: Limits,
    pub interrupt: &'g Interrupt,
}

/// A block being run, or one to go on with later.
#[derive(Clone, Copy)]
pub(super) struct Frame<'g> {
    pub block: &'g Block,
    pub pc: u32,
    /// Where the block's registers begin.
    pub base: u32,
    /// The number, from 1, of the frame to go on with; 0 if a solution has then been found.
    pub next: u32,
    /// How many choices a cut leaves.
    pub barrier: u32,
    /// The principle for whose sake the block runs.
    pub cause: BlockId,
}

#[derive(Clone, Copy)]
pub(super) enum Alternative<'g> {
    Resume,
    /// Further clauses, for the arguments in the registers of the frame.
    Clauses(&'g [Block]),
    /// A goal, and a further answer that the engine gave for it.
    Answer(Node, Node),
    /// Nothing to try: a `catch/3`, whose goal is running while this variable is unbound.
    Catcher(Node),
}

/// A point to come back to, and what to try there.
#[derive(Clone, Copy)]
pub(super) struct Choice<'g> {
    pub frame: Frame<'g>,
    pub alternative: Alternative<'g>,
    pub heights: Heights,
}

/// How high the store and the stacks were. Going back is cutting them to this.
#[derive(Clone, Copy)]
pub(super) struct Heights {
    store: Mark,
    registers: u32,
    frames: u32,
}

/// A store, and the stacks for solving goals on it.
pub struct Machine<'g> {
    pub store: Store<'g>,
    pub setting: Setting<'g>,
    pub mode: Mode,
    pub stats: Stats,
    /// While there are roots, failures are examined, with paths that start at them.
    pub explained_roots: Vec<Node>,
    pub failure: Option<Failure>,
    pub observer: Option<&'g dyn Observer>,
    /// Whether the observer has yet to hear of the latest call of [`Machine::solve`].
    pub(super) is_starting: bool,
    /// Whether blocks are run in their optimised form.
    is_optimising: bool,
    pub deadline: Option<Instant>,
    pub output: Output,
    /// What has been thrown, on its way to a `catch/3`.
    pub(super) ball: Option<Frozen>,
    pub(super) registers: Vec<Node>,
    pub(super) frames: Vec<Frame<'g>>,
    /// How many calls of `findall/3` are under way.
    pub(super) collecting: usize,
    /// How many tests of conditions are.
    pub(super) nesting: usize,
    pub(super) choices: Vec<Choice<'g>>,
    steps: usize,
    steps_allowed: usize,
}

impl<'g> Machine<'g> {
    /// A machine with an empty store.
    pub fn new(setting: Setting<'g>, mode: Mode) -> Machine<'g> {
        Machine {
            store: Store::new(setting.signature),
            setting,
            mode,
            stats: Stats::default(),
            explained_roots: Vec::new(),
            failure: None,
            observer: None,
            is_starting: false,
            is_optimising: false,
            deadline: None,
            output: Output::default(),
            ball: None,
            registers: Vec::new(),
            frames: Vec::new(),
            collecting: 0,
            nesting: 0,
            choices: Vec::new(),
            steps: 0,
            steps_allowed: setting.limits.get(Limit::Steps),
        }
    }

    /// Begins a task that may take as many steps as the limit allows.
    pub fn new_task(&mut self) {
        self.steps_allowed = self
            .steps
            .saturating_add(self.setting.limits.get(Limit::Steps));
    }

    /// Runs `work` in another mode, and for at most `steps` steps; `None` if it does not finish.
    pub fn speculate<R>(
        &mut self,
        mode: Mode,
        steps: usize,
        work: impl FnOnce(&mut Self) -> Result<R, Fault>,
    ) -> Option<R> {
        let before = (self.mode, self.steps_allowed, self.store.mark());
        (self.mode, self.steps_allowed) = (mode, self.steps + steps);
        let held = self.output.held.take();
        let result = work(self);
        self.output.held = held;
        (self.mode, self.steps_allowed) = (before.0, before.1);
        self.store.rollback(before.2);
        result.ok()
    }

    /// Runs `work` with optimised code, unless something follows the machine's steps.
    pub fn optimising<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.is_optimising;
        self.is_optimising = !self.is_observed() && self.explained_roots.is_empty();
        let result = work(self);
        self.is_optimising = before;
        result
    }

    /// The form of a block that is to be run.
    #[inline(always)]
    pub(super) fn code_of(&self, block: &'g Block) -> &'g Block {
        if !self.is_optimising {
            return block;
        }
        let optimised = || {
            Box::new(optimise(
                block,
                self.setting.program,
                self.setting.signature,
            ))
        };
        block.optimised.get_or_init(optimised)
    }

    /// Runs `work` and undoes it; if a hook declines, runs it again with the engine.
    pub fn attempt<R>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let mode = self.mode;
        let mark = self.store.mark();
        let mut run = |machine: &mut Self, mode| {
            machine.mode = mode;
            machine.new_task();
            let result = work(machine);
            machine.store.rollback(mark);
            result
        };
        let result = match run(self, mode) {
            Err(Fault::Declined) if self.setting.host.is_some() => run(self, Mode::Engine),
            result => result,
        };
        self.mode = mode;
        result
    }

    /// Runs the goals that the latest changes have woken.
    #[inline]
    pub fn settle(&mut self, next: Next<'_, 'g>) -> Flow {
        if self.store.events.is_empty() {
            next(self)
        } else {
            self.solve(Program::NOTHING, [], next)
        }
    }

    /// Unifies two nodes, and notes why not if failures are being examined.
    #[inline]
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        let unified = self.store.unify(a, b);
        if !unified && !self.explained_roots.is_empty() {
            self.examine_failure(None, true);
        }
        unified
    }

    /// Calls `next` for each solution of a block, and then undoes all that the block did.
    pub fn solve(
        &mut self,
        block: BlockId,
        arguments: impl IntoIterator<Item = Node>,
        next: Next<'_, 'g>,
    ) -> Flow {
        let heights = self.heights();
        let floor = self.choices.len();
        let block = self.setting.program.block(block);
        let frame = self.frame_for(block, arguments, 0, Program::NOTHING);
        let result = deep(|| self.run(frame, floor, next));
        self.choices.truncate(floor);
        self.restore(heights);
        if result.is_err() {
            self.ball = None;
        }
        result
    }

    #[inline]
    fn heights(&self) -> Heights {
        Heights {
            store: self.store.mark(),
            registers: self.registers.len() as u32,
            frames: self.frames.len() as u32,
        }
    }

    #[inline]
    pub(super) fn restore(&mut self, heights: Heights) {
        self.store.rollback(heights.store);
        self.registers.truncate(heights.registers as usize);
        self.frames.truncate(heights.frames as usize);
    }

    #[inline]
    pub(super) fn frame_for(
        &mut self,
        block: &'g Block,
        arguments: impl IntoIterator<Item = Node>,
        next: u32,
        cause: BlockId,
    ) -> Frame<'g> {
        let block = self.code_of(block);
        let base = self.registers.len();
        self.registers.extend(arguments);
        self.grow_registers(base + block.registers as usize);
        // The innermost principle takes the blame for whatever it calls.
        let cause = if block.origin.is_principle {
            block.id
        } else {
            cause
        };
        Frame {
            block,
            pc: 0,
            base: base as u32,
            next,
            barrier: self.choices.len() as u32,
            cause,
        }
    }

    /// Makes the registers this many. Blocks of a fixed size are written without a call.
    #[inline(always)]
    pub(super) fn grow_registers(&mut self, count: usize) {
        while self.registers.len() < count {
            self.registers.extend_from_slice(&[Node::NOWHERE; 16]);
        }
        self.registers.truncate(count);
    }

    /// Keeps a frame to go on with, unless it has nothing left to do.
    #[inline]
    pub(super) fn keep(&mut self, frame: Frame<'g>) -> u32 {
        // So a last call needs no frame.
        if matches!(frame.block.ops[frame.pc as usize], Op::Proceed) {
            return frame.next;
        }
        self.frames.push(frame);
        self.frames.len() as u32
    }

    #[inline]
    pub(super) fn leave_choice(&mut self, frame: Frame<'g>, alternative: Alternative<'g>) {
        self.choices.push(Choice {
            frame,
            alternative,
            heights: self.heights(),
        });
    }

    /// Counts a step. Reading the clock is dear, so the other limits are looked at seldom.
    #[inline]
    pub(super) fn step(&mut self, frame: &Frame<'g>) -> Result<(), Fault> {
        self.steps += 1;
        if self.steps > self.steps_allowed || self.steps.is_multiple_of(1 << 14) {
            self.check_steps(frame)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn check_steps(&self, frame: &Frame<'g>) -> Result<(), Fault> {
        let checked = if self.steps > self.steps_allowed {
            Err(self.setting.limits.exceeded(Limit::Steps))
        } else {
            self.check_resources()
        };
        checked.map_err(|fault| {
            self.origins(frame)
                .iter()
                .rev()
                .fold(fault, |fault, at| fault.within(at.span, || at.name.clone()))
        })
    }

    /// An error if the work has been interrupted, or has taken too much time or memory.
    pub fn check_resources(&self) -> Result<(), Fault> {
        self.setting.interrupt.check()?;
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() > deadline)
        {
            return Err(self.setting.limits.exceeded(Limit::Seconds));
        }
        let stacks = size_of_val(&*self.registers)
            + size_of_val(&*self.frames)
            + size_of_val(&*self.choices);
        self.setting
            .limits
            .check(Limit::Memory, (self.store.bytes() + stacks) >> 20)
    }
}

//! The backtracking machine that runs compiled clauses on the store.

use super::code::{Block, Key, Op, Register};
use super::{BlockId, Failure, Fault, Interrupt, Limit, Limits, Procedures, Program, Stats};
use crate::syntax::{Term, deep};
use crate::tfs::{Content, Feature, Identity, Mark, Node, Signature, Store, Type};
use std::ops::ControlFlow;
use std::time::Instant;

/// How many solutions of a Prolog goal are of use.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Wanted {
    First,
    All,
}

/// The Prolog engine, as the rooms above it see it.
pub trait Host {
    /// The goal as each of its solutions instantiates it.
    fn solutions(&self, goal: &Term, wanted: Wanted) -> Result<Vec<Term>, Fault>;
}

/// Where Prolog goals are run.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Mode {
    Engine,
    /// On the store; whatever might have a side effect is [`Fault::Declined`].
    Native,
    /// Nowhere. Cuts and tests are ignored too, so every real solution is an instance of one found.
    Sketch,
    /// As `Sketch`, and relations are taken to hold.
    Outline,
    /// As `Sketch`, but whatever has a choice is taken to hold, so there is at most one solution.
    Certain,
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
    Answer(Node, Node),
}

#[derive(Clone, Copy)]
struct Choice<'g> {
    frame: Frame<'g>,
    alternative: Alternative<'g>,
    heights: Heights,
}

#[derive(Clone, Copy)]
struct Heights {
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
    pub deadline: Option<Instant>,
    pub(super) registers: Vec<Node>,
    pub(super) frames: Vec<Frame<'g>>,
    /// How many calls of `findall/3` are under way.
    pub(super) collecting: usize,
    choices: Vec<Choice<'g>>,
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
            deadline: None,
            registers: Vec::new(),
            frames: Vec::new(),
            collecting: 0,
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
        let result = work(self);
        (self.mode, self.steps_allowed) = (before.0, before.1);
        self.store.rollback(before.2);
        result.ok()
    }

    /// Runs `work` and undoes it; if a hook declines, runs it again with the engine.
    pub fn attempt<R>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let (mode, mark) = (self.mode, self.store.mark());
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
        let (heights, floor) = (self.heights(), self.choices.len());
        let block = self.setting.program.block(block);
        let frame = self.frame_for(block, arguments, 0, Program::NOTHING);
        let result = deep(|| self.run(frame, floor, next));
        self.choices.truncate(floor);
        self.restore(heights);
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
    fn restore(&mut self, heights: Heights) {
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
        let base = self.registers.len();
        self.registers.extend(arguments);
        self.registers
            .resize(base + block.registers as usize, Node::NOWHERE);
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

    /// Keeps a frame to go on with, unless it has nothing left to do.
    #[inline]
    pub(super) fn keep(&mut self, frame: Frame<'g>) -> u32 {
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

    fn run(&mut self, mut frame: Frame<'g>, floor: usize, next: Next<'_, 'g>) -> Flow {
        loop {
            if self.advance(&mut frame)? && next(self)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            frame = loop {
                let Some(choice) = (self.choices.len() > floor)
                    .then(|| self.choices.pop())
                    .flatten()
                else {
                    return Ok(ControlFlow::Continue(()));
                };
                self.restore(choice.heights);
                self.step(&choice.frame)?;
                let resumed = match choice.alternative {
                    Alternative::Resume => Some(choice.frame),
                    Alternative::Clauses(clauses) => self.enter(clauses, choice.frame),
                    Alternative::Answer(goal, answer) => {
                        self.store.unify(goal, answer).then_some(choice.frame)
                    }
                };
                if let Some(resumed) = resumed {
                    break resumed;
                }
            };
        }
    }

    /// Runs forward to a solution (true) or a failure.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame<'g>) -> Result<bool, Fault> {
        loop {
            let op = &frame.block.ops[frame.pc as usize];
            let base = frame.base as usize;
            macro_rules! register {
                ($number:expr) => {
                    self.registers[base + *$number as usize]
                };
            }
            let unified = match op {
                Op::Fresh(node) => {
                    register!(node) = self.store.fresh();
                    true
                }
                Op::Type(node, ty) => self.store.add_type(register!(node), *ty),
                Op::Feature(node, feature, value) => self
                    .store
                    .feature(register!(node), *feature)
                    .map(|found| register!(value) = found)
                    .is_some(),
                Op::Unify(a, b) => self.store.unify(register!(a), register!(b)),
                Op::Constant(node, constant) => {
                    self.store.unify_constant(register!(node), *constant)
                }
                Op::Compound(node, name, arity, first) => {
                    let compound =
                        self.store
                            .unify_compound(register!(node), *name, *arity as usize);
                    let arguments =
                        &mut self.registers[base + *first as usize..][..*arity as usize];
                    compound
                        .map(|at| {
                            arguments
                                .iter_mut()
                                .enumerate()
                                .for_each(|(n, slot)| *slot = at.argument(n))
                        })
                        .is_some()
                }
                Op::Jump(target) => {
                    frame.pc = *target;
                    continue;
                }
                _ if !self.store.events.is_empty() && !matches!(op, Op::Fail) => {
                    self.step(frame)?;
                    *frame = self.wake(*frame);
                    continue;
                }
                Op::Proceed if frame.next == 0 => return Ok(true),
                Op::Proceed => {
                    *frame = self.frames[frame.next as usize - 1];
                    if frame.pc == 0 {
                        frame.barrier = self.choices.len() as u32;
                    }
                    continue;
                }
                _ => {
                    frame.pc += 1;
                    if self.control(op, frame)? {
                        continue;
                    }
                    if !self.explained_roots.is_empty() {
                        self.examine_failure(Some(frame), false);
                    }
                    return Ok(false);
                }
            };
            if !unified {
                if !self.explained_roots.is_empty() {
                    self.examine_failure(Some(frame), true);
                }
                return Ok(false);
            }
            frame.pc += 1;
        }
    }

    /// Does an instruction that chooses, calls or waits; false if it fails.
    #[inline(always)]
    fn control(&mut self, op: &'g Op, frame: &mut Frame<'g>) -> Result<bool, Fault> {
        let sketching = matches!(self.mode, Mode::Sketch | Mode::Outline | Mode::Certain);
        let base = frame.base as usize;
        match op {
            Op::Try(pc)
                if self.mode == Mode::Certain
                    && let Op::Jump(end) = frame.block.ops[*pc as usize - 1] =>
            {
                frame.pc = end
            }
            Op::Try(pc) => self.leave_choice(Frame { pc: *pc, ..*frame }, Alternative::Resume),
            Op::Mark(mark) => {
                self.registers[base + *mark as usize] = Node::from_number(self.choices.len())
            }
            Op::Commit(_) | Op::Cut | Op::Identical(..) | Op::Prolog(..) if sketching => {}
            Op::Commit(mark) => self
                .choices
                .truncate(self.registers[base + *mark as usize].number()),
            Op::Cut => self.choices.truncate(frame.barrier as usize),
            Op::Identical(a, b) => {
                let (a, b) = (
                    self.registers[base + *a as usize],
                    self.registers[base + *b as usize],
                );
                return Ok(self.store.identity(a, b) == Identity::Same);
            }
            Op::Relation(..) if self.mode == Mode::Outline => {}
            Op::Relation(name, arguments) => {
                let clauses = self
                    .setting
                    .program
                    .relations
                    .get(&(*name, arguments.len()))
                    .map_or(&[][..], Vec::as_slice);
                let first = self.pass(frame, arguments);
                if self.mode != Mode::Certain || !self.has_choice(clauses, first) {
                    return self.call_clauses(clauses, first, frame);
                }
            }
            Op::Procedure(name, arguments) => {
                let first = self.pass(frame, arguments);
                return self.call_procedure(*name, first, frame);
            }
            Op::Block(block, arguments) => {
                let first = self.pass(frame, arguments);
                return self.call_clauses(
                    std::slice::from_ref(self.setting.program.block(*block)),
                    first,
                    frame,
                );
            }
            Op::Prolog(goal, once) => {
                let goal = self.registers[base + *goal as usize];
                return if self.mode == Mode::Native {
                    self.call_term(goal, &[], frame)
                } else {
                    self.ask_engine(goal, *once, frame)
                };
            }
            Op::Await(_) | Op::Differ | Op::Covered(_) => return Ok(self.decide(op, frame)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Copies arguments to the top of the registers, and returns where they begin.
    #[inline]
    fn pass(&mut self, frame: &Frame<'g>, arguments: &[Register]) -> usize {
        let first = self.registers.len();
        for argument in arguments {
            self.registers
                .push(self.registers[(frame.base + argument) as usize]);
        }
        first
    }

    #[inline]
    pub(super) fn call_clauses(
        &mut self,
        clauses: &'g [Block],
        first: usize,
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        self.step(frame)?;
        let call = Frame {
            base: first as u32,
            next: self.keep(*frame),
            ..*frame
        };
        let entered = self.enter(clauses, call);
        *frame = entered.unwrap_or(Frame {
            block: clauses.first().unwrap_or(frame.block),
            ..*frame
        });
        Ok(entered.is_some())
    }

    /// Enters the first clause that may match the arguments, which are the topmost registers.
    #[inline]
    fn enter(&mut self, clauses: &'g [Block], call: Frame<'g>) -> Option<Frame<'g>> {
        let first = self
            .registers
            .get(call.base as usize)
            .map(|node| (*node, self.store.content(*node)));
        let may_match = |clause: &Block| {
            first.is_none_or(|(node, content)| self.fits(clause.key, node, content))
        };
        let chosen = clauses.iter().position(may_match)?;
        let later = clauses[chosen + 1..].iter().position(may_match);
        let (block, barrier) = (&clauses[chosen], self.choices.len() as u32);
        if let Some(later) = later {
            self.leave_choice(call, Alternative::Clauses(&clauses[chosen + 1 + later..]));
        }
        self.registers
            .resize((call.base + block.registers) as usize, Node::NOWHERE);
        Some(Frame {
            block,
            pc: 0,
            barrier,
            ..call
        })
    }

    /// Whether several clauses may match the arguments in the registers from `first` on.
    fn has_choice(&self, clauses: &[Block], first: usize) -> bool {
        let argument = self.registers.get(first).copied();
        let may_match = |clause: &&Block| {
            argument.is_none_or(|node| self.fits(clause.key, node, self.store.content(node)))
        };
        clauses.iter().filter(may_match).nth(1).is_some()
    }

    #[inline]
    fn fits(&self, key: Key, node: Node, content: Content) -> bool {
        match (key, content) {
            (Key::Any, _) | (_, Content::Typed(Type::BOT)) | (Key::Type(Type::BOT), _) => true,
            (Key::Type(ty), Content::Typed(found)) => {
                self.setting.signature.join(ty, found).is_some()
            }
            (Key::Constant(cell), _) => content == Content::Constant(cell),
            (Key::Compound(name, arity), _) => content == Content::Compound(name, arity),
            (Key::WrappedConstant(cell), _) => self
                .store
                .peek(node, Feature::TERM)
                .is_none_or(|term| self.fits(Key::Constant(cell), term, self.store.content(term))),
            (Key::Type(_), _) => false,
        }
    }

    #[inline]
    fn step(&mut self, frame: &Frame<'g>) -> Result<(), Fault> {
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

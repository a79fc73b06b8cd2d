//! The machine's loop: what each instruction does, and backtracking.

use super::code::{Op, PathEnd};
use super::machine::{Alternative, Choice, Frame, Next};
use super::{Fault, Flow, Machine, Mode};
use crate::tfs::{Identity, Node, Store};
use std::ops::ControlFlow;

/// Does the instructions from `pc` on that only add information, or with `ONE` no more than one.
/// Returns where it stopped, and false if the instruction there has failed.
#[inline(never)]
fn describe<const ONE: bool>(
    store: &mut Store,
    registers: &mut [Node],
    ops: &[Op],
    mut pc: usize,
) -> (usize, bool) {
    loop {
        let succeeded = match ops[pc] {
            Op::Fresh(register) => {
                registers[register as usize] = store.fresh();
                true
            }
            Op::Type(register, ty) => {
                store.require_type(store.find(registers[register as usize]), ty)
            }
            Op::Unify(a, b) => store.unify(registers[a as usize], registers[b as usize]),
            Op::Constant(register, constant) => {
                store.unify_constant(registers[register as usize], constant)
            }
            Op::Feature(register, feature, value) => {
                let Some(found) = store.descend(store.find(registers[register as usize]), feature)
                else {
                    return (pc, false);
                };
                registers[value as usize] = found.node;
                true
            }
            Op::Path(register, ref hops, end) => {
                let Some(found) = store.walk(registers[register as usize], hops) else {
                    return (pc, false);
                };
                match end {
                    PathEnd::Keep(value) => {
                        registers[value as usize] = found.node;
                        true
                    }
                    PathEnd::Type(ty) => store.require_type(found, ty),
                    PathEnd::Unify(other) => store.unify(registers[other as usize], found.node),
                }
            }
            Op::Settle if store.events.is_empty() => true,
            Op::Compound(register, name, arity, first) => {
                let node = registers[register as usize];
                let Some(compound) = store.unify_compound(node, name, arity as usize) else {
                    return (pc, false);
                };
                let arguments = &mut registers[first as usize..][..arity as usize];
                for (index, argument) in arguments.iter_mut().enumerate() {
                    *argument = compound.argument(index);
                }
                true
            }
            _ => return (pc, true),
        };
        if !succeeded {
            return (pc, false);
        }
        pc += 1;
        if ONE {
            return (pc, true);
        }
    }
}

impl<'g> Machine<'g> {
    /// Takes the latest choice, unless it belongs to an outer call of [`Machine::solve`].
    #[inline]
    fn pop_choice(&mut self, floor: usize) -> Option<Choice<'g>> {
        if self.choices.len() > floor {
            self.choices.pop()
        } else {
            None
        }
    }

    /// Runs forward and backtracks by turns, until `next` has had enough or only `floor` choices are
    /// left.
    pub(super) fn run(&mut self, mut frame: Frame<'g>, floor: usize, next: Next<'_, 'g>) -> Flow {
        self.is_starting = true;
        let is_observed = self.is_observed();
        loop {
            let is_solved = if is_observed {
                self.advance_observed(&mut frame)?
            } else {
                self.advance::<false>(&mut frame)?
            };
            if is_solved && next(self)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            // A failure and a request for more are the same: go back to the latest choice that
            // works.
            frame = loop {
                let Some(choice) = self.pop_choice(floor) else {
                    return Ok(ControlFlow::Continue(()));
                };
                self.restore(choice.heights);
                self.step(&choice.frame)?;
                let resumed = match choice.alternative {
                    Alternative::Resume => Some(choice.frame),
                    Alternative::Clauses(clauses) => self.enter(clauses, choice.frame),
                    Alternative::Answer(goal, answer) => {
                        self.store.impose(goal, answer).then_some(choice.frame)
                    }
                    Alternative::Catcher(_) => None,
                };
                if let Some(resumed) = resumed {
                    break resumed;
                }
            };
        }
    }

    #[inline(never)]
    fn advance_observed(&mut self, frame: &mut Frame<'g>) -> Result<bool, Fault> {
        self.advance::<true>(frame)
    }

    /// Runs forward to a solution (true) or a failure.
    #[inline(always)]
    fn advance<const OBSERVED: bool>(&mut self, frame: &mut Frame<'g>) -> Result<bool, Fault> {
        loop {
            if OBSERVED && !self.before(frame)? {
                return Ok(false);
            }
            let ops = &frame.block.ops;
            let mut op = &ops[frame.pc as usize];
            if op.is_description() {
                // Descriptions come in long runs, in which nothing else needs looking at.
                let registers = &mut self.registers[frame.base as usize..];
                let (pc, succeeded) =
                    describe::<OBSERVED>(&mut self.store, registers, ops, frame.pc as usize);
                frame.pc = pc as u32;
                if !succeeded {
                    return self.give_up::<OBSERVED>(frame, frame.pc, true);
                }
                if OBSERVED {
                    self.after(op, frame);
                    continue;
                }
                op = &ops[pc];
            }
            // Descriptions only add information, so woken goals can wait for them. What chooses,
            // commits or returns must see what those goals make of it, and is tried again afterwards.
            if !self.store.events.is_empty() && op.awaits_woken_goals() {
                self.step(frame)?;
                *frame = self.wake(*frame);
                continue;
            }
            if let Op::Proceed = op {
                // Nothing is left to go on with: a solution.
                if frame.next == 0 {
                    return Ok(true);
                }
                *frame = self.frames[frame.next as usize - 1];
                // A woken goal starts only now, and its cut must spare the choices of those before it.
                if frame.pc == 0 {
                    frame.barrier = self.choices.len() as u32;
                }
                continue;
            }
            frame.pc += 1;
            if !self.control(op, frame)? {
                return self.give_up::<OBSERVED>(frame, frame.pc.saturating_sub(1), false);
            }
        }
    }

    /// Tells whoever asks that the instruction at `pc` has failed, with a clash or without.
    #[inline(always)]
    fn give_up<const OBSERVED: bool>(
        &mut self,
        frame: &Frame<'g>,
        pc: u32,
        clashed: bool,
    ) -> Result<bool, Fault> {
        if !self.explained_roots.is_empty() {
            self.examine_failure(Some(frame), clashed);
        }
        if OBSERVED {
            self.failed(frame, pc, clashed)?;
        }
        Ok(false)
    }

    /// Does an instruction that jumps, chooses, calls or waits; false if it fails.
    #[inline(always)]
    fn control(&mut self, op: &'g Op, frame: &mut Frame<'g>) -> Result<bool, Fault> {
        let sketching = !matches!(self.mode, Mode::Native | Mode::Engine);
        let base = frame.base as usize;
        match op {
            Op::Settle => {}
            Op::Jump(target) => frame.pc = *target,
            Op::Enter(block, node) => {
                let node = self.registers[base + *node as usize];
                self.frames.push(*frame);
                let block = self.setting.program.block(*block);
                *frame = self.frame_for(block, [node], self.frames.len() as u32, frame.cause);
            }
            Op::Leave => *frame = self.frames[frame.next as usize - 1],
            // The first alternative ends with a jump over all the others.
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
            // On a more general structure these might remove a solution that the real one has.
            Op::Commit(_) | Op::Cut | Op::Identical(..) | Op::Prolog(..) if sketching => {}
            Op::Commit(mark) => self
                .choices
                .truncate(self.registers[base + *mark as usize].number()),
            Op::Cut => self.choices.truncate(frame.barrier as usize),
            Op::Identical(a, b) => {
                let a = self.registers[base + *a as usize];
                let b = self.registers[base + *b as usize];
                return Ok(self.store.identity(a, b) == Identity::Same);
            }
            Op::Relation(number, arguments) if !sketching => {
                let relation = self.setting.program.relation(*number);
                return self.call_relation(relation, arguments, frame);
            }
            Op::Relation(..) if self.mode == Mode::Outline => {}
            Op::Relation(number, arguments) => {
                let clauses = &self.setting.program.relation(*number).clauses;
                let first = self.pass(frame, arguments);
                let is_cautious = self.mode == Mode::Certain
                    || self.mode == Mode::Cautious && self.turns_on_unknown(clauses, first);
                if !is_cautious || !self.has_choice(clauses, first) {
                    return self.call_any(clauses, first, frame);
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
            // In the sketching modes this was passed over above.
            Op::Prolog(goal, once) => {
                let goal = self.registers[base + *goal as usize];
                return if self.mode == Mode::Native {
                    self.call_hook(goal, *once, frame)
                } else {
                    self.ask_engine(goal, *once, frame)
                };
            }
            Op::Await(_) | Op::Differ | Op::Covered(_) => return Ok(self.decide(op, frame)),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

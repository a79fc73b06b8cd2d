//! Watching the machine at work, for explanations and the debugger.
//!
//! The machine's loop is compiled twice, and only the second copy calls in here. So a parse that
//! nobody watches pays nothing.

use super::code::Op;
use super::machine::Frame;
use super::{BlockId, Fault, Machine, Origin, Program};
use crate::syntax::Span;
use crate::tfs::{Cell, Node};

/// What the machine has come to.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Port {
    /// It begins a principle, or a clause of a relation.
    Enter,
    /// It is about to apply a description to a node.
    Apply(Node),
    /// It is about to call a relation.
    Call,
    /// What it last came to has failed, with a clash or without.
    Fail { clashed: bool },
}

/// A point in the machine's work.
#[derive(Clone, Copy)]
pub struct Point<'g> {
    pub port: Port,
    pub span: Span,
    /// The clause that is running.
    pub origin: &'g Origin,
    /// A number that is greater in whatever this clause calls or wakes.
    pub level: u32,
    /// Whether the point begins a new piece of work, rather than a call.
    pub is_start: bool,
}

/// Something that follows the machine step by step.
pub trait Observer {
    /// Is told of a point. If it answers false, the step fails.
    fn reach(&self, machine: &mut Machine, point: Point) -> Result<bool, Fault>;
}

impl<'g> Machine<'g> {
    pub(super) fn is_observed(&self) -> bool {
        self.observer.is_some() || self.store.trace.is_some()
    }

    /// Runs before each instruction; false if that is to fail.
    pub(super) fn before(&mut self, frame: &Frame<'g>) -> Result<bool, Fault> {
        let op = &frame.block.ops[frame.pc as usize];
        let span = frame.block.span_at(frame.pc);
        if let Some(trace) = &mut self.store.trace {
            trace.site.span = span.or(frame.block.origin.span);
            trace.site.principle = (frame.cause != Program::NOTHING).then_some(frame.cause.0);
        }
        let is_entered = frame.pc == 0 && !frame.block.origin.name.is_empty();
        if is_entered && !self.tell(frame, Port::Enter, frame.block.origin.span)? {
            return Ok(false);
        }
        let port = match op {
            Op::Type(node, _)
            | Op::Feature(node, ..)
            | Op::Unify(_, node)
            | Op::Constant(node, _) => Port::Apply(self.registers[(frame.base + node) as usize]),
            // While goals are being woken, the call has not come yet.
            Op::Relation(..) if self.store.events.is_empty() => Port::Call,
            _ => return Ok(true),
        };
        self.tell(frame, port, span)
    }

    /// Runs after an instruction has added information to a node.
    pub(super) fn after(&mut self, op: &Op, frame: &Frame<'g>) {
        let (node, value) = match op {
            Op::Type(node, ty) => (node, Cell::leaf(*ty)),
            Op::Feature(node, feature, _) => (
                node,
                Cell::leaf(self.setting.signature.introducer(*feature)),
            ),
            Op::Constant(node, constant) => (node, *constant),
            _ => return,
        };
        self.store
            .note(self.registers[(frame.base + node) as usize], value);
    }

    /// Runs after the instruction at `pc` has failed.
    pub(super) fn failed(
        &mut self,
        frame: &Frame<'g>,
        pc: u32,
        clashed: bool,
    ) -> Result<(), Fault> {
        self.tell(frame, Port::Fail { clashed }, frame.block.span_at(pc))
            .map(drop)
    }

    fn tell(&mut self, frame: &Frame<'g>, port: Port, span: Span) -> Result<bool, Fault> {
        // What the observer does on the machine is not itself observed.
        let Some(observer) = self.observer.take() else {
            return Ok(true);
        };
        let point = Point {
            port,
            span: span.or(frame.block.origin.span),
            origin: &frame.block.origin,
            level: frame.base,
            is_start: std::mem::take(&mut self.is_starting),
        };
        let answer = observer.reach(self, point);
        self.observer = Some(observer);
        answer
    }
}

impl Program {
    /// The principle that a [`crate::tfs::Site`] names.
    pub fn principle(&self, number: u32) -> &Origin {
        self.origin(BlockId(number))
    }
}

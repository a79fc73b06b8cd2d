//! Calls of clauses, of which only those are tried that may match the first argument.

use super::code::{Block, Key, Register};
use super::machine::{Alternative, Frame};
use super::relation::Relation;
use super::{Fault, Machine};
use crate::tfs::{Content, Feature, Type};

impl<'g> Machine<'g> {
    /// Copies arguments to the top of the registers, and returns where they begin.
    #[inline]
    pub(super) fn pass(&mut self, frame: &Frame<'g>, arguments: &[Register]) -> usize {
        self.pass_with_room(frame, arguments, arguments.len())
    }

    /// The same, where they are the first of `count` new registers.
    #[inline(always)]
    fn pass_with_room(&mut self, frame: &Frame<'g>, arguments: &[Register], count: usize) -> usize {
        let first = self.registers.len();
        self.grow_registers(first + count);
        let (older, passed) = self.registers.split_at_mut(first);
        let own = &older[frame.base as usize..];
        for (register, argument) in passed.iter_mut().zip(arguments) {
            *register = own[*argument as usize];
        }
        first
    }

    /// Calls a relation with these registers of the frame.
    #[inline(always)]
    pub(super) fn call_relation(
        &mut self,
        relation: &'g Relation,
        arguments: &[Register],
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        let subject = arguments
            .first()
            .map(|first| self.registers[(frame.base + first) as usize]);
        let ty = subject.and_then(|node| self.store.type_of(node));
        let Some((chosen, later)) = ty.and_then(|ty| relation.look_up(ty, self.setting.signature))
        else {
            let first = self.pass(frame, arguments);
            return self.call_any(&relation.clauses, first, frame);
        };
        self.step(frame)?;
        let block = self.code_of(&relation.clauses[chosen]);
        let first = self.pass_with_room(frame, arguments, block.registers as usize);
        frame.next = self.keep(*frame);
        frame.base = first as u32;
        let barrier = self.choices.len() as u32;
        if let Some(later) = later {
            self.leave_choice(*frame, Alternative::Clauses(&relation.clauses[later..]));
        }
        (frame.block, frame.pc, frame.barrier) = (block, 0, barrier);
        Ok(true)
    }

    /// [`Machine::call_clauses`], for the calls that are too rare to be written out.
    #[inline(never)]
    pub(super) fn call_any(
        &mut self,
        clauses: &'g [Block],
        first: usize,
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        self.call_clauses(clauses, first, frame)
    }

    #[inline(always)]
    pub(super) fn call_clauses(
        &mut self,
        clauses: &'g [Block],
        first: usize,
        frame: &mut Frame<'g>,
    ) -> Result<bool, Fault> {
        self.step(frame)?;
        // The arguments become the first registers of the clause, without being moved.
        let call = Frame {
            base: first as u32,
            next: self.keep(*frame),
            ..*frame
        };
        let entered = self.enter(clauses, call);
        // If no clause fits, the failure is blamed on the relation that was called.
        *frame = entered.unwrap_or(Frame {
            block: clauses.first().unwrap_or(frame.block),
            ..*frame
        });
        Ok(entered.is_some())
    }

    /// Enters the first clause that may match the arguments, which are the topmost registers.
    #[inline(always)]
    pub(super) fn enter(&mut self, clauses: &'g [Block], call: Frame<'g>) -> Option<Frame<'g>> {
        let (chosen, later) = match clauses {
            [Block { key: Key::Any, .. }] => (0, None),
            _ => self.choose(clauses, call.base as usize)?,
        };
        let block = self.code_of(&clauses[chosen]);
        // The barrier lies below that choice, so a cut drops the later clauses too.
        let barrier = self.choices.len() as u32;
        if let Some(later) = later {
            self.leave_choice(call, Alternative::Clauses(&clauses[later..]));
        }
        self.grow_registers((call.base + block.registers) as usize);
        Some(Frame {
            block,
            pc: 0,
            barrier,
            ..call
        })
    }

    /// The first clause that may match the argument in the register `first`, and the next if there is one.
    /// Looking ahead leaves no choice where only one clause can match.
    fn choose(&self, clauses: &[Block], first: usize) -> Option<(usize, Option<usize>)> {
        let Some(&node) = self.registers.get(first) else {
            return first_two(clauses, |_| true);
        };
        match self.store.content(node) {
            Content::Typed(Type::BOT) => first_two(clauses, |_| true),
            Content::Typed(found) => {
                let term = self
                    .store
                    .peek(node, Feature::TERM)
                    .map(|term| self.store.content(term));
                let term = term.filter(|term| *term != Content::Typed(Type::BOT));
                first_two(clauses, |key| self.fits_structure(key, found, term))
            }
            Content::Constant(found) => first_two(clauses, |key| {
                matches!(key, Key::Constant(cell) if cell == found) || key.admits_any_term()
            }),
            Content::Compound(found, count) => first_two(clauses, |key| {
                matches!(key, Key::Compound(name, arity) if (name, arity) == (found, count))
                    || key.admits_any_term()
            }),
        }
    }

    /// Whether several clauses may match the arguments in the registers from `first` on.
    pub(super) fn has_choice(&self, clauses: &[Block], first: usize) -> bool {
        self.choose(clauses, first)
            .is_some_and(|(_, later)| later.is_some())
    }

    /// Whether the clauses go by the type of the argument in the register `first`, which is still open.
    pub(super) fn turns_on_unknown(&self, clauses: &[Block], first: usize) -> bool {
        let signature = self.setting.signature;
        let ty = self
            .registers
            .get(first)
            .and_then(|node| self.store.type_of(*node));
        clauses.iter().any(|clause| !matches!(clause.key, Key::Any))
            && ty.is_some_and(|ty| {
                signature.slots(ty).is_empty() && !signature.children(ty).is_empty()
            })
    }

    /// False only if a clause with this key must fail on a node of the type `found`, in which `term` is wrapped.
    #[inline(always)]
    fn fits_structure(&self, key: Key, found: Type, term: Option<Content>) -> bool {
        if let Key::WrappedConstant(cell) = key {
            return term.is_none_or(|term| term == Content::Constant(cell));
        }
        if let Key::Type(ty) = key {
            return self.setting.signature.join(ty, found).is_some();
        }
        matches!(key, Key::Any)
    }
}

impl Key {
    #[inline(always)]
    fn admits_any_term(self) -> bool {
        matches!(
            self,
            Key::Any | Key::Type(Type::BOT) | Key::WrappedConstant(_)
        )
    }
}

/// The number of the first clause whose key fits, and of the second if there is one.
#[inline(always)]
pub(super) fn first_two(
    clauses: &[Block],
    fits: impl Fn(Key) -> bool,
) -> Option<(usize, Option<usize>)> {
    let mut chosen = None;
    for (number, clause) in clauses.iter().enumerate() {
        if fits(clause.key) {
            if let Some(chosen) = chosen {
                return Some((chosen, Some(number)));
            }
            chosen = Some(number);
        }
    }
    Some((chosen?, None))
}

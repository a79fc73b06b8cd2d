//! Calls of clauses, of which only those are tried that may match the first argument.

use super::code::{Block, Key, Register};
use super::machine::{Alternative, Frame};
use super::{Fault, Machine};
use crate::tfs::{Content, Feature, Node, Type};

impl<'g> Machine<'g> {
    /// Copies arguments to the top of the registers, and returns where they begin.
    #[inline]
    pub(super) fn pass(&mut self, frame: &Frame<'g>, arguments: &[Register]) -> usize {
        let first = self.registers.len();
        for argument in arguments {
            self.registers
                .push(self.registers[(frame.base + argument) as usize]);
        }
        first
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
        let block = &clauses[chosen];
        // The barrier lies below that choice, so a cut drops the later clauses too.
        let barrier = self.choices.len() as u32;
        if let Some(later) = later {
            self.leave_choice(call, Alternative::Clauses(&clauses[later..]));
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

    /// The first clause that may match the argument in the register `first`, and the next if there is one.
    /// Looking ahead leaves no choice where only one clause can match.
    fn choose(&self, clauses: &[Block], first: usize) -> Option<(usize, Option<usize>)> {
        let argument = self
            .registers
            .get(first)
            .map(|node| (*node, self.store.content(*node)));
        let mut chosen = None;
        for (number, clause) in clauses.iter().enumerate() {
            if argument.is_none_or(|(node, content)| self.fits(clause.key, node, content)) {
                if let Some(chosen) = chosen {
                    return Some((chosen, Some(number)));
                }
                chosen = Some(number);
            }
        }
        Some((chosen?, None))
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

    /// False only if a clause with this key must fail on the node.
    #[inline(always)]
    fn fits(&self, key: Key, node: Node, content: Content) -> bool {
        match (key, content) {
            (Key::Any, _) | (_, Content::Typed(Type::BOT)) | (Key::Type(Type::BOT), _) => true,
            (Key::Type(ty), Content::Typed(found)) => {
                self.setting.signature.join(ty, found).is_some()
            }
            (Key::Constant(cell), _) => content == Content::Constant(cell),
            (Key::Compound(name, arity), _) => content == Content::Compound(name, arity),
            (Key::WrappedConstant(cell), _) => {
                self.store.peek(node, Feature::TERM).is_none_or(|term| {
                    let found = self.store.content(term);
                    found == Content::Typed(Type::BOT) || found == Content::Constant(cell)
                })
            }
            (Key::Type(_), _) => false,
        }
    }
}

//! Goals that wait on nodes: `when/2`, antecedents, inequations and subtype covering.
//!
//! A waiting goal is a tuple in the store, so it is copied with the structure that it waits on.
//! After its flag come its block, the principle that started it, and the block's parameters.

use super::code::{Op, Test};
use super::machine::Frame;
use super::{BlockId, Machine, Origin, Program};
use crate::syntax::deep;
use crate::tfs::{Cell, Content, Event, Feature, Identity, Node, Store, Type};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Whether a condition holds. It can be `Open` only until one of the blockers changes.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Holds,
    Open,
    Refuted,
}

type Blockers = SmallVec<[Node; 4]>;

/// A goal that still waits, for display.
pub struct Residue {
    pub is_inequation: bool,
    /// Whether a principle started it.
    pub is_from_principle: bool,
    pub origin: Origin,
    pub arguments: Vec<Node>,
}

impl Residue {
    /// What the suspension at this address stands for.
    pub fn of(suspension: Node, store: &Store, program: &Program) -> Residue {
        let (block, cause, arguments) = unpack(store, suspension);
        Residue {
            is_inequation: block == Program::DIFFER,
            is_from_principle: cause != Program::NOTHING || program.origin(block).is_principle,
            origin: program.origin(block).clone(),
            arguments: arguments.collect(),
        }
    }

    /// All that waits on the structure at `root`, or on a part of it.
    pub fn all_on(root: Node, store: &Store, program: &Program) -> Vec<Residue> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(node) = pending.pop() {
            if seen.insert(store.resolve(node)) {
                pending.extend(store.children(node));
                found.extend(
                    store
                        .waiting_on(node)
                        .filter(|one| seen.insert(*one))
                        .map(|one| Residue::of(one, store, program)),
                );
            }
        }
        found
    }
}

fn unpack(
    store: &Store,
    suspension: Node,
) -> (BlockId, BlockId, impl Iterator<Item = Node> + use<>) {
    let block = |index| match store.content(suspension.item(index)) {
        Content::Constant(cell) => BlockId(cell.as_small().unwrap_or_default() as u32),
        _ => Program::NOTHING,
    };
    (
        block(1),
        block(2),
        (3..store.tuple_length(suspension)).map(move |index| suspension.item(index)),
    )
}

impl<'g> Machine<'g> {
    /// A frame that runs what the store's events call for, oldest first, and then `interrupted`.
    pub(super) fn wake(&mut self, interrupted: Frame<'g>) -> Frame<'g> {
        let program = self.setting.program;
        let signature = self.setting.signature;
        let mut first = interrupted;
        // Each frame is put in front of the chain, so taking the newest first runs the oldest
        // first.
        while let Some(event) = self.store.events.pop() {
            match event {
                Event::Woken(list) => {
                    for suspension in self.store.waiting(list).collect::<Blockers>() {
                        // It may wait on other nodes too, and must run once. If still open, it
                        // waits anew.
                        self.store.retire(suspension);
                        let (block, cause, arguments) = unpack(&self.store, suspension);
                        let next = self.keep(first);
                        first = self.frame_for(program.block(block), arguments, next, cause);
                    }
                }
                Event::Promoted { node, had, now } => {
                    // The constraints of types that the node had already have been run.
                    let is_new = |ty: Type| {
                        ty == Type::BOT || !had.iter().any(|old| signature.subsumes(ty, *old))
                    };
                    for (_, block) in program.constraints[now.index()]
                        .iter()
                        .rev()
                        .filter(|(ty, _)| is_new(*ty))
                    {
                        let next = self.keep(first);
                        first = self.frame_for(program.block(*block), [node], next, *block);
                    }
                    if signature
                        .slots(now)
                        .iter()
                        .any(|slot| signature.is_constrained(slot.restriction))
                    {
                        // Values are made lazily, but a constrained one must exist for its
                        // constraint to run.
                        self.store.expand(node);
                        // Where a constrained type has values of its own type, this has no end.
                        if !self.store.events.is_empty() {
                            break;
                        }
                    }
                }
            }
        }
        first
    }

    /// Does the first instruction of a block that may have to wait; false if the block fails.
    pub(super) fn decide(&mut self, op: &Op, frame: &mut Frame<'g>) -> bool {
        let base = frame.base as usize;
        let mut blockers = Blockers::new();
        let verdict = match op {
            Op::Await(test) => self.test(test, Node::NOWHERE, base, &mut blockers),
            Op::Covered(ty) => match self.cover(*ty, self.registers[base], &mut blockers) {
                Verdict::Refuted => return false,
                verdict => verdict,
            },
            // An inequation fails once the two are the same, and is done with once they cannot be.
            _ => match self.compare(
                self.registers[base],
                self.registers[base + 1],
                &mut blockers,
            ) {
                Verdict::Holds => return false,
                verdict => verdict,
            },
        };
        if verdict == Verdict::Open {
            let parameters = self.registers[base..][..frame.block.parameters as usize]
                .iter()
                .copied()
                .map(Cell::link);
            let suspension = self.store.suspension(
                [frame.block.id, frame.cause]
                    .map(|id| Cell::count(id.0))
                    .into_iter()
                    .chain(parameters),
            );
            blockers.dedup();
            for node in blockers {
                self.store.watch(node, suspension);
            }
        }
        // Whether it waits or can never hold, the body is skipped: the last instruction is
        // `Proceed`.
        if verdict != Verdict::Holds {
            frame.pc = frame.block.ops.len() as u32 - 1;
        }
        true
    }

    fn compare(&mut self, a: Node, b: Node, blockers: &mut Blockers) -> Verdict {
        match self.store.identity(a, b) {
            Identity::Same => Verdict::Holds,
            Identity::Never => Verdict::Refuted,
            Identity::Open(a, b) => {
                blockers.extend([a, b]);
                Verdict::Open
            }
        }
    }

    /// Decides a test on `node`. If it is open, `blockers` gets the nodes whose change may decide
    /// it.
    #[inline]
    fn test(
        &mut self,
        mut test: &Test,
        mut node: Node,
        base: usize,
        blockers: &mut Blockers,
    ) -> Verdict {
        // Most of a test is a path that the node has already.
        loop {
            (node, test) = match test {
                Test::On(register, inner) => (self.registers[base + *register as usize], inner),
                Test::Feature(feature, inner) => {
                    match self.store.known_value(self.store.find(node), *feature) {
                        Some(value) => (value.node, inner),
                        None => break,
                    }
                }
                Test::Bind(register) => {
                    self.registers[base + *register as usize] = node;
                    return Verdict::Holds;
                }
                Test::Type(ty) if self.store.type_of(node) == Some(*ty) => return Verdict::Holds,
                _ => break,
            };
        }
        // Asking how much stack is left costs more than most tests do.
        self.nesting += 1;
        let verdict = if self.nesting.is_multiple_of(16) {
            deep(|| self.test_here(test, node, base, blockers))
        } else {
            self.test_here(test, node, base, blockers)
        };
        self.nesting -= 1;
        verdict
    }

    fn test_here(
        &mut self,
        test: &Test,
        node: Node,
        base: usize,
        blockers: &mut Blockers,
    ) -> Verdict {
        let signature = self.setting.signature;
        let mut undecided = |possible: bool| {
            if possible {
                blockers.push(node);
            }
            if possible {
                Verdict::Open
            } else {
                Verdict::Refuted
            }
        };
        // A type that is merely compatible leaves the test open: a test must not add it.
        let mut has_type = |store: &Store, ty| match store.type_of(node) {
            Some(found) if signature.subsumes(ty, found) => Verdict::Holds,
            None if ty == Type::BOT => Verdict::Holds,
            found => undecided(found.is_some_and(|found| signature.join(ty, found).is_some())),
        };
        match test {
            Test::On(..) | Test::Bind(_) => self.test(test, node, base, blockers),
            Test::Type(ty) => has_type(&self.store, *ty),
            Test::Maximal => self.maximal(node, blockers),
            Test::Feature(feature, inner) => {
                match has_type(&self.store, signature.introducer(*feature)) {
                    Verdict::Holds => match self.store.feature(node, *feature) {
                        Some(value) => self.test(inner, value, base, blockers),
                        None => Verdict::Refuted,
                    },
                    other => other,
                }
            }
            Test::Same(register) => {
                self.compare(self.registers[base + *register as usize], node, blockers)
            }
            Test::Constant(cell) if self.store.content(node) == Content::Constant(*cell) => {
                Verdict::Holds
            }
            Test::Compound(name, parts)
                if self.store.content(node) == Content::Compound(*name, parts.len()) =>
            {
                self.all(parts.iter().zip(self.store.children(node)), base, blockers)
            }
            Test::Constant(_) | Test::Compound(..) => {
                undecided(self.store.type_of(node) == Some(Type::BOT))
            }
            Test::All(parts) => self.all(parts.iter().zip(std::iter::repeat(node)), base, blockers),
            Test::Any(parts) => {
                let before = blockers.len();
                let mut verdict = Verdict::Refuted;
                for part in parts {
                    match self.test(part, node, base, blockers) {
                        Verdict::Holds => {
                            // One alternative is enough, so nothing that the others wait for
                            // matters.
                            blockers.truncate(before);
                            return Verdict::Holds;
                        }
                        Verdict::Open => verdict = Verdict::Open,
                        Verdict::Refuted => {}
                    }
                }
                verdict
            }
        }
    }

    /// Whether a node is of a maximally specific type. Of the `a_` atoms, the ground ones are.
    fn maximal(&mut self, node: Node, blockers: &mut Blockers) -> Verdict {
        let signature = self.setting.signature;
        let mut pending = vec![node];
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if !seen.insert(self.store.resolve(node)) {
                continue;
            }
            match self.store.type_of(node) {
                Some(ty) if ty == signature.term_type => {
                    pending.extend(self.store.feature(node, Feature::TERM))
                }
                Some(ty) if signature.children(ty).is_empty() => {}
                Some(_) => {
                    blockers.push(node);
                    return Verdict::Open;
                }
                None => pending.extend(self.store.children(node)),
            }
        }
        Verdict::Holds
    }

    /// A conjunction waits on its first open part: the later ones may use what that one binds.
    fn all<'t>(
        &mut self,
        parts: impl Iterator<Item = (&'t Test, Node)>,
        base: usize,
        blockers: &mut Blockers,
    ) -> Verdict {
        let mut verdicts = parts.map(|(part, node)| self.test(part, node, base, blockers));
        verdicts
            .find(|verdict| *verdict != Verdict::Holds)
            .unwrap_or(Verdict::Holds)
    }

    /// Subtype covering: the values of `node` must fit some case of `ty`, and if they fit
    /// only one, they take on its restrictions.
    fn cover(&mut self, ty: Type, node: Node, blockers: &mut Blockers) -> Verdict {
        let signature = self.setting.signature;
        let restrict = |store: &mut Store, case: Type| {
            let shared = signature
                .slots(case)
                .iter()
                .filter(|slot| signature.slot_number(ty, slot.feature).is_some());
            shared.into_iter().all(|slot| {
                store
                    .feature(node, slot.feature)
                    .is_some_and(|value| store.add_type(value, slot.restriction))
            })
        };
        let now = self.store.type_of(node).unwrap_or(ty);
        let fitting: Vec<Type> = signature
            .cases(now)
            .into_iter()
            .filter(|case| self.store.trying(|store| restrict(store, *case)))
            .collect();
        match fitting.as_slice() {
            [] => Verdict::Refuted,
            [only] if restrict(&mut self.store, *only) => Verdict::Holds,
            _ => {
                // A change of the type, or of any value, may rule out more cases.
                let node = self.store.expand(node);
                blockers.extend(self.store.children(node).chain([node]));
                Verdict::Open
            }
        }
    }
}

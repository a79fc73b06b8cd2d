//! Quicker code for the blocks that the fast path runs.
//!
//! Relations of one clause are written out where they are called. A value that has been reached
//! before is not looked for again, and each path becomes one instruction. The solutions and their
//! order stay the same, but no instruction has a place in the source, so nothing observes this code.

use super::Program;
use super::code::{Block, Op, PathEnd, Register};
use crate::tfs::{Feature, Signature};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many calls deep relations are written out, and up to which size of the clause and of the result.
const DEEPEST: usize = 3;
const LONGEST_CLAUSE: usize = 100;
const LONGEST_BLOCK: usize = 2_000;

/// The quicker code for a block.
pub(super) fn optimise(block: &Block, program: &Program, signature: &Signature) -> Block {
    let mut writer = Writer {
        program,
        ops: Vec::new(),
        registers: block.parameters,
        values: FxHashMap::default(),
        is_settled: false,
    };
    writer.write(block, Vec::from_iter(0..block.parameters), 0, true);
    Block {
        ops: join_paths(writer.ops, signature).into(),
        spans: Box::default(),
        registers: writer.registers,
        origin: block.origin.clone(),
        optimised: Default::default(),
        ..*block
    }
}

struct Writer<'p> {
    program: &'p Program,
    ops: Vec<Op>,
    registers: u32,
    /// The register that has a feature's value on every way to the next instruction.
    values: FxHashMap<(Register, Feature), Register>,
    /// Whether no goal can have been woken by then.
    is_settled: bool,
}

impl Writer<'_> {
    /// Writes a block whose parameters are in the registers `names`, and which is `depth` calls down.
    /// `is_certain` says that no alternative goes round it.
    fn write(&mut self, block: &Block, mut names: Vec<Register>, depth: usize, is_certain: bool) {
        let locals = block.registers - block.parameters;
        names.extend(self.registers..=self.registers + locals);
        self.registers += locals;
        let targets = targets(&block.ops);
        let mut places = Vec::new();
        let mut jumps = Vec::new();
        let mut end_of_alternatives = 0;
        for (pc, written) in (0..).zip(&block.ops) {
            places.push(self.ops.len() as u32);
            self.is_settled &= !targets.contains(&pc);
            let is_certain = is_certain && pc >= end_of_alternatives;
            let mut op = written.clone();
            op.each_register(|register| *register = names[*register as usize]);
            match (&op, written) {
                (&Op::Feature(node, feature, value), Op::Feature(.., own)) => {
                    if let Some(known) = self.values.get(&(node, feature)) {
                        names[*own as usize] = *known;
                        continue;
                    }
                    if is_certain {
                        self.values.insert((node, feature), value);
                    }
                }
                (Op::Try(target) | Op::Jump(target), _) => {
                    end_of_alternatives = end_of_alternatives.max(*target);
                    jumps.push(self.ops.len());
                }
                (Op::Relation(number, arguments), _) => {
                    if let [clause] = &self.program.relation(*number).clauses[..]
                        && self.may_write_out(clause, depth)
                    {
                        self.settle();
                        self.write(clause, arguments.to_vec(), depth + 1, is_certain);
                        continue;
                    }
                }
                (Op::Proceed, _) if depth > 0 => {
                    self.settle();
                    continue;
                }
                _ => {}
            }
            self.is_settled = matches!(op, Op::Relation(..) | Op::Block(..));
            self.ops.push(op);
        }
        for jump in jumps {
            self.ops[jump].retarget(&places);
        }
    }

    /// A cut would reach too far.
    fn may_write_out(&self, clause: &Block, depth: usize) -> bool {
        depth < DEEPEST
            && clause.ops.len() <= LONGEST_CLAUSE
            && self.ops.len() <= LONGEST_BLOCK
            && !clause.ops.iter().any(|op| matches!(op, Op::Cut))
    }

    /// Has woken goals run where a call or a return would have run them.
    fn settle(&mut self) {
        if !std::mem::replace(&mut self.is_settled, true) {
            self.ops.push(Op::Settle);
        }
    }
}

/// The instructions that others go on at.
fn targets(ops: &[Op]) -> FxHashSet<u32> {
    let target = |op: &Op| match op {
        Op::Try(target) | Op::Jump(target) => Some(*target),
        _ => None,
    };
    ops.iter().filter_map(target).collect()
}

/// Makes one instruction of a `Feature` and those after it that alone use its value.
fn join_paths(mut ops: Vec<Op>, signature: &Signature) -> Vec<Op> {
    let mut mentions = FxHashMap::<Register, usize>::default();
    for op in &mut ops {
        op.each_register(|register| *mentions.entry(*register).or_default() += 1);
    }
    let targets = targets(&ops);
    let mut joined: Vec<Op> = Vec::new();
    let mut places = Vec::new();
    for (pc, op) in (0..).zip(ops) {
        places.push(joined.len() as u32);
        if let Some(Op::Path(_, hops, end)) = joined.last_mut()
            && let PathEnd::Keep(value) = *end
            && mentions[&value] == 2
            && !targets.contains(&pc)
        {
            let longer = match op {
                Op::Feature(node, feature, next) if node == value => {
                    *hops = hops
                        .iter()
                        .copied()
                        .chain([signature.hop(feature)])
                        .collect();
                    Some(PathEnd::Keep(next))
                }
                Op::Type(node, ty) if node == value => Some(PathEnd::Type(ty)),
                Op::Unify(other, node) if node == value => Some(PathEnd::Unify(other)),
                _ => None,
            };
            if let Some(longer) = longer {
                *end = longer;
                continue;
            }
        }
        joined.push(match op {
            Op::Feature(node, feature, value) => {
                Op::Path(node, [signature.hop(feature)].into(), PathEnd::Keep(value))
            }
            other => other,
        });
    }
    for op in &mut joined {
        op.retarget(&places);
    }
    joined
}

impl Op {
    /// Has a choice or a jump go on where its instruction has been moved to.
    fn retarget(&mut self, places: &[u32]) {
        if let Op::Try(target) | Op::Jump(target) = self {
            *target = places[*target as usize];
        }
    }

    /// Visits the registers that the instruction names. Those of `Await` are left out: it only
    /// begins a block that is no relation's, whose registers keep their numbers.
    fn each_register(&mut self, mut visit: impl FnMut(&mut Register)) {
        use Op::*;
        match self {
            Fresh(one) | Type(one, _) | Constant(one, _) | Enter(_, one) => visit(one),
            Mark(one) | Commit(one) | Prolog(one, _) => visit(one),
            Feature(one, _, other)
            | Unify(one, other)
            | Identical(one, other)
            | Compound(one, _, _, other) => {
                visit(one);
                visit(other);
            }
            Relation(_, all) | Procedure(_, all) | Block(_, all) => all.iter_mut().for_each(visit),
            Jump(_) | Leave | Fail | Try(_) | Cut | Await(_) | Differ | Covered(_) | Proceed => {}
            Path(..) | Settle => {}
        }
    }
}

//! Compiled clauses: the instructions, and the program that holds them.

use super::emit::{emit, implied_key};
use super::relation::Relation;
use super::{Clause, Description, Goal};
use crate::syntax::{Atom, Span};
use crate::tfs::{Cell, Feature, Hop, Signature, Type};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

/// A register of the running block. It holds a node.
pub type Register = u32;

/// One instruction. `Settle`, and those from `Try` on, first run any goals that have been woken.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[repr(u8)]
pub enum Op {
    Fresh(Register),
    Type(Register, Type),
    /// Puts the value of the feature of the first register in the second.
    Feature(Register, Feature, Register),
    Unify(Register, Register),
    Constant(Register, Cell),
    /// Puts the arguments in the registers that begin at the last field.
    Compound(Register, Atom, u32, Register),
    /// Goes down features from a register. Only optimised code has this and the next.
    Path(Register, Box<[Hop]>, PathEnd),
    /// Does nothing but run the goals that have been woken.
    Settle,
    Jump(u32),
    /// Applies a compiled description as if it stood here: neither this nor its `Leave` runs woken goals.
    Enter(BlockId, Register),
    Leave,
    Fail,
    /// Leaves a choice to go on at this instruction instead.
    Try(u32),
    /// Notes the choices that there are now, for a `Commit` to go back to.
    Mark(Register),
    Commit(Register),
    Cut,
    Identical(Register, Register),
    /// Calls the relation with this number in the program.
    Relation(u32, Box<[Register]>),
    Procedure(Atom, Box<[Register]>),
    Block(BlockId, Box<[Register]>),
    /// Calls a Prolog goal; if the flag is set, only its first solution can matter.
    Prolog(Register, bool),
    /// These three begin a block, and make it wait until they can be decided.
    Await(Box<Test>),
    Differ,
    Covered(Type),
    Proceed,
}

/// What is done with the value at the end of a path.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum PathEnd {
    Keep(Register),
    Type(Type),
    Unify(Register),
}

impl Op {
    /// Whether it only adds information to nodes.
    #[inline(always)]
    pub(super) fn is_description(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Fresh(_) | Type(..) | Feature(..) | Unify(..) | Constant(..) | Compound(..) | Path(..)
        )
    }

    /// Whether the goals that have been woken must run before it.
    #[inline(always)]
    pub(super) fn awaits_woken_goals(&self) -> bool {
        !self.is_description()
            && !matches!(self, Op::Jump(_) | Op::Enter(..) | Op::Leave | Op::Fail)
    }
}

/// A condition on the node in hand, which is decided without changing it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Test {
    On(Register, Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    Type(Type),
    /// The type has no subtypes, and a Prolog term is ground.
    Maximal,
    Feature(Feature, Box<Test>),
    Bind(Register),
    Same(Register),
    Constant(Cell),
    Compound(Atom, Vec<Test>),
}

/// What a block was compiled from, for messages.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// Such as "the relation append/3".
    pub name: String,
    pub span: Span,
    /// Whether failures in what the block calls are to be blamed on it too.
    pub is_principle: bool,
}

impl Origin {
    /// The origin of anything but a principle.
    pub fn new(name: impl Into<String>, span: Span) -> Origin {
        Origin {
            name: name.into(),
            span,
            is_principle: false,
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.name)?;
        self.span
            .location()
            .map_or(Ok(()), |location| write!(out, " ({location})"))
    }
}

/// What the first argument of a call must be like for a clause to be worth trying.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Key {
    Any,
    Type(Type),
    Constant(Cell),
    Compound(Atom, usize),
    WrappedConstant(Cell),
}

/// A compiled clause. Its parameters arrive in its first registers.
#[derive(Debug, Serialize, Deserialize)]
pub struct Block {
    pub id: BlockId,
    pub ops: Box<[Op]>,
    /// For each run of instructions, its first and the place where it was written.
    pub spans: Box<[(u32, Span)]>,
    pub parameters: u32,
    pub registers: u32,
    pub key: Key,
    pub origin: Origin,
    #[serde(skip)]
    pub optimised: OnceLock<Box<Block>>,
}

impl Block {
    /// Where an instruction was written, if that is known.
    pub fn span_at(&self, pc: u32) -> Span {
        let begun = &self.spans[..self.spans.partition_point(|(first, _)| *first <= pc)];
        begun.last().map(|(_, span)| *span).unwrap_or_default()
    }
}

/// A block of a [`Program`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct BlockId(pub(super) u32);

/// The relations and constraints of a grammar. Blocks can be added while it runs, for queries.
pub struct Program {
    blocks: boxcar::Vec<Block>,
    /// The relations that are defined or called, in the order of their numbers.
    names: Mutex<IndexSet<(Atom, usize)>>,
    /// The last of those may be missing here, if they have no clauses.
    relations: Vec<Relation>,
    /// For each type, its constraints and those that it inherits, each with its own type.
    pub(super) constraints: Vec<Vec<(Type, BlockId)>>,
}

impl Program {
    pub(super) const DIFFER: BlockId = BlockId(0);
    pub(super) const NOTHING: BlockId = BlockId(1);
    pub(super) const CALL: BlockId = BlockId(2);
    pub(super) const ONCE: BlockId = BlockId(3);
    /// A call from inside a hook that runs on the store.
    pub(super) const INNER_CALL: BlockId = BlockId(4);

    /// Compiles a clause that is run by its number.
    pub fn add(&self, clause: &Clause, origin: Origin) -> BlockId {
        self.insert(emit(clause, origin, self))
    }

    /// Compiles a description that shares no variable with anything, for [`Description::Compiled`].
    pub fn add_description(&self, description: Description) -> BlockId {
        let clause = Clause {
            head: vec![description],
            body: Goal::TRUE,
        };
        let mut block = emit(&clause, Origin::default(), self);
        if let Some(last) = block.ops.last_mut() {
            *last = Op::Leave;
        }
        self.insert(block)
    }

    pub(super) fn insert(&self, block: Block) -> BlockId {
        BlockId(self.blocks.push_with(|index| Block {
            id: BlockId(index as u32),
            ..block
        }) as u32)
    }

    pub(super) fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0 as usize]
    }

    /// What a block was compiled from.
    pub fn origin(&self, id: BlockId) -> &Origin {
        &self.block(id).origin
    }

    /// The constraints that a type has or inherits, each with the type that it was stated for.
    pub fn constraints_on(&self, ty: Type) -> impl Iterator<Item = (Type, &Origin)> {
        let constraints = self.constraints.get(ty.index()).into_iter().flatten();
        constraints.map(|(owner, block)| (*owner, self.origin(*block)))
    }

    /// Whether running a block may come to a Prolog goal, apart from those of constraints.
    pub fn calls_prolog(&self, id: BlockId) -> bool {
        let mut pending = vec![self.block(id)];
        let mut seen = FxHashSet::default();
        while let Some(block) = pending.pop() {
            for op in &block.ops {
                match op {
                    Op::Prolog(..) | Op::Procedure(..) => return true,
                    Op::Block(inner, _) | Op::Enter(inner, _) => pending.push(self.block(*inner)),
                    Op::Relation(number, _) if seen.insert(*number) => {
                        pending.extend(&self.relation(*number).clauses)
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// Whether some constraint may come to a Prolog goal.
    pub fn constraints_call_prolog(&self) -> bool {
        let blocks: FxHashSet<BlockId> = self
            .constraints
            .iter()
            .flatten()
            .map(|(_, block)| *block)
            .collect();
        blocks.into_iter().any(|block| self.calls_prolog(block))
    }

    /// Adds a clause to a relation.
    pub fn add_clause(&mut self, signature: &Signature, name: Atom, clause: &Clause, span: Span) {
        let origin = Origin::new(format!("the relation {name}/{}", clause.head.len()), span);
        let mut block = emit(clause, origin, self);
        if let (Key::Any, Some(first)) = (block.key, clause.head.first()) {
            block.key = implied_key(first, signature);
        }
        let number = self.relation_number(name, clause.head.len()) as usize;
        if self.relations.len() <= number {
            self.relations.resize_with(number + 1, Relation::new);
        }
        self.relations[number].add(block);
    }

    /// The number by which instructions call a relation.
    pub(super) fn relation_number(&self, name: Atom, arity: usize) -> u32 {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        names.insert_full((name, arity)).0 as u32
    }

    #[inline]
    pub(super) fn relation(&self, number: u32) -> &Relation {
        static UNDEFINED: Relation = Relation::new();
        self.relations.get(number as usize).unwrap_or(&UNDEFINED)
    }

    /// Has every node of the type `ty` meet a clause of one parameter.
    pub fn add_constraint(
        &mut self,
        signature: &mut Signature,
        ty: Type,
        clause: &Clause,
        origin: Origin,
    ) {
        let block = self.add(
            clause,
            Origin {
                is_principle: true,
                ..origin
            },
        );
        self.constraints
            .resize(signature.types().count(), Vec::new());
        for below in signature.subtypes(ty) {
            let constraints = &mut self.constraints[below.index()];
            constraints.insert(
                constraints.partition_point(|(other, _)| *other <= ty),
                (ty, block),
            );
        }
        signature.constrain([ty]);
    }
}

impl Default for Program {
    fn default() -> Program {
        let program = Program {
            blocks: boxcar::Vec::new(),
            names: Mutex::default(),
            relations: Vec::new(),
            constraints: Vec::new(),
        };
        let ops = Box::new([Op::Differ, Op::Proceed]);
        let origin = Origin::new("an inequation", Span::default());
        program.insert(Block {
            id: Program::DIFFER,
            ops,
            spans: Box::default(),
            parameters: 2,
            registers: 2,
            key: Key::Any,
            origin,
            optimised: OnceLock::new(),
        });
        let goal = Description::Variable(0);
        let call = Goal::Prolog(goal.clone());
        program.add(
            &Clause {
                head: Vec::new(),
                body: Goal::TRUE,
            },
            Origin::default(),
        );
        program.add(
            &Clause {
                head: vec![goal.clone()],
                body: call.clone(),
            },
            Origin::default(),
        );
        program.add(
            &Clause {
                head: vec![goal.clone()],
                body: Goal::All(vec![call, Goal::Cut]),
            },
            Origin::default(),
        );
        program.add(
            &Clause {
                head: vec![goal.clone()],
                body: Goal::Procedure("call".into(), vec![goal]),
            },
            Origin::default(),
        );
        program
    }
}

impl Serialize for Program {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let blocks: Vec<&Block> = self.blocks.iter().map(|(_, block)| block).collect();
        (blocks, &self.names, &self.relations, &self.constraints).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Program {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Program, D::Error> {
        let (blocks, names, relations, constraints): (Vec<Block>, _, _, _) =
            Deserialize::deserialize(deserializer)?;
        Ok(Program {
            blocks: blocks.into_iter().collect(),
            names,
            relations,
            constraints,
        })
    }
}

//! Clauses to instructions.

use super::code::{Block, Key, Op, Register, Test};
use super::{Clause, Condition, Description, Goal, Origin, Program};
use crate::syntax::{Atom, Span, deep};
use crate::tfs::{Feature, Signature};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// Compiles a clause. The goals in it that wait become blocks of `program`.
pub fn emit(clause: &Clause, origin: Origin, program: &Program) -> Block {
    let mut emitter = Emitter::new(clause.head.len(), &origin, program);
    let mut count = |id| *emitter.occurrences.entry(id).or_default() += 1;
    // The counts tell whether a variable in a disjunct is also used outside it.
    for parameter in clause.head.iter() {
        parameter.each_variable(&mut count);
    }
    clause.body.each_variable(&mut count);
    for (parameter, register) in clause.head.iter().zip(0..) {
        emitter.describe(register, parameter);
    }
    emitter.goal(&clause.body);
    emitter.finish(clause.head.first().map_or(Key::Any, key))
}

/// What the first parameter shows at a glance, for choosing clauses.
fn key(description: &Description) -> Key {
    match description {
        Description::At(_, inner) => key(inner),
        Description::Type(ty) => Key::Type(*ty),
        Description::Constant(cell) => Key::Constant(*cell),
        Description::Compound(name, arguments) => Key::Compound(*name, arguments.len()),
        Description::Feature(Feature::TERM, inner) if let Description::Constant(cell) = **inner => {
            Key::WrappedConstant(cell)
        }
        Description::All(parts) => parts
            .iter()
            .map(key)
            .find(|key| !matches!(key, Key::Any))
            .unwrap_or(Key::Any),
        _ => Key::Any,
    }
}

/// The key that the features of a description imply.
pub fn implied_key(description: &Description, signature: &Signature) -> Key {
    match description {
        Description::At(_, inner) => implied_key(inner, signature),
        Description::Feature(feature, _) if *feature != Feature::TERM => {
            Key::Type(signature.introducer(*feature))
        }
        Description::All(parts) => {
            let mut keys = parts.iter().map(|part| implied_key(part, signature));
            keys.find(|key| !matches!(key, Key::Any))
                .unwrap_or(Key::Any)
        }
        _ => Key::Any,
    }
}

/// How often each variable occurs in what `walk` visits.
fn occurrences(walk: impl FnOnce(&mut dyn FnMut(u32))) -> IndexMap<u32, usize> {
    let mut counts = IndexMap::new();
    walk(&mut |id| *counts.entry(id).or_default() += 1);
    counts
}

struct Emitter<'a> {
    ops: Vec<Op>,
    spans: Vec<(u32, Span)>,
    parameters: u32,
    registers: u32,
    /// The register of each variable that has been met on the way to this instruction.
    homes: FxHashMap<u32, Register>,
    occurrences: FxHashMap<u32, usize>,
    origin: &'a Origin,
    program: &'a Program,
}

impl<'a> Emitter<'a> {
    fn new(parameters: usize, origin: &'a Origin, program: &'a Program) -> Emitter<'a> {
        let parameters = parameters as u32;
        let homes = FxHashMap::default();
        let occurrences = FxHashMap::default();
        Emitter {
            ops: Vec::new(),
            spans: Vec::new(),
            parameters,
            registers: parameters,
            homes,
            occurrences,
            origin,
            program,
        }
    }

    fn finish(mut self, key: Key) -> Block {
        self.ops.push(Op::Proceed);
        // A goal that is cut at once need not have the engine find all its solutions.
        for at in 1..self.ops.len() {
            if let [Op::Prolog(_, once), Op::Cut | Op::Commit(_)] = &mut self.ops[at - 1..=at] {
                *once = true;
            }
        }
        let Emitter {
            parameters,
            registers,
            ..
        } = self;
        Block {
            id: Program::NOTHING,
            ops: self.ops.into(),
            spans: self.spans.into(),
            parameters,
            registers,
            key,
            origin: self.origin.clone(),
            optimised: Default::default(),
        }
    }

    /// Emits code that was written at `span`.
    fn at(&mut self, span: Span, emit: impl FnOnce(&mut Self)) {
        let outer = self.spans.last().map(|(_, span)| *span).unwrap_or_default();
        self.begin(span.or(outer));
        emit(self);
        self.begin(outer);
    }

    fn begin(&mut self, span: Span) {
        let next = self.ops.len() as u32;
        self.spans.pop_if(|(first, _)| *first == next);
        self.spans.push((next, span));
    }

    fn register(&mut self) -> Register {
        self.registers += 1;
        self.registers - 1
    }

    fn fresh(&mut self) -> Register {
        let register = self.register();
        self.ops.push(Op::Fresh(register));
        register
    }

    /// A register with a node that meets the description.
    fn node(&mut self, description: &Description) -> Register {
        let home = |part: &Description| {
            if let Description::Variable(id) = part {
                self.homes.get(id).copied()
            } else {
                None
            }
        };
        // A variable that has a node already saves making one and unifying it.
        let known = match description {
            Description::All(parts) => parts.iter().find_map(home),
            other => home(other),
        };
        let register = known.unwrap_or_else(|| self.fresh());
        self.describe(register, description);
        register
    }

    fn nodes(&mut self, descriptions: &[Description]) -> Vec<Register> {
        descriptions
            .iter()
            .map(|description| self.node(description))
            .collect()
    }

    fn call(&mut self, name: Atom, arguments: Vec<Register>) {
        let number = self.program.relation_number(name, arguments.len());
        self.ops.push(Op::Relation(number, arguments.into()));
    }

    fn describe(&mut self, node: Register, description: &Description) {
        deep(|| match description {
            // The first occurrence only names the node, and costs no instruction.
            Description::Variable(id) => match *self.homes.entry(*id).or_insert(node) {
                home if home == node => {}
                home => self.ops.push(Op::Unify(home, node)),
            },
            Description::At(span, inner) => self.at(*span, |emitter| emitter.describe(node, inner)),
            Description::Type(ty) => self.ops.push(Op::Type(node, *ty)),
            // Front ends allow this only in a condition.
            Description::Maximal => self.ops.push(Op::Fail),
            Description::Compiled(block) => self.ops.push(Op::Enter(*block, node)),
            Description::Constant(cell) => self.ops.push(Op::Constant(node, *cell)),
            Description::Feature(feature, inner) => {
                let value = self.register();
                self.ops.push(Op::Feature(node, *feature, value));
                self.describe(value, inner);
            }
            Description::Compound(name, arguments) => {
                let first = self.registers;
                self.registers += arguments.len() as u32;
                self.ops
                    .push(Op::Compound(node, *name, arguments.len() as u32, first));
                for (argument, register) in arguments.iter().zip(first..) {
                    self.describe(register, argument);
                }
            }
            Description::All(parts) => {
                for part in parts.iter() {
                    self.describe(node, part);
                }
            }
            Description::Any(parts) => {
                self.allocate_shared(&occurrences(|mut visit| {
                    description.each_variable(&mut visit)
                }));
                self.alternatives(parts.len(), |emitter, index| {
                    emitter.describe(node, &parts[index])
                });
            }
            // An inequation is a call of a block that waits.
            Description::Other(inner) => {
                let other = self.node(inner);
                self.ops
                    .push(Op::Block(Program::DIFFER, Box::new([node, other])));
            }
            Description::Aside(inner) => {
                self.node(inner);
            }
            Description::Result(name, arguments, position) => {
                let mut arguments = self.nodes(arguments);
                arguments.insert(*position, node);
                self.call(*name, arguments);
            }
        })
    }

    /// Gives a home to each of these variables that also occurs elsewhere, since the code for
    /// them may not be run, or not yet.
    fn allocate_shared(&mut self, inside: &IndexMap<u32, usize>) {
        for (id, count) in inside {
            if !self.homes.contains_key(id) && self.occurrences[id] > *count {
                let home = self.fresh();
                self.homes.insert(*id, home);
            }
        }
    }

    /// Emits `Try(next) code Jump(end)` for each alternative but the last. Targets are filled in
    /// once known.
    fn alternatives(&mut self, count: usize, mut emit: impl FnMut(&mut Self, usize)) {
        let mut jumps = Vec::new();
        for index in 0..count {
            let homes = self.homes.clone();
            let choice = self.ops.len();
            let is_last = index + 1 == count;
            if !is_last {
                self.ops.push(Op::Try(0));
            }
            emit(self, index);
            // What one alternative binds, the next has not seen.
            self.homes = homes;
            if !is_last {
                jumps.push(self.ops.len());
                self.ops.push(Op::Jump(0));
                self.ops[choice] = Op::Try(self.ops.len() as u32);
            }
        }
        if count == 0 {
            self.ops.push(Op::Fail);
        }
        for jump in jumps {
            self.ops[jump] = Op::Jump(self.ops.len() as u32);
        }
    }

    fn goal(&mut self, goal: &Goal) {
        let inside = || occurrences(|mut visit| goal.each_variable(&mut visit));
        deep(|| match goal {
            Goal::All(goals) => {
                for goal in goals.iter() {
                    self.goal(goal);
                }
            }
            Goal::Any(goals) => {
                self.allocate_shared(&inside());
                self.alternatives(goals.len(), |emitter, index| emitter.goal(&goals[index]));
            }
            // A disjunction whose first branch, after the condition, drops all choices since the
            // mark.
            Goal::IfThenElse(goals) => {
                self.allocate_shared(&inside());
                let mark = self.register();
                self.ops.push(Op::Mark(mark));
                self.alternatives(2, |emitter, index| {
                    if index == 0 {
                        emitter.condition_goal(&goals[0]);
                        emitter.ops.push(Op::Commit(mark));
                    }
                    emitter.goal(&goals[index + 1]);
                });
            }
            Goal::At(span, goal) => self.at(*span, |emitter| emitter.goal(goal)),
            Goal::Cut => self.ops.push(Op::Cut),
            Goal::Unify(a, b) => {
                let node = self.node(a);
                self.describe(node, b);
            }
            Goal::Identical(a, b) => {
                let op = Op::Identical(self.node(a), self.node(b));
                self.ops.push(op);
            }
            Goal::Relation(name, arguments) => {
                let arguments = self.nodes(arguments);
                self.call(*name, arguments);
            }
            Goal::Block(block, arguments) => {
                let op = Op::Block(*block, self.nodes(arguments).into());
                self.ops.push(op);
            }
            Goal::Procedure(name, arguments) => {
                let op = Op::Procedure(*name, self.nodes(arguments).into());
                self.ops.push(op);
            }
            Goal::Prolog(goal) => {
                let op = Op::Prolog(self.node(goal), false);
                self.ops.push(op);
            }
            Goal::Covered(ty) => self.ops.push(Op::Covered(*ty)),
            Goal::When(condition, body) => self.when(condition, body, &inside()),
        })
    }

    /// The condition of an if-then-else, in which a cut goes back no further than its start.
    fn condition_goal(&mut self, goal: &Goal) {
        let start = self.ops.len();
        let mark = self.register();
        self.ops.push(Op::Mark(mark));
        self.goal(goal);
        for op in self.ops[start..]
            .iter_mut()
            .filter(|op| matches!(op, Op::Cut))
        {
            *op = Op::Commit(mark);
        }
    }

    /// A goal that waits is a block of its own, whose parameters are the variables that it shares.
    /// Being woken is being called again from the start.
    fn when(&mut self, condition: &Condition, body: &Goal, inside: &IndexMap<u32, usize>) {
        self.allocate_shared(inside);
        self.allocate_subjects(condition);
        let captured: Vec<(u32, Register)> = inside
            .keys()
            .filter_map(|id| Some((*id, *self.homes.get(id)?)))
            .collect();
        let mut waiting = Emitter::new(captured.len(), self.origin, self.program);
        waiting.occurrences = inside.iter().map(|(id, count)| (*id, *count)).collect();
        waiting.homes = captured.iter().map(|(id, _)| *id).zip(0..).collect();
        let test = waiting.condition(condition);
        waiting.ops.push(Op::Await(Box::new(test)));
        waiting.goal(body);
        let block = self.program.insert(waiting.finish(Key::Any));
        self.ops.push(Op::Block(
            block,
            captured.iter().map(|(_, home)| *home).collect(),
        ));
    }

    /// Gives a home to each variable that a condition is about, unless the condition binds it.
    fn allocate_subjects(&mut self, condition: &Condition) {
        let mut pending = vec![condition];
        let mut bound = Vec::new();
        while let Some(condition) = pending.pop() {
            match condition {
                Condition::All(parts) | Condition::Any(parts) => pending.extend(parts.iter().rev()),
                Condition::Subsumed(id, description) => {
                    if !bound.contains(id) {
                        self.node(&Description::Variable(*id));
                    }
                    description.each_variable(&mut |id| bound.push(id));
                }
            }
        }
    }

    fn condition(&mut self, condition: &Condition) -> Test {
        match condition {
            Condition::Subsumed(id, description) => {
                Test::On(self.homes[id], Box::new(self.test(description)))
            }
            Condition::All(parts) => {
                Test::All(parts.iter().map(|part| self.condition(part)).collect())
            }
            Condition::Any(parts) => self.either(parts, Self::condition),
        }
    }

    /// Alternative tests, in which the same variable is bound in the same register.
    fn either<T>(&mut self, parts: &[T], compile: impl Fn(&mut Self, &T) -> Test) -> Test {
        let before = self.homes.clone();
        let mut bound = FxHashMap::default();
        let mut alternative = |part| {
            self.homes = before.clone();
            let mut tests = vec![compile(self, part)];
            for (id, home) in self.homes.iter().filter(|(id, _)| !before.contains_key(id)) {
                tests.push(Test::On(
                    *home,
                    Box::new(Test::Bind(*bound.entry(*id).or_insert(*home))),
                ));
            }
            Test::All(tests)
        };
        let tests = parts.iter().map(&mut alternative).collect();
        self.homes.extend(bound);
        Test::Any(tests)
    }

    fn test(&mut self, description: &Description) -> Test {
        deep(|| match description {
            Description::Variable(id) if let Some(home) = self.homes.get(id) => Test::Same(*home),
            Description::Variable(id) => {
                let home = self.register();
                self.homes.insert(*id, home);
                Test::Bind(home)
            }
            Description::At(_, inner) => self.test(inner),
            Description::Type(ty) => Test::Type(*ty),
            Description::Maximal => Test::Maximal,
            Description::Feature(feature, inner) => {
                Test::Feature(*feature, Box::new(self.test(inner)))
            }
            Description::Constant(cell) => Test::Constant(*cell),
            Description::Compound(name, parts) => {
                Test::Compound(*name, parts.iter().map(|part| self.test(part)).collect())
            }
            Description::All(parts) if let [only] = &parts[..] => self.test(only),
            Description::All(parts) => {
                Test::All(parts.iter().map(|part| self.test(part)).collect())
            }
            Description::Any(parts) => self.either(parts, Self::test),
            // Front ends refuse these in a condition.
            Description::Other(_)
            | Description::Aside(_)
            | Description::Result(..)
            | Description::Compiled(_) => Test::Any(Vec::new()),
        })
    }
}

//! Rules, and how one is taken from daughter to daughter.

use crate::solve::{BlockId, Fault, Flow, Limit, Machine, Mode, Program, Wanted};
use crate::syntax::{Atom, Diagnostic, Span, atom, deep};
use crate::tfs::{Cell, Content, Frozen, Node, Store};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::ops::ControlFlow::Continue;

/// More sketches of one rule than this filter too slowly to pay.
pub const MOST_SKETCHES: usize = 48;
/// The calls that working out a sketch may take.
pub const SKETCH_STEPS: usize = 5_000;

/// A phrase structure rule: a tuple of structures, of which the first is the mother, and what
/// is to be done with them, in order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub name: Atom,
    pub span: Span,
    pub frame: Frozen,
    pub steps: Vec<Step>,
}

/// One item of a right-hand side. Numbers are places in the rule's frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    Daughter(usize),
    /// One daughter for each item of a list.
    Daughters(usize),
    /// A Prolog goal.
    Call(usize),
    /// An ALE description, over the whole frame.
    Describe(BlockId),
    /// An ALE goal, over the whole frame.
    Solve(BlockId),
}

impl Step {
    /// Whether the step is a goal that may have a side effect.
    pub fn calls_prolog(self, program: &Program) -> bool {
        matches!(self, Step::Call(_))
            || matches!(self, Step::Solve(block) if program.calls_prolog(block))
    }
}

/// How far a rule has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub step: usize,
    /// Within a list of daughters, those still to be found.
    rest: Option<Node>,
}

impl Cursor {
    /// The start of a step.
    pub fn at(step: usize) -> Cursor {
        Cursor { step, rest: None }
    }
}

/// Where a rule stops.
#[derive(Clone, Copy)]
pub enum Reached {
    Complete,
    /// The rule needs `daughter` at `here`, and goes on at `after`.
    Needs {
        daughter: Node,
        here: Cursor,
        after: Cursor,
    },
}

enum ListView {
    Empty,
    Item(Node, Node),
    Unknown,
}

fn view_list(store: &mut Store, list: Node) -> ListView {
    let signature = store.signature;
    match (store.content(list), signature.lists) {
        (Content::Typed(ty), Some(lists)) if signature.subsumes(lists.empty, ty) => ListView::Empty,
        (Content::Typed(ty), Some(lists)) if signature.subsumes(lists.cons, ty) => {
            let parts = store
                .feature(list, lists.head)
                .zip(store.feature(list, lists.tail));
            parts.map_or(ListView::Unknown, |(head, tail)| ListView::Item(head, tail))
        }
        (Content::Typed(ty), _) if Some(ty) == signature.wrapped_list => store
            .children(list)
            .next()
            .map_or(ListView::Unknown, |items| view_list(store, items)),
        (Content::Constant(cell), _) if cell == Cell::atom(atom!("[]")) => ListView::Empty,
        (Content::Compound(name, 2), _) if name == atom!(".") => ListView::Item(
            store.resolve(list).argument(0),
            store.resolve(list).argument(1),
        ),
        _ => ListView::Unknown,
    }
}

impl Rule {
    /// Says of a fault that it happened in this rule.
    pub fn blame(&self, fault: Fault) -> Fault {
        fault.within(self.span, || format!("the rule {}", self.name))
    }

    /// How many daughters the rule has, unless it has a list of them.
    pub fn arity(&self) -> Option<usize> {
        let is_fixed = !self
            .steps
            .iter()
            .any(|step| matches!(step, Step::Daughters(_)));
        is_fixed.then(|| {
            self.steps
                .iter()
                .filter(|step| matches!(step, Step::Daughter(_)))
                .count()
        })
    }

    /// Runs goals from `from` on, and calls `reached` for each way of getting to the next
    /// daughter or the end. `frame` is this rule's frame in the store.
    pub fn advance<'g>(
        &self,
        machine: &mut Machine<'g>,
        frame: Node,
        from: Cursor,
        reached: &mut dyn FnMut(&mut Machine<'g>, Reached) -> Flow,
    ) -> Flow {
        if !machine.store.events.is_empty() {
            return machine.settle(&mut |machine| self.advance(machine, frame, from, reached));
        }
        let after = Cursor::at(from.step + 1);
        let mut go_on = |machine: &mut Machine<'g>| self.advance(machine, frame, after, reached);
        match self.steps.get(from.step).copied() {
            None if machine.setting.signature.conventions.types.is_acyclic
                && machine.store.is_cyclic(frame.item(0)) =>
            {
                Ok(Continue(()))
            }
            None => reached(machine, Reached::Complete),
            Some(Step::Daughter(place)) => reached(
                machine,
                Reached::Needs {
                    daughter: frame.item(place),
                    here: from,
                    after,
                },
            ),
            Some(Step::Call(place)) => machine.call(frame.item(place), Wanted::All, &mut go_on),
            Some(Step::Solve(_)) if matches!(machine.mode, Mode::Sketch | Mode::Outline) => {
                go_on(machine)
            }
            Some(Step::Describe(block) | Step::Solve(block)) => machine.solve(
                block,
                (0..self.frame.width()).map(|place| frame.item(place)),
                &mut go_on,
            ),
            Some(Step::Daughters(place)) => {
                match view_list(&mut machine.store, from.rest.unwrap_or(frame.item(place))) {
                    ListView::Empty => go_on(machine),
                    ListView::Item(daughter, rest) => deep(|| {
                        reached(
                            machine,
                            Reached::Needs {
                                daughter,
                                here: from,
                                after: Cursor {
                                    rest: Some(rest),
                                    ..from
                                },
                            },
                        )
                    }),
                    ListView::Unknown => Err(Diagnostic::error(
                        self.span,
                        "A list of daughters is not known to its end.",
                    )
                    .into()),
                }
            }
        }
    }

    /// A copy of the frame with which the rule can go on from the start of the step `at.step`.
    pub fn suspend(&self, store: &mut Store, frame: Node, at: Cursor) -> Frozen {
        let remaining = &self.steps[at.step..];
        let needs = |place, step: &Step| match *step {
            Step::Daughter(used) | Step::Daughters(used) | Step::Call(used) => used == place,
            Step::Describe(_) | Step::Solve(_) => true,
        };
        let root = |place| match (remaining.first(), at.rest) {
            (Some(Step::Daughters(list)), Some(rest)) if *list == place => rest,
            _ if place == 0 || remaining.iter().any(|step| needs(place, step)) => frame.item(place),
            _ => Node::NOWHERE,
        };
        store.freeze(
            &(0..self.frame.width())
                .map(root)
                .collect::<SmallVec<[Node; 16]>>(),
        )
    }

    /// The mothers that this rule of one daughter, or of none, makes of `input`.
    pub fn apply(&self, machine: &mut Machine, input: Node) -> Result<Vec<Frozen>, Fault> {
        let mark = machine.store.mark();
        let frame = machine.store.thaw(&self.frame);
        let result = self.apply_in(machine, frame, input);
        machine.store.rollback(mark);
        result
    }

    /// The same, where `frame` is the rule's frame in the store. The caller undoes the changes.
    pub fn apply_in(
        &self,
        machine: &mut Machine,
        frame: Node,
        input: Node,
    ) -> Result<Vec<Frozen>, Fault> {
        let mut mothers = Vec::new();
        let flow = self.each_use(machine, frame, input, &mut |machine| {
            mothers.push(machine.store.freeze(&[frame.item(0)]));
            machine
                .setting
                .limits
                .check(Limit::Solutions, mothers.len())
                .map(Continue)
        });
        flow.map(|_| mothers)
    }

    /// Calls `then` for each way in which this rule of one daughter, or of none, applies to `input`.
    pub fn each_use<'g>(
        &self,
        machine: &mut Machine<'g>,
        frame: Node,
        input: Node,
        then: &mut dyn FnMut(&mut Machine<'g>) -> Flow,
    ) -> Flow {
        self.advance(
            machine,
            frame,
            Cursor::default(),
            &mut |machine, reached| match reached {
                Reached::Complete => then(machine),
                Reached::Needs {
                    daughter, after, ..
                } if machine.unify(daughter, input) => {
                    self.advance(machine, frame, after, &mut |machine, _| then(machine))
                }
                Reached::Needs { .. } => Ok(Continue(())),
            },
        )
    }

    /// The rule as far as a filter may look ahead: up to a goal after a daughter that calls Prolog,
    /// since that must be called even if the rule then fails.
    pub fn lookahead(&self, program: &Program) -> Rule {
        let start = self
            .steps
            .iter()
            .position(|step| matches!(step, Step::Daughter(_) | Step::Daughters(_)))
            .unwrap_or(0);
        let length = start
            + self.steps[start..]
                .iter()
                .take_while(|step| !step.calls_prolog(program))
                .count();
        Rule {
            steps: self.steps[..length].into(),
            ..self.clone()
        }
    }

    /// A sketch with all that the rule's goals are certain to add to it; `None` if they cannot succeed.
    pub fn propagated(&self, machine: &mut Machine, sketch: Frozen) -> Option<Frozen> {
        let goals = self.only(|step| matches!(step, Step::Solve(_)), sketch);
        if goals.steps.is_empty() {
            return Some(goals.frame);
        }
        let found = machine.speculate(Mode::Certain, SKETCH_STEPS, |machine| {
            goals.frames(machine, 1)
        });
        found.map_or(Some(goals.frame), |mut frames| frames.pop())
    }

    fn only(&self, is_kept: fn(&Step) -> bool, frame: Frozen) -> Rule {
        Rule {
            steps: self.steps.iter().copied().filter(is_kept).collect(),
            frame,
            ..*self
        }
    }

    /// The frames that show what the rule looks like: its sketches, as exact as they can be had.
    pub fn portraits(&self, machine: &mut Machine) -> Vec<Frozen> {
        self.sketches(machine, &[Mode::Native, Mode::Sketch, Mode::Outline])
    }

    /// The frames that result from all the rule's descriptions, with no daughter found and no goal run,
    /// in the first of `modes` in which they are few and quick to find. In a sketching mode, every
    /// use of the rule is an instance of one.
    pub fn sketches(&self, machine: &mut Machine, modes: &[Mode]) -> Vec<Frozen> {
        let descriptions = self.only(|step| matches!(step, Step::Describe(_)), self.frame.clone());
        let mut attempts = modes.iter().filter_map(|mode| {
            machine.speculate(*mode, SKETCH_STEPS, |machine| {
                descriptions.frames(machine, MOST_SKETCHES)
            })
        });
        attempts.next().unwrap_or_else(|| vec![self.frame.clone()])
    }

    /// The frame as each solution of a rule without daughters leaves it.
    fn frames(&self, machine: &mut Machine, most: usize) -> Result<Vec<Frozen>, Fault> {
        let mark = machine.store.mark();
        let mut frames = Vec::new();
        let frame = machine.store.thaw(&self.frame);
        let places: Vec<Node> = (0..self.frame.width())
            .map(|place| frame.item(place))
            .collect();
        let result = self.advance(machine, frame, Cursor::default(), &mut |machine, _| {
            frames.push(machine.store.freeze(&places));
            if frames.len() > most {
                Err(machine.setting.limits.exceeded(Limit::Solutions))
            } else {
                Ok(Continue(()))
            }
        });
        machine.store.rollback(mark);
        result.map(|_| frames)
    }
}

//! Control constructs in goals that are built at run time, and `catch/3` with `throw/1`.
//!
//! The clauses that go with these are in `prelude/store.pl`.

use super::inspection::copy_out;
use super::machine::{Alternative, Frame};
use super::primitives::{Success, count_or_variable, is_variable, name};
use super::{Fault, Machine};
use crate::syntax::{Atom, atom, deep};
use crate::tfs::{Cell, Content, Node, Store};

/// A built-in predicate that works on the machine's choices.
#[derive(Clone, Copy)]
pub(super) enum Control {
    /// Gives the number of choices.
    Level,
    /// Leaves that many.
    Cut,
    /// Marks the place to which a ball goes, as long as its argument is unbound.
    Catcher,
    Throw,
    /// Takes the ball that has been thrown, and fails if there is none.
    Caught,
}

/// Their names. Each has one argument.
pub(super) const CONTROLS: [(&str, Control); 5] = [
    ("$level", Control::Level),
    ("$cut", Control::Cut),
    ("$catcher", Control::Catcher),
    ("throw", Control::Throw),
    ("$caught", Control::Caught),
];

/// Whether a goal of this name is taken apart before any of it runs.
pub(super) fn is_construct(name: Atom, arity: usize) -> bool {
    match arity {
        0 => name == atom!("!"),
        1 => name == atom!("\\+"),
        2 => [atom!(","), atom!(";"), atom!("->"), atom!(":")].contains(&name),
        _ => false,
    }
}

/// Makes a body of a term, as `call/1` does. What is a variable now is a call of its own, whatever
/// it is bound to later.
struct Conversion<'a, 's> {
    store: &'a mut Store<'s>,
    /// How many more goals there may be. That also keeps out cyclic terms.
    room: usize,
}

impl Conversion<'_, '_> {
    /// `level` has the number of choices that a cut leaves.
    fn body(&mut self, goal: Node, level: Cell) -> Result<Cell, Fault> {
        self.room = self.room.checked_sub(1).ok_or(Fault::Declined)?;
        let functor = match self.store.content(goal) {
            Content::Compound(functor, _) => functor.name(),
            _ if is_variable(self.store, goal) => {
                return Ok(self.goal(atom!("call"), [Cell::link(goal)]));
            }
            _ => name(self.store, goal)?,
        };
        let parts: Vec<Node> = self.store.children(goal).collect();
        let fail = Cell::atom(atom!("fail"));
        deep(|| match (functor, parts.as_slice()) {
            ("!", []) => Ok(self.goal(atom!("$cut"), [level])),
            (",", &[first, second]) => {
                let both = [self.body(first, level)?, self.body(second, level)?];
                Ok(self.goal(atom!("$and"), both))
            }
            (";", &[left, right]) => {
                let otherwise = self.body(right, level)?;
                if self.store.content(left) != Content::Compound(atom!("->"), 2) {
                    let first = self.body(left, level)?;
                    return Ok(self.goal(atom!("$or"), [first, otherwise]));
                }
                let left = self.store.resolve(left);
                let then = self.body(left.argument(1), level)?;
                self.conditional(left.argument(0), then, otherwise)
            }
            ("->", &[condition, then]) => {
                let then = self.body(then, level)?;
                self.conditional(condition, then, fail)
            }
            ("\\+", &[inner]) => self.conditional(inner, fail, Cell::atom(atom!("true"))),
            // The table has the predicates of `user` under their own names.
            (":", &[module, inner]) => match name(self.store, module)? {
                "user" => self.body(inner, level),
                _ => Err(Fault::Declined),
            },
            _ => Ok(Cell::link(goal)),
        })
    }

    fn conditional(&mut self, condition: Node, then: Cell, otherwise: Cell) -> Result<Cell, Fault> {
        let level = Cell::link(self.store.fresh());
        let condition = self.body(condition, level)?;
        Ok(self.goal(atom!("$if"), [level, condition, then, otherwise]))
    }

    fn goal<const N: usize>(&mut self, name: Atom, arguments: [Cell; N]) -> Cell {
        Cell::link(self.store.compound(name, arguments))
    }
}

impl<'g> Machine<'g> {
    /// Calls a control construct. A cut in it drops only the choices that it has made itself.
    pub(super) fn call_construct(&mut self, goal: Node, frame: &mut Frame<'g>) -> Success {
        const MOST_GOALS: usize = 10_000;
        let mut conversion = Conversion {
            store: &mut self.store,
            room: MOST_GOALS,
        };
        let body = conversion.body(goal, Cell::int(self.choices.len() as i64))?;
        let body = self.store.push(body);
        self.call_term(body, &[], frame)
    }

    pub(super) fn call_control(
        &mut self,
        control: Control,
        argument: Node,
        frame: &Frame<'g>,
    ) -> Success {
        match control {
            Control::Level => {
                let level = Cell::int(self.choices.len() as i64);
                return Ok(self.store.unify_constant(argument, level));
            }
            Control::Cut => {
                let level = count_or_variable(&self.store, argument)?;
                self.choices.truncate(level.ok_or(Fault::Declined)?);
            }
            Control::Catcher => self.leave_choice(*frame, Alternative::Catcher(argument)),
            Control::Throw => return self.throw(argument),
            Control::Caught => {
                let Some(ball) = self.ball.take() else {
                    return Ok(false);
                };
                let ball = self.store.thaw(&ball).item(0);
                return Ok(self.store.unify(argument, ball));
            }
        }
        Ok(true)
    }

    /// Fails back to the innermost `catch/3` whose goal is running. Without one, the engine must
    /// take the ball to whoever asked for the parse.
    fn throw(&mut self, ball: Node) -> Success {
        let catcher = self.choices.iter().rposition(|choice| {
            matches!(choice.alternative, Alternative::Catcher(left) if is_variable(&self.store, left))
        });
        let Some(catcher) = catcher.filter(|_| !is_variable(&self.store, ball)) else {
            return Err(Fault::Declined);
        };
        self.ball = Some(copy_out(&mut self.store, ball)?);
        self.choices.truncate(catcher);
        Ok(false)
    }
}

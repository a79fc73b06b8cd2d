//! Descriptions and goals, with their names resolved and their macros expanded.

use crate::syntax::{Atom, Span, Term, deep};
use crate::tfs::{Cell, Feature, Type};

/// What a node must be like. Variables are numbered within their clause.
#[derive(Clone, Debug)]
pub enum Description {
    Variable(u32),
    /// A description with the place where it is written.
    At(Span, Box<Description>),
    Type(Type),
    Feature(Feature, Box<Description>),
    All(Vec<Description>),
    Any(Vec<Description>),
    /// An inequation: another node than the one described.
    Other(Box<Description>),
    /// Nothing about this node: some other one meets the description.
    Aside(Box<Description>),
    /// A relation's call in which the node is the argument at this position.
    Result(Atom, Vec<Description>, usize),
    /// A description that has been compiled once for all its uses, by [`super::Program::add_description`].
    Compiled(super::BlockId),
    /// The node can get no more specific type. This can only be waited for.
    Maximal,
    /// This and the next describe Prolog terms.
    Constant(Cell),
    Compound(Atom, Vec<Description>),
}

/// What a waiting goal waits for.
#[derive(Clone, Debug)]
pub enum Condition {
    /// The description subsumes the value of the variable.
    Subsumed(u32, Description),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Something to solve.
#[derive(Clone, Debug)]
pub enum Goal {
    /// A goal with the place where it is written.
    At(Span, Box<Goal>),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    IfThenElse(Box<[Goal; 3]>),
    Cut,
    /// One node meets both descriptions.
    Unify(Description, Description),
    Identical(Description, Description),
    Relation(Atom, Vec<Description>),
    /// A call of a clause that has been compiled already.
    Block(super::BlockId, Vec<Description>),
    /// A call from one Prolog clause to another, both run on the store.
    Procedure(Atom, Vec<Description>),
    /// A call of the Prolog goal that is described.
    Prolog(Description),
    When(Condition, Box<Goal>),
    /// Subtype covering: the first parameter must fit one of the cases of this type.
    Covered(Type),
}

/// Descriptions of the parameters, and a goal.
#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Vec<Description>,
    pub body: Goal,
}

impl Description {
    /// What every node meets.
    pub const ANYTHING: Description = Description::All(Vec::new());

    /// The description of a node by the value of one feature.
    pub fn at(feature: Feature, value: Description) -> Description {
        Description::Feature(feature, Box::new(value))
    }

    /// The description of a Prolog term.
    pub fn term(term: &Term) -> Description {
        Description::term_with(term, &mut |_| None)
    }

    /// The same, where `special` may describe a subterm otherwise.
    pub fn term_with(
        term: &Term,
        special: &mut impl FnMut(&Term) -> Option<Description>,
    ) -> Description {
        special(term).unwrap_or_else(|| match (Cell::constant(term), term.callable()) {
            (Some(constant), _) => Description::Constant(constant),
            (_, Some((name, arguments))) => Description::Compound(
                name,
                deep(|| {
                    arguments
                        .iter()
                        .map(|term| Description::term_with(term, special))
                        .collect()
                }),
            ),
            _ => Description::Variable(term.as_var().unwrap_or_default()),
        })
    }

    /// Calls `visit` for each occurrence of a variable.
    pub fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        use Description::*;
        deep(|| match self {
            Variable(id) => visit(*id),
            Type(_) | Constant(_) | Maximal | Compiled(_) => {}
            At(_, inner) | Feature(_, inner) | Other(inner) | Aside(inner) => {
                inner.each_variable(visit)
            }
            All(parts) | Any(parts) | Result(_, parts, _) | Compound(_, parts) => {
                for part in parts.iter() {
                    part.each_variable(visit);
                }
            }
        })
    }
}

impl Condition {
    fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Condition::Subsumed(id, description) => {
                visit(*id);
                description.each_variable(visit);
            }
            Condition::All(parts) | Condition::Any(parts) => {
                for part in parts.iter() {
                    part.each_variable(visit);
                }
            }
        }
    }
}

impl Goal {
    /// The goal that succeeds once.
    pub const TRUE: Goal = Goal::All(Vec::new());
    /// The goal that fails.
    pub const FAIL: Goal = Goal::Any(Vec::new());

    /// Negation as failure.
    pub fn negation(goal: Goal) -> Goal {
        Goal::IfThenElse(Box::new([goal, Goal::FAIL, Goal::TRUE]))
    }

    /// Translates the control constructs that Prolog and ALE share, and leaves the rest to `other`.
    pub fn from_term<E>(
        term: &Term,
        other: &mut impl FnMut(&Term) -> Result<Goal, E>,
    ) -> Result<Goal, E> {
        let mut goal = |term: &Term| deep(|| Goal::from_term(term, other));
        Ok(match term.parts() {
            Some(("true", [])) => Goal::TRUE,
            Some(("fail" | "false", [])) => Goal::FAIL,
            Some(("!", [])) => Goal::Cut,
            Some((",", [_, _])) => Goal::All(
                term.operands(",")
                    .into_iter()
                    .map(goal)
                    .collect::<Result<_, E>>()?,
            ),
            Some((";", [left, right])) => match left.infix("->") {
                Some((condition, then)) => {
                    Goal::IfThenElse(Box::new([goal(condition)?, goal(then)?, goal(right)?]))
                }
                None => Goal::Any(vec![goal(left)?, goal(right)?]),
            },
            Some(("->", [condition, then])) => {
                Goal::IfThenElse(Box::new([goal(condition)?, goal(then)?, Goal::FAIL]))
            }
            Some(("\\+", [inner])) => Goal::negation(goal(inner)?),
            _ => other(term)?,
        })
    }

    /// Calls `visit` for each occurrence of a variable.
    pub fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        deep(|| match self {
            Goal::All(goals) | Goal::Any(goals) => {
                for goal in goals.iter() {
                    goal.each_variable(visit);
                }
            }
            Goal::IfThenElse(goals) => {
                for goal in goals.iter() {
                    goal.each_variable(visit);
                }
            }
            Goal::At(_, goal) => goal.each_variable(visit),
            Goal::Cut | Goal::Covered(_) => {}
            Goal::Unify(a, b) | Goal::Identical(a, b) => {
                for side in [a, b].iter() {
                    side.each_variable(visit);
                }
            }
            Goal::Relation(_, arguments)
            | Goal::Procedure(_, arguments)
            | Goal::Block(_, arguments) => {
                for argument in arguments.iter() {
                    argument.each_variable(visit);
                }
            }
            Goal::Prolog(goal) => goal.each_variable(visit),
            Goal::When(condition, goal) => {
                condition.each_variable(visit);
                goal.each_variable(visit);
            }
        })
    }
}

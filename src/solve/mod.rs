//! Descriptions, relations, type constraints and waiting goals, run on the store.
//!
//! # The algorithm
//!
//! A front end hands over a [`Clause`]: [`Description`]s of its parameters, and a [`Goal`]. That is
//! compiled to a *block* of instructions over registers, each of which holds a node. The
//! [`Machine`] runs blocks depth first and from left to right, as Prolog does, with three stacks:
//! registers, frames to go on with, and choices to come back to.
//!
//! | Instructions | Job |
//! |---|---|
//! | `Fresh`, `Type`, `Feature`, `Unify`, `Constant`, `Compound` | Add information to a node, or fail. |
//! | `Try`, `Jump`, `Fail` | Disjunction. |
//! | `Enter`, `Leave` | Apply a description that many clauses share. |
//! | `Mark`, `Commit`, `Cut`, `Identical` | Drop choices, and test without binding. |
//! | `Relation`, `Procedure`, `Block`, `Prolog`, `Proceed` | Call and return. |
//! | `Path`, `Settle` | Stand for several of the others, in code that has been optimised. |
//! | `Await`, `Differ`, `Covered` | Wait until a condition is decided. |
//!
//! Solutions are not returned. [`Machine::solve`] calls a continuation for each, while the store
//! has its bindings, and the continuation may solve further goals.
//!
//! The [`Mode`] says how much of a block is taken seriously. `Engine` sends Prolog goals to the
//! [`Host`]. `Native` runs them on the store, and declines at the first that needs the engine,
//! whereupon the work is done again in `Engine`. `Sketch`, `Outline` and `Certain` leave things out
//! and so give more general solutions, from which the parser makes its filters.
//!
//! # Sources
//!
//! - Warren, *An Abstract Prolog Instruction Set* (1983), and Aït-Kaci, *Warren's Abstract Machine:
//!   A Tutorial Reconstruction* (1991): choices, cut, last calls and first-argument indexing.
//! - Carpenter and Penn, *The Attribute Logic Engine User's Guide*: what descriptions, constraints
//!   and `when/2` mean.
//!
//! # Invariants
//!
//! - `solve` leaves the store and the stacks as it found them, also after a [`Fault`].
//! - Woken goals and new constraints run before the next choice, cut, call or solution. So nothing
//!   is committed to that one of them would have refused.
//! - A waiting goal is data in the store: it is undone by the trail and copied with its structure.
//! - Each real solution is an instance of one found in a sketching mode.
//! - Each call and each retry is a step. Steps are limited, and time, memory and the
//!   [`Interrupt`] are looked at every so many steps.
//!
//! # An example
//!
//! The clause `p((num:(sg ; pl), X), X)` gets its arguments in the registers 0 and 1.
//!
//! ```text
//! 0  Feature(0, num, 2)   register 2 := the value of NUM
//! 1  Try(4)               leave a choice to go on at 4
//! 2  Type(2, sg)
//! 3  Jump(5)
//! 4  Type(2, pl)
//! 5  Unify(0, 1)          X was first met in register 0
//! 6  Proceed
//! ```
//!
//! On a plural argument, instruction 2 fails. The machine takes the choice, rolls the store back to
//! where it was at 1, and goes on at 4. At 6 no frame is left, so the continuation is called.

mod arithmetic;
mod calls;
mod code;
mod control;
mod emit;
mod execute;
mod failure;
mod fault;
mod indexing;
mod inspection;
mod limits;
mod machine;
mod observation;
mod optimise;
mod output;
mod primitives;
mod procedures;
mod relation;
mod source;
mod stats;
mod waiting;

pub use code::{BlockId, Origin, Program};
pub use failure::{Failure, Nearness};
pub use fault::{Fault, Interrupt};
pub use limits::{Limit, Limits};
pub use machine::{Flow, Hook, Host, Machine, Mode, Setting, Wanted};
pub use observation::{Observer, Point, Port};
pub use output::{Notation, Printed, Stream};
pub use procedures::Procedures;
pub use source::{Clause, Condition, Description, Goal};
pub use stats::Stats;
pub use waiting::Residue;

#[cfg(test)]
mod tests;

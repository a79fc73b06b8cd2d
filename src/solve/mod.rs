//! Descriptions, relations, type constraints and waiting goals, run on the store.

mod calls;
mod code;
mod emit;
mod failure;
mod fault;
mod inspection;
mod limits;
mod machine;
mod primitives;
mod procedures;
mod source;
mod stats;
mod waiting;

pub use code::{BlockId, Origin, Program};
pub use failure::{Failure, Nearness};
pub use fault::{Fault, Interrupt};
pub use limits::{Limit, Limits};
pub use machine::{Flow, Host, Machine, Mode, Setting, Wanted};
pub use procedures::Procedures;
pub use source::{Clause, Condition, Description, Goal};
pub use stats::Stats;
pub use waiting::Residue;

//! Edges, agenda, strategies, filters, packing and tasks.

mod bottom_up;
mod diagnosis;
mod edge;
mod filter;
mod forest;
mod miss;
mod parser;
mod plan;
mod predictive;
mod relatives;
mod tasks;
mod tokens;

pub use diagnosis::Diagnosis;
pub use edge::{ActiveEdge, Chart, Edge, EdgeId, Licence};
pub use forest::{Analysis, Parse, Tree};
pub use parser::{Parser, Plans, Strategy};
pub use plan::Plan;
pub use tasks::{Attempt, RuleOutcome, demand, tasks, try_rule};
pub use tokens::{entries_for, split_sentence};

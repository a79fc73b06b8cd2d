//! Chart parsing: edges, the two algorithms, filters, packing, and the reasons for a failure.
//!
//! # The algorithm
//!
//! An [`Edge`] says that a structure spans the words between two vertices. New edges wait on an
//! agenda; each in turn enters the [`Chart`] and is combined with those that are there.
//!
//! The plain path runs the algorithm that the dialect's conventions name, edge for edge:
//! [`predictive`] or [`bottom_up`]. The fast path is always bottom-up, and adds these things.
//!
//! - A [`Plan`], made once for a grammar, has each rule's *sketches*: what its descriptions alone
//!   ask of its daughters. An edge that fits none never starts the rule.
//! - The *quick check* ([`filter`]) compares the types at a few paths before any unification.
//! - An edge *shares* its daughters' cells, and has only the changes that its rule made to them.
//! - *Packing* makes one edge of equal structures over the same words, with several derivations.
//!   A [`Parse`] counts the trees without building them, and builds any one from its number.
//! - A chart that grows large is built again under a [`restrictor`], which lets far more edges be packed.
//!   The real analyses then come of [`unpacking`] it.
//!
//! # Sources
//!
//! - Earley, *An Efficient Context-Free Parsing Algorithm* (1970), and Kay, *Algorithm Schemata and
//!   Data Structures in Syntactic Processing* (1980): prediction, active edges and the agenda.
//! - Carpenter and Penn, *The Attribute Logic Engine User's Guide*: parsing from right to left, and
//!   closing the rules under the empty categories beforehand.
//! - Kiefer, Krieger, Carroll and Malouf, *A Bag of Useful Techniques for Efficient and Robust
//!   Parsing* (1999): the quick check.
//! - Oepen and Carroll, *Ambiguity Packing in Constraint-based Parsing* (2000): packing under a
//!   restrictor. A new edge is packed into an older one, but never the other way round.
//!
//! # Invariants
//!
//! - Every [`Strategy`] gives the same analyses. A filter refuses only what would have failed.
//! - An edge's structure never changes. Whatever a rule does to a daughter is rolled back.
//! - Bottom-up, when an edge is taken from the agenda, all edges that start further right are in the chart.
//! - No edge is among its own descendants, so counting ends. A cycle of rules meets a limit instead.
//!
//! # An example
//!
//! With the one rule `x -> x x`, and `0 a 1 a 2 a 3`, the fast path takes these steps.
//!
//! ```text
//! vertex   edge         from
//! 2        e0  2..3     the word
//! 1        e1  1..2     the word
//!          e2  1..3     e1 e0
//! 0        e3  0..1     the word
//!          e4  0..2     e3 e1
//!          e5  0..3     e4 e0
//!              0..3     e3 e2: equal to e5, and packed into it
//! ```
//!
//! Six edges hold both analyses: the count of e5 is 1 × 1 + 1 × 1.

mod bottom_up;

mod counts;
mod edge;
mod feeding;
mod filter;
mod forest;
mod hosts;

mod packing;
mod parser;
mod plan;
mod predictive;
mod rebuilding;
mod relatives;
mod restrictor;
mod sieve;
mod starting;
mod tasks;
mod thawed;
mod tokens;
mod unpacking;
mod why;

pub use edge::{ActiveEdge, Chart, Edge, EdgeId, Licence};
pub use forest::{Analysis, Parse, Tree};
pub use parser::{Parser, Plans, Strategy, fast_plan};
pub use plan::Plan;
pub use rebuilding::{rebuild, structures_in_tree};
pub use tasks::{Attempt, RuleOutcome, demand, tasks, try_rule};
pub use tokens::{entries_for, split_respelled, split_sentence, with_unknown_words};
pub use unpacking::{Counting, Needs};
pub use why::{Blame, Diagnosis, Replay, Search, Side, Statement, differences};

#[cfg(test)]
mod tests;

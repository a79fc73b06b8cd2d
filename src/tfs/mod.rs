//! Typed feature structures: signature, store, unify, subsume, copy, and the explanation of a clash.

mod appropriateness;
mod cell;
mod clash;
mod compare;
mod completion;
mod doubts;
mod encoding;
mod frozen;
mod hierarchy;
mod order;
mod signature;
mod store;
mod terms;
mod unify;

pub use cell::{Cell, Content};
pub use clash::Clash;
pub use compare::Identity;
pub use encoding::{share, unshare};
pub use frozen::Frozen;
pub use hierarchy::{Compilation, Hierarchy};
pub use signature::{Feature, FeatureSlot, Signature, Type};
pub use store::{Event, Mark, Node, Store};
pub use terms::{Outside, Variables};

#[cfg(test)]
pub mod properties;

//! Typed feature structures: signature, store, unification, subsumption and copying.
//!
//! # The algorithm
//!
//! A [`Hierarchy`] of declarations is completed to a [`Signature`], in which two types with a
//! common subtype have one most general such type, their *join*. Structures live in a [`Store`]:
//! one array of 32-bit [`Cell`]s, which holds Prolog terms too. A [`Node`] is an index into it.
//!
//! | Cell | Meaning |
//! |---|---|
//! | link | The node is at another address. |
//! | leaf | The most general structure of a type. Of the top type, it is also an unbound variable. |
//! | expanded header | A type, followed by one slot for each of its features. |
//! | watched header | Either of the last two, followed by a list of waiting goals. |
//! | constant | An atom or a number. |
//! | tuple | A length, followed by that many cells: a compound term, or a rule's frame. |
//!
//! Unification is destructive, as in union-find: one node becomes a link to the other, and then
//! their values are unified. Every overwritten cell goes on the *trail*, so that going back to a
//! [`Mark`] costs only as much as was changed. What must outlast that is copied to a [`Frozen`],
//! from which any store can thaw it, or is [`Held`] in the store as its changes. So a failure
//! copies nothing.
//!
//! # Sources
//!
//! - Carpenter, *The Logic of Typed Feature Structures* (1992): appropriateness, well-typing,
//!   extensionality and inequations. As there, the most general type is called bottom in the code.
//! - Warren, *An Abstract Prolog Instruction Set* (1983): tagged cells and the trail.
//! - Aït-Kaci, Boyer, Lincoln and Nasr, *Efficient Implementation of Lattice Operations* (1989):
//!   types as bit sets.
//! - Cheney, *A Nonrecursive List Compacting Algorithm* (1970): the copy.
//!
//! # Invariants
//!
//! - Links form no cycle. Two nodes are the same if and only if they resolve to one address.
//! - A cell that is older than a mark is changed only through the trail.
//! - A supertype has a lower number than its subtypes.
//! - An expanded node has exactly the slots of its type. A value meets its feature's restriction,
//!   unless it is untouched in a signature that is not totally well-typed.
//! - The store runs no goal. It records an [`Event`], and [`crate::solve`] does the rest.
//! - After a failure the store is half changed, so that the [`Clash`] can be told. The caller rolls back.
//!
//! # An example
//!
//! `agr` has the features NUM and PER. The node at 1 is singular and the node at 4 is third person.
//!
//! ```text
//! address   1      2      3      4      5      6       trail
//! before    agr:   sg     per    agr:   num    third
//! step 1    ->4    sg     per    agr:   num    third   (1, agr:)
//! step 2    ->4    sg     per    agr:   ->2    third   (1, agr:) (5, num)
//! step 3    ->4    sg     ->6    agr:   ->2    third   (1, agr:) (5, num) (3, per)
//! ```
//!
//! Step 1 forwards one header to the other, and leaves a job for the pairs of slots. In steps 2
//! and 3 the more general value becomes a link to the more specific. Both 1 and 4 now lead to the
//! third person singular. Writing the trail back, last entry first, gives the first row again.

mod appropriateness;
mod cell;
mod changes;
mod clash;
mod compare;
mod completion;
mod copying;
mod cycles;
mod doubts;
mod encoding;
mod frozen;
mod hierarchy;
mod joins;
mod order;
mod paths;
mod sharing;
mod signature;
mod store;
mod stored;
mod subsumption;
mod terms;
mod tolerance;
mod trace;
mod unify;

pub use cell::{Cell, Content};
pub use changes::Change;
pub use clash::Clash;
pub use compare::Identity;
pub use encoding::{share, unshare};
pub use frozen::Frozen;
pub use hierarchy::{Compilation, Hierarchy};
pub use paths::Hop;
pub use sharing::{Commons, Held};
pub use signature::{Feature, FeatureSlot, Lists, Signature, Type};
pub use store::{Event, Mark, Node, Store};
pub use stored::StoredSignature;
pub use terms::{Outside, Variables};
pub use tolerance::Waivable;
pub use trace::{Note, Site, Waiver};

#[cfg(test)]
pub mod properties;

//! The typed API for programs that embed petfsg. `docs/library.md` is its manual.

mod builder;
mod cancel;
mod diagnostic;
mod failure;
mod forest;
mod format;
mod grammar;
mod query;
mod request;
mod session_thread;
mod structure;
mod term;
mod tree;

pub use builder::Builder;
pub use cancel::Cancel;
pub use diagnostic::{Diagnostic, Location, Messages};
pub use failure::{Failure, FailureKind};
pub use forest::{Forest, Reading};
pub use format::Format;
pub use grammar::Grammar;
pub use query::{Answer, Answers, Query};
pub use request::Request;
pub use structure::Structure;
pub use term::Term;
pub use tree::Tree;

/// Deep terms are walked with room made as needed, but they are dropped and serialised in one go.
/// Untouched stack costs no memory.
pub(crate) const STACK_BYTES: usize = 256 << 20;

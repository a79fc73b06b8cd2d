//! The front ends: terms to a compiled grammar.

mod application;
mod detect;
pub mod gulp;
pub mod petfsg1;
pub mod petfsg2;
pub mod trale;
mod type_tree;

pub use application::{Application, Interface};
pub use detect::{Dialect, FileKind, classify, consulted_by};

/// The conventions of every typed dialect, by which saved structures are read back.
pub const CONVENTIONS: &[&crate::conventions::Conventions] = &[
    petfsg1::CONVENTIONS,
    petfsg2::CONVENTIONS,
    trale::CONVENTIONS,
];

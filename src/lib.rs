//! A workbench for unification grammars that are written as Prolog terms.
//!
//! [`Workbench`] loads a grammar, parses with it and runs goals. [`run_command_line`] is the
//! `petfsg` program.
#![warn(missing_docs)]

mod chart;
mod cli;
mod conventions;
mod dialect;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod grammar;
mod prolog;
mod render;
mod repl;
mod session;
mod slot;
mod solve;
mod suite;
mod syntax;
mod tfs;
mod web;
mod workbench;

pub use cli::run_command_line;
pub use workbench::{Analysis, Error, Outcome, Workbench};

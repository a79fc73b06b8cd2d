//! A workbench for unification grammars that are written as Prolog terms.
//!
//! [`Grammar`] is a loaded grammar that threads can share. It parses sentences into a [`Forest`]
//! of trees and structures, and answers Prolog queries. [`Workbench`] does the same with results
//! as text. `run_command_line` is the `petfsg` program.
//!
//! The features `cli`, `prompt` and `server` are on by default. The rest needs none of them.
#![warn(missing_docs)]
// Much of the crate is there for the program. The default build finds what nobody uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod chart;
#[cfg(feature = "cli")]
mod cli;
mod conventions;
mod dialect;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod grammar;
mod library;
#[cfg(feature = "cli")]
mod lsp;
mod prolog;
mod render;
#[cfg(feature = "prompt")]
mod repl;
mod session;
mod slot;
mod solve;
mod suite;
mod syntax;
mod tfs;
mod web;
mod workbench;

#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use library::{
    Answer, Answers, Builder, Cancel, Diagnostic, Failure, FailureKind, Forest, Format, Grammar,
    Location, Messages, Query, Reading, Request, Structure, Term, Tree,
};
pub use num_bigint::{BigInt, BigUint};
pub use solve::Limit;
pub use syntax::Severity;
pub use workbench::{Analysis, Error, Outcome, Workbench};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

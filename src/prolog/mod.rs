//! The Prolog engine, the bridge to it, and the program that it runs. Only this folder names Scryer.
//!
//! A goal has one meaning, wherever it stands. `resolve.rs` gives it the names of one table of
//! predicates, and `links.rs` says where each name leads. The store runs the result as it is, and
//! the engine after `rewrite.rs`. A goal that is built at run time takes the same way, once for each
//! name: `prelude/meta.pl` asks, and keeps the answer.

mod bridge;
mod changes;
mod confinement;
mod console;
mod database;
mod engine;
#[cfg(test)]
mod faults;
mod goals;
mod library;
#[cfg(test)]
mod library_faults;
mod lines;
mod links;
mod modules;
#[cfg(feature = "server")]
mod parent;
mod resolve;
mod rewrite;
#[cfg(all(
    feature = "cli",
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
mod seccomp;
mod supply;
mod wire;

pub use bridge::{Prolog, Query, Server};
pub use changes::Access;
pub use confinement::is_refusal;
pub use console::Console;
pub use database::{Key, Load, indicators};
#[cfg(feature = "server")]
pub use engine::own_executable;
#[cfg(feature = "cli")]
pub use engine::{engine_command, serve_if_asked};
pub use goals::most_general;
pub use goals::written_name;
pub use lines::Lines;
pub use modules::{qualified, strip, user};
#[cfg(feature = "server")]
pub use parent::end_with_parent;
pub use resolve::without_modules;

//! The Prolog engine, the bridge to it, and the program that it runs. Only this folder names Scryer.

mod bridge;
mod changes;
mod console;
mod database;
mod engine;
#[cfg(unix)]
mod freeze;
mod goals;
mod library;
mod lines;
mod rewrite;
mod wire;

pub use bridge::{Prolog, Query, Server, resident_bytes};
pub use console::Console;
pub use database::{Key, Load, indicators};
pub use goals::most_general;
pub use lines::Lines;
pub use rewrite::without_modules;

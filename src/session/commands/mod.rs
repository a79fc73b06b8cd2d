//! The predicates written in Rust that serve every dialect. A dialect's own are in its folder.

pub mod inspect;
pub mod look;
pub mod mrs;
pub mod parse;
mod predicates;
mod program;
mod results;
mod states;
mod structures;
pub mod system;
pub mod text;
pub mod types;

use super::builtin::Definition;

pub(super) fn all() -> impl Iterator<Item = Definition> {
    let tables = [
        system::BUILTINS,
        text::BUILTINS,
        program::BUILTINS,
        predicates::BUILTINS,
        parse::BUILTINS,
        inspect::BUILTINS,
        types::BUILTINS,
        structures::BUILTINS,
        look::BUILTINS,
        mrs::BUILTINS,
        results::BUILTINS,
        states::BUILTINS,
    ];
    tables.into_iter().flatten().copied()
}

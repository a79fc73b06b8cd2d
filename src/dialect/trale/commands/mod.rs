//! ALE's and TRALE's commands.

mod ale_terms;
mod compiling;
mod debugging;
mod flags;
mod lexicon;
pub mod queries;
pub mod rule_goals;
mod tools;

use crate::session::builtin::Definition;

pub fn all() -> Vec<Definition> {
    let tables = [
        compiling::BUILTINS,
        queries::BUILTINS,
        tools::BUILTINS,
        ale_terms::BUILTINS,
        debugging::BUILTINS,
        flags::BUILTINS,
        lexicon::BUILTINS,
        super::home::BUILTINS,
    ];
    // Of two builtins with one name and arity, the later counts.
    let families = flags::switches().chain(compiling::partial_compilers());
    families
        .chain(tables.into_iter().flatten().copied())
        .collect()
}

//! ALE (Carpenter and Penn) and TRALE (Penn, Meurers and others).
//!
//! A theory is consulted as a Prolog program, and its items are then compiled from the clauses.

mod access;
mod alike;
mod clauses;
mod closure;
mod commands;
mod constraints;
mod conventions;
mod descriptions;
mod entries;
mod framed;
mod front_end;
mod generation;
mod home;
mod items;
mod lexical;
mod lexicon;
mod lints;
mod loading;
mod look;
mod macros;
mod portray;
mod rules;
mod sentences;
mod signature;
mod signature_file;
mod slips;
mod state;
mod symbols;
mod theory;
mod theory_signature;
mod tree_extensions;
mod universals;
mod variants;

pub use closure::interaction;
pub use commands::queries::satisfiers;
pub use conventions::CONVENTIONS;
pub use front_end::Trale;
pub use generation::{Generated, Source, generate};
#[cfg(feature = "fuzzing")]
pub use signature_file::read_signature_file;
pub use state::theory;
use theory::Theory;

/// ALE's and TRALE's operators. The colon keeps Prolog's priority, and `cons` and `goal` are loose
/// enough to need no brackets; whatever reads under ALE's own table reads the same.
pub const OPERATORS: &[(u16, &str, &str)] = &[
    (1190, "xfx", "forall"),
    (1180, "xfx", "do"),
    (1175, "xfx", "rule lex_rule ##"),
    (1175, "fx", "semantics"),
    (1160, "xfx", "morphs ==="),
    (
        1150,
        "xfx",
        "if ===> ---> ~~> +++> macro := :== ::= *> cons <<<",
    ),
    (1150, "fx", "empty fun <<< >>>"),
    (1130, "xfx", "**>"),
    (1125, "xfx", "goal"),
    (1125, "fx", "mgsat"),
    (
        1100,
        "fx",
        "query rule macro lex_rule rec lex gen show_clause",
    ),
    (950, "xfx", "when"),
    (900, "xfx", "sub becomes became"),
    (800, "xfx", "intro"),
    (800, "fx", "show_type"),
    (775, "fx", "=\\="),
    (700, "xfx", "=@"),
    (500, "fx", "no_write_type no_write_feat"),
    (375, "fx", "a_ @"),
];

/// A term as a message quotes it.
fn written(term: &crate::syntax::Term) -> String {
    let operators = crate::syntax::Operators::standard().with(OPERATORS);
    let term = term.rewrite(&mut |term| {
        term.infix(macros::SHARED)
            .map(|(_, argument)| argument.clone())
    });
    crate::syntax::abridged(
        &crate::syntax::Style::quoted(&operators).write_operand(&term, 999),
        80,
    )
}

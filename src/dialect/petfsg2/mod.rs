//! PETFSG-II (Dahllöf 2002).

mod commands;
mod compiler;
mod conventions;
mod front_end;
mod interface;
mod items;
mod lints;
mod retracing;
mod values;
mod variants;

pub use conventions::CONVENTIONS;
pub use front_end::Petfsg2;

use crate::syntax::{Atom, Diagnostic, Term};

/// The manual gives no table; all its listings read under this one.
pub const OPERATORS: &[(u16, &str, &str)] = &[
    (1150, "fx", "declaration initial_symbol leaf_symbol lexrule"),
    (1150, "xfx", "rule is_short_for >>>"),
    (1100, "xfx", "where ===>"),
    (1100, "xfy", "morph input output prolog"),
    (700, "xfx", "subsumes features"),
    (700, "fx", "prolog"),
    (540, "fx", "<> nfs"),
    (400, "xfx", "<&>"),
];

pub(super) fn variable_as_identifier(term: &Term) -> Diagnostic {
    Diagnostic::error(
        term.span,
        format!("Petfsg variable used as identifier ({term})."),
    )
    .note("every atom that begins with x is a variable")
}

/// The atom that serves as `role`, which is given with its article.
fn identifier(term: &Term, role: &str) -> Result<Atom, Diagnostic> {
    let kind = if term.as_var().is_some() {
        "Variable"
    } else {
        "Non-atom"
    };
    term.as_atom().ok_or_else(|| {
        Diagnostic::error(term.span, format!("{kind} not allowed as {role} ({term})."))
    })
}

/// The same, for a name that is used among value terms.
fn item_name(term: &Term, role: &str) -> Result<Atom, Diagnostic> {
    identifier(term, role).and_then(|name| {
        if name.name().starts_with('x') {
            Err(variable_as_identifier(term))
        } else {
            Ok(name)
        }
    })
}

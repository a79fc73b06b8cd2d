//! The lints of PETFSG-I's items.

use crate::session::Session;
use crate::session::lints::{Lint, Repeats, lone_variables};
use crate::syntax::Term;
use crate::tfs::Signature;

/// Runs the lints on an item that has compiled. `repeats` has the items before it.
pub fn lint_item(session: &Session, item: &Term, signature: &Signature, repeats: &mut Repeats) {
    let is_type = |name: &str| signature.type_named(name).is_some();
    for warning in lone_variables(item, &is_type) {
        session.lint(Lint::SingletonVariable, warning);
    }
    let head = match item.infix("where") {
        Some((head, _)) => head,
        None => item.head_and_body().0,
    };
    let kind = match head.parts() {
        Some((">>>", _)) => "entry",
        Some(("===>" | "==>" | "lexical_rule", _)) => "rule",
        _ => return,
    };
    if let Some(warning) = repeats.add(kind, item, head.span) {
        session.lint(Lint::Duplicate, warning);
    }
}

//! What a theory says about the showing of structures.

use super::items::Items;
use super::state::state;
use crate::render::Look;
use crate::session::Session;
use crate::syntax::{Atom, Term};
use crate::tfs::Signature;
use indexmap::IndexSet;

/// Takes on a theory's order and hidden features, and keeps what commands have chosen.
pub fn adopt_look(session: &Session, own: Look) {
    let earlier = state(session)
        .hidden_by_theory
        .replace(own.hidden_features.iter().copied().collect());
    let mut look = session.look().borrow_mut();
    look.hidden_features
        .retain(|feature| !earlier.contains(feature));
    look.hidden_features.extend(own.hidden_features);
    look.order = own.order;
}

/// Hidden features, and the order of features: alphabetical, but for `<<<` and `>>>`.
pub fn look_of(items: &Items, signature: &Signature) -> Look {
    let named = |name, arity| {
        let facts = items.terms.iter().filter(move |item| {
            item.parts()
                .is_some_and(|(found, arguments)| found == name && arguments.len() == arity)
        });
        facts
            .map(|item| {
                item.arguments()
                    .iter()
                    .filter_map(Term::as_atom)
                    .collect::<Vec<_>>()
            })
            .filter(move |names| names.len() == arity)
    };
    let (first, last, before): (Vec<Atom>, Vec<Atom>, Vec<_>) = (
        named(">>>", 1).flatten().collect(),
        named("<<<", 1).flatten().collect(),
        named("<<<", 2).collect(),
    );
    let mut waiting: Vec<Atom> = signature
        .features()
        .map(|feature| signature.feature_name(feature))
        .collect();
    waiting.sort_by_key(|name| (!first.contains(name), last.contains(name), name.name()));
    let mut order = IndexSet::new();
    while !waiting.is_empty() {
        let is_free = |name: &Atom| {
            before
                .iter()
                .all(|pair| pair[1] != *name || !waiting.contains(&pair[0]))
        };
        order.insert(waiting.remove(waiting.iter().position(is_free).unwrap_or(0)));
    }
    Look {
        order,
        hidden_features: named("hidden_feat", 1).flatten().collect(),
        ..Look::default()
    }
}

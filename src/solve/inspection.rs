//! The built-in predicates that take terms apart, copy them and order them, on the store.
//!
//! A feature structure has another form in the engine, so whatever depends on its form is declined.

use super::Fault::{self, Declined};
use super::primitives::{
    Function, Success, constant, count_or_variable, is_reserved, is_variable, name, proper_list,
};
use crate::syntax::{atom, deep};
use crate::tfs::{Cell, Content, Frozen, Node, Store, Type};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

pub const INSPECTION: &[(&str, usize, Function)] = &[
    ("functor", 3, functor),
    ("arg", 3, arg),
    ("$variables", 2, |store, a| {
        let leaves = open_leaves(store, a[0]);
        if leaves.iter().any(|leaf| !is_variable(store, *leaf)) {
            return Err(Declined);
        }
        let variables = store.list(leaves.into_iter().map(Cell::link));
        Ok(store.unify(a[1], variables))
    }),
    ("copy_term", 2, |store, a| {
        let copy = copy_out(store, a[0])?;
        let copy = store.thaw(&copy).item(0);
        Ok(store.unify(a[1], copy))
    }),
    ("@<", 2, |store, a| Ok(order(store, a)?.is_lt())),
    ("@>", 2, |store, a| Ok(order(store, a)?.is_gt())),
    ("@=<", 2, |store, a| Ok(order(store, a)?.is_le())),
    ("@>=", 2, |store, a| Ok(order(store, a)?.is_ge())),
    ("compare", 3, |store, a| {
        let sign =
            [atom!("<"), atom!("="), atom!(">")][(order(store, &a[1..])? as i8 + 1) as usize];
        let is_usual = is_variable(store, a[0]) || matches!(name(store, a[0])?, "<" | "=" | ">");
        if is_usual {
            Ok(store.unify_constant(a[0], Cell::atom(sign)))
        } else {
            Err(Declined)
        }
    }),
    ("sort", 2, |store, a| {
        sort(store, a, |_, item| Ok(item), true)
    }),
    ("msort", 2, |store, a| {
        sort(store, a, |_, item| Ok(item), false)
    }),
    ("keysort", 2, |store, a| sort(store, a, key_of_pair, false)),
];

fn functor(store: &mut Store, a: &[Node]) -> Success {
    const MOST_ARGUMENTS: usize = 255;
    let (head, arity) = match store.content(a[0]) {
        Content::Constant(cell) => (cell, 0),
        Content::Compound(name, arity) => (Cell::atom(name), arity),
        Content::Typed(Type::BOT) => {
            return match (name(store, a[1])?, count_or_variable(store, a[2])?) {
                (name, Some(0)) => Ok(store.unify_constant(a[0], Cell::atom(name.into()))),
                (name, Some(arity @ ..=MOST_ARGUMENTS)) if !is_reserved(name) => {
                    Ok(store.unify_compound(a[0], name.into(), arity).is_some())
                }
                _ => Err(Declined),
            };
        }
        Content::Typed(_) => return Err(Declined),
    };
    Ok(store.unify_constant(a[1], head) && store.unify_constant(a[2], Cell::int(arity as i64)))
}

fn arg(store: &mut Store, a: &[Node]) -> Success {
    let (Some(number), Content::Compound(..)) =
        (count_or_variable(store, a[0])?, store.content(a[1]))
    else {
        return Err(Declined);
    };
    let argument = number
        .checked_sub(1)
        .and_then(|index| store.children(a[1]).nth(index));
    Ok(argument.is_some_and(|argument| store.unify(argument, a[2])))
}

/// The variables and feature structures in a term, each once, from left to right.
fn open_leaves(store: &Store, root: Node) -> Vec<Node> {
    let mut pending = vec![root];
    let mut seen = FxHashSet::default();
    let mut leaves = Vec::new();
    while let Some(node) = pending.pop() {
        match store.content(node) {
            Content::Constant(_) => {}
            _ if !seen.insert(store.resolve(node)) => {}
            Content::Typed(_) => leaves.push(node),
            Content::Compound(..) => pending.extend(store.children(node).rev()),
        }
    }
    leaves
}

/// A copy of a term. Only structures without identities are mere terms to the engine, and so copied alike.
pub(super) fn copy_out(store: &mut Store, term: Node) -> Result<Frozen, Fault> {
    let is_plain = !store.signature.conventions.types.term_form.has_identities()
        || open_leaves(store, term)
            .iter()
            .all(|leaf| is_variable(store, *leaf));
    if is_plain {
        Ok(store.freeze(&[term]))
    } else {
        Err(Declined)
    }
}

/// A ground term in a form whose order is Prolog's standard order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Ranked {
    Integer(i64),
    Atom(&'static str),
    Compound(usize, &'static str, Vec<Ranked>),
}

impl Ranked {
    /// How many compound terms a term may have. That also keeps out cyclic ones.
    const MOST_PARTS: usize = 500;

    fn of(store: &Store, node: Node) -> Result<Ranked, Fault> {
        Ranked::within(store, node, &mut { Ranked::MOST_PARTS })
    }

    fn within(store: &Store, node: Node, allowed: &mut usize) -> Result<Ranked, Fault> {
        if let Content::Compound(name, arity) = store.content(node) {
            *allowed = allowed.checked_sub(1).ok_or(Declined)?;
            let parts = store
                .children(node)
                .map(|part| deep(|| Ranked::within(store, part, allowed)));
            return Ok(Ranked::Compound(
                arity,
                name.name(),
                parts.collect::<Result<_, _>>()?,
            ));
        }
        let integer = constant(store, node).and_then(Cell::as_small);
        integer.map_or_else(
            || name(store, node).map(Ranked::Atom),
            |value| Ok(Ranked::Integer(value)),
        )
    }
}

fn order(store: &Store, a: &[Node]) -> Result<Ordering, Fault> {
    Ok(Ranked::of(store, a[0])?.cmp(&Ranked::of(store, a[1])?))
}

fn key_of_pair(store: &Store, pair: Node) -> Result<Node, Fault> {
    let is_pair = store.content(pair) == Content::Compound(atom!("-"), 2);
    if is_pair {
        Ok(store.resolve(pair).argument(0))
    } else {
        Err(Declined)
    }
}

fn sort(
    store: &mut Store,
    a: &[Node],
    key: fn(&Store, Node) -> Result<Node, Fault>,
    is_set: bool,
) -> Success {
    // A result that cannot be a list is an error.
    let end = store.list_items(a[1]).1;
    if !is_variable(store, end) && constant(store, end) != Some(Cell::atom(atom!("[]"))) {
        return Err(Declined);
    }
    let ranked = |item| Ok((Ranked::of(store, key(store, item)?)?, item));
    let mut items = proper_list(store, a[0])?
        .into_iter()
        .map(ranked)
        .collect::<Result<Vec<_>, Fault>>()?;
    items.sort_by(|a, b| a.0.cmp(&b.0));
    items.dedup_by(|a, b| is_set && a.0 == b.0);
    let sorted = store.list(items.into_iter().map(|(_, item)| Cell::link(item)));
    Ok(store.unify(a[1], sorted))
}

//! Seeded property tests of the unifier, on structures with cycles and multiple inheritance.

use super::*;
use crate::conventions::{Conventions, TermForm};
use crate::syntax::Span;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A step in building a structure; numbers pick among types, features and the nodes met so far.
#[derive(Clone, Debug)]
pub enum Build {
    Type(usize, usize),
    Feature(usize, usize),
    Share(usize, usize),
    Term(usize, usize),
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2002),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn recipes() -> impl Strategy<Value = Vec<Build>> {
    let step = (0..8u8, 0..64usize, 0..64usize).prop_map(|(kind, a, b)| match kind {
        0 => Build::Type(a, b),
        1 | 2 => Build::Share(a, b),
        3 => Build::Term(a, b),
        _ => Build::Feature(a, b),
    });
    prop::collection::vec(step, 0..12)
}

/// A small signature, with multiple inheritance and a narrowed restriction where the term form allows.
pub fn signature(conventions: &'static Conventions) -> Signature {
    let mut hierarchy = Hierarchy::new(conventions);
    let is_tree = conventions.types.term_form != TermForm::IdentifiedPairs;
    let crossing: &[_] = if is_tree { &[] } else { &[("b", "ab")] };
    for (parent, child) in [
        ("t", "a"),
        ("t", "b"),
        ("a", "ab"),
        ("v", "plus"),
        ("v", "minus"),
    ]
    .iter()
    .chain(crossing)
    {
        hierarchy.add_subtype((*parent).into(), (*child).into(), Span::default());
    }
    let own = if !is_tree {
        [("ab", "f", "a"), ("t", "p", conventions.types.term_type)]
    } else {
        [("t", "l", "list"), ("t", "p", "prolog_term")]
    };
    for (carrier, feature, value) in [
        ("t", "f", "t"),
        ("t", "g", "t"),
        ("a", "h", "v"),
        ("b", "k", "t"),
    ]
    .into_iter()
    .chain(own)
    {
        hierarchy.add_feature(
            carrier.into(),
            feature.into(),
            value.into(),
            Span::default(),
        );
    }
    hierarchy.compile().unwrap()
}

/// Follows a recipe, leaving out the steps that fail.
pub fn build(store: &mut Store, recipe: &[Build]) -> Node {
    let (types, features): (Vec<_>, Vec<_>) = (
        store.signature.declared_types().collect(),
        store.signature.features().collect(),
    );
    let mut nodes = vec![store.fresh()];
    for step in recipe {
        let mark = store.mark();
        let pick = |index: &usize| nodes[index % nodes.len()];
        let succeeded = match step {
            Build::Type(node, ty) => store.add_type(pick(node), types[ty % types.len()]),
            Build::Share(a, b) => store.unify(pick(a), pick(b)),
            Build::Feature(node, feature) => store
                .feature(pick(node), features[feature % features.len()])
                .map(|value| nodes.push(value))
                .is_some(),
            Build::Term(node, choice) => {
                let term = store.compound(
                    "f".into(),
                    [
                        [Cell::ANY, Cell::count(1), Cell::count(2)][choice % 3],
                        Cell::ANY,
                    ],
                );
                let wrapper = store.wrap(store.signature.term_type, term);
                store.unify(pick(node), wrapper)
            }
        };
        if !succeeded {
            store.rollback(mark);
        }
    }
    nodes[0]
}

pub fn equivalent(store: &mut Store, a: Option<Node>, b: Option<Node>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => store.subsumes(a, b) && store.subsumes(b, a),
        _ => a.is_none() && b.is_none(),
    }
}

fn unified(store: &mut Store, a: Option<Node>, b: Option<Node>) -> Option<Node> {
    store.unify(a?, b?).then_some(a?)
}

fn dialects() -> impl Strategy<Value = &'static Conventions> {
    prop::sample::select(crate::dialect::CONVENTIONS)
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn unification_is_commutative(conventions in dialects(), a in recipes(), b in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let [a1, b1, a2, b2] = [&a, &b, &a, &b].map(|recipe| Some(build(store, recipe)));
        let left = unified(store, a1, b1);
let right = unified(store, b2, a2);
        prop_assert!(equivalent(store, left, right));
    }

    #[test]
    fn unification_is_associative(conventions in dialects(), a in recipes(), b in recipes(), c in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let [a1, b1, c1, a2, b2, c2] = [&a, &b, &c, &a, &b, &c].map(|recipe| Some(build(store, recipe)));
        let (ab, bc) = (unified(store, a1, b1), unified(store, b2, c2));
        let left = unified(store, ab, c1);
let right = unified(store, a2, bc);
        prop_assert!(equivalent(store, left, right));
    }

    #[test]
    fn unification_is_idempotent(conventions in dialects(), a in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let [first, second, third] = [(); 3].map(|()| Some(build(store, &a)));
        let twice = unified(store, first, second);
        prop_assert!(twice.is_some() && equivalent(store, twice, third));
    }

    #[test]
    fn a_result_is_subsumed_by_both_and_a_failure_changes_nothing(conventions in dialects(), a in recipes(), b in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let [a1, b1, a2, b2] = [&a, &b, &a, &b].map(|recipe| build(store, recipe));
        let before = store.cells.clone();
let mark = store.mark();
        if store.unify(a1, b1) {
            prop_assert!(store.subsumes(a2, a1) && store.subsumes(b2, a1));
        } else {
            prop_assert!(store.clash(&[a1]).root.is_some());
        }
        store.rollback(mark);
        prop_assert_eq!(&store.cells, &before);
    }

    #[test]
    fn a_copy_surely_subsumes_only_what_it_subsumes(conventions in dialects(), a in recipes(), b in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let [a1, b1, a2, b2] = [&a, &b, &a, &b].map(|recipe| build(store, recipe));
        let both = if store.unify(a2, b2) { a2 } else { a1 };
        for (general, specific) in [(a1, b1), (a1, both), (both, a1), (both, b1)] {
            let [left, right] = [general, specific].map(|node| store.freeze(&[node]));
            prop_assert!(left.surely_subsumes(&left, &signature));
            prop_assert!(!left.surely_subsumes(&right, &signature) || store.subsumes(general, specific));
        }
    }

    #[test]
    fn a_shared_structure_is_its_copy(conventions in dialects(), a in recipes(), b in recipes(), c in recipes()) {
        let signature = std::sync::Arc::new(signature(conventions));
        let store = &mut Store::new(&signature);
        let commons = super::Commons::open(store, signature.clone());
        let old = build(store, &a);
        let before = store.freeze(&[old]);
        // Two results of one piece of work, each of which changes the old structure.
        let mark = store.mark();
        let mut results = Vec::new();
        for recipe in [&b, &c] {
            let new = build(store, recipe);
            if store.unify(new, old) {
                results.push((commons.hold(store, mark, new, 10_000), store.freeze(&[new])));
            }
            store.rollback(mark);
        }
        store.rollback_keeping(mark);
        for (held, copy) in &results {
            prop_assert!(held.is_in_store());
            let again = store.trying(|store| {
                let root = held.put(store);
                store.freeze(&[root])
            });
            prop_assert_eq!(&again, copy);
        }
        prop_assert_eq!(store.freeze(&[old]), before);
        commons.close(store);
        for (held, copy) in &results {
            prop_assert_eq!(&**held, copy);
        }
    }

    #[test]
    fn a_copy_is_the_same_structure(conventions in dialects(), a in recipes()) {
        let signature = signature(conventions);
        let store = &mut Store::new(&signature);
        let original = build(store, &a);
        let frozen = store.freeze(&[original]);
        let copy = store.thaw(&frozen).item(0);
        prop_assert!(equivalent(store, Some(original), Some(copy)));
        prop_assert_eq!(store.freeze(&[copy]), frozen);
    }
}

//! Finding the features that keep edges from being packed: daughters, phonology and semantics.
//!
//! They are known by how they grow in a chart's largest edges, whatever their names. Any choice gives
//! the right analyses; a good one gives a small forest.

use super::Chart;
use crate::tfs::{Feature, Node, Store};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// How many of the largest edges are looked at.
const SAMPLES: usize = 12;
/// A list this long grows with the words.
const LONG_LIST: usize = 5;
/// A feature that one path takes this often is recursive.
const REPEATS: usize = 3;

/// The features to leave out of packed edges.
pub fn find_restrictor(store: &mut Store, chart: &Chart) -> Vec<Feature> {
    let mut edges = Vec::from_iter(&chart.edges);
    edges.sort_by_key(|edge| Reverse(edge.structure.size()));
    let mut restrictor = Vec::new();
    for edge in edges.into_iter().step_by(SAMPLES).take(SAMPLES) {
        store.trying(|store| {
            let root = edge.structure.put(store);
            while let Some(feature) = growing_feature(store, root, &restrictor) {
                restrictor.push(feature);
            }
        });
    }
    restrictor
}

/// The first feature outside `restrictor` that leads to a sign or a long list, or is recursive.
fn growing_feature(store: &Store, root: Node, restrictor: &[Feature]) -> Option<Feature> {
    let signature = store.signature;
    let is_of_lists = |feature| {
        signature
            .lists
            .is_some_and(|lists| feature == lists.head || feature == lists.tail)
    };
    let mut seen = FxHashSet::from_iter([store.resolve(root)]);
    // With each node go the features that lead to it, apart from those of lists, and its place in its list.
    let mut queue = VecDeque::from([(root, Vec::<Feature>::new(), 0)]);
    while let Some((node, path, place)) = queue.pop_front() {
        let Some(ty) = store.type_of(node) else {
            continue;
        };
        if place >= LONG_LIST {
            return owner_of_list(store, &path);
        }
        // What has several of the root's features is a sign too.
        if !path.is_empty()
            && signature
                .slots(ty)
                .iter()
                .filter(|slot| store.peek(root, slot.feature).is_some())
                .count()
                > 1
        {
            return path.last().copied();
        }
        for (slot, value) in signature.slots(ty).iter().zip(store.children(node)) {
            let feature = slot.feature;
            if restrictor.contains(&feature)
                || feature == Feature::TERM
                || !seen.insert(store.resolve(value))
            {
                continue;
            }
            if is_of_lists(feature) {
                let is_tail = signature.lists.is_some_and(|lists| feature == lists.tail);
                queue.push_back((value, path.clone(), if is_tail { place + 1 } else { 0 }));
                continue;
            }
            if path.iter().filter(|earlier| **earlier == feature).count() + 1 >= REPEATS {
                return Some(feature);
            }
            queue.push_back((value, [&path[..], &[feature]].concat(), 0));
        }
    }
    None
}

/// The feature whose value is the list at `path`, or the difference list that it is in.
fn owner_of_list(store: &Store, path: &[Feature]) -> Option<Feature> {
    let signature = store.signature;
    let is_list = |ty| {
        signature
            .lists
            .is_some_and(|lists| signature.join(ty, lists.cons).is_some())
    };
    let holder = signature.slots(signature.introducer(*path.last()?));
    match (path, holder) {
        ([.., outer, _], [list, last])
            if is_list(list.restriction) && is_list(last.restriction) =>
        {
            Some(*outer)
        }
        _ => path.last().copied(),
    }
}

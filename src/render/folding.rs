//! Which matrices of a sheet are folded when a page opens.

use super::{ItemId, Shape, Sheet};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// About how many rows of a structure are shown at first.
const ROWS: usize = 30;
/// How much deeper than its list an item counts. What a sign selects matters less than what it is.
const LIST_DEPTH: usize = 3;

/// How much deeper a complex value counts for each one before it in its matrix.
const FEATURE_DEPTH: usize = 2;

/// The folds of a sheet. The default has none.
#[derive(Default)]
pub struct Folding {
    pub folded: FxHashSet<ItemId>,
    /// The marked items, and those on the way to them.
    pub ways: FxHashSet<ItemId>,
    /// For each tag whose value has no parts, the item that has that value.
    pub simple: FxHashMap<usize, ItemId>,
}

fn parts(shape: &Shape) -> Vec<ItemId> {
    match shape {
        Shape::Matrix(_, features) => features.iter().map(|(_, id)| *id).collect(),
        Shape::List(items, tail) => items.iter().chain(tail).copied().collect(),
        Shape::Repeat | Shape::Term(_) => Vec::new(),
    }
}

impl Folding {
    /// Opens the ways to the marked items. Without any, it opens the upper levels while they fit,
    /// and goes deeper into early features than into late ones: grammars declare the main things first.
    pub fn new(sheet: &Sheet, marked: &[ItemId]) -> Folding {
        let mut ways: FxHashSet<ItemId> = marked.iter().copied().collect();
        // An item comes after those inside it.
        for (id, item) in sheet.items.iter().enumerate() {
            if parts(&item.shape).iter().any(|part| ways.contains(part)) {
                ways.insert(id);
            }
        }
        let mut folded: FxHashSet<ItemId> = (0..sheet.items.len())
            .filter(|id| !ways.contains(id))
            .collect();
        for root in sheet.roots.iter().filter(|_| marked.is_empty()) {
            let mut rows = 0;
            let mut pending = BinaryHeap::from([Reverse((0, *root))]);
            while let Some(Reverse((depth, id))) = pending.pop() {
                let inside = parts(&sheet.items[id].shape);
                let is_list = matches!(sheet.items[id].shape, Shape::List(..));
                if !is_list && depth > 0 && rows + inside.len() > ROWS {
                    continue;
                }
                rows += if is_list { 0 } else { inside.len() };
                folded.remove(&id);
                let mut below = depth + if is_list { LIST_DEPTH } else { 1 };
                for part in inside {
                    pending.push(Reverse((below, part)));
                    if !is_list && !parts(&sheet.items[part].shape).is_empty() {
                        below += FEATURE_DEPTH;
                    }
                }
            }
        }
        let mut simple = FxHashMap::default();
        for (id, item) in sheet.items.iter().enumerate() {
            if item.shape != Shape::Repeat && parts(&item.shape).is_empty() {
                simple.extend(item.tag.map(|tag| (tag, id)));
            }
        }
        Folding {
            folded,
            ways,
            simple,
        }
    }
}

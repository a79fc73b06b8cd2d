//! The order of the declared types: cycles are found and cut, and supertypes are numbered first.

use super::signature::TypeInfo;
use super::{Hierarchy, Type};
use crate::syntax::{Diagnostic, abridged};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    /// The type is at this depth on the way from the root to the type in hand.
    OnPath(usize),
    Done,
}

fn children_of(parents: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut children = vec![Vec::new(); parents.len()];
    for (child, parents) in parents.iter().enumerate() {
        for &parent in parents {
            children[parent].push(child);
        }
    }
    children
}

impl Hierarchy {
    /// The declared types, with supertypes first and otherwise as they were declared.
    pub(super) fn order_types(&self, errors: &mut Vec<Diagnostic>) -> Vec<TypeInfo> {
        let mut parents = self.parents_without_cycles(errors);
        for orphan in parents
            .iter_mut()
            .skip(1)
            .filter(|parents| parents.is_empty())
        {
            orphan.push(Type::BOT.index());
        }
        let children = children_of(&parents);
        let mut unplaced: Vec<usize> = parents.iter().map(Vec::len).collect();
        let mut ready = BTreeSet::from([Type::BOT.index()]);
        let mut order = Vec::new();
        let mut numbers = vec![Type::BOT; parents.len()];
        while let Some(next) = ready.pop_first() {
            numbers[next] = Type(order.len() as u32);
            order.push(next);
            for &child in &children[next] {
                unplaced[child] -= 1;
                if unplaced[child] == 0 {
                    ready.insert(child);
                }
            }
        }
        let numbered = |indices: &[usize]| indices.iter().map(|&index| numbers[index]).collect();
        let info = |index: usize| TypeInfo {
            extensional: self.types[index].extensional.is_some(),
            ..TypeInfo::new(
                self.types.keys()[index],
                numbered(&parents[index]),
                numbered(&children[index]),
            )
        };
        order.into_iter().map(info).collect()
    }

    /// The supertypes of each type. On a walk down from the top, a link that leads back up is
    /// reported and left out: it is one mistake, however many cycles go through it.
    fn parents_without_cycles(&self, errors: &mut Vec<Diagnostic>) -> Vec<Vec<usize>> {
        let mut parents: Vec<Vec<usize>> = self
            .types
            .values()
            .map(|declared| declared.parents.keys().copied().collect())
            .collect();
        for parent in std::mem::take(&mut parents[Type::BOT.index()]) {
            errors.push(
                self.cycle(&[Type::BOT.index(), parent])
                    .note("the most general type is below no other"),
            );
        }
        let children = children_of(&parents);
        let mut roots: Vec<usize> = (0..parents.len()).collect();
        roots.sort_by_key(|&index| !parents[index].is_empty());
        let mut visits = vec![Visit::NotYet; parents.len()];
        let mut looked_at = vec![0; parents.len()];
        for root in roots {
            if visits[root] != Visit::NotYet {
                continue;
            }
            visits[root] = Visit::OnPath(0);
            let mut path = vec![root];
            while let Some(&parent) = path.last() {
                let Some(&child) = children[parent].get(looked_at[parent]) else {
                    visits[parent] = Visit::Done;
                    path.pop();
                    continue;
                };
                looked_at[parent] += 1;
                match visits[child] {
                    Visit::NotYet => {
                        visits[child] = Visit::OnPath(path.len());
                        path.push(child);
                    }
                    Visit::OnPath(depth) => {
                        errors.push(self.cycle(&path[depth..]));
                        parents[child].retain(|&other| other != parent);
                    }
                    Visit::Done => {}
                }
            }
        }
        parents
    }

    /// The error for a way down whose first type was also declared below its last.
    fn cycle(&self, path: &[usize]) -> Diagnostic {
        let first = path[0];
        let last = path[path.len() - 1];
        let names: Vec<&str> = path
            .iter()
            .map(|&index| self.types.keys()[index].name())
            .collect();
        let message = format!(
            "The type hierarchy has a cycle: {} > {}.",
            abridged(&names.join(" > "), 200),
            names[0]
        );
        Diagnostic::error(self.types[first].parents[&last], message)
    }
}

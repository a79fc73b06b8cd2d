//! Completion: a type is added wherever types have common subtypes but no most general one.
//!
//! A type is taken as the set of declared types at or below it, so that a join is an intersection.
//! Each intersection that is neither empty nor the set of a declared type becomes a type. This is
//! the Dedekind-MacNeille completion without its empty set, and no completion has fewer types.

use super::Type;
use super::signature::TypeInfo;
use crate::syntax::Atom;
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;

/// Completion would add more types than it was allowed to.
#[derive(Debug)]
pub struct TooManyJoins;

/// A type to be added, among the declared ones.
struct Join {
    /// Its most specific supertypes.
    parents: Vec<Type>,
    /// Its most general subtypes, in order.
    children: Vec<Type>,
    /// How many types of the tangle are below it.
    size: usize,
}

/// The types that have several supertypes, and all above them. Only these bear on joins, since a
/// most general common subtype of two unrelated types has several supertypes.
/// Sets hold places in `members`, where supertypes come first.
struct Tangle {
    members: Vec<Type>,
    below: Vec<FixedBitSet>,
    above: Vec<FixedBitSet>,
    /// For each member, those with which it has a subtype in common.
    compatible: Vec<FixedBitSet>,
    /// The members that are not just the join of their supertypes. Every set is an intersection of theirs.
    generators: FixedBitSet,
}

impl Tangle {
    fn new(types: &[TypeInfo]) -> Tangle {
        let mut is_tangled = vec![false; types.len()];
        for (index, info) in types.iter().enumerate().rev() {
            is_tangled[index] = info.parents.len() > 1
                || info.children.iter().any(|child| is_tangled[child.index()]);
        }
        let members: Vec<Type> = (0..types.len() as u32)
            .map(Type)
            .filter(|ty| is_tangled[ty.index()])
            .collect();
        let places = |types: &[Type]| {
            Vec::from_iter(types.iter().filter_map(|ty| members.binary_search(ty).ok()))
        };
        let parents: Vec<Vec<usize>> = members
            .iter()
            .map(|ty| places(&types[ty.index()].parents))
            .collect();

        let nothing = FixedBitSet::with_capacity(members.len());
        let mut above = vec![nothing.clone(); members.len()];
        for member in 0..members.len() {
            above[member].insert(member);
            for &parent in &parents[member] {
                absorb(&mut above, member, parent);
            }
        }
        let mut below = vec![nothing.clone(); members.len()];
        let mut compatible = above.clone();
        for member in (0..members.len()).rev() {
            below[member].insert(member);
            for &parent in &parents[member] {
                absorb(&mut below, parent, member);
                absorb(&mut compatible, parent, member);
            }
        }
        let mut generators = nothing;
        for member in 0..members.len() {
            generators.set(
                member,
                intersection(parents[member].iter().map(|&parent| &below[parent])) != below[member],
            );
        }
        Tangle {
            members,
            below,
            above,
            compatible,
            generators,
        }
    }

    /// The sets of the missing joins. Each set, old or new, is intersected with each generator that it overlaps.
    fn missing_sets(
        &self,
        most: usize,
    ) -> Result<IndexSet<FixedBitSet, FxBuildHasher>, TooManyJoins> {
        let mut missing = IndexSet::<FixedBitSet, FxBuildHasher>::default();
        let mut common = FixedBitSet::new();
        let mut next = 0;
        while let Some(set) = self
            .below
            .get(next)
            .or_else(|| missing.get_index(next - self.below.len()))
            .cloned()
        {
            next += 1;
            for partner in self.partners(&set).ones() {
                common.clone_from(&set);
                common.intersect_with(&self.below[partner]);
                let is_declared = common
                    .minimum()
                    .is_none_or(|first| self.below[first] == common);
                if is_declared || missing.contains(&common) {
                    continue;
                }
                if missing.len() == most {
                    return Err(TooManyJoins);
                }
                missing.insert(common.clone());
            }
        }
        Ok(missing)
    }

    /// The generators that overlap a set, and neither hold it nor lie in it.
    fn partners(&self, set: &FixedBitSet) -> FixedBitSet {
        let tops = self.most_general(set);
        let mut partners = FixedBitSet::new();
        for &top in &tops {
            partners.union_with(&self.compatible[top]);
        }
        partners.intersect_with(&self.generators);
        partners.difference_with(set);
        partners.difference_with(&self.above_all(&tops));
        partners
    }

    fn above_all(&self, members: &[usize]) -> FixedBitSet {
        intersection(members.iter().map(|&member| &self.above[member]))
    }

    fn most_general(&self, set: &FixedBitSet) -> Vec<usize> {
        let mut rest = set.clone();
        let mut found = Vec::new();
        while let Some(first) = rest.minimum() {
            found.push(first);
            rest.difference_with(&self.below[first]);
        }
        found
    }

    fn most_specific(&self, set: &FixedBitSet) -> Vec<usize> {
        let mut rest = set.clone();
        let mut found = Vec::new();
        while let Some(last) = rest.maximum() {
            found.push(last);
            rest.difference_with(&self.above[last]);
        }
        found.reverse();
        found
    }

    fn join_for(&self, set: &FixedBitSet) -> Join {
        let children = self.most_general(set);
        let parents = self.most_specific(&self.above_all(&children));
        let types = |places: Vec<usize>| {
            places
                .into_iter()
                .map(|place| self.members[place])
                .collect()
        };
        Join {
            parents: types(parents),
            children: types(children),
            size: set.count_ones(..),
        }
    }
}

/// Adds one of the sets to another.
fn absorb(sets: &mut [FixedBitSet], into: usize, from: usize) {
    let mut grown = std::mem::take(&mut sets[into]);
    grown.union_with(&sets[from]);
    sets[into] = grown;
}

/// What all the sets have in common; of no sets, nothing.
fn intersection<'s>(mut sets: impl Iterator<Item = &'s FixedBitSet>) -> FixedBitSet {
    let mut common = sets.next().cloned().unwrap_or_default();
    for set in sets {
        common.intersect_with(set);
    }
    common
}

/// The names of a join's supertypes, in alphabetical order with `&` between them, so that the name
/// does not depend on the order of declarations. It gets primes until it is not taken.
fn name_for(join: &Join, declared: &[TypeInfo], taken: &mut FxHashSet<Atom>) -> Atom {
    let mut parts: Vec<&str> = join
        .parents
        .iter()
        .map(|parent| declared[parent.index()].name.name())
        .collect();
    parts.sort_unstable();
    let mut name = parts.join("&");
    while !taken.insert(Atom::new(&name)) {
        name.push('\'');
    }
    Atom::new(&name)
}

/// The declared types and at most `most` joins, with supertypes first and the subtypes of each filled in.
/// The declared types come with supertypes first, and keep their order.
pub(super) fn add_joins(
    declared: Vec<TypeInfo>,
    most: usize,
) -> Result<Vec<TypeInfo>, TooManyJoins> {
    let tangle = Tangle::new(&declared);
    let mut joins: Vec<Join> = tangle
        .missing_sets(most)?
        .iter()
        .map(|set| tangle.join_for(set))
        .collect();
    // A join goes just before its first subtype, and there after the joins that are above it.
    joins.sort_by_key(|join| (join.children[0], Reverse(join.size)));
    let mut taken = declared.iter().map(|info| info.name).collect();
    let names: Vec<Atom> = joins
        .iter()
        .map(|join| name_for(join, &declared, &mut taken))
        .collect();

    let mut joins = joins.into_iter().zip(names).peekable();
    let mut types = Vec::new();
    let mut numbers = Vec::new();
    for (index, info) in declared.into_iter().enumerate() {
        while let Some((join, name)) = joins.next_if(|(join, _)| join.children[0].index() == index)
        {
            types.push(TypeInfo {
                is_added: true,
                ..TypeInfo::new(name, join.parents, join.children)
            });
        }
        numbers.push(Type(types.len() as u32));
        types.push(info);
    }
    for info in &mut types {
        for neighbour in info.parents.iter_mut().chain(&mut info.children) {
            *neighbour = numbers[neighbour.index()];
        }
    }
    fill_in_subtypes(&mut types);
    Ok(types)
}

fn fill_in_subtypes(types: &mut [TypeInfo]) {
    let mut below = vec![FixedBitSet::new(); types.len()];
    // The types below a declared type all reach it by way of declared supertypes.
    for (index, info) in types.iter().enumerate().rev() {
        below[index].grow_and_insert(index);
        for parent in &info.parents {
            absorb(&mut below, parent.index(), index);
        }
    }
    // Below a join is whatever is below all its supertypes.
    for (index, info) in types.iter().enumerate().filter(|(_, info)| info.is_added) {
        below[index] = intersection(info.parents.iter().map(|parent| &below[parent.index()]));
    }
    for (info, below) in types.iter_mut().zip(below) {
        info.below = below;
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Atom, Span};
    use crate::tfs::properties::seeded;
    use crate::tfs::{Hierarchy, Signature, Type};
    use proptest::prelude::*;

    fn name(number: usize) -> Atom {
        Atom::new(&format!("t{number}"))
    }

    fn hierarchy(links: impl IntoIterator<Item = (usize, usize)>) -> Hierarchy {
        let mut hierarchy = Hierarchy::new(crate::dialect::trale::CONVENTIONS);
        for (parent, child) in links {
            hierarchy.add_subtype(name(parent), name(child), Span::default());
        }
        hierarchy
    }

    fn added(signature: &Signature) -> Vec<Type> {
        signature
            .types()
            .filter(|ty| signature.is_added(*ty))
            .collect()
    }

    fn is_reached(links: &[(usize, usize)], from: usize, to: usize) -> bool {
        from == to
            || links
                .iter()
                .any(|&(parent, child)| parent == from && is_reached(links, child, to))
    }

    /// Links from lower to higher numbers, in any order. Most go from the first half to the second.
    fn links() -> impl Strategy<Value = Vec<(usize, usize)>> {
        let link = prop_oneof![4 => (0..7usize, 7..14usize), 1 => (0..14usize, 0..14usize)];
        let downwards = |(a, b): (usize, usize)| (a.min(b), a.max(b) + usize::from(a == b));
        prop::collection::vec(link.prop_map(downwards), 0..45)
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_pair_has_a_unique_join(links in links()) {
            let signature = hierarchy(links).complete(usize::MAX).signature.unwrap();
            for (a, b) in signature.types().flat_map(|a| signature.types().map(move |b| (a, b))) {
                let common: Vec<Type> = signature.subtypes(a).filter(|ty| signature.subsumes(b, *ty)).collect();
                let below_join = Vec::from_iter(signature.join(a, b).into_iter().flat_map(|ty| signature.subtypes(ty)));
                prop_assert_eq!(common, below_join);
                prop_assert!(a <= b || !signature.subsumes(a, b));
            }
        }

        #[test]
        fn the_declared_types_keep_their_order(links in links()) {
            let signature = hierarchy(links.clone()).complete(usize::MAX).signature.unwrap();
            let declared = Vec::from_iter((0..15).filter_map(|n| Some((n, signature.find_type(name(n))?))));
            prop_assert_eq!(signature.declared_types().count(), declared.len() + 1);
            for &(m, a) in &declared {
                for &(n, b) in &declared {
                    prop_assert_eq!(signature.subsumes(a, b), is_reached(&links, m, n));
                }
            }
        }

        #[test]
        fn added_types_are_needed_and_their_names_are_stable(links in links()) {
            let names = |signature: &Signature| {
                let names = added(signature).into_iter().map(|ty| signature.type_name(ty).name());
                names.collect::<std::collections::BTreeSet<_>>()
            };
            let signature = hierarchy(links.clone()).complete(usize::MAX).signature.unwrap();
            for ty in added(&signature) {
                let join = signature.parents(ty).iter().try_fold(Type::BOT, |join, up| signature.join(join, *up));
                prop_assert_eq!(join, Some(ty));
                prop_assert!(signature.children(ty).len() > 1);
            }
            let reversed = hierarchy(links.into_iter().rev()).complete(usize::MAX).signature.unwrap();
            prop_assert_eq!(names(&signature), names(&reversed));
        }
    }

    /// Each of `n` types is above all but one of `n` others. Any 2 to `n - 2` of them lack a join.
    fn crown(n: usize) -> Hierarchy {
        hierarchy((0..n).flat_map(|a| (0..n).filter(move |b| a != *b).map(move |b| (a, n + b))))
    }

    #[test]
    fn an_exponential_completion_stops_at_the_limit() {
        let needed = (1 << 12) - 2 - 2 * 12;
        let signature = crown(12).complete(needed).signature.unwrap();
        assert_eq!(added(&signature).len(), needed);
        assert!(crown(12).complete(needed - 1).signature.is_err());
        assert!(crown(60).complete(1000).signature.is_err());

        // A hierarchy of this size has no table of joins.
        let [a, b] = [0, 1].map(|n| signature.find_type(name(n)).unwrap());
        assert_eq!(signature.join(a, b), signature.find_type("t0&t1".into()));
    }
}

//! A compiled signature: types, their joins, and the slot of each feature.

use super::Cell;
use super::joins::JoinCache;
use crate::conventions::{Conventions, ListForm};
use crate::syntax::{Atom, Diagnostic, Span};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A type. Supertypes have lower numbers than their subtypes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Type(pub(super) u32);

impl Type {
    /// The most general type.
    pub const BOT: Type = Type(0);

    /// The type's number, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A feature. Features are numbered in the order of their declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Feature(pub(super) u32);

impl Feature {
    /// The one feature of `prolog_term` and `a_`, whose value is a Prolog term.
    pub const TERM: Feature = Feature(0);
}

/// A feature as one type has it.
#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
pub struct FeatureSlot {
    pub feature: Feature,
    pub restriction: Type,
    /// What the slot holds until it is touched. Without total well-typing, a feature that
    /// was never mentioned is not yet of its declared type.
    pub(super) fresh: Cell,
}

/// The types and features that lists are made of.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Lists {
    pub empty: Type,
    pub cons: Type,
    pub head: Feature,
    pub tail: Feature,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TypeInfo {
    pub name: Atom,
    /// These two hold declared types only, so the hierarchy is shown as it was written.
    pub parents: Vec<Type>,
    pub children: Vec<Type>,
    /// The type itself and all its subtypes.
    pub below: FixedBitSet,
    pub slots: Vec<FeatureSlot>,
    /// The types that have a slot restricted to this type.
    pub carriers: Vec<Type>,
    pub extensional: bool,
    /// Whether completion added it as a join.
    pub is_added: bool,
}

impl TypeInfo {
    /// A type with its neighbours, and nothing else as yet.
    pub fn new(name: Atom, parents: Vec<Type>, children: Vec<Type>) -> TypeInfo {
        let below = FixedBitSet::new();
        let slots = Vec::new();
        let carriers = Vec::new();
        TypeInfo {
            name,
            parents,
            children,
            below,
            slots,
            carriers,
            extensional: false,
            is_added: false,
        }
    }
}

/// Types and features, with the tables that make unification quick.
#[derive(Clone, Debug)]
pub struct Signature {
    pub conventions: &'static Conventions,
    /// The type whose one slot holds a Prolog term: `prolog_term`, or ALE's `a_`.
    pub term_type: Type,
    /// The type whose one slot holds a Prolog list of structures, where lists are made so.
    pub wrapped_list: Option<Type>,
    pub lists: Option<Lists>,
    pub(super) types: Vec<TypeInfo>,
    pub(super) features: Vec<(Atom, Type)>,
    pub(super) type_names: FxHashMap<Atom, Type>,
    pub(super) feature_names: FxHashMap<Atom, Feature>,
    /// Empty for a very large hierarchy, whose joins come from the bit sets.
    pub(super) joins: Vec<u16>,
    pub(super) recent_joins: JoinCache,
    pub(super) slot_numbers: Vec<u16>,
    pub(super) arities: Vec<u16>,
    pub(super) constrained: Vec<bool>,
    pub(super) masks: Vec<u16>,
}

/// A line of an indented listing of types.
pub struct OutlineRow {
    pub ty: Type,
    pub depth: usize,
    pub is_repeat: bool,
}

pub(super) const ABSENT: u16 = u16::MAX;

/// Above this many types, a table of all joins costs more than it saves.
const MAX_TABLED_TYPES: usize = 2048;

impl Signature {
    /// The most general type that is a subtype of both.
    #[inline]
    pub fn join(&self, a: Type, b: Type) -> Option<Type> {
        match self.joins.get(a.index() * self.types.len() + b.index()) {
            Some(&ABSENT) => None,
            Some(&joined) => Some(Type(joined.into())),
            None if a == b || b == Type::BOT => Some(a),
            None if a == Type::BOT => Some(b),
            None => self.recent_joins.get(a, b, || self.join_by_sets(a, b)),
        }
    }

    /// Supertypes come first, so the join is the first of the common subtypes.
    #[inline(never)]
    fn join_by_sets(&self, a: Type, b: Type) -> Option<Type> {
        const BITS: usize = usize::BITS as usize;
        let later = a.max(b);
        if self.subsumes(a.min(b), later) {
            return Some(later);
        }
        let (a, b) = (&self.types[a.index()], &self.types[b.index()]);
        if a.children.is_empty() || b.children.is_empty() {
            return None;
        }
        let words = a.below.as_slice().iter().zip(b.below.as_slice());
        for (place, (a, b)) in words.enumerate().skip(later.index() / BITS) {
            if a & b != 0 {
                return Some(Type((place * BITS) as u32 + (a & b).trailing_zeros()));
            }
        }
        None
    }

    /// A few bits, of which two types that have a join have one in common.
    #[inline]
    pub fn mask(&self, ty: Type) -> u16 {
        self.masks[ty.index()]
    }

    /// Gives each type without subtypes one bit, and each other type those of its subtypes. Bits are
    /// given out depth first, so that the types which can meet at one place seldom get the same.
    fn find_masks(&self) -> Vec<u16> {
        let mut own = vec![0; self.types.len()];
        let mut seen = FixedBitSet::with_capacity(self.types.len());
        let mut bit: u16 = 1;
        let mut pending = vec![Type::BOT];
        while let Some(ty) = pending.pop() {
            if seen.put(ty.index()) {
                continue;
            }
            pending.extend(self.children(ty));
            if self.children(ty).is_empty() {
                own[ty.index()] = bit;
                bit = bit.rotate_left(1);
            }
        }
        let mask = |info: &TypeInfo| info.below.ones().fold(0, |mask, below| mask | own[below]);
        let masks = self.types.iter().map(mask);
        // A mask of no bits would rule out everything.
        masks
            .map(|mask| if mask == 0 { u16::MAX } else { mask })
            .collect()
    }

    pub(super) fn tabulate_joins(&mut self) {
        self.masks = self.find_masks();
        let count = self.types.len();
        if count > MAX_TABLED_TYPES {
            if JoinCache::can_hold(count) {
                self.recent_joins = JoinCache::new();
            }
            return;
        }
        let mut joins = vec![ABSENT; count * count];
        for a in self.types() {
            for b in self.types().skip(a.index()) {
                if let Some(join) = self.join_by_sets(a, b) {
                    joins[a.index() * count + b.index()] = join.0 as u16;
                    joins[b.index() * count + a.index()] = join.0 as u16;
                }
            }
        }
        self.joins = joins;
    }

    /// Whether `specific` is `general` or one of its subtypes.
    #[inline]
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        self.types[general.index()].below.contains(specific.index())
    }

    /// The features of a type: inherited ones first, in the order of declaration.
    #[inline]
    pub fn slots(&self, ty: Type) -> &[FeatureSlot] {
        &self.types[ty.index()].slots
    }

    #[inline]
    pub(super) fn arity(&self, ty: Type) -> usize {
        self.arities[ty.index()].into()
    }

    /// Where among its slots a type has the feature.
    #[inline]
    pub fn slot_number(&self, ty: Type, feature: Feature) -> Option<usize> {
        let number = self.slot_numbers[ty.index() * self.features.len() + feature.0 as usize];
        (number != ABSENT).then_some(number.into())
    }

    /// What a feature's value must be at a type, if the type has the feature.
    pub fn restriction(&self, ty: Type, feature: Feature) -> Option<Type> {
        self.slot_number(ty, feature)
            .map(|number| self.slots(ty)[number].restriction)
    }

    /// All types, supertypes first.
    pub fn types(&self) -> impl DoubleEndedIterator<Item = Type> + use<> {
        (0..self.types.len() as u32).map(Type)
    }

    /// The types that the grammar declared, as opposed to those that its dialect or completion adds.
    pub fn declared_types(&self) -> impl Iterator<Item = Type> {
        let typing = &self.conventions.types;
        let built_in_lists = self
            .lists
            .filter(|_| matches!(typing.lists, ListForm::BuiltIn(..)));
        let added = move |ty: Type| {
            if ty == Type::BOT {
                return !typing.top_is_declared;
            }
            let is_list = built_in_lists
                .is_some_and(|lists| self.subsumes(ty, lists.cons) || ty == lists.empty);
            is_list || ty == self.term_type || self.is_added(ty) || Some(ty) == self.wrapped_list
        };
        self.types().filter(move |ty| !added(*ty))
    }

    /// The features that the grammar declared.
    pub fn features(&self) -> impl Iterator<Item = Feature> {
        (0..self.features.len() as u32)
            .map(Feature)
            .filter(|feature| !self.is_built_in(*feature))
    }

    /// Whether the feature is one through which a list or a Prolog term is held.
    pub fn is_built_in(&self, feature: Feature) -> bool {
        self.feature_name(feature).name().starts_with("$ ")
    }

    /// The type's name.
    pub fn type_name(&self, ty: Type) -> Atom {
        self.types[ty.index()].name
    }

    /// The feature's name.
    pub fn feature_name(&self, feature: Feature) -> Atom {
        self.features[feature.0 as usize].0
    }

    /// The most general type that has the feature.
    #[inline]
    pub fn introducer(&self, feature: Feature) -> Type {
        self.features[feature.0 as usize].1
    }

    /// The immediate supertypes, among the declared types.
    pub fn parents(&self, ty: Type) -> &[Type] {
        &self.types[ty.index()].parents
    }

    /// The immediate subtypes, among the declared types.
    pub fn children(&self, ty: Type) -> &[Type] {
        &self.types[ty.index()].children
    }

    /// `top` and the declared types below it, depth first. Below a type that comes again, nothing does.
    pub fn outline(&self, top: Type) -> Vec<OutlineRow> {
        let declared: FixedBitSet = self.declared_types().map(Type::index).collect();
        let mut rows = Vec::new();
        let mut seen = FixedBitSet::with_capacity(self.types.len());
        let mut pending = vec![(top, 0)];
        while let Some((ty, depth)) = pending.pop() {
            let is_repeat = seen.put(ty.index());
            let is_shown = declared.contains(ty.index()) || self.is_added(ty);
            if is_shown {
                rows.push(OutlineRow {
                    ty,
                    depth,
                    is_repeat,
                });
            }
            pending.extend(
                self.children(ty)
                    .iter()
                    .rev()
                    .filter(|_| !is_repeat)
                    .map(|child| (*child, depth + usize::from(is_shown))),
            );
        }
        rows
    }

    /// The type and all its subtypes, supertypes first.
    pub fn subtypes(&self, ty: Type) -> impl Iterator<Item = Type> {
        self.types[ty.index()]
            .below
            .ones()
            .map(|index| Type(index as u32))
    }

    /// The most specific types at or below `ty`.
    pub fn species(&self, ty: Type) -> impl Iterator<Item = Type> {
        self.subtypes(ty).filter(|ty| self.children(*ty).is_empty())
    }

    /// The subtype at the end of a unary branch from `ty`. A link that others imply does not count.
    pub(super) fn only_child(&self, ty: Type) -> Option<Type> {
        let children = self.children(ty);
        let first = *children.iter().min()?;
        children
            .iter()
            .all(|child| self.subsumes(first, *child))
            .then_some(first)
    }

    /// The types of which, under subtype covering, an object of the type `ty` must fit one. They are
    /// its species, except that a type with just one subtype stands for all that is below it.
    pub fn cases(&self, ty: Type) -> Vec<Type> {
        let mut cases = Vec::new();
        let mut stood_for = FixedBitSet::new();
        for below in self.subtypes(ty) {
            if stood_for.contains(below.index()) {
                continue;
            }
            if self.children(below).is_empty() {
                cases.push(below);
            } else if self.only_child(below).is_some() {
                cases.push(below);
                stood_for.union_with(&self.types[below.index()].below);
            }
        }
        cases
    }

    /// Whether the type was added as the join of types that had none.
    pub fn is_added(&self, ty: Type) -> bool {
        self.types[ty.index()].is_added
    }

    /// Whether structures of the type are one and the same as soon as their values are.
    pub fn is_extensional(&self, ty: Type) -> bool {
        self.types[ty.index()].extensional
    }

    /// The type of this name.
    pub fn find_type(&self, name: Atom) -> Option<Type> {
        self.type_names.get(&name).copied()
    }

    /// The same for any text, of which no atom is made.
    pub fn type_named(&self, name: &str) -> Option<Type> {
        self.find_type(Atom::existing(name)?)
    }

    /// The feature of this name.
    pub fn find_feature(&self, name: Atom) -> Option<Feature> {
        self.feature_names.get(&name).copied()
    }

    /// The type of this name, or an error at `span` with the names that are close.
    pub fn known_type(&self, name: Atom, span: Span) -> Result<Type, Diagnostic> {
        self.find_type(name).ok_or_else(|| {
            let known = self.type_names.keys().map(|name| name.name());
            Diagnostic::error(span, format!("Unknown type ({name}).")).suggest(name.name(), known)
        })
    }

    /// The feature of this name, or an error at `span` with the names that are close.
    pub fn known_feature(&self, name: Atom, span: Span) -> Result<Feature, Diagnostic> {
        self.find_feature(name).ok_or_else(|| {
            let known = self
                .features()
                .map(|feature| self.feature_name(feature).name());
            Diagnostic::error(span, format!("Unknown feature ({name})."))
                .suggest(name.name(), known)
        })
    }

    /// Whether a new node of the type, or one of its values, has constraints to meet.
    #[inline]
    pub fn is_constrained(&self, ty: Type) -> bool {
        self.constrained[ty.index()]
    }

    /// Has the store report each node that comes to be of one of these types.
    pub fn constrain(&mut self, types: impl IntoIterator<Item = Type>) {
        let mut pending = Vec::new();
        for ty in types {
            // All that is below a constrained type is constrained already.
            if !self.is_constrained(ty) {
                pending.extend(self.subtypes(ty));
            }
        }
        while let Some(ty) = pending.pop() {
            if !self.is_constrained(ty) {
                self.constrained[ty.index()] = true;
                pending.extend(&self.types[ty.index()].carriers);
            }
        }
    }
}

//! Declarations of types and features, checked and compiled to a signature.

use super::signature::{ABSENT, Lists, Slot, TypeInfo};
use super::{Cell, Feature, Flavour, Signature, Type};
use crate::syntax::{Atom, Diagnostic, Span};
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use std::collections::BTreeSet;

/// Above this many types, a table of all joins costs more than it saves.
const MAX_TABLED_TYPES: usize = 2048;

/// The declarations of a grammar, in any order.
pub struct Hierarchy {
    flavour: Flavour,
    types: IndexMap<Atom, Declared>,
    features: Vec<Appropriateness>,
}

#[derive(Default)]
struct Declared {
    span: Span,
    parents: BTreeSet<usize>,
    extensional: bool,
}

struct Appropriateness {
    carrier: Atom,
    feature: Atom,
    restriction: Atom,
    span: Span,
}

impl Hierarchy {
    /// The types that every grammar of this flavour has.
    pub fn new(flavour: Flavour) -> Hierarchy {
        let mut hierarchy = Hierarchy { flavour, types: IndexMap::new(), features: Vec::new() };
        let nowhere = Span::default();
        let (bot, list) = (Atom::new(if flavour == Flavour::Ale { "bot" } else { "$ any" }), Atom::new("list"));
        let term = Atom::new(if flavour == Flavour::Ale { "a_" } else { "prolog_term" });
        hierarchy.declare(bot, nowhere);
        hierarchy.add_feature(term, "$ term".into(), bot, nowhere);
        hierarchy.types[1].extensional = true;
        match flavour {
            Flavour::Petfsg1 => hierarchy.add_feature(list, "$ items".into(), bot, nowhere),
            Flavour::Petfsg2 => {
                let cons = Atom::new("list_type_ne");
                hierarchy.add_subtype(list, "list_type_e".into(), nowhere);
                hierarchy.add_subtype(list, cons, nowhere);
                hierarchy.add_feature(cons, "$ hd".into(), bot, nowhere);
                hierarchy.add_feature(cons, "$ tl".into(), list, nowhere);
            }
            Flavour::Ale => {}
        }
        hierarchy
    }

    /// Whether a type of this name has been declared.
    pub fn contains(&self, name: Atom) -> bool {
        self.types.contains_key(&name)
    }

    /// The names of the types declared so far.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.types.keys().map(|name| name.name())
    }

    /// Declares a type. Until it is given a supertype, it is directly below the most general one.
    pub fn declare(&mut self, name: Atom, span: Span) -> usize {
        let entry = self.types.entry(name);
        let index = entry.index();
        entry.or_insert(Declared { span, ..Declared::default() });
        index
    }

    /// Declares both types, the second as an immediate subtype of the first.
    pub fn add_subtype(&mut self, parent: Atom, child: Atom, span: Span) {
        let (parent, child) = (self.declare(parent, span), self.declare(child, span));
        self.types[child].parents.insert(parent);
    }

    /// Makes a feature appropriate to a type, or narrows its value there.
    pub fn add_feature(&mut self, carrier: Atom, feature: Atom, restriction: Atom, span: Span) {
        self.declare(carrier, span);
        self.features.push(Appropriateness { carrier, feature, restriction, span });
    }

    /// Declares a type extensional.
    pub fn add_extensional(&mut self, name: Atom, span: Span) {
        let index = self.declare(name, span);
        self.types[index].extensional = true;
    }

    /// The signature, or the first thing that is wrong with the declarations.
    pub fn compile(&self) -> Result<Signature, Diagnostic> {
        let mut signature = self.order_types()?;
        self.tabulate_joins(&mut signature)?;
        self.introduce_features(&mut signature)?;
        self.lay_out_slots(&mut signature)?;
        let named = |name| signature.find_type(Atom::new(name));
        let lists = |empty, cons, head, tail| {
            let (head, tail) = (signature.find_feature(Atom::new(head))?, signature.find_feature(Atom::new(tail))?);
            Some(Lists { empty: named(empty)?, cons: named(cons).unwrap_or(signature.introducer(head)), head, tail })
        };
        (signature.lists, signature.wrapped_list) = match self.flavour {
            Flavour::Petfsg1 => (None, named("list")),
            Flavour::Petfsg2 => (lists("list_type_e", "list_type_ne", "$ hd", "$ tl"), None),
            Flavour::Ale => (lists("e_list", "ne_list", "hd", "tl"), None),
        };
        Ok(signature)
    }

    fn span_of(&self, signature: &Signature, ty: Type) -> Span {
        self.types[&signature.type_name(ty)].span
    }

    /// Numbers the types so that supertypes come first, and otherwise as they were declared.
    fn order_types(&self) -> Result<Signature, Diagnostic> {
        let count = self.types.len();
        let parents = |index: usize| match &self.types[index].parents {
            none if none.is_empty() && index > 0 => vec![0],
            some => some.iter().copied().collect(),
        };
        let mut children = vec![Vec::new(); count];
        (0..count).for_each(|child| parents(child).into_iter().for_each(|parent| children[parent].push(child)));
        let mut unplaced: Vec<usize> = (0..count).map(|index| parents(index).len()).collect();
        let mut ready: BTreeSet<usize> = (0..count).filter(|&index| unplaced[index] == 0).collect();
        let (mut order, mut numbers) = (Vec::new(), vec![Type::BOT; count]);
        while let Some(next) = ready.pop_first() {
            numbers[next] = Type(order.len() as u32);
            order.push(next);
            for &child in &children[next] {
                unplaced[child] -= 1;
                ready.extend((unplaced[child] == 0).then_some(child));
            }
        }
        if let Some(stuck) = unplaced.iter().position(|&left| left > 0) {
            return Err(self.cycle_above(stuck, |index| parents(index).into_iter().find(|&up| unplaced[up] > 0)));
        }
        let mut types: Vec<TypeInfo> = order
            .iter()
            .map(|&index| TypeInfo {
                name: self.types.keys()[index],
                parents: parents(index).into_iter().map(|parent| numbers[parent]).collect(),
                children: children[index].iter().map(|&child| numbers[child]).collect(),
                below: FixedBitSet::new(),
                slots: Vec::new(),
                extensional: self.types[index].extensional,
            })
            .collect();
        for index in (0..count).rev() {
            let mut below = FixedBitSet::with_capacity(index + 1);
            below.insert(index);
            types[index].children.iter().for_each(|child| below.union_with(&types[child.index()].below));
            types[index].below = below;
        }
        if let Some(general) = types.iter().find(|info| info.extensional && !info.children.is_empty()) {
            let message = format!("The extensional type {} has subtypes.", general.name);
            return Err(Diagnostic::error(self.types[&general.name].span, message));
        }
        Ok(Signature {
            flavour: self.flavour,
            term_type: numbers[1],
            wrapped_list: None,
            lists: None,
            type_names: types.iter().zip(0..).map(|(info, number)| (info.name, Type(number))).collect(),
            types,
            features: Vec::new(),
            feature_names: Default::default(),
            joins: Vec::new(),
            slot_numbers: Vec::new(),
            arities: Vec::new(),
            constrained: vec![false; count],
        })
    }

    fn cycle_above(&self, start: usize, parent: impl Fn(usize) -> Option<usize>) -> Diagnostic {
        let mut path = vec![start];
        while let Some(next) = parent(path[path.len() - 1]) {
            if let Some(seen) = path.iter().position(|&index| index == next) {
                path.drain(..seen);
                break;
            }
            path.push(next);
        }
        let names: Vec<&str> =
            path.iter().chain(&path[..1]).rev().map(|&index| self.types.keys()[index].name()).collect();
        let span = path.iter().fold(Span::default(), |span, index| span.or(self.types[*index].span));
        Diagnostic::error(span, format!("The type hierarchy has a cycle: {}.", names.join(" > ")))
    }

    fn tabulate_joins(&self, signature: &mut Signature) -> Result<(), Diagnostic> {
        let below = |ty: Type| &signature.types[ty.index()].below;
        let crossings: FixedBitSet =
            signature.types().filter(|&ty| signature.parents(ty).len() > 1).map(Type::index).collect();
        let tangled: Vec<Type> = signature.types().filter(|&ty| !below(ty).is_disjoint(&crossings)).collect();
        for (position, &a) in tangled.iter().enumerate() {
            for &b in tangled[position..].iter().filter(|&&b| !signature.subsumes(a, b)) {
                let Some(join) = signature.join_by_sets(a, b) else { continue };
                if let Some(rival) = below(a).intersection(below(b)).find(|&other| !below(join).contains(other)) {
                    let [a_name, b_name, join, rival_name] =
                        [a, b, join, Type(rival as u32)].map(|ty| signature.type_name(ty));
                    let message = format!(
                        "The types {a_name} and {b_name} have no unique join: {join} and {rival_name} are both most general common subtypes."
                    );
                    let help = format!("add a type below {a_name} and {b_name} and above {join} and {rival_name}");
                    return Err(Diagnostic::error(self.span_of(signature, Type(rival as u32)), message).note(help));
                }
            }
        }
        if signature.types.len() <= MAX_TABLED_TYPES {
            let pairs = signature.types().flat_map(|a| signature.types().map(move |b| (a, b)));
            signature.joins =
                pairs.map(|(a, b)| signature.join_by_sets(a, b).map_or(ABSENT, |ty| ty.0 as u16)).collect();
        }
        Ok(())
    }

    fn introduce_features(&self, signature: &mut Signature) -> Result<(), Diagnostic> {
        let mut carriers: IndexMap<Atom, Vec<(Type, Span)>> = IndexMap::new();
        for declared in &self.features {
            carriers
                .entry(declared.feature)
                .or_default()
                .push((signature.type_names[&declared.carrier], declared.span));
        }
        for (name, carriers) in carriers {
            let first = carriers.iter().map(|(ty, _)| *ty).min().unwrap_or(Type::BOT);
            if let Some(&(second, span)) = carriers.iter().find(|(ty, _)| !signature.subsumes(first, *ty)) {
                let (first, second) = (signature.type_name(first), signature.type_name(second));
                let message = format!("The feature {name} has two introducers, {first} and {second}.");
                return Err(Diagnostic::error(span, message).note("declare it at a supertype of both"));
            }
            signature.feature_names.insert(name, Feature(signature.features.len() as u32));
            signature.features.push((name, first));
        }
        Ok(())
    }

    fn lay_out_slots(&self, signature: &mut Signature) -> Result<(), Diagnostic> {
        let mut declared_at = vec![Vec::new(); signature.types.len()];
        for declared in &self.features {
            let restriction = signature.known_type(declared.restriction, declared.span)?;
            let feature = signature.feature_names[&declared.feature];
            declared_at[signature.type_names[&declared.carrier].index()].push((feature, restriction, declared.span));
        }
        signature.slot_numbers = vec![ABSENT; signature.types.len() * signature.features.len()];
        for ty in signature.types() {
            let span = self.span_of(signature, ty);
            let inherited = signature.parents(ty).iter().flat_map(|&parent| signature.slots(parent));
            let inherited = inherited.map(|slot| (slot.feature, slot.restriction, span));
            let mut restrictions: IndexMap<Feature, Type> = IndexMap::new();
            for (feature, restriction, span) in inherited.chain(declared_at[ty.index()].iter().copied()) {
                let known = restrictions.entry(feature).or_insert(restriction);
                *known = signature.join(*known, restriction).ok_or_else(|| {
                    let [ty, a, b] = [ty, *known, restriction].map(|ty| signature.type_name(ty));
                    let feature = signature.feature_name(feature);
                    Diagnostic::error(
                        span,
                        format!("At the type {ty}, the value of {feature} must be both {a} and {b}."),
                    )
                })?;
            }
            restrictions.sort_by_cached_key(|&feature, _| (signature.introducer(feature), feature));
            for (number, feature) in restrictions.keys().enumerate() {
                signature.slot_numbers[ty.index() * signature.features.len() + feature.0 as usize] = number as u16;
            }
            let fresh = |restriction| if self.flavour == Flavour::Ale { Cell::leaf(restriction) } else { Cell::ANY };
            signature.arities.push(restrictions.len() as u16);
            signature.types[ty.index()].slots = restrictions
                .into_iter()
                .map(|(feature, restriction)| Slot { feature, restriction, fresh: fresh(restriction) })
                .collect();
        }
        Ok(())
    }
}

//! Appropriateness: where each feature is introduced, and what its value must be at each type.

use super::hierarchy::listed;
use super::signature::{ABSENT, FeatureSlot};
use super::{Cell, Feature, Hierarchy, Signature, Type};
use crate::syntax::{Atom, Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// What one supertype, or one declaration, asks of a feature's value.
#[derive(Clone, Copy)]
struct Demand {
    feature: Feature,
    restriction: Type,
    /// The supertype, or the type of the declaration.
    source: Type,
    span: Span,
}

/// The faults found so far, kept so that none is reported again where it is inherited.
struct Faults<'e> {
    errors: &'e mut Vec<Diagnostic>,
    /// The types at which a feature has no sound restriction.
    spoiled: FxHashSet<(Type, Feature)>,
    /// The pairs of inherited restrictions that do not go together.
    clashes: FxHashSet<(Feature, Type, Type)>,
}

impl Hierarchy {
    /// Gives the signature its features, and each type its slots.
    pub(super) fn lay_out_features(&self, signature: &mut Signature, errors: &mut Vec<Diagnostic>) {
        let mut faults = Faults {
            errors,
            spoiled: FxHashSet::default(),
            clashes: FxHashSet::default(),
        };
        self.introduce_features(signature, &mut faults);
        let declared = self.demands(signature, &mut faults);
        signature.slot_numbers = vec![ABSENT; signature.types.len() * signature.features.len()];
        for ty in signature.types() {
            let mut restrictions =
                self.restrictions(signature, ty, &declared[ty.index()], &mut faults);
            restrictions
                .sort_by_key(|demand| (signature.introducer(demand.feature), demand.feature));
            signature.arities.push(restrictions.len() as u16);
            for (
                number,
                Demand {
                    feature,
                    restriction,
                    ..
                },
            ) in restrictions.into_iter().enumerate()
            {
                let fresh = if self.conventions.types.is_totally_well_typed {
                    Cell::leaf(restriction)
                } else {
                    Cell::ANY
                };
                signature.slot_numbers
                    [ty.index() * signature.features.len() + feature.0 as usize] = number as u16;
                signature.types[ty.index()].slots.push(FeatureSlot {
                    feature,
                    restriction,
                    fresh,
                });
                signature.types[restriction.index()].carriers.push(ty);
            }
        }
    }

    fn introduce_features(&self, signature: &mut Signature, faults: &mut Faults) {
        let mut carriers: IndexMap<Atom, Vec<(Type, Span)>> = IndexMap::new();
        for declared in &self.features {
            let carrier = signature.type_names[&declared.carrier];
            carriers
                .entry(declared.feature)
                .or_default()
                .push((carrier, declared.span));
        }
        for (name, mut carriers) in carriers {
            carriers.sort_by_key(|(ty, _)| *ty);
            let mut introducers: Vec<(Type, Span)> = Vec::new();
            for (ty, span) in carriers {
                if !introducers
                    .iter()
                    .any(|(above, _)| signature.subsumes(*above, ty))
                {
                    introducers.push((ty, span));
                }
            }
            let feature = Feature(signature.features.len() as u32);
            signature.feature_names.insert(name, feature);
            signature.features.push((name, introducers[0].0));
            let [_, (_, span), more @ ..] = introducers.as_slice() else {
                continue;
            };
            faults
                .spoiled
                .extend(introducers.iter().map(|(ty, _)| (*ty, feature)));
            if !self.excused.contains(&name) {
                let (count, all) = if more.is_empty() {
                    ("two", "both")
                } else {
                    ("several", "them all")
                };
                let names = listed(introducers.iter().map(|(ty, _)| signature.type_name(*ty)));
                let error = Diagnostic::error(
                    *span,
                    format!("The feature {name} has {count} introducers, {names}."),
                );
                faults
                    .errors
                    .push(error.note(format!("declare it at a supertype of {all}")));
            }
        }
    }

    /// The declarations at each type. An unknown restriction is reported once, and restricts nothing.
    fn demands(&self, signature: &Signature, faults: &mut Faults) -> Vec<Vec<Demand>> {
        let mut demands = vec![Vec::new(); signature.types.len()];
        let mut unknown = self.excused.clone();
        for declared in &self.features {
            let restriction = signature.find_type(declared.restriction);
            if restriction.is_none() && unknown.insert(declared.restriction) {
                faults.errors.extend(
                    signature
                        .known_type(declared.restriction, declared.span)
                        .err(),
                );
            }
            let source = signature.type_names[&declared.carrier];
            demands[source.index()].push(Demand {
                feature: signature.feature_names[&declared.feature],
                restriction: restriction.unwrap_or(Type::BOT),
                source,
                span: declared.span,
            });
        }
        demands
    }

    /// For each feature of a type, the join of what its supertypes and its own declarations ask.
    fn restrictions(
        &self,
        signature: &Signature,
        ty: Type,
        own: &[Demand],
        faults: &mut Faults,
    ) -> Vec<Demand> {
        let mut demands = Vec::new();
        for &source in signature.parents(ty) {
            for &FeatureSlot {
                feature,
                restriction,
                ..
            } in signature.slots(source)
            {
                demands.push(Demand {
                    feature,
                    restriction,
                    source,
                    span: Span::default(),
                });
                if faults.spoiled.contains(&(source, feature)) {
                    faults.spoiled.insert((ty, feature));
                }
            }
        }
        demands.extend(own);
        demands.sort_by_key(|demand| demand.feature);
        let mut joined = Vec::new();
        for demands in demands.chunk_by(|a, b| a.feature == b.feature) {
            let mut known = demands[0];
            for &demand in &demands[1..] {
                match signature.join(known.restriction, demand.restriction) {
                    Some(restriction) if restriction == known.restriction => {}
                    Some(restriction) => {
                        known = Demand {
                            restriction,
                            ..demand
                        }
                    }
                    None => self.report_clash(signature, ty, [known, demand], faults),
                }
            }
            joined.push(known);
        }
        joined
    }

    fn report_clash(
        &self,
        signature: &Signature,
        ty: Type,
        [known, new]: [Demand; 2],
        faults: &mut Faults,
    ) {
        let feature = signature.feature_name(new.feature);
        // A clash at an added join comes again at the declared types below it.
        if !faults.spoiled.insert((ty, new.feature))
            || signature.is_added(ty)
            || self.excused.contains(&feature)
        {
            return;
        }
        let is_inherited = new.source != ty;
        let clash = (
            new.feature,
            known.restriction.min(new.restriction),
            known.restriction.max(new.restriction),
        );
        if is_inherited && !faults.clashes.insert(clash) {
            return;
        }
        let span = if is_inherited {
            self.span_of_link(signature, new.source, ty)
        } else {
            new.span
        };
        let [name, a, b] =
            [ty, known.restriction, new.restriction].map(|ty| signature.type_name(ty));
        let mut error = Diagnostic::error(
            span,
            format!("At the type {name}, the value of {feature} must be both {a} and {b}."),
        );
        for demand in [known, new].iter().filter(|demand| demand.source != ty) {
            if let Some(restriction) = signature.restriction(demand.source, demand.feature) {
                let [source, restriction] =
                    [demand.source, restriction].map(|ty| signature.type_name(ty));
                error = error.note(format!("it inherits {feature}:{restriction} from {source}"));
            }
        }
        faults.errors.push(error);
    }
}

//! What a signature's author may not have meant, although it compiles.

use super::hierarchy::listed;
use super::{Feature, Hierarchy, Signature, Type};
use crate::syntax::{Atom, Diagnostic, Severity, Span, abridged};
use rustc_hash::FxHashSet;

fn names(signature: &Signature, types: &[Type]) -> String {
    listed(types.iter().map(|ty| signature.type_name(*ty)))
}

impl Hierarchy {
    /// One note on all the joins that completion added, if it added any.
    pub fn added_joins(&self, signature: &Signature) -> Option<Diagnostic> {
        const MOST_SHOWN: usize = 5;
        let added: Vec<Type> = signature
            .types()
            .filter(|ty| signature.is_added(*ty))
            .collect();
        let span = self.span_of_join(signature, *added.first()?);
        let message = match added.len() {
            1 => "A type was added for a missing join.".into(),
            count => format!("{count} types were added for missing joins."),
        };
        let mut note = Diagnostic {
            severity: Severity::Note,
            ..Diagnostic::error(span, message)
        };
        for &ty in added.iter().take(MOST_SHOWN) {
            note = note.note(format!(
                "{} is above {}",
                signature.type_name(ty),
                names(signature, signature.children(ty))
            ));
        }
        if added.len() > MOST_SHOWN {
            note = note.note(format!("and {} more", added.len() - MOST_SHOWN));
        }
        Some(note)
    }

    /// An error for each type that completion added as the join of two declared types.
    pub fn missing_joins(&self, signature: &Signature) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for ty in signature.types().filter(|ty| signature.is_added(*ty)) {
            let parents = signature.parents(ty);
            let children = signature.children(ty);
            if parents
                .iter()
                .chain(children)
                .any(|other| self.excused.contains(&signature.type_name(*other)))
            {
                continue;
            }
            let mut pairs = parents
                .iter()
                .flat_map(|&a| parents.iter().map(move |&b| [a, b]));
            let Some(pair) = pairs.find(|&[a, b]| signature.join(a, b) == Some(ty)) else {
                continue;
            };
            let all = if children.len() == 2 { "both" } else { "all" };
            let [pair, parents, children] =
                [&pair[..], parents, children].map(|types| names(signature, types));
            let message = format!(
                "The types {pair} have no unique join: {children} are {all} most general common subtypes."
            );
            let error = Diagnostic::error(self.span_of_join(signature, ty), message);
            errors.push(error.note(format!("add a type below {parents} and above {children}")));
        }
        errors
    }

    /// Where the second of an added join's subtypes gets its last supertype.
    fn span_of_join(&self, signature: &Signature, join: Type) -> Span {
        let rival = signature.children(join)[1];
        let parent = signature
            .parents(rival)
            .last()
            .copied()
            .unwrap_or(Type::BOT);
        self.span_of_link(signature, parent, rival)
    }

    /// A warning for each declared restriction that allows what a supertype has ruled out.
    pub fn widened_restrictions(&self, signature: &Signature) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for declared in &self.features {
            let ty = signature.type_names[&declared.carrier];
            let feature = signature.feature_names[&declared.feature];
            let Some(wide) = signature.find_type(declared.restriction) else {
                continue;
            };
            let narrower = |&parent: &Type| {
                let inherited = signature.restriction(parent, feature)?;
                (inherited != wide && signature.subsumes(wide, inherited))
                    .then_some([parent, inherited, wide])
            };
            let Some(types) = signature.parents(ty).iter().find_map(narrower) else {
                continue;
            };
            let [parent, inherited, wide] = types.map(|ty| signature.type_name(ty));
            let ty = declared.carrier;
            let feature = declared.feature;
            let message = format!(
                "At the type {ty}, {feature}:{wide} is wider than {feature}:{inherited} at {parent}."
            );
            warnings.push(
                Diagnostic::warning(declared.span, message)
                    .note("the narrower restriction still holds"),
            );
        }
        warnings
    }

    /// A warning for each type whose only subtype narrows a restriction, since covering would
    /// otherwise have narrowed it at the type itself.
    pub fn unary_branches(&self, signature: &Signature) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for ty in signature.types() {
            let Some(child) = signature.only_child(ty) else {
                continue;
            };
            let mut slots = signature.slots(ty).iter();
            let narrowed = slots
                .find(|slot| signature.restriction(child, slot.feature) != Some(slot.restriction));
            let Some(narrowed) = narrowed else { continue };
            let feature = signature.feature_name(narrowed.feature);
            let span = self.span_of(signature, ty);
            let [ty, child] = [ty, child].map(|ty| signature.type_name(ty));
            let warning = Diagnostic::warning(span, format!("Unary branch from {ty} to {child}."));
            warnings.push(warning.note(format!(
                "subtype covering lets {ty} keep values of {feature} that {child} rules out"
            )));
        }
        warnings
    }

    /// A warning for each way by which a type must have a value of its own type. Subtypes inherit
    /// such a cycle, so a feature is blamed only once.
    pub fn appropriateness_cycles(&self, signature: &Signature) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut blamed = FxHashSet::default();
        let mut followed = vec![0; signature.types.len()];
        let mut depths = vec![None; signature.types.len()];
        for root in signature.types() {
            // A walk into the values: the types on the way, and the feature that led to each but the first.
            let mut types = vec![root];
            let mut features = Vec::<Feature>::new();
            depths[root.index()] = Some(0);
            while let Some(&ty) = types.last() {
                let Some(slot) = signature.slots(ty).get(followed[ty.index()]) else {
                    depths[ty.index()] = None;
                    types.pop();
                    features.pop();
                    continue;
                };
                followed[ty.index()] += 1;
                let Some(depth) = depths[slot.restriction.index()] else {
                    depths[slot.restriction.index()] = Some(types.len());
                    types.push(slot.restriction);
                    features.push(slot.feature);
                    continue;
                };
                let path = [&features[depth..], &[slot.feature]].concat();
                if path
                    .iter()
                    .all(|feature| !blamed.contains(feature) && !signature.is_built_in(*feature))
                {
                    warnings.push(self.appropriateness_cycle(
                        signature,
                        slot.restriction,
                        ty,
                        &path,
                    ));
                    blamed.extend(path);
                }
            }
        }
        warnings
    }

    /// The warning for a path from `start` back to it, whose last feature is one of `last`.
    fn appropriateness_cycle(
        &self,
        signature: &Signature,
        start: Type,
        last: Type,
        path: &[Feature],
    ) -> Diagnostic {
        let path: Vec<Atom> = path
            .iter()
            .map(|feature| signature.feature_name(*feature))
            .collect();
        let closing = self
            .features
            .iter()
            .filter(|declared| path.last() == Some(&declared.feature));
        let inherited = closing
            .filter(|declared| signature.subsumes(signature.type_names[&declared.carrier], last));
        let nearest = inherited.max_by_key(|declared| signature.type_names[&declared.carrier]);
        let path = abridged(
            &Vec::from_iter(path.iter().map(|name| name.name())).join(":"),
            200,
        );
        let start = signature.type_name(start);
        let message =
            format!("Appropriateness cycle: every {start} has another {start} at {path}.");
        Diagnostic::warning(nearest.map_or(Span::default(), |declared| declared.span), message)
            .note("values are made only when they are needed; a constraint on these types would never end")
    }
}

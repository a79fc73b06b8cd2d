//! Principles: `cons`, `*>`, and subtype covering.

use super::descriptions::Translator;
use super::written;
use crate::solve::{Clause, Condition, Description, Goal, Origin};
use crate::syntax::{Diagnostic, Term};
use crate::tfs::{Signature, Type};

/// A clause of one parameter that every node of a type must meet.
pub type Constraint = (Type, Clause, Origin);

/// The constraints for `Antecedent *> Consequent` or `Type cons Description`, either with `goal`.
pub fn principle(
    translator: &mut Translator,
    signature: &Signature,
    item: &Term,
) -> Result<Vec<Constraint>, Diagnostic> {
    let Some((kind, [left, right])) = item.parts() else {
        return Ok(Vec::new());
    };
    if let Some(Err(unknown)) = left
        .as_atom()
        .filter(|_| kind == "cons")
        .map(|name| signature.known_type(name, left.span))
    {
        // ALE lets this pass, and published grammars rely on it.
        return Err(Diagnostic {
            severity: crate::syntax::Severity::Warning,
            ..unknown
        });
    }
    let (consequent, goal) = right
        .infix("goal")
        .map_or((right, None), |(consequent, goal)| (consequent, Some(goal)));
    let (node, antecedent) = (translator.fresh(), translator.antecedent(left)?);
    let consequent = Goal::Unify(
        Description::Variable(node),
        translator.description(consequent)?,
    );
    let body = Goal::All(vec![
        consequent,
        goal.map_or(Ok(Goal::TRUE), |goal| translator.goal(goal))?,
    ]);
    let origin = Origin::new(
        format!("the principle for {}", written(left)),
        left.span.or(item.span),
    );
    let cases = match (trigger(signature, &antecedent), antecedent) {
        (Some(Type::BOT), Description::Any(cases)) => cases,
        (_, antecedent) => vec![antecedent],
    };
    let constraint = |antecedent: Description| {
        let ty = match trigger(signature, &antecedent) {
            Some(Type::BOT) => {
                return Err(Diagnostic::error(
                    left.span,
                    "An antecedent must imply a type more specific than bot.",
                ));
            }
            Some(ty) => ty,
            None => {
                return Err(Diagnostic::warning(
                    left.span,
                    "Nothing can meet this antecedent.",
                ));
            }
        };
        let body = if is_only_types(&antecedent) {
            body.clone()
        } else {
            Goal::When(
                Condition::Subsumed(node, antecedent),
                Box::new(body.clone()),
            )
        };
        Ok((
            ty,
            Clause {
                head: vec![Description::Variable(node)],
                body,
            },
            origin.clone(),
        ))
    };
    cases.into_iter().map(constraint).collect()
}

fn is_only_types(description: &Description) -> bool {
    match description {
        Description::All(parts) => parts.iter().all(is_only_types),
        other => matches!(other, Description::Type(_)),
    }
}

/// The most specific type that all that meets the description has, if anything can meet it.
fn trigger(signature: &Signature, description: &Description) -> Option<Type> {
    match description {
        Description::Type(ty) => Some(*ty),
        Description::Feature(feature, _) => Some(signature.introducer(*feature)),
        Description::All(parts) => parts.iter().try_fold(Type::BOT, |ty, part| {
            signature.join(ty, trigger(signature, part)?)
        }),
        Description::Any(parts) => {
            let cases: Vec<Type> = parts
                .iter()
                .filter_map(|part| trigger(signature, part))
                .collect();
            signature.types().rev().find(|above| {
                !cases.is_empty() && cases.iter().all(|ty| signature.subsumes(*above, *ty))
            })
        }
        _ => Some(Type::BOT),
    }
}

/// A constraint for each type that allows values which none of its cases does.
pub fn coverings(signature: &Signature) -> Vec<Constraint> {
    let allows_all = |ty: Type, case: Type| {
        signature
            .slots(ty)
            .iter()
            .all(|slot| signature.restriction(case, slot.feature) == Some(slot.restriction))
    };
    let covering = |ty: Type| {
        let origin = Origin::new(
            format!("the subtype covering of {}", signature.type_name(ty)),
            Default::default(),
        );
        (
            ty,
            Clause {
                head: vec![Description::ANYTHING],
                body: Goal::Covered(ty),
            },
            origin,
        )
    };
    signature
        .types()
        .filter(|ty| !signature.slots(*ty).is_empty())
        .filter(|ty| {
            !signature
                .cases(*ty)
                .into_iter()
                .any(|case| allows_all(*ty, case))
        })
        .map(covering)
        .collect()
}

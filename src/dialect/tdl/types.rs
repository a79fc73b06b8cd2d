//! From type definitions to a signature and its constraints.
//!
//! What a definition says of its own features' types becomes appropriateness, which costs nothing
//! until a value is touched. The rest becomes a constraint, which runs when a node gets the type.

use super::CONVENTIONS;
use super::compiler::Compiler;
use super::definitions::Definitions;
use super::settings::Names;
use super::syntax::{Definition, Kind, Tail, Value};
use crate::session::Session;
use crate::solve::{Clause, Fault, Goal, Limit, Origin};
use crate::syntax::{Atom, Diagnostic};
use crate::tfs::{Hierarchy, Lists, Signature};

/// The signature of the types. Its faults are reported.
pub fn signature(
    session: &Session,
    definitions: &Definitions,
    names: &Names,
) -> Result<Signature, Fault> {
    let top = Atom::new(CONVENTIONS.types.top);
    let text = Atom::new(CONVENTIONS.types.term_type);
    let known = |name: Atom| if name == names.top { top } else { name };
    let is_defined = |name: Atom| name == names.top || definitions.types.contains_key(&name);
    let mut hierarchy = Hierarchy::new(CONVENTIONS);
    for name in &definitions.spoiled {
        hierarchy.excuse(*name);
    }
    for (name, parts) in &definitions.types {
        hierarchy.declare(known(*name), parts[0].span);
        if parts[0].is_addendum && !definitions.spoiled.contains(name) {
            session.report(Diagnostic::error(
                parts[0].span,
                format!("This is an addendum to {name}, which is not defined."),
            ));
        }
    }
    if is_defined(names.string) {
        hierarchy.add_subtype(names.string, text, Default::default());
    }
    for (name, parts) in &definitions.types {
        for value in parts.iter().flat_map(|part| &part.body) {
            match &value.kind {
                Kind::Type(parent) if is_defined(*parent) => {
                    hierarchy.add_subtype(known(*parent), known(*name), value.span)
                }
                Kind::Type(parent) if definitions.spoiled.contains(parent) => {}
                Kind::Type(parent) => {
                    let error = Diagnostic::error(value.span, format!("Unknown type ({parent})."));
                    let known = definitions.types.keys().map(|name| name.name());
                    session.report_of_item(
                        error.suggest(parent.name(), known),
                        Default::default(),
                        &[],
                    );
                }
                Kind::Feature(feature, inner) => {
                    hierarchy.add_feature(known(*name), *feature, top, value.span);
                    for restriction in inner.iter().filter_map(|value| as_type(value, names)) {
                        hierarchy.add_feature(
                            known(*name),
                            *feature,
                            known(restriction),
                            value.span,
                        );
                    }
                }
                _ => {}
            }
        }
    }
    let limits = session.limits();
    let compilation = hierarchy.complete(limits.get(Limit::Joins));
    for error in compilation.errors {
        session.report(error);
    }
    let mut signature = compilation
        .signature
        .map_err(|_| limits.exceeded(Limit::Joins))?;
    signature.lists = lists(&signature, names);
    if session.options.costly_lints && !session.is_on_trial() {
        lint_features(session, definitions, &signature);
    }
    Ok(signature)
}

/// A feature needs no declaration, so one that is misspelt at the top of a type is a new feature.
fn lint_features(session: &Session, definitions: &Definitions, signature: &Signature) {
    for definition in definitions.types.values().flatten() {
        let Some(ty) = signature.find_type(definition.name) else {
            continue;
        };
        for value in &definition.body {
            if let Kind::Feature(name, _) = value.kind
                && signature
                    .find_feature(name)
                    .is_some_and(|feature| signature.introducer(feature) == ty)
            {
                let others = signature
                    .slots(ty)
                    .iter()
                    .map(|slot| signature.feature_name(slot.feature).name());
                session.lint_lookalike("feature", name.name(), value.span, others);
            }
        }
    }
}

/// The type that a value is, if it says nothing else.
fn as_type(value: &Value, names: &Names) -> Option<Atom> {
    match &value.kind {
        Kind::Type(name) => Some(*name),
        Kind::List(items, Tail::Closed) if items.is_empty() => Some(names.null),
        Kind::List(items, Tail::Open) if items.is_empty() => Some(names.list),
        _ => None,
    }
}

fn lists(signature: &Signature, names: &Names) -> Option<Lists> {
    let head = signature.find_feature(names.first)?;
    Some(Lists {
        empty: signature.find_type(names.null)?,
        cons: signature.introducer(head),
        head,
        tail: signature.find_feature(names.rest)?,
    })
}

impl Compiler<'_> {
    /// Gives a type what one of its definitions says beyond appropriateness.
    pub fn add_constraint(&mut self, definition: &Definition) {
        let names = self.settings.names;
        let says_more = |value: &&Value| match &value.kind {
            Kind::Type(_) => false,
            Kind::Feature(_, inner) => inner.iter().any(|value| as_type(value, &names).is_none()),
            _ => true,
        };
        let values: Vec<&Value> = definition.body.iter().filter(says_more).collect();
        let Some(ty) = self
            .signature
            .find_type(definition.name)
            .filter(|_| !values.is_empty())
        else {
            return;
        };
        let Some(description) = self.translate(values) else {
            return;
        };
        let clause = Clause {
            head: vec![description],
            body: Goal::TRUE,
        };
        let origin = Origin::new(format!("the type {}", definition.name), definition.span);
        self.program
            .add_constraint(&mut self.signature, ty, &clause, origin);
    }
}

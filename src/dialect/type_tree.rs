//! The type and feature declarations that PETFSG-I and PETFSG-II share.

use crate::conventions::Conventions;
use crate::syntax::{Atom, Diagnostic, Term, deep};
use crate::tfs::Hierarchy;
use rustc_hash::FxHashSet;

/// A tree of types with features. A faulty part is left out and noted, and the rest stands.
pub struct TypeTree {
    pub hierarchy: Hierarchy,
    pub problems: Vec<Diagnostic>,
    x_marks_variables: bool,
    with_features: FxHashSet<Atom>,
    features: FxHashSet<Atom>,
}

impl TypeTree {
    /// The tree of the types in `declarations`, a list of `Type subsumes Subtypes`.
    /// If `x_marks_variables`, no name may begin with that letter.
    pub fn new(
        conventions: &'static Conventions,
        x_marks_variables: bool,
        declarations: &Term,
    ) -> TypeTree {
        let (with_features, features) = (FxHashSet::default(), FxHashSet::default());
        let mut tree = TypeTree {
            hierarchy: Hierarchy::new(conventions),
            problems: Vec::new(),
            x_marks_variables,
            with_features,
            features,
        };
        tree.add_types(None, declarations);
        tree
    }

    fn problem(&mut self, at: &Term, message: String) {
        self.problems.push(Diagnostic::error(at.span, message));
    }

    fn add_types(&mut self, parent: Option<Atom>, declarations: &Term) {
        let incorrect = |at: &Term| {
            let error = Diagnostic::error(at.span, "Incorrect syntax in type declaration.");
            error.note("a list of terms of the form Type subsumes [...] was expected")
        };
        let Some(items) = declarations.items() else {
            return self.problems.push(incorrect(declarations));
        };
        for item in items {
            let Some((term, name, subtypes)) = item
                .infix("subsumes")
                .and_then(|(term, below)| Some((term, term.as_atom()?, below)))
            else {
                self.problems.push(incorrect(item));
                continue;
            };
            let mut declared = parent;
            match name.name() {
                "list" | "prolog_term" => {
                    self.problem(term, format!("\"{name}\" is a reserved type name."))
                }
                _ if self.hierarchy.contains(name) => {
                    self.problem(term, format!("Type name already used ({name})."))
                }
                text if text.starts_with('x') && self.x_marks_variables => {
                    self.problems
                        .push(super::petfsg2::variable_as_identifier(term));
                }
                _ => {
                    self.hierarchy.declare(name, term.span);
                    if let Some(parent) = parent {
                        self.hierarchy.add_subtype(parent, name, term.span);
                    }
                    declared = Some(name);
                }
            }
            deep(|| self.add_types(declared, subtypes));
        }
    }

    fn known_type(&mut self, term: &Term) -> Option<Atom> {
        let known = term.as_atom().filter(|name| self.hierarchy.contains(*name));
        let error = match term.as_var() {
            _ if known.is_some() => return known,
            Some(_) => Diagnostic::error(term.span, "Unexpected variable where type was expected."),
            None => Diagnostic::error(term.span, format!("Unknown type ({term})."))
                .suggest(&term.span.text(), self.hierarchy.names()),
        };
        self.problems.push(error);
        None
    }

    /// Declares the features of a type: `pairs` is a list of `Feature:Type`.
    pub fn add_features(&mut self, carrier: &Term, pairs: &Term) {
        if carrier.as_var().is_some() || carrier.is("list") || carrier.is("prolog_term") {
            return self.problem(carrier, format!("Illegal feature declaration ({carrier})."));
        }
        let Some(name) = self.known_type(carrier) else {
            return;
        };
        if !self.with_features.insert(name) {
            return self.problem(
                carrier,
                format!("Features already defined for type ({name})."),
            );
        }
        for pair in pairs.items().unwrap_or(vec![pairs]) {
            let Some((term, feature, value)) = pair
                .infix(":")
                .and_then(|(term, value)| Some((term, term.as_atom()?, value)))
            else {
                self.problem(
                    pair,
                    format!("Illegal feature declaration ({name}): Feature:Type was expected."),
                );
                continue;
            };
            let Some(restriction) = self.known_type(value) else {
                continue;
            };
            if self.features.insert(feature) {
                self.hierarchy
                    .add_feature(name, feature, restriction, pair.span);
            } else {
                self.problem(term, format!("Feature name already used ({feature})."));
            }
        }
    }
}

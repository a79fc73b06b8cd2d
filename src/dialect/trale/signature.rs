//! A signature as it was declared, and ALE's `sub`, `intro` and `ext`.

use super::written;
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::Hierarchy;
use rustc_hash::FxHashSet;

/// A signature as it was declared. A faulty part is left out and noted, and the rest stands.
pub struct Declarations {
    pub hierarchy: Hierarchy,
    /// `Type cons Feature:(a_ Term)` for each restriction to atoms of a certain form.
    pub constraints: Vec<Term>,
    /// Errors and warnings.
    pub problems: Vec<Diagnostic>,
    /// A warning for each line of a signature file whose indentation looks like a slip.
    pub out_of_step: Vec<Diagnostic>,
    links: FxHashSet<(Atom, Atom)>,
}

impl Declarations {
    pub(super) fn new() -> Declarations {
        let hierarchy = Hierarchy::new(super::CONVENTIONS);
        Declarations {
            hierarchy,
            constraints: Vec::new(),
            problems: Vec::new(),
            out_of_step: Vec::new(),
            links: FxHashSet::default(),
        }
    }

    pub(super) fn warn(&mut self, span: Span, message: String) {
        self.problems.push(Diagnostic::warning(span, message));
    }

    /// Puts one type directly below another; false, with a warning, if it is there already.
    pub(super) fn add_subtype(&mut self, parent: Atom, child: Atom, span: Span) -> bool {
        let is_new = self.links.insert((parent, child));
        if !is_new {
            self.warn(
                span,
                format!("{child} occurs twice as a subtype of {parent}."),
            );
        }
        self.hierarchy.add_subtype(parent, child, span);
        is_new
    }

    /// Takes in the features of one line or declaration, each with its restriction and its place.
    pub(super) fn add_features(&mut self, carrier: Atom, features: &[(Atom, Term, Span)]) {
        let mut seen = FxHashSet::default();
        for (feature, restriction, span) in features {
            if !seen.insert(feature) {
                self.warn(
                    *span,
                    format!("The feature {feature} is given twice for {carrier}; both restrictions hold."),
                );
            }
            let name = match restriction.parts() {
                Some(("a_", [form])) => {
                    if form.subterms().all(|part| part.as_var().is_none()) {
                        self.warn(
                            *span,
                            format!("Every {carrier} has the same value of {feature}: the atom is ground."),
                        );
                    }
                    if form.as_var().is_none() {
                        let value = Term::new(":", [Term::atom(*feature), restriction.clone()]);
                        self.constraints
                            .push(Term::new("cons", [Term::atom(carrier), value]).at(*span));
                    }
                    "a_".into()
                }
                _ => self.type_name(restriction).unwrap_or("bot".into()),
            };
            self.hierarchy
                .add_feature(carrier, *feature, name, restriction.span.or(*span));
        }
    }

    /// Takes in the items `ext(Types)`.
    pub fn add_extensional<'t>(&mut self, items: impl Iterator<Item = &'t Term>) {
        for (number, item) in items.enumerate() {
            if number == 1 {
                self.warn(
                    item.span,
                    "There is more than one ext/1. All hold here, but ALE uses only the first."
                        .into(),
                );
            }
            for term in self.list(&item.arguments()[0]) {
                if let Some(name) = self.type_name(term) {
                    self.assume(name, term.span);
                    self.hierarchy.add_extensional(name, term.span);
                }
            }
        }
    }

    /// Declares a type that was only mentioned.
    fn assume(&mut self, name: Atom, span: Span) {
        if !self.hierarchy.contains(name) && !self.hierarchy.is_excused(name) {
            let message =
                format!("The type {name} is not declared; it is taken to lie directly below bot.");
            self.problems.push(
                Diagnostic::warning(span, message).suggest(name.name(), self.hierarchy.names()),
            );
        }
        self.hierarchy.declare(name, span);
    }

    /// Reports a term that cannot be used. What it would have declared is not missed later.
    fn refuse(&mut self, term: &Term, message: String) {
        self.problems.push(Diagnostic::error(term.span, message));
        self.excuse(term);
    }

    fn excuse(&mut self, term: &Term) {
        for (name, _) in term.subterms().filter_map(Term::indicator) {
            self.hierarchy.excuse(name);
        }
    }

    fn type_name(&mut self, term: &Term) -> Option<Atom> {
        let name = term.atomic_text().map(|text| Atom::new(&text));
        if name.is_none() {
            self.refuse(
                term,
                format!("{} cannot be the name of a type.", written(term)),
            );
        }
        name
    }

    fn list<'t>(&mut self, term: &'t Term) -> Vec<&'t Term> {
        term.items().unwrap_or_else(|| {
            self.refuse(term, "A list was expected here.".into());
            Vec::new()
        })
    }

    fn features(&mut self, pairs: &Term) -> Vec<(Atom, Term, Span)> {
        let mut features = Vec::new();
        for pair in self.list(pairs) {
            match pair
                .infix(":")
                .and_then(|(feature, value)| Some((feature.as_atom()?, value)))
            {
                Some((feature, value)) => features.push((feature, value.clone(), pair.span)),
                None => self.refuse(pair, "Feature:Type was expected here.".into()),
            }
        }
        features
    }
}

/// ALE's declarations. A type that is only mentioned lies directly below `bot`.
pub fn read_declarations<'t>(items: impl Iterator<Item = &'t Term>) -> Declarations {
    let mut declarations = Declarations::new();
    let (mut restrictions, mut seen) = (Vec::new(), FxHashSet::default());
    for item in items {
        let Some((kind, [carrier, rest])) = item.parts() else {
            continue;
        };
        let (subtypes, features) = match rest.infix("intro") {
            _ if kind == "intro" => (None, Some(rest)),
            Some((subtypes, features)) => (Some(subtypes), Some(features)),
            None => (Some(rest), None),
        };
        let Some(name) = declarations.type_name(carrier) else {
            declarations.excuse(rest);
            continue;
        };
        declarations.hierarchy.declare(name, carrier.span);
        for (kind, part) in [("sub", subtypes), ("intro", features)] {
            if part.is_some() && !seen.insert((name, kind)) {
                declarations.warn(
                    carrier.span,
                    format!("The type {name} has a second {kind} declaration; both hold."),
                );
            }
        }
        for subtype in subtypes.map_or(Vec::new(), |subtypes| declarations.list(subtypes)) {
            if let Some(child) = declarations.type_name(subtype) {
                declarations.add_subtype(name, child, subtype.span);
            }
        }
        let features = features.map_or(Vec::new(), |pairs| declarations.features(pairs));
        declarations.add_features(name, &features);
        restrictions.extend(
            features
                .iter()
                .filter_map(|(_, value, _)| Some((value.as_atom()?, value.span))),
        );
    }
    for (name, span) in restrictions {
        declarations.assume(name, span);
    }
    declarations
}

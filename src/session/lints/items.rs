//! The lints that need only the text of an item, in whichever dialect.

use crate::syntax::{Atom, Diagnostic, Kind, Span, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

/// A warning for each variable that occurs once in an item, unless its name begins with `_`.
/// `is_type` tells whether a name is that of a type, which a capital may have made a variable.
pub fn lone_variables(item: &Term, is_type: &dyn Fn(&str) -> bool) -> Vec<Diagnostic> {
    let mut uses: IndexMap<Atom, (usize, Span), FxBuildHasher> = IndexMap::default();
    for term in item.subterms() {
        if let Kind::Var(_, name) = term.kind
            && !name.name().starts_with('_')
        {
            uses.entry(name).or_insert((0, term.span)).0 += 1;
        }
    }
    let mut warnings = Vec::new();
    for (name, &(count, span)) in &uses {
        if count > 1 {
            continue;
        }
        let warning = Diagnostic::warning(span, format!("The variable {name} is used only once."));
        let lower = name.name().to_lowercase();
        warnings.push(if is_type(&lower) {
            warning.note(format!("did you mean the type {lower}?"))
        } else if lower.chars().count() == 1 {
            // Any letter is one slip from any other.
            warning
        } else {
            warning.suggest(name.name(), uses.keys().map(|other| other.name()))
        });
    }
    warnings
}

/// The entries and rules so far. Only their fingerprints are kept, since a lexicon may be large.
#[derive(Default)]
pub struct Repeats(FxHashMap<u64, Span>);

impl Repeats {
    /// Notes the entry or rule at `span`, and warns if an earlier one of that `kind` had the same
    /// `content`, apart from the names of variables.
    pub fn add(&mut self, kind: &str, content: &Term, span: Span) -> Option<Diagnostic> {
        let first = *self.0.entry(fingerprint(kind, content)).or_insert(span);
        if first == span {
            return None;
        }
        let warning = Diagnostic::warning(span, format!("This {kind} repeats an earlier one."));
        Some(warning.note(format!("the first is at {}", first.location()?)))
    }
}

fn fingerprint(kind: &str, content: &Term) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut variables: IndexSet<u32, FxBuildHasher> = IndexSet::default();
    kind.hash(&mut hasher);
    for term in content.subterms() {
        std::mem::discriminant(&term.kind).hash(&mut hasher);
        match term.kind {
            Kind::Var(id, _) => variables.insert_full(id).0.hash(&mut hasher),
            Kind::Atom(name) | Kind::Big(name) => name.hash(&mut hasher),
            Kind::Int(value) => value.hash(&mut hasher),
            Kind::Float(value) => value.to_bits().hash(&mut hasher),
            Kind::Compound(name, _) => (name, term.arguments().len()).hash(&mut hasher),
        }
    }
    hasher.finish()
}

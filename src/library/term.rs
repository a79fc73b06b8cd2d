//! Prolog terms, as answers and structures hold them.

use crate::syntax::{self, Kind, Operators, Style};
use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// A Prolog term. It is displayed as `writeq/1` writes it with the standard operators, and
/// followed by an equation for each part that is cyclic or stored once for several places.
#[derive(Clone)]
pub struct Term {
    term: syntax::Term,
    /// The subterms that variables stand for. They are looked up on the way down, since a term
    /// that is written out may be endless.
    shared: Arc<FxHashMap<u32, syntax::Term>>,
}

impl Term {
    /// From a term that may come with equations for its shared subterms.
    pub(super) fn new(term: &syntax::Term) -> Term {
        let (term, equations) = crate::tfs::unshare(term);
        let mut shared = FxHashMap::default();
        for (variable, value) in equations.iter().filter_map(|equation| equation.infix("=")) {
            shared.extend(variable.as_var().map(|id| (id, value.clone())));
        }
        let whole = Term {
            term: term.clone(),
            shared: Arc::new(shared),
        };
        whole.part(term)
    }

    fn part(&self, part: &syntax::Term) -> Term {
        let defined = part.as_var().and_then(|id| self.shared.get(&id));
        Term {
            term: defined.unwrap_or(part).clone(),
            shared: self.shared.clone(),
        }
    }

    /// The number of an unbound variable. Within one answer, equal numbers are one variable.
    pub fn as_variable(&self) -> Option<u32> {
        self.term.as_var()
    }

    /// The name of an atom.
    pub fn as_atom(&self) -> Option<&'static str> {
        self.term.as_atom().map(|atom| atom.name())
    }

    /// The value of an integer.
    pub fn as_integer(&self) -> Option<BigInt> {
        match self.term.kind {
            Kind::Int(value) => Some(value.into()),
            Kind::Big(digits) => digits.name().parse().ok(),
            _ => None,
        }
    }

    /// The value of a floating-point number.
    pub fn as_float(&self) -> Option<f64> {
        match self.term.kind {
            Kind::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The name of an atom or a compound term.
    pub fn name(&self) -> Option<&'static str> {
        self.term.parts().map(|(name, _)| name)
    }

    /// The arguments of a compound term. Any other term has none.
    pub fn arguments(&self) -> Vec<Term> {
        let arguments = self.term.arguments().iter();
        arguments.map(|argument| self.part(argument)).collect()
    }

    /// The items of a proper list.
    pub fn items(&self) -> Option<Vec<Term>> {
        let (mut items, mut rest) = (Vec::new(), &self.term);
        // A list that comes to the same shared tail twice is cyclic.
        for _ in 0..=self.shared.len() {
            let (front, tail) = rest.items_and_tail();
            items.extend(front.into_iter().map(|item| self.part(item)));
            if tail.is("[]") {
                return Some(items);
            }
            rest = self.shared.get(&tail.as_var()?)?;
        }
        None
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let style = || Style::quoted(Operators::standard());
        let shared_in = |term: &syntax::Term| -> Vec<u32> {
            let variables = term.subterms().filter_map(syntax::Term::as_var);
            variables
                .filter(|id| self.shared.contains_key(id))
                .collect()
        };
        out.write_str(&style().write(&self.term))?;
        let mut needed = IndexSet::<u32>::from_iter(shared_in(&self.term));
        let mut written = 0;
        while let Some(&id) = needed.get_index(written) {
            let value = &self.shared[&id];
            let equation = syntax::Term::new("=", [syntax::Term::var(id), value.clone()]);
            write!(out, ", {}", style().write(&equation))?;
            needed.extend(shared_in(value));
            written += 1;
        }
        Ok(())
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

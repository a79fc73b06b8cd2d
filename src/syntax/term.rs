//! Prolog terms as trees, each subterm with the place where it was read.

use super::{Atom, Span, atom, deep};
use std::sync::Arc;

/// A Prolog term. Cloning is cheap; equality ignores spans and variable names.
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    pub span: Span,
}

/// What a term is.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A variable: its number within the clause, and its name (`_` if it has none).
    Var(u32, Atom),
    Atom(Atom),
    Int(i64),
    /// An integer beyond 64 bits, as its decimal digits.
    Big(Atom),
    Float(f64),
    Compound(Atom, Arguments),
}

/// The arguments of a compound term.
#[derive(Clone, Debug)]
pub struct Arguments(Arc<[Term]>);

impl Drop for Arguments {
    // The derived drop would recurse once per item of a list.
    fn drop(&mut self) {
        fn detach(arguments: &mut Arguments, orphans: &mut Vec<Arguments>) {
            for term in Arc::get_mut(&mut arguments.0).into_iter().flatten() {
                if let Kind::Compound(..) = term.kind
                    && let Kind::Compound(_, inner) =
                        std::mem::replace(&mut term.kind, Kind::Int(0))
                {
                    orphans.push(inner);
                }
            }
        }
        let mut orphans = Vec::new();
        detach(self, &mut orphans);
        while let Some(mut next) = orphans.pop() {
            detach(&mut next, &mut orphans);
        }
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term {
            kind,
            span: Span::default(),
        }
    }
}

impl Term {
    /// An atom.
    pub fn atom(name: impl Into<Atom>) -> Term {
        Kind::Atom(name.into()).into()
    }

    /// An integer.
    pub fn int(value: impl TryInto<i64>) -> Term {
        Kind::Int(value.try_into().unwrap_or(i64::MAX)).into()
    }

    /// The nameless variable with this number.
    pub fn var(id: u32) -> Term {
        Kind::Var(id, atom!("_")).into()
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn new(name: impl Into<Atom>, arguments: impl IntoIterator<Item = Term>) -> Term {
        let arguments: Arc<[Term]> = arguments.into_iter().collect();
        if arguments.is_empty() {
            Term::atom(name)
        } else {
            Kind::Compound(name.into(), Arguments(arguments)).into()
        }
    }

    /// A proper list.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_with_tail(items.into_iter().collect(), Term::atom(atom!("[]")))
    }

    /// `[Item1, ... | Tail]`.
    pub fn list_with_tail(items: Vec<Term>, tail: Term) -> Term {
        items.into_iter().rev().fold(tail, |tail, head| {
            let span = head.span.to(tail.span);
            Term::new(atom!("."), [head, tail]).at(span)
        })
    }

    /// A text as a list of character codes.
    pub fn codes(text: &str) -> Term {
        Term::list(text.chars().map(|c| Term::int(c as u32)))
    }

    /// A text as a list of one-character atoms.
    pub fn chars(text: &str) -> Term {
        Term::list(
            text.chars()
                .map(|c| Term::atom(&*c.encode_utf8(&mut [0; 4]))),
        )
    }

    /// The same term, said to stand at `span`.
    pub fn at(mut self, span: Span) -> Term {
        self.span = span;
        self
    }

    /// The name and arguments of an atom or compound term.
    pub fn callable(&self) -> Option<(Atom, &[Term])> {
        match &self.kind {
            Kind::Atom(name) => Some((*name, &[])),
            Kind::Compound(name, arguments) => Some((*name, &arguments.0)),
            _ => None,
        }
    }

    /// [`Term::callable`] with the name as text, for use in a `match`.
    pub fn parts(&self) -> Option<(&'static str, &[Term])> {
        self.callable()
            .map(|(name, arguments)| (name.name(), arguments))
    }

    /// Name and arity of an atom or compound term.
    pub fn indicator(&self) -> Option<(Atom, usize)> {
        self.callable()
            .map(|(name, arguments)| (name, arguments.len()))
    }

    /// The arguments; none unless the term is compound.
    pub fn arguments(&self) -> &[Term] {
        self.callable().map_or(&[], |(_, arguments)| arguments)
    }

    /// The two operands, if this is the infix term `name`.
    pub fn infix(&self, name: &str) -> Option<(&Term, &Term)> {
        match self.parts()? {
            (found, [left, right]) if found == name => Some((left, right)),
            _ => None,
        }
    }

    /// The atom, if the term is one.
    pub fn as_atom(&self) -> Option<Atom> {
        if let Kind::Atom(name) = self.kind {
            Some(name)
        } else {
            None
        }
    }

    /// The integer, if the term is one that is not negative.
    pub fn as_count(&self) -> Option<usize> {
        if let Kind::Int(value) = self.kind {
            value.try_into().ok()
        } else {
            None
        }
    }

    /// The variable's number, if the term is one.
    pub fn as_var(&self) -> Option<u32> {
        if let Kind::Var(id, _) = self.kind {
            Some(id)
        } else {
            None
        }
    }

    /// Whether the term is the atom `name`.
    pub fn is(&self, name: &str) -> bool {
        self.as_atom().is_some_and(|atom| atom.name() == name)
    }

    /// The text of an atom or number.
    pub fn atomic_text(&self) -> Option<String> {
        match self.kind {
            Kind::Atom(name) => Some(name.name().into()),
            Kind::Var(..) | Kind::Compound(..) => None,
            _ => Some(self.to_string()),
        }
    }

    /// The text of an atom, a number, or a list of codes or characters.
    pub fn text(&self) -> Option<String> {
        let character = |item: &&Term| match item.kind {
            Kind::Int(code) => char::from_u32(code.try_into().ok()?),
            Kind::Atom(name) => name.name().parse().ok(),
            _ => None,
        };
        match self.items() {
            Some(items) => items.iter().map(character).collect(),
            None => self.atomic_text(),
        }
    }

    /// The words in a list of atoms and numbers, unless it is a string of character codes.
    pub fn words(&self) -> Option<Vec<String>> {
        let items = self.items()?;
        let is_string = !items.is_empty()
            && items
                .iter()
                .all(|item| item.as_count().is_some_and(|code| code >= 9));
        if is_string {
            None
        } else {
            items.into_iter().map(Term::atomic_text).collect()
        }
    }

    /// The items that a list begins with, and what follows them.
    pub fn items_and_tail(&self) -> (Vec<&Term>, &Term) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((head, tail)) = rest.infix(".") {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The items of a proper list.
    pub fn items(&self) -> Option<Vec<&Term>> {
        let (items, tail) = self.items_and_tail();
        tail.is("[]").then_some(items)
    }

    /// The operands of a chain of the infix operator `name`, however it is bracketed.
    pub fn operands(&self, name: &str) -> Vec<&Term> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.infix(name) {
                Some((left, right)) => pending.extend([right, left]),
                None => found.push(term),
            }
        }
        found
    }

    /// The term and all terms inside it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.arguments().iter().rev());
            Some(term)
        })
    }

    /// The variables that have names, each once, from left to right.
    pub fn named_variables(&self) -> Vec<(Atom, Term)> {
        let named = self.subterms().filter_map(|term| match term.kind {
            Kind::Var(_, name) if name != atom!("_") => Some((name, term.clone())),
            _ => None,
        });
        named
            .collect::<indexmap::IndexMap<_, _>>()
            .into_iter()
            .collect()
    }

    /// The first variable number that the term does not use.
    pub fn next_var(&self) -> u32 {
        self.subterms()
            .filter_map(Term::as_var)
            .max()
            .map_or(0, |id| id + 1)
    }

    /// A copy in which each outermost subterm that `replace` answers for is replaced.
    pub fn rewrite(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| match &self.kind {
            Kind::Compound(name, arguments) => {
                deep(|| Term::new(*name, arguments.0.iter().map(|term| term.rewrite(replace))))
                    .at(self.span)
            }
            _ => self.clone(),
        })
    }

    /// The term with its variables numbered from 0, from left to right.
    pub fn renumbered(&self) -> Term {
        let mut seen = indexmap::IndexSet::new();
        self.rewrite(&mut |term| {
            term.as_var()
                .map(|id| Term::var(seen.insert_full(id).0 as u32))
        })
    }

    /// The term with all its parts said to stand at `span`.
    pub fn rewrite_spans(&self, span: Span) -> Term {
        match self.callable() {
            Some((name, arguments)) => {
                deep(|| Term::new(name, arguments.iter().map(|term| term.rewrite_spans(span))))
            }
            None => self.clone(),
        }
        .at(span)
    }

    /// Head and body of a clause; the body of a fact is `true`.
    pub fn head_and_body(&self) -> (&Term, Term) {
        match self.infix(":-") {
            Some((head, body)) => (head, body.clone()),
            None => (self, Term::atom(atom!("true"))),
        }
    }

    /// The term without any `Module:` in front.
    pub fn unqualified(&self) -> &Term {
        let mut term = self;
        while let Some((_, inner)) = term
            .infix(":")
            .filter(|(module, _)| module.as_atom().is_some())
        {
            term = inner;
        }
        term
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.subterms()
            .zip(other.subterms())
            .all(|(a, b)| match (&a.kind, &b.kind) {
                (Kind::Var(a, _), Kind::Var(b, _)) => a == b,
                (Kind::Int(a), Kind::Int(b)) => a == b,
                (Kind::Big(a), Kind::Big(b)) => a == b,
                (Kind::Float(a), Kind::Float(b)) => a == b,
                _ => a.indicator().is_some() && a.indicator() == b.indicator(),
            })
    }
}

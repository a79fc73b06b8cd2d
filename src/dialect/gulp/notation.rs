//! Feature structures as Prolog terms that unify as they should.
//!
//! `a:b..c:d` becomes a value list, `g_(g_(b), g_(g_(d), _))`: one place for each feature, in
//! the order in which features were first seen, and `g_/1` around each value that was mentioned.

use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Atom, Diagnostic, Operators, Style, Term, atom, deep};
use crate::tfs::{Cell, Hierarchy, Node, Outside, Store, Variables};
use indexmap::IndexSet;

/// The features seen so far.
#[derive(Default)]
pub struct Features(pub IndexSet<Atom>);

/// Whether a term is a feature structure in GULP's notation.
pub fn is_notation(term: &Term) -> bool {
    matches!(term.parts(), Some((":" | "~" | ".." | "::", [_, _])))
}

impl Features {
    /// The term with each feature structure in it as a value list.
    pub fn translate(&mut self, term: &Term, limits: Limits) -> Result<Term, Fault> {
        if !term.subterms().any(is_notation) {
            return Ok(term.clone());
        }
        let signature = Hierarchy::new(crate::dialect::trale::CONVENTIONS).compile()?;
        let mut translation = Translation {
            features: self,
            store: Store::new(&signature),
            variables: Variables::default(),
            limits,
        };
        let (root, mut outside) = (translation.term(term)?, Outside::default());
        let translated = translation.store.extract(root, &mut outside);
        if outside
            .iter()
            .any(|node| translation.store.type_of(*node).is_none())
        {
            return Err(
                Diagnostic::error(term.span, "A feature structure here contains itself.").into(),
            );
        }
        Ok(translated.rewrite_spans(term.span))
    }

    /// The mentioned features of a value list, with their values.
    fn pairs<'t>(&self, mut list: &'t Term) -> Vec<(Atom, &'t Term)> {
        let mut pairs = Vec::new();
        for name in &self.0 {
            let Some((place, rest)) = list.infix("g_") else {
                break;
            };
            if let Some(("g_", [value])) = place.parts() {
                pairs.push((*name, value));
            }
            list = rest;
        }
        pairs
    }

    /// The term with each value list in it in GULP's notation.
    pub fn notation(&self, term: &Term) -> Term {
        term.rewrite(&mut |term| {
            let pairs = self.pairs(term).into_iter().map(|(name, value)| {
                Term::new(":", [Term::atom(name), deep(|| self.notation(value))])
            });
            pairs
                .rev()
                .reduce(|rest, pair| Term::new("..", [pair, rest]))
        })
    }

    /// How many value lists lie inside one another at most.
    pub fn depth(&self, term: &Term) -> usize {
        self.pairs(term)
            .into_iter()
            .map(|(_, value)| 1 + deep(|| self.depth(value)))
            .max()
            .unwrap_or(0)
    }

    /// A value list as a table, with each feature on a line and values indented.
    pub fn table(&self, term: &Term, operators: &Operators, column: usize) -> String {
        let row = |(name, value): &(Atom, &Term)| {
            format!(
                "{name}: {}",
                deep(|| self.table(value, operators, column + name.name().chars().count() + 2))
            )
        };
        match self.pairs(term).as_slice() {
            [] => Style::plain(operators).write(&self.notation(term)),
            pairs => pairs
                .iter()
                .map(row)
                .collect::<Vec<_>>()
                .join(&format!("\n{}", " ".repeat(column))),
        }
    }
}

struct Translation<'a> {
    features: &'a mut Features,
    store: Store<'a>,
    variables: Variables,
    limits: Limits,
}

impl Translation<'_> {
    fn term(&mut self, term: &Term) -> Result<Node, Fault> {
        self.limits
            .check(Limit::Memory, self.store.bytes() >> 20)
            .map_err(|fault| fault.at(term.span))?;
        deep(|| match term.parts() {
            Some((":" | "~", [feature, value])) => {
                let name = feature.as_atom().ok_or_else(|| {
                    Diagnostic::error(
                        feature.span,
                        format!("A feature must be an atom, but this is {feature}."),
                    )
                })?;
                let place = self.features.0.insert_full(name).0;
                let value = Cell::link(self.term(value)?);
                let mentioned = Cell::link(self.store.compound(atom!("g_"), [value]));
                let list = self.store.compound(atom!("g_"), [mentioned, Cell::ANY]);
                Ok((0..place).fold(list, |rest, _| {
                    self.store
                        .compound(atom!("g_"), [Cell::ANY, Cell::link(rest)])
                }))
            }
            Some((".." | "::", [_, _])) => {
                let whole = self.store.fresh();
                for part in term
                    .operands("..")
                    .into_iter()
                    .flat_map(|part| part.operands("::"))
                {
                    let node = self.term(part)?;
                    if !self.store.unify(whole, node) {
                        let clash = self.store.clash(&[]);
                        let values = if clash.left.contains('/') || clash.right.contains('/') {
                            String::new()
                        } else {
                            format!(": {}", clash.headline())
                        };
                        return Err(Diagnostic::error(
                            part.span,
                            format!("This contradicts the rest of its feature structure{values}."),
                        )
                        .into());
                    }
                }
                Ok(whole)
            }
            Some((name, arguments @ [_, ..])) => {
                // These three are about the notation itself.
                let kept = usize::from(matches!(name, "g_fs" | "g_not_fs" | "g_translate"));
                let mut cells = Vec::new();
                for (index, argument) in arguments.iter().enumerate() {
                    cells.push(Cell::link(if index < kept {
                        self.store.build(argument, &mut self.variables)
                    } else {
                        self.term(argument)?
                    }));
                }
                Ok(self.store.compound(name.into(), cells))
            }
            _ => Ok(self.store.build(term, &mut self.variables)),
        })
    }
}

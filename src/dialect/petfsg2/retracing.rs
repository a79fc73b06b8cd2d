//! Where the values of an item are written. It is read and evaluated again, so loading keeps nothing for this.

use super::items::lexical_rule_parts;
use super::values::Evaluator;
use crate::grammar::{Call, Grammar, Retraced, Retracer, Sources};
use crate::solve::Machine;
use crate::syntax::{Atom, Operators, Quotes, Reader, Span, Term};
use crate::tfs::{Cell, Site};
use indexmap::IndexMap;

/// Where each named structure is defined, and the operators that the items were read with.
pub struct Definitions {
    spans: IndexMap<Atom, Span>,
    operators: Operators,
}

/// The sources of a grammar whose named structures are defined at these places.
pub fn sources(spans: IndexMap<Atom, Span>, operators: Operators) -> Sources {
    let mut sources = Sources::default();
    for (name, span) in &spans {
        sources.name(
            *span,
            format!("the named structure {name}"),
            Call::after("nfs", *name),
        );
    }
    sources.retracer = Some(Box::new(Definitions { spans, operators }));
    sources
}

/// What stands from the start of `span` to the next full stop.
pub fn item_at(span: Span, operators: &Operators) -> Option<Term> {
    Reader::at(span)?.read(operators, Quotes::Codes)?.ok()
}

impl Retracer for Definitions {
    fn retrace(&self, grammar: &Grammar, _: &mut Machine, site: Site) -> Vec<Retraced> {
        Vec::from_iter(self.evaluate(grammar, site))
    }
}

impl Definitions {
    /// The value term that a name stands for.
    pub fn value_of(&self, name: Atom) -> Option<Term> {
        let item = item_at(*self.spans.get(&name)?, &self.operators)?;
        Some(item.infix("is_short_for")?.1.clone())
    }

    fn evaluate(&self, grammar: &Grammar, site: Site) -> Option<Retraced> {
        let item = item_at(site.span, &self.operators)?;
        // The value terms in the order of the item's frame. An item's span begins at its name, and a root's at its value.
        let values: Vec<&Term> = match item.parts() {
            Some((">>>", [_, value])) => vec![value],
            Some(("rule", [_, sides])) => {
                let (mother, daughters) = sides.infix("===>")?;
                [mother].into_iter().chain(daughters.items()?).collect()
            }
            _ if let Some(([_, _, input, output], _)) = lexical_rule_parts(&item) => {
                vec![output, input]
            }
            _ => vec![&item],
        };
        let mut evaluator = Evaluator::new(grammar);
        evaluator.definitions = Some(self);
        evaluator.store.start_trace(site);
        let mut cells = Vec::new();
        for value in values {
            cells.push(match value.parts() {
                Some(("prolog", [_])) => Cell::ANY,
                _ => Cell::link(evaluator.value(value).ok()?),
            });
        }
        Some(Retraced::new(&mut evaluator.store, cells, site))
    }
}

//! Constraints on every entry, and on every use of a lexical rule.

use super::{Entry, Outcomes, Stored};
use crate::solve::{BlockId, Fault, Flow, Limit, Machine};
use crate::syntax::{Atom, Span};
use crate::tfs::{Cell, Frozen, Node};
use std::ops::ControlFlow::Continue;

/// A goal whose first two parameters are an entry's structure and its form. Over a lexical rule it
/// has two more: the input's structure, and [`super::Spelling::patterns`].
#[derive(Clone, Debug)]
pub struct Universal {
    pub name: Atom,
    pub span: Span,
    pub block: BlockId,
    /// Whether it looks at the patterns of the production.
    pub sees_patterns: bool,
}

/// Calls `then` for each way of meeting all the universals.
fn meet<'g>(
    machine: &mut Machine<'g>,
    universals: &[Universal],
    arguments: &[Node],
    then: &mut dyn FnMut(&mut Machine<'g>) -> Flow,
) -> Flow {
    let Some((first, later)) = universals.split_first() else {
        return machine.settle(then);
    };
    let mut is_later_fault = false;
    let flow = machine.solve(first.block, arguments.iter().copied(), &mut |machine| {
        meet(machine, later, arguments, then).inspect_err(|_| is_later_fault = true)
    });
    flow.map_err(|fault| match is_later_fault {
        true => fault,
        false => fault.within(first.span, || format!("the universal {}", first.name)),
    })
}

/// The first of `arguments`, as each way of meeting the universals leaves it.
pub(super) fn ways_to_meet(
    machine: &mut Machine,
    universals: &[Universal],
    arguments: &[Node],
) -> Result<Vec<Frozen>, Fault> {
    let mut structures = Vec::new();
    let flow = meet(machine, universals, arguments, &mut |machine| {
        structures.push(machine.store.freeze(&arguments[..1]));
        let limits = machine.setting.limits;
        limits
            .check(Limit::Solutions, structures.len())
            .map(Continue)
    });
    flow.map(|_| structures)
}

/// The structures that the universals make of an entry. `known` is what the same have made of others.
pub fn constrained(
    machine: &mut Machine,
    universals: &[Universal],
    entry: &Entry,
    known: &mut Outcomes,
) -> Result<Vec<Stored>, Fault> {
    if universals.is_empty() || !entry.is_word {
        return Ok(vec![entry.stored.clone()]);
    }
    known.of(
        machine,
        &entry.stored,
        Some(entry.form),
        &|machine, structure, form| {
            let structure = machine.store.thaw(structure).item(0);
            let form = machine.store.push(Cell::atom(form));
            ways_to_meet(machine, universals, &[structure, form])
        },
    )
}

/// The first of the universals that an entry cannot meet together with those before it.
pub fn refusing<'u>(
    machine: &mut Machine,
    universals: &'u [Universal],
    entry: &Entry,
) -> Option<&'u Universal> {
    let mut is_refused = |count| {
        let found = constrained(
            machine,
            &universals[..count],
            entry,
            &mut Outcomes::default(),
        );
        found.is_ok_and(|found| found.is_empty())
    };
    (1..=universals.len())
        .find(|count| is_refused(*count))
        .map(|count| &universals[count - 1])
}

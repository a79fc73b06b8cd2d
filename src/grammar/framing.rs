//! Lexical rules that carry over all that they do not change (Meurers and Minnen 1997), and the
//! automata of their interaction.

use super::{Cursor, Reached, Rule, Stored};
use crate::solve::{Fault, Flow, Limit, Machine};
use crate::syntax::{Atom, deep};
use crate::tfs::{Feature, Frozen, Node, Signature, Type};
use indexmap::{IndexMap, IndexSet};
use std::ops::ControlFlow::Continue;

/// The paths that an output description mentions.
#[derive(Clone, Default)]
pub struct Mentioned {
    /// Whether the value here is given whole, by a variable, a function or a term.
    pub is_given: bool,
    pub features: IndexMap<Feature, Mentioned>,
}

/// A rule of one daughter, whose mother is only what changes.
#[derive(Clone)]
pub struct FramedRule {
    pub rule: Rule,
    pub output: Mentioned,
}

/// States are numbered from 0, where the automaton starts. All are final.
#[derive(Clone, Default, PartialEq)]
pub struct Automaton {
    pub arcs: IndexSet<(usize, Atom, usize)>,
}

/// How a theory's rules follow each other: at all, and for each class of entries.
#[derive(Clone, Default)]
pub struct Interaction {
    pub global: Automaton,
    pub classes: Vec<(Automaton, IndexSet<Atom>)>,
}

/// A species that can stay does; any other becomes each species of the output.
pub fn species_pairs(signature: &Signature, input: Type, output: Type) -> Vec<(Type, Type)> {
    let outputs: Vec<Type> = signature.species(output).collect();
    let images = |from: Type| {
        if outputs.contains(&from) {
            vec![from]
        } else {
            outputs.clone()
        }
    };
    signature
        .species(input)
        .flat_map(|from| images(from).into_iter().map(move |to| (from, to)))
        .collect()
}

/// A place in the input, the same place in the output, and what the rule says about it.
type Place<'m> = (Node, Node, &'m Mentioned);

impl FramedRule {
    /// All that the rule makes of a structure.
    pub fn apply(&self, machine: &mut Machine, input: &Frozen) -> Result<Vec<Frozen>, Fault> {
        let mark = machine.store.mark();
        let rule = &self.rule;
        let mut outputs = Vec::new();
        let frame = machine.store.thaw(&rule.frame);
        let input = machine.store.thaw(input).item(0);
        machine.store.unify(frame.item(1), input);
        machine.new_task();
        let flow = rule.advance(machine, frame, Cursor::at(1), &mut |machine, _: Reached| {
            carry_over(
                machine,
                &[(input, frame.item(0), &self.output)],
                &mut |machine| {
                    outputs.push(machine.store.freeze(&[frame.item(0)]));
                    machine
                        .setting
                        .limits
                        .check(Limit::Solutions, outputs.len())
                        .map(Continue)
                },
            )
        });
        machine.store.rollback(mark);
        flow.map(|_| outputs).map_err(|fault| rule.blame(fault))
    }
}

fn carry_over<'g>(
    machine: &mut Machine<'g>,
    places: &[Place],
    then: &mut dyn FnMut(&mut Machine<'g>) -> Flow,
) -> Flow {
    let Some((&(input, output, mentioned), rest)) = places.split_first() else {
        return machine.settle(then);
    };
    let signature = machine.setting.signature;
    let types = machine
        .store
        .type_of(input)
        .zip(machine.store.type_of(output));
    let Some((from, to)) = types.filter(|_| !mentioned.is_given) else {
        return carry_over(machine, rest, then);
    };
    for (from, to) in species_pairs(signature, from, to) {
        let mark = machine.store.mark();
        let store = &mut machine.store;
        let mut pending = rest.to_vec();
        let mut fits = store.add_type(input, from) && store.add_type(output, to);
        for slot in signature.slots(to) {
            let is_common = signature
                .restriction(from, slot.feature)
                .is_some_and(|old| signature.join(old, slot.restriction).is_some());
            let values = (fits && is_common).then(|| {
                store
                    .feature(input, slot.feature)
                    .zip(store.feature(output, slot.feature))
            });
            match (values.flatten(), mentioned.features.get(&slot.feature)) {
                (Some((old, new)), Some(inner)) => pending.push((old, new, inner)),
                (Some((old, new)), None) => fits = store.unify(old, new),
                (None, _) => {}
            }
        }
        let flow = if fits {
            machine
                .check_resources()
                .and_then(|()| deep(|| carry_over(machine, &pending, then)))
        } else {
            Ok(Continue(()))
        };
        machine.store.rollback(mark);
        let _ = flow?;
    }
    Ok(Continue(()))
}

/// A structure in a closure: the state that it was made from, the number of the rule, and how many rules in all.
#[derive(Clone)]
pub struct Derived {
    pub stored: Stored,
    pub from: usize,
    pub rule: usize,
    pub cycle: usize,
}

/// The distinct structures that the rules make of `base`, which is state 0, in the order of their
/// states. Two are the same if `key` says so.
pub fn closure(
    machine: &mut Machine,
    rules: &[FramedRule],
    base: &Frozen,
    key: &dyn Fn(&Frozen) -> String,
) -> Result<(Vec<Derived>, Automaton), Fault> {
    let mut states = IndexMap::from([(
        key(base),
        Derived {
            stored: base.clone().into(),
            from: 0,
            rule: 0,
            cycle: 0,
        },
    )]);
    let mut automaton = Automaton::default();
    let limits = machine.setting.limits;
    let mut from = 0;
    while let Some((input, cycle)) = states
        .get_index(from)
        .map(|(_, state)| (state.stored.whole(), state.cycle + 1))
    {
        for (rule, framed) in rules.iter().enumerate() {
            for structure in machine.attempt(|machine| framed.apply(machine, &input))? {
                let state = states.entry(key(&structure));
                automaton
                    .arcs
                    .insert((from, framed.rule.name, state.index()));
                let cycle = state
                    .or_insert(Derived {
                        stored: structure.into(),
                        from,
                        rule,
                        cycle,
                    })
                    .cycle;
                let within = limits
                    .check(Limit::Cycles, cycle)
                    .and(limits.check(Limit::Solutions, states.len()));
                within.map_err(|fault| {
                    fault.within(framed.rule.span, || {
                        format!(
                            "the rule {}, whose closure seems to be infinite",
                            framed.rule.name
                        )
                    })
                })?;
            }
        }
        from += 1;
    }
    Ok((states.into_values().skip(1).collect(), automaton))
}

/// Which rule can follow which, on any input. State n is "after the nth rule".
pub fn follow_relation(machine: &mut Machine, rules: &[FramedRule]) -> Result<Automaton, Fault> {
    let names = IndexSet::<Atom>::from_iter(rules.iter().map(|one| one.rule.name));
    let mut automaton = Automaton::default();
    let state = |one: &FramedRule| {
        names
            .get_index_of(&one.rule.name)
            .map_or(0, |index| index + 1)
    };
    for first in rules {
        // Where the frames of the most general input are too many, the output description must do.
        let outputs = match machine.attempt(|machine| first.apply(machine, &Frozen::blank(1))) {
            Err(Fault::Limit(..)) => first.rule.portraits(machine),
            outputs => outputs?,
        };
        if !outputs.is_empty() {
            automaton.arcs.insert((0, first.rule.name, state(first)));
        }
        for second in rules {
            let applies = |machine: &mut Machine, output: &Frozen| {
                let input = machine.store.thaw(output).item(0);
                second
                    .rule
                    .apply(machine, input)
                    .map(|results| !results.is_empty())
            };
            let mut verdicts = outputs
                .iter()
                .map(|output| machine.attempt(|machine| applies(machine, output)));
            if verdicts
                .find(|verdict| !matches!(verdict, Ok(false)))
                .transpose()?
                .is_some()
            {
                automaton
                    .arcs
                    .insert((state(first), second.rule.name, state(second)));
            }
        }
    }
    Ok(automaton)
}

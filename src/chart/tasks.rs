//! Going over a step of a parse again, to say why it failed.

use super::{ActiveEdge, Chart, EdgeId};
use crate::grammar::{Cursor, Grammar, Reached, Rule, SKETCH_STEPS, Step};
use crate::solve::{Failure, Fault, Flow, Machine, Mode};
use crate::tfs::{Clash, Frozen, Node, Waivable};
use std::ops::ControlFlow::{Break, Continue};

/// An active and an inactive edge that meet.
pub struct Task<'c> {
    pub active: &'c ActiveEdge,
    pub inactive: EdgeId,
    /// Why the inactive edge is not the daughter sought, if it is not.
    pub clash: Option<Clash>,
}

/// The tasks whose active edge goes from `start` to `middle`, and whose inactive one on to `end`.
pub fn tasks<'c>(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &'c Chart,
    [start, middle, end]: [usize; 3],
) -> Result<Vec<Task<'c>>, Fault> {
    let mut tasks = Vec::new();
    for active in chart.active_over(start, middle) {
        for (inactive, edge) in chart.spanning(middle, end) {
            let mark = machine.store.mark();
            let frame = machine.store.thaw(&active.frame);
            let found = machine.store.thaw(&edge.structure).item(0);
            let _ = grammar.rules[active.rule as usize].advance(
                machine,
                frame,
                Cursor::at(active.step),
                &mut |machine, reached| {
                    if let Reached::Needs { daughter, .. } = reached {
                        let clash = machine.store.clash_between(daughter, found);
                        tasks.push(Task {
                            active,
                            inactive,
                            clash,
                        });
                    }
                    Ok(Break(()))
                },
            )?;
            machine.store.rollback(mark);
        }
    }
    Ok(tasks)
}

/// What comes of giving a rule certain edges as its daughters.
#[derive(Clone, Debug)]
pub enum RuleOutcome {
    Builds(Frozen),
    NeedsMore,
    NeedsFewer,
    /// A clash's root counts back from the last daughter taken; after the first comes the mother.
    Fails(Failure),
    /// The daughters fit, but what follows is up to a Prolog goal that may have side effects.
    UpToProlog,
}

/// A rule tried on some edges.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub outcome: RuleOutcome,
    /// How many of the edges were tried before the outcome was known.
    pub taken: usize,
    /// The daughter that the rule sought last.
    pub sought: Option<Frozen>,
}

/// Tries a rule on structures, without running any hook that may have side effects.
pub fn try_rule(
    machine: &mut Machine,
    rule: &Rule,
    daughters: &[&Frozen],
) -> Result<Attempt, Fault> {
    let mode = std::mem::replace(&mut machine.mode, Mode::Native);
    let mark = machine.store.mark();
    let mut trial = Trial::new(machine, rule, daughters, 0);
    (machine.explained_roots, machine.failure) = (vec![trial.frame.item(0)], None);
    machine.new_task();
    let flow = trial.from(machine, Cursor::default(), 0);
    machine.explained_roots.clear();
    machine.store.rollback(mark);
    machine.mode = mode;
    let failure = machine.failure.take().unwrap_or(Failure {
        clash: None,
        origins: Vec::new(),
        nearness: Default::default(),
    });
    let outcome = match flow {
        Err(Fault::Declined) => RuleOutcome::UpToProlog,
        flow => flow.map(|_| trial.outcome.unwrap_or(RuleOutcome::Fails(failure)))?,
    };
    Ok(Attempt {
        outcome,
        taken: trial.taken,
        sought: trial.sought,
    })
}

/// What would come of [`try_rule`] if `tolerance` clashes between plain values were tolerated; `None` if
/// the rule still fails, or takes long.
pub(super) fn try_leniently(
    machine: &mut Machine,
    rule: &Rule,
    daughters: &[&Frozen],
    tolerance: u32,
) -> Option<RuleOutcome> {
    machine.speculate(Mode::Native, SKETCH_STEPS, |machine| {
        let mut trial = Trial::new(machine, rule, daughters, usize::MAX);
        machine.store.tolerate(tolerance, Waivable::Plain);
        let flow = trial.from(machine, Cursor::default(), 0);
        machine.store.stop_tolerating();
        flow.map(|_| trial.outcome)
    })?
}

/// What a rule's descriptions ask of the daughter that comes after the `earlier` ones.
pub fn demand(machine: &mut Machine, rule: &Rule, earlier: &[&Frozen]) -> Option<Frozen> {
    let wanted = rule
        .steps
        .iter()
        .take_while(|step| !matches!(step, Step::Daughters(_) | Step::Call(_)));
    let places: Vec<usize> = wanted
        .filter_map(|step| {
            if let Step::Daughter(place) = step {
                Some(*place)
            } else {
                None
            }
        })
        .collect();
    let next = *places.get(earlier.len())?;
    rule.portraits(machine).iter().find_map(|portrait| {
        machine.store.trying(|store| {
            let frame = store.thaw(portrait);
            let fits = places.iter().zip(earlier).all(|(place, daughter)| {
                let daughter = store.thaw(daughter).item(0);
                store.unify(frame.item(*place), daughter)
            });
            fits.then(|| store.freeze(&[frame.item(next)]))
        })
    })
}

struct Trial<'a> {
    rule: &'a Rule,
    frame: Node,
    daughters: Vec<Node>,
    taken: usize,
    sought: Option<Frozen>,
    outcome: Option<RuleOutcome>,
}

impl<'a> Trial<'a> {
    /// Puts the rule's frame and the daughters in the store. Failures are examined from daughter `taken` on.
    fn new(
        machine: &mut Machine,
        rule: &'a Rule,
        daughters: &[&Frozen],
        taken: usize,
    ) -> Trial<'a> {
        let frame = machine.store.thaw(&rule.frame);
        let thaw = |frozen: &&Frozen| machine.store.thaw(frozen).item(0);
        Trial {
            rule,
            frame,
            daughters: daughters.iter().map(thaw).collect(),
            taken,
            sought: None,
            outcome: None,
        }
    }

    fn from(&mut self, machine: &mut Machine, cursor: Cursor, found: usize) -> Flow {
        let rule = self.rule;
        let frame = self.frame;
        rule.advance(machine, frame, cursor, &mut |machine, reached| {
            match (reached, self.daughters.get(found).copied()) {
                (Reached::Complete, None) => {
                    self.outcome =
                        Some(RuleOutcome::Builds(machine.store.freeze(&[frame.item(0)])));
                    return Ok(Break(()));
                }
                (Reached::Complete, Some(_)) => self.outcome = Some(RuleOutcome::NeedsFewer),
                (Reached::Needs { .. }, None) => self.outcome = Some(RuleOutcome::NeedsMore),
                (
                    Reached::Needs {
                        daughter, after, ..
                    },
                    Some(structure),
                ) => {
                    if found >= self.taken {
                        (self.taken, machine.failure) = (found + 1, None);
                        self.sought = Some(machine.store.freeze(&[daughter]));
                        machine.explained_roots.insert(0, structure);
                    }
                    let mark = machine.store.mark();
                    let flow = if machine.unify(daughter, structure) {
                        self.from(machine, after, found + 1)
                    } else {
                        Ok(Continue(()))
                    };
                    machine.store.rollback(mark);
                    return flow;
                }
            }
            Ok(Continue(()))
        })
    }
}

//! What the bottom-up parser works out once for a grammar: the categories that span no words,
//! the rules as they wait for their first word, and the quick check.

use super::feeding::Feeding;
use super::filter::{QuickCheck, Vector};
use super::{Chart, Edge, EdgeId, Licence};
use crate::grammar::{Cursor, Grammar, MOST_SKETCHES, Reached, Rule, SKETCH_STEPS, Step};
use crate::solve::{Fault, Flow, Limit, Machine, Mode};
use crate::tfs::{Feature, Frozen, Node};
use indexmap::IndexMap;
use std::ops::ControlFlow::{Break, Continue};

/// A rule's frame with its descriptions and the certain part of its goals applied, and the vectors of its next two daughters.
/// Whatever the rule accepts, one of its sketches accepts, and they refuse sooner.
#[derive(Clone)]
pub(super) struct Sketch {
    pub frame: Frozen,
    pub vectors: [Vector; 2],
}

/// A rule that has found only empty daughters, if any, and needs another.
#[derive(Clone)]
pub(super) struct Starter {
    pub rule: u32,
    pub step: usize,
    pub frame: Frozen,
    pub daughters: Vec<EdgeId>,
    /// The places of the next two daughters, where they are single ones and no Prolog goal comes first.
    pub places: [Option<usize>; 2],
    pub sketches: Vec<Sketch>,
    /// How many sketches the starters before it have.
    pub first_sketch: usize,
    /// Whether the rule applies only over a whole sentence.
    pub only_spans: bool,
    /// The vector of the very next daughter, which may be an item of a list.
    pub next: Vector,
    /// Whether to try the sketches before the rule. That pays only if they know of a second daughter.
    pub tries_sketches: bool,
}

/// A grammar made ready for bottom-up parsing.
pub struct Plan {
    /// Whether to filter and pack.
    pub(super) is_fast: bool,
    /// Whether sketches take in goals. Unifying may wake a constraint, whose side effects must not be lost.
    propagates: bool,
    pub(super) starters: Vec<Starter>,
    /// The edges over no words, with which every chart begins.
    pub(super) empty: Chart,
    pub(super) check: QuickCheck,
    pub(super) feeding: Feeding,
}

impl Plan {
    /// Closes the rules under the empty categories.
    pub(super) fn new(
        grammar: &Grammar,
        machine: &mut Machine,
        is_fast: bool,
    ) -> Result<Plan, Fault> {
        let propagates = is_fast && !grammar.program.constraints_call_prolog();
        let mut plan = Plan {
            is_fast,
            propagates,
            starters: Vec::new(),
            empty: Chart::default(),
            check: QuickCheck::default(),
            feeding: Feeding::default(),
        };
        for (number, empty) in (0..).zip(&grammar.empties) {
            let edge = Edge::new(
                Edge::ANYWHERE,
                Edge::ANYWHERE,
                empty.structure(),
                Licence::Empty(number),
                &[],
            );
            plan.empty.add(edge, &machine.setting.limits)?;
        }
        // Each rule is run up to its first daughter. A plain plan has only the bare frame as a
        // sketch.
        for (number, rule) in (0..).zip(&grammar.rules) {
            let sketches = if is_fast {
                rule.lookahead(&grammar.program)
                    .sketches(machine, &[Mode::Sketch, Mode::Outline])
            } else {
                vec![rule.frame.clone()]
            };
            let sketches = sketches.into_iter().map(Sketch::new).collect();
            let starter = Starter {
                rule: number,
                step: 0,
                frame: rule.frame.clone(),
                daughters: Vec::new(),
                places: [None; 2],
                only_spans: grammar.spanning_only.contains(&number),
                next: Vector::OPEN,
                tries_sketches: false,
                first_sketch: 0,
                sketches,
            };
            plan.combine(grammar, machine, starter, None)?;
        }
        // Each starter meets each empty edge once; `tried` counts how many it has met. A meeting
        // may add a starter or an empty edge, so this goes on until nothing is new.
        let mut tried: Vec<usize> = Vec::new();
        while let Some(next) = (0..plan.starters.len())
            .rev()
            .find(|n| tried.get(*n).unwrap_or(&0) < &plan.empty.edges.len())
        {
            tried.resize(plan.starters.len(), 0);
            tried[next] += 1;
            machine.check_resources()?;
            plan.combine(
                grammar,
                machine,
                plan.starters[next].clone(),
                Some(tried[next] as EdgeId - 1),
            )?;
        }
        if is_fast {
            plan.check = match &grammar.checked_paths {
                Some(paths) => QuickCheck::of(paths, grammar),
                None => plan.choose_paths(grammar, machine),
            };
            plan.find_vectors(grammar, machine);
        }
        plan.feeding = Feeding::new(grammar.rules.len(), &plan.starters);
        Ok(plan)
    }

    /// Takes a rule past an empty daughter, or from its very start.
    fn combine(
        &mut self,
        grammar: &Grammar,
        machine: &mut Machine,
        mut from: Starter,
        empty: Option<EdgeId>,
    ) -> Result<(), Fault> {
        let rule = &grammar.rules[from.rule as usize];
        let mark = machine.store.mark();
        let found = empty.map(|id| {
            machine
                .store
                .thaw(&self.empty.edges[id as usize].structure)
                .item(0)
        });
        if let (Some(found), Some(place), true) = (found, from.places[0], self.is_fast) {
            from.sketches =
                narrowed(&from.sketches, place, found, machine).unwrap_or(from.sketches);
        }
        if self.propagates {
            let lookahead = rule.lookahead(&grammar.program);
            let sketches = from.sketches.into_iter();
            from.sketches = sketches
                .filter_map(|sketch| lookahead.propagated(machine, sketch.frame))
                .map(Sketch::new)
                .collect();
        }
        from.daughters.extend(empty);
        let frame = machine.store.thaw(&from.frame);
        let mut record =
            |machine: &mut Machine, reached| self.record(rule, machine, &from, frame, reached);
        machine.new_task();
        let flow = match found {
            // No sketch is left, so the rule can never be completed from here.
            _ if from.sketches.is_empty() => Ok(Continue(())),
            None => rule.advance(machine, frame, Cursor::default(), &mut record),
            Some(found) => rule.advance(
                machine,
                frame,
                Cursor::at(from.step),
                &mut |machine, reached| match reached {
                    Reached::Needs {
                        daughter, after, ..
                    } if machine.store.unify(daughter, found) => {
                        rule.advance(machine, frame, after, &mut record)
                    }
                    _ => Ok(Continue(())),
                },
            ),
        };
        machine.store.rollback(mark);
        flow.map(drop).map_err(|fault| rule.blame(fault))
    }

    /// Keeps where a rule has got to: a complete one is an empty edge, any other a starter.
    fn record(
        &mut self,
        rule: &Rule,
        machine: &mut Machine,
        from: &Starter,
        frame: Node,
        reached: Reached,
    ) -> Flow {
        let limits = machine.setting.limits;
        limits.check(
            Limit::Solutions,
            self.starters.len() + self.empty.edges.len(),
        )?;
        let Reached::Needs { here, .. } = reached else {
            let structure = machine.store.freeze(&[frame.item(0)]);
            self.empty.charge(structure.bytes(), 0, &limits)?;
            self.empty.add(
                Edge::new(
                    Edge::ANYWHERE,
                    Edge::ANYWHERE,
                    structure,
                    Licence::Rule(from.rule),
                    &from.daughters,
                ),
                &limits,
            )?;
            return Ok(Continue(()));
        };
        // A filter must not look past a Prolog goal, which is to be called even if the rule then
        // fails.
        let coming = rule.steps[here.step..]
            .iter()
            .take_while(|step| !step.calls_prolog(machine.setting.program))
            .filter(|step| matches!(step, Step::Daughter(_) | Step::Daughters(_)));
        let mut places = coming
            .map_while(|step| {
                if let Step::Daughter(place) = step {
                    Some(*place)
                } else {
                    None
                }
            })
            .fuse();
        let frame = rule.suspend(&mut machine.store, frame, here);
        let places = [places.next(), places.next()];
        let has_descriptions = rule
            .steps
            .iter()
            .any(|step| matches!(step, Step::Describe(_)));
        let first_sketch = self.sketch_count();
        self.starters.push(Starter {
            first_sketch,
            step: here.step,
            frame,
            places,
            tries_sketches: has_descriptions && (places[1].is_some() || !from.daughters.is_empty()),
            ..from.clone()
        });
        Ok(Continue(()))
    }

    /// Finds the paths that fail most, by putting entries and phrases into rules at random.
    fn choose_paths(&self, grammar: &Grammar, machine: &mut Machine) -> QuickCheck {
        const ROUNDS: usize = 150;
        const ROUNDS_PER_RULE: usize = 10;
        let entries = grammar.lexicon.entries();
        let mut sampler = Sampler {
            pool: Vec::new(),
            failures: IndexMap::new(),
            seed: 1,
        };
        let words = entries
            .iter()
            .step_by(entries.len() / 500 + 1)
            .filter(|entry| entry.is_word);
        sampler.pool.extend(words.map(|entry| entry.structure()));
        if let Some(analyser) = &grammar.analyser {
            sampler.pool.extend(analyser.samples(grammar, machine));
        }
        let has_samples = !sampler.pool.is_empty() && !self.starters.is_empty();
        // A large grammar needs more rounds, for each rule to be sampled.
        let rounds = if has_samples {
            ROUNDS.max(ROUNDS_PER_RULE * grammar.rules.len())
        } else {
            0
        };
        for round in 0..rounds {
            let starter = &self.starters[round % self.starters.len()];
            let sketch = &starter.sketches[sampler.below(starter.sketches.len())];
            let places: Vec<usize> = starter.places.into_iter().flatten().collect();
            machine.speculate(Mode::Sketch, SKETCH_STEPS, |machine| {
                let frame = machine.store.thaw(&sketch.frame);
                sampler.fill(machine, frame, &places)
            });
        }
        // Any choice of paths is sound; the sample only makes it a useful one.
        QuickCheck::choose(sampler.failures, grammar)
    }

    /// How many sketches all starters have.
    pub(super) fn sketch_count(&self) -> usize {
        let last = self.starters.last();
        last.map_or(0, |last| last.first_sketch + last.sketches.len())
    }

    /// The paths that the quick check looks at.
    pub fn checked_paths(&self) -> &[Vec<Feature>] {
        &self.check.paths
    }

    fn find_vectors(&mut self, grammar: &Grammar, machine: &mut Machine) {
        for starter in &mut self.starters {
            let rule = &grammar.rules[starter.rule as usize];
            machine.speculate(Mode::Sketch, SKETCH_STEPS, |machine| {
                let frame = machine.store.thaw(&starter.frame);
                rule.advance(
                    machine,
                    frame,
                    Cursor::at(starter.step),
                    &mut |machine, reached| {
                        if let Reached::Needs { daughter, .. } = reached {
                            let mut certain = self.check.vector(&machine.store, daughter);
                            // What the only sketch asks, the rule asks too.
                            if let ([only], Some(place)) =
                                (&starter.sketches[..], starter.places[0])
                            {
                                let sketch = machine.store.thaw(&only.frame);
                                certain = self.check.vector(&machine.store, sketch.item(place));
                            }
                            starter.next = certain;
                        }
                        Ok(Break(()))
                    },
                )
            });
            for sketch in &mut starter.sketches {
                sketch.vectors = machine.store.trying(|store| {
                    let frame = store.thaw(&sketch.frame);
                    starter.places.map(|place| {
                        place.map_or(Vector::OPEN, |place| {
                            self.check.vector(store, frame.item(place))
                        })
                    })
                });
            }
        }
    }
}

impl Sketch {
    fn new(frame: Frozen) -> Sketch {
        Sketch {
            frame,
            vectors: [Vector::OPEN; 2],
        }
    }
}

/// The sketches with `found` as the daughter at `place`, unless there are too many.
fn narrowed(
    sketches: &[Sketch],
    place: usize,
    found: Node,
    machine: &mut Machine,
) -> Option<Vec<Sketch>> {
    let mut narrowed = Vec::new();
    for sketch in sketches {
        let finished = machine.speculate(Mode::Sketch, SKETCH_STEPS, |machine| {
            let frame = machine.store.thaw(&sketch.frame);
            let places: Vec<Node> = (0..sketch.frame.width())
                .map(|place| frame.item(place))
                .collect();
            if !machine.store.unify(frame.item(place), found) {
                return Ok(Continue(()));
            }
            machine.settle(&mut |machine| {
                narrowed.push(Sketch::new(machine.store.freeze(&places)));
                Ok(if narrowed.len() > MOST_SKETCHES {
                    Break(())
                } else {
                    Continue(())
                })
            })
        });
        finished?.continue_value()?;
    }
    Some(narrowed)
}

/// Random trials with a fixed seed, so that a grammar always gets the same plan.
struct Sampler {
    pool: Vec<Frozen>,
    failures: IndexMap<Vec<Feature>, usize>,
    seed: u64,
}

impl Sampler {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self
            .seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }

    /// Looks for daughters for `places`, notes each failure, and pools the mother if all are found.
    fn fill(&mut self, machine: &mut Machine, frame: Node, places: &[usize]) -> Flow {
        const TRIES: usize = 12;
        const LARGEST_POOLED: usize = 32 << 10;
        let Some((place, later)) = places.split_first() else {
            let mother = machine.store.freeze(&[frame.item(0)]);
            // Most edges are phrases, so each counts for several words.
            let copies = if mother.bytes() <= LARGEST_POOLED {
                self.pool.len() / 50 + 1
            } else {
                0
            };
            self.pool.extend(std::iter::repeat_n(mother, copies));
            return Ok(Break(()));
        };
        for _ in 0..TRIES {
            let mark = machine.store.mark();
            let pick = self.below(self.pool.len());
            let candidate = machine.store.thaw(&self.pool[pick]).item(0);
            if machine.store.unify(frame.item(*place), candidate) {
                return machine.settle(&mut |machine| self.fill(machine, frame, later));
            }
            *self
                .failures
                .entry(machine.store.clash(&[candidate]).features)
                .or_default() += 1;
            machine.store.rollback(mark);
        }
        Ok(Break(()))
    }
}

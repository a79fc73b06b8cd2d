//! Semantic-head-driven generation (Shieber, van Noord, Pereira and Moore 1990), in ALE's order.
//!
//! For a goal, find a pivot with the same meaning: a word, or the mother of a rule without a
//! semantic head. Then climb from the pivot to the goal by chain rules, generating the sisters.

use super::{Cursor, Grammar, Reached, Rule, Step};
use crate::solve::{Flow, Limit, Machine};
use crate::syntax::{Atom, deep};
use crate::tfs::Node;
use std::ops::ControlFlow::{Break, Continue};

/// A rule with its steps in the order in which generation takes them.
#[derive(Clone)]
pub struct Reversed {
    pub rule: Rule,
    /// For a chain rule: its semantic head and its mother alone.
    pub spine: Option<Rule>,
}

impl Reversed {
    /// Puts first the steps numbered in `semantic`, which are the semantic head and its goals, then
    /// the step that describes the mother. Each other daughter is described before it is sought.
    pub fn new(rule: Rule, semantic: &[usize], mother: usize) -> Reversed {
        let first: Vec<Step> = semantic
            .iter()
            .chain([&mother])
            .map(|number| rule.steps[*number])
            .collect();
        let others =
            (0..rule.steps.len()).filter(|number| *number != mother && !semantic.contains(number));
        let mut rest: Vec<Step> = others.map(|number| rule.steps[number]).collect();
        for index in (1..rest.len()).rev() {
            if matches!(rest[index - 1], Step::Daughter(_)) {
                rest.swap(index - 1, index);
            }
        }
        let has_head = first.iter().any(|step| matches!(step, Step::Daughter(_)));
        let spine = first
            .iter()
            .copied()
            .filter(|step| !matches!(step, Step::Solve(_)))
            .collect();
        Reversed {
            spine: has_head.then(|| Rule {
                steps: spine,
                ..rule.clone()
            }),
            rule: Rule {
                steps: [first, rest].concat(),
                ..rule
            },
        }
    }
}

/// Generates with one grammar.
pub struct Generator<'a> {
    pub grammar: &'a Grammar,
    /// A rule without daughters that gives the first two structures of its frame the same meaning.
    pub same_meaning: &'a Rule,
    /// How many chain rules may lie between a pivot and its goal.
    pub chain_length: usize,
}

/// Is told the words of each solution.
type Then<'t, 'g> = &'t mut dyn FnMut(&mut Machine<'g>, &[Atom]) -> Flow;

/// The words of the daughters so far, each with its daughter's place in the rule.
type Found = Vec<(usize, Vec<Atom>)>;

fn unifying<'g>(
    machine: &mut Machine<'g>,
    a: Node,
    b: Node,
    then: &mut dyn FnMut(&mut Machine<'g>) -> Flow,
) -> Flow {
    let mark = machine.store.mark();
    let flow = if machine.store.unify(a, b) {
        machine.settle(then)
    } else {
        Ok(Continue(()))
    };
    machine.store.rollback(mark);
    flow
}

/// Does `work` for each of `choices` until one breaks, undoing what each does to the store.
fn each<'g, T>(
    machine: &mut Machine<'g>,
    choices: impl IntoIterator<Item = T>,
    mut work: impl FnMut(&mut Machine<'g>, T) -> Flow,
) -> Flow {
    for choice in choices {
        let mark = machine.store.mark();
        machine.new_task();
        let flow = deep(|| work(machine, choice));
        machine.store.rollback(mark);
        if flow?.is_break() {
            return Ok(Break(()));
        }
    }
    Ok(Continue(()))
}

impl Generator<'_> {
    /// Calls `then` for each string of a structure that unifies with `goal`, at `depth` below the top.
    pub fn generate<'g>(
        &self,
        machine: &mut Machine<'g>,
        goal: Node,
        depth: usize,
        then: Then<'_, 'g>,
    ) -> Flow {
        machine.check_resources()?;
        machine.setting.limits.check(Limit::Height, depth)?;
        self.template(machine, goal, &mut |machine, template| {
            let words = self
                .grammar
                .lexicon
                .entries()
                .iter()
                .filter(|entry| entry.is_word)
                .map(|entry| (entry, Some(entry.form)));
            let entries = words.chain(self.grammar.empties.iter().map(|entry| (entry, None)));
            let by_words = each(machine, entries, |machine, (entry, form)| {
                let pivot = machine.store.thaw(&entry.structure()).item(0);
                unifying(machine, template, pivot, &mut |machine| match self
                    .can_reach(machine, pivot, goal, 0)?
                {
                    Break(()) => {
                        self.climb(machine, [pivot, goal], form.as_slice(), [depth, 0], then)
                    }
                    Continue(()) => Ok(Continue(())),
                })
            })?;
            if by_words.is_break() {
                return Ok(by_words);
            }
            each(
                machine,
                self.grammar
                    .reversed
                    .iter()
                    .filter(|one| one.spine.is_none()),
                |machine, Reversed { rule, .. }| {
                    let frame = machine.store.thaw(&rule.frame);
                    machine.store.unify(frame.item(0), template);
                    rule.advance(
                        machine,
                        frame,
                        Cursor::default(),
                        &mut |machine, reached| {
                            if self.can_reach(machine, template, goal, 0)?.is_continue() {
                                return Ok(Continue(()));
                            }
                            self.sisters(
                                machine,
                                (rule, frame),
                                reached,
                                &mut Found::new(),
                                depth,
                                &mut |machine, words| {
                                    self.climb(machine, [template, goal], words, [depth, 0], then)
                                },
                            )
                        },
                    )
                },
            )
        })
    }

    /// Calls `then` with a structure that has the meaning of `source`, and nothing else of it.
    pub fn template<'g>(
        &self,
        machine: &mut Machine<'g>,
        source: Node,
        then: &mut dyn FnMut(&mut Machine<'g>, Node) -> Flow,
    ) -> Flow {
        each(machine, [self.same_meaning], |machine, rule| {
            let frame = machine.store.thaw(&rule.frame);
            machine.store.unify(frame.item(0), source);
            rule.advance(machine, frame, Cursor::default(), &mut |machine, _| {
                then(machine, frame.item(1))
            })
        })
    }

    /// Breaks if chain rules could lead from `node` to `goal`, whatever their other daughters are.
    fn can_reach(&self, machine: &mut Machine, node: Node, goal: Node, length: usize) -> Flow {
        machine.check_resources()?;
        if unifying(machine, node, goal, &mut |_| Ok(Break(())))?.is_break() {
            return Ok(Break(()));
        }
        let spines = self
            .grammar
            .reversed
            .iter()
            .filter(|_| length < self.chain_length)
            .filter_map(|one| one.spine.as_ref());
        each(machine, spines, |machine, spine| {
            over_head(machine, spine, node, &mut |machine, frame, _, _| {
                self.can_reach(machine, frame.item(0), goal, length + 1)
            })
        })
    }

    /// Links a node, whose string is `words`, to the goal, with a chain of `length` rules below it.
    fn climb<'g>(
        &self,
        machine: &mut Machine<'g>,
        [node, goal]: [Node; 2],
        words: &[Atom],
        [depth, length]: [usize; 2],
        then: Then<'_, 'g>,
    ) -> Flow {
        machine.setting.limits.check(Limit::Words, words.len())?;
        if unifying(machine, node, goal, &mut |machine| then(machine, words))?.is_break() {
            return Ok(Break(()));
        }
        let chain_rules = self
            .grammar
            .reversed
            .iter()
            .filter(|one| one.spine.is_some() && length < self.chain_length);
        each(machine, chain_rules, |machine, Reversed { rule, .. }| {
            over_head(
                machine,
                rule,
                node,
                &mut |machine, frame, place, reached| {
                    if self
                        .can_reach(machine, frame.item(0), goal, length + 1)?
                        .is_continue()
                    {
                        return Ok(Continue(()));
                    }
                    self.sisters(
                        machine,
                        (rule, frame),
                        reached,
                        &mut vec![(place, words.into())],
                        depth,
                        &mut |machine, words| {
                            self.climb(
                                machine,
                                [frame.item(0), goal],
                                words,
                                [depth, length + 1],
                                then,
                            )
                        },
                    )
                },
            )
        })
    }

    /// Generates the daughters that a rule still needs.
    fn sisters<'g>(
        &self,
        machine: &mut Machine<'g>,
        (rule, frame): (&Rule, Node),
        reached: Reached,
        found: &mut Found,
        depth: usize,
        then: Then<'_, 'g>,
    ) -> Flow {
        let Reached::Needs {
            daughter,
            here,
            after,
        } = reached
        else {
            let mut in_order = found.clone();
            in_order.sort_by_key(|(place, _)| *place);
            return then(
                machine,
                &Vec::from_iter(in_order.into_iter().flat_map(|(_, words)| words)),
            );
        };
        self.generate(machine, daughter, depth + 1, &mut |machine, words| {
            found.push((place_of(rule, here), words.into()));
            let flow = deep(|| {
                rule.advance(machine, frame, after, &mut |machine, reached| {
                    self.sisters(machine, (rule, frame), reached, found, depth, then)
                })
            });
            found.pop();
            flow
        })
    }
}

fn place_of(rule: &Rule, at: Cursor) -> usize {
    if let Step::Daughter(place) | Step::Daughters(place) = rule.steps[at.step] {
        place
    } else {
        0
    }
}

/// Is told a rule's frame, the place of its head, and where the rule stops after the head.
type AfterHead<'t, 'g> = &'t mut dyn FnMut(&mut Machine<'g>, Node, usize, Reached) -> Flow;

/// Gives a rule `head` as the first daughter that it asks for.
fn over_head<'g>(
    machine: &mut Machine<'g>,
    rule: &Rule,
    head: Node,
    then: AfterHead<'_, 'g>,
) -> Flow {
    let frame = machine.store.thaw(&rule.frame);
    rule.advance(
        machine,
        frame,
        Cursor::default(),
        &mut |machine, reached| {
            let Reached::Needs {
                daughter,
                here,
                after,
            } = reached
            else {
                return Ok(Continue(()));
            };
            unifying(machine, daughter, head, &mut |machine| {
                rule.advance(machine, frame, after, &mut |machine, reached| {
                    then(machine, frame, place_of(rule, here), reached)
                })
            })
        },
    )
}

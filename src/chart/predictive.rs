//! The predictive chart parser of the PETFSG manuals, edge for edge.
//!
//! ```text
//! prediction         [i, j, A -> a . B b]                     =>  [j, j, B -> . c]
//! fundamental rule   [i, j, A -> a . B b]   [j, k, B -> c .]  =>  [i, k, A -> a B . b]
//! ```
//!
//! A rule is predicted uninstantiated, at most once at a vertex. The agenda is a queue.

use super::{ActiveEdge, Chart, Edge, EdgeId, Licence};
use crate::grammar::{Cursor, Grammar, Reached};
use crate::solve::{Fault, Flow, Machine, Stats};
use crate::tfs::Node;
use std::collections::VecDeque;
use std::ops::ControlFlow::Continue;
use std::time::Instant;

enum Item {
    Inactive(Edge),
    Active(ActiveEdge),
}

struct Predictive<'a> {
    grammar: &'a Grammar,
    chart: Chart,
    agenda: VecDeque<Item>,
    /// By vertex: the inactive edges that start there, the active ones that end there, and
    /// whether each rule has been invoked there.
    starting: Vec<Vec<EdgeId>>,
    ending: Vec<Vec<usize>>,
    invoked: Vec<Vec<bool>>,
}

/// A rule on its way over `start..end`.
#[derive(Clone, Copy)]
struct PartialMatch<'a> {
    rule: u32,
    start: usize,
    end: usize,
    daughters: &'a [EdgeId],
}

/// Fills `chart`, which has its tokens.
pub fn parse(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: Chart,
    words: Vec<Edge>,
) -> Result<Chart, Fault> {
    let vertices = chart.tokens.len() + 1;
    let mut parser = Predictive {
        grammar,
        chart,
        agenda: words.into_iter().map(Item::Inactive).collect(),
        starting: vec![Vec::new(); vertices],
        ending: vec![Vec::new(); vertices],
        invoked: vec![vec![false; grammar.rules.len()]; vertices],
    };
    let anything = machine.store.fresh();
    let _ = parser.predict(machine, 0, anything)?;
    while let Some(item) = parser.agenda.pop_front() {
        machine.check_resources()?;
        parser.enter(machine, item)?;
    }
    Ok(parser.chart)
}

impl Predictive<'_> {
    fn enter(&mut self, machine: &mut Machine, item: Item) -> Result<(), Fault> {
        match item {
            Item::Inactive(edge) => {
                let start = edge.start;
                let licence = edge.derivations[0].licence;
                let id = self
                    .chart
                    .add(edge, &machine.setting.limits)
                    .map_err(|fault| licence.blame(self.grammar, fault))?;
                self.starting[start].push(id);
                (0..self.ending[start].len()).try_for_each(|index| {
                    self.fundamental_rule(machine, self.ending[start][index], id)
                })
            }
            Item::Active(edge) => {
                let end = edge.end;
                let active = self.chart.active.len();
                self.chart.active.push(edge);
                self.ending[end].push(active);
                (0..self.starting[end].len()).try_for_each(|index| {
                    self.fundamental_rule(machine, active, self.starting[end][index])
                })
            }
        }
    }

    fn fundamental_rule(
        &mut self,
        machine: &mut Machine,
        active: usize,
        inactive: EdgeId,
    ) -> Result<(), Fault> {
        let mark = machine.store.mark();
        let clock = machine.stats.timed.then(Instant::now);
        let active = &self.chart.active[active];
        let found = &self.chart.edges[inactive as usize];
        let rule = &self.grammar.rules[active.rule as usize];
        let step = active.step;
        let frame = machine.store.thaw(&active.frame);
        let structure = machine.store.thaw(&found.structure).item(0);
        let daughters = [active.daughters.as_slice(), &[inactive]].concat();
        let partial = PartialMatch {
            rule: active.rule,
            start: active.start,
            end: found.end,
            daughters: &daughters,
        };
        machine.new_task();
        machine.stats.tried += 1;
        let flow =
            rule.advance(
                machine,
                frame,
                Cursor::at(step),
                &mut |machine, reached| match reached {
                    Reached::Needs {
                        daughter, after, ..
                    } if machine.store.unify(daughter, structure) => {
                        self.go_on(machine, partial, frame, after)
                    }
                    _ => {
                        machine.stats.failed += 1;
                        Ok(Continue(()))
                    }
                },
            );
        machine.store.rollback(mark);
        if let Some(started) = clock {
            Stats::charge(&mut machine.stats.by_rule, rule.name, 1, started.elapsed());
        }
        flow.map(drop)
    }

    /// Puts an edge on the agenda for each solution of the goals that come next.
    fn go_on(
        &mut self,
        machine: &mut Machine,
        partial: PartialMatch,
        frame: Node,
        from: Cursor,
    ) -> Flow {
        let PartialMatch {
            rule: number,
            start,
            end,
            daughters,
        } = partial;
        let rule = &self.grammar.rules[number as usize];
        let flow = rule.advance(machine, frame, from, &mut |machine, reached| {
            machine.stats.copies += 1;
            let frozen = match reached {
                Reached::Complete => machine.store.freeze(&[frame.item(0)]),
                Reached::Needs { here, .. } => rule.suspend(&mut machine.store, frame, here),
            };
            self.chart
                .charge(frozen.bytes(), self.agenda.len(), &machine.setting.limits)?;
            let Reached::Needs { daughter, here, .. } = reached else {
                self.agenda.push_back(Item::Inactive(Edge::new(
                    start,
                    end,
                    frozen,
                    Licence::Rule(number),
                    daughters,
                )));
                return Ok(Continue(()));
            };
            let edge = ActiveEdge {
                start,
                end,
                rule: number,
                step: here.step,
                frame: frozen,
                daughters: daughters.into(),
            };
            self.agenda.push_back(Item::Active(edge));
            self.predict(machine, end, daughter)
        });
        flow.map_err(|fault| rule.blame(fault))
    }

    fn predict(&mut self, machine: &mut Machine, vertex: usize, sought: Node) -> Flow {
        for (number, rule) in (0..).zip(&self.grammar.rules) {
            if self.invoked[vertex][number as usize] {
                continue;
            }
            let mark = machine.store.mark();
            let frame = machine.store.thaw(&rule.frame);
            if machine
                .store
                .trying(|store| store.unify(frame.item(0), sought))
            {
                self.invoked[vertex][number as usize] = true;
                let _ = self.go_on(
                    machine,
                    PartialMatch {
                        rule: number,
                        start: vertex,
                        end: vertex,
                        daughters: &[],
                    },
                    frame,
                    Cursor::default(),
                )?;
            }
            machine.store.rollback(mark);
        }
        Ok(Continue(()))
    }
}

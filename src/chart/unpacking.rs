//! From a forest that was packed under a restrictor to the real analyses.
//!
//! The forest has every real derivation, and perhaps more. Each is tried with all its features, depth
//! first on one store, so counting needs no memory. One real tree may lie in the forest several times,
//! under different restricted edges. So the edges over a span are taken together, and each rule is
//! tried once for each way of dividing the span. A real phrase remembers which of them it stands for,
//! so that only those sisters are tried which go with it in the forest.

use super::forest::Tally;
use super::{Chart, Edge, EdgeId, Licence, Parse};
use crate::grammar::{Cursor, Grammar, Rule};
use crate::solve::{Fault, Flow, Limit, Machine};
use crate::syntax::deep;
use crate::tfs::{Frozen, Node};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

/// What a caller needs of a sentence's analyses.
#[derive(Clone, Debug)]
pub struct Needs {
    /// How many of them it will look at.
    pub analyses: usize,
    pub count: Counting,
    /// Whether it matters which of them come first.
    pub is_ordered: bool,
    /// The features to leave out of packed edges, in place of the grammar's own choice.
    pub restrictor: Option<Vec<crate::tfs::Feature>>,
}

/// How much a caller cares for the number of analyses.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Counting {
    /// It is an error if they cannot be counted.
    Needed,
    IfPossible,
    /// The search may stop at the last that is looked at.
    Unwanted,
}

/// Some edges of the forest over one span, and the ways of building any of them.
struct Set {
    edges: Vec<EdgeId>,
    ways: OnceCell<Vec<Way>>,
    /// Its first phrases, where there is a beam.
    firsts: OnceCell<Vec<Phrase>>,
}

enum Way {
    /// A word or an empty edge, whose structure is whole.
    Leaf(EdgeId, Licence),
    Rule(u32, Vec<Row>),
}

/// An edge, and the daughters of one of its derivations.
type Row = (EdgeId, SmallVec<[EdgeId; 4]>);

/// A real phrase on the store. While analyses are being kept, it has a copy too.
#[derive(Clone)]
struct Phrase {
    node: Node,
    /// The edges of the forest that have its derivation.
    edges: SmallVec<[EdgeId; 4]>,
    copy: Option<Rc<Snapshot>>,
}

struct Snapshot {
    edge: Edge,
    daughters: Vec<Rc<Snapshot>>,
    /// Its number in the chart of the analyses that are kept, once it is there.
    id: Cell<Option<EdgeId>>,
}

type Then<'t, 'g> = &'t mut dyn FnMut(&mut Machine<'g>, &Phrase) -> Flow;
type RowThen<'t, 'g> = &'t mut dyn FnMut(&mut Machine<'g>, &[&Row], &[Phrase]) -> Flow;

struct Unpacker<'a> {
    grammar: &'a Grammar,
    forest: &'a Chart,
    sets: RefCell<FxHashMap<Vec<EdgeId>, Rc<Set>>>,
    is_keeping: Cell<bool>,

    /// If only the first phrases of each set are used, how many.
    beam: Option<usize>,
    /// The memory that those take.
    bytes: Cell<usize>,
    has_given_up: Cell<bool>,
}

/// The analyses in `forest`. The first `needs.analyses` are kept, and the others counted if that is wanted.
pub fn unpack(
    grammar: &Grammar,
    machine: &mut Machine,
    forest: &Parse,
    root: Option<&Rule>,
    needs: &Needs,
    empty: &Chart,
) -> Result<Parse, Fault> {
    // A rule that fails for what was left out may fail on all of its daughters' many trees. If only the
    // first analyses are wanted, a few phrases of each set are tried first, and each is built once.
    let mut beam = (needs.count == Counting::Unwanted).then_some(1);
    loop {
        let unpacker = Unpacker {
            grammar,
            forest: &forest.chart,
            sets: RefCell::default(),
            is_keeping: Cell::new(true),

            beam,
            bytes: Cell::new(0),
            has_given_up: Cell::new(false),
        };
        let parse = search(&unpacker, machine, forest, root, needs, empty)?;
        if !parse.is_counted() || !unpacker.has_given_up.get() {
            return Ok(parse);
        }
        beam = beam.map(|beam| beam * 2);
    }
}

fn search(
    unpacker: &Unpacker,
    machine: &mut Machine,
    forest: &Parse,
    root: Option<&Rule>,
    needs: &Needs,
    empty: &Chart,
) -> Result<Parse, Fault> {
    let mut chart = empty.clone();
    chart.tokens = forest.chart.tokens.clone();
    let mut roots = Vec::new();
    let mut count = 0u64;

    let spanning = unpacker.set(forest.roots.iter().map(|(edge, _)| *edge).collect());
    let flow = unpacker.each(machine, &spanning, &mut |machine, phrase| {
        let mut take = |machine: &mut Machine, structure: Node| {
            count += 1;
            if let Some(copy) = phrase.copy.as_ref().filter(|_| unpacker.is_keeping.get()) {
                roots.push((
                    keep(&mut chart, copy, machine)?,
                    machine.store.freeze(&[structure]).into(),
                ));
                unpacker.is_keeping.set(roots.len() < needs.analyses);
            }
            let has_enough = needs.count == Counting::Unwanted && !unpacker.is_keeping.get();
            Ok(if has_enough { Break(()) } else { Continue(()) })
        };
        let Some(root) = root else {
            return take(machine, phrase.node);
        };
        let frame = machine.store.thaw(&root.frame);
        root.each_use(machine, frame, phrase.node, &mut |machine| {
            take(machine, frame.item(0))
        })
    });

    let is_exact = match flow {
        Err(Fault::Limit(Limit::Seconds, _)) if needs.count != Counting::Needed && count > 0 => {
            false
        }
        flow => flow?.is_continue(),
    };
    if roots.is_empty() {
        return Ok(Parse::new(forest.chart.clone(), roots));
    }
    Ok(Parse::new(chart, roots).with_tally(Tally { count, is_exact }))
}

/// Puts a phrase and its parts in the chart, unless they are there.
fn keep(chart: &mut Chart, copy: &Snapshot, machine: &Machine) -> Result<EdgeId, Fault> {
    if let Some(id) = copy.id.get() {
        return Ok(id);
    }
    let mut edge = copy.edge.clone();
    for daughter in &copy.daughters {
        edge.derivations[0]
            .daughters
            .push(deep(|| keep(chart, daughter, machine))?);
    }
    chart.charge(edge.structure.bytes(), 0, &machine.setting.limits)?;
    let id = chart.add(edge, &machine.setting.limits)?;
    copy.id.set(Some(id));
    Ok(id)
}

impl Unpacker<'_> {
    fn set(&self, mut edges: Vec<EdgeId>) -> Rc<Set> {
        edges.sort_unstable();
        edges.dedup();
        let new = || {
            Rc::new(Set {
                edges: edges.clone(),
                ways: OnceCell::new(),
                firsts: OnceCell::new(),
            })
        };
        self.sets
            .borrow_mut()
            .entry(edges.clone())
            .or_insert_with(new)
            .clone()
    }

    fn ways(&self, edges: &[EdgeId]) -> Vec<Way> {
        let mut leaves = Vec::new();
        // An empty daughter is known by its number, and any other by its end.
        let mut uses = IndexMap::<(u32, Vec<Result<usize, EdgeId>>), Vec<Row>>::new();
        for &id in edges {
            let edge = &self.forest.edges[id as usize];
            for way in &edge.derivations {
                let (Licence::Rule(rule), 1..) = (way.licence, edge.length()) else {
                    leaves.push((id, way.licence));
                    continue;
                };
                let place = |id: &EdgeId| match &self.forest.edges[*id as usize] {
                    daughter if daughter.length() == 0 => Err(*id),
                    daughter => Ok(daughter.end),
                };
                let division = way.daughters.iter().map(place).collect();
                uses.entry((rule, division))
                    .or_default()
                    .push((id, way.daughters.clone()));
            }
        }
        uses.sort_keys();
        let rules = uses
            .into_iter()
            .map(|((rule, _), rows)| Way::Rule(rule, rows));
        leaves
            .into_iter()
            .map(|(id, licence)| Way::Leaf(id, licence))
            .chain(rules)
            .collect()
    }

    /// Calls `then` with each real phrase of a set, or with those in the beam.
    fn each_in_beam<'g>(&self, machine: &mut Machine<'g>, set: &Set, then: Then<'_, 'g>) -> Flow {
        let Some(beam) = self.beam else {
            return self.each(machine, set, then);
        };
        if set.firsts.get().is_none() {
            let mut firsts = Vec::new();
            let flow = self.each(machine, set, &mut |machine, phrase| {
                firsts.push(phrase.clone());
                let bytes = phrase
                    .copy
                    .as_ref()
                    .map_or(0, |copy| copy.edge.structure.bytes());
                self.bytes.set(self.bytes.get() + bytes);
                machine
                    .setting
                    .limits
                    .check(Limit::Memory, self.bytes.get() >> 20)?;
                Ok(if firsts.len() == beam {
                    Break(())
                } else {
                    Continue(())
                })
            })?;
            self.has_given_up
                .set(self.has_given_up.get() || flow.is_break());
            let _ = set.firsts.set(firsts);
        }
        for phrase in set.firsts.get().into_iter().flatten() {
            let Some(copy) = &phrase.copy else { continue };
            let mark = machine.store.mark();
            let node = machine.store.thaw(&copy.edge.structure).item(0);
            let flow = then(
                machine,
                &Phrase {
                    node,
                    ..phrase.clone()
                },
            );
            machine.store.rollback(mark);
            if flow?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Calls `then` with each real phrase of a set.
    fn each<'g>(&self, machine: &mut Machine<'g>, set: &Set, then: Then<'_, 'g>) -> Flow {
        machine.check_resources()?;
        for way in set.ways.get_or_init(|| self.ways(&set.edges)) {
            let mark = machine.store.mark();
            let flow = match way {
                Way::Leaf(id, licence) => {
                    let phrase = self.leaf(machine, *id, *licence);
                    then(machine, &phrase)
                }
                Way::Rule(rule, rows) => deep(|| {
                    self.each_row(
                        machine,
                        &Vec::from_iter(rows),
                        &[],
                        &mut |machine, rows, daughters| {
                            self.apply(machine, *rule, rows, daughters, then)
                        },
                    )
                }),
            };
            machine.store.rollback(mark);
            if flow?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Calls `then` with each row of real daughters that begins with `found`, and the `rows` that it fits.
    fn each_row<'g>(
        &self,
        machine: &mut Machine<'g>,
        rows: &[&Row],
        found: &[Phrase],
        then: RowThen<'_, 'g>,
    ) -> Flow {
        let place = found.len();
        if place == rows[0].1.len() {
            return then(machine, rows, found);
        }
        let set = self.set(rows.iter().map(|(_, daughters)| daughters[place]).collect());
        self.each_in_beam(machine, &set, &mut |machine, phrase| {
            let fitting = rows
                .iter()
                .copied()
                .filter(|(_, daughters)| phrase.edges.contains(&daughters[place]));
            let found = [found, std::slice::from_ref(phrase)].concat();
            self.each_row(machine, &Vec::from_iter(fitting), &found, then)
        })
    }

    fn leaf(&self, machine: &mut Machine, id: EdgeId, licence: Licence) -> Phrase {
        let edge = &self.forest.edges[id as usize];
        let copy = self.copy(edge, Frozen::clone(&edge.structure), licence, &[]);
        // Every chart begins with the same empty edges.
        copy.id.set((edge.length() == 0).then_some(id));
        Phrase {
            node: machine.store.thaw(&edge.structure).item(0),
            edges: [id].as_slice().into(),
            copy: Some(copy),
        }
    }

    fn copy(
        &self,
        like: &Edge,
        structure: Frozen,
        licence: Licence,
        daughters: &[Phrase],
    ) -> Rc<Snapshot> {
        Rc::new(Snapshot {
            edge: Edge::new(like.start, like.end, structure, licence, &[]),
            daughters: daughters
                .iter()
                .filter_map(|daughter| daughter.copy.clone())
                .collect(),
            id: Cell::new(None),
        })
    }

    fn apply<'g>(
        &self,
        machine: &mut Machine<'g>,
        number: u32,
        rows: &[&Row],
        daughters: &[Phrase],
        then: Then<'_, 'g>,
    ) -> Flow {
        let rule = &self.grammar.rules[number as usize];
        let nodes: Vec<Node> = daughters.iter().map(|daughter| daughter.node).collect();
        let mark = machine.store.mark();
        let frame = machine.store.thaw(&rule.frame);
        machine.new_task();
        machine.stats.tried += 1;
        let flow = rule.take(machine, frame, Cursor::default(), &nodes, &mut |machine| {
            let mut phrase = Phrase {
                node: frame.item(0),
                edges: rows.iter().map(|(edge, _)| *edge).collect(),
                copy: None,
            };
            if self.is_keeping.get() {
                let like = &self.forest.edges[rows[0].0 as usize];
                phrase.copy = Some(self.copy(
                    like,
                    machine.store.freeze(&[phrase.node]),
                    Licence::Rule(number),
                    daughters,
                ));
            }
            let flow = deep(|| then(machine, &phrase));
            // What came after this solution is not this rule's work.
            machine.new_task();
            flow
        });
        machine.store.rollback(mark);
        flow
    }
}

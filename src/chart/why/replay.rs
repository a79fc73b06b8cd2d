//! Going over a derivation again with a trace, to learn where each of its values was written.
//!
//! Each step is replayed on its own. Its notes are then moved to the structure that the step gave at
//! first, so the next step starts from exactly what it had then.

use super::lenient::MOST_STEPS;
use crate::chart::{Chart, EdgeId, Licence};
use crate::grammar::{Cursor, Entry, EntryId, Grammar, Provenance, Retraced, Rule};
use crate::solve::{Machine, Mode};
use crate::syntax::{Atom, Span, deep};
use crate::tfs::{Cell, Frozen, Node, Note, Site, Store, Type, Waivable, Waiver};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

/// What a value is owed to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    /// An entry as it is written, or the lexical rule that made a derived one.
    Entry(EntryId),
    Empty(u32),
    Rule(u32),
    /// An entry that nothing meets, and that is therefore in no lexicon.
    Unmet(Atom, Span),
    Root,
}

/// What a step has shown.
#[derive(Default)]
pub struct Traced {
    /// The notes on the step's result.
    notes: Vec<Note>,
    pub waivers: Vec<Waiver>,
    /// The values that the step itself gave.
    given: Vec<Site>,
    /// The values that met another item's in this step, and agreed with it.
    confirmed: Vec<Site>,
}

impl Traced {
    /// The node of the step's result that a site has given its value, counted from the start of the copy.
    pub(super) fn node_from(&self, site: Site, value: Option<Type>) -> Option<Node> {
        let own = || self.notes.iter().rev().filter(|note| note.site == site);
        // A site may be a whole item, which has given many values.
        let note = own()
            .find(|note| Some(note.value) == value.map(Cell::leaf))
            .or(own().next())?;
        Some(note.node)
    }
}

/// A place in the grammar, and how a value came from it.
#[derive(Clone, PartialEq, Debug)]
pub struct Blame {
    /// Where the value is written.
    pub span: Span,
    /// The clause that it is written in, such as "the macro verb".
    pub clause: String,
    pub clause_span: Span,
    /// The whole way, such as "the entry for sleeps (lex.pl:4:1) through the macro verb (macros.pl:9:20)".
    pub way: String,
    /// The word whose own value it is.
    pub word: Option<&'static str>,
}

/// The replayed steps of one chart.
pub struct Replay<'a> {
    grammar: &'a Grammar,
    chart: &'a Chart,
    root: Option<&'a Rule>,
    items: IndexSet<Item>,
    entries: FxHashMap<Item, Rc<Traced>>,
    edges: FxHashMap<EdgeId, Rc<Traced>>,
    retraced: FxHashMap<Site, Rc<[Retraced]>>,
    /// The waivers that each edge needs in its own rule, and of which kind they may be.
    waivers: (Vec<u32>, Waivable),
}

/// One use of a rule, to be done again.
struct Step<'a> {
    rule: &'a Rule,
    site: Site,
    retraced: Rc<[Retraced]>,
    inputs: Vec<(&'a Frozen, Rc<Traced>)>,
    /// What the rule made of them, if that matters.
    result: Option<&'a Frozen>,
    waivers: (u32, Waivable),
}

impl<'a> Replay<'a> {
    /// The replay of a chart that has no waivers.
    pub fn new(grammar: &'a Grammar, chart: &'a Chart, root: Option<&'a Rule>) -> Replay<'a> {
        Replay {
            grammar,
            chart,
            root,
            items: IndexSet::new(),
            entries: FxHashMap::default(),
            edges: FxHashMap::default(),
            retraced: FxHashMap::default(),
            waivers: (Vec::new(), Waivable::Plain),
        }
    }

    /// The same, where each edge has so many waivers of its own.
    pub(super) fn with_waivers(self, own: Vec<u32>, waivable: Waivable) -> Replay<'a> {
        Replay {
            waivers: (own, waivable),
            ..self
        }
    }

    fn site(&mut self, item: Item, span: Span) -> Site {
        Site {
            span,
            item: self.items.insert_full(item).0 as u32,
            principle: None,
        }
    }

    /// Where the values of an item that is kept as structures are written.
    fn retraced(&mut self, machine: &mut Machine, site: Site) -> Rc<[Retraced]> {
        let grammar = self.grammar;
        let retrace = || match &grammar.sources.retracer {
            Some(retracer) => retracer.retrace(grammar, machine, site).into(),
            None => Rc::default(),
        };
        self.retraced.entry(site).or_insert_with(retrace).clone()
    }

    /// Replays an edge's first derivation, and all below it.
    pub fn edge(&mut self, machine: &mut Machine, id: EdgeId) -> Rc<Traced> {
        if let Some(known) = self.edges.get(&id) {
            return known.clone();
        }
        let (grammar, chart) = (self.grammar, self.chart);
        let edge = &chart.edges[id as usize];
        let traced = match edge.derivations[0].licence {
            Licence::Entry(entry) => {
                let traced = self.entry(machine, Item::Entry(entry));
                // A hook may have added to the entry, and so changed its layout.
                let from = &grammar.lexicon.entries()[entry as usize].structure();
                let site = self.site(Item::Entry(entry), self.span_of(Item::Entry(entry)));
                Rc::new(moved(
                    &mut machine.store,
                    from,
                    &traced,
                    &edge.structure,
                    site,
                ))
            }
            Licence::Empty(number) => self.entry(machine, Item::Empty(number)),
            Licence::Rule(number) => {
                let rule = &grammar.rules[number as usize];
                let site = self.site(Item::Rule(number), rule.span);
                let retraced = self.retraced(machine, site);
                let mut input = |id: &EdgeId| {
                    (
                        &*chart.edges[*id as usize].structure,
                        deep(|| self.edge(machine, *id)),
                    )
                };
                let step = Step {
                    rule,
                    inputs: edge.derivations[0]
                        .daughters
                        .iter()
                        .map(&mut input)
                        .collect(),
                    site,
                    retraced,
                    result: Some(&edge.structure),
                    waivers: (
                        self.waivers.0.get(id as usize).copied().unwrap_or(0),
                        self.waivers.1,
                    ),
                };
                Rc::new(step.run(machine).unwrap_or_else(|| {
                    opaque(&step.retraced, &mut machine.store, &edge.structure, site)
                }))
            }
        };
        self.edges.insert(id, traced.clone());
        traced
    }

    /// Replays the meeting of an edge with the root.
    pub fn root(&mut self, machine: &mut Machine, id: EdgeId, waivers: u32) -> Rc<Traced> {
        let below = self.edge(machine, id);
        let Some(rule) = self.root else {
            return Rc::default();
        };
        let site = self.site(Item::Root, rule.span);
        let step = Step {
            rule,
            site,
            retraced: self.retraced(machine, site),
            inputs: vec![(&self.chart.edges[id as usize].structure, below)],
            result: None,
            waivers: (waivers, self.waivers.1),
        };
        let traced = Rc::new(step.run(machine).unwrap_or_default());
        self.entries.insert(Item::Root, traced.clone());
        traced
    }

    /// The clashes that keep entries which are written for a word out of the lexicon.
    pub fn unmet_entries(&mut self, machine: &mut Machine, word: &str) -> Vec<Waiver> {
        let mut waivers = Vec::new();
        for rule in self.grammar.sources.recipes_for(word) {
            let site = self.site(Item::Unmet(rule.name, rule.span), rule.span);
            let step = |count| Step {
                retraced: Rc::default(),
                rule,
                site,
                inputs: Vec::new(),
                result: None,
                waivers: (count, Waivable::Any),
            };
            let fewest = (0..=2).find_map(|count| step(count).run(machine));
            waivers.extend(fewest.into_iter().flat_map(|traced| traced.waivers));
        }
        waivers
    }

    /// All clashes between two entries.
    pub(super) fn contrast(&mut self, machine: &mut Machine, entries: [EntryId; 2]) -> Vec<Waiver> {
        const MOST: u32 = 50;
        let traced = entries.map(|id| self.entry(machine, Item::Entry(id)));
        let lexicon = &self.grammar.lexicon;
        let item = Item::Entry(entries[0]);
        let site = self.site(item, self.span_of(item));
        machine.store.trying(|store| {
            store.start_trace(site);
            let [a, b] = [0, 1].map(|side| {
                let tuple = store.thaw(&lexicon.entries()[entries[side] as usize].structure());
                store.adopt(tuple, &traced[side].notes);
                tuple.item(0)
            });
            if let Some(trace) = &mut store.trace {
                trace.roots = vec![a];
            }
            store.tolerate(MOST, Waivable::Any);
            store.unify(a, b);
            store.stop_tolerating();
            let waivers = store.waivers().cloned().collect();
            store.trace = None;
            waivers
        })
    }

    fn entry_of(&self, item: Item) -> Option<&'a Entry> {
        match item {
            Item::Entry(id) => self.grammar.lexicon.entries().get(id as usize),
            Item::Empty(number) => self.grammar.empties.get(number as usize),
            Item::Rule(_) | Item::Unmet(..) | Item::Root => None,
        }
    }

    fn span_of(&self, item: Item) -> Span {
        match (item, self.entry_of(item).map(|entry| entry.provenance)) {
            (_, Some(Provenance::Written(span))) => span,
            (_, Some(Provenance::Derived { rule, .. })) => {
                self.grammar.lexical_rules[rule as usize].rule.span
            }
            (Item::Rule(number), _) => self.grammar.rules[number as usize].span,
            (Item::Unmet(_, span), _) => span,
            _ => self.root.map(|root| root.span).unwrap_or_default(),
        }
    }

    fn entry(&mut self, machine: &mut Machine, item: Item) -> Rc<Traced> {
        let Some(entry) = self
            .entry_of(item)
            .filter(|_| !self.entries.contains_key(&item))
        else {
            return self.entries.get(&item).cloned().unwrap_or_default();
        };
        let grammar = self.grammar;
        let site = self.site(item, self.span_of(item));
        let structure = entry.structure();
        let source;
        let (rules, inputs) = match entry.provenance {
            Provenance::Written(span) => (grammar.sources.recipes(entry.form, span), Vec::new()),
            Provenance::Derived { rule, from } => {
                let input = deep(|| self.entry(machine, Item::Entry(from)));
                let rule = &grammar.lexical_rules[rule as usize].rule;
                source = grammar.lexicon.entries()[from as usize].structure();
                (vec![rule], vec![(&source, input)])
            }
        };
        let retraced = self.retraced(machine, site);
        let step = |rule| Step {
            retraced: retraced.clone(),
            rule,
            site,
            inputs: inputs.clone(),
            result: Some(&structure),
            waivers: (0, Waivable::Plain),
        };
        let replayed = rules.into_iter().find_map(|rule| step(rule).run(machine));
        let traced = Rc::new(
            replayed.unwrap_or_else(|| opaque(&retraced, &mut machine.store, &structure, site)),
        );
        self.entries.insert(item, traced.clone());
        traced
    }

    fn steps(&self) -> impl Iterator<Item = &Rc<Traced>> {
        self.entries.values().chain(self.edges.values())
    }

    /// The sites of all values in the steps that have been replayed.
    pub fn given(&self) -> impl Iterator<Item = Site> {
        self.steps().flat_map(|step| step.given.iter().copied())
    }

    /// Those whose value met that of another item, and agreed with it.
    pub fn confirmed(&self) -> impl Iterator<Item = Site> {
        self.steps().flat_map(|step| step.confirmed.iter().copied())
    }

    /// A site in words.
    pub fn blame(&self, site: Site) -> Blame {
        let grammar = self.grammar;
        let item = self.items[site.item as usize];
        let entry = self.entry_of(item);
        let name = match (item, entry.map(|entry| (entry.form, entry.provenance))) {
            (Item::Empty(_), _) => "an empty category".into(),
            (Item::Unmet(form, _), _) => format!("the entry for {form}"),
            (_, Some((form, Provenance::Written(_)))) => format!("the entry for {form}"),
            (_, Some((_, Provenance::Derived { rule, .. }))) => {
                format!(
                    "the lexical rule {}",
                    grammar.lexical_rules[rule as usize].rule.name
                )
            }
            (Item::Rule(number), _) => format!("the rule {}", grammar.rules[number as usize].name),
            _ => "the root".into(),
        };
        let mut way = vec![(name, self.span_of(item))];
        let principle = site
            .principle
            .map(|number| grammar.program.principle(number));
        way.extend(principle.map(|principle| (principle.name.clone(), principle.span)));
        let from = way[way.len() - 1].1;
        for clause in grammar.sources.clauses_towards(from, site.span) {
            way.push((clause.name.clone(), clause.span));
        }
        // The last clause on the way is shown at the value itself.
        let last = way.len() - 1;
        let clause_span = way[last].1;
        way[last].1 = site.span.or(way[last].1);
        let placed = |(name, span): &(String, Span)| match span.location() {
            Some(location) => format!("{name} ({location})"),
            None => name.clone(),
        };
        Blame {
            span: way[last].1,
            clause: way[last].0.clone(),
            clause_span,
            way: way.iter().map(placed).collect::<Vec<_>>().join(" through "),
            word: entry
                .filter(|_| matches!(item, Item::Entry(_)))
                .map(|entry| entry.form.name()),
        }
    }
}

/// Notes the values of an item's structures, which have been thawed at `tuple`. Those that cannot be
/// traced further are put down to the item as a whole.
fn note_values(retraced: &[Retraced], store: &mut Store, tuple: Node) {
    let places = Vec::from_iter((0..store.tuple_length(tuple)).map(|place| tuple.item(place)));
    for Retraced { structures, notes } in retraced {
        let mark = store.mark();
        let again = store.thaw(structures);
        store.adopt(again, notes);
        let mut pairs = store.children(again.item(0)).zip(&places);
        if pairs.all(|(again, place)| store.unify(again, *place)) {
            break;
        }
        store.rollback(mark);
    }
    for place in places {
        store.note_all(place);
    }
}

/// A structure that no step can be replayed for.
fn opaque(retraced: &[Retraced], store: &mut Store, structure: &Frozen, site: Site) -> Traced {
    store.trying(|store| {
        store.start_trace(site);
        let tuple = store.thaw(structure);
        note_values(retraced, store, tuple);
        // Tracing may have moved its nodes, so the notes are for a fresh copy.
        let copy = store.thaw(structure);
        let notes = store.notes_for(tuple.item(0), copy, site);
        let given: IndexSet<Site> = notes.iter().map(|note| note.site).chain([site]).collect();
        store.trace = None;
        Traced {
            notes,
            given: Vec::from_iter(given),
            ..Traced::default()
        }
    })
}

/// The notes on `from`, moved to a structure that has more in it.
fn moved(store: &mut Store, from: &Frozen, traced: &Traced, to: &Frozen, site: Site) -> Traced {
    store.trying(|store| {
        store.start_trace(site);
        let (from, to) = (store.thaw(from), store.thaw(to));
        store.adopt(from, &traced.notes);
        let notes = store.notes_for(from.item(0), to, site);
        store.trace = None;
        Traced {
            notes,
            ..Traced::default()
        }
    })
}

impl Step<'_> {
    /// The trace of the solution that gave the result, or else of the first that could have.
    fn run(&self, machine: &mut Machine) -> Option<Traced> {
        let mut best = None;
        machine.speculate(Mode::Native, MOST_STEPS, |machine| {
            let store = &mut machine.store;
            store.start_trace(self.site);
            let mut inputs = Vec::new();
            for (structure, traced) in &self.inputs {
                let tuple = store.thaw(structure);
                store.adopt(tuple, &traced.notes);
                inputs.push(tuple.item(0));
            }
            let inherited = store.notes().count();
            let frame = store.thaw(&self.rule.frame);
            note_values(&self.retraced, store, frame);
            if let Some(trace) = &mut store.trace {
                trace.roots = inputs
                    .iter()
                    .rev()
                    .copied()
                    .chain([frame.item(0)])
                    .collect();
            }
            store.tolerate(self.waivers.0, self.waivers.1);
            self.rule
                .take(machine, frame, Cursor::default(), &inputs, &mut |machine| {
                    Ok(self.examine(&mut machine.store, frame.item(0), inherited, &mut best))
                })
        });
        machine.store.stop_tolerating();
        machine.store.trace = None;
        best
    }

    /// Keeps the trace of a solution if it is the best so far, and breaks if there can be no better.
    fn examine(
        &self,
        store: &mut Store,
        mother: Node,
        inherited: usize,
        best: &mut Option<Traced>,
    ) -> std::ops::ControlFlow<()> {
        let is_exact = self
            .result
            .is_none_or(|result| store.freeze(&[mother]) == *result);
        if !is_exact && best.is_some() {
            return Continue(());
        }
        let mut notes = Vec::new();
        if let Some(result) = self.result {
            let tuple = store.thaw(result);
            let fits = |store: &mut Store| {
                store.spend_tolerance(store.tolerance_left()) && store.unify(mother, tuple.item(0))
            };
            if !is_exact && !store.trying(fits) {
                return Continue(());
            }
            notes = store.notes_for(mother, tuple, self.site);
        }
        let given: IndexSet<Site> = store
            .notes()
            .skip(inherited)
            .map(|note| note.site)
            .collect();
        *best = Some(Traced {
            notes,
            waivers: store.waivers().cloned().collect(),
            given: given.into_iter().collect(),
            confirmed: confirmed(store),
        });
        if is_exact { Break(()) } else { Continue(()) }
    }
}

/// The sites whose value another item has given to the same node too, or made more specific.
fn confirmed(store: &Store) -> Vec<Site> {
    let mut by_node = FxHashMap::<Node, Vec<&Note>>::default();
    for note in store.notes() {
        by_node
            .entry(store.resolve(note.node))
            .or_default()
            .push(note);
    }
    let mut sites = IndexSet::new();
    for notes in by_node.values() {
        let is_shared = notes
            .iter()
            .any(|note| note.site.item != notes[0].site.item);
        if is_shared {
            sites.extend(notes.iter().map(|note| note.site));
        }
    }
    sites.into_iter().collect()
}

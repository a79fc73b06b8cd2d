//! Where the values of an item are written. Its conditions are run again one at a time, and each value
//! is put down to the first condition after which it is there.

use super::equations::evaluate;
use super::items::head_and_conditions;
use crate::dialect::petfsg_values::Definitions;
use crate::grammar::{Call, Grammar, Retraced, Retracer, Sources};
use crate::solve::{Flow, Machine, Mode, Wanted};
use crate::syntax::{Term, deep};
use crate::tfs::{Cell, Content, Node, Site, Store, Variables};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow::{Break, Continue};

/// The calls that an item's conditions may take, and how many of their solutions are traced.
const MOST_STEPS: usize = 100_000;
const MOST_SOLUTIONS: usize = 16;

struct Items {
    all: Vec<Term>,
    definitions: Definitions,
}

/// The items that define named structures and patterns.
pub fn definitions(items: &[Term]) -> Definitions {
    let mut definitions = Definitions::new();
    for item in items {
        if let Some(("is_short_for" | "is_pattern", [name, _])) = item.parts() {
            definitions.extend(name.as_atom().map(|name| (name, item.clone())));
        }
    }
    definitions
}

/// The sources of a grammar with these items.
pub fn sources(items: Vec<Term>) -> Sources {
    let definitions = definitions(&items);
    let mut sources = Sources::default();
    for (name, item) in &definitions {
        let (kind, mark) = match item.infix("is_pattern") {
            Some(_) => ("pattern", "of_pattern"),
            None => ("named structure", "nfs"),
        };
        sources.name(
            item.span,
            format!("the {kind} {name}"),
            Call::after(mark, *name),
        );
    }
    sources.retracer = Some(Box::new(Items {
        all: items,
        definitions,
    }));
    sources
}

/// One item being run again.
struct Run<'a> {
    grammar: &'a Grammar,
    definitions: &'a Definitions,
    site: Site,
    /// An entry's structure, or else the head of a rule.
    head: Node,
    /// The conditions, as they are written and on the store.
    goals: Vec<(Term, Node)>,
    /// The values that were there after each condition so far.
    stages: Vec<Vec<(Node, Cell)>>,
    found: Vec<Retraced>,
}

impl Retracer for Items {
    fn retrace(&self, grammar: &Grammar, machine: &mut Machine, site: Site) -> Vec<Retraced> {
        let Some(item) = self.all.iter().find(|item| item.span.contains(site.span)) else {
            return Vec::new();
        };
        let mut run = Run {
            grammar,
            definitions: &self.definitions,
            site,
            head: Node::NOWHERE,
            goals: Vec::new(),
            stages: Vec::new(),
            found: Vec::new(),
        };
        for form in self.forms(item) {
            machine.speculate(Mode::Native, MOST_STEPS, |machine| {
                run.start(&mut machine.store, item, form);
                run.solve(machine)
            });
        }
        run.found
    }
}

impl Items {
    /// The conditions of each form of an entry's pattern; a single `None` if the item has no pattern.
    fn forms(&self, item: &Term) -> Vec<Option<&Term>> {
        let pattern = item
            .infix(">>>")
            .and_then(|(left, _)| left.infix("of_pattern"));
        let definition = pattern.and_then(|(_, name)| self.definitions.get(&name.as_atom()?));
        let Some((_, forms)) = definition.and_then(|item| item.infix("is_pattern")) else {
            return vec![None];
        };
        let forms = forms.items().unwrap_or(vec![forms]);
        forms
            .into_iter()
            .map(|form| Some(form.infix("p")?.1))
            .collect()
    }
}

impl Run<'_> {
    fn start(&mut self, store: &mut Store, item: &Term, form: Option<&Term>) {
        self.goals.clear();
        self.stages.clear();
        let (head, conditions) = head_and_conditions(item);
        if let Some((_, conditions)) = head.infix(">>>") {
            self.head = store.fresh();
            for conditions in [conditions].into_iter().chain(form) {
                self.describe(store, self.head, conditions);
            }
        } else {
            let mut variables = Variables::default();
            self.head = store.build(head, &mut variables);
            self.add_goals(store, &conditions, variables, item.next_var());
        }
    }

    /// Adds conditions in which `§` stands for `node`.
    fn describe(&mut self, store: &mut Store, node: Node, conditions: &Term) {
        let this = conditions.next_var();
        let conditions =
            conditions.rewrite(&mut |term| term.is("§").then(|| Term::var(this).at(term.span)));
        self.add_goals(
            store,
            &conditions,
            Variables::from_iter([(this, node)]),
            this + 1,
        );
    }

    /// Adds conditions, each after those of the named structures in it. Variables from `next` on are free.
    fn add_goals(
        &mut self,
        store: &mut Store,
        conditions: &Term,
        mut variables: Variables,
        mut next: u32,
    ) {
        for condition in conditions.operands(",") {
            let goal = condition.rewrite(&mut |term| {
                let Some(("nfs", [name])) = term.parts() else {
                    return None;
                };
                let (_, own) = self
                    .definitions
                    .get(&name.as_atom()?)?
                    .infix("is_short_for")?;
                let node = store.fresh();
                deep(|| self.describe(store, node, own));
                variables.insert(next, node);
                next += 1;
                Some(Term::var(next - 1))
            });
            self.goals
                .push((condition.clone(), store.build(&goal, &mut variables)));
        }
    }

    fn solve(&mut self, machine: &mut Machine) -> Flow {
        let Some(&(_, goal)) = self.goals.get(self.stages.len()) else {
            let retraced = machine.store.trying(|store| self.solution(store));
            self.found.extend(retraced);
            return Ok(if self.found.len() < MOST_SOLUTIONS {
                Continue(())
            } else {
                Break(())
            });
        };
        machine.call(goal, Wanted::All, &mut |machine| {
            self.stages.push(machine.store.values_under(goal));
            let flow = deep(|| self.solve(machine));
            self.stages.pop();
            flow
        })
    }

    fn solution(&self, store: &mut Store) -> Option<Retraced> {
        let places = self.places(store)?;
        store.start_trace(self.site);
        let mut seen = FxHashSet::default();
        for ((condition, _), values) in self.goals.iter().zip(&self.stages) {
            for &(node, value) in values {
                if !seen.insert((store.resolve(node), value)) {
                    continue;
                }
                let ty = |term: &Term| store.signature.find_type(term.as_atom()?);
                let written = condition
                    .subterms()
                    .find(|term| ty(term).map(Cell::leaf) == Some(value));
                store.note_at(written.unwrap_or(condition).span, node, value);
            }
        }
        let retraced = Retraced::new(store, places, self.site);
        store.trace = None;
        Some(retraced)
    }

    /// The item's structures, in the order of its frame.
    fn places(&self, store: &mut Store) -> Option<Vec<Cell>> {
        let head = store.resolve(self.head);
        let terms = match store.content(head) {
            Content::Compound(_, 3) => vec![Some(head.argument(1)), Some(head.argument(0))],
            Content::Compound(..) => {
                let (daughters, _) = store.list_items(head.argument(1));
                let operand = |item: Node| match store.content(item) {
                    Content::Compound(name, 1) if name.name() != "?" => {
                        Some(store.resolve(item).argument(0))
                    }
                    _ => None,
                };
                [Some(head.argument(0))]
                    .into_iter()
                    .chain(daughters.into_iter().map(operand))
                    .collect()
            }
            _ => vec![Some(head)],
        };
        let mut places = Vec::new();
        for term in terms {
            places.push(match term {
                Some(term) => Cell::link(evaluate(self.grammar, store, term).ok()?),
                None => Cell::ANY,
            });
        }
        Some(places)
    }
}

//! What the parses and repairs of items say for and against each value in a grammar.
//!
//! A missing parse points to the two values of each clash that a repair waives. An unwanted parse
//! points, more weakly, to every value in it. A passing item clears the values that it uses, and
//! most of all those that it puts to the test. The score is Ochiai's coefficient over these weights
//! (Abreu, Zoeteweij and van Gemund, *On the Accuracy of Spectrum-based Fault Localization*, 2007).

use super::Sample;
use super::trials::unless_faulty;
use crate::chart::{Blame, Replay, Search, Strategy, fast_plan};
use crate::grammar::Provenance;
use crate::session::{Parsed, Session, WrittenValue};
use crate::solve::{Fault, Machine};
use crate::suite::{Expectation, Item};
use crate::syntax::Span;
use crate::tfs::{Feature, Signature, Site, Type, Waivable};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many analyses of an item are traced.
const MOST_ANALYSES: usize = 4;

/// The weight of a value that a failing item merely has in it, where a waived one has 1.
const PRESENT: f64 = 0.25;
/// The weight of a passing item that has a value in it, where one that tests the value has 1.
const UNTESTED: f64 = 0.2;

/// The evidence of a run.
#[derive(Default)]
pub struct Evidence {
    /// The places that failing items point to, likeliest first.
    pub cases: IndexMap<Span, Case>,
    uses: FxHashMap<Span, Use>,
    /// The size of the largest chart of a passing item.
    pub most_edges: usize,
    /// The paths of the grammar's quick check.
    pub checked_paths: Option<Vec<Vec<Feature>>>,
}

/// What speaks against one place.
pub struct Case {
    pub blame: Blame,
    weight: f64,
    score: f64,
    /// The types that its value has clashed with.
    rivals: Vec<Type>,
    /// The items that miss a parse on its account, and those that have an unwanted one with it.
    pub missing: Vec<u64>,
    pub unwanted: Vec<u64>,
}

/// How passing items use one place.
#[derive(Default, Clone, Copy)]
struct Use {
    items: usize,
    /// Those of them that put its value to the test.
    tests: usize,
}

/// What one failing item says of one place.
struct Pointer {
    blame: Blame,
    weight: f64,
    rivals: Vec<Type>,
}

/// What one failing item points to.
#[derive(Default)]
struct Pointers(IndexMap<Span, Pointer>);

impl Pointers {
    fn add(&mut self, span: Span, weight: f64, blame: impl FnOnce() -> Blame) -> &mut Pointer {
        let known = self.0.entry(span).or_insert_with(|| Pointer {
            blame: blame(),
            weight,
            rivals: Vec::new(),
        });
        known.weight = known.weight.max(weight);
        known
    }

    fn add_all(&mut self, replay: &Replay, weight: f64) {
        let mut sites: Vec<Site> = replay.given().collect();
        sites.sort_by_key(|site| site.item);
        for site in sites {
            self.add(site.span, weight, || replay.blame(site));
        }
    }
}

impl Evidence {
    /// Parses the items again, and traces their values.
    pub(super) fn gather(
        session: &Session,
        failing: &Sample,
        passing: &Sample,
        erring: &FxHashSet<u64>,
    ) -> Result<Evidence, Fault> {
        let mut evidence = Evidence::default();
        for item in failing
            .items
            .iter()
            .filter(|item| !erring.contains(&item.id))
        {
            examine(session, item, |parsed, machine| {
                evidence.add_failing(item, parsed, machine)
            })?;
        }
        for item in &passing.items {
            examine(session, item, |parsed, machine| {
                evidence.add_passing(parsed, machine);
                Ok(())
            })?;
        }
        // The failing items are a sample, so the passing ones must count in the same proportion.
        let scale = failing.share() / passing.share().max(f64::MIN_POSITIVE);
        for (span, case) in &mut evidence.cases {
            let Use { items, tests } = evidence.uses.get(span).copied().unwrap_or_default();
            let cleared = (tests as f64 + UNTESTED * (items - tests) as f64) * scale;
            let pointing = (case.missing.len() + case.unwanted.len()) as f64;
            case.score = case.weight / (pointing + cleared).sqrt();
        }
        evidence
            .cases
            .retain(|_, case| case.blame.span.source().is_some());
        evidence
            .cases
            .sort_by(|_, first, _, second| second.score.total_cmp(&first.score));
        Ok(evidence)
    }

    fn add_failing(
        &mut self,
        item: &Item,
        parsed: &Parsed,
        machine: &mut Machine,
    ) -> Result<(), Fault> {
        let plan = fast_plan(&parsed.grammar, &parsed.plans, machine);
        self.checked_paths = plan.map(|plan| plan.checked_paths().to_vec());
        let is_missing = match item.expected {
            Expectation::Exactly(count) => parsed.parse.count() < count.into(),
            _ => true,
        };
        let pointers = if is_missing {
            missing(parsed, machine)?
        } else {
            unwanted(parsed, machine)
        };
        for (span, pointer) in pointers.0 {
            let case = self.cases.entry(span).or_insert(Case {
                blame: pointer.blame,
                weight: 0.0,
                score: 0.0,
                rivals: Vec::new(),
                missing: Vec::new(),
                unwanted: Vec::new(),
            });
            case.weight += pointer.weight;
            for rival in pointer.rivals {
                if !case.rivals.contains(&rival) {
                    case.rivals.push(rival);
                }
            }
            let items = if is_missing {
                &mut case.missing
            } else {
                &mut case.unwanted
            };
            items.push(item.id);
        }
        Ok(())
    }

    fn add_passing(&mut self, parsed: &Parsed, machine: &mut Machine) {
        self.most_edges = self.most_edges.max(parsed.parse.chart.edges.len());
        let replay = replayed(parsed, machine);
        let tested: FxHashSet<Span> = replay.confirmed().map(|site| site.span).collect();
        let given: FxHashSet<Span> = replay.given().map(|site| site.span).collect();
        for span in given {
            let used = self.uses.entry(span).or_default();
            used.items += 1;
            used.tests += usize::from(tested.contains(&span));
        }
    }

    /// How many passing items use a place.
    pub fn passing_uses(&self, span: Span) -> usize {
        self.uses.get(&span).map_or(0, |used| used.items)
    }

    /// The types that the value at a place has clashed with.
    pub fn rivals(&self, span: Span) -> &[Type] {
        self.cases.get(&span).map_or(&[], |case| &case.rivals)
    }

    /// How likely a value is to be the wrong one, as compared with others.
    pub fn chance(&self, value: &WrittenValue, signature: &Signature) -> f64 {
        /// The chances of a value that nothing points to, where the likeliest has 1.
        const CONDITION: f64 = 0.3;
        const OTHER: f64 = 0.1;
        /// What is left of a chance if a passing item tests the value, and if it has subtypes.
        const TESTED: f64 = 0.1;
        const GENERAL: f64 = 0.2;
        let best = self.cases.first().map_or(1.0, |(_, case)| case.score);
        let mut chance = if value.is_condition { CONDITION } else { OTHER };
        if let Some(case) = self.cases.get(&value.span) {
            chance += case.score / best;
        }
        if self
            .uses
            .get(&value.span)
            .is_some_and(|used| used.tests > 0)
        {
            chance *= TESTED;
        }
        if !signature.children(value.ty).is_empty() {
            chance *= GENERAL;
        }
        chance
    }
}

/// Parses an item once more, unless that needs the engine, whose side effects must not be repeated.
fn examine<R>(
    session: &Session,
    item: &Item,
    work: impl FnOnce(&Parsed, &mut Machine) -> Result<R, Fault>,
) -> Result<Option<R>, Fault> {
    let workspace = session.workspace()?;
    let mut parser = workspace.parser(None, session.limits(), &session.prolog.interrupt);
    let sentence = session.aside(|| item.sentence(session));
    let parsed =
        sentence.and_then(|sentence| workspace.parse(&mut parser, sentence, Strategy::Fast));
    unless_faulty(parsed.and_then(|parsed| work(&parsed, &mut parser.machine)))
}

/// The first analyses of a sentence, gone over again.
fn replayed<'p>(parsed: &'p Parsed, machine: &mut Machine) -> Replay<'p> {
    let mut replay = Replay::new(
        &parsed.grammar,
        &parsed.parse.chart,
        parsed.sentence.root.as_ref(),
    );
    for (edge, _) in parsed.parse.roots.iter().take(MOST_ANALYSES) {
        replay.root(machine, *edge, 0);
    }
    replay
}

fn unwanted(parsed: &Parsed, machine: &mut Machine) -> Pointers {
    let mut pointers = Pointers::default();
    pointers.add_all(&replayed(parsed, machine), PRESENT);
    pointers
}

fn missing(parsed: &Parsed, machine: &mut Machine) -> Result<Pointers, Fault> {
    let (grammar, chart, root) = (
        &*parsed.grammar,
        &parsed.parse.chart,
        parsed.sentence.root.as_ref(),
    );
    let mut pointers = Pointers::default();
    let mut replay = Replay::new(grammar, chart, root);
    for word in &chart.tokens {
        for waiver in replay.unmet_entries(machine, word) {
            for site in waiver.sites.into_iter().flatten() {
                pointers.add(site.span, 1.0, || replay.blame(site));
            }
        }
    }
    let is_known = |position| {
        chart
            .edges
            .iter()
            .any(|edge| (edge.start..edge.end).contains(&position))
    };
    if !(0..chart.tokens.len()).all(is_known) {
        // The other words are not to blame. A lexical rule that makes nothing may be.
        let is_idle = |number| {
            !grammar.lexicon.entries().iter().any(|entry| matches!(entry.provenance, Provenance::Derived { rule, .. } if rule == number))
        };
        for (_, lexical) in (0..)
            .zip(&grammar.lexical_rules)
            .filter(|(number, _)| grammar.analyser.is_none() && is_idle(*number))
        {
            let (span, clause) = (
                lexical.rule.span,
                format!("the lexical rule {}", lexical.rule.name),
            );
            pointers.add(span, PRESENT, || Blame {
                span,
                way: clause.clone(),
                clause,
                clause_span: span,
                word: None,
            });
        }
        return Ok(pointers);
    }
    if let Some(plan) = fast_plan(grammar, &parsed.plans, machine) {
        let mut search = Search::new(grammar, plan, machine, chart, root);
        search.anywhere(machine, Waivable::Plain)?;
        search.anywhere(machine, Waivable::Any)?;
        if search.causes.is_empty() {
            search.between_daughters(machine, 2)?;
        }
        for waived in search.causes.iter().flat_map(|cause| &cause.clashes) {
            let rivals = [&waived.clash.right, &waived.clash.left];
            for (blame, rival) in waived.blames.iter().zip(rivals) {
                let Some(blame) = blame else { continue };
                let rival = grammar.signature.type_named(rival);
                pointers
                    .add(blame.span, 1.0, || blame.clone())
                    .rivals
                    .extend(rival);
            }
        }
    }
    // A wrong value can also keep a rule from ever being tried, or give the words other readings.
    let mut replay = Replay::new(grammar, chart, root);
    for (id, edge) in (0..).zip(&chart.edges) {
        if edge.derivations[0].daughters.is_empty() && edge.length() > 0 {
            replay.edge(machine, id);
        }
    }
    pointers.add_all(&replay, PRESENT);
    Ok(pointers)
}

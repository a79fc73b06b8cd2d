//! The places in a grammar that best account for the items that fail.
//!
//! A missing parse points to the two values of each clash that a repair waives. An unwanted parse
//! points, more weakly, to every value in it. A passing item clears the values that it uses, and
//! most of all those that it puts to the test. The score is Ochiai's coefficient over these weights
//! (Abreu, Zoeteweij and van Gemund, *On the Accuracy of Spectrum-based Fault Localization*, 2007).

use super::{Expectation, Item, Record};
use crate::chart::{Blame, Replay, Search, Strategy, fast_plan};
use crate::grammar::Provenance;
use crate::session::{Parsed, Session, counted};
use crate::solve::{Fault, Machine};
use crate::syntax::Span;
use crate::tfs::{Site, Waivable};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_NAMED: usize = 5;
/// How many failing items are examined, and how many passing ones. They are spread over the suite.
const MOST_FAILING: usize = 16;
const MOST_PASSING: usize = 400;
/// How many analyses of an item are traced.
const MOST_ANALYSES: usize = 4;

/// The weight of a value that a failing item merely has in it, where a waived one has 1.
const PRESENT: f64 = 0.25;
/// The weight of a passing item that has a value in it, where one that tests the value has 1.
const UNTESTED: f64 = 0.2;

/// The items of a run, as far as they are evidence.
#[derive(Default)]
pub struct Suspects {
    failing: Sample,
    passing: Sample,
}

/// Every `stride`th item, where the stride doubles whenever there are too many.
#[derive(Default)]
struct Sample {
    items: Vec<Item>,
    seen: usize,
    doublings: u32,
}

impl Sample {
    fn add(&mut self, item: &Item, most: usize) {
        if self.seen.is_multiple_of(1 << self.doublings) {
            self.items.push(item.clone());
        }
        self.seen += 1;
        if self.items.len() > most {
            self.items = self.items.drain(..).step_by(2).collect();
            self.doublings += 1;
        }
    }
}

/// What speaks against one place.
struct Case {
    blame: Blame,
    weight: f64,
    /// The items that miss a parse on its account, and those that have an unwanted one with it.
    missing: Vec<u64>,
    unwanted: Vec<u64>,
}

/// What one failing item points to.
#[derive(Default)]
struct Pointers(IndexMap<Span, (Blame, f64)>);

impl Pointers {
    fn add(&mut self, span: Span, weight: f64, blame: impl FnOnce() -> Blame) {
        let known = self.0.entry(span).or_insert_with(|| (blame(), weight));
        known.1 = known.1.max(weight);
    }

    fn add_all(&mut self, replay: &Replay, weight: f64) {
        let mut sites: Vec<Site> = replay.given().collect();
        sites.sort_by_key(|site| site.item);
        for site in sites {
            self.add(site.span, weight, || replay.blame(site));
        }
    }
}

impl Suspects {
    /// Takes in the result of an item.
    pub fn add(&mut self, record: &Record) {
        if record.found.is_ok() && !record.passed() {
            self.failing.add(&record.item, MOST_FAILING);
        } else if record.has_parse() && record.item.expected != Expectation::Nothing {
            self.passing.add(&record.item, MOST_PASSING);
        }
    }

    /// The lines of the section; none if no item failed, or the grammar is not a typed one.
    pub fn section(&self, session: &Session) -> Result<Vec<String>, Fault> {
        if self.failing.items.is_empty() || session.application().is_err() {
            return Ok(Vec::new());
        }
        let mut cases = IndexMap::<Span, Case>::new();
        for item in &self.failing.items {
            let examined = examine(session, item, |parsed, machine| {
                let is_missing = match item.expected {
                    Expectation::Exactly(count) => parsed.parse.count() < count.into(),
                    _ => true,
                };
                let pointers = if is_missing {
                    missing(parsed, machine)?
                } else {
                    unwanted(parsed, machine)
                };
                Ok((is_missing, pointers))
            })?;
            let Some((is_missing, pointers)) = examined else {
                continue;
            };
            for (span, (blame, weight)) in pointers.0 {
                let case = cases.entry(span).or_insert(Case {
                    blame,
                    weight: 0.0,
                    missing: Vec::new(),
                    unwanted: Vec::new(),
                });
                case.weight += weight;
                let items = if is_missing {
                    &mut case.missing
                } else {
                    &mut case.unwanted
                };
                items.push(item.id);
            }
        }
        let uses = self.uses(session)?;
        // The failing items are a sample, so the passing ones must count in the same proportion.
        let share = |sample: &Sample| sample.items.len() as f64 / sample.seen.max(1) as f64;
        let scale = share(&self.failing) / share(&self.passing).max(f64::MIN_POSITIVE);
        let score = |span: &Span, case: &Case| {
            let cleared = uses.get(span).map_or(0.0, |(_, weight)| weight * scale);
            case.weight / ((case.missing.len() + case.unwanted.len()) as f64 + cleared).sqrt()
        };
        cases.retain(|_, case| case.blame.span.source().is_some());
        cases.sort_by(|a, first, b, second| score(b, second).total_cmp(&score(a, first)));
        let mut named = FxHashSet::default();
        let mut lines = vec!["Suspects, likeliest first:".to_string()];
        for (span, case) in &cases {
            let Some(at) = case
                .blame
                .span
                .position()
                .filter(|_| lines.len() <= MOST_NAMED)
            else {
                continue;
            };
            // One value is enough to send the reader to a clause.
            if named.insert(case.blame.clause_span) {
                let passing = uses.get(span).map_or(0, |(count, _)| *count);
                lines.push(format!(
                    "  {}:{}: {}",
                    at.file,
                    at.line,
                    case.describe(passing)
                ));
            }
        }
        if lines.len() == 1 {
            lines[0] = "Suspects: none. No failing item points to a place in the grammar.".into();
        }
        Ok(lines)
    }

    /// For each place, how many passing items use it, and their weight.
    fn uses(&self, session: &Session) -> Result<FxHashMap<Span, (usize, f64)>, Fault> {
        let mut uses = FxHashMap::<Span, (usize, f64)>::default();
        for item in &self.passing.items {
            examine(session, item, |parsed, machine| {
                let replay = replayed(parsed, machine);
                let tested: FxHashSet<Span> = replay.confirmed().map(|site| site.span).collect();
                for span in replay
                    .given()
                    .map(|site| site.span)
                    .collect::<FxHashSet<_>>()
                {
                    let (count, weight) = uses.entry(span).or_default();
                    *count += 1;
                    *weight += if tested.contains(&span) {
                        1.0
                    } else {
                        UNTESTED
                    };
                }
                Ok(())
            })?;
        }
        Ok(uses)
    }
}

impl Case {
    fn describe(&self, passing: usize) -> String {
        const LONGEST_VALUE: usize = 30;
        let text = self.blame.span.text();
        let value = crate::syntax::abridged(
            &Vec::from_iter(text.split_whitespace()).join(" "),
            LONGEST_VALUE,
        );
        let mut parts = Vec::new();
        for (kind, items) in [("missing", &self.missing), ("unwanted", &self.unwanted)] {
            if !items.is_empty() {
                let ids: Vec<String> = items.iter().map(u64::to_string).collect();
                parts.push(format!("{kind} parses of {}", ids.join(", ")));
            }
        }
        let place = match self.blame.span == self.blame.clause_span {
            true => self.blame.clause.clone(),
            false => format!("{value} in {}", self.blame.clause),
        };
        format!(
            "{place}: {}; used by {}",
            parts.join("; "),
            counted(passing, "passing item")
        )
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
    match parsed.and_then(|parsed| work(&parsed, &mut parser.machine)) {
        Err(Fault::Declined | Fault::Error(_) | Fault::Limit(..)) => Ok(None),
        result => result.map(Some),
    }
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
            for blame in waived.blames.iter().flatten() {
                pointers.add(blame.span, 1.0, || blame.clone());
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

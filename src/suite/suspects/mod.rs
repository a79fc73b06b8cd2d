//! The places in a grammar that best account for the items that fail.
//!
//! [`evidence`] ranks the places by what the items' parses and repairs have in them. [`trials`] then
//! changes the likeliest values, one at a time, and runs the items again.

mod evidence;
mod trials;

use super::{Expectation, Item, Record};
use crate::session::{Session, counted};
use crate::solve::{Fault, Limit};
use crate::syntax::{Span, abridged, on_one_line};
use evidence::{Case, Evidence};

use rustc_hash::FxHashSet;
use std::time::{Duration, Instant};
use trials::Mend;

const MOST_NAMED: usize = 5;
/// How many failing items are examined, and how many passing ones. They are spread over the suite.
const MOST_FAILING: usize = 16;
const MOST_PASSING: usize = 400;

/// The items of a run, as far as they are evidence.
#[derive(Default)]
pub struct Suspects {
    failing: Sample,
    passing: Sample,
    /// The ungrammatical items that pass. They clear no value, but a change must not break them.
    refused: Sample,
    /// The failing items that have ended in an error. Parsing them again would only take as long again.
    erring: FxHashSet<u64>,
    /// Whether the search has only a part of a page's time.
    pub is_for_page: bool,
}

/// Every `stride`th item, where the stride doubles whenever there are too many.
#[derive(Default)]
struct Sample {
    items: Vec<Item>,
    seen: usize,
    doublings: u32,
}

impl Sample {
    /// What part of the items it has.
    fn share(&self) -> f64 {
        self.items.len() as f64 / self.seen.max(1) as f64
    }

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

/// One line of the section.
struct Suspect {
    span: Span,
    clause: Span,
    text: String,
}

impl Suspects {
    /// Takes in the result of an item.
    pub fn add(&mut self, record: &Record) {
        let is_judged = record.item.expected != Expectation::Nothing;
        if is_judged && record.found.is_err() {
            self.erring.insert(record.item.id);
        }
        self.add_item(&record.item, record.passed());
    }

    /// The same, where only that much is known of it.
    pub fn add_item(&mut self, item: &Item, has_passed: bool) {
        match item.expected {
            Expectation::Nothing => {}
            _ if !has_passed => self.failing.add(item, MOST_FAILING),
            Expectation::Exactly(0) => self.refused.add(item, MOST_PASSING),
            _ => self.passing.add(item, MOST_PASSING),
        }
    }

    /// The lines of the section; none if no item failed, or the grammar is not a typed one.
    pub fn section(&self, session: &Session) -> Result<Vec<String>, Fault> {
        if self.failing.items.is_empty() || session.application().is_err() {
            return Ok(Vec::new());
        }
        let evidence = Evidence::gather(session, &self.failing, &self.passing, &self.erring)?;
        let limits = session.limits();
        let (clock, seconds) = match limits.get(Limit::Page) / 2 {
            half if self.is_for_page && half < limits.get(Limit::Mending) => (Limit::Page, half),
            _ => (Limit::Mending, limits.get(Limit::Mending)),
        };
        let deadline = Instant::now().checked_add(Duration::from_secs(seconds as u64));
        let passing = [&self.passing.items[..], &self.refused.items].concat();
        let outcome = trials::search(session, &evidence, &self.failing.items, &passing, deadline)?;
        let signature = &session.grammar()?.signature;
        let mends = outcome
            .mends
            .iter()
            .map(|mend| Suspect::of_mend(mend, signature.type_name(mend.to).name()));
        let cases = evidence
            .cases
            .iter()
            .map(|(span, case)| Suspect::of_case(case, evidence.passing_uses(*span)));
        let mut named: Vec<Span> = Vec::new();
        let mut lines = vec!["Suspects, likeliest first:".to_string()];
        for suspect in mends.chain(cases) {
            // One value is enough to send the reader to a clause.
            if let Some(at) = suspect.span.position()
                && named.len() < MOST_NAMED
                && !named
                    .iter()
                    .any(|clause| clause.contains(suspect.span) || *clause == suspect.clause)
            {
                named.push(suspect.clause);
                lines.push(format!("  {}:{}: {}", at.file, at.line, suspect.text));
            }
        }
        // An error, such as a limit that is met, speaks for itself.
        if named.is_empty() && self.erring.len() == self.failing.seen {
            return Ok(Vec::new());
        }
        if named.is_empty() {
            lines[0] = "Suspects: none. No failing item points to a place in the grammar.".into();
        }
        if outcome.is_late || outcome.has_run_out {
            let (limit, amount) = match outcome.is_late {
                true => (clock, counted(seconds, "second")),
                false => (Limit::Changes, limits.get(Limit::Changes).to_string()),
            };
            lines.push(format!("  the search for a change that mends the items stopped at the limit of {amount}; to raise it: --limit {}=N", limit.name()));
        }
        Ok(lines)
    }
}

fn listed(ids: &[u64]) -> String {
    let mut ids = ids.to_vec();
    ids.sort_unstable();
    Vec::from_iter(ids.iter().map(u64::to_string)).join(", ")
}

impl Suspect {
    fn of_mend(mend: &Mend, other: &str) -> Suspect {
        let Mend { value, items, .. } = mend;
        let (own, clause) = (value.span.text(), &value.clause.name);
        Suspect {
            span: value.span,
            clause: value.clause.span,
            text: format!(
                "{own} in {clause}: {other} in its place mends {}, and breaks no item tried",
                listed(items)
            ),
        }
    }

    fn of_case(case: &Case, passing: usize) -> Suspect {
        const LONGEST_VALUE: usize = 30;
        let blame = &case.blame;
        let text = blame.span.text();
        let value = abridged(&on_one_line(&text), LONGEST_VALUE);
        let mut parts = Vec::new();
        for (kind, items) in [("missing", &case.missing), ("unwanted", &case.unwanted)] {
            if !items.is_empty() {
                parts.push(format!("{kind} parses of {}", listed(items)));
            }
        }
        let place = match blame.span == blame.clause_span {
            true => blame.clause.clone(),
            false => format!("{value} in {}", blame.clause),
        };
        Suspect {
            span: blame.span,
            clause: blame.clause_span,
            text: format!(
                "{place}: {}; used by {}",
                parts.join("; "),
                counted(passing, "passing item")
            ),
        }
    }
}

//! The rule application that came nearest to working.

use crate::chart::tasks::try_leniently;
use crate::chart::{Attempt, Chart, Edge, EdgeId, RuleOutcome, try_rule};
use crate::grammar::Grammar;
use crate::solve::{Failure, Fault, Machine, Nearness};
use crate::tfs::Frozen;
use std::cmp::Reverse;

/// How many combinations of a rule and edges are examined in search of the nearest miss.
const MOST_ATTEMPTS: usize = 4_000;
/// How many clashes between plain values, such as of number and gender, make a near miss.
const MOST_CLASHES: u32 = 2;

/// A rule that failed on some edges.
#[derive(Clone, Debug)]
pub struct Miss {
    pub rule: usize,
    pub daughters: Vec<EdgeId>,
    pub attempt: Attempt,
}

/// The failed application that only a few plain values keep from working, if there is one. Among equals
/// it is the one over the most words, and then the one that got furthest. Where an edge spans the
/// sentence already, only a near miss over all of it is of interest.
pub(super) fn nearest_miss(
    grammar: &Grammar,
    machine: &mut Machine,
    chart: &Chart,
) -> Result<Option<Miss>, Fault> {
    let mut starting = vec![Vec::new(); chart.tokens.len() + 1];
    let worded = || {
        (0..)
            .zip(&chart.edges)
            .filter(|(_, edge)| edge.length() > 0)
    };
    for (id, edge) in worded() {
        starting[edge.start].push(id);
    }
    for edges in starting.iter_mut() {
        edges.sort_by_key(|id: &EdgeId| Reverse(chart.edges[*id as usize].length()))
    }
    let length = |edges: &[EdgeId]| {
        edges
            .iter()
            .map(|id| chart.edges[*id as usize].length())
            .sum::<usize>()
    };
    let mut firsts: Vec<(EdgeId, &Edge)> = worded().collect();
    let reach = |edge: &Edge| {
        edge.length() + length(&starting[edge.end][..starting[edge.end].len().min(1)])
    };
    firsts.sort_by_key(|(_, edge)| Reverse(reach(edge)));
    let mut pending: Vec<(usize, Vec<EdgeId>)> = firsts
        .iter()
        .take(MOST_ATTEMPTS)
        .rev()
        .flat_map(|(id, _)| (0..grammar.rules.len()).rev().map(|rule| (rule, vec![*id])))
        .collect();
    let (mut best, is_spanned): (Option<(_, Miss)>, _) =
        (None, chart.spanning(0, chart.tokens.len()).next().is_some());
    for _ in 0..MOST_ATTEMPTS {
        let Some((number, daughters)) = pending.pop() else {
            break;
        };
        let structures: Vec<&Frozen> = daughters
            .iter()
            .map(|id| &*chart.edges[*id as usize].structure)
            .collect();
        let rule = &grammar.rules[number];
        let start = chart.edges[daughters[0] as usize].start;
        // The parser may never have tried these edges, so what goes wrong here is not the sentence's error.
        let attempt = match try_rule(machine, rule, &structures) {
            Err(Fault::Error(_)) => continue,
            Err(Fault::Limit(..)) => break,
            attempt => attempt?,
        };
        let end = start + length(&daughters);
        let longer = starting[end]
            .iter()
            .rev()
            .map(|next| (number, [daughters.as_slice(), &[*next]].concat()));
        let is_whole = end - start == chart.tokens.len();
        let is_gap = if is_spanned {
            is_whole
        } else {
            daughters.len() == 1 || chart.spanning(start, end).next().is_none()
        };
        let (clashes, nearness) = match &attempt.outcome {
            RuleOutcome::NeedsMore => {
                pending.extend(longer);
                continue;
            }
            RuleOutcome::Builds(_) | RuleOutcome::NeedsFewer => continue,
            _ if !is_gap && daughters.len() > 1 => continue,
            // Daughters that get as far as a goal have come nearer than any that clash.
            RuleOutcome::UpToProlog => (Some(1), Nearness::COMPLETE),
            RuleOutcome::Fails(failure)
                if failure.clash.is_none()
                    && grammar.conventions().parsing.failed_goal_is_near_miss =>
            {
                (Some(1), Nearness::COMPLETE)
            }
            RuleOutcome::Fails(failure) => {
                let mut lenient = (1..=MOST_CLASHES).filter_map(|count| {
                    Some((count, try_leniently(machine, rule, &structures, count)?))
                });
                let found = lenient.next();
                if let Some((_, RuleOutcome::NeedsMore)) = found {
                    pending.extend(longer);
                }
                (
                    found
                        .filter(|(_, outcome)| matches!(outcome, RuleOutcome::Builds(_)))
                        .map(|(count, _)| count),
                    failure.nearness,
                )
            }
        };
        // A rule of one daughter that fails on a word is the usual case, and explains nothing.
        let clashes = clashes.filter(|_| daughters.len() > 1 || is_whole);
        let tested = if clashes.is_some() {
            daughters.len()
        } else {
            tested_daughters(&attempt, daughters.len())
        };
        let rank = (
            clashes.map(Reverse),
            length(&daughters[..tested]),
            attempt.taken == daughters.len(),
            nearness,
        );
        let is_telling = clashes.is_some() || !is_spanned && attempt.taken == daughters.len();
        if is_gap && is_telling && best.as_ref().is_none_or(|(known, _)| rank > *known) {
            best = Some((
                rank,
                Miss {
                    rule: number,
                    daughters,
                    attempt,
                },
            ));
        }
    }
    Ok(best.map(|(_, miss)| miss))
}

/// How many of the `given` daughters count: those after the one that clashes have not been put to the test.
fn tested_daughters(attempt: &Attempt, given: usize) -> usize {
    let RuleOutcome::Fails(Failure {
        clash: Some(clash), ..
    }) = &attempt.outcome
    else {
        return given;
    };
    let untested = clash.root.filter(|back| *back < given).unwrap_or(0);
    (given - untested).max(2).min(given)
}

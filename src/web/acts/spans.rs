//! Every rule, tried on the edges over two spans of the user's choice.

use super::why_not::{rule_key, trial_link};
use crate::chart::{Attempt, EdgeId, RuleOutcome, try_rule};
use crate::session::Parsed;
use crate::solve::{Fault, Limit, Machine};
use crate::web::Context;
use maud::{Markup, html};
use serde_json::{Value, json};
use std::cmp::Reverse;

/// The letter that the keys of each daughter's words begin with, as in `l0=on`, and what it is called.
const DAUGHTERS: [(&str, &str); 2] = [("l", "First daughter"), ("r", "Second daughter")];

/// From the first word that is ticked for a daughter to the last.
fn chosen(context: Context, parsed: &Parsed, letter: &str) -> Option<(usize, usize)> {
    let positions = 0..parsed.parse.chart.tokens.len();
    let ticked: Vec<usize> = positions
        .filter(|position| {
            context
                .request
                .get(&format!("{letter}{position}"))
                .is_some()
        })
        .collect();
    Some((*ticked.first()?, ticked.last()? + 1))
}

pub fn picker(context: Context, parsed: &Parsed) -> Markup {
    let fields = html! {
        @for (letter, name) in DAUGHTERS {
            @let (start, end) = chosen(context, parsed, letter).unwrap_or_default();
            fieldset.span {
                legend { (name) }
                @for (position, word) in parsed.parse.chart.tokens.iter().enumerate() {
                    label { input type="checkbox" name={ (letter) (position) } checked[(start..end).contains(&position)]; (word) }
                }
            }
        }
        button { "Try every rule" }
    };
    context.sentence_form("whynot", fields)
}

/// A greater one came nearer to building an edge.
fn nearness(attempt: &Attempt) -> impl Ord + use<> {
    match &attempt.outcome {
        RuleOutcome::Builds(_) => (3, 0, None),
        RuleOutcome::UpToProlog => (2, 0, None),
        RuleOutcome::Fails(failure) => (1, attempt.taken, Some(failure.nearness)),
        RuleOutcome::NeedsMore | RuleOutcome::NeedsFewer => (0, 0, None),
    }
}

/// For each rule, the edges on which it comes nearest. There is nothing to show if no span is chosen.
pub fn results(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
) -> Result<Option<(Markup, Value)>, Fault> {
    let (grammar, chart) = (&parsed.grammar, &parsed.parse.chart);
    let spans: Vec<(usize, usize)> = DAUGHTERS
        .iter()
        .filter_map(|(letter, _)| chosen(context, parsed, letter))
        .collect();
    if spans.is_empty() {
        return Ok(None);
    }
    let mut choices: Vec<Vec<EdgeId>> = vec![Vec::new()];
    for (start, end) in &spans {
        let extended = |earlier: &Vec<EdgeId>| {
            Vec::from_iter(
                chart
                    .spanning(*start, *end)
                    .map(|(id, _)| [earlier, &[id][..]].concat()),
            )
        };
        choices = choices.iter().flat_map(extended).collect();
    }
    let most = (context.session.limits().get(Limit::Repairs) / grammar.rules.len().max(1)).max(1);
    let mut best = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let mut attempts = Vec::new();
        for edges in choices.iter().take(most) {
            let structures: Vec<_> = edges
                .iter()
                .map(|id| &*chart.edges[*id as usize].structure)
                .collect();
            attempts.push((index, edges, try_rule(machine, rule, &structures)?));
        }
        best.extend(
            attempts
                .into_iter()
                .max_by_key(|(_, _, attempt)| nearness(attempt)),
        );
    }
    best.sort_by_key(|(_, _, attempt)| Reverse(nearness(attempt)));
    let html = html! {
        @for (start, end) in spans.iter().filter(|(start, end)| chart.spanning(*start, *end).next().is_none()) {
            p.problem { "No edge spans \"" (chart.words(*start, *end)) "\". Try its parts." }
        }
        @if spans.len() == 2 && spans[0].1 != spans[1].0 {
            p.problem { "These spans do not follow one another, so the parser never tries them together." }
        }
        @if choices.len() > most {
            p.problem { "Each rule was tried on " (most) " of " (choices.len()) " choices of edges. To raise that: --limit repairs=N" }
        }
        @if !best.is_empty() {
            table.listing.trials {
                tr { th { "Rule" } th { "At best" } }
                @for (index, edges, attempt) in &best {
                    tr {
                        td { (trial_link(context, grammar.rules[*index].name.name(), &rule_key(parsed, *index), edges, &[])) }
                        td { (context.located(&attempt.reason(grammar, chart, edges))) }
                    }
                }
            }
        }
    };
    let entry = |(index, edges, attempt): &(usize, &Vec<EdgeId>, Attempt)| {
        json!({
            "rule": grammar.rules[*index].name.name(), "edges": edges,
            "applies": matches!(attempt.outcome, RuleOutcome::Builds(_)), "reason": attempt.reason(grammar, chart, edges)
        })
    };
    Ok(Some((html, best.iter().map(entry).collect())))
}

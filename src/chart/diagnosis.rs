//! Why a sentence has no parse.

use super::miss::{Miss, nearest_miss};
use super::{Attempt, Chart, Edge, EdgeId, Licence, RuleOutcome, entries_for, try_rule};
use crate::grammar::{Grammar, Rule};
use crate::solve::{Fault, Machine};
use crate::syntax::near_matches;
use std::cmp::Reverse;

/// The reasons in words, and the step that came nearest to working.
#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    pub lines: Vec<String>,
    pub nearest: Option<Miss>,
}

impl Diagnosis {
    /// Examines a chart that holds no parse.
    pub fn new(
        grammar: &Grammar,
        machine: &mut Machine,
        chart: &Chart,
        root: Option<&Rule>,
    ) -> Result<Diagnosis, Fault> {
        let mut diagnosis = Diagnosis {
            lines: unknown_words(grammar, chart),
            nearest: None,
        };
        if !diagnosis.lines.is_empty() {
            return Ok(diagnosis);
        }
        if let Some(root) = root {
            for (id, edge) in chart.spanning(0, chart.tokens.len()).take(20) {
                let reason =
                    try_rule(machine, root, &[&edge.structure])?.reason(grammar, chart, &[]);
                let line = format!(
                    "{} spans the sentence, but does not meet {}: {reason}",
                    name(grammar, chart, id),
                    root.name
                );
                if !diagnosis.lines.contains(&line) && diagnosis.lines.len() < 3 {
                    diagnosis.lines.push(line);
                }
            }
        }
        if diagnosis.lines.is_empty() {
            let pieces: Vec<String> = longest_pieces(chart)
                .into_iter()
                .map(|id| name(grammar, chart, id))
                .collect();
            diagnosis
                .lines
                .push(format!("the longest pieces found: {}", pieces.join(", ")));
        }
        diagnosis.nearest = nearest_miss(grammar, machine, chart)?;
        if let Some(Miss {
            rule,
            daughters,
            attempt,
        }) = &diagnosis.nearest
        {
            let names: Vec<String> = daughters
                .iter()
                .map(|id| name(grammar, chart, *id))
                .collect();
            let reason = attempt.reason(grammar, chart, daughters);
            diagnosis.lines.push(format!(
                "the nearest miss: the rule {} on {}: {reason}",
                grammar.rules[*rule].name,
                names.join(" + ")
            ));
        }
        Ok(diagnosis)
    }
}

impl Attempt {
    /// The outcome in words. `daughters` are the edges that were tried, if they are to be named.
    pub fn reason(&self, grammar: &Grammar, chart: &Chart, daughters: &[EdgeId]) -> String {
        let failure = match &self.outcome {
            RuleOutcome::Builds(_) => return "it applies".into(),
            RuleOutcome::NeedsMore => return "it needs a further daughter".into(),
            RuleOutcome::NeedsFewer => return "it is complete with fewer daughters".into(),
            RuleOutcome::UpToProlog => {
                return "the daughters fit, so it is up to a Prolog goal".into();
            }
            RuleOutcome::Fails(failure) => failure,
        };
        let clash = failure.clash.as_ref().map(|clash| {
            let owner = clash.root.filter(|_| !daughters.is_empty()).map(|back| {
                match self.taken.checked_sub(back + 1) {
                    Some(index) => format!(" of {}", name(grammar, chart, daughters[index])),
                    None => " of the mother".into(),
                }
            });
            format!("{clash}{}", owner.unwrap_or_default())
        });
        let origins: Vec<String> = failure.origins.iter().map(ToString::to_string).collect();
        match (clash, origins.join(", by way of ")) {
            (None, origins) if origins.is_empty() => "a goal fails".into(),
            (None, origins) => format!("failure in {origins}"),
            (Some(clash), origins) if origins.is_empty() => clash,
            (Some(clash), origins) => format!("{clash}, in {origins}"),
        }
    }
}

/// An edge as its words in quotes, with the rule that built it.
fn name(grammar: &Grammar, chart: &Chart, id: EdgeId) -> String {
    let edge = &chart.edges[id as usize];
    match edge.derivations[0].licence {
        Licence::Empty(_) => "an empty category".into(),
        Licence::Entry(_) => format!("\"{}\"", chart.words(edge.start, edge.end)),
        rule => format!(
            "\"{}\" ({})",
            chart.words(edge.start, edge.end),
            rule.name(grammar)
        ),
    }
}

fn unknown_words(grammar: &Grammar, chart: &Chart) -> Vec<String> {
    const MOST_NAMED: usize = 20;
    let mut unknown = indexmap::IndexMap::new();
    for (position, token) in chart.tokens.iter().enumerate() {
        if chart.spanning(position, position + 1).next().is_none() && unknown.len() < MOST_NAMED {
            unknown.insert(
                token,
                entries_for(grammar, token, position).next().is_some(),
            );
        }
    }
    let describe = |(token, has_entry): (&String, bool)| {
        let near = near_matches(token, grammar.lexicon.spellings(true).map(|(form, _)| form));
        match grammar.token_hook {
            Some(hook) if has_entry => format!("{hook}/3 fails on every entry of \"{token}\""),
            _ if grammar.lexicon.lookup(token).next().is_some() => {
                format!("\"{token}\" is only a lexeme, not a word form")
            }
            _ if let Some(quote) = token
                .chars()
                .find(|c| ('\u{2018}'..='\u{201f}').contains(c)) =>
            {
                format!(
                    "unknown word \"{token}\", which has a curly quote {quote} (U+{:04X})",
                    quote as u32
                )
            }
            _ if token.contains(char::is_control) => {
                format!("unknown word {token:?}, which has a control character")
            }
            _ if near.is_empty() => format!("unknown word \"{token}\""),
            _ => format!(
                "unknown word \"{token}\" (did you mean {}?)",
                near.join(" or ")
            ),
        }
    };
    let lines: Vec<String> = unknown.into_iter().map(describe).collect();
    if chart.tokens.is_empty() {
        vec!["there are no words".into()]
    } else {
        lines
    }
}

/// Edges that cover the sentence, the longest chosen first, from left to right.
fn longest_pieces(chart: &Chart) -> Vec<EdgeId> {
    let mut edges: Vec<(EdgeId, &Edge)> = (0..)
        .zip(&chart.edges)
        .filter(|(_, edge)| edge.length() > 0)
        .collect();
    edges.sort_by_key(|(_, edge)| (Reverse(edge.length()), edge.start, edge.chain));
    let mut pieces: Vec<(EdgeId, &Edge)> = Vec::new();
    for (id, edge) in edges {
        if pieces
            .iter()
            .all(|(_, piece)| piece.end <= edge.start || edge.end <= piece.start)
        {
            pieces.push((id, edge));
        }
    }
    pieces.sort_by_key(|(_, edge)| edge.start);
    pieces.into_iter().map(|(id, _)| id).collect()
}

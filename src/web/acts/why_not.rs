//! A rule tried on edges of the user's choice.

use super::causes::{causes, narrowed};
use super::chart::{charted, edge_number};
use super::content::Content;
use super::spans;
use crate::chart::{Attempt, EdgeId, RuleOutcome, demand, try_rule};
use crate::grammar::Rule;
use crate::session::Parsed;
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Diagnostic, Severity};
use crate::tfs::Frozen;
use crate::web::Context;
use maud::{Markup, html};
use serde_json::json;

/// The value of `rule` that stands for the description that a whole sentence must meet.
pub const ROOT: &str = "(root)";

/// A rule by its name or, since names may repeat, by its number from 1.
fn chosen_rule<'p>(parsed: &'p Parsed, name: &str) -> Result<&'p Rule, Fault> {
    let rules = &parsed.grammar.rules;
    let named = rules.iter().find(|rule| rule.name.name() == name);
    let numbered = || rules.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    let unknown = || {
        Diagnostic::plain(format!("There is no rule {name}."))
            .suggest(name, rules.iter().map(|rule| rule.name.name()))
    };
    Ok(named
        .or_else(numbered)
        .or(parsed.sentence.root.as_ref().filter(|_| name == ROOT))
        .ok_or_else(unknown)?)
}

/// The value of `rule` for the rule with this index.
pub fn rule_key(parsed: &Parsed, index: usize) -> String {
    let rules = &parsed.grammar.rules;
    let is_first = rules[..index]
        .iter()
        .all(|rule| rule.name != rules[index].name);
    if is_first {
        rules[index].name.to_string()
    } else {
        (index + 1).to_string()
    }
}

pub fn why_not(context: Context) -> Result<Content, Fault> {
    let (parsed, mut edges) = (charted(context)?, Vec::new());
    while let Some(id) = edge_number(context, &parsed, &format!("e{}", edges.len() + 1))? {
        edges.push(id);
    }
    let form = form(context, &parsed, &edges);
    let mut content = context.session.with_machine(|_, machine| {
        if let Some(name) = context.request.get("rule") {
            return trial(
                context,
                &parsed,
                machine,
                chosen_rule(&parsed, name)?,
                &edges,
            );
        }
        if let Some((html, trials)) = spans::results(context, &parsed, machine)? {
            return Ok(Content {
                html,
                json: json!({ "trials": trials }),
                ..Content::default()
            });
        }
        if !parsed.parse.roots.is_empty() {
            return Ok(Content::default());
        }
        let diagnosis = parsed.diagnose(machine)?;
        Ok(Content {
            html: causes(context, &parsed.grammar, &diagnosis)?,
            json: json!({ "why": diagnosis.lines() }),
            ..Content::default()
        })
    })?;
    content.html = html! {
    (content.html)
    section { h2 { "Try every rule on two spans" } (spans::picker(context, &parsed)) }
    section { h2 { "Try one rule on some edges" } (form) }
    };
    Ok(content.titled(format!(
        "Why not? \"{}\"",
        parsed.parse.chart.tokens.join(" ")
    )))
}

/// A link to the trial of a rule, by its key, on some edges. `more` are further keys of the request.
pub fn trial_link(
    context: Context,
    text: &str,
    rule: &str,
    edges: &[EdgeId],
    more: &[(&str, &str)],
) -> Markup {
    let daughters: Vec<[String; 2]> = edges
        .iter()
        .zip(1..)
        .map(|(edge, place)| [format!("e{place}"), edge.to_string()])
        .collect();
    let mut values = vec![("act", "whynot"), ("rule", rule)];
    values.extend(
        daughters
            .iter()
            .map(|[key, edge]| (key.as_str(), edge.as_str())),
    );
    values.extend(more);
    context.sentence_link(text, &values)
}

fn edge_name(parsed: &Parsed, id: EdgeId) -> String {
    let (chart, edge) = (&parsed.parse.chart, &parsed.parse.chart.edges[id as usize]);
    format!(
        "{id}: \"{}\" ({})",
        chart.words(edge.start, edge.end),
        edge.derivations[0].licence.name(&parsed.grammar)
    )
}

fn form(context: Context, parsed: &Parsed, chosen: &[EdgeId]) -> Markup {
    let rules = parsed
        .grammar
        .rules
        .iter()
        .enumerate()
        .map(|(index, rule)| (rule_key(parsed, index), rule.name));
    let rules = rules.chain(
        parsed
            .sentence
            .root
            .iter()
            .map(|root| (ROOT.into(), root.name)),
    );
    let most = context.session.limits().get(Limit::Drawn);
    let offered = || {
        (0..parsed.parse.chart.edges.len() as EdgeId)
            .filter(|id| (*id as usize) < most || chosen.contains(id))
    };
    context.sentence_form(
        "whynot",
        html! {
            select name="rule" aria-label="Rule" {
                @for (key, name) in rules {
                    option value=(key) selected[context.request.get("rule") == Some(&key)] { (name) }
                }
            }
            @for place in 0..chosen.len().max(1) + 1 {
                select name={ "e" (place + 1) } aria-label={ "Daughter " (place + 1) } {
                    option value="" { "no daughter " (place + 1) }
                    @for id in offered() {
                        option value=(id) selected[chosen.get(place) == Some(&id)] { (edge_name(parsed, id)) }
                    }
                }
            }
            button { "Try" }
            (context.sentence_link("Chart", &[("act", "chart")]))
        },
    )
}

/// What comes of giving `rule` these edges.
pub fn trial(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
    rule: &Rule,
    edges: &[EdgeId],
) -> Result<Content, Fault> {
    let (grammar, chart) = (&parsed.grammar, &parsed.parse.chart);
    let structures: Vec<&Frozen> = edges
        .iter()
        .map(|id| &*chart.edges[*id as usize].structure)
        .collect();
    let attempt = try_rule(machine, rule, &structures)?;
    let (reason, mut origins) = (attempt.reason(grammar, chart, edges), Vec::new());
    let worded: Vec<_> = edges
        .iter()
        .map(|id| &chart.edges[*id as usize])
        .filter(|edge| edge.length() > 0)
        .collect();
    let are_adjacent = worded.windows(2).all(|pair| pair[0].end == pair[1].start);
    let parts = match &attempt.outcome {
        RuleOutcome::Builds(mother) => {
            vec![context.structure(grammar, mother)?.titled("The mother")]
        }
        RuleOutcome::Fails(failure) => {
            origins.extend(failure.origins.iter().map(|origin| {
                Diagnostic::error(origin.span, format!("It fails in {}.", origin.name))
            }));
            if origins.is_empty() && failure.clash.is_none() {
                origins.push(Diagnostic::error(rule.span, "A goal of this rule fails."));
            }
            clashing(context, parsed, machine, rule, edges, &attempt)?
        }
        _ => Vec::new(),
    };
    let fails = matches!(attempt.outcome, RuleOutcome::Fails(_));
    let html = html! {
        p.verdict.problem[fails] { b { (rule.name) } ": " (context.located(&reason)) "." }
        @if !are_adjacent {
            p.problem { "These edges do not follow one another, so the parser never tries them together." }
        }
        @for origin in origins { pre.source { (context.located(&Diagnostic { severity: Severity::Note, ..origin }.to_string())) } }
        @let sides = html! { @for part in &parts { div { h3 { (part.title) } (part.html) } } };
        @if fails { (narrowed(sides)) } @else { div.beside { (sides) } }
    };
    let path = if let RuleOutcome::Fails(failure) = &attempt.outcome {
        failure.clash.as_ref().map(|clash| &clash.path)
    } else {
        None
    };
    let Content {
        json: structures,
        figures,
        ..
    } = Content::list(String::new(), parts);
    let applies = matches!(attempt.outcome, RuleOutcome::Builds(_));
    let json = json!({
        "rule": rule.name.name(), "edges": edges, "applies": applies, "reason": reason, "path": path,
        "structures": structures
    });
    Ok(Content {
        title: String::new(),
        html,
        json,
        figures,
    })
}

/// What the rule asks of the daughter that is to blame, and that daughter, with the clash marked in both.
fn clashing(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
    rule: &Rule,
    edges: &[EdgeId],
    attempt: &Attempt,
) -> Result<Vec<Content>, Fault> {
    let structures: Vec<&Frozen> = edges
        .iter()
        .map(|id| &*parsed.parse.chart.edges[*id as usize].structure)
        .collect();
    let (RuleOutcome::Fails(failure), Some(last)) =
        (&attempt.outcome, attempt.taken.checked_sub(1))
    else {
        return Ok(Vec::new());
    };
    let marked = |structure: &Frozen, path: Option<&[String]>, title: String| {
        Ok::<_, Fault>(
            context
                .structure_at(&parsed.grammar, structure, path)?
                .titled(title),
        )
    };
    let title = |place: usize| {
        format!(
            "Daughter {}, edge {}",
            place + 1,
            edge_name(parsed, edges[place])
        )
    };
    let path_in = |place: usize| {
        failure
            .clash
            .as_ref()
            .filter(|clash| clash.root == Some(last - place))
            .map(|clash| clash.path.as_slice())
    };
    let sought = demand(machine, rule, &structures[..last]).or(attempt.sought.clone());
    let direct = sought.as_ref().and_then(|sought| {
        machine.store.trying(|store| {
            let [sought, found] =
                [sought, structures[last]].map(|structure| store.thaw(structure).item(0));
            store.clash_between(sought, found)
        })
    });
    let (path, mut parts) = (
        direct
            .as_ref()
            .map(|clash| clash.path.as_slice())
            .or(path_in(last)),
        Vec::new(),
    );
    for place in (0..last).filter(|place| path.is_none() || path_in(*place).is_some()) {
        parts.push(marked(structures[place], path_in(place), title(place))?);
    }
    if let Some(sought) = sought
        .as_ref()
        .filter(|sought| **sought != Frozen::blank(1))
    {
        parts.push(marked(
            sought,
            path,
            format!("What the rule asks of daughter {}", last + 1),
        )?);
    }
    parts.push(marked(structures[last], path, title(last))?);
    Ok(parts)
}

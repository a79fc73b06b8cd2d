//! The chart, its edges and its tasks.

use super::content::Content;
use super::sentence::sentence;
use crate::chart::{ActiveEdge, EdgeId, Strategy, tasks};
use crate::session::{Panel, Parsed, Part};
use crate::solve::Fault;
use crate::web::Context;
use maud::{Markup, html};
use serde_json::json;

/// The sentence of a request, parsed by the manual's algorithm unless the packed chart is asked for.
pub fn charted(context: Context) -> Result<Parsed, Fault> {
    let is_packed = context.request.get("chart") == Some("packed");
    context.session.parse(
        sentence(context)?,
        if is_packed {
            Strategy::Fast
        } else {
            Strategy::Manual
        },
    )
}

/// The edge that a key of the request numbers, if the key is there.
pub fn edge_number(context: Context, parsed: &Parsed, key: &str) -> Result<Option<EdgeId>, Fault> {
    match context
        .request
        .optional_number(key, "the number of an edge")?
    {
        Some(number) if number >= parsed.parse.chart.edges.len() => {
            Err(Fault::plain(format!("There is no edge {number}.")))
        }
        number => Ok(number.map(|number| number as EdgeId)),
    }
}

fn vertices<const N: usize>(context: Context, parsed: &Parsed) -> Result<[usize; N], Fault> {
    let mut vertices = [0; N];
    for (index, key) in ["a1", "a2", "a3"].into_iter().enumerate().take(N) {
        vertices[index] = context.request.number(key, "a node number")?;
    }
    let last = parsed.parse.chart.tokens.len();
    let are_in_order = vertices.is_sorted() && vertices[N - 1] <= last;
    are_in_order
        .then_some(vertices)
        .ok_or_else(|| Fault::plain(format!("Node numbers must be in order, from 0 to {last}.")))
}

/// One row for each span.
pub fn overview(context: Context, parsed: &Parsed) -> Content {
    let (chart, text) = (
        &parsed.parse.chart,
        context.request.get("str").unwrap_or(""),
    );
    let spans = chart.overview();
    let html = html! {
        table.listing {
            tr { th { "From" } th { "To" } th { "Words" } th { "Inactive" } th { "Active" } }
            @for ((start, end), counts) in &spans {
                tr {
                    td { (start) } td { (end) } td { (chart.words(*start, *end)) }
                    @for (act, count) in ["inactive", "active"].iter().zip(counts) {
                        td {
                            (context.link(&count.to_string(),
                                &[("act", act), ("str", text), ("a1", &start.to_string()), ("a2", &end.to_string())]))
                        }
                    }
                }
            }
        }
    };
    let span = |((start, end), [inactive, active]): &((usize, usize), [usize; 2])| {
        json!({
            "start": start, "end": end, "inactive": inactive, "active": active
        })
    };
    Content {
        title: "The chart".into(),
        html,
        json: spans.iter().map(span).collect(),
        figures: Vec::new(),
    }
}

pub fn inactive(context: Context) -> Result<Content, Fault> {
    let parsed = charted(context)?;
    let ([start, end], chart) = (vertices(context, &parsed)?, &parsed.parse.chart);
    let mut parts = Vec::new();
    for (id, edge) in chart.spanning(start, end) {
        let title = format!(
            "Edge {id}, by {}",
            edge.derivations[0].licence.name(&parsed.grammar)
        );
        parts.push(
            context
                .structure(&parsed.grammar, &edge.structure)?
                .titled(title),
        );
    }
    Ok(Content::list(
        format!(
            "Inactive edges from {start} to {end}, \"{}\" ({})",
            chart.words(start, end),
            parts.len()
        ),
        parts,
    ))
}

pub fn active_edge(context: Context, parsed: &Parsed, edge: &ActiveEdge) -> Result<Content, Fault> {
    let rule = &parsed.grammar.rules[edge.rule as usize];
    let panel = context.session.rule_panel(
        &parsed.grammar,
        rule,
        &edge.frame,
        edge.step,
        context.medium(),
    )?;
    Ok(context.draw(&panel, false, &[])?.titled(format!(
        "Active edge from {} to {}, by {}",
        edge.start, edge.end, rule.name
    )))
}

pub fn active(context: Context) -> Result<Content, Fault> {
    let parsed = charted(context)?;
    let ([start, end], chart) = (vertices(context, &parsed)?, &parsed.parse.chart);
    let parts: Vec<Content> = chart
        .active_over(start, end)
        .map(|edge| active_edge(context, &parsed, edge))
        .collect::<Result<_, _>>()?;
    Ok(Content::list(
        format!(
            "Active edges from {start} to {end}, \"{}\" ({})",
            chart.words(start, end),
            parts.len()
        ),
        parts,
    ))
}

pub fn task_form(context: Context) -> Markup {
    context.form("anatasks", html! {
        h2 { "Task analysis" }
        input.sentence name="str" value=[context.request.get("str")] placeholder="A sentence" aria-label="Sentence" required;
        @for (key, label, default) in [("a1", "active from", "0"), ("a2", "to", "1"), ("a3", "inactive to", "2")] {
            label {
                (label) " " input type="number" min="0" name=(key) value=(context.request.get(key).unwrap_or(default));
            }
        }
        select name="a4" aria-label="Outcome" {
            option value="fail" { "failing" }
            option value="unif" selected[context.request.get("a4") == Some("unif")] { "unifying" }
        }
        button { "Analyse" }
    })
}

pub fn task_analysis(context: Context) -> Result<Content, Fault> {
    let failing = match context.request.get("a4").unwrap_or("fail") {
        "fail" => true,
        "unif" => false,
        other => {
            return Err(Fault::plain(format!(
                "a4 must be fail or unif, but is {other}."
            )));
        }
    };
    let parsed = charted(context)?;
    let (vertices @ [start, middle, end], chart) =
        (vertices(context, &parsed)?, &parsed.parse.chart);
    let mut parts = Vec::new();
    for task in context
        .session
        .with_machine(|grammar, machine| tasks(grammar, machine, chart, vertices))?
    {
        if task.clash.is_some() != failing {
            continue;
        }
        let (rule, edge) = (
            &parsed.grammar.rules[task.active.rule as usize],
            &chart.edges[task.inactive as usize],
        );
        let marked = |panel: Panel| {
            let daughter = panel
                .rows
                .iter()
                .find(|(part, _)| matches!(part, Part::Daughter | Part::Structure));
            let marks = task
                .clash
                .iter()
                .zip(daughter)
                .map(|(clash, (_, items))| panel.sheet.follow(items[0], &clash.path));
            context.draw(&panel, false, &Vec::from_iter(marks))
        };
        let active = context.session.rule_panel(
            &parsed.grammar,
            rule,
            &task.active.frame,
            task.active.step,
            context.medium(),
        )?;
        let active = marked(active)?.titled(format!(
            "Active edge from {start} to {middle}, by {}",
            rule.name
        ));
        let found = marked(context.session.structure_panel(
            &parsed.grammar,
            &edge.structure,
            context.medium(),
        )?)?;
        let html = html! {
            @if let Some(clash) = &task.clash { p.problem { "Failure: " (clash) "." } }
            div.beside {
                div { h3 { "The active edge" } (active.html) } div { h3 { "The inactive edge" } (found.html) }
            }
        };
        let clash = task
            .clash
            .map(|clash| json!({ "left": clash.left, "right": clash.right, "path": clash.path }));
        parts.push(Content {
            title: active.title,
            html,
            json: json!({ "active": active.json, "inactive": found.json, "clash": clash }),
            figures: [active.figures, found.figures].concat(),
        });
    }
    let (kind, first, second) = (
        if failing { "Failing" } else { "Unifying" },
        chart.words(start, middle),
        chart.words(middle, end),
    );
    let content = Content::list(
        format!("{kind} tasks for [{first}] + [{second}] ({})", parts.len()),
        parts,
    );
    Ok(Content {
        html: html! {
            (content.html) p { (context.sentence_link("Try any rule on any edges", &[("act", "whynot")])) }
            (task_form(context))
        },
        ..content
    })
}

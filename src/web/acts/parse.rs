//! The analyses of a sentence.

use super::content::Content;
use super::sentence::sentence;
use super::{chart, why_not};
use crate::chart::{Diagnosis, Strategy};
use crate::grammar::Grammar;
use crate::render::{self, Branch, Figure, json::object};
use crate::session::Parsed;
use crate::solve::{Fault, Machine};
use crate::syntax::Atom;
use crate::tfs::Frozen;
use crate::web::{Context, Delivery};
use maud::{Markup, html};
use serde_json::Value;

impl Context<'_> {
    /// The first structure of a frozen tuple.
    pub fn structure(self, grammar: &Grammar, structure: &Frozen) -> Result<Content, Fault> {
        self.draw(
            &self
                .session
                .structure_panel(grammar, structure, self.medium())?,
            false,
            &[],
        )
    }
}

pub fn parse(context: Context) -> Result<Content, Fault> {
    let (session, with_chart) = (context.session, context.request.get("a2") == Some("yes"));
    let post = session.postparse_procedure(context.request.get("a1").unwrap_or("nomod"))?;
    let (content, printed) = session.printing_for(context.medium(), || {
        let parsed = session.parse(
            session.for_showing(sentence(context)?, post)?,
            if with_chart {
                Strategy::Manual
            } else {
                Strategy::Fast
            },
        )?;
        let mut content =
            session.with_machine(|_, machine| analyses(context, &parsed, machine, post))?;
        if with_chart {
            let overview = chart::overview(context, &parsed);
            content.html =
                html! { (content.html) section { h2 { (overview.title) } (overview.html) } };
            content.json["chart"] = overview.json;
        }
        Ok::<_, Fault>(content)
    });
    content.map(|content| Content {
        html: html! {
            @if !printed.is_empty() { div.printed { (maud::PreEscaped(render::harmless(&printed))) } } (content.html)
        },
        ..content
    })
}

/// The analyses of a parsed sentence, after the postparse procedure `post`, or why it has none.
pub fn analyses(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
    post: Option<Atom>,
) -> Result<Content, Fault> {
    let (chart, total) = (&parsed.parse.chart, parsed.parse.told_count());
    let diagnosis = if parsed.parse.roots.is_empty() {
        parsed.diagnose(machine)?
    } else {
        Diagnosis::default()
    };
    let (failure, why) = (
        nearest_failure(context, parsed, machine, &diagnosis)?,
        diagnosis.lines(),
    );
    let (mut sections, mut data, mut figures) = (Vec::new(), Vec::new(), Vec::new());
    for (reading, number) in parsed
        .readings(machine, post, context.session.options.max_results)?
        .iter()
        .zip(1..)
    {
        let branch = Branch::new(&reading.tree, chart, &parsed.grammar);
        let panels = reading.structures.iter().map(|structure| {
            context
                .session
                .structure_panel(&parsed.grammar, structure, context.medium())
        });
        let panels = panels.collect::<Result<Vec<_>, _>>()?;
        let mut drawn = panels
            .iter()
            .map(|panel| context.draw(panel, false, &[]))
            .collect::<Result<Vec<_>, _>>()?;
        sections.push(html! {
            section.analysis {
                h2 { "Parse " (number) " of " (total) }
                p.links {
                    @if number > 1 {
                        (context.sentence_link(&format!("Compare with parse {}", number - 1),
                            &[("act", "compare"), ("a1", &(number - 1).to_string()), ("a2", &number.to_string())]))
                    }
                    (context.exports("Tree", figures.len() + 1))
                    @if !drawn.is_empty() { (context.exports("Structure", figures.len() + 2)) }
                }
                (context.linked_tree(&branch, number, None))
                @for (structure, index) in drawn.iter().zip(1..) {
                    @if let Some(name) = post { h3 { "Result " (index) " of " (drawn.len()) " (" (name) ")" } }
                    (structure.html)
                }
                @if drawn.is_empty() { p { "The postparse procedure gives no result." } }
            }
        });
        figures.push(Figure::Tree(branch.clone()));
        drawn
            .iter_mut()
            .for_each(|structure| figures.append(&mut structure.figures));
        let mut structures = drawn.into_iter().map(|structure| structure.json);
        let mut fields = vec![("tree", render::json::tree(&branch))];
        fields.push(if post.is_some() {
            ("results", structures.collect())
        } else {
            ("structure", structures.next().into())
        });
        fields.extend(
            panels
                .first()
                .filter(|panel| !panel.sheet.waiting.is_empty())
                .map(|panel| ("waiting", render::json::waiting(&panel.sheet))),
        );
        data.push(object(fields));
    }
    let html = html! {
        p {
            "Number of parses: " (total) "." @if let Some(name) = post { " Postparse procedure: " (name) "." }
            " " (context.sentence_link("Draw the chart", &[("act", "chart")]))
        }
        @if !why.is_empty() { ul.why { @for line in &why { li { (line) } } } }
        @if let Some(failure) = &failure { (failure) }
        @for section in &sections { (section) }
        @if total != sections.len().to_string() { p { "Shown: " (sections.len()) " of " (total) "." } }
    };
    // A count beyond 2^53 would lose digits as a JSON number, and a bound is no count.
    let count: Value = total
        .parse::<u64>()
        .ok()
        .filter(|count| *count < 1 << 53)
        .map_or_else(|| total.to_string().into(), Value::from);
    let text = context
        .request
        .get("str")
        .map_or_else(|| chart.tokens.join(" "), String::from);
    let json = object([
        ("sentence", text.into()),
        ("tokens", chart.tokens.clone().into()),
        ("parses", count),
        ("analyses", data.into()),
        ("why", why.into()),
    ]);
    Ok(Content {
        title: format!(
            "\"{}\": {}",
            chart.tokens.join(" "),
            parsed.parse.told_parses()
        ),
        html,
        json,
        figures,
    })
}

/// The step that came nearest to giving a parse, as the "why not" page shows it.
fn nearest_failure(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
    diagnosis: &Diagnosis,
) -> Result<Option<Markup>, Fault> {
    let spanning = parsed
        .parse
        .chart
        .spanning(0, parsed.sentence.tokens.len())
        .next();
    let (key, rule, edges) = match (
        &diagnosis.nearest,
        spanning.zip(parsed.sentence.root.as_ref()),
    ) {
        _ if context.delivery == Delivery::File || !parsed.parse.roots.is_empty() => {
            return Ok(None);
        }
        (_, Some(((edge, _), root))) => (why_not::ROOT.into(), root, vec![edge]),
        (Some(miss), None) => (
            why_not::rule_key(parsed, miss.rule),
            &parsed.grammar.rules[miss.rule],
            miss.daughters.clone(),
        ),
        (None, None) => return Ok(None),
    };
    let numbered: Vec<_> = edges
        .iter()
        .zip(1..)
        .map(|(edge, place)| (format!("e{place}"), edge.to_string()))
        .collect();
    let mut values = vec![
        ("act", "whynot"),
        ("rule", key.as_str()),
        (
            "chart",
            if parsed.strategy == Strategy::Fast {
                "packed"
            } else {
                ""
            },
        ),
    ];
    values.extend(
        numbered
            .iter()
            .map(|(key, edge)| (key.as_str(), edge.as_str())),
    );
    let trial = why_not::trial(context, parsed, machine, rule, &edges)?;
    Ok(Some(html! {
        section {
            h2 { "Why not?" } p { (context.sentence_link("Try other rules and edges", &values)) } (trial.html)
        }
    }))
}

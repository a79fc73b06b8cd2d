//! The analyses of a sentence.

use super::analysis::browsed;
use super::categories::Categories;
use super::causes::causes;
use super::content::Content;
use super::sentence::sentence;
use super::{chart, many_parses, one_parse, spans, why_not};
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
        let is_listing =
            with_chart || post.is_some() || parsed.parse.roots.is_empty() || wants_listing(context);
        let mut content = match is_listing {
            true => session.with_machine(|_, machine| analyses(context, &parsed, machine, post))?,
            false => browse(context, &parsed)?.titled(title(&parsed)),
        };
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

/// Whether all analyses are wanted, one after the other: for a file or a program, or on request.
fn wants_listing(context: Context) -> bool {
    let is_page = context.request.wants_page();
    context.delivery == Delivery::File || !is_page || context.request.get("view") == Some("all")
}

/// One parse, or the overview of several.
fn browse(context: Context, parsed: &Parsed) -> Result<Content, Fault> {
    let analyses = browsed(context, parsed);
    match context
        .request
        .optional_number("n", "the number of a parse")?
    {
        None if analyses.len() > 1 => many_parses::page(context, parsed, &analyses),
        number => one_parse::page(context, parsed, &analyses, number.unwrap_or(1)),
    }
}

fn title(parsed: &Parsed) -> String {
    format!(
        "\"{}\": {}",
        parsed.parse.chart.tokens.join(" "),
        parsed.parse.told_parses()
    )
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
    let is_page = context.request.wants_page();
    let mut categories = is_page
        .then(|| Categories::new(context.session, parsed))
        .transpose()?;
    let (mut sections, mut data, mut figures) = (Vec::new(), Vec::new(), Vec::new());
    for (reading, number) in parsed
        .readings(machine, post, context.session.options.max_results)?
        .iter()
        .zip(1..)
    {
        let branch = Branch::new(&reading.tree, chart, &parsed.grammar);
        let labelled = categories
            .as_mut()
            .map(|categories| categories.branch(&reading.tree, None));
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
                (context.linked_tree(labelled.as_ref().unwrap_or(&branch), number, None))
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
        @if let Some(failure) = &failure { (failure) } @else if !why.is_empty() {
            ul.why { @for line in &why { li { (line) } } }
        }
        p {
            "Number of parses: " (total) "." @if let Some(name) = post { " Postparse procedure: " (name) "." }
            " " (context.sentence_link("Draw the chart", &[("act", "chart")]))
        }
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
        title: title(parsed),
        html,
        json,
        figures,
    })
}

/// The causes, and the ways on to the "why not" page. A file has only the causes' lines.
fn nearest_failure(
    context: Context,
    parsed: &Parsed,
    machine: &mut Machine,
    diagnosis: &Diagnosis,
) -> Result<Option<Markup>, Fault> {
    if context.delivery == Delivery::File || !parsed.parse.roots.is_empty() {
        return Ok(None);
    }
    let spanning = parsed
        .parse
        .chart
        .spanning(0, parsed.sentence.tokens.len())
        .next();
    let nearest = match (
        &diagnosis.nearest,
        spanning.zip(parsed.sentence.root.as_ref()),
    ) {
        (Some(miss), _) => Some((
            why_not::rule_key(parsed, miss.rule),
            &parsed.grammar.rules[miss.rule],
            miss.daughters.clone(),
        )),
        (None, Some(((edge, _), root))) => Some((why_not::ROOT.into(), root, vec![edge])),
        (None, None) => None,
    };
    let mut further = html! {};
    if let Some((key, rule, edges)) = nearest {
        let chart = if parsed.strategy == Strategy::Fast {
            "packed"
        } else {
            ""
        };
        let has_sides = diagnosis
            .statements
            .iter()
            .any(|statement| statement.sides.is_some());
        further = html! {
            @if !has_sides { (why_not::trial(context, parsed, machine, rule, &edges)?.html) }
            p { (why_not::trial_link(context, "Try other rules and edges", &key, &edges, &[("chart", chart)])) }
        };
    }
    Ok(Some(html! {
        (causes(context, &parsed.grammar, diagnosis)?)
        (further)
        section { h2 { "Why not? Try every rule on two spans" } (spans::picker(context, parsed)) }
    }))
}

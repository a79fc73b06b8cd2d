//! The MRS of a parse, as a graph and as a table.

use super::analysis::{browsed, nth, parsed_for_showing};
use super::content::Content;
use crate::render::{Figure, Mrs, svg};
use crate::solve::Fault;
use crate::web::Context;
use maud::{Markup, html};
use serde_json::json;

/// A variable is drawn as a tag, so that its other occurrences can be found.
fn value(text: &str) -> Markup {
    html! { @if text.starts_with('"') { span.term { (text) } } @else { span.tag data-tag=(text) { (text) } } }
}

fn tables(mrs: &Mrs) -> Markup {
    html! {
        p.links { @for (key, variable) in &mrs.hook { span { (key) " " (value(variable)) } } }
        div.beside {
            table.listing.relations {
                tr { th { "Label" } th { "Predicate" } th { "Arguments" } }
                @for relation in &mrs.relations {
                    tr {
                        td { @if let Some(label) = relation.role("LBL") { (value(label)) } }
                        td { (relation.name()) span.legend { (relation.span.unwrap_or_default()) } }
                        td {
                            @for (role, argument) in relation.roles.iter().filter(|(role, _)| role != "LBL") {
                                span.argument { (role) " " (value(argument)) } " "
                            }
                        }
                    }
                }
            }
            @if !mrs.constraints.is_empty() {
                table.listing {
                    tr { th { "Constraints" } }
                    @for [left, kind, right] in &mrs.constraints { tr { td { (value(left)) " " (kind) " " (value(right)) } } }
                }
            }
            @if !mrs.properties.is_empty() {
                table.listing {
                    tr { th { "Variable" } th { "Properties" } }
                    @for (variable, properties) in &mrs.properties {
                        tr {
                            td { (value(variable)) }
                            td { @for (name, known) in properties { span.argument { (name) " " i { (known) } } " " } }
                        }
                    }
                }
            }
        }
    }
}

pub fn mrs(context: Context) -> Result<Content, Fault> {
    let writer = context.session.needed_mrs_writer()?;
    let parsed = parsed_for_showing(context)?;
    let number = context
        .request
        .optional_number("a1", "the number of a parse")?
        .unwrap_or(1);
    let text = writer.write(&parsed, nth(&browsed(context, &parsed), number)?);
    let mut mrs =
        Mrs::read(&text).ok_or_else(|| Fault::plain(format!("Parse {number} has no MRS.")))?;
    mrs.relations.sort_by_key(|relation| relation.start());
    let nodes: Vec<[String; 2]> = mrs
        .relations
        .iter()
        .map(|relation| {
            [
                relation.name().into(),
                relation
                    .role("CARG")
                    .or(relation.role("ARG0"))
                    .unwrap_or_default()
                    .into(),
            ]
        })
        .collect();
    let links: Vec<_> = mrs
        .dependencies()
        .into_iter()
        .map(|link| (link.from, link.to, link.label))
        .collect();
    let drawing = svg::arcs_over(&nodes, links.clone());
    let html = html! {
        p.links { (context.sentence_link("The tree", &[("act", "parse"), ("n", &number.to_string())])) }
        div.figure { (drawing) }
        div.tags { (tables(&mrs)) }
        details { summary { "SimpleMRS" } pre.source.wrapped { (text) } }
    };
    let predicates: Vec<&str> = mrs
        .relations
        .iter()
        .map(|relation| relation.name())
        .collect();
    Ok(Content {
        title: format!(
            "The MRS of \"{}\", parse {number}",
            parsed.parse.chart.tokens.join(" ")
        ),
        html,
        json: json!({ "mrs": text, "predicates": predicates, "links": links }),
        figures: vec![Figure::Drawing(drawing)],
    })
}

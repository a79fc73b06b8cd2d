//! The chart as a drawing, with its filters and the chosen edge.

use super::categories::Categories;
use super::chart::{active_edge, charted, edge_number};
use super::content::Content;
use crate::chart::{Edge, EdgeId, Licence};
use crate::render::svg::{self, Bar};
use crate::render::{self, Branch, Figure};
use crate::session::{Parsed, counted};
use crate::solve::{Fault, Limit};
use crate::syntax::Atom;
use crate::web::Context;
use indexmap::{IndexMap, IndexSet};
use maud::{Markup, html};
use rustc_hash::FxHashSet;
use serde_json::json;

/// Which edges a request asks to see.
struct Filter<'a> {
    rule: Option<&'a str>,
    from: Option<usize>,
    to: Option<usize>,
    only_used: bool,
    relatives: Vec<FxHashSet<EdgeId>>,
}

impl<'a> Filter<'a> {
    fn new(context: Context<'a>, parsed: &Parsed) -> Result<Filter<'a>, Fault> {
        let (request, chart) = (context.request, &parsed.parse.chart);
        let above = edge_number(context, parsed, "above")?.map(|id| chart.above(id));
        let below = edge_number(context, parsed, "below")?.map(|id| chart.below(id));
        Ok(Filter {
            rule: request.get("rule"),
            from: request.optional_number("from", "a node number")?,
            to: request.optional_number("to", "a node number")?,
            only_used: request.get("used") == Some("yes"),
            relatives: above.into_iter().chain(below).collect(),
        })
    }

    fn is_off(&self) -> bool {
        self.rule.is_none()
            && self.from.or(self.to).is_none()
            && !self.only_used
            && self.relatives.is_empty()
    }

    fn admits(&self, name: Atom, start: usize, end: usize) -> bool {
        self.rule.is_none_or(|rule| rule == name.name())
            && self.from.is_none_or(|from| from == start)
            && self.to.is_none_or(|to| to == end)
    }
}

/// Where an edge is drawn. One that holds at every vertex is drawn once.
fn ends(edge: &Edge) -> (usize, usize) {
    if edge.start == Edge::ANYWHERE {
        (0, 0)
    } else {
        (edge.start, edge.end)
    }
}

pub fn chart(context: Context) -> Result<Content, Fault> {
    let parsed = charted(context)?;
    let (filter, chart, grammar) = (
        Filter::new(context, &parsed)?,
        &parsed.parse.chart,
        &parsed.grammar,
    );
    let (chosen, chosen_active) = (
        edge_number(context, &parsed, "edge")?,
        context
            .request
            .optional_number("active", "an active edge's number")?,
    );
    let name = |edge: &Edge| edge.derivations[0].licence.name(grammar);
    let inactive: Vec<(EdgeId, &Edge)> = (0..)
        .zip(&chart.edges)
        .filter(|(id, edge)| {
            filter.admits(name(edge), ends(edge).0, ends(edge).1)
                && (!filter.only_used || parsed.parse.uses(*id))
                && filter
                    .relatives
                    .iter()
                    .all(|relatives| relatives.contains(id))
        })
        .collect();
    let rule_name = |rule: u32| grammar.rules[rule as usize].name;
    let shows_active = !filter.only_used && filter.relatives.is_empty();
    let active = chart.active.iter().enumerate();
    let active: Vec<_> = active
        .filter(|(_, edge)| {
            shows_active && filter.admits(rule_name(edge.rule), edge.start, edge.end)
        })
        .collect();
    let choosing = |key, number: usize| {
        let url = context.variant_url(&[("edge", ""), ("active", ""), (key, &number.to_string())]);
        url.map(|url| url + "#chosen")
    };
    let class = |classes: [(&str, bool); 2]| {
        Vec::from_iter(
            classes
                .into_iter()
                .filter_map(|(class, applies)| applies.then_some(class)),
        )
        .join(" ")
    };
    let most = context.session.limits().get(Limit::Drawn);
    let mut categories = Categories::new(context.session, &parsed)?;
    let mut groups = IndexMap::<((usize, usize), String), Vec<EdgeId>>::new();
    for &(id, edge) in inactive.iter().take(most) {
        let name = categories.name(edge.derivations[0].licence);
        let label = categories
            .of_edge(id)
            .map_or(name.clone(), |category| format!("{category} {name}"));
        groups.entry((ends(edge), label)).or_default().push(id);
    }
    let above = groups.iter().map(|(((start, end), label), ids)| {
        let used = ids.iter().find(|id| parsed.parse.uses(**id));
        Bar {
            start: *start,
            end: *end,
            label: if ids.len() > 1 {
                format!("{label} ×{}", ids.len())
            } else {
                label.clone()
            },
            class: class([
                ("used", used.is_some()),
                ("chosen", chosen.is_some_and(|id| ids.contains(&id))),
            ]),
            url: choosing("edge", *used.unwrap_or(&ids[0]) as usize),
        }
    });
    let fellows = groups
        .values()
        .find(|ids| ids.len() > 1 && chosen.is_some_and(|id| ids.contains(&id)));
    let below = active.iter().take(most).map(|&(number, edge)| Bar {
        start: edge.start,
        end: edge.end,
        label: format!("{} •{}", rule_name(edge.rule), edge.daughters.len()),
        class: class([("active", true), ("chosen", chosen_active == Some(number))]),
        url: choosing("active", number),
    });
    let drawing = svg::chart(
        &chart.tokens,
        &Vec::from_iter(above),
        &Vec::from_iter(below),
    );
    let detail = match (chosen, chosen_active) {
        (Some(id), _) => Some(chosen_edge(context, &parsed, id)?),
        (_, Some(number)) => {
            let edge = chart
                .active
                .get(number)
                .ok_or_else(|| Fault::plain(format!("There is no active edge {number}.")))?;
            Some(active_edge(context, &parsed, edge)?)
        }
        _ => None,
    };
    let html = html! {
        details.filters open[!filter.is_off()] { summary { "Filter" } (filter_form(context, &parsed)) }
        p.legend {
            (inactive.len()) " of " (counted(chart.edges.len(), "inactive edge")) ", blue if part of a parse"
            @if !chart.active.is_empty() {
                "; " (active.len()) " of " (counted(chart.active.len(), "active edge"))
                ", with the number of daughters found"
            }
            @if chart.edges.iter().any(|edge| edge.start == Edge::ANYWHERE) {
                "; those over no words hold at every node"
            }
            ". " (context.sentence_link(&counted(parsed.parse.count(), "parse"), &[("act", "parse")])) "."
        }
        @if inactive.len().max(active.len()) > most {
            p.problem {
                "Only " (most) " edges of each kind are drawn. Use a filter, or raise the limit: --limit drawn=N."
            }
        }
        div.figure.chart {
            (drawing.bands[0]) div.sentence { (drawing.bands[1]) } @if !active.is_empty() { (drawing.bands[2]) }
        }
        @if let Some(detail) = &detail {
            section #chosen {
                h2 { (detail.title) }
                @if let Some(ids) = fellows {
                    p.links.group {
                        "Edges with this span and label:"
                        @for id in ids { a href=[choosing("edge", *id as usize)] aria-current=[(chosen == Some(*id)).then_some("true")] { (id) } }
                    }
                }
                (detail.html)
            }
        }
    };
    let inactive = inactive.iter().map(|&(id, edge)| {
        json!({ "edge": id, "start": ends(edge).0, "end": ends(edge).1, "by": name(edge).name(),
            "daughters": edge.derivations[0].daughters[..], "used": parsed.parse.uses(id) })
    });
    let active = active.iter().map(|(number, edge)| {
        json!({
            "active": number, "start": edge.start, "end": edge.end, "by": rule_name(edge.rule).name(),
            "daughters": edge.daughters[..]
        })
    });
    let Content {
        json: chosen,
        figures,
        ..
    } = detail.unwrap_or_default();
    let json = json!({
        "tokens": chart.tokens, "inactive": Vec::from_iter(inactive), "active": Vec::from_iter(active), "chosen": chosen
    });
    let figures = [Figure::Drawing(drawing.whole)]
        .into_iter()
        .chain(figures)
        .collect();
    Ok(Content {
        title: format!("The chart of \"{}\"", chart.tokens.join(" ")),
        html,
        json,
        figures,
    })
}

fn filter_form(context: Context, parsed: &Parsed) -> Markup {
    let request = context.request;
    let names: IndexSet<&str> = parsed
        .grammar
        .rules
        .iter()
        .map(|rule| rule.name.name())
        .collect();
    context.sentence_form(
        "chart",
        html! {
            select name="rule" aria-label="Rule" {
                option value="" { "any rule" }
                @for name in names { option selected[request.get("rule") == Some(name)] { (name) } }
            }
            @for (key, label) in [("from", "from"), ("to", "to"), ("above", "above edge"), ("below", "below edge")] {
                label { (label) " " input type="number" min="0" name=(key) value=[request.get(key)]; }
            }
            label {
                input type="checkbox" name="used" value="yes" checked[request.get("used") == Some("yes")]; " in a parse"
            }
            button { "Filter" }
            (context.sentence_link("All edges", &[("act", "chart")]))
        },
    )
}

fn chosen_edge(context: Context, parsed: &Parsed, id: EdgeId) -> Result<Content, Fault> {
    let (chart, grammar, number) = (&parsed.parse.chart, &parsed.grammar, id.to_string());
    let edge = &chart.edges[id as usize];
    let (branch, mut structure) = (
        Branch::new(&chart.first_tree(id, 0), chart, grammar),
        context.structure(grammar, &edge.structure)?,
    );
    let to_edge = |node: &Branch| {
        context
            .variant_url(&[("edge", &node.edge.to_string())])
            .map(|url| url + "#chosen")
    };
    let html = html! {
        p.links {
            (context.sentence_link("Edges above", &[("act", "chart"), ("above", &number), ("edge", &number)]))
            (context.sentence_link("Edges below", &[("act", "chart"), ("below", &number), ("edge", &number)]))
            (context.sentence_link("Why not? Try a rule on it", &[("act", "whynot"), ("e1", &number)]))
            @if !grammar.reversed.is_empty() {
                (context.sentence_link("Generate from this edge", &[("act", "generate"), ("edge", &number)]))
            }
            @match edge.derivations[0].licence {
                Licence::Rule(_) => (context.link("The rule", &[("act", "rules"), ("a1", &branch.label)])),
                Licence::Entry(_) => (context.link("The word's entries", &[("act", "word"), ("str", &branch.label)])),
                Licence::Empty(_) => {}
            }
        }
        (render::html::tree(&branch, &to_edge, Some(&branch)))
        (structure.html)
    };
    let title = format!("Edge {id}: \"{}\", by {}", branch.words, branch.label);
    let json = render::json::object([
        ("tree", render::json::tree(&branch)),
        ("structure", structure.json),
    ]);
    structure.figures.push(Figure::Tree(branch));
    Ok(Content {
        title,
        html,
        json,
        figures: structure.figures,
    })
}

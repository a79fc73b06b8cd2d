//! A closer look at analyses: one node of a tree, or two parses side by side.

use super::categories::Categories;
use super::content::Content;
use super::one_parse::Nodes;
use super::sentence::sentence;
use crate::chart::{Analysis, Strategy};
use crate::render::{self, Branch, Figure, differences, json};
use crate::session::{Panel, Parsed, counted};
use crate::solve::{Fault, Limit};
use crate::web::Context;
use maud::{Markup, html};

impl Context<'_> {
    /// The tree of the parse with this number, each of whose nodes is a link to its structure.
    pub fn linked_tree(self, branch: &Branch, parse: usize, chosen: Option<&Branch>) -> Markup {
        let nodes = branch.nodes();
        let link = |node: &Branch| {
            let index = nodes.iter().position(|other| std::ptr::eq(*other, node))?;
            self.sentence_url(&[
                ("act", "node"),
                ("a1", &parse.to_string()),
                ("a2", &index.to_string()),
            ])
        };
        render::html::tree(branch, &link, chosen)
    }

    /// Two structures side by side, with their differences listed and marked.
    pub fn contrast(self, panels: [&Panel; 2], heads: [Markup; 2]) -> Result<Content, Fault> {
        let [left, right] = panels.map(|panel| json::item(&panel.sheet, panel.sheet.roots[0]));
        let found = differences(&left, &right);
        let draw = |panel: &Panel| {
            let marks: Vec<_> = found
                .iter()
                .map(|difference| panel.sheet.follow(panel.sheet.roots[0], &difference.path))
                .collect();
            self.draw(panel, false, &marks)
        };
        let drawn = [draw(panels[0])?, draw(panels[1])?];
        let html = html! {
            @if found.is_empty() { p { "The structures are the same." } } @else {
                details.differences open[found.len() <= 12] {
                    summary { (counted(found.len(), "difference")) }
                    ul { @for difference in &found { li { (difference) } } }
                }
            }
            div.beside { @for (head, side) in heads.iter().zip(&drawn) { div { (head) (side.html) } } }
        };
        let listed = found.iter().map(
            |one| serde_json::json!({ "path": one.path, "left": one.left, "right": one.right }),
        );
        let json = json::object([
            ("differences", listed.collect()),
            ("left", left),
            ("right", right),
        ]);
        Ok(Content {
            title: String::new(),
            html,
            json,
            figures: drawn.into_iter().flat_map(|side| side.figures).collect(),
        })
    }
}

/// The sentence of a request, parsed as for its own page, so that its parses have the same numbers.
pub fn parsed_for_showing(context: Context) -> Result<Parsed, Fault> {
    let sentence = context.session.for_showing(sentence(context)?, None)?;
    context.session.parse(sentence, Strategy::Fast)
}

/// The analyses that pages offer: those that are printed, in their order, and more as far as the chart has them.
pub fn browsed(context: Context, parsed: &Parsed) -> Vec<Analysis> {
    let printed = context.session.options.max_results;
    parsed.parse.analyses_after(
        printed,
        context.session.limits().get(Limit::Drawn).max(printed),
    )
}

/// The analysis with this number, from 1.
pub fn nth(analyses: &[Analysis], number: usize) -> Result<&Analysis, Fault> {
    let found = number.checked_sub(1).and_then(|index| analyses.get(index));
    found.ok_or_else(|| {
        Fault::plain(format!(
            "There is no parse {number} among the {} shown.",
            analyses.len()
        ))
    })
}

/// The parse that the key of a request numbers from 1.
fn numbered(
    context: Context,
    parsed: &Parsed,
    key: &str,
) -> Result<(usize, Analysis, Branch), Fault> {
    let number = context.request.number(key, "the number of a parse")?;
    let analysis = nth(&browsed(context, parsed), number)?.clone();
    let branch = Categories::new(context.session, parsed)?.branch(&analysis.tree, None);
    Ok((number, analysis, branch))
}

pub fn node(context: Context) -> Result<Content, Fault> {
    let parsed = parsed_for_showing(context)?;
    let (number, analysis, branch) = numbered(context, &parsed, "a1")?;
    let index = context.request.number("a2", "the number of a node")?;
    let node = *branch
        .nodes()
        .get(index)
        .ok_or_else(|| Fault::plain(format!("The tree has no node {index}.")))?;
    let in_parse = match context.request.get("in") {
        Some("parse") => Nodes::new(context, &parsed, &analysis)?.drawn(index)?,
        _ => None,
    };
    let mut structure = match in_parse {
        Some(drawn) => drawn,
        None => context.structure(
            &parsed.grammar,
            &parsed.parse.chart.edges[node.edge as usize].structure,
        )?,
    };
    let html = html! {
        p.links {
            (context.sentence_link("All parses", &[("act", "parse")]))
            (context.sentence_link("Chart", &[("act", "chart")]))
        }
        (context.linked_tree(&branch, number, Some(node)))
        h2 { (node.label) " " (node.gloss()) }
        (structure.html)
    };
    structure.figures.push(Figure::Tree(branch.clone()));
    Ok(Content {
        html,
        ..structure.titled(format!("Parse {number} of \"{}\"", branch.words))
    })
}

pub fn compare(context: Context) -> Result<Content, Fault> {
    let parsed = parsed_for_showing(context)?;
    let sides = [
        numbered(context, &parsed, "a1")?,
        numbered(context, &parsed, "a2")?,
    ];
    let panel = |side: usize| {
        context
            .session
            .structure_panel(&parsed.grammar, &sides[side].1.structure, context.medium())
    };
    let head = |side: usize| {
        let ((number, _, branch), others) = (&sides[side], sides[1 - side].2.nodes());
        let is_shared = |node: &Branch| {
            others.iter().any(|other| {
                (other.start, other.end, &other.label) == (node.start, node.end, &node.label)
            })
        };
        html! { h2 { "Parse " (number) } (render::html::marked_tree(branch, &|node| !is_shared(node))) }
    };
    let content = context.contrast([&panel(0)?, &panel(1)?], [head(0), head(1)])?;
    let form = context.sentence_form(
        "compare",
        html! {
            @for (key, (number, ..)) in ["a1", "a2"].iter().zip(&sides) {
                label { "parse " input type="number" min="1" name=(key) value=(number); }
            }
            button { "Compare" }
            (context.sentence_link("All parses", &[("act", "parse")]))
        },
    );
    Ok(Content {
        html: html! { (form) (content.html) },
        ..content.titled(format!("Two parses of \"{}\"", sides[0].2.words))
    })
}

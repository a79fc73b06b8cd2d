//! A hierarchy, from left to right.

use super::{CHARACTER, LINE, document, line, linked, width_of};
use maud::{Markup, html};

/// One node. Nodes come in the order of an outline: each after the parent that it is drawn beside.
pub struct Box {
    pub depth: usize,
    /// The name, and then what is said about it.
    pub lines: Vec<String>,
    /// The other nodes that have an arc to it. The one that it is drawn beside gets a full line.
    pub parents: Vec<usize>,
    pub url: Option<String>,
}

/// The graph of some nodes.
pub fn graph(nodes: &[Box]) -> Markup {
    const GAP: usize = 5 * CHARACTER;
    let size = |node: &Box| {
        (
            node.lines
                .iter()
                .map(|text| width_of(text))
                .max()
                .unwrap_or(0)
                + 12,
            node.lines.len() * LINE + 4,
        )
    };
    // `above` and `bottoms` have the nodes on the way down to the latest, and where each of them ends.
    let mut places = Vec::<(usize, usize, Option<usize>)>::new();
    let mut above = Vec::new();
    let mut bottoms: Vec<usize> = Vec::new();
    for (number, node) in nodes.iter().enumerate() {
        let finished = bottoms.drain(node.depth.min(bottoms.len())..).max();
        above.truncate(node.depth);
        let parent: Option<usize> = above.last().copied();
        let y = finished
            .or(parent.map(|parent| places[parent].1))
            .unwrap_or(0);
        places.push((
            parent.map_or(0, |parent| places[parent].0 + size(&nodes[parent]).0 + GAP),
            y,
            parent,
        ));
        above.push(number);
        bottoms.push(y + size(node).1 + 6);
    }
    let arc = |from: usize, to: usize| {
        let (left, top, _) = places[from];
        let (x, y, beside) = places[to];
        let left = left + size(&nodes[from]).0;
        let top = top + LINE / 2 + 2;
        let y = y + LINE / 2 + 2;
        match beside == Some(from) {
            true => html! { path d={ "M" (left) " " (top) "h" (GAP / 2) "V" (y) "H" (x) } {} },
            false => {
                html! {
                    path.dashed d={
                        "M" (left) " " (top) "C" (left + GAP) " " (top) " " (x.saturating_sub(GAP)) " " (y) " " (x)
                        " " (y)
                    } {}
                }
            }
        }
    };
    let body = html! {
        @for (number, node) in nodes.iter().enumerate() { @for parent in &node.parents { (arc(*parent, number)) } }
        @for (node, &(x, y, _)) in nodes.iter().zip(&places) {
            g.box { (linked(&node.url, html! {
                rect x=(x) y=(y) width=(size(node).0) height=(size(node).1) rx="4" {}
                @for (row, text) in node.lines.iter().enumerate() {
                    (line(x + 6, y + 2 + row * LINE, if row == 0 { "italic" } else { "faint" }, text))
                }
            })) }
        }
    };
    let corners = || {
        nodes
            .iter()
            .zip(&places)
            .map(|(node, (x, y, _))| (x + size(node).0, y + size(node).1))
    };
    document(
        corners().map(|(x, _)| x).max().unwrap_or(0),
        corners().map(|(_, y)| y).max().unwrap_or(0),
        body,
    )
}

//! A dependency tree, as arcs over its words.

use super::{CHARACTER, LINE, document, line, width_of};
use crate::slot::Node;
use maud::{Markup, html};

const LEVEL: usize = LINE + 6;

/// The words with their parts of speech, and an arrow from each mother to its modifier.
pub fn arcs(top: &Node) -> Markup {
    let nodes = top.in_order();
    let column = |(node, _): &(&Node, _)| {
        [
            node.word.clone(),
            node.features.first().cloned().unwrap_or_default(),
        ]
    };
    let place = |number: usize| nodes.iter().position(|(node, _)| node.number == number);
    let links = nodes
        .iter()
        .enumerate()
        .filter_map(|(to, (node, mother))| Some((place((*mother)?)?, to, node.slot.clone())));
    arcs_over(&Vec::from_iter(nodes.iter().map(column)), links.collect())
}

/// Names in a row, each over a remark, and labelled arrows from one to another by their places.
pub fn arcs_over(nodes: &[[String; 2]], mut links: Vec<(usize, usize, String)>) -> Markup {
    let mut middles = Vec::new();
    let mut width = 0;
    for (place, lines) in nodes.iter().enumerate() {
        let arriving = links
            .iter()
            .filter(|(_, to, _)| *to == place)
            .map(|(_, _, label)| label);
        let column = lines
            .iter()
            .chain(arriving)
            .map(|text| width_of(text))
            .max()
            .unwrap_or(0)
            + 4 * CHARACTER;
        middles.push(width + column / 2);
        width += column;
    }
    links.sort_by_key(|(from, to, _)| from.abs_diff(*to));
    // Each arc goes over all the shorter ones between its ends.
    let mut filled = vec![0; nodes.len()];
    let mut level = |(from, to, _): &(usize, usize, String)| {
        let gaps = &mut filled[*from.min(to)..*from.max(to)];
        let level = gaps.iter().max().map_or(1, |highest| highest + 1);
        gaps.fill(level);
        level
    };
    let levels: Vec<usize> = links.iter().map(&mut level).collect();
    let base = (levels.iter().max().unwrap_or(&0) + 1) * LEVEL;
    let centred =
        |x: usize, y, class, text: &str| line(x.saturating_sub(width_of(text) / 2), y, class, text);
    let body = html! {
        @for (&(from, to, ref label), level) in links.iter().zip(levels) {
            @let (start, end, y) = (if from < to { middles[from] + 6 } else { middles[from] - 6 }, middles[to],
                base - level * LEVEL);
            path.arc d={ "M" (start) " " (base) "V" (y) "H" (end) "V" (base) "m-3 -6l3 6l3 -6" } {}
            (centred((start + end) / 2, y - LINE + 2, "faint", label))
        }
        @for ([name, remark], x) in nodes.iter().zip(&middles) {
            (centred(*x, base + 2, "italic", name)) (centred(*x, base + LINE, "faint", remark))
        }
    };
    document(width, base + 2 * LINE, body)
}

//! A dependency tree, as arcs over its words.

use super::{CHARACTER, LINE, document, line, width_of};
use crate::slot::Node;
use maud::{Markup, html};

const LEVEL: usize = LINE + 6;

/// The words with their parts of speech, and an arrow from each mother to its modifier.
pub fn arcs(top: &Node) -> Markup {
    let nodes = top.in_order();
    let pos = |node: &Node| node.features.first().cloned().unwrap_or_default();
    let (mut middles, mut width) = (Vec::new(), 0);
    for (node, _) in &nodes {
        let column = width_of(&node.word)
            .max(width_of(&node.slot))
            .max(width_of(&pos(node)))
            + 4 * CHARACTER;
        middles.push(width + column / 2);
        width += column;
    }
    let place = |number: usize| nodes.iter().position(|(node, _)| node.number == number);
    let mut links: Vec<(usize, usize)> = nodes
        .iter()
        .enumerate()
        .filter_map(|(to, (_, mother))| Some((place((*mother)?)?, to)))
        .collect();
    links.sort_by_key(|(from, to)| from.abs_diff(*to));
    // Each arc goes over all the shorter ones between its ends.
    let mut filled = vec![0; nodes.len()];
    let mut level = |(from, to): &(usize, usize)| {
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
        @for (&(from, to), level) in links.iter().zip(levels) {
            @let (start, end, y) = (if from < to { middles[from] + 6 } else { middles[from] - 6 }, middles[to],
                base - level * LEVEL);
            path.arc d={ "M" (start) " " (base) "V" (y) "H" (end) "V" (base) "m-3 -6l3 6l3 -6" } {}
            (centred((start + end) / 2, y - LINE + 2, "faint", &nodes[to].0.slot))
        }
        @for ((node, _), x) in nodes.iter().zip(&middles) {
            (centred(*x, base + 2, "italic", &node.word)) (centred(*x, base + LINE, "faint", &pos(node)))
        }
    };
    document(width, base + 2 * LINE, body)
}

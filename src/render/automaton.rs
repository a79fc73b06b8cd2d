//! Automata in the DOT language, and drawn.

use super::svg::{self, GraphBox};
use crate::grammar::Automaton;
use indexmap::IndexMap;
use maud::Markup;

/// The automaton as a DOT graph.
pub fn dot(automaton: &Automaton, title: &str) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
    let arcs = automaton
        .arcs
        .iter()
        .map(|(from, rule, to)| format!("  q{from} -> q{to} [label={}];\n", quoted(rule.name())));
    format!(
        "digraph {} {{\n  rankdir=LR;\n  node [shape=doublecircle];\n  q0;\n{}}}\n",
        quoted(title),
        arcs.collect::<String>()
    )
}

/// The states, each with the arcs that leave it.
pub fn drawing(automaton: &Automaton) -> Markup {
    let leaving = |state: usize| {
        automaton
            .arcs
            .iter()
            .filter(move |(from, ..)| *from == state)
    };
    let mut depths = IndexMap::new();
    let mut pending = vec![(0, 0)];
    while let Some((state, depth)) = pending.pop() {
        if !depths.contains_key(&state) {
            depths.insert(state, depth);
            pending.extend(leaving(state).rev().map(|(.., to)| (*to, depth + 1)));
        }
    }
    let nodes = depths.iter().map(|(&state, &depth)| GraphBox {
        depth,
        lines: [format!("q{state}")]
            .into_iter()
            .chain(leaving(state).map(|(_, rule, to)| format!("{rule} → q{to}")))
            .collect(),
        parents: automaton
            .arcs
            .iter()
            .filter(|(from, _, to)| *to == state && *from != state)
            .filter_map(|(from, ..)| depths.get_index_of(from))
            .collect(),
        url: None,
    });
    svg::graph(&Vec::from_iter(nodes))
}

//! Where the analyses of a sentence part ways.

use crate::chart::{Chart, EdgeId, Licence, Parse, Tree};
use crate::grammar::{Grammar, Provenance};
use indexmap::{IndexMap, IndexSet};

/// How many analyses are compared.
const MOST_COMPARED: usize = 32;
/// How many spans are named, and how many readings of each.
const MOST_NAMED: usize = 3;

/// A line for each of the smallest spans that the analyses have in common, and build differently.
pub fn differences(grammar: &Grammar, parse: &Parse) -> Vec<String> {
    let analyses = parse.analyses(MOST_COMPARED);
    // For each span, the distinct trees over it. Of a chain of trees over one span only the top counts.
    let mut readings = IndexMap::<(usize, usize), IndexMap<Vec<(EdgeId, Licence)>, &Tree>>::new();
    for analysis in &analyses {
        let mut seen = IndexSet::new();
        for tree in analysis.tree.nodes() {
            if tree.end > tree.start && seen.insert((tree.start, tree.end)) {
                let shape = tree.nodes().map(|node| (node.edge, node.licence)).collect();
                readings
                    .entry((tree.start, tree.end))
                    .or_default()
                    .insert(shape, tree);
            }
        }
    }
    readings.retain(|_, trees| trees.len() > 1);
    readings.sort_keys();
    let has_inside = |span: (usize, usize)| {
        readings
            .keys()
            .any(|inner| *inner != span && span.0 <= inner.0 && inner.1 <= span.1)
    };
    let mut lines = Vec::new();
    for (span, trees) in readings
        .iter()
        .filter(|(span, _)| !has_inside(**span))
        .take(MOST_NAMED)
    {
        let steps: IndexSet<String> = trees
            .values()
            .map(|tree| step(grammar, &parse.chart, tree))
            .collect();
        let words = parse.chart.words(span.0, span.1);
        lines.push(
            match Vec::from_iter(steps.into_iter().take(MOST_NAMED)).as_slice() {
                [only] => {
                    format!("the analyses differ at \"{words}\": {only} has several solutions")
                }
                steps => format!(
                    "the analyses differ at \"{words}\": {}",
                    steps.join(", or ")
                ),
            },
        );
    }
    lines
}

/// How a tree is built over its whole span, down to its parts.
fn step(grammar: &Grammar, chart: &Chart, tree: &Tree) -> String {
    if let Licence::Entry(id) = tree.licence {
        let source = |(_, entry): (_, &crate::grammar::Entry)| match entry.provenance {
            Provenance::Written(span) => {
                format!("the entry at {}", span.location().unwrap_or_default())
            }
            Provenance::Derived { rule, .. } => {
                grammar.lexical_rules[rule as usize].rule.name.to_string()
            }
        };
        return grammar
            .lexicon
            .lineage(id)
            .map(source)
            .collect::<Vec<_>>()
            .join(" on ");
    }
    let part = |child: &Tree| match child.end - child.start {
        0 => "an empty category".into(),
        length if length == tree.end - tree.start => step(grammar, chart, child),
        _ => format!("\"{}\"", chart.words(child.start, child.end)),
    };
    let parts: Vec<String> = tree.children.iter().map(part).collect();
    format!("{} on {}", tree.licence.name(grammar), parts.join(" + "))
}

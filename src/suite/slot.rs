//! Running a test item with a slot grammar.

use super::{Analysis, Item, Record};
use crate::render::{Branch, derivation, json::object};
use crate::session::Session;
use crate::slot::Node;
use crate::solve::Fault;
use crate::syntax::deep;
use serde_json::{Value, json};
use std::time::Instant;

/// The record of an item. Its best analysis must be the one that it gives, if it gives one.
pub fn record(session: &Session, position: u64, item: Item) -> Result<Record, Fault> {
    let (started, mut record) = (Instant::now(), Record::blank(position, item));
    let parsed = match session.aside(|| session.slot_parse(&record.item.text)) {
        Ok(parsed) => parsed,
        Err(fault) => {
            return Ok(Record {
                found: Err(fault.recover()?.to_string()),
                ..record
            });
        }
    };
    let (complete, wanted) = (
        &parsed.analyses[..parsed.count.min(parsed.analyses.len())],
        record.item.analysis.clone(),
    );
    let kept = |top: &Node| Analysis {
        derivation: derivation(&branch(top)),
        mrs: String::new(),
        structure: structure(top).to_string(),
    };
    (record.found, record.edges[0], record.analyses) = (
        Ok(parsed.count.into()),
        parsed.phrases,
        complete.iter().map(kept).collect(),
    );
    record.milliseconds = started.elapsed().as_millis() as u64;
    record.reasons = match complete.first().map(Node::brackets) {
        Some(best) if !wanted.is_empty() && best != wanted => {
            vec![
                format!("the best is {best}"),
                format!("and not     {wanted}"),
            ]
        }
        _ if record.passed() => Vec::new(),
        Some(best) => vec![format!("parsed as {best}")],
        None => parsed.reasons(),
    };
    Ok(record)
}

/// A phrase is a node named after its slot, over its modifiers and its word.
fn branch(node: &Node) -> Branch {
    let (label, words, (start, end)) = (node.sense.clone(), node.word.clone(), node.place);
    let word = Branch {
        label,
        words,
        start,
        end,
        edge: 0,
        is_word: false,
        lexical_history: Vec::new(),
        children: Vec::new(),
    };
    let children: Vec<Branch> = deep(|| {
        node.left
            .iter()
            .map(branch)
            .chain([word.clone()])
            .chain(node.right.iter().map(branch))
            .collect()
    });
    Branch {
        label: node.slot.clone(),
        start: children[0].start,
        end: children[children.len() - 1].end,
        children,
        ..word
    }
}

/// The options, features and deep arguments of each word, in the form of a feature structure.
fn structure(top: &Node) -> Value {
    let nodes = top.in_order();
    let names: Vec<String> = nodes
        .iter()
        .map(|(node, _)| format!("{}({})", node.word, node.number))
        .collect();
    let term = |node: &Node| {
        let arguments: String = node
            .arguments
            .iter()
            .filter_map(|(slot, filler)| Some(format!(" {slot}:{}", (*filler)?)))
            .collect();
        json!({ "term": format!("{} {}{arguments}", node.option, node.features.join(" ")) })
    };
    json!({
        "type": "analysis",
        "features": object(names.iter().map(String::as_str).zip(nodes.iter().map(|(node, _)| term(node))))
    })
}

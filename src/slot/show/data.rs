//! Trees for programs.

use crate::slot::{Node, Parsed};
use crate::syntax::{Term, deep};
use serde_json::{Value, json};

/// The result for a segment. Each analysis lists its nodes in the order of the sentence.
pub fn json(parsed: &Parsed) -> Value {
    let node = |(node, mother): (&Node, Option<usize>)| {
        let arguments: Value = node
            .arguments
            .iter()
            .map(|(slot, filler)| json!({ "slot": slot, "filler": filler }))
            .collect();
        json!({ "number": node.number, "word": node.word, "cite": node.cite, "sense": node.sense,
            "features": node.features,
            "types": node.semantic_types, "slot": node.slot, "option": node.option, "mother": mother,
            "arguments": arguments })
    };
    let analysis = |top: &Node| {
        json!({
            "score": top.score, "brackets": top.brackets(), "nodes": top.in_order().into_iter().map(node).collect::<Value>()
        })
    };
    json!({ "sentence": parsed.segment.text, "tokens": parsed.segment.words, "parses": parsed.count,
        "analyses": parsed.analyses.iter().map(analysis).collect::<Value>(), "why": parsed.reasons() })
}

/// `ph(Number, Slot:Option, hd(Word, Cite, Sense), Features, Arguments, Left, Right)`.
pub fn term(node: &Node) -> Term {
    let atom = |text: &String| Term::atom(text.as_str());
    let argument = |(slot, filler): &(String, Option<usize>)| {
        Term::new(":", [atom(slot), filler.map_or(Term::atom("u"), Term::int)])
    };
    let parts = [
        Term::int(node.number),
        Term::new(":", [&node.slot, &node.option].map(atom)),
        Term::new("hd", [&node.word, &node.cite, &node.sense].map(atom)),
        Term::list(node.features.iter().chain(&node.semantic_types).map(atom)),
        Term::list(node.arguments.iter().map(argument)),
    ];
    Term::new(
        "ph",
        parts.into_iter().chain(
            [&node.left, &node.right].map(|side| deep(|| Term::list(side.iter().map(term)))),
        ),
    )
}

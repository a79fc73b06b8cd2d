//! CoNLL-U. Relations are the grammar's slots, not those of Universal Dependencies.

use crate::slot::features::STRUCTURAL;
use crate::slot::{Node, Parsed};

/// A line of the table, before the lines are numbered.
struct Token<'n> {
    form: String,
    /// The node that it is the headword of.
    node: Option<&'n Node>,
    /// The number of the node that it depends on.
    mother: Option<usize>,
    relation: &'n str,
}

fn universal(node: &Node) -> &'static str {
    let has = |name: &str| node.features.iter().any(|feature| feature == name);
    match node.features.first().map_or("", String::as_str) {
        _ if node.place.0 == node.place.1 => "PUNCT",
        _ if node.right.iter().any(|child| child.slot == "rconj") => "CCONJ",
        "verb" => "VERB",
        "noun" => [("propn", "PROPN"), ("pron", "PRON"), ("num", "NUM")]
            .into_iter()
            .find(|(name, _)| has(name))
            .map_or("NOUN", |(_, tag)| tag),
        "adj" => "ADJ",
        "adv" | "qual" => "ADV",
        "det" => "DET",
        "prep" => "ADP",
        "conj" => "CCONJ",
        "subconj" | "thatconj" | "for" => "SCONJ",
        "inf" | "infto" | "subinf" => "PART",
        _ => "X",
    }
}

fn tokens<'n>(parsed: &Parsed, top: &'n Node) -> Vec<Token<'n>> {
    // The first piece of an incomplete analysis stands for the whole.
    let root = if parsed.count == 0 { top.right.first().unwrap_or(top) } else { top };
    let (nodes, mut tokens) = (top.in_order(), Vec::new());
    let of_node = |form: &str, (node, mother): &(&'n Node, Option<usize>)| {
        let (mother, relation) = match mother {
            _ if node.number == root.number => (None, "root"),
            Some(0) => (Some(root.number), "dep"),
            _ => (*mother, node.slot.as_str()),
        };
        Token { form: form.into(), node: Some(node), mother, relation }
    };
    for place in 0..=parsed.segment.words.len() {
        for entry @ (node, _) in nodes.iter().filter(|(node, _)| node.place.0 < place && place <= node.place.1) {
            let (form, is_multiword) = (&parsed.segment.words[place - 1], node.place.1 - node.place.0 > 1);
            tokens.push(match is_multiword {
                true if node.number != place => {
                    Token { form: form.clone(), node: None, mother: Some(node.number), relation: "fixed" }
                }
                _ => of_node(if is_multiword { form } else { &node.word }, entry),
            });
        }
        let mut promoted = nodes.iter().find(|(node, _)| node.place == (place, place) && node.number > 0);
        for mark in parsed.segment.marks(place) {
            let (form, plain) = (mark.spaced.trim(), |form: &str| Token {
                form: form.into(),
                node: None,
                mother: Some(root.number),
                relation: "punct",
            });
            tokens.push(
                promoted
                    .take_if(|(node, _)| node.word == mark.symbol)
                    .map_or_else(|| plain(form), |entry| of_node(form, entry)),
            );
        }
    }
    tokens
}

/// The best analysis as a sentence with this number; nothing if there is none.
pub fn conllu(parsed: &Parsed, number: usize) -> String {
    let Some(tokens) = parsed.analyses.first().map(|top| tokens(parsed, top)) else { return String::new() };
    let line_of = |number: usize| {
        tokens
            .iter()
            .position(|token| token.node.is_some_and(|node| node.number == number))
            .map_or(0, |index| index + 1)
    };
    let mut text = format!(
        "# sent_id = {number}\n# text = {}\n{}",
        parsed.segment.text,
        if parsed.count == 0 { "# parse = incomplete\n" } else { "" }
    );
    for (Token { form, node, mother, relation }, id) in tokens.iter().zip(1..) {
        let value = |text: &str| text.trim().replace(['|', '=', ' '], "_");
        let (lemma, tag, pos, misc) =
            node.map_or((form.as_str(), if *relation == "punct" { "PUNCT" } else { "X" }, "_", "_".into()), |node| {
                let features = node
                    .features
                    .iter()
                    .skip(1)
                    .filter(|name| !STRUCTURAL.contains(&name.as_str()))
                    .map(|name| value(name));
                let arguments =
                    node.arguments.iter().filter_map(|(slot, filler)| Some(format!("{slot}:{}", line_of((*filler)?))));
                let fields = [
                    ("Args", Vec::from_iter(arguments).join(",")),
                    ("Features", Vec::from_iter(features).join(",")),
                    ("Option", value(&node.option)),
                    ("Sense", value(&node.sense)),
                ];
                let misc =
                    fields.into_iter().filter(|(_, text)| !text.is_empty()).map(|(key, text)| format!("{key}={text}"));
                (
                    node.cite.trim(),
                    universal(node),
                    node.features.first().map_or("_", String::as_str),
                    Vec::from_iter(misc).join("|"),
                )
            });
        text +=
            &format!("{id}\t{form}\t{lemma}\t{tag}\t{pos}\t_\t{}\t{relation}\t_\t{misc}\n", mother.map_or(0, line_of));
    }
    text + "\n"
}

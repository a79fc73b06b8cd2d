//! CoNLL-U. Relations are the grammar's slots, not those of Universal Dependencies.

use super::rows::{Token, Written, comments, range_line, written};
use crate::slot::features::STRUCTURAL;
use crate::slot::{Node, Parsed, Segment};
use rustc_hash::FxHashMap;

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

impl Parsed {
    /// What stands for a segment whose parsing has failed.
    pub fn unparsed(segment: Segment) -> Parsed {
        Parsed {
            segment,
            analyses: Vec::new(),
            count: 0,
            unknown_words: Vec::new(),
            phrases: 0,
            output: String::new(),
            warning: None,
        }
    }
}

impl Token<'_> {
    /// The columns from `FORM` on. `line_of` gives the line of a node.
    fn columns(&self, line_of: &dyn Fn(usize) -> usize, spacing: Option<&str>) -> String {
        let Token {
            form,
            node,
            mother,
            relation,
            is_mark,
        } = self;
        let mut misc = Vec::new();
        let value = |text: &str| text.trim().replace(['|', '=', ' '], "_");
        if let Some(node) = node {
            let features = node
                .features
                .iter()
                .skip(1)
                .filter(|name| !STRUCTURAL.contains(&name.as_str()));
            let arguments = node
                .arguments
                .iter()
                .filter_map(|(slot, filler)| Some(format!("{slot}:{}", line_of((*filler)?))));
            let fields = [
                ("Args", Vec::from_iter(arguments).join(",")),
                (
                    "Features",
                    Vec::from_iter(features.map(|name| value(name))).join(","),
                ),
                ("Option", value(&node.option)),
                ("Sense", value(&node.sense)),
            ];
            misc.extend(
                fields
                    .iter()
                    .filter(|(_, text)| !text.is_empty())
                    .map(|(key, text)| format!("{key}={text}")),
            );
        }
        misc.extend(spacing.map(String::from));
        let (lemma, tag) = match node {
            Some(node) => (node.cite.trim(), universal(node)),
            None => (form.as_str(), if *is_mark { "PUNCT" } else { "X" }),
        };
        let pos = node
            .and_then(|node| node.features.first())
            .map_or("_", String::as_str);
        let misc = if misc.is_empty() {
            "_".into()
        } else {
            misc.join("|")
        };
        format!(
            "{form}\t{lemma}\t{tag}\t{pos}\t_\t{}\t{relation}\t_\t{misc}",
            mother.map_or(0, line_of)
        )
    }
}

/// The best analysis as a sentence with this number. Only a blank segment gives nothing.
pub fn conllu(parsed: &Parsed, number: usize) -> String {
    let all = written(parsed);
    if all.is_empty() {
        return String::new();
    }
    let mut lines_of_nodes = FxHashMap::default();
    for (token, line) in all.iter().flat_map(|written| &written.tokens).zip(1..) {
        if token.node.is_some() || token.mother.is_none() {
            let number = token.node.map_or(0, |node| node.number);
            lines_of_nodes.entry(number).or_insert(line);
        }
    }
    let line_of = |number: usize| lines_of_nodes.get(&number).copied().unwrap_or(0);
    let mut lines = comments(parsed, number);
    let mut id = 0;
    for Written {
        text,
        spacing,
        tokens,
    } in &all
    {
        if tokens.len() > 1 {
            lines += &range_line(id..id + tokens.len(), text, spacing.as_deref());
        }
        for token in tokens {
            id += 1;
            lines += &format!(
                "{id}\t{}\n",
                token.columns(&line_of, spacing.as_deref().filter(|_| tokens.len() == 1))
            );
        }
    }
    lines + "\n"
}

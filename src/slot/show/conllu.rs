//! CoNLL-U. Relations are the grammar's slots, not those of Universal Dependencies.

use crate::slot::features::STRUCTURAL;
use crate::slot::{Node, Parsed};

const JOINED: &str = "SpaceAfter=No";

/// A line of the table, before the lines are numbered.
struct Token<'n> {
    form: String,
    /// The node that it is the headword of.
    node: Option<&'n Node>,
    /// The number of the node that it depends on.
    mother: Option<usize>,
    relation: &'n str,
}

/// A word or a mark as the sentence spells it. A word with clitics has several tokens.
struct Written<'n> {
    text: String,
    /// Whether the next one follows without a blank.
    is_joined: bool,
    tokens: Vec<Token<'n>>,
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

fn written<'n>(parsed: &Parsed, top: &'n Node) -> Vec<Written<'n>> {
    // The first piece of an incomplete analysis stands for the whole.
    let root = if parsed.count == 0 {
        top.right.first().unwrap_or(top)
    } else {
        top
    };
    let nodes = top.in_order();
    let mut all = Vec::new();
    let mut text = parsed.segment.text.chars().peekable();
    let mut add = |form: &str, mut tokens: Vec<Token<'n>>| {
        let spelled: String = text.by_ref().take(form.chars().count()).collect();
        if let [only] = &mut tokens[..] {
            only.form = spelled.clone();
        }
        all.push(Written {
            text: spelled,
            is_joined: text.next_if_eq(&' ').is_none() && text.peek().is_some(),
            tokens,
        });
    };
    let of_node = |form: &str, (node, mother): &(&'n Node, Option<usize>)| {
        let (mother, relation) = match mother {
            _ if node.number == root.number => (None, "root"),
            Some(0) => (Some(root.number), "dep"),
            _ => (*mother, node.slot.as_str()),
        };
        Token {
            form: form.into(),
            node: Some(node),
            mother,
            relation,
        }
    };
    for place in 0..=parsed.segment.words.len() {
        if let Some(word) = place
            .checked_sub(1)
            .map(|index| &parsed.segment.words[index])
        {
            let token = |entry @ (node, _): &(&'n Node, _)| match node.place.1 - node.place.0 > 1 {
                true if node.number != place => Token {
                    form: word.clone(),
                    node: None,
                    mother: Some(node.number),
                    relation: "fixed",
                },
                true => of_node(word, entry),
                false => of_node(&node.word, entry),
            };
            add(
                word,
                nodes
                    .iter()
                    .filter(|(node, _)| node.place.0 < place && place <= node.place.1)
                    .map(token)
                    .collect(),
            );
        }
        let mut promoted = nodes
            .iter()
            .find(|(node, _)| node.place == (place, place) && node.number > 0);
        for mark in parsed.segment.marks(place) {
            let (form, plain) = (mark.spaced.trim(), |form: &str| Token {
                form: form.into(),
                node: None,
                mother: Some(root.number),
                relation: "punct",
            });
            let head = promoted.take_if(|(node, _)| node.word == mark.symbol);
            add(
                form,
                vec![head.map_or_else(|| plain(form), |entry| of_node(form, entry))],
            );
        }
    }
    all
}

impl Token<'_> {
    /// The columns from `FORM` on. `line_of` gives the line of a node.
    fn columns(&self, line_of: &dyn Fn(usize) -> usize, is_joined: bool) -> String {
        let Token {
            form,
            node,
            mother,
            relation,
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
        if is_joined {
            misc.push(JOINED.into());
        }
        let (lemma, tag) = match node {
            Some(node) => (node.cite.trim(), universal(node)),
            None => (
                form.as_str(),
                if *relation == "punct" { "PUNCT" } else { "X" },
            ),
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

/// The best analysis as a sentence with this number; nothing if there is none.
pub fn conllu(parsed: &Parsed, number: usize) -> String {
    let Some(all) = parsed.analyses.first().map(|top| written(parsed, top)) else {
        return String::new();
    };
    let line_of = |number: usize| {
        let mut tokens = all.iter().flat_map(|written| &written.tokens);
        tokens
            .position(|token| token.node.is_some_and(|node| node.number == number))
            .map_or(0, |index| index + 1)
    };
    let incomplete = if parsed.count == 0 {
        "# parse = incomplete\n"
    } else {
        ""
    };
    let mut lines = format!(
        "# sent_id = {number}\n# text = {}\n{incomplete}",
        parsed.segment.text
    );
    let mut id = 0;
    for Written {
        text,
        is_joined,
        tokens,
    } in &all
    {
        if tokens.len() > 1 {
            let blanks = "\t_".repeat(7);
            let misc = if *is_joined { JOINED } else { "_" };
            lines += &format!("{}-{}\t{text}{blanks}\t{misc}\n", id + 1, id + tokens.len());
        }
        for token in tokens {
            id += 1;
            lines += &format!(
                "{id}\t{}\n",
                token.columns(&line_of, *is_joined && tokens.len() == 1)
            );
        }
    }
    lines + "\n"
}

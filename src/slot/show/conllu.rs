//! CoNLL-U. Relations are the grammar's slots, not those of Universal Dependencies.

use crate::slot::features::STRUCTURAL;
use crate::slot::{Node, Parsed, Role, Segment};
use rustc_hash::FxHashMap;

/// A line of the table, before the lines are numbered.
struct Token<'n> {
    form: String,
    /// The node that it is the headword of.
    node: Option<&'n Node>,
    /// The number of the node that it depends on. Without an analysis, 0 stands for the root.
    mother: Option<usize>,
    relation: &'n str,
    is_mark: bool,
}

/// A word or a mark as the sentence spells it. A word with clitics has several tokens.
struct Written<'n> {
    text: String,
    /// What `MISC` says of the blanks after it, unless they are one space.
    spacing: Option<String>,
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

/// The field of `MISC` for the blanks after a token.
fn spacing(segment: &Segment, index: usize) -> Option<String> {
    let escaped = |blank: char| match blank {
        ' ' => "\\s".into(),
        '\t' => "\\t".into(),
        other => format!("\\u{:04X}", u32::from(other)),
    };
    match segment.tokens[index].after.as_str() {
        _ if index + 1 == segment.tokens.len() => None,
        " " => None,
        "" => Some("SpaceAfter=No".into()),
        blanks => Some(format!(
            "SpacesAfter={}",
            String::from_iter(blanks.chars().map(escaped))
        )),
    }
}

/// The relation of a token that no node stands for.
fn loose(role: Role) -> &'static str {
    match role {
        Role::Mark { .. } => "punct",
        Role::Word(_) | Role::Markup => "dep",
    }
}

/// The tokens of a segment without an analysis. All depend on the first word, or else on the first token.
fn flat(segment: &Segment) -> Vec<Written<'static>> {
    let first_word = segment
        .tokens
        .iter()
        .position(|token| token.role == Role::Word(1));
    let mut all = Vec::new();
    for (index, token) in segment.tokens.iter().enumerate() {
        let is_root = index == first_word.unwrap_or(0);
        all.push(Written {
            text: token.form.clone(),
            spacing: spacing(segment, index),
            tokens: vec![Token {
                form: token.form.clone(),
                node: None,
                mother: (!is_root).then_some(0),
                relation: if is_root { "root" } else { loose(token.role) },
                is_mark: matches!(token.role, Role::Mark { .. }),
            }],
        });
    }
    all
}

fn written<'n>(parsed: &Parsed, top: &'n Node) -> Vec<Written<'n>> {
    // The first piece of an incomplete analysis stands for the whole.
    let root = if parsed.count == 0 {
        top.right.first().unwrap_or(top)
    } else {
        top
    };
    let segment = &parsed.segment;
    let nodes = top.in_order();
    let of_node = |(node, mother): &(&'n Node, Option<usize>)| {
        let (mother, relation) = match mother {
            _ if node.number == root.number => (None, "root"),
            Some(0) => (Some(root.number), "dep"),
            _ => (*mother, node.slot.as_str()),
        };
        Token {
            form: node.word.clone(),
            node: Some(node),
            mother,
            relation,
            is_mark: false,
        }
    };
    let mut promoted = Vec::from_iter(
        nodes
            .iter()
            .filter(|(node, _)| node.place.0 == node.place.1 && node.number > 0),
    );
    let mut all = Vec::new();
    for (index, token) in segment.tokens.iter().enumerate() {
        let under = |mother: &Node, relation| Token {
            form: token.form.clone(),
            node: None,
            mother: Some(mother.number),
            relation,
            is_mark: matches!(token.role, Role::Mark { .. }),
        };
        let mut tokens = Vec::new();
        match token.role {
            Role::Word(number) => {
                for entry @ (node, _) in &nodes {
                    let (left, right) = node.place;
                    if left < number && number <= right {
                        let is_head = right - left == 1 || node.number == number;
                        tokens.push(if is_head {
                            of_node(entry)
                        } else {
                            under(node, "fixed")
                        });
                    }
                }
            }
            Role::Mark { place, index } => {
                let symbol = &segment.marks(place)[index].symbol;
                let own = promoted
                    .iter()
                    .position(|(node, _)| node.place.0 == place && node.word == *symbol);
                let around = nodes
                    .iter()
                    .find(|(node, _)| node.place.0 < place && place < node.place.1);
                tokens.extend(own.map(|own| of_node(promoted.remove(own))));
                tokens.extend(around.map(|(node, _)| under(node, "punct")));
            }
            Role::Markup => {}
        }
        match &mut tokens[..] {
            [] => tokens.push(under(root, loose(token.role))),
            [only] => only.form = token.form.clone(),
            _ => {}
        }
        all.push(Written {
            text: token.form.clone(),
            spacing: spacing(segment, index),
            tokens,
        });
    }
    all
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
    let all = match parsed.analyses.first() {
        _ if parsed.segment.tokens.is_empty() => return String::new(),
        Some(top) => written(parsed, top),
        None => flat(&parsed.segment),
    };
    let mut lines_of_nodes = FxHashMap::default();
    for (token, line) in all.iter().flat_map(|written| &written.tokens).zip(1..) {
        if token.node.is_some() || token.mother.is_none() {
            let number = token.node.map_or(0, |node| node.number);
            lines_of_nodes.entry(number).or_insert(line);
        }
    }
    let line_of = |number: usize| lines_of_nodes.get(&number).copied().unwrap_or(0);
    let incomplete = if parsed.count == 0 {
        "# parse = incomplete\n"
    } else {
        ""
    };
    let mut lines = format!(
        "# sent_id = {number}\n# text = {}\n{incomplete}",
        parsed.segment.line
    );
    let mut id = 0;
    for Written {
        text,
        spacing,
        tokens,
    } in &all
    {
        if tokens.len() > 1 {
            let blanks = "\t_".repeat(7);
            let misc = spacing.as_deref().unwrap_or("_");
            lines += &format!("{}-{}\t{text}{blanks}\t{misc}\n", id + 1, id + tokens.len());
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

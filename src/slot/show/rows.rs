//! What both kinds of CoNLL-U are made of: the tokens that spell a segment, each with its node.

use crate::slot::{Node, Parsed, Role, Segment};
use std::ops::Range;

const JOINED: &str = "SpaceAfter=No";

/// A line of the table, before the lines are numbered.
pub struct Token<'n> {
    pub form: String,
    /// The node that it is the headword of.
    pub node: Option<&'n Node>,
    /// The number of the node that it depends on. Without an analysis, 0 stands for the root.
    pub mother: Option<usize>,
    pub relation: &'n str,
    pub is_mark: bool,
}

/// A word or a mark as the sentence spells it. A word with clitics has several tokens.
pub struct Written<'n> {
    pub text: String,
    /// What `MISC` says of the blanks after it, unless they are one space.
    pub spacing: Option<String>,
    pub tokens: Vec<Token<'n>>,
}

impl Written<'_> {
    /// Whether the next one follows without a blank.
    pub fn is_joined(&self) -> bool {
        self.spacing.as_deref() == Some(JOINED)
    }
}

impl Token<'_> {
    /// Whether it is a word of a multiword, and not its head.
    pub fn is_part(&self) -> bool {
        self.node.is_none() && self.relation == "fixed"
    }

    /// Whether it heads a piece of an incomplete analysis.
    pub fn is_piece(&self) -> bool {
        self.relation == "dep"
    }
}

/// The rows of the best analysis. Only a blank segment has none.
pub fn written(parsed: &Parsed) -> Vec<Written<'_>> {
    match parsed.analyses.first() {
        Some(top) => analysed(parsed, top),
        None => flat(&parsed.segment),
    }
}

/// The lines that begin the sentence with this number.
pub fn comments(parsed: &Parsed, number: usize) -> String {
    let mut lines = format!("# sent_id = {number}\n# text = {}\n", parsed.segment.line);
    if parsed.count == 0 {
        lines += "# parse = incomplete\n";
    }
    lines
}

/// The line for several words, counted from 0, that are written as one.
pub fn range_line(words: Range<usize>, text: &str, spacing: Option<&str>) -> String {
    let blanks = "\t_".repeat(7);
    let misc = spacing.unwrap_or("_");
    format!(
        "{}-{}\t{text}{blanks}\t{misc}\n",
        words.start + 1,
        words.end
    )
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
        "" => Some(JOINED.into()),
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

fn analysed<'n>(parsed: &Parsed, top: &'n Node) -> Vec<Written<'n>> {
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

//! A slot grammar as a parser of its own.

use super::commands::{self, flags};
use crate::render::{Branch, json::object};
use crate::session::{OwnAnalysis, OwnParse, OwnParser, Session};
use crate::slot::{self, Node};
use crate::solve::Fault;
use crate::syntax::{Term, deep};
use serde_json::{Value, json};

impl OwnParser for slot::Grammar {
    fn name(&self) -> &str {
        &self.name
    }

    fn parse(&self, session: &Session, text: &str) -> Result<OwnParse, Fault> {
        let parsed = commands::parse(session, text)?;
        let analysis = |top: &Node| OwnAnalysis {
            tree_text: slot::show::tree(top, &parsed.segment, &flags(session).borrow()),
            brackets: top.brackets(),
            branch: branch(top),
            structure: structure(top),
        };
        Ok(OwnParse {
            count: parsed.count,
            analyses: parsed
                .analyses
                .iter()
                .take(parsed.count)
                .map(analysis)
                .collect(),
            reasons: parsed.reasons(),
            edges: parsed.phrases,
        })
    }

    fn recognise(&self, session: &Session, sentence: &Term) -> Result<bool, Fault> {
        let parsed = commands::slot_parse_term(session, sentence)?;
        session
            .console()
            .print(&parsed.text(&flags(session).borrow()));
        Ok(parsed.count > 0)
    }

    fn solutions(&self, session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
        commands::analyses(session, goal)
    }
}

/// A phrase is a node named after its slot, over its modifiers and its word.
fn branch(node: &Node) -> Branch {
    let (label, words, (start, end)) = (node.sense.clone(), node.word.clone(), node.place);
    let word = Branch {
        label,
        category: None,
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

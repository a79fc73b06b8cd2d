//! What is shown of a derivation tree.

use crate::chart::{Chart, EdgeId, Licence, Tree};
use crate::grammar::{Grammar, Provenance};
use crate::syntax::deep;

/// A node of a derivation tree, as it is shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// The rule, or the word.
    pub label: String,
    /// The label that the grammar gives its sign, where that has been asked for.
    pub category: Option<String>,
    pub words: String,
    pub start: usize,
    pub end: usize,
    pub edge: EdgeId,
    pub is_word: bool,
    /// For a word, the entry that the grammar spells out, then the lexical rules applied to it.
    pub lexical_history: Vec<String>,
    pub children: Vec<Branch>,
}

impl Branch {
    /// The view of a tree.
    pub fn new(tree: &Tree, chart: &Chart, grammar: &Grammar) -> Branch {
        let lexical_history = if let Licence::Entry(id) = tree.licence {
            Branch::history(grammar, id)
        } else {
            Vec::new()
        };
        Branch {
            label: tree.licence.name(grammar).to_string(),
            category: None,
            words: chart.words(tree.start, tree.end),
            start: tree.start,
            end: tree.end,
            edge: tree.edge,
            is_word: matches!(tree.licence, Licence::Entry(_)),
            lexical_history,
            children: deep(|| {
                tree.children
                    .iter()
                    .map(|child| Branch::new(child, chart, grammar))
                    .collect()
            }),
        }
    }

    /// The entry that the grammar spells out, then the lexical rules that made this entry of it.
    pub fn history(grammar: &Grammar, entry: crate::grammar::EntryId) -> Vec<String> {
        let steps = grammar
            .lexicon
            .lineage(entry)
            .map(|(_, entry)| match entry.provenance {
                Provenance::Written(_) => entry.form.to_string(),
                Provenance::Derived { rule, .. } => {
                    grammar.lexical_rules[rule as usize].rule.name.to_string()
                }
            });
        let mut history: Vec<String> = steps.collect();
        history.reverse();
        history
    }

    /// This node and all below it, each before its children.
    pub fn nodes(&self) -> Vec<&Branch> {
        let mut pending = vec![self];
        std::iter::from_fn(|| {
            pending
                .pop()
                .inspect(|node| pending.extend(node.children.iter().rev()))
        })
        .collect()
    }

    /// Gives the nodes their categories and names, in the order of [`Branch::nodes`].
    pub fn relabel(&mut self, labels: impl IntoIterator<Item = (Option<String>, String)>) {
        let mut pending = vec![self];
        for label in labels {
            let Some(node) = pending.pop() else { break };
            (node.category, node.label) = label;
            pending.extend(node.children.iter_mut().rev());
        }
    }

    /// What is said beside the label: the words of a phrase, or how a word was derived.
    pub fn gloss(&self) -> String {
        match self.lexical_history.as_slice() {
            [] if self.words.is_empty() => String::new(),
            [] => format!("\"{}\"", self.words),
            [_] => String::new(),
            history => format!("({})", history.join(" + ")),
        }
    }
}

//! The lines of a converted sentence.

use super::Converter;
use super::mapping::Kind;
use super::tree::{Tree, Word};
use crate::slot::show::rows::{Written, range_line};
use std::collections::BTreeMap;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

/// What is written as one, and the words that it consists of.
struct Token {
    text: String,
    words: Range<usize>,
    spacing: Option<String>,
}

impl Converter<'_> {
    pub(super) fn table(&self, rows: &[Written], tree: &Tree) -> String {
        let graph = self.enhance(tree);
        let mut lines = String::new();
        for token in self.tokens(rows, tree) {
            let is_range = token.words.len() > 1;
            if is_range {
                lines += &range_line(token.words.clone(), &token.text, token.spacing.as_deref());
            }
            for at in token.words {
                let misc = token
                    .spacing
                    .as_deref()
                    .filter(|_| !is_range)
                    .unwrap_or("_");
                lines += &format!(
                    "{}\t{}\t{misc}\n",
                    at + 1,
                    columns(&tree.words[at], &graph[at])
                );
            }
        }
        lines
    }

    /// The rows, with each contraction joined to the word that it touches.
    fn tokens(&self, rows: &[Written], tree: &Tree) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::new();
        let mut start = 0;
        for written in rows {
            let end = start + written.tokens.len();
            let touches = tree.words[start].is_joined && !tree.words[start - 1].is_punctuation();
            let is_contraction = touches && self.first(Kind::Contraction, tree, start).is_some();
            match tokens.last_mut() {
                Some(last) if is_contraction => {
                    last.text += &written.text;
                    last.words.end = end;
                    last.spacing = written.spacing.clone();
                }
                _ => tokens.push(Token {
                    text: written.text.clone(),
                    words: start..end,
                    spacing: written.spacing.clone(),
                }),
            }
            start = end;
        }
        tokens
    }
}

/// The columns from `FORM` to `DEPS`.
fn columns(word: &Word, edges: &BTreeMap<Option<usize>, String>) -> String {
    let id = |head: Option<usize>| head.map_or(0, |head| head + 1);
    let mut features = word.ud_features.clone();
    features.sort_by_key(|feature| feature.to_lowercase());
    let edges = edges
        .iter()
        .map(|(head, relation)| format!("{}:{relation}", id(*head)));
    let pos = word
        .node
        .filter(|_| !word.is_mark)
        .and_then(|node| node.features.first());
    let columns = [
        word.form.clone(),
        word.lemma.nfc().collect(),
        word.tag.into(),
        pos.cloned().unwrap_or_default(),
        features.join("|"),
        id(word.head).to_string(),
        word.relation.to_string(),
        Vec::from_iter(edges).join("|").nfc().collect(),
    ];
    columns
        .map(|text| if text.is_empty() { "_".into() } else { text })
        .join("\t")
}

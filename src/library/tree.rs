//! Derivation trees.

use super::{Format, STACK_BYTES};
use crate::render::{Branch, json, latex, svg, text};
use serde::{Serialize, Serializer};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A node of a derivation tree, with all below it. It is serialised as `--format json` writes it.
/// Two trees are equal if they have the same rules and words over the same spans.
#[derive(Clone)]
pub struct Tree {
    top: Arc<Branch>,
    /// Which child to take at each level, from the top.
    path: Vec<usize>,
    /// The text of a tree that its parser draws in a way of its own.
    drawn: Option<Arc<str>>,
}

impl Tree {
    pub(super) fn new(top: Branch, drawn: Option<&str>) -> Tree {
        Tree {
            top: Arc::new(top),
            path: Vec::new(),
            drawn: drawn.map(Into::into),
        }
    }

    fn branch(&self) -> &Branch {
        let mut branch = &*self.top;
        for &index in &self.path {
            branch = &branch.children[index];
        }
        branch
    }

    /// The name of the rule, or the word.
    pub fn label(&self) -> &str {
        &self.branch().label
    }

    /// Whether the node is a lexical entry.
    pub fn is_word(&self) -> bool {
        self.branch().is_word
    }

    /// The tokens that the node is over, counted from 0.
    pub fn span(&self) -> Range<usize> {
        let branch = self.branch();
        branch.start..branch.end
    }

    /// Those tokens, with spaces between them.
    pub fn words(&self) -> &str {
        &self.branch().words
    }

    /// For a word, the entry that the grammar spells out, then the lexical rules applied to it.
    pub fn lexical_history(&self) -> &[String] {
        &self.branch().lexical_history
    }

    /// The daughters, from left to right.
    pub fn children(&self) -> Vec<Tree> {
        let child = |index| Tree {
            top: self.top.clone(),
            path: [self.path.as_slice(), &[index]].concat(),
            drawn: None,
        };
        (0..self.branch().children.len()).map(child).collect()
    }

    /// Whether the two are one node of one [`Reading`](super::Reading), and not merely equal.
    pub fn is_same(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.top, &other.top) && self.path == other.path
    }

    /// Draws the tree.
    pub fn render(&self, format: Format) -> String {
        match (format, &self.drawn) {
            (Format::Text, Some(drawn)) => drawn.to_string(),
            (Format::Text, None) => text::tree(self.branch()),
            (Format::Latex, _) => latex::tree(self.branch()),
            (Format::Svg, _) => svg::tree(self.branch()).into_string(),
        }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        // The numbers of the edges depend on the parser, so they are left out.
        fn key(node: &Branch) -> impl PartialEq {
            let span = (node.start, node.end);
            let shape = (node.is_word, node.children.len());
            (&node.label, &node.lexical_history, span, shape)
        }
        let (ours, theirs) = (self.branch().nodes(), other.branch().nodes());
        ours.into_iter().map(key).eq(theirs.into_iter().map(key))
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stacker::grow(STACK_BYTES, || {
            json::tree(self.branch()).serialize(serializer)
        })
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(Format::Text))
    }
}

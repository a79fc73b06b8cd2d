//! Analyses as Universal Dependencies, version 2. `docs/slot-ud.md` has the notation of a mapping.
//!
//! This code knows UD, and the mapping knows the grammar. Whatever the mapping says, each step leaves a tree.

mod basic;
mod condition;
mod enhanced;
mod labels;
mod mapping;
mod punctuation;
mod table;
mod tree;

pub use mapping::Mapping;

use super::features::Features;
use super::show::rows;
use super::{Grammar, Parsed};
use crate::syntax::Diagnostic;
use condition::View;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use tree::Tree;
use unicode_normalization::UnicodeNormalization;

/// Converts the analyses of a grammar.
pub struct Converter<'g> {
    mapping: &'g Mapping,
    features: &'g Features,
    /// The slots without a relation that have been warned of.
    mentioned: RefCell<FxHashSet<String>>,
}

impl<'g> Converter<'g> {
    /// The converter of a grammar, which must have a mapping.
    pub fn new(grammar: &'g Grammar) -> Result<Converter<'g>, Diagnostic> {
        let Some(mapping) = &grammar.mapping else {
            let name = &grammar.name;
            return Err(Diagnostic::plain(
                "This grammar has no mapping to Universal Dependencies.",
            )
            .note(format!(
                "write one in {name}.ud beside {name}.gram, or use --format conllu"
            )));
        };
        Ok(Converter {
            mapping,
            features: &grammar.features,
            mentioned: RefCell::default(),
        })
    }

    /// A line as UD wants it: composed, and with blanks for the separators that its tools take for blanks.
    pub fn normalised(line: &str) -> String {
        let is_separator = |c: char| ('\u{1c}'..='\u{1f}').contains(&c);
        line.replace(is_separator, " ").nfc().collect()
    }

    /// The best analysis as a sentence with this number. `warn` is told once of each slot without a relation.
    pub fn convert(&self, parsed: &Parsed, number: usize, warn: impl Fn(Diagnostic)) -> String {
        let rows = rows::written(parsed);
        if rows.is_empty() {
            return String::new();
        }
        let mut tree = Tree::new(&rows, self.features);
        self.open_multiwords(&mut tree);
        self.promote(&mut tree);
        self.tag(&mut tree);
        for slot in self.relate(&mut tree) {
            if self.mentioned.borrow_mut().insert(slot.clone()) {
                warn(self.mapping.gap(&slot));
            }
        }
        tree.detach_punctuation();
        self.revise(&mut tree);
        punctuation::attach(&mut tree, &self.mapping.pairs);
        self.inflect(&mut tree);
        self.lemmatise(&mut tree);
        rows::comments(parsed, number) + &self.table(&rows, &tree) + "\n"
    }

    fn view<'a>(&'a self, tree: &'a Tree) -> View<'a> {
        View {
            tree,
            features: self.features,
            defined: &self.mapping.defined,
            owner: None,
        }
    }
}

impl Grammar {
    /// A warning for each slot that the grammar fills and its mapping to UD does not name.
    pub fn unmapped_slots(&self) -> Vec<Diagnostic> {
        self.mapping.as_ref().map_or(Vec::new(), Mapping::gaps)
    }
}

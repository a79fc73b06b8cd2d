//! A grammar compiled again with one value changed.

use super::items::Compiler;
use super::retracing::definitions;
use crate::dialect::petfsg_values::{Definitions, Reach, word_of, written_values};
use crate::grammar::Grammar;
use crate::session::{Change, NeededEntries, Sentence, Session, Variant, Variants, WrittenValue};
use crate::solve::Fault;
use crate::syntax::Term;
use std::sync::Arc;

/// The variants of the loaded grammar.
pub struct GrammarVariants {
    grammar: Arc<Grammar>,
    /// The same without its rules and its lexicon.
    bare: Grammar,
    definitions: Definitions,
    items: Vec<Term>,
}

impl GrammarVariants {
    pub fn new(grammar: Arc<Grammar>, items: Vec<Term>) -> GrammarVariants {
        let bare = Grammar {
            rules: Vec::new(),
            lexical_rules: Vec::new(),
            lexicon: Default::default(),
            ..Grammar::clone(&grammar)
        };
        GrammarVariants {
            grammar,
            bare,
            definitions: definitions(&items),
            items,
        }
    }

    /// The items but for the named structures, and for the entries that the sentences cannot use.
    fn items_for(&self, sentences: &[&Sentence]) -> impl Iterator<Item = &Term> + use<'_> {
        let words = self
            .items
            .iter()
            .filter_map(|item| word_of(item)?.as_atom());
        let needed = NeededEntries::new(&self.grammar.lexicon, words, sentences);
        self.items.iter().filter(move |item| match word_of(item) {
            Some(word) => word
                .as_atom()
                .is_some_and(|name| needed.has(name, word.span)),
            None => item.infix("is_short_for").is_none(),
        })
    }
}

impl Variants for GrammarVariants {
    fn values(&self, _: &Session, sentence: &Sentence) -> Vec<WrittenValue> {
        let items = self
            .items_for(&[sentence])
            .filter(|item| item.infix("is_pattern").is_none());
        written_values(&self.grammar, items, &self.definitions, true)
    }

    fn variant(
        &self,
        session: &Session,
        change: Option<Change>,
        sentences: &[&Sentence],
    ) -> Result<Variant, Fault> {
        let reach = Reach::new(change, &self.definitions);
        let mut compiler = Compiler::default();
        // Conditions see the named structures as they are when their workspace is made.
        let mut with_items = |grammar: Grammar, items: &mut dyn Iterator<Item = &Term>| {
            compiler.grammar = Some(grammar.clone());
            let workspace = session.workspace_for(Arc::new(grammar));
            let machine = &mut session.parser(&workspace).machine;
            for item in items {
                let item = Change::make(change, item, &self.grammar.signature);
                compiler.add(compiler.evaluate(&workspace.grammar, machine, &item)?);
            }
            compiler.grammar.take().ok_or(Fault::Declined)
        };
        let mut grammar = self.bare.clone();
        for (name, item) in &self.definitions {
            if reach.has(item) && item.infix("is_short_for").is_some() {
                grammar.named.swap_remove(name);
                grammar = with_items(grammar, &mut std::iter::once(item))?;
            }
        }
        grammar = with_items(grammar, &mut self.items_for(sentences))?;
        let cycles = self
            .grammar
            .lexicon
            .entries()
            .iter()
            .map(|entry| usize::from(entry.cycle));
        session.expand_lexicon(&mut grammar, cycles.chain([1]).max(), &|_| {})?;
        Ok(Variant {
            grammar,
            sentences: sentences.iter().copied().cloned().collect(),
        })
    }
}

//! A grammar compiled again with one value changed. Its items are read again, so loading keeps nothing for this.

use super::items::{add_item, root};
use super::retracing::item_at;
use crate::dialect::petfsg_values::{Definitions, Reach, written_values};
use crate::grammar::{Grammar, Provenance};
use crate::session::{Change, NeededEntries, Sentence, Session, Variant, Variants, WrittenValue};
use crate::solve::Fault;
use crate::syntax::{Atom, Operators, Span, Term};
use std::sync::Arc;

/// The variants of the loaded grammar.
pub struct GrammarVariants {
    grammar: Arc<Grammar>,
    /// The same without its rules and its lexicon.
    bare: Grammar,
    definitions: Definitions,
    /// The items of the rules and of the lexical rules, in the grammar's order.
    rules: Vec<Term>,
    lexical_rules: Vec<Term>,
    /// The word of each written entry.
    entries: Vec<(Atom, Span)>,
    operators: Operators,
}

impl GrammarVariants {
    /// Nothing if `operators` have changed so that an item can no longer be read.
    pub fn new(grammar: Arc<Grammar>, operators: Operators) -> Option<GrammarVariants> {
        let mut definitions = Definitions::new();
        for clause in grammar.sources.clauses() {
            let item = item_at(clause.span, &operators)?;
            definitions.insert(item.infix("is_short_for")?.0.as_atom()?, item);
        }
        let mut rules = Vec::new();
        for rule in &grammar.rules {
            rules.push(item_at(rule.span, &operators)?);
        }
        let mut lexical_rules = Vec::new();
        for lexical in &grammar.lexical_rules {
            // Its span begins after the keyword.
            let parts = item_at(lexical.rule.span, &operators)?;
            let span = parts.span;
            lexical_rules.push(Term::new("lexrule", [parts]).at(span));
        }
        let mut entries = Vec::new();
        for entry in grammar.lexicon.entries() {
            if let Provenance::Written(span) = entry.provenance {
                entries.push((entry.form, span));
            }
        }
        let bare = Grammar {
            rules: Vec::new(),
            lexical_rules: Vec::new(),
            lexicon: Default::default(),
            ..Grammar::clone(&grammar)
        };
        Some(GrammarVariants {
            grammar,
            bare,
            definitions,
            rules,
            lexical_rules,
            entries,
            operators,
        })
    }

    /// The items of the entries that the sentences may use.
    fn entries_for(&self, sentences: &[&Sentence]) -> Vec<Term> {
        let words = self.entries.iter().map(|(word, _)| *word);
        let needed = NeededEntries::new(&self.grammar.lexicon, words, sentences);
        let entries = self
            .entries
            .iter()
            .filter(|(word, span)| needed.has(*word, *span));
        entries
            .filter_map(|(_, span)| item_at(*span, &self.operators))
            .collect()
    }

    fn root_description(&self, sentence: &Sentence) -> Option<Term> {
        item_at(sentence.root.as_ref()?.span, &self.operators)
    }
}

impl Variants for GrammarVariants {
    fn values(&self, _: &Session, sentence: &Sentence) -> Vec<WrittenValue> {
        let mut own = self.entries_for(&[sentence]);
        own.extend(self.root_description(sentence));
        let items = own.iter().chain(&self.rules).chain(&self.lexical_rules);
        written_values(&self.grammar, items, &self.definitions, false)
    }

    fn variant(
        &self,
        session: &Session,
        change: Option<Change>,
        sentences: &[&Sentence],
    ) -> Result<Variant, Fault> {
        let changed = |item: &Term| Change::make(change, item, &self.grammar.signature);
        let reach = Reach::new(change, &self.definitions);
        let mut grammar = self.bare.clone();
        for (name, item) in self.definitions.iter().filter(|(_, item)| reach.has(item)) {
            grammar.named.swap_remove(name);
            add_item(&mut grammar, &changed(item))?;
        }
        for (item, rule) in self.rules.iter().zip(&self.grammar.rules) {
            if reach.has(item) {
                add_item(&mut grammar, &changed(item))?;
            } else {
                grammar.rules.push(rule.clone());
            }
        }
        for (item, lexical) in self.lexical_rules.iter().zip(&self.grammar.lexical_rules) {
            if reach.has(item) {
                add_item(&mut grammar, &changed(item))?;
            } else {
                grammar.lexical_rules.push(lexical.clone());
            }
        }
        for item in self.entries_for(sentences) {
            add_item(&mut grammar, &changed(&item))?;
        }
        session.expand_lexicon(&mut grammar, None, &|_| {})?;
        let mut rooted = Vec::new();
        for sentence in sentences {
            let mut sentence = Sentence::clone(sentence);
            if let Some(description) = self
                .root_description(&sentence)
                .filter(|term| reach.has(term))
            {
                sentence.root = Some(root(&grammar, "the root", &changed(&description))?);
            }
            rooted.push(sentence);
        }
        Ok(Variant {
            grammar,
            sentences: rooted,
        })
    }
}

//! A theory compiled again with one value changed.

use super::items::Items;
use super::lexicon::build_lexicon;
use super::macros::is_prolog;
use super::state::state;
use super::{Theory, tree_extensions, written};
use crate::grammar::Grammar;
use crate::session::{Change, NeededEntries, Sentence, Session, Variant, Variants, WrittenValue};
use crate::solve::{Fault, Origin};
use crate::syntax::{Atom, Span, Term};
use crate::tfs::Signature;
use indexmap::IndexMap;
use std::sync::Arc;

/// What a theory was compiled from.
pub struct TheoryText {
    pub items: Vec<Term>,
    /// Without the marks that principles leave on it.
    pub signature: Arc<Signature>,
    pub has_covering: bool,
}

/// The variants of the loaded theory.
pub struct TheoryVariants {
    pub theory: Arc<Theory>,
    pub text: Arc<TheoryText>,
    pub grammar: Arc<Grammar>,
}

/// The word of an item that is an entry.
fn word_of(item: &Term) -> Option<Atom> {
    match item.parts()? {
        ("--->" | "~~>" | tree_extensions::ENTRY, [word, _]) => word.as_atom(),
        _ => None,
    }
}

impl TheoryVariants {
    /// The items without the entries that the sentences cannot use.
    fn items_for(&self, sentences: &[&Sentence]) -> impl Iterator<Item = &Term> {
        let words = self.text.items.iter().filter_map(word_of);
        let needed = NeededEntries::new(&self.grammar.lexicon, words, sentences);
        self.text
            .items
            .iter()
            .filter(move |item| word_of(item).is_none_or(|word| needed.has(word, item.span)))
    }

    /// The clause that `span` is in, if it was reached from `item`.
    fn clause(&self, span: Span, item: &Term) -> Origin {
        if let Some(clause) = self.grammar.sources.clause_around(span) {
            return clause.clone();
        }
        let name = match item.parts() {
            _ if let Some(word) = word_of(item) => format!("the entry for {word}"),
            Some(("cons" | "*>", [left, _])) => format!("the principle for {}", written(left)),
            Some(("lex_rule", [name, _])) => format!("the lexical rule {}", written(name)),
            Some(("rule" | "##" | tree_extensions::RULE, [name, _])) => {
                format!("the rule {}", written(name))
            }
            Some(("empty", [_])) => "an empty category".into(),
            Some(("+++>", [head, _])) => format!("the function {}", written(head)),
            _ => "the item".into(),
        };
        Origin::new(name, item.span)
    }

    /// Adds the types that are written in `item` and in the macros that it calls.
    fn add_values(
        &self,
        session: &Session,
        item: &Term,
        values: &mut IndexMap<Span, WrittenValue>,
    ) {
        let Ok(expanded) = self.theory.macros.expand(item, &session.limits()) else {
            return;
        };
        let mut pending = vec![(&expanded, false)];
        while let Some((term, is_condition)) = pending.pop() {
            match term.parts() {
                _ if is_prolog(term) => {}
                Some((name, [])) => {
                    let ty = self.text.signature.find_type(name.into());
                    if let Some(ty) = ty.filter(|_| term.span.source().is_some()) {
                        values.entry(term.span).or_insert_with(|| WrittenValue {
                            span: term.span,
                            ty,
                            clause: self.clause(term.span, item),
                            is_condition,
                        });
                    }
                }
                // A name stands on the left of these.
                Some((
                    ":"
                    | "--->"
                    | "~~>"
                    | "rule"
                    | "lex_rule"
                    | "##"
                    | tree_extensions::ENTRY
                    | tree_extensions::RULE,
                    [_, right],
                )) => pending.push((right, is_condition)),
                Some(("morphs", [left, _])) => pending.push((left, is_condition)),
                Some(("*>" | "cons" | "when" | "**>" | "if" | "->", [left, right])) => {
                    pending.extend([(right, is_condition), (left, true)]);
                }
                _ => {
                    let parts = term.arguments().iter().rev();
                    pending.extend(parts.map(|part| (part, is_condition)));
                }
            }
        }
    }

    fn root_description(&self, sentence: &Sentence) -> Option<Term> {
        self.theory.root_description(sentence.root.as_ref()?)
    }
}

impl Variants for TheoryVariants {
    fn values(&self, session: &Session, sentence: &Sentence) -> Vec<WrittenValue> {
        const WITHOUT_VALUES: [&str; 7] = [
            "macro",
            ":=",
            "fun",
            "hidden_feat",
            "<<<",
            ">>>",
            "semantics",
        ];
        let mut values = IndexMap::new();
        for item in self.items_for(&[sentence]) {
            if item
                .parts()
                .is_some_and(|(name, _)| !WITHOUT_VALUES.contains(&name))
            {
                self.add_values(session, item, &mut values);
            }
        }
        if let Some(root) = self.root_description(sentence) {
            let mut own = IndexMap::new();
            self.add_values(session, &root, &mut own);
            for (span, mut value) in own {
                if root.span.contains(span) {
                    value.clause.name = "the root".into();
                }
                values.entry(span).or_insert(value);
            }
        }
        values.into_values().collect()
    }

    fn variant(
        &self,
        session: &Session,
        change: Option<Change>,
        sentences: &[&Sentence],
    ) -> Result<Variant, Fault> {
        let terms = self.items_for(sentences);
        let mut items = Items {
            terms: terms
                .map(|item| Change::make(change, item, &self.text.signature))
                .collect(),
            limits: session.limits(),
            interrupt: session.prolog.interrupt.clone(),
            problems: Vec::new(),
        };
        let signature = Signature::clone(&self.text.signature);
        let mut compiled = items.compile(self.grammar.name, signature, self.text.has_covering)?;
        // The automata that commands show must stay those of the theory itself.
        let interaction = state(session).interaction.take();
        let built = build_lexicon(session, &mut compiled);
        state(session).interaction.replace(interaction);
        built?;
        let mut rooted = Vec::new();
        for sentence in sentences {
            let root = match self.root_description(sentence) {
                Some(description) => {
                    let description = Change::make(change, &description, &self.text.signature);
                    compiled
                        .theory
                        .root(&compiled.grammar, &description, &items.limits)?
                }
                None => None,
            };
            rooted.push(Sentence {
                root,
                ..Sentence::clone(sentence)
            });
        }
        Ok(Variant {
            grammar: compiled.grammar,
            sentences: rooted,
        })
    }
}

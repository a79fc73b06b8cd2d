//! A grammar compiled again with one value changed.

use super::cached::SMALLEST_KEPT;
use super::compiler::compile;
use super::definitions::{Definitions, Instances};
use super::instances::{root, root_names};
use super::settings::Settings;
use super::syntax::{Conjunction, Definition, Kind, Tail, Value};
use crate::grammar::{Grammar, Provenance};
use crate::session::{Change, Sentence, Session, Variant, Variants, WrittenValue};
use crate::solve::{Fault, Origin};
use crate::syntax::{Atom, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// The variants of the loaded grammar.
pub struct GrammarVariants {
    grammar: Arc<Grammar>,
    settings: Rc<Settings>,
    /// All definitions but the entries.
    definitions: Definitions,
    entries: Instances,
    /// Where the entries of the sentences so far are defined.
    used: RefCell<FxHashMap<Vec<String>, FxHashSet<Span>>>,
}

impl GrammarVariants {
    /// Nothing for a large grammar, since each change takes a compilation of all its types.
    pub fn new(session: &Session, settings: Rc<Settings>) -> Option<GrammarVariants> {
        let grammar = session.grammar().ok()?;
        let bytes: usize = session
            .sources()
            .iter()
            .map(|source| source.text().len())
            .sum();
        if bytes >= SMALLEST_KEPT || grammar.checked_paths.is_some() {
            return None;
        }
        let read = session.on_trial(session.limits(), || Definitions::read(session, &settings));
        let mut definitions = read.ok()?;
        let entries = std::mem::take(&mut definitions.entries);
        Some(GrammarVariants {
            grammar,
            settings,
            definitions,
            entries,
            used: RefCell::default(),
        })
    }

    /// The entries that the sentences' tokens come from, whether or not lexical rules get them there.
    fn entries_for(&self, session: &Session, sentences: &[&Sentence]) -> Instances {
        let mut spans = FxHashSet::<Span>::default();
        for Sentence { tokens, .. } in sentences {
            let mut used = self.used.borrow_mut();
            spans.extend(
                &*used
                    .entry(tokens.clone())
                    .or_insert_with(|| self.written_for(session, tokens)),
            );
        }
        let entries = self
            .entries
            .iter()
            .filter(|(_, entry)| spans.contains(&entry.span));
        entries
            .map(|(name, entry)| (*name, entry.clone()))
            .collect()
    }

    /// The definitions of the entries of some tokens.
    fn written_for(&self, session: &Session, tokens: &[String]) -> FxHashSet<Span> {
        const STEM: usize = 3;
        let analysed = session.with_machine(|grammar, machine| grammar.for_tokens(machine, tokens));
        let mut spans = FxHashSet::default();
        let Ok(Some(grammar)) = analysed else {
            return spans;
        };
        for entry in grammar.lexicon.entries() {
            if let Provenance::Written(span) = entry.provenance {
                spans.insert(span);
            }
        }
        // A word that a fault has cost its entries is known only by how it begins.
        for (position, token) in tokens.iter().enumerate() {
            if grammar
                .tokens
                .iter()
                .all(|word| !(word.start..word.end).contains(&position))
            {
                let opening = String::from_iter(
                    ['"']
                        .into_iter()
                        .chain(token.to_lowercase().chars().take(STEM)),
                );
                let all = self.entries.values().map(|entry| entry.span);
                spans.extend(all.filter(|span| span.text().to_lowercase().contains(&opening)));
            }
        }
        spans
    }
}

/// Calls `each` on every type that is written in some values.
fn each_type(values: &mut [Value], each: &mut dyn FnMut(&mut Atom, Span)) {
    let mut pending = Vec::from_iter(values);
    while let Some(Value { kind, span }) = pending.pop() {
        let inner: Vec<&mut Conjunction> = match kind {
            Kind::Type(name) => {
                each(name, *span);
                continue;
            }
            Kind::Feature(_, inner) => vec![inner],
            Kind::List(items, Tail::Rest(rest)) => items.iter_mut().chain([rest]).collect(),
            Kind::List(items, _) | Kind::DifferenceList(items) => items.iter_mut().collect(),
            Kind::Text(_) | Kind::Tag(_) | Kind::Pattern | Kind::Default => continue,
        };
        pending.extend(inner.into_iter().flatten());
    }
}

impl Variants for GrammarVariants {
    fn values(&self, session: &Session, sentence: &Sentence) -> Vec<WrittenValue> {
        let Definitions {
            types,
            rules,
            lexical_rules,
            others,
            ..
        } = &self.definitions;
        let entries = self.entries_for(session, &[sentence]);
        let roots = sentence.root.as_ref().map(root_names).unwrap_or_default();
        let mut pending: Vec<(&str, &Definition)> = Vec::new();
        pending.extend(
            roots
                .iter()
                .filter_map(|name| Some(("the root", others.get(name)?))),
        );
        for (kind, instances) in [
            ("the rule", rules),
            ("the lexical rule", lexical_rules),
            ("the entry for", &entries),
        ] {
            pending.extend(instances.values().map(|instance| (kind, instance)));
        }
        let mut reached = FxHashSet::default();
        let mut values = Vec::new();
        while let Some((kind, definition)) = pending.pop() {
            let clause = Origin::new(format!("{kind} {}", definition.name), definition.span);
            each_type(&mut definition.body.clone(), &mut |name, span| {
                if reached.insert(*name) {
                    let parts = types.get(name).into_iter().flatten();
                    pending.extend(parts.map(|part| ("the type", part)));
                }
                if let Some(ty) = self.grammar.signature.find_type(*name) {
                    values.push(WrittenValue {
                        span,
                        ty,
                        clause: clause.clone(),
                        is_condition: false,
                    });
                }
            });
        }
        values
    }

    fn variant(
        &self,
        session: &Session,
        change: Option<Change>,
        sentences: &[&Sentence],
    ) -> Result<Variant, Fault> {
        let mut definitions = Definitions {
            entries: self.entries_for(session, sentences),
            ..self.definitions.clone()
        };
        if let Some(Change { span, to }) = change {
            let Definitions {
                types,
                entries,
                rules,
                lexical_rules,
                others,
                ..
            } = &mut definitions;
            let instances = [entries, rules, lexical_rules, others]
                .into_iter()
                .flat_map(Instances::values_mut);
            let mut all = instances.chain(types.values_mut().flatten());
            if let Some(definition) = all.find(|definition| definition.span.contains(span)) {
                each_type(&mut definition.body, &mut |name, own| {
                    if own == span {
                        *name = self.grammar.signature.type_name(to);
                    }
                });
            }
        }
        let compiled = compile(session, self.grammar.name, &self.settings, definitions)?;
        let mut rooted = Vec::new();
        for sentence in sentences {
            let mut sentence = Sentence::clone(sentence);
            if let Some(old) = &sentence.root {
                sentence.root = Some(root(
                    &compiled.grammar,
                    &compiled.others,
                    &root_names(old),
                    old.span,
                )?);
            }
            rooted.push(sentence);
        }
        Ok(Variant {
            grammar: compiled.grammar,
            sentences: rooted,
        })
    }
}

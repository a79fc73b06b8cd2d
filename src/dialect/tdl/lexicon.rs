//! The lexicon, which is never expanded: a token is analysed when it is met.
//!
//! Its affixes are taken off in every way. Each entry of each stem is then built, and taken through
//! the lexical rules: those without affixes freely, and the others where they lead towards the token.

use super::compiler::Instance;
use super::instances::{Builder, follow, items, solve, text};
use super::retracing::{Recipes, RuleRetracer};
use super::settings::Names;
use super::spelling::{Forms, Spelling};
use crate::grammar::{Analyser, Entry, EntryId, Grammar, Provenance, Rule, Sources, Token};
use crate::solve::{Description, Fault, Limit, Machine};
use crate::syntax::{Atom, Diagnostic, Span};
use crate::tfs::{Feature, Frozen, Node, Signature, Store};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A lexicon of at most this many entries is built when it is loaded, so that its faults show.
const MOST_BUILT_AT_ONCE: usize = 2_000;
/// How many bytes of analysed tokens are kept for later sentences.
const MOST_KEPT: usize = 96 << 20;
/// How many entries are built for the quick check to sample.
const MOST_SAMPLES: usize = 120;

#[derive(Serialize, Deserialize)]
struct Lexeme {
    /// Its definition, which is read again when it is first needed. That takes less memory than keeping it.
    span: Span,
    /// Its words in lower case, of which the last takes the affixes.
    words: Vec<String>,
    /// Its recipe and its structure, if anything meets it.
    #[serde(skip)]
    built: OnceLock<(Rule, Option<Frozen>)>,
}

/// A lexeme with all that lexical rules make of it on the way to one token. Entries are numbered from it.
struct Analysis {
    lexeme: usize,
    entries: Vec<Entry>,
}

#[derive(Default)]
struct Kept {
    tokens: FxHashMap<String, Arc<Vec<Analysis>>>,
    bytes: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Words {
    lexemes: Vec<Lexeme>,
    by_last_word: IndexMap<String, Vec<usize>>,
    spelling: Spelling,
    names: Names,
    #[serde(skip)]
    kept: Mutex<Kept>,
    #[serde(skip)]
    recipes: Recipes,
}

impl Words {
    pub fn new(
        builder: &mut Builder,
        entries: Vec<Instance>,
        spelling: Spelling,
    ) -> Result<Words, Fault> {
        let is_checked =
            entries.len() <= MOST_BUILT_AT_ONCE || builder.session.options.costly_lints;
        let mut lexicon = Words {
            lexemes: Vec::new(),
            by_last_word: IndexMap::new(),
            spelling,
            names: builder.settings.names,
            kept: Mutex::default(),
            recipes: Recipes::default(),
        };
        let path = &builder.settings.spelling_path;
        for instance in entries {
            let mut words = written_words(&builder.grammar.signature, &instance.description, path);
            if is_checked || words.is_empty() {
                let Some(structure) = builder.structure(&instance)? else {
                    continue;
                };
                words = builder.machine.store.trying(|store| {
                    let entry = store.thaw(&structure).item(0);
                    follow(store, entry, path)
                        .map(|value| built_words(store, value))
                        .unwrap_or_default()
                });
            }
            let words: Vec<String> = words
                .iter()
                .flat_map(|word| word.name().split_whitespace())
                .map(str::to_lowercase)
                .collect();
            let Some(last) = words.last() else {
                let message = format!(
                    "The entry {} has no spelling, so no text can reach it.",
                    instance.name
                );
                builder
                    .session
                    .report(Diagnostic::warning(instance.span, message));
                continue;
            };
            lexicon
                .by_last_word
                .entry(last.clone())
                .or_default()
                .push(lexicon.lexemes.len());
            lexicon.lexemes.push(Lexeme {
                span: instance.span,
                words,
                built: OnceLock::new(),
            });
        }
        Ok(lexicon)
    }

    fn built(
        &self,
        grammar: &Grammar,
        machine: &mut Machine,
        lexeme: usize,
    ) -> Result<&(Rule, Option<Frozen>), Fault> {
        let Lexeme { span, built, .. } = &self.lexemes[lexeme];
        if let Some(built) = built.get() {
            return Ok(built);
        }
        let recipe = Instance::read_again(*span, &grammar.signature, &self.names)?.recipe(grammar);
        let structure = solve(grammar, machine, &recipe)?.ok();
        Ok(built.get_or_init(|| (recipe, structure)))
    }

    /// The analyses of a token in lower case, whatever comes before it.
    fn analyses(
        &self,
        grammar: &Grammar,
        machine: &mut Machine,
        token: &str,
    ) -> Result<Arc<Vec<Analysis>>, Fault> {
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().tokens.get(token) {
            return Ok(known.clone());
        }
        let forms = self.spelling.forms(token, &machine.setting.limits)?;
        let mut analyses = Vec::new();
        for (form, stem) in forms.keys().enumerate() {
            for &lexeme in self.by_last_word.get(stem).into_iter().flatten() {
                let entries = self.derive(grammar, machine, lexeme, &forms, form)?;
                analyses.push(Analysis { lexeme, entries });
            }
        }
        let bytes: usize = analyses
            .iter()
            .flat_map(|analysis| &analysis.entries)
            .map(|entry| entry.stored.bytes())
            .sum();
        let analyses = Arc::new(analyses);
        let mut kept = kept();
        if kept.bytes > MOST_KEPT {
            *kept = Kept::default();
        }
        kept.bytes += bytes + token.len() + size_of::<Analysis>();
        kept.tokens.insert(token.into(), analyses.clone());
        Ok(analyses)
    }

    /// Closes a lexeme, whose spelling is the form with the number `stem`, under the lexical rules.
    fn derive(
        &self,
        grammar: &Grammar,
        machine: &mut Machine,
        lexeme: usize,
        forms: &Forms,
        stem: usize,
    ) -> Result<Vec<Entry>, Fault> {
        let (recipe, Some(structure)) = self.built(grammar, machine, lexeme)? else {
            return Ok(Vec::new());
        };
        let limits = machine.setting.limits;
        let provenance = Provenance::Written(recipe.span);
        let mut entries = vec![Entry {
            form: recipe.name,
            stored: structure.clone().into(),
            is_word: stem == 0,
            cycle: 0,
            provenance,
        }];
        let mut spellings = vec![stem];
        let mut from = 0;
        while let Some(input) = entries.get(from).cloned() {
            let plain = (0..grammar.lexical_rules.len() as u32)
                .filter(|rule| !self.spelling.is_affixing(*rule));
            let form = spellings[from];
            let affixed = forms[form]
                .iter()
                .copied()
                .filter(|step| self.spelling.is_affixing(step.0) || step.1 != form);
            let mark = machine.store.mark();
            let inner = input.structure();
            let daughter = machine.store.thaw(&inner).item(0);
            for (number, outer) in plain.map(|rule| (rule, form)).chain(affixed) {
                let rule = &grammar.lexical_rules[number as usize].rule;
                if !rule.frame.may_unify(1, &inner, &grammar.signature) {
                    continue;
                }
                machine.new_task();
                for structure in rule.apply(machine, daughter)? {
                    let checked = limits
                        .check(Limit::Cycles, input.cycle.into())
                        .and(limits.check(Limit::Solutions, entries.len()));
                    checked.map_err(|fault| rule.blame(fault))?;
                    entries.push(Entry {
                        form: Atom::new(forms.keys()[outer].as_str()),
                        stored: structure.into(),
                        is_word: outer == 0,
                        cycle: input.cycle.saturating_add(1),
                        provenance: Provenance::Derived {
                            rule: number,
                            from: from as EntryId,
                        },
                    });
                    spellings.push(outer);
                }
            }
            machine.store.rollback(mark);
            machine.check_resources()?;
            from += 1;
        }
        Ok(entries)
    }
}

impl Analyser for Words {
    fn analyse(
        &self,
        grammar: &mut Grammar,
        machine: &mut Machine,
        tokens: &[String],
    ) -> Result<(), Fault> {
        let tokens: Vec<String> = tokens.iter().map(|token| token.to_lowercase()).collect();
        let mut sources = Sources::default();
        sources.retracer = Some(Box::new(RuleRetracer {
            names: self.names,
            recipes: self.recipes.clone(),
        }));
        for (position, token) in tokens.iter().enumerate() {
            for analysis in self.analyses(grammar, machine, token)?.iter() {
                let words = &self.lexemes[analysis.lexeme].words;
                if !tokens[..position].ends_with(&words[..words.len() - 1]) {
                    continue;
                }
                let (recipe, _) = self.built(grammar, machine, analysis.lexeme)?;
                sources.add_recipe(recipe.name, recipe);
                let first = grammar.lexicon.entries().len() as EntryId;
                for (id, entry) in (first..).zip(&analysis.entries) {
                    let mut entry = entry.clone();
                    if let Provenance::Derived { from, .. } = &mut entry.provenance {
                        *from += first;
                    }
                    if entry.is_word {
                        grammar.tokens.push(Token {
                            start: position + 1 - words.len(),
                            end: position + 1,
                            entry: id,
                        });
                    }
                    grammar.lexicon.add(entry);
                }
            }
        }
        grammar.sources = Arc::new(sources);
        Ok(())
    }

    fn spellings(&self) -> Vec<&str> {
        self.by_last_word.keys().map(String::as_str).collect()
    }

    fn size(&self) -> usize {
        self.lexemes.len()
    }

    /// Short words are the frequent ones, and have all the closed classes among them.
    fn samples(&self, grammar: &Grammar, machine: &mut Machine) -> Vec<Frozen> {
        let mut words = self.spellings();
        words.sort_by_key(|word| word.len());
        let (short, long) = words.split_at(words.len().min(words.len() / 20 + MOST_SAMPLES));
        let mut samples = Vec::new();
        for part in [short, long] {
            for word in part.iter().step_by(2 * part.len() / MOST_SAMPLES + 1) {
                let analyses = self.analyses(grammar, machine, word).unwrap_or_default();
                let last = analyses
                    .iter()
                    .filter_map(|analysis| analysis.entries.last());
                samples.extend(last.map(|entry| entry.structure()));
            }
        }
        samples
    }
}

/// What a description says of the value of a feature.
fn values_of<'d>(description: &'d Description, feature: Feature, found: &mut Vec<&'d Description>) {
    crate::syntax::deep(|| match description {
        Description::At(_, inner) => values_of(inner, feature, found),
        Description::All(parts) => {
            for part in parts {
                values_of(part, feature, found);
            }
        }
        Description::Feature(own, inner) if *own == feature => found.push(inner),
        _ => {}
    })
}

/// The words that an entry spells out itself, which can be had without building it.
fn written_words(signature: &Signature, entry: &Description, path: &[Atom]) -> Vec<Atom> {
    fn step<'d>(
        descriptions: &[&'d Description],
        feature: Option<Feature>,
    ) -> Vec<&'d Description> {
        let mut found = Vec::new();
        for (description, feature) in descriptions
            .iter()
            .filter_map(|description| Some((description, feature?)))
        {
            values_of(description, feature, &mut found);
        }
        found
    }
    let word = |descriptions: &[&Description]| match step(descriptions, Some(Feature::TERM))[..] {
        [Description::Constant(cell), ..] => cell.as_atom(),
        _ => None,
    };
    let mut value = path.iter().fold(vec![entry], |value, name| {
        step(&value, signature.find_feature(*name))
    });
    let mut words = Vec::from_iter(word(&value));
    while let Some(next) = word(&step(&value, signature.lists.map(|lists| lists.head))) {
        words.push(next);
        value = step(&value, signature.lists.map(|lists| lists.tail));
    }
    words
}

/// The words in a string, a list or a difference list.
fn built_words(store: &mut Store, value: Node) -> Vec<Atom> {
    let list = follow(store, value, &["list".into()]).unwrap_or(value);
    let mut strings = items(store, list, None);
    strings.push(value);
    strings
        .into_iter()
        .filter_map(|string| text(store, string))
        .collect()
}

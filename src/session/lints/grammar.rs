//! The lints that examine a compiled grammar. They are costly, so only `petfsg check` runs them.
//!
//! Rules are judged by their sketches, of which every real use is an instance. So what is
//! reported can never apply, though not all that can never apply is reported.

use super::Lint;
use crate::chart::{RuleOutcome, try_rule};
use crate::grammar::{Grammar, Process, Provenance, Rule, SKETCH_STEPS, Step, Stored};
use crate::session::Session;
use crate::session::labels::lint_labels;
use crate::solve::{Fault, Machine, Mode};
use crate::syntax::{Atom, Diagnostic, Span};
use crate::tfs::Frozen;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

const SKETCHING: [Mode; 2] = [Mode::Sketch, Mode::Outline];

/// The sketches of a rule under which its goals may succeed.
fn viable_sketches(machine: &mut Machine, rule: &Rule) -> Vec<Frozen> {
    machine.new_task();
    let sketches = rule.sketches(machine, &SKETCHING);
    sketches
        .into_iter()
        .filter_map(|sketch| rule.propagated(machine, sketch))
        .collect()
}

/// Why nothing meets a rule's descriptions and goals, if that is certain.
pub fn why_unmet(machine: &mut Machine, grammar: &Grammar, rule: &Rule) -> Option<String> {
    if !viable_sketches(machine, rule).is_empty() {
        return None;
    }
    if !rule.sketches(machine, &SKETCHING).is_empty() {
        return Some("a goal always fails".into());
    }
    let mut descriptions = rule.clone();
    descriptions
        .steps
        .retain(|step| matches!(step, Step::Describe(_)));
    let attempt = machine.speculate(Mode::Native, SKETCH_STEPS, |machine| {
        try_rule(machine, &descriptions, &[])
    });
    Some(match attempt {
        Some(attempt) if matches!(attempt.outcome, RuleOutcome::Fails(_)) => {
            attempt.reason(grammar, &Default::default(), &[])
        }
        _ => "its descriptions contradict each other".into(),
    })
}

/// The first daughter of a sketch, counted from 1, that unifies with none of `candidates`.
fn unfilled_daughter(
    machine: &mut Machine,
    rule: &Rule,
    sketch: &Frozen,
    candidates: &[Stored],
) -> Option<usize> {
    let places = rule.steps.iter().filter_map(|step| match step {
        Step::Daughter(place) => Some(*place),
        _ => None,
    });
    machine.store.trying(|store| {
        let frame = store.thaw(sketch);
        for (place, number) in places.zip(1..) {
            let is_filled = candidates.iter().any(|candidate| {
                store.trying(|store| {
                    let candidate = store.thaw(&candidate.whole()).item(0);
                    store.unify(frame.item(place), candidate)
                })
            });
            if !is_filled {
                return Some(number);
            }
        }
        None
    })
}

/// The daughter that keeps the first sketch from applying, if each sketch has one.
fn idle_daughter(
    machine: &mut Machine,
    rule: &Rule,
    sketches: &[Frozen],
    candidates: &[Stored],
) -> Option<usize> {
    let mut first = None;
    for sketch in sketches {
        let daughter = unfilled_daughter(machine, rule, sketch, candidates)?;
        first.get_or_insert(daughter);
    }
    first
}

impl Session {
    /// Runs the lints that examine the grammars of the loaded application, if there is one.
    /// After an error they do not run, since they would report what only follows from it.
    pub fn lint_grammars(&self) -> Result<(), Fault> {
        let Some(application) = self.installed().filter(|_| self.errors() == 0) else {
            return Ok(());
        };
        // These lints go by the entries, which a grammar that analyses tokens does not list.
        for grammar in application
            .grammars
            .iter()
            .filter(|grammar| grammar.analyser.is_none())
        {
            self.select_grammar(Some(grammar.name.name()))?;
            self.with_machine(|grammar, machine| self.lint_rules(grammar, machine))?;
            self.lint_entries(grammar)?;
        }
        self.select_grammar(None)?;
        lint_labels(self)
    }

    fn lint_rules(&self, grammar: &Grammar, machine: &mut Machine) -> Result<(), Fault> {
        let entries = grammar.lexicon.entries();
        let sketches = Vec::from_iter(
            grammar
                .rules
                .iter()
                .map(|rule| viable_sketches(machine, rule)),
        );
        // What a rule that nothing meets would have built is not missed a second time.
        let all_viable = sketches.iter().all(|sketches| !sketches.is_empty());
        let mut categories = Vec::from_iter(sketches.iter().flatten().cloned().map(Stored::from));
        let words = entries.iter().filter(|entry| entry.is_word);
        categories.extend(
            words
                .chain(&grammar.empties)
                .map(|entry| entry.stored.clone()),
        );
        for (rule, sketches) in grammar.rules.iter().zip(&sketches) {
            self.prolog.interrupt.check()?;
            if sketches.is_empty() {
                self.report_unmet(grammar, machine, rule);
            } else if all_viable
                && let Some(daughter) = idle_daughter(machine, rule, sketches, &categories)
            {
                let message = format!(
                    "No word or phrase can be daughter {daughter} of the rule {}.",
                    rule.name
                );
                self.lint(Lint::IdleRule, Diagnostic::warning(rule.span, message));
            }
        }

        let inputs = Vec::from_iter(entries.iter().map(|entry| entry.stored.clone()));
        for lexical in &grammar.lexical_rules {
            self.prolog.interrupt.check()?;
            let rule = &lexical.rule;
            let sketches = viable_sketches(machine, rule);
            if sketches.is_empty() {
                self.report_unmet(grammar, machine, rule);
            } else if !matches!(lexical.process, Process::Framed)
                && idle_daughter(machine, rule, &sketches, &inputs).is_some()
            {
                let message = format!("No entry can be the input of the rule {}.", rule.name);
                self.lint(Lint::IdleRule, Diagnostic::warning(rule.span, message));
            }
        }
        Ok(())
    }

    fn report_unmet(&self, grammar: &Grammar, machine: &mut Machine, rule: &Rule) {
        if let Some(reason) = why_unmet(machine, grammar, rule) {
            let message = format!("Nothing can meet the rule {}.", rule.name);
            let warning = Diagnostic::warning(rule.span, message).note(reason);
            self.lint(Lint::Unsatisfiable, warning);
        }
    }

    /// Reports each written entry of which no word form comes that a text could have as a token.
    fn lint_entries(&self, grammar: &Grammar) -> Result<(), Fault> {
        let mut word_forms: IndexMap<(Span, Atom), Vec<Atom>> = IndexMap::new();
        for (entry, id) in grammar.lexicon.entries().iter().zip(0..) {
            if let Some((_, origin)) = grammar.lexicon.lineage(id).last()
                && let Provenance::Written(span) = origin.provenance
            {
                let forms = word_forms.entry((span, origin.form)).or_default();
                if entry.is_word {
                    forms.push(entry.form);
                }
            }
        }
        let mut readings = FxHashMap::default();
        for ((span, stem), forms) in word_forms {
            self.prolog.interrupt.check()?;
            let is_reached = forms.iter().any(|form| {
                let reading = readings
                    .entry(*form)
                    .or_insert_with(|| self.misreading(*form));
                reading.is_none()
            });
            if is_reached {
                continue;
            }
            let reason = match forms.first().and_then(|form| readings[form].clone()) {
                Some(misreading) => misreading,
                None => "it is no word form, and no lexical rule makes one of it".into(),
            };
            let message = format!("No text can reach the entry for {stem}.");
            let warning = Diagnostic::warning(span, message).note(reason);
            self.lint(Lint::UnreachableEntry, warning);
        }
        Ok(())
    }

    /// What becomes of a word form in running text, if it does not stay one token.
    fn misreading(&self, form: Atom) -> Option<String> {
        // A grammar's own tokenizer may refuse a lone word, or treat the ends of a sentence apart.
        let tokens = self.sentence(form.name()).ok()?.tokens;
        let amid = || self.sentence(&format!("a {form} a"));
        let has_form = |tokens: &[String]| tokens.iter().any(|token| token == form.name());
        if has_form(&tokens) || has_form(&amid().ok()?.tokens) {
            return None;
        }
        Some(format!(
            "the text \"{form}\" is read as [{}]",
            tokens.join(", ")
        ))
    }
}

//! Lexical rules, applied in cycles before any parsing.

use super::{Entry, EntryId, Grammar, Lexicon, Process, Provenance, Rule, Step};
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Atom, Diagnostic};
use crate::tfs::{Frozen, Store};

/// A rule of one daughter from entry to entry, and what it does to the spelling.
#[derive(Clone, Debug)]
pub struct LexicalRule {
    pub rule: Rule,
    pub process: Process,
}

/// What happens during an expansion.
pub enum Progress {
    /// Rules are about to be applied to the entries of this cycle.
    Cycle(usize),
    /// The rule has made this many entries in the cycle.
    Applied(Atom, usize),
    Problem(Diagnostic),
}

/// One expansion of a lexicon.
pub struct Expansion<'a, 'g> {
    /// Its own lexicon is not looked at.
    pub grammar: &'a Grammar,
    pub machine: &'a mut Machine<'g>,
    pub report: &'a mut dyn FnMut(Progress),
}

impl Grammar {
    /// Whether an entry with this structure is a word form.
    pub fn is_leaf(&self, store: &mut Store, structure: &Frozen) -> bool {
        self.leaf.as_ref().is_none_or(|leaf| {
            structure.may_unify(0, leaf, &self.signature)
                && store.trying(|store| {
                    let (leaf, structure) = (store.thaw(leaf), store.thaw(structure));
                    store.unify(leaf.item(0), structure.item(0))
                })
        })
    }
}

impl Expansion<'_, '_> {
    /// Applies each rule to each entry, then to the new entries, for `depth` cycles or until
    /// nothing is new. After an error the lexicon has what was made before it.
    pub fn run(&mut self, lexicon: &mut Lexicon, depth: Option<usize>) -> Result<(), Fault> {
        let mut inputs = 0..lexicon.entries().len();
        for cycle in 0..depth.unwrap_or(usize::MAX) {
            (self.report)(Progress::Cycle(cycle));
            for (number, lexical) in self.grammar.lexical_rules.iter().enumerate() {
                let before = lexicon.entries().len();
                let blame = |fault: Fault| {
                    fault.within(lexical.rule.span, || format!("the lexical rule {}", lexical.rule.name))
                };
                let mut reported = 0;
                for input in inputs.clone() {
                    let applied = self.apply(number, lexicon, input as EntryId);
                    let form = lexicon.entries()[input].form;
                    match applied
                        .map_err(|fault| blame(fault.within(Default::default(), || format!("the entry {form}"))))
                    {
                        Err(Fault::Error(problem)) => {
                            const MOST_REPORTS: usize = 10;
                            reported += 1;
                            if reported <= MOST_REPORTS {
                                (self.report)(Progress::Problem(*problem));
                            }
                        }
                        other => other?,
                    }
                }
                if lexicon.entries().len() > before {
                    (self.report)(Progress::Applied(lexical.rule.name, lexicon.entries().len() - before));
                }
            }
            inputs = inputs.end..lexicon.entries().len();
            if inputs.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn apply(&mut self, number: usize, lexicon: &mut Lexicon, from: EntryId) -> Result<(), Fault> {
        let (grammar, limits) = (self.grammar, self.machine.setting.limits);
        let (lexical, input) = (&grammar.lexical_rules[number], &lexicon.entries()[from as usize]);
        Fault::check_interrupt()?;
        // Most rules are for another type of entry, which shows without copying either.
        if let Some(Step::Daughter(place)) = lexical.rule.steps.first()
            && !lexical.rule.frame.may_unify(*place, &input.structure, &grammar.signature)
        {
            return Ok(());
        }
        let outputs = self.machine.attempt(|machine| {
            let input = machine.store.thaw(&input.structure).item(0);
            lexical.rule.apply(machine, input)
        })?;
        let (stem, cycle) = (input.form, input.cycle);
        for structure in outputs {
            limits.check(Limit::Cycles, usize::from(cycle) + 1)?;
            let is_word = grammar.is_leaf(&mut self.machine.store, &structure);
            for form in lexical.process.apply(self.machine, &grammar.morphology, stem)? {
                let provenance = Provenance::Derived { rule: number as u32, from };
                lexicon.add(Entry {
                    form,
                    structure: structure.clone(),
                    is_word,
                    cycle: cycle.saturating_add(1),
                    provenance,
                });
            }
            limits.check(Limit::Entries, lexicon.entries().len())?;
            limits.check(Limit::Memory, lexicon.bytes() >> 20)?;
        }
        Ok(())
    }
}

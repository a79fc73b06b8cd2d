//! Lexical rules, applied in cycles before any parsing.

use super::productions::Rewriting;
use super::universal::{constrained, meet, refusing};
use super::{
    Entry, EntryId, Grammar, Lexicon, Morphs, Process, Provenance, Rule, Spelling, Step, Universal,
};
use crate::solve::{Fault, Limit, Machine};
use crate::syntax::{Atom, Diagnostic, Span};
use crate::tfs::{Cell, Frozen, Store};
use indexmap::IndexMap;
use std::ops::ControlFlow::Continue;

/// A rule of one daughter from entry to entry, and what it does to the spelling.
#[derive(Clone, Debug)]
pub struct LexicalRule {
    pub rule: Rule,
    pub process: Process,
    /// What each use of the rule must meet, once the form is known.
    pub universals: Vec<Universal>,
}

impl LexicalRule {
    /// A rule that is under no universal.
    pub fn new(rule: Rule, process: Process) -> LexicalRule {
        LexicalRule {
            rule,
            process,
            universals: Vec::new(),
        }
    }
}

/// What a lexical rule makes of one entry.
#[derive(Default)]
struct Outputs {
    made: Vec<(Atom, Frozen)>,
    /// Why there are not more.
    lost: Vec<Diagnostic>,
}

/// The forms that one fault of the grammar has cost: its first message, and how many.
type Losses = IndexMap<Span, (Diagnostic, usize)>;

/// What happens during an expansion.
pub enum ExpansionEvent {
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
    pub report: &'a mut dyn FnMut(ExpansionEvent),
}

impl Grammar {
    /// Whether an entry with this structure is a word form.
    pub fn is_leaf(&self, store: &mut Store, structure: &Frozen) -> bool {
        self.leaf.as_ref().is_none_or(|leaf| {
            structure.may_unify(0, leaf, &self.signature)
                && store.trying(|store| {
                    let leaf = store.thaw(leaf);
                    let structure = store.thaw(structure);
                    store.unify(leaf.item(0), structure.item(0))
                })
        })
    }
}

impl Expansion<'_, '_> {
    /// Applies each rule to each entry, then to the new entries, for `depth` cycles or until
    /// nothing is new. After an error the lexicon has what was made before it.
    pub fn run(&mut self, lexicon: &mut Lexicon, depth: Option<usize>) -> Result<(), Fault> {
        let mut losses = Losses::new();
        let result = self.run_cycles(lexicon, depth, &mut losses);
        for (problem, count) in losses.into_values() {
            let problem = match count {
                1 => problem,
                _ => problem.note(format!("{count} forms are left out for this reason")),
            };
            (self.report)(ExpansionEvent::Problem(problem));
        }
        result
    }

    fn run_cycles(
        &mut self,
        lexicon: &mut Lexicon,
        depth: Option<usize>,
        losses: &mut Losses,
    ) -> Result<(), Fault> {
        let mut inputs = 0..lexicon.entries().len();
        for cycle in 0..depth.unwrap_or(usize::MAX) {
            (self.report)(ExpansionEvent::Cycle(cycle));
            for (number, lexical) in self.grammar.lexical_rules.iter().enumerate() {
                let before = lexicon.entries().len();
                let blame = |fault: Fault| {
                    fault.within(lexical.rule.span, || {
                        format!("the lexical rule {}", lexical.rule.name)
                    })
                };
                let mut reported = 0;
                for input in inputs.clone() {
                    let applied = self.apply(number, lexicon, input as EntryId, losses);
                    let form = lexicon.entries()[input].form;
                    match applied.map_err(|fault| {
                        blame(fault.within(Default::default(), || format!("the entry {form}")))
                    }) {
                        Err(Fault::Error(problem)) => {
                            const MOST_REPORTS: usize = 10;
                            reported += 1;
                            if reported <= MOST_REPORTS {
                                (self.report)(ExpansionEvent::Problem(*problem));
                            }
                        }
                        other => other?,
                    }
                }
                if lexicon.entries().len() > before {
                    (self.report)(ExpansionEvent::Applied(
                        lexical.rule.name,
                        lexicon.entries().len() - before,
                    ));
                }
            }
            inputs = inputs.end..lexicon.entries().len();
            if inputs.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn apply(
        &mut self,
        number: usize,
        lexicon: &mut Lexicon,
        from: EntryId,
        losses: &mut Losses,
    ) -> Result<(), Fault> {
        let grammar = self.grammar;
        let limits = self.machine.setting.limits;
        let lexical = &grammar.lexical_rules[number];
        let input = &lexicon.entries()[from as usize];
        self.machine.setting.interrupt.check()?;
        // Most rules are for another type of entry, which shows without copying either.
        if let Some(Step::Daughter(place)) = lexical.rule.steps.first()
            && !lexical
                .rule
                .frame
                .may_unify(*place, &input.structure(), &grammar.signature)
        {
            return Ok(());
        }
        let stem = input.form;
        let cycle = input.cycle;
        let Outputs { made, mut lost } = match &lexical.process {
            Process::Productions(morphs) => self
                .machine
                .attempt(|machine| rewritten(machine, lexical, morphs, input))?,
            _ => self.reshaped(lexical, input)?,
        };
        for (form, structure) in made {
            limits.check(Limit::Cycles, usize::from(cycle) + 1)?;
            let entry = Entry {
                form,
                is_word: grammar.is_leaf(&mut self.machine.store, &structure),
                stored: structure.into(),
                cycle: cycle.saturating_add(1),
                provenance: Provenance::Derived {
                    rule: number as u32,
                    from,
                },
            };
            let structures = constrained(self.machine, &grammar.universals, &entry)?;
            if structures.is_empty()
                && let Some(universal) = refusing(self.machine, &grammar.universals, &entry)
            {
                let message = format!("The universal {} refuses the form {form}.", universal.name);
                lost.push(Diagnostic::warning(lexical.rule.span, message));
            }
            for structure in structures {
                lexicon.add(Entry {
                    stored: structure.into(),
                    ..entry.clone()
                });
            }
            limits.check(Limit::Entries, lexicon.entries().len())?;
            limits.check(Limit::Memory, lexicon.bytes() >> 20)?;
        }
        for problem in lost {
            let problem = problem.note(format!(
                "in the lexical rule {}, on the entry {stem}",
                lexical.rule.name
            ));
            losses.entry(problem.span).or_insert((problem, 0)).1 += 1;
        }
        Ok(())
    }

    /// The outputs of a rule whose forms do not depend on its structures.
    fn reshaped(&mut self, lexical: &LexicalRule, input: &Entry) -> Result<Outputs, Fault> {
        let structures = self.machine.attempt(|machine| {
            let input = machine.store.thaw(&input.structure()).item(0);
            lexical.rule.apply(machine, input)
        })?;
        let mut outputs = Outputs::default();
        for structure in structures {
            for form in lexical
                .process
                .apply(self.machine, &self.grammar.morphology, input.form)?
            {
                outputs.made.push((form, structure.clone()));
            }
        }
        Ok(outputs)
    }
}

/// The outputs of a rule with productions: at most one form for each of its solutions.
fn rewritten<'g>(
    machine: &mut Machine<'g>,
    lexical: &LexicalRule,
    morphs: &Morphs,
    input: &Entry,
) -> Result<Outputs, Fault> {
    let frame = machine.store.thaw(&lexical.rule.frame);
    let structure = machine.store.thaw(&input.structure()).item(0);
    let mut made = Vec::new();
    let mut lost = Vec::new();
    let mut uses = 0;
    let mut keep = |machine: &mut Machine<'g>, spelling: Spelling| {
        let form = machine.store.push(Cell::atom(spelling.form));
        let arguments = [frame.item(0), form, structure, spelling.patterns];
        let flow = meet(machine, &lexical.universals, &arguments, &mut |machine| {
            made.push((spelling.form, machine.store.freeze(&[frame.item(0)])));
            machine
                .setting
                .limits
                .check(Limit::Solutions, made.len())
                .map(Continue)
        });
        flow.map(drop)
    };
    let mut rewriting = Rewriting {
        stem: input.form,
        then: &mut keep,
        lost: &mut |problem| lost.push(problem),
    };
    let flow = lexical
        .rule
        .each_use(machine, frame, structure, &mut |machine| {
            uses += 1;
            machine.setting.limits.check(Limit::Solutions, uses)?;
            morphs.apply(machine, frame, &mut rewriting).map(Continue)
        });
    flow.map(|_| Outputs { made, lost })
}

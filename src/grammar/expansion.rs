//! Lexical rules, applied in cycles before any parsing.

use super::productions::Rewriting;
use super::universal::{constrained, refusing, ways_to_meet};
use super::{
    Entry, EntryId, Grammar, Lexicon, Morphs, Outcomes, Process, Provenance, Rule, Spelling, Step,
    Stored, Universal, Vocabulary,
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

    fn sees_patterns(&self) -> bool {
        self.universals.iter().any(|one| one.sees_patterns)
    }
}

/// What a lexical rule makes of one entry.
#[derive(Default)]
struct Outputs {
    made: Vec<(Atom, Stored)>,
    /// Why there are not more.
    lost: Vec<Diagnostic>,
}

/// The forms that one fault of the grammar has cost: its first message, and how many.
type Losses = IndexMap<Span, (Diagnostic, usize)>;

/// What one lexical rule has made of patterns.
#[derive(Default)]
struct Known {
    /// The output and the input, for each way in which the rule applies.
    uses: Outcomes,
    /// The outputs, as the rule's universals leave them.
    outputs: Outcomes,
    /// What the universals over entries make of these.
    entries: Outcomes,
}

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
    pub fn is_leaf(&self, store: &mut Store, stored: &Stored) -> bool {
        let Some(leaf) = &self.leaf else {
            return true;
        };
        let mut unifies = |structure: &Frozen| {
            structure.may_unify(0, leaf, &self.signature)
                && store.trying(|store| {
                    let leaf = store.thaw(leaf);
                    let structure = store.thaw(structure);
                    store.unify(leaf.item(0), structure.item(0))
                })
        };
        match stored {
            Stored::Filled(pattern, _) => {
                *pattern.is_leaf.get_or_init(|| unifies(&pattern.structure))
            }
            other => unifies(&other.whole()),
        }
    }

    /// The atoms that expansion can meet outside entries, if the lexical rules are structures
    /// with morphological functions, and so have no code in which there could be others.
    fn vocabulary_of_frames(&self) -> Option<Vocabulary> {
        let rules = &self.lexical_rules;
        let is_frame = |lexical: &LexicalRule| matches!(lexical.process, Process::Function(..));
        if rules.is_empty() || !rules.iter().all(is_frame) {
            return None;
        }
        let frames = rules.iter().map(|lexical| &lexical.rule.frame);
        let atoms = frames.chain(&self.leaf).flat_map(Frozen::atoms);
        Some(atoms.map(|(_, atom)| Cell::atom(atom)).collect())
    }
}

impl Expansion<'_, '_> {
    /// Applies each rule to each entry, then to the new entries, for `depth` cycles or until
    /// nothing is new. After an error the lexicon has what was made before it.
    pub fn run(&mut self, lexicon: &mut Lexicon, depth: Option<usize>) -> Result<(), Fault> {
        if let Some(vocabulary) = self.grammar.vocabulary_of_frames() {
            let most_apart = self.machine.setting.limits.get(Limit::Alike);
            lexicon.find_patterns(vocabulary, most_apart);
        }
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
                let mut known = Known::default();
                for input in inputs.clone() {
                    let applied = self.apply(number, lexicon, input as EntryId, &mut known, losses);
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
        known: &mut Known,
        losses: &mut Losses,
    ) -> Result<(), Fault> {
        let grammar = self.grammar;
        let limits = self.machine.setting.limits;
        let lexical = &grammar.lexical_rules[number];
        let input = &lexicon.entries()[from as usize];
        self.machine.setting.interrupt.check()?;
        // Most rules are for another type of entry, which shows without copying either.
        if let Some(Step::Daughter(place)) = lexical.rule.steps.first()
            && !lexical.rule.frame.may_unify(
                *place,
                input.stored.of_same_type(),
                &grammar.signature,
            )
        {
            return Ok(());
        }
        let stem = input.form;
        let cycle = input.cycle;
        let Outputs { made, mut lost } = match &lexical.process {
            Process::Productions(morphs) => {
                match self.rewritten_pattern(lexical, morphs, input, known)? {
                    Some(outputs) => outputs,
                    None => self
                        .machine
                        .attempt(|machine| rewritten(machine, lexical, morphs, input))?,
                }
            }
            _ => self.reshaped(lexical, input, known)?,
        };
        for (form, stored) in made {
            limits.check(Limit::Cycles, usize::from(cycle) + 1)?;
            let entry = Entry {
                form,
                is_word: grammar.is_leaf(&mut self.machine.store, &stored),
                stored,
                cycle: cycle.saturating_add(1),
                provenance: Provenance::Derived {
                    rule: number as u32,
                    from,
                },
            };
            let structures = constrained(
                self.machine,
                &grammar.universals,
                &entry,
                &mut known.entries,
            )?;
            if structures.is_empty()
                && let Some(universal) = refusing(self.machine, &grammar.universals, &entry)
            {
                let message = format!("The universal {} refuses the form {form}.", universal.name);
                lost.push(Diagnostic::warning(lexical.rule.span, message));
            }
            for stored in structures {
                lexicon.add(Entry {
                    stored,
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

    /// The outputs of a rule with productions, if the input is a pattern's and the rule can be
    /// applied to that. Only the productions are then run for each entry.
    fn rewritten_pattern(
        &mut self,
        lexical: &LexicalRule,
        morphs: &Morphs,
        input: &Entry,
        known: &mut Known,
    ) -> Result<Option<Outputs>, Fault> {
        let uses =
            known
                .uses
                .of_pattern(self.machine, &input.stored, None, &|machine, input, _| {
                    uses_of(machine, &lexical.rule, input)
                });
        let is_entangled = !morphs.shared.is_empty() || lexical.sees_patterns();
        let Some(uses) = uses.filter(|uses| uses.is_empty() || !is_entangled) else {
            return Ok(None);
        };
        let mut outputs = Outputs::default();
        for one in uses {
            let Some(form) = morphs.respell(self.machine, input.form, &mut outputs.lost)? else {
                continue;
            };
            let made =
                known
                    .outputs
                    .of(self.machine, &one, Some(form), &|machine, one, form| {
                        let sides = machine.store.thaw(one);
                        let form = machine.store.push(Cell::atom(form));
                        let arguments = [sides.item(0), form, sides.item(1), machine.store.fresh()];
                        ways_to_meet(machine, &lexical.universals, &arguments)
                    })?;
            outputs
                .made
                .extend(made.into_iter().map(|stored| (form, stored)));
            self.machine
                .setting
                .limits
                .check(Limit::Solutions, outputs.made.len())?;
        }
        Ok(Some(outputs))
    }

    /// The outputs of a rule whose forms do not depend on its structures.
    fn reshaped(
        &mut self,
        lexical: &LexicalRule,
        input: &Entry,
        known: &mut Known,
    ) -> Result<Outputs, Fault> {
        let structures =
            known
                .outputs
                .of(self.machine, &input.stored, None, &|machine, input, _| {
                    let input = machine.store.thaw(input).item(0);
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

/// The output and the input of a lexical rule, for each way in which it applies.
fn uses_of(machine: &mut Machine, rule: &Rule, input: &Frozen) -> Result<Vec<Frozen>, Fault> {
    let frame = machine.store.thaw(&rule.frame);
    let input = machine.store.thaw(input).item(0);
    let mut uses = Vec::new();
    let flow = rule.each_use(machine, frame, input, &mut |machine| {
        uses.push(machine.store.freeze(&[frame.item(0), input]));
        let limits = machine.setting.limits;
        limits.check(Limit::Solutions, uses.len()).map(Continue)
    });
    flow.map(|_| uses)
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
        for output in ways_to_meet(machine, &lexical.universals, &arguments)? {
            made.push((spelling.form, output.into()));
        }
        machine.setting.limits.check(Limit::Solutions, made.len())
    };
    let mut rewriting = Rewriting {
        stem: input.form,
        wants_patterns: lexical.sees_patterns(),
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

//! Compiling the ALE or TRALE theory that has been consulted.

use super::Session;
use super::files::shown;
use super::journal::directive;
use super::signature::{SIGNATURE, TheorySignature};
use crate::chart::{RuleOutcome, try_rule};
use crate::dialect::trale::{Compiled, ITEMS, Items, Theory};
use crate::dialect::{Application, Dialect, Interface};
use crate::grammar::{
    Entry, Grammar, Interaction, LexicalRule, Process, Provenance, constrained, refusing,
};
use crate::prolog::{Key, most_general};
use crate::render::{Look, MrsPaths};
use crate::solve::{Fault, Host, Limit, Machine, Wanted};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::Signature;
use indexmap::{IndexMap, IndexSet};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// The state of ALE and TRALE between commands.
#[derive(Default)]
pub(super) struct Trale {
    /// Whether clauses are being read as a theory's items.
    pub is_active: std::cell::Cell<bool>,
    /// Whether the MRS of each analysis is printed with it.
    pub prints_mrs: std::cell::Cell<bool>,
    /// The values of `ale_flag/3`, and the depth of lexical rules.
    pub flags: RefCell<IndexMap<Atom, Term>>,
    /// The first file of a theory that has been consulted but not compiled.
    pub uncompiled: RefCell<Option<PathBuf>>,
    /// The files that the theory was read from.
    pub files: RefCell<IndexSet<Atom>>,
    /// The automata of the latest framed lexical rules.
    pub interaction: RefCell<Option<Rc<Interaction>>>,
    /// The switches `nofs` and `chart_debug`.
    pub hides_structures: std::cell::Cell<bool>,
    pub is_debugging: std::cell::Cell<bool>,
    /// The flags as they were before the theory was read, and as it left them.
    flags_around_theory: RefCell<[IndexMap<Atom, Term>; 2]>,
    /// The features that the theory hides, as opposed to those that commands do.
    hidden_by_theory: RefCell<Vec<Atom>>,
}

impl Trale {
    /// Undoes what the latest theory did to the flags. What was set at the prompt stays.
    fn forget_flags_of_theory(&self) {
        let ([before, after], mut flags) =
            (self.flags_around_theory.take(), self.flags.borrow_mut());
        for (name, value) in after {
            if flags.get(&name) == Some(&value) {
                flags.shift_remove(&name);
                flags.extend(before.get(&name).map(|value| (name, value.clone())));
            }
        }
    }
}

impl Session {
    /// Has the clauses of a theory's items kept apart from the rest of the program.
    pub(super) fn enter_trale(&self) {
        self.trale.is_active.set(true);
        ITEMS.iter().for_each(|(name, arity)| {
            self.prolog
                .database
                .borrow_mut()
                .declare_lazy(((*name).into(), *arity))
        });
    }

    /// The loaded theory.
    pub fn theory(&self) -> Result<Rc<Theory>, Fault> {
        self.application()?
            .theory
            .clone()
            .ok_or_else(|| Fault::plain("This needs an ALE or TRALE grammar."))
    }

    /// The arguments of the facts of a predicate.
    pub fn facts(&self, name: &str, arity: usize) -> Result<Vec<Term>, Fault> {
        let key = (name.into(), arity);
        let clauses: Vec<Term> = self
            .prolog
            .database
            .borrow()
            .clauses(key)
            .cloned()
            .collect();
        let mut facts = Vec::new();
        for clause in clauses {
            let Some((head, body)) = clause.infix(":-") else {
                facts.push(clause);
                continue;
            };
            let goal = Term::new(
                "findall",
                [head.clone(), body.clone(), Term::var(clause.next_var())],
            );
            let solved = self
                .solutions(&goal, Wanted::First)
                .map_err(|fault| fault.at(clause.span));
            self.survive(solved.map(|solved| {
                let found = solved.iter().flat_map(|goal| {
                    crate::tfs::unshare(goal).0.arguments()[2]
                        .items()
                        .unwrap_or_default()
                });
                facts.extend(found.map(|fact| fact.renumbered().rewrite_spans(clause.span)));
            }))?;
        }
        if self.prolog.is_running() && self.prolog.database.borrow().is_dynamic(key) {
            return self.current_facts(key, facts);
        }
        Ok(facts)
    }

    /// The facts of a dynamic predicate as goals have left it. Those among `consulted` keep their spans.
    fn current_facts(&self, key: Key, consulted: Vec<Term>) -> Result<Vec<Term>, Fault> {
        let text = |fact: &Term| fact.renumbered().to_string();
        let consulted: IndexMap<String, Term> = consulted
            .into_iter()
            .map(|fact| (text(&fact), fact))
            .collect();
        let head = most_general(key);
        let goal = Term::new(
            "findall",
            [head.clone(), head.clone(), Term::var(head.next_var())],
        );
        let solved = self.solutions(&goal, Wanted::First)?;
        let found = solved
            .iter()
            .flat_map(|goal| crate::tfs::unshare(goal).0.arguments()[2].items());
        Ok(found
            .flatten()
            .map(|fact| {
                consulted
                    .get(&text(fact))
                    .cloned()
                    .unwrap_or_else(|| fact.renumbered())
            })
            .collect())
    }

    /// The first argument of the last fact of a predicate of one argument.
    pub fn setting(&self, name: &str) -> Result<Option<Term>, Fault> {
        Ok(self
            .facts(name, 1)?
            .pop()
            .map(|fact| fact.arguments()[0].clone()))
    }

    /// Where the grammar keeps its MRS, if it says.
    pub fn mrs_paths(&self) -> Result<Option<MrsPaths>, Fault> {
        let signature = self.grammar()?.signature.clone();
        let feature = |step: &Term| {
            let name = super::commands::atom_argument(step, "A feature")?;
            Ok(signature.known_feature(name, step.span).map(|_| name)?)
        };
        let path = |name| -> Result<Option<Vec<Atom>>, Fault> {
            self.setting(name)?
                .and_then(|path| Some(path.items()?.into_iter().map(feature).collect()))
                .transpose()
        };
        let (top, index, constraints) = (
            path("gtop_path")?.or(path("ltop_path")?),
            path("ind_path")?,
            path("hcons_path")?,
        );
        Ok(path("liszt_path")?.map(|relations| MrsPaths {
            top,
            index,
            relations,
            constraints,
        }))
    }

    /// Consults files of a theory. If `afresh`, the earlier theory is forgotten.
    pub(super) fn consult_theory(
        &self,
        command: &str,
        files: &[PathBuf],
        afresh: bool,
    ) -> Result<(), Fault> {
        self.enter_dialect(Dialect::Trale);
        self.recording(directive(command, files), false, || {
            if afresh {
                let old = self.trale.files.take();
                self.prolog
                    .database
                    .borrow_mut()
                    .remove_files(|file| old.contains(&file));
                self.trale.forget_flags_of_theory();
            }
            let first = self
                .trale
                .uncompiled
                .take()
                .filter(|_| !afresh)
                .or(files.first().cloned());
            let first = first.or_else(|| Some(self.loading.directory().join("theory.pl")));
            let loads = self.loading.loaded().len();
            let flags = self.trale.flags.borrow().clone();
            files.iter().try_for_each(|file| self.consult_path(file))?;
            if afresh {
                self.trale
                    .flags_around_theory
                    .replace([flags, self.trale.flags.borrow().clone()]);
            }
            self.trale
                .files
                .borrow_mut()
                .extend(&self.loading.loaded()[loads..]);
            self.trale.uncompiled.replace(first);
            self.journal.note_compilation();
            if afresh { self.finish_theory() } else { Ok(()) }
        })
    }

    /// Compiles the theory if parts of it have been consulted since it was last compiled.
    pub(super) fn finish_theory(&self) -> Result<(), Fault> {
        let Some(file) = self.trale.uncompiled.take() else {
            return Ok(());
        };
        let before = self.application.borrow().clone();
        self.compile_theory(&file)
            .inspect_err(|_| drop(self.application.replace(before)))?;
        let hook = Term::atom("compile_grammar_hook");
        if self.defines("compile_grammar_hook", 0) && !self.is_read_only() {
            self.run_directive(&hook)
        } else {
            Ok(())
        }
    }

    pub(super) fn items(&self, wanted: impl Fn(&str) -> bool) -> Result<Items, Fault> {
        let mut terms = Vec::new();
        for (name, arity) in ITEMS.iter().filter(|(name, _)| wanted(name)) {
            terms.extend(self.facts(name, *arity)?);
        }
        Ok(Items {
            interrupt: self.prolog.interrupt.clone(),
            terms,
            limits: self.limits(),
            problems: Vec::new(),
        })
    }

    fn compile_theory(&self, file: &Path) -> Result<(), Fault> {
        let folder = file.parent().unwrap_or(file);
        let TheorySignature {
            signature,
            mut constraints,
            is_trale,
        } = self.compile_signature(folder)?;
        let stem = if file.ends_with("theory.pl") {
            folder.file_name()
        } else {
            file.file_stem()
        };
        let name = Atom::new(&stem.unwrap_or_default().to_string_lossy());
        let application = |grammar, theory| Application {
            name,
            directory: folder.into(),
            grammars: vec![Arc::new(grammar)],
            interface: Interface::default(),
            theory,
        };
        // Clauses that produce items may ask about the signature.
        self.install(application(
            Grammar::new(name, Arc::new(signature.clone())),
            None,
        ));
        let mut items = self.items(|name| !SIGNATURE.contains(&name) && name != "t")?;
        items.terms.append(&mut constraints);
        self.adopt_look(look_of(&items, &signature));
        let covering = self
            .flag("subtypecover")
            .map_or(is_trale, |value| value.is("on"));
        let mut compiled = items.compile(name, signature, covering)?;
        items
            .problems
            .into_iter()
            .for_each(|problem| self.report(problem));
        self.build_lexicon(&mut compiled)?;
        let (grammar, words) = (
            &compiled.grammar,
            compiled
                .grammar
                .lexicon
                .entries()
                .iter()
                .filter(|entry| entry.is_word)
                .count(),
        );
        self.log(&format!(
            "Compiled {}: {} types, {} rules, {words} words.\n",
            shown(file),
            grammar.signature.declared_types().count(),
            grammar.rules.len()
        ));
        self.install(application(
            compiled.grammar,
            Some(Rc::new(compiled.theory)),
        ));
        Ok(())
    }

    /// Takes on a theory's order and hidden features, and keeps what commands have chosen.
    fn adopt_look(&self, own: Look) {
        let earlier = self
            .trale
            .hidden_by_theory
            .replace(own.hidden_features.iter().copied().collect());
        let mut look = self.look.borrow_mut();
        look.hidden_features
            .retain(|feature| !earlier.contains(feature));
        look.hidden_features.extend(own.hidden_features);
        look.order = own.order;
    }

    pub(super) fn flag(&self, name: &str) -> Option<Term> {
        self.trale.flags.borrow().get(&Atom::new(name)).cloned()
    }

    fn build_lexicon(&self, compiled: &mut Compiled) -> Result<(), Fault> {
        let Compiled {
            grammar,
            theory,
            entries,
            framed_rules,
        } = compiled;
        const DEFAULT_DEPTH: usize = 2;
        let workspace = self.workspace_for(Arc::new(grammar.clone()));
        let machine = &mut self.parser(&workspace).machine;
        for pending in entries.drain(..) {
            let (form, rule) = (pending.form.unwrap_or("empty".into()), &pending.rule);
            let what = || {
                pending.form.map_or("an empty category".into(), |form| {
                    format!("the entry for {form}")
                })
            };
            let solved = machine
                .attempt(|machine| rule.apply(machine, crate::tfs::Node::NOWHERE))
                .map_err(|fault| fault.within(rule.span, what));
            let Some(structures) = solved
                .map(Some)
                .or_else(|fault| self.survive(Err(fault)).map(|()| None))?
            else {
                continue;
            };
            if structures.is_empty() {
                let attempt = try_rule(machine, rule, &[])?;
                let reason = if let RuleOutcome::Fails(_) = attempt.outcome {
                    attempt.reason(grammar, &Default::default(), &[])
                } else {
                    "a goal fails".into()
                };
                self.report(Diagnostic::warning(
                    rule.span,
                    format!("Nothing meets the description of {}: {reason}.", what()),
                ));
            }
            for structure in structures {
                let entry = Entry {
                    form,
                    structure,
                    is_word: pending.is_word,
                    cycle: 0,
                    provenance: Provenance::Written(rule.span),
                };
                match pending.form {
                    Some(_) => self.survive(self.add_entry(grammar, machine, entry, rule.span))?,
                    None => grammar.empties.push(entry),
                }
            }
            self.limits()
                .check(Limit::Memory, grammar.lexicon.bytes() >> 20)?;
        }
        let depth = self
            .flag("lex_rule_depth")
            .or(self.setting("lex_rule_depth")?)
            .and_then(|depth| depth.as_count())
            .unwrap_or(DEFAULT_DEPTH);
        if !framed_rules.is_empty() {
            self.survive(self.close_lexicon(grammar, machine, framed_rules))?;
            let universals = &grammar.universals;
            self.survive(
                grammar
                    .lexicon
                    .refine_words(|entry| match entry.provenance {
                        Provenance::Derived { .. } => constrained(machine, universals, entry),
                        Provenance::Written(_) => Ok(vec![entry.structure.clone()]),
                    }),
            )?;
        }
        self.expand_lexicon(grammar, Some(depth), &|_| {})?;
        grammar.lexical_rules.extend(
            framed_rules
                .drain(..)
                .map(|framed| LexicalRule::new(framed.rule, Process::Framed)),
        );
        for fact in self.facts("retract_before_parsing", 1)? {
            let Some(unwanted) = theory.root(grammar, &fact.arguments()[0], &self.limits())? else {
                continue;
            };
            let is_unwanted = |machine: &mut Machine, entry: &Entry| {
                let structure = machine.store.thaw(&entry.structure).item(0);
                Ok(unwanted.apply(machine, structure)?.iter().any(|narrowed| {
                    let narrowed = machine.store.thaw(narrowed).item(0);
                    machine.store.subsumes(narrowed, structure)
                }))
            };
            grammar.lexicon.refine_words(|entry| {
                let is_unwanted = machine.attempt(|machine| is_unwanted(machine, entry))?;
                Ok::<_, Fault>(Vec::from_iter(
                    (!is_unwanted).then(|| entry.structure.clone()),
                ))
            })?;
        }
        Ok(())
    }

    /// Adds what the universals make of a written entry.
    fn add_entry(
        &self,
        grammar: &mut Grammar,
        machine: &mut Machine,
        entry: Entry,
        span: Span,
    ) -> Result<(), Fault> {
        let form = entry.form;
        let structures = constrained(machine, &grammar.universals, &entry)
            .map_err(|fault| fault.within(span, || format!("the entry for {form}")))?;
        if structures.is_empty()
            && let Some(universal) = refusing(machine, &grammar.universals, &entry)
        {
            let message = format!(
                "The universal {} refuses an entry for {form}.",
                universal.name
            );
            self.report(Diagnostic::warning(span, message));
        }
        for structure in structures {
            grammar.lexicon.add(Entry {
                structure,
                ..entry.clone()
            });
        }
        Ok(())
    }
}

/// Hidden features, and the order of features: alphabetical, but for `<<<` and `>>>`.
fn look_of(items: &Items, signature: &Signature) -> Look {
    let named = |name, arity| {
        let facts = items.terms.iter().filter(move |item| {
            item.parts()
                .is_some_and(|(found, arguments)| found == name && arguments.len() == arity)
        });
        facts
            .map(|item| {
                item.arguments()
                    .iter()
                    .filter_map(Term::as_atom)
                    .collect::<Vec<_>>()
            })
            .filter(move |names| names.len() == arity)
    };
    let (first, last, before): (Vec<Atom>, Vec<Atom>, Vec<_>) = (
        named(">>>", 1).flatten().collect(),
        named("<<<", 1).flatten().collect(),
        named("<<<", 2).collect(),
    );
    let mut waiting: Vec<Atom> = signature
        .features()
        .map(|feature| signature.feature_name(feature))
        .collect();
    waiting.sort_by_key(|name| (!first.contains(name), last.contains(name), name.name()));
    let mut order = IndexSet::new();
    while !waiting.is_empty() {
        let is_free = |name: &Atom| {
            before
                .iter()
                .all(|pair| pair[1] != *name || !waiting.contains(&pair[0]))
        };
        order.insert(waiting.remove(waiting.iter().position(is_free).unwrap_or(0)));
    }
    Look {
        order,
        hidden_features: named("hidden_feat", 1).flatten().collect(),
        ..Look::default()
    }
}

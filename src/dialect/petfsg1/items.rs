//! PETFSG-I's grammar items.

use super::equations::{evaluate, failure};
use crate::dialect::type_tree::TypeTree;
use crate::grammar::{Entry, Grammar, LexicalRule, Process, Provenance, Rule, Step};
use crate::solve::{Fault, Machine, Mode, Wanted};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::{Content, Frozen, Node, Store, Type, Variables};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

/// The state of a compilation, which may go on over several files.
#[derive(Default)]
pub struct Compiler {
    types: Option<TypeTree>,
    /// There once the first item after the declarations has come.
    pub grammar: Option<Grammar>,
    /// Whether an item that needs the types has come.
    pub has_tried_to_start: bool,
    patterns: IndexMap<Atom, Vec<(Process, Frozen)>>,
    pub repeats: crate::session::lints::Repeats,
    /// The items that have been added, for explanations.
    pub items: Vec<Term>,
}

/// What an item adds to the grammar.
pub enum Evaluated {
    Named(Atom, Frozen),
    Pattern(Atom, Vec<(Process, Frozen)>),
    Entries(Vec<Entry>),
    Rules(Vec<Rule>),
    LexicalRules(Vec<LexicalRule>),
}

/// What stands before `where` or `:-`, and what follows.
pub fn head_and_conditions(item: &Term) -> (&Term, Term) {
    match item.infix("where") {
        Some((head, conditions)) => (head, conditions.clone()),
        None => item.head_and_body(),
    }
}

/// Whether `redefine_predicate/1` may define the head of this clause.
pub fn is_redefinable(clause: &Term) -> bool {
    matches!(
        clause.head_and_body().0.parts(),
        Some(("report_look_up", [_, _]) | ("token_description" | "fs_output_form", [_, _, _]))
    )
}

impl Compiler {
    /// Takes in a declaration, and returns what is wrong with it; `None` for any other item.
    pub fn declare(&mut self, item: &Term) -> Option<Vec<Diagnostic>> {
        let error = |message: &str| Some(vec![Diagnostic::error(item.span, message)]);
        match (item.parts()?, &mut self.types) {
            (("type_hierarchy", [_]), Some(_)) => return error("Additional type hierarchy."),
            (("type_hierarchy", [types]), None) => {
                self.types = Some(TypeTree::new(super::CONVENTIONS, false, types))
            }
            (("features", [_, _]), None) => {
                return error("The type hierarchy must be the first item.");
            }
            (("features", [_, _]), _) if self.grammar.is_some() => {
                return error("Features must be declared before the other grammar items.");
            }
            (("features", [carrier, pairs]), Some(tree)) => tree.add_features(carrier, pairs),
            _ => return None,
        }
        self.types
            .as_mut()
            .map(|tree| std::mem::take(&mut tree.problems))
    }

    /// Ends the declarations, if they have not ended yet.
    pub fn start(&mut self, name: Atom) -> Result<&mut Grammar, Diagnostic> {
        let types = self
            .types
            .as_ref()
            .ok_or_else(|| Diagnostic::plain("The type hierarchy must be the first item."))?;
        let grammar = self.grammar.take().map_or_else(
            || {
                types
                    .hierarchy
                    .compile()
                    .map(|signature| Grammar::new(name, Arc::new(signature)))
            },
            Ok,
        )?;
        Ok(self.grammar.insert(grammar))
    }

    /// Adds what an item came to.
    pub fn add(&mut self, evaluated: Evaluated) {
        let Some(grammar) = &mut self.grammar else {
            return;
        };
        let numbered = |rule: Rule, kind: &str, before: usize| Rule {
            name: Atom::new(&format!("{kind}{}", before + 1)),
            ..rule
        };
        match evaluated {
            Evaluated::Named(name, structure) => grammar.named.extend([(name, structure)]),
            Evaluated::Pattern(name, forms) => self.patterns.extend([(name, forms)]),
            Evaluated::Entries(entries) => entries
                .into_iter()
                .for_each(|entry| grammar.lexicon.add(entry)),
            Evaluated::Rules(rules) => rules.into_iter().for_each(|rule| {
                grammar
                    .rules
                    .push(numbered(rule, "rule", grammar.rules.len()))
            }),
            Evaluated::LexicalRules(rules) => {
                for LexicalRule { rule, process, .. } in rules {
                    grammar.lexical_rules.push(LexicalRule::new(
                        numbered(rule, "lexical_rule", grammar.lexical_rules.len()),
                        process,
                    ));
                }
            }
        }
    }

    /// Runs the conditions of an item.
    pub fn evaluate(
        &self,
        grammar: &Grammar,
        machine: &mut Machine,
        item: &Term,
    ) -> Result<Evaluated, Fault> {
        let error = |at: &Term, message: String| Fault::from(Diagnostic::error(at.span, message));
        let new_name =
            |term: &Term, is_used: &dyn Fn(Atom) -> bool, what: &str| match term.as_atom() {
                Some(name) if !is_used(name) => Ok(name),
                Some(name) => Err(error(term, format!("{what} name already used ({name})."))),
                None => Err(error(term, format!("Unexpected expression ({term})."))),
            };
        let (head, conditions) = head_and_conditions(item);
        Ok(match head.parts() {
            Some(("is_short_for", [name, conditions])) => Evaluated::Named(
                new_name(name, &|name| grammar.named.contains_key(&name), "FS")?,
                described(machine, conditions, true)?.remove(0),
            ),
            Some(("is_pattern", [name, forms])) => {
                let mut evaluated = Vec::new();
                for form in forms.items().unwrap_or(vec![forms]) {
                    let (process, conditions) = form
                        .infix("p")
                        .ok_or_else(|| error(form, format!("Unexpected expression ({form}).")))?;
                    evaluated.extend(
                        described(machine, conditions, false)?
                            .into_iter()
                            .map(|structure| (Process::Hook(process.clone()), structure)),
                    );
                }
                Evaluated::Pattern(
                    new_name(name, &|name| self.patterns.contains_key(&name), "Pattern")?,
                    evaluated,
                )
            }
            Some((">>>", [left, conditions])) => {
                Evaluated::Entries(self.entries(grammar, machine, left, conditions)?)
            }
            Some(("===>" | "==>", [_, daughters])) => {
                let rule = |store: &mut Store, head: Node| {
                    phrase_rule(grammar, store, head, daughters.span)
                        .map_err(|problem| problem.or_at(daughters.span))
                };
                Evaluated::Rules(solutions(machine, head, &conditions, rule)?)
            }
            Some(("lexical_rule", [_, _, process])) => {
                Evaluated::LexicalRules(solutions(machine, head, &conditions, |store, solved| {
                    let nodes = [
                        evaluate(grammar, store, solved.argument(1))?,
                        evaluate(grammar, store, solved.argument(0))?,
                    ];
                    let rule = Rule {
                        name: "".into(),
                        span: head.span,
                        frame: frozen(store, &nodes),
                        steps: vec![Step::Daughter(1)],
                    };
                    Ok(LexicalRule {
                        universals: Vec::new(),
                        rule,
                        process: Process::Hook(
                            store
                                .extract(solved.argument(2), &mut Default::default())
                                .at(process.span),
                        ),
                    })
                })?)
            }
            _ => {
                return Err(error(
                    item,
                    format!(
                        "Unexpected expression ({}).",
                        crate::syntax::abridged(&item.span.text(), 60)
                    ),
                ));
            }
        })
    }

    fn entries(
        &self,
        grammar: &Grammar,
        machine: &mut Machine,
        left: &Term,
        conditions: &Term,
    ) -> Result<Vec<Entry>, Fault> {
        let (shape, pattern) = left
            .infix("of_pattern")
            .map_or((left, None), |(stem, pattern)| (stem, Some(pattern)));
        let stem = shape.as_atom().ok_or_else(|| {
            Diagnostic::error(
                shape.span,
                format!("Unexpected kind of lexical shape ({shape})."),
            )
        })?;
        let entry = |form, structure: Frozen| Entry {
            form,
            stored: structure.into(),
            is_word: true,
            cycle: 0,
            provenance: Provenance::Written(shape.span),
        };
        let structures = described(machine, conditions, true)?;
        let Some(pattern) = pattern else {
            return Ok(structures
                .into_iter()
                .map(|structure| entry(stem, structure))
                .collect());
        };
        let known = self.patterns.keys().map(|name| name.name());
        let unknown = || {
            Diagnostic::error(pattern.span, format!("Unknown pattern ({pattern})."))
                .suggest(&pattern.span.text(), known)
        };
        let (forms, mut entries) = (
            pattern
                .as_atom()
                .and_then(|name| self.patterns.get(&name))
                .ok_or_else(unknown)?,
            Vec::new(),
        );
        for (structure, (process, form)) in structures
            .iter()
            .flat_map(|structure| forms.iter().map(move |form| (structure, form)))
        {
            let inflected = machine.store.trying(|store| {
                let (lexeme, form) = (store.thaw(structure).item(0), store.thaw(form).item(0));
                if store.unify(form, lexeme) {
                    Ok(store.freeze(&[lexeme]))
                } else {
                    Err(failure(&store.clash(&[lexeme]), &[]).or_at(left.span))
                }
            })?;
            entries.extend(
                process
                    .apply(machine, &grammar.morphology, stem)?
                    .into_iter()
                    .map(|form| entry(form, inflected.clone())),
            );
        }
        Ok(entries)
    }
}

/// The rule that makes a parse of each spanning edge that unifies with what `conditions` say of `§`.
pub fn root(machine: &mut Machine, conditions: &Term) -> Result<Rule, Fault> {
    let frame = described(machine, conditions, false)?.remove(0);
    Ok(Rule {
        name: "the root description".into(),
        span: conditions.span,
        frame,
        steps: vec![Step::Daughter(0)],
    })
}

/// The structures that `§` stands for in the solutions of `conditions`.
fn described(
    machine: &mut Machine,
    conditions: &Term,
    must_say_something: bool,
) -> Result<Vec<Frozen>, Fault> {
    let this = Term::var(conditions.next_var());
    let conditions =
        conditions.rewrite(&mut |term| term.is("§").then(|| this.clone().at(term.span)));
    solutions(machine, &this, &conditions, |store, node| {
        match store.type_of(node) {
            Some(ty) if ty != Type::BOT || !must_say_something => Ok(frozen(store, &[node])),
            _ => Err(Diagnostic::error(
                conditions.span,
                "Object description completely underspecified.",
            )),
        }
    })
}

/// What `each` makes of `head` in each solution of `conditions`, of which there must be one.
fn solutions<T>(
    machine: &mut Machine,
    head: &Term,
    conditions: &Term,
    each: impl Fn(&mut Store, Node) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Fault> {
    let solve = |machine: &mut Machine, conditions: &Term, each: Builder<Option<T>>| {
        let (mut variables, mut results) = (Variables::default(), Vec::new());
        let (head, goal) = (
            machine.store.build(head, &mut variables),
            machine.store.build(conditions, &mut variables),
        );
        let flow = machine.call(goal, Wanted::All, &mut |machine| {
            let head = machine.store.resolve(head);
            results.push(machine.store.trying(|store| each(store, head))?);
            Ok(Continue(()))
        });
        flow.map(|_| results)
    };
    let result = machine.attempt(|machine| {
        solve(machine, conditions, &|store, head| {
            each(store, head).map(Some)
        })
    });
    let problem = match result {
        Ok(results) if !results.is_empty() => return Ok(results.into_iter().flatten().collect()),
        Ok(_) => Diagnostic::plain("The conditions of this item have no solution."),
        Err(Fault::Error(problem)) if problem.span == Span::default() => *problem,
        Err(other) => return Err(other),
    };
    // The condition to blame is the first at which the conditions so far go wrong.
    let parts = conditions.operands(",");
    let mut goes_wrong = |last: &usize| {
        let so_far = parts[..=*last]
            .iter()
            .rev()
            .map(|part| (*part).clone())
            .reduce(|rest, part| Term::new(",", [part, rest]));
        let outcome = so_far.and_then(|goal| {
            machine.speculate(Mode::Native, 1_000_000, |machine| {
                Ok(solve(machine, &goal, &|_, _| Ok(None)))
            })
        });
        !matches!(outcome, Some(Err(Fault::Declined)))
            && !outcome.is_some_and(|outcome| outcome.is_ok_and(|results| !results.is_empty()))
    };
    let culprit = (0..parts.len())
        .find(&mut goes_wrong)
        .map_or(conditions, |index| parts[index]);
    let named = culprit
        .subterms()
        .find(|term| term.as_atom().is_some() && problem.message.ends_with(&format!("({term}).")));
    let notes = problem
        .notes
        .iter()
        .filter(|note| !note.starts_with("in the goal"))
        .cloned()
        .collect();
    Err(Diagnostic {
        span: named.unwrap_or(culprit).span,
        notes,
        ..problem
    }
    .into())
}

/// A copy in which the `<>` values that hold the same term are one value.
fn frozen(store: &mut Store, roots: &[Node]) -> Frozen {
    let (mut pending, mut seen, mut holders) =
        (roots.to_vec(), FxHashSet::default(), FxHashMap::default());
    while let Some(node) = pending.pop() {
        if !seen.insert(store.resolve(node)) {
            continue;
        }
        pending.extend(store.children(node));
        if let Some(term) = store
            .children(node)
            .next()
            .filter(|_| store.type_of(node) == Some(store.signature.term_type))
        {
            store.unify(*holders.entry(store.resolve(term)).or_insert(node), node);
        }
    }
    store.freeze(roots)
}

fn phrase_rule(
    grammar: &Grammar,
    store: &mut Store,
    head: Node,
    span: Span,
) -> Result<Rule, Diagnostic> {
    let (mut nodes, mut steps) = (
        vec![evaluate(grammar, store, head.argument(0))?],
        Vec::new(),
    );
    let (items, tail) = store.list_items(head.argument(1));
    let is_closed = store.content(tail) == Content::Constant(crate::tfs::Cell::atom("[]".into()));
    for item in items.into_iter().chain((!is_closed).then_some(tail)) {
        let (operand, place) = (store.resolve(item).argument(0), nodes.len());
        let (node, step) = match store.content(item) {
            Content::Compound(name, 1) if name.name() == "!" => {
                (evaluate(grammar, store, operand)?, Step::Daughter(place))
            }
            Content::Compound(name, 1) if name.name() == "+" => {
                let list = evaluate(grammar, store, operand)?;
                if !grammar
                    .signature
                    .wrapped_list
                    .is_some_and(|ty| store.add_type(list, ty))
                {
                    return Err(Diagnostic::plain(
                        "A + item must stand for a list of structures.",
                    ));
                }
                (list, Step::Daughters(place))
            }
            Content::Compound(name, 1) if name.name() == "?" => (operand, Step::Call(place)),
            Content::Typed(_) => {
                return Err(Diagnostic::plain(
                    "Unexpected variable in right-hand list of rule.",
                ));
            }
            _ => {
                return Err(Diagnostic::plain(format!(
                    "Unexpected item in right-hand list of rule ({}).",
                    store.extract(item, &mut Default::default())
                )));
            }
        };
        nodes.push(node);
        steps.push(step);
    }
    Ok(Rule {
        name: "".into(),
        span,
        frame: frozen(store, &nodes),
        steps,
    })
}

/// Makes something of an item's head, as one solution of its conditions has bound it.
type Builder<'a, T> = &'a dyn Fn(&mut Store, Node) -> Result<T, Diagnostic>;

//! ALE's commands that take or give a structure as the term `Ref-SVs`.
//!
//! `Ref` is a variable that stands for the node. `SVs` has the type as its name, and such a term for
//! each feature, in alphabetical order.

use super::queries::satisfiers;
use super::tools::generate_strings;
use crate::chart::Strategy;
use crate::dialect::trale::generation::{Source, generate};
use crate::dialect::trale::macros::ASIDE;
use crate::grammar::Grammar;
use crate::session::Session;
use crate::session::builtin::Builtin::Relation;
use crate::session::builtin::{Table, answer_with, arguments};
use crate::session::commands::types::alphabetical;
use crate::solve::{Fault, Limit, Limits, Residue};
use crate::syntax::{Atom, Term, deep};
use crate::tfs::{Frozen, Node, Outside, Signature, Store, Type, share, unshare};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub const BUILTINS: Table = &[
    ("rec", 4, Relation(rec)),
    ("rec", 5, Relation(rec)),
    (
        "gen",
        3,
        Relation(|session, goal| {
            let description = description(session, goal)?;
            Ok(generate_strings(session, &[description])?
                .then(|| Term::var(0))
                .into_iter()
                .collect())
        }),
    ),
    ("gen", 4, Relation(word_lists)),
    ("get_type", 2, Relation(get_type)),
];

/// `get_type(+Structure, ?Type)`, for a structure as a hook or `rec/2` has it.
fn get_type(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let grammar = session.grammar()?;
    let mut store = Store::new(&grammar.signature);
    let structure = share(
        arguments(goal)[0].clone(),
        unshare(goal).1.into_iter().cloned().collect(),
    );
    let not_a_structure = || Fault::plain("The first argument of get_type/2 must be a structure.");
    let node = store.import(&structure).ok_or_else(not_a_structure)?;
    let ty = store.type_of(node).ok_or_else(not_a_structure)?;
    let name = grammar.signature.type_name(ty);
    if ty != grammar.signature.term_type {
        return Ok(vec![answer_with(goal, &Term::atom(name))]);
    }
    let inside = store.expand(node).item(0);
    Ok(vec![answer_with(
        goal,
        &Term::new(name, [store.extract(inside, &mut Outside::default())]),
    )])
}

/// `rec(+Words, -Ref, -SVs, -Inequations)`, and the same with a description as a fifth argument.
fn rec(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let (a, limits) = (arguments(goal), session.limits());
    let sentence = session.described(
        session.sentence_of(&a[0])?,
        a.get(4).unwrap_or(&Term::var(0)),
    )?;
    let parsed = session.parse_and_keep(sentence, Strategy::Fast)?;
    let answer = |analysis: crate::chart::Analysis| {
        let (parts, equations) = encode(&parsed.grammar, &analysis.structure, limits)?;
        let unused = Term::list(equations.iter().cloned()).next_var() + 1;
        let blanks = [unused, unused + 1].map(Term::var);
        let all = [blanks[0].clone()]
            .into_iter()
            .chain(parts)
            .chain([blanks[1].clone()]);
        Ok(share(Term::new("rec", all.take(a.len())), equations))
    };
    parsed
        .all_analyses(limits)?
        .into_iter()
        .map(answer)
        .collect()
}

/// `Ref`, `SVs` and the inequations of a structure, and an equation for the `SVs` of each node.
fn encode(
    grammar: &Grammar,
    structure: &Frozen,
    limits: Limits,
) -> Result<([Term; 3], Vec<Term>), Fault> {
    let (signature, mut store) = (&*grammar.signature, Store::new(&grammar.signature));
    let root = store.thaw(structure).item(0);
    let inequations = Residue::all_on(root, &store, &grammar.program)
        .into_iter()
        .filter(|goal| goal.is_inequation);
    // Node n has the variables 3n and 3n + 1. Those of Prolog terms come in between.
    let (mut nodes, mut outside, mut equations) = (IndexSet::new(), Outside::default(), Vec::new());
    let pair = |store: &mut Store, nodes: &mut IndexSet<Node>, node| {
        let number = nodes.insert_full(store.expand(node)).0 as u32;
        [Term::var(3 * number), Term::var(3 * number + 1)]
    };
    let [reference, values] = pair(&mut store, &mut nodes, root);
    let inequations = Term::list(inequations.map(|goal| {
        let sides = goal
            .arguments
            .into_iter()
            .flat_map(|side| pair(&mut store, &mut nodes, side));
        Term::new("ineq", sides.chain([Term::atom("done")]))
    }));
    while let Some(&node) = nodes.get_index(equations.len()) {
        // A type whose value is of that same type has no end.
        limits.check(Limit::Solutions, nodes.len() / 10)?;
        let ty = store.type_of(node).unwrap_or(Type::BOT);
        let values = Vec::from_iter(
            alphabetical(signature, ty)
                .into_iter()
                .filter_map(|feature| store.peek(node, feature)),
        );
        let values = values
            .into_iter()
            .map(|value| match ty == signature.term_type {
                true => store
                    .extract(value, &mut outside)
                    .rewrite(&mut |term| term.as_var().map(|id| Term::var(3 * id + 2))),
                false => Term::new("-", pair(&mut store, &mut nodes, value)),
            });
        let own = Term::var(3 * equations.len() as u32 + 1);
        equations.push(Term::new(
            "=",
            [own, Term::new(signature.type_name(ty), values)],
        ));
    }
    Ok(([reference, values, inequations], equations))
}

/// The description that the first three arguments of a goal amount to.
fn description(session: &Session, goal: &Term) -> Result<Term, Fault> {
    let (signature, a) = (session.grammar()?.signature.clone(), arguments(goal));
    let equations = unshare(goal)
        .1
        .into_iter()
        .filter_map(|equation| equation.infix("="));
    let shared = equations
        .filter_map(|(variable, value)| Some((variable.as_var()?, value)))
        .collect();
    let mut decoder = Decoder {
        signature: &signature,
        shared,
        seen: FxHashSet::default(),
    };
    let mut decode = || {
        let structure = decoder.node(&a[0], &a[1])?;
        a[2].items()?
            .into_iter()
            .try_fold(structure, |all, inequation| {
                let [left, left_values, right, right_values, _] = inequation.arguments() else {
                    return None;
                };
                let (left, right) = (
                    decoder.node(left, left_values)?,
                    decoder.node(right, right_values)?,
                );
                Some(Term::new(
                    ",",
                    [
                        all,
                        Term::new(ASIDE, [Term::new(",", [left, Term::new("=\\=", [right])])]),
                    ],
                ))
            })
    };
    decode().ok_or_else(|| {
        Fault::plain("The first three arguments must be a structure as rec/4 gives it.")
    })
}

struct Decoder<'a> {
    signature: &'a Signature,
    /// The values of the variables that stand for shared terms.
    shared: FxHashMap<u32, &'a Term>,
    seen: FxHashSet<u32>,
}

impl<'a> Decoder<'a> {
    fn value(&self, term: &'a Term) -> &'a Term {
        term.as_var()
            .and_then(|id| self.shared.get(&id).copied())
            .unwrap_or(term)
    }

    fn node(&mut self, reference: &Term, values: &'a Term) -> Option<Term> {
        if !self.seen.insert(reference.as_var()?) {
            return Some(reference.clone());
        }
        let (signature, values) = (self.signature, self.value(values));
        let (name, arguments) = values
            .callable()
            .or_else(|| Some((Atom::new(&values.atomic_text()?), &[][..])))?;
        let ty = signature
            .find_type(name)
            .filter(|ty| signature.slots(*ty).len() == arguments.len())?;
        if ty == signature.term_type {
            return Some(Term::new(",", [reference.clone(), values.clone()]));
        }
        let start = Term::new(",", [reference.clone(), Term::atom(name)]);
        alphabetical(signature, ty)
            .into_iter()
            .zip(arguments)
            .try_fold(start, |all, (feature, argument)| {
                let (reference, values) = self.value(argument).infix("-")?;
                let value = deep(|| self.node(reference, values))?;
                Some(Term::new(
                    ",",
                    [
                        all,
                        Term::new(":", [Term::atom(signature.feature_name(feature)), value]),
                    ],
                ))
            })
    }
}

/// `gen(+Ref, +SVs, +Inequations, -Words)`.
fn word_lists(session: &Session, goal: &Term) -> Result<Vec<Term>, Fault> {
    let mut answers = Vec::new();
    for structure in satisfiers(session, &[description(session, goal)?], None)?.0 {
        let generated = generate(session, Source::Structure(&structure))?;
        generated.stopped.map_or(Ok(()), Err)?;
        let words = |string: &String| {
            answer_with(goal, &Term::list(string.split_whitespace().map(Term::atom)))
        };
        answers.extend(generated.strings.iter().map(words));
    }
    Ok(answers)
}

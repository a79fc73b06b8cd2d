//! The items of a theory to a grammar.

use super::constraints::{coverings, principle};
use super::descriptions::Translator;
use super::entries::{Entries, EntryCompiler};
use super::framed::{framed_rules, is_framed};
use super::lexical::lexical_rule;
use super::rules::phrase_rule;
use super::theory::Target;
use super::tree_extensions::{self, TreeFeatures};
use super::universals::{UNIVERSAL, Universals};
use super::{Theory, written};
use crate::grammar::{FramedRule, Grammar};
use crate::solve::{Clause, Fault, Goal, Interrupt, Limits, Program};
use crate::syntax::{Atom, Diagnostic, Span, Term};
use crate::tfs::Signature;
use std::sync::Arc;

/// The predicates whose clauses are a theory's items.
pub const ITEMS: &[(&str, usize)] = &[
    ("sub", 2),
    ("intro", 2),
    ("ext", 1),
    ("signature", 1),
    ("cons", 2),
    ("*>", 2),
    ("macro", 2),
    (":=", 2),
    (":==", 2),
    ("::=", 2),
    ("if", 2),
    ("+++>", 2),
    ("fun", 1),
    ("--->", 2),
    ("~~>", 2),
    ("empty", 1),
    ("rule", 2),
    ("lex_rule", 2),
    ("##", 2),
    (tree_extensions::ENTRY, 2),
    (tree_extensions::RULE, 2),
    (UNIVERSAL, 2),
    ("semantics", 1),
    ("t", 5),
    ("t", 3),
    ("hidden_feat", 1),
    ("<<<", 2),
    ("<<<", 1),
    (">>>", 1),
];

/// The items of a theory, with those that Prolog clauses produce.
pub struct Items {
    pub terms: Vec<Term>,
    pub limits: Limits,
    pub interrupt: Interrupt,
    /// What is wrong with them. A faulty item is left out.
    pub problems: Vec<Diagnostic>,
}

/// A grammar that lacks its lexicon, and what that is to be made of.
pub struct Compiled {
    pub grammar: Grammar,
    pub theory: Arc<Theory>,
    pub entries: Entries,
    pub framed_rules: Vec<FramedRule>,
}

impl Items {
    /// The items with one of these functors.
    pub fn named<'a>(&'a self, names: &'a [&str]) -> impl Iterator<Item = &'a Term> {
        self.terms
            .iter()
            .filter(|item| item.parts().is_some_and(|(name, _)| names.contains(&name)))
    }

    /// Compiles each item with one of these functors, after expanding its macros.
    fn each<T>(
        &mut self,
        names: &[&str],
        theory: &Theory,
        mut compile: impl FnMut(&Term, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Fault> {
        let (mut compiled, mut problems) = (Vec::new(), Vec::new());
        for item in self.named(names) {
            self.interrupt.check()?;
            match theory
                .macros
                .expand(item, &self.limits)
                .and_then(|expanded| Ok(compile(&expanded, &mut problems)?))
            {
                Ok(result) => compiled.push(result),
                Err(fault) => problems.push(fault.at(item.span).recover()?.note(ignored(item))),
            }
        }
        self.problems.append(&mut problems);
        Ok(compiled)
    }

    /// Compiles all but the signature.
    pub fn compile(
        &mut self,
        name: Atom,
        mut signature: Signature,
        covering: bool,
    ) -> Result<Compiled, Fault> {
        let tree = self.prepare_tree_extensions(&signature);
        let (theory, mut program) = (self.declare(), Program::default());
        let clauses = self.each(&["if", "+++>"], &theory, |item, warnings| {
            let mut translator = Translator::new(&theory, &signature, item);
            relation_clause(&mut translator, item)
                .inspect(|_| warnings.append(&mut translator.warnings))
        })?;
        for (name, clause, span) in clauses.iter() {
            program.add_clause(&signature, *name, clause, *span);
        }
        let principles = self.each(&["cons", "*>"], &theory, |item, warnings| {
            let mut translator = Translator::new(&theory, &signature, item);
            principle(&mut translator, &signature, item)
                .inspect(|_| warnings.append(&mut translator.warnings))
        })?;
        for (ty, clause, origin) in principles.into_iter().flatten().chain(if covering {
            coverings(&signature)
        } else {
            Vec::new()
        }) {
            program.add_constraint(&mut signature, ty, &clause, origin);
        }
        let target = Target {
            theory: &theory,
            signature: &signature,
            program: &program,
        };
        let mut universals = Universals::default();
        self.each(&[UNIVERSAL], &theory, |item, warnings| {
            universals.add(target, item, warnings)
        })?;

        let (mut rules, mut reversed) = (Vec::new(), Vec::new());
        let (limits, mut lexical_rules, mut framed) = (self.limits, Vec::new(), Vec::new());
        self.each(
            &["rule", "lex_rule", "##", tree_extensions::RULE],
            &theory,
            |item, warnings| {
                let tree = if item.infix(tree_extensions::RULE).is_some() {
                    tree
                } else {
                    TreeFeatures::NONE
                };
                if is_framed(item) {
                    framed.extend(framed_rules(target, item, &limits, warnings)?);
                } else if is_phrase_rule(item)? {
                    let (rule, for_generation) =
                        phrase_rule(target, item, tree, &universals, warnings)?;
                    rules.push(rule);
                    reversed.push(for_generation);
                } else {
                    lexical_rules.push(lexical_rule(target, item, tree, &universals, warnings)?);
                }
                Ok(())
            },
        )?;
        self.problems
            .extend(universals.unused(&rules, &lexical_rules));

        let grammar = Grammar {
            program: Arc::new(program),
            rules,
            reversed,
            lexical_rules,
            universals: universals.over_entries,
            ..Grammar::new(name, Arc::new(signature))
        };
        let theory = Arc::new(theory);
        let entries = self.compile_entries(EntryCompiler::new(&theory, &grammar, tree, limits))?;
        Ok(Compiled {
            grammar,
            theory,
            entries,
            framed_rules: framed,
        })
    }

    /// Adds the relations that tree extensions and universals call, and says what cannot be filled in.
    fn prepare_tree_extensions(&mut self, signature: &Signature) -> TreeFeatures {
        let features = TreeFeatures::of(signature);
        let problems = tree_extensions::problems(&self.terms, features);
        self.problems.extend(problems);
        if self
            .named(&[tree_extensions::RULE, UNIVERSAL])
            .next()
            .is_some()
        {
            self.terms
                .extend(tree_extensions::relations(signature, features));
        }
        features
    }

    /// The names that items may use, wherever they are defined.
    fn declare(&mut self) -> Theory {
        let mut theory = Theory::default();
        for item in &self.terms {
            match item.parts() {
                Some(("macro" | ":=", [_, _])) => {
                    self.problems.extend(theory.macros.define(item).err())
                }
                Some(("cons" | "*>", [_, _])) => theory.principles.push(item.clone()),
                Some(("if", [head, _])) => head
                    .indicator()
                    .into_iter()
                    .for_each(|key| theory.relations.entry(key).or_default().push(item.clone())),
                Some(("+++>", [head, _])) => theory.functions.extend(
                    head.indicator()
                        .map(|key| (key, (function_relation(key.0), key.1))),
                ),
                Some(("fun", [head])) => match head.callable().and_then(|(name, modes)| {
                    Some((name, modes, modes.iter().position(|mode| mode.is("-"))?))
                }) {
                    Some((name, modes, result)) => {
                        theory
                            .functions
                            .insert((name, modes.len() - 1), (name, result));
                    }
                    None => self.problems.push(Diagnostic::error(
                        head.span,
                        "A function is declared as in fun append(+,+,-), with - for its result.",
                    )),
                },
                _ => {}
            }
        }
        let is_undefined = |name: &&Term| {
            name.as_atom()
                .is_none_or(|name| !theory.relations.contains_key(&(name, 2)))
        };
        let undefined = self
            .named(&["semantics"])
            .map(|item| &item.arguments()[0])
            .filter(is_undefined);
        let warn = |name: &Term| {
            Diagnostic::warning(
                name.span,
                format!("The relation {name}/2 has no clause, so nothing can be generated."),
            )
        };
        self.problems.extend(Vec::from_iter(undefined.map(warn)));
        theory
    }
}

/// Whether a named rule is one of phrase structure, and not a lexical one.
fn is_phrase_rule(item: &Term) -> Result<bool, Diagnostic> {
    match item.parts() {
        Some(("##", [name, sides])) if sides.infix("===>").is_some() => {
            let error = Diagnostic::error(
                name.span,
                "A rule is written with ## only after tree_extensions.",
            );
            Err(error.note(tree_extensions::ADVICE))
        }
        Some((tree_extensions::RULE, [_, sides])) => Ok(sides.infix("===>").is_some()),
        _ => Ok(item.infix("rule").is_some()),
    }
}

/// The note on a faulty item.
pub fn ignored(item: &Term) -> String {
    let what = match item.parts() {
        Some(("--->" | "~~>" | tree_extensions::ENTRY, [word, _])) => {
            format!("The entry for {word}")
        }
        Some(("rule" | "lex_rule" | "##" | tree_extensions::RULE, [name, _]))
            if name.as_atom().is_some() =>
        {
            format!("The rule {name}")
        }
        Some(("cons" | "*>", [_, _])) => "The principle".into(),
        _ => "The item".into(),
    };
    item.span
        .last_line()
        .map_or(format!("{what} was ignored."), |line| {
            format!("{what} ending on line {line} was ignored.")
        })
}

fn function_relation(function: Atom) -> Atom {
    Atom::new(&format!("{function} +++>"))
}

fn relation_clause(
    translator: &mut Translator,
    item: &Term,
) -> Result<(Atom, Clause, Span), Diagnostic> {
    let (head, right) = (&item.arguments()[0], &item.arguments()[1]);
    let (name, parameters) = head.callable().ok_or_else(|| {
        Diagnostic::error(
            head.span,
            format!("{} cannot be the head of a clause.", written(head)),
        )
    })?;
    let mut descriptions = translator.descriptions(parameters)?;
    if item.infix("if").is_some() {
        return Ok((
            name,
            Clause {
                head: descriptions,
                body: translator.goal(right)?,
            },
            head.span,
        ));
    }
    descriptions.push(translator.description(right)?);
    Ok((
        function_relation(name),
        Clause {
            head: descriptions,
            body: Goal::TRUE,
        },
        head.span,
    ))
}

//! `Label forall Pattern do Goal`: a goal for every entry, rule or lexical rule that fits a pattern.

use super::descriptions::Translator;
use super::theory::Target;
use super::written;
use crate::grammar::{LexicalRule, Rule, Universal};
use crate::solve::{Clause, Description, Goal, Origin};
use crate::syntax::{Atom, Diagnostic, Term};

/// The functor under which universals are kept, apart from Prolog's `forall/2`.
pub const UNIVERSAL: &str = "forall do";

/// The universals of a theory.
#[derive(Default)]
pub struct Universals {
    pub over_entries: Vec<Universal>,
    over_rules: Vec<OverRule>,
    over_lexical_rules: Vec<OverLexicalRule>,
}

/// `Name rule Mother ===> Daughters do Goal`.
pub struct OverRule {
    name: Term,
    /// The mother, the list of daughters, and the goal.
    parts: [Term; 3],
}

/// `Name lex_rule (Input **> Output morphs (Pattern became Pattern)) do Goal`.
struct OverLexicalRule {
    label: Term,
    name: Term,
    /// The output, the form, the input and the patterns, as [`Universal`] has them.
    parameters: [Option<Parameter>; 4],
    goal: Term,
}

/// What a universal's pattern says of one parameter.
#[derive(Clone)]
pub enum Parameter {
    Structure(Term),
    Prolog(Term),
}

impl Universals {
    /// Takes in a universal whose macros have been expanded.
    pub fn add(
        &mut self,
        target: Target,
        item: &Term,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (label, rest) = (&item.arguments()[0], &item.arguments()[1]);
        let (pattern, goal) = rest.infix("do").ok_or_else(|| faulty(rest))?;
        match pattern.parts() {
            Some(("--->" | "~~>", [word, description])) => {
                let parameters = [
                    Parameter::Structure(description.clone()),
                    Parameter::Prolog(word.clone()),
                ];
                self.over_entries.push(compile(
                    target,
                    label,
                    &parameters.map(Some),
                    goal,
                    warnings,
                )?);
            }
            Some(("rule", [name, sides])) => {
                let anything = Term::var(item.next_var());
                let (mother, daughters) = sides.infix("===>").unwrap_or((sides, &anything));
                let parts = [mother.clone(), daughter_list(daughters), goal.clone()];
                // A fault is reported here and once, rather than with each rule.
                let described =
                    [&parts[0], &parts[1]].map(|part| Some(Parameter::Structure(part.clone())));
                compile(target, label, &described, goal, warnings)?;
                self.over_rules.push(OverRule {
                    name: name.clone(),
                    parts,
                });
            }
            Some(("lex_rule", [name, sides])) => {
                let parameters = lexical_parameters(sides)?;
                compile(target, label, &parameters, goal, warnings)?;
                let (label, name, goal) = (label.clone(), name.clone(), goal.clone());
                self.over_lexical_rules.push(OverLexicalRule {
                    label,
                    name,
                    parameters,
                    goal,
                });
            }
            _ => return Err(faulty(pattern)),
        }
        Ok(())
    }

    /// The universals over the rule of this name.
    pub fn over_rule<'a>(&'a self, name: &'a Term) -> impl Iterator<Item = &'a OverRule> {
        self.over_rules
            .iter()
            .filter(move |universal| is_over(&universal.name, name))
    }

    /// The universals over the lexical rule of this name.
    pub fn over_lexical_rule(
        &self,
        target: Target,
        name: &Term,
    ) -> Result<Vec<Universal>, Diagnostic> {
        let mut compiled = Vec::new();
        for universal in self
            .over_lexical_rules
            .iter()
            .filter(|universal| is_over(&universal.name, name))
        {
            let with_name = |term: &Term| {
                term.rewrite(&mut |term| is_name(term, &universal.name).then(|| name.clone()))
            };
            let parameters = universal
                .parameters
                .clone()
                .map(|parameter| match parameter {
                    Some(Parameter::Structure(term)) => {
                        Some(Parameter::Structure(with_name(&term)))
                    }
                    other => other,
                });
            let goal = with_name(&universal.goal);
            compiled.push(compile(
                target,
                &universal.label,
                &parameters,
                &goal,
                &mut Vec::new(),
            )?);
        }
        Ok(compiled)
    }

    /// A warning for each universal over a rule that there is not.
    pub fn unused(&self, rules: &[Rule], lexical_rules: &[LexicalRule]) -> Vec<Diagnostic> {
        let phrasal: Vec<&str> = rules.iter().map(|rule| rule.name.name()).collect();
        let lexical: Vec<&str> = lexical_rules
            .iter()
            .map(|lexical| lexical.rule.name.name())
            .collect();
        let over_phrasal = self
            .over_rules
            .iter()
            .map(|universal| (&universal.name, "rule", &phrasal));
        let over_lexical = self
            .over_lexical_rules
            .iter()
            .map(|universal| (&universal.name, "lexical rule", &lexical));
        let mut warnings = Vec::new();
        for (term, kind, known) in over_phrasal.chain(over_lexical) {
            if let Some(name) = term.as_atom().filter(|name| !known.contains(&name.name())) {
                let message =
                    format!("There is no {kind} {name}, so this universal has no effect.");
                warnings.push(
                    Diagnostic::warning(term.span, message)
                        .suggest(name.name(), known.iter().copied()),
                );
            }
        }
        warnings
    }
}

impl OverRule {
    /// The mother, the daughters and the goal for the rule `name`, with variables from `next` on.
    pub fn renamed(&self, name: &Term, next: &mut u32) -> [Term; 3] {
        let first = *next;
        *next += self.parts.iter().map(Term::next_var).max().unwrap_or(0);
        let rename = |term: &Term| match term.as_var() {
            _ if is_name(term, &self.name) => Some(name.clone()),
            id => id.map(|id| Term::var(first + id)),
        };
        self.parts
            .each_ref()
            .map(|part| part.rewrite(&mut |term| rename(term)))
    }
}

fn is_over(pattern: &Term, name: &Term) -> bool {
    pattern.as_var().is_some() || pattern == name
}

/// Whether a term is the variable that a universal has in the place of a rule's name.
fn is_name(term: &Term, pattern: &Term) -> bool {
    pattern.as_var().is_some() && term == pattern
}

fn faulty(term: &Term) -> Diagnostic {
    Diagnostic::error(term.span, "This is not of the form: Name forall Word ---> Description do Goal.")
        .note("over rules: Name forall Rule rule Mother ===> Daughters do Goal")
        .note("over lexical rules: Name forall Rule lex_rule (In **> Out morphs (Old became New)) do Goal")
}

/// Daughters may be given as a list, or as in a rule.
fn daughter_list(pattern: &Term) -> Term {
    let daughter = |item: &Term| {
        item.infix(">")
            .filter(|(tag, _)| tag.is("cat"))
            .map(|(_, term)| term.clone())
    };
    let daughters: Option<Vec<Term>> = pattern.operands(",").into_iter().map(daughter).collect();
    daughters.map_or_else(|| pattern.clone(), Term::list)
}

fn lexical_parameters(pattern: &Term) -> Result<[Option<Parameter>; 4], Diagnostic> {
    let (sides, morphs) = pattern
        .infix("morphs")
        .map_or((pattern, None), |(sides, morphs)| (sides, Some(morphs)));
    let patterns = match morphs.map(|morphs| (morphs, morphs.parts())) {
        None => None,
        Some((_, Some(("became" | "becomes", [old, new])))) => {
            Some(Term::new("became", [old.clone(), new.clone()]))
        }
        Some((morphs, _)) if morphs.as_var().is_some() => Some(morphs.clone()),
        Some((morphs, _)) => return Err(faulty(morphs)),
    };
    let [input, output] = match sides.infix("**>") {
        Some((input, output)) => {
            [input, output].map(|side| Some(Parameter::Structure(side.clone())))
        }
        None if sides.as_var().is_some() => [None, None],
        None => return Err(faulty(sides)),
    };
    Ok([output, None, input, patterns.map(Parameter::Prolog)])
}

/// The universal that runs `goal` if its parameters fit their patterns, and holds otherwise.
pub fn compile(
    target: Target,
    label: &Term,
    parameters: &[Option<Parameter>],
    goal: &Term,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Universal, Diagnostic> {
    let patterns = parameters
        .iter()
        .flatten()
        .map(|(Parameter::Structure(term) | Parameter::Prolog(term))| term);
    let whole = Term::list(patterns.chain([goal]).cloned());
    let mut translator = Translator::new(target.theory, target.signature, &whole);
    let (mut head, mut fits) = (Vec::new(), Vec::new());
    for parameter in parameters {
        let variable = Description::Variable(translator.fresh());
        let pattern = match parameter {
            Some(Parameter::Structure(description)) => translator.description(description)?,
            Some(Parameter::Prolog(term)) => Description::term(term),
            None => Description::ANYTHING,
        };
        fits.push(Goal::Unify(variable.clone(), pattern));
        head.push(variable);
    }
    let body = Goal::IfThenElse(Box::new([
        Goal::All(fits),
        translator.goal(goal)?,
        Goal::TRUE,
    ]));
    let block = target
        .program
        .add(&Clause { head, body }, Origin::default());
    warnings.append(&mut translator.warnings);
    Ok(Universal {
        name: Atom::new(&written(label)),
        span: label.span,
        block,
        sees_patterns: matches!(parameters, [_, _, _, Some(_)]),
    })
}

//! Phrase structure rules: `Name rule Mother ===> cat> Daughter, ...`.

use super::theory::{Part, Target};
use super::tree_extensions::{APPEND, PHON_OF, TreeFeatures};
use super::universals::Universals;
use super::written;
use crate::grammar::{Reversed, Rule, Step};
use crate::syntax::{Atom, Diagnostic, Span, Term};

/// What an item of a rule's body is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Daughter,
    Daughters,
    Goal,
}

struct Element {
    role: Role,
    /// Whether it is the semantic head or one of its goals.
    is_semantic: bool,
    term: Term,
    span: Span,
}

/// A rule's terms, to which tree extensions and universals add.
struct Draft {
    mother: Term,
    body: Vec<Element>,
    /// The goals that come after the mother's description.
    afterwards: Vec<Term>,
    next_variable: u32,
}

/// The rule under its name.
pub fn named(name: &Term, rule: Rule) -> Rule {
    Rule {
        name: name.as_atom().unwrap_or_else(|| Atom::new(&written(name))),
        span: name.span,
        ..rule
    }
}

/// A rule, and the same as generation takes it.
pub fn phrase_rule(
    target: Target,
    item: &Term,
    tree: TreeFeatures,
    universals: &Universals,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Rule, Reversed), Diagnostic> {
    let (name, sides) = (&item.arguments()[0], &item.arguments()[1]);
    let (mother, body) = sides.infix("===>").ok_or_else(|| {
        Diagnostic::error(
            sides.span,
            "A rule is: Name rule Mother ===> cat> Daughter, ...",
        )
    })?;
    let body = body
        .operands(",")
        .into_iter()
        .map(|term| element(term, warnings))
        .collect::<Result<Vec<_>, _>>()?;
    let heads = body
        .iter()
        .filter(|element| element.is_semantic && element.role == Role::Daughter);
    for second in heads.skip(1) {
        warnings.push(Diagnostic::warning(
            second.span,
            "A rule has only one semantic head.",
        ));
    }
    if body.iter().all(|element| element.role == Role::Goal) {
        let warning = Diagnostic::warning(name.span, "This rule has no daughter.");
        warnings.push(warning.note("an empty category is written: empty Description."));
    }

    let mut draft = Draft {
        mother: mother.clone(),
        body,
        afterwards: Vec::new(),
        next_variable: item.next_var(),
    };
    draft.fill_in(tree);
    for universal in universals.over_rule(name) {
        let [mother, daughters, goal] = universal.renamed(name, &mut draft.next_variable);
        draft.add_universal(mother, daughters, goal);
    }
    draft.compile(target, name, warnings)
}

fn element(item: &Term, warnings: &mut Vec<Diagnostic>) -> Result<Element, Diagnostic> {
    let faulty = || {
        let message = "A rule's body is made of cat>, cats>, goal>, sem_head> and sem_goal> items.";
        Diagnostic::error(item.span, message).note("a description with commas in it needs brackets")
    };
    let (tag, term) = item.infix(">").ok_or_else(faulty)?;
    let (role, is_semantic) = match tag.parts() {
        Some(("cat", [])) => (Role::Daughter, false),
        Some(("sem_head", [])) => (Role::Daughter, true),
        Some(("cats", [])) => (Role::Daughters, false),
        Some(("goal", [])) => (Role::Goal, false),
        Some(("sem_goal", [])) => (Role::Goal, true),
        // ALE unifies the tag with each of its own, and `cat` comes first.
        None if tag.as_var().is_some() => {
            let message = format!(
                "{}> begins with a variable, and is taken for cat>.",
                tag.span.text()
            );
            warnings.push(Diagnostic::warning(tag.span, message));
            (Role::Daughter, false)
        }
        _ => return Err(faulty()),
    };
    Ok(Element {
        role,
        is_semantic,
        term: term.clone(),
        span: item.span,
    })
}

fn both(first: Term, second: Term) -> Term {
    let span = first.span.or(second.span);
    Term::new(",", [first, second]).at(span)
}

impl Draft {
    fn fresh(&mut self) -> Term {
        self.next_variable += 1;
        Term::var(self.next_variable - 1)
    }

    fn describe_mother(&mut self, description: Term) {
        self.mother = both(self.mother.clone(), description);
    }

    /// A description of the list of all daughters.
    fn daughters(&mut self) -> Term {
        let mut list = Term::list([]);
        for index in (0..self.body.len()).rev() {
            let role = self.body[index].role;
            if role == Role::Goal {
                continue;
            }
            let variable = self.fresh();
            self.body[index].term = both(variable.clone(), self.body[index].term.clone());
            list = match role {
                Role::Daughter => Term::new(".", [variable, list]),
                _ if list.is("[]") => variable,
                _ => {
                    let whole = self.fresh();
                    self.afterwards
                        .push(Term::new(APPEND, [variable, list, whole.clone()]));
                    whole
                }
            };
        }
        list
    }

    /// Gives the mother its daughters as DTRS, and their words as PHON.
    fn fill_in(&mut self, tree: TreeFeatures) {
        if tree == TreeFeatures::NONE {
            return;
        }
        let daughters = self.daughters();
        if tree.has_dtrs {
            self.describe_mother(Term::new(":", [Term::atom("dtrs"), daughters.clone()]));
        }
        if tree.has_phon {
            let words = self.fresh();
            self.describe_mother(Term::new(":", [Term::atom("phon"), words.clone()]));
            self.afterwards.push(Term::new(PHON_OF, [daughters, words]));
        }
    }

    /// Has `goal` run wherever the mother and the list of daughters fit their patterns.
    fn add_universal(&mut self, mother: Term, daughters: Term, goal: Term) {
        let own = self.fresh();
        self.describe_mother(own.clone());
        let mut fits = Term::new("=", [own, mother]);
        // A pattern that says nothing needs no lists in the signature.
        let is_used = goal
            .subterms()
            .chain(fits.subterms())
            .any(|term| *term == daughters);
        if daughters.as_var().is_none() || is_used {
            fits = both(fits, Term::new("=", [self.daughters(), daughters]));
        }
        self.afterwards.push(Term::new(
            ";",
            [Term::new("->", [fits, goal]), Term::atom("true")],
        ));
    }

    fn compile(
        &self,
        target: Target,
        name: &Term,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(Rule, Reversed), Diagnostic> {
        // `semantic` has the numbers of the parts that are the semantic head or its goals.
        let (mut parts, mut places, mut semantic) = (Vec::new(), 1, Vec::new());
        for Element {
            role,
            is_semantic,
            term,
            ..
        } in &self.body
        {
            let first = parts.len();
            match role {
                Role::Daughter => parts.extend([
                    Part::Step(Step::Daughter(places)),
                    Part::Describe(places, term),
                ]),
                Role::Daughters => parts.extend([
                    Part::Describe(places, term),
                    Part::Step(Step::Daughters(places)),
                ]),
                Role::Goal => parts.push(Part::Goal(term)),
            }
            if *is_semantic {
                semantic.extend(first..parts.len());
            }
            places += usize::from(*role != Role::Goal);
        }
        let mother_step = parts.len();
        parts.push(Part::Describe(0, &self.mother));
        parts.extend(self.afterwards.iter().map(Part::Goal));
        let last_variable = Term::var(self.next_variable);
        let rule = named(name, target.rule(&last_variable, places, &parts, warnings)?);
        Ok((rule.clone(), Reversed::new(rule, &semantic, mother_step)))
    }
}

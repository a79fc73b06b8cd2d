//! Descriptions and goals, from terms whose macros have been expanded.

use super::macros::{ASIDE, COMPILED, SHARED};
use super::{Theory, written};
use crate::solve::{Condition, Description, Goal};
use crate::syntax::{Atom, Diagnostic, Term, atom, deep};
use crate::tfs::{Feature, Signature};
use rustc_hash::{FxHashMap, FxHashSet};

type Translated<T> = Result<T, Diagnostic>;

/// Translates the parts of one item.
pub struct Translator<'a> {
    theory: &'a Theory,
    signature: &'a Signature,
    next: u32,
    /// The shared arguments of macros that have been described on every way to this point.
    described: FxHashSet<u32>,
    /// Whether the description in hand is one that is waited for.
    is_awaited: bool,
    /// Calls of relations that have no clause.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Translator<'a> {
    /// A translator for the parts of `item`.
    pub fn new(theory: &'a Theory, signature: &'a Signature, item: &Term) -> Translator<'a> {
        Translator {
            theory,
            signature,
            next: item.next_var(),
            described: FxHashSet::default(),
            is_awaited: false,
            warnings: Vec::new(),
        }
    }

    /// A variable that the item does not use.
    pub fn fresh(&mut self) -> u32 {
        self.next += 1;
        self.next - 1
    }

    /// Several descriptions.
    pub fn descriptions<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Translated<Vec<Description>> {
        deep(|| {
            terms
                .into_iter()
                .map(|term| self.description(term))
                .collect()
        })
    }

    /// A description.
    pub fn description(&mut self, term: &Term) -> Translated<Description> {
        let description = self.unplaced(term)?;
        // What is waited for gives no node a value, and a conjunction gives none of its own.
        let is_placed = match description {
            Description::Variable(_) | Description::Any(_) => false,
            Description::All(_) => matches!(term.parts(), Some(("." | "[]" | "==", _))),
            _ => true,
        };
        if is_placed && !self.is_awaited {
            Ok(Description::At(term.span, Box::new(description)))
        } else {
            Ok(description)
        }
    }

    fn unplaced(&mut self, term: &Term) -> Translated<Description> {
        if let Some(id) = term.as_var() {
            return Ok(Description::Variable(id));
        }
        let ty = term
            .atomic_text()
            .and_then(|name| self.signature.type_named(&name));
        Ok(match term.parts() {
            _ if let Some(ty) = ty => Description::Type(ty),
            Some((",", [_, _])) => Description::All(self.descriptions(term.operands(","))?),
            Some((";", [_, _])) => self.disjunction(term)?,
            // A second description of the argument would repeat each of its alternatives.
            Some((SHARED, [variable, argument])) => match variable
                .as_var()
                .is_some_and(|id| self.described.insert(id))
            {
                true => Description::All(self.descriptions([variable, argument])?),
                false => self.description(variable)?,
            },
            Some((COMPILED, [name]))
                if let Some(block) = name
                    .as_atom()
                    .and_then(|name| self.theory.compiled_macros.get()?.get(&name).copied()) =>
            {
                Description::Compiled(block)
            }
            Some((ASIDE, [other])) => {
                Description::Aside(Box::new(deep(|| self.description(other))?))
            }
            Some((":", [feature, value])) => {
                Description::at(self.feature(feature)?, deep(|| self.description(value))?)
            }
            Some(("a_", [inner])) => Description::at(Feature::TERM, Description::term(inner)),
            Some(("max", [ty])) if self.is_awaited => {
                Description::All(vec![deep(|| self.description(ty))?, Description::Maximal])
            }
            Some(("=\\=", [other])) => {
                Description::Other(Box::new(deep(|| self.description(other))?))
            }
            // The colon binds more tightly here than in ALE, so `f:[g]==[h]` comes bracketed otherwise.
            Some(("==", [left, right])) if let Some((feature, inner)) = left.infix(":") => {
                Description::at(
                    self.feature(feature)?,
                    self.description(
                        &Term::new("==", [inner.clone(), right.clone()]).at(term.span),
                    )?,
                )
            }
            Some(("==", paths @ [_, _])) => {
                let shared = self.fresh();
                Description::All(
                    paths
                        .iter()
                        .map(|path| self.path(path, Description::Variable(shared)))
                        .collect::<Translated<_>>()?,
                )
            }
            Some(("[]", []) | (".", [_, _])) => self.list(term)?,
            Some((_, arguments))
                if let Some((relation, position)) = term
                    .indicator()
                    .and_then(|key| self.theory.functions.get(&key)) =>
            {
                Description::Result(*relation, self.descriptions(arguments)?, *position)
            }
            _ => return Err(self.unknown(term)),
        })
    }

    fn disjunction(&mut self, term: &Term) -> Translated<Description> {
        let (before, mut everywhere, mut parts) =
            (self.described.clone(), None::<FxHashSet<u32>>, Vec::new());
        for part in term.operands(";") {
            parts.push(deep(|| self.description(part))?);
            let here = std::mem::replace(&mut self.described, before.clone());
            everywhere = Some(
                everywhere
                    .as_ref()
                    .map_or_else(|| here.clone(), |earlier| earlier & &here),
            );
        }
        self.described = everywhere.unwrap_or(before);
        Ok(Description::Any(parts))
    }

    fn unknown(&self, term: &Term) -> Diagnostic {
        let Some((name, arity)) = term
            .indicator()
            .or_else(|| Some((Atom::new(&term.atomic_text()?), 0)))
        else {
            return Diagnostic::error(
                term.span,
                format!("{} is not a description.", written(term)),
            );
        };
        let error = match self.signature.known_type(name, term.span) {
            Err(unknown) if arity == 0 => unknown,
            _ => Diagnostic::error(term.span, format!("Unknown function ({name}/{arity})."))
                .suggest(
                    name.name(),
                    self.theory.functions.keys().map(|key| key.0.name()),
                ),
        };
        if self.theory.macros.0.contains_key(&(name, arity)) {
            error.note(format!("to call the macro, write @{name}"))
        } else if (name.name(), arity) == ("max", 1) {
            error.note("max(Type) can only be waited for: in the condition of when/2, or before *>")
        } else {
            error
        }
    }

    fn feature(&self, term: &Term) -> Translated<Feature> {
        let name = term.as_atom().ok_or_else(|| {
            Diagnostic::error(term.span, format!("{} is not a feature.", written(term)))
        })?;
        self.signature.known_feature(name, term.span)
    }

    fn path(&self, path: &Term, end: Description) -> Translated<Description> {
        let features = path
            .items()
            .ok_or_else(|| Diagnostic::error(path.span, "A path is a list of features."))?;
        features.into_iter().rev().try_fold(end, |inner, feature| {
            Ok(Description::at(self.feature(feature)?, inner))
        })
    }

    fn list(&mut self, term: &Term) -> Translated<Description> {
        let (signature, (items, tail)) = (self.signature, term.items_and_tail());
        let lacking = |what| Diagnostic::error(term.span, format!("This list needs {what}."));
        let items = self.descriptions(items)?;
        let tail = match tail.is("[]") {
            true => Description::Type(
                signature
                    .find_type(atom!("e_list"))
                    .ok_or_else(|| lacking("the type e_list"))?,
            ),
            false => self.description(tail)?,
        };
        items.into_iter().rev().try_fold(tail, |rest, item| {
            let features = signature
                .find_feature(atom!("hd"))
                .zip(signature.find_feature(atom!("tl")));
            let (head, tail) = features.ok_or_else(|| lacking("the features hd and tl"))?;
            Ok(Description::All(vec![
                Description::at(head, item),
                Description::at(tail, rest),
            ]))
        })
    }

    /// A goal.
    pub fn goal(&mut self, term: &Term) -> Translated<Goal> {
        Goal::from_term(term, &mut |term| {
            let goal = match term.parts() {
                Some(("=", [a, b])) => Goal::Unify(self.description(a)?, self.description(b)?),
                Some(("=@", [a, b])) => Goal::Identical(self.description(a)?, self.description(b)?),
                Some(("when", [condition, body])) => self.when(condition, body)?,
                Some(("prolog", [goal])) if goal.is("fail") => Goal::FAIL,
                Some(("prolog", [goal])) => Goal::Prolog(Description::term(goal)),
                Some((name, arguments)) => {
                    if !self
                        .theory
                        .relations
                        .contains_key(&(name.into(), arguments.len()))
                    {
                        let warning = Diagnostic::warning(
                            term.span,
                            format!(
                                "The relation {name}/{} has no clause, so it fails.",
                                arguments.len()
                            ),
                        );
                        self.warnings.push(
                            warning.suggest(
                                name,
                                self.theory.relations.keys().map(|key| key.0.name()),
                            ),
                        );
                    }
                    Goal::Relation(name.into(), self.descriptions(arguments)?)
                }
                None => {
                    return Err(Diagnostic::error(
                        term.span,
                        format!("{} is not a goal.", written(term)),
                    ));
                }
            };
            Ok(Goal::At(term.span, Box::new(goal)))
        })
    }

    /// `when/2`. A variable before `^` in the condition is a new one, there and in the body.
    fn when(&mut self, condition: &Term, body: &Term) -> Translated<Goal> {
        let quantified = condition
            .subterms()
            .filter_map(|term| term.infix("^")?.0.as_var());
        let own: FxHashMap<u32, u32> = quantified.map(|id| (id, self.fresh())).collect();
        let mut rename = |term: &Term| Some(Term::var(*own.get(&term.as_var()?)?).at(term.span));
        let (condition, body) = (condition.rewrite(&mut rename), body.rewrite(&mut rename));
        Ok(Goal::When(
            self.condition(&condition)?,
            Box::new(self.goal(&body)?),
        ))
    }

    fn condition(&mut self, term: &Term) -> Translated<Condition> {
        let mut parts = |name| {
            term.operands(name)
                .into_iter()
                .map(|part| deep(|| self.condition(part)))
                .collect::<Translated<_>>()
        };
        match term.parts() {
            Some((",", [_, _])) => parts(",").map(Condition::All),
            Some((";", [_, _])) => parts(";").map(Condition::Any),
            Some(("^", [_, inner])) => self.condition(inner),
            Some(("=", [subject, description]))
                if let Some(id) = subject.operands("^").last().and_then(|last| last.as_var()) =>
            {
                Ok(Condition::Subsumed(id, self.antecedent(description)?))
            }
            _ => Err(Diagnostic::error(
                term.span,
                "The condition of when/2 is made of terms of the form Variable=Description.",
            )),
        }
    }

    /// A description that is waited for.
    pub fn antecedent(&mut self, term: &Term) -> Translated<Description> {
        let term = term.operands("^").pop().unwrap_or(term);
        self.is_awaited = true;
        let description = self.description(term);
        self.is_awaited = false;
        let description = description?;
        if is_testable(&description) {
            Ok(description)
        } else {
            Err(Diagnostic::error(
                term.span,
                "What is waited for cannot have functions or inequations in it.",
            ))
        }
    }
}

fn is_testable(description: &Description) -> bool {
    deep(|| match description {
        Description::Other(_) | Description::Aside(_) | Description::Result(..) => false,
        Description::Feature(_, inner) => is_testable(inner),
        Description::All(parts) | Description::Any(parts) => parts.iter().all(is_testable),
        _ => true,
    })
}

//! Macros, which are expanded in the text of an item before anything else is done with it.

use super::written;
use crate::solve::{Fault, Limit, Limits};
use crate::syntax::{Atom, Diagnostic, Kind, Span, Term, deep};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// `SHARED(Variable, Argument)` stands wherever a parameter of a TRALE macro does.
pub(super) const SHARED: &str = "$shared argument";
/// `ASIDE(Argument)` stands for an argument that has a guard to meet, and no place in the body.
pub const ASIDE: &str = "$aside";

/// `COMPILED(Name)` stands for a call of a macro that has been compiled once for all entries.
pub(super) const COMPILED: &str = "$compiled macro";

/// A macro in ALE's sense: its parameters are replaced by their arguments wherever they stand.
#[derive(Clone)]
pub struct Macro {
    pub head: Term,
    pub body: Term,
    /// The whole definition.
    pub span: Span,
    variables: u32,
}

/// The macros of a theory, by name and arity. Several definitions are alternatives.
#[derive(Default)]
pub struct Macros(pub IndexMap<(Atom, usize), Vec<Macro>>);

/// Whether a term holds Prolog text, in which nothing is a description.
pub fn is_prolog(term: &Term) -> bool {
    matches!(term.parts(), Some(("a_" | "prolog", [_])))
}

/// `a_ x-y` reads as `(a_ x)-y`, which is no description: the whole is meant to be the atom.
fn regrouped(term: &Term) -> Option<Term> {
    let Some((name @ ("-" | "+" | "*" | "/" | "//" | "#" | "/\\" | "\\/"), [left, right])) =
        term.parts()
    else {
        return None;
    };
    let left = deep(|| regrouped(left)).unwrap_or_else(|| left.clone());
    let Some(("a_", [first])) = left.parts() else {
        return None;
    };
    Some(
        Term::new(
            "a_",
            [Term::new(name, [first.clone(), right.clone()]).at(term.span)],
        )
        .at(term.span),
    )
}

impl Macro {
    /// The error for a parameter that is an atom, if the body has a variable of that name with a capital.
    fn lost_capital(&self) -> Option<Diagnostic> {
        for parameter in self.head.arguments() {
            let parameter = parameter.infix("-").map_or(parameter, |(left, _)| left);
            let Some(name) = parameter.as_atom() else {
                continue;
            };
            for term in self.body.subterms() {
                if let Kind::Var(_, variable) = term.kind
                    && variable.name().eq_ignore_ascii_case(name.name())
                {
                    let message =
                        format!("The parameter {name} is no variable, so it fits only itself.");
                    return Some(
                        Diagnostic::error(parameter.span, message)
                            .note(format!("did you mean {variable}?")),
                    );
                }
            }
        }
        None
    }
}

impl Macros {
    /// Takes in `Head macro Body` or `Head := Body`.
    pub fn define(&mut self, item: &Term) -> Result<(), Diagnostic> {
        let Some((kind, [head, body])) = item.parts() else {
            return Ok(());
        };
        let (name, parameters) = head
            .callable()
            .ok_or_else(|| Diagnostic::error(head.span, "A macro needs a name."))?;
        if let Some((left, right)) = head.infix("-")
            && let Some((first, (second, _))) = left.as_atom().zip(right.parts())
        {
            let error = Diagnostic::error(head.span, "A macro's name cannot have a hyphen in it.");
            return Err(error.note(format!("did you mean {first}_{second}?")));
        }
        let (mut parameters, mut body, mut next) = (
            parameters.to_vec(),
            body.rewrite(&mut regrouped),
            item.next_var(),
        );
        // In TRALE's macros a parameter is one node: each occurrence gets the same new variable.
        for parameter in parameters.iter_mut().filter(|_| kind == ":=") {
            let (variable, guard) = parameter
                .infix("-")
                .map_or((parameter.clone(), None), |(variable, guard)| {
                    (variable.clone(), Some(guard.clone()))
                });
            if variable.as_var().is_none() {
                continue;
            }
            let guarded = guard.iter().fold(variable.clone(), |value, guard| {
                Term::new(",", [value, guard.clone()])
            });
            let replace = |with: &Term| {
                let mut occurrences = 0;
                let replaced = body.rewrite(&mut |term| {
                    occurrences += usize::from(*term == variable);
                    if *term == variable {
                        Some(with.clone())
                    } else {
                        is_prolog(term).then(|| term.clone())
                    }
                });
                (replaced, occurrences)
            };
            body = match replace(&guarded) {
                (_, 0) if guard.is_some() && body.subterms().all(|term| *term != variable) => {
                    Term::new(",", [Term::new(ASIDE, [guarded]), body])
                }
                (alone, 0 | 1) => alone,
                _ => replace(&Term::new(SHARED, [Term::var(next), guarded])).0,
            };
            (next, *parameter) = (next + 1, variable);
        }
        let definition = Macro {
            head: Term::new(name, parameters).at(head.span),
            body,
            span: item.span,
            variables: next,
        };
        self.0
            .entry((name, head.arguments().len()))
            .or_default()
            .push(definition);
        Ok(())
    }

    /// The term without macro calls.
    pub fn expand(&self, term: &Term, limits: &Limits) -> Result<Term, Fault> {
        self.expand_except(term, &FxHashSet::default(), limits)
    }

    /// The same, but the `compiled` macros are only marked.
    pub fn expand_except(
        &self,
        term: &Term,
        compiled: &FxHashSet<Atom>,
        limits: &Limits,
    ) -> Result<Term, Fault> {
        let mut expansion = Expansion {
            macros: self,
            compiled,
            limits,
            bindings: FxHashMap::default(),
            bound: Vec::new(),
            next: term.next_var(),
            size: 0,
        };
        let expanded = expansion.expand(term, 0)?;
        // A parameter that is a pattern may have bound a variable of a part that was done already.
        if expansion.bindings.is_empty() {
            Ok(expanded)
        } else {
            expansion.substitute(&expanded, 0)
        }
    }
}

struct Expansion<'a> {
    macros: &'a Macros,
    compiled: &'a FxHashSet<Atom>,
    limits: &'a Limits,
    bindings: FxHashMap<u32, Term>,
    bound: Vec<u32>,
    next: u32,
    size: usize,
}

impl Expansion<'_> {
    fn value(&self, term: &Term) -> Term {
        let mut term = term;
        while let Some(bound) = term.as_var().and_then(|id| self.bindings.get(&id)) {
            term = bound;
        }
        term.clone()
    }

    fn map(
        &mut self,
        term: &Term,
        depth: usize,
        part: fn(&mut Self, &Term, usize) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        self.size += 1;
        self.limits
            .check(Limit::Depth, depth)
            .and(self.limits.check(Limit::Steps, self.size))
            .map_err(|fault| fault.at(term.span))?;
        let Some((name, arguments @ [_, ..])) = term.callable() else {
            return Ok(term.clone());
        };
        let arguments = deep(|| {
            arguments
                .iter()
                .map(|argument| part(self, argument, depth + 1))
                .collect::<Result<Vec<_>, _>>()
        })?;
        Ok(Term::new(name, arguments).at(term.span))
    }

    fn substitute(&mut self, term: &Term, depth: usize) -> Result<Term, Fault> {
        self.map(&self.value(term), depth, Self::substitute)
    }

    fn expand(&mut self, term: &Term, depth: usize) -> Result<Term, Fault> {
        let term = self.value(term);
        match term.parts() {
            Some(("@", [call])) => deep(|| self.call(&self.value(call), depth + 1)),
            _ if is_prolog(&term) => self.substitute(&term, depth),
            _ if let Some(atom) = regrouped(&term) => self.substitute(&atom, depth),
            _ => self.map(&term, depth, Self::expand),
        }
    }

    fn call(&mut self, call: &Term, depth: usize) -> Result<Term, Fault> {
        if call
            .as_atom()
            .is_some_and(|name| self.compiled.contains(&name))
        {
            return Ok(Term::new(COMPILED, [call.clone()]).at(call.span));
        }
        let macros = self.macros;
        let definitions = call
            .indicator()
            .and_then(|key| macros.0.get(&key))
            .ok_or_else(|| self.unknown(call))?;
        self.limits
            .check(Limit::Depth, depth)
            .map_err(|fault| fault.within(call.span, || format!("the macro {}", written(call))))?;
        let mut alternatives = Vec::new();
        for definition in definitions {
            let (first, bound) = (self.next, self.bound.len());
            let renamed = |term: &Term| {
                term.rewrite(&mut |term| term.as_var().map(|id| Term::var(first + id)))
            };
            self.next += definition.variables;
            let matches = self.unify(&renamed(&definition.head), call);
            if matches {
                let expanded = self.expand(&renamed(&definition.body), depth);
                alternatives.push(expanded.map_err(|fault| {
                    if depth < 40 {
                        fault.within(call.span, || format!("the macro {}", written(call)))
                    } else {
                        fault
                    }
                })?);
            }
            if !matches || definitions.len() > 1 {
                for id in self.bound.drain(bound..) {
                    drop(self.bindings.remove(&id));
                }
            }
        }
        let either = alternatives
            .into_iter()
            .rev()
            .reduce(|later, earlier| Term::new(";", [earlier, later]));
        either.ok_or_else(|| {
            let slip = definitions.iter().find_map(Macro::lost_capital);
            let message = format!("No definition of the macro fits {}.", written(call));
            slip.unwrap_or(Diagnostic::error(call.span, message)).into()
        })
    }

    fn unknown(&self, call: &Term) -> Fault {
        let Some((name, arity)) = call.indicator() else {
            return Diagnostic::error(call.span, "A macro's name must follow @.").into();
        };
        let error = Diagnostic::error(call.span, format!("Unknown macro ({name}/{arity})."));
        let others: Vec<String> = self
            .macros
            .0
            .keys()
            .filter(|key| key.0 == name)
            .map(|key| format!("{name}/{}", key.1))
            .collect();
        if others.is_empty() {
            error
                .suggest(name.name(), self.macros.0.keys().map(|key| key.0.name()))
                .into()
        } else {
            error
                .note(format!("did you mean {}?", others.join(" or ")))
                .into()
        }
    }

    fn unify(&mut self, pattern: &Term, argument: &Term) -> bool {
        let (pattern, argument) = (self.value(pattern), self.value(argument));
        let (id, value) = match (pattern.as_var(), argument.as_var()) {
            _ if pattern.arguments().is_empty() && pattern == argument => return true,
            (Some(id), _) => (id, argument),
            (_, Some(id)) => (id, pattern),
            _ => {
                let same =
                    pattern.indicator().is_some() && pattern.indicator() == argument.indicator();
                return same
                    && deep(|| {
                        pattern
                            .arguments()
                            .iter()
                            .zip(argument.arguments())
                            .all(|(a, b)| self.unify(a, b))
                    });
            }
        };
        self.bindings.insert(id, value);
        self.bound.push(id);
        true
    }
}

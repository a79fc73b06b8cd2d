//! Definite clause grammar rules to clauses.

use super::{Diagnostic, Term, deep};

/// The clause for the rule `head --> body`.
pub fn translate_rule(head: &Term, body: &Term) -> Result<Term, Diagnostic> {
    let next = head.next_var().max(body.next_var());
    let (start, end) = (Term::var(next), Term::var(next + 1));
    let mut threader = Threader { next: next + 2 };
    let (head, body) = match head.infix(",") {
        Some((head, pushed_back)) => {
            let middle = threader.fresh();
            let goals = [
                threader.body(body, &start, &middle)?,
                threader.body(pushed_back, &end, &middle)?,
            ];
            (head, Term::new(",", goals))
        }
        None => (head, threader.body(body, &start, &end)?),
    };
    Ok(Term::new(":-", [nonterminal(head, &start, &end)?, body]).at(head.span))
}

/// The goal that `phrase(body, start, end)` calls.
pub fn translate_body(body: &Term, start: &Term, end: &Term) -> Result<Term, Diagnostic> {
    let next = body.next_var().max(start.next_var()).max(end.next_var());
    Threader { next }.body(body, start, end)
}

fn nonterminal(term: &Term, start: &Term, end: &Term) -> Result<Term, Diagnostic> {
    if let Some((module, inner)) = term.infix(":") {
        return Ok(Term::new(
            ":",
            [module.clone(), nonterminal(inner, start, end)?],
        ));
    }
    let (name, arguments) = term
        .callable()
        .ok_or_else(|| Diagnostic::error(term.span, format!("{term} cannot be a nonterminal.")))?;
    Ok(Term::new(name, arguments.iter().chain([start, end]).cloned()).at(term.span))
}

struct Threader {
    next: u32,
}

impl Threader {
    fn fresh(&mut self) -> Term {
        self.next += 1;
        Term::var(self.next - 1)
    }

    fn body(&mut self, body: &Term, start: &Term, end: &Term) -> Result<Term, Diagnostic> {
        let consuming_nothing =
            |goal: Term| Term::new(",", [goal, Term::new("=", [start.clone(), end.clone()])]);
        deep(|| match body.parts() {
            None if body.as_var().is_some() => {
                Ok(Term::new("phrase", [body, start, end].map(Term::clone)))
            }
            Some((name @ ("," | "->"), [first, second])) => {
                let middle = self.fresh();
                Ok(Term::new(
                    name,
                    [
                        self.body(first, start, &middle)?,
                        self.body(second, &middle, end)?,
                    ],
                ))
            }
            Some((";", [left, right])) => Ok(Term::new(
                ";",
                [self.body(left, start, end)?, self.body(right, start, end)?],
            )),
            Some(("\\+", [inner])) => {
                let rest = self.fresh();
                Ok(consuming_nothing(Term::new(
                    "\\+",
                    [self.body(inner, start, &rest)?],
                )))
            }
            Some(("{}", [goal])) => Ok(consuming_nothing(goal.clone())),
            Some(("!", [])) => Ok(consuming_nothing(body.clone())),
            Some((".", [_, _]) | ("[]", [])) => {
                let items = body.items().ok_or_else(|| {
                    Diagnostic::error(body.span, "Terminals must be a proper list.")
                })?;
                let list = Term::list_with_tail(items.into_iter().cloned().collect(), end.clone());
                Ok(Term::new("=", [start.clone(), list]))
            }
            Some((":", [module, inner])) => Ok(Term::new(
                ":",
                [module.clone(), self.body(inner, start, end)?],
            )),
            _ => nonterminal(body, start, end),
        })
    }
}

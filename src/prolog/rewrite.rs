//! A program's goals as the engine must see them. All predicates live in one module, so qualifiers are dropped.

use super::changes::{Change, Changes, may_change};
use super::goals::engine_name;
use crate::syntax::{Term, deep};

/// What the call of a changing predicate is wrapped in.
const CALL_CHANGING: &str = "$call_changing";
/// The functions that Scryer evaluates. It refuses a whole clause that has any other.
const FUNCTIONS: &str = "+/1 +/2 -/1 -/2 */2 //2 ///2 **/2 ^/2 >>/2 <</2 /\\/2 \\//2 \\/1 xor/2 mod/2 rem/2 div/2 rdiv/2 \
    gcd/2 min/2 max/2 atan2/2 abs/1 sign/1 sin/1 cos/1 tan/1 log/1 exp/1 sqrt/1 acos/1 asin/1 atan/1 float/1 \
    truncate/1 round/1 ceiling/1 floor/1 float_integer_part/1 float_fractional_part/1 pi/0 e/0 epsilon/0";

/// A clause with no `Module:` before its head or its goals.
pub fn without_modules(clause: &Term) -> Term {
    Rewriter::new(Purpose::Keeping).clause(clause)
}

/// What goals are rewritten for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// To be kept in Rust: only modules are dropped.
    Keeping,
    /// For the engine, in a program that makes these changes.
    Engine(&'a Changes),
    /// The prelude for the engine: `Module:Goal` is meant as it stands.
    Prelude,
}

/// Rewrites goals, and notes the predicates that they change.
pub struct Rewriter<'a> {
    purpose: Purpose<'a>,
    pub changes: Vec<Change>,
}

impl<'a> Rewriter<'a> {
    /// A rewriter that has noted nothing.
    pub fn new(purpose: Purpose<'a>) -> Rewriter<'a> {
        Rewriter {
            purpose,
            changes: Vec::new(),
        }
    }

    /// Rewrites the head and the body of a clause.
    pub fn clause(&mut self, clause: &Term) -> Term {
        match clause.unqualified().infix(":-") {
            Some((head, body)) => {
                Term::new(":-", [self.renamed(head.unqualified()), self.goal(body)]).at(clause.span)
            }
            None => self.renamed(clause.unqualified()),
        }
    }

    fn is_for_engine(&self) -> bool {
        !matches!(self.purpose, Purpose::Keeping)
    }

    fn renamed(&self, goal: &Term) -> Term {
        match goal
            .indicator()
            .filter(|_| self.is_for_engine())
            .map(|key| (key.0, engine_name(key)))
        {
            Some((old, new)) if old != new => Term::new(new, goal.arguments().iter().cloned()),
            _ => goal.clone(),
        }
    }

    /// Rewrites a goal and the goals inside it.
    pub fn goal(&mut self, goal: &Term) -> Term {
        self.goal_before(goal, false)
    }

    /// The same, for a goal that may be resumed after clauses have changed if it `is_exposed`.
    fn goal_before(&mut self, goal: &Term, is_exposed: bool) -> Term {
        let keeps_module = matches!(self.purpose, Purpose::Prelude)
            || goal
                .infix(":")
                .is_some_and(|(module, _)| module.is("$toplevel"));
        let goal = if keeps_module {
            goal
        } else {
            goal.unqualified()
        };
        let Some((name, arguments)) = goal.callable() else {
            return goal.clone();
        };
        let with_first = |first: Term| {
            Term::new(
                name,
                [first].into_iter().chain(arguments[1..].iter().cloned()),
            )
            .at(goal.span)
        };
        let goals: &[usize] = match (name.name(), arguments.len()) {
            ("," | ";" | "->" | "forall" | "call_cleanup", 2) => &[0, 1],
            (
                "\\+" | "call" | "once" | "ignore" | "not" | "initialization" | "call_if_possible",
                1,
            ) => &[0],
            ("findall" | "bagof" | "setof", 3 | 4) | ("^" | "freeze" | "when", 2) => &[1],
            ("catch", 3) => &[0, 2],
            ("on_exception", 3) => &[1, 2],
            ("if" | "setup_call_cleanup", 3) => &[0, 1, 2],
            ("call" | "maplist" | "foldl" | "include" | "exclude", count @ 2..)
                if !keeps_module =>
            {
                let more = match name.name() {
                    "include" | "exclude" => 1,
                    _ => count - 1,
                };
                return with_first(self.closure(arguments[0].unqualified(), more));
            }
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1) | ("clause", 2) => {
                let clause = arguments[0].unqualified();
                self.changes
                    .extend(Change::of(name.name(), clause).filter(|_| name.name() != "clause"));
                // The clause must look the same wherever it is named, so none of its calls is wrapped.
                let unchanging = Changes::default();
                let purpose = if let Purpose::Engine(_) = self.purpose {
                    Purpose::Engine(&unchanging)
                } else {
                    self.purpose
                };
                let mut inner = Rewriter::new(purpose);
                let clause = inner.clause(clause);
                self.changes.append(&mut inner.changes);
                return self.renamed(&with_first(clause));
            }
            ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2) if self.is_for_engine() => {
                return arithmetic(goal);
            }
            ("nl" | "flush_output", 1)
            | ("write" | "writeq" | "write_canonical" | "put_char" | "put_code", 2)
            | ("write_term", 3)
                if self.is_for_engine() && arguments[0].is("user") =>
            {
                return self.renamed(&with_first(Term::atom("user_output")));
            }
            (_, arity)
                if is_exposed
                    && matches!(self.purpose, Purpose::Engine(all) if all.are_disturbed_facts((name, arity))) =>
            {
                return Term::new(CALL_CHANGING, [self.renamed(goal)]);
            }
            _ => return self.renamed(goal),
        };
        let exposes = |index| match (name.name(), index) {
            _ if !matches!(self.purpose, Purpose::Engine(_)) => false,
            (",", 0) => is_exposed_before(&arguments[1], is_exposed),
            ("forall", 0) => may_change(&arguments[1]),
            ("," | "->", 1) | (";" | "call" | "catch", _) => is_exposed,
            _ => false,
        };
        let exposure = Vec::from_iter((0..arguments.len()).map(exposes));
        let argument = |(index, term): (usize, &Term)| {
            if goals.contains(&index) {
                deep(|| self.goal_before(term, exposure[index]))
            } else {
                term.clone()
            }
        };
        let rewritten = Term::new(name, arguments.iter().enumerate().map(argument)).at(goal.span);
        self.renamed(&rewritten)
    }

    /// A goal that lacks its last `more` arguments.
    fn closure(&self, closure: &Term, more: usize) -> Term {
        match closure.callable().filter(|_| self.is_for_engine()) {
            Some((name, given)) => Term::new(
                engine_name((name, given.len() + more)),
                given.iter().cloned(),
            ),
            None => closure.clone(),
        }
    }
}

/// Whether a goal is exposed to changes by the goals after it, or else, if none is a cut, by `further` ones.
fn is_exposed_before(mut later: &Term, further: bool) -> bool {
    /// Looking further for each goal of a long clause would take quadratic time.
    const MOST_SEEN: usize = 50;
    for _ in 0..MOST_SEEN {
        let (next, rest) = later
            .infix(",")
            .map_or((later, None), |(next, rest)| (next, Some(rest)));
        match rest {
            _ if next.is("!") => return false,
            _ if may_change(next) => return true,
            Some(rest) => later = rest,
            None => return further,
        }
    }
    true
}

/// A comparison or evaluation, with the functions of SICStus in Scryer's terms.
fn arithmetic(goal: &Term) -> Term {
    let Some((name, sides)) = goal.callable() else {
        return goal.clone();
    };
    let sides = Vec::from_iter(sides.iter().map(expression));
    let is_unknown = |term: &Term| {
        term.indicator().is_some_and(|(name, arity)| {
            !FUNCTIONS
                .split(' ')
                .any(|known| known == format!("{name}/{arity}"))
        })
    };
    if sides.iter().flat_map(Term::subterms).any(is_unknown) {
        // The error then comes only if the goal is run.
        return Term::new("call", [Term::atom(name)].into_iter().chain(sides));
    }
    Term::new(name, sides)
}

fn expression(term: &Term) -> Term {
    term.rewrite(&mut |term| match term.parts()? {
        // "a" evaluates to its code.
        (".", [code, rest]) if rest.is("[]") => Some(code.clone()),
        ("integer", [value]) => Some(Term::new("truncate", [expression(value)])),
        ("#", [a, b]) => Some(Term::new("xor", [a, b].map(expression))),
        ("log", [base, value]) => Some(Term::new(
            "/",
            [value, base].map(|one| Term::new("log", [expression(one)])),
        )),
        _ => None,
    })
}

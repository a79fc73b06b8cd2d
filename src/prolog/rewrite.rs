//! Resolved goals as the engine must see them. Scryer's faults in compiling a goal are worked round
//! here, and `faults.rs` has a test for each. `prelude/meta.pl` undoes all this for `clause/2`.

use super::goals::{Control, control, engine_name, indicators_in, is_body};
use super::resolve::BRIDGE;
use crate::syntax::{Term, deep};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// The functions that Scryer evaluates. It refuses a whole clause that has any other.
const FUNCTIONS: &str = "+/1 +/2 -/1 -/2 */2 //2 ///2 **/2 ^/2 >>/2 <</2 /\\/2 \\//2 \\/1 xor/2 mod/2 rem/2 div/2 rdiv/2 \
    gcd/2 min/2 max/2 atan2/2 abs/1 sign/1 sin/1 cos/1 tan/1 log/1 exp/1 sqrt/1 acos/1 asin/1 atan/1 float/1 \
    truncate/1 round/1 ceiling/1 floor/1 float_integer_part/1 float_fractional_part/1 pi/0 e/0 epsilon/0";

/// The functions that can make a small integer of large ones.
const SHRINKING: &str =
    "+/2 -/2 ///2 >>/2 /\\/2 xor/2 mod/2 rem/2 div/2 gcd/2 sign/1 ^/2 **/2 <</2";

/// Whose goals are rewritten.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    Program,
    /// `Module:Goal` is about Scryer's modules, `'$engine'(Goal)` is `Goal` as Scryer takes it, and
    /// arithmetic stays as it is.
    Prelude,
}

/// Rewrites one clause or query.
pub struct Rewriter {
    author: Author,
    next_variable: u32,
}

impl Rewriter {
    /// A rewriter for the parts of `whole`.
    pub fn new(author: Author, whole: &Term) -> Rewriter {
        Rewriter {
            author,
            next_variable: whole.next_var(),
        }
    }

    /// The head and the body of a clause.
    pub fn clause(author: Author, clause: &Term) -> Term {
        match clause.infix(":-") {
            Some((head, body)) => Term::new(
                ":-",
                [renamed(head), Rewriter::new(author, clause).goal(body)],
            ),
            None => renamed(clause),
        }
    }

    /// A goal and the goals inside it.
    pub fn goal(&mut self, goal: &Term) -> Term {
        let Some((name, arguments)) = goal.callable() else {
            return if goal.as_var().is_some() {
                at_run_time(goal)
            } else {
                goal.clone()
            };
        };
        if let Some(control) = control((name, arguments.len())) {
            return self.construct(control, goal);
        }
        let is_prelude = self.author == Author::Prelude;
        match (name.name(), arguments) {
            (":", [module, _]) if is_prelude || module.is(BRIDGE) => goal.clone(),
            (":", [_, _]) => at_run_time(goal),
            ("$engine", [inner]) if is_prelude && inner.as_var().is_some() => {
                Term::new("call", [inner.clone()])
            }
            ("$engine", [inner]) if is_prelude => inner.clone(),
            ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", [_, _]) if !is_prelude => {
                self.arithmetic(goal)
            }
            _ => renamed(goal),
        }
    }

    fn construct(&mut self, control: Control, goal: &Term) -> Term {
        let Some((name, given)) = goal.callable() else {
            return goal.clone();
        };
        if control == Control::Closure || name.name() == "call" && given[0].as_var().is_some() {
            return Term::new("$meta", given.iter().cloned());
        }
        let mut arguments = given.to_vec();
        for &place in control.goals() {
            let argument = &given[place];
            let is_condition = matches!(control, Control::Conditional(_)) && place == 0;
            arguments[place] =
                if (is_condition || matches!(control, Control::Opaque(_))) && !is_body(argument) {
                    at_run_time(argument)
                } else if is_condition && has_cut(argument) {
                    // Scryer would let the cut reach the clause.
                    Term::new("$local", [deep(|| self.goal(argument))])
                } else {
                    deep(|| self.goal(argument))
                };
        }
        Term::new(name, arguments)
    }

    /// A comparison or evaluation, with the functions of SICStus in Scryer's terms.
    fn arithmetic(&mut self, goal: &Term) -> Term {
        static KNOWN: LazyLock<FxHashSet<(&str, usize)>> =
            LazyLock::new(|| indicators_in(FUNCTIONS));
        let Some((name, [left, right])) = goal.parts() else {
            return goal.clone();
        };
        let evaluated = if name == "is" {
            vec![right]
        } else {
            vec![left, right]
        };
        let mut functions = evaluated
            .into_iter()
            .flat_map(Term::subterms)
            .filter_map(Term::parts);
        let is_unknown =
            functions.any(|(name, arguments)| !KNOWN.contains(&(name, arguments.len())));
        // Scryer takes `3 is N` for a unification.
        if is_unknown || name == "is" && right.as_var().is_some() {
            return Term::new("$arithmetic", [goal.clone()]);
        }
        if name != "is" || !may_shrink(right) {
            return goal.clone();
        }
        let value = Term::var(self.next_variable);
        self.next_variable += 1;
        let evaluation = Term::new("is", [value.clone(), right.clone()]);
        Term::new(
            ",",
            [
                evaluation,
                Term::new("$in_normal_form", [value, left.clone()]),
            ],
        )
    }
}

/// A goal that is resolved when it is called.
fn at_run_time(goal: &Term) -> Term {
    Term::new("$meta", [goal.clone()])
}

fn renamed(goal: &Term) -> Term {
    match goal.indicator().map(|key| (key.0, engine_name(key))) {
        Some((old, new)) if old != new => Term::new(new, goal.arguments().iter().cloned()),
        _ => goal.clone(),
    }
}

fn has_cut(goal: &Term) -> bool {
    let mut pending = vec![goal];
    while let Some(goal) = pending.pop() {
        match goal.parts() {
            Some(("!", [])) => return true,
            Some(("," | ";" | "->", parts @ [_, _])) => pending.extend(parts),
            _ => {}
        }
    }
    false
}

/// Whether the value may be a small integer in the form of a large one, which Scryer's index of
/// first arguments does not find. Counting up or down by a constant cannot give one.
fn may_shrink(expression: &Term) -> bool {
    static SHRINKS: LazyLock<FxHashSet<(&str, usize)>> = LazyLock::new(|| indicators_in(SHRINKING));
    expression
        .subterms()
        .filter_map(Term::parts)
        .any(|(name, arguments)| {
            let is_counting =
                matches!(name, "+" | "-") && arguments.iter().any(|side| side.as_count().is_some());
            SHRINKS.contains(&(name, arguments.len())) && !is_counting
        })
}

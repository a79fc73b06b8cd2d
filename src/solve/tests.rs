//! The machine, on tiny programs.

use super::{Fault, Limit, Mode};
use crate::grammar::testing::{BOTTOM_UP, Fixture, show, term};
use std::ops::ControlFlow::Continue;

fn program(clauses: &[&str]) -> Fixture {
    let mut fixture = Fixture::new(BOTTOM_UP);
    for clause in clauses {
        fixture.define(clause);
    }
    fixture
}

/// What each solution of a goal makes of `X`. Whatever happens, the store must be left as it was,
/// and optimised code must give the same.
fn run(fixture: &Fixture, mode: Mode, goal: &str) -> Result<Vec<String>, Fault> {
    let block = fixture.block(&format!("q(X) :- {goal}"));
    let mut machine = fixture.machine();
    machine.mode = mode;
    let node = machine.store.fresh();
    let bytes = machine.store.bytes();
    let mut found = Vec::new();
    let flow = machine.solve(block, [node], &mut |machine| {
        found.push(show(&machine.store, node));
        Ok(Continue(()))
    });
    let mut found_again = Vec::new();
    machine.new_task();
    let optimised = machine.optimising(|machine| {
        machine.solve(block, [node], &mut |machine| {
            found_again.push(show(&machine.store, node));
            Ok(Continue(()))
        })
    });
    if mode == Mode::Native && flow.is_ok() {
        assert!(optimised.is_ok());
        assert_eq!(found, found_again, "{goal}");
    }
    assert_eq!(show(&machine.store, node), "*top*");
    assert_eq!(machine.store.bytes(), bytes);
    flow.map(|_| found)
}

fn solutions(fixture: &Fixture, goal: &str) -> Vec<String> {
    run(fixture, Mode::Native, goal).unwrap()
}

#[test]
fn alternatives_are_tried_depth_first_and_in_order() {
    let fixture = program(&["n(sg)", "n(pl)"]);
    assert_eq!(
        solutions(&fixture, "X = (left:A, right:B), n(A), n(B)"),
        [
            "pair left:sg right:sg",
            "pair left:sg right:pl",
            "pair left:pl right:sg",
            "pair left:pl right:pl"
        ]
    );
    assert_eq!(
        solutions(&fixture, "X = num:(sg ; pl), X = num:pl"),
        ["cat num:pl"]
    );
}

#[test]
fn a_relation_recurses_over_a_list() {
    let fixture = program(&["member(X, first:X)", "member(X, rest:R) :- member(X, R)"]);
    let goal = "member(X, (first:np, rest:(first:vp, rest:null)))";
    assert_eq!(solutions(&fixture, goal), ["np", "vp"]);
}

#[test]
fn a_cut_drops_the_choices_of_its_own_clause_only() {
    let fixture = program(&["n(sg)", "n(pl)", "one(X) :- n(X), !", "one(pl)"]);
    assert_eq!(solutions(&fixture, "one(X)"), ["sg"]);
    assert_eq!(solutions(&fixture, "one(X) ; X = np"), ["sg", "np"]);
    assert_eq!(
        solutions(&fixture, "((n(X), !) -> true ; X = s) ; X = np"),
        ["sg", "np"]
    );
}

#[test]
fn negation_binds_nothing() {
    let fixture = program(&["n(sg)"]);
    assert_eq!(solutions(&fixture, "X = (sg ; pl), \\+ n(X)"), ["pl"]);
    assert_eq!(solutions(&fixture, "\\+ \\+ n(X)"), ["*top*"]);
}

#[test]
fn a_goal_waits_until_its_condition_holds() {
    let fixture = program(&[]);
    let waiting = "X = (left:A, right:B), when(A, sg, B = pl)";
    assert_eq!(solutions(&fixture, waiting), ["pair"]);
    assert_eq!(
        solutions(&fixture, &format!("{waiting}, A = (sg ; pl)")),
        ["pair left:sg right:pl", "pair left:pl"]
    );
}

#[test]
fn a_woken_goal_runs_before_a_cut() {
    let goal = "when(X, sg, fail), X = (sg ; pl), !";
    assert_eq!(solutions(&program(&[]), goal), ["pl"]);
}

#[test]
fn a_woken_goal_runs_before_a_call_and_before_a_return() {
    let fixture = program(&["singular(sg)", "plural(pl)"]);
    let waiting = "X = (left:A, right:B), when(A, sg, (B = sg -> true ; true))";
    for rest in ["A = sg, plural(B)", "singular(A), B = pl"] {
        assert!(solutions(&fixture, &format!("{waiting}, {rest}")).is_empty());
    }
}

#[test]
fn an_inequation_fails_once_its_sides_are_one_node() {
    let fixture = program(&[]);
    let unequal = "X = (left:A, right:(B, other(A)))";
    assert!(solutions(&fixture, &format!("{unequal}, A = B")).is_empty());
    assert_eq!(
        solutions(&fixture, &format!("{unequal}, A = sg, B = sg")),
        ["pair left:sg right:sg"]
    );
}

#[test]
fn a_constraint_is_inherited_and_met_once() {
    let mut fixture = program(&[]);
    fixture.constrain("cat", "num:(sg ; pl)");
    fixture.constrain("np", "num:pl");
    assert_eq!(solutions(&fixture, "X = vp"), ["vp num:sg", "vp num:pl"]);
    assert_eq!(solutions(&fixture, "X = cat, X = np"), ["np num:pl"]);
    assert!(solutions(&fixture, "X = (np, num:sg)").is_empty());
}

#[test]
fn a_pure_prolog_goal_runs_on_the_store_and_any_other_is_declined() {
    let mut fixture = program(&[]);
    fixture
        .procedures
        .define(("p".into(), 1), vec![term("p(a)"), term("p(f(b))")], None);
    assert_eq!(solutions(&fixture, "prolog(p(X))"), ["a", "f(b)"]);
    assert!(matches!(
        run(&fixture, Mode::Native, "prolog(write(X))"),
        Err(Fault::Declined)
    ));
}

#[test]
fn the_sketching_modes_give_more_general_solutions() {
    let fixture = program(&["n(sg)", "n(pl)"]);
    let goal = "X = (np, num:N), n(N), !";
    assert_eq!(solutions(&fixture, goal), ["np num:sg"]);
    assert_eq!(
        run(&fixture, Mode::Sketch, goal).unwrap(),
        ["np num:sg", "np num:pl"]
    );
    assert_eq!(run(&fixture, Mode::Outline, goal).unwrap(), ["np"]);
    assert_eq!(run(&fixture, Mode::Certain, goal).unwrap(), ["np"]);
}

#[test]
fn a_runaway_meets_a_limit() {
    let mut fixture = program(&["grow(rest:R) :- grow(R)"]);
    fixture.limits.lower(Limit::Memory, 0);
    assert!(matches!(
        run(&fixture, Mode::Native, "grow(X)"),
        Err(Fault::Limit(Limit::Memory, _))
    ));
    fixture.limits.lower(Limit::Steps, 100);
    assert!(matches!(
        run(&fixture, Mode::Native, "grow(X)"),
        Err(Fault::Limit(Limit::Steps, _))
    ));
}

#[test]
fn an_interrupt_stops_its_own_run_and_no_other() {
    let [stopped, mut other] = [(); 2].map(|()| program(&["spin(X) :- spin(X)"]));
    other.limits.lower(Limit::Steps, 50_000);
    stopped.interrupt.clone().set(true);
    assert!(matches!(
        run(&stopped, Mode::Native, "spin(X)"),
        Err(Fault::Interrupted)
    ));
    assert!(matches!(
        run(&other, Mode::Native, "spin(X)"),
        Err(Fault::Limit(Limit::Steps, _))
    ));
}

/// A description of a list cell, from few enough parts that many go together.
fn random_description(random: &mut fastrand::Rng, depth: usize) -> String {
    let part = |random: &mut fastrand::Rng| random_description(random, depth - 1);
    match random.u8(..if depth == 0 { 4 } else { 9 }) {
        0 | 1 => "X".into(),
        2 => "Y".into(),
        3 => random.choice(["list", "cons", "null", "_"]).unwrap().into(),
        4 => format!(
            "first:num:{}",
            random.choice(["sg", "pl", "N", "(sg ; pl)"]).unwrap()
        ),
        5 | 6 => format!(
            "rest:{}",
            random
                .choice(["Y", "cons", "rest:Z", "first:num:N"])
                .unwrap()
        ),
        7 => format!("({}, {})", part(random), part(random)),
        _ => format!("({} ; {})", part(random), part(random)),
    }
}

/// A goal that calls only relations with a number below `below`.
fn random_goal(random: &mut fastrand::Rng, below: usize, depth: usize) -> String {
    let part = |random: &mut fastrand::Rng| random_goal(random, below, depth - 1);
    let description = random_description(random, 2);
    let variable = random.choice(["X", "Y", "Z"]).unwrap();
    match random.u8(..if depth == 0 { 6 } else { 13 }) {
        0..3 if below > 0 => format!("r{}({variable}, {description})", random.usize(..below)),
        0..5 => format!("{variable} = ({description})"),
        5 => random.choice(["!", "true", "true"]).unwrap().into(),
        6..9 => format!("({}, {})", part(random), part(random)),
        9 => format!("({} ; {})", part(random), part(random)),
        10 => format!("({} -> {} ; {})", part(random), part(random), part(random)),
        11 => format!("\\+ ({})", part(random)),
        _ => format!("when({variable}, cons, {})", part(random)),
    }
}

#[test]
fn optimised_code_gives_the_solutions_of_random_programs_in_their_order() {
    const RELATIONS: usize = 4;
    let mut solved = 0;
    for seed in 0..400 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut fixture = program(&[]);
        for number in 0..RELATIONS {
            for _ in 0..random.choice([1, 1, 2]).unwrap() {
                let [first, second] = [(); 2].map(|()| random_description(random, 1));
                let body = random_goal(random, number, 2);
                fixture.define(&format!("r{number}({first}, {second}) :- {body}"));
            }
        }
        let goals = [(); 2]
            .map(|()| random_goal(random, RELATIONS, 2))
            .join(", ");
        // What is shown must not be cyclic.
        let shown = "X = (left:L, right:R), W = (first:num:L, rest:first:num:R)";
        let goal = format!("{}, {shown}", goals.replace('X', "W"));
        solved += usize::from(!solutions(&fixture, &goal).is_empty());
    }
    assert!(solved > 100, "only {solved} goals have a solution");
}

//! The faults of Scryer's that `rewrite.rs` and `changes.rs` work round. Each test shows one on a bare
//! machine. When a test fails, Scryer has been mended, and the workaround that it names can go.

use scryer_prolog::{LeafAnswer, MachineBuilder, StreamConfig};

/// Asserts that `fault/0` of a program succeeds.
fn still_holds(program: &str) {
    let mut machine = MachineBuilder::new()
        .with_streams(StreamConfig::in_memory())
        .build();
    let libraries = ":- use_module(library(iso_ext)). :- use_module(library(lists)).";
    machine.consult_module_string("user", format!("{libraries}\n{program}\n"));
    let answer = machine.run_query("fault.").next();
    assert!(matches!(answer, Some(Ok(LeafAnswer::True))), "{answer:?}");
}

/// `'$local'/1`.
#[test]
fn a_cut_in_a_condition_cuts_the_clause() {
    still_holds(
        "p(1) :- ( member(N, [1,2]), !, N > 1 -> fail ; true ).
         p(2).
         fault :- findall(X, p(X), Xs), Xs \\== [1,2].",
    );
}

/// `'$arithmetic'/1`.
#[test]
fn an_unbound_expression_is_unified() {
    still_holds("three(N) :- 3 is N. fault :- catch(three(_), _, fail).");
}

/// `'$in_normal_form'/2`.
#[test]
fn a_small_result_of_large_integers_misses_its_clause() {
    still_holds("p(1). p(2). fault :- N is 2^64 // 2^63, \\+ p(N).");
}

/// `prelude/tables.pl`. Some short run of changes leaves other clauses than it would leave in a list.
#[test]
fn a_clause_is_lost_after_retract_and_asserta() {
    still_holds(
        r":- dynamic(e/2).
         change(append, K-V, Old, New) :- assertz(e(K, V)), append(Old, [K-V], New).
         change(prepend, K-V, Old, [K-V|Old]) :- asserta(e(K, V)).
         change(remove, K-_, Old, New) :- ( retract(e(K, V)) -> once(select(K-V, Old, New)) ; New = Old ).
         step(How-K) :- member(How, [append, prepend, remove]), member(K, [a, b]).
         run([], _, List, List).
         run([How-K|Steps], V, Old, New) :- change(How, K-V, Old, Next), W is V + 1, run(Steps, W, Next, New).
         fault :-
             length(Steps, 4), maplist(step, Steps),
             retractall(e(_, _)), once(run(Steps, 1, [], List)),
             findall(V, e(a, V), Found), findall(V, member(a-V, List), Due), Found \== Due, !.",
    );
}

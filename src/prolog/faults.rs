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

/// `prelude/tables.pl`. A call that is resumed after such a change may also loop, which no test can wait for.
#[test]
fn a_clause_is_lost_after_asserta() {
    still_holds(
        ":- dynamic(e/2).
         fault :- assertz(e(a, 1)), asserta(e(f(1), 2)), assertz(e(f(1), 3)),
                  findall(V, e(f(_), V), Found), Found \\== [2, 3].",
    );
}

//! The faults of Scryer's that the library in `prelude/` works round. Each test shows one on a bare
//! machine. When a test fails, Scryer has been mended, and the workaround that it names can go.

use scryer_prolog::{LeafAnswer, MachineBuilder, StreamConfig};

fn still_holds(body: &str) {
    assert!(succeeds(body), "Scryer has changed: {body}");
}

/// Whether `body` succeeds as the body of a clause, where lists of letters are packed.
fn succeeds(body: &str) -> bool {
    let mut machine = MachineBuilder::new()
        .with_streams(StreamConfig::in_memory())
        .build();
    let libraries = ":- use_module(library(dif)). :- use_module(library(when)). :- use_module(library(charsio)).";
    machine.consult_module_string("user", format!("{libraries}\nfault :- {body}.\n"));
    let answer = machine.run_query("fault.").next();
    matches!(answer, Some(Ok(LeafAnswer::True)))
}

/// A file in `folder`, as a quoted atom.
fn file_in(folder: &tempfile::TempDir) -> String {
    let mut name = String::new();
    crate::syntax::write_atom(&folder.path().join("file").to_string_lossy(), &mut name);
    name
}

/// `'$variables'/2` in terms.pl.
#[test]
fn term_variables_misses_those_in_a_packed_list() {
    still_holds("term_variables([a,f(_)], [])");
}

/// `'$ground'/1` in terms.pl.
#[test]
fn ground_misses_a_variable_in_a_packed_list() {
    still_holds("ground([a,f(_)])");
}

/// `'$differing'/5` in terms.pl.
#[test]
fn compare_misorders_packed_lists() {
    still_holds(
        r"\+ ( compare(<, [a], [a,b]), compare(>, [a,b], [a]), compare(<, [a,1], [a,b]), compare(>, [a,b], [a,1]) )",
    );
}

/// `'$unpack_all'/2` in terms.pl.
#[test]
fn sort_refuses_a_packed_list() {
    still_holds("catch((sort([b,a,1], _), fail), error(_, _), true)");
}

/// `'$acyclic'/1` in terms.pl.
#[test]
fn acyclic_term_damages_a_packed_list() {
    let after = |test: &str| format!("M = f([a,b|T], T), {test}(M), T = [], M == f([a,b], [])");
    still_holds(&after("nonvar"));
    // The damage may make Scryer panic.
    let outcome = std::panic::catch_unwind(|| succeeds(&after("acyclic_term")));
    assert!(!outcome.unwrap_or(false));
}

/// `'$unpacked'/2` in `write/1` and its kin.
#[test]
fn write_takes_a_repeated_item_for_a_cycle() {
    still_holds(
        r#"functor(I, np, 1), arg(1, I, kim), functor(L, '.', 2), L = [A|R], functor(R, '.', 2), R = [B], A = B, A = I, write_term_to_chars(L, [], Cs), Cs \== "[np(kim),np(kim)]""#,
    );
}

/// `dif/2` in coroutines.pl.
#[test]
fn dif_lets_packed_lists_become_equal() {
    still_holds("dif(X, [a,Y]), X = [a,Z], Y = Z");
}

/// `when/2` in coroutines.pl.
#[test]
fn when_wakes_before_a_packed_list_is_ground() {
    still_holds("when(ground(L), Woken = true), L = [a,_], Woken == true");
}

/// The check for unbound characters in `atom_chars/2`, in text.pl.
#[test]
fn atom_chars_fails_on_an_unbound_character() {
    still_holds(r"\+ atom_chars(_, [a,_,c])");
}

/// `'$flag'/2` in flags.pl.
#[test]
fn a_flag_has_no_value_when_it_is_named() {
    still_holds(r"\+ current_prolog_flag(integer_rounding_function, _)");
}

/// `'$byte_in'/3` in input.pl.
#[test]
fn get_byte_parts_two_aliased_variables_at_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let file = file_in(&folder);
    still_holds(&format!(
        "open({file}, write, W), close(W), open({file}, read, R, [type(binary)]), functor(T, f, 2), T = f(A, B), A = B, get_byte(R, B), var(A)"
    ));
}

/// `'$output_stream'/2` and `'$leave'/1` in streams.pl.
#[test]
fn user_output_follows_the_current_output() {
    let folder = tempfile::tempdir().unwrap();
    let file = file_in(&folder);
    still_holds(&format!(
        "open({file}, write, W), set_output(W), write(user_output, x), flush_output(W), open({file}, read, R), get_char(R, x)"
    ));
}

/*  Predicate-functor logic with individual constants, after Dahllöf (1999).

    A term is one of

        pred(Name)    a predicate constant; pred('I') is identity
        apply(P, C)   P with the individual constant C in its first place
        minor(P)  major(P)  reflection(P)  complement(P)  product(P, Q)  crop(P)

    A formula is one of

        atom(Term, Arguments)   each argument is var(Name) or con(Name)
        not(F)  and(F, G)  or(F, G)  implies(F, G)  iff(F, G)
        all(Name, F)  exists(Name, F)

    It is first-order if every Term is a pred/1. Allowing any term there gives
    the mixed notation that the translations pass through.

    A lexicon is a list of Name/Degree. Bad input throws pfl_error(Place, Message),
    where Place is column(N) or nowhere.
*/

:- use_module(library(lists)).

:- ensure_loaded(symbols).
:- ensure_loaded(degrees).
:- ensure_loaded(reader).
:- ensure_loaded(printer).
:- ensure_loaded(models).
:- ensure_loaded(translate).
:- ensure_loaded(commands).

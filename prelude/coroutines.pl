/*  Goals that are put off. */

:- meta_predicate freeze(?, 0), when(+, 0).

%% dif(?Term1, ?Term2), freeze(?Variable, :Goal), when(+Condition, :Goal).
dif(Term1, Term2) :- '$toplevel':load_library(dif), '$unpacked'(Term1-Term2, Plain1-Plain2), dif:dif(Plain1, Plain2).
freeze(Variable, Goal) :- '$toplevel':load_library(freeze), freeze:freeze(Variable, user:'$meta'(Goal)).
when(Condition, Goal) :-
    '$toplevel':load_library(when),
    '$unpacked'(Condition, Plain),
    when:when(Plain, user:'$meta'(Goal)).

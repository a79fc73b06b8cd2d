/*  What only the store needs, such as control constructs for goals that are built. The engine has its own. */

(First, Second) :- call(First), call(Second).

(Left ; Right) :-
    (   nonvar(Left), Left = (Condition -> Then)
    ->  ( call(Condition) -> call(Then) ; call(Right) )
    ;   ( call(Left) ; call(Right) )
    ).

(Condition -> Then) :- ( call(Condition) -> call(Then) ).

\+ Goal :- \+ call(Goal).

Left \= Right :- Left \= Right.

once(Goal) :- call(Goal), !.

% Whatever raises an error is declined, so there is nothing to catch.
catch(Goal, _, _) :- call(Goal).

'$ground'(Term) :- '$variables'(Term, Variables), Variables == [].

callable(Term) :- ( atom(Term) -> true ; compound(Term) ).

% The table has the predicates of user under their own names. Those of other modules are left to the engine.
Module:Goal :- ( Module == user -> call(Goal) ; '$left_to_the_engine' ).

'$list_prefix'(Term, Count, Tail) :- '$list_prefix'(Term, 0, Count, Tail).

'$list_prefix'(Term, Count0, Count, Tail) :-
    (   nonvar(Term), Term = [_|Rest]
    ->  Count1 is Count0 + 1,
        '$list_prefix'(Rest, Count1, Count, Tail)
    ;   Count = Count0,
        Tail = Term
    ).

/*  Goals that are built at run time, and the way back from a stored body to what was written.

    Only conjunction, disjunction, if-then and negation are taken apart here. For any other goal
    Rust says what the engine is to call, as it does for the goals of a clause, and the answer is kept.
*/

:- dynamic '$known_goal'/3, '$known_written'/3.

%% '$meta'(:Goal), '$meta'(:Closure, ?Argument, ...).
%  What call/N stands for.
'$meta'(Goal) :- '$resolved'(Goal, user, Resolved), '$engine'(Resolved).
'$meta'(Closure, A) :- '$apply'(Closure, user, [A]).
'$meta'(Closure, A, B) :- '$apply'(Closure, user, [A, B]).
'$meta'(Closure, A, B, C) :- '$apply'(Closure, user, [A, B, C]).
'$meta'(Closure, A, B, C, D) :- '$apply'(Closure, user, [A, B, C, D]).
'$meta'(Closure, A, B, C, D, E) :- '$apply'(Closure, user, [A, B, C, D, E]).
'$meta'(Closure, A, B, C, D, E, F) :- '$apply'(Closure, user, [A, B, C, D, E, F]).
'$meta'(Closure, A, B, C, D, E, F, G) :- '$apply'(Closure, user, [A, B, C, D, E, F, G]).

'$apply'(Closure, Module, More) :-
    (   var(Closure)
    ->  throw(error(instantiation_error, call/1))
    ;   Closure = Inner:Rest, atom(Inner)
    ->  '$apply'(Rest, Inner, More)
    ;   callable(Closure)
    ->  Closure =.. Start,
        '$append'(Start, More, Parts),
        Goal =.. Parts,
        '$resolved'(Goal, Module, Resolved),
        '$engine'(Resolved)
    ;   throw(error(type_error(callable, Closure), call/1))
    ).

%% '$local'(+Resolved).
%  A condition with a cut in it.
'$local'(Resolved) :- '$engine'(Resolved).

%% '$resolved'(@Goal, +Module, -Resolved).
'$resolved'(Goal, Module, Resolved) :-
    (   var(Goal)
    ->  throw(error(instantiation_error, call/1))
    ;   '$known_goal'(Goal, Module, Known)
    ->  Resolved = Known
    ;   Goal = Inner:Rest, Inner \== '$toplevel'
    ->  '$must_be_module'(Inner),
        '$resolved'(Rest, Inner, Resolved)
    ;   '$body'(Goal, Module, Body)
    ->  Resolved = Body
    ;   throw(error(type_error(callable, Goal), call/1))
    ).

'$must_be_module'(Module) :-
    (   atom(Module) -> true
    ;   var(Module) -> throw(error(instantiation_error, (:)/2))
    ;   throw(error(type_error(atom, Module), (:)/2))
    ).

%% '$body'(@Body, +Module, -Resolved).
%  Fails if one of the goals is a number.
'$body'(Goal, Module, Resolved) :-
    (   var(Goal)
    ->  Resolved = '$meta'(Module:Goal)
    ;   '$construct'(Goal, Parts, Whole, Inner)
    ->  '$bodies'(Parts, Module, Inner),
        Resolved = Whole
    ;   '$known_goal'(Goal, Module, Known)
    ->  Resolved = Known
    ;   Goal = Other:Rest
    ->  (   Other == '$toplevel' -> Resolved = Goal
        ;   atom(Other) -> '$body'(Rest, Other, Resolved)
        ;   Resolved = '$meta'(Goal)
        )
    ;   callable(Goal),
        functor(Goal, Name, Arity),
        '$find_goal'(Module, Name, Arity, General-Found),
        '$engine'(assertz('$known_goal'(General, Module, Found))),
        General = Goal,
        Resolved = Found
    ).

'$construct'((A, B), [goal(A), goal(B)], (A1, B1), [A1, B1]).
'$construct'((A ; B), [goal(A), goal(B)], (A1 ; B1), [A1, B1]).
'$construct'((A -> B), [condition(A), goal(B)], (A1 -> B1), [A1, B1]).
'$construct'(\+ A, [negated(A)], \+ A1, [A1]).

'$bodies'([], _, []).
'$bodies'([Part|Parts], Module, [Resolved|Rest]) :-
    '$part'(Part, Module, Resolved),
    '$bodies'(Parts, Module, Rest).

'$part'(goal(Goal), Module, Resolved) :-
    '$body'(Goal, Module, Resolved).
'$part'(condition(Goal), Module, Resolved) :-
    '$body'(Goal, Module, Inner),
    ( '$has_cut'(Inner) -> Resolved = '$local'(Inner) ; Resolved = Inner ).
'$part'(negated(Goal), Module, Resolved) :-
    ( '$part'(condition(Goal), Module, Inner) -> Resolved = Inner ; Resolved = '$meta'(Module:Goal) ).

'$has_cut'(!).
'$has_cut'((A, B)) :- ( '$has_cut'(A) ; '$has_cut'(B) ).
'$has_cut'((A ; B)) :- ( '$has_cut'(A) ; '$has_cut'(B) ).
'$has_cut'((_ -> B)) :- '$has_cut'(B).

%% '$strip'(@Term, +Module0, -Module, -Bare).
'$strip'(Term, Module0, Module, Bare) :-
    (   nonvar(Term), Term = Inner:Rest, atom(Inner)
    ->  '$strip'(Rest, Inner, Module, Bare)
    ;   Module = Module0,
        Bare = Term
    ).

%% '$qualified'(+Module, @Argument, -Qualified).
%  An argument as a meta-predicate gets it.
'$qualified'(Module0, Argument, Module:Bare) :- '$strip'(Argument, Module0, Module, Bare).

%% '$written'(+Resolved, +Module, -Body).
%  Body is what a clause of Module has where the engine has Resolved.
'$written'(Resolved, Module, Body) :-
    (   ( var(Resolved) ; Resolved == true ; Resolved = '$toplevel':_ )
    ->  Body = Resolved
    ;   '$unwrapped'(Resolved, Module, Found)
    ->  Body = Found
    ;   '$known_written'(Resolved, Module, Found)
    ->  Body = Found
    ;   functor(Resolved, Name, Arity),
        '$find_written'(Module, Name, Arity, General-Found),
        '$engine'(assertz('$known_written'(General, Module, Found))),
        General = Resolved,
        Body = Found
    ).

'$unwrapped'((Evaluation, Normalising), _, Left is Right) :-
    nonvar(Normalising), Normalising = '$in_normal_form'(_, Left),
    Evaluation = (_ is Right).
'$unwrapped'((A, B), Module, (A1, B1)) :- '$written'(A, Module, A1), '$written'(B, Module, B1).
'$unwrapped'((A ; B), Module, (A1 ; B1)) :- '$written'(A, Module, A1), '$written'(B, Module, B1).
'$unwrapped'((A -> B), Module, (A1 -> B1)) :- '$written'(A, Module, A1), '$written'(B, Module, B1).
'$unwrapped'(\+ A, Module, \+ A1) :- '$written_argument'(A, Module, A1).
'$unwrapped'(call(A), Module, call(A1)) :- '$written_argument'(A, Module, A1).
'$unwrapped'(once(A), Module, once(A1)) :- '$written_argument'(A, Module, A1).
'$unwrapped'(findall(T, A, L), Module, findall(T, A1, L)) :- '$written_argument'(A, Module, A1).
'$unwrapped'(catch(A, E, B), Module, catch(A1, E, B1)) :-
    '$written_argument'(A, Module, A1),
    '$written_argument'(B, Module, B1).
'$unwrapped'('$local'(A), Module, A1) :- '$written'(A, Module, A1).
'$unwrapped'('$arithmetic'(Goal), _, Goal).
'$unwrapped'(Resolved, Module, Call) :-
    Resolved =.. ['$meta', Closure|More],
    '$within'(Module, Closure, Bare),
    Call =.. [call, Bare|More].

'$written_argument'(Resolved, Module, Argument) :-
    (   nonvar(Resolved), Resolved = '$meta'(Goal)
    ->  '$within'(Module, Goal, Argument)
    ;   '$written'(Resolved, Module, Argument)
    ).

'$within'(Module, Term, Bare) :-
    ( nonvar(Term), Term = Own:Inner, Own == Module -> Bare = Inner ; Bare = Term ).

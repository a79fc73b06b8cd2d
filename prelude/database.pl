/*  The clauses of the program, recorded terms and global values. */

%% assert(+Clause), retractall(+Head), abolish(+Indicator), abolish(+Name, +Arity).
assert(Clause) :- assertz(Clause).
retractall(Head) :-
    ( '$toplevel':is_defined(Head) -> builtins:retractall(user:Head) ; '$toplevel':make_dynamic(Head) ).
abolish(Name/Arity) :- !, builtins:abolish(user:Name/Arity).
abolish(Name) :- \+ ( '$current_predicate'(Name, Arity), builtins:abolish(user:Name/Arity), fail ).
abolish(Name, Arity) :- builtins:abolish(user:Name/Arity).

%% current_predicate(?Indicator), current_predicate(?Name, ?Head).
current_predicate(Indicator) :-
    ( nonvar(Indicator), Indicator = _:Name/Arity -> true ; Indicator = Name/Arity ),
    '$current_predicate'(Name, Arity).
current_predicate(Name, Qualified) :-
    ( nonvar(Qualified), Qualified = _:Head -> true ; Head = Qualified ),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    '$current_predicate'(Name, Arity),
    functor(Head, Name, Arity).

'$current_predicate'(Name, Arity) :-
    ( atom(Name), integer(Arity) -> true ; builtins:current_predicate(Name/Arity) ),
    functor(Head, Name, Arity),
    '$toplevel':is_defined(Head),
    \+ '$is_library'(Name, Arity).

%% listing(+NameOrIndicator).
listing(Wanted) :-
    ( Wanted = Name/Arity -> true ; Name = Wanted ),
    '$current_predicate'(Name, Arity),
    functor(Head, Name, Arity),
    clause(Head, Body),
    ( Body == true -> '$portray_clause'(Head) ; '$portray_clause'((Head :- Body)) ),
    fail.
listing(_).

%% recorda(+Key, +Term, -Reference), recordz(+Key, +Term, -Reference),
%% recorded(?Key, ?Term, ?Reference), erase(+Reference), instance(+Reference, ?Term).
:- dynamic '$record'/3, '$global'/2.
recorda(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), asserta('$record'(Key, Term, Number)).
recordz(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), assertz('$record'(Key, Term, Number)).
recorded(Key, Term, '$ref'(Number)) :- '$call_changing'('$record'(Key, Term, Number)).
erase('$ref'(Number)) :- retract('$record'(_, _, Number)), !.
instance('$ref'(Number), Term) :- '$record'(_, Term, Number), !.

%% bb_put(+Key, +Value), bb_get(+Key, ?Value), bb_delete(+Key, ?Value), bb_update(+Key, ?Old, +New).
bb_put(Key, Value) :- ( retract('$global'(Key, _)) -> true ; true ), assertz('$global'(Key, Value)).
bb_get(Key, Value) :- '$global'(Key, Stored), !, Value = Stored.
bb_delete(Key, Value) :- retract('$global'(Key, Value)), !.
bb_update(Key, Old, New) :- retract('$global'(Key, Old)), !, assertz('$global'(Key, New)).

'$next_number'(Key, Number) :-
    ( retract('$global'('$count'(Key), Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz('$global'('$count'(Key), Number)).

%% gensym(+Prefix, -Atom).
gensym(Prefix, Atom) :-
    '$next_number'(Prefix, Number),
    '$atom_of'(Number, Digits),
    builtins:atom_concat(Prefix, Digits, Atom).

%% clause(+Head, ?Body).
%  Body is as it was written. The clauses are collected first, for the reason given below.
clause(Head, Body) :-
    findall(Head-Stored, builtins:clause(Head, Stored), Clauses),
    '$member'(Head-Stored, Clauses),
    '$as_written'(Stored, Written),
    Body = Written.

'$as_written'(Stored, Goal) :-
    (   ( var(Stored) ; number(Stored) ; Stored == true )
    ->  Goal = Stored
    ;   Stored = '$call_changing'(Inner)
    ->  Goal = Inner
    ;   Stored =.. [Marked|Arguments],
        ( builtins:atom_concat(Bare, ' ', Marked) -> Name = Bare ; Name = Marked ),
        (   '$member'(Name, [',', ;, ->, \+, ^, call, once, not, ignore, if, forall, findall, bagof, setof, catch,
                             on_exception, call_cleanup, setup_call_cleanup, freeze, when, maplist, foldl])
        ->  '$map'(Arguments, Parts, '$as_written')
        ;   Parts = Arguments
        ),
        Goal =.. [Name|Parts]
    ).

%% '$call_changing'(+Goal).
%  Calls facts that the goals after it may change. Scryer 0.10 may loop if a call is resumed after
%  retract/1 or asserta/1, so the solutions are collected first.
'$call_changing'(Goal) :- findall(Goal, Goal, Solutions), '$member'(Goal, Solutions).

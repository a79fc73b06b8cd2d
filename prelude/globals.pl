/*  Recorded terms, global values and counters. */

%% recorda(+Key, +Term, -Reference), recordz(+Key, +Term, -Reference),
%% recorded(?Key, ?Term, ?Reference), erase(+Reference), instance(+Reference, ?Term).
:- dynamic '$record'/3, '$global'/2.
recorda(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), asserta('$record'(Key, Term, Number)).
recordz(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), assertz('$record'(Key, Term, Number)).
recorded(Key, Term, '$ref'(Number)) :- '$record'(Key, Term, Number).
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

/*  Recorded terms, global values, mutable terms and counters. */

%% recorda(+Key, +Term, -Reference), recordz(+Key, +Term, -Reference),
%% recorded(?Key, ?Term, ?Reference), erase(+Reference), instance(+Reference, ?Term).
:- dynamic '$record'/3, '$global'/2.
recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- '$record'(Key, Term, _).
recorda(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), asserta('$record'(Key, Term, Number)).
recordz(Key, Term, '$ref'(Number)) :- '$next_number'('$ref', Number), assertz('$record'(Key, Term, Number)).
recorded(Key, Term, '$ref'(Number)) :- '$record'(Key, Term, Number).
erase('$ref'(Number)) :- retract('$record'(_, _, Number)), !.
instance('$ref'(Number), Term) :- '$record'(_, Term, Number), !.

%% bb_put(+Key, +Value), bb_get(+Key, ?Value), bb_delete(+Key, ?Value), bb_update(+Key, ?Old, +New).
%  Each module has its own keys.
:- meta_predicate bb_put(:, +), bb_get(:, ?), bb_delete(:, ?), bb_update(:, ?, +).
bb_put(Name, Value) :-
    '$qualified'(user, Name, Key),
    ( retract('$global'(Key, _)) -> true ; true ),
    assertz('$global'(Key, Value)).
bb_get(Name, Value) :- '$qualified'(user, Name, Key), '$global'(Key, Stored), !, Value = Stored.
bb_delete(Name, Value) :- '$qualified'(user, Name, Key), retract('$global'(Key, Value)), !.
bb_update(Name, Old, New) :-
    '$qualified'(user, Name, Key),
    retract('$global'(Key, Old)),
    !,
    assertz('$global'(Key, New)).

%% nb_setval(+Name, +Value), b_setval(+Name, +Value), nb_getval(+Name, ?Value), b_getval(+Name, ?Value).
%  nb_setval/2 keeps a copy. b_setval/2 keeps the term itself, until backtracking.
nb_setval(Name, Value) :- '$variable_key'(Name, Key), '$store_global_var'(Key, value(Value)).
b_setval(Name, Value) :- '$variable_key'(Name, Key), '$store_backtrackable_global_var'(Key, value(Value)).
nb_getval(Name, Value) :- '$variable_value'(Name, Value).
b_getval(Name, Value) :- '$variable_value'(Name, Value).

'$variable_value'(Name, Value) :-
    '$variable_key'(Name, Key),
    (   '$fetch_global_var'(Key, Stored)
    ->  Stored = value(Value)
    ;   throw(error(existence_error(variable, Name), _))
    ).

% The bridge and Scryer's libraries have keys in the same table.
:- dynamic '$known_variable'/2.
'$variable_key'(Name, Key) :-
    (   atom(Name), '$known_variable'(Name, Known)
    ->  Key = Known
    ;   '$must_be'(atom, Name, _),
        '$engine'(atom_concat('$variable ', Name, Key)),
        '$engine'(assertz('$known_variable'(Name, Key)))
    ).

%% create_mutable(+Value, -Mutable), get_mutable(?Value, +Mutable), update_mutable(+Value, +Mutable), is_mutable(@Term).
%  A mutable term holds all its values in a tree, node(Value, Near, Far), that grows by binding its
%  leaves from left to right. So an update is undone like any binding. Along the right edge each
%  Near may be one level deeper than the last, so n updates make paths of about 2 log n nodes.
create_mutable(Value, '$mutable'(node(Value, _, _))).
get_mutable(Value, Mutable) :- '$history'(Mutable, Tree), '$latest'(Tree, Value).
update_mutable(Value, Mutable) :- '$history'(Mutable, Tree), '$add_latest'(Tree, 0, Value).
is_mutable(Term) :- nonvar(Term), Term = '$mutable'(_).

'$history'(Mutable, Tree) :-
    (   var(Mutable) -> throw(error(instantiation_error, _))
    ;   Mutable = '$mutable'(Tree) -> true
    ;   throw(error(type_error(mutable, Mutable), _))
    ).

'$latest'(node(Own, Near, Far), Value) :-
    (   nonvar(Far) -> '$latest'(Far, Value)
    ;   nonvar(Near) -> '$latest'(Near, Value)
    ;   Value = Own
    ).

'$add_latest'(Tree, Depth, Value) :-
    (   var(Tree) -> Tree = node(Value, _, _)
    ;   Tree = node(_, Near, Far),
        ( var(Far), '$add_within'(Near, Depth, Value) -> true ; Deeper is Depth + 1, '$add_latest'(Far, Deeper, Value) )
    ).

% Fails if the tree is full to that depth.
'$add_within'(Tree, Depth, Value) :-
    (   var(Tree) -> Tree = node(Value, _, _)
    ;   Depth > 0,
        Less is Depth - 1,
        Tree = node(_, Near, Far),
        ( var(Far), '$add_within'(Near, Less, Value) -> true ; '$add_within'(Far, Less, Value) )
    ).

%% flag(+Key, ?Old, +New).
%  A counter that starts at 0. New is evaluated, unless it is an atom.
flag(Key, Old, New) :-
    ( '$global'('$flag'(Key), Stored) -> Old = Stored ; Old = 0 ),
    ( atom(New) -> Value = New ; '$evaluated'(New, Value) ),
    retractall('$global'('$flag'(Key), _)),
    assertz('$global'('$flag'(Key), Value)).

'$next_number'(Key, Number) :-
    ( retract('$global'('$count'(Key), Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz('$global'('$count'(Key), Number)).

%% gensym(+Prefix, -Atom).
gensym(Prefix, Atom) :-
    '$next_number'(Prefix, Number),
    '$atom_of'(Number, Digits),
    builtins:atom_concat(Prefix, Digits, Atom).

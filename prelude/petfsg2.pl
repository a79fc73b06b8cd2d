/*  What a PETFSG-II application may call, and the hooks that it may leave out. */

%% path_value(?Structure, +Path, ?Value).
%  Value is at Path, features joined by colons, in Structure.
path_value(Structure, Path, Value) :-
    (   nonvar(Path), Path = Feature:Rest
    ->  '$feature_value'(Feature, Structure, Inner),
        path_value(Inner, Rest, Value)
    ;   '$feature_value'(Path, Structure, Value)
    ).

% Rust is asked once for the form of each feature, and empties this table when the grammar changes.
:- dynamic '$feature_form'/3.

'$feature_value'(Feature, Structure, Value) :-
    '$known_value'(Structure, Feature, Known),
    !,
    Value = Known.
'$feature_value'(Feature, Structure, Value) :-
    (   atom(Feature), '$feature_form'(Feature, Carrier, Slot)
    ->  true
    ;   '$feature_carrier'(Feature, Carrier-Slot),
        assertz('$feature_form'(Feature, Carrier, Slot))
    ),
    Structure = Carrier,
    Value = Slot.

:- hooks([label_token/3, call_prolog/1, atom_reshaping/3, morphology/3]).

%% label_token(?Structure, +Position, +Token).
label_token(_, _, _).

%% call_prolog(+Call).
%  Unless the application says otherwise, the first item names a predicate and the rest are its arguments.
call_prolog([Procedure|Arguments]) :-
    Procedure =.. Start,
    '$append'(Start, Arguments, Parts),
    Goal =.. Parts,
    call(Goal).

%% atom_reshaping(+Function, +Stem, -Form).
atom_reshaping(id, Stem, Stem).
atom_reshaping(affx(Suffix), Stem, Form) :- atom_concat(Stem, Suffix, Form).

%% '$display_terms'(+TermsAndIndentations, +VariableNumber).
%  Prints each term through the application's hook, then \6\ if that succeeded and \25\ if not.
'$display_terms'([], _).
'$display_terms'([Term-Indentation|Terms], Number0) :-
    (   dsp_prolog_term(Term, Indentation, Number0, Number1)
    ->  put_code(6),
        ( integer(Number1) -> Number = Number1 ; Number = Number0 )
    ;   put_code(21),
        Number = Number0
    ),
    '$display_terms'(Terms, Number).

%% morphology(+Process, +Stem, -Form).
%  PETFSG-I knows no process that the grammar does not define.
morphology(_, _, _) :- fail.

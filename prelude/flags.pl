/*  Prolog's flags. A flag that we do not have may be set, to no effect, and has no value. */

%% prolog_flag(?Flag, ?Value), prolog_flag(+Flag, ?Old, +New), current_prolog_flag(?Flag, ?Value).
prolog_flag(Flag, Value) :- '$flag'(Flag, Value).
prolog_flag(Flag, Old, New) :- ( '$flag'(Flag, Old) -> true ; true ), set_prolog_flag(Flag, New).
current_prolog_flag(Flag, Value) :-
    (   var(Flag) -> '$flag'(Flag, Value)
    ;   atom(Flag) -> once('$flag'(Flag, Value))
    ;   throw(error(type_error(atom, Flag), current_prolog_flag/2))
    ).

'$flag'(Flag, Value) :- '$own_flag'(Flag, Value).
'$flag'(Flag, Value) :- builtins:current_prolog_flag(Name, Found), Name \== double_quotes, Flag-Value = Name-Found.

%% set_prolog_flag(+Flag, +Value), op(+Priority, +Specifier, +Names), halt(+Status).
%  Rust carries these out. Its complaints get the terms that ISO Prolog has for them.
set_prolog_flag(Flag, Value) :- '$with_iso_error'('$set_flag'(Flag, Value), '$flag_error'(Flag, Value)).
op(Priority, Specifier, Names) :-
    '$with_iso_error'('$declare_op'(Priority, Specifier, Names), '$op_error'(Priority, Specifier, Names)).
halt(Status) :- '$with_iso_error'('$exit'(Status), '$type_error'(integer, Status)).

'$flag_error'(Flag, Value, Kind) :-
    (   var(Value) -> Kind = instantiation_error
    ;   '$type_error'(atom, Flag, Found) -> Kind = Found
    ;   '$member'(Flag, [bounded, max_arity, max_integer, min_integer, integer_rounding_function])
    ->  Kind = permission_error(modify, flag, Flag)
    ;   Kind = domain_error(flag_value, Flag+Value)
    ).

'$op_error'(Priority, _, _, Kind) :- '$type_error'(integer, Priority, Kind).
'$op_error'(_, Specifier, _, Kind) :- '$type_error'(atom, Specifier, Kind).
'$op_error'(Priority, _, _, domain_error(operator_priority, Priority)) :- ( Priority < 0 ; Priority > 1200 ).
'$op_error'(_, Specifier, _, domain_error(operator_specifier, Specifier)) :-
    \+ '$member'(Specifier, [xfx, xfy, yfx, fy, fx, xf, yf]).
'$op_error'(_, _, Names, Kind) :- \+ atom(Names), '$type_error'(list, Names, Kind).
'$op_error'(_, _, Names, Kind) :-
    ( atom(Names) -> Name = Names ; '$member'(Name, Names) ),
    ( Name == (',') -> Kind = permission_error(modify, operator, Name) ; '$type_error'(atom, Name, Kind) ).

/*  Prolog's flags. */

%% prolog_flag(?Flag, ?Value), prolog_flag(+Flag, ?Old, +New), current_prolog_flag(?Flag, ?Value).
prolog_flag(Flag, Value) :- '$flag'(Flag, Value).
prolog_flag(Flag, Old, New) :- ( '$flag'(Flag, Old) -> true ; true ), set_prolog_flag(Flag, New).
current_prolog_flag(Flag, Value) :- '$flag'(Flag, Value).

'$flag'(Flag, Value) :- '$own_flag'(Flag, Value).
'$flag'(Flag, Value) :- Flag \== double_quotes, catch(builtins:current_prolog_flag(Flag, Value), _, fail).

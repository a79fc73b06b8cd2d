/*  Arithmetic that Scryer cannot compile as it stands. */

%% '$arithmetic'(+Goal).
%  An evaluation or comparison whose functions are not all known before it runs.
'$arithmetic'(Goal) :-
    (   Goal = (Result is Expression)
    ->  '$evaluated'(Expression, Value),
        '$in_normal_form'(Value, Result)
    ;   Goal =.. [Comparison, Left, Right],
        '$evaluated'(Left, LeftValue),
        '$evaluated'(Right, RightValue),
        Plain =.. [Comparison, LeftValue, RightValue],
        '$engine'(Plain)
    ).

%% '$evaluated'(@Expression, -Value).
'$evaluated'(Expression, Value) :-
    (   number(Expression)
    ->  Value = Expression
    ;   var(Expression)
    ->  throw(error(instantiation_error, (is)/2))
    ;   '$function'(Expression, Same)
    ->  '$evaluated'(Same, Value)
    ;   Expression =.. [Name|Arguments],
        '$all_evaluated'(Arguments, Values),
        Plain =.. [Name|Values],
        '$engine'(call(is, Value, Plain))
    ).

'$all_evaluated'([], []).
'$all_evaluated'([Expression|Expressions], [Value|Values]) :-
    '$evaluated'(Expression, Value),
    '$all_evaluated'(Expressions, Values).

% The functions of SICStus that Scryer has under other names.
'$function'([Code|Rest], Code) :- Rest == [].
'$function'(integer(X), truncate(X)).
'$function'(X # Y, xor(X, Y)).
'$function'(log(Base, X), log(X) / log(Base)).

%% '$in_normal_form'(+Number, ?Same).
%  Scryer leaves a small integer that came of large ones in their form, and then does not find it
%  in its index of first arguments. By way of a float it gets the usual form.
'$in_normal_form'(Number, Same) :-
    (   integer(Number), abs(Number) < 9007199254740992
    ->  Small is truncate(float(Number)),
        Same = Small
    ;   Same = Number
    ).

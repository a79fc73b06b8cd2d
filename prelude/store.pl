/*  What only the store needs. The engine has its own. src/solve/control.rs has the other half. */

%% '$and'(+First, +Second), '$or'(+Left, +Right), '$if'(-Level, +Condition, +Then, +Else).
%  The control constructs of a goal that was built at run time. Each cut in it is '$cut'(Level).
'$and'(First, Second) :- call(First), call(Second).
'$or'(Left, Right) :- ( call(Left) ; call(Right) ).
'$if'(Level, Condition, Then, Else) :- ( '$level'(Level), call(Condition) -> call(Then) ; call(Else) ).

Left \= Right :- Left \= Right.

once(Goal) :- call(Goal), !.

%% catch(:Goal, ?Pattern, :Handler).
%  A built-in predicate that would raise an error is declined, so only throw/1 comes here.
catch(Goal, _, _) :- '$catcher'(Left), call(Goal), Left = true.
catch(_, Pattern, Handler) :- '$caught'(Ball), ( Ball = Pattern -> call(Handler) ; throw(Ball) ).

'$ground'(Term) :- '$variables'(Term, Variables), Variables == [].

callable(Term) :- ( atom(Term) -> true ; compound(Term) ).

'$list_prefix'(Term, Count, Tail) :- '$list_prefix'(Term, 0, Count, Tail).

'$list_prefix'(Term, Count0, Count, Tail) :-
    (   nonvar(Term), Term = [_|Rest]
    ->  Count1 is Count0 + 1,
        '$list_prefix'(Rest, Count1, Count, Tail)
    ;   Count = Count0,
        Tail = Term
    ).

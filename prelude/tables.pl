/*  The clauses of a guarded predicate, kept with no use of Scryer's retract/1 or asserta/1.

    A table is table(Row, Body, Id, Removed). Row is a fact with the arguments of a clause, its Body
    and its Id. Rows are only appended: a clause that is to come first has a negative Id. Removed is
    the fact that marks an Id as gone. When most rows are gone, the others are written anew.

    The counts are a global value under the name of the rows: counts(LastId, Rows, RemovedRows).
*/

%% '$guard'(+Head, +Table).
%  Moves the clauses for Head to the table. A call that is under way goes on with the old ones.
'$guard'(Head, Table) :-
    Table = table(_, Body, _, _),
    findall(Table, '$engine'(clause(Head, Body)), Clauses),
    functor(Head, Name, Arity),
    '$engine'(abolish(Name/Arity)),
    '$engine'(assertz((Head :- '$call_guarded'(Table)))),
    '$empty_table'(Table),
    \+ ( '$member'(Clause, Clauses), '$add_row'(Clause, append), fail ).

%% '$empty_table'(+Table).
%  An Id is never used again, since a call of retract/1 that is under way may still hold it.
'$empty_table'(table(Row, _, _, Removed)) :-
    functor(Row, Name, Arity),
    functor(Removed, Mark, 1),
    '$engine'(abolish(Name/Arity)),
    '$engine'(abolish(Mark/1)),
    % A row that is gone from the start lets both predicates exist.
    functor(Blank, Name, Arity),
    arg(Arity, Blank, 0),
    Gone =.. [Mark, 0],
    '$engine'(assertz(Blank)),
    '$engine'(assertz(Gone)),
    ( '$fetch_global_var'(Name, counts(Last, _, _)) -> true ; Last = 0 ),
    '$store_global_var'(Name, counts(Last, 0, 0)).

%% '$add_row'(+Table, +Place).
%  Place is append or prepend.
'$add_row'(table(Row, _, Id, _), Place) :-
    functor(Row, Name, _),
    '$fetch_global_var'(Name, counts(Last, Rows0, Gone)),
    Next is Last + 1,
    Rows is Rows0 + 1,
    ( Place == append -> Id = Next ; Id is -Next ),
    '$engine'(assertz(Row)),
    '$store_global_var'(Name, counts(Next, Rows, Gone)).

%% '$remove_row'(+Table).
'$remove_row'(Table) :-
    Table = table(Row, _, _, Removed),
    (   '$engine'(Removed)
    ->  true
    ;   '$engine'(assertz(Removed)),
        functor(Row, Name, _),
        '$fetch_global_var'(Name, counts(Last, Rows, Gone0)),
        Gone is Gone0 + 1,
        '$store_global_var'(Name, counts(Last, Rows, Gone)),
        ( Gone > 8, 2 * Gone > Rows -> '$compact'(Table) ; true )
    ).

'$compact'(table(Some, _, _, Mark)) :-
    functor(Some, Name, Arity),
    functor(Row, Name, Arity),
    arg(Arity, Row, Id),
    functor(Mark, MarkName, 1),
    Removed =.. [MarkName, Id],
    findall(Row, ( '$engine'(Row), \+ '$engine'(Removed) ), Rows),
    '$empty_table'(table(Row, _, _, Removed)),
    '$restore_rows'(Rows, 0, Count),
    '$fetch_global_var'(Name, counts(Last, _, _)),
    '$store_global_var'(Name, counts(Last, Count, 0)).

'$restore_rows'([], Count, Count).
'$restore_rows'([Row|Rows], Count0, Count) :-
    '$engine'(assertz(Row)),
    Count1 is Count0 + 1,
    '$restore_rows'(Rows, Count1, Count).

%% '$rows'(+Table, -Clauses).
%  The instances of the table for the clauses that it has now, in their order.
'$rows'(Table, Clauses) :-
    Table = table(Row, _, _, Removed),
    findall(Table, ( '$engine'(Row), \+ '$engine'(Removed) ), Found),
    '$in_order'(Found, Appended, Appended, Clauses).

'$in_order'([], [], Clauses, Clauses).
'$in_order'([Clause|Found], Appended, Front, Clauses) :-
    arg(3, Clause, Id),
    (   Id < 0
    ->  '$in_order'(Found, Appended, [Clause|Front], Clauses)
    ;   Appended = [Clause|Later],
        '$in_order'(Found, Later, Front, Clauses)
    ).

%% '$row'(?Table).
'$row'(Table) :- '$rows'(Table, [Clause|Clauses]), '$each_row'(Clauses, Clause, Table).

'$each_row'([], Table, Table).
'$each_row'([Next|Clauses], Clause, Table) :- ( Table = Clause ; '$each_row'(Clauses, Next, Table) ).

%% '$call_guarded'(+Table).
'$call_guarded'(Table) :- '$rows'(Table, [Clause|Clauses]), '$try_clauses'(Clauses, Clause, Table).

% The later clauses are inside the call of a body, so that a cut in it reaches them.
'$try_clauses'([], Table, Table) :-
    arg(2, Table, Body),
    ( Body == true -> true ; '$engine'(Body) ).
'$try_clauses'([Next|Clauses], Clause, Table) :-
    arg(2, Clause, Body),
    (   Body == true
    ->  ( Table = Clause ; '$try_clauses'(Clauses, Next, Table) )
    ;   Both = ( Table = Clause, Body ; '$try_clauses'(Clauses, Next, Table) ),
        '$engine'(Both)
    ).

/*  Sorting by other orders than the standard one, and summing up solutions. */

:- meta_predicate predsort(3, +, ?), samsort(2, +, ?), aggregate_all(?, 0, ?).

%% sort(+Key, +Order, +List, ?Sorted).
%  Key is an argument's number, or 0 for the whole item. The orders @< and @> leave out later duplicates.
sort(Key, Order, List, Sorted) :-
    '$must_be'(nonneg, Key, sort/4),
    '$must_be'(oneof([@<, @=<, @>, @>=]), Order, sort/4),
    '$must_be'(list, List, sort/4),
    '$keyed'(List, Key, Pairs),
    (   ( Order == (@<) ; Order == (@=<) )
    ->  keysort(Pairs, InOrder)
    ;   '$reverse'(Pairs, [], Backwards, _),
        keysort(Backwards, Rising),
        '$reverse'(Rising, [], InOrder, _)
    ),
    ( ( Order == (@<) ; Order == (@>) ) -> '$first_of_each_key'(InOrder, Items) ; '$values'(InOrder, Items) ),
    !,
    Sorted = Items.

'$keyed'([], _, []).
'$keyed'([Item|Items], Place, [Key-Item|Pairs]) :-
    (   Place =:= 0 -> Key = Item
    ;   arg(Place, Item, Key) -> true
    ;   throw(error(existence_error(argument, Place, Item), sort/4))
    ),
    '$keyed'(Items, Place, Pairs).

'$values'([], []).
'$values'([_-Value|Pairs], [Value|Values]) :- '$values'(Pairs, Values).

'$first_of_each_key'([], []).
'$first_of_each_key'([Key-Item|Pairs], Items) :-
    (   Pairs = [Next-_|Rest], Next == Key
    ->  '$first_of_each_key'([Key-Item|Rest], Items)
    ;   Items = [Item|Others],
        '$first_of_each_key'(Pairs, Others)
    ).

%% predsort(:Compare, +List, ?Sorted).
%  Compare gives <, = or >. Of two items that it finds equal, the first is kept.
predsort(Compare, List, Sorted) :- '$sort_by'(Compare, List, Sorted).

'$sort_by'(Compare, List, Sorted) :-
    '$must_be'(list, List, predsort/3),
    '$list_prefix'(List, Length, _),
    '$merge_sort'(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

%% samsort(+List, ?Sorted), samsort(:InOrder, +List, ?Sorted).
%  Duplicates are kept.
samsort(List, Sorted) :- '$sort_by'('$order_by'(@=<), List, Sorted).
samsort(InOrder, List, Sorted) :- '$sort_by'('$order_by'(InOrder), List, Sorted).

'$order_by'(InOrder, Order, Left, Right) :- ( call(InOrder, Left, Right) -> Order = (<) ; Order = (>) ).

% Sorts the first Count items of List.
'$merge_sort'(Count, Compare, List, Rest, Sorted) :-
    (   Count =:= 0 -> Sorted = [], Rest = List
    ;   Count =:= 1 -> List = [Item|Rest], Sorted = [Item]
    ;   Half is Count // 2,
        Others is Count - Half,
        '$merge_sort'(Half, Compare, List, Middle, Front),
        '$merge_sort'(Others, Compare, Middle, Rest, Back),
        '$merge_by'(Front, Back, Compare, Sorted)
    ).

'$merge_by'([], Back, _, Back).
'$merge_by'([Left|Front], Back0, Compare, Merged) :-
    (   Back0 = [Right|Back]
    ->  call(Compare, Order, Left, Right),
        (   Order == (<) -> Merged = [Left|Rest], '$merge_by'(Front, Back0, Compare, Rest)
        ;   Order == (>) -> Merged = [Right|Rest], '$merge_by'([Left|Front], Back, Compare, Rest)
        ;   Order == (=), '$merge_by'([Left|Front], Back, Compare, Merged)
        )
    ;   Merged = [Left|Front]
    ).

%% max_member(?Max, +List), min_member(?Min, +List).
max_member(Max, [First|Items]) :- '$extreme'(Items, >, First, Max).
min_member(Min, [First|Items]) :- '$extreme'(Items, <, First, Min).

'$extreme'([], _, Best, Best).
'$extreme'([Item|Items], Better, Best0, Best) :-
    compare(Order, Item, Best0),
    ( Order == Better -> '$extreme'(Items, Better, Item, Best) ; '$extreme'(Items, Better, Best0, Best) ).

%% aggregate_all(+Aggregate, :Goal, ?Result).
%  Aggregate is count, sum(X), max(X), min(X), max(X, Witness), min(X, Witness), bag(X) or set(X).
aggregate_all(Aggregate, Goal, Result) :-
    '$must_be'(callable, Aggregate, aggregate_all/3),
    (   Aggregate == count
    ->  findall(x, Goal, All), '$list_prefix'(All, Result, _)
    ;   Aggregate = bag(X)
    ->  findall(X, Goal, Result)
    ;   Aggregate = set(X)
    ->  findall(X, Goal, All), sort(All, Result)
    ;   Aggregate = sum(X)
    ->  findall(X, Goal, All), '$fold'(All, '$combine'(+), 0, Result)
    ;   Aggregate =.. [Name, X|Witness], '$member'(Name-Better, [max-(>), min-(<)]), Witness \= [_, _|_]
    ->  findall(Value-Witness, ( call(Goal), '$evaluated'(X, Value) ), [First|All]),
        '$fold'(All, '$better'(Better), First, Best-Found),
        ( Found == [] -> Result = Best ; Result =.. [Name, Best|Found] )
    ;   throw(error(domain_error(aggregate, Aggregate), aggregate_all/3))
    ).

'$better'(Better, Value-Witness, Value0-Witness0, Best) :-
    ( call(Better, Value, Value0) -> Best = Value-Witness ; Best = Value0-Witness0 ).

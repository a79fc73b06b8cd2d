/*  SICStus Prolog's library(lists).

    Here and in the other library files, a program may define any predicate for itself. The
    library therefore calls only built-in predicates and its own helpers, whose names begin with $.
*/

%% append(?Front, ?Back, ?List).
append([], List, List).
append([Item|Front], Back, [Item|List]) :- append(Front, Back, List).

'$append'([], List, List).
'$append'([Item|Front], Back, [Item|List]) :- '$append'(Front, Back, List).

%% append(+Lists, ?List).
append(Lists, List) :- '$concatenate'(Lists, List).

'$concatenate'([], []).
'$concatenate'([Front|Lists], List) :- '$append'(Front, Back, List), '$concatenate'(Lists, Back).

%% member(?Item, ?List).
member(Item, [First|Rest]) :- '$member'(Rest, Item, First).

'$member'(Item, [First|Rest]) :- '$member'(Rest, Item, First).

'$member'(_, Item, Item).
'$member'([Next|Rest], Item, _) :- '$member'(Rest, Item, Next).

%% memberchk(?Item, ?List).
memberchk(Item, [First|Rest]) :- '$member'(Rest, Item, First), !.

%% non_member(?Item, +List).
non_member(Item, List) :- \+ '$member'(Item, List).
nonmember(Item, List) :- \+ '$member'(Item, List).

%% select(?Item, ?List, ?Rest).
select(Item, [Item|Rest], Rest).
select(Item, [Other|List], [Other|Rest]) :- select(Item, List, Rest).

%% select(?Old, ?OldList, ?New, ?NewList).
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Other|OldList], New, [Other|NewList]) :- select(Old, OldList, New, NewList).

%% selectchk(?Item, +List, ?Rest).
selectchk(Item, List, Rest) :-
    '$append'(Front, [Item|Back], List),
    !,
    '$append'(Front, Back, Rest).

%% reverse(?List, ?Reversed).
reverse(List, Reversed) :- '$reverse'(List, [], Reversed, Reversed).

% The last argument only counts, so that the search ends when just Reversed is known.
'$reverse'([], Reversed, Reversed, []).
'$reverse'([Item|List], Done, Reversed, [_|Bound]) :- '$reverse'(List, [Item|Done], Reversed, Bound).

%% length(?List, ?Length).
length(List, Length) :-
    '$list_prefix'(List, Count, Tail),
    (   Tail == [], var(Length)
    ->  Length = Count
    ;   var(Length)
    ->  '$count'(Tail, Count, Length)
    ;   More is Length - Count,
        ( integer(More) -> true ; throw(error(type_error(integer, Length), length/2)) ),
        '$of_length'(More, Tail)
    ).

%% '$list_prefix'(@Term, -Count, -Tail).
%  Term is a list of Count items that ends in Tail. The store has its own.
'$list_prefix'(Term, Count, Tail) :- '$skip_max_list'(Found, _, Term, End), Count = Found, Tail = End.

'$count'([], Length, Length).
'$count'([_|List], Length0, Length) :-
    Length1 is Length0 + 1,
    '$count'(List, Length1, Length).

'$of_length'(Length, List) :-
    (   Length =:= 0
    ->  List = []
    ;   Length > 0,
        List = [_|Rest],
        Shorter is Length - 1,
        '$of_length'(Shorter, Rest)
    ).

%% is_list(@Term).
is_list(Term) :- '$is_list'(Term).

'$is_list'(Term) :- '$list_prefix'(Term, _, Tail), Tail == [].

%% last(?List, ?Last).
last([First|Rest], Last) :- '$last'(Rest, First, Last).

'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

%% nth(?Index, ?List, ?Item), nth(?Index, ?List, ?Item, ?Rest).
%  These and nth1 count from 1, nth0 from 0.
nth(Index, List, Item) :- '$nth'(1, Index, List, Item, _).
nth(Index, List, Item, Rest) :- '$nth'(1, Index, List, Item, Rest).
nth1(Index, List, Item) :- '$nth'(1, Index, List, Item, _).
nth1(Index, List, Item, Rest) :- '$nth'(1, Index, List, Item, Rest).
nth0(Index, List, Item) :- '$nth'(0, Index, List, Item, _).
nth0(Index, List, Item, Rest) :- '$nth'(0, Index, List, Item, Rest).

'$nth'(Here, Index, [First|List], Item, Rest) :-
    (   Index = Here, Item = First, Rest = List
    ;   ( var(Index) -> true ; Index > Here ),
        Next is Here + 1,
        Rest = [First|Others],
        '$nth'(Next, Index, List, Item, Others)
    ).

%% delete(+List, @Item, ?Rest).
%  Rest lacks the items that are identical to Item.
delete(List, Item, Rest) :- '$delete'(List, Item, Rest).

'$delete'([], _, []).
'$delete'([First|List], Item, Rest0) :-
    ( First == Item -> Rest0 = Rest ; Rest0 = [First|Rest] ),
    '$delete'(List, Item, Rest).

%% substitute(@Old, +OldList, ?New, ?NewList).
substitute(_, [], _, []).
substitute(Old, [Item0|OldList], New, [Item|NewList]) :-
    ( Item0 == Old -> Item = New ; Item = Item0 ),
    substitute(Old, OldList, New, NewList).

%% remove_duplicates(+List, ?Set), list_to_set(+List, ?Set).
remove_duplicates(List, Set) :- '$distinct'(List, Set).
list_to_set(List, Set) :- '$distinct'(List, Set).

'$distinct'([], []).
'$distinct'([Item|List], [Item|Set]) :-
    '$delete'(List, Item, Rest),
    '$distinct'(Rest, Set).

%% no_doubles(+List).
no_doubles(List) :- '$distinct'(List, Set), Set == List.

%% subtract(+List, +Unwanted, ?Rest).
subtract([], _, []).
subtract([Item|List], Unwanted, Rest0) :-
    ( '$member'(Item, Unwanted) -> Rest0 = Rest ; Rest0 = [Item|Rest] ),
    subtract(List, Unwanted, Rest).

%% intersection(+List1, +List2, ?Common), union(+List1, +List2, ?All), subset(+Some, +List), is_set(@List).
intersection([], _, []).
intersection([Item|List1], List2, Common0) :-
    ( '$member'(Item, List2) -> Common0 = [Item|Common] ; Common0 = Common ),
    intersection(List1, List2, Common).
union([], List2, List2).
union([Item|List1], List2, All0) :-
    ( '$member'(Item, List2) -> All0 = All ; All0 = [Item|All] ),
    union(List1, List2, All).
subset([], _).
subset([Item|Some], List) :- '$member'(Item, List), !, subset(Some, List).
is_set(List) :- '$is_list'(List), sort(List, Set), '$same_length'(List, Set).

%% prefix(?Prefix, ?List), suffix(?Suffix, ?List), nextto(?Left, ?Right, ?List).
prefix(Prefix, List) :- '$append'(Prefix, _, List).
suffix(Suffix, List) :- '$append'(_, Suffix, List).
nextto(Left, Right, List) :- '$append'(_, [Left, Right|_], List).

%% sublist(?Some, ?List).
sublist([], []).
sublist([Item|Some], [Item|List]) :- sublist(Some, List).
sublist(Some, [_|List]) :- sublist(Some, List).

%% same_length(?List1, ?List2), permutation(?List1, ?List2).
same_length(List1, List2) :- '$same_length'(List1, List2).
permutation(List1, List2) :- '$same_length'(List1, List2), '$permute'(List2, List1).

'$same_length'([], []).
'$same_length'([_|List1], [_|List2]) :- '$same_length'(List1, List2).

'$permute'([], []).
'$permute'([Item|Items], List) :- '$select'(Item, List, Rest), '$permute'(Items, Rest).

'$select'(Item, [Item|Rest], Rest).
'$select'(Item, [Other|List], [Other|Rest]) :- '$select'(Item, List, Rest).

%% sum_list(+Numbers, ?Sum), max_list(+Numbers, ?Max), min_list(+Numbers, ?Min).
sum_list(Numbers, Sum) :- '$fold'(Numbers, '$combine'(+), 0, Sum).
sumlist(Numbers, Sum) :- '$fold'(Numbers, '$combine'(+), 0, Sum).
max_list([First|Numbers], Max) :- '$fold'(Numbers, '$combine'(max), First, Max).
min_list([First|Numbers], Min) :- '$fold'(Numbers, '$combine'(min), First, Min).

'$combine'(Operator, Number, Value0, Value) :- Expression =.. [Operator, Value0, Number], Value is Expression.

%% numlist(+Low, +High, ?Numbers).
numlist(Low, High, Numbers) :- findall(Number, '$between'(Low, High, Number), Numbers).

%% msort(+List, ?Sorted).
%  Sorts without removing duplicates.
msort(List, Sorted) :-
    ( '$is_list'(List) -> true ; throw(error(type_error(list, List), msort/2)) ),
    '$same_length'(List, Blanks),
    '$pairs'(List, Blanks, Pairs),
    keysort(Pairs, SortedPairs),
    '$pairs'(Sorted0, _, SortedPairs),
    !,
    Sorted = Sorted0.

'$pairs'([], [], []).
'$pairs'([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- '$pairs'(Keys, Values, Pairs).

%% flatten(+Nested, ?List).
flatten(Nested, List) :- '$flatten'(Nested, List0, []), List = List0.

'$flatten'(Term, List0, List) :-
    (   Term == []
    ->  List0 = List
    ;   nonvar(Term), Term = [First|Rest]
    ->  '$flatten'(First, List0, List1),
        '$flatten'(Rest, List1, List)
    ;   List0 = [Term|List]
    ).

%% maplist(:Goal, ?List1, ...), foldl(:Goal, ?List, ?Value0, ?Value).
:- meta_predicate maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?), foldl(3, ?, ?, ?),
                  include(1, +, ?), exclude(1, +, ?), partition(1, +, ?, ?), foldl(4, ?, ?, ?, ?), convlist(2, +, ?).
maplist(Goal, List1) :- '$map'(List1, Goal).
maplist(Goal, List1, List2) :- '$map'(List1, List2, Goal).
maplist(Goal, List1, List2, List3) :- '$map'(List1, List2, List3, Goal).
maplist(Goal, List1, List2, List3, List4) :- '$map'(List1, List2, List3, List4, Goal).
foldl(Goal, List, Value0, Value) :- '$fold'(List, Goal, Value0, Value).

'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).
'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

'$fold'([], _, Value, Value).
'$fold'([Item|List], Goal, Value0, Value) :-
    call(Goal, Item, Value0, Value1),
    '$fold'(List, Goal, Value1, Value).

%% include(:Test, +List, ?Passed), exclude(:Test, +List, ?Failed).
include(Test, List, Passed) :- '$partition'(List, Test, Passed, _).
exclude(Test, List, Failed) :- '$partition'(List, Test, _, Failed).

%% partition(:Test, +List, ?Passed, ?Failed).
partition(Test, List, Passed, Failed) :- '$partition'(List, Test, Passed, Failed).

'$partition'([], _, [], []).
'$partition'([Item|List], Test, Passed0, Failed0) :-
    (   call(Test, Item)
    ->  Passed0 = [Item|Passed], Failed0 = Failed
    ;   Passed0 = Passed, Failed0 = [Item|Failed]
    ),
    '$partition'(List, Test, Passed, Failed).

%% foldl(:Goal, ?List1, ?List2, ?Value0, ?Value).
foldl(Goal, List1, List2, Value0, Value) :- '$fold'(List1, List2, Goal, Value0, Value).

'$fold'([], [], _, Value, Value).
'$fold'([A|As], [B|Bs], Goal, Value0, Value) :- call(Goal, A, B, Value0, Value1), '$fold'(As, Bs, Goal, Value1, Value).

%% convlist(:Goal, +List, ?Results).
%  Leaves out the items for which Goal fails.
convlist(Goal, List, Results) :- '$convert'(List, Goal, Results).

'$convert'([], _, []).
'$convert'([Item|List], Goal, Results0) :-
    ( call(Goal, Item, Result) -> Results0 = [Result|Results] ; Results0 = Results ),
    '$convert'(List, Goal, Results).
